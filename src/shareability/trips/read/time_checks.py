"""Checks on the trips' times. Each `sample` is that of a `Tally`."""

from collections.abc import Iterator, Mapping

import numpy as np
import polars as pl

from shareability.checks import Check
from shareability.files.finding import name_files
from shareability.trips import reasons
from shareability.trips.read.layout import Layout
from shareability.trips.read.rounding import GRID_NAMES, Grid
from shareability.trips.read.times import DAY_S, UNIT_NAMES
from shareability.trips.read.timing import HALF_DAY_S, is_half_days

_HOUR = pl.col("wall") % DAY_S // 3600
# Every city's taxis are quietest in these hours.
_NIGHT = (2, 5)
# A day counted in minutes may run some hours past midnight.
_LATEST_MINUTE = 28 * 60
_MISMATCH_S, _MISMATCHED_SHARE = 120, 0.05


def about_rounding(grid: Grid | None, spread_s: int | None) -> Iterator[Check]:
    """Say that starts were spread, and warn of those that still lie on a grid."""
    if spread_s:
        yield Check.note(
            "spread-starts",
            f"Results are approximate: rounded starts were spread at random over the {spread_s:,} s after "
            "them, as trips.spread_starts asks. Another seed gives slightly other results.",
        )
    if grid:
        yield Check.warning(
            "rounded-times",
            f"{grid.share:.0%} of the starts are rounded to the {GRID_NAMES[grid.step_s]}, so trips seem to "
            "start together. Sharing is overstated at short delays, and with a short window at any delay. "
            "Set trips.spread_starts to true to spread each over its interval, or use the Oracle model with "
            f"delays of {max(grid.step_s // 60, 2)} minutes or more.",
        )


def about_clock_changes(in_doubt: int, dropped: Mapping[str, int], zone: str | None) -> Iterator[Check]:
    """Warn of trips in the hours that daylight saving repeats and skips."""
    if in_doubt:
        yield Check.warning(
            "clock-change",
            f"{in_doubt:,} trips start in the hour that daylight saving repeats, and the file does not say "
            "in which. They are put in the first, so trips that were an hour apart may be joined. Write "
            "the times with their offset, or leave that date out.",
        )
    if skipped := dropped.get(reasons.SKIPPED_HOUR):
        yield Check.warning(
            "clock-change",
            f"Trips that start in the hour that daylight saving skips in {zone} were dropped ({skipped:,}). "
            "If the times are in UTC, set trips.times_in_utc.",
        )


def about_conversion(
    sample: pl.DataFrame, zone: str | None, layouts: Mapping[str, Layout]
) -> Iterator[Check]:
    """Say that times were moved to the local clock, and warn if they seem to have been local already."""
    written = pl.col("start_s") + pl.col("offset_s")
    moved = sample.filter(pl.col("start_utc") & (pl.col("wall") != written))
    if moved.is_empty():
        return
    before, after = map(_as_clock, moved.select(written, "wall").row(0))
    at_night, as_written = moved.select(
        _HOUR.is_between(*_NIGHT).sum(), (written % DAY_S // 3600).is_between(*_NIGHT).sum()
    ).row(0)
    publishers = [layout.publisher for layout in layouts.values()]
    doubt = ""
    if at_night > max(1.5 * as_written, as_written + 4 * (at_night + as_written) ** 0.5):
        doubt = (
            f" After conversion, {at_night / moved.height:.0%} of the trips start between 02:00 and 06:00, "
            "which suggests that the clock was already local."
        )
    elif doubtful := next((each.name for each in publishers if each.utc == "doubtful"), None):
        doubt = f" Copies of {doubtful}'s data are known to label the local clock as UTC."
    if all(each.utc == "true" for each in publishers):
        doubt = ""
    yield (Check.warning if doubt else Check.note)(
        "converted-times",
        f"Times were moved from UTC or their offset to the clock of {zone}: {before} became {after}.{doubt} "
        "If they were local already, every trip is at the wrong hour: set trips.times_are_local to true to "
        "take the clock as written.",
    )


def about_twelve_hours(sample: pl.DataFrame) -> Iterator[Check]:
    """Warn if AM and PM were lost.

    A morning's trips also start from 1 to 12 o'clock, so the records must give more evidence than that.
    """
    if not sample.select(_HOUR.is_between(1, 12).all()).item():
        return
    excess_s = pl.col("excess_s") if "excess_s" in sample.columns else pl.lit(None, pl.Int64)
    between_s = pl.col("duration_s")
    # Only a written drop-off can show a 13 o'clock. A stated duration alone leaves `excess_s` empty.
    has_written_end = excess_s.abs() < 3600 if "excess_s" in sample.columns else pl.lit(True)
    ends_earlier = (_HOUR == 12) & between_s.is_between(-HALF_DAY_S, -HALF_DAY_S + 3 * 3600)
    wrapped, ends_later, at_night, hours = sample.select(
        wrapped=is_half_days(excess_s).sum() + ends_earlier.sum(),
        ends_later=(
            (_HOUR == 12) & ((pl.col("wall") + between_s) % DAY_S >= 13 * 3600) & has_written_end
        ).sum(),
        at_night=_HOUR.is_between(*_NIGHT).mean(),
        hours=_HOUR.n_unique(),
    ).row(0)
    if wrapped > ends_later:
        evidence = "trips that start before 1 o'clock end half a day off"
    elif not ends_later and hours == 12 and at_night > 0.2 and sample.height >= 24:
        evidence = "the small hours are as busy as the others"
    else:
        return
    yield Check.warning(
        "twelve-hour-clock",
        f"All starts lie from 1 to 12 o'clock, and {evidence}: AM and PM were lost. Mornings and evenings "
        "are laid over each other, which doubles the density and overstates sharing. Export the times "
        "again with a 24-hour clock.",
    )


def about_daily_rhythm(sample: pl.DataFrame) -> Iterator[Check]:
    """Warn if the city seems to sleep by day, as it does when times in UTC are taken as local."""
    by_hour = np.bincount(sample.select(_HOUR).to_series().to_numpy(), minlength=24)
    from_hour = by_hour + np.roll(by_hour, -1) + np.roll(by_hour, -2)
    quietest, at_night = int(from_hour.argmin()), from_hour[3]
    is_whole_day = np.count_nonzero(by_hour) >= 22
    if is_whole_day and 8 <= quietest <= 22 and at_night > 2.5 * from_hour[quietest] + 30:
        yield Check.warning(
            "implausible-trips",
            f"{at_night / sample.height:.0%} of the trips start from 03:00 to 06:00, when cities are "
            f"quietest, and only {from_hour[quietest] / sample.height:.0%} in the three hours from "
            f"{quietest:02}:00. The times may be of another time zone. If they are in UTC, set "
            "trips.times_in_utc.",
        )


def about_durations(sample: pl.DataFrame, grid: Grid | None) -> Iterator[Check]:
    """Warn if a column of durations disagrees with the drop-off times."""
    if "excess_s" not in sample.columns or (both := sample.drop_nulls("excess_s")).is_empty():
        return
    apart_s = pl.col("excess_s").abs()
    allowed_s = (0.1 * pl.col("duration_s")).clip(_MISMATCH_S + (grid.step_s if grid else 0))
    off = both.filter((apart_s > allowed_s) & ~is_half_days(apart_s))
    if off.height > _MISMATCHED_SHARE * both.height:
        yield Check.warning(
            "duration-mismatch",
            f"For {off.height / both.height:.0%} of the trips the duration and the drop-off time disagree, "
            f"typically by {off.select(apart_s.median()).item():,.0f} s. Estimated speeds and the cabs' "
            "occupied time rest on the one that is taken, which is the drop-off time unless that is "
            "rounded. Name the right one as trips.columns.duration_s, duration_min or dropoff_time.",
        )


def about_missing_dates(layouts: Mapping[str, Layout]) -> Iterator[Check]:
    """Say which date was given to times that had none."""
    if names := [name for name, layout in layouts.items() if layout.timing.dated_by == "file name"]:
        yield Check.note(
            "no-date", f"{name_files(names)}: the times have no date, so that in the name was taken."
        )
    names = [name for name, layout in layouts.items() if layout.timing.dated_by is None]
    if not names:
        return
    first = layouts[names[0]]
    message = f"{name_files(names)}: the times have no date"
    if first.timing.kinds.get("pickup_time") == "seconds":
        message += f", and were read as {UNIT_NAMES[first.timing.unit or 's']} from midnight"
    message += (
        ". They are put on a weekday, written as 1970-01-01, and figures per day are those of these hours "
        "alone."
    )
    if len(names) > 1 and not first.is_trace and "pickup_date" not in first.positions:
        doubt = "If the files are of different days, sharing is overstated: put the date in each file's name."
        yield Check.warning("no-date", f"{message} {doubt}")
    else:
        yield Check.note("no-date", message)


def about_time_unit(sample: pl.DataFrame, layouts: Mapping[str, Layout]) -> Iterator[Check]:
    """Hold the span of the starts against a day, where plain numbers were taken as seconds."""
    assumed = [
        name
        for name, layout in layouts.items()
        if layout.timing.kinds.get("pickup_time") == "seconds"
        and not (layout.timing.unit or layout.publisher.name or layout.timing.dated_by == "drop-offs")
    ]
    if not assumed or sample.height < 10:
        return
    latest_s, span_s = sample.select(
        latest=(pl.col("wall") % DAY_S).max(), span=pl.col("wall").max() - pl.col("wall").min()
    ).row(0)
    has_dates = any("pickup_date" in layouts[name].positions for name in assumed) or len(assumed) > 1
    if latest_s <= 48:
        doubt = f"all trips start in the first {latest_s} seconds of the day. The numbers may be hours"
    elif latest_s <= _LATEST_MINUTE:
        doubt = (
            f"all trips start in the first {latest_s / 60:.0f} minutes of the day. The numbers may be minutes"
        )
    elif span_s > 8 * DAY_S and not has_dates:
        doubt = f"the trips span {span_s / DAY_S:,.0f} days. The numbers may be milliseconds"
    else:
        return
    yield Check.warning(
        "no-date",
        f"{name_files(assumed)}: the times were read as seconds from midnight, and then {doubt}, which would "
        "change every result. Set trips.time_unit to s, min or h.",
    )


def _as_clock(moment_s: int) -> str:
    return f"{moment_s % DAY_S // 3600:02}:{moment_s % 3600 // 60:02}"
