"""A maximum bipartite matching that resumes as edges are added.

Push-relabel with frequent global relabelling (Goldberg and Tarjan, JACM 35, 1988). scipy's and igraph's
solvers cannot resume, and are several times slower where augmenting paths are long.
Invariant: `steps[right]` never exceeds the number of left nodes that must change their mate before `right`
can be given to another, and is OUT_OF_REACH only if no such changes exist.
"""

import numpy as np
from scipy import sparse

from shareability.common.arrays import Bools, Int32s
from shareability.kernels.compiled import lean_kernel

NONE = -1
OUT_OF_REACH = 2**30


class BipartiteMatching:
    """A maximum matching of the edges added so far, between two sides of `node_count` nodes each."""

    def __init__(self, node_count: int) -> None:
        self.of_left = np.full(node_count, NONE, np.int32)
        """The mate of each node on the left, or NONE."""
        self._of_right = np.full(node_count, NONE, np.int32)
        self._steps = np.zeros(node_count, np.int32)
        self._edges = sparse.csr_array((node_count, node_count), dtype=np.int32)

    def add(self, left: Int32s, right: Int32s, cost: Int32s) -> None:
        """Add edges that are all new, and match as many nodes as can be. Ties go to the lower cost."""
        # A sparse matrix drops zeros.
        self._edges += sparse.csr_array((cost + 1, (left, right)), shape=self._edges.shape)
        onward, back = self._edges, self._edges.tocsc()
        state = (self.of_left, self._of_right, self._steps)
        queue = np.empty(len(self.of_left), np.int32)
        while True:
            _count_steps(back.indptr, back.indices, *state, queue)
            if not _push(onward.indptr, onward.indices, onward.data, *state, queue):
                return

    def outside_cover(self) -> tuple[Bools, Bools]:
        """The left and the right nodes outside König's vertex cover, which has one node per matched edge.

        No added edge joins the two. If no edge at all does, no matching is larger.
        """
        right = self._steps < OUT_OF_REACH
        return (self.of_left == NONE) | ~right[self.of_left], right


@lean_kernel
def _count_steps(
    first: Int32s, left: Int32s, of_left: Int32s, of_right: Int32s, steps: Int32s, queue: Int32s
) -> None:
    """Make `steps` exact, by a breadth-first search from the right nodes that are free."""
    count = 0
    for node in range(len(steps)):
        steps[node] = OUT_OF_REACH
        if of_right[node] == NONE:
            steps[node], queue[count] = 0, node
            count += 1
    done = 0
    while done < count:
        node = queue[done]
        done += 1
        for edge in range(first[node], first[node + 1]):
            given_up = of_left[left[edge]]
            if given_up != NONE and steps[given_up] == OUT_OF_REACH:
                steps[given_up], queue[count] = steps[node] + 1, given_up
                count += 1


@lean_kernel
def _push(
    first: Int32s,
    right: Int32s,
    cost: Int32s,
    of_left: Int32s,
    of_right: Int32s,
    steps: Int32s,
    queue: Int32s,
) -> int:
    """Let free left nodes take a mate, displacing others, until `steps` is stale. Count the moves."""
    size, count = len(queue), 0
    for node in range(size):
        if of_left[node] == NONE:
            queue[count] = node
            count += 1
    done = moves = 0
    while done < count and moves < size:
        node = queue[done % size]
        done += 1
        best, least = NONE, OUT_OF_REACH
        for edge in range(first[node], first[node + 1]):
            needed = steps[right[edge]]
            if needed < least or (needed == least and best != NONE and cost[edge] < cost[best]):
                best, least = edge, needed
        if best == NONE:
            continue
        taken = right[best]
        if of_right[taken] != NONE:
            of_left[of_right[taken]], queue[count % size] = NONE, of_right[taken]
            count += 1
        of_left[node], of_right[taken], steps[taken] = taken, node, least + 1
        moves += 1
    return moves
