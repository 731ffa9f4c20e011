"""Solve a small packing as an integer program, with HiGHS (Huangfu and Hall, Math. Prog. Comp. 10, 2018)."""

import numpy as np

from shareability.common.arrays import Int64s
from shareability.matching.graph import SINGLE
from shareability.matching.groups import Groups

# A limit on time would make the result depend on the machine.
MOST_BRANCHES = 200


def solve_exactly(groups: Groups) -> tuple[Int64s, bool]:
    """Return the rows of the best packing that HiGHS finds, and whether it proved that none is better."""
    # scipy.optimize takes a third of a second to import, and many runs never need it.
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csc_array

    row, position = np.nonzero(groups.members != SINGLE)
    _, node = np.unique(groups.members[row, position], return_inverse=True)
    once_each = LinearConstraint(csc_array((np.ones(len(row)), (node, row))), ub=1)
    result = milp(
        -groups.weight.astype(float),
        constraints=once_each,
        integrality=1,
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0, "node_limit": MOST_BRANCHES},
    )
    if result.x is None:
        return np.empty(0, np.int64), False
    return np.flatnonzero(result.x > 0.5), bool(result.success)
