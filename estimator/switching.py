"""Which pumps and controlled valves were running, where no meter says: the pressures decide."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .fit import Fit, Linearised
from .network import LinkKind

_CLEARLY_BETTER = 9.0  # the fall in χ² that overrules the model's schedule
_TRIED = 3


def infer_switches(fit: Fit) -> bool:
    """Open or close unmetered links at each instant while that clearly fits better. Says whether any changed."""
    seen = fit.observations
    if not np.isnan(seen.flow[:, seen.switches]).any():
        return False
    linear, changed = Linearised(fit), False
    for instant in range(fit.count):
        read = ~np.isnan(linear.residual[instant])
        links = seen.switches[np.isnan(seen.flow[instant, seen.switches])]
        # Each instant is judged alone, allowing for every error that the model may have.
        columns = np.hstack([t.columns[instant] * np.sqrt(fit.noise.of(n, t)) for n, t in linear.terms.items()])[read]
        covariance = columns @ columns.T
        whitener = np.linalg.inv(np.linalg.cholesky(covariance + np.diag(1e-10 * covariance.diagonal())))
        target = (linear.residual[instant] + fit.predict(fit.states[instant]))[read]
        for _ in range(len(links)):
            if not _switch_one(fit, instant, links, read, whitener, target):
                break
            changed = True
    return changed


def _switch_one(
    fit: Fit, instant: int, links: np.ndarray, read: np.ndarray, whitener: np.ndarray, target: np.ndarray
) -> bool:
    state, given = fit.states[instant], fit.given[instant]
    left = whitener @ (target - fit.predict(state)[read])
    response = fit.sensitivities[instant].to_link_flow(links)[:, read] @ whitener.T
    match = response @ left
    # Only a change of flow in the direction that switching the link would give counts.
    opens = np.where(fit.network.link_kind[links] == LinkKind.PUMP, 1.0, np.sign(match))
    direction = np.where(given.is_open[links], -np.sign(state.flow[links]), opens)
    promise = np.maximum(match * direction, 0.0) ** 2 / (np.sum(response**2, axis=1) + 1e-12)
    best, least = None, left @ left - _CLEARLY_BETTER
    for at in np.argsort(-promise)[:_TRIED]:
        if promise[at] > _CLEARLY_BETTER / 2:
            is_open = given.is_open.copy()
            is_open[links[at]] ^= True
            trial = fit.solve(replace(fit.conditions(instant), is_open=is_open), state)
            misfit = np.sum((whitener @ (target - fit.predict(trial)[read])) ** 2)
            if misfit < least:
                best, least = (is_open, trial), misfit
    if best is None:
        return False
    fit.given[instant], fit.states[instant] = replace(given, is_open=best[0]), best[1]
    fit.sensitivities[instant] = fit.sensitivity(instant)
    return True
