"""When leaks began: the onsets in long readings, and the periods that compare before with after."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from .readings import Period


@dataclass(frozen=True)
class Onset:
    """A lasting change in what a zone loses."""

    start: datetime  # local clock time
    end: datetime  # when slow growth levelled off; a burst's or a repair's start
    kind: str  # "burst", "growth" or "repair"
    zone: str  # "Z1", or "Z1+Z3" for zones with no meter between them
    flow_lps: float | None  # the change in outflow, below 0 for a repair; None where only pressures tell
    drop_m: float | None  # the fall at the gauge that fell most; None where the water balance tells
    sensor: str  # that gauge's tag, or ""
    score: float  # the change over its standard error
    # What to give `locate`. For a repair the event, when the leak ran, comes before the baseline.
    baseline: Period
    event: Period


@dataclass(frozen=True, eq=False)
class NightFlow:
    """A zone's minimum night flow on each of d days."""

    zone: str
    times: np.ndarray  # (d,) datetime64[s], when the minimum fell
    flow_lps: np.ndarray  # (d,)


@dataclass(frozen=True, eq=False)
class Detection:
    onsets: tuple[Onset, ...]  # bursts and slow growth, by start
    repairs: tuple[Onset, ...]
    night_flows: tuple[NightFlow, ...]
    warnings: tuple[str, ...] = ()
