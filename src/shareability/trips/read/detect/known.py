"""The layouts that publishers and other tools use. To add one, add a row to `KNOWN_LAYOUTS`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import PurePath
from statistics import median

from shareability.errors import InputError
from shareability.files.table import Table
from shareability.trips.read.detect.names import squash
from shareability.trips.read.layout import Positions, Publisher, sample_numbers
from shareability.trips.settings import TripSettings


@dataclass(frozen=True)
class KnownLayout:
    """A publisher's layout, which is recognised by its header or, if it has none, by its rows."""

    publisher: Publisher
    header: tuple[str, ...] = ()
    """Patterns, each of which some column's squashed name must match."""
    row: str = ""
    """A pattern that most rows match, with their cells joined by commas."""
    positions: Positions = field(default_factory=dict)
    """For a layout without a header. With one, the general rules read the names."""
    by_fleet: Mapping[str, Positions] = field(default_factory=dict)

    def fits(self, table: Table) -> bool:
        """Return whether a table with at least one row is in this layout."""
        if table.names is not None:
            names = list(map(squash, table.names))
            return bool(self.header) and all(
                any(re.fullmatch(pattern, name) for name in names) for pattern in self.header
            )
        rows = table.sample[:20] if self.row else []
        matching = [row for row in rows if re.fullmatch(self.row, ",".join(row).lower())]
        return len(matching) > len(rows) / 2


_MOMENT, _UNIX = r"[\d/-]{8,10}[ t][\d:.]+(?: [ap]m)?", r"[1-3]\d{9}(?:\.0*)?"
_LAT, _LON, _WHOLE = r"-?[0-8]?\d\.\d+", r"-?1?\d?\d\.\d+", r"-?\d+(?:\.0*)?"

_ARCHIVE_2011 = KnownLayout(
    Publisher("nyc-2011", "the New York archive of 2011", utc="local"),
    row=f"[^,]*,{_UNIX},{_UNIX},{_WHOLE},{_WHOLE}",
    positions={"vehicle": 0, "pickup_time": 1, "dropoff_time": 2, "pickup_node": 3, "dropoff_node": 4},
)
_TLC = Publisher("tlc", "TLC (New York)", date_order="mdy")
KNOWN_LAYOUTS = (
    KnownLayout(_TLC, header=("[tl]peppickupdatetime",)),
    KnownLayout(_TLC, header=("(trip)?pickupdatetime", "ratecode(id)?|(hvfhslicense|dispatchingbase)num")),
    KnownLayout(
        Publisher("tlc-merged", "TLC (New York), yellow and green merged"),
        row=f"(?:yellow|green),[^,]*,{_MOMENT},{_MOMENT}(?:,[^,]*){{16,}}",
        positions={"fleet": 0, "pickup_time": 2, "dropoff_time": 3, "passengers": 4, "fare": 13}
        | {"pickup_lon": 6, "pickup_lat": 7, "dropoff_lon": 10, "dropoff_lat": 11},
        by_fleet={"green": {"dropoff_lon": 8, "dropoff_lat": 9, "passengers": 10, "fare": 12}},
    ),
    KnownLayout(
        # Copies of Chicago's data in cloud warehouses label its local clock as UTC.
        Publisher("chicago", "Chicago", utc="doubtful", date_order="mdy"),
        header=("tripstarttimestamp", "pickupcommunityarea"),
    ),
    KnownLayout(
        Publisher("porto", "Porto", utc="true", point_interval_s=15),
        header=("taxiid", "timestamp", "polyline"),
    ),
    KnownLayout(Publisher("fleetpy", "FleetPy"), header=("rqtime", "start", "end")),
    KnownLayout(Publisher("matsim", "MATSim"), header=("deptime", "travtime", "startx", "endx")),
    KnownLayout(
        Publisher("cabspotting", "cabspotting", utc="true", cab_prefix="new_"),
        row=f"{_LAT},{_LON},[01],{_UNIX}",
        positions={"pickup_lat": 0, "pickup_lon": 1, "occupied": 2, "pickup_time": 3},
    ),
    KnownLayout(
        Publisher("suvnet", "SUVnet (Shanghai)"),
        row=rf"\d+,{_MOMENT},1\d\d\.\d+,{_LAT},\d+,\d+,[0-3]",
        positions={"vehicle": 0, "pickup_time": 1, "pickup_lon": 2, "pickup_lat": 3, "occupied": 6},
    ),
    _ARCHIVE_2011,
)
_ARCHIVE_NAME = re.compile(r"nytrips_(\d+)\b.*")


def recognise(table: Table, settings: TripSettings) -> KnownLayout | None:
    """Return the known layout of a table that has at least one row, or the layout that the settings name."""
    if settings.layout:
        return _stated_layout(table, settings.layout)
    if not settings.detect:
        return None
    known = next((each for each in KNOWN_LAYOUTS if each.fits(table)), None)
    if table.names is None and (named := _ARCHIVE_NAME.fullmatch(PurePath(table.name).name)):
        _require_archive_day(table, int(named[1]), fits=known is _ARCHIVE_2011)
    elif known is _ARCHIVE_2011:
        # Only the archive's own files are known to count on the local clock, and to begin with the driver.
        others = {role: at for role, at in known.positions.items() if role != "vehicle"}
        return KnownLayout(Publisher(), positions=others)
    return known


def _stated_layout(table: Table, key: str) -> KnownLayout:
    known = next(each for each in KNOWN_LAYOUTS if each.publisher.key == key)
    if max(known.positions.values(), default=0) >= table.width:
        raise InputError(
            f"{table.name}: has only {table.width} columns, which is too few for the layout {key!r}. "
            "Correct trips.layout, or leave it out."
        )
    return known


def _require_archive_day(table: Table, day: int, *, fits: bool) -> None:
    """Check a file of the 2011 archive, since that layout is known only from code that reads it."""
    starts, ends = (sample_numbers(table, at) if fits else [] for at in (1, 2))
    if not fits or not 0 <= median(end - start for start, end in zip(starts, ends, strict=False)) < 86_400:
        cause = f"its first row is {','.join(table.sample[0])[:80]!r}"
    elif abs(median(starts) / 86_400 - (day + 0.5)) > 1.5:
        cause = f"its times are not of day {day} since 1970"
    else:
        return
    raise InputError(
        f"{table.name}: should hold driver,start,end,start_node,end_node in seconds since 1970, but {cause}. "
        "Download it again, or say what it holds in trips.columns."
    )
