"""Puts equipment into the graph: a source or a tank at a node, and a pump or a control valve in a link of its own."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict

import numpy as np

from ...errors import InputError, Message
from ..ids import IdFinder
from ..layers.meanings import CONTROLS, STORES
from ..layers.nearest import lie_on_others
from ..layers.snapping import Piece
from .equipment import Equipment
from .graph import Graph
from .plan import MARKS, Plan, Said

_REACH = 10.0  # m from a pump or a valve to its main
_STORE_REACH = 50.0  # m from the middle of a tank to the end of its pipe
_PLACE = re.compile(r"(-?\d+(?:\.\d+)?) (-?\d+(?:\.\d+)?)")


def marked(plan: Plan, graph: Graph, ids: list[str], items: list[Equipment], layer: str) -> list[Equipment]:
    """The user's marks. One that names equipment among the `items` only gives that its kind and its value."""
    marks = [("source", place, value, place) for place, value in plan.sources.items()]
    marks += [(key.partition(":")[0], key.partition(":")[2], value, key) for key, value in plan.marks.items()]
    if not marks:
        return []
    nodes, pipes, new = IdFinder(graph.names), IdFinder(ids), list[Equipment]()
    for kind, place, value, key in marks:
        kind, place = kind.strip().lower(), str(place).strip()
        if kind not in MARKS or not place:
            template = "Cannot read the mark '{mark}'. Write it like prv:P12=30, with one of the kinds {kinds}."
            raise InputError(template, mark=key, kinds=", ".join(MARKS))
        is_store, node = kind in STORES, nodes.find(place)
        alike = (each for each in (*items, *new) if (each.kind in STORES) == is_store)
        item = next((each for each in alike if each.name == place or each.node == node), None)
        if item is None:
            new.append(item := _new_mark(kind, place, node, pipes.find(place), graph, layer))
        if item.kind != kind and not (is_store or item.kind == "control valve"):
            item.values.clear()
        item.kind, item.mark = kind, str(key)
        if value is not None:
            if not math.isfinite(value) or (value <= 0 and not is_store):
                raise InputError("The mark '{mark}' is {value:g}. Give metres above 0.", mark=key, value=value)
            item.values[item.measure] = float(value)
    return new


def _new_mark(kind: str, place: str, node: int | None, row: int | None, graph: Graph, layer: str) -> Equipment:
    pieces = [] if row is None or kind in STORES else np.flatnonzero(graph.rows() == row).tolist()
    if pieces:
        middle = graph.lines().spots(np.array(pieces[len(pieces) // 2]), np.array(0.5))[0]
        return Equipment(f"{kind.upper()}_{place}", kind, xy=middle)
    if node is not None:
        return Equipment(graph.names[node], kind, node=node)
    if at := _PLACE.fullmatch(place):
        x, y = map(float, at.groups())
        return Equipment(f"{kind.upper()}_{x % 1e4:.0f}_{y % 1e4:.0f}", kind, xy=np.array([x, y]))
    template = "The {kind} {name} is not in {layer}. Check its ID, and the layer's ID field."
    raise InputError(template, kind=TITLES[kind], name=place, layer=layer)


TITLES = {
    "source": Message("source"),
    "tank": Message("tank"),
    "pump": Message("pump"),
    "control valve": Message("control valve"),
    "prv": Message("PRV"),
    **{kind: kind.upper() for kind in ("psv", "fcv", "tcv")},
}


def place_stores(graph: Graph, stores: list[Equipment], left_out: list[np.ndarray], said: Said) -> list[Equipment]:
    """Those that have a node. One that is beside the pipes goes to the nearest end of one, if there is any."""
    index, degree = {name: node for node, name in enumerate(graph.names)}, graph.degrees()
    tips = np.flatnonzero((degree == 1) & np.isfinite(graph.xy[:, 0]))
    for each in stores:
        node = index.get(each.name, -1) if each.node < 0 and each.xy is not None else -1
        if node >= 0 and each.xy is not None and math.dist(each.xy, graph.xy[node]) * graph.scale <= _STORE_REACH:
            each.node = node  # the pipes name it
        if each.node >= 0 and not degree[each.node] and not each.mark:
            each.xy, each.node = graph.xy[each.node], -1
    loose = [each for each in stores if each.node < 0]
    xy = np.array([each.xy for each in loose]).reshape(-1, 2)
    distance = graph.lines().near(xy).distance[:, 0] if loose else np.zeros(0)
    for each, point, gap in zip(loose, xy, distance):
        gaps = np.hypot(*(graph.xy[tips] - point).T) * graph.scale
        if gap > graph.reach * graph.scale and gaps.size and gaps.min() <= min(_STORE_REACH, 2 * gap):
            each.xy = graph.xy[tips[gaps.argmin()]]
    elsewhere = lie_on_others(xy, distance, left_out, graph.scale)
    _give_nodes(graph, [each for each, is_off in zip(loose, elsewhere) if not is_off or each.mark], [])
    placed = _those_placed(stores, said)
    for each in placed:
        if each.node >= graph.stated_count and graph.names[each.node] != each.name and not each.mark:
            graph.names[each.node] = graph.free_name(each.name)
    return placed


def place_devices(
    graph: Graph, devices: list[Equipment], ids: list[str], left_out: list[np.ndarray], said: Said
) -> list[Equipment]:
    """Those that have a row. A point parts the two pipes at its node, or joins two that end on either side of it."""
    with_pieces = set(graph.rows().tolist())
    lines = [each for each in devices if each.row in with_pieces]
    points = [each for each in devices if each.row not in with_pieces]
    for each in points:
        each.node = graph.now(each.node)
    _give_nodes(graph, [each for each in points if each.node < 0 and each.xy is not None], left_out)
    points = _those_placed(points, said)
    at_node, degree = defaultdict(list), graph.degrees()
    for at, side in np.argwhere(np.isin(graph.ends(), [each.node for each in points])).tolist():
        at_node[graph.pieces[at][1 + side]].append((at, side))
    done: dict[int, Equipment] = {}
    for each in points:
        node = each.node
        if node in done:  # as where both the junctions and the valves have it
            done[node].values = {**each.values, **done[node].values}
            said.warnings.append(
                Message(
                    "{name} stands where {other} does, and is taken to be it.", name=each.name, other=done[node].name
                )
            )
            continue
        beside = {node, *(graph.pieces[at][2 - side] for at, side in at_node[node])}
        gaps = np.hypot(*(graph.xy[: len(degree)] - graph.xy[node]).T) * graph.scale
        facing = [tip for tip in np.flatnonzero((degree == 1) & (gaps <= _REACH)).tolist() if tip not in beside]
        if degree[node] == 2:
            pair = graph.add_nodes([graph.xy[node]] * 2, [f"{each.name}.1", f"{each.name}.2"])
            for new, (at, side) in zip(pair, sorted(at_node[node], key=lambda end: -end[1])):  # as the pipes are drawn
                graph.pieces[at] = graph.pieces[at]._replace(**{("start", "end")[side]: new})
            graph.moved[node], ends = pair[0], (pair[0], pair[1])
        elif degree[node] == 1 and facing:
            ends = (node, min(facing, key=gaps.__getitem__))
        elif degree[node] > 2:
            template = "The {kind} {name} stands where three or more pipes meet. Move it along its own pipe."
            said.needs.append(InputError(template, kind=TITLES[each.kind], name=each.name, nodes=[graph.names[node]]))
            continue
        else:
            template = (
                "The {kind} {name} has a pipe on one side only, and was left out. If water enters there, mark a source."
            )
            said.warnings.append(Message(template, kind=TITLES[each.kind], name=each.name))
            continue
        if each.row < 0:
            each.row = len(ids)
            ids.append(each.name)
        graph.pieces.append(Piece(each.row, *ends, graph.xy[list(ends)]))
        each.is_directed, done[node] = False, each
    return [*lines, *done.values()]


def set_apart(graph: Graph, devices: list[Equipment], stores: list[Equipment], ids: list[str]) -> None:
    """A short pipe parts a control valve from a store or another valve: two cannot both set one node's head."""
    valves = np.flatnonzero(np.isin(graph.rows(), [each.row for each in devices if each.kind in CONTROLS])).tolist()
    held = Counter(graph.now(each.node) for each in stores) + Counter(graph.ends()[valves].ravel().tolist())
    for at in valves:
        for side, suffix in (("start", "in"), ("end", "out")):
            if held[node := getattr(graph.pieces[at], side)] > 1:
                (new,) = graph.add_nodes([graph.xy[node]], [name := f"{ids[graph.pieces[at].line]}.{suffix}"])
                graph.pieces[at] = graph.pieces[at]._replace(**{side: new})
                graph.pieces.append(Piece(len(ids), node, new, graph.xy[[node, new]]))
                ids.append(name)


def _give_nodes(graph: Graph, items: list[Equipment], left_out: list[np.ndarray]) -> None:
    if items:
        xy = np.array([each.xy for each in items])
        nearby = graph.lines().near(xy)
        elsewhere = lie_on_others(xy, nearby.distance[:, 0], left_out, graph.scale) & [not each.mark for each in items]
        near = np.flatnonzero((nearby.distance[:, 0] <= _REACH) & ~elsewhere).tolist()
        nodes = graph.nodes_on(
            nearby.link[near, 0].tolist(), nearby.along[near, 0], [f"{items[at].name}.0" for at in near]
        )
        for at, node in zip(near, nodes):
            items[at].node = node


def _those_placed(items: list[Equipment], said: Said) -> list[Equipment]:
    lost = [each for each in items if each.node < 0]
    for each in lost:
        if each.mark:
            raise InputError(
                "The mark '{mark}' is on no pipe that is in use. Remove it, or mark it again.", mark=each.mark
            )
    template = "Sources, tanks, pumps or control valves that are on no main in use were left out: {names}."
    said.name(Message(template, names=""), (each.name for each in lost))
    return [each for each in items if each.node >= 0]
