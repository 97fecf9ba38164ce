"""The pressure zones of a run: what bounds each, and what the interpolating estimators are told."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import Message
from ..fit.fit import Fit
from ..hydraulics.solver import ACTIVE, OPEN, State
from ..model.network import LinkKind, NodeKind
from ..model.zones import find_zones, zone_names
from .instant import Instant


@dataclass(frozen=True)
class Zone:
    name: str
    nodes: int
    gauges: int
    observable: bool  # False: too few sensors, so its nodes and pipes have no score
    boundaries: tuple[str, ...]  # in words, each saying whether it came from the readings or the model


def joining(fit: Fit, state: State) -> np.ndarray:
    return (state.status == OPEN) & (fit.network.link_kind != LinkKind.PUMP)


def held_nodes(fit: Fit, state: State) -> np.ndarray:
    """The nodes whose head an active valve holds."""
    return fit.solver.held_node[(state.status == ACTIVE) & np.isin(fit.network.link_kind, (LinkKind.PRV, LinkKind.PSV))]


def build_instant(fit: Fit, instant: int, state: State, without: Sequence[int] = ()) -> Instant:
    network, seen, n = fit.network, fit.observations, fit.network.node_count
    head, flow = seen.head[instant].copy(), seen.flow[instant].copy()
    head[[node for at, node in enumerate(seen.gauges) if at in without]] = np.nan
    flow[[link for at, link in enumerate(seen.meters, start=len(seen.gauges)) if at in without]] = np.nan
    unread = np.where(network.node_kind == NodeKind.TANK, state.head, fit.given[instant].head)
    head = np.where(np.isnan(head) & ~network.is_junction, unread, head)

    joins = joining(fit, state)
    part = find_zones(network, joins)
    boundary_flow = np.where(np.isnan(flow), state.flow, flow) * ~joins
    boundary_head = np.full(n, np.nan)
    held = held_nodes(fit, state)
    boundary_head[held] = state.head[held]
    boundary_head[~np.isnan(head)] = np.nan
    entering = np.bincount(network.end, boundary_flow, n) - np.bincount(network.start, boundary_flow, n)
    for each in np.setdiff1d(part, part[~np.isnan(head) | ~np.isnan(boundary_head)]):
        nodes = np.flatnonzero(part == each)
        inlet = nodes[np.argmax(entering[nodes])]
        boundary_head[inlet] = state.head[inlet]

    # What the fitted flows deliver to each part's unmetered nodes, shared out by the model's demands.
    drawn = np.bincount(network.end, state.flow, n) - np.bincount(network.start, state.flow, n)
    known = fit.known_demand[instant]
    weight = fit.customer_demand[instant] + 1e-12 * fit.length_share * fit.unmetered[instant]
    rest = np.bincount(part, (drawn - known) * network.is_junction) / np.maximum(np.bincount(part, weight), 1e-30)
    prior_demand = (known + weight * rest[part]) * state.fed
    return Instant(head, seen.demand[instant], flow, prior_demand, joins, boundary_head, boundary_flow)


def match_baseline(fit: Fit, states: Sequence[State]) -> list[int]:
    """For each event instant, the baseline instant most like it.

    Pumps and valves in the same state come first, then the same time of day, then the nearest inflow.
    """
    seen = fit.observations
    baseline, slots = np.flatnonzero(~seen.is_event), seen.samples.slots
    switches = np.array([state.status[seen.switches] > 0 for state in states])
    clock = seen.samples.time_of_day
    inflow = np.array([fit.customer_demand[instant].sum() for instant in range(fit.count)])
    matches = []
    for instant in fit.event:
        differing = np.sum(switches[baseline] != switches[instant], axis=1)
        same_time = slots[baseline] == slots[instant]
        gap = np.where(same_time, np.abs(clock[baseline] - clock[instant]), np.abs(inflow[baseline] - inflow[instant]))
        matches.append(int(baseline[np.lexsort((gap, ~same_time, differing))[0]]))
    return matches


def describe_zones(fit: Fit, states: Sequence[State], instants: Sequence[Instant]) -> tuple[np.ndarray, list[Zone]]:
    """Each node's zone, and the zones. A link that joins at half of the instants or more lies inside one."""
    network, seen = fit.network, fit.observations
    joins = np.mean([joining(fit, state) for state in states], axis=0) >= 0.5
    zone = find_zones(network, joins)
    heads = ~np.isnan([each.head for each in instants]).all(axis=0)
    gauges = np.bincount(zone, heads & network.is_junction).astype(int)
    read_head, read_flow = ~np.isnan(seen.head).all(axis=0), ~np.isnan(seen.flow).all(axis=0)
    boundaries: list[list[str]] = [[] for _ in gauges]
    origin = {True: Message("readings"), False: Message("model")}
    for node in np.flatnonzero(~network.is_junction):
        what: str = Message("tank") if network.node_kind[node] == NodeKind.TANK else Message("reservoir")
        name, head = network.node_ids[node], origin[read_head[node]]
        boundaries[zone[node]].append(Message("{what} {name}: head from the {head}", what=what, name=name, head=head))
    for link in np.flatnonzero(zone[network.start] != zone[network.end]):
        kind, name, flow = LinkKind(network.link_kind[link]), network.link_ids[link], origin[read_flow[link]]
        what = Message("pump") if kind == LinkKind.PUMP else kind.name
        what = Message("closed pipe") if network.is_pipe[link] else what
        source = Message("{what} {name}: flow from the {flow}", what=what, name=name, flow=flow)
        if kind in (LinkKind.PRV, LinkKind.PSV):
            head = origin[read_head[fit.solver.held_node[link]]]
            template = "{what} {name}: flow from the {flow}, head from the {head}"
            source = Message(template, what=what, name=name, flow=flow, head=head)
        for side in (network.start[link], network.end[link]):
            boundaries[zone[side]].append(source)
    # LCSM fits a line to a zone's heads, and with one gauge nothing but the interpolation can stray from it.
    return zone, [
        Zone(name, int(size), int(gauges[index]), bool(gauges[index] >= 2), tuple(boundaries[index]))
        for index, (name, size) in enumerate(zip(zone_names(network, zone), np.bincount(zone)))
    ]
