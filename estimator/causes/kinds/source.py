"""A source's head, a pump's lift or a valve's setting that changed between the periods."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ... import priors
from ...fit.adjusted import AdjustedModel
from ...fit.scene import Scene
from ..candidates import Candidates, Kind, Scope

_LEAST = {"m": 0.2, "share": 0.02, "flow": 2e-4}  # a valve or a pump wanders by less than this with nobody's help


class Source(Kind):
    """Its size is in the unit of `Boundaries.lasting`."""

    name = "source"
    about = "boundary"

    def _change(self, model: AdjustedModel) -> np.ndarray:
        """(t, b) for a unit of its size."""
        lasting = model.boundaries.lasting
        return lasting * np.outer(model.during(self.span), np.arange(lasting.shape[1]) == self.place)

    def changed(self, model: AdjustedModel, scene: Scene) -> Scene:
        return replace(scene, boundary=scene.boundary + self.size * self._change(model))

    def tangent(self, model: AdjustedModel) -> np.ndarray:
        responses = (model.boundaries.response(*each) for each in zip(model.sensitivities, model.states))
        return np.array([change @ response for change, response in zip(self._change(model), responses)])

    @classmethod
    def candidates(cls, scope: Scope) -> Iterator[Candidates]:
        fit = scope.fit
        if fit.baseline:
            columns = fit.linear.boundary * (fit.boundaries.lasting * fit.during(fit.event)[:, None])[:, None, :]
            places = np.arange(columns.shape[2])
            odds = np.full(len(places), priors.SOURCE)
            yield Candidates(
                cls, lambda at, size, _: cls(at, fit.event, size), places, odds, priors.SOURCE_STEP, columns
            )

    def _amount(self, model: AdjustedModel) -> tuple[float, str]:
        return model.boundaries.amount(self.place, self.size * self._change(model)[self.span, self.place].mean())

    def matters(self, model: AdjustedModel) -> bool:
        amount, unit = self._amount(model)
        return abs(amount) > _LEAST[unit]

    def symptom(self, model: AdjustedModel) -> tuple[str, dict[str, Any]]:
        return "source_changed", {"size": self._amount(model)}
