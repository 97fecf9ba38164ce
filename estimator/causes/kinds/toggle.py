"""What valves share: a link that is shut where the model has it open, or open where the model has it shut."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ... import priors
from ...distributions import Size
from ...fit.adjusted import AdjustedModel
from ...fit.scene import Scene
from ...hydraulics.sensitivity import Sensitivity
from ...hydraulics.state import OPEN, State
from ...model.network import LinkKind
from ..candidates import Candidates, Kind, Scope

_PROBES = 96  # random head losses that estimate every link's admittance at once, to about 15%
_LEVELS = 3  # of flow at which they are tried
_ROUNDING = 0.55  # the power of the machine's precision that rounding leaves in an admittance, as in any solve


class Toggle(Kind):
    has_size = False
    reroutes = True

    def changed(self, model: AdjustedModel, scene: Scene) -> Scene:
        is_open = scene.is_open.copy()
        is_open[self.span.start : self.span.stop, self.place] ^= True
        return replace(scene, is_open=is_open)

    @classmethod
    def odds(cls, model: AdjustedModel) -> dict[range, float]:
        """The instants at which it may differ from the model, and the prior odds on each choice."""
        raise NotImplementedError

    @classmethod
    def candidates(cls, scope: Scope) -> Iterator[Candidates]:
        fit = scope.fit
        if "outages" not in scope.shared:
            scope.shared["outages"] = _outages(scope, fit.scene, fit.states, fit.sensitivities)
        closed = _may_turn(fit) & ~fit.network.is_open & ~fit.scene.is_open.any(axis=0)
        for span, odds in cls.odds(fit).items():
            if scope.shared["outages"]:
                yield cls._offer(fit, span, odds, priors.OUTAGE, *scope.shared["outages"])
            if closed.any():
                if "openings" not in scope.shared:
                    scope.shared["openings"] = _openings(scope, np.flatnonzero(closed))
                yield cls._offer(fit, span, odds, priors.OPENING, *scope.shared["openings"])

    def rivals(self, scope: Scope) -> Candidates | None:
        fit = scope.fit
        scene, states = self.changed(fit, fit.scene), scope.without(self)
        odds = self.odds(fit)[self.span]
        if not fit.network.is_open[self.place]:
            closed = _may_turn(fit) & ~fit.network.is_open & ~scene.is_open.any(axis=0)
            return self._offer(fit, self.span, odds, priors.OPENING, *_openings(scope, np.flatnonzero(closed), states))
        outages = _outages(scope, scene, states, fit.sensitivities_of(scene, states))
        return self._offer(fit, self.span, odds, priors.OUTAGE, *outages) if outages else None

    @classmethod
    def _offer(
        cls,
        model: AdjustedModel,
        span: range,
        odds: float,
        size: Size,
        links: np.ndarray,
        basis: np.ndarray,
        columns: np.ndarray,
    ) -> Candidates:
        def make(index: int, *_: float) -> Kind:
            return cls(int(links[index]), span)

        columns = columns * model.during(span)[:, None, None]
        return Candidates(cls, make, links, odds * _prior(model)[links], size, columns, basis)


def _may_turn(model: AdjustedModel) -> np.ndarray:
    """(m,) bool. What controls open and close is found at each instant, by `switching`."""
    links = np.isin(model.network.link_kind, (LinkKind.PIPE, LinkKind.TCV))
    links[model.observations.switches] = False
    return links


def _prior(model: AdjustedModel) -> np.ndarray:
    """(m,) Without a map of the valves, half go by length and half by the link."""
    network, prior = model.network, np.zeros(model.network.link_count)
    mapped = np.isin(np.arange(network.link_count), list(network.valves))
    closed = _may_turn(model) & ~network.is_open
    to_closed = priors.CLOSED_LINKS * closed.any()
    for links, share in ((closed, to_closed), (_may_turn(model) & ~closed, 1 - to_closed)):
        weight = links * (1 / max(links.sum(), 1) + network.length / max(network.length @ links, 1e-9))
        weight /= max(weight.sum(), 1e-9)
        if (links & mapped).any():
            weight += priors.MAPPED_VALVES * ((links & mapped) / np.sum(links & mapped) - weight)
        prior += share * weight
    return prior


def _outages(
    scope: Scope, scene: Scene, states: Sequence[State], sensitivities: Sequence[Sensitivity]
) -> tuple[np.ndarray, np.ndarray, np.ndarray] | None:
    """The links that can be shut, and a basis and columns for doing so.

    A link with flow q is shut by the head loss q/Y in it, where its admittance Y is the fall in its flow for a unit
    head loss there. Power engineers call this a line outage factor.
    """
    fit = scope.fit
    flows, conductance = np.array([each.flow for each in states]), np.array([s.conductance for s in sensitivities])
    level = np.log(np.abs(flows).sum(axis=1) + 1e-9)
    order = np.argsort(level, kind="stable")
    tried = order[((np.arange(_LEVELS) + 0.5) / _LEVELS * fit.count).astype(int)]
    admittance = np.array([_admittance(fit, scene, t, states[t], conductance[t]) for t in tried])
    # Where nothing else can carry a link's water, Y is 0 but for rounding.
    looped = admittance > conductance[tried] * np.finfo(sensitivities[0].outflow.dtype).eps ** _ROUNDING
    is_open = np.all([state.status == OPEN for state in states if state.converged], axis=0)
    links = np.flatnonzero(looped.all(axis=0) & is_open & _may_turn(fit) & fit.network.is_open)
    if not len(links):
        return None
    logs = np.log(admittance[:, links]) + level[tried, None]  # Y goes nearly as one over the flows
    blend = np.transpose([np.interp(level, level[tried], row) for row in np.eye(_LEVELS)])
    ratio = np.maximum(conductance[:, links] / np.exp(blend @ logs - level[:, None]), 1.0)
    stopped = (-flows[:, links] * ratio).astype(sensitivities[0].outflow.dtype)
    return links, *scope.reduced(lambda t: sensitivities[t].to_link_flow(links) * stopped[t, :, None])


def _admittance(fit: AdjustedModel, scene: Scene, instant: int, state: State, conductance: np.ndarray) -> np.ndarray:
    """(m,) With random head losses of ±1/√conductance in all links, each one's flow has the variance Y."""
    network = fit.network
    signs = np.random.default_rng(0).integers(0, 2, (network.link_count, _PROBES)) * 2 - 1
    pushed = np.sqrt(conductance)[:, None] * signs
    heads = fit.solver.head_response(fit.conditions(instant, scene), state, fit.incidence @ pushed)
    return np.mean((conductance[:, None] * (heads[network.start] - heads[network.end]) + pushed) ** 2, axis=1)


def _openings(
    scope: Scope, links: np.ndarray, states: Sequence[State] | None = None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Likewise for opening closed links, each taken to pass 0.3 m/s for a metre of head across it."""
    fit = scope.fit
    start, end = fit.network.start[links], fit.network.end[links]
    across = np.array([(s.head[start] - s.head[end]) * s.fed[start] * s.fed[end] for s in states or fit.states])
    flow = fit.solver.head_loss.typical_flow()[links] * np.sign(across) * np.sqrt(np.abs(across))
    return links, *scope.reduced(lambda t: fit.sensitivities[t].to_link_flow(links) * flow[t, :, None])
