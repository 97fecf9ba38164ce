"""Water balances: what each metered district takes in, less what its tanks store."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...errors import InputError, Message, some_of
from ..model.network import LinkKind, Network, NodeKind, Tank
from ..model.readings import Readings
from ..model.zones import district_name, find_zones, zone_name
from .dropouts import stuck
from .periods import clock_time

Meters = Mapping[str, Mapping[str, float]]
"""For each district by name, the tag of each of its meters: 1 if it reads into the district, and -1 if out of it."""


@dataclass(frozen=True, eq=False)
class Balance:
    """A district at the readings' t times."""

    name: str
    nodes: np.ndarray  # (n,) bool; empty without a network
    supply: np.ndarray  # (t,) m³/s into the district, less what goes into its tanks
    unmetered: np.ndarray  # (t,) m³/s: the supply less its AMRs


def balances(network: Network, readings: Readings) -> tuple[list[Balance], list[str]]:
    """The balance of each district that flow meters enclose, and warnings about those that they do not."""
    meters, levels, amrs, gauges = {}, {}, {}, set()
    for sensor, values in zip(readings.sensors, readings.values.T):
        if np.isnan(values).all():
            continue
        if sensor.kind == "flow":
            meters[network.link_index[sensor.element]] = values
            continue
        node = network.node_index[sensor.element]
        if sensor.kind == "demand":
            amrs[node] = values
        elif node in network.tanks:
            levels[node] = values - network.elevation[node]
        elif network.is_junction[node]:
            gauges.add(node)

    carries = network.is_open | (network.link_kind == LinkKind.PUMP)
    if network.schedule is not None:
        carries[network.schedule.links] = True
    carries[list(meters)] = False
    district, zone = find_zones(network, carries), find_zones(network)
    found: list[Balance] = []
    warnings = []
    dropouts: list[str] = []
    for number in np.unique(district[network.is_junction]):
        inside = district == number
        inward = {link: int(inside[network.end[link]]) - int(inside[network.start[link]]) for link in meters}
        inward = {link: sign for link, sign in inward.items() if sign}
        if not inward:
            continue
        name = district_name(network, inside & network.is_junction)
        name = name or "+".join(map(zone_name, np.unique(zone[inside & network.is_junction])))
        if any(other.name == name for other in found):
            name += f" at {network.link_ids[min(inward)]}"
        tanks = [node for node in network.tanks if inside[node]]
        unread = [network.node_ids[node] for node in tanks if node not in levels]
        sources = [
            network.node_ids[node] for node in np.flatnonzero(inside & (network.node_kind == NodeKind.RESERVOIR))
        ]
        flows = {network.link_ids[link]: sign * meters[link] for link, sign in inward.items()}
        supply = _net_inflow(flows, readings, dropouts)
        if unread:
            template = "{name} has no water balance: add the level of tank {names}."
            warnings.append(Message(template, name=name, names=some_of(unread)))
        elif sources and (inside[list(gauges)].any() or not np.nansum(supply) > 0):
            if inside.sum() > 3:  # more than a source's own pipework
                template = "{name} has no water balance: add the flow from {sources}."
                warnings.append(Message(template, name=name, sources=some_of(sources)))
        else:
            if sources:
                template = "{name}: the flow from {sources} is not metered, so sizes are too small."
                warnings.append(Message(template, name=name, sources=some_of(sources)))
            if tanks:
                stored = np.sum([_volume(network.tanks[node], levels[node]) for node in tanks], axis=0)
                supply = _less_storage(supply, stored, readings)
            metered = sum(_filled(values, readings.times) for node, values in amrs.items() if inside[node])
            found.append(Balance(name, inside, supply, supply - metered))
    return found, warnings + _about(dropouts)


def metered_balances(readings: Readings, meters: Meters) -> tuple[list[Balance], list[str]]:
    """The balance of each district of `meters`, and of each other flow as a district by itself; and warnings."""
    flows = {sensor.tag: values for sensor, values in zip(readings.sensors, readings.values.T) if sensor.kind == "flow"}
    if not flows:
        raise InputError("There are no flows. Give a file with a column for each district's inflow.")
    listed = {tag for signs in meters.values() for tag in signs}
    if listed and not listed & flows.keys():
        template = (
            "None of the districts' meters ({meters}) has readings. Name them as the columns of flows are named: "
            "{names}."
        )
        raise InputError(template, meters=some_of(sorted(listed)), names=some_of(flows))
    alone = [tag for tag in flows if tag not in listed]
    if twice := [tag for tag in alone if tag in meters]:
        remedy = Message("Rename the district, or list the column among its meters.")
        template = "{names} names both a district of several meters and a column of flows. {remedy}"
        raise InputError(template, names=some_of(twice), remedy=remedy)
    warnings = []
    if meters and alone:
        template = "Each meter that is in no district was taken as a district by itself: {names}."
        warnings.append(Message(template, names=some_of(alone)))
    found, backwards = [], []
    dropouts: list[str] = []
    for name, signs in {**meters, **{tag: {tag: 1.0} for tag in alone}}.items():
        if unread := [tag for tag in signs if tag not in flows]:
            template = "{name} has no water balance: there are no readings of {names}."
            warnings.append(Message(template, name=name, names=some_of(unread)))
            supply = np.full(len(readings.times), np.nan)
        else:
            supply = _net_inflow({tag: sign * flows[tag] for tag, sign in signs.items()}, readings, dropouts)
        if np.nansum(supply) < 0:
            backwards.append(name)
            supply = np.full(len(supply), np.nan)  # or each burst would pass for a repair
        found.append(Balance(name, np.zeros(0, bool), supply, supply))
    if backwards:
        template = (
            "More flows out of {names} than in. Give each meter's direction in a table of the districts' meters, and "
            "check that none is missing."
        )
        warnings.append(Message(template, names=some_of(backwards)))
    return found, warnings + _about(dropouts)


def _net_inflow(flows: Mapping[str, np.ndarray], readings: Readings, dropouts: list[str]) -> np.ndarray:
    """(t,) The sum of a district's flows, unknown while any meter is stuck. Adds those meters to `dropouts`."""
    seconds = readings.times.astype(np.int64)
    net = np.sum(list(flows.values()), axis=0)
    for tag, flow in flows.items():
        # Only beside other meters can one be idle most of the time.
        is_stuck = stuck(seconds, flow, most=0.5 if len(flows) > 1 else 0.9)
        if is_stuck.any():
            net[is_stuck] = np.nan
            template = "{tag} (last on {date:%Y-%m-%d})"
            dropouts.append(Message(template, tag=tag, date=clock_time(float(seconds[is_stuck][-1]))))
    return net


def _about(dropouts: list[str]) -> list[str]:
    template = "Hours in which a meter stood still were taken as gaps: {names}."
    return [Message(template, names=some_of(dict.fromkeys(dropouts)))] if dropouts else []


def _volume(tank: Tank, level: np.ndarray) -> np.ndarray:
    if tank.volume_curve is not None:
        return np.interp(level, *tank.volume_curve.T)
    return np.pi / 4 * tank.diameter**2 * level


def _less_storage(inflow: np.ndarray, stored: np.ndarray, readings: Readings) -> np.ndarray:
    """The balance over the interval from each time to the next."""
    seconds = np.diff(readings.times.astype(np.int64) - (0 if readings.utc_offset is None else readings.utc_offset))
    supply = (inflow[:-1] + inflow[1:]) / 2 - np.diff(stored) / seconds
    return np.append(np.where(seconds <= 1.5 * np.median(seconds), supply, np.nan), np.nan)


def _filled(values: np.ndarray, times: np.ndarray) -> np.ndarray:
    """An AMR's readings, with its usual use at that hour in the gaps, so that an outage looks like no leak."""
    is_read = ~np.isnan(values)
    hour = times.astype(np.int64) // 3600 % 24
    count = np.bincount(hour[is_read], minlength=24)
    total = np.bincount(hour[is_read], values[is_read], 24)
    usual = np.where(count > 0, total / np.maximum(count, 1), values[is_read].mean())
    return np.where(is_read, values, usual[hour])
