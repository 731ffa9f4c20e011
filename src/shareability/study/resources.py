"""How much memory a job needs, from the size of what it works on."""

import contextlib
import functools
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from shareability.files.stored import read_json
from shareability.sharing.rules import SharingRules
from shareability.study.plan import Study

# Python and its libraries.
BASE_MB = 500
# A guess must not keep a job from every node of a cluster. The job itself refuses work that does not fit.
MOST_MB = 64_000
# A day of Manhattan, the densest demand that is known, as the yardstick for the number of links.
MANHATTAN_TRIPS, ORACLE_LINKS, ONLINE_LINKS, ONLINE_TRIPLES = 283_000, 16e6, 1.4e6, 2.5e6
BYTES_PER_LINK, BYTES_PER_TRIPLE = 30, 100
BYTES_PER_NODE = 4000


def memory_mb(
    study: Study,
    *,
    per_trip: int = 0,
    labels: float = 0,
    linking: Iterable[SharingRules] = (),
    per_input_byte: float = 0,
    reads: str | None = None,
    most_mb: int = MOST_MB,
) -> Callable[..., int]:
    """A function for a rule's `mem_mb`.

    Parameters
    ----------
    per_trip
        Bytes for each trip of the job's day, or of the busiest if it has no day.
    labels
        How many times each thread holds the hub labels of the whole map.
    linking
        The settings whose networks the job holds, one at a time.
    per_input_byte
        Bytes for each byte of the job's inputs, or of the user's files if `reads` names their role.
    most_mb
        For a job that works in pieces of bounded size.
    """
    linking = list(linking)

    def estimate(wildcards: Any, input: Iterable[str], threads: int, attempt: int) -> int:
        trips, nodes = _trips(study, wildcards.get("day")), _nodes(study)
        files = input if reads is None else [file["path"] for file in study.inputs.get(reads, ())]
        needed = per_trip * trips + (per_input_byte and per_input_byte * sum(map(_size, files)))
        needed += max((_network_bytes(rules, trips) for rules in linking), default=0)
        if per_trip or labels:
            # A label has an entry for each of about 1.5 √n ancestors, in each direction.
            needed += BYTES_PER_NODE * nodes + labels * threads * 12 * nodes**1.5
        return attempt * min(BASE_MB + round(needed / 1e6), most_mb)

    return estimate


def _network_bytes(rules: SharingRules, trips: int) -> float:
    density, reach = trips / MANHATTAN_TRIPS, (rules.delay_s / 300) ** 1.7
    windows = ORACLE_LINKS / ONLINE_LINKS
    if rules.window_s is not None:
        windows = min(windows, max(rules.window_s, 1) / 60)
    partners = density * reach * windows
    triples = ONLINE_TRIPLES * density * partners**2 if rules.k == 3 else 0
    return float(BYTES_PER_LINK * ONLINE_LINKS * density * partners + BYTES_PER_TRIPLE * triples)


def _trips(study: Study, day: str | None) -> int:
    with contextlib.suppress(OSError):
        path = Path(study.results, "trips", "reading.json")
        by_day = _trips_by_day(path, path.stat().st_mtime_ns)
        read = by_day.get(day or "") or max(by_day.values(), default=0)
        return max(read, study.config.trips.adjust.trips_per_day or 0)
    return 0


@functools.lru_cache(1)
def _trips_by_day(path: Path, _stamp: int) -> dict[str, int]:
    return dict(read_json(path)["days"])


def _nodes(study: Study) -> int:
    # A row of an ID and two coordinates has at least this many bytes.
    return _size(f"{study.results}/streets/nodes.csv") // 24


def _size(path: str) -> int:
    try:
        return Path(path).stat().st_size
    except OSError:
        return 0
