"""Weigh the trips that were lost by their number and by their length, and say where they lie."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl
from pydantic import BaseModel

from shareability.checks import Check
from shareability.common.arrays import Bools
from shareability.geo.distances import LocalPlane, distance_m
from shareability.streets.network import StreetGraph
from shareability.trips import reasons
from shareability.trips.ends import Ends

# A longer straight line is a fault of the GPS, and says nothing of the trip's length.
_LONGEST_KM = 150
# Ends that are off the map are summed in cells of about 1 km, and those within 3 km count as one place.
_CELL_DECIMALS, _MOST_CELLS, _PLACE_RADIUS_M = 2, 300, 3000
_NOTABLE_SHARE, _HEAVY_SHARE, _HEAVY_KM_SHARE = 0.1, 0.3, 0.2
# Even a small share of these losses suggests that the file was misread.
_SUSPECT_SHARES = dict.fromkeys((*reasons.UNREADABLE, reasons.UNKNOWN_NODE), 0.05) | {reasons.TOO_SHORT: 0.15}
_COLUMNS = "See with `shareability inspect` which columns were taken, and correct them in trips.columns."
_BOUNDARY = "If they do not, state the study area as streets.boundary."
_CURES = {
    reasons.UNKNOWN_NODE: "Use the network that the trips were made for.",
    reasons.LEFT_OUT_NODE: "Use a map whose streets join up and cover the trips.",
    reasons.UNKNOWN_ZONE: "Check that trips.zones and trips.zone_id_field are those of the trips.",
    reasons.EMPTY_ZONE: f"If they belong to the study, use a map that covers them. {_BOUNDARY}",
    reasons.TOO_FAR: "If they belong to the study, use a map that covers them, or raise "
    f"trips.snap_radius_m. {_BOUNDARY}",
    reasons.SAME_NODE: "Use more exact places, or a finer map.",
    reasons.TOO_SHORT: "If the drop-off times are rounded or wrong, name a duration in trips.columns.",
}
_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
KEPT = "kept"


class Distances(BaseModel):
    """The straight-line lengths of some records, by what became of them: `KEPT` or a reason for dropping."""

    km: dict[str, float] = {}
    measured: dict[str, int] = {}
    """How many records have a known length."""
    off_map: list[tuple[float, float, float]] = []
    """The latitude and longitude of cells where trips leave the map, and the kilometres lost in each."""


def measure_distances(
    ends: Ends, is_kept: Bools, dropped_for: Mapping[str, Bools], *, is_pickup_off_map: Bools
) -> Distances:
    """Sum the lengths of the records that were kept, and of those dropped for each reason."""
    km = ends.straight_km()
    is_measured = km < _LONGEST_KM
    groups = {
        name: marks & is_measured for name, marks in {KEPT: is_kept, **dropped_for}.items() if marks.any()
    }
    off_map = (dropped_for[reasons.TOO_FAR] | dropped_for[reasons.EMPTY_ZONE]) & is_measured
    lost_ends = pl.DataFrame(
        {
            "lat": np.where(is_pickup_off_map, ends.pickup_lat, ends.dropoff_lat)[off_map],
            "lon": np.where(is_pickup_off_map, ends.pickup_lon, ends.dropoff_lon)[off_map],
            "km": km[off_map],
        }
    )
    cells = lost_ends.group_by(pl.col("lat", "lon").round(_CELL_DECIMALS)).agg(pl.sum("km").round(3))
    return Distances(
        km={name: round(float(km[marks].sum()), 3) for name, marks in groups.items()},
        measured={name: int(marks.sum()) for name, marks in groups.items()},
        off_map=cells.sort("km", "lat", "lon", descending=True).head(_MOST_CELLS).rows(),
    )


@dataclass(frozen=True)
class Loss:
    """What was kept of the trips in scope, which are the rows that are trips and lie within any boundary."""

    kept: int
    lost: dict[str, int]
    """The trips in scope that were dropped, by reason."""
    outside_boundary: int
    refunds: int
    km: dict[str, float]
    """The kilometres that were `KEPT` and dropped for each reason. It is empty if no length is known."""
    off_map: list[tuple[float, float, float]]

    @classmethod
    def weigh(cls, rows_read: int, dropped: Mapping[str, int], days: Iterable[Distances]) -> "Loss":
        """Add up the days. A trip whose length is not known counts as one of the mean length."""
        measured_km, measured, off_map = dict[str, float](), Counter[str](), []
        for day in days:
            measured.update(day.measured)
            off_map += day.off_map
            for name, km in day.km.items():
                measured_km[name] = measured_km.get(name, 0) + km
        kept = rows_read - sum(dropped.values())
        all_km = {}
        if total_km := sum(measured_km.values()):
            mean_km = total_km / measured.total()
            for name, trips in {KEPT: kept, **dropped}.items():
                all_km[name] = measured_km.get(name, 0) + (trips - measured[name]) * mean_km
        lost = {reason: trips for reason, trips in dropped.items() if reason not in reasons.NO_LOSS}
        return cls(
            kept,
            lost,
            dropped.get(reasons.OUTSIDE_BOUNDARY, 0),
            dropped.get(reasons.REFUND, 0),
            all_km,
            off_map,
        )

    @property
    def in_scope(self) -> int:
        """The number of trips that the study is about, kept or lost."""
        return self.kept + sum(self.lost.values())

    @property
    def km_in_scope(self) -> float:
        """The straight-line kilometres of those trips, or 0 if they are not known."""
        return sum(self.km.get(name, 0) for name in (KEPT, *self.lost))

    def as_notes(self) -> dict[str, float | None]:
        """Return the shares that were kept, as a study stores them.

        The "kept" shares are of the trips in scope. The "studied" shares also count those outside a boundary.
        """
        kept_km, outside_km = self.km.get(KEPT, 0), self.km.get(reasons.OUTSIDE_BOUNDARY, 0)
        return {
            "kept_trips_pct": _percent(self.kept, self.in_scope),
            "kept_km_pct": _percent(kept_km, self.km_in_scope),
            "outside_boundary_trips": self.outside_boundary,
            "studied_trips_pct": _percent(self.kept, self.in_scope + self.outside_boundary),
            "studied_km_pct": _percent(kept_km, self.km_in_scope + outside_km),
        }

    def checks(self, network: StreetGraph | None) -> Iterator[Check]:
        """Report the study's scope, and any loss that is large by number or by length."""
        if self.outside_boundary:
            yield Check.note("study-area", self._describe_scope())
        lost = sum(self.lost.values())
        if lost < 2:
            return
        suspects = [
            reason
            for reason, share in _SUSPECT_SHARES.items()
            if self.lost.get(reason, 0) > max(1, share * self.in_scope)
        ]
        share = lost / self.in_scope
        km_share = 1 - self.km[KEPT] / self.km_in_scope if self.km_in_scope else 0
        if suspects or share >= _HEAVY_SHARE or km_share >= _HEAVY_KM_SHARE:
            yield Check.warning("heavy-loss", self._describe_loss(km_share, suspects, network))
        elif max(share, km_share) >= _NOTABLE_SHARE:
            yield Check.note("heavy-loss", self._describe_loss(km_share, suspects, network))

    def _describe_scope(self) -> str:
        trips = self.in_scope + self.outside_boundary
        message = f"{self.outside_boundary:,} of {trips:,} trips ({self.outside_boundary / trips:.0%})"
        if outside_km := self.km.get(reasons.OUTSIDE_BOUNDARY):
            message += (
                f", with {outside_km / (outside_km + self.km_in_scope):.0%} of the straight-line kilometres,"
            )
        return f"{message} have an end outside streets.boundary. The results are for the trips inside it."

    def _describe_loss(self, km_share: float, suspects: list[str], network: StreetGraph | None) -> str:
        lost = sum(self.lost.values())
        message = f"{lost:,} of {self.in_scope:,} trips ({lost / self.in_scope:.0%}) were dropped"
        if self.km_in_scope:
            message += f", and they hold {km_share:.0%} of the straight-line kilometres"
        main = max(self.lost, key=lambda reason: self.km.get(reason, self.lost[reason]))
        message += f". The main reason: {main} ({self.lost[main]:,})"
        message += "".join(
            f"; also {reason} ({self.lost[reason]:,})" for reason in suspects if reason != main
        )
        if network is not None and self.off_map:
            message += f". {self._describe_place(network)}"
        return (
            f"{message}. The results are those of the rest. Fewer trips share less, and the kilometres of "
            f"the lost trips cannot be saved. {_CURES.get(main, _COLUMNS)}"
        )

    def _describe_place(self, network: StreetGraph) -> str:
        """Name the place where the most kilometres leave the map."""
        cells = pl.DataFrame(self.off_map, schema=["lat", "lon", "km"], orient="row")
        cells = (
            cells.group_by("lat", "lon", maintain_order=True)
            .sum()
            .sort("km", descending=True, maintain_order=True)
        )
        lat, lon, km = cells.to_numpy().T
        share = km[distance_m(lat[0], lon[0], lat, lon) <= _PLACE_RADIUS_M].sum()
        share /= max(self.km_in_scope - self.km[KEPT], share, 1e-9)
        degrees = f"latitude {lat[0]:.2f}, longitude {lon[0]:.2f}"
        place = f"Trips with an end near {degrees} hold {share:.0%} of the lost kilometres"
        # The plane has its origin at the place, so each node's position is also the way to it.
        nodes_m = LocalPlane(lat[0], lon[0]).metres(network.lat, network.lon)
        east_m, north_m = -nodes_m[np.hypot(*nodes_m.T).argmin()]
        if (away_km := np.hypot(east_m, north_m) / 1000) < 1:
            return place
        return (
            f"{place}. That is about {away_km:.0f} km {compass_point(east_m, north_m)} of the nearest street"
        )


def compass_point(east_m: float, north_m: float) -> str:
    """Return the direction of a step in words, such as "south-east"."""
    return _COMPASS[round(np.degrees(np.arctan2(east_m, north_m)) / 45) % 8]


def _percent(part: float, whole: float) -> float | None:
    return round(100 * part / whole, 2) if whole else None
