"""Add, move and drop causes of any kind, in the model linearised about one fit.

Each fitted cause has a slot, and there are spare ones. A slot holds any one candidate, or none.
"""

from __future__ import annotations

import math
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Optional

import numpy as np

from ..fit.basis import each_instant
from ..fit.fit import Fit
from .backdrop import Effect, Given
from .bank import Bank, Scan, best_pair
from .candidates import Candidates, Kind, Scope
from .kinds import KINDS, Leak, Valve
from .kinds.valve import Toggle
from .rules import Rule, Rules
from .sizes import CERTAIN, SOLVED, log_sum

_SLACK = 0.4  # while one cause is moved, the others may change size by about this fraction
_LOYALTY = 1.0  # the log odds by which a cause must be beaten, so that the search does not go round in circles
HOPELESS = 12.0  # log odds behind the best, from which a scenario or a bank is not weighed again
_ALIKE = 9.0  # the χ² between two hypotheses below which a fit of the one serves for the other
_WORTH_A_FIT = 4.0  # log odds: a lesser cause that gains no more by moving is only averaged over
_LEAST_LEAKS = 3  # that are sought, however few are to be named: else other causes would stand in for them
_MOST_SWEEPS = 4
_PAIRED = 300  # candidates of each kind that are tried in pairs


@dataclass(frozen=True, eq=False)
class Pick:
    cause: Kind
    effect: Effect  # of a unit of its size
    size: float
    deviation: float  # of its size, while others are moved


Picks = tuple[Optional[Pick], ...]


@dataclass(frozen=True, eq=False)
class Hypothesis:
    picks: Picks  # one for each slot
    log_evidence: float  # summed over each cause's places, with their priors

    @property
    def causes(self) -> list[Kind]:
        return [pick.cause for pick in self.picks if pick]


@dataclass(eq=False)
class Slot:
    held: Kind | None  # as it is fitted
    undone: np.ndarray | float  # (t, s) the effect that it is taken to have
    banks: list[Bank]
    rule: Rule | None = None  # the analyst's word that it holds such a cause
    is_wide: bool = True  # False: its cause's rivals have not been offered yet


class Search:
    def __init__(self, fit: Fit, rules: Rules, ruled: Sequence[Rule | None]) -> None:
        """`ruled` has the rule that each fitted cause answers to."""
        self.fit, self.rules, self.scope = fit, rules, Scope(fit)
        held = [cause for cause in fit.causes if isinstance(cause, Kind)]
        undone, self.backdrop = self.scope.effects.values(), self.scope.backdrop
        offered = [each for kind in KINDS for each in kind.candidates(self.scope)]
        self.unruled = each_instant(lambda each: Bank(self.backdrop, each), offered, 2 * len(self.backdrop.explained))
        del offered
        self.scope.shared.clear()
        banks = (bank.only(rules.allows(bank.kind, bank.places)) for bank in self.unruled)
        self.banks = [bank for bank in banks if np.isfinite(bank.log_prior).any()]
        self.slots = [self._slot(*each) for each in zip(held, undone, ruled)]
        self.fitted: Picks = tuple(self._as_fitted(slot) for slot in self.slots)

    def _slot(self, held: Kind | None, undone: np.ndarray | float, rule: Rule | None) -> Slot:
        slot = Slot(held, undone, self.banks, rule)
        if held and held.hydraulic and not held.has_size:  # the banks of its kind take it as given
            alone = Candidates(
                type(held), lambda *_: held, np.array([held.place]), np.ones(1), SOLVED, np.dstack([undone])
            )
            slot.banks = [Bank(self.backdrop, alone), *(bank for bank in self.banks if bank.kind is not type(held))]
            slot.banks[0].log_prior[:] = -math.log(self.fit.network.link_count)
            slot.is_wide = False
        slot.banks = _under(rule, slot.banks)
        return slot

    def add_slot(self, picks: Picks, rule: Rule | None = None, banks: list[Bank] | None = None) -> Picks:
        self.slots[len(picks) :] = [Slot(None, 0.0, _under(rule, self.banks if banks is None else banks), rule)]
        return (*picks, None)

    def widen(self, at: int) -> None:
        """Offer a fitted valve's rivals, which takes the network without it."""
        slot = self.slots[at]
        if not slot.is_wide and slot.held and (rivals := slot.held.rivals(self.scope)):
            bank = Bank(self.backdrop, rivals, self.rules.allows(rivals.kind, rivals.places))
            own = np.flatnonzero(bank.places == slot.held.place)
            if len(own):
                bank = bank.corrected({int(own[0]): (slot.held, slot.banks[0].linear.white[:, 0])})
                bank.log_prior[own] = np.log(rivals.prior[own])
            slot.banks = _under(slot.rule, [bank, *slot.banks[bool(len(own)) :]])
        slot.is_wide = True

    def _as_fitted(self, slot: Slot) -> Pick | None:
        if not (slot.held and slot.held.size):
            return None
        effect = self.backdrop.effect(self.backdrop.whiten(np.dstack([slot.undone]))[:, 0] / slot.held.size)
        return _pick(slot.held, effect, slot.held.size)

    def given(self, picks: Picks, scenario: int | None = None) -> Given:
        given = self.backdrop.given([(pick.effect, pick.size, pick.deviation) for pick in picks if pick], scenario)
        # A scenario that is wider than the best, and far behind it, can gain less from any further cause.
        log, spread = given.log_evidence, self.backdrop.spread[given.scenarios]
        live = (log > log.max() - HOPELESS) | (spread < spread[np.argmax(log)])
        return Given(given.effects, given.scenarios[live], given.mixes[live], log[live], given.misfit[live])

    def left_over(self, picks: Picks) -> float:
        """The log odds that the periods differ in more than these causes and what is usual."""
        log = self.backdrop.given([(pick.effect, pick.size, pick.deviation) for pick in picks if pick]).log_evidence
        return log_sum(log) - log_sum(log[self.backdrop.is_usual])

    def scans(
        self, picks: Picks, at: int, banks: Sequence[Bank] | None = None, scenario: int | None = None
    ) -> tuple[float, list[Scan]]:
        """The log evidence for nothing in a slot, and for each candidate there, beside the other slots' picks."""
        others = [pick.cause for pick in with_pick(picks, at, None) if pick]
        given, scans = self.given(with_pick(picks, at, None), scenario), []
        for bank in self.slots[at].banks if banks is None else banks:
            count = sum(type(cause) is bank.kind for cause in others)
            log_odds = np.full(len(bank.places), count * math.log(bank.kind.again))
            for cause in others:
                if cause.about == bank.kind.about and (cause.about != "link" or cause.has_size == bank.kind.has_size):
                    log_odds[bank.places == cause.place] = -np.inf
            if bank.kind is Leak and count >= max(self.rules.max_leaks, _LEAST_LEAKS) and not self.slots[at].rule:
                log_odds[:] = -np.inf
            scans.append(scan := bank.scan(given, log_odds))
            if bank.kind is Leak and self.rules.misleading:  # they may not lead again, but the leak may be there
                barred = np.isin(bank.places, list(self.rules.misleading))
                scan.log[barred] = np.minimum(scan.log[barred], scan.log[~barred].max(initial=-np.inf) - _LOYALTY)
        return -np.inf if self.slots[at].rule else log_sum(given.log_evidence), scans

    def best_for(self, picks: Picks, at: int) -> tuple[Pick | None, float]:
        """What a slot had best hold, and the log evidence summed over that bank."""
        nothing, scans = self.scans(picks, at)
        now = picks[at]
        scans = [scan for scan in map(_proven, scans) if scan.total > -np.inf]
        merit = [scan.total + _LOYALTY * bool(now and type(now.cause) is scan.bank.kind) for scan in scans]
        if not scans or max(merit) <= nothing:
            return None, nothing
        scan = scans[int(np.argmax(merit))]
        held = self.slots[at].held
        loyal = scan.log + _LOYALTY * (scan.bank.places == held.place) if held and not held.has_size else scan.log
        return pick_from(scan, int(np.argmax(loyal))), scan.total

    def settle(self, picks: Picks, fixed: Container[int] = ()) -> Hypothesis:
        """Give each slot in turn its best, until none changes. The `fixed` ones are only weighed."""
        for _ in range(_MOST_SWEEPS):
            before, gain = _places(picks), 0.0
            for at in range(len(picks)):
                pick, total = self.best_for(picks, at)
                picks = picks if at in fixed else with_pick(picks, at, pick)
                gain += total - log_sum(self.given(picks).log_evidence) if pick else 0.0
            if _places(picks) == before or len(picks) == 1:
                break
        repeats = [type(pick.cause) for pick in picks if pick]
        # Each scan counted the others of its kind, so each pair of them was counted twice.
        twice = sum(repeats[:at].count(kind) * math.log(kind.again) for at, kind in enumerate(repeats))
        return Hypothesis(picks, log_sum(self.given(picks).log_evidence) + gain - twice)

    def pairs(self, picks: Picks, at: int) -> Iterator[Picks]:
        """With a leak in the last slot, and a leak or a valve in this one. Two causes often look like one between."""
        others, last = with_pick(with_pick(picks, at, None), len(picks) - 1, None), len(picks) - 1
        leaks = self.scans(others, last, [bank for bank in self.banks if bank.kind is Leak])[1]
        banks = [bank for bank in self.slots[at].banks if bank.kind is Valve] or self.banks
        valves = self.scans(others, at, [bank for bank in banks if bank.kind is Valve])[1]
        given = self.given(others, 0)
        for leak in leaks:
            for partner in [leak, *sorted(valves, key=lambda scan: -scan.total)[:1]]:
                if pair := best_pair(given, leak, partner, _PAIRED):
                    one, other = (
                        pick_from(replace(scan, size=size + 0 * scan.size, along=0.5 + 0 * scan.along), index)
                        for scan, (index, size) in zip((leak, partner), pair)
                    )
                    yield with_pick(with_pick(picks, last, one), at, other)

    def alike(self, one: Picks, other: Picks) -> bool:
        """Whether they are causes of the same kinds, and a fit of the one serves for the other."""
        if sorted(pick.cause.name for pick in one if pick) != sorted(pick.cause.name for pick in other if pick):
            return False
        weighty = [
            {(c.name, c.place) for c in Hypothesis(each, 0.0).causes if isinstance(c, (Leak, Toggle))}
            for each in (one, other)
        ]
        gain = log_sum(self.given(other).log_evidence) - log_sum(self.given(one).log_evidence)
        if weighty[0] == weighty[1] and gain < _WORTH_A_FIT:
            return True
        now = [(pick, 1.0) for pick in other if pick]
        moved = _square([*now, *((pick, -1.0) for pick in one if pick)])
        return moved < max(_ALIKE, 1e-3 * _square([each for each in now if each[0].cause.has_size]))


def with_pick(picks: Picks, at: int, pick: Pick | None) -> Picks:
    return (*picks[:at], pick, *picks[at + 1 :])


def pick_from(scan: Scan, index: int) -> Pick:
    effect = scan.bank.effect(index, float(scan.along[index]))
    return _pick(scan.cause(index), effect, float(scan.size[index]), scan.bank.size_of(index).scales[0])


def _pick(cause: Kind, effect: Effect, size: float, deviation: float = SOLVED.scales[0]) -> Pick:
    if cause.has_size:
        return Pick(cause, effect, size, _SLACK * abs(size))
    return Pick(cause, effect, size, deviation if cause.hydraulic else CERTAIN.scales[0])


def _square(picks: Sequence[tuple[Pick, float]]) -> float:
    """The χ² of these multiples of the picks together."""
    white, left = (sum(getattr(pick.effect, name) * pick.size * by for pick, by in picks) for name in ("white", "left"))
    return float(np.sum(white * left))


def _proven(scan: Scan) -> Scan:
    """A valve is only ever picked on its exact effect."""
    if scan.bank.kind.has_size or not scan.bank.kind.hydraulic or scan.bank.candidates.size is SOLVED:
        return scan
    return replace(scan, log=np.where(np.isin(np.arange(len(scan.log)), list(scan.bank.solved)), scan.log, -np.inf))


def _under(rule: Rule | None, banks: list[Bank]) -> list[Bank]:
    if rule is None:
        return list(banks)
    return [bank.only(covered) for bank in banks if (covered := rule.covers(bank.kind, bank.places)).any()]


def _places(picks: Picks) -> list[object]:
    return [pick and (pick.cause.name, pick.cause.place, pick.cause.span) for pick in picks]
