"""GSI's quadratic programme: minimise ½ |Ax + a|² + ½ w γ² subject to Bx + c ≤ γ, for x and one slack γ.

The optimum never has γ < 0, so that bound needs no row of its own.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_matrix, csc_matrix, csr_matrix
from scipy.sparse.linalg import SuperLU, splu

from ..products import product
from ..threads import checkpoint

MOST_STEPS = 80
TOLERANCE = 1e-13  # of the mean product of a constraint's gap and its multiplier, in m²


@dataclass(frozen=True, eq=False)
class SlackProgramme:
    """With k unknowns and p constraints. A has full column rank."""

    terms: csr_matrix  # (j, k) A
    constants: np.ndarray  # (j,) a
    rows: csr_matrix  # (p, k) B
    offset: np.ndarray  # (p,) c
    slack_weight: float  # w


def _factorise(matrix: csc_matrix) -> SuperLU:
    """The factors of a symmetric positive definite matrix."""
    return splu(
        matrix,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0.0,
        relax=1,
        panel_size=1,
        options={"SymmetricMode": True},
    )


class LeastSquares:
    """Minimises |Ax + a|² for one A and any number of a, with one factorisation."""

    def __init__(self, terms: csr_matrix) -> None:
        self._terms, self._factors = terms, _factorise((terms.T @ terms).tocsc())

    def solve(self, constants: np.ndarray) -> np.ndarray:
        x = np.zeros(self._terms.shape[1])
        for _ in range(3):  # the repeats win back the digits that AᵀA loses
            x -= self._factors.solve(self._terms.T @ (self._terms @ x + constants))
        return x


def solve(programme: SlackProgramme) -> np.ndarray:
    """(k,) x."""
    found = solve_directly(programme)
    return solve_with_cvxpy(programme) if found is None else found


def solve_with_cvxpy(programme: SlackProgramme) -> np.ndarray:
    """(k,) x, by a general solver. It takes longer to import than `solve_directly` takes for a whole run."""
    import cvxpy

    x, slack = cvxpy.Variable(programme.terms.shape[1]), cvxpy.Variable(nonneg=True)
    cost = cvxpy.sum_squares(programme.terms @ x + programme.constants) + programme.slack_weight * cvxpy.square(slack)
    constraints = [programme.rows @ x + programme.offset <= slack] if len(programme.offset) else []
    problem = cvxpy.Problem(cvxpy.Minimize(cost), constraints)
    problem.solve(solver=cvxpy.CLARABEL, tol_gap_abs=1e-12, tol_gap_rel=1e-12, tol_feas=1e-12)
    return np.asarray(x.value)


def solve_directly(programme: SlackProgramme) -> np.ndarray | None:
    """(k,) x by Mehrotra's interior-point method, at one sparse factorisation a step. None if it does not settle."""
    terms, rows, weight = programme.terms, programme.rows, programme.slack_weight
    columns, transposed, count = rows.T.tocsr(), terms.T.tocsr(), len(programme.offset)
    if not count:
        return LeastSquares(terms).solve(programme.constants)
    matrix = _NewtonMatrix(transposed @ terms, rows)
    x, slack = np.zeros(programme.terms.shape[1]), max(programme.offset.max(initial=0.0), 0.0) + 1.0
    gap, price = slack - programme.offset, np.full(count, weight * slack / count)
    unsettled = 1.0  # the share of the first point's imbalance that is left

    for _ in range(MOST_STEPS):
        checkpoint()
        mean = gap @ price / count
        if mean < TOLERANCE and unsettled < 1e-9:
            return x
        stiffness = price / gap
        try:
            factors = matrix.factorise(stiffness)
        except RuntimeError:  # singular to working precision
            return None
        border = product(columns, stiffness)
        along = factors.solve(border)
        pivot = weight + stiffness @ (1 - product(rows, along)) ** 2 + np.sum(product(terms, along) ** 2)
        force = -product(transposed, product(terms, x) + programme.constants)  # from A: AᵀA has lost half the digits

        target = np.zeros(count)  # of each gap times its price: 0 to predict, and then the corrected one
        for corrected in (False, True):
            pull = target / gap
            moved = factors.solve(force - product(columns, pull))
            d_slack = (pull.sum() - weight * slack + border @ moved) / pivot
            d_x = moved + along * d_slack
            d_gap = d_slack - product(rows, d_x)
            d_price = pull - price - stiffness * d_gap
            step = 1 / max(1.0, (-d_gap / gap).max() / 0.995, (-d_price / price).max() / 0.995)
            if not corrected:
                predicted = (gap + step * d_gap) @ (price + step * d_price) / count
                target = predicted**3 / mean**2 - step * d_gap * d_price
        x, slack = x + step * d_x, slack + step * d_slack
        gap, price = gap + step * d_gap, price + step * d_price
        unsettled *= 1 - step
    return None


class _NewtonMatrix:
    """AᵀA + Bᵀ diag(stiffness) B. Its entries are linear in the stiffness, so its pattern is worked out once."""

    def __init__(self, hessian: csr_matrix, rows: csr_matrix) -> None:
        size, fixed, entries = hessian.shape[0], hessian.tocoo(), rows.tocoo()
        per_row = np.diff(rows.indptr)[entries.row]
        left = np.repeat(np.arange(entries.nnz), per_row)  # with `right`, each pair of entries in one row of B
        right = rows.indptr[entries.row[left]] + np.arange(len(left)) - np.repeat(np.cumsum(per_row) - per_row, per_row)
        column = np.concatenate([fixed.col, entries.col[right]]).astype(np.int64)
        keys, slot = np.unique(column * size + np.concatenate([fixed.row, entries.col[left]]), return_inverse=True)
        self._fixed = np.bincount(slot[: fixed.nnz], fixed.data, len(keys))
        products = entries.data[left] * entries.data[right]
        self._scatter = coo_matrix((products, (slot[fixed.nnz :], entries.row[left])), (len(keys), rows.shape[0]))
        pointers = np.searchsorted(keys, size * np.arange(size + 1))
        self._matrix = csc_matrix((self._fixed, keys % size, pointers), shape=(size, size))

    def factorise(self, stiffness: np.ndarray) -> SuperLU:
        self._matrix.data = self._fixed + self._scatter @ stiffness
        return _factorise(self._matrix)
