"""How the model says the network runs at a time on the clock: demands, source heads, pumps and valves."""

from __future__ import annotations

import numpy as np

from ..hydraulics.solver import Conditions
from ..model.network import Network, NodeKind, Tank

DAY = 86400
NEAR_LIMIT = 0.1  # m: a tank whose level reads this close to a limit may be at it
_WEEK = 7 * DAY
_FIRST_MONDAY = np.datetime64("1970-01-05")


def seconds_of_day(times: np.ndarray) -> np.ndarray:
    return times.astype("datetime64[s]").astype(np.int64) % DAY


def runs(network: Network, link: int, flow: np.ndarray, resolution: float) -> np.ndarray:
    """Whether a metered link carries water. Meters show a little when it does not, most of all on pumps."""
    curve = network.curves.get(link)
    most = max(np.nanmax(np.abs(flow), initial=0.0), 0.0 if curve is None else curve[:, 0].mean())
    return np.abs(flow) > max((0.002 if network.is_pipe[link] else 0.02) * most, resolution, 1e-6)


def length_share(network: Network) -> np.ndarray:
    """(n,) Each junction's share of the pipe length: half of each pipe that meets it."""
    ends = np.concatenate([network.start, network.end])
    metres = np.bincount(ends, np.tile(network.length, 2), network.node_count) * network.is_junction
    return metres / max(metres.sum(), 1e-9)


def pattern_factors(network: Network, times: np.ndarray) -> np.ndarray:
    """(patterns + 1,) Each pattern's mean over the times, and a last 1 that the index -1 picks.

    A pattern of whole weeks is taken to start on a Monday. Of any other, the first day stands for every day.
    """
    in_week = ((times - _FIRST_MONDAY) / np.timedelta64(1, "s") - network.start_clock) % _WEEK
    factors = np.ones(len(network.patterns) + 1)
    for index, pattern in enumerate(network.patterns):
        seconds = in_week if len(pattern) * network.pattern_step % _WEEK == 0 else in_week % DAY
        steps = ((seconds + network.pattern_start) // network.pattern_step).astype(int)
        factors[index] = pattern[steps % len(pattern)].mean()
    return factors


def model_conditions(network: Network, times: np.ndarray) -> Conditions:
    """The model's own conditions for an instant that averages these datetime64 times."""
    factors = pattern_factors(network, times)
    demands = network.demands
    demand = np.bincount(demands.node, demands.base * factors[demands.pattern], network.node_count).astype(float)
    head, is_open, setting = network.elevation.copy(), network.is_open.copy(), network.setting.copy()
    for node, pattern in network.head_patterns.items():
        head[node] *= factors[pattern]
    tanks = np.flatnonzero(network.node_kind == NodeKind.TANK)
    schedule = network.schedule
    if schedule is None:
        head[tanks] += [network.tanks[node].level for node in tanks]
    else:
        seconds = _into_run(network, times[len(times) // 2])
        row = np.searchsorted(schedule.seconds, seconds, side="right") - 1
        is_open[schedule.links], setting[schedule.links] = schedule.is_open[row], schedule.setting[row]
        head[tanks] += [np.interp(seconds, schedule.seconds, levels) for levels in schedule.tank_level.T]
    return Conditions(demand * network.is_junction, head, is_open, setting, *tank_limits(network, head))


def _into_run(network: Network, times: np.ndarray) -> np.ndarray:
    return (seconds_of_day(times) - network.start_clock) % DAY


def scheduled(network: Network, times: np.ndarray, links: np.ndarray) -> np.ndarray:
    """(times, links) bool: whether the model's controls have each open. `links` is sorted, and holds all of theirs."""
    is_open, schedule = np.tile(network.is_open[links], (len(times), 1)), network.schedule
    if schedule is not None:
        rows = np.searchsorted(schedule.seconds, _into_run(network, times), side="right") - 1
        is_open[:, np.searchsorted(links, schedule.links)] = schedule.is_open[rows]
    return is_open


def switched_together(network: Network, link: int) -> tuple[int, ...]:
    """The link, and any that the controls open whenever they shut it and shut whenever they open it: its bypass."""
    schedule = network.schedule
    if schedule is None or link not in schedule.links:
        return (link,)
    own = schedule.is_open[:, schedule.links == link]
    opposite = (schedule.is_open != own).all(axis=0) & (own.any() != own.all())
    if not opposite.any():
        return (link,)
    return tuple(schedule.links[opposite | (schedule.is_open == own).all(axis=0)].tolist())


def stored_volume(tank: Tank, level: np.ndarray) -> np.ndarray:
    if tank.volume_curve is None:
        return np.pi * tank.diameter**2 / 4 * level
    return np.interp(level, *tank.volume_curve.T)


def at_limit(tank: Tank, level: np.ndarray) -> np.ndarray:
    """Whether it may be full or empty, so that its level says nothing of the pumps."""
    return (level < tank.min_level + NEAR_LIMIT) | (level > tank.max_level - NEAR_LIMIT)


def tank_limits(network: Network, head: np.ndarray, margin: float = 2e-4) -> tuple[np.ndarray, np.ndarray]:
    """Conditions.no_forward and no_reverse: a full tank takes no water and an empty one gives none."""
    full, empty = np.zeros((2, network.node_count), bool)
    for node, tank in network.tanks.items():
        level = head[node] - network.elevation[node]
        # A reading well past a limit shows that the limit is wrong, not that the tank is shut off.
        full[node] = -margin <= level - tank.max_level < NEAR_LIMIT and not tank.overflows
        empty[node] = -margin <= tank.min_level - level < NEAR_LIMIT
    return full[network.end] | empty[network.start], full[network.start] | empty[network.end]
