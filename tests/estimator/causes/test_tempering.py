"""Tempering, by hand."""

import numpy as np
import pytest
from leaklocator.estimator.causes.tempering import tempered, with_tail
from scipy.special import logsumexp

EVEN = np.zeros(10)
NEAR_AND_FAR = -np.array([0.0, 4, *[1000] * 8])  # two near rivals, and eight places that explain nothing


def test_near_rivals_draw_closer_and_far_places_gain_nothing():
    log = tempered(NEAR_AND_FAR, EVEN, 4.0)
    assert log[0] - log[1] == pytest.approx(1.0, abs=1e-3) and log[0] - log[2] == pytest.approx(1000)


@pytest.mark.parametrize("seed", range(5))
def test_it_keeps_the_total_the_order_of_the_evidence_and_what_cannot_be(seed):
    random = np.random.default_rng(seed)
    evidence, prior = np.r_[random.normal(0, 20, 30), -np.inf], random.normal(size=31)
    log = tempered(evidence + prior, prior, 3.0)
    assert logsumexp(log) == pytest.approx(logsumexp(evidence + prior)) and log[-1] == -np.inf
    assert np.array_equal(np.argsort(log - prior), np.argsort(evidence))
    assert tempered(evidence + prior, prior, 1.0) == pytest.approx(evidence + prior)


def test_the_prior_is_not_tempered():
    prior = np.log([0.7, 0.2, 0.1])
    assert tempered(prior + 5, prior, 4.0) == pytest.approx(prior + 5)


def test_the_tail_gets_its_share_and_no_more():
    probability = np.exp(with_tail(np.log([0.9, 0.1]), np.log([0.5, 0.5]), 0.2, 2.0))
    assert probability == pytest.approx(0.8 * np.array([0.9, 0.1]) + 0.2 * np.array([0.75, 0.25]))  # √9 to 1
