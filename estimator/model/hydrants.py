"""Hydrant tests: a known flow, drawn at a known place for a known time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import dijkstra

from .distances import distance_graph
from .network import Network
from .readings import Period


@dataclass(frozen=True)
class HydrantTest:
    """At a junction, or else on a pipe."""

    name: str
    period: Period
    flow_lps: float
    node: str = ""
    pipe: str = ""
    along: float = 0.5  # the share of the pipe from its start

    def outflow(self, network: Network) -> np.ndarray:
        """(n,) m³/s. A pipe's two ends share it, the nearer the more, as a model has demands only at junctions."""
        share = np.zeros(network.node_count)
        if self.node:
            share[network.node_index[self.node]] = 1.0
        else:
            link = network.link_index[self.pipe]
            ends = [network.start[link], network.end[link]]
            share[ends] = [1 - self.along, self.along] if network.is_junction[ends].all() else network.is_junction[ends]
        return share * self.flow_lps / 1000

    def xy(self, network: Network) -> np.ndarray:
        """(2,) On the network's map."""
        if self.node:
            return network.xy[network.node_index[self.node]]
        return network.point_on(network.link_index[self.pipe], self.along)

    def distances(self, network: Network) -> np.ndarray:
        """(m,) m along the pipes from the hydrant to the nearest point of each link."""
        graph = distance_graph(network, np.arange(network.link_count))
        if self.node:
            nodes = dijkstra(graph, directed=False, indices=network.node_index[self.node])
            return np.minimum(nodes[network.start], nodes[network.end])
        link = network.link_index[self.pipe]
        from_ends = dijkstra(graph, directed=False, indices=[network.start[link], network.end[link]])
        nodes = np.min(from_ends + network.length[link] * np.array([[self.along], [1 - self.along]]), axis=0)
        return np.where(
            np.arange(network.link_count) == link, 0.0, np.minimum(nodes[network.start], nodes[network.end])
        )


def flowing(tests: Sequence[HydrantTest], times: np.ndarray) -> np.ndarray:
    """(times, tests) bool."""
    return np.array([test.period.holds(times) for test in tests], bool).reshape(len(tests), len(times)).T


def outflows(network: Network, tests: Sequence[HydrantTest]) -> np.ndarray:
    """(tests, n) m³/s."""
    return np.reshape([test.outflow(network) for test in tests], (len(tests), network.node_count))
