"""What a cause must stand out from: the fit's errors, and the scattered changes that any two days have.

One pair of periods cannot show how large those changes are (small leaks, customers' habits, the gauges' zeros). So the
evidence is summed over a grid of their variances. Equations 1 to 6 of docs/method.md.

There are N readings, c points of the grid, and k axes along which the grid's variances lie.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import numpy as np

from .. import priors
from ..distributions import Variance, log_sum
from ..fit.fit import Fit
from ..fit.gaussian import Noise, Posterior, Term
from ..fit.linearised import CHANGES

NO_CHANGE = 0  # the point of the grid at which all its variances are 0
_UNSEEN = 0.3  # the χ² below which a point's change is the same as none
_MOST_CORRELATION = 0.7  # from one instant to the next: a day's readings cannot show more than this reliably


@dataclass(frozen=True, eq=False)
class Effect:
    """A change in all the readings."""

    white: np.ndarray  # (N,) a, in units of the passing noise (eq. 1)
    projected: np.ndarray  # (N,) P·a: less what the fit's lasting errors could account for (eq. 2)
    on_axes: np.ndarray  # (k,) Uᵀa (eq. 3)
    # With each set of signatures, once computed. Weak, or they would outlive their search in a cycle.
    products: WeakKeyDictionary[object, np.ndarray] = field(default_factory=WeakKeyDictionary)


@dataclass(frozen=True, eq=False)
class Conditional:
    """The null model with j causes added, at some points of the grid."""

    effects: list[Effect]  # the readings', then the causes'
    points: np.ndarray  # (c,)
    mixes: np.ndarray  # (c, 1 + j, 1 + j) of the effects: the residual y″, then the rows of R·Hᵀ (eq. 5)
    log_evidence: np.ndarray  # (c,) with each point's prior (eq. 6)
    misfit: np.ndarray  # (c,) the χ² that is left, and the cost of the causes' free sizes

    def only(self, kept: np.ndarray) -> Conditional:
        arrays = self.points, self.mixes, self.log_evidence, self.misfit
        return Conditional(self.effects, *(each[kept] for each in arrays))


class NullModel:
    def __init__(self, fit: Fit, residual: np.ndarray) -> None:
        """`residual` (t, s) is the readings less the model without any cause."""
        self._posterior = _without_changes(fit, residual)
        self.explained = self._posterior.explained  # (N, r) E of eq. 2
        terms = fit.linear.terms
        sources = {name: self.whiten(terms[name].columns) for name in ("background", "habits", "drift")}
        growth = fit.linear.all_over * fit.during(fit.event)[:, None, None] * bool(fit.baseline)
        sources["background"] = np.hstack([sources["background"], self.whiten(growth)])
        fitted = {name: float(np.sqrt(np.median(fit.noise.of(name, terms[name])))) for name in sources}
        sources["as fitted"] = np.hstack([fitted[name] * each for name, each in sources.items()])
        sources["runs"] = self.whiten(fit.linear.run_means())
        axes, eigenvalues = zip(*(self._axes(sources[name]) for name in priors.CHANGES))
        self.axes = np.hstack(axes)  # (N, k) U of eq. 3
        usual = priors.USUAL_BACKGROUND * fit.linear.usual_demand
        excess = {"background": 1 / usual, "as fitted": fitted["background"] / usual}
        ratios, prior, self.is_usual = _grid(eigenvalues, excess)
        self.shrinkage = ratios / (1 + ratios)  # (c, k) h of eq. 3
        self.added_chi2 = ratios.sum(axis=1)  # (c,) that each point's changes are expected to give
        self.log_prior, self._log_volume = np.log(prior), np.log1p(ratios).sum(axis=1) / 2
        self.readings = self.effect_of(residual)

    def _axes(self, white: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """U and λ of eq. 3, for the columns Z of one source of change."""
        projected = self.project(white)
        eigenvalues, vectors = np.linalg.eigh(white.T @ projected)
        kept = eigenvalues > 1e-10 * eigenvalues.max(initial=1e-20)
        return projected @ (vectors[:, kept] / np.sqrt(eigenvalues[kept])), eigenvalues[kept]

    def learn_from(self, pairs: Sequence[np.ndarray]) -> None:
        """Make the grid's points as likely as they were on these pairs of ordinary periods: each a residual (t, s)."""
        logs = [self._conditional([self.effect_of(each)], np.eye(1), None).log_evidence for each in pairs]
        if len(logs) > 1:  # one pair may have had a leak of its own
            self.is_usual = self.is_usual | (self.added_chi2 <= self.added_chi2[np.argmax(logs, axis=1)].max())
        seen = sum(np.exp(log - log_sum(log)) for log in logs)
        self.log_prior = np.log((priors.CHANGES_DOF * np.exp(self.log_prior) + seen) / (priors.CHANGES_DOF + len(logs)))

    def whiten(self, columns: np.ndarray) -> np.ndarray:
        """(N, p) from (t, s, p)."""
        return self._posterior.whiten(np.nan_to_num(columns))

    def project(self, white: np.ndarray) -> np.ndarray:
        return white - self.explained @ (self.explained.T @ white)

    def effect(self, white: np.ndarray) -> Effect:
        return Effect(white, self.project(white), white @ self.axes)

    def effect_of(self, change: np.ndarray) -> Effect:
        """Of a change (t, s) in the readings' own units."""
        return self.effect(self.whiten(change[:, :, None])[:, 0])

    def given(self, causes: Sequence[tuple[Effect, float, float]], point: int | None = None) -> Conditional:
        """Each cause is its signature, and the mean and standard deviation of its size. At one point, or at all."""
        centre = np.diag([1.0, *(deviation for _, _, deviation in causes)])
        centre[0, 1:] = [-mean for _, mean, _ in causes]
        return self._conditional([self.readings, *(effect for effect, _, _ in causes)], centre, point)

    def _conditional(self, effects: list[Effect], centre: np.ndarray, point: int | None) -> Conditional:
        """`centre` (1 + j, 1 + j) mixes the effects into y′ and the columns of H (eq. 5)."""
        points = np.arange(len(self.shrinkage)) if point is None else np.array([point])
        forms = ("white", "projected", "on_axes")
        white, projected, on_axes = (centre @ [getattr(each, form) for each in effects] for form in forms)
        products = white @ projected.T - (self.shrinkage[points, None, :] * on_axes) @ on_axes.T  # eq. 4
        eigenvalues, vectors = np.linalg.eigh(products[:, 1:, 1:])
        eigenvalues = 1 + np.maximum(eigenvalues, 0.0)  # of M
        root = vectors.transpose(0, 2, 1) / np.sqrt(eigenvalues)[:, :, None]  # R
        absorbed = root @ products[:, 1:, :1]
        mixes = np.zeros((len(points), *centre.shape))
        mixes[:, 0, 0], mixes[:, :1, 1:], mixes[:, 1:, 1:] = 1.0, -absorbed.transpose(0, 2, 1) @ root, root
        misfit = products[:, 0, 0] - np.sum(absorbed**2, axis=(1, 2)) + np.log(eigenvalues).sum(axis=1)
        log_evidence = (self.log_prior - self._log_volume)[points] - misfit / 2  # eq. 6
        return Conditional(effects, points, mixes @ centre, log_evidence, misfit)


def _without_changes(fit: Fit, residual: np.ndarray) -> Posterior:
    """The fit's errors, but for those that differ between the periods, and with their correlation in time."""
    left, terms = fit.posterior.left, fit.linear.terms
    correlation = float(np.clip(np.sum(left[1:] * left[:-1]) / max(np.sum(left**2), 1e-30), 0.0, _MOST_CORRELATION))
    # Errors that carry over from one instant to the next average out more slowly, as if they were larger.
    noise = Noise(fit.noise.variance, fit.noise.instant * (1 + correlation) / (1 - correlation))
    # And that share of a gauge's own variance may last through each period, as with the warmth of the day.
    wander = terms["drift"].columns * np.sqrt(2 * correlation * fit.noise.of("gauge", terms["gauge"]))
    kept = {name: term for name, term in terms.items() if name not in CHANGES}
    return Posterior({**kept, "wander": Term(wander, Variance(1.0, shared=True))}, residual, noise)


def _grid(eigenvalues: Sequence[np.ndarray], excess: dict[str, float]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each point: σ²λ on each axis (c, k), its prior (c,), and whether such a change is usual anywhere (c,).

    `excess` is how many times the usual background a unit of each source is.
    """
    ratios, is_usual = [np.zeros(sum(map(len, eigenvalues)))], [True]
    prior = [1 - sum(share for _, share in priors.CHANGES.values())]
    for index, (source, (deviations, share)) in enumerate(priors.CHANGES.items()):
        for deviation in deviations:
            ratio = np.concatenate([each * deviation**2 * (at == index) for at, each in enumerate(eigenvalues)])
            chance = share / len(deviations) / (1 + (deviation * excess.get(source, 0.0)) ** 2)
            if ratio.sum() < _UNSEEN:
                prior[NO_CHANGE] += chance
            else:
                ratios.append(ratio)
                prior.append(chance)
                is_usual.append(source == "runs")
    return np.array(ratios), np.array(prior), np.array(is_usual)
