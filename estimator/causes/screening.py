"""Readings that are no measurement at all: impossible values, spikes, and a sensor that is stuck."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np

from ..fit.adjusted import AdjustedModel
from ..fit.fit import Fit
from ..fit.linearised import Linearised
from .candidates import clock_time

# The least error worth a warning: m for a gauge, and as a fraction of the flow for a meter.
_LEAST_STEP, _LEAST_SPIKE = 0.05, 0.3
_PLAUSIBLE_PRESSURE = (-15.0, 500.0)  # m: below a vacuum, or above what mains bear
_LEAST_GAUGES = 3  # of two that disagree, either may be wrong
_MOST_SHARE, _MOST_SUSPECTS = 0.25, 7  # of the sensors: if more seem to lie, it is the model that is wrong
_LEAST_RUN = 4  # instants with one value; three may be the flat bottom of the night
_LEAST_READINGS = 12  # to tell a sensor's usual error
_SPIKE, _ALONE = 10.0, 3.0  # times that usual error, and times the next worst sensor's at the same instant
_LEAST_USUAL = 0.5  # of the error that the fit expects: a sensor is not held to a lucky record


@dataclass(frozen=True, eq=False)
class Suspect:
    sensor: int  # among the fitted ones
    kind: str  # of the fault and of its finding
    numbers: dict[str, Any]
    instants: np.ndarray | None = None  # the readings to leave out; None for all


class Screen:
    """Leaves such readings out of a fit, unless the analyst trusts their sensor. It begins with the impossible ones."""

    def __init__(self, fit: Fit, trusted: Container[int]) -> None:
        self._trusted = trusted
        self.suspects: list[Suspect] = []
        self._open = np.ones(len(fit.observations.sensors), bool)  # not yet judged for good
        self._left_out = np.zeros(fit.observations.values.shape, bool)
        for suspect in _impossible(fit):
            self._set_aside(fit, suspect)

    def stuck(self, fit: Fit) -> bool:
        """Says whether it found any."""
        return self._look(fit, lambda: _stuck(fit.linear, self._open))

    def spiking(self, fit: Fit, explained: set[int]) -> bool:
        """Likewise, at sensors that no cause has `explained`. Ask last: a missing cause can look like spikes."""
        return self._look(fit, lambda: _spikes(fit.linear, self._open & ~np.isin(range(len(self._open)), [*explained])))

    def _look(self, fit: Fit, find: Callable[[], Suspect | None]) -> bool:
        before, most = len(self.suspects), min(int(_MOST_SHARE * len(self._open)), _MOST_SUSPECTS)
        while len(fit.observations.gauges) >= _LEAST_GAUGES and len(self.suspects) <= most and (suspect := find()):
            self._set_aside(fit, suspect)
        return len(self.suspects) > before

    def _set_aside(self, fit: Fit, suspect: Suspect) -> None:
        self.suspects.append(suspect)
        self._open[suspect.sensor] = suspect.instants is not None and suspect.sensor not in self._trusted
        if suspect.sensor not in self._trusted:
            self._left_out[slice(None) if suspect.instants is None else suspect.instants, suspect.sensor] = True
            fit.leave_out(self._left_out)


def _impossible(fit: AdjustedModel) -> list[Suspect]:
    """Values such as -9999, which would wreck the fit before it could judge them."""
    seen = fit.observations
    pressure = seen.values[:, : len(seen.gauges)] - fit.network.elevation[seen.gauges]
    wild = (pressure < _PLAUSIBLE_PRESSURE[0]) | (pressure > _PLAUSIBLE_PRESSURE[1])
    few = wild.any(axis=0) & (wild.mean(axis=0) < 0.5)
    return [_spiking(fit, int(sensor), np.flatnonzero(wild[:, sensor])) for sensor in np.flatnonzero(few)]


def _spiking(fit: AdjustedModel, sensor: int, instants: np.ndarray) -> Suspect:
    return Suspect(sensor, "spiking", {"time": clock_time(fit, instants[0]), "count": len(instants)}, instants)


def _stuck(linear: Linearised, judged: np.ndarray) -> Suspect | None:
    """The same value many times running, while the rest of the network says that it must have moved."""
    fit = linear.fit
    seen, predicted = fit.observations, linear.predicted
    for sensor in np.flatnonzero(judged).tolist():
        values = seen.values[:, sensor]
        moves = ~(np.abs(np.diff(values)) <= 1e-12 * np.abs(values[1:]))
        for run in np.split(np.arange(fit.count), np.flatnonzero(moves) + 1):
            if len(run) >= _LEAST_RUN and not np.isnan(predicted[run, sensor]).any():
                least = max(_LEAST_STEP * linear.own[run, sensor, sensor].mean(), seen.resolution[sensor])
                if np.std(predicted[run, sensor]) > least:
                    return Suspect(sensor, "stuck", {"time": clock_time(fit, run[0])})
    return None


def _spikes(linear: Linearised, judged: np.ndarray) -> Suspect | None:
    """A few readings far from the fit by the sensor's own usual standard, at times when the others are not."""
    fit, event = linear.fit, linear.fit.observations.is_event
    off = fit.observations.values - linear.predicted
    read = ~np.isnan(off)
    terms = {name: linear.terms[name] for name in ("demand", "pulses", "AMR rounding")}
    demand = np.dstack([term.columns * np.sqrt(fit.noise.of(name, term)) for name, term in terms.items()])
    own = np.einsum("tss->ts", linear.own)
    expected = np.sqrt(
        np.sum(demand**2, axis=2) + (own * np.sqrt(np.median(fit.noise.of("gauge", linear.terms["gauge"])))) ** 2
    )  # busy hours are noisier
    odd = np.zeros(off.shape)
    for sensor in np.flatnonzero(read.sum(axis=0) >= _LEAST_READINGS):
        for period in (event & read[:, sensor], ~event & read[:, sensor]):
            off[period, sensor] -= np.median(off[period, sensor]) if period.any() else 0.0
        relative = np.abs(np.nan_to_num(off[:, sensor])) / expected[:, sensor]
        odd[:, sensor] = relative / max(np.median(relative[read[:, sensor]]), _LEAST_USUAL)
    wild = (odd > _SPIKE) & (odd > _ALONE * np.sort(odd, axis=1)[:, -2:-1])
    wild &= np.abs(off) > _LEAST_SPIKE * own.max(axis=0)
    # A spike stands clear of the readings on both sides of it, as the end of a drift or a shift does not.
    beside = np.pad(np.nan_to_num(off), ((1, 1), (0, 0)), mode="reflect")
    wild &= judged & (np.minimum(np.abs(off - beside[:-2]), np.abs(off - beside[2:])) > np.abs(off) / 2)
    sensor = int(np.argmax(np.max(odd * wild, axis=0)))
    return _spiking(fit, sensor, np.flatnonzero(wild[:, sensor])) if wild.any() else None
