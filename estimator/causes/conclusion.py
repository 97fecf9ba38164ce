"""A diagnosis as the analyst gets it: the leaks' evidence, the other causes, the faulty sensors and the doubts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..findings import ANSWER, DOUBT, FAULT, NOTE, Finding
from ..fit.fit import Fit
from . import mismatch
from .candidates import Kind
from .diagnosis import Diagnosis
from .kinds import KINDS
from .leak_evidence import leak_evidence
from .named import Fault, NamedCause
from .night_flow import night_flow
from .ranking import AREA_PROBABILITY, Evidence
from .rules import names_of
from .search.averaging import Marginal

_PLAIN_ZERO = 3.0  # m. A smaller error in a zero is as likely the model's, and gets only a note.


@dataclass(frozen=True, eq=False)
class Conclusion:
    evidence: Evidence | None = None
    leaks: tuple[Marginal, ...] = ()  # those named
    causes: tuple[NamedCause, ...] = ()
    faults: tuple[Fault, ...] = ()
    notes: tuple[Finding, ...] = ()
    untrusted: tuple[int, ...] = ()  # fitted sensors whose readings cannot be taken as they came


def conclude(diagnosis: Diagnosis) -> Conclusion:
    fit = diagnosis.search.fit
    named = [(each, each.cause) for each in diagnosis.marginals if each.cause and each.chance > each.cause.named_from]
    named.sort(key=lambda each: each[1].is_lasting)  # what is new comes first
    zeros = mismatch.wrong_zeros(fit)
    faults = dict(_faults(diagnosis, [cause for _, cause in named if cause.about == "sensor"], zeros))
    others = [(each, cause) for each, cause in named if cause.hydraulic and not cause.is_sought]
    causes = _once_each(_named(fit, each, cause) for each, cause in others if cause.matters(fit))
    findings = list(mismatch.mismatches(fit))
    slight = [(at, size) for at, size in zeros.items() if at not in faults]
    tags = names_of(fit, "sensor")
    findings += [Finding("wrong_zero", NOTE, {"size": (size, "m")}, sensors=(tags[at],)) for at, size in slight]
    held = [slot.confirmed for slot in diagnosis.best.slots if slot.held]
    rules = (rule for rule in diagnosis.search.rules.confirmed if rule not in held)
    findings += [Finding("unseen", NOTE, {"cause": rule.text}) for rule in rules]
    leaks = [each for each, cause in named if cause.is_sought]
    evidence, leaks = leak_evidence(diagnosis, leaks, [each for each in findings if each.weight == DOUBT])
    if any(cause.may_be_leak(fit) for _, cause in named):
        evidence = replace(evidence, is_open=True)
    if not fit.baseline:
        evidence = replace(evidence, doubts=(night_flow(fit), *evidence.doubts), is_survey=True)
    return Conclusion(
        evidence,
        tuple(leaks),
        (*causes, *(each for kind in KINDS for each in kind.in_fit(fit))),
        tuple(faults.values()),
        tuple(each for each in findings if each.weight == NOTE),
        tuple(at for at, fault in faults.items() if fault.left_out and fault.kind not in ("spiking", "stuck")),
    )


def _named(fit: Fit, marginal: Marginal, cause: Kind) -> NamedCause:
    network, probability = fit.network, np.exp(marginal.log_probability)
    order = np.argsort(-probability, kind="stable")
    best = int(order[0])
    kind, numbers = replace(cause, place=best, size=float(marginal.size[best])).symptom(fit)
    if cause.about == "boundary":
        nodes, links = fit.boundaries.about(best)
        finding = Finding(kind, ANSWER, numbers, nodes, links)
        return NamedCause(cause.name, marginal.chance, fit.boundaries.outlets([best]), (*nodes, *links)[0], finding)
    area = order[: np.searchsorted(np.cumsum(probability[order]), AREA_PROBABILITY) + 1]
    pipes = tuple(network.link_ids[link] for link in area)
    valves = [valve for link in area.tolist() for valve in network.valves.get(link, ())]
    numbers = {**numbers, "length": float(network.length[area].sum())}
    if valves and cause.reroutes:
        numbers["valve"] = valves[0]
    return NamedCause(cause.name, marginal.chance, pipes, pipes[0], Finding(kind, ANSWER, numbers, links=pipes))


def _once_each(causes: Iterable[NamedCause]) -> list[NamedCause]:
    """Two that the sensors cannot tell apart may be named alike. They become one, with both flows."""
    kept: dict[object, NamedCause] = {}
    for cause in causes:
        numbers = cause.finding.numbers
        first = kept.setdefault(key := (cause.finding.kind, cause.place, numbers.get("start")), cause)
        if first is not cause and "flow" in numbers:
            both = {**first.finding.numbers, "flow": first.finding.numbers["flow"] + numbers["flow"]}
            kept[key] = replace(first, finding=replace(first.finding, numbers=both))
    return list(kept.values())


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
        if cause.matters(fit):
            kind = "drifting" if symptom == "drifting" else cause.name
            yield fault(cause.place, kind, symptom, numbers, "level_left_out" if cause.has_size else "corrected")
    for each in diagnosis.suspects:
        action = "left_out" if each.instants is None else "readings_left_out"
        yield fault(each.sensor, each.kind, each.kind, each.numbers, action)
