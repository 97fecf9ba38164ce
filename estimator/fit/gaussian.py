"""A linear Gaussian model of s sensors at t instants that learns the size of its own errors.

The readings are a sum of terms. Each is a matrix of columns times independent zero-mean causes. A shared term's
causes are the same at every instant; a local term's are drawn afresh. The variances maximise the marginal
likelihood (MacKay's fixed point), held near their typical values by a prior worth a few observations.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import cholesky, lapack

from ..distributions import Variance
from ..threads import checkpoint
from .basis import by_halves

_MOST_DISTURBANCES = 3
_MOST_IN_DOUBLE = 1e8  # multiplications: some milliseconds
_BAND = 160  # columns of a triangular matrix at a time
_HELD = 1e-4  # of a term's typical size: as good as 0, yet enough to show which way the readings pull it
_OUTLIER_WEIGHT = 6.0  # degrees of freedom of the Student's t that lets one odd instant count for less


@dataclass(frozen=True, eq=False)
class Term:
    columns: np.ndarray  # (t, s, p)
    prior: Variance
    block: int = 1  # this many columns in a row share one variance


@dataclass
class Noise:
    """What has been learned: each term's variance, one or one per column, and each instant's multiplier."""

    variance: dict[str, np.ndarray]
    instant: np.ndarray  # (t,) at least 1
    gain: float = 0.0  # about how much log evidence the last update won

    def of(self, name: str, term: Term) -> np.ndarray:
        prior, count = term.prior, term.columns.shape[2]
        variance = self.variance.get(name, np.array((prior.start or prior.typical) ** 2))
        if variance.ndim and len(variance) != count:  # its basis has changed since
            variance = np.array(np.median(variance) if len(variance) else prior.typical**2)
        return np.broadcast_to(variance, count)

    def deviation(self, name: str) -> float:
        """Of a term that has been learned."""
        return float(np.sqrt(np.median(self.variance[name])))


class Posterior:
    """The model given its residual (t, s), in which NaN marks what was not read."""

    def __init__(self, terms: dict[str, Term], residual: np.ndarray, noise: Noise) -> None:
        self.terms, self.noise = terms, noise
        self.read = read = ~np.isnan(residual)
        self._deviation = {name: np.sqrt(noise.of(name, term)) for name, term in terms.items()}
        shared = {name: term.columns for name, term in terms.items() if term.prior.shared}
        local = np.concatenate([t.columns * self._deviation[n] for n, t in terms.items() if n not in shared], axis=2)
        local *= read[:, :, None]
        covariance = local @ local.transpose(0, 2, 1) * noise.instant[:, None, None]
        diagonal = np.arange(residual.shape[1])
        covariance[:, diagonal, diagonal] = covariance[:, diagonal, diagonal] * (1 + 1e-10) + ~read
        factor = np.linalg.cholesky(covariance)
        self._whitener = np.linalg.inv(factor) * read[:, None, :]  # (t, s, s)
        checkpoint()
        deviation = np.concatenate([self._deviation[name] for name in shared])
        design, self._work = np.empty((*read.shape, len(deviation))), read.size * len(deviation) ** 2

        def products(instants: slice) -> np.ndarray:
            columns = np.concatenate([each[instants] for each in shared.values()], axis=2)
            columns *= deviation
            white = np.matmul(self._whitener[instants], columns, out=design[instants]).reshape(-1, len(deviation))
            return white.T @ white

        precision = np.add(*by_halves(products, len(read), self._work))
        self._design = design = design.reshape(read.size, -1)
        precision[np.diag_indices_from(precision)] = precision.diagonal() * (1 + 1e-13) + 1
        self._root = lapack.dtrtri(cholesky(precision, lower=True, check_finite=False), lower=True)[0]
        checkpoint()
        white = self.whiten(np.nan_to_num(residual)[:, :, None])[:, 0]
        ends = np.cumsum([columns.shape[2] for columns in shared.values()])
        self._span = dict(zip(shared, map(slice, [0, *ends], ends)))
        self._shared = self._root.T @ (self._root @ (white @ design))
        self.left = (white - design @ self._shared).reshape(residual.shape)  # in units of the local noise
        self.weights = np.einsum("tij,ti->tj", self._whitener, self.left)  # (t, s): C⁻¹·residual
        # A missing reading counts as a usual one of its sensor, so that leaving some out neither gains nor loses.
        cost = (np.log(factor[:, diagonal, diagonal]) * read).sum(axis=0) / np.maximum(read.sum(axis=0), 1)
        volume = len(read) * cost.sum() - np.log(self._root.diagonal()).sum()
        self.log_evidence = float(-volume - (white @ self.left.ravel() + np.sum(~read)) / 2)

    @cached_property
    def explained(self) -> np.ndarray:
        """(t·s, r) For whitened columns, C⁻¹ is the identity less the product of this with its transpose."""
        explained = np.empty(self._design.shape)
        by_halves(
            lambda rows: _times_upper(self._design[rows], self._root.T, explained[rows]), self.read.size, self._work
        )
        return explained

    def whiten(self, columns: np.ndarray) -> np.ndarray:
        """(t·s, p) Columns (t, s, p) in units of the local noise."""
        return (self._whitener @ columns).reshape(self.read.size, -1)

    def unexplained(self, white: np.ndarray) -> np.ndarray:
        """(t·s,) What the shared terms leave of a whitened change."""
        return white - self._design @ (self._root.T @ (self._root @ (white @ self._design)))

    def own_precision(self) -> np.ndarray:
        """(s, t, t) The block of C⁻¹ that joins each sensor's readings to one another."""
        explained = self._whitener.transpose(0, 2, 1) @ self.explained.reshape(*self.read.shape, -1)
        by_sensor = explained.transpose(1, 0, 2)
        local = np.sum(self._whitener**2, axis=1).T
        return local[:, :, None] * np.eye(len(self.read)) - by_sensor @ by_sensor.transpose(0, 2, 1)

    def causes(self, name: str) -> np.ndarray:
        """The most probable causes: (p,) for a shared term, (t, p) for a local one."""
        term = self.terms[name]
        if term.prior.shared:
            return self._shared[self._span[name]] * self._deviation[name]
        return np.einsum("tsp,ts->tp", term.columns, self.local_weights) * self._deviation[name] ** 2

    @property
    def local_weights(self) -> np.ndarray:
        """(t, s) A local cause is its variance times its column's product with these."""
        return self.weights * self.noise.instant[:, None]

    def instant_precision(self) -> np.ndarray:
        """(t, s, s) The block of C⁻¹ that joins each instant's readings to one another."""
        return self._instant_precision

    @cached_property
    def _instant_precision(self) -> np.ndarray:
        return self._whitener.transpose(0, 2, 1) @ self._unexplained @ self._whitener

    @cached_property
    def _unexplained(self) -> np.ndarray:
        """(t, s, s) Each instant's block. A large model's is in single precision: enough for learning variances."""
        precision = np.float32 if self._work > _MOST_IN_DOUBLE else float
        design, root = self._design.reshape(*self.read.shape, -1), self._root.T.astype(precision)

        def blocks(instants: slice) -> np.ndarray:
            rows = design[instants].astype(precision, copy=False)
            explained = _times_upper(rows.reshape(-1, len(root)), root).reshape(rows.shape)
            return explained @ explained.transpose(0, 2, 1)

        explained = np.concatenate(by_halves(blocks, len(design), self._work))
        return np.eye(self.read.shape[1]) * self.read[:, None, :] - explained

    def disturbances(self, known: np.ndarray) -> np.ndarray:
        """(s, k) Patterns over the sensors that come and go far beyond what the terms allow, each scaled to its size.

        `known` (s, j) are the ones that the terms hold already; they are found again or dropped.
        """
        read = self.read.mean(axis=0) > 0.5
        scale = self.noise.instant[:, None, None]
        precision = np.mean(self.instant_precision() * scale, axis=0)[read][:, read]
        norm = np.sqrt(precision.diagonal())
        covariance = np.linalg.inv(precision / np.outer(norm, norm) + 1e-10 * np.eye(len(norm)))
        residuals = (self.weights * np.sqrt(scale[:, 0]))[:, read] / norm @ covariance
        held = known[read] * norm[:, None]
        strength, axes = np.linalg.eigh(covariance - held @ held.T)
        root = axes * np.sqrt(np.maximum(strength, 1e-3))
        _, excess, directions = np.linalg.svd(np.linalg.solve(root, residuals.T).T, full_matrices=False)
        excess = excess[:_MOST_DISTURBANCES] ** 2 / len(residuals)
        # Twice the largest that chance gives (Marchenko and Pastur).
        clear = np.flatnonzero(excess > 2 * (1 + np.sqrt(len(norm) / len(residuals))) ** 2)
        patterns = np.zeros((len(read), len(clear)))
        patterns[read] = root @ directions[clear].T * np.sqrt(excess[clear] - 1) / norm[:, None]
        return patterns

    def learn(self) -> Noise:
        """One step of the fixed point for every variance."""
        precision = self.instant_precision()
        determined = 1 - np.sum(self._root**2, axis=0)
        multiplier = self.noise.instant[:, None]
        variance, gain = dict(self.noise.variance), 0.0
        for name, term in self.terms.items():
            if term.prior.dof == np.inf:
                continue
            if term.prior.shared:
                squares, freedom = self.causes(name) ** 2, determined[self._span[name]]
            else:
                squares = np.sum(self.causes(name) ** 2 / multiplier, axis=0)
                seen = np.sum((precision @ term.columns) * term.columns, axis=1)
                freedom = np.sum(seen * multiplier, axis=0) * self._deviation[name] ** 2
            variance[name] = _update(term, squares, np.maximum(freedom, 0.0), self._deviation[name] ** 2)
            if term.prior.positive and self.causes(name).sum() < 0:
                variance[name] = np.array((_HELD * term.prior.typical) ** 2)
            gain += np.abs(freedom) @ np.log(variance[name] / self._deviation[name] ** 2) ** 2 / 4
        misfit = np.sum(self.left**2, axis=1) * self.noise.instant
        excess = (_OUTLIER_WEIGHT + misfit) / (_OUTLIER_WEIGHT + np.trace(self._unexplained, axis1=1, axis2=2))
        return Noise(variance, np.maximum(excess / 1.5, 1.0), float(gain))


def _times_upper(rows: np.ndarray, upper: np.ndarray, out: np.ndarray | None = None) -> np.ndarray:
    """The product with an upper triangular matrix, passing over most of its zeros. BLAS's own holds Python's lock."""
    out = np.empty_like(rows) if out is None else out
    edges = np.linspace(0, len(upper), len(upper) // _BAND + 2).astype(int).tolist()
    for first, last in zip(edges, edges[1:]):
        np.matmul(rows[:, :last], upper[:last, first:last], out=out[:, first:last])
    return out


def _update(term: Term, squares: np.ndarray, freedom: np.ndarray, variance: np.ndarray) -> np.ndarray:
    if term.block > 1:
        blocks = (each.reshape(-1, term.block) for each in (squares, freedom, variance / term.block))
        return np.repeat(_update(replace(term, block=1), *(each.sum(axis=1) for each in blocks)), term.block)
    prior, common = term.prior, term.prior.typical**2
    if prior.pooled and len(squares):
        # Columns that have proved much noisier than the rest must not raise the rest's variance.
        relative = np.minimum(np.median(variance) / variance, 1.0)
        common = min((squares @ relative + prior.dof * common) / (freedom.sum() + prior.dof), prior.most**2)
    if prior.column_dof == np.inf:
        return np.array(common)
    return np.minimum((squares + prior.column_dof * common) / (freedom + prior.column_dof), (2 * prior.most) ** 2)
