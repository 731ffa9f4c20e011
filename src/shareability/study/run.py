"""One run of the workflow, as the Snakefile sees it: its plan, and what happens before and after its jobs."""

import contextlib
import os
import shlex
import sys
import time
from collections.abc import Mapping
from pathlib import Path

from shareability.config import Config
from shareability.errors import InputError
from shareability.files.writing import write_text
from shareability.study import folder
from shareability.study.checksums import remember_checksums
from shareability.study.messages import forget_error, last_error, success_message
from shareability.study.migration import clear_earlier_release
from shareability.study.plan import Plan
from shareability.study.records import Task
from shareability.study.workers import WorkerPool


class WorkflowRun:
    """A checked config whose input files have been found, and whose stages have their digests."""

    def __init__(self, config: Config) -> None:
        self.plan = Plan(config)
        self.results = self.plan.results
        self.started_file = f".snakemake/shareability/{config.name}.started"
        """A file that is newer than all results. A job that takes it as an input is run again."""
        every_plan = [self.plan, *(run for runs in self.plan.runs.values() for run in runs)]
        # Plans that share a stage agree on all that it depends on, so the first of them stands for all.
        self._plans = {plan.folder_of(name): plan for plan in reversed(every_plan) for name in plan.stages}
        self._inputs = {file for plan in every_plan for files in plan.inputs.values() for file in files}
        self._digests = {
            (Path(plan.folder_of(name)), name): stage.digest
            for plan in every_plan
            for name, stage in plan.stages.items()
        }
        self._cleanups = contextlib.ExitStack()

    def plan_for(self, wildcards: Mapping[str, str]) -> Plan:
        """Return the plan that a job belongs to, by the `folder` that it writes to."""
        return self._plans[wildcards.get("folder") or self.results]

    def task(self, stage: str, wildcards: Mapping[str, str]) -> Task:
        """Return what the job of a stage with these wildcards is told."""
        plan = self.plan_for(wildcards)
        planned = plan.stages[stage]
        return Task(
            results=self.results,
            folder=plan.folder_of(stage),
            scenario=plan.scenario,
            stage=stage,
            day=wildcards.get("day"),
            digest=planned.digest,
            settings=planned.settings,
            description=planned.description,
        )

    def is_outdated(self, stage: str, wildcards: Mapping[str, str]) -> bool:
        """Whether the results folder lacks this job's results for the present inputs, settings and code."""
        task = self.task(stage, wildcards)
        if task.is_done():
            return False
        if task.record.is_file() and task.record.stat().st_mtime > time.time() + 60:
            raise InputError(
                f"{self.results}: its files are dated in the future, so Snakemake would take them as up to "
                "date. Correct the clock, or give the study another name."
            )
        return True

    def note_start(self) -> None:
        """Write `started_file`. It is in Snakemake's own folder, so a dry run leaves the results alone."""
        write_text(f"{time.time_ns()}\n", self.started_file)
        remember_checksums()

    def begin(self) -> None:
        """Lock the results folder, and leave in it only what agrees with the config that it then stores."""
        results = Path(self.results)
        self._cleanups.callback(folder.lock_folder(results).release)
        # The demo's files have no checksum yet. They are results, and are generated again if need be.
        inputs = {Path(file.path).resolve() for file in self._inputs if file.content}
        forget_error(self.results)
        folder.remove_partial_files(results)
        clear_earlier_release(results, inputs=inputs)
        folder.remove_stale(results, self._digests, inputs=inputs)
        folder.store_config(self.plan.config, results / "config.yaml")

    def start_workers(self) -> str:
        """Start a pool of workers. Return the commands that lead a job's shell to it."""
        return self._cleanups.enter_context(WorkerPool()).shell_commands()

    def end(self, *, is_success: bool) -> None:
        """Release the folder, and say how the run went."""
        folder.remove_partial_files(Path(self.results))
        self._cleanups.close()
        print(success_message(self.plan.config) if is_success else last_error(self.results), file=sys.stderr)


def allow_spaces_in_python_path() -> None:
    """Snakemake starts scripts without quoting the interpreter's path, so let the shell find it by name."""
    if shlex.quote(sys.executable) != sys.executable and os.name == "posix":
        directory, sys.executable = os.path.split(sys.executable)
        os.environ["PATH"] = directory + os.pathsep + os.environ.get("PATH", "")
