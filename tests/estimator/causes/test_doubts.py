"""Each reason not to send a crew is given when it holds, and keeps a leak from being called probable."""

from dataclasses import replace

import numpy as np
import pytest
from grid_town import town_inp
from leak_cases import altered, case_with, diagnosed, kinds, pipes, run, simulator
from leaklocator.estimator.causes.conclusion import conclude
from leaklocator.estimator.causes.kinds.old_leak import OldLeak
from leaklocator.estimator.causes.ranking import search_area
from leaklocator.estimator.model.readings import Sensor
from leaklocator.simulation.scenario import spread_sensors
from leaklocator.simulation.simulate import FIELD, Upset

[PIPE] = pipes(1)


@pytest.fixture(scope="module")
def case():
    return case_with((PIPE, 3.0))


@pytest.fixture(scope="module")
def diagnosis(case):
    return diagnosed(case)


def doubts(diagnosis):
    return [each.kind for each in conclude(diagnosis).evidence.doubts if each.weight == "doubt"]


def with_leak(diagnosis, **changes):
    return replace(diagnosis, marginals=[replace(diagnosis.marginals[0], **changes), *diagnosis.marginals[1:]])


def test_a_clear_leak_has_none(diagnosis):
    assert conclude(diagnosis).evidence.found == 1 and doubts(diagnosis) == []


@pytest.mark.parametrize(("chance", "named", "expected"), [(0.9, 1, ["weak"]), (0.5, 0, ["faint_sign"]), (0.1, 0, [])])
def test_a_less_likely_leak(diagnosis, chance, named, expected):
    fainter = with_leak(diagnosis, chance=chance)
    assert (conclude(fainter).evidence.found, doubts(fainter)) == (named, expected)
    assert conclude(fainter).evidence.chance == chance


@pytest.mark.parametrize(("change", "doubt"), [({"settled": False}, "poor_match"), ({"shut": 2.0}, "hangs_on_valves")])
def test_a_search_that_is_unsure_says_so_and_flattens_the_probabilities(diagnosis, change, doubt):
    unsure = replace(diagnosis, **change)
    before, after = (conclude(each).evidence.log_probability[0] for each in (diagnosis, unsure))
    assert doubts(unsure) == [doubt] and after @ np.exp(after) < before @ np.exp(before) - 0.1  # its entropy


def test_two_causes_at_one_place_are_named_as_one(diagnosis):
    leak = diagnosis.marginals[0]
    old = replace(leak, cause=OldLeak(leak.cause.place, diagnosis.search.fit.always))
    [named] = conclude(replace(diagnosis, marginals=[leak, old, old])).causes
    assert named.finding.numbers["flow"] == pytest.approx(2 * 0.003, rel=0.1)


def test_a_wide_area(diagnosis):
    count = diagnosis.search.fit.network.link_count
    even = with_leak(diagnosis, log_probability=np.full(count, -np.log(count)))
    area = search_area(np.exp(conclude(even).evidence.log_probability[0]), diagnosis.search.fit.network.length)
    assert doubts(even) == ["wide_area"] and len(area) > count / 2


def test_a_change_that_nothing_explains_is_no_all_clear_and_no_invented_probability():
    case = case_with()
    zeros = 0.05 * np.random.default_rng(0).normal(size=12)
    result = run(altered(case, slice(12), lambda values, event: values + zeros * event[:, None]))
    assert result.verdict.startswith("No leak can be named.") and "unexplained" in kinds(result)
    assert sum(each.prob for each in result.candidates) < 0.3


def test_a_draw_that_lasts_to_the_end_is_no_all_clear_either():
    result = run(case_with(upsets=[Upset("draw", "J55", 3.0, (12, 24))]))
    assert kinds(result) >= {"none_named", "lasting_draw"} and sum(each.prob for each in result.candidates) < 0.3


def test_sensors_that_see_no_pipe():
    apart = "[JUNCTIONS]\nX 0 1 day\n[VALVES]\nPRV J66 X 100 PRV 30\n"  # the gauge reads the valve's setting
    case = case_with(text=town_inp(100, seed=2, extra=apart), sensors=[Sensor("X", "pressure", "X")])
    assert kinds(run(case)) >= {"blind", "none_named"}


def test_a_source_far_from_its_stated_head(case):
    result = run(altered(case, slice(12), lambda values, _: values - 8))
    [doubt] = result.weighing("doubt")
    assert (doubt.kind, doubt.nodes) == ("boundary_off", ("R0",)) and doubt.numbers["size"][0] == pytest.approx(
        -8, abs=1
    )
    assert result.verdict.startswith("Possible")


def test_gauges_far_from_the_model(case):
    result = run(altered(case, slice(12), lambda values, _: values + 12 * (-1) ** np.arange(12)))
    assert "gauges_off" in kinds(result) and "Probable" not in result.verdict


@pytest.mark.parametrize(("factor", "doubt"), [(8.0, "meter_off"), (-8.0, "meter_against")])
def test_a_meter_that_the_pressures_contradict(factor, doubt):
    network = simulator().network
    inner = network.link_ids[int(np.argsort(network.diameter)[-4])]
    case = case_with((PIPE, 3.0), sensors=[*spread_sensors(network, 12), Sensor("inner", "flow", inner)])
    result = run(altered(case, -1, lambda values, _: values * factor), trusted=("inner",))
    assert doubt in kinds(result) and "Probable" not in result.verdict


def test_areas_hold_the_leak_on_a_wrong_model():
    """With 90% in each, 20 or fewer of 24 happens one time in five, and 17 or fewer under one time in a hundred."""
    held = []
    for seed, pipe in enumerate(pipes(24, seed=7)):
        result = run(case_with((pipe, 3.0), uncertainty=FIELD, gauges=8, step=10800, seed=100 + seed))
        held.append(any(pipe in leak.area for leak in result.leaks))
    assert sum(held) >= 18
