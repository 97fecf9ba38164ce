"""The few combinations of thousands of causes (one for each pipe or node) that the sensors can see."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Callable, TypeVar

import numpy as np

from ..threads import checkpoint, parallel_map

Item = TypeVar("Item")
Answer = TypeVar("Answer")
LARGE = 2500  # nodes from which instants are worked on in parallel
_BLOCK = 6
_WORTH_A_THREAD = 2e8  # some milliseconds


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
    varying = modes[:, strength > 1e-6 * max(strength[-1], 1e-6)][:, ::-1]
    return np.column_stack([np.full(len(flows), len(flows) ** -0.5), varying[:, : count - 1]])


def reduce(
    response: Callable[[int], np.ndarray],
    weights: np.ndarray,
    instants: Sequence[int],
    also: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """An orthonormal basis (p, r) for p causes, and the sensors' response to it (t, s, r).

    `response(t)` is (p, s), and is taken as 0 outside `instants`. The basis spans its sums over time under each
    column of `weights` (t, k). The responses to any mixtures `also` (p, j) follow those to the basis.
    """
    first = response(instants[0])
    causes, sensors = first.shape
    if causes <= sensors * weights.shape[1]:
        basis = np.eye(causes, dtype=first.dtype)
    else:
        sums = np.zeros((weights.shape[1], first.size), first.dtype)
        for begin in range(0, len(instants), _BLOCK):
            chosen = list(instants[begin : begin + _BLOCK])
            block = np.array(each_instant(response, chosen, causes)).reshape(len(chosen), -1)
            sums += weights[chosen].T.astype(first.dtype) @ block
        span = np.hstack([*sums.reshape(-1, causes, sensors)]).astype(float, copy=False)
        del sums, block
        basis = (span @ whitening(span.T @ span).T).astype(first.dtype, copy=False)
        if not basis.size:  # the sensors see none of the causes; one column of zeros keeps every shape whole
            basis = np.eye(causes, 1, dtype=first.dtype)
    mixtures = basis if also is None else np.hstack([basis, also.astype(first.dtype)])
    columns = np.zeros((len(weights), sensors, mixtures.shape[1]))
    columns[list(instants)] = each_instant(lambda instant: response(instant).T @ mixtures, instants, causes)
    return basis, columns


def strongest(columns: np.ndarray, count: int) -> np.ndarray:
    """(p, k) The orthonormal mixtures of columns (t, s, p) that move the sensors most, up to `count` of them."""
    flat = columns.reshape(-1, columns.shape[2]) if columns.size else np.zeros((0, columns.shape[2]))
    return np.linalg.eigh(flat.T @ flat)[1][:, ::-1][:, :count]


def whitening(gram: np.ndarray) -> np.ndarray:
    """(r, p) Mixtures of p vectors that are orthonormal, given their inner products. Dependent ones are dropped."""
    norm = np.sqrt(np.maximum(gram.diagonal(), 0.0))
    norm = np.where(norm > 1e-9 * norm.max(initial=0.0), norm, np.inf)
    strength, mixes = np.linalg.eigh(gram / np.outer(norm, norm))
    keep = strength > 1e-9 * strength.max(initial=1.0)
    return (mixes[:, keep] / np.sqrt(strength[keep]) / norm[:, None]).T


def by_halves(function: Callable[[slice], Answer], count: int, work: float) -> list[Answer]:
    """The function of each half of `count` rows: on two cores where its `work` in multiplications repays a thread."""
    return each_instant(function, [slice(count // 2), slice(count // 2, count)], LARGE * (work > _WORTH_A_THREAD))


def each_instant(function: Callable[[Item], Answer], instants: Iterable[Item], size: int) -> list[Answer]:
    """The function at each instant: on all cores where its `size` in nodes or links repays the threads."""
    if size >= LARGE:
        return parallel_map(function, instants, lambda fraction, stage: checkpoint())
    checkpoint()
    return [function(instant) for instant in instants]
