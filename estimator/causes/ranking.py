"""From each pipe's evidence to named leaks, search areas and a ranked list."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..findings import ANSWER, DOUBT, Finding, merged
from ..model.distances import distance_graph, from_pipe
from ..model.network import Network

AREA_PROBABILITY = 0.9
_SHORTEST = 1e-3  # m: a link of no length counts as this long
_APART = 1e6  # m: how far a pipe counts as being if nothing joins it
_NEARLY, _MOST_LIKELY = 0.5, 30  # of the best pipe's probability; and how many such pipes may be named


@dataclass(frozen=True, eq=False)
class Evidence:
    """One row for each leak found; if none was, one row for where a leak too small to show might be."""

    found: int
    # (rows, m) log of the probability that the row's leak is on each link; -inf where it cannot be
    log_probability: np.ndarray
    flow: np.ndarray  # (rows, m) m³/s, the leak's size if it is on that link
    flow_sd: np.ndarray  # (rows, m) m³/s
    doubts: tuple[Finding, ...] = ()  # and all else that it has to say of the leaks
    chance: float = 0.0  # if none was found: the probability that there is a leak all the same
    is_survey: bool = False  # of one period, with no baseline
    names_middle: bool = False  # False in results stored in version 1, which name the most probable pipe
    is_open: bool = False  # something changed that may be a leak, so the run cannot say that there is none


@dataclass(frozen=True)
class Leak:
    pipe_id: str
    flow_lps: float
    flow_sd_lps: float
    probability: float  # that it is on this very pipe
    area: tuple[str, ...]  # the search area's pipes: the named one, then by probability
    area_m: float


@dataclass(frozen=True)
class Candidate:
    """A ranked pipe. Under ranking by LCSM, prob, leak_lps and in_area are None."""

    rank: int
    pipe_id: str
    lcsm: float | None
    prob: float | None
    leak_lps: float | None
    in_area: bool | None
    leak: int | None  # the number, from 1, of the leak whose search area holds the pipe
    dry: bool


def search_area(probability: np.ndarray, length: np.ndarray) -> np.ndarray:
    """Indices of a shortest set of pipes that holds 90% of the probability, most probable first.

    Pipes are taken by probability per metre, which is the shortest set to within one pipe's length.
    The most probable pipe is always in, and so are pipes that tie with the last one taken.
    """
    density = probability / np.maximum(length, _SHORTEST)
    density[np.argmax(probability)] = np.inf
    order = np.argsort(-density, kind="stable")
    last = order[min(int(np.searchsorted(np.cumsum(probability[order]), AREA_PROBABILITY)), len(order) - 1)]
    area = np.flatnonzero((density >= density[last] * (1 - 1e-9)) & (probability > 0))
    return area[np.argsort(-probability[area], kind="stable")]


def _probabilities(network: Network, evidence: Evidence, dry: tuple[str, ...]) -> np.ndarray:
    """(rows, m) Each row sums to 1, or to 0 if no pipe is left."""
    log = evidence.log_probability.copy()
    log[:, [network.link_index[name] for name in dry]] = -np.inf
    top = log.max(axis=1, keepdims=True)
    weight = np.exp(log - np.where(np.isfinite(top), top, 0.0))
    return weight / np.maximum(weight.sum(axis=1, keepdims=True), 1.0)


def _middle(network: Network, probability: np.ndarray, area: np.ndarray) -> int:
    """Of the area's pipes that are nearly the most probable, the one from which the leak is nearest on average."""
    likely = area[probability[area] >= _NEARLY * probability.max()][:_MOST_LIKELY]
    if len(likely) == 1:
        return int(likely[0])
    graph = distance_graph(network, np.arange(network.link_count))
    metres = [np.minimum(from_pipe(network, graph, link)[area], _APART) @ probability[area] for link in likely]
    return int(likely[np.argmin(np.round(metres, 3))])


def name_leaks(network: Network, evidence: Evidence, dry: tuple[str, ...]) -> tuple[Leak, ...]:
    leaks = []
    for row, probability in enumerate(_probabilities(network, evidence, dry)[: evidence.found]):
        if probability.any():
            area = search_area(probability, network.length)
            if evidence.names_middle:
                first = _middle(network, probability, area)
                area = np.r_[first, area[area != first]]
            leaks.append(
                Leak(
                    pipe_id=network.link_ids[area[0]],
                    flow_lps=1000 * float(evidence.flow[row, area[0]]),
                    flow_sd_lps=1000 * float(evidence.flow_sd[row, area[0]]),
                    probability=float(probability[area[0]]),
                    area=tuple(network.link_ids[link] for link in area),
                    area_m=float(network.length[area].sum()),
                )
            )
    return tuple(leaks)


def rank_pipes(
    network: Network, lcsm: np.ndarray, evidence: Evidence | None, leaks: tuple[Leak, ...], dry: tuple[str, ...]
) -> tuple[Candidate, ...]:
    """The named pipes lead, then the rest by probability or by LCSM; dry pipes come last."""
    pipe_lcsm = (lcsm[network.start] + lcsm[network.end]) / 2
    is_dry = np.zeros(network.link_count, bool)
    is_dry[[network.link_index[name] for name in dry]] = True
    named = np.full(network.link_count, len(leaks))
    area_of: dict[str, int] = {}
    for number, leak in reversed(list(enumerate(leaks))):
        named[network.link_index[leak.pipe_id]] = number
        area_of.update(dict.fromkeys(leak.area, number + 1))
    if evidence is None:
        score, scored = pipe_lcsm, network.is_pipe & ~np.isnan(pipe_lcsm)
        tie_break = flow = np.zeros(network.link_count)
    else:
        rows = _probabilities(network, evidence, dry)
        score = np.minimum(rows.sum(axis=0), 1.0) * (1.0 if evidence.found else evidence.chance)
        flow = evidence.flow[evidence.log_probability.argmax(axis=0), np.arange(network.link_count)]
        tie_break = evidence.log_probability.max(axis=0)
        scored = np.isfinite(tie_break)
    order = np.lexsort((-tie_break, -score, named, is_dry))
    return tuple(
        Candidate(
            rank=rank,
            pipe_id=network.link_ids[link],
            lcsm=None if np.isnan(pipe_lcsm[link]) else float(pipe_lcsm[link]),
            prob=None if evidence is None else float(score[link]),
            leak_lps=None if evidence is None else 1000 * float(flow[link]),
            in_area=None if evidence is None else network.link_ids[link] in area_of,
            leak=area_of.get(network.link_ids[link]),
            dry=bool(is_dry[link]),
        )
        for rank, link in enumerate(order[scored[order]].tolist(), start=1)
    )


def answer(
    network: Network,
    evidence: Evidence | None,
    leaks: tuple[Leak, ...] | None,
    candidates: tuple[Candidate, ...],
    dry: tuple[str, ...],
) -> tuple[Finding, ...]:
    """The verdict's findings, then the doubts about it."""
    if evidence is None:
        first = tuple(each.pipe_id for each in candidates[:1])
        return (Finding("lcsm_peak" if first else "no_lcsm", ANSWER, links=first),)
    doubts = evidence.doubts
    if leaks and _left_after_dry(evidence, network, dry) < 1 - AREA_PROBABILITY:
        doubts = (*doubts, Finding("likely_dry", DOUBT))
    kind = "possible_leak" if any(each.weight == DOUBT for each in doubts) else "probable_leak"
    named = [
        Finding(kind, ANSWER, {"flow": leak.flow_lps / 1000, "length": leak.area_m}, links=leak.area)
        for leak in leaks or ()
    ]
    no_leak = "spread_out" if evidence.is_survey else "no_leak"
    none = "all_dry" if evidence.found else "none_named" if evidence.is_open or evidence.chance >= 0.5 else no_leak
    return (*(named or [Finding(none, ANSWER)]), *merged(doubts))


def _left_after_dry(evidence: Evidence, network: Network, dry: tuple[str, ...]) -> float:
    """The least probability that any leak still has outside the dry pipes."""
    rows = _probabilities(network, evidence, ())
    return float(1 - rows[:, [network.link_index[name] for name in dry]].sum(axis=1).max())
