"""Refuse work that would not fit in memory, before it has taken long."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

import psutil

from shareability.errors import TooLargeError

LIMIT_VARIABLE = "SHAREABILITY_MEMORY_GB"
OWN_GROUPS = Path("/proc/self/cgroup")
GROUPS = Path("/sys/fs/cgroup")


def available_bytes() -> int:
    """The memory that this process may still take."""
    with contextlib.suppress(KeyError, ValueError, OverflowError):
        return int(float(os.environ[LIMIT_VARIABLE]) * 1e9)
    held = psutil.Process().memory_info().rss
    return min([psutil.virtual_memory().available, *(max(limit - held, 0) for limit in _group_limits())])


def _group_limits() -> Iterator[int]:
    """The limits of a container or a cluster's job: those of our control group and of all above it."""
    try:
        lines = OWN_GROUPS.read_text().splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, path = line.split(":", 2)
        if not controllers:
            root, name = GROUPS, "memory.max"
        elif "memory" in controllers.split(","):
            root, name = GROUPS / "memory", "memory.limit_in_bytes"
        else:
            continue
        group = PurePosixPath(path.lstrip("/"))
        for folder in (group, *group.parents):
            with contextlib.suppress(OSError, ValueError):
                yield int((root / folder / name).read_text())


def require_memory(needed_bytes: float, what: str, cure: str) -> None:
    """Raise, with the estimate and the cure, unless `needed_bytes` are available."""
    available = available_bytes()
    if needed_bytes > available:
        raise TooLargeError(
            f"{what} would take about {needed_bytes / 1e9:,.1f} GB of memory, "
            f"and {available / 1e9:,.1f} GB are available. {cure}"
        )
