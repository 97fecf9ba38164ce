"""An outflow that ran all through the baseline, and has ended."""

from __future__ import annotations

from collections.abc import Iterator

from ... import priors
from ..candidates import Candidates, Scope
from .outflow import Outflow


class Repair(Outflow):
    name = "repair"
    another = priors.ANOTHER_RARE

    @classmethod
    def candidates(cls, scope: Scope) -> Iterator[Candidates]:
        if scope.fit.baseline:
            yield cls.during(scope, scope.fit.baseline, priors.REPAIR)
