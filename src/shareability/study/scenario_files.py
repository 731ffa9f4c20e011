"""Where the runs of scenarios keep their results, and reading those back."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from shareability.checks import Check, from_dicts
from shareability.files.stored import read_json
from shareability.pipeline.calendar import Calendar, DayChoice
from shareability.pipeline.preparation import data_checks
from shareability.scenarios.checks import label_checks
from shareability.scenarios.tables import DayRun
from shareability.study.day_files import read_calendar


@dataclass(frozen=True)
class RunFolders:
    """One scenario with one seed. Stages that it shares with another run are in that run's folders."""

    scenario: str
    seed: int
    folders: Mapping[str, str]
    """The folder of each of its stages."""
    questions: Mapping[str, DayChoice]
    """The questions that it measures, each with the days on which it does."""

    @property
    def notes_files(self) -> tuple[str, str, str]:
        """The notes of its streets, its trips and its travel times."""
        return (
            f"{self.folders['build_streets']}/streets/notes.json",
            f"{self.folders['list_days']}/trips/notes.json",
            f"{self.folders['estimate_travel_times']}/network/notes.json",
        )

    def calendar(self) -> Calendar:
        """Read its days."""
        return read_calendar(self.notes_files[1])

    def files_of_day(self, date: str, calendar: Calendar) -> list[str]:
        """Return the summary of one day's headline rides, and then the notes of each question on that day."""
        files = [f"{self.folders['match_headline']}/headline/summary/{date}.json"]
        for name, days in self.questions.items():
            if days == "each" or date not in calendar.partial_dates:
                files.append(f"{self.folders[f'answer_{name}']}/planning/{name}/notes/{date}.json")
        return files


def read_runs(runs: Sequence[RunFolders]) -> tuple[list[DayRun], list[Check]]:
    """Read every day of every run, and the checks that they raised."""
    day_runs, checks = [], defaultdict[str, list[Check]](list)
    for run in runs:
        streets, trips, times = map(read_json, run.notes_files)
        of_streets, of_trips, of_times = (from_dicts(notes["checks"]) for notes in (streets, trips, times))
        checks[run.scenario] += data_checks(of_streets, of_trips, of_times, times["method"])
        calendar = run.calendar()
        for date in calendar.dates:
            headline, *answers = map(read_json, run.files_of_day(date, calendar))
            measures = {name: parts for answer in answers for name, parts in answer["measures"].items()}
            is_partial = date in calendar.partial_dates
            day_runs.append(DayRun(run.scenario, run.seed, date, is_partial, headline["summary"], measures))
            checks[run.scenario] += [
                check for notes in (headline, *answers) for check in from_dicts(notes["checks"])
            ]
    return day_runs, label_checks(checks)
