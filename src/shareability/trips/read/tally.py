"""Count, in bounded memory, what the summary says about the trips as they stream past."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from shareability.trips.read.layout import ENDS, LOCATION_ROLES
from shareability.trips.read.rounding import INTERVAL_S
from shareability.trips.read.times import DAY_S

# A period of dates is stray if a gap this long separates it from the rest, and in no file does it have more
# than this share of the rows of that file's largest period.
STRAY_GAP_DAYS = 365
STRAY_SHARE = 0.1
_SAMPLED_TRIPS = 50_000
_PLACES = [role for roles in LOCATION_ROLES.values() for role in roles]
_SAMPLED = (
    "wall",
    "start_s",
    "start_utc",
    "offset_s",
    "duration_s",
    "excess_s",
    INTERVAL_S,
    "passengers",
    *_PLACES,
)
_IDENTITY = ("start_s", "duration_s", "vehicle", "passengers", *_PLACES)
_OF_A_VEHICLE = ("vehicle", "start_s", "duration_s", *_PLACES)
# The area leaves out points this far from the middle, and then this share on each side.
_AREA_REACH_DEGREES = 1.0
_AREA_TRIM = 0.002
_FEW_POINTS = 2000


@dataclass
class Tally:
    """Counts and samples of the trips that were read. Days are numbered from 1 January 1970."""

    rows_by_day_and_file: Counter[tuple[int, int]] = field(default_factory=Counter)
    counts: Counter[str] = field(default_factory=Counter)
    """How many trips there are ("row"), have each optional column, or are of some other notable kind."""
    sample: pl.DataFrame = field(default_factory=pl.DataFrame)
    """Evenly spaced trips, with all that the reader worked out for them."""
    first_trips_of_vehicles: pl.DataFrame = field(default_factory=pl.DataFrame)
    """The first trips that have a vehicle and a duration, with none left out between them."""
    _stride: int = 1
    _hashes: pl.Series = field(default_factory=lambda: pl.Series(dtype=pl.UInt64))
    _hash_stride: int = 1

    def add(self, trips: pl.DataFrame) -> None:
        """Count a batch from `clock.localise`."""
        # One number for the day and the file is quicker to count than a pair.
        keys = ((trips["wall"] // DAY_S) * 2**32 + trips["file"]).alias("key")
        self.rows_by_day_and_file.update(
            {divmod(key, 2**32): rows for key, rows in keys.value_counts().iter_rows()}
        )
        optional = ("row", "duration_s", "vehicle", "passengers", "pickup_lat", "pickup_node")
        zones = [role for role in LOCATION_ROLES["zone"] if role in trips.columns]
        counts = trips.select(
            pl.col(name for name in optional if name in trips.columns).count(),
            by_zone=pl.any_horizontal(pl.col(zones).is_not_null()).sum() if zones else 0,
            in_doubt=pl.col("in_doubt").sum(),
            negative_fare=(pl.col("fare") < 0).sum() if "fare" in trips.columns else 0,
        )
        self.counts.update(counts.row(0, named=True))
        some = trips.gather_every(self._stride).select(name for name in _SAMPLED if name in trips.columns)
        self.sample = pl.concat([self.sample, some], how="diagonal_relaxed")
        while self.sample.height > _SAMPLED_TRIPS:
            self.sample, self._stride = self.sample.gather_every(2), self._stride * 2
        self._add_hashes(trips)
        if "vehicle" in trips.columns and (room := _SAMPLED_TRIPS - self.first_trips_of_vehicles.height) > 0:
            first = trips.head(room).select(name for name in _OF_A_VEHICLE if name in trips.columns)
            first = first.drop_nulls(["vehicle", "duration_s"])
            self.first_trips_of_vehicles = pl.concat([self.first_trips_of_vehicles, first], how="diagonal")

    def repeated(self) -> tuple[int, float]:
        """Estimate how many trips repeat an earlier one in time, place and vehicle, and their share."""
        again = len(self._hashes) - self._hashes.n_unique()
        return again * self._hash_stride, again / max(len(self._hashes), 1)

    def rows_by_day(self) -> tuple[dict[int, int], dict[int, int]]:
        """Return the rows of each day of the study, and the rows of each stray day."""
        by_day = Counter[int]()
        for (day, _), rows in self.rows_by_day_and_file.items():
            by_day[day] += rows
        days = sorted(by_day)
        follows_gap = np.diff(days, prepend=days[:1]) > STRAY_GAP_DAYS
        period_of = dict(zip(days, np.cumsum(follows_gap), strict=True))
        by_period_and_file = Counter[tuple[int, int]]()
        for (day, file), rows in self.rows_by_day_and_file.items():
            by_period_and_file[period_of[day], file] += rows
        largest = Counter[int]()
        for (_, file), rows in by_period_and_file.items():
            largest[file] = max(largest[file], rows)
        real = {at for (at, file), rows in by_period_and_file.items() if rows > STRAY_SHARE * largest[file]}
        return (
            {day: by_day[day] for day in days if period_of[day] in real},
            {day: by_day[day] for day in days if period_of[day] not in real},
        )

    def sampled(self, what: str) -> pl.Series:
        """Return the "lat", "lon" or "zone" of both ends of evenly spaced trips."""
        ends = [self.sample[role] for end in ENDS if (role := f"{end}_{what}") in self.sample.columns]
        return pl.concat([pl.Series(dtype=pl.String if what == "zone" else pl.Float64), *ends]).drop_nulls()

    def _add_hashes(self, trips: pl.DataFrame) -> None:
        """Sample the trips by their hash, so that a trip and its copies are kept or left out together."""
        if "fare" in trips.columns and (trips["fare"] < 0).any():
            # A refund repeats its trip, and is dropped later.
            trips = trips.filter((pl.col("fare") >= 0).fill_null(True))
        hashes = trips.select(name for name in _IDENTITY if name in trips.columns).hash_rows()
        self._hashes = pl.concat([self._hashes, hashes.filter(hashes % self._hash_stride == 0)])
        while self._hashes.n_unique() > _SAMPLED_TRIPS:
            self._hash_stride *= 2
            self._hashes = self._hashes.filter(self._hashes % self._hash_stride == 0)


def robust_box(lat: pl.Series, lon: pl.Series) -> tuple[float, float, float, float] | None:
    """Return the west, south, east and north of the points, without the wild ones that a GPS gives."""
    if lat.is_empty():
        return None
    points = np.column_stack((lon, lat))
    # The point nearest the median is in the city even where the median itself is not.
    middle = points[np.abs(points - np.median(points, axis=0)).sum(axis=1).argmin()]
    near = points[(np.abs(points - middle) <= _AREA_REACH_DEGREES).all(axis=1)]
    west, south = np.quantile(near, _AREA_TRIM, axis=0, method="lower")
    east, north = np.quantile(near, 1 - _AREA_TRIM, axis=0, method="higher")
    return float(west), float(south), float(east), float(north)


def repeated_points(lat: pl.Series, lon: pl.Series) -> list[tuple[float, float]]:
    """Return the few points on which most ends lie exactly, or nothing if the ends are spread out."""
    counts = pl.DataFrame({"lat": lat, "lon": lon}).group_by("lat", "lon").len().filter(pl.col("len") >= 5)
    if len(lat) < 20 or counts.height > _FEW_POINTS or 2 * counts["len"].sum() < len(lat):
        return []
    return counts.select("lat", "lon").sort("lat", "lon").rows()
