"""Shortest times to many targets at once, by RPHAST (Delling, Goldberg and Werneck, ATMOS, 2011).

The customized hierarchy is swept once upwards from a block of targets, and once back down as far as the
sources need. Every step is `row[v] = min(row[v], time + row[u])` over the block, in vector instructions.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shareability.common.arrays import Bools, Int32s, Int64s
from shareability.kernels.compiled import chunks, in_threads, inlined_kernel, inner_kernel, kernel
from shareability.kernels.vectors import relax
from shareability.travel.hierarchy import UNREACHABLE, Elimination, ancestors
from shareability.travel.labels import essential_arcs

BLOCK = 64
BLOCKS_PER_TASK = 8


class Arcs(NamedTuple):
    """The arcs of one direction that shortest paths need, laid out as in `Elimination`."""

    first: Int64s
    upper: Int32s
    time_ms: Int32s


def pruned(order: Elimination, arc_ms: Int32s) -> Arcs:
    """Drop the arcs for which a path through a lower neighbour is at least as quick."""
    kept = np.flatnonzero(essential_arcs(order, arc_ms))
    return Arcs(np.searchsorted(kept, order.first), order.upper[kept], arc_ms[kept])


def sweep(
    order: Elimination,
    up: Arcs,
    down: Arcs,
    sources: Int32s,
    targets: Int32s,
    times: NDArray[np.integer],
    *,
    threads: int = 1,
) -> int:
    """Fill `times[source, target]`, and return the longest time in milliseconds.

    An array of 16 bits is filled with seconds, and a wider one with milliseconds.
    """
    sources, targets = order.rank[sources], order.rank[targets]
    needed = ancestors(order, sources)
    longest_ms = in_threads(
        lambda columns: _fill_columns(order, up, down, needed, sources, targets, *columns, times),
        chunks(len(targets), BLOCK * BLOCKS_PER_TASK),
        threads=threads,
    )
    return max(longest_ms, default=0)


@kernel
def _fill_columns(
    order: Elimination,
    up: Arcs,
    down: Arcs,
    needed: Bools,
    sources: Int32s,
    targets: Int32s,
    first: int,
    stop: int,
    times: NDArray[np.integer],
) -> int:
    """Fill `times[:, first:stop]`, and return the longest of them in milliseconds."""
    rows, longest_ms = np.empty(len(order.rank) * BLOCK, np.int32), 0
    for start in range(first, stop, BLOCK):
        block = targets[start : min(start + BLOCK, stop)]
        _sweep_block(up, down, needed, ancestors(order, block), block, rows)
        longest_ms = max(longest_ms, _copy_block(rows, sources, start, len(block), times))
    return longest_ms


@inner_kernel
def _sweep_block(up: Arcs, down: Arcs, needed: Bools, above: Bools, block: Int32s, rows: Int32s) -> None:
    for node in range(len(above)):
        if above[node]:
            _clear(rows, node)
    for column in range(len(block)):
        rows[block[column] * BLOCK + column] = 0
    for node in range(len(above)):
        if above[node]:
            for arc in range(np.uint64(down.first[node]), np.uint64(down.first[node + 1])):
                relax(rows, down.upper[arc] * BLOCK, down.time_ms[arc], rows, node * BLOCK, BLOCK)
    for node in range(len(above) - 1, -1, -1):
        if needed[node]:
            if not above[node]:
                _clear(rows, node)
            for arc in range(np.uint64(up.first[node]), np.uint64(up.first[node + 1])):
                relax(rows, node * BLOCK, up.time_ms[arc], rows, up.upper[arc] * BLOCK, BLOCK)


@inlined_kernel
def _clear(rows: Int32s, node: int) -> None:
    row = rows[node * BLOCK :]
    for column in range(BLOCK):
        row[column] = UNREACHABLE


@inner_kernel
def _copy_block(rows: Int32s, sources: Int32s, start: int, width: int, times: NDArray[np.integer]) -> int:
    in_seconds = times.itemsize == 2
    longest = np.int32(0)
    for index in range(len(sources)):
        row, out = rows[sources[index] * BLOCK :], times[index, start : start + width]
        for column in range(width):
            longest = max(longest, row[column])
            out[column] = np.uint32(row[column] + 500) // np.uint32(1000) if in_seconds else row[column]
    return int(longest)
