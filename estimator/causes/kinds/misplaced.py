"""A gauge that is not on the node that it is said to be on."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra

from ... import priors
from ...fit.adjusted import AdjustedModel
from ...fit.scene import Scene
from ...model.distances import distance_graph
from ..candidates import Candidates, Kind, Scope

_NEARBY = 24  # junctions along the pipes that it may be on: the next few hydrants each way
_REACH = 20  # mean pipe lengths, within which they are sought


@dataclass(frozen=True)
class Misplaced(Kind):
    name = "misplaced"
    about = "sensor"
    hydraulic = has_size = False
    is_calibrated = True

    node: int = 0

    def changed(self, model: AdjustedModel, scene: Scene) -> Scene:
        gauges, misread = scene.gauges.copy(), scene.misread.copy()
        gauges[self.place] = self.node
        misread[:, self.place] += self._lift(model)
        return replace(scene, gauges=gauges, misread=misread)

    def _lift(self, model: AdjustedModel) -> float:
        """A pressure was turned into a head with the wrong node's elevation."""
        seen, elevation = model.observations, model.network.elevation
        by_node = seen.sensors[self.place].kind == "pressure" and seen.sensors[self.place].elevation is None
        return float(elevation[seen.gauges[self.place]] - elevation[self.node]) * by_node

    @classmethod
    def candidates(cls, scope: Scope) -> Iterator[Candidates]:
        fit, network, offers = scope.fit, scope.fit.network, []
        heads = np.array([np.where(state.fed, state.head, np.nan) for state in fit.states])
        graph = distance_graph(network, np.arange(network.link_count))
        for sensor, stated in enumerate(fit.observations.gauges.tolist()):
            metres = dijkstra(graph, directed=False, indices=stated, limit=_REACH * network.length.mean())
            near = np.flatnonzero(np.isfinite(metres) & network.is_junction & (metres > 0))
            for node in near[np.argsort(metres[near], kind="stable")[:_NEARBY]].tolist():
                cause = cls(sensor, fit.always, node=node)
                series = np.nan_to_num(heads[:, node] - heads[:, stated]) + cause._lift(fit)
                offers.append((cause, series, priors.MISPLACED / min(len(near), _NEARBY)))
        yield from scope.at_sensors(offers, priors.CERTAIN)

    def symptom(self, model: AdjustedModel) -> tuple[str, dict[str, Any]]:
        return "misplaced", {"other": model.network.node_ids[self.node]}
