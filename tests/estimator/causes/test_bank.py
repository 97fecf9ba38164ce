"""The evidence for a cause against dense textbook formulas, and the outage factors against solving the network."""

import numpy as np
import pytest
from leak_cases import case_with
from leaklocator.estimator.causes.bank import Bank
from leaklocator.estimator.causes.candidates import Candidates, Scope
from leaklocator.estimator.causes.kinds import Shift, Shut
from leaklocator.estimator.causes.sizes import Size
from leaklocator.estimator.fit.fit import Fit
from leaklocator.estimator.fit.observations import observe
from leaklocator.estimator.fit.sampling import sample
from leaklocator.estimator.hydraulics.solver import Solver
from scipy.special import logsumexp
from scipy.stats import multivariate_normal


@pytest.fixture(scope="module")
def scope():
    case = case_with(step=21600, gauges=5)
    fit = Fit(
        Solver(case.network), observe(case.network, sample(case.network, case.readings, case.baseline, case.event))
    )
    fit.converge()
    return Scope(fit)


@pytest.mark.parametrize("seed", range(3))
def test_the_evidence_beside_another_cause_is_the_dense_one(scope, seed):
    backdrop, random = scope.backdrop, np.random.default_rng(seed)
    columns = (
        0.01 * random.normal(size=(*scope.fit.observations.values.shape, 4)) * scope.fit.linear.own.sum(2)[..., None]
    )
    white = backdrop.whiten(columns)
    offered = Candidates(Shift, None, np.arange(3), np.full(3, 0.01), Size((2.0,), mean=0.5), columns[:, :, :3])
    given = backdrop.given([(backdrop.effect(white[:, 3]), 1.0, 0.3)])
    found = Bank(backdrop, offered).scan(given).log - logsumexp(given.log_evidence)

    precision = np.eye(len(white)) - backdrop.explained @ backdrop.explained.T
    logs = np.zeros((len(backdrop.shrink), 4))
    for scenario, shrink in enumerate(backdrop.shrink):
        covariance = np.linalg.inv(precision - backdrop.axes * shrink @ backdrop.axes.T)
        covariance += 0.3**2 * np.outer(white[:, 3], white[:, 3])
        for at, effect in enumerate([*white.T[:3], 0 * white[:, 0]]):
            normal = multivariate_normal(white[:, 3] + 0.5 * effect, covariance + 4 * np.outer(effect, effect))
            logs[scenario, at] = normal.logpdf(backdrop.readings.white) + backdrop.log_prior[scenario]
    dense = logsumexp(logs, axis=0)
    assert found == pytest.approx(dense[:3] - dense[3] + np.log(0.01), abs=1e-3)


def test_the_linear_effect_of_shutting_a_pipe_is_near_the_exact_one(scope):
    fit = scope.fit
    [offered] = Shut.candidates(scope)
    sizes, agreements = [], []
    felt = np.abs(offered.columns @ offered.basis.T).max(axis=(0, 1)) > 1e-6  # the others' ratios are of rounding
    for index in np.flatnonzero(felt):
        scene = fit.scene_with([offered.make(index, 1.0, 0.0)])
        exact = (fit.predict(scene, fit.solve(scene, fit.always, fit.states)) - fit.linear.predicted).ravel()
        linear = (offered.columns @ offered.basis[index]).ravel()
        sizes.append(exact @ linear / (linear @ linear))
        agreements.append(exact @ linear / np.linalg.norm(exact) / np.linalg.norm(linear))
    assert np.median(agreements) > 0.97 and np.median(sizes) == pytest.approx(1, abs=0.3)
    assert fit.network.link_index["M0"] not in offered.places  # the only main, which nothing can stand in for
