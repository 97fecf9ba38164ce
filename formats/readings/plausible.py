"""Warnings about readings that cannot be right in the unit that they were taken in."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...errors import Message
from ...estimator.model.network import LinkKind, Network, NodeKind
from ...estimator.model.readings import KIND_NAMES, Sensor
from ...estimator.model.zones import find_zones
from ..units import VOLUME_UNITS, metres_of_head

_MAX_PRESSURE = 250.0  # m: PN25, the strongest class of distribution pipe
_MAX_SPEED = 10.0  # m/s


def implausible(network: Network, sensors: Sequence[Sensor], units: Sequence[str], values: np.ndarray) -> list[str]:
    """Warnings about `values` (t, s), which are as in Readings and were converted from `units`."""
    sample = values[:: len(values) // 500 | 1]
    top = _highest_heads(network)
    found: dict[Message, list[str]] = {}
    typical = {}
    for sensor, unit, column in zip(sensors, units, sample.T):
        column = column[~np.isnan(column)]
        if len(column) == 0:
            continue
        typical[sensor] = float(column.mean())
        if sensor.reads_head:
            problem = _head_problem(network, sensor, unit, float(np.median(column)), top)
        else:
            problem = _flow_problem(network, sensor, unit, column)
        if problem:
            found.setdefault(problem, []).append(sensor.tag)
        node = network.node_index[sensor.element] if sensor.kind == "pressure" else None
        ground = network.elevation[node] if node is not None and network.is_junction[node] else np.nan
        if sensor.elevation is not None and abs(sensor.elevation - ground) > 20:
            template = "The elevation of {names} is over 20 m from its node's. Give it in m, on the network's datum."
            problem = Message(template, names="")
            found.setdefault(problem, []).append(sensor.tag)
    return [*(problem.naming(tags) for problem, tags in found.items()), *_totals(network, typical)]


def _remedy(unit: str) -> Message:
    return Message("Give the unit in the column's header, as in 'n54 [{unit}]', or in the sensors table.", unit=unit)


def _highest_heads(network: Network) -> np.ndarray:
    """(n,) The head that each node would have if nothing flowed; NaN where a pump decides it."""
    zone = find_zones(network)
    top = np.full(zone.max() + 1, np.nan)
    head = np.where(network.is_junction, np.nan, network.elevation)
    for node, tank in network.tanks.items():
        head[node] += tank.max_level
    for node, pattern in network.head_patterns.items():
        head[node] *= network.patterns[pattern].max()
    np.fmax.at(top, zone, head)
    valves = np.flatnonzero(network.link_kind == LinkKind.PRV)
    np.fmax.at(top, zone[network.end[valves]], network.elevation[network.end[valves]] + network.setting[valves])
    return top[zone]


def _head_problem(network: Network, sensor: Sensor, unit: str, head: float, top: np.ndarray) -> Message | None:
    node = network.node_index[sensor.element]
    floor = network.elevation[node] if sensor.elevation is None else sensor.elevation
    pressure, static = head - floor, top[node] - floor
    if network.node_kind[node] == NodeKind.TANK:
        if -0.5 <= head - network.elevation[node] <= 1.2 * network.tanks[node].max_level + 0.5:
            return None
        remedy = _remedy("ft" if unit == "m" else "m")
        template = "In {unit}, the level of {names} lies outside the tank. {remedy}"
        return Message(template, unit=unit, names="", remedy=remedy)
    if network.node_kind[node] == NodeKind.RESERVOIR:
        if abs(head - top[node]) <= 20:
            return None
        remedy = Message("If it reads the head itself, make its kind 'head'.")
        return Message("{names} reads over 20 m from its reservoir's head. {remedy}", names="", remedy=remedy)
    # Pumps lift the head above that of the tanks that they fill.
    margin = 1.5 if (network.link_kind == LinkKind.PUMP).any() else 1.15
    is_low = pressure < (min(0.25 * static, 12) if static > 0 else 8 if np.isnan(static) else -5)
    is_high = pressure > (margin * static + 5 if static > 0 else _MAX_PRESSURE)
    if not (is_low or is_high):
        return None
    kind, how = KIND_NAMES[sensor.kind], Message("low") if is_low else Message("high")
    template = "Taken as {unit}, the {kind} at {names} is implausibly {how}. {remedy}"
    if sensor.kind == "head":
        remedy = Message("If it reads pressure, make its kind 'pressure'.")
        return Message(template, unit=unit, kind=kind, names="", how=how, remedy=remedy)
    expected = 0.85 * static if static > 0 else 45.0
    written = pressure / metres_of_head(unit)
    under = {other: written * metres_of_head(other) for other in ("bar", "kPa", "psi", "ft", "m") if other != unit}
    under["m head"] = pressure - floor
    best = min(under, key=lambda other: abs(under[other] - expected))
    if abs(under[best] - expected) > 0.5 * expected:
        remedy = Message("Check its unit, and that it is tied to the right node.")
        return Message(template, unit=unit, kind=kind, names="", how=how, remedy=remedy)
    template = "Taken as {unit}, the {kind} at {names} is implausibly {how}: it may be in {best}. {remedy}"
    return Message(template, unit=unit, kind=kind, names="", how=how, best=best, remedy=_remedy(best))


def _flow_problem(network: Network, sensor: Sensor, unit: str, flows: np.ndarray) -> Message | None:
    rises = np.diff(flows)
    if unit not in VOLUME_UNITS and (rises > 0).sum() >= 10 and (rises < 0).sum() <= (rises > 0).sum() // 20:
        template = "The readings of {names} only rise, like a running total, but were taken as a rate. {remedy}"
        return Message(template, names="", remedy=_remedy("m3"))
    if sensor.kind == "flow":
        area = np.pi / 4 * network.diameter[network.link_index[sensor.element]] ** 2
        if area > 0 and np.median(np.abs(flows)) > _MAX_SPEED * area:
            template = "Taken as {unit}, the flow at {names} is faster than {speed:g} m/s. {remedy}"
            return Message(template, unit=unit, names="", speed=_MAX_SPEED, remedy=_remedy("m3/h"))
    return None


def _totals(network: Network, mean: dict[Sensor, float]) -> list[str]:
    """Compare the AMRs' sum, and the supply if all of it is metered, with the model's demands."""
    demands = network.demands
    factor = np.array([pattern.mean() for pattern in network.patterns] + [1.0])[demands.pattern]
    model = np.bincount(demands.node, demands.base * factor, network.node_count)
    amrs = {network.node_index[sensor.element]: flow for sensor, flow in mean.items() if sensor.kind == "demand"}
    meters = {network.link_index[sensor.element]: flow for sensor, flow in mean.items() if sensor.kind == "flow"}
    sums = [(Message("The AMRs add up to"), sum(amrs.values()), model[list(amrs)].sum())] if len(amrs) >= 3 else []
    outward = network.is_junction[network.end].astype(int) - network.is_junction[network.start]
    outlets = np.flatnonzero((outward != 0) & network.is_open).tolist()
    if outlets and all(link in meters for link in outlets):
        supply = sum(outward[link] * meters[link] for link in outlets)
        sums.append((Message("The metered supply is"), supply, model.sum()))
    template = "{what} {ratio:.2g} times the model's demand. Check the unit. {remedy}"
    return [
        Message(template, what=what, ratio=read / expected, remedy=_remedy("m3/h"))
        for what, read, expected in sums
        if expected > 0 and not 0.2 < read / expected < 2.3
    ]
