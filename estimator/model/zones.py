"""Pressure zones: the parts of a network between its pumps, control valves and closed links."""

from __future__ import annotations

from collections import Counter

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from .network import LinkKind, Network

CONTROL_VALVES = (LinkKind.PRV, LinkKind.PSV, LinkKind.PBV, LinkKind.FCV)
_NAMING_SHARE = 0.1  # of the nodes: a district with fewer only overlaps because its outline is rough


def joining_links(network: Network) -> np.ndarray:
    """(m,) bool: the links inside a zone, as the model starts."""
    controls = np.isin(network.link_kind, CONTROL_VALVES) & ~np.isnan(network.setting)
    return network.is_open & ~controls & (network.link_kind != LinkKind.PUMP)


def ever_open(network: Network) -> np.ndarray:
    """(m,) bool: pumps, and the links that are open at some time in the model's first day."""
    usable = network.is_open | (network.link_kind == LinkKind.PUMP)
    if network.schedule is not None:
        usable[network.schedule.links] |= network.schedule.is_open.any(axis=0)
    return usable


def members(zone: np.ndarray, count: int) -> list[np.ndarray]:
    """For each of `count` zones, the indices at which `zone` holds its number."""
    return np.split(np.argsort(zone, kind="stable"), np.cumsum(np.bincount(zone, minlength=count))[:-1])


def find_zones(network: Network, joins: np.ndarray | None = None) -> np.ndarray:
    """(n,) Each node's zone, from 0 for the largest. `joins` (m,) says which links connect."""
    joins = joining_links(network) if joins is None else joins
    ends = (network.start[joins], network.end[joins])
    graph = coo_matrix((np.ones(len(ends[0])), ends), shape=(network.node_count,) * 2)
    labels = connected_components(graph, directed=False)[1]
    return np.argsort(np.argsort(-np.bincount(labels), kind="stable"))[labels]


def zone_name(zone: int) -> str:
    """What files and messages call a zone."""
    return f"Z{zone + 1}"


def district_name(network: Network, nodes: np.ndarray) -> str:
    """The districts that these nodes (indices, or a mask) lie in, largest first, as "North+Mill". "" if none."""
    names = np.array(network.districts, object)[nodes].tolist() if network.districts else []
    counts = Counter(filter(None, names)).most_common()
    if sum(count for _, count in counts) < len(names) / 2:
        return ""
    return "+".join(name for name, count in counts if count >= min(_NAMING_SHARE * len(names), counts[0][1]))


def zone_names(network: Network, zone: np.ndarray) -> list[str]:
    """A name of its own for each zone: its districts', with its number where that is not enough."""
    count = int(zone.max()) + 1
    if not network.districts:
        return [zone_name(at) for at in range(count)]
    names = [district_name(network, zone == at) for at in range(count)]
    return [
        f"{name} ({zone_name(at)})" if name and name in names[:at] else name or zone_name(at)
        for at, name in enumerate(names)
    ]
