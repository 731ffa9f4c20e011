"""What a run of the workflow says when it ends."""

import csv
from pathlib import Path

from shareability.checks import Check, from_dicts
from shareability.config import Config
from shareability.study.jobs import ERROR_FILE


def success_message(config: Config) -> str:
    """Return the study's checks, where its results are, and after the demo, what to run next."""
    message = "".join(f"\n{check}" for check in stored_checks(config))
    message += f"\nThe results are in results/{config.name}/."
    if not Path("results", config.name, "report.html").is_file():
        return message
    message += " Start with report.html."
    if config.is_synthetic:
        message += (
            "\nThis city and its trips are synthetic. For a real day of Manhattan, run:"
            "\n\n    shareability run --configfile config/manhattan.yaml\n"
        )
    return message


def stored_checks(config: Config) -> list[Check]:
    """Return the checks of a study that has got as far as listing them."""
    path = Path("results", config.name, "tables", "checks.csv")
    if not path.is_file():
        return []
    with path.open(encoding="utf-8", newline="") as table:
        return from_dicts(csv.DictReader(table))


def forget_error(results: str) -> None:
    """Remove the message of an earlier run."""
    Path(results, ERROR_FILE).unlink(missing_ok=True)


def last_error(results: str) -> str:
    """Return the message of the job that refused its input, or nothing if none did."""
    path = Path(results, ERROR_FILE)
    message = path.read_text(encoding="utf-8").strip() if path.is_file() else ""
    return message and f"Error: {message}"
