"""How picking, un-picking, tying and proposing change the sensors. Each returns new `Inputs`."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ....errors import InputError
from ....estimator.model.network import Network, NodeKind
from ....estimator.model.readings import Sensor
from .inputs import Inputs

Site = tuple[str, str]  # a family, and a node or link


def family(sensor: Sensor) -> str:
    """What the sensor is picked as: "pressure", "demand" or "flow"."""
    return "pressure" if sensor.reads_head else sensor.kind


def site(sensor: Sensor) -> Site:
    return family(sensor), sensor.element


def nodes_and_links(sensors: Sequence[Sensor]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The nodes and the links."""
    return (
        tuple(sensor.element for sensor in sensors if sensor.kind != "flow"),
        tuple(sensor.element for sensor in sensors if sensor.kind == "flow"),
    )


def _column(sensor: Sensor) -> tuple[str, str]:
    return sensor.kind, sensor.tag


def _untied(sensor: Sensor, taken: set[tuple[str, str]]) -> Sensor:
    """The sensor, under a tag that no other has: its own, or one made from its element's ID."""
    number = 1
    while _column(sensor) in taken:
        sensor = replace(sensor, tag=sensor.element if number == 1 else f"{sensor.element} #{number}")
        number += 1
    return sensor


def pick(inputs: Inputs, network: Network, kind: str, elements: Iterable[str]) -> Inputs:
    """A gauge on a tank reads its level. An AMR can only be on a junction. All that were un-picked come back."""
    sites, taken = set(map(site, inputs.sensors)), set(map(_column, inputs.sensors))
    earlier: dict[Site, list[Sensor]] = {}
    for sensor in inputs.unpicked:
        earlier.setdefault(site(sensor), []).append(sensor)
    added = []
    for element in elements:
        node = None if kind == "flow" else network.node_kind[network.node_index[element]]
        if (kind, element) in sites or (kind == "demand" and node != NodeKind.JUNCTION):
            continue
        fresh = Sensor(element, "level" if node == NodeKind.TANK else kind, element)
        for sensor in earlier.pop((kind, element), [fresh]):
            added.append(_untied(sensor, taken))
            taken.add(_column(added[-1]))
    left = tuple(sensor for sensor in inputs.unpicked if site(sensor) in earlier)
    return replace(inputs, sensors=(*inputs.sensors, *added), unpicked=left)


def unpick(inputs: Inputs, sensors: Iterable[Sensor]) -> Inputs:
    gone = dict.fromkeys(sensors)
    kept = tuple(sensor for sensor in inputs.sensors if sensor not in gone)
    unpicked = {(site(sensor), sensor.tag): sensor for sensor in (*inputs.unpicked, *gone)}
    return replace(inputs, sensors=kept, unpicked=tuple(unpicked.values()))


def at(inputs: Inputs, kind: str, elements: Iterable[str]) -> list[Sensor]:
    sites = {(kind, element) for element in elements}
    return [sensor for sensor in inputs.sensors if site(sensor) in sites]


def edit(inputs: Inputs, old: Sensor, new: Sensor) -> Inputs:
    """A column feeds one sensor of a kind, so tying it to this one takes it from any other."""
    taken = {_column(new), *(_column(sensor) for sensor in inputs.sensors if sensor != old)}
    sensors = (
        new if sensor == old else _untied(sensor, taken) if _column(sensor) == _column(new) else sensor
        for sensor in inputs.sensors
    )
    return replace(inputs, sensors=tuple(sensors))


def move(inputs: Inputs, network: Network, sensors: Iterable[Sensor], element: str) -> Inputs:
    """A flow meter keeps pointing the same way on the map. A gauge keeps its own elevation."""
    moved = {}
    for sensor in sensors:
        if sensor.kind == "flow":
            old, new = (network.bearing(network.link_index[name], 0.5) for name in (sensor.element, element))
            turned = math.cos(math.radians(old - new)) < 0
            moved[sensor] = replace(sensor, element=element, reversed=sensor.reversed != turned)
        elif sensor.kind in ("level", "demand") and network.is_junction[network.node_index[element]] == (
            sensor.kind == "level"
        ):
            template = "{tag} cannot go to {node}: a level is read at a tank, and an AMR at a junction."
            raise InputError(template, tag=sensor.tag, node=element)
        else:
            moved[sensor] = replace(sensor, element=element)
    return replace(inputs, sensors=tuple(moved.get(sensor, sensor) for sensor in inputs.sensors))


def adopt(inputs: Inputs, table: Sequence[Sensor]) -> Inputs:
    """Exactly the sensors of an imported table."""
    sites = set(map(site, table))
    left = unpick(inputs, inputs.sensors).unpicked
    return replace(inputs, sensors=tuple(table), unpicked=tuple(sensor for sensor in left if site(sensor) not in sites))


def propose(inputs: Inputs, proposed: Sequence[Sensor], before: Sequence[Sensor]) -> Inputs:
    """Take in the sensors that the columns' names propose, and drop those that only columns now gone proposed."""
    withdrawn = set(before) - set(proposed) - set(inputs.sited or ())
    sensors = [sensor for sensor in inputs.sensors if sensor not in withdrawn]
    known = (*sensors, *inputs.unpicked)
    sites, columns, offered = set(map(site, known)), set(map(_column, known)), set(map(_column, proposed))
    # Those picked on the map before their column came, which may be spelt otherwise or hold heads.
    waiting = {site(s): row for row, s in enumerate(sensors) if s.tag == s.element and _column(s) not in offered}
    seen = set(before)
    for sensor in proposed:
        if _column(sensor) in columns:
            continue
        if site(sensor) not in sites:
            sensors.append(sensor)
        elif site(sensor) in waiting and sensor not in seen and not sensors[waiting[site(sensor)]].unit:
            row = waiting.pop(site(sensor))
            if sensor.tag != sensors[row].tag or sensors[row].kind == "pressure":
                sensors[row] = replace(sensors[row], tag=sensor.tag, kind=sensor.kind)
    return replace(inputs, sensors=tuple(sensors))
