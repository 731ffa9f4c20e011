"""The General Modeling Network Specification: `node.csv` and `link.csv`, with units in `config.csv`.

Specification: https://github.com/zephyr-data-specs/GMNS, the schemas of `link` and `config` in `spec/`.
"""

from collections.abc import Mapping

import polars as pl

from shareability.errors import InputError
from shareability.streets.network import StreetGraph
from shareability.streets.reading import Reading
from shareability.streets.source import MapSource
from shareability.streets.tables.assemble import assemble
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.lengths import LENGTH_UNITS
from shareability.streets.tables.sheet import Sheet, squash
from shareability.streets.tables.times import SPEED_UNITS


def recognises(source: MapSource) -> bool:
    return bool(source.table("node") and source.table("link"))


def read(source: MapSource, reading: Reading) -> StreetGraph:
    nodes, links = (Sheet.read(source.required_table(name)) for name in ("node", "link"))
    config = next(iter(_rows(source, "config")), {})
    groups = {row.get("usegroup"): row.get("uses") for row in _rows(source, "use_group")}
    settings = reading.settings
    conventions = Conventions(
        crs=config.get("crs"),
        stated_length_unit=settings.length_unit
        or _unit(config.get("longlength"), LENGTH_UNITS, source, "length"),
        usual_length_unit="m",
        speed_unit=settings.speed_unit or _unit(config.get("speed"), SPEED_UNITS, source, "speed"),
        speed_follows_length=True,
        lengths_are_optional=True,
        mode_groups={name: uses for name, uses in groups.items() if name and uses},
    )
    if by_time := source.table("link_tod"):
        reading.warn(
            "unused-column",
            f"{by_time.name} was not read, so speeds and closures that hold for part of the day are left "
            "out. Times by hour can be given as columns t00 to t23 of the links.",
        )
    return assemble(nodes, _with_directed(links), conventions, reading)


def _with_directed(links: Sheet) -> Sheet:
    """`dir_flag` says how a link is drawn, but tools that write no `directed` mark two-way links with 0."""
    flags = links.matching(["dirflag"])
    if links.matching(["directed"]) or not flags:
        return links
    is_directed = (links.cells[flags[0]].cast(pl.Float64, strict=False) != 0).cast(pl.String)
    return Sheet(links.cells.with_columns(directed=is_directed), links.name)


def _rows(source: MapSource, name: str) -> list[dict[str, str | None]]:
    path = source.table(name)
    return Sheet.read(path, may_be_empty=True).cells.rename(squash).to_dicts() if path else []


def _unit(name: str | None, units: Mapping[str, str], source: MapSource, kind: str) -> str | None:
    if name and squash(name) not in units:
        raise InputError(
            f"{source.table('config')}: {name!r} is not a known unit of {kind}. "
            f"Set streets.{kind}_unit to one of {', '.join(dict.fromkeys(units.values()))}."
        )
    return units[squash(name)] if name else None
