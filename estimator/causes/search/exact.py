"""Exact effects for the leading candidates. A leak is often larger than the flows around it, and a valve stops them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..candidates import Kind, Scope
from ..signatures import HOPELESS, Scan, Signatures
from .hypothesis import Hypothesis, Slot, under
from .linear import Search

_NODE_SOLVES = 600_000  # nodes × steady states that one batch of exact solves may spend
_BATCH = 3, 8  # the fewest and the most candidates in it
_MOST_KINDS = 3  # that get a batch at once; the best gets a whole one, and the others half
_TOLERANCE = 1e-3  # of the solver: a signature needs less than a state
_BEHIND_ALL, _BEHIND_KIND, _BEHIND_NOTHING = 5.0, 3.0, 2.0  # log odds up to which a candidate is worth solving
_LINEAR_ERROR = 0.3, 0.02  # the share of the best's log odds by which a linear signature may err: at first, and then
_MODEST = 0.05  # the share of the change that a modest point of the grid may account for
_CLOSE = 0.15  # of its size or of its pipe's length: how far a cause may move before it is solved again
# An exact effect is kept for a unit of size, so it cannot stand for taking out a much larger fitted cause.
_LEAST_SHARE, _LEAST_SIZE = 0.3, 1e-5


def refine(search: Search, hypothesis: Hypothesis, at: int, batches: int = 2, hope: float | None = None) -> Hypothesis:
    """With a slot's leading candidates solved exactly, and without the offers that trail by more than `hope`."""
    slot, count = hypothesis.slots[at], _batch(search)
    nothing, scans = search.scans(hypothesis, at)
    without = search.log_likelihood(hypothesis.holding(at, None))
    for batch in range(batches):
        best = max([nothing, *(scan.total for scan in scans)])
        least = best - _BEHIND_ALL - _LINEAR_ERROR[min(batch, 1)] * (best - without)
        ranked, worth = (
            np.argsort([-scan.total for scan in scans], kind="stable"),
            max(least, nothing - _BEHIND_NOTHING),
        )
        leading = [index for index in ranked if scans[index].kind.hydraulic and scans[index].total > worth]
        solved = False
        for rank, index in enumerate(leading[:_MOST_KINDS]):
            scan = scans[index]
            floor = min(least, scan.total - _BEHIND_KIND)
            if offer := _solved(search, slot, scan, floor, count // 2 if rank else count):
                scans[index], solved = search.scans(hypothesis, at, [offer])[1][0], True
        if not solved:
            break
    best = max([nothing, *(scan.total for scan in scans)])
    hope = hope or HOPELESS + (0.0 if slot.fitted else _LINEAR_ERROR[0] * min(best - nothing, 1e3))
    kept = (scan.signatures for scan in scans if scan.total > best - hope or _is_own(slot, scan.kind))
    return hypothesis.offering(at, kept)


def _is_own(slot: Slot, kind: type[Kind]) -> bool:
    return type(slot.fitted) is kind if slot.fitted else kind.is_sought


def with_rivals(search: Search, hypothesis: Hypothesis, at: int) -> Hypothesis:
    """With the others of a fitted valve's kind on offer in its place, which takes the network without it."""
    slot, offers = hypothesis.slots[at], hypothesis.slots[at].offers
    if not slot.has_rivals and slot.fitted and (rivals := slot.fitted.rivals(search.scope)):
        offer = Signatures(search.null, rivals).only(search.rules.allows(rivals.kind, rivals.places))
        is_own = offer.places == slot.fitted.place
        if is_own.any():
            offer = offer.corrected({int(np.argmax(is_own)): (slot.fitted, offers[0].linear.white[:, 0])})
            offer = offer.with_prior(np.where(is_own, np.log(rivals.prior[is_own][0]), offer.log_prior))
        offers = under(slot.confirmed, [offer, *offers[int(is_own.any()) :]])
    return hypothesis.with_slot(at, replace(slot, offers=offers, has_rivals=True))


def try_alone(search: Search, hypothesis: Hypothesis, at: int) -> Hypothesis:
    """With the leaks solved that would account for most of the change by themselves.

    One that is far from linear fits so badly at first that a small one amid wide scattered changes beats it.
    """
    slot, given = hypothesis.slots[at], search.given(hypothesis.holding(at, None))
    modest = search.null.added_chi2[given.points] <= _MODEST * np.ptp(given.misfit)
    point = int(given.points[np.argmax(np.where(modest, given.log_evidence, -np.inf))])

    def solved(offer: Signatures) -> Signatures:
        for within in (100.0, 20.0, 6.0):
            [scan] = search.scans(hypothesis, at, [offer], point)[1]
            offer = _solved(search, slot, scan, scan.total - within, _batch(search)) or offer
        return offer

    return hypothesis.offering(at, (solved(offer) if offer.kind.is_sought else offer for offer in slot.offers))


def _batch(search: Search) -> int:
    return int(np.clip(_NODE_SOLVES // (search.fit.network.node_count * len(search.fit.event)), *_BATCH))


def _solved(search: Search, slot: Slot, scan: Scan, least: float, count: int) -> Signatures | None:
    """With up to `count` more candidates solved, of those whose log evidence is over `least`. None if none is."""
    offer, wanted = scan.signatures, {}
    smallest = _LEAST_SHARE * slot.fitted.size if slot.fitted and type(slot.fitted) is offer.kind else _LEAST_SIZE
    # A valve's linear effect is rough, so its rank among the unsolved is all that counts.
    if offer.kind.reroutes and (not offer.solved or scan.log[list(offer.solved)[-count:]].max() > least):
        least = min(least, np.delete(scan.log, list(offer.solved)).max(initial=-np.inf) - HOPELESS)
    order = np.argsort(-scan.log, kind="stable")
    for index in order[scan.log[order] > least].tolist():
        cause = scan.cause(index)
        if abs(cause.size) > smallest and not (index in offer.solved and _close(cause, offer.solved[index][0])):
            wanted[index] = cause
        if len(wanted) == count:
            break
    if not wanted:
        return None
    moved = _differences(search.scope, slot.fitted, list(wanted.values()))
    possible = np.where(np.isnan(moved[0, 0]), np.nan, 1.0)
    white = search.null.whiten(moved + np.atleast_3d(slot.fitted_effect)) * possible  # eq. 11
    return offer.corrected({at: (cause, each / cause.size) for (at, cause), each in zip(wanted.items(), white.T)})


def _close(one: Kind, other: Kind) -> bool:
    """Whether a correction made for the other holds for the one."""
    return abs(one.size / other.size - 1) + abs(one.along - other.along) < _CLOSE


def _differences(scope: Scope, fitted: Kind | None, causes: Sequence[Kind]) -> np.ndarray:
    """(t, s, causes) How each moves the readings, if put in place of the fitted one. NaN if it cuts customers off."""
    fit = scope.fit
    others = fit.scene_with(cause for cause in fit.causes if cause != fitted)
    scenes = [cause.changed(fit, others) for cause in causes]
    undone = fitted.span if fitted and fitted.hydraulic else ()
    jobs = [(at, t) for at, cause in enumerate(causes) if cause != fitted for t in sorted({*cause.span, *undone})]
    # A link that opens again needs a flow to start from.
    guesses = scope.without(fitted) if fitted and not fitted.has_size else fit.states
    conditions = [fit.conditions(t, scenes[at]) for at, t in jobs]
    states = [list(fit.states) for _ in causes]
    possible = np.ones(len(causes), bool)
    for (at, instant), state in zip(jobs, fit.solve_these(conditions, [guesses[t] for _, t in jobs], _TOLERANCE)):
        states[at][instant] = state
        possible[at] &= np.count_nonzero(state.fed) >= np.count_nonzero(guesses[instant].fed)
    moved = [np.nan_to_num(fit.predict(*each) - fit.linear.predicted) for each in zip(scenes, states)]
    return np.where(possible, np.stack(moved, axis=2), np.nan)
