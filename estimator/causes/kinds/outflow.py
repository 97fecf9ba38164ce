"""What leaks, repairs and draws share: water that leaves a pipe at one point, and follows the pressure there."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ... import priors
from ...fit.adjusted import AdjustedModel
from ...fit.scene import Scene
from ...hydraulics.state import Site
from ...model.network import Network
from ..candidates import Candidates, Kind, Scope


def pipe_prior(network: Network) -> np.ndarray:
    """(m,) The probability that a leak is on each pipe, before any reading."""
    by_length = network.length / max(network.length.sum(), 1e-9)
    return network.is_pipe * ((1 - priors.BY_LENGTH) / network.is_pipe.sum() + priors.BY_LENGTH * by_length)


class Outflow(Kind):
    """Its size is its flow in m³/s at the event's mean pressure."""

    def _log_pressure(self, model: AdjustedModel) -> np.ndarray:
        ends = [model.network.start[self.place], model.network.end[self.place]]
        return model.log_pressure[:, ends] @ [1 - self.along, self.along]

    def _shape(self, model: AdjustedModel) -> np.ndarray:
        return np.exp(model.adjustments.exponent * self._log_pressure(model)) * model.during(self.span)

    def sized(self, size: float) -> Outflow:
        return replace(self, size=max(float(size), 0.0))

    def changed(self, model: AdjustedModel, scene: Scene) -> Scene:
        flows = (self.size * self._shape(model)).tolist()
        sites = [(Site(self.place, self.along, flow),) if flow else () for flow in flows]
        return replace(scene, leaks=tuple(old + new for old, new in zip(scene.leaks, sites)))

    def tangent(self, model: AdjustedModel) -> np.ndarray:
        network, seen = model.network, model.observations
        start, end = network.start[self.place], network.end[self.place]
        ends = np.array([(each.outflow[start], each.outflow[end]) for each in model.sensitivities], float)
        response = (1 - self.along) * ends[:, 0] + self.along * ends[:, 1]
        response[:, len(seen.gauges) :] += (seen.meters == self.place) * (1 - self.along)
        return response * self._shape(model)[:, None]

    def by_exponent(self, model: AdjustedModel) -> np.ndarray:
        return self.tangent(model) * self.size * self._log_pressure(model)[:, None]

    def symptom(self, model: AdjustedModel) -> tuple[str, dict[str, Any]]:
        return self.name, {"flow": self.size}

    @classmethod
    def during(cls, scope: Scope, span: range, odds: float) -> Candidates:
        """One on each pipe, at these instants and with these prior odds in all."""
        if "outflows" not in scope.shared:
            scope.shared["outflows"] = _responses(scope)
        basis, columns, ends = scope.shared["outflows"]
        pipes = np.flatnonzero(scope.fit.network.is_pipe)

        def make(index: int, size: float, along: float) -> Kind:
            return cls(int(pipes[index]), span, size, along)

        columns = columns * scope.fit.during(span)[:, None, None]
        prior = odds * pipe_prior(scope.fit.network)[pipes]
        return Candidates(cls, make, pipes, prior, priors.OUTFLOW, columns, basis, ends[:, pipes])


def _responses(scope: Scope) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A basis with a row for each node, its columns, and the rows (2, m) of each link's ends.

    A meter sits at its pipe's start and sees all of a leak on that pipe, so that end gets a row of its own.
    """
    fit = scope.fit
    network, seen = fit.network, fit.observations
    factor = np.exp(fit.adjustments.exponent * fit.log_pressure)
    basis, columns = scope.reduced(lambda instant: fit.sensitivities[instant].scaled(factor[instant]))
    metered, ends = np.unique(seen.meters), np.array([network.start, network.end])
    past = np.zeros((*seen.values.shape, len(metered)))
    past[:, len(seen.gauges) :] = (seen.meters[:, None] == metered) * factor[:, None, network.start[metered]]
    own = np.eye(len(metered), dtype=basis.dtype)
    basis = np.block([[basis, np.zeros((len(basis), len(own)), basis.dtype)], [basis[network.start[metered]], own]])
    ends[0, metered] = network.node_count + np.arange(len(metered))
    return basis, np.concatenate([columns, past], axis=2), ends
