"""Pack groups that are too many to keep, by column generation (Gilmore and Gomory, Oper. Res. 9, 1961).

Only promising groups are kept. Their prices tell which of the others are worth adding. Prices that are raised
until they cover every group, kept or not, bound every packing.
"""

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Floats, Int64s
from shareability.matching.diving import PRECISION, relax
from shareability.matching.groups import Groups, joined, tightest_groups
from shareability.matching.prices import cover

# Each pass lists all groups again.
PASSES = 2
# The noise that spreads the nodes' choices over like groups, as a share of the mean price.
NOISE = 0.05

Scan = Callable[[Callable[[Groups], Int64s]], Groups]
"""Lists all groups in pieces. It calls a function on each piece, and returns the rows that it picks."""


class Generated(NamedTuple):
    """The groups that were kept, and a weight that no packing of any groups exceeds."""

    groups: Groups
    upper_bound: int


def prices_of(groups: Groups, *, seed: int) -> Floats:
    """Return prices that cover `groups`, with a low sum."""
    useful = groups.take(np.flatnonzero(groups.weight > 0))
    return relax(useful, seed=seed).covering if len(useful.weight) else np.zeros(groups.node_count)


def promising_rows(groups: Groups, prices: Floats) -> Int64s:
    """Return, for each node, the few of its groups whose weight exceeds their members' prices the most."""
    rows = np.flatnonzero(groups.weight > 0)
    return rows[tightest_groups(groups, rows, prices, noise=NOISE * prices.mean(), seed=0, below=np.inf)]


def generate_groups(pairs: Groups, kept: Groups, scan: Scan, *, seed: int) -> Generated:
    """Add the promising groups of `scan` to those that were `kept`, and bound all packings with `pairs`."""
    bound = np.inf
    for _ in range(PASSES):
        prices = prices_of(joined(pairs, kept), seed=seed)
        picked, covering = _price_all(scan, prices)
        bound = min(bound, covering.sum() * PRECISION)
        kept = _distinct(joined(kept, picked.take(promising_rows(picked, prices))))
    return Generated(kept, int(bound))


def _price_all(scan: Scan, prices: Floats) -> tuple[Groups, Floats]:
    """Return the promising groups of each piece, and `prices` raised so that they cover all groups."""
    covering, lock = prices.copy(), threading.Lock()

    def pick(piece: Groups) -> Int64s:
        # Each piece raises the same prices, so the result does not depend on the order of the threads.
        raised = prices.copy()
        cover(piece, raised)
        with lock:
            np.maximum(covering, raised, out=covering)
        return promising_rows(piece, prices)

    return scan(pick), covering


def _distinct(groups: Groups) -> Groups:
    order = np.lexsort((*groups.members.T[::-1], groups.sizes()))
    is_new = np.diff(groups.members[order], axis=0, prepend=-2).any(axis=1)
    return groups.take(order[is_new])
