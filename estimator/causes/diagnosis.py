"""From readings to causes: fit the model, search for what it leaves unexplained, and fit again until that stays."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..fit.fit import Fit
from ..fit.switching import infer_switches, match_levels
from ..settings import Settings
from ..threads import checkpoint
from .candidates import Kind, causes_of
from .kinds import KINDS
from .rules import Rule, Rules
from .screening import Screen, Suspect
from .search import moves
from .search.averaging import Marginal, average
from .search.hypothesis import Hypothesis, Tabu
from .search.linear import Search

_MOST_ROUNDS = 10  # of searching and fitting again; a clean case takes two
_EARLY_ROUNDS = 5  # in which the fit may stay stiff, and pumps may still be switched
_MOST_VISITS = 2  # to one set of causes: a search that comes back more often is going round in circles
_LOG_PRIOR = -5.0  # of any one cause, roughly: enough to tell a gross mistake
_REFUTED = 8.0  # the log evidence by which a hypothesis must fall when fitted, for the step to be taken back
_MOST_REFUTED = 3  # steps, after which the search keeps what it has


@dataclass(frozen=True, eq=False)
class Diagnosis:
    search: Search  # about the last fit
    best: Hypothesis
    marginals: list[Marginal]  # one for each cause, then one for a further leak
    shut: float  # the mean number of valves that were shut all along in the hypotheses, confirmed ones apart
    suspects: list[Suspect]
    overruled: list[Kind]  # faults that the readings show in trusted sensors
    settled: bool  # False: the causes were still moving when the search ended


def diagnose(fit: Fit, settings: Settings) -> Diagnosis:
    """The fit is only a start: the diagnosis has the last one."""
    rounds = _Rounds(fit, Rules.applied_to(fit, settings))
    rounds.find_valves()
    return rounds.settle()


class _Rounds:
    """What lasts from one round to the next. A round's `Search` does not: it is most of a run's memory."""

    def __init__(self, fit: Fit, rules: Rules) -> None:
        self._rules, self._screen = rules, Screen(fit, rules.trusted)
        self._fit = _first_fit(fit, rules)
        self._confirmed: Sequence[Rule | None] = [None] * len(self._fit.causes)  # for each fitted cause
        self._tabu, self._refuted, self._count = Tabu(), 0, 0
        self._overruled: dict[int, Kind] = {}
        self._visited: list[list[tuple[str, int]]] = []

    def find_valves(self) -> None:
        """While the fit is stiff, add valves for as long as there are more. Then let the single pipes bend."""
        while True:
            causes, confirmed = _to_fit(self._search()[1])
            if self._count > _EARLY_ROUNDS or _valves(causes) <= _valves(causes_of(self._fit)):
                break
            self._step(causes, confirmed)
        stiff, self._fit, self._confirmed = self._fit, self._fit.assuming(causes, stiff=False), confirmed
        self._visited = self._visited[-1:]
        stiff.release()
        self._fit.converge()

    def settle(self) -> Diagnosis:
        while True:
            search, found = self._search()
            settled = search.is_fitted(found) or self._visited.count(self._visited[-1]) > _MOST_VISITS
            if not settled and self._refuted >= _MOST_REFUTED:
                return self._diagnosis(search, search.fitted.with_offers_of(found), settled)
            explained = {cause.place for cause in found.causes if cause.about == "sensor"}
            if self._count == _MOST_ROUNDS or (settled and not self._screen.spiking(self._fit, explained)):
                return self._diagnosis(search, found, settled)
            step = _to_fit(found)
            del search, found
            if settled:  # but for the spikes, which are now left out
                self._fit.converge()
            else:
                self._step(*step)

    def _search(self) -> tuple[Search, Hypothesis]:
        self._count += 1
        checkpoint(1 - 0.8 * 0.7**self._count)
        fit = self._fit
        if (self._count <= _EARLY_ROUNDS and infer_switches(fit)) | self._screen.stuck(fit):
            fit.converge()
        search = Search(fit, self._rules, self._confirmed, self._tabu)
        self._overruled = {**{cause.place: cause for cause in _overruled(search)}, **self._overruled}
        found = moves.improve(search)
        self._visited.append(sorted(cause.key for cause in found.causes))
        return search, found

    def _step(self, causes: list[Kind], confirmed: list[Rule | None]) -> None:
        """Go on with these causes, unless their fit refutes the linear model. Then that step becomes tabu."""
        if fit := refit(self._fit, causes):
            self._fit, self._confirmed = fit, confirmed
        else:
            self._tabu, self._refuted = self._tabu.after(causes_of(self._fit), causes), self._refuted + 1

    def _diagnosis(self, search: Search, best: Hypothesis, settled: bool) -> Diagnosis:
        overruled = list(self._overruled.values())
        return Diagnosis(search, best, *average(search, best), self._screen.suspects, overruled, settled)


def refit(old: Fit, causes: Sequence[Kind]) -> Fit | None:
    """The fit with these causes. None if that is far worse than the old one, which is then left as it was."""
    least, new = _merit(old) - _REFUTED, old.assuming(causes, old.stiff)
    old.release()
    with suppress(np.linalg.LinAlgError):  # causes that the hydraulics cannot bear
        new.converge()
        if _merit(new) > least:
            return new
    new.release()
    old.move(old.states)
    return None


def _merit(fit: Fit) -> float:
    return fit.posterior.log_evidence + _LOG_PRIOR * len(fit.causes)


def _first_fit(fit: Fit, rules: Rules) -> Fit:
    presumed = [each for kind in KINDS for each in kind.presumed(fit) if rules.allows(kind, np.array([each.place]))[0]]
    fit = fit.assuming(presumed, stiff=True)
    match_levels(fit)
    if fit.observations.unsure.any():  # before the pipes can bend to suit a pump that never ran
        fit.learn()
        infer_switches(fit)
    checkpoint(0.1)
    fit.converge()
    return fit


def _to_fit(hypothesis: Hypothesis) -> tuple[list[Kind], list[Rule | None]]:
    return hypothesis.causes, [slot.confirmed for slot in hypothesis.slots if slot.held]


def _valves(causes: Iterable[Kind]) -> int:
    return sum(cause.reroutes for cause in causes)


def _overruled(search: Search) -> list[Kind]:
    """The fault that the readings show in a trusted sensor, if any."""
    trusted = search.rules.trusted
    offers = [each.only(np.isin(each.places, trusted)) for each in search.unruled if each.kind.about == "sensor"]
    if not (trusted and offers):
        return []
    trial = search.fitted.with_spare(offers)
    nothing, scans = search.scans(trial, trial.last)
    best = max(scans, key=lambda scan: scan.total)
    return [best.cause(int(np.argmax(best.log)))] if best.total > nothing else []
