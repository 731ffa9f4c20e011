"""Where requests have lately come from. This is all that the service knows about live demand ahead."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from shareability.common.arrays import Floats, Int32s
from shareability.service.roads import Roads
from shareability.service.routes import NONE

# After this long, a request has faded to 1/e of its weight.
MEMORY_S = 1800
MOST_ZONES = 1500
# With this many zones to a wait, a cab at the centre of one reaches the next ones in good time.
ZONES_PER_WAIT = 3
SHORTEST_REACH_S = 120


class RecentDemand:
    """The map cut into zones, with an exponentially smoothed rate of requests in each."""

    def __init__(self, roads: Roads, wait_s: int) -> None:
        self.reach_s = max(wait_s, SHORTEST_REACH_S)
        self.centres, self.zone_of, self.radius_s = _cut_into_zones(roads, self.reach_s / ZONES_PER_WAIT)
        self._roads, self._period = roads, NONE
        self._count = np.zeros(len(self.centres))
        self._now_s, self._watched_s = 0, 0.0
        self._time_zones()

    @property
    def per_s(self) -> Floats:
        """The requests a second in each zone."""
        return self._count / max(self._watched_s, self.reach_s)

    def remoteness_s(self) -> Floats:
        """Return for each node the mean time from its zone to the recent requests."""
        # Unlike BLAS, this adds up in one order on any number of threads.
        total_s = np.einsum("ij,j->i", self.between_s, self._count)
        return np.asarray(total_s[self.zone_of] / max(self._count.sum(), 1e-9))

    def observe(self, now_s: int, origins: Int32s) -> None:
        """Take in the requests made since the last call."""
        kept = np.exp((self._now_s - now_s) / MEMORY_S)
        self._count = kept * self._count + np.bincount(self.zone_of[origins], minlength=len(self.centres))
        self._now_s, self._watched_s = now_s, kept * self._watched_s + (1 - kept) * MEMORY_S
        if self._period != self._roads.now.period:
            self._time_zones()

    def _time_zones(self) -> None:
        self._period = self._roads.now.period
        self.between_s = self._roads.metric.seconds_between(self.centres, self.centres)
        self.nearest_first = np.argsort(self.between_s.T, axis=1, kind="stable").astype(np.int16)
        # How well a cab in the row's zone serves the column's zone: from 1 at no distance to 0 at `reach_s`.
        self.cover = sparse.csr_array((1 - self.between_s / self.reach_s).clip(0))
        self.covered_by = self.cover.T.tocsr()


def _cut_into_zones(roads: Roads, radius_s: float) -> tuple[Int32s, Int32s, float]:
    """Return the zones' centres, the zone of each node, and the radius, which grows on a very large map."""
    streets, nodes = roads.now, roads.node_count
    time_s = streets.time_ms.clip(1) / 1000
    graph = sparse.csr_array((time_s, streets.head, streets.first.astype(np.int32)), shape=(nodes, nodes))
    # Large crossings become centres first, as cabs get away from them quickly.
    by_ways_out = np.argsort(-np.diff(streets.first), kind="stable")
    while True:
        centres: list[int] = []
        is_covered = np.zeros(nodes, np.bool_)
        for node in by_ways_out.tolist():
            if not is_covered[node] and len(centres) <= MOST_ZONES:
                centres.append(node)
                is_covered |= np.isfinite(dijkstra(graph, indices=node, limit=radius_s))
        if len(centres) <= MOST_ZONES:
            break
        radius_s *= 1.2 * max(1 / is_covered.mean(), 1) ** 0.5
    centres.sort()
    nearest = dijkstra(graph, indices=centres, min_only=True, return_predecessors=True)[2]
    return np.array(centres, np.int32), np.searchsorted(centres, nearest).astype(np.int32), radius_s
