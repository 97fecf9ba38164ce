"""Which pumps and controlled valves were running, where no meter says: the pressures decide.

They start from what the tanks' levels show (`pumping`), or else from the model's controls.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..hydraulics.state import State
from ..model.network import LinkKind
from .fit import Fit
from .gaussian import Noise, Posterior
from .linearised import Linearised
from .operation import switched_together

_CLEARLY_BETTER = 4.0  # the fall in χ² that overrules the model's schedule
_TRIED = 3
_PARTED = 2.0  # to switch a pump without its bypass must fit this many times better: it can look much like both
_STEADY = np.arange(-8, 9) / 10  # of a pump's flow: the steady outflows that are tried beside it
_LEAK_BY_PUMP = 12.0  # the fall in χ² that one must give: few leaks lie where they look like a pump
_LEVEL_SETTLED = 0.1  # a step that changes demand by less than this share is nearly linear
_SET_ASIDE = 0.95  # of the doubt about an instant's own switches; the rest allows for a pump that ran part of it


def infer_switches(fit: Fit, alone: bool = False) -> bool:
    """Open or close unmetered links at each instant while that clearly fits better. Says whether any changed.

    An instant is judged by what the others predict for it or, while many of them may be wrong, `alone`.
    """
    seen = fit.observations
    if not seen.unsure.any():
        return False
    judges = {}
    for instant, (read, target, covariance) in enumerate((_by_itself if alone else _by_the_others)(fit)):
        if read.any() and seen.unsure[instant].any():
            norm = np.sqrt(np.abs(covariance.diagonal()))
            strength, axes = np.linalg.eigh(covariance / np.outer(norm, norm))
            judges[instant] = _Judge(read, (axes / np.sqrt(np.maximum(strength, 1e-10))).T / norm, target)
    changed = _switch(fit, judges)
    return _switch(fit, _beside_leaks(fit, judges)) or changed


@dataclass(frozen=True, eq=False)
class _Judge:
    read: np.ndarray  # (s,) bool
    whitener: np.ndarray
    target: np.ndarray  # what the state should give for the sensors that were read

    def left(self, fit: Fit, instant: int, state: State) -> np.ndarray:
        return self.whitener @ (self.target - fit.predict(fit.scene, [state], [instant])[0, self.read])


def _by_itself(fit: Fit) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """For each instant: which sensors were read, what the state should give for them, and its covariance."""
    linear = fit.linear
    deviations = {name: term.prior.typical for name, term in linear.terms.items() if name != "switched flow"}
    for instant, residual in enumerate(linear.residual):
        read = ~np.isnan(residual)
        columns = np.hstack([linear.terms[name].columns[instant, read] * each for name, each in deviations.items()])
        yield read, (residual + linear.predicted[instant])[read], columns @ columns.T


def _by_the_others(fit: Fit) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    linear = fit.linear
    variance = {name: value for name, value in fit.noise.variance.items() if name != "switched flow"}
    posterior = Posterior(linear.terms, linear.residual, Noise(variance, np.ones(fit.count)))
    switched = linear.terms["switched flow"]
    for instant, precision in enumerate(posterior.instant_precision()):
        read = posterior.read[instant]
        covariance = np.linalg.inv(precision[read][:, read])
        target = covariance @ posterior.weights[instant, read] + linear.predicted[instant, read]
        doubt = switched.columns[instant, read] * switched.prior.typical
        yield read, target, covariance - _SET_ASIDE * doubt @ doubt.T


def _switch(fit: Fit, judges: dict[int, _Judge]) -> bool:
    for switched in range(len(fit.observations.switches)):
        judges = {instant: judges[instant] for instant in _switch_one_each(fit, judges)}
        if not judges:
            return bool(switched)
    return True


def _beside_leaks(fit: Fit, judges: dict[int, _Judge]) -> dict[int, _Judge]:
    """New judges for the event, where a steady outflow by a pump clearly fits better than its running or not.

    At any one instant, a leak of half a pump's flow looks as much like the pump on as off.
    """
    seen = fit.observations
    shifted: dict[int, _Judge] = {}
    for column in np.flatnonzero(fit.network.link_kind[seen.switches] == LinkKind.PUMP):
        pump, instants = seen.switches[column], [t for t in fit.event if t in judges and seen.unsure[t, column]]
        flows = np.array([state.flow[pump] for state in fit.states])
        if not (fit.baseline and instants and flows.max() > 0):
            continue
        running, ran = np.median(flows[flows > 0]), np.mean(flows[fit.baseline] > 0)
        own = [shifted.get(t, judges[t]) for t in instants]
        responses = [
            fit.sensitivities[t].to_link_flow(np.array([pump]))[0, each.read] for t, each in zip(instants, own)
        ]
        white = [each.whitener @ response for each, response in zip(own, responses)]
        weight = np.array([each @ each for each in white]) + 1e-12
        extra = [each @ judge.left(fit, t, fit.states[t]) for t, judge, each in zip(instants, own, white)] / weight
        off = flows[instants] + extra - running * _STEADY[:, None]
        on = off - np.where(flows[instants] > 0, flows[instants], running)
        cost = np.minimum(off**2, on**2) @ weight + _LEAK_BY_PUMP * (_STEADY != 0)
        cost += _CLEARLY_BETTER * np.abs(np.mean(on**2 < off**2, axis=1) - ran)  # it runs about as much each day
        if best := running * _STEADY[np.argmin(cost)]:
            for t, judge, response in zip(instants, own, responses):
                shifted[t] = replace(judge, target=judge.target - best * response)
    return shifted


def _switch_one_each(fit: Fit, judges: dict[int, _Judge]) -> list[int]:
    """Make the best single change at each instant that has one. Returns those instants."""
    seen, least = fit.observations, {}
    together = {link: switched_together(fit.network, link) for link in seen.switches.tolist()}
    trials: list[tuple[int, tuple[int, ...], float]] = []  # an instant, the links to switch, a factor on the misfit
    for instant, judge in judges.items():
        links, state = seen.switches[seen.unsure[instant]], fit.states[instant]
        left = judge.left(fit, instant, state)
        response = fit.sensitivities[instant].to_link_flow(links)[:, judge.read] @ judge.whitener.T
        match = response @ left
        # Only a change of flow in the direction that switching the link would give counts.
        opens = np.where(fit.network.link_kind[links] == LinkKind.PUMP, 1.0, np.sign(match))
        direction = np.where(fit.given[instant].is_open[links], -np.sign(state.flow[links]), opens)
        promise = np.maximum(match * direction, 0.0) ** 2 / (np.sum(response**2, axis=1) + 1e-12)
        tried = [int(links[at]) for at in np.argsort(-promise)[:_TRIED] if promise[at] > _CLEARLY_BETTER / 2]
        # A pump and its bypass change places, which the flow through either alone need not promise.
        pairs = sorted({each for each in together.values() if len(each) > 1 and np.isin(each, links).all()})
        trials += [(instant, (link,), _PARTED if together[link] in pairs else 1.0) for link in tried]
        trials += [(instant, pair, 1.0) for pair in pairs]
        least[instant] = left @ left - _CLEARLY_BETTER
    if not trials:
        return []
    flips = [np.isin(np.arange(fit.network.link_count), links) for _, links, _ in trials]
    instants = [instant for instant, _, _ in trials]
    conditions = [replace(fit.conditions(t), is_open=fit.scene.is_open[t] ^ flip) for t, flip in zip(instants, flips)]
    states, best = list(fit.states), {}
    solved = fit.solve_these(conditions, [states[t] for t in instants])
    for (instant, _, factor), flip, state in zip(trials, flips, solved):
        misfit = factor * np.sum(judges[instant].left(fit, instant, state) ** 2)
        if misfit < least[instant]:
            least[instant], best[instant], states[instant] = misfit, flip, state
    for instant, flip in best.items():
        fit.given[instant] = replace(fit.given[instant], is_open=fit.given[instant].is_open ^ flip)
    if best:
        fit.rebuild()
        fit.move(states)
    return list(best)


def match_levels(fit: Fit) -> None:
    """Find which pumps ran and how high demand was at each instant, with the pipes as given."""
    infer_switches(fit, alone=True)
    for _ in range(8):
        linear, before = Linearised(fit, rough=True), fit.adjustments.level
        learned = Posterior(linear.terms, linear.residual, fit.noise).learn().variance
        noise = Noise(
            {name: np.maximum(learned[name], 1.0) for name in ("rough", "passing boundary")}, np.ones(fit.count)
        )
        fit.step(linear, Posterior(linear.terms, linear.residual, noise))
        if np.sqrt(np.mean((fit.adjustments.level - before)[:, 0] ** 2)) < _LEVEL_SETTLED:
            break
    infer_switches(fit, alone=True)
