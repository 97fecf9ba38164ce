"""One pressure zone as a graph of its own, and what is known about it at an instant."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_matrix, identity, vstack

from ..model.network import Network
from ..model.zones import find_zones, members
from .instant import Instant

# Of the zone's median pipe. A valve has no length, and a weight of 1 / length needs one.
SHORTEST_LENGTH = 0.01


@dataclass(frozen=True, eq=False)
class ZoneGraph:
    """A connected part of the network, with n nodes and m links, numbered from 0 in the network's order."""

    network: Network
    nodes: np.ndarray  # (n,) index in the network
    links: np.ndarray  # (m,) index in the network

    @property
    def size(self) -> int:
        return len(self.nodes)

    @cached_property
    def start(self) -> np.ndarray:
        """(m,) node."""
        return np.searchsorted(self.nodes, self.network.start[self.links])

    @cached_property
    def end(self) -> np.ndarray:
        """(m,) node."""
        return np.searchsorted(self.nodes, self.network.end[self.links])

    @cached_property
    def length(self) -> np.ndarray:
        """(m,) m, above 0."""
        length = self.network.length[self.links]
        typical = np.median(length[length > 0]) if (length > 0).any() else 1.0
        return np.maximum(length, SHORTEST_LENGTH * typical)

    @cached_property
    def incidence(self) -> csr_matrix:
        """(m, n) Times the heads, it gives each link's head loss from start to end."""
        count = len(self.links)
        columns = np.column_stack([self.start, self.end]).ravel()
        return csr_matrix((np.tile([1.0, -1.0], count), columns, 2 * np.arange(count + 1)), shape=(count, self.size))


@dataclass(frozen=True, eq=False)
class ZoneReadings:
    """What is known about a zone's n nodes and m links at one instant, with a readings of flow."""

    head: np.ndarray  # (n,) m; NaN where unknown
    is_source: np.ndarray  # (n,) bool: water enters the zone here
    meters: csr_matrix  # (a, m) times the links' flows, it gives what the AMRs and flow meters read
    metered: np.ndarray  # (a,) m³/s
    is_bulk: np.ndarray  # (a,) bool: a flow meter, not an AMR


def split_zones(network: Network, joins: np.ndarray) -> list[ZoneGraph]:
    """The parts that the (m,) bool links connect."""
    zone = find_zones(network, joins)
    links = np.flatnonzero(joins & (network.start != network.end))
    count = zone.max() + 1
    return [
        ZoneGraph(network, nodes, links[own])
        for nodes, own in zip(members(zone, count), members(zone[network.start[links]], count))
    ]


def known_heads(zone: ZoneGraph, instant: Instant) -> np.ndarray:
    """(n,) m: the readings, or else the model's boundaries; NaN at the other nodes."""
    head = instant.head[zone.nodes]
    return np.where(np.isnan(head), instant.boundary_head[zone.nodes], head)


def read_zone(zone: ZoneGraph, instant: Instant, like: Instant | None = None) -> ZoneReadings:
    """The zone's part of an instant. With `like`, only the sensors that both instants have.

    A gauge that only one of two states knows would set them further apart than a leak does.
    """
    network, like = zone.network, like or instant
    head = known_heads(zone, instant)
    shared = np.where(np.isnan(known_heads(zone, like)), np.nan, head)
    head = head if np.isnan(shared).all() else shared
    is_metered = ~np.isnan(instant.flow + like.flow)

    def at_nodes(at_start: np.ndarray, at_end: np.ndarray) -> np.ndarray:
        count = network.node_count
        return (np.bincount(network.start, at_start, count) + np.bincount(network.end, at_end, count))[zone.nodes]

    crosses = ~instant.joins & (instant.boundary_flow != 0)
    leaving = at_nodes(instant.boundary_flow, -instant.boundary_flow)
    on_border = at_nodes(crosses, crosses) > 0
    unmetered_border = at_nodes(crosses & ~is_metered, crosses & ~is_metered) > 0
    is_junction = network.is_junction[zone.nodes]
    has_amr = ~np.isnan(instant.demand + like.demand)[zone.nodes]
    outflow = np.where(has_amr, instant.demand[zone.nodes], instant.prior_demand[zone.nodes]) + leaving

    balances = np.flatnonzero(is_junction & (has_amr | on_border) & ~unmetered_border)
    links = np.flatnonzero(is_metered[zone.links])
    meters = vstack([-zone.incidence.T.tocsr()[balances], identity(len(zone.links), format="csr")[links]], "csr")
    return ZoneReadings(
        head=head,
        is_source=_sources(zone, instant, outflow),
        meters=meters,
        metered=np.concatenate([outflow[balances], instant.flow[zone.links[links]]]),
        is_bulk=np.concatenate([on_border[balances], np.ones(len(links), bool)]),
    )


def _sources(zone: ZoneGraph, instant: Instant, outflow: np.ndarray) -> np.ndarray:
    """(n,) bool. An unmetered tank or reservoir is a source, unless more enters the zone than is drawn from it."""
    is_junction = zone.network.is_junction[zone.nodes]
    drawn = np.where(is_junction, outflow, -zone.incidence.T @ instant.flow[zone.links])
    return np.where(np.isnan(drawn), np.nansum(drawn) >= 0, drawn < 0)
