"""Finding steps in gauges' series, which also swing by the hour, the weekday, the weather and the season.

The swings are a Gaussian process whose variances are fitted to the series by restricted maximum likelihood. Steps are
added one at a time by generalised least squares. A leak adds the same flow by night as by day, and a change in demand
scales the day's profile, so both are offered at each time, and the one that fits better is taken.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack
from scipy.stats import chi2, norm

from ...errors import Message
from ..progress import Progress
from .series import BIN, DAY, HOUR, WEEK, robust_sd, sd_by_hour, weekday

THRESHOLD = 5.5  # standard errors; noise alone reaches about 4 once in a year of bins

_WINDOW = 4 * WEEK // BIN  # bins fitted together: enough to learn the week, too few for its shape to change
_MARGIN = WEEK // 2 // BIN
_TRIAL = 3.5  # a step is tried from here, because until it is in the model it inflates the fitted noise
_MOST_TERMS = 40
_LEAK, _DEMAND, _SPIKE = range(3)


@dataclass(frozen=True, eq=False)
class Step:
    time: float  # s
    size: np.ndarray  # (k,) in each of the k series
    score: float  # in standard errors


def windows(count: int, progress: Progress) -> Iterator[tuple[slice, slice]]:
    """Overlapping runs of bins to fit, each with the part of it whose steps count."""
    parts = max(1, -(-(count - 2 * _MARGIN) // (_WINDOW - 2 * _MARGIN)))
    starts = np.linspace(0, max(count - _WINDOW, 0), parts).astype(int)
    edges = [0, *((starts[:-1] + starts[1:] + _WINDOW) // 2), count]
    for number, start in enumerate(starts):
        progress(number / parts, Message("Looking for onsets"))
        # Neighbours share a few bins, lest each leave a step on the edge to the other.
        yield slice(start, start + _WINDOW), slice(max(edges[number] - 3, 0), edges[number + 1] + 3)


class StepFit:
    """k series (b, k) that share their steps' times and, but for scale, their noise."""

    def __init__(self, seconds: np.ndarray, series: np.ndarray, demand: np.ndarray, leak: np.ndarray) -> None:
        """`demand` (b,) is how a rise in demand shows in the series at each time, and `leak` (b,) how a leak does."""
        self._seconds = seconds
        self._scale = max(float(series.std(axis=0).mean()), 1e-7)
        self._series = (series - series.mean(axis=0)) / self._scale
        self._shapes = {_LEAK: leak / leak.mean(), _DEMAND: demand / max(np.abs(demand).mean(), 1e-12)}
        self._kernels = _kernels(seconds, self._shapes[_DEMAND], sd_by_hour(seconds, self._series))
        self._variances = np.full(len(self._kernels), 0.02)
        self._terms: list[tuple[int, int]] = []
        self._fit_noise(15)

    def steps(self) -> list[Step]:
        """The steps of a leak's shape that stand out from the noise."""
        for _ in range(4):
            before = set(self._terms)
            # The fitted drift may have swallowed a step whole, so the likeliest always gets a trial.
            self._terms.append(self._best_term(only_leaks=True)[1])
            while len(self._terms) < min(_MOST_TERMS, len(self._seconds) // 8):
                score, term = self._best_term()
                if score < _TRIAL:
                    break
                self._terms.append(term)
            self._fit_noise(8)
            self._move_terms()
            self._prune(THRESHOLD - 1)
            if set(self._terms) == before:
                break
        # A step in the middle of a bin may have been taken as two, one on either side of it.
        self._terms = list({(_SPIKE if (kind, at + 1) in self._terms else kind, at): 0 for kind, at in self._terms})
        self._fit_noise(6)
        self._prune(THRESHOLD)
        sizes, errors = self._sizes(self._terms)
        found = {
            term: (size, float(score)) for term, size, score in zip(self._terms, sizes, self._score(sizes / errors))
        }
        steps = []
        for (kind, index), (size, score) in found.items():
            if kind == _LEAK and index > 0:
                steps.append(Step(self._start(index, size), size * self._scale, score))
            elif kind == _SPIKE and (_SPIKE, index + 1) in found and (_SPIKE, index - 1) not in found:
                # Outliers in a row are a surge: a step up and a step down.
                last = next(at for at in range(index, len(self._seconds)) if (_SPIKE, at + 1) not in found)
                steps.append(Step(float(self._seconds[index]), size * self._scale, score))
                steps.append(Step(float(self._seconds[last] + BIN), -size * self._scale, score))
        return steps

    def step_at(self, times: list[float]) -> tuple[np.ndarray, np.ndarray]:
        """The sizes (j, k) of steps at j given times, and their standard errors (j, k)."""
        self._terms = [(_LEAK, int(np.searchsorted(self._seconds + BIN / 2, time))) for time in times]
        self._fit_noise(6)
        sizes, errors = self._sizes(self._terms)
        return sizes * self._scale, errors * self._scale

    def _design(self, terms: list[tuple[int, int]]) -> np.ndarray:
        index = np.arange(len(self._seconds))
        columns = [index == at if kind == _SPIKE else (index >= at) * self._shapes[kind] for kind, at in terms]
        return np.column_stack([np.ones(len(index)), *columns])

    def _projector(self, terms: list[tuple[int, int]]) -> np.ndarray:
        """(b, b) The inverse covariance of what the terms leave."""
        design = self._design(terms)
        weighted = self._inverse @ design
        return self._inverse - weighted @ np.linalg.pinv(design.T @ weighted, 1e-12, hermitian=True) @ weighted.T

    def _fit_noise(self, rounds: int) -> None:
        count, channels = self._series.shape
        for left in range(rounds, -1, -1):
            covariance = (self._variances @ self._kernels).reshape(count, count)
            covariance[np.diag_indices(count)] += 1e-7 * self._variances.sum() + 1e-9
            lower = np.tril(lapack.dpotri(lapack.dpotrf(covariance, lower=True)[0], lower=True)[0])
            self._inverse = lower + np.tril(lower, -1).T
            if left:
                projector = self._projector(self._terms)
                weights = projector @ self._series
                seen = self._kernels @ (weights @ weights.T).ravel() / channels
                expected = self._kernels @ projector.ravel()
                self._variances *= np.clip(seen / np.maximum(expected, 1e-12), 0.2, 5)

    def _scan(self, projector: np.ndarray, kind: int) -> np.ndarray:
        """(b, k) The size over its standard error of a term of this kind at each bin."""
        weights = projector @ self._series
        if kind == _SPIKE:
            variance, unexplained = np.diag(projector), np.diag(self._inverse)
        else:
            shape = self._shapes[kind]
            weights = np.cumsum((weights * shape[:, None])[::-1], axis=0)[::-1]
            upper = np.triu(projector, 1) @ shape
            variance = np.cumsum((shape * (2 * upper + shape * np.diag(projector)))[::-1])[::-1]
            unexplained = np.full(len(shape), variance.max())
        is_free = variance > 1e-7 * unexplained
        return np.where(is_free[:, None], weights / np.sqrt(np.where(is_free, variance, 1))[:, None], 0)

    def _score(self, z: np.ndarray) -> np.ndarray:
        """One score from k, as unlikely by chance as they are together."""
        squares = (z**2).sum(axis=1)
        if z.shape[1] == 1:
            return np.sqrt(squares)
        chance = chi2.sf(squares, z.shape[1])
        return np.where(chance > 1e-300, norm.isf(np.maximum(chance, 1e-300) / 2), np.sqrt(squares))

    def _usual(self, projector: np.ndarray) -> np.ndarray:
        """(k,) Where the model is too hopeful, the scores of all times spread wider than 1, and are scaled back."""
        return np.maximum(robust_sd(self._scan(projector, _LEAK)), 1)

    def _best_term(self, *, only_leaks: bool = False) -> tuple[float, tuple[int, int]]:
        projector = self._projector(self._terms)
        scores = np.array([self._score(self._scan(projector, kind)) for kind in (_LEAK, _DEMAND, _SPIKE)])
        scores[:_SPIKE, :3] = scores[:_SPIKE, -2:] = 0  # a step needs readings on both sides
        scores[_SPIKE, scores[_SPIKE] < _TRIAL + 1] = 0
        if only_leaks or np.ptp(self._shapes[_DEMAND]) < 0.1:  # without a daily swing the two look the same
            scores[_DEMAND] = 0
        scores[_SPIKE] *= not only_leaks
        kind, index = np.unravel_index(scores.argmax(), scores.shape)
        return float(scores.max()), (int(kind), int(index))

    def _move_terms(self) -> None:
        """Choose each term again, now that the others are known."""
        for _ in range(len(self._terms)):
            self._terms.pop(0)
            self._terms.append(self._best_term()[1])

    def _sizes(self, terms: list[tuple[int, int]]) -> tuple[np.ndarray, np.ndarray]:
        """The terms' sizes (j, k) and their standard errors (j, k)."""
        design = self._design(terms)
        weighted = self._inverse @ design
        covariance = np.linalg.pinv(design.T @ weighted, 1e-12, hermitian=True)
        sizes = (covariance @ weighted.T @ self._series)[1:]
        errors = np.sqrt(np.maximum(np.diag(covariance)[1:], 1e-24))
        return sizes, errors[:, None] * self._usual(self._projector(terms))

    def _prune(self, least: float) -> None:
        while self._terms:
            scores = self._score(np.divide(*self._sizes(self._terms)))
            if scores.min() >= least:
                return
            self._terms.pop(int(scores.argmin()))

    def _start(self, index: int, size: np.ndarray) -> float:
        """The step's time within its bins, from the share of it that each of the two holds."""
        beside = [(_SPIKE, index - 1), (_SPIKE, index)]
        extra = self._sizes([term for term in self._terms if term not in beside] + beside)[0][-2:]
        early, late = extra @ size / (size @ size) / self._shapes[_LEAK][index - 1 : index + 1]
        if self._seconds[index] - self._seconds[index - 1] > BIN:
            early = 0
        return float(self._seconds[index] - BIN * (np.clip(early, 0, 1) + np.clip(late, -1, 0)))


def _kernels(seconds: np.ndarray, demand: np.ndarray, restless: np.ndarray) -> np.ndarray:
    """(c, b·b) The covariances of the c ways in which a series moves without a leak."""

    def same(label: np.ndarray) -> np.ndarray:
        return label[:, None] == label

    apart = np.abs(seconds[:, None] - seconds)
    is_same_bin, is_same_day, is_same_hour = apart == 0, same(seconds // DAY), same(seconds % DAY)
    weather = np.exp(-apart / WEEK)
    # How much of the night's flow is demand, and so scales with it, is not known: all and none are both offered.
    scaled, daytime = np.outer(demand, demand), np.outer(demand - demand.min(), demand - demand.min())
    kernels = [
        is_same_bin,
        is_same_bin * scaled,
        is_same_bin * restless**2,
        np.exp(-apart / (4 * HOUR)) * np.outer(restless, restless),
        np.exp(-apart / (4 * HOUR)) * scaled,
        is_same_day * scaled,
        is_same_day * daytime,
        weather * scaled,
        weather * daytime,
        np.exp(-apart / DAY),
        (1 + apart / WEEK) * weather,  # smooth drift: the season, or a growing leak
        is_same_hour,
        is_same_hour & same(weekday(seconds) >= 5),
        same(seconds % WEEK),
    ]
    return np.array([kernel.ravel() for kernel in kernels], float)
