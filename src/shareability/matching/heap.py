"""A binary heap of integers in an array, smallest first. `heap[0]` holds its size."""

from shareability.common.arrays import Int64s
from shareability.kernels.compiled import inner_kernel


@inner_kernel
def push(heap: Int64s, key: int) -> None:
    """Add `key`. The caller sees to it that there is room."""
    heap[0] += 1
    slot = heap[0]
    while slot > 1 and heap[slot >> 1] > key:
        heap[slot] = heap[slot >> 1]
        slot >>= 1
    heap[slot] = key


@inner_kernel
def pop(heap: Int64s) -> int:
    """Remove and return the smallest key."""
    smallest, moved = heap[1], heap[heap[0]]
    heap[0] -= 1
    slot = 1
    while 2 * slot <= heap[0]:
        child = 2 * slot
        child += heap[child + 1] < heap[child]
        if heap[child] >= moved:
            break
        heap[slot] = heap[child]
        slot = child
    heap[slot] = moved
    return int(smallest)
