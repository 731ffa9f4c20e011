"""Refuse work that would not fit in memory, before it has taken long."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import psutil

from shareability.errors import TooLargeError

LIMIT_VARIABLE = "SHAREABILITY_MEMORY_GB"
OWN_GROUPS = Path("/proc/self/cgroup")
GROUPS = Path("/sys/fs/cgroup")


class _GroupFiles(NamedTuple):
    """The names under which one version of Linux's control groups reports memory."""

    limit: str
    usage: str
    file_cache: tuple[str, ...]
    """The keys in `memory.stat` of cached files. They count as used, but are given up on demand."""


_VERSION_1 = _GroupFiles(
    "memory.limit_in_bytes", "memory.usage_in_bytes", ("total_active_file", "total_inactive_file")
)
_VERSION_2 = _GroupFiles("memory.max", "memory.current", ("active_file", "inactive_file"))


def available_bytes() -> int:
    """Return the memory that this process may still take."""
    with contextlib.suppress(KeyError, ValueError, OverflowError):
        return int(float(os.environ[LIMIT_VARIABLE]) * 1e9)
    return min([psutil.virtual_memory().available, *_free_in_groups()])


def require_memory(needed_bytes: float, what: str, cure: str, *, available: int | None = None) -> None:
    """Raise, with the estimate and the cure, unless `needed_bytes` are available.

    Work that is checked as it goes passes what was `available` when it began.
    """
    available = available_bytes() if available is None else available
    if needed_bytes > available:
        raise TooLargeError(
            f"{what} would take about {needed_bytes / 1e9:,.1f} GB of memory, "
            f"and {available / 1e9:,.1f} GB are available. {cure}"
        )


def _free_in_groups() -> Iterator[int]:
    """Yield what is left under each limit of a container or a cluster's job.

    These are the limits of our control group and of all groups above it. Other jobs may share each of them.
    """
    try:
        lines = OWN_GROUPS.read_text().splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, path = line.split(":", 2)
        if not controllers:
            root, files = GROUPS, _VERSION_2
        elif "memory" in controllers.split(","):
            root, files = GROUPS / "memory", _VERSION_1
        else:
            continue
        group = PurePosixPath(path.lstrip("/"))
        for folder in (group, *group.parents):
            # A group with no limit has no such file, or has "max" in it.
            with contextlib.suppress(OSError, ValueError):
                limit = int((root / folder / files.limit).read_text())
                yield max(limit - _used_in_group(root / folder, files), 0)


def _used_in_group(folder: Path, files: _GroupFiles) -> int:
    """Return what all processes of a control group hold, or what this one holds if the group does not say."""
    try:
        usage = int((folder / files.usage).read_text())
        statistics = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
        return usage - sum(int(statistics.get(key, 0)) for key in files.file_cache)
    except (OSError, ValueError):
        return psutil.Process().memory_info().rss
