"""The innermost loops of routing and linking.

They are plain loops that the compiler vectorises, except for `list_marked`. That one is written in LLVM's
vector instructions, because a plain loop makes linking markedly slower (docs/solver.md has the timings).
"""

from collections.abc import Callable
from typing import Any

import numba.extending
import numpy as np
from llvmlite import ir
from numpy.typing import NDArray

from shareability.common.arrays import Bytes, Int, Int32s
from shareability.kernels.compiled import inlined_kernel

TILE = 16
"""The number of 16-bit integers in a vector."""
ROWS = 16
"""The rows that `greatest_differences` compares. Its loop is vectorised only if their number is fixed."""
MARKS = 64
"""The number of bytes that `list_marked` reads at once. Its arrays need so many spare entries."""
_LONG = ir.IntType(64)
Int16s = NDArray[np.int16]
intrinsic: Callable[[Callable[..., Any]], Callable[..., int]] = numba.extending.intrinsic


@inlined_kernel
def least_sum(one: Int32s, one_at: int, other: Int32s, other_at: int, length: int) -> int:
    """Return the least of `one[one_at + i] + other[other_at + i]` for i below `length`."""
    # Unsigned indices and sums of 32 bits let the compiler vectorise the loop.
    least, one_first, other_first = np.int32(2**31 - 1), np.uint64(one_at), np.uint64(other_at)
    for index in range(np.uint64(length)):
        least = min(least, np.int32(one[one_first + index] + other[other_first + index]))
    return int(least)


@inlined_kernel
def relax(row: Int32s, row_at: Int, time: Int, via: Int32s, via_at: Int, length: Int) -> None:
    """Lower `row[row_at + i]` to `time + via[via_at + i]` for i below `length`."""
    written, read, added = row[row_at:], via[via_at:], np.int32(time)
    for index in range(np.uint64(length)):
        written[index] = min(written[index], np.int32(added + read[index]))


@inlined_kernel
def greatest_differences(
    one: Int16s, other: Int16s, other_at: int, ahead: Int16s, behind: Int16s, at: int
) -> None:
    """Compare two tables of ROWS by TILE, and write two results for each column, from position `at` on.

    `ahead` gets the most by which `one` exceeds `other`, and `behind` the most by which it falls short.
    Neither is less than zero.
    """
    others, aheads, behinds = other[other_at:], ahead[at:], behind[at:]
    for column in range(TILE):
        most = least = np.int16(0)
        for row in range(ROWS):
            difference = np.int16(one[row * TILE + column] - others[row * TILE + column])
            most, least = max(most, difference), min(least, difference)
        aheads[column], behinds[column] = most, -least


@inlined_kernel
def list_marked(marks: Bytes, length: int, first: int, listed: Int32s, count: int) -> int:
    """After `count` entries of `listed`, write `first + i` for each mark i that is set. Return the new count.

    A branch on each mark would be mispredicted, and a write for each makes every read wait for the last.
    """
    for at in range(0, length, MARKS):
        bits = _bits_of(marks.ctypes.data + at)
        if length - at < MARKS:
            bits &= (1 << (length - at)) - 1
        while bits:
            listed[np.uint32(count)] = first + at + _lowest_bit(bits)
            bits &= bits - 1
            count += 1
    return count


@intrinsic
def _bits_of(_: Any, address: Any) -> Any:
    """Return a bit for each of the MARKS bytes at `address`, which is set if the byte is not zero."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        kind = ir.VectorType(ir.IntType(8), MARKS)
        marks = builder.load(builder.inttoptr(arguments[0], kind.as_pointer()), align=1)
        return builder.bitcast(builder.icmp_unsigned("!=", marks, ir.Constant(kind, [0] * MARKS)), _LONG)

    return numba.int64(numba.int64), generate


@intrinsic
def _lowest_bit(_: Any, bits: Any) -> Any:
    """Return the position of the lowest bit that is set."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return numba.int64(numba.int64), generate
