"""`shareability compare`: finished studies side by side."""

from pathlib import Path
from typing import Annotated

import typer


def compare(
    studies: Annotated[list[Path], typer.Argument(help="Names of finished studies, or their folders.")],
    output: Annotated[Path, typer.Option(metavar="DIR", help="Where the figures go.")] = Path(
        "results/compared"
    ),
) -> None:
    """Draw the sharing curves of finished studies together, and each against the scaling law.

    Example: shareability compare manhattan san-francisco
    """
    from shareability.results import stored_checks
    from shareability.study.comparing import compare_studies

    folders = [study if study.is_dir() or len(study.parts) > 1 else "results" / study for study in studies]
    for path in compare_studies(folders, output):
        typer.echo(path)
    for folder in folders:
        for check in stored_checks(folder):
            if check.level == "warning":
                typer.echo(f"{folder}: {check}", err=True)
