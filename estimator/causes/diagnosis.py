"""From readings to causes: fit the model, search for what it leaves unexplained, and fit again until that stays."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..fit.adjusted import Cause
from ..fit.fit import Fit
from ..fit.switching import infer_switches, match_levels
from ..settings import Settings
from ..threads import checkpoint
from . import moves
from .averaging import Spread, average
from .candidates import Kind
from .kinds import KINDS, Leak
from .kinds.valve import Toggle
from .rules import Rule, Rules
from .screening import Screen, Suspect
from .search import Picks, Search

_MOST_ROUNDS = 10  # of searching and fitting again
_LOG_PRIOR = -5.0  # of a cause, roughly: enough to tell a gross mistake
_MOST_MISLED = 3  # times, after which the search keeps what it has
_MISLED = 8.0  # the log evidence by which a hypothesis must fall when fitted, to count as one


@dataclass(frozen=True, eq=False)
class Diagnosis:
    search: Search  # about the last fit
    picks: Picks
    spreads: list[Spread]  # one for each cause, then one for a further leak
    shut: float  # the mean number of valves that were shut all along in the hypotheses, confirmed ones apart
    suspects: list[Suspect]
    overruled: list[Kind]  # faults that the readings show in trusted sensors
    settled: bool  # False: the causes were still moving when the search ended


@dataclass(frozen=True, eq=False)
class _Tried:
    """A hypothesis, fitted."""

    fit: Fit
    ruled: list[Rule | None]  # the rule that each of its causes answers to

    @property
    def merit(self) -> float:
        return self.fit.posterior.log_evidence + _LOG_PRIOR * len(self.fit.causes)

    @property
    def names(self) -> list[tuple[str, int]]:
        return [(cause.name, cause.place) for cause in self.fit.causes if isinstance(cause, Kind)]


def diagnose(fit: Fit, settings: Settings) -> Diagnosis:
    """The fit is only a start: the diagnosis has the last one."""
    rules = Rules(fit, settings)
    rules.set_timetables(fit)
    screen = Screen(fit, rules.trusted)
    now = _first(fit, rules)
    overruled: dict[int, Kind] = {}
    seen, rounds, misled = [sorted(now.names)], 0, 0
    while True:
        rounds += 1
        checkpoint(1 - 0.8 * 0.7**rounds)
        fit, early = now.fit, rounds <= _MOST_ROUNDS // 2
        if (early and infer_switches(fit)) | screen.stuck(fit):
            fit.converge()
        search = Search(fit, rules, now.ruled)
        overruled = {**{cause.place: cause for cause in moves.overruled(search)}, **overruled}
        found = moves.improve(search)
        causes, ruled = found.causes, [slot.rule for slot, pick in zip(search.slots, found.picks) if pick]
        seen.append(sorted((cause.name, cause.place) for cause in causes))
        settled = search.alike(search.fitted, found.picks) or seen.count(seen[-1]) > 2
        loosen = fit.stiff and not (early and _valves(causes) > _valves(fit.causes))
        gives_up = misled >= _MOST_MISLED and not (settled or fit.stiff)
        explained = {cause.place for cause in causes if cause.about == "sensor"}
        if gives_up or rounds == _MOST_ROUNDS or (settled and not loosen and not screen.spiking(fit, explained)):
            averages = average(search, search.fitted if gives_up else found.picks)
            return Diagnosis(search, *averages, screen.suspects, list(overruled.values()), settled)
        del search, found  # most of a run's memory
        if loosen:
            now, seen = _Tried(fit.assuming(causes, stiff=False), ruled), seen[-1:]
            fit.release()
            now.fit.converge()
        elif settled:
            fit.converge()
        else:
            now = _better(now, causes, ruled, rules)
            misled += now.fit is fit


def _first(fit: Fit, rules: Rules) -> _Tried:
    presumed = [each for kind in KINDS for each in kind.presumed(fit) if rules.allows(kind, np.array([each.place]))[0]]
    fit = fit.assuming(presumed, stiff=True)
    match_levels(fit)
    if fit.observations.unsure.any():  # before the pipes can bend to suit a pump that never ran
        fit.learn()
        infer_switches(fit)
    checkpoint(0.1)
    fit.converge()
    return _Tried(fit, [None] * len(presumed))


def _valves(causes: Sequence[Cause]) -> int:
    return sum(isinstance(cause, Toggle) for cause in causes)


def _better(old: _Tried, causes: list[Kind], ruled: list[Rule | None], rules: Rules) -> _Tried:
    """The fit with these causes, unless it shows that the linear model misled. Then that mistake is barred."""
    least = old.merit - _MISLED
    new = _Tried(old.fit.assuming(causes, old.fit.stiff), ruled)
    old.fit.release()
    with suppress(np.linalg.LinAlgError):  # causes that the hydraulics cannot bear
        new.fit.converge()
        if new.merit > least:
            return new
    new.fit.release()
    old.fit.move(old.fit.states)
    added = [each for each in new.names if each not in old.names]
    rules.ruled_out += [Rule(name, (place,)) for name, place in added if name != Leak.name]
    rules.misleading |= {place for name, place in added if name == Leak.name}
    lost = {name for name, _ in old.names} - {name for name, _ in new.names}
    held = [Rule(name, None) if name in lost else None for name, _ in old.names]
    return _Tried(old.fit, [rule or more for rule, more in zip(old.ruled, held)])
