"""Which of the utility's mains each pipe of a model lies along, where no ID says so."""

from __future__ import annotations

import numpy as np

from ...estimator.model.network import Network
from .features import Layer
from .nearest import Lines

REACH = 15.0  # m between a model's pipe and its main: a street's width
_SHARES = np.linspace(0.1, 0.9, 5)  # of a pipe, at which it is compared; its ends lie on other mains too
_ACROSS = 10.0  # m that a main counts as further off if it runs at right angles to the pipe
_OTHER_BORE = 2.0  # m likewise, if its bore differs: enough to tell two mains in one trench apart
_SAME_BORE = 0.22  # as a logarithm: an inner and a nominal diameter differ by less, and two sizes by more
_AS_NEAR = 0.25  # m
_SAMPLE = 2000  # pipes or points, that are enough to judge a whole layer by


def rows_by_position(
    network: Network, pipes: Layer, usable: np.ndarray, bore: np.ndarray
) -> tuple[dict[int, int], list[int]]:
    """Each pipe's row, and the pipes that another row suits as well. `usable` and `bore` (m, or NaN) are by row."""
    parts = [(row, part) for row, line in enumerate(pipes.lines()) if usable[row] for part in line]
    paths = {
        int(link): path for link in np.flatnonzero(network.is_pipe) if np.isfinite(path := network.path(link)).all()
    }
    if not parts or not paths:
        return {}, []
    scale, links, row_of = pipes.metres_per_unit, np.array(list(paths)), np.array([row for row, _ in parts])
    mains, model = Lines({at: part for at, (_, part) in enumerate(parts)}, scale), Lines(paths, scale)
    xy, segment = model.spots(np.repeat(links, len(_SHARES)), np.tile(_SHARES, len(links)))
    heading = model.headings(segment)
    nearby = mains.near(xy + _shift(mains, xy, heading))
    rows = row_of[nearby.link]
    ratio = np.abs(np.log(bore[rows] / np.repeat(network.diameter[links], len(_SHARES))[:, None]))
    cost = nearby.distance + _ACROSS * _sine(heading[:, None], mains.headings(nearby.segment))
    cost = np.minimum(cost + _OTHER_BORE * (ratio > _SAME_BORE), REACH)

    # Each row's least cost at each of a pipe's points, and then its mean over them.
    point = np.repeat(np.arange(len(xy)), rows.shape[1])
    pairs, pair = np.unique(point // len(_SHARES) * len(usable) + rows.ravel(), return_inverse=True)
    least = np.full((len(pairs), len(_SHARES)), REACH)
    np.minimum.at(least, (pair, point % len(_SHARES)), cost.ravel())
    (owner, row), mean = np.divmod(pairs, len(usable)), least.mean(axis=1)
    order = np.lexsort((mean, owner))
    first = np.flatnonzero(np.diff(owner[order], prepend=-1))
    best, second = order[first], order[np.minimum(first + 1, len(order) - 1)]
    covered = np.zeros((len(links), len(_SHARES)), bool)  # by any main: a long pipe may run along several
    np.logical_or.at(covered, owner, least < REACH)
    found = covered.mean(axis=1) > 0.5
    rivalled = (owner[second] == owner[best]) & (second != best) & (mean[second] < mean[best] + _AS_NEAR)
    return dict(zip(links[found].tolist(), row[best][found].tolist())), links[found & rivalled].tolist()


def _sine(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return np.abs(one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0])


def _shift(mains: Lines, xy: np.ndarray, heading: np.ndarray) -> np.ndarray:
    """(2,) How far the whole layer is off, as after a change of datum: least squares on the distances across mains."""
    step, shift = len(xy) // _SAMPLE + 1, np.zeros(2)
    xy, heading = xy[::step], heading[::step]
    for _ in range(3):
        nearby = mains.near(xy + shift)
        cost = nearby.distance + _ACROSS * _sine(heading[:, None], mains.headings(nearby.segment))
        segment = np.take_along_axis(nearby.segment, cost.argmin(axis=1)[:, None], axis=1)[:, 0]
        cost = cost.min(axis=1)
        kept = cost <= min(REACH, 3 * np.median(cost) + _AS_NEAR)
        if kept.mean() < 0.5:
            break
        normal = mains.headings(segment[kept]) @ [[0, 1], [-1, 0]]
        across = ((mains.first[segment[kept]] / mains.scale - xy[kept] - shift) * normal).sum(axis=1)
        shift += np.linalg.lstsq(normal, across, rcond=0.1)[0]
    return shift


def share_along(network: Network, pipes: Layer) -> float:
    """Of the model's pipes, whose middles are within reach of a line of the layer."""
    sample = np.flatnonzero(network.is_pipe)[:: network.link_count // _SAMPLE + 1]
    mains = Lines(dict(enumerate(part for parts in pipes.lines() for part in parts)), pipes.metres_per_unit)
    middles = np.array([network.midpoint(link) for link in sample]).reshape(-1, 2)
    return float((mains.near(middles).distance[:, 0] <= REACH).sum() / max(len(sample), 1))
