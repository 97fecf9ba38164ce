"""What a run found, with n nodes, m links and t analysed instants of the event."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..errors import InputError, some_of
from .network import Network
from .ranking import Candidate, Evidence, Leak, describe, name_leaks, rank_pipes
from .readings import Period, Sensor
from .settings import Settings


@dataclass(frozen=True)
class Zone:
    name: str
    nodes: int
    gauges: int
    observable: bool  # False: too few sensors, so its nodes and pipes have no score
    boundaries: tuple[str, ...]  # in words, each saying whether it came from the readings or the model


@dataclass(frozen=True)
class SensorFit:
    """A sensor's means over the periods, as total head in m or flow in m³/s. NaN where unknown."""

    sensor: Sensor
    baseline: float
    event: float
    change: float  # event less baseline, less what demand, pumps and tank levels explain
    predicted: float  # the change that the named leaks would make


@dataclass(frozen=True)
class Fault:
    """A sensor that looks faulty."""

    sensor: Sensor
    kind: str  # "stuck", "spiking", "drifting" or "shifted"
    message: str
    left_out: bool  # False where Settings.trusted kept it


@dataclass(frozen=True, eq=False)
class Result:
    network: Network
    settings: Settings
    baseline: Period
    event: Period
    sources: tuple[str, ...]  # where the readings came from

    times: np.ndarray  # (t,) datetime64[s]
    heads: np.ndarray  # (t, n) m
    baseline_heads: np.ndarray  # (t, n) m, at the baseline instant matched with each event instant
    lcsm: np.ndarray  # (n,) score, at most 1; NaN in zones that are not observable
    convergence: np.ndarray  # (K,) m, RMS change of the heads in each iteration; empty without a filter

    zone: np.ndarray  # (n,) index in zones
    zones: tuple[Zone, ...]
    sensor_fits: tuple[SensorFit, ...]
    faults: tuple[Fault, ...]
    evidence: Evidence | None  # None when ranked by LCSM
    warnings: tuple[str, ...]
    next_logger: str | None = None  # the node where one more gauge would best split the search area
    dry: tuple[str, ...] = ()  # pipes that a crew checked and found dry

    def with_dry(self, pipe_ids: Iterable[str]) -> Result:
        """The same run, ranked again with exactly these pipes known to be dry."""
        dry = tuple(dict.fromkeys(pipe_ids))
        index = self.network.link_index
        unknown = [name for name in dry if name not in index or not self.network.is_pipe[index[name]]]
        if unknown:
            raise InputError(f"The network has no pipe {some_of(unknown)}. Check the IDs of the dry pipes.")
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
        """(n,) m, baseline less event."""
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

    @property
    def verdict(self) -> str:
        """The finding in plain words."""
        return describe(self.network, self.evidence, self.leaks, self.candidates, self.dry)
