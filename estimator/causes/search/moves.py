"""One round of the search. Each move takes a hypothesis, and returns one that is at least as good."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..null_model import NO_CHANGE
from ..signatures import Signatures
from . import exact
from .hypothesis import Hypothesis, Regressor
from .linear import Search
from .pairs import MIDDLE, best_pair

_MOST_CAUSES = 12  # beyond which it is the model that is wrong
_MOST_ADDED = 5  # in one round
_WORTH_FITTING = 1.5  # log odds. A fainter cause is only averaged over; but a leak inflates the noise that hides it.
_PLAUSIBLE = 2.5  # log odds against a leak, up to which it is worth one fit
_LEFT_OVER = 2.0  # log odds that more has changed, from which pairs of causes are tried
_MUCH_LEFT = 10.0  # and from which a leak is tried alone


def improve(search: Search) -> Hypothesis:
    """The hypothesis to fit next."""
    hypothesis = search.fitted
    last = with_faint_leak if search.fit.stiff else with_rival_valves
    for move in (with_confirmed, with_best_places, with_more, with_one_fewer, with_leak_alone, last):
        hypothesis = move(search, hypothesis)
    return hypothesis


def with_confirmed(search: Search, hypothesis: Hypothesis) -> Hypothesis:
    """With a slot for each cause that the analyst has confirmed."""
    for rule in search.rules.confirmed:
        if rule not in [slot.confirmed for slot in hypothesis.slots]:
            hypothesis = hypothesis.with_spare(search.offers, rule)
    return hypothesis


def with_best_places(search: Search, hypothesis: Hypothesis) -> Hypothesis:
    """With each cause moved, changed for another kind or dropped."""
    for at, slot in enumerate(hypothesis.slots):
        if slot.fitted and slot.fitted.span != search.fit.always:
            hypothesis = exact.with_rivals(search, hypothesis, at)
        hypothesis = exact.refine(search, hypothesis, at)
    return search.settle(hypothesis)


def with_more(search: Search, hypothesis: Hypothesis) -> Hypothesis:
    """With causes added while they gain."""
    found, offers = hypothesis, search.offers
    for _ in range(min(_MOST_ADDED, _MOST_CAUSES - len(hypothesis.causes))):
        before, found = found, _with_one_more(search, found, offers)
        if found is before:
            break
        if added := found.filled.get(found.last):
            if found.log_evidence > before.log_evidence + _WORTH_FITTING or added.is_sought:
                hypothesis = found
            if added.hydraulic:  # it changes the effects of others like it, which must wait for the next fit
                lasts = added.span == search.fit.always
                offers = tuple(each for each in offers if not each.kind.hydraulic or each.kind.is_lasting != lasts)
    return hypothesis


def _with_one_more(search: Search, hypothesis: Hypothesis, offers: tuple[Signatures, ...]) -> Hypothesis:
    trial = hypothesis.with_spare(offers)
    trial = exact.refine(search, trial, trial.last)
    added = search.best_for(trial, trial.last)[0]
    starts = [trial.holding(trial.last, added)] if added else []
    paired = [at for at, cause in trial.filled.items() if cause.is_paired]
    if paired and offers is search.offers and not search.must_fill(trial.slots[paired[0]]):
        starts += _pairs(search, trial, paired[0]) if search.left_over(trial) > _LEFT_OVER else ()
    # Valves' effects do not add up. Those in hand stay put while one more is tried, or it may oust a confirmed one.
    fixed = [at for at, cause in trial.filled.items() if cause.reroutes and added and added.cause.reroutes]
    best = max((search.settle(each, fixed) for each in starts), key=lambda each: each.log_evidence, default=hypothesis)
    return best if best.log_evidence > hypothesis.log_evidence or (added and best.slots[-1].held) else hypothesis


def _pairs(search: Search, hypothesis: Hypothesis, at: int) -> Iterator[Hypothesis]:
    """With a leak in the last slot, and in this one a second leak, or the likeliest other kind that is paired."""

    def partners(offers: tuple[Signatures, ...]) -> list[Signatures]:
        return [each for each in offers if each.kind.is_paired and not each.kind.is_sought]

    others = hypothesis.holding(at, None)
    leaks = search.scans(others, others.last, [each for each in search.offers if each.kind.is_sought])[1]
    rest = search.scans(others, at, partners(others.slots[at].offers) or partners(search.offers))[1]
    given = search.given(others, NO_CHANGE)
    for leak in leaks:
        for partner in [leak, *sorted(rest, key=lambda scan: -scan.total)[:1]]:
            if pair := best_pair(given, leak, partner):
                one, other = (
                    Regressor.from_scan(replace(scan, size=size + 0 * scan.size, along=MIDDLE + 0 * scan.along), index)
                    for scan, (index, size) in zip((leak, partner), pair)
                )
                yield others.holding(others.last, one).holding(at, other)


def with_one_fewer(search: Search, hypothesis: Hypothesis) -> Hypothesis:
    """A leak in the wrong place and a second cause often stand in for one leak whose effect is far from linear."""
    best, changes = hypothesis, {at: each for at, each in hypothesis.filled.items() if each.span != search.fit.always}
    for at in changes:
        leaks = [other for other, cause in changes.items() if cause.is_sought and other != at]
        if leaks and not search.must_fill(hypothesis.slots[at]):
            fewer = exact.refine(search, hypothesis.with_offers_of(best).holding(at, None), leaks[-1])
            fewer = search.settle(search.with_best(fewer, leaks[-1]))
            best = fewer if fewer.log_evidence > best.log_evidence + _WORTH_FITTING else best.with_offers_of(fewer)
    return best


def with_leak_alone(search: Search, hypothesis: Hypothesis) -> Hypothesis:
    """While much is left over, try a leak that accounts for the whole change, in place of any others."""
    if search.left_over(hypothesis) < _MUCH_LEFT or any(map(search.must_fill, hypothesis.slots)):
        return hypothesis
    leaks = [at for at, cause in hypothesis.filled.items() if cause.is_sought]
    alone = hypothesis if leaks else hypothesis.with_spare(search.offers)
    at = leaks[0] if leaks else alone.last
    for other, cause in hypothesis.filled.items():
        alone = alone if cause.span == search.fit.always else alone.holding(other, None)
    alone = search.settle(search.with_best(exact.try_alone(search, alone, at), at))
    return alone if alone.log_evidence > hypothesis.log_evidence else hypothesis.with_offers_of(alone)


def with_faint_leak(search: Search, hypothesis: Hypothesis) -> Hypothesis:
    """A leak that is only plausible is fitted once: until it is, it inflates the errors that hide it."""
    if any(cause.is_sought for cause in hypothesis.causes):
        return hypothesis
    trial = hypothesis.with_spare(each for each in search.offers if each.kind.is_sought)
    nothing, scans = search.scans(trial, trial.last)
    for scan in scans:
        if scan.total > nothing - _PLAUSIBLE:
            return trial.holding(trial.last, Regressor.from_scan(scan, int(np.argmax(scan.log))))
    return hypothesis


def with_rival_valves(search: Search, hypothesis: Hypothesis) -> Hypothesis:
    """Each valve that was shut all along is moved to its best place. That is slow, so it waits for the rest to stay."""
    waiting = [at for at, slot in enumerate(hypothesis.slots) if not slot.has_rivals]
    if not (waiting and search.is_fitted(hypothesis)):
        return hypothesis
    for at in waiting:
        hypothesis = exact.refine(search, exact.with_rivals(search, hypothesis, at), at)
    return search.settle(hypothesis)
