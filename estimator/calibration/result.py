"""What a calibration gives."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np

from ..causes.ranking import Leak
from ..findings import ANSWER, FAULT, Finding
from ..fit.sampling import mean_read
from ..model.hydrants import HydrantTest
from ..model.network import Demands, Network
from ..model.readings import Period, Sensor
from ..wording import paragraph, sentence

TOLERANCES = (0.5, 0.75, 2.0)  # m
WANTED = (0.85, 0.95, 1.0)  # the shares of pressures within them that modellers usually ask for
STAGES = ("before", "after", "left_out")
_WORSE = 0.1  # m RMSE: a smaller difference is within what a logger is levelled to
ADDED = -2  # in place of a pattern's index: a demand that the model did not have
TESTED = -3  # likewise: the flow of hydrant tests


@dataclass(frozen=True, eq=False)
class Mended:
    """The calibrated model over k steps, the first at the period's start."""

    step: int  # s
    duration: int  # s
    roughness: np.ndarray  # (m,) as Network.roughness
    minor_loss: np.ndarray  # (m,)
    loss_ratio: np.ndarray  # (m,) what the two together make of each pipe's head loss
    lift: dict[int, float]  # pump or GPV -> the factor on the heads of its curve
    demands: Demands  # its patterns are rows of `patterns`
    replaces: np.ndarray  # (d,) the model's pattern whose demand at that node each entry takes over; -1, ADDED, TESTED
    patterns: np.ndarray  # (p, k)
    own_patterns: tuple[np.ndarray, ...]  # the model's, from the period's start and at this step
    head: np.ndarray  # (k, n) m; read at reservoirs and tanks only
    is_open: np.ndarray  # (k, m) bool
    earlier: dict[tuple[int, int], int]  # a step and a link -> s before that step at which it opened or shut
    setting: np.ndarray  # (k, m) as Network.setting
    reset: tuple[int, ...]  # valves whose settings are not the model's


@dataclass(frozen=True)
class Agreement:
    """Of modelled with measured pressures, over all gauges and times."""

    rmse: float  # m
    within: tuple[float, ...]  # the shares within TOLERANCES

    @property
    def passes(self) -> bool:
        return all(share >= wanted for share, wanted in zip(self.within, WANTED))


def rms(values: np.ndarray) -> np.ndarray:
    """Over the first axis, skipping NaN."""
    return np.sqrt(mean_read(values**2))


def agreement(errors: np.ndarray) -> Agreement:
    sizes = np.abs(errors[~np.isnan(errors)])
    return Agreement(float(rms(sizes)), tuple(float(mean_read(1.0 * (sizes <= most))) for most in TOLERANCES))


@dataclass(frozen=True)
class TestOutcome:
    """What became of one hydrant test."""

    test: HydrantTest
    # What a leak search made of it: "found" in its search area, named a leak "outside" it, or "missed". It is "untried"
    # without a baseline or a time of its own, and "unread" if no gauge has a reading in it.
    blind: str
    leak: Leak | None = None  # the first that the search named
    distance: float | None = None  # m along the pipes, from the hydrant to the named pipe
    fitted: bool = False  # whether the calibration rests on it


@dataclass(frozen=True, eq=False)
class Calibration:
    """s gauges and flow meters at k steps. Values are heads in m, and flows in m³/s."""

    network: Network  # as given
    period: Period
    sources: tuple[str, ...]  # of the readings
    times: np.ndarray  # (k,) datetime64
    sensors: tuple[Sensor, ...]
    measured: np.ndarray  # (k, s) NaN where nothing was read
    before: np.ndarray  # (k, s) by the given model
    after: np.ndarray  # (k, s) by the calibrated one
    left_out: np.ndarray  # (k, s) by one calibrated without that sensor
    mended: Mended
    notes: tuple[Finding, ...]  # what is likely wrong, and what the run assumed
    tests: tuple[TestOutcome, ...] = ()

    @cached_property
    def is_gauge(self) -> np.ndarray:
        return np.array([sensor.reads_head for sensor in self.sensors])

    def errors(self, stage: str) -> np.ndarray:
        """(k, s) Modelled less measured, at one of the STAGES."""
        return getattr(self, stage) - self.measured

    def agreement(self, stage: str) -> Agreement:
        return agreement(self.errors(stage)[:, self.is_gauge])

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return (*self._answers(), *self.notes)

    @property
    def verdict(self) -> str:
        return paragraph(self._answers())

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(map(sentence, self.notes))

    def if_worse(self, rmse: float, kind: str) -> tuple[Finding, ...]:
        """A finding of this kind, if a model that is this far from the gauges is clearly worse than the given one."""
        before = self.agreement("before").rmse
        return (Finding(kind, ANSWER, {"rmse": rmse, "before": before}),) if rmse > before + _WORSE else ()

    def _answers(self) -> Iterator[Finding]:
        before, after, left_out = map(self.agreement, STAGES)
        yield from self.if_worse(after.rmse, "calibrated_worse")
        numbers = {"rmse": before.rmse, "share": before.within[0]}
        yield Finding("model_good" if before.passes else "model_poor", ANSWER, numbers)
        yield Finding("calibrated", ANSWER, {"rmse": after.rmse, "left_out": left_out.rmse})
        blamed = {tag for each in self.notes if each.weight == FAULT for tag in each.sensors}
        is_blamed = self.is_gauge & [sensor.tag in blamed for sensor in self.sensors]
        if is_blamed.any() and (sound := self.is_gauge & ~is_blamed).any():
            numbers = {stage: agreement(self.errors(stage)[:, sound]).rmse for stage in STAGES[:2]}
            tags = tuple(sensor.tag for sensor in compress(self.sensors, is_blamed))
            if after.rmse > numbers["after"] + _WORSE:
                yield Finding("without_faulty", ANSWER, numbers, sensors=tags)
        if tried := [each.blind for each in self.tests if each.blind in ("found", "outside", "missed")]:
            yield Finding("tests_found", ANSWER, {"count": len(tried), "found": tried.count("found")})
        if metres := [each.distance for each in self.tests if each.distance is not None]:
            numbers = {"median": float(np.median(metres)), "most": max(metres)}
            yield Finding("tests_distance", ANSWER, numbers)
