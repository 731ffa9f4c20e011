"""Cut GPS traces into trips. A trip is a run of two or more occupied points, from its first to its last."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

from shareability.checks import Check
from shareability.common.wording import count
from shareability.geo.distances import distance_m
from shareability.trips import reasons
from shareability.trips.read.spill_files import SpillFiles
from shareability.trips.read.vocabulary import list_values, occupancy_verdict, one_of, to_words
from shareability.trips.settings import TraceSettings

# The cabs are divided into groups that are cut one by one, so memory holds only a part of the points.
_GROUPS = 16
_POINT = ("row", "file", "wall", "start_s", "start_utc", "offset_s", "in_doubt", "pickup_lat", "pickup_lon")
# Nobody gets in or out at this speed, or in this time.
_DRIVING_M_S, _INSTANT_S = 15 / 3.6, 3
# Between points a second apart, the noise of a GPS alone is faster than any car.
_WILD_M, _JUMP_M = 500, 5000
_LOST_SHARE = 0.1


class Traces:
    """Collects GPS points in any order, and then cuts them into trips."""

    def __init__(self, settings: TraceSettings, folder: Path, dropped: Counter[str]) -> None:
        self._settings, self._dropped = settings, dropped
        self._groups = SpillFiles[int](folder)
        self._cabs: dict[str, int] = {}
        self._unknown_flags = Counter[str]()
        self._sums = Counter[str]()

    def add(self, points: pl.DataFrame, flag_column: str) -> None:
        """Hold points that have been through `clock.localise`."""
        flags = to_words(points["occupied"])
        verdict = one_of(self._settings.occupied) or occupancy_verdict(flag_column)
        counts = dict(flags.value_counts(name="points").iter_rows())
        self._unknown_flags.update({flag: rows for flag, rows in counts.items() if verdict(flag) is None})
        for cab in points["vehicle"].unique(maintain_order=True):
            self._cabs.setdefault(cab, len(self._cabs))
        points = points.select(
            *_POINT,
            cab=pl.col("vehicle").replace_strict(self._cabs, return_dtype=pl.UInt32),
            occupied=flags.replace_strict({flag: verdict(flag) for flag in counts}, return_dtype=pl.Boolean),
        )
        self._sums["points"] += points.height
        points = reasons.drop_rows(
            points, {reasons.UNKNOWN_FLAG: pl.col("occupied").is_null()}, self._dropped
        )
        grouped = points.with_columns(group=pl.col("cab") % _GROUPS).partition_by(
            "group", as_dict=True, include_key=False
        )
        for (group,), rows in grouped.items():
            self._groups.add(group, rows)

    def trips(self) -> Iterator[pl.DataFrame]:
        """Yield the trips, with the columns that `clock.localise` gives."""
        names = pl.Series(list(self._cabs), dtype=pl.String)
        for group in range(_GROUPS):
            if (points := self._groups.take(group)) is not None:
                trips = self._cut(points.sort("cab", "start_s", "row"))
                self._sums["trips"] += trips.height
                yield trips.with_columns(
                    vehicle=names.gather(trips["cab"]), start=(pl.col("wall") * 1000).cast(pl.Datetime("ms"))
                )

    def checks(self) -> Iterator[Check]:
        """Say how the cutting went, and whether the flag seems to be understood."""
        if not (sums := self._sums)["points"]:
            return
        lost = {reason: self._dropped[reason] for reason in reasons.LOST_IN_TRACES if self._dropped[reason]}
        message = (
            f"{sums['points']:,} points of {count(len(self._cabs), 'cab')} were cut "
            f"into {sums['trips']:,} trips. Points come every "
            f"{sums['occupied_s'] / max(sums['occupied_steps'], 1):.0f} s, so pickups and drop-offs are "
            f"that rough. Flickers of the flag that were mended: {sums['flickers']:,}."
        )
        if lost:
            message += f" Lost: {'; '.join(f'{reason} ({trips:,})' for reason, trips in lost.items())}."
        is_heavy = sum(lost.values()) > max(2, _LOST_SHARE * (sums["trips"] + sum(lost.values())))
        cure = " Fewer trips share less. The rules are under trips.traces."
        yield Check.warning("traces", message + cure) if is_heavy else Check.note("traces", message)
        if self._unknown_flags:
            yield (Check.warning if self._unknown_flags.total() > 0.01 * sums["points"] else Check.note)(
                "occupancy-flag",
                f"Points with the flag {list_values(self._unknown_flags)} were left out, as it is not known "
                "whether that means occupied. Their trips are missing. List the values that do in "
                "trips.traces.occupied.",
            )
        occupied, empty = (
            3.6 * sums[f"{state}_m"] / max(sums[f"{state}_s"], 1) for state in ("occupied", "empty")
        )
        if sums["trips"] and not self._dropped[reasons.EMPTY_POINT]:
            yield Check.warning(
                "occupancy-flag",
                "No point is that of an empty cab, so only the end of a cab's trace ends its trip. Check "
                "with `shareability inspect` that the right column is the flag, and set "
                "trips.columns.occupied.",
            )
        if sums["trips"] >= 20 and empty > 1.3 * occupied:
            yield Check.warning(
                "occupancy-flag",
                f"Cabs average {occupied:.0f} km/h when taken as occupied and {empty:.0f} km/h when empty, "
                "as if the flag meant the opposite. If so, these trips are the empty runs: set "
                "trips.traces.occupied.",
            )

    def _cut(self, points: pl.DataFrame) -> pl.DataFrame:
        """Cut points that are in order of cab and time into trips."""
        settings, dropped = self._settings, self._dropped
        step_s, step_m, occupied = pl.col("step_s"), pl.col("step_m"), pl.col("occupied")

        # Drop the points that repeat a time, or that jump away and back.
        is_too_fast = step_m > step_s * settings.max_speed_kmh / 3.6
        is_wild = is_too_fast & (step_m > _WILD_M)
        points = reasons.drop_rows(_with_steps(points), {reasons.REPEATED_POINT: step_s == 0}, dropped)
        points = reasons.drop_rows(
            _with_steps(points), {reasons.WILD_POINT: is_wild & is_wild.shift(-1)}, dropped
        )

        # Mend a flag that drops for one point while nobody could have got out.
        across_s = step_s + step_s.shift(-1)
        is_driving = step_m >= _DRIVING_M_S * step_s
        no_stop = (across_s <= _INSTANT_S) | (is_driving & is_driving.shift(-1))
        flickers = (
            ~occupied & occupied.shift() & occupied.shift(-1) & no_stop & (across_s <= settings.flicker_s)
        )
        points = _with_steps(points).with_columns(flickers=flickers.fill_null(False))
        points = points.with_columns(occupied | pl.col("flickers"))

        # Number the runs of occupied points, and sum up the occupied and the empty steps.
        continues_trip = occupied & occupied.shift(fill_value=False) & step_s.is_not_null()
        is_sound_step = (step_s <= settings.max_gap_s) & ~is_too_fast
        points = points.with_columns(
            continues_trip=continues_trip,
            run=(occupied & ~continues_trip).cum_sum(),
            empty_so_far_s=pl.when(~continues_trip & (step_s <= settings.max_gap_s))
            .then(step_s)
            .otherwise(0)
            .cum_sum(),
        )
        sums = {"flickers": pl.col("flickers").sum()}
        for state, steps in (
            ("occupied", is_sound_step & continues_trip),
            ("empty", is_sound_step & ~continues_trip),
        ):
            sums |= {f"{state}_s": step_s.filter(steps).sum(), f"{state}_m": step_m.filter(steps).sum()}
            sums[f"{state}_steps"] = steps.sum()
        self._sums.update(points.select(**sums).cast(pl.Int64).row(0, named=True))

        # Make a trip of each run.
        marked = points.filter(occupied).with_columns(
            has_gap=pl.col("continues_trip") & (step_s > settings.max_gap_s),
            has_jump=pl.col("continues_trip") & is_too_fast & (step_m > _JUMP_M),
        )
        runs = marked.group_by("run", maintain_order=True).agg(
            pl.col(*_POINT, "cab", "empty_so_far_s").first(),
            pl.col("has_gap", "has_jump").any(),
            dropoff_lat=pl.col("pickup_lat").last(),
            dropoff_lon=pl.col("pickup_lon").last(),
            duration_s=pl.col("start_s").last() - pl.col("start_s").first(),
            points=pl.len(),
        )
        dropped[reasons.EMPTY_POINT] += points.height - marked.height
        dropped[reasons.LATER_POINT] += marked.height - runs.height
        faults = {
            reasons.ONE_POINT: pl.col("points") == 1,
            reasons.TRACE_GAP: pl.col("has_gap"),
            reasons.TRACE_JUMP: pl.col("has_jump"),
            reasons.STUCK_FLAG: pl.col("duration_s") > settings.max_duration_s,
        }
        trips = reasons.drop_rows(runs, faults, dropped)
        empty_s = pl.when(pl.col("cab") == pl.col("cab").shift()).then(pl.col("empty_so_far_s").diff())
        return trips.with_columns(
            pl.col("duration_s").cast(pl.Int32), empty_s=empty_s.cast(pl.Int32, strict=False)
        )


def _with_steps(points: pl.DataFrame) -> pl.DataFrame:
    """Add the seconds and the metres from the cab's point before, null for its first."""
    lat, lon = points["pickup_lat"].to_numpy(), points["pickup_lon"].to_numpy()
    step_m = pl.Series(distance_m(np.roll(lat, 1), np.roll(lon, 1), lat, lon))
    follows = pl.col("cab") == pl.col("cab").shift()
    return points.with_columns(
        step_s=pl.when(follows).then(pl.col("start_s").diff()), step_m=pl.when(follows).then(step_m)
    )
