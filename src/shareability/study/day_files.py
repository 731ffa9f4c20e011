"""Read back the files that rules pass to each other."""

import functools
from pathlib import Path

import polars as pl

from shareability.files.stored import read_json
from shareability.pipeline.calendar import Calendar
from shareability.pipeline.preparation import with_time_factor
from shareability.sharing.rides import ChosenRides
from shareability.sharing.rules import Objective, SharingRules
from shareability.streets.formats.prepared import read_network
from shareability.streets.network import StreetGraph
from shareability.travel.matrices import Hour, TravelTimes
from shareability.travel.metric import Metric

_LABELS = ("model", "k", "objective")
_MOST_REMEMBERED_BYTES = 150_000_000


class RememberedTimes(TravelTimes):
    """Travel times that keep each hour's metric, as far as there is room, for a worker's later jobs."""

    def __init__(self, network: StreetGraph) -> None:
        super().__init__(network)
        self._metrics: dict[Hour, Metric] = {}

    def at(self, hour: Hour) -> Metric:
        """Return the streets as they are in `hour`."""
        if hour in self._metrics:
            return self._metrics[hour]
        metric = super().at(hour)
        if (len(self._metrics) + 1) * 2 * metric.up_ms.nbytes <= _MOST_REMEMBERED_BYTES:
            self._metrics[hour] = metric
        return metric


def read_table(path: str | Path) -> pl.DataFrame:
    """Read a Parquet file, whatever letters its path has."""
    return pl.read_parquet(path, glob=False)


def read_streets(links_file: str) -> StreetGraph:
    """Read the prepared network that `links_file` belongs to. A worker does so once for all its jobs."""
    folder = Path(links_file).absolute().parent
    statuses = (path.stat() for path in sorted(folder.glob("[!.]*")))
    return _read_streets(folder, tuple((status.st_size, status.st_ctime_ns) for status in statuses))


def read_times(links_file: str, time_factor: float) -> TravelTimes:
    """Read the travel times of the prepared network that `links_file` belongs to."""
    return _times_of(read_streets(links_file), time_factor)


def read_calendar(notes_file: str) -> Calendar:
    """Read the days of a study from `trips/notes.json`."""
    notes = read_json(notes_file)
    return Calendar(notes["trips_by_date"], notes["partial_dates"])


def labelled_rides(rides: ChosenRides) -> pl.DataFrame:
    """Return `ChosenRides.table` with the columns that tell it from the others in its file."""
    summary = rides.summary(money=False)
    return rides.table().with_columns(pl.lit(summary[label]).alias(label) for label in _LABELS)


def read_rides(path: str | Path, rules: SharingRules, objective: Objective = "min-time") -> pl.DataFrame:
    """Read one setting's `ChosenRides.table` from a file in `matchings/`."""
    return read_table(path).filter(model=rules.model, k=rules.k, objective=objective).drop(_LABELS)


@functools.lru_cache(2)
def _read_streets(folder: Path, _stamps: object) -> StreetGraph:
    return read_network(folder)


@functools.lru_cache(1)
def _times_of(network: StreetGraph, time_factor: float) -> TravelTimes:
    return RememberedTimes(with_time_factor(network, time_factor))
