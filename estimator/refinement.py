"""Exact signatures for the leading pipes. A leak is often larger than the flows around it, so it is not linear."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .basis import time_modes
from .fit import Fit, Site
from .signatures import Signatures

_MOST_INSTANTS = 6
_NODE_SOLVES = 400_000  # nodes × steady states that one refinement may spend
_BATCHES = 4


class Refinement:
    def __init__(self, fit: Fit, signatures: Signatures) -> None:
        self.fit, self.signatures = fit, signatures
        self.done = np.zeros(fit.network.link_count, bool)
        affordable = _NODE_SOLVES // fit.network.node_count
        self._instants, self._nearest = _representatives(fit, int(np.clip(affordable // 12, 2, _MOST_INSTANTS)))
        self._batch = int(np.clip(affordable // (len(self._instants) * _BATCHES), 3, 12))
        self._conditions = [fit.conditions(instant) for instant in self._instants]

    def leading(self, others: Sequence[Site], contenders: Sequence[Site] = ()) -> None:
        """Correct the best pipes for one leak beside `others`, until those that hold the probability are exact."""
        self.correct(contenders[: self._batch], others)
        for batch in range(_BATCHES):
            scan = self.signatures.scan(others)
            waiting = np.where(self.done, -np.inf, scan.log_evidence)
            links = np.argsort(-waiting, kind="stable")[: self._batch]
            # The first batch looks wider: the linear form may be unjust to a pipe by many units of evidence.
            links = links[waiting[links] > scan.total - (6 if batch else 60)]
            if not len(links):
                return
            self.correct([scan.site(link) for link in links], others)

    def correct(self, sites: Sequence[Site], others: Sequence[Site]) -> None:
        fit = self.fit
        sites = [site for site in sites if site.flow > 1e-6 and not self.done[site.link]]
        if not sites:
            return
        rest = sum(site.flow * fit.leak_outflow(site) for site in others) - fit.adjustments.change
        errors = np.zeros((len(self._instants), len(fit.observations.sensors), len(sites)))
        for row, (instant, conditions) in enumerate(zip(self._instants, self._conditions)):
            state = fit.states[instant]
            for column, site in enumerate(sites):
                moved = rest + site.flow * fit.leak_outflow(site)
                trial = fit.solver.solve(replace(conditions, demand=conditions.demand + moved), state, 1e-4)
                linear = fit.predict(state) + moved @ fit.sensitivities[instant].outflow
                errors[row, :, column] = np.nan_to_num(fit.predict(trial) - linear) / site.flow
        effects = np.zeros((fit.count, *errors.shape[1:]))
        effects[fit.event] = errors[self._nearest]
        links = np.array([site.link for site in sites])
        self.signatures.correct(links, self.signatures.reduced(effects))
        self.done[links] = True


def _representatives(fit: Fit, count: int) -> tuple[list[int], np.ndarray]:
    """A few event instants that span the ways in which water flows, and the nearest of them to each event instant."""
    flows = np.array([fit.states[instant].flow for instant in fit.event])
    points = time_modes(flows, len(flows), scaled=True)
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    chosen: list[int] = []
    gap = np.full(len(points), np.inf)
    for _ in range(min(count, len(points))):
        chosen.append(int(np.argmin(np.minimum(apart, gap).sum(axis=1))))
        gap = np.minimum(gap, apart[chosen[-1]])
    return [fit.event[at] for at in chosen], apart[chosen].argmin(axis=0)
