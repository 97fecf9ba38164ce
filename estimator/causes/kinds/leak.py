"""A leak that runs all through the event."""

from __future__ import annotations

from collections.abc import Iterator

from ... import priors
from ..candidates import Candidates, Scope
from .outflow import Outflow


class Leak(Outflow):
    name = "leak"
    another = priors.ANOTHER_RARE
    named_from = 0.75  # as only possible: a leak that is missed costs more than another cause
    is_sought = is_paired = True

    @classmethod
    def candidates(cls, scope: Scope) -> Iterator[Candidates]:
        yield cls.during(scope, scope.fit.event, priors.LEAK)
