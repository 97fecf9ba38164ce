"""The nodes and the pieces of pipe that a layer's lines make: our own copy, which may be cut, joined and pruned."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from itertools import chain

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from ...errors import InputError, Message, some_of
from ..ids import IdFinder, natural_key
from ..layers.features import Layer
from ..layers.fields import fresh_ids
from ..layers.nearest import Lines
from ..layers.snapping import Piece, along, clusters, join_parts, lengths, one_path, snap, stretch
from .plan import Said

GONE = -1
_EXACT = 1e-3  # map units, within which two points are one


class Graph:
    """A piece's `line` is its row: in the pipe layer, or beyond that layer's rows for equipment."""

    def __init__(self, xy: np.ndarray, names: Sequence[str], reach: float, scale: float) -> None:
        """It starts with the junction layer's points. `reach` is the tolerance in map units, and `scale` m per unit."""
        self.xy, self.names, self.reach, self.scale = xy, list(names), reach, scale
        self.stated_count = len(names)
        self.pieces: list[Piece] = []  # those of a row follow each other, in order
        self.moved: dict[int, int] = {}  # a node that is no more -> the one that took its demand, or GONE
        self._taken = set(names)

    def nodes(self) -> list[int]:
        """Those that are still there."""
        return [node for node in range(len(self.xy)) if node not in self.moved]

    def ends(self) -> np.ndarray:
        """(pieces, 2)"""
        return np.array([piece[1:3] for piece in self.pieces], int).reshape(-1, 2)

    def rows(self) -> np.ndarray:
        return np.array([piece.line for piece in self.pieces], int)

    def degrees(self) -> np.ndarray:
        return np.bincount(self.ends().ravel(), minlength=len(self.xy))

    def lengths(self) -> np.ndarray:
        """(pieces,) m, as drawn."""
        return np.nan_to_num(lengths([piece.path for piece in self.pieces])) * self.scale

    def lines(self) -> Lines:
        """The pieces that are on the map, by their index."""
        paths = {at: piece.path for at, piece in enumerate(self.pieces)}
        lost = np.isnan(lengths(list(paths.values())))
        return Lines({at: path for at, path in paths.items() if not lost[at]} if lost.any() else paths, self.scale)

    def parts(self) -> np.ndarray:
        """(nodes,) Labels, equal for nodes that pieces join."""
        graph = coo_matrix((np.ones(len(self.pieces)), tuple(self.ends().T)), (len(self.xy),) * 2)
        return connected_components(graph, False)[1]

    def now(self, node: int) -> int:
        """The node itself, or what took its place."""
        while node in self.moved:
            node = self.moved[node]
        return node

    def free_name(self, wanted: str) -> str:
        if wanted in self._taken:
            return fresh_ids(f"{wanted}_", 1, self._taken)[0]
        self._taken.add(wanted)
        return wanted

    def add_nodes(self, xy: Sequence[np.ndarray] | np.ndarray, names: Sequence[str]) -> range:
        self.xy = np.vstack([self.xy, np.reshape(xy, (-1, 2))])
        self.names += map(self.free_name, names)
        return range(len(self.xy) - len(names), len(self.xy))

    def nodes_on(self, pieces: Sequence[int], shares: Sequence[float], names: Sequence[str]) -> list[int]:
        """A node at each of these spots: one that is there within the tolerance, or else a new one that cuts it."""
        stops: dict[int, list[tuple[float, int]]] = {}
        nodes, places, new = [], [], list[str]()
        for at, share, name in zip(pieces, shares, names):
            piece = self.pieces[at]
            marks = along(piece.path)
            known = stops.setdefault(at, [(0.0, piece.start), (marks[-1], piece.end)])
            gap, node = min((abs(position - share * marks[-1]), node) for position, node in known)
            if gap > self.reach:
                node = len(self.xy) + len(new)
                known.append((share * marks[-1], node))
                places.append(stretch(piece.path, marks, 0, share * marks[-1])[-1])
                new.append(name)
            nodes.append(node)
        self.add_nodes(places, new)
        cut = {at: _cut(self.pieces[at], sorted(known)) for at, known in stops.items() if len(known) > 2}
        self.pieces = list(chain.from_iterable(cut.get(at, [piece]) for at, piece in enumerate(self.pieces)))
        return nodes

    def join(self, pairs: Sequence[tuple[int, int]]) -> None:
        """Make one node of each two. The older keeps its name."""
        for pair in pairs:
            kept, lost = sorted(map(self.now, pair))
            if kept != lost:
                self.moved[lost] = kept
        if pairs:
            moved = (piece._replace(start=self.now(piece.start), end=self.now(piece.end)) for piece in self.pieces)
            self.pieces = [piece for piece in moved if piece.start != piece.end]

    def remove(self, pieces: Collection[int]) -> None:
        """With the nodes that this leaves on no pipe."""
        if pieces:
            before = self.degrees()
            self.pieces = [piece for at, piece in enumerate(self.pieces) if at not in pieces]
            for node in np.flatnonzero((before > 0) & (self.degrees() == 0)).tolist():
                self.moved.setdefault(node, GONE)

    def fold(self, service: np.ndarray, stub: np.ndarray, kept: Collection[int]) -> list[Piece]:
        """Remove the service lines and stubs, both (rows,) bool, that lead to no other pipe and to no `kept` node.

        A main that was cut only for a service line is whole again. A hydrant's tee stays, since loggers stand there.
        """
        ends, rows = self.ends().tolist(), self.rows()
        degree, at_node = self.degrees().tolist(), defaultdict(set)
        for at in np.flatnonzero((service | stub)[rows]).tolist():
            for node in ends[at]:
                at_node[node].add(at)
        tips, gone, stays = [node for node in at_node if degree[node] == 1], set(), set(kept)
        for tip in tips:
            if degree[tip] != 1 or not at_node[tip] or tip in kept:
                continue
            at = at_node[tip].pop()
            root = sum(ends[at]) - tip
            at_node[root].discard(at)
            degree[tip], degree[root], self.moved[tip] = 0, degree[root] - 1, root
            gone.add(at)
            tips.append(root)
            if stub[rows[at]] or tip < self.stated_count or tip in stays:  # a junction may have a demand
                stays.add(root)
        folded = [self.pieces[at] for at in sorted(gone)]
        self.remove(gone)
        whole: list[Piece] = []
        for piece in self.pieces:
            node, last = piece.start, whole[-1] if whole else None
            is_spare = node in at_node and node >= self.stated_count and node not in stays and degree[node] == 2
            if is_spare and last and (last.line, last.end) == (piece.line, node) and last.start != piece.end:
                whole[-1] = Piece(piece.line, last.start, piece.end, np.vstack([last.path, piece.path[1:]]))
                self.moved[node] = GONE
            else:
                whole.append(piece)
        self.pieces = whole
        return folded


def _cut(piece: Piece, stops: list[tuple[float, int]]) -> list[Piece]:
    marks = along(piece.path)
    return [Piece(piece.line, a, b, stretch(piece.path, marks, s, e)) for (s, a), (e, b) in zip(stops, stops[1:])]


def connect(
    graph: Graph,
    lines: dict[int, list[np.ndarray]],
    named: dict[int, tuple[str, str]],
    delicate: Collection[int],
    ids: Sequence[str],
    pipes: Layer,
    said: Said,
) -> None:
    """Give the graph the `lines`, by row. Those that have both their nodes `named` are not snapped.

    A `delicate` line, such as a PRV, keeps its two ends however short it is.
    """
    stated = _named_pieces(graph, lines, named, ids, pipes, said)
    order = sorted(lines.keys() - {piece.line for piece in stated}, key=lambda row: natural_key(ids[row]))
    loose = [(row, line) for row in order for line in join_parts(lines[row], graph.reach)]
    short = [line for row, line in loose if row in delicate and along(line)[-1] <= 4 * graph.reach]
    first = len(graph.xy)
    xy = np.vstack([graph.xy, *(line[[0, -1]] for line in short)])
    if loose and not graph.stated_count:  # ends that meet exactly make a junction, and another beside it stays apart
        tips = np.array([line[at] for _, line in loose for at in (0, -1)])
        _, firsts, counts = np.unique(clusters(tips, _EXACT), return_index=True, return_counts=True)
        xy = np.vstack([xy, tips[firsts[counts > 1]]])
    if short:
        labels = clusters(np.nan_to_num(xy, nan=1e15), _EXACT)
        is_new = np.isin(np.arange(len(xy)), np.unique(labels, return_index=True)[1])
        xy = xy[is_new | (np.arange(len(xy)) < first)]
    xy, snapped = snap(xy, [line for _, line in loose], graph.reach)
    graph.pieces = [piece._replace(line=loose[piece.line][0]) for piece in snapped]
    if graph.stated_count:
        names = np.empty(len(xy) - first, object)
        names[np.lexsort(xy[first:].T[::-1])] = fresh_ids("N", len(names), set(graph.names))
        graph.add_nodes(xy[first:], names.tolist())
    else:
        graph.add_nodes(xy[first:], _names_by_pipe(graph.pieces, ids, range(first, len(xy))))
    graph.pieces += stated


def _names_by_pipe(pieces: list[Piece], ids: Sequence[str], nodes: range) -> list[str]:
    """12.a and 12.b are the ends of pipe 12, so that a change elsewhere in the layer moves no name."""
    names: dict[int, str] = {}
    for at, piece in enumerate(pieces):
        if at == 0 or pieces[at - 1][::2] != piece[:2]:
            names.setdefault(piece.start, f"{ids[piece.line]}.a")
        if at == len(pieces) - 1 or pieces[at + 1][:2] != piece[::2]:
            names.setdefault(piece.end, f"{ids[piece.line]}.b")
    for piece in pieces:
        names.setdefault(piece.end, f"{ids[piece.line]}.c")
    return [names.get(node, "unused") for node in nodes]


def _named_pieces(
    graph: Graph,
    lines: dict[int, list[np.ndarray]],
    named: dict[int, tuple[str, str]],
    ids: Sequence[str],
    pipes: Layer,
    said: Said,
) -> list[Piece]:
    """A node that the junction layer lacks is made at its line's end, unless a junction of another name is there."""
    finder, count = IdFinder(graph.names), len(graph.xy)
    made: dict[str, tuple[int, np.ndarray, int]] = {}  # name -> its node, its place, and the row that gave it
    ends, undefined = {}, dict[str, str]()
    for row, names in named.items():
        nodes = [finder.find(name) if name else None for name in names]
        if None in nodes and lines[row]:
            known = [np.full(2, np.nan) if node is None else graph.xy[node] for node in nodes]
            for side, (name, tip) in enumerate(zip(names, one_path(lines[row], *known)[[0, -1]])):
                if name and nodes[side] is None:
                    nodes[side] = made.setdefault(name, (count + len(made), tip, row))[0]
        undefined.update((ids[row], name) for name, node in zip(names, nodes) if name and node is None)
        if nodes[0] is not None and nodes[1] is not None and nodes[0] != nodes[1]:
            ends[row] = nodes[0], nodes[1]
    graph.add_nodes([place for _, place, _ in made.values()], list(made))
    if made and count:
        labels = clusters(np.nan_to_num(graph.xy, nan=1e15), _EXACT)
        shared = Counter(labels[:count].tolist())
        undefined.update({ids[row]: name for name, (node, _, row) in made.items() if shared[labels[node]]})
        template = (
            "Nodes that {pipes} names, and the junction layer lacks, were made at the ends of its lines: {names}."
        )
        said.name(Message(template, pipes=pipes.name, names=""), made)
    if undefined:
        listed = (Message("{pipe} at {node}", pipe=pipe, node=name) for pipe, name in undefined.items())
        template = (
            "Pipes of {pipes} end at nodes that the junction layer lacks: {names}. Add the nodes, or leave the start "
            "and end node fields unset to connect the pipes by snapping."
        )
        raise InputError(template, pipes=pipes.name, names=some_of(listed), links=undefined)
    xy = graph.xy
    return [
        Piece(row, start, end, one_path(lines[row], xy[start], xy[end]) if lines[row] else xy[[start, end]])
        for row, (start, end) in ends.items()
    ]
