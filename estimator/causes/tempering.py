"""Allowing for errors that the model does not know of. They grow with a cause's effect, and hide where it is."""

from __future__ import annotations

import math

import numpy as np

from ..distributions import LOG_ZERO, log_sum

_FAR = 0.8  # most places are far from any one cause: this quantile of their evidence is that for none at all


def tempered(log: np.ndarray, log_prior: np.ndarray, temperature: float) -> np.ndarray:
    """The log evidence (k,) with the same total, and with what sets near rivals apart divided by the temperature.

    Places that explain nothing gain nothing: an error in the model does not make a cause out of none. Equation 13 of
    docs/method.md.
    """
    known = np.isfinite(log) & np.isfinite(log_prior)
    if not known.any():
        return log
    behind = np.max(log[known] - log_prior[known]) - (log[known] - log_prior[known])
    far = np.minimum(behind / max(float(np.quantile(behind, _FAR)), 1e-9), 1.0) ** 2
    flatter = np.full(len(log), -np.inf)
    flatter[known] = log_prior[known] - behind * (far + (1 - far) / temperature)
    return flatter - log_sum(flatter) + log_sum(log)


def with_tail(log: np.ndarray, log_prior: np.ndarray, share: float, temperature: float) -> np.ndarray:
    """Log probabilities (k,), of which a share goes to the same with all the evidence tempered (eq. 14)."""
    tail = log / temperature + log_prior * (1 - 1 / temperature)
    return np.logaddexp(log + math.log1p(-share), tail - max(log_sum(tail), LOG_ZERO) + math.log(share))
