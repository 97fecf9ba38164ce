"""How ordinary days differ, from the readings before the baseline."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ..fit.fit import Fit
from ..fit.observations import Observations, observe
from ..fit.sampling import DAY

_MOST_PAIRS = 6  # about a week of days
_MOST_UNREAD = 0.2  # the share of a pair's readings that may be missing
_SOUGHT = 21  # days back: longer ago is another season
_WILD = 5.0  # times the usual size of an instant's difference: another pump ran then


def ordinary_pairs(fit: Fit) -> Iterator[np.ndarray]:
    """Each (t, s): how the readings would differ, were the periods two neighbouring stretches of earlier days.

    What was read of tanks, sources and AMRs is allowed for. NaN where nothing can be said.
    """
    seen = fit.all_observations
    samples = seen.samples
    if not fit.baseline:
        return
    first, last = (
        np.array([min(samples.rows[t][0] for t in period), max(samples.rows[t][-1] for t in period)])
        for period in (fit.baseline, fit.event)
    )
    length = math.ceil(max(np.ptp(first), np.ptp(last)) / np.timedelta64(DAY, "s") + 1e-6)
    apart, found = round((last[0] - first[0]) / np.timedelta64(DAY, "s")), 0
    for back in range(0, _SOUGHT, length):
        days = np.where(seen.is_event, -apart - back, -length - back)
        weekdays = np.is_busday(np.array([first[0], last[0]]).astype("datetime64[D]") + [[0, 0], days[[0, -1]]])
        if np.diff(weekdays[1]) != np.diff(weekdays[0]) or found == _MOST_PAIRS:
            continue
        moved = samples.moved(days * DAY)
        if np.isnan(moved.values[:, seen.fitted]).mean() < _MOST_UNREAD:
            found += 1
            yield _difference(fit, observe(fit.network, moved))


def _difference(fit: Fit, other: Observations) -> np.ndarray:
    seen, nodes = fit.all_observations, fit.boundaries.nodes
    heads, demands = np.nan_to_num(other.head - seen.head)[:, nodes], np.nan_to_num(other.demand - seen.demand)
    difference = other.values - seen.values - np.einsum("tsb,tb->ts", fit.linear.boundary[:, :, : len(nodes)], heads)
    difference -= [each.to_outflows(demand) for each, demand in zip(fit.sensitivities, demands)]
    alike = np.array([(one.is_open == two.is_open).all() for one, two in zip(other.conditions, seen.conditions)])
    size = np.linalg.norm(np.nan_to_num(difference / seen.scale), axis=1)
    return np.where((alike & (size <= _WILD * np.median(size)))[:, None], difference, np.nan)
