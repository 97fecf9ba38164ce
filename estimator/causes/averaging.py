"""Each cause's probability and place, averaged over the rival hypotheses by Gibbs sampling.

When a shut valve could be one of many, each of them moves the leak a little, and so its search area grows.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..hydraulics.state import Site
from . import exact
from .bank import Scan
from .candidates import Kind
from .caution import blurred
from .kinds import Leak, Shut, Valve
from .rules import names_of
from .search import Picks, Search, pick_from, with_pick
from .sizes import log_sum, mixture

_SWEEPS = 24
_FAINT = 7.0  # log odds behind the best for a slot, from which a kind is left out of it
_SPARE_VALVES = 2  # further slots, for shut valves that are too faint to name
_FLATTERY: dict[type, float] = {Valve: 4.0, Shut: 2.0}  # blur; a valve that was turned has the larger effect


@dataclass(frozen=True, eq=False)
class Spread:
    """Where one cause may be, over the p places that its kind can be about."""

    cause: Kind | None  # as the search left it; None for a leak that it did not find
    chance: float  # that there is such a cause at all
    log_probability: np.ndarray  # (p,) if there is
    size: np.ndarray  # (p,) if it is there
    deviation: np.ndarray  # (p,) of the size
    along: np.ndarray  # (p,)
    fitted: Kind | None = None  # what stands for it in the fit's states, which may be at a place that looks the same

    def site(self, link: int) -> Site:
        return Site(int(link), float(self.along[link]), float(self.size[link]))


def average(search: Search, found: Picks) -> tuple[Picks, list[Spread], float]:
    """The causes' picks and a spare slot, and a spread for each: in the spare, of a leak.

    Also the mean number of valves that were shut all along in the hypotheses, confirmed ones apart.
    """
    search.slots = [slot for slot, pick in zip(search.slots, found) if pick]
    picks = named = search.add_slot(tuple(pick for pick in found if pick))
    for at in range(len(named)):
        exact.refine(search, picks, at, batches=3, hope=_FAINT)
    for _ in range(_SPARE_VALVES):
        picks = search.add_slot(picks, banks=[bank for bank in search.banks if bank.kind is Shut])
    chain, sweeps = _Chain(search, picks), _SWEEPS if any(picks) else 1
    shut = float(np.mean([chain.sweep() for _ in range(sweeps)]))
    del search.slots[len(named) :]
    spreads = [
        _spread(pick.cause if pick else None, slot.held, scans, sweeps, len(names_of(search.fit, kind.about)))
        for pick, slot, scans, kind in zip(named, search.slots, chain.seen, chain.kinds)
    ]
    return named, spreads, shut


class _Chain:
    """Draws each slot's cause in turn, given the others. It starts from the best hypothesis."""

    def __init__(self, search: Search, best: Picks) -> None:
        self._search, self._best, self._picks, self._draws = search, best, best, np.random.default_rng(0)
        self.kinds: list[type[Kind]] = [type(pick.cause) if pick else Leak for pick in best]
        self.seen: list[list[Scan]] = [[] for _ in best]  # each slot's probabilities for its own kind, at each draw
        self._known: dict[object, tuple[float, list[Scan]]] = {}
        # A slot may change kind, but not to another slot's: the two would trade places, and each seem absent.
        taken = {type(pick.cause) for pick in best if pick}
        self._banks = [
            [bank for bank in slot.banks if bank.kind not in taken or bank.kind is (kind if pick else Shut)]
            for slot, pick, kind in zip(search.slots, best, self.kinds)
        ]

    def sweep(self) -> int:
        """Returns how many valves are then shut all along, confirmed ones apart."""
        given = self._search.given(self._picks)
        scenario = int(given.scenarios[self._draw(given.log_evidence)])
        for at, named in enumerate(self._best):
            # A change between the periods and a wide scenario stand in for each other, and one draw would stick.
            summed = not any(self._best) or bool(named and named.cause.span != self._search.fit.always)
            self._redraw(at, None if summed else scenario)
        free = (pick for pick, slot in zip(self._picks, self._search.slots) if pick and not slot.rule)
        return sum(isinstance(pick.cause, Shut) for pick in free)

    def _draw(self, log: np.ndarray) -> int:
        return int(np.argmax(log + self._draws.gumbel(size=len(log))))

    def _redraw(self, at: int, scenario: int | None) -> None:
        others = with_pick(self._picks, at, None)
        if (others, at, scenario) not in self._known:
            nothing, scans = self._search.scans(others, at, self._banks[at], scenario)
            self._known[others, at, scenario] = nothing, [_fairer(scan) if self._best[at] else scan for scan in scans]
        nothing, scans = self._known[others, at, scenario]
        log = np.concatenate([[nothing], *(scan.log for scan in scans)])
        if (total := log_sum(log)) == -np.inf:
            return
        self.seen[at] += [replace(scan, log=scan.log - total) for scan in scans if scan.bank.kind is self.kinds[at]]
        index, pick = self._draw(log) - 1, None
        for scan in scans:
            pick = pick_from(scan, index) if 0 <= index < len(scan.log) else pick
            index -= len(scan.log)
        kind = type(pick.cause) if pick and not self._best[at] else None
        vacant = [own for own, each in enumerate(self.kinds) if each is kind and not self._picks[own]]
        self._picks = with_pick(others, vacant[0] if vacant else at, pick)


def _fairer(scan: Scan) -> Scan:
    """The pipes' errors are fitted about the valve in hand, which flatters it against its rivals."""
    by = _FLATTERY.get(scan.bank.kind)
    return replace(scan, log=blurred(scan.log, scan.bank.log_prior, by)) if by else scan


def _spread(cause: Kind | None, fitted: Kind | None, scans: list[Scan], sweeps: int, count: int) -> Spread:
    table = np.zeros((4, max(len(scans), 1), count))
    table[0] = -np.inf
    for row, scan in enumerate(scans):
        order = np.argsort(scan.log)  # of several candidates at one place, the best speaks for all
        table[1:, row, scan.bank.places[order]] = scan.size[order], scan.variance[order], scan.along[order]
        np.logaddexp.at(table[0, row], scan.bank.places, scan.log)
    log, size, variance = mixture(*table[:3])
    total = log_sum(log)
    along = mixture(table[0], table[3], table[2])[1]
    return Spread(
        cause, float(np.exp(total)) / sweeps, log - max(total, -1e300), size, np.sqrt(variance), along, fitted
    )
