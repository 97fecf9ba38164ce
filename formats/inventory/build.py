"""Builds a network from a pipe layer, and from whatever other layers describe it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...errors import AmbiguousInput, InputError, Message, some_of
from ...estimator.check import Flaw
from ...estimator.model.network import Network
from ..assets.facts import Drawn
from ..assets.places import Reproject, places_in
from ..assets.roles import EQUIPMENT, Roles
from ..ids import natural_key
from ..inp.text import check_size
from ..layers.features import NO_LAYER, Layer, common_crs
from ..layers.fields import FieldMap, end_nodes, feature_ids
from ..layers.meanings import STORES, Stated
from ..layers.nearest import Lines
from ..layers.snapping import lengths
from ..units import US_FLOW_UNITS, unit_name
from . import flaws, node_fields, placing
from .assembly import assembled, links_of, nodes_of
from .equipment import Equipment, read_equipment
from .graph import GONE, Graph, connect
from .pipe_fields import read_diameters, read_pipe_fields
from .plan import Plan, Said


@dataclass(frozen=True, eq=False)
class Inventory:
    network: Network  # before `supply.finish`
    drawn: Drawn
    plan: Plan
    equipment: tuple[Equipment, ...]
    flaws: tuple[Flaw, ...]
    needs: tuple[InputError, ...]  # it cannot be run until these are met
    units: dict[str, str]


def stated_of_pipes(pipes: Layer, fields: FieldMap, roles: Roles, warnings: list[str]) -> Stated:
    measures = (fields.diameter, fields.roughness, fields.material, fields.length, fields.minor_loss)
    names = (fields.pipe_id, fields.start_node, fields.end_node)
    return roles.stated("pipes", pipes, warnings, fields.status, *measures, *names)


def mains_of(pipes: Layer, fields: FieldMap, roles: Roles) -> tuple[np.ndarray, np.ndarray]:
    """(features,) each: whether it is a main in use, and its diameter in m, or NaN where that is not plain."""
    stated, said = stated_of_pipes(pipes, fields, roles, []), Said()
    is_main = ~(stated["abandoned"] | stated["service"])
    try:
        bore = read_diameters(pipes, fields, pipes.texts(""), is_main, said)
    except InputError:
        bore = np.full(len(is_main), np.nan)
    return is_main, bore * (np.nan if said.needs else 1)


def build(
    junctions: Layer,
    pipes: Layer,
    fields: FieldMap,
    others: Mapping[str, Layer],
    roles: Roles,
    plan: Plan,
    reproject: Reproject,
) -> Inventory:
    """`junctions` may be NO_LAYER. `others` are the layers of valves and of EQUIPMENT, by kind."""
    if not 0 <= plan.tolerance <= 100:
        template = "The snapping tolerance is {tolerance} m. Give a distance from 0 to 100 m."
        raise InputError(template, tolerance=plan.tolerance)
    return _Builder(junctions, pipes, fields, roles, plan).inventory(others, reproject)


class _Builder:
    """Rows are the pipe layer's features, and then the equipment that has a link and is not in that layer."""

    def __init__(self, junctions: Layer, pipes: Layer, fields: FieldMap, roles: Roles, plan: Plan) -> None:
        self.pipes, self.fields, self.roles, self.plan, self.said = pipes, fields, roles, plan, Said()
        self.crs, warnings = common_crs(junctions, pipes), self.said.warnings
        self.source = pipes.name if junctions is NO_LAYER else f"{junctions.name} and {pipes.name}"
        check_size(self.source, len(junctions.features), len(pipes.features))
        points, self.lines = junctions.points(), pipes.lines()
        names = feature_ids(junctions, fields.junction_id, points, of="nodes", warnings=warnings)
        # In order of ID, so that of two junctions at one place the same one gets the pipes, whatever the layer's order.
        self.node_rows = sorted(range(len(points)), key=[*map(natural_key, names)].__getitem__)
        self.own_junctions = junctions
        self.junctions = replace(junctions, features=[junctions.features[row] for row in self.node_rows])
        scale = pipes.metres_per_unit
        reach = max(plan.tolerance, 1e-6) / scale
        self.graph = Graph(points[self.node_rows], [names[row] for row in self.node_rows], reach, scale)
        tips = np.array([(parts[0][0], parts[-1][-1]) if parts else np.full((2, 2), np.nan) for parts in self.lines])
        if (
            not (np.abs(tips) > [180, 90]).any()
            and np.nanmax(np.nanmax(tips, (0, 1)) - np.nanmin(tips, (0, 1))) * scale < 2
        ):
            raise InputError(
                "The coordinates of {pipes} look like degrees. Give the layer its true CRS.", pipes=pipes.name
            )
        self.tips = tips.reshape(-1, 2)
        self.ids = feature_ids(pipes, fields.pipe_id, tips.reshape(-1, 4), of="links", warnings=warnings)
        self.stated = stated_of_pipes(pipes, fields, roles, warnings)
        ends = zip(pipes.texts(fields.start_node), pipes.texts(fields.end_node))
        self.named = {row: names for row, names in enumerate(ends) if any(names)}  # the nodes that a row names

    def inventory(self, others: Mapping[str, Layer], reproject: Reproject) -> Inventory:
        graph, said, ids, stated, pipes = self.graph, self.said, self.ids, self.stated, self.pipes
        used, zones = self._rows_in_use()
        owners = [row for row, parts in enumerate(self.lines) for _ in parts]
        drawn = np.bincount(owners, lengths([part for parts in self.lines for part in parts]), len(ids)) * graph.scale
        mains = used & ~stated["service"] & ~stated["stub"]
        values = read_pipe_fields(pipes, self.fields, ids, drawn, mains, self.roles.meanings, said)
        lines = {row: self.lines[row] for row in np.flatnonzero(used).tolist()}
        left_out = [part for row in np.flatnonzero(~used) for part in self.lines[row]]
        items = self._equipment(lines, others, reproject)
        self._connect(lines, items, left_out)
        whole = np.bincount(graph.rows(), graph.lengths(), len(ids))

        items += placing.marked(self.plan, graph, ids, items, self.source)
        stores = placing.place_stores(graph, [each for each in items if each.kind in STORES], left_out, said)
        devices = [each for each in items if each.kind not in STORES]
        left_out += self._fold(stores, devices)
        devices = placing.place_devices(graph, devices, ids, left_out, said)
        found = flaws.find_and_mend(graph, ids, zones, [graph.now(each.node) for each in stores], self.plan)
        if not graph.pieces:
            raise InputError(
                "No pipe of {pipes} is joined to a source. Mark one that is on the mains.", pipes=pipes.name
            )
        placing.set_apart(graph, devices, stores, ids)
        heights = node_fields.stated_heights(graph, self.junctions, pipes, self.fields, self.plan.terrain, said)
        links = links_of(graph, ids, values, stated, whole, devices, pipes.name, said)
        demand = node_fields.demands(graph, self.junctions, self.fields, links.length.sum(), said)
        nodes = nodes_of(graph, heights, demand, links.length, stores, self.source, said)
        flow_unit = node_fields.flow_unit_of(self.fields)
        network = replace(
            assembled(graph, nodes, links),
            head_loss_formula=values.formula,
            crs=self.crs,
            flow_unit=flow_unit,
            pressure_unit="psi" if flow_unit in US_FLOW_UNITS else "m",
            length_unit=unit_name(self.fields.length_unit) or "m",
            source=self.source,
            warnings=tuple(dict.fromkeys(said.warnings)),
        )
        link_rows = {name: row for name, row in zip(links.ids, graph.rows().tolist()) if row < len(pipes.features)}
        node_rows = dict(zip(graph.names, self.node_rows))
        layers = Drawn(self.own_junctions, pipes, self.fields, node_rows, link_rows, left_out)
        placed = tuple(each for each in (*stores, *devices) if each.element)
        return Inventory(network, layers, self.plan, placed, tuple(found), tuple(said.needs), said.units)

    def _rows_in_use(self) -> tuple[np.ndarray, list[str]]:
        """(features,) bool, and each one's district or pressure zone."""
        pipes, zones, only = self.pipes, self.roles.texts("pipe_district", self.pipes), self.plan.only
        if unknown := [name for name in only if name not in zones]:
            template = (
                "No pipe of {pipes} is in the zone {names}. Choose the district field, and one of its values: {known}."
            )
            known = some_of(sorted(set(zones) - {""}, key=natural_key), 20)
            raise AmbiguousInput(
                template, pipes=pipes.name, names=some_of(unknown), known=known, setting="pipe_district"
            )
        wanted = np.array([not only or zone in only for zone in zones])
        template = "Pipes of {pipes} that are abandoned or not yet laid were left out: {names}."
        abandoned = np.flatnonzero(wanted & self.stated["abandoned"])
        self.said.name(Message(template, pipes=pipes.name, names=""), (self.ids[row] for row in abandoned))
        if len(abandoned) == wanted.sum():
            raise InputError(
                "No pipe of {pipes} is in use. Check what the values of its status mean.", pipes=pipes.name
            )
        return wanted & ~self.stated["abandoned"], zones

    def _equipment(
        self, lines: dict[int, list[np.ndarray]], others: Mapping[str, Layer], reproject: Reproject
    ) -> list[Equipment]:
        """From every layer. Those that are drawn as lines join the `lines`."""
        fields, roles, said, items = self.fields, self.roles, self.said, []
        for row, each in read_equipment("pipes", self.pipes, self.stated, self.ids, fields, roles, said).items():
            if row in lines:
                each.row, each.is_directed = row, bool(fields.start_node)
                each.xy = lines[row][0][0] if lines[row] else None
                items.append(each)
        nodes, skip = self.junctions, (fields.junction_id, fields.elevation, fields.demand)
        stated = roles.stated("junctions", nodes, said.warnings, "", *skip)
        for row, each in read_equipment("junctions", nodes, stated, self.graph.names, fields, roles, said).items():
            each.node = row
            items.append(each)
        template = (
            "Points of {layer} are closed, which shuts no pipe: {names}. If they are valves, choose it as the valve "
            "layer too."
        )
        shut = np.flatnonzero(stated["closed"] & ("valves" not in others))
        said.name(Message(template, layer=nodes.name, names=""), (self.graph.names[row] for row in shut))
        for kind in (kind for kind in ("valves", *EQUIPMENT) if kind in others):
            items += self._own_layer(kind, others[kind], lines, reproject)
        return items

    def _own_layer(
        self, kind: str, layer: Layer, lines: dict[int, list[np.ndarray]], reproject: Reproject
    ) -> list[Equipment]:
        graph, roles, stem = self.graph, self.roles, kind[:-1]
        is_line = [bool(parts) and len(parts[0]) > 1 and kind in ("pumps", "prvs") for parts in layer.drawn]
        middles = [[np.vstack(parts).mean(axis=0)[None]] if parts else [] for parts in layer.drawn]  # of an outline too
        spots = replace(layer, features=[replace(each, parts=at) for each, at in zip(layer.features, middles)])
        xy = places_in(spots, self.crs, self.tips, reproject)
        names = [name or f"{stem.upper()}{row + 1}" for row, name in enumerate(roles.texts(f"{stem}_id", layer))]
        found = read_equipment(
            kind, layer, roles.stated(kind, layer, self.said.warnings), names, self.fields, roles, self.said
        )
        ends, known = end_nodes(layer), {*graph.names, *(name for pair in self.named.values() for name in pair if name)}
        for row, each in found.items():
            each.xy = xy[row]
            if each.kind in STORES and self.named and each.name not in graph.names:
                graph.add_nodes(xy[row], [each.name])  # for the links that name it
            elif each.kind not in STORES and (is_line[row] or known >= {*ends[row]}):
                each.row, each.is_directed = len(self.ids), True
                lines[each.row] = layer.drawn[row] if is_line[row] else []
                self.named.update({each.row: ends[row]} if known >= {*ends[row]} else {})
                self.ids.append(each.name)
        return list(found.values())

    def _connect(self, lines: dict[int, list[np.ndarray]], items: list[Equipment], left_out: list[np.ndarray]) -> None:
        graph, pipes, ids, said = self.graph, self.pipes, self.ids, self.said
        named = {row: names for row, names in self.named.items() if row in lines}
        devices = {each.row for each in items}
        delicate = devices | {*np.flatnonzero(self.stated["closed"] | self.stated["check valve"]).tolist()}
        connect(graph, lines, named, delicate, ids, pipes, said)
        degree, count = graph.degrees(), graph.stated_count
        if not graph.pieces or (count and not degree[:count].any()):
            remedy = Message("Check each layer's CRS, or raise the snapping tolerance.")
            if not graph.pieces:
                raise InputError(
                    "The pipes of {pipes} are all shorter than the snapping tolerance. Lower it.", pipes=pipes.name
                )
            template = "No pipe of {pipes} is within {tolerance:g} m of a junction of {junctions}. {remedy}"
            junctions, tolerance = self.junctions.name, self.plan.tolerance
            raise InputError(template, pipes=pipes.name, tolerance=tolerance, junctions=junctions, remedy=remedy)
        lost = sorted(lines.keys() - set(graph.rows().tolist()) - devices)
        template = "Pipes with no line, or too short to have two ends, were left out: {names}."
        said.name(Message(template, names=""), sorted((ids[row] for row in lost), key=natural_key))
        if shut := [ids[row] for row in lost if row in delicate and lines[row]]:
            template = (
                "Closed pipes or check valves of {pipes} have no length, so water would pass them: {names}. Draw "
                "each as a line."
            )
            said.needs.append(InputError(template, pipes=pipes.name, names=some_of(shut)))
        bare = np.flatnonzero(degree == 0)
        is_spare = (bare >= count) | bool(self.plan.only)
        if left_out and len(bare):  # the junctions of the pipes that were left out go with them
            distance = Lines(dict(enumerate(left_out)), graph.scale).near(graph.xy[bare]).distance[:, 0]
            is_spare |= distance <= graph.reach * graph.scale
        graph.moved.update(dict.fromkeys(bare[is_spare].tolist(), GONE))

    def _fold(self, stores: list[Equipment], devices: list[Equipment]) -> list[np.ndarray]:
        """The lines that it takes away."""
        service, stub = (
            np.append(self.stated[each], np.zeros(len(self.ids) - len(self.lines), bool))
            for each in ("service", "stub")
        )
        if not (service.any() or stub.any()):
            return []
        folded = self.graph.fold(service, stub, {each.node for each in stores})
        if not self.graph.pieces:
            template = "All pipes of {pipes} are service lines or stubs. Check what the values of its type mean."
            raise InputError(template, pipes=self.pipes.name)
        for each in devices:  # one on a service line goes with it
            if each.node in self.graph.moved:
                each.xy, each.node = self.graph.xy[each.node], -1
        template = "Service lines, and stubs to hydrants or washouts, were folded into their mains: {names}."
        self.said.name(Message(template, names=""), (self.ids[piece.line] for piece in folded))
        return [piece.path for piece in folded if np.isfinite(piece.path).all()]
