"""A diagnosis as the analyst gets it: the leaks' evidence, the other causes, the faulty sensors and the doubts."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from ..findings import ANSWER, DOUBT, FAULT, NOTE, Finding
from ..fit.fit import Fit
from ..fit.gaussian import Posterior
from ..fit.linearised import TIMETABLES
from . import mismatch
from .averaging import Spread
from .candidates import Kind
from .diagnosis import Diagnosis
from .kinds import Leak
from .leak_evidence import leak_evidence
from .named import Fault, NamedCause
from .night_flow import night_flow
from .ranking import AREA_PROBABILITY, Evidence
from .rules import names_of

_NAMED_LEAK, _NAMED = 0.75, 0.9  # the probabilities from which a leak is named, and any other cause
_LEAST_SHIFT = 0.05  # m, or share of a flow: a smaller one is allowed for, and not worth a visit
_PLAIN_ZERO = 3.0  # m. A smaller error in a zero is as likely the model's, and gets only a note.
_LEAST_SWING = 1.0  # m, of a timetable
_TIMETABLE_ODDS = 0.1  # that a district has one which its model lacks


@dataclass(frozen=True, eq=False)
class Conclusion:
    evidence: Evidence | None = None
    leaks: tuple[Spread, ...] = ()  # those named
    causes: tuple[NamedCause, ...] = ()
    faults: tuple[Fault, ...] = ()
    notes: tuple[Finding, ...] = ()
    untrusted: tuple[int, ...] = ()  # fitted sensors whose readings cannot be taken as they came


def conclude(diagnosis: Diagnosis) -> Conclusion:
    fit = diagnosis.search.fit
    named = [each for each in diagnosis.spreads if each.cause and each.chance > _needed(each.cause)]
    zeros = mismatch.wrong_zeros(fit)
    at_sensors = [each.cause for each in named if each.cause and each.cause.about == "sensor"]
    faults = dict(_faults(diagnosis, at_sensors, zeros))
    causes = [_named(fit, each, each.cause) for each in named if each.cause and each.cause.hydraulic]
    causes = sorted((each for each in causes if each.kind != Leak.name), key=lambda each: each.kind == "shut")
    findings = list(mismatch.mismatches(fit))
    slight = [(at, size) for at, size in zeros.items() if at not in faults]
    tags = names_of(fit, "sensor")
    findings += [Finding("wrong_zero", NOTE, {"size": (size, "m")}, sensors=(tags[at],)) for at, size in slight]
    held = [slot.rule for slot in diagnosis.search.slots]
    rules = (rule for rule in diagnosis.search.rules.confirmed if rule not in held)
    findings += [Finding("unseen", NOTE, {"cause": rule.text}) for rule in rules]
    leaks = [each for each in named if isinstance(each.cause, Leak)]
    evidence, leaks = leak_evidence(diagnosis, leaks, [each for each in findings if each.weight == DOUBT])
    if any(each.finding.kind == "lasting_draw" for each in causes):  # it may be a leak that began late
        evidence = replace(evidence, chance=max(evidence.chance, 0.5))
    if not fit.baseline:
        evidence = replace(evidence, doubts=(night_flow(fit), *evidence.doubts), is_survey=True)
    return Conclusion(
        evidence,
        tuple(leaks),
        (*causes, *_timetables(fit)),
        tuple(faults.values()),
        tuple(each for each in findings if each.weight == NOTE),
        tuple(at for at, fault in faults.items() if fault.left_out and fault.kind not in ("spiking", "stuck")),
    )


def _needed(cause: Kind) -> float:
    return _NAMED_LEAK if isinstance(cause, Leak) else _NAMED


def _named(fit: Fit, spread: Spread, cause: Kind) -> NamedCause:
    network, probability = fit.network, np.exp(spread.log_probability)
    order = np.argsort(-probability, kind="stable")
    best = int(order[0])
    kind, numbers = replace(cause, place=best, size=float(spread.size[best])).symptom(fit)
    if cause.about == "boundary":
        nodes, links = fit.boundaries.about(best)
        finding = Finding(kind, ANSWER, numbers, nodes, links)
        return NamedCause(cause.name, spread.chance, fit.boundaries.outlets([best]), (*nodes, *links)[0], finding)
    area = order[: np.searchsorted(np.cumsum(probability[order]), AREA_PROBABILITY) + 1]
    pipes = tuple(network.link_ids[link] for link in area)
    valves = [valve for link in area.tolist() for valve in network.valves.get(link, ())]
    numbers = {**numbers, "length": float(network.length[area].sum())}
    if valves and not cause.has_size:
        numbers["valve"] = valves[0]
    return NamedCause(cause.name, spread.chance, pipes, pipes[0], Finding(kind, ANSWER, numbers, links=pipes))


def _timetables(fit: Fit) -> Iterator[NamedCause]:
    """Sources and valves that follow the clock or the flow are terms of the fit, each as large as the evidence says."""
    changes, boundaries = fit.linear.timetable(fit.posterior), fit.boundaries
    changes[:, len(boundaries.nodes) :] += fit.observations.modulation[:, boundaries.links]
    swing = np.ptp(changes, axis=0) * boundaries.may_keep_timetable
    felt = np.abs(fit.linear.boundary[:, : len(fit.observations.gauges)]).max(axis=(0, 1))
    moving = [at for at in np.argsort(-swing, kind="stable").tolist() if swing[at] * min(felt[at], 1.0) > _LEAST_SWING]
    if moving:
        nodes, links = (sum(each, ()) for each in zip(*map(fit.boundaries.about, moving)))
        finding = Finding("timetable", ANSWER, {"swing": float(swing[moving[0]])}, nodes, links)
        is_read = np.ptp(fit.observations.modulation, axis=0).max() > _LEAST_SWING
        chance = 1.0 if is_read else _timetable_chance(fit)
        if chance > _NAMED:
            yield NamedCause("timetable", chance, fit.boundaries.outlets(moving), (*nodes, *links)[0], finding)


def _timetable_chance(fit: Fit) -> float:
    """Against the same fit with steady boundaries."""
    steady = {name: term for name, term in fit.linear.terms.items() if not name.startswith(TIMETABLES)}
    gain = fit.posterior.log_evidence - Posterior(steady, fit.linear.residual, fit.noise).log_evidence
    return float(expit(gain + math.log(_TIMETABLE_ODDS)))


def _faults(diagnosis: Diagnosis, causes: list[Kind], zeros: dict[int, float]) -> Iterator[tuple[int, Fault]]:
    """By fitted sensor. Of two for one sensor, the later says more."""
    fit, trusted = diagnosis.search.fit, diagnosis.search.rules.trusted

    def fault(at: int, kind: str, symptom: str, numbers: dict[str, object], action: str) -> tuple[int, Fault]:
        sensor = fit.observations.sensors[at]
        said = (
            Finding(symptom, FAULT, numbers, sensors=(sensor.tag,)),
            Finding("kept" if at in trusted else action, FAULT),
        )
        return at, Fault(sensor, kind, said, at not in trusted)

    for at, offset in zeros.items():
        if abs(offset) > _PLAIN_ZERO:
            yield fault(at, "shifted", "wrong_zero", {"size": (offset, "m")}, "level_left_out")
    for cause in (*diagnosis.overruled, *causes):
        symptom, numbers = cause.symptom(fit)
        if abs(cause.size) > _LEAST_SHIFT:
            kind = "drifting" if symptom == "drifting" else cause.name
            yield fault(cause.place, kind, symptom, numbers, "level_left_out" if cause.has_size else "corrected")
    for each in diagnosis.suspects:
        action = "left_out" if each.instants is None else "readings_left_out"
        yield fault(each.sensor, each.kind, each.kind, each.numbers, action)
