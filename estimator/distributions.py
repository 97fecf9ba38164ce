"""The two forms that a prior takes, and sums of probabilities that are kept as logarithms."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

LOG_ZERO = -1e300  # stands for -inf where that would be subtracted from itself


@dataclass(frozen=True)
class Variance:
    """The prior on the variance of one term of the fit. Its figures are standard deviations."""

    typical: float  # before any evidence
    shared: bool  # True: the term's errors are the same at every instant. False: they are drawn afresh.
    dof: float = 1.0  # degrees of freedom: how many observations `typical` is worth; inf keeps it fixed
    # How many observations the term's common variance is worth for one column; inf: the columns do not differ.
    column_dof: float = np.inf
    pooled: bool = True  # False: the columns have nothing in common but `typical`
    most: float = np.inf  # the largest that is physically plausible
    positive: bool = False  # its one error cannot be negative: the term is held at 0 while the readings pull it below
    start: float | None = None  # where learning begins, if not at `typical`: a variance falls faster than it grows


@dataclass(frozen=True)
class Size:
    """The prior on a cause's size: a mixture of normal distributions about one mean, or of their upper halves."""

    scales: tuple[float, ...]  # standard deviations, the widest last
    weights: tuple[float, ...] = (1.0,)
    mean: float = 0.0
    positive: bool = False  # the upper halves, about a mean of 0
    least: float = -np.inf  # what fits only at a smaller size than this is not such a cause

    @property
    def largest(self) -> float:
        """That is plausible."""
        return self.mean + 2 * self.scales[-1]

    @property
    def least_precision(self) -> float:
        return self.scales[-1] ** -2

    def posterior(self, a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For the likelihood exp(b·q − a·q²/2) of a size q: the log evidence, and the mean and variance of q.

        This is equation 8 of docs/method.md.
        """
        scales, weights = (np.reshape(each, (-1, *[1] * a.ndim)) for each in (self.scales, self.weights))
        variances = 1 / (a + scales**-2.0)
        deviation = np.sqrt(variances)
        z = (b - a * self.mean) * deviation
        log = z**2 / 2 + np.log(deviation * (weights / scales)) + self.mean * (b - a * self.mean / 2)
        if self.positive:  # the moments of a truncated normal distribution
            tail = log_ndtr(z)
            hazard = np.exp(-tail - z**2 / 2) / np.sqrt(2 * np.pi)
            log += tail + np.log(2)
            z = np.maximum(z + hazard, 0.0)
            variances = variances * np.maximum(1 - hazard * z, 0.0)
        return mixture(log, self.mean + z * deviation, variances)


def mixture(log: np.ndarray, means: np.ndarray, variances: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The log of the total weight, the mean and the variance, over the first axis."""
    if len(log) == 1:
        return log[0], means[0], variances[0]
    top = np.maximum(log.max(axis=0), LOG_ZERO)
    weight = np.exp(np.maximum(log, LOG_ZERO) - top)
    total = weight.sum(axis=0)
    mean = (weight * means).sum(axis=0) / total
    return log.max(axis=0) + np.log(total), mean, (weight * (variances + (means - mean) ** 2)).sum(axis=0) / total


def log_sum(log: np.ndarray) -> float:
    top = log.max(initial=-np.inf)
    return float(top + np.log(np.exp(log - top).sum())) if top > -np.inf else -np.inf
