"""Overlay finished studies: their sharing curves, and their points against the scaling law."""

from collections import Counter
from pathlib import Path

import polars as pl

from shareability.errors import InputError
from shareability.figures.saving import save_png_and_pdf
from shareability.figures.studies import comparison_figure
from shareability.figures.style import styled
from shareability.files.stored import read_stored_table, unreadable
from shareability.files.writing import write_csv

NAME, DPI = "comparison", 200
_SHARING = pl.Schema(
    {
        "model": pl.String(),
        "k": pl.Int64(),
        "objective": pl.String(),
        "delay_s": pl.Int64(),
        "window_s": pl.Int64(),
    }
    | {"shared_trips_pct": pl.Float64(), "saved_time_pct": pl.Float64()}
)
_SCALING = pl.Schema(
    dict.fromkeys(("model", "day", "hour"), pl.String())
    | dict.fromkeys(("delay_s", "trips"), pl.Int64())
    | dict.fromkeys(("l", "shared_trips_pct", "law_pct"), pl.Float64())
)


def compare_studies(folders: list[Path], output: Path) -> list[Path]:
    """Draw `folders` together. Return the PNG, PDF and CSV written to the folder `output`."""
    if not folders:
        raise InputError(
            "There is nothing to compare. Name the folders of finished studies, such as results/demo."
        )
    studies = _named(folders)
    sharing = pl.concat(_read(folder, "sharing.csv", _SHARING, name) for name, folder in studies.items())
    # A study with a report and no such table switched the law off.
    measured = [
        _read(folder, "scaling.csv", _SCALING, name)
        for name, folder in studies.items()
        if (folder / "tables/scaling.csv").exists() or not (folder / "report.html").exists()
    ]
    scaling = pl.concat([pl.DataFrame(schema={"study": pl.String(), **_SCALING}), *measured])
    png, pdf, csv = (output / f"{NAME}.{kind}" for kind in ("png", "pdf", "csv"))
    with styled():
        figure, table = comparison_figure(sharing, scaling)
        save_png_and_pdf(figure, output, NAME, title="Studies compared", dpi=DPI)
    write_csv(table, csv)
    return [png, pdf, csv]


def _named(folders: list[Path]) -> dict[str, Path]:
    """Name each study once, by its folder's name, or by its path where two folders have the same name."""
    distinct = {folder.resolve(): folder for folder in folders}
    uses = Counter(place.name for place in distinct)
    studies = {}
    for place, folder in distinct.items():
        name = place.name if uses[place.name] == 1 else str(folder)
        studies[f"{name} (synthetic)" if (place / "demo").is_dir() else name] = folder
    return studies


def _read(folder: Path, table: str, schema: pl.Schema, study: str) -> pl.DataFrame:
    path = folder / "tables" / table
    if not folder.is_dir():
        raise InputError(
            f"{folder}: no such folder. Name a study in results/, or run it with `shareability run`."
        )
    if not path.is_file():
        raise InputError(
            f"{folder}: is an unfinished study, with no tables/{table}. Finish it with `shareability run`."
        )
    try:
        rows = read_stored_table(path).select(schema.names()).cast(schema)
    except pl.exceptions.PolarsError as error:
        raise unreadable(path, error) from error
    return rows.select(pl.lit(study).alias("study"), pl.all())
