"""The sensors that came from a layer: how they follow it, and how far each now lies from its point."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from ....estimator.model.network import Network
from ....estimator.model.readings import Sensor, SensorSite
from ....formats.assets.places import metres_per_unit
from ...tables import geometry
from .inputs import Inputs


def follow(inputs: Inputs, sited: Sequence[Sensor]) -> Inputs:
    """Take in what has changed in the layers. Where they say what they said before, the analyst's edits stand."""
    before, now = set(inputs.sited or ()), {sensor.column: sensor for sensor in sited}
    if before == set(sited) and inputs.sited is not None:
        return inputs
    gone = {sensor.column for sensor in before} - now.keys()
    changed = {column: sensor for column, sensor in now.items() if sensor not in before}

    def updated(sensors: Sequence[Sensor]) -> list[Sensor]:
        return list(dict.fromkeys(changed.get(each.column, each) for each in sensors if each.column not in gone))

    sensors, unpicked = updated(inputs.sensors), updated(inputs.unpicked)
    known = {sensor.column for sensor in (*sensors, *unpicked)}
    sensors += [sensor for column, sensor in changed.items() if column not in known]
    return replace(inputs, sensors=tuple(sensors), unpicked=tuple(unpicked), sited=tuple(sited))


def of(network: Network | None, sensors: Sequence[Sensor]) -> dict[Sensor, SensorSite]:
    """One that the analyst has moved is no longer in doubt."""
    if network is None or not network.sites:
        return {}
    by_column, scale, found = {site.sensor.column: site for site in network.sites}, 0.0, {}
    for sensor in sensors:
        site = by_column.get(sensor.column)
        if site is None or sensor.element not in (network.link_index if sensor.kind == "flow" else network.node_index):
            continue
        if sensor.element != site.sensor.element:
            scale = scale or metres_per_unit(network)
            distance = scale * math.dist(site.xy, geometry.sensor_place(network, sensor, site.xy)[0])
            site = replace(site, distance=distance, rival="", is_moved=True)
        found[sensor] = replace(site, sensor=sensor)
    return found
