"""The few loops in which routing and linking spend their time, as explicit vector instructions.

They run over a few dozen integers, where the loops that the compiler vectorises spend most of their time on
the remainder. Here the last vector is masked. LLVM maps the vectors to whatever the processor has.
"""

from collections.abc import Callable
from typing import Any

import numba.extending
import numpy as np
from llvmlite import ir
from numpy.typing import NDArray

from shareability.common.arrays import Bytes, Int, Int32s
from shareability.kernels.compiled import inlined_kernel

LANES = 8
"""Arrays need this many spare entries at their end, which are read, and written back unchanged."""
TILE = 16
"""The 16-bit integers in a vector."""
MARKS = 64
"""The bytes that `list_marked` reads at once. Its arrays need so many spare entries."""
_INT, _LONG = ir.IntType(32), ir.IntType(64)
_VECTOR = ir.VectorType(_INT, LANES)
_SHORTS = ir.VectorType(ir.IntType(16), TILE)
_LARGEST = ir.Constant(_VECTOR, [2**31 - 1] * LANES)
Int16s = NDArray[np.int16]
intrinsic: Callable[[Callable[..., Any]], Callable[..., int]] = numba.extending.intrinsic


@inlined_kernel
def least_sum(one: Int32s, one_at: int, other: Int32s, other_at: int, length: int) -> int:
    """The least of `one[one_at + i] + other[other_at + i]` for i below `length`."""
    return int(_least_sum(one.ctypes.data + 4 * one_at, other.ctypes.data + 4 * other_at, length))


@inlined_kernel
def relax(row: Int32s, row_at: Int, time: Int, via: Int32s, via_at: Int, length: Int) -> None:
    """Lower `row[row_at + i]` to `time + via[via_at + i]` for i below `length`."""
    _relax(row.ctypes.data + 4 * row_at, time, via.ctypes.data + 4 * via_at, length)


@inlined_kernel
def greatest_differences(
    one: Int16s, other: Int16s, other_at: int, rows: int, ahead: Int16s, behind: Int16s, at: int
) -> None:
    """For each of TILE columns, the most over `rows` that `one` exceeds `other` by, and falls short by."""
    written = ahead.ctypes.data + 2 * at, behind.ctypes.data + 2 * at
    _greatest_differences(one.ctypes.data, other.ctypes.data + 2 * other_at, rows, written[0], written[1])


@inlined_kernel
def list_marked(marks: Bytes, length: int, first: int, listed: Int32s, count: int) -> int:
    """After `count` entries of `listed`, write `first + i` for each mark i that is set. Return the new count.

    A branch on each mark would be mispredicted, and a write for each makes every read wait for the last.
    """
    for at in range(0, length, MARKS):
        bits = _bits_of(marks.ctypes.data + at) & (-1 if length - at >= MARKS else (1 << (length - at)) - 1)
        while bits:
            listed[np.uint32(count)] = first + at + _lowest_bit(bits)
            bits, count = bits & (bits - 1), count + 1
    return count


@intrinsic
def _bits_of(_: Any, address: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        kind = ir.VectorType(ir.IntType(8), MARKS)
        marks = builder.load(_at(builder, arguments[0], _LONG(0), kind), align=1)
        return builder.bitcast(builder.icmp_unsigned("!=", marks, ir.Constant(kind, [0] * MARKS)), _LONG)

    return numba.int64(numba.int64), generate


@intrinsic
def _lowest_bit(_: Any, bits: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return numba.int64(numba.int64), generate


@intrinsic
def _least_sum(_: Any, one: Any, other: Any, length: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        one, other, length = arguments

        def step(index: Any, masked: Callable[[Any], Any], least: Any) -> Any:
            sums = builder.add(_load(builder, one, index), _load(builder, other, index))
            return _minimum(builder, least, masked(sums))

        least = _each_vector(builder, length, step)
        for shift in (4, 2, 1):
            lanes = ir.Constant(_VECTOR, [lane ^ shift for lane in range(LANES)])
            least = _minimum(builder, least, builder.shuffle_vector(least, least, lanes))
        return builder.sext(builder.extract_element(least, _INT(0)), _LONG)

    return numba.int64(numba.int64, numba.int64, numba.int64), generate


@intrinsic
def _relax(_: Any, row: Any, time: Any, via: Any, length: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        row, time, via, length = arguments
        times = _spread(builder, time)

        def step(index: Any, masked: Callable[[Any], Any], unused: Any) -> Any:
            sums = masked(builder.add(times, _load(builder, via, index)))
            builder.store(_minimum(builder, _load(builder, row, index), sums), _at(builder, row, index), 4)
            return unused

        _each_vector(builder, length, step)
        return length

    return numba.int64(numba.int64, numba.int64, numba.int64, numba.int64), generate


@intrinsic
def _greatest_differences(_: Any, one: Any, other: Any, rows: Any, ahead: Any, behind: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        one, other, rows, ahead, behind = arguments
        zero = ir.Constant(_SHORTS, [0] * TILE)
        entry, body, end = builder.block, builder.append_basic_block(), builder.append_basic_block()
        builder.branch(body)
        builder.position_at_end(body)
        row, most, least = builder.phi(_LONG), builder.phi(_SHORTS), builder.phi(_SHORTS)
        difference = builder.sub(_load(builder, one, row, _SHORTS), _load(builder, other, row, _SHORTS))
        next_most = builder.select(builder.icmp_signed(">", most, difference), most, difference)
        next_least, next_row = _minimum(builder, least, difference), builder.add(row, _LONG(1))
        for value, first, then in (
            (row, _LONG(0), next_row),
            (most, zero, next_most),
            (least, zero, next_least),
        ):
            value.add_incoming(first, entry)
            value.add_incoming(then, body)
        builder.cbranch(builder.icmp_signed("<", next_row, rows), body, end)
        builder.position_at_end(end)
        builder.store(next_most, _at(builder, ahead, _LONG(0), _SHORTS), 2)
        builder.store(builder.sub(zero, next_least), _at(builder, behind, _LONG(0), _SHORTS), 2)
        return rows

    return numba.int64(*[numba.int64] * 5), generate


def _each_vector(builder: Any, length: Any, step: Callable[[Any, Callable[[Any], Any], Any], Any]) -> Any:
    """Fold `step` over the whole vectors within `length`, and then over the masked rest."""
    whole = builder.ashr(length, _LONG(LANES.bit_length() - 1))
    entry, test, body, rest = builder.block, *(builder.append_basic_block() for _ in range(3))
    builder.branch(test)
    builder.position_at_end(test)
    index, carried = builder.phi(_LONG), builder.phi(_VECTOR)
    index.add_incoming(_LONG(0), entry)
    carried.add_incoming(_LARGEST, entry)
    builder.cbranch(builder.icmp_signed("<", index, whole), body, rest)
    builder.position_at_end(body)
    carried.add_incoming(step(index, lambda vector: vector, carried), body)
    index.add_incoming(builder.add(index, _LONG(1)), body)
    builder.branch(test)
    builder.position_at_end(rest)
    left = _spread(builder, builder.and_(length, _LONG(LANES - 1)))
    is_used = builder.icmp_signed("<", ir.Constant(_VECTOR, list(range(LANES))), left)
    return step(whole, lambda vector: builder.select(is_used, vector, _LARGEST), carried)


def _at(builder: Any, address: Any, index: Any, kind: Any = _VECTOR) -> Any:
    return builder.gep(builder.inttoptr(address, kind.as_pointer()), [index])


def _load(builder: Any, address: Any, index: Any, kind: Any = _VECTOR) -> Any:
    return builder.load(_at(builder, address, index, kind), align=2)


def _spread(builder: Any, number: Any) -> Any:
    vector = builder.insert_element(_LARGEST, builder.trunc(number, _INT), _INT(0))
    return builder.shuffle_vector(vector, vector, ir.Constant(_VECTOR, [0] * LANES))


def _minimum(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.icmp_signed("<", one, other), one, other)
