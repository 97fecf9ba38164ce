"""What a cause must stand out from: the fit's errors, and the scattered changes that any two days have.

One pair of periods cannot show how large those changes are (small leaks, customers' habits, the gauges' zeros). So each
sort is tried at a ladder of sizes, called scenarios here, and the evidence is summed over them.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import numpy as np

from ..fit.fit import Fit
from ..fit.gaussian import Noise, Posterior, Term
from ..fit.linearised import CHANGES
from .sizes import log_sum

_USUAL_BACKGROUND = 0.01  # of the demand: scattered changes larger than this are ever less likely than a leak
_LADDERS = {  # standard deviations, and the prior probability of the sort
    "background": (3e-5 * 2.5 ** np.arange(10), 0.2),  # m³/s over the whole network
    "habits": (0.005 * 2.5 ** np.arange(6), 0.1),  # of each node's demand
    "drift": (0.001 * 2.5 ** np.arange(6), 0.1),  # m at each gauge
    "as fitted": (2.0 ** np.arange(-2, 3), 0.1),  # times the mixture of the three that the fit found
    "runs": (np.array([0.5, 1.0]), 0.2),  # times what the runs of demand within the periods add to their means
}
_FIRMNESS = 1.0  # how many pairs of ordinary days those priors are worth
_UNSEEN = 0.3  # the χ² below which a scenario is the same as none
_MOST_PERSISTENCE = 0.7


@dataclass(frozen=True, eq=False)
class Effect:
    """A change in all N readings, in units of their noise."""

    white: np.ndarray  # (N,)
    left: np.ndarray  # (N,) less what the fit's errors could account for
    turned: np.ndarray  # (k,) along the scenarios' axes
    # With each bank, once computed. Weak, or the banks would outlive their search in a cycle.
    products: WeakKeyDictionary[object, np.ndarray] = field(default_factory=WeakKeyDictionary)


@dataclass(frozen=True, eq=False)
class Given:
    """The readings with j causes allowed for, in each of c scenarios."""

    effects: list[Effect]  # the readings', then the causes'
    scenarios: np.ndarray  # (c,)
    mixes: np.ndarray  # (c, 1 + j, 1 + j) of the effects: what is left over, then what the causes' sizes can absorb
    log_evidence: np.ndarray  # (c,)
    misfit: np.ndarray  # (c,) the χ² that is left


class Backdrop:
    """In a scenario, the inverse covariance of an effect's `left` is less by `axes·diag(shrink)·axesᵀ`."""

    def __init__(self, fit: Fit, residual: np.ndarray) -> None:
        """`residual` (t, s) is the readings less the model without any cause."""
        terms = fit.linear.terms
        carried = _carried(fit.posterior)
        # Errors that carry over from one instant to the next average out more slowly, as if they were larger.
        noise = Noise(fit.noise.variance, fit.noise.instant * (1 + carried) / (1 - carried))
        usual_terms = {name: terms[name] for name in terms if name not in CHANGES}
        # And that share of a gauge's own error may last a whole period, as with the warmth of the day.
        wander = terms["drift"].columns * np.sqrt(2 * carried * fit.noise.of("gauge", terms["gauge"]))
        usual_terms["wander"] = Term(wander, 1.0, True)
        self._posterior = Posterior(usual_terms, residual, noise)
        self.explained = self._posterior.explained
        growth = fit.linear.all_over * fit.during(fit.event)[:, None, None] * bool(fit.baseline)
        sorts = {name: self.whiten(terms[name].columns) for name in ("background", "habits", "drift")}
        sorts["background"] = np.hstack([sorts["background"], self.whiten(growth)])
        fitted = {name: float(np.sqrt(np.median(fit.noise.of(name, terms[name])))) for name in sorts}
        sorts["as fitted"] = np.hstack([fitted[name] * each for name, each in sorts.items()])
        sorts["runs"] = self.whiten(fit.linear.run_means())
        usual = _USUAL_BACKGROUND * fit.linear.usual_demand
        self._set_scenarios(sorts, {"background": 1 / usual, "as fitted": fitted["background"] / usual})
        self.readings = self.effect(self.whiten(residual[:, :, None])[:, 0])

    def _set_scenarios(self, sorts: dict[str, np.ndarray], excess: dict[str, float]) -> None:
        axes, strengths = [], []
        for white in sorts.values():
            left = self.project(white)
            strength, vectors = np.linalg.eigh(white.T @ left)
            kept = strength > 1e-10 * strength.max(initial=1e-20)
            axes.append(left @ (vectors[:, kept] / np.sqrt(strength[kept])))
            strengths.append(strength[kept])
        self.axes = np.hstack(axes)  # (N, k)
        ratios, prior = [np.zeros(self.axes.shape[1])], [1 - sum(share for _, share in _LADDERS.values())]
        is_usual = [True]
        for index, (sort, (sizes, share)) in enumerate(_LADDERS.items()):
            for size in sizes:
                ratio = np.concatenate([each * size**2 * (at == index) for at, each in enumerate(strengths)])
                chance = share / len(sizes) / (1 + (size * excess.get(sort, 0.0)) ** 2)
                if ratio.sum() < _UNSEEN:
                    prior[0] += chance
                else:
                    ratios.append(ratio)
                    prior.append(chance)
                    is_usual.append(sort == "runs")
        table = np.array(ratios)
        self.shrink, self.spread = table / (1 + table), table.sum(axis=1)  # (c, k), and (c,) the χ² that each adds
        self.log_prior, self._log_volume = np.log(prior), np.log1p(table).sum(axis=1) / 2
        self.is_usual = np.array(is_usual)  # none, runs, and any that ordinary days have shown

    def learn_from(self, pairs: Sequence[np.ndarray]) -> None:
        """Make the scenarios as likely as they were on these pairs of ordinary periods: each a residual (t, s)."""
        prior, readings, shares = np.exp(self.log_prior), self.readings, []
        for residual in pairs:
            self.readings = self.effect(self.whiten(residual[:, :, None])[:, 0])
            log = self.given(()).log_evidence
            shares.append(np.exp(log - log_sum(log)))
            self.is_usual = self.is_usual | (self.spread <= self.spread[np.argmax(log)]) & (len(pairs) > 1)
        self.readings, self.log_prior = readings, np.log((_FIRMNESS * prior + sum(shares)) / (_FIRMNESS + len(shares)))

    def whiten(self, columns: np.ndarray) -> np.ndarray:
        """(N, p) from (t, s, p)."""
        return self._posterior.whiten(np.nan_to_num(columns))

    def project(self, white: np.ndarray) -> np.ndarray:
        return white - self.explained @ (self.explained.T @ white)

    def effect(self, white: np.ndarray) -> Effect:
        return Effect(white, self.project(white), white @ self.axes)

    def given(self, causes: Sequence[tuple[Effect, float, float]], scenario: int | None = None) -> Given:
        """Each cause is its effect, and the mean and deviation of its size."""
        effects, count = [self.readings, *(effect for effect, _, _ in causes)], len(causes)
        scenarios = np.arange(len(self.shrink)) if scenario is None else np.array([scenario])
        mix = np.diag([1.0, *(deviation for _, _, deviation in causes)])
        mix[0, 1:] = [-mean for _, mean, _ in causes]
        white, left, turned = (mix @ [getattr(each, name) for each in effects] for name in ("white", "left", "turned"))
        products = white @ left.T - (self.shrink[scenarios, None, :] * turned) @ turned.T
        strength, vectors = np.linalg.eigh(products[:, 1:, 1:])
        strength = 1 + np.maximum(strength, 0.0)
        root = vectors.transpose(0, 2, 1) / np.sqrt(strength)[:, :, None]  # of the covariance of their sizes
        along = root @ products[:, 1:, :1]
        mixes = np.zeros((len(scenarios), 1 + count, 1 + count))
        mixes[:, 0, 0], mixes[:, :1, 1:], mixes[:, 1:, 1:] = 1.0, -along.transpose(0, 2, 1) @ root, root
        misfit = products[:, 0, 0] - np.sum(along**2, axis=(1, 2)) + np.log(strength).sum(axis=1)
        return Given(
            effects, scenarios, mixes @ mix, (self.log_prior - self._log_volume)[scenarios] - misfit / 2, misfit
        )


def _carried(posterior: Posterior) -> float:
    """The correlation between what the fit leaves at one instant and at the next."""
    left = posterior.left
    return float(np.clip(np.sum(left[1:] * left[:-1]) / max(np.sum(left**2), 1e-30), 0.0, _MOST_PERSISTENCE))
