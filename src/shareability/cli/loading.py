"""Prepare a command's trips and map, and say what became of the rows."""

from collections.abc import Sequence
from pathlib import Path

import typer

from shareability.config import Config
from shareability.pipeline.preparation import Prepared, prepare


def prepare_aloud(files: Sequence[Path], map_source: Path, config: Config, *, threads: int) -> Prepared:
    """Run the preparation, and print its account of the rows and of the travel times on stderr."""
    prepared = prepare(files, map_source, config, threads=threads)
    typer.echo("; ".join(f"{step}: {rows:,}" for step, rows in prepared.cleaning.rows()), err=True)
    for note in prepared.notes:
        typer.echo(note, err=True)
    return prepared
