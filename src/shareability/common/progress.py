"""Progress, only where a person is watching: on a terminal's stderr, or in a notebook."""

import functools
import html
import importlib
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

Item = TypeVar("Item")

REDRAW_S = 0.25


def track(items: Sequence[Item], description: str) -> Iterable[Item]:
    """Iterate over `items` behind a bar that disappears when they are done."""
    if len(items) > 1 and _is_in_notebook():
        return _NOTEBOOK.track(items, description)
    if len(items) < 2 or not _is_on_terminal():
        return items
    from rich import progress

    return progress.track(items, description, console=_console(), transient=True)


@contextmanager
def busy(description: str) -> Iterator[None]:
    """Say what is going on, for work that has no steps to count."""
    if _is_in_notebook():
        with _NOTEBOOK.line(description):
            _NOTEBOOK.draw()
            yield
    elif _is_on_terminal():
        with _console().status(description):
            yield
    else:
        yield


def _is_on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def _is_in_notebook() -> bool:
    # Output from another thread can land in another cell.
    if "ipykernel" not in sys.modules or threading.current_thread() is not threading.main_thread():
        return False
    return hasattr(sys.modules["IPython"].get_ipython(), "kernel")


@functools.cache
def _console() -> Any:
    """Return the one console, which bars within bars must share."""
    from rich.console import Console

    return Console(stderr=True)


class _NotebookLines:
    """One output of a cell, with a line for each task under way. It needs no widgets."""

    def __init__(self) -> None:
        self._lines: dict[object, str] = {}
        self._output: Any = None
        self._drawn_at = 0.0

    def track(self, items: Sequence[Item], description: str) -> Iterator[Item]:
        with self.line(description) as key:
            for done, item in enumerate(items):
                bar = f'<progress value="{done}" max="{len(items)}"></progress>'
                self._lines[key] = f"{bar} {html.escape(description)}"
                if time.monotonic() - self._drawn_at > REDRAW_S:
                    self.draw()
                yield item

    @contextmanager
    def line(self, description: str) -> Iterator[object]:
        key = object()
        self._lines[key] = f"{html.escape(description)}…"
        try:
            yield key
        finally:
            del self._lines[key]
            if self._output and not self._lines:
                self.draw()
                self._output = None

    def draw(self) -> None:
        shown = {"text/html": "<br>".join(self._lines.values()), "text/plain": ""}
        if self._output:
            self._output.update(shown, raw=True)
        else:
            self._output = importlib.import_module("IPython.display").display(
                shown, raw=True, display_id=True
            )
        self._drawn_at = time.monotonic()


_NOTEBOOK = _NotebookLines()
