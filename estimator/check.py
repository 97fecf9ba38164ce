"""What a network holds, and what is wrong with it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from ..errors import Message, joined, some_of
from .model.network import LinkKind, Network, NodeKind
from .model.zones import ever_open, find_zones, members, zone_names

# Outside these, a value is more likely a slip or another unit than a water main's.
_USUAL_DIAMETER = (0.01, 6.0)  # m
_USUAL_ROUGHNESS = {"H-W": (20, 200), "D-W": (0, 0.03), "C-M": (0.005, 0.05)}


@dataclass(frozen=True)
class Problem:
    kind: str  # a fixed word for programs, such as "island"
    message: str
    nodes: tuple[str, ...] = ()  # IDs, for selecting on a map
    links: tuple[str, ...] = ()


@dataclass(frozen=True)
class Statement:
    """One value of a layer's field, and what it is taken to mean."""

    layer: str  # its kind, such as "pipes"
    field: str
    value: str
    count: int  # of the features that have it
    meaning: str  # "": it is not understood
    is_material: bool = False

    @staticmethod
    def key_of(layer: str, field: str, value: str) -> str:
        return f"{layer}.{field}:{' '.join(value.split())}"

    @property
    def key(self) -> str:
        """What a correction names it by."""
        return self.key_of(self.layer, self.field, self.value)


@dataclass(frozen=True)
class Flaw:
    """A likely error in the drawing of the pipes."""

    kind: str  # "gap", "island", "twice", "crossing" or "direction"
    key: str  # what a request to mend it names it by
    message: str
    remedy: str  # what mending it does
    xy: tuple[float, float]
    pipes: tuple[str, ...]  # as the layer names them
    is_mended: bool = False


@dataclass(frozen=True)
class Zone:
    name: str
    nodes: tuple[str, ...]
    pipe_length: float  # m
    sources: tuple[str, ...]  # its reservoirs and tanks
    boundary: tuple[str, ...]  # the pumps, control valves and closed links that part it from other zones


@dataclass(frozen=True)
class Report:
    nodes: int
    links: int
    counts: dict[str, int]  # junctions, reservoirs, tanks, pipes, pumps, valves
    pipe_length: float  # m
    zones: tuple[Zone, ...]  # largest first
    problems: tuple[Problem, ...]
    warnings: tuple[str, ...]  # what was assumed in reading the network
    # Of the layers:
    needs: tuple[str, ...] = ()  # what a run still lacks
    fields: dict[str, str] = field(default_factory=dict)  # the field or the unit in each role
    meanings: tuple[Statement, ...] = ()
    likely_errors: tuple[Flaw, ...] = ()  # worst first

    def as_dict(self) -> dict[str, Any]:
        """Ready for JSON."""
        return {"format_version": 1, **asdict(self)}

    def understood(self) -> list[Message]:
        """A line for each role, and one for each field whose values have meanings."""
        lines = [Message("{role}: {name}", role=role, name=name) for role, name in self.fields.items() if name]
        by_field: dict[str, list[Statement]] = {}
        for each in self.meanings:
            by_field.setdefault(f"{each.layer}.{each.field}", []).append(each)
        for name, found in by_field.items():
            values = (f"{each.value} = {each.meaning or '?'} ({each.count})" for each in found)
            lines.append(Message("{role}: {name}", role=name, name=some_of(values, 20)))
        return lines

    def summary(self) -> Message:
        """The counts as one sentence."""
        counted = joined((_counted(count, what) for what, count in self.counts.items() if count), ", ")
        km, zones = self.pipe_length / 1000, _counted(len(self.zones), "zones")
        return Message("{counted}; {km:,.1f} km of pipe in {zones}.", counted=counted, km=km, zones=zones)


def _counted(count: int, what: str) -> Message:
    return {
        "junctions": (Message("1 junction"), Message("{count:,} junctions", count=count)),
        "reservoirs": (Message("1 reservoir"), Message("{count:,} reservoirs", count=count)),
        "tanks": (Message("1 tank"), Message("{count:,} tanks", count=count)),
        "pipes": (Message("1 pipe"), Message("{count:,} pipes", count=count)),
        "pumps": (Message("1 pump"), Message("{count:,} pumps", count=count)),
        "valves": (Message("1 valve"), Message("{count:,} valves", count=count)),
        "zones": (Message("1 pressure zone"), Message("{count:,} pressure zones", count=count)),
    }[what][count != 1]


def check_network(network: Network) -> Report:
    kinds = {
        "junctions": network.is_junction,
        "reservoirs": network.node_kind == NodeKind.RESERVOIR,
        "tanks": network.node_kind == NodeKind.TANK,
        "pipes": network.is_pipe,
        "pumps": network.link_kind == LinkKind.PUMP,
        "valves": network.link_kind > LinkKind.PUMP,
    }
    return Report(
        nodes=network.node_count,
        links=network.link_count,
        counts={what: int(found.sum()) for what, found in kinds.items()},
        pipe_length=float(network.length.sum()),
        zones=tuple(_zones(network)),
        problems=tuple(_problems(network)),
        warnings=network.warnings,
    )


def _zones(network: Network) -> Iterator[Zone]:
    zone = find_zones(network)
    count = int(zone.max()) + 1
    inside = zone[network.start] == zone[network.end]
    length = np.bincount(zone[network.start], network.length * inside, count)
    boundaries: list[list[str]] = [[] for _ in range(count)]
    for link in np.flatnonzero(~inside):
        for node in (network.start[link], network.end[link]):
            boundaries[zone[node]].append(network.link_ids[link])
    for at, (name, nodes) in enumerate(zip(zone_names(network, zone), members(zone, count))):
        names, sources = (
            tuple(network.node_ids[node] for node in some) for some in (nodes, nodes[~network.is_junction[nodes]])
        )
        yield Zone(name, names, float(length[at]), sources, tuple(boundaries[at]))


def _without_source(network: Network, joins: np.ndarray) -> np.ndarray:
    """(n,) bool."""
    part = find_zones(network, joins)
    return ~np.isin(part, part[~network.is_junction])


def _problems(network: Network) -> Iterator[Problem]:
    no_nodes, no_links = np.zeros(network.node_count, bool), np.zeros(network.link_count, bool)
    linked = np.bincount(np.concatenate([network.start, network.end]), minlength=network.node_count) > 0
    stranded = _without_source(network, ~no_links)
    shut_off = _without_source(network, ever_open(network)) & ~stranded
    low, high = _USUAL_ROUGHNESS[network.head_loss_formula]
    has_pumps = (network.link_kind == LinkKind.PUMP).any() or (network.demands.base < 0).any()
    top = network.elevation.copy()
    for node, tank in network.tanks.items():
        top[node] += tank.max_level
    for node, pattern in network.head_patterns.items():
        top[node] *= network.patterns[pattern].max()
    too_high = network.is_junction & (network.elevation > top[~network.is_junction].max(initial=-np.inf))
    too_high &= not network.lacks_heights
    stranded &= not network.is_junction.all()  # with no source yet, that is all there is to say

    def repeated(ids: tuple[str, ...]) -> np.ndarray:
        times = Counter(ids)
        return np.array([times[name] > 1 for name in ids], bool)

    def found(
        kind: str, message: Message, at_nodes: np.ndarray = no_nodes, at_links: np.ndarray = no_links
    ) -> Iterator[Problem]:
        nodes = tuple(dict.fromkeys(network.node_ids[node] for node in np.flatnonzero(at_nodes)))
        links = tuple(dict.fromkeys(network.link_ids[link] for link in np.flatnonzero(at_links)))
        if nodes or links:
            yield Problem(kind, message.naming(nodes or links), nodes, links)

    message = Message("Duplicate node IDs: {names}. Give each its own.", names="")
    yield from found("duplicate_id", message, repeated(network.node_ids))
    message = Message("Duplicate link IDs: {names}. Give each its own.", names="")
    yield from found("duplicate_id", message, at_links=repeated(network.link_ids))
    message = Message("Nodes on no pipe: {names}. Join each to a pipe, or remove it.", names="")
    yield from found("unconnected", message, ~linked)
    remedy = Message("No leak can be located there. Add the missing pipe or source.")
    message = Message("Nodes on islands, with no pipe to a source: {names}. {remedy}", names="", remedy=remedy)
    yield from found("island", message, stranded & linked, stranded[network.start])
    template = "Nodes that closed links cut off from every source: {names}. Open the link if they have water."
    message = Message(template, names="")
    yield from found("shut_off", message, shut_off, shut_off[network.start] | shut_off[network.end])
    message = Message("Nodes without coordinates: {names}. They are in the model and not on the map.", names="")
    yield from found("no_coordinates", message, ~np.isfinite(network.xy).all(axis=1))
    message = Message("Pipes of zero length: {names}. Give each a length, or merge its two nodes.", names="")
    yield from found("zero_length", message, at_links=network.is_pipe & ~(network.length >= 0.005))
    message = Message("Pipes under 10 mm or over 6 m wide: {names}. Check the diameter and its unit.", names="")
    unusual = (network.diameter < _USUAL_DIAMETER[0]) | (network.diameter > _USUAL_DIAMETER[1])
    yield from found("diameter", message, at_links=network.is_pipe & unusual)
    formula, remedy = network.head_loss_formula, Message("Check the roughness and the formula.")
    template = "Pipes whose roughness is unusual for the {formula} formula: {names}. {remedy}"
    message = Message(template, formula=formula, names="", remedy=remedy)
    unusual = (network.roughness < low) | (network.roughness > high)
    yield from found("roughness", message, at_links=network.is_pipe & unusual)
    remedy = Message("Check their elevations and the sources' heads.")
    template = "Junctions above the water level of every source, with no pump: {names}. {remedy}"
    message = Message(template, names="", remedy=remedy)
    yield from found("above_sources", message, too_high & ~stranded & (not has_pumps and not network.is_junction.all()))
