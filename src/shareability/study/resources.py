"""How much memory a job needs, from the size of what it works on."""

import contextlib
import functools
from collections.abc import Iterable
from pathlib import Path

from shareability.files.stored import read_json
from shareability.sharing.rules import SharingRules
from shareability.study.plan import Plan

# Python and its libraries.
BASE_MB = 500
# A guess must not keep a job from every node of a cluster. The job itself refuses work that does not fit.
MOST_MB = 64_000
# A day of Manhattan, the densest demand that is known, as the yardstick for the number of links.
MANHATTAN_TRIPS, ORACLE_LINKS, ONLINE_LINKS, ONLINE_TRIPLES = 283_000, 16e6, 1.4e6, 2.5e6
BYTES_PER_LINK, BYTES_PER_TRIPLE = 30, 100
BYTES_PER_NODE = 4000


def memory_mb(
    plan: Plan,
    day: str | None = None,
    *,
    threads: int = 1,
    bytes_per_trip: int = 0,
    labels: float = 0,
    linking: Iterable[SharingRules] = (),
    other_bytes: float = 0,
    most_mb: int = MOST_MB,
) -> int:
    """Estimate the memory of one job.

    Parameters
    ----------
    day
        The day that the job works on. Without one, the busiest day is the measure.
    labels
        How many times each thread holds the hub labels of the whole map.
    linking
        The settings whose networks the job holds, one at a time.
    most_mb
        A limit, for a job that works in pieces of bounded size.
    """
    trips, nodes = _trips(plan, day), _nodes(plan)
    needed = bytes_per_trip * trips + other_bytes
    needed += max((_network_bytes(rules, trips) for rules in linking), default=0)
    if bytes_per_trip or labels:
        # A label has an entry for each of about 1.5 √n ancestors, in each direction.
        needed += BYTES_PER_NODE * nodes + labels * threads * 12 * nodes**1.5
    return min(BASE_MB + round(needed / 1e6), most_mb)


def input_bytes(plan: Plan, role: str) -> int:
    """Return the size of one role's input files, or 0 while they have not been checked."""
    with contextlib.suppress(OSError, KeyError):
        manifest = Path(plan.folder_of(f"check_inputs/{role}"), "inputs", f"{role}.json")
        return sum(file["bytes"] for file in read_json(manifest))
    return 0


def size_of(path: str) -> int:
    """Return the size of a file, or 0 while it has not been written."""
    try:
        return Path(path).stat().st_size
    except OSError:
        return 0


def _network_bytes(rules: SharingRules, trips: int) -> float:
    density, reach = trips / MANHATTAN_TRIPS, (rules.delay_s / 300) ** 1.7
    windows = ORACLE_LINKS / ONLINE_LINKS
    if rules.window_s is not None:
        windows = min(windows, max(rules.window_s, 1) / 60)
    partners = density * reach * windows
    triples = ONLINE_TRIPLES * density * partners**2 if rules.k >= 3 else 0
    # Longer rows, and the groups of four or more, add about half as much again for each further trip.
    triples *= (rules.k - 1) / 2
    return float(BYTES_PER_LINK * ONLINE_LINKS * density * partners + BYTES_PER_TRIPLE * triples)


def _trips(plan: Plan, day: str | None) -> int:
    with contextlib.suppress(OSError):
        path = Path(plan.folder_of("read_trips"), "trips", "reading.json")
        by_day = _trips_by_day(path, path.stat().st_mtime_ns)
        read = by_day.get(day or "") or max(by_day.values(), default=0)
        return max(read, plan.config.trips.adjust.trips_per_day or 0)
    return 0


@functools.lru_cache(8)
def _trips_by_day(path: Path, _stamp: int) -> dict[str, int]:
    return dict(read_json(path)["days"])


def _nodes(plan: Plan) -> int:
    # A row of an ID and two coordinates has at least this many bytes.
    return size_of(f"{plan.folder_of('build_streets')}/streets/nodes.csv") // 24
