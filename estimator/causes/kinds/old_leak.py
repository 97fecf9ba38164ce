"""A leak that ran all through both periods. The model lacks it, and it changes what a new leak does."""

from __future__ import annotations

from collections.abc import Iterator

from ... import priors
from ..candidates import Candidates, Scope
from .outflow import Outflow


class OldLeak(Outflow):
    name = "old_leak"
    is_lasting = True
    temperature = 2.0  # as for any cause with no baseline: none of the model's errors cancel

    @classmethod
    def candidates(cls, scope: Scope) -> Iterator[Candidates]:
        if scope.fit.baseline:  # in a survey, it is the leak that is sought
            yield cls.during(scope, scope.fit.always, priors.UNKNOWN_TO_MODEL)
