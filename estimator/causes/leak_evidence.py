"""From a diagnosis to each pipe's probability of the leak, with the doubts that keep a crew from being sent."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..findings import DOUBT, NOTE, Finding
from .diagnosis import Diagnosis
from .kinds.outflow import pipe_prior
from .null_model import NO_CHANGE
from .ranking import Evidence, search_area
from .search.averaging import Marginal
from .search.linear import chi2
from .tempering import tempered, with_tail

_SURE = 0.97  # the probability from which a crew may be sent
_FAINT = 0.3  # and from which a leak that is not named is worth a word
_POOR = 3.0  # what a poor match adds to the temperature of a leak's place
# A share of the probability, and its temperature: the errors may be larger, though nothing shows it.
_TAIL = 0.02, 16.0  # what is left to go on when a crew finds the likely pipes dry
_MOST_TAIL = 0.05  # that share grows as far as this with the errors that do show
_SURVEY_TAIL = 0.2, 6.0  # with no baseline, none of the model's errors cancel
_VALVES_BY_CHANCE = 0.4  # shut valves, on average, that the hypotheses hold where there are none
_VALVES_IN_DOUBT = 1.25  # shut valves, on average, from which there is likely one that the run has misplaced or missed
_WIDE_SHARE, _WIDE_METRES = 0.2, 5000.0  # of the network, or of pipe: more than a crew sounds in a day or two
_FEW_PIPES = 3  # an area of no more is not wide, however long they are
_LEFT_OVER, _LEFT_SHARE = 10.0, 0.1  # a poor match has such log odds on more change, and this share of the leaks' χ²
_BLIND = 0.02  # m³/s: a burst that anyone would see in the street
_SHOWS, _SEEN = 4.0, 0.1  # standard deviations at which a leak is found, and below which a sensor sees nothing of it


def leak_evidence(
    diagnosis: Diagnosis, leaks: list[Marginal], doubts: list[Finding]
) -> tuple[Evidence, list[Marginal]]:
    """Also returns those of the `leaks` that are named, the largest first."""
    most, poor = diagnosis.search.rules.max_leaks, _unexplained(diagnosis)
    leaks = [each for each in leaks if each.chance > _SURE or not poor]  # else a part of what nothing explains
    leaks.sort(key=lambda each: -each.size @ np.exp(each.log_probability))
    if len(leaks) > most:
        leaks, doubts = leaks[:most], [Finding("more_leaks", DOUBT, {"count": len(leaks)}), *doubts]
    faint = [each for each in diagnosis.marginals if each.cause is None or each.cause.is_sought]
    rows = [_tempered(diagnosis, each, poor) for each in leaks or [max(faint, key=lambda each: each.chance)]]
    chance = min(each.chance for each in rows)
    if leaks:
        own = _about_leaks(diagnosis, rows, poor)
    elif poor:
        own = [Finding("unexplained", DOUBT)]
    else:
        own = [Finding("faint_sign", DOUBT)] * (chance > _FAINT)
        matrices = (each.linear for each in diagnosis.search.unruled if each.kind.is_sought)
        own += [_smallest(each.square[NO_CHANGE][each.ends]) for each in matrices]
    table = (np.array([getattr(each, name) for each in rows]) for name in ("log_probability", "size", "deviation"))
    log, flow, deviation = table
    is_open = poor or any(each.kind == "blind" for each in own)
    evidence = Evidence(len(leaks), log, flow, deviation, (*own, *doubts), chance, names_middle=True, is_open=is_open)
    return evidence, rows if leaks else []


def _tempered(diagnosis: Diagnosis, leak: Marginal, poor: bool) -> Marginal:
    """Its place, at a temperature that rises by 1 for each thing that it must be told apart from."""
    fit = diagnosis.search.fit
    others = (each for each in diagnosis.marginals if each is not leak and each.cause and each.cause.hydraulic)
    changes = sum(each.chance for each in others if each.cause and each.cause.span != fit.always)
    temperature = 1 + max(diagnosis.shut - _VALVES_BY_CHANCE, 0.0) + changes + (not fit.baseline)
    temperature += _POOR * (poor or not diagnosis.settled)
    with np.errstate(divide="ignore"):
        prior = np.log(pipe_prior(fit.network))
    terms = fit.linear.terms
    worse = max(1.0, *(fit.noise.deviation(name) / terms[name].prior.typical for name in ("offset", "share")))
    tail = (min(_TAIL[0] * worse, _MOST_TAIL), _TAIL[1]) if fit.baseline else _SURVEY_TAIL
    return replace(leak, log_probability=with_tail(tempered(leak.log_probability, prior, temperature), prior, *tail))


def _about_leaks(diagnosis: Diagnosis, leaks: list[Marginal], poor: bool) -> list[Finding]:
    length = diagnosis.search.fit.network.length
    areas = [search_area(np.exp(each.log_probability), length) for each in leaks]
    widest = min(_WIDE_SHARE * length.sum(), _WIDE_METRES)
    found = {
        "weak": min(each.chance for each in leaks) < _SURE,
        "poor_match": poor or not diagnosis.settled,
        "wide_area": any(len(area) > _FEW_PIPES and length[area].sum() > widest for area in areas),
        "hangs_on_valves": diagnosis.shut > _VALVES_IN_DOUBT,
    }
    return [Finding(kind, DOUBT) for kind, holds in found.items() if holds]


def _unexplained(diagnosis: Diagnosis) -> bool:
    """Whether the periods differ beyond the causes and the noise, by a fair part of what the leaks explain."""
    search, leaks = diagnosis.search, [each for each in diagnosis.best.regressors if each.cause.is_sought]
    least = max(_LEFT_OVER, _LEFT_SHARE * sum(chi2([each]) for each in leaks))
    return search.left_over(diagnosis.best) > least


def _smallest(squares: np.ndarray) -> Finding:
    """From the χ² (2, pipes) that 1 m³/s at each end of each pipe makes."""
    if not squares.max() * _BLIND**2 > _SEEN**2:
        return Finding("blind", DOUBT)
    smallest = _SHOWS / math.sqrt(max(np.median(squares.mean(axis=0)), 1e-12))
    if smallest > _BLIND:
        return Finding("sees_little", DOUBT, {"flow": _BLIND})
    return Finding("smallest_leak", NOTE, {"flow": float(f"{smallest:.1g}")})
