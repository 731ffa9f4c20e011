"""`snakemake --logger shareability`: a line as each step of a study starts, a bar for all, and one error.

Snakemake finds its plugins by the name of their package, so this one stands beside `shareability`.
"""

import logging

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from shareability.errors import DiskFullError, is_disk_full

# The status of a job that refused its input. The workflow ends with that job's own message.
_REFUSED = "returned non-zero exit status 2."


class LogHandler(LogHandlerBase):
    """Shows a study's progress, and of Snakemake's errors only those that no job has explained."""

    writes_to_stream = True
    writes_to_file = False
    has_filter = True
    has_formatter = False
    needs_rulegraph = False

    def __post_init__(self) -> None:
        self._console = Console(stderr=True, highlight=False, markup=False, soft_wrap=True)
        columns = TextColumn("Steps"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
        self._bar = Progress(*columns, console=self._console, transient=True)
        self._task = self._bar.add_task("", total=None)
        self._started_rules = set[str]()
        self._is_explained = False

    def emit(self, record: logging.LogRecord) -> None:
        """Show one of Snakemake's events."""
        fields = vars(record)
        if fields.get("event") == LogEvent.JOB_INFO:
            self._show_start(fields["rule_name"])
        elif fields.get("event") == LogEvent.PROGRESS:
            self._show_progress(fields["done"], fields["total"])
        elif record.levelno >= logging.ERROR:
            self._show_error(self.format(record))
        elif record.getMessage().startswith("Nothing to be done"):
            self._console.print("Nothing to be done: the results are up to date.")

    def close(self) -> None:
        """Give the terminal back."""
        self._hide_bar()
        super().close()

    def _show_start(self, rule: str) -> None:
        if rule not in self._started_rules:
            self._started_rules.add(rule)
            self._console.print(rule.replace("_", " ").capitalize())

    def _show_progress(self, done: int, total: int) -> None:
        self._bar.update(self._task, completed=done, total=total)
        if done == total:
            self._hide_bar()
        elif self._console.is_terminal and not self._is_explained:
            self._bar.start()

    def _show_error(self, message: str) -> None:
        self._hide_bar()
        if self._is_explained:
            return
        if is_disk_full(message):
            self._console.print(f"Error: {DiskFullError()}")
        elif _REFUSED not in message:
            self._console.print(message)
            return
        self._is_explained = True

    def _hide_bar(self) -> None:
        if self._bar.live.is_started:
            self._bar.stop()
