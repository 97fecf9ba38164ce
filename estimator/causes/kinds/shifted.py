"""A sensor whose zero steps or drifts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ... import priors
from ...fit.adjusted import AdjustedModel
from ...fit.scene import Scene
from ..candidates import Candidates, Kind, Scope, clock_time

_SHORTEST = 3  # instants before and after a step; fewer are a spike
_LEAST = 0.05  # m, or share of a flow: a smaller one is not worth a visit


@dataclass(frozen=True)
class Shift(Kind):
    name = "shifted"
    about = "sensor"
    hydraulic = False
    is_calibrated = True

    drifts: bool = False

    def _shape(self, model: AdjustedModel) -> np.ndarray:
        since = np.arange(model.count) - self.span.start
        return np.maximum(since, 0) / since[-1] if self.drifts else 1.0 * (since >= 0)

    def tangent(self, model: AdjustedModel) -> np.ndarray:
        scale = model.all_observations.scale
        return scale * np.outer(self._shape(model), np.arange(scale.shape[1]) == self.place)

    def changed(self, model: AdjustedModel, scene: Scene) -> Scene:
        return replace(scene, misread=scene.misread + self.size * self.tangent(model))

    @classmethod
    def candidates(cls, scope: Scope) -> Iterator[Candidates]:
        fit, scale = scope.fit, scope.fit.all_observations.scale
        forms = [
            cls(0, range(first, fit.count), drifts=drifts)
            for drifts in (False, True)
            for first in range(0 if drifts else _SHORTEST, fit.count - _SHORTEST + 1)
            if drifts or first != fit.event.start
        ]
        shapes = np.transpose([form._shape(fit) for form in forms])
        causes = [cause for cause in fit.causes if isinstance(cause, Shift)]
        for sensor in range(scale.shape[1]):
            causes += [cls(sensor, fit.event)] if fit.baseline else []
            if forms:
                best = np.argmax(scope.promise(sensor, shapes * scale[:, [sensor]], priors.SENSOR_STEP))
                causes.append(replace(forms[best], place=sensor))
        offers = [
            (cause, cause._shape(fit) * scale[:, cause.place], priors.SHIFT / (cause._between(fit) or len(forms)))
            for cause in dict.fromkeys(replace(cause, size=1.0) for cause in causes)
        ]
        yield from scope.at_sensors(offers, priors.SENSOR_STEP)

    def _between(self, model: AdjustedModel) -> bool:
        return self.span == model.event and not self.drifts

    def symptom(self, model: AdjustedModel) -> tuple[str, dict[str, Any]]:
        kind = "drifting" if self.drifts else "shifted" if self._between(model) else "stepping"
        return kind, {"size": self._amount(model), "time": clock_time(model, self.span.start)}

    def matters(self, model: AdjustedModel) -> bool:
        return abs(self.size) > _LEAST

    def _amount(self, model: AdjustedModel) -> tuple[float, str]:
        """A meter's size is a share of what it reads. The analyst wants it as a share of the true flow."""
        seen = model.all_observations
        if self.place < len(seen.gauges):
            return self.size, "m"
        read, error = seen.values[self.span, self.place], self.size * seen.scale[self.span, self.place]
        return float(np.nansum(np.abs(read)) / max(np.nansum(np.abs(read - error)), 1e-12) - 1), "share"
