"""Build a packing from the prices of its linear relaxation, by a diving heuristic.

The relaxation is nearly as good as a solution. So groups are taken a few at a time, beginning with those that
the relaxation uses most, and the rest are priced again.
"""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Floats, Int64s
from shareability.common.progress import track
from shareability.matching.groups import Groups, free_groups, take_in_order, tightest_groups
from shareability.matching.prices import balance, cover, covering_prices, slacks


class Cooling(NamedTuple):
    """A schedule of temperatures, which are shares of the mean weight."""

    shares: tuple[float, ...]
    passes: int
    """The passes of Sinkhorn scaling at each temperature."""


QUICK = Cooling((0.15, 0.06, 0.025, 0.011, 0.004), passes=14)
# Where each node has hundreds of groups, it takes more stages to find the tightest of them.
THOROUGH = Cooling((*QUICK.shares, 0.004, 0.002, 0.002), passes=60)
# Over all its rounds, a dive takes this many times what one round could take.
DIVE_SHARES = 3.5
# A group whose slack is this many temperatures is taken to an extent of 0.0003, and is passed over.
FAR = 8
# Sums of prices are rounded down to whole weights, and floating point must not make them too low.
PRECISION = 1 + 1e-9


class Relaxation(NamedTuple):
    """An approximate solution of the linear relaxation, as prices."""

    covering: Floats
    """These cover every group, so their sum bounds every packing."""
    warm: Floats
    """The prices at `temperature`, from which a dive starts."""
    temperature: float
    passes: int


def relax(groups: Groups, *, seed: int, cooling: Cooling = QUICK) -> Relaxation:
    """Balance the prices at falling temperatures. All weights must be positive."""
    temperatures = [share * float(groups.weight.mean()) for share in cooling.shares]
    prices, stages = np.zeros(groups.node_count), []
    cover(groups, prices)
    rows, before = np.arange(len(groups.weight)), np.zeros(len(groups.weight), np.bool_)
    for stage, temperature in enumerate(track(temperatures, "Pricing trips")):
        below = FAR * temperature if stage else np.inf
        now = tightest_groups(groups, rows, prices, noise=temperature, seed=seed + stage, below=below)
        # The last stage's groups stay, or prices would swing between two sets that each look cheap in turn.
        tightest, before = groups.take(rows[before | now]), now
        balance(tightest, prices, temperature=temperature, passes=cooling.passes)
        stages.append(prices.copy())
    # The last prices bound best, but warmer ones adapt faster as a dive takes groups.
    return Relaxation(covering_prices(groups, tightest, prices), stages[-2], temperatures[-2], cooling.passes)


def dive(groups: Groups, relaxation: Relaxation, *, rounds: int, seed: int) -> Int64s:
    """Return the rows of a packing. More `rounds` take smaller steps, and find a better one."""
    prices, temperature = relaxation.warm.copy(), relaxation.temperature
    rows, taken, chosen = np.arange(len(groups.weight)), np.zeros(groups.node_count, np.bool_), []
    for done in track(range(rounds), "Packing trips"):
        # Late in the dive, the nodes that are left need any group that they can get.
        below = FAR * temperature if done < rounds / 4 else np.inf
        tightest = rows[tightest_groups(groups, rows, prices, noise=temperature, seed=seed, below=below)]
        candidates = groups.take(tightest)
        balance(candidates, prices, temperature=temperature, passes=relaxation.passes // 2)
        # Coarse ranks sort in linear time.
        rank = np.clip(slacks(candidates, prices) / temperature * 1000, -30_000, 30_000).astype(np.int16)
        packing = take_in_order(groups, tightest[np.argsort(rank, kind="stable")], taken.copy())
        share = 1 if done == rounds - 1 else DIVE_SHARES / rounds
        chosen.append(take_in_order(groups, packing[: int(np.ceil(share * len(packing)))], taken))
        rows = free_groups(groups, rows, taken)
        if not len(rows):
            break
    return np.concatenate(chosen)
