"""The best two candidates together. Two causes often look like one between them, from which no single move leads."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..null_model import Conditional
from ..signatures import Scan

MIDDLE = 0.5  # where along its link each is put
_MOST = 300  # candidates of each scan that are tried: the work goes as the square


class _Side(NamedTuple):
    """The k candidates of one scan that are tried, at one point of the null model's grid."""

    indices: np.ndarray  # (k,)
    rows: np.ndarray  # (k, d) of the sensitivity matrix
    absorbed: np.ndarray  # (k, any) their parts that eqs. 2, 3 and 5 take out of a product
    square: np.ndarray  # (k,) a of eq. 10, with the prior's precision
    match: np.ndarray  # (k,) b, likewise


def best_pair(given: Conditional, one: Scan, other: Scan) -> list[tuple[int, float]]:
    """The candidate of each that together fit best, and their sizes, by equation 10 of docs/method.md. Or none."""
    a, b = _side(given, one), _side(given, other)
    if not (len(a.indices) and len(b.indices)):
        return []
    cross = a.rows @ (one.signatures.linear.white.T @ other.signatures.linear.white) @ b.rows.T
    cross -= a.absorbed @ b.absorbed.T
    determinant = np.maximum(np.outer(a.square, b.square) - cross**2, 1e-12 * np.abs(np.outer(a.square, b.square)))
    size_a = (np.outer(a.match, b.square) - cross * b.match) / determinant
    size_b = (np.outer(a.square, b.match) - cross * a.match[:, None]) / determinant
    possible = one.signatures.places[a.indices, None] != other.signatures.places[b.indices]
    for size, scan in ((size_a, one), (size_b, other)):
        possible &= (size > 0) & (size <= scan.signatures.candidates.size.largest)
    score = np.where(possible, size_a * a.match[:, None] + size_b * b.match - np.log(determinant), -np.inf)
    i, j = np.unravel_index(np.argmax(score), score.shape)
    return [(int(a.indices[i]), size_a[i, j]), (int(b.indices[j]), size_b[i, j])] if possible.any() else []


def _side(given: Conditional, scan: Scan) -> _Side:
    ranked = np.argsort(-scan.log, kind="stable")[: np.isfinite(scan.log).sum()]
    if len(ranked) > _MOST:  # some of each rank, and most of them near the top
        ranked = ranked[np.unique((np.linspace(0, 1, _MOST) ** 2 * (len(ranked) - 1)).astype(int))]
    matrix, size = scan.signatures.linear, scan.signatures.candidates.size
    rows = matrix.rows(ranked, np.full(len(ranked), MIDDLE))
    products = rows @ matrix.products(given)[0].T
    on_axes = rows @ matrix.on_axes.T * np.sqrt(matrix.null.shrinkage[given.points[0]])
    absorbed = np.hstack([rows @ matrix.explained.T, on_axes, products[:, 1:]])
    square = np.einsum("kd,kd->k", rows @ (matrix.white.T @ matrix.white), rows) - np.sum(absorbed**2, axis=1)
    precision = size.least_precision
    return _Side(ranked, rows, absorbed, square + precision, products[:, 0] + precision * size.mean)
