"""The General Modeling Network Specification: `node.csv` and `link.csv`, with units in `config.csv`.

Specification: https://github.com/zephyr-data-specs/GMNS, the schemas of `link` and `config` in `spec/`.
"""

from collections.abc import Mapping

import polars as pl

from shareability.errors import InputError
from shareability.streets.context import MapContext
from shareability.streets.formats.table_pair import read_pair
from shareability.streets.network import StreetGraph
from shareability.streets.source import MapSource
from shareability.streets.tables.assemble import assemble
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.sheet import Sheet, squash
from shareability.streets.tables.units import LENGTH_UNITS, SPEED_UNITS


def recognises(source: MapSource) -> bool:
    return bool(source.nodes and source.links and source.links.name.lower().startswith("link."))


def read(source: MapSource, context: MapContext) -> StreetGraph:
    nodes, links = read_pair(source, context)
    config = next(iter(_rows(source, "config")), {})
    groups = {row.get("usegroup"): row.get("uses") for row in _rows(source, "use_group")}
    settings = context.settings
    conventions = Conventions(
        "GMNS",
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
        context.warn(
            "unused-column",
            f"{by_time.name} was not read, so speeds and closures that hold for part of the day are left "
            "out. Times by hour can be given as columns t00 to t23 of the links.",
        )
    links = _with_directed(_with_geometry(links, source))
    links.set_aside.update(links.matching(["dirflag"]))
    return assemble(nodes, links, conventions, context)


def _with_geometry(links: Sheet, source: MapSource) -> Sheet:
    """Fill in the lines that the links refer to in `geometry.csv`."""
    shapes = {row.get("geometryid"): row.get("geometry") for row in _rows(source, "geometry")}
    shapes.pop(None, None)
    if not shapes or "geometry_id" not in links.cells.columns:
        return links
    geometry = links.cells["geometry_id"].replace_strict(shapes, default=None, return_dtype=pl.String)
    if "geometry" in links.cells.columns:
        geometry = links.cells["geometry"].fill_null(geometry)
    return Sheet(links.cells.with_columns(geometry=geometry), links.name)


def _with_directed(links: Sheet) -> Sheet:
    """Add a column `directed` if there is none. Tools that omit it mark two-way links by `dir_flag` 0."""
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
