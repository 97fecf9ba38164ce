"""What a run says of each cause that it names, other than a leak."""

from __future__ import annotations

from dataclasses import dataclass

from ..findings import Finding
from ..model.readings import Sensor
from ..wording import paragraph


@dataclass(frozen=True)
class NamedCause:
    kind: str  # one of `settings.CAUSES`
    probability: float  # that there is such a cause at all
    pipes: tuple[str, ...]  # the links that hold 90% of its probability, best first
    place: str  # the ID that confirms it or rules it out: the first of those links, or a source
    finding: Finding


@dataclass(frozen=True)
class Fault:
    """A sensor that looks faulty."""

    sensor: Sensor
    kind: str  # "disconnected", "stuck", "spiking", "drifting", or a kind of cause that is about a sensor
    findings: tuple[Finding, ...]  # what is wrong with it, and what the run did about it
    left_out: bool  # its readings were not taken as they came. False where Settings.trusted kept them.

    @property
    def message(self) -> str:
        return paragraph(self.findings)

    @property
    def needs_a_visit(self) -> bool:
        """A few spikes, or a level that is off alike in both periods, cost a comparison nothing."""
        return self.left_out and self.findings[0].kind not in ("spiking", "wrong_zero")
