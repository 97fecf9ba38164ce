"""The evidence for a hypothesis, and for each cause that one of its slots could hold instead."""

from __future__ import annotations

import math
from collections.abc import Container, Iterable, Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from ... import priors
from ...distributions import log_sum
from ...fit.basis import each_instant
from ...fit.fit import Fit
from ..candidates import Candidates, Kind, Scope
from ..kinds import KINDS
from ..null_model import Conditional
from ..rules import Rule, Rules
from ..signatures import HOPELESS, Scan, Signatures
from .hypothesis import Hypothesis, Regressor, Slot, Tabu, under

_HYSTERESIS = 1.0  # the log odds by which a cause must be beaten, so that the search does not go round in circles
_SAME_CHI2 = 9.0  # between two hypotheses, below which a fit of the one serves for the other: three deviations
_SAME_SHARE = 1e-3  # or this share of their causes' own χ², which is 3% of a size
_MINOR_GAIN = 4.0  # log odds: a lesser cause that gains no more by moving is only averaged over
_LEAST_LEAKS = 3  # that are sought, however few are to be named: else other causes would stand in for them
_MOST_SWEEPS = 4  # over all slots; two nearly always do


class Search:
    """The model linearised about one fit, with every kind's candidates. No hypothesis changes it."""

    def __init__(self, fit: Fit, rules: Rules, confirmed: Sequence[Rule | None], tabu: Tabu) -> None:
        """`confirmed` has the analyst's word, if any, for each fitted cause."""
        self.fit, self.rules, self.tabu, self.scope = fit, rules, tabu, Scope(fit)
        self.null = null = self.scope.null_model
        candidates = [each for kind in KINDS for each in kind.candidates(self.scope)]
        self.unruled = each_instant(lambda each: Signatures(null, each), candidates, 2 * len(null.explained))
        del candidates
        self.scope.shared.clear()
        allowed = (each.only(rules.allows(each.kind, each.places)) for each in self.unruled)
        self.offers = tuple(each for each in allowed if np.isfinite(each.log_prior).any())
        slots = (self._slot(*each, rule) for each, rule in zip(self.scope.effects.items(), confirmed))
        self.fitted = Hypothesis(tuple(slots))

    def _slot(self, cause: Kind, effect: np.ndarray, confirmed: Rule | None) -> Slot:
        offers = self.offers
        if cause.reroutes:  # the others of its kind were worked out with it in place, so they cannot replace it
            place, columns = np.array([cause.place]), np.dstack([effect])
            itself = Signatures(
                self.null, Candidates(type(cause), lambda *_: cause, place, np.ones(1), priors.SOLVED, columns)
            )
            itself = itself.with_prior(np.full(1, -math.log(self.fit.network.link_count)))
            offers = (itself, *(each for each in offers if each.kind is not type(cause)))
        held = Regressor.of(cause, self.null.effect_of(effect / cause.size), cause.size) if cause.size else None
        return Slot(under(confirmed, offers), held, cause, effect, confirmed, has_rivals=not cause.reroutes)

    def without_tabu(self) -> Search:
        search = copy(self)
        search.tabu = Tabu()
        return search

    def must_fill(self, slot: Slot) -> bool:
        return bool(slot.confirmed) or self.tabu.keeps(slot)

    def given(self, hypothesis: Hypothesis, point: int | None = None) -> Conditional:
        """The null model with its causes, at one point of the grid or at all that still matter."""
        given = self._given(hypothesis, point)
        # A point that is wider than the best, and far behind it, can gain less from any further cause.
        log, width = given.log_evidence, self.null.added_chi2[given.points]
        return given.only((log > log.max() - HOPELESS) | (width < width[np.argmax(log)]))

    def _given(self, hypothesis: Hypothesis, point: int | None = None) -> Conditional:
        return self.null.given([(each.signature, each.size, each.size_sd) for each in hypothesis.regressors], point)

    def log_likelihood(self, hypothesis: Hypothesis) -> float:
        """With each cause just where it is."""
        return log_sum(self.given(hypothesis).log_evidence)

    def left_over(self, hypothesis: Hypothesis) -> float:
        """The log odds that the periods differ in more than these causes and what is usual."""
        log = self._given(hypothesis).log_evidence
        return log_sum(log) - log_sum(log[self.null.is_usual])

    def scans(
        self, hypothesis: Hypothesis, at: int, offers: Iterable[Signatures] | None = None, point: int | None = None
    ) -> tuple[float, list[Scan]]:
        """The log evidence for nothing in a slot, and for each candidate there, beside the other slots' causes."""
        slot, others = hypothesis.slots[at], hypothesis.holding(at, None)
        given, offers = self.given(others, point), slot.offers if offers is None else offers
        scans = [offer.scan(given, self._log_odds(slot, offer, others.causes)) for offer in offers]
        return -np.inf if self.must_fill(slot) else log_sum(given.log_evidence), scans

    def _log_odds(self, slot: Slot, offer: Signatures, others: list[Kind]) -> np.ndarray:
        """(k,) What the other causes and the tabu list add to each candidate's prior."""
        kind, count = offer.kind, sum(type(cause) is offer.kind for cause in others)
        barred = np.isin(offer.places, [cause.place for cause in others if cause.excludes(kind)])
        barred |= kind.is_sought and count >= max(self.rules.max_leaks, _LEAST_LEAKS) and not self.must_fill(slot)
        return np.where(barred | self.tabu.forbids(slot, offer), -np.inf, count * math.log(kind.another))

    def best_for(self, hypothesis: Hypothesis, at: int) -> tuple[Regressor | None, float]:
        """What a slot had best hold, and the log evidence summed over that one's rival places."""
        nothing, scans = self.scans(hypothesis, at)
        held, fitted = hypothesis.filled.get(at), hypothesis.slots[at].fitted
        scans = [scan for scan in map(_proven, scans) if scan.total > -np.inf]
        merit = [scan.total + _HYSTERESIS * (type(held) is scan.kind) for scan in scans]
        if not scans or max(merit) <= nothing:
            return None, nothing
        scan = scans[int(np.argmax(merit))]
        stays = scan.signatures.places == fitted.place if fitted and not fitted.has_size else False
        return Regressor.from_scan(scan, int(np.argmax(scan.log + _HYSTERESIS * stays))), scan.total

    def with_best(self, hypothesis: Hypothesis, at: int) -> Hypothesis:
        return hypothesis.holding(at, self.best_for(hypothesis, at)[0])

    def settle(self, hypothesis: Hypothesis, fixed: Container[int] = ()) -> Hypothesis:
        """Give each slot in turn its best, until none changes, and weigh the result. The `fixed` ones stay."""
        for _ in range(_MOST_SWEEPS):
            before, gain = _whereabouts(hypothesis), 0.0
            for at in range(len(hypothesis.slots)):
                best, total = self.best_for(hypothesis, at)
                hypothesis = hypothesis if at in fixed else hypothesis.holding(at, best)
                gain += total - self.log_likelihood(hypothesis) if best else 0.0
            if _whereabouts(hypothesis) == before or len(hypothesis.slots) == 1:
                break
        # Equation 12 of docs/method.md. Each scan counted the others of its kind, so each pair was counted twice.
        kinds = [type(cause) for cause in hypothesis.causes]
        twice = sum(kinds[:at].count(kind) * math.log(kind.another) for at, kind in enumerate(kinds))
        return replace(hypothesis, log_evidence=self.log_likelihood(hypothesis) + gain - twice)

    def is_fitted(self, hypothesis: Hypothesis) -> bool:
        """Whether it has causes of the fitted kinds, and so near the fitted ones that a new fit would add nothing."""
        both = hypothesis, self.fitted
        new, old = (sorted(cause.name for cause in each.causes) for each in both)
        if new != old:
            return False
        major = [{cause.key for cause in each.causes if cause.is_sought or cause.reroutes} for each in both]
        if major[0] == major[1] and self.log_likelihood(hypothesis) - self.log_likelihood(self.fitted) < _MINOR_GAIN:
            return True
        own = chi2(each for each in hypothesis.regressors if each.cause.has_size)
        undone = (replace(each, size=-each.size) for each in self.fitted.regressors)
        return chi2([*hypothesis.regressors, *undone]) < max(_SAME_CHI2, _SAME_SHARE * own)


def chi2(regressors: Iterable[Regressor]) -> float:
    """Of these causes together, against the fit's errors alone."""
    parts = [each.size * np.array([each.signature.white, each.signature.projected]) for each in regressors]
    return float(np.dot(*np.sum(parts, axis=0))) if parts else 0.0


def _proven(scan: Scan) -> Scan:
    """A cause that reroutes the flow is only ever chosen on its exact effect."""
    offer = scan.signatures
    if not scan.kind.reroutes or offer.candidates.size is priors.SOLVED:
        return scan
    return replace(scan, log=np.where(np.isin(np.arange(len(scan.log)), list(offer.solved)), scan.log, -np.inf))


def _whereabouts(hypothesis: Hypothesis) -> dict[int, object]:
    return {at: (cause.key, cause.span) for at, cause in hypothesis.filled.items()}
