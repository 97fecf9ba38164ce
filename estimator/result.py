"""What a run found, with n nodes, m links and t analysed instants of the event."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..errors import InputError, some_of
from .causes.named import Fault, NamedCause
from .causes.ranking import Candidate, Evidence, Leak, answer, name_leaks, rank_pipes
from .findings import ANSWER, CAUSE, DOUBT, NOTE, Finding, merged
from .heads.from_fit import Zone
from .model.network import Network
from .model.readings import Period, Sensor
from .settings import Settings
from .wording import Translate, in_brief, paragraph, sentence


@dataclass(frozen=True)
class SensorFit:
    """A sensor's means over the periods, as total head in m or flow in m³/s. NaN where unknown."""

    sensor: Sensor
    baseline: float
    event: float
    change: float  # event less baseline, less what demand, pumps and tank levels explain
    predicted: float  # the change that the named leaks would make


@dataclass(frozen=True, eq=False)
class Result:
    network: Network
    settings: Settings
    baseline: Period | None  # None for a survey
    event: Period
    sources: tuple[str, ...]  # where the readings came from

    times: np.ndarray  # (t,) datetime64[s]
    heads: np.ndarray  # (t, n) m
    baseline_heads: np.ndarray  # (t, n) m, at the baseline instant matched with each event instant; NaN in a survey
    lcsm: np.ndarray  # (n,) score, at most 1; NaN in zones that are not observable, and in a survey
    convergence: np.ndarray  # (k,) m, RMS change of the heads in each iteration; empty without a filter

    zone: np.ndarray  # (n,) index in zones
    zones: tuple[Zone, ...]
    sensor_fits: tuple[SensorFit, ...]
    faults: tuple[Fault, ...]
    evidence: Evidence | None  # None when ranked by LCSM
    notes: tuple[Finding, ...]  # what the run assumed, or could not see
    next_logger: str | None = None  # the node where one more gauge would best split the search area
    dry: tuple[str, ...] = ()  # pipes that a crew checked and found dry
    causes: tuple[NamedCause, ...] = ()  # what else moved the readings
    # None in a result that was stored without them.
    head_sd: np.ndarray | None = None  # (n,) m, of `mean_head`; NaN where unknown
    flows: np.ndarray | None = None  # (t, m) m³/s from each link's start to its end, in the fitted model
    head_losses: np.ndarray | None = None  # (t, m) m likewise; negative across a pump that lifts

    def with_dry(self, pipe_ids: Iterable[str]) -> Result:
        """The same run, ranked again with exactly these pipes known to be dry."""
        dry = tuple(dict.fromkeys(pipe_ids))
        index = self.network.link_index
        unknown = [name for name in dry if name not in index or not self.network.is_pipe[index[name]]]
        if unknown:
            raise InputError("The network has no pipe {names}. Check the IDs of the dry pipes.", names=some_of(unknown))
        return replace(self, dry=dry)

    @cached_property
    def mean_head(self) -> np.ndarray:
        """(n,) m, over the event."""
        return self.heads.mean(axis=0)

    @cached_property
    def mean_pressure(self) -> np.ndarray:
        """(n,) m of water, over the event."""
        return self.mean_head - self.network.elevation

    @cached_property
    def mean_drop(self) -> np.ndarray:
        """(n,) m, baseline less event. NaN in a survey."""
        return self.baseline_heads.mean(axis=0) - self.mean_head

    @cached_property
    def lcsm_candidates(self) -> np.ndarray:
        """(n,) bool: nodes that score above the mean plus one standard deviation."""
        scored = self.lcsm[~np.isnan(self.lcsm)]
        return self.lcsm > (scored.mean() + scored.std() if scored.size else np.inf)

    @cached_property
    def leaks(self) -> tuple[Leak, ...] | None:
        """The leaks that the readings show, largest evidence first. None when ranked by LCSM."""
        return None if self.evidence is None else name_leaks(self.network, self.evidence, self.dry)

    @cached_property
    def candidates(self) -> tuple[Candidate, ...]:
        """Every pipe that has a score, best first."""
        return rank_pipes(self.network, self.lcsm, self.evidence, self.leaks or (), self.dry)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """All that the run has to say but for faulty sensors, the answer first."""
        about_leaks = answer(self.network, self.evidence, self.leaks, self.candidates, self.dry)
        others = [cause.finding for cause in self.causes]
        if tags := tuple(fault.sensor.tag for fault in self.faults if fault.needs_a_visit):
            others.append(Finding("faulty", ANSWER, sensors=tags))
        verdict = in_brief([each for each in (*about_leaks, *others) if each.weight == ANSWER])
        return (*verdict, *(each for each in (*others, *about_leaks) if each.weight != ANSWER), *merged(self.notes))

    @property
    def night_flow_lps(self) -> float | None:
        """In a survey with metered inflows: the mean of the four quietest hours."""
        return next((1000 * each.numbers["flow"] for each in self.findings if each.kind == "night_flow"), None)

    @property
    def leakage_lps(self) -> float | None:
        """Likewise: the middle of the range that customers' night use leaves for leakage."""
        ranges = (each.numbers for each in self.findings if each.kind == "night_flow")
        return next((500 * (each["low"] + each["high"]) for each in ranges), None)

    def weighing(self, weight: str) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.weight == weight)

    @property
    def verdict(self) -> str:
        """The answer in plain English."""
        return self.verdict_in(str)

    @property
    def warnings(self) -> tuple[str, ...]:
        """All else in plain English, once each: further causes, the doubts, the faulty sensors and the notes."""
        return self.warnings_in(str)

    def verdict_in(self, tr: Translate) -> str:
        return paragraph(self.weighing(ANSWER), tr)

    def warnings_in(self, tr: Translate) -> tuple[str, ...]:
        causes, doubts, notes = ([sentence(each, tr) for each in self.weighing(of)] for of in (CAUSE, DOUBT, NOTE))
        faults = (paragraph(fault.findings, tr) for fault in self.faults)
        return tuple(dict.fromkeys([*causes, *doubts, *faults, *notes]))
