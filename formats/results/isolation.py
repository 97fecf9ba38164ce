"""How to shut off each named leak: as rows for files and layers, and in words."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...errors import InputError, Message, joined, some_of
from ...estimator.model.isolation import Isolation, isolate
from ...estimator.model.network import Network
from .rows import Row, number

if TYPE_CHECKING:
    from ...estimator.result import Result

_REACH = 100.0  # m
ISOLATION_COLUMNS: dict[str, type] = {"leak": int, "pipe_id": str, "kind": str, "name": str, "x": float, "y": float}


def isolations(result: Result) -> list[Isolation]:
    """For the middle of each named pipe. Empty if the network's valves are not known."""
    network = result.network
    return [isolate(network, network.link_index[leak.pipe_id]) for leak in result.leaks or () if network.valve_places]


def isolate_at(network: Network, pipe_id: str, xy: tuple[float, float] | None) -> Isolation:
    """For the middle of a pipe, or for a place on the map."""
    from ..assets.places import pipe_snapper

    if not network.valve_places:
        raise InputError("The network's valves are not known. Give a layer of valves.")
    if bool(pipe_id) == (xy is not None):
        raise InputError("Give the leak's place either as a pipe or as coordinates.")
    if xy is None:
        if pipe_id not in network.link_index:
            raise InputError("{network} has no pipe {pipe_id}. Check its ID.", network=network.source, pipe_id=pipe_id)
        return isolate(network, network.link_index[pipe_id])
    nearby = pipe_snapper(network).near(np.array([xy]))
    if nearby.distance[0, 0] > _REACH:
        raise InputError("That place is over {reach:g} m from every pipe. Give it in the network's CRS.", reach=_REACH)
    return isolate(network, int(nearby.link[0, 0]), float(nearby.along[0, 0]))


def isolation_rows(network: Network, found: list[Isolation]) -> list[Row]:
    """Of the kinds "valve" to shut, "source" to stop, and "customer" and "pipe" that lose supply."""
    rows = []
    for leak, each in enumerate(found, start=1):
        things = [("valve", valve.name, network.point_on(valve.link, valve.along)) for valve in each.valves]
        things += [("source", name, network.xy[network.node_index[name]]) for name in each.sources]
        if network.customers is not None:
            things += [("customer", network.customers.ids[at], network.customers.xy[at]) for at in each.customers]
        things += [("pipe", name, network.midpoint(network.link_index[name])) for name in each.pipes]
        rows += [
            dict(zip(ISOLATION_COLUMNS, (leak, each.pipe_id, kind, name, number(x), number(y))))
            for kind, name, (x, y) in things
        ]
    return rows


def describe(network: Network, isolation: Isolation, most: int = 12) -> Message:
    pipe, pipes = isolation.pipe_id, len(isolation.pipes)
    if not (isolation.valves or isolation.sources):
        return Message("Pipe {pipe} is shut off already.", pipe=pipe)
    valves, sources = some_of((valve.name for valve in isolation.valves), most), some_of(isolation.sources)
    shut = Message("To isolate a leak on pipe {pipe}, shut {valves}.", pipe=pipe, valves=valves)
    unparted = Message("No known valve parts pipe {pipe} from {sources}.", pipe=pipe, sources=sources)
    length = sum(network.length[network.link_index[name]] for name in isolation.pipes)
    lost = Message("Without supply: {length:,.0f} m of main (pipes: {pipes}).", length=length, pipes=pipes)
    if network.customers is not None:
        template = "Without supply: {length:,.0f} m of main (pipes: {pipes}, customers: {customers})."
        lost = Message(template, length=length, pipes=pipes, customers=len(isolation.customers))
    return joined([shut if valves else "", unparted if sources else "", lost])
