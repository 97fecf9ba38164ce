"""What a survey can say of leakage that is spread out: the night flow, and how much of it customers do not use."""

from __future__ import annotations

import numpy as np

from ..findings import ANSWER, NOTE, Finding
from ..fit.fit import Fit
from ..priors import NIGHT_USE

_NIGHT_HOURS = 4  # the quietest
_LEAST_HOURS = 18  # of the day that the period must cover


def night_flow(fit: Fit) -> Finding:
    """From the fitted outflow of the whole network, which the flow meters fix."""
    seen = fit.observations
    hour = (seen.samples.time_of_day // 3600).astype(int)
    if not len(seen.meters) or len(set(hour)) < min(_LEAST_HOURS, fit.count) or fit.count < 2 * _NIGHT_HOURS:
        return Finding("no_night_flow", NOTE)
    network, flows = fit.network, np.array([state.flow for state in fit.states])
    given = -(fit.incidence @ flows.T)[network.is_junction].sum(axis=0) - np.minimum(fit.known_demand, 0).sum(axis=1)
    unmetered = given - np.maximum(fit.known_demand, 0.0).sum(axis=1)
    quiet = np.argsort(given)[: max(round(fit.count * _NIGHT_HOURS / 24), 1)]
    # night = leakage + share × (mean − leakage)
    high, low = (max((unmetered[quiet].mean() - share * unmetered.mean()) / (1 - share), 0.0) for share in NIGHT_USE)
    numbers = {"flow": float(given[quiet].mean()), "low": float(low), "high": float(high)}
    return Finding("night_flow", ANSWER, numbers)
