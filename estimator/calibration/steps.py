"""The fit, which may have averaged the readings, laid over the even steps of a replay."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..fit.fit import Fit
from ..fit.observations import observe
from ..fit.operation import DAY, pattern_factors, seconds_of_day
from ..hydraulics.solver import Conditions, Solver
from ..model.hydrants import flowing
from ..model.network import Network
from ..model.readings import Period
from ..model.zones import find_zones
from ..threads import checkpoint

_SHORTEST = 300  # s: a step is not cut finer than this just to meet every reading and every change of a pattern
_MOST_STEPS = 2016  # a week of 5 minutes
_MOST_HEADS = 2_000_000  # steps times nodes
_BATCH = 48  # steps solved between checks for a cancel


class Steps:
    """k steps from the period's start, each with the readings of its time and the fit's nearest instant."""

    def __init__(self, fit: Fit, period: Period) -> None:
        self.fit, self.network = fit, fit.network
        samples, start = fit.all_observations.samples, np.datetime64(period.start, "s")
        read_at = np.concatenate(samples.rows)
        order = np.argsort(read_at)
        order = order[period.holds(read_at[order])]  # hydrant tests may lie outside it
        instants = np.repeat(np.arange(fit.count), [len(each) for each in samples.rows])[order]
        elapsed = (read_at[order] - start).astype(np.int64)
        self.gap = gap = int(np.median(np.diff(elapsed))) if len(elapsed) > 1 else int(self.network.pattern_step)
        self.duration = min(int((period.end - period.start).total_seconds()), int(elapsed[-1]) + gap)
        self._phase = int(start.astype(np.int64) - self.network.start_clock) % DAY + int(self.network.pattern_start)
        self.step = _step(self.network, gap, self.duration, int(elapsed[0]), self._phase)
        seconds = np.arange(0, max(self.duration, 1), self.step)
        self.times = start + seconds.astype("timedelta64[s]")

        row = np.minimum(np.searchsorted(elapsed, seconds), len(elapsed) - 1)
        self.is_read = is_read = (elapsed[row] >= seconds) & (elapsed[row] < seconds + self.step)
        row = np.where(is_read, row, np.maximum(np.searchsorted(elapsed, seconds) - 1, 0))
        apart = np.abs((seconds_of_day(self.times)[:, None] - samples.time_of_day + DAY / 2) % DAY - DAY / 2)
        self.instant = np.where(np.abs(elapsed[row] - seconds) < max(gap, self.step), instants[row], apart.argmin(1))

        readings = samples.readings
        columns = [readings.sensors.index(sensor) for sensor in samples.sensors]
        values = readings.values[np.ix_(np.searchsorted(readings.times, read_at[order][row]), columns)]
        self.measured = np.where(is_read[:, None], values, np.nan)[:, fit.all_observations.fitted]  # (k, s)
        filled = np.where(np.isnan(values), samples.values[self.instant], values)
        running = samples.pumping.is_open[np.searchsorted(samples.pumping.times, read_at[order][row])]
        each = replace(
            samples,
            values=filled,
            rows=tuple(self.times[:, None]),
            is_event=np.ones(len(row), bool),
            pumping=replace(samples.pumping, times=self.times, is_open=running),
            flowing=flowing(samples.tests, np.where(is_read, read_at[order][row], self.times)),
        )
        self.seen = seen = observe(self.network, each)
        self.zone = find_zones(self.network)
        self.read_head = np.full(seen.head.shape, np.nan)  # (k, n) m, with no gap filled
        for sensor, column in zip(samples.sensors, values.T):
            if sensor.reads_head:
                self.read_head[is_read, self.network.node_index[sensor.element]] = column[is_read]
        demand = np.array([given.demand for given in seen.conditions])
        unmetered = np.where(np.isnan(seen.demand), np.maximum(demand, 0.0), seen.unread_demand)
        self.known_demand = demand - unmetered  # (k, n) m³/s: metered, or an inflow

    def predict(self, solver: Solver, conditions: Sequence[Conditions]) -> np.ndarray:
        """(k, s) What the sensors would show where they are said to be. NaN where a step does not balance."""
        gauges, meters, rows = self.seen.gauges, self.seen.meters, []
        for first in range(0, len(conditions), _BATCH):
            for state in solver.solve_many(conditions[first : first + _BATCH], None, 1e-4):
                shown = np.r_[np.where(state.fed[gauges], state.head[gauges], np.nan), state.flow[meters]]
                rows.append(np.where(state.converged, shown, np.nan))
            checkpoint()
        return np.array(rows)

    def fitted(self) -> list[Conditions]:
        """Each step's conditions with the fit's adjustments, but for those of the pipes and pumps."""
        fit, adjusted = self.fit, self.fit.adjustments
        factor = np.exp(adjusted.level @ fit.classes.T)
        more = fit.linear.passing_outflow(fit.posterior) + adjusted.outflow + adjusted.leakage * fit.leakage_factor
        conditions = []
        for instant, given, known in zip(self.instant, self.seen.conditions, self.known_demand):
            head, setting, _ = fit.boundaries.apply(given, fit.scene.boundary[instant], fit.scene.loss_factor)
            is_open = fit.scene.is_open[instant]
            is_open = np.where(is_open != fit.observations.conditions[instant].is_open, is_open, given.is_open)
            demand = known + (given.demand - known) * factor[instant] + more[instant]
            conditions.append(replace(given, demand=demand, head=head, setting=setting, is_open=is_open))
        return conditions

    def own_patterns(self) -> tuple[np.ndarray, ...]:
        """Each of the model's patterns, whole, from the period's start and at the replay's step."""
        network, own_step = self.network, int(self.network.pattern_step)
        counting = replace(network, patterns=tuple(np.arange(len(each)) for each in network.patterns))
        turned = []
        for pattern, first in zip(network.patterns, pattern_factors(counting, self.times[:1])):
            seconds = self._phase % own_step + np.arange(0, len(pattern) * own_step, self.step)
            turned.append(pattern[(int(first) + seconds // own_step) % len(pattern)] if np.ptp(pattern) else pattern)
        return tuple(turned)


def _step(network: Network, gap: int, duration: int, *offsets: int) -> int:
    """The longest that meets the readings and the patterns' changes, if there are then not too many."""
    own = int(network.pattern_step)
    step = math.gcd(own, gap, *offsets)
    step = step if step >= _SHORTEST else min(own, gap)
    most = max(min(_MOST_STEPS, _MOST_HEADS // network.node_count), 24)
    return step if duration <= most * step else gap * math.ceil(duration / gap / most)
