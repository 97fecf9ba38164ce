"""Each cause's probability and place, averaged over the rival hypotheses by Gibbs sampling.

When a shut valve could be one of many, each of them moves the leak a little, and so its search area grows.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...distributions import LOG_ZERO, log_sum, mixture
from ...hydraulics.state import Site
from ..candidates import Kind
from ..kinds import KINDS, SOUGHT
from ..rules import names_of
from ..signatures import Scan
from ..tempering import tempered
from . import exact
from .hypothesis import Hypothesis, Regressor
from .linear import Search

_SWEEPS = 24  # each counts a whole conditional distribution, and not one draw, so few will do
_FAINT = 7.0  # log odds behind the best for a slot, from which a kind is left out of it: one in a thousand
_BATCHES = 3  # of exact solves for each cause: one more than while searching


@dataclass(frozen=True, eq=False)
class Marginal:
    """The marginal posterior of one cause, over the p places that its kind can be about."""

    cause: Kind | None  # as the search left it; None for a leak that it did not find
    chance: float  # that there is such a cause at all
    log_probability: np.ndarray  # (p,) if there is
    size: np.ndarray  # (p,) if it is there
    deviation: np.ndarray  # (p,) of the size
    along: np.ndarray  # (p,)
    fitted: Kind | None = None  # what stands for it in the fit's states, which may be at a place that looks the same

    def site(self, link: int) -> Site:
        return Site(int(link), float(self.along[link]), float(self.size[link]))


def average(search: Search, best: Hypothesis) -> tuple[list[Marginal], float]:
    """The marginal of each cause, and then that of a further leak.

    Also the mean number of valves that were shut all along in the hypotheses, confirmed ones apart.
    """
    search = search.without_tabu()
    best = Hypothesis(tuple(slot for slot in best.slots if slot.held)).with_spare(search.offers)
    named = len(best.slots)
    for at in range(named):
        best = exact.refine(search, best, at, _BATCHES, hope=_FAINT)
    for kind in KINDS:
        for _ in range(kind.spare_slots):
            best = best.with_spare(each for each in search.offers if each.kind is kind)
    chain, sweeps = _Chain(search, best), _SWEEPS if best.causes else 1
    shut = float(np.mean([chain.sweep() for _ in range(sweeps)]))
    marginals = [
        _marginal(best.filled.get(at), best.slots[at].fitted, scans, sweeps, len(names_of(search.fit, kind.about)))
        for at, scans, kind in zip(range(named), chain.seen, chain.kinds)
    ]
    return marginals, shut


class _Chain:
    """Draws each slot's cause in turn, given the others. It starts from the best hypothesis."""

    def __init__(self, search: Search, best: Hypothesis) -> None:
        self._search, self._found, self._draws = search, best.filled, np.random.default_rng(0)
        self.kinds = [type(slot.held.cause) if slot.held else SOUGHT for slot in best.slots]
        self.seen: list[list[Scan]] = [[] for _ in best.slots]  # the probabilities for its own kind, at each draw
        self._known: dict[object, tuple[float, list[Scan]]] = {}
        # A slot may change kind, but not to another slot's: the two would trade places, and each seem absent.
        taken = set(map(type, best.causes))
        for at, (slot, own) in enumerate(zip(best.slots, self.kinds)):
            free = {kind for kind in KINDS if kind not in taken or (kind is own if slot.held else kind.spare_slots)}
            best = best.offering(at, (each for each in slot.offers if each.kind in free))
        self._now = best

    def sweep(self) -> int:
        """Returns how many valves are then shut all along, confirmed ones apart."""
        given = self._search.given(self._now)
        point = int(given.points[self._draw(given.log_evidence)])
        for at in range(len(self.kinds)):
            # A change between the periods and a wide point of the grid stand in for each other, so a draw would stick.
            is_summed = not self._found or (at in self._found and self._found[at].span != self._search.fit.always)
            self._redraw(at, None if is_summed else point)
        free = (cause for at, cause in self._now.filled.items() if not self._now.slots[at].confirmed)
        return sum(cause.reroutes and cause.is_lasting for cause in free)

    def _draw(self, log: np.ndarray) -> int:
        return int(np.argmax(log + self._draws.gumbel(size=len(log))))

    def _redraw(self, at: int, point: int | None) -> None:
        others = self._now.holding(at, None)
        key = *(slot.held for slot in others.slots), at, point
        if key not in self._known:
            nothing, scans = self._search.scans(others, at, point=point)
            self._known[key] = nothing, [_tempered(scan) if at in self._found else scan for scan in scans]
        nothing, scans = self._known[key]
        log = np.concatenate([[nothing], *(scan.log for scan in scans)])
        if (total := log_sum(log)) == -np.inf:
            return
        self.seen[at] += [replace(scan, log=scan.log - total) for scan in scans if scan.kind is self.kinds[at]]
        index, drawn = self._draw(log) - 1, None
        for scan in scans:
            drawn = Regressor.from_scan(scan, index) if 0 <= index < len(scan.log) else drawn
            index -= len(scan.log)
        if drawn and at not in self._found:  # it goes to its own kind's slot, if that is empty
            vacant = (own for own, kind in enumerate(self.kinds) if not self._now.slots[own].held)
            at = next((own for own in vacant if self.kinds[own] is type(drawn.cause)), at)
        self._now = others.holding(at, drawn)


def _tempered(scan: Scan) -> Scan:
    by = scan.kind.temperature
    return scan if by == 1 else replace(scan, log=tempered(scan.log, scan.signatures.log_prior, by))


def _marginal(cause: Kind | None, fitted: Kind | None, scans: list[Scan], sweeps: int, count: int) -> Marginal:
    table = np.zeros((4, max(len(scans), 1), count))
    table[0] = -np.inf
    for row, scan in enumerate(scans):
        order, places = np.argsort(scan.log), scan.signatures.places  # of several at one place, the best speaks for all
        table[1:, row, places[order]] = scan.size[order], scan.variance[order], scan.along[order]
        np.logaddexp.at(table[0, row], places, scan.log)
    log, size, variance = mixture(*table[:3])
    total, along = log_sum(log), mixture(table[0], table[3], table[2])[1]
    chance = float(np.exp(total)) / sweeps
    return Marginal(cause, chance, log - max(total, LOG_ZERO), size, np.sqrt(variance), along, fitted)
