"""Builds a network from a pipe layer, and from whatever other layers describe it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...errors import AmbiguousInput, InputError, Message, some_of
from ...estimator.check import Flaw
from ...estimator.model.network import Demands, LinkKind, Network, NodeKind, Valve
from ..assets.facts import Drawn
from ..assets.places import Reproject, places_in
from ..assets.roles import EQUIPMENT, Roles
from ..ids import natural_key
from ..inp.text import check_size
from ..layers.features import NO_LAYER, Layer, common_crs
from ..layers.fields import FieldMap, end_nodes, feature_ids, fresh_ids
from ..layers.heights import interpolated
from ..layers.materials import roughness_of
from ..layers.meanings import STORES, Stated
from ..layers.nearest import Lines
from ..layers.snapping import lengths
from ..units import US_FLOW_UNITS, unit_name
from . import flaws, guesses, node_fields, placing
from .equipment import Equipment, pump_curve, read_equipment, tank_of, usual_level, water_level
from .graph import GONE, Graph, connect
from .pipe_fields import PipeValues, read_diameters, read_pipe_fields
from .plan import Plan, Said

_ANY_BORE = 0.1  # m, to draw a network that has no diameters yet
_LINK_KINDS = {
    **{name: LinkKind[name.upper()] for name in ("pump", "prv", "psv", "fcv", "tcv")},
    "control valve": LinkKind.PRV,
}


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
        network, link_rows, node_rows = self._network(values, whole, stores, devices)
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

    def _network(
        self, values: PipeValues, whole: np.ndarray, stores: list[Equipment], devices: list[Equipment]
    ) -> tuple[Network, dict[str, int], dict[str, int]]:
        """With the rows of its links and of its nodes. `whole` is the m that each row was drawn with."""
        graph, said, fields, count = self.graph, self.said, self.fields, len(self.lines)
        row, ends, drawn = graph.rows(), graph.ends(), graph.lengths()
        link_ids = _piece_ids(row, self.ids, said)

        def by_link(column: np.ndarray, other: float = np.nan) -> np.ndarray:
            return np.append(column, np.full(len(self.ids) - len(column), other, column.dtype))[row]

        share = np.divide(drawn, by_link(whole), out=np.ones(len(row)), where=by_link(whole) > 0)
        length = np.where(by_link(values.length) > 0, by_link(values.length) * share, drawn)
        kind = np.where(by_link(self.stated["check valve"], False), LinkKind.CHECK_VALVE, LinkKind.PIPE)
        is_open, setting = ~by_link(self.stated["closed"], False), np.full(len(row), np.nan)
        minor_loss = by_link(values.minor_loss, 0) * share
        links = {
            each: int(pieces[len(pieces) // 2]) for each in devices if (pieces := np.flatnonzero(row == each.row)).size
        }
        for each, link in links.items():
            each.element, kind[link] = link_ids[link], _LINK_KINDS[each.kind]
            is_open[link] = not each.is_closed and (each.is_described or each.kind == "tcv")
            setting[link] = 1.0 if each.kind == "pump" else each.values.get("setting", np.nan)
        is_pipe = kind <= LinkKind.PIPE
        if short := [link_ids[link] for link in np.flatnonzero(is_pipe & ~(length > 0))]:
            template = "Pipes of zero length in {pipes}: {names}. Give each a length."
            raise InputError(template, pipes=self.pipes.name, names=some_of(short), links=short)

        bore, rough = by_link(values.diameter), by_link(values.roughness)
        diameter, between_equals = guesses.from_neighbours(bore, ends, length, _ANY_BORE)
        roughness = guesses.from_neighbours(rough, ends, length, roughness_of("steel", values.formula))[0]
        no_bore, no_material = np.isnan(bore) & is_pipe, np.isnan(rough) & is_pipe
        no_bores = Message("Pipes with no diameter got that of their neighbours, as a guess: {names}.", names="")
        no_materials = Message(
            "Pipes with no roughness or material got that of their neighbours, as a guess: {names}.", names=""
        )
        for message, gaps, column in ((no_bores, no_bore, bore), (no_materials, no_material, rough)):
            if not np.isnan(column).all():
                said.name(message, sorted((self.ids[at] for at in row[gaps]), key=natural_key))
        if np.isnan(rough).all():
            template = "{pipes} gives no roughness or material, so every pipe got a middling one, as a guess."
            said.warnings.append(Message(template, pipes=self.pipes.name))
        loss_sd = guesses.loss_sd(no_bore, between_equals, no_material)

        kept = np.array([node not in graph.moved for node in range(len(graph.xy))])
        heights = node_fields.stated_heights(graph, self.junctions, self.pipes, fields, self.plan.terrain, said)
        for node in graph.moved:  # a node that was parted or joined hands its height on
            if (
                (now := graph.now(node)) != GONE
                and np.isnan(heights[now])
                and np.allclose(graph.xy[now], graph.xy[node], 0, graph.reach)
            ):
                heights[now] = heights[node]
        demand = node_fields.demands(graph, self.junctions, fields, length.sum(), said)
        elevation, node_kind = interpolated(heights, ends, length), np.full(len(kept), int(NodeKind.JUNCTION))
        tanks = self._stores(stores, heights, elevation, node_kind)
        guessed = np.isnan(heights) & (node_kind == NodeKind.JUNCTION)
        self._say_added(kept, guessed, np.isnan(heights).all())

        nodes = sorted(np.flatnonzero(kept).tolist(), key=lambda node: natural_key(graph.names[node]))
        order = sorted(range(len(row)), key=[*map(natural_key, link_ids)].__getitem__)
        node_at, link_at = np.zeros(len(kept), int), np.argsort(order)
        node_at[nodes] = np.arange(len(nodes))
        demand = (demand * (node_kind == NodeKind.JUNCTION))[nodes]
        drawing, flow_unit = np.flatnonzero(demand), node_fields.flow_unit_of(fields)
        pumps = {int(link_at[link]): (each, diameter[link]) for each, link in links.items() if each.kind == "pump"}
        by_power = {
            link: each.values["power"]
            for link, (each, _) in pumps.items()
            if each.values.keys() & {"power", "lift"} == {"power"}
        }
        gates = np.flatnonzero((by_link(self.stated["valve"], False) & is_pipe)[order]).tolist()
        network = Network(
            node_ids=tuple(graph.names[node] for node in nodes),
            node_kind=node_kind[nodes],
            elevation=elevation[nodes],
            xy=graph.xy[nodes],
            link_ids=tuple(link_ids[link] for link in order),
            link_kind=kind[order],
            start=node_at[ends[order, 0]],
            end=node_at[ends[order, 1]],
            length=(length * is_pipe)[order],
            diameter=(diameter * (kind != LinkKind.PUMP))[order],
            roughness=(roughness * is_pipe)[order],
            minor_loss=(minor_loss * (kind != LinkKind.PUMP))[order],
            is_open=is_open[order],
            setting=setting[order],
            head_loss_formula=values.formula,
            curves={link: pump_curve(*pump) for link, pump in pumps.items() if link not in by_power},
            pump_power=by_power,
            tanks={int(node_at[node]): tank for node, tank in tanks.items()},
            demands=Demands(drawing, demand[drawing], np.full(len(drawing), -1)),
            valves={at: (link_ids[order[at]],) for at in gates},
            valve_places=tuple(Valve(link_ids[order[at]], at, 0.5, not is_open[order[at]]) for at in gates),
            loss_sd=loss_sd[order] if loss_sd.size else loss_sd,
            guessed_elevation=guessed[nodes] if guessed[nodes].any() else guessed[:0],
            vertices={at: path[1:-1] for at, link in enumerate(order) if len(path := graph.pieces[link].path) > 2},
            crs=self.crs,
            flow_unit=flow_unit,
            pressure_unit="psi" if flow_unit in US_FLOW_UNITS else "m",
            length_unit=unit_name(fields.length_unit) or "m",
            source=self.source,
            warnings=tuple(dict.fromkeys(said.warnings)),
        )
        link_rows = {name: at for name, at in zip(link_ids, row.tolist()) if at < count}
        return network, link_rows, dict(zip(graph.names, self.node_rows))

    def _stores(self, stores: list[Equipment], heights: np.ndarray, elevation: np.ndarray, kind: np.ndarray) -> dict:
        """Makes sources and tanks of their nodes, in `elevation` and `kind`. Gives the tanks, by node."""
        said, tanks, assumed, raised, floorless = self.said, {}, [], [], []
        if not stores:
            template = (
                "No source is marked in {layer}. Mark each place where water enters the network, with its head, such "
                "as R1=85."
            )
            said.needs.insert(0, AmbiguousInput(template, layer=self.source, setting="sources"))
        for each in stores:
            node = self.graph.now(each.node)
            if node == GONE:
                raise InputError(
                    "The mark '{mark}' is on no pipe that is in use. Remove it, or mark it again.", mark=each.name
                )
            each.element, ground = self.graph.names[node], float(heights[node])
            if np.isnan(head := water_level(each, ground)):
                head = usual_level(each, ground)
                assumed += [each.element] * bool(np.isfinite(head))
            if np.isnan(head):
                lack = Message("The source {name} has no elevation or head. Give its head in m.", name=each.element)
                said.needs.append(AmbiguousInput(lack, nodes=[each.element], setting="sources"))
                head = elevation.max()
            else:
                each.values["head"] = head
            elevation[node], kind[node] = head, NodeKind.RESERVOIR
            if each.kind == "tank":
                (elevation[node], tanks[node]), kind[node] = tank_of(each, head, ground), NodeKind.TANK
                floorless += [each.element] * (
                    elevation[node] != each.values.get("elevation", ground) or "width" not in each.values
                )
            elif abs(head - ground) > 0.01:
                raised.append(f"{each.element} ({ground:g} m)")
        template = (
            "A pressure gauge at a source needs its elevation in the sensors table, or its readings are added to the "
            "source's head. The ground is at: {names}."
        )
        said.name(Message(template, names=""), raised)
        template = "No head was given for the sources {names}, so their elevations are taken as water levels."
        said.name(Message(template, names=""), assumed)
        template = (
            "The floor or the width of the tanks {names} is a guess. Give their readings as heads, and not as levels."
        )
        said.name(Message(template, names=""), floorless)
        return tanks

    def _say_added(self, kept: np.ndarray, guessed: np.ndarray, has_no_height: bool) -> None:
        graph, count = self.graph, self.graph.stated_count
        if count:
            added = sorted((graph.names[node] for node in np.flatnonzero(kept) if node >= count), key=natural_key)
            self.said.name(Message("Nodes were added where pipes end at no junction: {names}.", names=""), added)
        if has_no_height:
            template = (
                "The layers give no heights, so those between the gauges are guesses, and so are pressures there."
            )
            self.said.warnings.append(Message(template))
            return
        template = (
            "Junctions with no elevation got one from their neighbours: {names}. A gauge there needs an elevation of "
            "its own."
        )
        self.said.name(
            Message(template, names=""),
            (graph.names[node] for node in np.flatnonzero((guessed & kept)[: count or None])),
        )


def _piece_ids(row: np.ndarray, ids: list[str], said: Said) -> list[str]:
    """A pipe in one piece keeps its ID; the pieces of pipe 12 are 12_1, 12_2 and so on."""
    names, taken = [ids[at] for at in row.tolist()], set(ids)
    cut = {name: iter(fresh_ids(f"{name}_", count, taken)) for name, count in Counter(names).items() if count > 1}
    template = "Pipes with a node or a gap along them were cut into pieces, ID_1, ID_2 and so on: {names}."
    said.name(Message(template, names=""), sorted(cut, key=natural_key))
    return [next(cut[name]) if name in cut else name for name in names]
