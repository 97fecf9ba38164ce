"""A sparse matrix times a dense one, without the checks and copies that take scipy longer than a small product."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_matrix

try:
    from scipy.sparse import _sparsetools as _kernels
except ImportError:  # they are not public: slower without, with the same answers
    _kernels = None


def add_product(matrix: csr_matrix, columns: np.ndarray, out: np.ndarray) -> np.ndarray:
    """Add matrix @ columns, (n,) or (n, k), to `out` and return that. It is C-contiguous, of the product's type."""
    rows, count = matrix.shape
    if (
        matrix.format != "csr"
        or len(columns) != count
        or out.shape != (rows, *columns.shape[1:])
        or not out.flags.c_contiguous
    ):
        raise ValueError(f"A {matrix.format} matrix {matrix.shape} times {columns.shape} does not fill {out.shape}.")
    arrays = matrix.indptr, matrix.indices, matrix.data, columns.ravel(), out.ravel()
    if _kernels is None:
        out += matrix @ columns
    elif columns.size == count:
        _kernels.csr_matvec(rows, count, *arrays)
    else:
        _kernels.csr_matvecs(rows, count, out.shape[1], *arrays)
    return out


def product(matrix: csr_matrix, columns: np.ndarray) -> np.ndarray:
    """matrix @ columns, in double precision."""
    return add_product(matrix, columns, np.zeros((matrix.shape[0], *columns.shape[1:])))
