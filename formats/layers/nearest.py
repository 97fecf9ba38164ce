"""Searches among many lines: the nearest to each point, and those that cross."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

_STEP = 5.0  # m between the points at which lines are sampled for the search
_MOST_SAMPLES = 400_000
_NEAREST = 24  # samples looked at for each point: enough to reach past the nearest pipe to its rivals
_BLOCK = 20_000  # points at a time


@dataclass(frozen=True, eq=False)
class Nearby:
    """For k points, c spots on the lines near each, nearest first. A line may come several times."""

    link: np.ndarray  # (k, c) the line's key
    along: np.ndarray  # (k, c) the share of the line from its start
    distance: np.ndarray  # (k, c) m; infinite for a point that has no place
    segment: np.ndarray  # (k, c) as `Lines` numbers them

    def rival(self, choices: np.ndarray, slack: float = 0.5) -> tuple[np.ndarray, np.ndarray]:
        """Given what each spot stands for (k, c): another choice that is about as near (k,), and whether one is."""
        close = (choices != choices[:, :1]) & self.is_close(slack)
        return choices[np.arange(len(choices)), close.argmax(axis=1)], close.any(axis=1)

    def is_close(self, slack: float) -> np.ndarray:
        """(k, c) A point is off by at least its distance from the nearest line, so one twice as far may be true."""
        return self.distance < 2 * self.distance[:, :1] + slack


class Lines:
    """Lines as s straight segments, in m."""

    def __init__(self, paths: Mapping[int, np.ndarray], scale: float) -> None:
        """`paths` are (k, 2) each, with ascending keys; there is at least one. `scale` is in m per map unit."""
        counts = np.array([len(path) for path in paths.values()])
        vertices, is_last = scale * np.concatenate(list(paths.values())), np.zeros(counts.sum(), bool)
        is_last[np.cumsum(counts) - 1] = True
        self.scale, self.owner = scale, np.repeat(list(paths), counts - 1)
        self.first = vertices[~is_last]  # (s, 2)
        self.span = np.diff(vertices, axis=0)[~is_last[:-1]]  # (s, 2)
        self.size = size = np.hypot(*self.span.T)
        before = np.cumsum(size) - size
        self._before = before - before[np.searchsorted(self.owner, self.owner)]
        self.length = np.maximum(np.bincount(self.owner, size), 1e-9)  # by key
        self._step = max(_STEP, size.sum() / _MOST_SAMPLES)
        counts = np.maximum(np.ceil(size / self._step), 1).astype(int)
        self._segment = np.repeat(np.arange(len(size)), counts)
        share = (np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts) + 0.5) / counts[self._segment]
        self._tree = cKDTree(self.first[self._segment] + share[:, None] * self.span[self._segment], balanced_tree=False)

    def near(self, xy: np.ndarray) -> Nearby:
        blocks = [self._near(xy[at : at + _BLOCK]) for at in range(0, max(len(xy), 1), _BLOCK)]
        return Nearby(*map(np.vstack, zip(*blocks)))

    def _near(self, xy: np.ndarray) -> list[np.ndarray]:
        placed = (np.abs(xy) < 1e12).all(axis=1)
        points = self.scale * np.where(placed[:, None], xy, 0.0)
        count = min(_NEAREST, len(self._segment))
        segment = self._segment[self._tree.query(points, k=count)[1].reshape(len(xy), count)]
        offset, span, size = points[:, None] - self.first[segment], self.span[segment], self.size[segment]
        share = np.clip((offset * span).sum(axis=2) / np.maximum(size**2, 1e-18), 0, 1)
        distance = np.where(placed[:, None], np.linalg.norm(offset - share[..., None] * span, axis=2), np.inf)
        order = np.argsort(distance.round(6), axis=1, kind="stable")
        found = (self.owner[segment], self._along(segment, share), distance, segment.astype(np.int32))
        return [np.take_along_axis(each, order, axis=1) for each in found]

    def _along(self, segment: np.ndarray, share: np.ndarray) -> np.ndarray:
        return np.clip((self._before[segment] + share * self.size[segment]) / self.length[self.owner[segment]], 0, 1)

    def spots(self, keys: np.ndarray, along: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The points (…, 2) in map units at these shares of these lines, and their segments."""
        starts = 2 * self.owner + self._before / self.length[self.owner]
        segment = np.searchsorted(starts, 2 * keys + along, side="right") - 1
        share = (along * self.length[keys] - self._before[segment]) / np.maximum(self.size[segment], 1e-9)
        return (self.first[segment] + share[..., None] * self.span[segment]) / self.scale, segment

    def headings(self, segment: np.ndarray) -> np.ndarray:
        """(…, 2) Unit vectors along these segments."""
        return self.span[segment] / np.maximum(self.size[segment], 1e-9)[..., None]

    def crossings(self) -> tuple[np.ndarray, np.ndarray]:
        """(k, 2) each: the keys of two lines that cross or touch, and the share of each at which they do."""
        pairs = np.sort(self._segment[self._tree.query_pairs(self._step, output_type="ndarray")], axis=1)
        pairs = pairs[self.owner[pairs[:, 0]] != self.owner[pairs[:, 1]]].astype(np.int64)
        one, other = np.divmod(np.unique(pairs @ [len(self.size), 1]), len(self.size))

        def cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
            return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]

        offset, area = self.first[other] - self.first[one], cross(self.span[one], self.span[other])
        area = np.where(np.abs(area) > 1e-3 * self.size[one] * self.size[other], area, np.nan)  # or else parallel
        share = np.column_stack([cross(offset, self.span[other]), cross(offset, self.span[one])]) / area[:, None]
        meet = (np.abs(share - 0.5) <= 0.5 + 1e-9).all(axis=1)
        segments = np.column_stack([one, other])[meet]
        return self.owner[segments], self._along(segments, share[meet])


def lie_on_others(xy: np.ndarray, distance: np.ndarray, others: list[np.ndarray], scale: float) -> np.ndarray:
    """(k,) Whether each point is clearly nearer to one of the `others` than its `distance` in m from our lines."""
    if not others or not len(xy):
        return np.zeros(len(xy), bool)
    return 2 * Lines(dict(enumerate(others)), scale).near(xy).distance[:, 0] + 0.01 < distance
