"""A valve that is other than the model has it, all along."""

from __future__ import annotations

from typing import Any

from ... import priors
from ...fit.adjusted import AdjustedModel
from .toggle import Toggle


class Shut(Toggle):
    name = "shut"
    is_lasting = is_calibrated = True
    spare_slots = 2
    temperature = 2.0  # the pipes' errors are fitted about the valve in hand, which flatters it against its rivals

    @classmethod
    def odds(cls, model: AdjustedModel) -> dict[range, float]:
        return {model.always: priors.UNKNOWN_TO_MODEL}

    def symptom(self, model: AdjustedModel) -> tuple[str, dict[str, Any]]:
        return "shut_all_along" if model.network.is_open[self.place] else "open_all_along", {}
