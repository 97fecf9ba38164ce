"""The linear Gaussian model and the leak's evidence, against dense textbook formulas."""

import numpy as np
import pytest
from leaklocator.estimator.distributions import Variance
from leaklocator.estimator.fit.basis import reduce
from leaklocator.estimator.fit.gaussian import Noise, Posterior, Term
from leaklocator.estimator.priors import OUTFLOW
from scipy.linalg import block_diag
from scipy.stats import multivariate_normal


@pytest.mark.parametrize("seed", range(5))
def test_posterior_is_the_dense_one_with_gaps(seed):
    random = np.random.default_rng(seed)
    local, shared = random.normal(size=(6, 4, 5)), random.normal(size=(6, 4, 3))
    residual = np.where(random.random((6, 4)) < 0.2, np.nan, random.normal(size=(6, 4)))
    scale = random.uniform(1, 3, 6)
    posterior = Posterior(
        {"a": Term(local, Variance(0.5, False)), "b": Term(shared, Variance(2.0, True))}, residual, Noise({}, scale)
    )

    read, design = ~np.isnan(residual.ravel()), shared.reshape(24, 3)
    covariance = (
        block_diag(*(0.25 * each @ each.T * times for each, times in zip(local, scale))) + 4 * design @ design.T
    )
    precision = np.zeros((24, 24))
    precision[np.ix_(read, read)] = np.linalg.inv(covariance[np.ix_(read, read)])
    weights = precision @ np.nan_to_num(residual.ravel())
    assert posterior.weights.ravel() == pytest.approx(weights, abs=1e-6)
    assert posterior.causes("b") == pytest.approx(4 * design.T @ weights, abs=1e-6)
    white, flat = posterior.whiten(local)[:, 0], local[:, :, 0].ravel()
    assert white @ posterior.unexplained(white) == pytest.approx(flat @ precision @ flat, abs=1e-6)
    whole = random.normal(size=(6, 4))
    evidence = Posterior(posterior.terms, whole, posterior.noise).log_evidence - 12 * np.log(2 * np.pi)
    assert evidence == pytest.approx(multivariate_normal(cov=covariance).logpdf(whole.ravel()))
    assert posterior.own_precision()[1] == pytest.approx(precision[1::4, 1::4], abs=1e-6)
    assert posterior.instant_precision()[2] == pytest.approx(precision[8:12, 8:12], abs=1e-6)


def test_a_large_models_blocks_are_the_dense_ones_to_single_precision():
    random = np.random.default_rng(0)
    shared, own = random.normal(size=(48, 20, 400)), np.tile(np.eye(20), (48, 1, 1))
    terms = {"own": Term(own, Variance(0.01, False)), "shared": Term(shared, Variance(1.0, True))}
    posterior, design = Posterior(terms, random.normal(size=(48, 20)), Noise({}, np.ones(48))), shared.reshape(960, -1)
    precision = np.linalg.inv(1e-4 * np.eye(960) + design @ design.T)
    assert posterior.instant_precision()[2] == pytest.approx(precision[40:60, 40:60], abs=1e-5 * precision.max())
    assert posterior.own_precision()[1] == pytest.approx(precision[1::20, 1::20], abs=1e-7 * precision.max())


def test_learns_the_noise_and_finds_a_disturbance():
    random = np.random.default_rng(0)
    own, pattern = np.tile(np.eye(20), (48, 1, 1)), random.normal(size=20)
    terms = {"gauge": Term(own, Variance(0.01, False)), "offset": Term(own, Variance(0.1, True))}
    residual = 0.05 * random.normal(size=(48, 20)) + 2 * random.normal(size=20)
    noise = Noise({}, np.ones(48))
    for _ in range(15):
        noise = Posterior(terms, residual, noise).learn()
    assert noise.deviation("gauge") == pytest.approx(0.05, rel=0.1)
    assert noise.deviation("offset") == pytest.approx(2, rel=0.35)
    nothing = np.zeros((20, 0))
    assert Posterior(terms, residual, noise).disturbances(nothing).shape == (20, 0)
    [found] = (
        Posterior(terms, residual + 0.1 * np.outer(random.normal(size=48), pattern), noise).disturbances(nothing).T
    )
    assert abs(np.corrcoef(found, pattern)[0, 1]) > 0.98


def test_reduction_keeps_the_covariance_of_responses_within_its_modes():
    random = np.random.default_rng(1)
    weights, parts = random.normal(size=(7, 2)), random.normal(size=(2, 60, 3))
    responses = np.tensordot(weights, parts, 1)
    basis, columns = reduce(responses.__getitem__, weights, range(7))
    whole = responses.transpose(0, 2, 1).reshape(21, 60)
    assert basis.shape == (60, 6)
    assert columns.reshape(21, 6) @ columns.reshape(21, 6).T == pytest.approx(whole @ whole.T)


@pytest.mark.parametrize(("size", "deviation"), [(0.005, 0.0005), (0.0, 0.002), (-0.003, 0.001), (0.05, 0.2)])
def test_the_size_integral_is_the_numerical_one(size, deviation):
    flow = (np.arange(400_000) + 0.5) * 2e-6
    scales = np.array(OUTFLOW.scales)
    prior = OUTFLOW.weights / scales * (2 / np.pi) ** 0.5 @ np.exp(-((flow / scales[:, None]) ** 2) / 2)
    weight = prior * np.exp((size * flow - flow**2 / 2) / deviation**2) * 2e-6
    mean = weight @ flow / weight.sum()
    expected = np.log(weight.sum()), mean, weight @ (flow - mean) ** 2 / weight.sum()
    found = OUTFLOW.posterior(np.array([deviation**-2]), np.array([size / deviation**2]))
    assert np.ravel(found) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("level", "expected"), [(2.0, 2.0), (-2.0, 0.0)])
def test_a_positive_term_is_held_at_zero_while_the_readings_pull_it_below(level, expected):
    own = np.tile(np.eye(3), (20, 1, 1))
    terms = {
        "own": Term(own, Variance(1.0, False)),
        "level": Term(np.ones((20, 3, 1)), Variance(5.0, True, positive=True)),
    }
    noise = Noise({}, np.ones(20))
    for residual in (-2.0, level, level):  # held first, to see it let go
        noise = Posterior(terms, np.full((20, 3), residual), noise).learn()
    assert Posterior(terms, np.full((20, 3), level), noise).causes("level") == pytest.approx([expected], abs=0.01)
