"""Find the first and the last point of a geometry in a cell: WKT, WKB, GeoJSON, or a list of points."""

import re
from typing import Literal

import numpy as np
import polars as pl

ENDS_SCHEMA = pl.Schema(dict.fromkeys(("x0", "y0", "x1", "y1"), pl.Float64()) | {"points": pl.UInt32()})
_NUMBER = r"([-+]?\d+\.?\d*(?:[eE][-+]?\d+)?)"
_PAIR = rf"\s*{_NUMBER}\s*[,; ]\s*{_NUMBER}"
_FORMS = {
    "wkt": r"(?i)^\s*(?:srid=\d+;)?\s*(?:multi)?(?:point|linestring)\b",
    "wkb": r"^(?:\\x)?0[01][0-9a-fA-F]{40,}$",
    "geojson": r"^\s*\{.*coordinates",
    # No standard says whether these have the latitude or the longitude first.
    "list": r"^[\s\[({]*[-+]?\d+\.\d+\s*[,; ]\s*[-+]?\d+\.\d+|^\s*\[\s*\]\s*$",
}


def kind_of_geometry(cells: list[str]) -> Literal["point", "line"] | None:
    """Return whether most of the first cells hold points or lines, or None if they hold neither."""
    cells = cells[:20]
    if 2 * sum(any(re.search(form, cell) for form in _FORMS.values()) for cell in cells) <= len(cells):
        return None
    points = parse_geometries(pl.Series(cells))["points"].fill_null(0)
    return "line" if (points > 1).any() else "point" if (points == 1).any() else None


def has_open_order(cells: pl.Series) -> bool:
    """Return whether the cells are bare lists of numbers, which do not say which is the latitude."""
    return bool((cells.drop_nulls().head(100).str.contains(_FORMS["list"])).any())


def stated_crs(cells: pl.Series) -> str | None:
    """Return the coordinate system that extended WKT or WKB names, if any."""
    import shapely

    for cell in cells.drop_nulls().head(20):
        if named := re.match(r"(?i)\s*srid=([1-9]\d*);", cell):
            return f"EPSG:{named[1]}"
        if re.search(_FORMS["wkb"], cell):
            code = shapely.get_srid(shapely.from_wkb(cell.removeprefix("\\x"), on_invalid="ignore"))
            return f"EPSG:{code}" if code > 0 else None
    return None


def parse_geometries(cells: pl.Series) -> pl.DataFrame:
    """Return the ends of each cell's geometry in `ENDS_SCHEMA`, with nulls where there is none."""
    cells = cells.cast(pl.String).alias("cell")
    cell = pl.col("cell")
    rows = cells.to_frame().with_row_index()
    parts = [pl.DataFrame(schema={"index": pl.UInt32(), **ENDS_SCHEMA})]
    for form, pattern in _FORMS.items():
        own, rows = rows.filter(cell.str.contains(pattern)), rows.filter(~cell.str.contains(pattern))
        if own.height:
            ends = _from_lists(own) if form in ("list", "geojson") else _from_standard(own["cell"], form)
            parts.append(own.select("index").hstack(ends.cast(ENDS_SCHEMA)))
    every_row = pl.DataFrame({"index": pl.int_range(len(cells), dtype=pl.UInt32, eager=True)})
    return every_row.join(pl.concat(parts), on="index", how="left", maintain_order="left").drop("index")


def _from_lists(rows: pl.DataFrame) -> pl.DataFrame:
    """Parse only the ends of lists of points, and count the points between them, since routes are long."""
    cell = pl.col("cell")
    listed = cell.str.extract(r"coordinates\W{0,2}\s*:\s*(\[[^a-zA-DF-Z}]*\])").fill_null(cell)
    is_area = cell.str.contains("Polygon", literal=True)
    # A list that was cut short does not end at the drop-off.
    is_whole = listed.str.count_matches(r"[\[(]") == listed.str.count_matches(r"[\])]")
    body = pl.col("body")
    ends = rows.select(body=pl.when(~is_area & is_whole).then(listed)).select(
        first=body.str.extract_groups(_PAIR),
        last=body.str.tail(200).str.extract_groups(rf"(?:^|[\[(;|]){_PAIR}[^\[(;|]*$"),
        points=body.str.count_matches(rf"(?:^|[\[(;|]){_PAIR}"),
    )
    return ends.select(
        *(
            pl.col(end).struct.field(group).cast(pl.Float64, strict=False).alias(f"{axis}{number}")
            for number, end in enumerate(("first", "last"))
            for axis, group in zip("xy", "12", strict=True)
        ),
        "points",
    )


def _from_standard(cells: pl.Series, form: str) -> pl.DataFrame:
    import shapely

    text = (
        cells.str.replace(r"(?i)^\s*srid=\d+;|^\\x", "").str.replace_all("\xa0", " ", literal=True).to_numpy()
    )
    shapes = (shapely.from_wkt if form == "wkt" else shapely.from_wkb)(text, on_invalid="ignore")
    shapes[shapely.get_dimensions(shapes) > 1] = None
    counts = shapely.get_num_coordinates(shapes)
    points = np.vstack((shapely.get_coordinates(shapes), [np.nan, np.nan]))
    after = np.cumsum(counts)
    first, last = (points[np.where(counts > 0, at, -1)] for at in (after - counts, after - 1))
    ends = pl.DataFrame(np.hstack((first, last)), schema=ENDS_SCHEMA.names()[:4], orient="row")
    return ends.fill_nan(None).with_columns(points=counts)
