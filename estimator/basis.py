"""The few combinations of thousands of causes (one for each pipe or node) that the sensors can see."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable

import numpy as np

from .threads import checkpoint


def time_modes(flows: np.ndarray, count: int, scaled: bool = False) -> np.ndarray:
    """(t, k) Orthonormal weights over instants: their mean, then the main ways in which flows (t, m) vary.

    A sensor's response to any cause varies between instants as the flows do, so these few weights hold most of it.
    If `scaled`, each is as long as that way of varying is strong.
    """
    size = np.abs(flows)
    relative = size / (size.mean(axis=0) + 0.05 * size.mean() + 1e-12)
    relative -= relative.mean(axis=0)
    strength, modes = np.linalg.eigh(relative @ relative.T)
    modes = modes * np.sqrt(np.abs(strength)) if scaled else modes
    varying = modes[:, strength > 1e-9 * max(strength[-1], 1e-9)][:, ::-1]
    return np.column_stack([np.full(len(flows), len(flows) ** -0.5), varying[:, : count - 1]])


def reduce(
    response: Callable[[int], np.ndarray],
    weights: np.ndarray,
    instants: Sequence[int],
    also: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """An orthonormal basis (p, r) for p causes, and the sensors' response to it (t, s, r).

    `response(t)` is (p, s), and is taken as 0 outside `instants`. The basis spans its sums over time under each
    column of `weights` (t, k), and the vector `also` (p,).
    """
    causes, sensors = response(instants[0]).shape
    if causes <= sensors * weights.shape[1]:
        basis = np.eye(causes)
    else:
        sums = np.zeros((weights.shape[1], causes * sensors))
        block = max(1, 4_000_000 // sums.shape[1])
        for first in range(0, len(instants), block):
            chosen = list(instants[first : first + block])
            sums += weights[chosen].T @ np.array([response(instant).ravel() for instant in chosen])
            checkpoint()
        span = np.hstack([*sums.reshape(-1, causes, sensors), *([] if also is None else [also[:, None]])])
        del sums
        gram = span.T @ span
        norm = np.sqrt(gram.diagonal())
        norm = np.where(norm > 1e-9 * norm.max(), norm, np.inf)
        strength, mixes = np.linalg.eigh(gram / np.outer(norm, norm))
        keep = strength > 1e-9
        basis = span @ (mixes[:, keep] / np.sqrt(strength[keep]) / norm[:, None])
    columns = np.zeros((len(weights), sensors, basis.shape[1]))
    for instant in instants:
        columns[instant] = response(instant).T @ basis
        checkpoint()
    return basis, columns
