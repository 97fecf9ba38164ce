"""Diameters and roughnesses that a layer lacks, from the neighbouring pipes; and how far such a guess may be off."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra

# Standard deviations of the logarithm of a head loss, which goes as D^-4.87 and C^-1.85.
# Those for bores are the errors of guessing hidden ones in a real inventory: see benchmarks/inventory.py.
_BORE_BETWEEN_EQUALS = 0.8  # the pipes at both ends agree, so it is seldom more than a size off
_BORE = 2.2  # they do not, or are guesses too: about two sizes
_MATERIAL = 0.3  # C from 100 to 140


def from_neighbours(values: np.ndarray, ends: np.ndarray, length: np.ndarray, usual: float) -> tuple[np.ndarray, ...]:
    """(m,) each: the values with NaN filled in, and whether the pipes at both ends of a link have that same value.

    A node has the largest value among its pipes, or else that of the nearest node with one. A pipe gets the lesser
    of its two nodes', since a branch is no wider than what it feeds. With no value within reach, it gets the median.
    """
    unknown, count = np.isnan(values), ends.max() + 1
    if unknown.all() or not unknown.any():
        return np.where(unknown, usual, values), ~unknown
    at_node = np.full(count, np.nan)
    np.fmax.at(at_node, ends.ravel(), np.repeat(values, 2))
    agree = at_node[ends[:, 0]] == at_node[ends[:, 1]]
    graph = coo_matrix(
        (np.maximum(length[unknown], 0.01), tuple(ends[unknown].T.astype(np.int32))), (count,) * 2
    ).tocsr()
    known = np.flatnonzero(~np.isnan(at_node))
    nearest = dijkstra(graph, directed=False, indices=known, min_only=True, return_predecessors=True)[2]
    at_node = np.where(nearest >= 0, at_node[np.maximum(nearest, 0)], np.nanmedian(values))
    return np.where(unknown, at_node[ends].min(axis=1), values), agree


def loss_sd(no_bore: np.ndarray, between_equals: np.ndarray, no_material: np.ndarray) -> np.ndarray:
    """As `Network.loss_sd`, from three masks (m,)."""
    spread = np.hypot(no_bore * np.where(between_equals, _BORE_BETWEEN_EQUALS, _BORE), no_material * _MATERIAL)
    return spread if spread.any() else np.zeros(0)
