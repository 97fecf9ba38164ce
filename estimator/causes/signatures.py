"""The evidence for each of k candidates, beside any causes already allowed for. Equations 7 to 11 of docs/method.md.

A candidate's signature is what a unit of it does to the N readings. There are c points in the null model's grid.
"""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .. import priors
from ..distributions import Size, log_sum, mixture
from ..threads import checkpoint
from .candidates import Candidates, Kind
from .null_model import Conditional, Effect, NullModel

HOPELESS = 12.0  # log odds behind the best: what trails by more has no chance worth computing
_COARSE, _FINE, _FINE_PIPES = 5, 33, 16  # places tried along every pipe, and along the best few
_BLOCK = 1000  # candidates at a time, to bound the memory
_SEEN_WITH_SIZE = 0.01  # the χ² that a candidate must give at its largest size, or rounding decides its evidence
_SEEN_WITHOUT = 9.0  # that which one with no size must give, or it cannot be told from none: three deviations


@dataclass(frozen=True, eq=False)
class Scan:
    """The posterior of each candidate."""

    signatures: Signatures
    log: np.ndarray  # (k,) its log evidence, with its prior
    size: np.ndarray  # (k,)
    variance: np.ndarray  # (k,) of its size
    along: np.ndarray  # (k,) its mean place on its link, from 0 to 1

    @property
    def kind(self) -> type[Kind]:
        return self.signatures.kind

    @property
    def total(self) -> float:
        return log_sum(self.log)

    def cause(self, index: int) -> Kind:
        return self.signatures.candidates.make(int(index), float(self.size[index]), float(self.along[index]))


class _Ends(NamedTuple):
    """Each (c, links): b and a of eq. 7 for an outflow at each end of a link, and the product of the two (eq. 9)."""

    match_start: np.ndarray
    match_end: np.ndarray
    square_start: np.ndarray
    square_end: np.ndarray
    cross: np.ndarray

    def only(self, *index: np.ndarray | slice | None) -> _Ends:
        return _Ends(*(each[index] for each in self))


class SensitivityMatrix:
    """Whitened signatures in a reduced form: each is `white` (N, d) times a row of `basis`.

    A candidate along a link has a row for each of its `ends` (2, k). Any other has one row.
    """

    def __init__(self, null: NullModel, white: np.ndarray, basis: np.ndarray | None, ends: np.ndarray | None):
        self.null, self.white, self.ends = null, white, ends
        self.basis = basis = np.eye(white.shape[1]) if basis is None else basis
        rows = np.flatnonzero(white.any(axis=1))
        acts = slice(rows[0], rows[-1] + 1) if len(rows) else slice(0)  # most causes act in one period only
        self.explained, self.on_axes = null.explained[acts].T @ white[acts], null.axes[acts].T @ white[acts]
        gram = white[acts].T @ white[acts] - self.explained.T @ self.explained
        projected, on_axes = basis @ gram, basis @ self.on_axes.T

        def products(one: np.ndarray, other: np.ndarray) -> np.ndarray:
            """(c, pairs) Eq. 4 for these pairs of rows."""
            plain = np.einsum("kd,kd->k", projected[one], basis[other])
            return plain - null.shrinkage @ (on_axes[one] * on_axes[other]).T

        def by_blocks(pairs: np.ndarray) -> np.ndarray:
            return np.hstack([products(*each) for each in np.array_split(pairs, pairs.shape[1] // _BLOCK + 1, axis=1)])

        self.square = np.maximum(by_blocks(np.tile(np.arange(len(basis)), (2, 1))), 0.0)  # (c, rows) ⟨g, g⟩
        self._cross = None if ends is None else by_blocks(ends)  # (c, k) the product of a link's two ends
        checkpoint()

    def products(self, given: Conditional) -> np.ndarray:
        """(c, 1 + j, d) Each column's product with the residual y″, and then with each row of R·Hᵀ (eq. 5)."""
        for effect in given.effects:
            if self not in effect.products:
                shrunk = (self.null.shrinkage * effect.on_axes) @ self.on_axes
                effect.products[self] = effect.projected @ self.white - shrunk
        return given.mixes @ np.stack([effect.products[self][given.points] for effect in given.effects], axis=1)

    def rows(self, indices: np.ndarray, along: np.ndarray) -> np.ndarray:
        """(indices, d) For these candidates, each so far along its link."""
        if self.ends is None:
            return self.basis[indices]
        start, end = self.basis[self.ends[:, indices]]
        return start + along[:, None] * (end - start)

    def weigh(self, given: Conditional, size: Size) -> np.ndarray:
        """(4, k) The log evidence, the mean and variance of the size, and the mean place along the link."""
        products = self.products(given)
        products = (products.reshape(-1, products.shape[2]) @ self.basis.T).reshape(*products.shape[:2], -1)
        match, absorbed, base = products[:, 0], products[:, 1:], given.log_evidence[:, None]
        square = np.maximum(self.square[given.points] - np.einsum("cjk,cjk->ck", absorbed, absorbed), 0.0)  # eq. 7
        # No cause can take away more χ² than there is, but rounding may say so (Cauchy and Schwarz).
        square = np.maximum(square, match**2 / np.maximum(given.misfit[:, None], 1.0))
        if self.ends is None or self._cross is None:
            log, mean, variance = size.posterior(square, match)
            log[mean < size.least] = -np.inf
            return np.array([*mixture(log + base, mean, variance), np.zeros(len(self.basis))])
        start, end = self.ends
        cross = self._cross[given.points] - np.einsum("cjk,cjk->ck", absorbed[:, :, start], absorbed[:, :, end])
        bound = np.sqrt(square[:, start] * square[:, end])  # likewise
        ends = _Ends(match[:, start], match[:, end], square[:, start], square[:, end], np.clip(cross, -bound, bound))
        return _weigh_links(size, base, ends)


class Signatures:
    """A set of candidates, with their priors: in linear form, and exact for those that have been solved."""

    def __init__(self, null: NullModel, candidates: Candidates) -> None:
        self.null, self.kind, self.places = null, candidates.kind, candidates.places
        self.candidates = replace(candidates, columns=np.zeros(0))
        self.linear = SensitivityMatrix(null, null.whiten(candidates.columns), candidates.basis, candidates.ends)
        square = self.linear.square[0]
        square = square if candidates.ends is None else square[candidates.ends].max(axis=0)
        seen = square * candidates.size.largest**2 > (_SEEN_WITH_SIZE if self.kind.has_size else _SEEN_WITHOUT)
        with np.errstate(divide="ignore"):
            self.log_prior = np.log(candidates.prior * seen)
        self.solved: dict[int, tuple[Kind, np.ndarray]] = {}  # each as it was solved, and its columns (N, 1 or 2)
        self._exact: SensitivityMatrix | None = None

    def with_prior(self, log_prior: np.ndarray) -> Signatures:
        changed = copy(self)
        changed.log_prior = log_prior
        return changed

    def only(self, allowed: np.ndarray) -> Signatures:
        return self.with_prior(np.where(allowed, self.log_prior, -np.inf))

    def corrected(self, solved: dict[int, tuple[Kind, np.ndarray]]) -> Signatures:
        """With the exact whitened signature (N,) of these candidates. NaN marks one that cannot be."""
        changed, ends = self.with_prior(self.log_prior.copy()), self.linear.ends
        changed.solved = dict(self.solved)
        for index, (cause, exact) in solved.items():
            if np.isnan(exact).any():
                changed.log_prior[index] = -np.inf
            elif ends is None:
                changed.solved[index] = cause, exact[:, None]
            else:  # eq. 11
                both = self.linear.white @ self.linear.basis[ends[:, index]].T
                changed.solved[index] = cause, both + (exact - both @ [1 - cause.along, cause.along])[:, None]
        if changed.solved:
            white = np.hstack([columns for _, columns in changed.solved.values()])
            pairs = None if ends is None else np.arange(white.shape[1]).reshape(-1, 2).T
            changed._exact = SensitivityMatrix(self.null, white, None, pairs)
        return changed

    def size_of(self, index: int) -> Size:
        return priors.SOLVED if index in self.solved and not self.kind.has_size else self.candidates.size

    def scan(self, given: Conditional, log_odds: np.ndarray | float = 0.0) -> Scan:
        """`log_odds` are added to the prior's."""
        weighed = self.linear.weigh(given, self.candidates.size)
        if self._exact:
            indices = list(self.solved)
            weighed[:, indices] = self._exact.weigh(given, self.size_of(indices[0]))
        return Scan(self, weighed[0] + self.log_prior + log_odds, *weighed[1:])

    def signature(self, index: int, along: float) -> Effect:
        if index in self.solved:
            columns = self.solved[index][1]
            return self.null.effect(columns @ [1 - along, along][: columns.shape[1]])
        return self.null.effect(self.linear.white @ self.linear.rows(np.array([index]), np.array([along]))[0])


def _weigh_links(size: Size, base: np.ndarray, ends: _Ends) -> np.ndarray:
    """As `weigh`, with the work spent where the probability is. `base` (c, 1) is the evidence without them."""
    bound = base + _largest_fall(size, ends) / 2
    best_of_link = bound.max(axis=0)
    live = bound.max(axis=1) >= bound.max() - HOPELESS
    if len(best_of_link) <= _FINE_PIPES:
        return _integrate(_FINE, size, base[live], ends.only(live))
    # Each link at its own best point of the grid, which stands for the others; then the best links at them all.
    own, others = np.argmax(bound, axis=0), np.log(np.exp(bound - best_of_link).sum(axis=0))
    weighed = _integrate(_COARSE, size, (base[own, 0] + others)[None], ends.only(None, own, np.arange(len(own))))
    if best_of_link.max() > base.max() + HOPELESS:  # else the evidence is too faint to change along a pipe
        best = np.argsort(-best_of_link, kind="stable")[:_FINE_PIPES]
        weighed[:, best] = _integrate(_FINE, size, base[live], ends.only(slice(None), best).only(live))
    return weighed


def _largest_fall(size: Size, ends: _Ends) -> np.ndarray:
    """(c, links) In χ², by an outflow anywhere along each link: eq. 10 for its two ends, with neither flow negative."""
    at_start, at_end = ends.square_start + size.least_precision, ends.square_end + size.least_precision
    match_start, match_end, cross = ends.match_start, ends.match_end, ends.cross
    at_one_end = np.maximum(np.maximum(match_start, 0.0) ** 2 / at_start, np.maximum(match_end, 0.0) ** 2 / at_end)
    near, far = match_start * at_end - match_end * cross, match_end * at_start - match_start * cross
    determinant = np.maximum(at_start * at_end - cross**2, 1e-9 * at_start * at_end)
    return np.where((near > 0) & (far > 0), (near * match_start + far * match_end) / determinant, at_one_end)


def _integrate(places: int, size: Size, base: np.ndarray, ends: _Ends) -> np.ndarray:
    """Eq. 9: over the points of the grid, the size, and this many places along each link."""
    along = np.linspace(0, 1, places)
    prior = np.full(places, (1 - 2 * priors.AT_JOINT) / (places - 1))
    prior[[0, -1]] = prior[0] / 2 + priors.AT_JOINT
    near, far = (1 - along)[:, None, None], along[:, None, None]
    square = np.maximum(near**2 * ends.square_start + far**2 * ends.square_end + 2 * near * far * ends.cross, 0.0)
    log, mean, variance = size.posterior(square, near * ends.match_start + far * ends.match_end)
    log += base + np.log(prior)[:, None, None]
    total, mean, variance = mixture(*(each.reshape(-1, log.shape[2]) for each in (log, mean, variance)))
    return np.array([total, mean, variance, along @ np.exp(log - total).sum(axis=1)])
