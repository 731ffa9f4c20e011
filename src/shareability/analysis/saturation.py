"""How sharing falls as a day is thinned to fewer vehicles."""

from collections.abc import Iterator
from datetime import date

import numpy as np
import polars as pl

from shareability.analysis.settings import SaturationSettings
from shareability.common.arrays import Int64s
from shareability.sharing.network import LinkedTrips
from shareability.sharing.solving import choose_rides

SAMPLE_SCHEMA = pl.Schema(
    {
        "objective": pl.String(),
        "trips_per_day": pl.Int64(),
        "shared_trips_pct": pl.Float64(),
        "saved_time_pct": pl.Float64(),
        "day": pl.String(),
        "sampled": pl.String(),
        "kept_pct": pl.Float64(),
        "repeat": pl.Int64(),
        "delay_s": pl.Int64(),
        "saving_nothing_pct": pl.Float64(),
    }
)


def subsample_day(
    network: LinkedTrips, day: date, settings: SaturationSettings, *, seed: int = 0, threads: int = 1
) -> pl.DataFrame:
    """Return a row for each sample and objective.

    Whether two trips are linked depends on no third trip, so one network serves all the samples.
    """
    sampled, unit = sampling_units(network.trips)
    rows = []
    for kept_pct, repeat in _samples(settings) if len(unit) else ():
        # A seed of its own keeps each sample the same when others are added or removed.
        random = np.random.default_rng([seed, day.toordinal(), round(kept_pct * 1e6), repeat])
        sample = {"day": day.isoformat(), "sampled": sampled, "kept_pct": kept_pct, "repeat": repeat}
        for rides in choose_rides(network.among(draw_rows(unit, kept_pct, random)), threads=threads):
            for_nothing_pct = round(200 * int((rides.groups.weight == 0).sum()) / rides.trip_count, 4)
            more = {"trips_per_day": rides.trip_count, "saving_nothing_pct": for_nothing_pct}
            rows.append(rides.summary(money=False) | sample | more)
    return pl.DataFrame(rows, schema=SAMPLE_SCHEMA)


def sampling_units(trips: pl.DataFrame) -> tuple[str, Int64s]:
    """Say whether "vehicles" or "trips" are drawn, and give each trip the number of its unit, from 0."""
    if trips["vehicle"].has_nulls():
        return "trips", np.arange(len(trips))
    return "vehicles", trips["vehicle"].rank("dense").to_numpy().astype(np.int64) - 1


def draw_rows(unit: Int64s, kept_pct: float, random: np.random.Generator) -> Int64s:
    """Draw a share of the units, and at least one. Return the positions of their trips."""
    count = int(unit.max()) + 1
    is_kept = random.permutation(count) < max(1, round(count * kept_pct / 100))
    return np.flatnonzero(is_kept[unit])


def _samples(settings: SaturationSettings) -> Iterator[tuple[float, int]]:
    for kept_pct in settings.kept_pct:
        for repeat in range(settings.repeats if kept_pct <= settings.repeated_up_to_pct else 1):
            yield kept_pct, repeat
