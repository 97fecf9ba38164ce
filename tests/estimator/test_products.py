"""The quick sparse products, against dense ones."""

import numpy as np
import pytest
from leaklocator.estimator import products
from scipy.sparse import random as random_sparse


@pytest.mark.parametrize("public_only", [False, True])
@pytest.mark.parametrize("shape", [(7,), (7, 1), (7, 5), (7, 0), (1, 4), (0, 3), (0,)])
def test_they_equal_the_dense_product(shape, public_only, monkeypatch):
    if public_only:
        monkeypatch.setattr(products, "_kernels", None)
    draws = np.random.default_rng(1)
    matrix = random_sparse(4, 7, 0.4, "csr", random_state=1)[:, : shape[0]]
    for columns in (draws.normal(size=shape), draws.normal(size=shape[::-1]).T):
        expected = matrix.toarray() @ columns
        assert products.product(matrix, columns) == pytest.approx(expected)
        assert products.add_product(matrix, columns, np.ones(expected.shape)) == pytest.approx(expected + 1)


@pytest.mark.parametrize(
    "form, rows, out", [("csc", 7, np.zeros((4, 2))), ("csr", 6, np.zeros((4, 2))), ("csr", 7, np.zeros((2, 4)).T)]
)
def test_what_the_kernel_would_misread_is_refused(form, rows, out):
    with pytest.raises(ValueError, match="does not fill"):
        products.add_product(random_sparse(4, 7, 0.4, form, random_state=1), np.ones((rows, 2)), out)
