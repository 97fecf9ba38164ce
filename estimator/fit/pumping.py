"""When the pumps and controlled valves with no meter ran, by the rise and fall of the tanks.

What a pressure zone's tanks store between two readings is what was pumped in, less what was drawn. The model says how
much that would be with a pump on and with it off. Each pump gets the likeliest sequence of states, by Viterbi's
algorithm, and follows the model's controls wherever the levels do not contradict them. The pressures have the last
word (`switching`).
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..hydraulics.solver import Conditions, Solver
from ..model.network import LinkKind, Network
from ..model.readings import Readings
from ..model.zones import find_zones
from ..threads import checkpoint
from .operation import at_limit, model_conditions, runs, scheduled, seconds_of_day, stored_volume, switched_together

# Costs are in units of χ².
_USUAL_RUN = 6 * 3600  # s between a pump's switches, which gives the chance of one that the controls do not make
_AGAINST_CONTROLS = 1.0  # for each hour in another state than they give
_MOST_COST = 16.0  # of one interval, since a level may spike
_DEMAND_DOUBT, _SUPPLY_DOUBT = 0.3, 0.15  # shares by which a model that is not yet fitted may be off all day
_UNSTEADY = 0.1  # the share by which either differs from one interval to the next
_LEVEL_NOISE = 0.015  # m in the difference of two levels that are each read to 1 cm
_LONGEST_INTERVAL = 3 * 3600  # s: in a longer one, a pump may well start and stop unseen
_SWEEPS = 2  # over all pumps, each given the others


@dataclass(frozen=True, eq=False)
class Pumping:
    """The states of c links at r times."""

    times: np.ndarray  # (r,) datetime64, ascending
    links: np.ndarray  # (c,)
    is_open: np.ndarray  # (r, c) bool

    def applied(self, conditions: Conditions, times: np.ndarray) -> Conditions:
        """With each link as it was at most of these times. Unchanged at times that are not its own."""
        rows = np.minimum(np.searchsorted(self.times, times), len(self.times) - 1)
        if not (len(self.links) and np.array_equal(self.times[rows], times)):
            return conditions
        is_open = conditions.is_open.copy()
        is_open[self.links] = self.is_open[rows].mean(axis=0) >= 0.5
        return replace(conditions, is_open=is_open)


def infer_pumping(network: Network, readings: Readings, rows: np.ndarray) -> Pumping:
    """At these rows of the readings, in order, for the links with no meter whose running would show in a level."""
    times, values = readings.times[rows], readings.values[rows]
    switches = np.flatnonzero(network.link_kind == LinkKind.PUMP)
    switches = switches if network.schedule is None else np.union1d(switches, network.schedule.links)
    planned, level = scheduled(network, times, switches), np.full((len(times), len(network.tanks)), np.nan)
    is_open, metered, tanks = planned.copy(), set(), sorted(network.tanks)
    for sensor, column, resolution in zip(readings.sensors, values.T, readings.resolution):
        read = ~np.isnan(column)
        if sensor.reads_head and (node := network.node_index[sensor.element]) in network.tanks:
            level[read, tanks.index(node)] = column[read] - network.elevation[node]
        elif sensor.kind == "flow" and read.any() and (link := network.link_index[sensor.element]) in switches:
            is_open[read, np.searchsorted(switches, link)] = runs(network, link, column[read], resolution)
            metered.add(link)
    groups = {switched_together(network, link) for link in switches.tolist()}
    masks = [np.isin(switches, group) for group in sorted(groups) if metered.isdisjoint(group)]
    shown = np.zeros(len(switches), bool)
    if masks and (storage := _Storage(network, times, level, switches)).is_known.any():
        effects = [storage.effect(is_open, mask) for mask in masks]
        # The largest first, or a small pump would be started to stand in for it.
        masks = [masks[at] for at in np.argsort(effects)[::-1] if effects[at] > 1]
        for mask in masks * (_SWEEPS if len(masks) > 1 else 1):
            is_open[:, mask] = planned[:, mask]
            is_open ^= mask & _likeliest(storage.costs(is_open, mask))[:, None]
            shown |= mask
            checkpoint()
    return Pumping(times, switches[shown], is_open[:, shown])


class _Storage:
    """The flow into the tanks of z zones, in m³/s, as read over each of r - 1 intervals and as the model has it."""

    def __init__(self, network: Network, times: np.ndarray, level: np.ndarray, switches: np.ndarray) -> None:
        self._network, self._times, self._level, self._switches = network, times, level, switches
        self._tanks = tanks = sorted(network.tanks)
        zone = find_zones(network)
        self._in_zone = 1.0 * (zone[:, None] == np.unique(zone[tanks]))  # (n, z)
        self._seconds = seconds = np.diff(times) / np.timedelta64(1, "s")
        stored, blur, free = np.zeros((3, len(seconds), self._in_zone.shape[1]))
        for node, levels in zip(tanks, level.T):
            tank, column = network.tanks[node], self._in_zone[node].argmax()
            volume, stopped = stored_volume(tank, levels), at_limit(tank, levels)
            stored[:, column] += np.diff(volume)
            blur[:, column] += (stored_volume(tank, levels + _LEVEL_NOISE) - volume)[1:]
            free[:, column] += ~(stopped[1:] | stopped[:-1])
        self.is_known = (free > 0) & ~np.isnan(stored) & (seconds <= _LONGEST_INTERVAL)[:, None]
        self._inflow, self._blur = stored / seconds[:, None], blur / seconds[:, None]
        self._hour = seconds_of_day(times) // 3600
        self._solver: Solver | None = None
        self._hourly: dict[int, Conditions] = {}
        self._solved: dict[tuple[int, bytes], np.ndarray] = {}

    def effect(self, is_open: np.ndarray, mask: np.ndarray) -> float:
        """The most that switching these links moves any zone's inflow, over what the model may be off by."""
        own, other = self._modelled(is_open)[:-1], self._modelled(is_open ^ mask)[:-1]
        sizes = np.where(self.is_known, np.abs(own - other) / (self._doubts()[0] + 1e-6), 0.0)
        return float(np.nan_to_num(sizes).max())

    def costs(self, is_open: np.ndarray, mask: np.ndarray) -> np.ndarray:
        """(r - 1, 2, 2) Of each interval, by whether these links are switched over at its start, and at its end."""
        first = is_open[:, mask.argmax()]
        as_given, switched = self._modelled(is_open)[:-1], self._modelled(is_open ^ mask)[:-1]
        # Anything between the two states' flows fits an interval in which this or any other link switches.
        others = is_open.copy()
        others[:-1, ~mask] = is_open[1:, ~mask]
        flows = np.array([[as_given, switched], [self._modelled(others)[:-1], self._modelled(others ^ mask)[:-1]]])
        lasting, passing = self._doubts()
        surprise = -2 * np.log(np.minimum(self._seconds / _USUAL_RUN, 0.5))
        costs = np.zeros((len(self._seconds), 2, 2))
        for start, end in np.ndindex(2, 2):
            switches = (first[:-1] != first[1:]) ^ (start != end)
            reach = np.concatenate([flows[:, start], np.where(switches[:, None], flows[:, 1 - start], flows[:, start])])
            off = np.maximum(reach.min(axis=0) - self._inflow, self._inflow - reach.max(axis=0))
            misfit = np.where(self.is_known, (np.maximum(off - lasting, 0.0) / passing) ** 2, 0.0)
            costs[:, start, end] = np.minimum(np.nan_to_num(misfit, nan=_MOST_COST).sum(axis=1), _MOST_COST)
            costs[:, start, end] += surprise * (switches & (start != end))
            costs[:, start, end] += _AGAINST_CONTROLS * (start + end) / 2 * np.minimum(self._seconds / 3600, 1.0)
        return costs

    def _doubts(self) -> tuple[np.ndarray, np.ndarray]:
        """(r - 1, z) twice: what the model may be off by all day, which is no evidence; and the scatter beyond it."""
        hourly = {hour: np.abs(self._conditions(hour).demand) @ self._in_zone for hour in set(self._hour.tolist())}
        demand = np.array([hourly[hour] for hour in self._hour[:-1].tolist()])
        supply = np.abs(self._inflow + demand)
        scatter = np.hypot(self._blur, _UNSTEADY * np.hypot(demand, supply)) + 1e-6
        return np.hypot(_DEMAND_DOUBT * demand, _SUPPLY_DOUBT * supply), scatter

    def _conditions(self, hour: int) -> Conditions:
        """All rows in one hour of the day share their demands and levels, so that few states need solving."""
        if hour not in self._hourly:
            rows = self._hour == hour
            model = model_conditions(self._network, self._times[rows])
            for node, levels in zip(self._tanks, self._level[rows].T):
                if not np.isnan(levels).all():
                    model.head[node] = self._network.elevation[node] + np.nanmean(levels)
            unbarred = np.zeros(self._network.link_count, bool)
            self._hourly[hour] = replace(model, no_forward=unbarred, no_reverse=unbarred)
        return self._hourly[hour]

    def _modelled(self, is_open: np.ndarray) -> np.ndarray:
        """(r, z) For these states (r, switches). NaN where the network does not balance."""
        network, keys = self._network, [(hour, row.tobytes()) for hour, row in zip(self._hour.tolist(), is_open)]
        new = {key: row for key, row in zip(keys, is_open) if key not in self._solved}
        conditions = []
        for (hour, _), row in new.items():
            states = self._conditions(hour).is_open.copy()
            states[self._switches] = row
            conditions.append(replace(self._conditions(hour), is_open=states))
        self._solver = self._solver or Solver(network)
        for key, state in zip(new, self._solver.solve_many(conditions, None, 1e-2)):
            arriving = np.bincount(network.end, state.flow, network.node_count)
            arriving -= np.bincount(network.start, state.flow, network.node_count)
            self._solved[key] = np.where(state.converged, arriving[self._tanks] @ self._in_zone[self._tanks], np.nan)
        return np.array([self._solved[key] for key in keys])


def _likeliest(costs: np.ndarray) -> np.ndarray:
    """(r,) bool: the cheapest path through two states, for the cost (r - 1, from, to) of each step."""
    total, came_from = np.zeros(2), []
    for step in costs:
        arriving = total[:, None] + step
        total = arriving.min(axis=0)
        came_from.append(arriving.argmin(axis=0))
    path = [int(total.argmin())]
    for before in reversed(came_from):
        path.append(int(before[path[-1]]))
    return np.array(path[::-1], bool)
