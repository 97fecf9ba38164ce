"""Turns drawn lines and points into nodes and links. Distances are in the map's units; a line is a (k, 2) array."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

_AS_NEAR = 0.1  # of the tolerance: a node lies on a second line only if that is no further than the first by this


class Piece(NamedTuple):
    line: int  # the line that it is part of
    start: int  # node
    end: int
    path: np.ndarray


def along(path: np.ndarray) -> np.ndarray:
    """(k,) The distance of each vertex from the start."""
    return np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(path, axis=0).T))])


def lengths(paths: list[np.ndarray]) -> np.ndarray:
    """(paths,) Each has two vertices or more."""
    if not paths:
        return np.zeros(0)
    firsts = np.cumsum([0, *map(len, paths[:-1])])
    steps = np.append(np.hypot(*np.diff(np.concatenate(paths), axis=0).T), 0)
    steps[firsts - 1] = 0  # from one path to the next
    return np.add.reduceat(steps, firsts)


def clusters(points: np.ndarray, tolerance: float) -> np.ndarray:
    """(k,) Labels, equal for points that are within the tolerance of each other."""
    pairs = cKDTree(points).query_pairs(tolerance, output_type="ndarray")
    return connected_components(coo_matrix((np.ones(len(pairs)), tuple(pairs.T)), (len(points),) * 2), False)[1]


def join_parts(parts: list[np.ndarray], tolerance: float) -> list[np.ndarray]:
    """The parts of one feature, joined wherever exactly two ends meet, whatever their order and direction."""
    if len(parts) < 2:
        return parts
    meeting = defaultdict(list)
    for end, label in enumerate(clusters(np.array([part[at] for part in parts for at in (0, -1)]), tolerance)):
        meeting[label].append(end)
    # Part p has the ends 2p and 2p + 1.
    partner = {a: b for ends in meeting.values() if len(ends) == 2 for a, b in (ends, ends[::-1])}
    lines, used = [], set()
    for first in sorted(range(2 * len(parts)), key=lambda end: (end in partner, end % 2)):
        chain: list[np.ndarray] = []
        end = first
        while end >= 0 and end // 2 not in used:
            used.add(end // 2)
            part = parts[end // 2][:: -1 if end % 2 else 1]
            chain.append(part[1:] if chain else part)
            end = partner.get(end ^ 1, -1)
        if chain:
            lines.append(np.vstack(chain))
    return lines


def snap(xy: np.ndarray, lines: list[np.ndarray], tolerance: float) -> tuple[np.ndarray, list[Piece]]:
    """The nodes, which are `xy` (n, 2) and then new ones, and the lines as pieces between nodes.

    An end goes to the nearest point within the tolerance, or else gets a new node with the ends near it. A node
    that lies on a line cuts it, but not another that only runs past in the same trench. Lines that merely cross do
    not connect.
    """
    if not lines:
        return xy, []
    ends = np.array([line[at] for line in lines for at in (0, -1)])
    placed = np.flatnonzero(np.isfinite(xy[:, 0]))
    distance, nearest = cKDTree(xy[placed].reshape(-1, 2)).query(ends)
    loose = distance > tolerance
    node = np.append(placed, -1)[nearest]
    if loose.any():
        labels = clusters(ends[loose], tolerance)
        centres = np.column_stack([np.bincount(labels, axis) / np.bincount(labels) for axis in ends[loose].T])
        node[loose] = len(xy) + labels
        xy = np.vstack([xy, centres])

    cuts = _nodes_on_lines(xy, lines, tolerance, np.bincount(node, minlength=len(xy)) > 1)
    pieces = []
    extra: list[np.ndarray] = []
    for index, line in enumerate(lines):
        start, end = node[2 * index : 2 * index + 2].tolist()
        if index not in cuts and start != end:
            pieces.append(Piece(index, start, end, line))
            continue
        marks = along(line)
        stops = [(0.0, start)]
        for position, cut in sorted(cuts.get(index, ())):
            if cut not in (start, end) and stops[-1][0] + tolerance < position < marks[-1] - tolerance:
                stops.append((position, cut))
        if len(stops) == 1 and start == end:
            if marks[-1] <= 4 * tolerance:
                continue  # a sliver that snapping has closed up
            stops.append((marks[-1] / 2, len(xy) + len(extra)))  # a ring needs a second node
            extra.append(stretch(line, marks, 0, marks[-1] / 2)[-1])
        stops.append((marks[-1], end))
        pieces += [Piece(index, a, b, stretch(line, marks, s, e)) for (s, a), (e, b) in zip(stops, stops[1:])]
    return np.vstack([xy, *extra]), pieces


def stretch(line: np.ndarray, marks: np.ndarray, start: float, end: float) -> np.ndarray:
    """The part of a line between two distances from its start. `marks` are those of its vertices."""
    at = np.concatenate([[start], marks[(marks > start + 1e-6) & (marks < end - 1e-6)], [end]])
    return np.column_stack([np.interp(at, marks, axis) for axis in line.T])


def _nodes_on_lines(
    xy: np.ndarray, lines: list[np.ndarray], tolerance: float, is_joint: np.ndarray
) -> dict[int, list[tuple[float, int]]]:
    """For each line that has any, the nodes within the tolerance of it and not at its ends: distance along, node."""
    placed = np.flatnonzero(np.isfinite(xy[:, 0]))
    first, last = np.vstack([line[:-1] for line in lines]), np.vstack([line[1:] for line in lines])
    owner = np.repeat(np.arange(len(lines)), [len(line) - 1 for line in lines])
    size = np.hypot(*(last - first).T)
    before = np.cumsum(size) - size
    before -= before[np.searchsorted(owner, owner)]
    total = np.bincount(owner, size)

    near = cKDTree(xy[placed]).query_ball_point((first + last) / 2, size / 2 + tolerance)
    segment = np.repeat(np.arange(len(near)), [len(found) for found in near])
    node = placed[np.concatenate(near).astype(int)]
    direction, offset = (last - first)[segment], xy[node] - first[segment]
    share = np.clip((offset * direction).sum(axis=1) / np.maximum(size[segment] ** 2, 1e-18), 0, 1)
    gap = np.hypot(*(offset - share[:, None] * direction).T)
    position = before[segment] + share * size[segment]
    on = np.flatnonzero((gap <= tolerance) & (position > tolerance) & (position < total[owner[segment]] - tolerance))
    least = np.where(is_joint, 0.0, np.inf)  # a joint of two ends has its pipe already
    np.minimum.at(least, node[on], gap[on])
    on = on[gap[on] <= least[node[on]] + _AS_NEAR * tolerance]
    closest: dict[tuple[int, int], float] = {}
    for hit in on[np.argsort(gap[on], kind="stable")]:
        closest.setdefault((int(owner[segment[hit]]), int(node[hit])), float(position[hit]))
    cuts = defaultdict(list)
    for (line, cut), distance in closest.items():
        cuts[line].append((distance, cut))
    return dict(cuts)


def _oriented(path: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """The path, reversed if it was drawn from `end` to `start`. Either may be NaN."""
    first, last = path[0].tolist(), path[-1].tolist()
    gains = (math.dist(first, start) - math.dist(last, start), math.dist(last, end) - math.dist(first, end))
    return path[::-1] if sum(gain for gain in gains if not math.isnan(gain)) > 0 else path


def one_path(parts: list[np.ndarray], start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """All the parts of a feature as one line from `start` to `end`, bridging any gaps."""
    if len(parts) > 1:
        rest, parts = list(parts), []
        origin = start if np.isfinite(start).all() else end
        if not np.isfinite(origin).all():
            return np.vstack(rest)
        while rest:
            tips = np.array([part[at] for part in rest for at in (0, -1)])
            tip = int(np.argmin(np.hypot(*(tips - origin).T)))
            part = rest.pop(tip // 2)[:: -1 if tip % 2 else 1]
            parts.append(part[1:] if parts and (part[0] == origin).all() else part)
            origin = part[-1]
    return _oriented(np.vstack(parts), start, end)
