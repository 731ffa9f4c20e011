"""The files of one day that rules pass to each other."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from shareability.files.stored import read_json
from shareability.sharing.rides import ChosenRides
from shareability.sharing.rules import Objective, SharingRules
from shareability.sharing.stops import schedule_stops
from shareability.streets.formats.prepared import read_network
from shareability.travel.matrices import TravelTimes

LABELS = ("model", "k", "objective")


def read_times(network_files: Sequence[str]) -> TravelTimes:
    """The travel times of a study, from the files in its `network/` folder."""
    return TravelTimes(read_network(Path(network_files[0]).parent))


def labelled_rides(rides: ChosenRides) -> pl.DataFrame:
    """`ChosenRides.table` with the setting that tells it from the others of its file in `matchings/`."""
    summary = rides.summary()
    return rides.table().with_columns(pl.lit(summary[label]).alias(label) for label in LABELS)


def read_rides(path: str | Path, rules: SharingRules, objective: Objective = "min-time") -> pl.DataFrame:
    """One setting's `ChosenRides.table`, from a file in `matchings/`."""
    return pl.read_parquet(path).filter(model=rules.model, k=rules.k, objective=objective).drop(LABELS)


class PooledDay(NamedTuple):
    """A day's trips, the stops of its shared rides, and the times of its streets."""

    trips: pl.DataFrame
    shared: pl.DataFrame
    times: TravelTimes


def read_pooled_day(trips: str, rides: str, network: Sequence[str], rules: Mapping[str, Any]) -> PooledDay:
    """The day's min-time rides under `rules`, from the files of a study."""
    table, times, setting = pl.read_parquet(trips), read_times(network), SharingRules(**rules)
    return PooledDay(table, schedule_stops(read_rides(rides, setting), table, times, setting), times)


def read_partial_dates(notes: str) -> list[str]:
    """The dates that figures per day leave out, from `trips/notes.json`."""
    return list(read_json(notes)["partial_dates"])


def of_whole_days(paths: Sequence[str], notes: str) -> list[str]:
    """Those of the files, which are named by their date, that are of whole days."""
    partial = read_partial_dates(notes)
    return [path for path in paths if Path(path).stem not in partial]
