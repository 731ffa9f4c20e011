"""The points of Fig. 3 of Santi et al. (2014), read from the vector paths of the published figure."""

from importlib.resources import files

import polars as pl

WINDOW_S = 60
"""The paper's δ."""
SATURATION_DELAY_S = 120
"""The paper gives no Δ for Fig. 3C. This one reproduces it."""
SATURATION_FITS = {"max-trips": (1.46e-6, 1.389), "min-time": (1.05e-4, 0.921)}
"""K and n of the dashed curves of Fig. 3C."""
LINK_COUNT_DELAY_S = 600
"""The Δ at which the paper counts the links of its year."""


def sharing_points() -> pl.DataFrame:
    """Return the 144 points of panels B, D and E, with the columns' names of `sharing.csv`."""
    return _read("published-fig3.csv").select(
        "model",
        "k",
        "delay_s",
        objective=pl.col("objective").str.replace("_", "-"),
        source="Fig. 3" + pl.col("panel"),
        measure=pl.col("measure") + "_pct",
        published="percent",
    )


def saturation_points() -> pl.DataFrame:
    """Return the middle of the markers of panel C, at seven numbers of trips a day."""
    points = _read("published-fig3c.csv").unpivot(
        index="trips_per_day", variable_name="objective", value_name="published"
    )
    return points.with_columns(pl.col("objective").str.strip_suffix("_percent").str.replace("_", "-"))


def _read(name: str) -> pl.DataFrame:
    return pl.read_csv((files(__package__) / name).read_bytes())
