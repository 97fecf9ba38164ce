"""What the tanks' levels say of the time between two readings: how much flowed in, and when pumps switched."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.optimize import lsq_linear

from ..fit.operation import at_limit, stored_volume, switched_together
from ..hydraulics.solver import Conditions, Solver
from ..model.readings import Readings, Sensor
from ..threads import checkpoint
from .steps import Steps

_NOISE = 0.03  # m in a change of level
_UNSTEADY = 0.1  # the share by which a tank's flow moves between readings
_LONGEST_METERED = 3600  # s between readings: the mean flow over a longer time is not that at its start
_ANY_TIME = 12**-0.5  # the deviation of a moment that may lie anywhere between two readings


class Tanks:
    """j links lead to the tanks. Arrays (k, tanks) hold from each step that was read until the next such."""

    def __init__(self, steps: Steps, conditions: list[Conditions]) -> None:
        self._steps, network = steps, steps.network
        nodes, read = np.array(sorted(network.tanks), int), np.flatnonzero(steps.is_read)
        signs = 1.0 * (network.end[:, None] == nodes) - (network.start[:, None] == nodes)
        self.links = np.flatnonzero(signs.any(axis=1))
        self.signs = signs[self.links]  # (j, tanks)
        seconds = np.diff(read) * steps.step
        self._mean = np.full((len(conditions), len(nodes)), np.nan)  # m³/s into each
        self.doubt = np.ones(self._mean.shape)  # its deviation
        may_stop = np.zeros((len(seconds), len(nodes)), bool)
        for column, node in enumerate(nodes.tolist()):
            tank, level = network.tanks[node], steps.read_head[read, node] - network.elevation[node]
            stopped, volume = at_limit(tank, level), stored_volume(tank, level)
            may_stop[:, column] = stopped[1:] | stopped[:-1]
            flow = np.where(seconds > steps.gap, np.nan, np.diff(volume) / seconds)
            blur = (stored_volume(tank, level + _NOISE) - volume)[:-1] / seconds
            self._mean[read[:-1], column] = flow
            self.doubt[read[:-1], column] = np.nan_to_num(np.hypot(blur, _UNSTEADY * flow), nan=1.0)
        is_open = np.array([conditions[step].is_open for step in read])
        self._pairs, self._switched = list(zip(read.tolist(), read[1:].tolist())), is_open[1:] != is_open[:-1]
        near = (steps.zone[network.start, None] == steps.zone[nodes]) | (
            steps.zone[network.end, None] == steps.zone[nodes]
        )
        self.inflow = self._mean.copy()  # at the step itself: NaN where it may have jumped before the next
        self.inflow[read[:-1]] = np.where(may_stop | (self._switched @ near), np.nan, self._mean[read[:-1]])

    def as_meters(self, readings: Readings) -> Readings:
        """The readings, and a flow meter on each tank's only pipe if that has none: what the tank took in."""
        steps, network = self._steps, self._steps.network
        usable = ~np.isin(self.links, steps.seen.meters)[:, None] & (np.abs(self.signs).sum(axis=0) == 1)
        usable &= steps.gap <= _LONGEST_METERED
        links, tanks = np.nonzero(self.signs * usable * ~np.isnan(self.inflow).all(axis=0))
        step = (readings.times - steps.times[0]) // np.timedelta64(steps.step, "s")
        inside = (step >= 0) & (step < len(steps.times))
        flows = np.full((len(step), len(tanks)), np.nan)
        flows[inside] = self.inflow[step[inside]][:, tanks] * self.signs[links, tanks]
        names = [network.link_ids[link] for link in self.links[links]]
        return replace(
            readings,
            sensors=(*readings.sensors, *(Sensor(f"{name} (by level)", "flow", name) for name in names)),
            values=np.hstack([readings.values, flows]),
            resolution=np.r_[readings.resolution, self.doubt.min(axis=0)[tanks]],
        )

    def earlier(self, solver: Solver, conditions: list[Conditions]) -> dict[tuple[int, int], int]:
        """`Mended.earlier`: the moments at which the switches that the readings show best explain the levels."""
        found: dict[tuple[int, int], int] = {}
        network = self._steps.network
        for (step, later), switched in zip(self._pairs if len(self.links) else (), self._switched):
            if not switched.any():
                continue
            now, known = conditions[step], ~np.isnan(self._mean[step])
            together = {switched_together(network, link) for link in np.flatnonzero(switched).tolist()}
            groups = [np.isin(np.arange(network.link_count), each) & switched for each in sorted(together)]
            trials = [now, *(replace(now, is_open=now.is_open ^ group) for group in groups)]
            flows = np.array([state.flow[self.links] for state in solver.solve_many(trials, None, 1e-3)]) @ self.signs
            # The share of the time that each was already switched, held to a half where the levels do not tell.
            effects = np.nan_to_num((flows[1:] - flows[0]) / self.doubt[step])[:, known].T
            left = np.nan_to_num((self._mean[step] - flows[0]) / self.doubt[step])[known]
            table = np.vstack([effects, np.eye(len(groups)) / _ANY_TIME])
            shares = lsq_linear(table, np.r_[left, np.full(len(groups), 0.5 / _ANY_TIME)], (0.0, 0.98)).x
            for group, share in zip(groups, shares):
                seconds = int(share * (later - step) * self._steps.step) // 60 * 60
                links = np.flatnonzero(group & (conditions[later - 1].is_open == now.is_open))
                found.update({(later, link): seconds for link in links.tolist()})
            checkpoint()
        return found
