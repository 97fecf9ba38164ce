"""From the finished graph, and what is known of its pieces and nodes, to the arrays of a network."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ...errors import AmbiguousInput, InputError, Message, some_of
from ...estimator.model.network import Demands, LinkKind, Network, NodeKind, Tank, Valve
from ..ids import natural_key
from ..layers.fields import fresh_ids
from ..layers.heights import interpolated
from ..layers.materials import roughness_of
from ..layers.meanings import Stated
from . import guesses
from .equipment import Equipment, pump_curve, tank_of, usual_level, water_level
from .graph import GONE, Graph
from .pipe_fields import PipeValues
from .plan import Said

_ANY_BORE = 0.1  # m, to draw a network that has no diameters yet
_JOINT = 0.1  # m, of a pipe that is added beside a valve
_LINK_KINDS = {
    **{name: LinkKind[name.upper()] for name in ("pump", "prv", "psv", "fcv", "tcv")},
    "control valve": LinkKind.PRV,
}


@dataclass(frozen=True, eq=False)
class Links:
    """By piece of the graph, as in Network; but a pump or a valve still has the length and the bore of its line."""

    ids: list[str]
    kind: np.ndarray
    length: np.ndarray
    diameter: np.ndarray
    roughness: np.ndarray
    minor_loss: np.ndarray
    is_open: np.ndarray
    setting: np.ndarray
    loss_sd: np.ndarray
    is_gate: np.ndarray  # an isolating valve that is drawn as a pipe
    pumps: dict[int, Equipment]


@dataclass(frozen=True, eq=False)
class Nodes:
    """By node of the graph, as in Network."""

    kind: np.ndarray
    elevation: np.ndarray
    is_guessed: np.ndarray
    demand: np.ndarray
    tanks: dict[int, Tank]


def links_of(
    graph: Graph,
    ids: list[str],
    values: PipeValues,
    stated: Stated,
    whole: np.ndarray,
    devices: list[Equipment],
    layer: str,
    said: Said,
) -> Links:
    """`whole` is the m that each row was drawn with. It gives each of the `devices` its element."""
    row, ends, drawn = graph.rows(), graph.ends(), graph.lengths()
    names = _piece_ids(row, ids, said)

    def by_piece(column: np.ndarray, other: float = np.nan) -> np.ndarray:
        return np.append(column, np.full(len(ids) - len(column), other, column.dtype))[row]

    share = np.divide(drawn, by_piece(whole), out=np.ones(len(row)), where=by_piece(whole) > 0)
    length = np.where(by_piece(values.length) > 0, by_piece(values.length) * share, drawn)
    length[(row >= len(values.length)) & ~(length > 0)] = _JOINT
    kind = np.where(by_piece(stated["check valve"], False), LinkKind.CHECK_VALVE, LinkKind.PIPE)
    is_open, setting = ~by_piece(stated["closed"], False), np.full(len(row), np.nan)
    placed = {int(at[len(at) // 2]): each for each in devices if (at := np.flatnonzero(row == each.row)).size}
    for link, each in placed.items():
        each.element, kind[link] = names[link], _LINK_KINDS[each.kind]
        is_open[link] = not each.is_closed and (each.is_described or each.kind == "tcv")
        setting[link] = 1.0 if each.kind == "pump" else each.values.get("setting", np.nan)
    is_pipe = kind <= LinkKind.PIPE
    if short := [names[link] for link in np.flatnonzero(is_pipe & ~(length > 0))]:
        template = "Pipes of zero length in {pipes}: {names}. Give each a length."
        raise InputError(template, pipes=layer, names=some_of(short), links=short)

    bore, rough = by_piece(values.diameter), by_piece(values.roughness)
    diameter, between_equals = guesses.from_neighbours(bore, ends, length, _ANY_BORE)
    roughness = guesses.from_neighbours(rough, ends, length, roughness_of("steel", values.formula))[0]
    no_bore, no_material = np.isnan(bore) & is_pipe, np.isnan(rough) & is_pipe
    if not np.isnan(bore).all():
        template = "Pipes with no diameter got that of their neighbours, as a guess: {names}."
        said.name(Message(template, names=""), sorted((ids[at] for at in row[no_bore]), key=natural_key))
    if not np.isnan(rough).all():
        template = "Pipes with no roughness or material got that of their neighbours, as a guess: {names}."
        said.name(Message(template, names=""), sorted((ids[at] for at in row[no_material]), key=natural_key))
    else:
        template = "{pipes} gives no roughness or material, so every pipe got a middling one, as a guess."
        said.warnings.append(Message(template, pipes=layer))
    minor_loss, loss_sd = by_piece(values.minor_loss, 0) * share, guesses.loss_sd(no_bore, between_equals, no_material)
    is_gate = by_piece(stated["valve"], False) & is_pipe
    pumps = {link: each for link, each in placed.items() if each.kind == "pump"}
    return Links(names, kind, length, diameter, roughness, minor_loss, is_open, setting, loss_sd, is_gate, pumps)


def _piece_ids(row: np.ndarray, ids: list[str], said: Said) -> list[str]:
    """A pipe in one piece keeps its ID; the pieces of pipe 12 are 12_1, 12_2 and so on."""
    names, taken = [ids[at] for at in row.tolist()], set(ids)
    cut = {name: iter(fresh_ids(f"{name}_", count, taken)) for name, count in Counter(names).items() if count > 1}
    template = "Pipes with a node or a gap along them were cut into pieces, ID_1, ID_2 and so on: {names}."
    said.name(Message(template, names=""), sorted(cut, key=natural_key))
    return [next(cut[name]) if name in cut else name for name in names]


def nodes_of(
    graph: Graph,
    heights: np.ndarray,
    demand: np.ndarray,
    length: np.ndarray,
    stores: list[Equipment],
    source: str,
    said: Said,
) -> Nodes:
    """`heights` are NaN where nothing gives one, and `length` is by piece. It gives each store its element."""
    if not stores:
        template = (
            "No source is marked in {layer}. Mark each place where water enters the network, with its head, such as "
            "R1=85."
        )
        said.needs.insert(0, AmbiguousInput(template, layer=source, setting="sources"))
    elevation, kind = interpolated(heights, graph.ends(), length), np.full(len(heights), int(NodeKind.JUNCTION))
    tanks = _stores(graph, stores, heights, elevation, kind, said)
    is_guessed, count = np.isnan(heights) & (kind == NodeKind.JUNCTION), graph.stated_count
    if count:
        added = sorted((graph.names[node] for node in graph.nodes() if node >= count), key=natural_key)
        said.name(Message("Nodes were added where pipes end at no junction: {names}.", names=""), added)
    if np.isnan(heights).all():
        template = "The layers give no heights, so those between the gauges are guesses, and so are pressures there."
        said.warnings.append(Message(template))
    else:
        template = (
            "Junctions with no elevation got one from their neighbours: {names}. A gauge there needs an elevation of "
            "its own."
        )
        unknown = (node for node in graph.nodes() if is_guessed[node] and (node < count or not count))
        said.name(Message(template, names=""), (graph.names[node] for node in unknown))
    return Nodes(kind, elevation, is_guessed, demand * (kind == NodeKind.JUNCTION), tanks)


def _stores(
    graph: Graph, stores: list[Equipment], heights: np.ndarray, elevation: np.ndarray, kind: np.ndarray, said: Said
) -> dict[int, Tank]:
    """Makes sources and tanks of their nodes, in `elevation` and `kind`. Gives the tanks, by node."""
    tanks, assumed, raised, floorless = {}, [], [], []
    for each in stores:
        node = graph.now(each.node)
        if node == GONE:
            raise InputError(
                "The mark '{mark}' is on no pipe that is in use. Remove it, or mark it again.", mark=each.name
            )
        each.element, ground = graph.names[node], float(heights[node])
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
            floorless += [each.element] * bool(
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


def assembled(graph: Graph, nodes: Nodes, links: Links) -> Network:
    """In order of ID."""
    kept = sorted(graph.nodes(), key=lambda node: natural_key(graph.names[node]))
    order = sorted(range(len(links.ids)), key=[*map(natural_key, links.ids)].__getitem__)
    node_at, link_at = np.zeros(len(graph.xy), int), np.argsort(order).tolist()
    node_at[kept] = np.arange(len(kept))
    (start, end), demand, is_guessed = node_at[graph.ends()[order].T], nodes.demand[kept], nodes.is_guessed[kept]
    drawing, is_pipe, has_bore = np.flatnonzero(demand), links.kind <= LinkKind.PIPE, links.kind != LinkKind.PUMP
    by_power = {at for at, each in links.pumps.items() if "power" in each.values and "lift" not in each.values}
    gates = [Valve(links.ids[at], link_at[at], 0.5, not links.is_open[at]) for at in order if links.is_gate[at]]
    return Network(
        node_ids=tuple(graph.names[node] for node in kept),
        node_kind=nodes.kind[kept],
        elevation=nodes.elevation[kept],
        xy=graph.xy[kept],
        link_ids=tuple(links.ids[at] for at in order),
        link_kind=links.kind[order],
        start=start.copy(),
        end=end.copy(),
        length=(links.length * is_pipe)[order],
        diameter=(links.diameter * has_bore)[order],
        roughness=(links.roughness * is_pipe)[order],
        minor_loss=(links.minor_loss * has_bore)[order],
        is_open=links.is_open[order],
        setting=links.setting[order],
        curves={
            link_at[at]: pump_curve(links.pumps[at], links.diameter[at]) for at in sorted(links.pumps.keys() - by_power)
        },
        pump_power={link_at[at]: links.pumps[at].values["power"] for at in sorted(by_power)},
        tanks={int(node_at[node]): tank for node, tank in nodes.tanks.items()},
        demands=Demands(drawing, demand[drawing], np.full(len(drawing), -1)),
        valves={gate.link: (gate.name,) for gate in gates},
        valve_places=tuple(gates),
        loss_sd=links.loss_sd[order] if links.loss_sd.size else links.loss_sd,
        guessed_elevation=is_guessed if is_guessed.any() else is_guessed[:0],
        vertices={link: path[1:-1] for link, at in enumerate(order) if len(path := graph.pieces[at].path) > 2},
    )
