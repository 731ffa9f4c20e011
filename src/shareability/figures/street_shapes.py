"""The points along each street, for the maps of the figures and of the report."""

import polars as pl


def points_of_segments(segments: pl.DataFrame) -> pl.DataFrame:
    """Return the `lat` and `lon` of each point of each `segment` (its row), from its source to its target.

    A table that has no `shape_lat` and `shape_lon`, as in an older study, gives straight segments.
    """
    if "shape_lat" in segments.columns:
        shapes = segments.select(lat="shape_lat", lon="shape_lon")
    else:
        shapes = segments.select(
            lat=pl.concat_list("source_lat", "target_lat"), lon=pl.concat_list("source_lon", "target_lon")
        )
    return shapes.with_row_index("segment").explode("lat", "lon")
