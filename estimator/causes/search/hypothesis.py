"""A set of causes, which no move changes: each makes a new one."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ... import priors
from ..candidates import Kind
from ..null_model import Effect
from ..rules import Rule
from ..signatures import Scan, Signatures

_SLACK = 0.4  # while one cause is moved, the others may change size by about this share


@dataclass(frozen=True, eq=False)
class Regressor:
    """A cause in the linear model."""

    cause: Kind
    signature: Effect
    size: float
    size_sd: float  # while other causes are moved

    @classmethod
    def of(cls, cause: Kind, signature: Effect, size: float, size_sd: float = priors.SOLVED.scales[0]) -> Regressor:
        if cause.has_size:
            return cls(cause, signature, size, _SLACK * abs(size))
        return cls(cause, signature, size, size_sd if cause.hydraulic else priors.CERTAIN.scales[0])

    @classmethod
    def from_scan(cls, scan: Scan, index: int) -> Regressor:
        signature = scan.signatures.signature(index, float(scan.along[index]))
        return cls.of(scan.cause(index), signature, float(scan.size[index]), scan.signatures.size_of(index).scales[0])


@dataclass(frozen=True, eq=False)
class Slot:
    """Room for one cause. Each has signatures of its own, as an exact one depends on the fitted cause it replaces."""

    offers: tuple[Signatures, ...]  # what it may hold
    held: Regressor | None = None
    fitted: Kind | None = None  # what stands for it in the fit's states
    fitted_effect: np.ndarray | float = 0.0  # (t, s) what the linear model takes that to do
    confirmed: Rule | None = None  # the analyst's word that it holds such a cause
    has_rivals: bool = True  # False: its fitted cause is the only one of that kind on offer so far


@dataclass(frozen=True, eq=False)
class Hypothesis:
    slots: tuple[Slot, ...]
    log_evidence: float = math.nan  # summed over each cause's places (eq. 12); known once `Search.settle` has had it

    @property
    def regressors(self) -> list[Regressor]:
        return [slot.held for slot in self.slots if slot.held]

    @property
    def causes(self) -> list[Kind]:
        return [each.cause for each in self.regressors]

    @property
    def filled(self) -> dict[int, Kind]:
        """The causes, by slot."""
        return {at: slot.held.cause for at, slot in enumerate(self.slots) if slot.held}

    @property
    def last(self) -> int:
        return len(self.slots) - 1

    def with_slot(self, at: int, slot: Slot) -> Hypothesis:
        return Hypothesis((*self.slots[:at], slot, *self.slots[at + 1 :]))

    def with_spare(self, offers: Iterable[Signatures], confirmed: Rule | None = None) -> Hypothesis:
        """With one more slot, empty."""
        return Hypothesis((*self.slots, Slot(under(confirmed, offers), confirmed=confirmed)))

    def holding(self, at: int, regressor: Regressor | None) -> Hypothesis:
        return self.with_slot(at, replace(self.slots[at], held=regressor))

    def offering(self, at: int, offers: Iterable[Signatures]) -> Hypothesis:
        return self.with_slot(at, replace(self.slots[at], offers=tuple(offers)))

    def with_offers_of(self, other: Hypothesis) -> Hypothesis:
        """The same causes, with what was solved for another hypothesis: a move that fails is not wasted."""
        slots = (replace(theirs, held=own.held) for own, theirs in zip(self.slots, other.slots))
        return Hypothesis(tuple(slots), self.log_evidence)


@dataclass(frozen=True)
class Tabu:
    """Moves that the linear model favoured and a new fit refuted. They steer the search, and change no probability."""

    barred: frozenset[tuple[str, int]] = frozenset()  # the kinds and places that may not be added again
    kept: frozenset[str] = frozenset()  # the kinds whose fitted causes may not be dropped again

    def after(self, old: Iterable[Kind], new: Iterable[Kind]) -> Tabu:
        """With the step from the old causes to the new."""
        before, after = ({cause.key for cause in causes} for causes in (old, new))
        lost = {name for name, _ in before} - {name for name, _ in after}
        return Tabu(self.barred | (after - before), self.kept | lost)

    def keeps(self, slot: Slot) -> bool:
        return slot.fitted is not None and slot.fitted.name in self.kept

    def forbids(self, slot: Slot, offer: Signatures) -> np.ndarray:
        """(k,) bool. The analyst's word outranks it."""
        places = [place for name, place in self.barred if name == offer.kind.name and not slot.confirmed]
        return np.isin(offer.places, places) | (self.keeps(slot) and type(slot.fitted) is not offer.kind)


def under(rule: Rule | None, offers: Iterable[Signatures]) -> tuple[Signatures, ...]:
    """What a slot may hold, if the analyst has confirmed its cause."""
    if rule is None:
        return tuple(offers)
    return tuple(offer.only(covered) for offer in offers if (covered := rule.covers(offer.kind, offer.places)).any())
