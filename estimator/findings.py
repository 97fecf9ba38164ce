"""What a run has to say, as data. `wording` turns it into sentences."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

# How much a finding matters.
ANSWER = "answer"  # part of the verdict
CAUSE = "cause"  # named, but not in the verdict: that has no room for it, or it is nothing to act on today
DOUBT = "doubt"  # a reason not to send a crew on the verdict alone
FAULT = "fault"  # a sensor to check
NOTE = "note"  # what the run assumed, or could not see


@dataclass(frozen=True)
class Finding:
    kind: str  # a fixed word for programs; `wording` has a sentence for each
    weight: str = NOTE
    numbers: Mapping[str, Any] = field(default_factory=dict, hash=False)  # in SI units; times as text
    nodes: tuple[str, ...] = ()  # IDs, the chief one first
    links: tuple[str, ...] = ()
    sensors: tuple[str, ...] = ()  # tags


def told(text: str, weight: str = NOTE) -> Finding:
    """A reader's warning as a finding, or a plain sentence from a result that an earlier version stored."""
    return Finding("told", weight, {"text": text})


def merged(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Each once. Findings that differ only in what they are about become one."""
    kept: dict[object, Finding] = {}
    for finding in findings:
        key = finding.kind, finding.weight, tuple(finding.numbers.items())
        first = kept.setdefault(key, finding)
        about = {name: (*getattr(first, name), *getattr(finding, name)) for name in ("nodes", "links", "sensors")}
        nodes, links, sensors = (tuple(dict.fromkeys(names)) for names in about.values())
        kept[key] = replace(first, nodes=nodes, links=links, sensors=sensors)
    return tuple(kept.values())
