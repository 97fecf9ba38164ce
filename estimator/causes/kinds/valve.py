"""A valve that was turned between the periods."""

from __future__ import annotations

from typing import Any

from ... import priors
from ...fit.adjusted import AdjustedModel
from .toggle import Toggle


class Valve(Toggle):
    name = "valve"
    another = priors.ANOTHER_OPERATION
    is_paired = True
    temperature = 4.0  # its effect is larger than that of one shut all along, and so are the errors in it

    @classmethod
    def odds(cls, model: AdjustedModel) -> dict[range, float]:
        return {model.event: priors.VALVE_IN_EVENT, model.baseline: priors.VALVE_IN_BASELINE} if model.baseline else {}

    def symptom(self, model: AdjustedModel) -> tuple[str, dict[str, Any]]:
        return "valve_shut" if model.network.is_open[self.place] == (self.span == model.event) else "valve_opened", {}
