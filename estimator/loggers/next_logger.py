"""Where one more portable logger would best split the search area."""

from __future__ import annotations

import numpy as np

from ..causes.search.averaging import Marginal
from ..fit.fit import Fit
from ..hydraulics.solver import leak_outflow

_DRAWS = 24
_LOGGER_NOISE = 0.02  # m


def next_logger(fit: Fit, leak: Marginal) -> str | None:
    """The junction at which the probable pipes' leaks would read most differently. None if one pipe is clear."""
    network, probability = fit.network, np.exp(leak.log_probability)
    if probability.max() > 0.9:
        return None
    order = np.argsort(-probability, kind="stable")
    sites = [
        leak.site(link)
        for link in order[np.searchsorted(probability[order].cumsum(), (np.arange(_DRAWS) + 0.5) / _DRAWS)]
    ]
    busiest = max(fit.event, key=lambda instant: fit.customer_demand[instant].sum())
    outflows = np.column_stack([leak_outflow(network, [site]) for site in sites])
    drops = fit.solver.head_response(fit.conditions(busiest), fit.states[busiest], outflows)
    told_apart = np.zeros(network.node_count)
    for drop in drops.T:
        told_apart += np.sum(1 - np.exp(-((drops - drop[:, None]) ** 2) / (8 * _LOGGER_NOISE**2)), axis=1)
    told_apart[~network.is_junction | ~fit.states[busiest].fed] = 0.0
    told_apart[fit.observations.gauges] = 0.0
    return network.node_ids[int(np.argmax(told_apart))] if told_apart.max() > 0 else None
