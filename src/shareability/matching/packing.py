"""Pack groups of any size so that they weigh nearly as much as possible, and bound what is possible.

Finding the best packing is NP-hard. A dive (diving.py) builds one, exact matchings improve it
(rematching.py), and HiGHS proves or improves it in the small components of the network.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Floats, Int32s, Int64s
from shareability.common.progress import track
from shareability.kernels.compiled import inlined_kernel, lean_kernel
from shareability.matching.diving import PRECISION, THOROUGH, Relaxation, dive, relax
from shareability.matching.exact import maximum_weight_matching
from shareability.matching.graph import SINGLE, Graph, from_edges, matched_edges
from shareability.matching.groups import (
    GROUPS_PER_NODE,
    Groups,
    free_groups,
    joined,
    member_of,
    pairs_of,
    size_of,
    take_in_order,
)
from shareability.matching.integer_program import solve_exactly
from shareability.matching.prices import equal_shares, slacks
from shareability.matching.rematching import rematch


class Effort(NamedTuple):
    """How hard the heuristic tries if it has up to so many `groups` to work on."""

    groups: float
    dive_rounds: int
    rematches: int
    attempts: int


# A small network is quick to pack, and its result varies most from one attempt to the next.
EFFORTS = (Effort(100_000, 48, 24, 4), Effort(500_000, 24, 16, 1), Effort(np.inf, 16, 8, 1))
# No further attempt is made once the packing weighs this share of its bound.
GOOD_ENOUGH = 0.99
# Each further attempt prices the nodes thoroughly, and dives in so many rounds.
THOROUGH_DIVE_ROUNDS = 150
# HiGHS gets every component in which at most so many groups could improve the packing.
SMALL_COMPONENT = 50
# It gets larger ones too, the smallest first, until they have this many such groups in all.
LARGER_COMPONENTS = 2500
# HiGHS takes milliseconds to start, so small components go to it together.
GROUPS_PER_PROGRAM = 300


class Packing(NamedTuple):
    """Groups that share no node, and a weight that no packing exceeds."""

    rows: Int64s
    """The chosen groups, numbering the pairs first and then the larger groups."""
    upper_bound: int


def pack(pairs: Graph, larger: Groups, best_mate: Int32s, *, greedy: bool = False, seed: int = 0) -> Packing:
    """Choose among `pairs` and `larger` groups, no worse than `best_mate`, the pairs' heaviest matching."""
    groups = joined(pairs_of(pairs), larger)
    is_useful = groups.weight > 0
    matched = matched_edges(pairs, best_mate)
    matched = matched[is_useful[matched]]

    # In a component of pairs alone, the matching is already the best packing. The other nodes are "open".
    component = components_of(groups)
    has_larger = np.zeros(groups.node_count, np.bool_)
    has_larger[component[larger.members[larger.weight > 0, 0]]] = True
    is_open = has_larger[component]
    is_settled = ~is_open[groups.members[matched, 0]]
    settled = Packing(matched[is_settled], groups.take(matched[is_settled]).total())
    if not is_open.any():
        return settled

    rows = np.flatnonzero(is_open[groups.members[:, 0]] & is_useful)
    # The last entry maps SINGLE to itself.
    renumbered = np.append(np.cumsum(is_open) - 1, SINGLE).astype(np.int32)
    groups = Groups(int(is_open.sum()), renumbered[groups.members.take(rows, axis=0)], groups.weight[rows])
    matching = np.searchsorted(rows, matched[~is_settled])
    chosen, bound = _pack_open(groups, renumbered[component[is_open]], matching, greedy, seed)
    return Packing(np.concatenate((settled.rows, rows[chosen])), settled.upper_bound + bound)


def components_of(groups: Groups) -> Int32s:
    """Return, for each node, the lowest node to which groups of positive weight connect it."""
    parent = np.arange(groups.node_count, dtype=np.int32)
    _unite(groups, parent)
    return parent


@lean_kernel
def _unite(groups: Groups, parent: Int32s) -> None:
    """Union-find, in which the root of each tree is its lowest node."""
    for row in range(len(groups.weight)):
        if groups.weight[row] > 0:
            root = _root(parent, member_of(groups, row, 0))
            for position in range(1, size_of(groups, row)):
                other = _root(parent, member_of(groups, row, position))
                parent[max(root, other)] = min(root, other)
                root = min(root, other)
    for node in range(len(parent)):
        parent[node] = parent[parent[node]]


@inlined_kernel
def _root(parent: Int32s, node: np.uint32) -> np.uint32:
    while parent[node] != node:
        parent[node] = parent[np.uint32(parent[node])]
        node = np.uint32(parent[node])
    return node


def _pack_open(groups: Groups, component: Int32s, matching: Int64s, greedy: bool, seed: int) -> Packing:
    """Pack groups of positive weight. The arrays by component are indexed by its lowest node."""
    relaxation = relax(groups, seed=seed)
    # Among many like nodes the relaxation sees too few of the groups, and equal shares bound better.
    prices = _lower_by_component(component, relaxation.covering, equal_shares(groups))
    if greedy:
        baseline = max(_heaviest_first(groups), matching, key=lambda rows: groups.take(rows).total())
        return Packing(baseline, int(np.floor(_price_sums(component, prices)).sum()))

    # Most of the work is on each node's few tightest groups. The others are only scanned.
    worked_on = min(len(groups.weight), GROUPS_PER_NODE * groups.node_count + len(groups.weight) // 20)
    effort = next(effort for effort in EFFORTS if worked_on <= effort.groups)
    chosen = matching
    for attempt in range(effort.attempts):
        if attempt:
            relaxation = relax(groups, seed=seed + attempt, cooling=THOROUGH)
            prices = _lower_by_component(component, prices, relaxation.covering)
            effort = effort._replace(dive_rounds=THOROUGH_DIVE_ROUNDS)
        found = _dive_and_improve(groups, relaxation, effort, seed + attempt)
        chosen = _better_by_component(groups, component, chosen, found)
        if groups.take(chosen).total() >= GOOD_ENOUGH * np.floor(_price_sums(component, prices)).sum():
            break
    return _solve_small_components(groups, component, chosen, prices)


def _price_sums(component: Int32s, prices: Floats) -> Floats:
    return np.asarray(np.bincount(component, prices, len(prices)) * PRECISION, float)


def _lower_by_component(component: Int32s, old: Floats, new: Floats) -> Floats:
    """Combine two sets of covering prices. Each component gets the set with the lower sum."""
    return np.where((_price_sums(component, new) < _price_sums(component, old))[component], new, old)


def _dive_and_improve(groups: Groups, relaxation: Relaxation, effort: Effort, seed: int) -> Int64s:
    chosen = dive(groups, relaxation, rounds=effort.dive_rounds, seed=seed)
    random = np.random.default_rng(seed)
    for _ in track(range(effort.rematches), "Improving the packing"):
        chosen = rematch(groups, chosen, random)
    return chosen


def _weight_by_component(groups: Groups, component: Int32s, rows: Int64s) -> Floats:
    return np.bincount(component[groups.members[rows, 0]], groups.weight[rows], groups.node_count).astype(
        float
    )


def _better_by_component(groups: Groups, component: Int32s, old: Int64s, new: Int64s) -> Int64s:
    """Combine two packings. Each component keeps its `old` groups unless the `new` ones weigh more."""
    has_gained = _weight_by_component(groups, component, new) > _weight_by_component(groups, component, old)
    is_new = has_gained[component]
    return np.concatenate((old[~is_new[groups.members[old, 0]]], new[is_new[groups.members[new, 0]]]))


def _solve_small_components(groups: Groups, component: Int32s, chosen: Int64s, prices: Floats) -> Packing:
    """Improve `chosen` with HiGHS, and lower the bound of each component that it solves."""
    price_sums = _price_sums(component, prices)
    bounds = np.floor(price_sums)
    # A packing weighs at most the prices less the slacks of its groups. So a group can be part of a better
    # packing only if its slack is within the present gap. This is known as reduced-cost fixing.
    gaps = price_sums - _weight_by_component(groups, component, chosen) - 1
    group_component = component[groups.members[:, 0]]
    candidates = np.flatnonzero(slacks(groups, prices) <= gaps[group_component] + 1e-6)
    is_proven = np.bincount(group_component[candidates], minlength=groups.node_count) == 0
    improvements = [chosen[:0]]
    for rows in _programs(candidates, group_component[candidates]):
        best, is_optimal = solve_exactly(groups.take(rows))
        improvements.append(rows[best])
        is_proven[group_component[rows]] = is_optimal
    chosen = _better_by_component(groups, component, chosen, np.concatenate(improvements))
    bounds[is_proven] = _weight_by_component(groups, component, chosen)[is_proven]
    return Packing(chosen, int(bounds.sum()))


def _programs(candidates: Int64s, component: Int32s) -> Iterator[Int64s]:
    """Yield the `candidates` of the components that HiGHS is to solve, a few components at a time."""
    counts = np.bincount(component)
    smallest_first = np.argsort(counts, kind="stable")
    larger_so_far = np.cumsum(np.where(counts > SMALL_COMPONENT, counts, 0)[smallest_first])
    solved = smallest_first[larger_so_far <= LARGER_COMPONENTS]
    program = np.full(len(counts), -1)
    program[solved] = np.cumsum(counts[solved]) // GROUPS_PER_PROGRAM
    is_solved = program[component] >= 0
    candidates, program = candidates[is_solved], program[component[is_solved]]
    for number in np.unique(program):
        yield candidates[program == number]


def _heaviest_first(groups: Groups) -> Int64s:
    """The baseline: take the larger groups in order of weight, then match the nodes that are left exactly."""
    taken, is_pair = np.zeros(groups.node_count, np.bool_), groups.sizes() == 2
    heaviest = np.argsort(-groups.weight, kind="stable")
    larger = take_in_order(groups, heaviest[~is_pair[heaviest]], taken)
    rows = free_groups(groups, np.flatnonzero(is_pair), taken)
    left = from_edges(
        groups.node_count, groups.members[rows, 0], groups.members[rows, 1], groups.weight[rows]
    )
    return np.concatenate((larger, rows[matched_edges(left, maximum_weight_matching(left).mate)]))
