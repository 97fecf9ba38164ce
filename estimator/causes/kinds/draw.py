"""An outflow for some hours of one period: a customer with no meter, a hydrant, or a leak that began late."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ... import priors
from ...fit.adjusted import AdjustedModel
from ..candidates import Candidates, Scope, clock_time
from .outflow import Outflow

_SHORTEST = 2  # instants; one alone is noise
_LONGEST = 0.8  # of its period; a longer one cannot be told from a leak
_WORTH_WEIGHING = 18.0  # the fall in χ²; chance gives about 14 among so many hours and places
_MOST_NODES = 120  # at which the hours are tried


class Draw(Outflow):
    name = "draw"
    another = priors.ANOTHER_OPERATION

    @classmethod
    def candidates(cls, scope: Scope) -> Iterator[Candidates]:
        fit = scope.fit
        spans = [
            range(first, stop)
            for period in (fit.baseline, fit.event)
            for first in period
            for stop in range(first + _SHORTEST, min(period.stop, first + int(_LONGEST * len(period))) + 1)
        ]
        if not spans:
            return
        fitted = [cause for cause in fit.causes if isinstance(cause, Draw)]
        # Given the draws in hand, in place of each, and in place of them all.
        best = _likeliest(scope, spans, [[], *([cause] for cause in fitted), *[fitted] * (len(fitted) > 1)])
        for span in dict.fromkeys([*best, *(cause.span for cause in fitted)]):
            yield cls.during(scope, span, priors.DRAW * (1 + bool(fit.baseline)) / len(spans))

    def may_be_leak(self, model: AdjustedModel) -> bool:
        return self.span.stop == model.count

    def symptom(self, model: AdjustedModel) -> tuple[str, dict[str, Any]]:
        times = {"start": clock_time(model, self.span[0]), "end": clock_time(model, self.span[-1], -1)[-5:]}
        return "lasting_draw" if self.may_be_leak(model) else "draw", {"flow": self.size, **times}


def _likeliest(scope: Scope, spans: list[range], without: list[list[Draw]]) -> list[range]:
    """The hours in which an outflow at some node best fits what is left over without each set of draws.

    Equation 7 of docs/method.md, for every span at once: b is a sum over its instants and a over pairs of them, so
    both are differences of cumulative sums.
    """
    fit, null = scope.fit, scope.null_model
    nodes = np.flatnonzero(fit.network.is_junction)
    nodes = np.r_[
        nodes[:: len(nodes) // _MOST_NODES + 1], [fit.network.end[one.place] for each in without for one in each]
    ]
    response = np.array([each.outflow[nodes.astype(int)].T for each in fit.sensitivities], float)
    white = null.whiten(response).reshape(response.shape).transpose(0, 2, 1)  # (t, nodes, s)
    explained = (white @ null.explained.reshape(*response.shape[:2], -1)).transpose(1, 0, 2)
    products = np.sum(white**2, axis=2).T[:, :, None] * np.eye(fit.count) - explained @ explained.transpose(0, 2, 1)
    sums = np.pad(products.cumsum(axis=1).cumsum(axis=2), ((0, 0), (1, 0), (1, 0)))
    first, stop = np.array([(span.start, span.stop) for span in spans]).T
    square = sums[:, stop, stop] - 2 * sums[:, first, stop] + sums[:, first, first]
    best = []
    for draws in without:
        others = sum((effect for cause, effect in scope.effects.items() if cause not in draws), 0 * response[:, :, 0])
        left = null.readings.projected - null.effect_of(others).projected
        match = np.pad(np.einsum("tns,ts->nt", white, left.reshape(others.shape)).cumsum(axis=1), ((0, 0), (1, 0)))
        fall = np.maximum(match[:, stop] - match[:, first], 0.0) ** 2 / (
            np.abs(square) + priors.OUTFLOW.least_precision
        )
        if fall.max() > _WORTH_WEIGHING:
            best.append(spans[int(np.argmax(fall.max(axis=0)))])
    return best
