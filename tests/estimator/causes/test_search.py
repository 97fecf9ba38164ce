"""What the search keeps and frees between its rounds."""

import gc
from dataclasses import replace

import numpy as np
import pytest
from leak_cases import case_with, pipes, run
from leaklocator import Settings
from leaklocator.estimator.causes import exact
from leaklocator.estimator.causes.averaging import average
from leaklocator.estimator.causes.backdrop import Backdrop
from leaklocator.estimator.causes.conclusion import Conclusion, conclude
from leaklocator.estimator.causes.diagnosis import diagnose
from leaklocator.estimator.causes.kinds import Leak
from leaklocator.estimator.causes.search import Search
from leaklocator.estimator.fit.fit import Fit
from leaklocator.estimator.fit.observations import observe
from leaklocator.estimator.fit.sampling import sample
from leaklocator.estimator.heads.balanced import balanced_states
from leaklocator.estimator.hydraulics.solver import Solver

[PIPE] = pipes(1)


@pytest.fixture(scope="module")
def case():
    return case_with((PIPE, 3.0))


@pytest.fixture
def diagnosis(case):
    samples = sample(case.network, case.readings, case.baseline, case.event)
    return diagnose(Fit(Solver(case.network), observe(case.network, samples)), Settings())


def again(diagnosis):
    return Search(diagnosis.search.fit, diagnosis.search.rules, [None])


def test_a_pipe_that_misled_may_not_lead_but_keeps_a_chance(diagnosis):
    best = int(np.argmax(diagnosis.spreads[0].log_probability))
    diagnosis.search.rules.misleading.add(best)
    search = again(diagnosis)
    assert search.best_for(search.fitted, 0)[0].cause.place != best
    assert 0.05 < np.exp(average(search, search.fitted)[1][0].log_probability[best]) < 0.5


def test_the_pipes_beside_the_best_are_solved_exactly(diagnosis):
    search, network = again(diagnosis), diagnosis.search.fit.network
    exact.refine(search, search.fitted, 0, batches=3)
    [bank] = [bank for bank in search.slots[0].banks if bank.kind is Leak]
    ends, best = np.array([network.start, network.end]), search.best_for(search.fitted, 0)[0].cause.place
    beside = np.flatnonzero(np.isin(ends, ends[:, best]).any(axis=0))
    assert len(beside) > 2 and set(beside) <= set(bank.places[list(bank.solved)])


def test_the_heads_take_the_leak_from_where_the_fit_has_it(diagnosis):
    fit, leak = diagnosis.search.fit, diagnosis.spreads[0]
    elsewhere = replace(leak, cause=replace(leak.cause, place=(leak.cause.place + 40) % fit.network.link_count))
    heads = [[state.head for state in balanced_states(fit, Conclusion(leaks=(each,)))] for each in (leak, elsewhere)]
    assert np.array_equal(*heads)


def test_a_round_is_freed_without_the_garbage_collector(case):
    gc.collect()
    gc.disable()
    try:
        assert run(case).leaks
        assert not any(isinstance(each, Backdrop) for each in gc.get_objects())
    finally:
        gc.enable()


def test_a_fall_that_the_fit_has_given_up_on_is_a_doubt(diagnosis):
    fit = diagnosis.search.fit
    assert not conclude(diagnosis).evidence.doubts
    fit.observations.values[fit.event, 0] -= 10.0
    assert "poor_match" in [each.kind for each in conclude(diagnosis).evidence.doubts]
