"""The evidence for a cause against dense textbook formulas, and the outage factors against solving the network."""

from copy import copy
from itertools import combinations

import numpy as np
import pytest
from leak_cases import case_with
from leaklocator.estimator.causes.candidates import Candidates, Scope
from leaklocator.estimator.causes.kinds.leak import Leak
from leaklocator.estimator.causes.kinds.shifted import Shift
from leaklocator.estimator.causes.kinds.shut import Shut
from leaklocator.estimator.causes.null_model import NO_CHANGE
from leaklocator.estimator.causes.ranking import search_area
from leaklocator.estimator.causes.search.pairs import best_pair
from leaklocator.estimator.causes.signatures import Signatures
from leaklocator.estimator.distributions import Size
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
    null, random = scope.null_model, np.random.default_rng(seed)
    columns = (
        0.01 * random.normal(size=(*scope.fit.observations.values.shape, 4)) * scope.fit.linear.own.sum(2)[..., None]
    )
    white = null.whiten(columns)
    offered = Candidates(Shift, None, np.arange(3), np.full(3, 0.01), Size((2.0,), mean=0.5), columns[:, :, :3])
    given = null.given([(null.effect(white[:, 3]), 1.0, 0.3)])
    found = Signatures(null, offered).scan(given).log - logsumexp(given.log_evidence)

    precision = np.eye(len(white)) - null.explained @ null.explained.T
    logs = np.zeros((len(null.shrinkage), 4))
    for point, shrink in enumerate(null.shrinkage):
        covariance = np.linalg.inv(precision - null.axes * shrink @ null.axes.T)
        covariance += 0.3**2 * np.outer(white[:, 3], white[:, 3])
        for at, effect in enumerate([*white.T[:3], 0 * white[:, 0]]):
            normal = multivariate_normal(white[:, 3] + 0.5 * effect, covariance + 4 * np.outer(effect, effect))
            logs[point, at] = normal.logpdf(null.readings.white) + null.log_prior[point]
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


def reading(null, white):
    """The null model, had these been the readings."""
    changed = copy(null)
    changed.readings = null.effect(white)
    return changed


def test_areas_hold_what_they_claim_where_the_leak_and_the_errors_follow_the_priors(scope):
    null, random = scope.null_model, np.random.default_rng(0)
    [offered] = Leak.candidates(scope)
    leaks, count = Signatures(null, offered), len(null.explained)
    errors = np.linalg.cholesky(np.linalg.inv(np.eye(count) - null.explained @ null.explained.T))
    prior, held, stated = np.exp(leaks.log_prior), [], []
    for _ in range(400):
        pipe = random.choice(len(prior), p=prior / prior.sum())
        along = random.choice([0.0, 1.0, random.random()], p=[0.1, 0.1, 0.8])
        size = abs(random.normal()) * random.choice(offered.size.scales, p=offered.size.weights)
        white = size * leaks.signature(pipe, along).white + errors @ random.normal(size=count)
        scan = leaks.scan(reading(null, white).given([], NO_CHANGE))
        probability = np.exp(scan.log - scan.total)
        area = search_area(probability, scope.fit.network.length[leaks.places])
        held.append(pipe in area)
        stated.append(probability[area].sum())
    assert np.mean(stated) > 0.9 and np.mean(held) == pytest.approx(np.mean(stated), abs=0.035)  # three deviations


def test_the_best_pair_is_that_of_trying_every_two_pipes(scope):
    null, [offered] = scope.null_model, Leak.candidates(scope)
    leaks = Signatures(null, offered)
    white = np.transpose([leaks.signature(at, 0.5).white for at in range(len(leaks.places))])
    readings = white[:, [10, 90]] @ [0.02, 0.012]
    given = reading(null, readings).given([], NO_CHANGE)
    found = sorted(best_pair(given, leaks.scan(given), leaks.scan(given)))

    products, match, tried = white.T @ null.project(white), white.T @ null.project(readings), []
    for both in map(list, combinations(range(len(match)), 2)):
        precision = products[np.ix_(both, both)] + np.eye(2) / offered.size.scales[-1] ** 2
        sizes = np.linalg.solve(precision, match[both])
        if (sizes > 0).all() and (sizes <= offered.size.largest).all():
            tried.append((sizes @ match[both] - np.log(np.linalg.det(precision)), both, sizes))
    _, both, sizes = max(tried, key=lambda each: each[0])
    assert np.transpose(found).ravel() == pytest.approx([*both, *sizes], rel=1e-3)
