"""How much of their time on service cabs carry a passenger, and what that leaves of the saved time."""

from collections.abc import Iterable
from typing import NamedTuple

import polars as pl

from shareability.analysis.settings import OccupancySettings
from shareability.analysis.sharing import SETTING
from shareability.sharing.measures import percent

PAPER_OCCUPIED_PCT = 75.0
# A longer record comes from a meter that was left running.
LONGEST_TRIP_S = 4 * 3600
RECORD_COLUMNS = ("vehicle", "start", "start_s", "duration_s")
_TALLY = pl.Schema(
    {
        "spell": pl.String(),
        "hour": pl.Int8(),
        "minutes": pl.Int64(),
        "spells": pl.Int64(),
        "seconds": pl.Int64(),
    }
)


class Occupancy(NamedTuple):
    """The cabs' occupied and empty time. Both tables are empty if the records lack cabs or durations."""

    by_hour: pl.DataFrame
    """A row per hour of the day in which spells start, and one for `all`."""
    spells: pl.DataFrame
    """How many occupied and empty spells last each whole number of minutes."""


def measure_occupancy(days: Iterable[pl.LazyFrame], settings: OccupancySettings) -> Occupancy:
    """Measure occupancy from each day's records, which must come in order of time.

    Only one day is held at once. A day without the IDs of cabs is skipped.
    """
    tallies, last_trips = [_TALLY.to_frame()], None
    for records in days:
        if not set(RECORD_COLUMNS) <= set(records.collect_schema()):
            continue
        seen_empty_s = "empty_s" if "empty_s" in records.collect_schema() else pl.lit(None, pl.Int32)
        trips = (
            records.select(*RECORD_COLUMNS, empty_s=seen_empty_s, is_new=True).drop_nulls("vehicle").collect()
        )
        trips = trips if last_trips is None else pl.concat([last_trips, trips])
        trips = trips.sort("vehicle", "start_s", "duration_s")
        tallies.append(_tally(trips, settings.off_service_gap_s))
        # A cab's empty spell can span midnight.
        last_trips = trips.unique("vehicle", keep="last").with_columns(is_new=False)
    tally = pl.concat(tallies)
    if tally.filter(spell="empty").is_empty():
        tally = tally.clear()
    spells = tally.group_by("spell", "minutes").agg(pl.col("spells").sum()).sort("spell", "minutes")
    share = percent(pl.col("spells"), pl.col("spells").sum().over("spell"))
    return Occupancy(_by_hour(tally), spells.with_columns(spells_pct=share))


def count_timed_trips(trips: pl.DataFrame) -> int:
    """Count the recorded trips that have a cab and a duration, and so are part of the time on service."""
    has_duration = pl.col("duration_s").is_between(1, LONGEST_TRIP_S)
    return trips.filter(pl.col("row") >= 0, pl.col("vehicle").is_not_null(), has_duration).height


def with_empty_driving(sharing: pl.DataFrame, by_hour: pl.DataFrame, timed_trips: int) -> pl.DataFrame:
    """Restate each setting's saved time as a share of all time on service.

    Only the studied trips save time. Empty driving, and the trips that were dropped, stay as they are.
    `timed_trips` comes from `count_timed_trips`. If it is all the trips, the result is the saved seconds
    over the seconds on service. Without a measured occupancy, the paper's is assumed for the studied trips.
    """
    measured = occupied_pct(by_hour)
    if measured is None:
        occupied = studied = pl.lit(PAPER_OCCUPIED_PCT)
    else:
        on_service_s = by_hour.filter(hour="all").select(pl.col("occupied_s") + pl.col("empty_s")).item()
        occupied = pl.lit(measured)
        studied = 100 * timed_trips * (pl.col("solo_s") / pl.col("trips")) / on_service_s
    return sharing.select(
        *SETTING,
        "saved_time_pct",
        occupied_pct=occupied,
        occupied_source=pl.lit("assumed" if measured is None else "measured"),
        saved_time_with_empty_pct=(pl.col("saved_time_pct") * studied / 100).round(4),
        studied_pct=studied.round(4),
    )


def occupied_pct(by_hour: pl.DataFrame) -> float | None:
    """Return the occupied share of all time on service, or None if it was not measured."""
    return next(iter(by_hour.filter(hour="all")["occupied_pct"]), None)


def _tally(trips: pl.DataFrame, off_service_gap_s: int) -> pl.DataFrame:
    duration_s = pl.col("duration_s").cast(pl.Int64)
    trips = trips.with_columns(pl.when(duration_s.is_between(1, LONGEST_TRIP_S)).then(duration_s))
    free_since_s = (pl.col("start_s") + duration_s).shift().over("vehicle")
    # Meters overlap by seconds when one fare follows another at once.
    gap_s = (pl.col("start_s") - free_since_s).clip(0)
    # A trace shows how long the cab was empty. For a meter's records, a long gap counts as off service.
    gap_s = pl.coalesce("empty_s", pl.when(gap_s <= off_service_gap_s).then(gap_s))
    trips = trips.with_columns(gap_s=gap_s).filter("is_new")
    occupied = trips.select("start", spell=pl.lit("occupied"), seconds=duration_s).drop_nulls()
    empty = trips.drop_nulls("gap_s").select(
        pl.col("start") - pl.duration(seconds="gap_s", time_unit="ms"), spell=pl.lit("empty"), seconds="gap_s"
    )
    spells = pl.concat([occupied, empty], how="vertical_relaxed")
    groups = spells.group_by("spell", hour=pl.col("start").dt.hour(), minutes=pl.col("seconds") // 60)
    return groups.agg(spells=pl.len(), seconds=pl.col("seconds").sum()).cast(_TALLY)


def _by_hour(tally: pl.DataFrame) -> pl.DataFrame:
    sums = {
        f"{spell}_s": pl.col("seconds").filter(pl.col("spell") == spell).sum()
        for spell in ("occupied", "empty")
    }
    hours = tally.group_by("hour").agg(**sums).sort("hour").cast({"hour": pl.String})
    if not hours.is_empty():
        hours = pl.concat([hours, tally.select(hour=pl.lit("all"), **sums)])
    return hours.with_columns(
        occupied_pct=percent(pl.col("occupied_s"), pl.col("occupied_s") + pl.col("empty_s"))
    )
