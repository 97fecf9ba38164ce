"""A logger whose clock is late or early."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ... import priors
from ...fit.adjusted import AdjustedModel
from ...fit.scene import Scene
from ..candidates import Candidates, Kind, Scope

_MOST_UNREAD = 0.5  # the share of instants that may have no reading so far away


@dataclass(frozen=True)
class Clock(Kind):
    name = "clock"
    about = "sensor"
    hydraulic = has_size = False
    is_calibrated = True

    late: int = 0  # minutes

    def changed(self, model: AdjustedModel, scene: Scene) -> Scene:
        misread = scene.misread.copy()
        misread[:, self.place] += _errors(model, self.late)[:, self.place]
        return replace(scene, misread=misread)

    @classmethod
    def candidates(cls, scope: Scope) -> Iterator[Candidates]:
        fit, offers = scope.fit, []
        for late in (*priors.CLOCK, *(-minutes for minutes in priors.CLOCK)):
            errors = _errors(fit, late)
            for sensor in np.flatnonzero(np.isnan(errors).mean(axis=0) < _MOST_UNREAD).tolist():
                series = np.nan_to_num(errors[:, sensor])
                offers.append((cls(sensor, fit.always, late=late), series, priors.CLOCK[abs(late)]))
        yield from scope.at_sensors(offers, priors.CERTAIN)

    def symptom(self, model: AdjustedModel) -> tuple[str, dict[str, Any]]:
        return "late_clock" if self.late > 0 else "early_clock", {"minutes": abs(self.late)}


def _errors(model: AdjustedModel, late: int) -> np.ndarray:
    """(t, s) A late logger shows the truth that much later."""
    seen = model.all_observations
    return seen.values - seen.samples.moved(60 * late).values[:, seen.fitted]
