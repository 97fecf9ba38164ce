"""A flow meter that faces against its link."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ... import priors
from ...fit.adjusted import AdjustedModel
from ...fit.fit import Fit
from ...fit.scene import Scene
from ..candidates import Candidates, Kind, Scope

_LIKE = 3.0  # a flow within this factor of the model's, and against it, is presumed to be reversed
_AGAINST = 0.7  # the cosine between the two over time: within 45 degrees


class Reversed(Kind):
    name = "reversed"
    about = "sensor"
    hydraulic = has_size = False
    is_calibrated = True

    def changed(self, model: AdjustedModel, scene: Scene) -> Scene:
        misread = scene.misread.copy()
        misread[:, self.place] += 2 * model.all_observations.values[:, self.place]
        return replace(scene, misread=misread)

    @classmethod
    def presumed(cls, fit: Fit) -> Iterator[Kind]:
        read, modelled = np.nan_to_num([fit.observations.values, fit.predict(fit.scene, fit.states)])
        for meter in range(len(fit.observations.gauges), read.shape[1]):
            one, other = read[:, meter], modelled[:, meter]
            alike = max(one @ one, other @ other) < _LIKE**2 * min(one @ one, other @ other)
            if alike and -one @ other > _AGAINST * np.linalg.norm(one) * np.linalg.norm(other):
                yield cls(meter, fit.always)

    @classmethod
    def candidates(cls, scope: Scope) -> Iterator[Candidates]:
        values = np.nan_to_num(scope.fit.all_observations.values)
        meters = range(len(scope.fit.observations.gauges), values.shape[1])
        offers = [(cls(at, scope.fit.always), 2 * values[:, at], priors.REVERSED) for at in meters]
        yield from scope.at_sensors(offers, priors.CERTAIN)

    def symptom(self, model: AdjustedModel) -> tuple[str, dict[str, Any]]:
        return "reversed", {}
