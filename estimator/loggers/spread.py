"""Sites spread evenly along the pipes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from ..check import ever_open
from ..model.distances import distance_graph
from ..model.network import Network


def from_sources(network: Network, gauges: Sequence[int] = ()) -> tuple[csr_matrix, np.ndarray]:
    """The links that water can take at some time, and (n,) m along them to the nearest reservoir, tank or gauge."""
    graph = distance_graph(network, np.flatnonzero(ever_open(network)))
    known = [*np.flatnonzero(~network.is_junction), *gauges]
    return graph, dijkstra(graph, directed=False, indices=known, min_only=True)


def spread_evenly(network: Network, count: int, free: np.ndarray, gauges: Sequence[int] = ()) -> np.ndarray:
    """(count,) Nodes among the `free` (n,), each the farthest from the sources, the `gauges` and those before it."""
    graph, distance = from_sources(network, gauges)
    chosen, free = [], free.copy()
    for _ in range(count):
        node = int(np.argmax(np.where(free, distance, -1)))
        chosen.append(node)
        free[node] = False
        distance = np.minimum(distance, dijkstra(graph, directed=False, indices=node, limit=distance[node]))
    return np.array(chosen, int)
