"""Pack pairs and triples so that they weigh nearly as much as possible, and bound what is possible.

Finding the best packing is NP-hard. Its linear relaxation is nearly as good as a solution, though, so groups
are taken a few at a time, those that the relaxation uses most first, and the rest are priced again.
Integer programming calls this a diving heuristic.
"""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Bools, Floats, Int32s, Int64s
from shareability.common.progress import track
from shareability.matching.exact import maximum_weight_matching
from shareability.matching.graph import SINGLE, Graph, from_edges, keep_edges, matched_edges
from shareability.matching.groups import Groups, free_groups, joined, pairs_of, take_in_order, tightest_groups
from shareability.matching.prices import balance, cover, slacks, upper_bound
from shareability.matching.rematching import rematch

# Temperatures are shares of the mean weight.
COOLING = (0.15, 0.06, 0.025, 0.011, 0.004)
PASSES = 14
# The coldest prices bound best, but warmer ones adapt faster as groups are taken.
DIVE_STAGE = 3
DIVE_ROUNDS = 16
DIVE_SHARE = 0.22
# A group whose slack is this many temperatures is taken to an extent of 0.0003, and is passed over.
FAR = 8
# Late in the dive, the nodes that are left need any group that they can get.
CHOOSY_ROUNDS = 4
REMATCHES = 12
# The second half of them gains 0.04 points on a large network, and takes a third of the time.
REMATCHES_IF_LARGE, LARGE = 6, 500_000


class Packing(NamedTuple):
    """Groups that share no node, and a weight that no packing exceeds."""

    rows: Int64s
    """The chosen groups, numbering the pairs first and then the triples."""
    upper_bound: int


def pack(pairs: Graph, triples: Groups, best_mate: Int32s, *, greedy: bool = False, seed: int = 0) -> Packing:
    """Choose among `pairs` and `triples`, no worse than `best_mate`, the heaviest matching of the pairs."""
    groups = joined(pairs_of(pairs), triples)
    matched = matched_edges(pairs, best_mate)
    matched = matched[groups.weight[matched] > 0]
    # In a component with no triple, the matching is already the best packing.
    is_hard = _connected_to_a_triple(pairs, triples)
    easy = matched[~is_hard[groups.members[matched, 0]]]
    if not is_hard.any():
        return Packing(easy, groups.take(easy).total())
    rows = np.flatnonzero(is_hard[groups.members[:, 0]] & (groups.weight > 0))
    number = np.append(np.cumsum(is_hard) - 1, SINGLE).astype(np.int32)
    hard = Groups(int(is_hard.sum()), number[groups.members[rows]], groups.weight[rows])
    matching = np.searchsorted(rows, matched[is_hard[groups.members[matched, 0]]])
    chosen, bound = _pack_hard(hard, matching, greedy, seed)
    return Packing(np.concatenate((easy, rows[chosen])), groups.take(easy).total() + bound)


def _connected_to_a_triple(pairs: Graph, triples: Groups) -> Bools:
    """By links of positive weight. Few triples join what the pairs leave apart, so the pairs go first."""
    from scipy.sparse import coo_array, csgraph, csr_array

    pairs, members = keep_edges(pairs, pairs.weight > 0), triples.members[triples.weight > 0]
    links = csr_array((np.ones(pairs.edge_count), pairs.neighbour, pairs.first), (pairs.node_count,) * 2)
    count, by_pairs = csgraph.connected_components(links, directed=False)
    first, second, third = by_pairs[members].T
    joins = (first != second) | (first != third)
    ends = np.tile(first[joins], 2), np.concatenate((second[joins], third[joins]))
    component = csgraph.connected_components(coo_array((np.ones(len(ends[0])), ends), (count, count)), False)[
        1
    ]
    return np.isin(component[by_pairs], component[first], kind="table")


def _pack_hard(groups: Groups, matching: Int64s, greedy: bool, seed: int) -> Packing:
    temperatures = [share * float(groups.weight.mean()) for share in COOLING]
    prices, thin = _cool(groups, temperatures, seed)
    bound = upper_bound(groups, thin, prices[-1])
    if greedy:
        chosen = _heaviest_triples_first(groups)
    else:
        chosen = _dive(groups, prices[DIVE_STAGE], temperatures[DIVE_STAGE], seed)
    chosen = max(chosen, matching, key=lambda rows: groups.take(rows).total())
    random = np.random.default_rng(seed)
    rematches = REMATCHES_IF_LARGE if len(groups.weight) > LARGE else REMATCHES
    for _ in track(range(0 if greedy else rematches), "Improving the packing"):
        chosen = rematch(groups, chosen, random)
    return Packing(chosen, bound)


def _cool(groups: Groups, temperatures: list[float], seed: int) -> tuple[list[Floats], Groups]:
    """The prices after each stage of cooling, and the tightest groups of the last."""
    prices, stages = np.zeros(groups.node_count + 1), []
    cover(groups, prices)
    rows, before = np.arange(len(groups.weight)), np.zeros(len(groups.weight), np.bool_)
    for stage, temperature in enumerate(track(temperatures, "Pricing trips")):
        below = FAR * temperature if stage else np.inf
        now = tightest_groups(groups, rows, prices, temperature, seed + stage, below)
        # The last stage's groups stay, or prices would swing between two sets that each look cheap in turn.
        thin, before = groups.take(rows[before | now]), now
        balance(thin, prices, temperature=temperature, passes=PASSES)
        stages.append(prices.copy())
    return stages, thin


def _dive(groups: Groups, prices: Floats, temperature: float, seed: int) -> Int64s:
    rows, taken, chosen = np.arange(len(groups.weight)), np.zeros(groups.node_count + 1, np.bool_), []
    for rounds_left in track(range(DIVE_ROUNDS, 0, -1), "Packing trips"):
        below = FAR * temperature if DIVE_ROUNDS - rounds_left < CHOOSY_ROUNDS else np.inf
        thin = rows[tightest_groups(groups, rows, prices, temperature, seed, below)]
        candidates = groups.take(thin)
        balance(candidates, prices, temperature=temperature, passes=PASSES // 2)
        # Coarse ranks sort in linear time.
        rank = np.clip(slacks(candidates, prices) / temperature * 1000, -30_000, 30_000).astype(np.int16)
        in_order = take_in_order(groups, thin[np.argsort(rank, kind="stable")], taken.copy())
        share = 1 if rounds_left == 1 else DIVE_SHARE
        chosen.append(take_in_order(groups, in_order[: int(np.ceil(share * len(in_order)))], taken))
        rows = free_groups(groups, rows, taken)
    return np.concatenate(chosen)


def _heaviest_triples_first(groups: Groups) -> Int64s:
    """The baseline: triples by weight, then an exact matching of the nodes that are left."""
    taken, is_pair = np.zeros(groups.node_count + 1, np.bool_), groups.sizes() == 2
    heaviest = np.argsort(-groups.weight, kind="stable")
    triples = take_in_order(groups, heaviest[~is_pair[heaviest]], taken)
    rows = free_groups(groups, np.flatnonzero(is_pair), taken)
    left = from_edges(
        groups.node_count, groups.members[rows, 0], groups.members[rows, 1], groups.weight[rows]
    )
    return np.concatenate((triples, rows[matched_edges(left, maximum_weight_matching(left).mate)]))
