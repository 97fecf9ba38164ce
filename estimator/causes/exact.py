"""Exact effects for the leading candidates. A leak is often larger than the flows around it, and a valve stops them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..fit.adjusted import Cause
from .bank import Bank, Scan
from .candidates import Kind, Scope
from .kinds import Leak
from .search import HOPELESS, Picks, Search, Slot, with_pick
from .sizes import log_sum

_NODE_SOLVES = 600_000  # nodes × steady states that one batch of exact solves may spend
_BATCH = 8  # candidates in it, at most
_UNJUST = 0.3, 0.02  # the share of the best's log odds by which the linear form may wrong a rival: at first, and then
_MODEST = 0.05  # the share of the change that a modest scenario may account for
_FAIR = 4.0  # log odds behind all of a kind together
_CLOSE = 0.15  # of its size or of its pipe's length: how far a cause may move before it is solved again


def refine(search: Search, picks: Picks, at: int, batches: int, hope: float | None = None) -> None:
    """Solve a slot's leading candidates exactly, and forget the banks that have no hope there."""
    slot, count = search.slots[at], _batch(search)
    nothing, scans = search.scans(picks, at)
    without = log_sum(search.given(with_pick(picks, at, None)).log_evidence)
    for batch in range(batches):
        best = max([nothing, *(scan.total for scan in scans)])
        least = best - 5.0 - _UNJUST[min(batch, 1)] * (best - without)
        leading = [
            index
            for index, scan in sorted(enumerate(scans), key=lambda each: -each[1].total)
            if scan.bank.kind.hydraulic
            and (scan.total > max(least, nothing - 2) or (scan.bank.kind is Leak and scan.total > nothing > -np.inf))
        ]
        solved = False
        for rank, index in enumerate(leading[:3]):
            scan = scans[index]
            if bank := _solved(search, slot, scan, min(least, scan.total - 3), count // 2 if rank else count):
                scans[index], solved = search.scans(picks, at, [bank])[1][0], True
        if not solved:
            break
    best = max([nothing, *(scan.total for scan in scans)])
    hope = hope or HOPELESS + (0.0 if slot.held else _UNJUST[0] * min(best - nothing, 1e3))
    own = type(slot.held) if slot.held else Leak
    slot.banks = [scan.bank for scan in scans if scan.total > best - hope or scan.bank.kind is own]


def try_alone(search: Search, picks: Picks, at: int) -> None:
    """Solve the leaks that would account for most of the change by themselves.

    One that is far from linear fits so badly at first that a small one amid wide scattered changes beats it.
    """
    slot, given = search.slots[at], search.given(with_pick(picks, at, None))
    modest = search.backdrop.spread[given.scenarios] <= _MODEST * np.ptp(given.misfit)
    scenario = int(given.scenarios[np.argmax(np.where(modest, given.log_evidence, -np.inf))])
    for index in (index for index, bank in enumerate(slot.banks) if bank.kind is Leak):
        for within in (100.0, 20.0, 6.0):
            [scan] = search.scans(picks, at, [slot.banks[index]], scenario)[1]
            slot.banks[index] = _solved(search, slot, scan, scan.total - within, _batch(search)) or scan.bank


def _batch(search: Search) -> int:
    return int(np.clip(_NODE_SOLVES // (search.fit.network.node_count * len(search.fit.event)), 3, _BATCH))


def _solved(search: Search, slot: Slot, scan: Scan, least: float, count: int) -> Bank | None:
    """The bank with up to `count` more candidates solved, of those whose log evidence is over `least`."""
    bank, wanted = scan.bank, {}
    # An exact effect is kept for a unit of size, so it cannot stand for taking out a much larger cause.
    smallest = 0.3 * slot.held.size if type(slot.held) is bank.kind and slot.held else 1e-5
    # A valve's linear effect is rough, so its rank among the unsolved is all that counts.
    if not bank.kind.has_size and (not bank.solved or scan.log[list(bank.solved)[-count:]].max() > least):
        least = min(least, np.delete(scan.log, list(bank.solved)).max(initial=-np.inf) - HOPELESS)
    order = np.argsort(-scan.log, kind="stable")
    for index in order[(scan.log > least)[order] | _beside_best(search, scan)[order]].tolist():
        cause = scan.cause(index)
        if abs(cause.size) > smallest and not (index in bank.solved and _close(cause, bank.solved[index][0])):
            wanted[index] = cause
        if len(wanted) == count:
            break
    if not wanted:
        return None
    moved = _differences(search.scope, slot.held, list(wanted.values()))
    possible = np.where(np.isnan(moved[0, 0]), np.nan, 1.0)
    white = search.backdrop.whiten(moved + np.atleast_3d(slot.undone)) * possible
    return bank.corrected({at: (cause, each / cause.size) for (at, cause), each in zip(wanted.items(), white.T)})


def _beside_best(search: Search, scan: Scan) -> np.ndarray:
    """(k,) The leaks on pipes that adjoin a solved one with a fair chance. Their linear form may wrong them most."""
    bank, network = scan.bank, search.fit.network
    best = [index for index in bank.solved if scan.log[index] > scan.total - _FAIR and bank.kind is Leak]
    ends = np.array([network.start[bank.places], network.end[bank.places]])
    return np.isin(ends, ends[:, best]).any(axis=0) & np.isfinite(scan.log)


def _close(one: Kind, other: Kind) -> bool:
    """Whether a correction made for the other holds for the one."""
    return abs(one.size / other.size - 1) + abs(getattr(one, "along", 0.0) - getattr(other, "along", 0.0)) < _CLOSE


def _differences(scope: Scope, held: Cause | None, causes: Sequence[Cause]) -> np.ndarray:
    """(t, s, causes) How each moves the fitted readings, if put in place of `held`. NaN if it cuts customers off."""
    fit = scope.fit
    others = fit.scene_with(cause for cause in fit.causes if cause != held)
    scenes = [cause.changed(fit, others) for cause in causes]
    undone = held.span if held and held.hydraulic else ()
    jobs = [
        (at, instant) for at, cause in enumerate(causes) if cause != held for instant in sorted({*cause.span, *undone})
    ]
    # A link that opens again needs a flow to start from.
    guesses = scope.without(held) if held and not held.has_size else fit.states
    solved = fit.solve_these([fit.conditions(t, scenes[at]) for at, t in jobs], [guesses[t] for _, t in jobs], 1e-3)
    states = [list(fit.states) for _ in causes]
    possible = np.ones(len(causes), bool)
    for (at, instant), state in zip(jobs, solved):
        states[at][instant] = state
        possible[at] &= np.count_nonzero(state.fed) >= np.count_nonzero(guesses[instant].fed)
    moved = [np.nan_to_num(fit.predict(*each) - fit.linear.predicted) for each in zip(scenes, states)]
    return np.where(possible, np.stack(moved, axis=2), np.nan)
