"""From simulated readings to the pipe, the size and the search area."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from grid_town import town_inp
from leak_cases import NOISE, altered, case_with, keeping, kinds, pipes, run, simulator
from leaklocator import Cancelled, InputError, Period, Settings, locate
from leaklocator.estimator.model.network import Demands
from leaklocator.estimator.model.readings import Sensor
from leaklocator.simulation.scenario import spread_sensors
from leaklocator.simulation.simulate import EXACT

PIPE, OTHER = pipes(2)
# A district on a hill, behind a pump with no meter and with a tank of its own; and one behind a PRV with no gauge.
HILL = town_inp(
    100,
    seed=2,
    extra="""[JUNCTIONS]
H1 40 2 day
H2 40 2 day
L1 0 1 day
L2 0 1 day
L3 0 1 day
[TANKS]
T 95 2 0 4 7 0
[PIPES]
U1 H1 H2 300 100 120
U2 H2 T 300 100 120
D1 L1 L2 200 100 120
D2 L2 L3 200 100 120
[PUMPS]
PUMP J33 H1 HEAD lift
[VALVES]
PRV J66 L1 100 PRV 30
[CURVES]
lift 8 25
[CONTROLS]
LINK PUMP OPEN IF NODE T BELOW 1.5
LINK PUMP CLOSED IF NODE T ABOVE 3
""",
)


def assert_found(result, pipe, flow, within=0.15):
    [leak] = result.leaks
    assert pipe in leak.area and leak.flow_lps == pytest.approx(flow, rel=within)


@pytest.fixture(scope="module")
def case():
    return case_with((PIPE, 2.0))


@pytest.fixture(scope="module")
def result(case):
    return run(case)


def test_names_the_leak_and_its_heads(case, result):
    assert_found(result, PIPE, 2.0, 0.05)
    assert result.verdict.startswith("Probable leak of about 2") and not result.faults
    assert np.sqrt(np.mean((result.heads - case.true_heads) ** 2)) < 0.15
    assert sum(each.prob for each in result.candidates) == pytest.approx(1)
    assert sum(each.prob for each in result.candidates if each.in_area) >= 0.9
    gauges = [fit for fit in result.sensor_fits if fit.sensor.kind == "pressure"]
    assert [fit.change for fit in gauges] == pytest.approx([fit.predicted for fit in gauges], abs=0.05)


@pytest.mark.parametrize("pipe", pipes(4, seed=5))
def test_an_exact_model_gives_the_pipe_whatever_the_leaks_size(pipe):
    flow = 1.0 + int(pipe[1:]) % 7
    assert_found(run(case_with((pipe, flow), uncertainty=EXACT, step=14400)), pipe, flow, 0.02)


@pytest.mark.parametrize("seed", range(3))
def test_no_leak_is_named_on_a_day_of_higher_demand(seed):
    result = run(case_with(seed=seed, uncertainty=replace(NOISE, daily=0.08)))
    assert result.leaks == () and result.verdict.startswith("The readings show no leak.")
    assert not any(each.in_area for each in result.candidates)
    assert sum(each.prob for each in result.candidates) < 0.5


@pytest.mark.parametrize(
    "lessen",
    [
        lambda case: keeping(case, lambda sensor: sensor.kind == "pressure"),
        lambda case: replace(case, network=replace(case.network, demands=Demands())),
        lambda case: replace(
            case,
            baseline=Period(case.baseline.start, case.baseline.start + timedelta(hours=8)),
            event=Period(case.event.start + timedelta(hours=12), case.event.end - timedelta(hours=4)),
        ),
        lambda case: altered(case, 3, lambda values, _: np.where(np.arange(len(values)) % 3, values, np.nan)),
    ],
    ids=["no flow meter", "no demands", "other times of day", "gaps"],
)
def test_works_with_less(case, lessen):
    assert_found(run(lessen(case)), PIPE, 2.0, 0.3)


def test_one_reading_in_each_period_finds_the_leak():
    result = run(case_with((PIPE, 6.0), step=86400), estimator="ukf-aw-gsi")
    assert np.isfinite(result.heads).all() and len(result.times) == 1
    assert_found(result, PIPE, 6.0, 0.3)


@pytest.mark.parametrize("gauges", [1, 12])
def test_one_reading_in_each_period_names_no_leak_that_it_cannot_see(gauges):
    result = run(case_with((PIPE, 0.1), gauges=gauges, step=86400), estimator="ukf-aw-gsi")
    assert np.isfinite(result.heads).all() and len(result.times) == 1
    assert result.leaks == ()


def test_a_model_with_no_demands_gets_some_with_a_warning(case, result):
    without = run(replace(case, network=replace(case.network, demands=Demands())))
    assert [sum("has no demands" in text for text in each.warnings) for each in (result, without)] == [0, 1]


def test_gauge_offsets_cancel():
    assert_found(run(case_with((PIPE, 2.0), uncertainty=replace(NOISE, gauge_offset=1.0))), PIPE, 2.0)


def test_a_wrong_unit_is_never_a_probable_leak(case):
    result = run(altered(case, slice(-1), lambda values, _: values / 10.2))
    assert "Probable" not in result.verdict and kinds(result) & {"gauges_off", "boundary_off"}


def test_a_reversed_meter_is_named_and_the_leak_still_found(case):
    result = run(altered(case, -1, lambda values, _: -values))
    assert [(fault.sensor.tag, fault.kind) for fault in result.faults] == [("M0", "reversed")]
    assert_found(result, PIPE, 2.0, 0.05)


def test_swapped_periods_name_no_leak(case):
    result = run(replace(case, baseline=case.event, event=case.baseline))
    assert result.leaks == () and [(each.kind, PIPE in each.pipes) for each in result.causes] == [("repair", True)]


def test_two_leaks_each_get_a_size_and_an_area():
    case = case_with((PIPE, 4.0), (OTHER, 3.0))
    leaks = run(case).leaks
    assert len(leaks) == 2 and not set(leaks[0].area) & set(leaks[1].area)
    for pipe, flow in ((PIPE, 4.0), (OTHER, 3.0)):
        assert [pipe in leak.area for leak in leaks if leak.flow_lps == pytest.approx(flow, rel=0.1)] == [True]
    one = run(case, max_leaks=1)
    assert len(one.leaks) == 1 and kinds(one) >= {"possible_leak", "more_leaks"}


def test_a_leak_on_the_metered_main_gets_its_true_size():
    assert_found(run(case_with(("M0", 3.0), uncertainty=EXACT)), "M0", 3.0, 0.05)


def test_an_unmetered_pump_and_a_zone_without_gauges():
    network = simulator(HILL).network
    sensors = [each for each in spread_sensors(network, 16) if each.element not in ("PUMP", "U2", "L1", "L2", "L3")]
    case = case_with(("D2", 2.0), text=HILL, sensors=sensors)
    result = run(case)
    assert_found(result, "D2", 2.0)
    chance = {each.pipe_id: each.prob for each in result.candidates}
    assert chance["D1"] == pytest.approx(chance["D2"], rel=0.1)  # only their pressures' daily swing differs
    low = network.node_index["L3"]
    zone = result.zones[result.zone[low]]
    assert not zone.observable and np.isnan(result.lcsm[low])
    assert zone.boundaries == ("PRV PRV: flow from the model, head from the model",)
    assert "tank T: head from the readings" in result.zones[result.zone[network.node_index["T"]]].boundaries


def test_says_when_the_sensors_can_see_little():
    wide = town_inp(100, seed=2).replace(" 80 120", " 900 120").replace(" 100 120", " 900 120")
    for size in (125, 150, 200, 250, 300):
        wide = wide.replace(f" {size} 120", " 900 120")
    result = run(keeping(case_with((PIPE, 2.0), text=wide), lambda sensor: sensor.kind == "pressure"))
    assert result.leaks == () and "sees_little" in kinds(result)


def test_the_ranking_changes_no_head_and_the_estimator_no_ranking(case, result):
    default, by_lcsm = run(case, estimator="ukf-aw-gsi"), run(case, estimator="ukf-aw-gsi", rank_by="lcsm")
    assert default.leaks == result.leaks and by_lcsm.leaks is None
    np.testing.assert_array_equal(default.heads, by_lcsm.heads)


@pytest.mark.parametrize("estimator", ["hydraulic", "ukf-aw-gsi"])
def test_a_nanometre_or_another_column_order_changes_nothing(case, estimator):
    first, readings = run(case, estimator=estimator), case.readings
    nudged = altered(case, 0, lambda values, _: values + 1e-9).readings
    turned = replace(
        nudged, sensors=readings.sensors[::-1], values=nudged.values[:, ::-1], resolution=readings.resolution[::-1]
    )
    second = run(replace(case, readings=turned), estimator=estimator)
    assert np.abs(first.heads - second.heads).max() < 1e-5 and first.leaks[0].area == second.leaks[0].area


def test_the_next_logger_narrows_the_area():
    few = spread_sensors(simulator().network, 3)
    before = run(case_with((PIPE, 2.0), sensors=few))
    after = run(case_with((PIPE, 2.0), sensors=(*few, Sensor("new", "pressure", before.next_logger))))
    assert PIPE in after.leaks[0].area and after.leaks[0].area_m < 0.7 * before.leaks[0].area_m


def test_progress_rises_and_cancels(case):
    seen = []

    def progress(fraction, stage):
        seen.append(fraction)
        if fraction > 0.1:
            raise Cancelled

    with pytest.raises(Cancelled):
        locate(case.network, case.readings, baseline=case.baseline, event=case.event, progress=progress)
    assert seen == sorted(seen) and seen[-1] < 1


def test_bad_input_is_named(case):
    late = Period(case.event.end, case.event.end + timedelta(1))
    stray = (Sensor("x", "pressure", "nowhere"), *case.readings.sensors[1:])
    for bad, message in [
        (replace(case, event=late), f"event period {late} holds no pressure readings"),
        (replace(case, event=case.baseline), "overlaps"),
        (keeping(case, lambda sensor: sensor.kind == "flow"), "No pressure sensor"),
        (replace(case, readings=replace(case.readings, sensors=stray)), "no node nowhere"),
    ]:
        with pytest.raises(InputError, match=message):
            run(bad)
    with pytest.raises(InputError, match="Unknown estimator 'best'"):
        Settings(estimator="best")


@pytest.mark.parametrize("flow", [5.0, 6.0])
def test_a_leak_beside_an_unmetered_pump_is_not_taken_for_the_pump(flow):
    network = simulator(HILL).network
    suction = next(name for name, end in zip(network.link_ids, network.end) if network.node_ids[end] == "J33")
    sensors = [each for each in spread_sensors(network, 16) if each.element not in ("PUMP", "U2", "H1", "H2", "T")]
    case = case_with((suction, flow), text=HILL, sensors=sensors, step=3600)
    result = run(case)
    assert_found(result, suction, flow)
    assert not result.causes
