"""Streets and trips, from files or from memory."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import polars as pl

from shareability.api.inputs import (
    NAMED_FARES_KEY,
    note_as_timed,
    recast,
    require_fitting,
    require_streets,
    timed_streets,
    with_keys,
)
from shareability.api.options import public
from shareability.api.showing import Shown, on_axes, warn_caller, warn_of_checks
from shareability.api.typed import StreetOptions, TravelOptions, TripOptions
from shareability.common.progress import busy
from shareability.config import parse_section
from shareability.demo.settings import DemoSettings
from shareability.errors import InputError
from shareability.pipeline.preparation import is_shaped, load_trips, travel_error, with_time_factor
from shareability.streets import network as street_network
from shareability.streets.build import build_streets
from shareability.streets.settings import StreetSettings
from shareability.travel.settings import TravelSettings
from shareability.trips.settings import TripSettings

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class StreetNetwork(Shown, street_network.StreetGraph):
    """Intersections and the directed segments between them, strongly connected.

    Attributes
    ----------
    node_id, lat, lon
        Each intersection's ID in the map, and its place in degrees. Trips refer to it by its position here.
    source, target, length_m
        For each segment, the positions of its two ends, and its length.
    times_s
        For "weekday", "saturday" and "sunday", where known, an array of seconds by segment and local hour.
    street_name
        The name of each segment's street, or None if the map has no names.
    """

    @property
    def table(self) -> pl.DataFrame:
        """A row per segment, with the ID and place of its `source` and `target`, `length_m` and `name`."""
        from shareability.analysis.speeds import street_ends

        return street_ends(self).select(pl.exclude("name"), pl.Series("length_m", self.length_m), "name")

    @public
    def plot(self, hour: int | None = None, *, ax: "Axes | None" = None) -> "Figure":
        """Draw the streets as a map. A long city is turned upright.

        Parameters
        ----------
        hour
            Colour them by their speed in this hour, 0 to 23, of the first type of day that has times.
        ax
            Axes of your own to draw on.
        """
        from shareability.analysis.speeds import street_speeds
        from shareability.figures.city import draw_city, size_of
        from shareability.figures.maps import StreetMap

        if hour is not None and hour not in range(street_network.HOURS):
            raise InputError(f"plot: hour is {hour!r}. Give a whole number from 0 to 23, and axes as ax=.")
        if hour is not None and not self.times_s:
            raise InputError("plot: these streets have no times yet. Call estimate_times, or give no hour.")
        speeds = None if hour is None else street_speeds(self, [int(hour)])[:, -1].to_numpy()
        city = StreetMap.of(self.table)
        return on_axes(lambda axes: draw_city(axes, city, speeds), ax, size_of(city))

    def to_file(self, path: str | Path) -> None:
        """Write each segment as a line for a GIS, with its seconds in each hour, such as `weekday_08`.

        Parameters
        ----------
        path
            Ends in `.gpkg` for a GeoPackage, or in `.geojson`.
        """
        from shareability.api.exporting import write_segments

        times = {
            f"{day_type}_{hour:02}": seconds[:, hour]
            for day_type, seconds in self.times_s.items()
            for hour in range(street_network.HOURS)
        }
        write_segments(self.table.with_columns(**times), self, path, layer="streets")

    def _title(self) -> str:
        return "Street network"

    def _facts(self) -> dict[str, str]:
        return {
            "Intersections": f"{self.node_count:,}",
            "Segments": f"{self.segment_count:,}, {self.length_m.sum() / 1000:,.0f} km in all",
            "Hourly times": ", ".join(self.times_s) or "none yet: they will be estimated from the trips",
        }


@public
def read_streets(
    source: Any, *, boundary: str | Path | None = None, **options: Unpack[StreetOptions]
) -> StreetNetwork:
    """Read a map, and clean it to its largest strongly connected part.

    Parameters
    ----------
    source
        The path of any kind of map, `dataset:NAME`, or an OSMnx, networkx or igraph graph, which is left
        unchanged. With a `boundary`, "download" fetches OpenStreetMap's roads.
    boundary
        A file with the polygons of the study area, or `dataset:NAME`.

    Returns
    -------
    StreetNetwork

    Warns
    -----
    CheckWarning
        For each check of the map, such as `lost-streets`.
    """
    settings = parse_section(StreetSettings, _as_config(options), "read_streets")
    with busy("Reading the map"):
        built = build_streets(source, settings, boundary=boundary)
    warn_of_checks(built.checks)
    return recast(built.network, StreetNetwork)


@public
def read_trips(
    files: Any, streets: StreetNetwork, *, seed: int = 0, **options: Unpack[TripOptions]
) -> pl.DataFrame:
    """Read trips of any layout, clean them, and move their ends to the nearest intersections.

    Parameters
    ----------
    files
        A polars, pandas or GeoPandas frame, which is left unchanged. Or a file, a folder, a pattern,
        `dataset:NAME`, or a list of those.
    streets
        From `read_streets`. The trips then belong to these streets, with or without `estimate_times`.
    seed
        Decides where in its zone a trip is put, and how days are adjusted.

    Returns
    -------
    polars.DataFrame
        A row per trip, in order of its local `start`. `row` is its row in the input, from 0, and `origin`
        and `destination` are positions in `streets`. Filter it as you like, and keep its columns.

    Warns
    -----
    CheckWarning
        For each check of the trips, such as `rounded-times`.
    UserWarning
        With the count of rows dropped for each reason, if any were.
    """
    require_streets(streets, "read_trips")
    settings = parse_section(TripSettings, _as_config(options), "read_trips")
    with busy("Reading trips"):
        loaded = load_trips(_found(files), streets, settings, seed=seed)
    warn_of_checks(loaded.checks)
    # The account has two rows, those read and those kept, unless some were dropped.
    if len(loaded.cleaning) > 2:
        warn_caller("; ".join(f"{step}: {rows:,}" for step, rows in loaded.cleaning.rows()))
    kept = loaded.trips
    if settings.prefers_recorded_fares:
        kept = kept.with_columns(pl.lit(True).alias(NAMED_FARES_KEY))
    return with_keys(kept, streets, loaded.recorded if is_shaped(settings) else None)


@public
def estimate_times(
    streets: StreetNetwork,
    trips: pl.DataFrame,
    *,
    seed: int = 0,
    threads: int | None = None,
    **options: Unpack[TravelOptions],
) -> StreetNetwork:
    """Give every segment a time for each hour, from the trips' recorded durations.

    The other functions do this themselves, with these defaults, for streets that have no times. Call it to
    choose the method, or to keep the times the same when you go on with only some of the trips.

    Parameters
    ----------
    streets, trips
        From `read_streets` and `read_trips`.
    seed
        Decides which trips are sampled and held out.
    threads
        All cores by default. The result does not depend on it.

    Returns
    -------
    StreetNetwork
        The same streets, with `times_s`.
    """
    require_fitting(trips, streets, "estimate_times")
    settings = parse_section(TravelSettings, options, "estimate_times")
    timed = timed_streets(streets, trips, settings, seed=seed, threads=threads)
    warn_of_checks(timed.checks)
    with_times = recast(with_time_factor(timed.network, settings.time_factor), StreetNetwork)

    def error() -> float | None:
        if timed.method != "network":
            return timed.mean_relative_error
        return travel_error(timed.network, trips, settings, seed=seed, threads=threads or 1)

    note_as_timed(with_times, error)
    return with_times


@public
def write_demo(folder: str | Path, *, trips: int = 12_000, days: int = 1, seed: int = 0) -> tuple[Path, Path]:
    """Write a synthetic city and its taxi trips, to try things on. They describe no real place.

    Parameters
    ----------
    folder
        Is made if need be. It gets `city.osm`, `trips.csv` and `true_link_times.csv`.
    trips, days
        How many trips a day, on how many days.
    seed
        Decides the city and its trips.

    Returns
    -------
    tuple of Path
        The map and the trips, for `read_streets` and `read_trips`.
    """
    from shareability.demo.generating import generate_demo

    given = {"trips_per_day": trips, "days": days, "dirty_share": 0}
    generate_demo(folder, parse_section(DemoSettings, given, "write_demo"), seed=seed)
    return Path(folder, "city.osm"), Path(folder, "trips.csv")


def _as_config(options: Any) -> dict[str, Any]:
    return {
        key: os.fspath(value) if isinstance(value, os.PathLike) else value for key, value in options.items()
    }


def _found(files: Any) -> Any:
    """Return the paths that `files` stands for. A frame is returned as it is."""
    from shareability.files import datasets
    from shareability.files.finding import find_files

    if isinstance(files, pl.LazyFrame) or hasattr(files, "columns"):
        return files
    names = (
        [files] if isinstance(files, str | os.PathLike) or not isinstance(files, Iterable) else list(files)
    )
    if not all(isinstance(name, str | os.PathLike) for name in names):
        raise InputError(
            f"read_trips: cannot read trips from this {type(files).__name__}. Give one frame, or paths."
        )
    return find_files(datasets.resolve(os.fspath(name)) for name in names)
