"""Likely errors in the drawing of the pipes: finding them, and mending in our own graph those that the user chose."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ...errors import Message
from ...estimator.check import Flaw
from ..ids import natural_key
from ..layers.nearest import Lines
from .graph import Graph
from .plan import Plan

_NEARLY = 3.0  # m between a pipe's end and another pipe; mains that are meant to be apart seldom come nearer
_SAME_LENGTH = 0.05  # as a share
_ORDER = ("gap", "island", "twice", "crossing")  # of those that cut off as much: most crossings are meant


class _Found(NamedTuple):
    kind: str
    pieces: tuple[int, ...]
    xy: np.ndarray
    shares: tuple[float, ...] = ()  # of the pieces, where they are to be joined
    size: float = 0.0  # m: a gap's width
    cut_off: float = 0.0  # m of pipe that have no supply because of it


def find_and_mend(graph: Graph, ids: list[str], zones: list[str], stores: Collection[int], plan: Plan) -> list[Flaw]:
    """Worst first. `ids` and `zones`, as the layer states them, are by row. `stores` are the nodes that supply."""
    lines, ends, rows = graph.lines(), graph.ends(), graph.rows()
    part, lacking = _without_supply(graph, stores)
    zone = np.array([*zones, *[""] * (len(ids) - len(zones))], object)[rows]

    def may_join(found: _Found) -> bool:
        return len({*zone[list(found.pieces)]} - {""}) < 2

    def cut_off(found: _Found) -> float:
        one, other = part[ends[list(found.pieces), 0]]
        return min(filter(None, lacking[[one, other]]), default=0.0) * (one != other)

    found = [each._replace(cut_off=cut_off(each)) for each in filter(may_join, _gaps(graph, lines, ends, stores))]
    found += [*_twice(graph, lines, ends, rows < len(zones)), *filter(may_join, _crossings(graph, lines, ends))]
    flaws = _described(found, graph, ids, plan)
    mended = [each for each, flaw in zip(found, flaws) if flaw.is_mended]
    joins = [each for each in mended if each.shares]
    doubles = {id(graph.pieces[each.pieces[1]]): graph.pieces[each.pieces[1]] for each in mended if not each.shares}
    spots = [
        spot
        for each in joins
        for spot in zip(each.pieces, each.shares, ["x".join(ids[rows[at]] for at in each.pieces)] * 2)
    ]
    nodes = graph.nodes_on(*zip(*spots)) if spots else []
    graph.remove({at for at, piece in enumerate(graph.pieces) if id(piece) in doubles})
    graph.join(list(zip(nodes[::2], nodes[1::2])))

    islands = _islands(graph, [graph.now(node) for node in stores]) if graph.pieces else []
    flaws += _described(islands, graph, ids, plan)
    graph.remove({at for each, flaw in zip(islands, flaws[len(found) :]) if flaw.is_mended for at in each.pieces})
    worst = [(-round(each.cut_off, 1), _ORDER.index(each.kind), each.size) for each in (*found, *islands)]
    return [flaws[at] for at in sorted(range(len(flaws)), key=lambda at: (worst[at], natural_key(flaws[at].key)))]


def _without_supply(graph: Graph, stores: Collection[int]) -> tuple[np.ndarray, np.ndarray]:
    """Each node's part, and each part's m of pipe if it has no store. With no store yet, the longest has supply."""
    part = graph.parts()
    length = np.bincount(part[graph.ends()[:, 0]], np.maximum(graph.lengths(), 0.1), part.max() + 1)
    length[part[list(stores)] if stores else length.argmax()] = 0
    return part, length


def _gaps(graph: Graph, lines: Lines, ends: np.ndarray, stores: Collection[int]) -> list[_Found]:
    """Dead ends with another pipe close ahead of them."""
    is_dead = graph.degrees() == 1
    is_dead[list(stores)] = False
    piece, side = np.argwhere(is_dead[ends]).T
    tip, root = graph.xy[ends[piece, side]], graph.xy[ends[piece, 1 - side]]
    nearby = lines.near(tip)
    spot = lines.spots(nearby.link, nearby.along)[0]
    is_ahead = np.linalg.norm(spot - root[:, None], axis=2) * graph.scale > nearby.distance + 0.01
    is_beside = (ends[nearby.link] == ends[piece, 1 - side][:, None, None]).any(axis=2)  # it leaves the same node
    fits = (nearby.distance <= max(_NEARLY, 2 * graph.reach * graph.scale)) & is_ahead & ~is_beside
    found, seen = [], set()
    for row in np.flatnonzero(fits.any(axis=1)).tolist():
        at = fits[row].argmax()
        other, share = int(nearby.link[row, at]), float(nearby.along[row, at])
        faced = ends[other, round(share)]
        is_mutual = is_dead[faced] and np.hypot(*(graph.xy[faced] - tip[row])) * graph.scale <= _NEARLY
        pair = frozenset((ends[piece[row], side[row]], faced if is_mutual else -1))
        if pair not in seen:
            seen.add(pair)
            shares = (float(side[row]), float(round(share)) if is_mutual else share)
            found.append(_Found("gap", (int(piece[row]), other), tip[row], shares, float(nearby.distance[row, at])))
    return found


def _twice(graph: Graph, lines: Lines, ends: np.ndarray, is_pipe: np.ndarray) -> list[_Found]:
    """Pieces between the same nodes, on the same line."""
    _, group, counts = np.unique(np.sort(ends, axis=1) @ [len(graph.xy), 1], return_inverse=True, return_counts=True)
    twins: dict[int, list[tuple[int, np.ndarray]]] = defaultdict(list)
    found = []
    some = np.flatnonzero((counts[group] > 1) & is_pipe & np.isin(np.arange(len(ends)), lines.owner))
    for at, middle in zip(some.tolist(), lines.spots(some, np.full(len(some), 0.5))[0]):
        for other, its_middle in twins[group[at]]:
            is_as_long = (
                abs(lines.length[at] - lines.length[other]) <= _SAME_LENGTH * lines.length[at] + 2 * graph.reach
            )
            if is_as_long and np.hypot(*(middle - its_middle)) <= graph.reach:
                found.append(_Found("twice", (other, at), middle))
                break
        else:
            twins[group[at]].append((at, middle))
    return found


def _crossings(graph: Graph, lines: Lines, ends: np.ndarray) -> list[_Found]:
    """Pieces that cross, other than at a dead end or near a node that they share."""
    pieces, shares = lines.crossings()
    near_end = np.minimum(shares, 1 - shares) * lines.length[pieces] <= graph.reach * graph.scale
    nearest = np.take_along_axis(ends[pieces], shares.round().astype(int)[..., None], axis=2)[..., 0]
    kept = (
        ~near_end.all(axis=1)
        & (nearest[:, 0] != nearest[:, 1])
        & ~(near_end & (graph.degrees()[nearest] == 1)).any(axis=1)
    )
    xy = lines.spots(pieces[kept, 0], shares[kept, 0])[0]
    found = zip(pieces[kept].tolist(), xy, shares[kept].tolist())
    return list(
        {tuple(xy.round(2)): _Found("crossing", tuple(pair), xy, tuple(along)) for pair, xy, along in found}.values()
    )


def _islands(graph: Graph, stores: Collection[int]) -> list[_Found]:
    part, lacking = _without_supply(graph, stores)
    members, starts = defaultdict(list), graph.ends()[:, 0]
    for at in np.flatnonzero(lacking[part[starts]]).tolist():
        members[part[starts[at]]].append(at)
    return [
        _Found("island", tuple(pieces), graph.xy[starts[pieces[len(pieces) // 2]]], cut_off=float(lacking[label]))
        for label, pieces in members.items()
    ]


def _described(found: list[_Found], graph: Graph, ids: list[str], plan: Plan) -> list[Flaw]:
    flaws, times = [], Counter[str]()
    for each in found:
        names = [ids[graph.pieces[at].line] for at in each.pieces]
        pipes = sorted(set(names), key=natural_key)
        key = f"{each.kind}:{pipes[0] if each.kind == 'island' else '+'.join(pipes)}"
        times[key] += 1
        key += f"#{times[key]}" * (times[key] > 1)
        message, remedy = _words(each, pipes[0] if each.kind == "island" else names[0], names[-1])
        x, y = np.nan_to_num(each.xy).tolist()
        flaws.append(Flaw(each.kind, key, message, remedy, (x, y), tuple(pipes), plan.mends_flaw(key)))
    return flaws


def _words(found: _Found, one: str, other: str) -> tuple[str, str]:
    """What is wrong, and what mending it does."""
    join = Message("Join them")
    if found.kind == "island":
        template = "{length:.0f} m of pipe around {pipe} are joined to no source."
        return Message(template, length=found.cut_off, pipe=one), Message("Leave them out")
    if found.kind == "twice":
        return Message("{other} is drawn over {one}.", one=one, other=other), Message("Leave out {pipe}", pipe=other)
    if found.kind == "crossing":
        return Message("{one} and {other} cross with no joint.", one=one, other=other), join
    if found.cut_off:
        template = "{one} ends {gap:.1f} m from {other}, which cuts off {length:.0f} m of pipe."
        return Message(template, one=one, other=other, gap=found.size, length=found.cut_off), join
    return Message("{one} ends {gap:.1f} m from {other}.", one=one, other=other, gap=found.size), join
