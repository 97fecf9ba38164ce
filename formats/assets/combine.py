"""The one way from a network and the utility's layers to the network that is run, and its sensors."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...errors import InputError, Message
from ...estimator.check import Problem
from ...estimator.model.network import Network
from ...estimator.model.readings import Sensor, SensorSite
from ..layers.districts import districts_of_nodes, read_districts
from ..layers.features import Layer
from ..layers.heights import with_gauge_heights
from . import facts
from .customers import read_customers, with_unread_shares
from .facts import Drawn
from .places import Reproject, metres_per_unit, places_of
from .roles import EQUIPMENT, Roles
from .sensors import check_tags, doubts, read_sites
from .valves import read_valves


def combine(
    network: Network, drawn: Drawn, layers: Mapping[str, Layer], roles: Roles, reproject: Reproject
) -> tuple[Network, tuple[Problem, ...]]:
    """`layers` are by `roles.KINDS`, and in the network's CRS unless they are points. Problems become warnings too."""
    warnings: list[str] = []
    sites: list[SensorSite] = []
    problems: list[Problem] = []
    network = replace(
        network,
        pipe_facts=facts.pipe_facts(network, drawn, roles),
        districts=facts.districts_from_fields(network, drawn, roles),
    )
    for kind, layer in sorted(layers.items()):
        if kind in EQUIPMENT:
            continue
        if kind == "districts":
            roles.needed("district_name", layer, Message("the districts' names"))
            names = districts_of_nodes(network, read_districts(layer, roles.found["district_name"]))
            if not any(names):
                raise InputError("No node lies in a district of {layer}. Check the CRS of both.", layer=layer.name)
            network = replace(network, districts=names)
            continue
        given = (layer, places_of(layer, network, reproject), metres_per_unit(network, layer), roles, warnings)
        if kind == "valves":
            network, problems = read_valves(network, *given, drawn)
        elif kind == "customers":
            network, amrs = read_customers(network, *given)
            sites += amrs
        else:
            sites += read_sites(network, *given, meters=kind == "meters")
    check_tags(sites)
    said = tuple(dict.fromkeys((*network.warnings, *warnings, *(problem.message for problem in problems))))
    network = with_unread_shares(network, [site.sensor for site in sites])
    return replace(network, sites=tuple(sites), warnings=said), tuple(problems)


def as_read(network: Network, sensors: Sequence[Sensor]) -> Network:
    """For a run with just these sensors: their heights, its unread demand, and warnings of doubtful sites."""
    network = with_gauge_heights(network, sensors)
    if not network.sites:
        return network
    used = {(sensor.column, sensor.element) for sensor in sensors}
    unsure = doubts([site for site in network.sites if (site.sensor.column, site.sensor.element) in used])
    warnings = (*network.warnings, *(problem.message for problem in unsure))
    return replace(with_unread_shares(network, sensors), sites=(), warnings=warnings)
