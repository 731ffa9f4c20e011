"""A study that `shareability run` has finished."""

import importlib
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import polars as pl

from shareability.api.inputs import recast, with_keys
from shareability.api.options import nearest, public
from shareability.api.reading import StreetNetwork
from shareability.api.showing import Shown, pct, warn_of_checks, whole_figure
from shareability.checks import Check
from shareability.common.wording import count
from shareability.config import parse_config
from shareability.errors import InputError
from shareability.files.stored import read_json, read_stored_table
from shareability.questions import QUESTIONS
from shareability.results import Results, stored_checks
from shareability.sharing.settings import HEADLINE_DELAY_S
from shareability.streets.formats.prepared import read_network
from shareability.trips.frame import TRIP_ORDER

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from shareability.figures.saving import CaptionedFigure, LeftOut

_DRAWINGS = [drawing for question in QUESTIONS for drawing in question.drawings]


@dataclass(frozen=True, repr=False)
class Study(Shown):
    """The stored results of a study.

    Attributes
    ----------
    folder
        Its folder, `results/NAME`.
    """

    folder: Path

    @property
    def table_names(self) -> list[str]:
        """What `table` takes."""
        return sorted(path.stem for path in (self.folder / "tables").glob("*.csv"))

    @property
    def figure_names(self) -> list[str]:
        """What `plot` takes."""
        names = (name for drawing in _DRAWINGS for name in drawing.figures)
        return [name for name in names if self._caption_file(name).exists()]

    @property
    def checks(self) -> list[Check]:
        """What to know before quoting a number: each has an `id`, a `level` and a `message`."""
        return stored_checks(self.folder)

    def table(self, name: str) -> pl.DataFrame:
        """Read the table `tables/NAME.csv`, such as "sharing"."""
        name = self._known(name, self.table_names, "table")
        return read_stored_table(self.folder / "tables" / f"{name}.csv")

    def plot(self, name: str = "fig3") -> "Figure":
        """Draw one of the study's figures again from its tables, to change or to save as you like."""
        name = self._known(name, self.figure_names, "figure")
        return whole_figure(lambda: self._redraw(name))

    def streets(self) -> StreetNetwork:
        """Read the study's streets, with their times before any `travel.time_factor`."""
        return recast(read_network(self.folder / "network"), StreetNetwork)

    def trips(self, day: str | None = None) -> pl.DataFrame:
        """Read the trips of one date, written like 2015-12-01, or of all dates.

        They lie on `streets()`, and are as they were recorded, before any were selected, scaled or adjusted.
        """
        files = {path.stem: path for path in sorted((self.folder / "trips/snapped").glob("*.parquet"))}
        if files:
            # An earlier release left the file of a day behind when that day's trips were taken away.
            dates = read_json(self.folder / "trips/reading.json")["days"]
            files = {date: path for date, path in files.items() if date in dates}
        if not files:
            raise InputError(f"{self.folder}: has no trips/snapped/. Run the study again.")
        chosen = files.values() if day is None else [files[self._known(day, list(files), "day")]]
        trips = pl.concat((pl.read_parquet(path, glob=False) for path in chosen), how="diagonal").sort(
            TRIP_ORDER
        )
        return with_keys(trips, self.streets())

    def _known(self, name: object, names: list[str], kind: str) -> str:
        plain = str(name).removesuffix(".csv")
        if plain not in names:
            raise InputError(f"{self.folder}: has no {kind} {plain}. {nearest(plain, names)}")
        return plain

    def _caption_file(self, name: str) -> Path:
        return self.folder / "figures" / f"{name}.json"

    def _redraw(self, name: str) -> "CaptionedFigure | LeftOut":
        from shareability.figures.saving import CaptionedFigure, add_footer

        # config.yaml may have been edited since, so what the study computed is told by its tables.
        keys: dict[str, Any] = {
            part: {"enabled": part in self.table_names} for part in ("saturation", "comparison")
        }
        if "service_target" in self.table_names:
            keys["service"] = {"target_pct": self.table("service_target")["target_pct"][0]}
        drawing = next(drawing for drawing in _DRAWINGS if name in drawing.figures)
        draw = importlib.import_module(f"shareability.figures.{drawing.module}").draw
        drawn: CaptionedFigure | LeftOut = next(
            each for each in draw(Results(self.folder, parse_config(keys))) if each.name == name
        )
        if isinstance(drawn, CaptionedFigure):
            add_footer(drawn.figure, read_json(self._caption_file(name)).get("small_print", []))
        return drawn

    def _title(self) -> str:
        return f"Study in {self.folder}"

    def _facts(self) -> dict[str, str]:
        pairs = self.table("sharing").filter(k=2, objective="min-time")
        trips, days = pairs.select("trips", "days").row(0)
        facts = {"Trips": f"{trips:,} on {count(days, 'day')}"}
        for (model,), rows in pairs.group_by("model", maintain_order=True):
            row = rows.sort((pl.col("delay_s") - HEADLINE_DELAY_S).abs()).row(0, named=True)
            facts[model.title()] = (
                f"saves {pct(row['saved_time_pct'])} of the time at a delay of {row['delay_s']} s"
            )
        found = ", ".join(f"{check.id} ({check.level})" for check in self.checks)
        return facts | {
            "Checks": found or ("none raised" if "checks" in self.table_names else "not stored"),
            "Holds": f"{len(self.table_names)} table_names and {len(self.figure_names)} figure_names",
        }


@public
def open_study(folder: str | Path) -> Study:
    """Open the results of `shareability run`, of this release or an earlier one. Nothing is computed.

    Parameters
    ----------
    folder
        Such as `results/manhattan`. A study in `results/` can be given by its name alone.

    Returns
    -------
    Study

    Warns
    -----
    CheckWarning
        For each of the study's checks that is a warning.
    """
    path = Path(folder).expanduser()
    if not path.exists() and Path("results", path).is_dir():
        path = Path("results", path)
    if not (path / "tables/sharing.csv").is_file():
        beside = sorted(
            each.parents[1].name
            for place in (path, path.parent)
            for each in place.glob("*/tables/sharing.csv")
        )
        problem = (
            "is no finished study, as it has no tables/sharing.csv" if path.exists() else "no such folder"
        )
        cure = nearest(path.name, beside) if beside else "Run one with `shareability run`."
        raise InputError(f"{folder}: {problem}. {cure}")
    study = Study(path)
    warn_of_checks(check for check in study.checks if check.level == "warning")
    return study
