"""Each kind of cause, simulated with EPANET on a small town, is named for what it is and is not taken for a leak."""

from dataclasses import replace

import numpy as np
import pytest
from grid_town import town_inp
from leak_cases import NOISE, case_with, diagnosed, kinds, pipes, run, simulator
from leaklocator import InputError, Settings, locate
from leaklocator.estimator.model.readings import Sensor
from leaklocator.simulation.scenario import spread_sensors
from leaklocator.simulation.simulate import Upset

[PIPE] = pipes(1)
TOWN = simulator().network
OUTLET = TOWN.node_ids[TOWN.end[TOWN.link_index["M0"]]]
GAUGE = TOWN.node_ids[TOWN.end[TOWN.link_index["M0"]] + 2]


def named(result):
    return [cause.kind for cause in result.causes], [fault.kind for fault in result.faults]


@pytest.fixture(scope="module")
def turned():
    return case_with(upsets=[Upset("valve")], seed=3)


@pytest.mark.parametrize("seed", [3, 4])
def test_a_valve_that_was_shut(seed):
    case = case_with(upsets=[Upset("valve")], seed=seed)
    result = run(case)
    assert result.leaks == () and named(result) == (["valve"], []) and "valve_shut" in kinds(result)
    assert case.upsets[0].place in result.causes[0].pipes


def test_a_valve_that_was_opened(turned):
    result = run(replace(turned, baseline=turned.event, event=turned.baseline))
    assert result.leaks == () and "valve_opened" in kinds(result) and turned.upsets[0].place in result.causes[0].pipes


def test_a_closed_link_that_is_open(turned):
    network, link = turned.network, turned.network.link_index[turned.upsets[0].place]
    closed = replace(network, is_open=network.is_open & (np.arange(network.link_count) != link))
    result = run(replace(case_with(seed=3), network=closed))
    assert result.leaks == () and "open_all_along" in kinds(result)
    assert result.causes[0].pipes == (turned.upsets[0].place,)


def test_a_leak_beside_a_valve_that_was_shut(turned):
    case = case_with((PIPE, 3.0), upsets=turned.upsets, seed=3)
    result = run(case)
    assert [PIPE in leak.area for leak in result.leaks] == [True] and case.upsets[0].place in result.causes[0].pipes
    assert result.leaks[0].flow_lps == pytest.approx(3.0, rel=0.1)


def test_a_valve_is_named_by_the_utilitys_id(turned):
    network = replace(turned.network, valves={turned.network.link_index[turned.upsets[0].place]: ("SV-17",)})
    assert "check valve SV-17" in run(replace(turned, network=network)).verdict


def with_old_leaks(leaks, *new, **options):
    """Constant outflows at these nodes, in L/s, which the model lacks."""
    stubs = "".join(f"[JUNCTIONS]\nX{at} 0 {flow}\n[PIPES]\nX{at} {at} X{at} 1 300 120\n" for at, flow in leaks.items())
    case = case_with(
        *new, text=town_inp(100, seed=2, extra=stubs), sensors=spread_sensors(TOWN, 16), step=3600, **options
    )
    return replace(case, network=TOWN)


def test_an_old_leak_is_named_beside_a_new_one_and_is_no_pair_of_a_leak_and_a_repair():
    result = run(with_old_leaks({"J22": 6.0}, (PIPE, 3.0)))
    [leak], [old] = result.leaks, result.causes
    assert PIPE in leak.area and leak.flow_lps == pytest.approx(3.0, rel=0.1) and old.kind == "old_leak"
    ends = {TOWN.node_ids[end[TOWN.link_index[pipe]]] for pipe in old.pipes for end in (TOWN.start, TOWN.end)}
    assert "J22" in ends and old.finding.numbers["flow"] == pytest.approx(0.006, rel=0.25)
    assert "An older leak" in result.verdict


def test_many_old_leaks_are_allowed_for_and_no_cause_stands_in_for_them():
    old = {f"J{node}": 1.5 for node in np.random.default_rng(0).choice(100, 12, replace=False)}
    result = run(with_old_leaks(old, (PIPE, 2.0), uncertainty=replace(NOISE, daily=0.0)))
    [leak] = result.leaks
    assert PIPE in leak.area and leak.flow_lps == pytest.approx(2.0, rel=0.15)
    assert set(named(result)[0]) <= {"old_leak"} and not result.faults


def test_a_draw_gets_its_size_and_its_hours():
    case = case_with(upsets=[Upset("draw", "J55", 3.0, (8, 16))])
    result = run(case)
    numbers = result.causes[0].finding.numbers
    assert result.leaks == () and named(result) == (["draw"], [])
    assert (numbers["start"], numbers["end"]) == ("2024-03-11 08:00", "14:00")
    assert numbers["flow"] == pytest.approx(0.003, rel=0.15)


@pytest.mark.parametrize("kind", ["clock", "misplaced", "setback"])
def test_a_leak_is_found_beside(kind):
    # A gauge on the main's outlet is said to be two pipes on, where the head swings far more.
    upset = Upset(kind, GAUGE, really_at=OUTLET) if kind == "misplaced" else Upset(kind)
    sensors = [*spread_sensors(TOWN, 16), Sensor(GAUGE, "head", GAUGE)]
    case = case_with((PIPE, 3.0), upsets=[upset], sensors=sensors, step=3600, seed=2)
    result = run(case)
    assert [PIPE in leak.area for leak in result.leaks] == [True]
    if kind == "setback":
        assert named(result) == (["timetable"], [])
        assert result.causes[0].finding.numbers["swing"] == pytest.approx(case.upsets[0].size, abs=0.3)
    else:
        assert [(fault.kind, fault.sensor.element) for fault in result.faults] == [(kind, case.upsets[0].place)]


def test_a_timetable_is_weighed_against_steady_sources(monkeypatch):
    case = case_with(upsets=[Upset("setback")], sensors=spread_sensors(TOWN, 16), step=3600, seed=2)
    assert [(cause.kind, cause.probability > 0.99) for cause in run(case).causes] == [("timetable", True)]
    monkeypatch.setattr("leaklocator.estimator.causes.kinds.timetable._LEAST_SWING", 0.0)
    assert not run(case_with(step=3600, seed=2)).causes


def test_a_leak_that_follows_the_pressure_gets_its_mean_size():
    case = case_with((PIPE, 3.0), upsets=[Upset("setback", size=25.0)], uncertainty=replace(NOISE, emitters=1.0))
    [leak] = run(case).leaks
    assert PIPE in leak.area and leak.flow_lps == pytest.approx(3.0, rel=0.15)


def test_head_losses_far_from_the_models_are_allowed_for_and_told():
    case = case_with((PIPE, 3.0))
    result = run(replace(case, network=replace(case.network, roughness=1.7 * case.network.roughness)))
    [factor] = [each.numbers["factor"] for each in result.findings if each.kind == "model_far_off"]
    assert factor == pytest.approx(1.7**1.852, rel=0.15) and not result.causes
    assert [PIPE in leak.area for leak in result.leaks] == [True]


def test_a_bore_that_is_a_guess_may_be_far_off():
    """The main that loses most head is put at one and a half times its bore."""
    case = case_with((PIPE, 3.0), step=3600)
    guessed = np.arange(TOWN.link_count) == np.argmax(np.abs(run(case).head_losses.mean(axis=0))[1:]) + 1
    network = replace(TOWN, diameter=np.where(guessed, 1.5, 1) * TOWN.diameter)
    told, untold = (
        diagnosed(replace(case, network=replace(network, loss_sd=sd * guessed))).search.fit.adjustments.resistance[
            guessed
        ]
        for sd in (2.0, 0.0)
    )
    true = 4.871 * np.log(1.5)  # by Hazen and Williams
    assert told == pytest.approx(true, abs=0.25) and untold < true - 0.5


def test_the_analyst_rules_a_cause_out_or_confirms_one(turned):
    first = run(turned).causes[0]
    without = run(turned, ruled_out=(f"valve={first.place}",))
    assert not any(first.place in cause.pipes for cause in without.causes if cause.kind == "valve")
    assert "valve" not in named(run(turned, ruled_out=("valve",)))[0]
    assert run(turned, confirmed=(f"valve={turned.upsets[0].place}",)).causes[0].pipes == (turned.upsets[0].place,)
    assert run(case_with((PIPE, 0.2)), confirmed=(f"leak={PIPE}",)).leaks[0].area == (PIPE,)


def test_a_ruling_that_makes_no_sense_is_refused(turned):
    with pytest.raises(InputError, match="no pipe or valve nowhere"):
        run(turned, confirmed=("valve=nowhere",))
    with pytest.raises(InputError, match="'ghost' names no cause"):
        Settings(ruled_out=("ghost",))
    with pytest.raises(InputError, match="both confirmed and ruled out"):
        Settings(confirmed=("valve=P1",), ruled_out=("valve",))


@pytest.mark.parametrize("leaks", [(), ((PIPE, 6.0),)])
def test_a_survey_needs_no_baseline(leaks):
    case = case_with(*leaks, gauges=20, step=3600)
    result = locate(case.network, case.readings, event=case.event, settings=Settings(estimator="hydraulic"))
    assert [PIPE in leak.area for leak in result.leaks] == [True] * len(leaks)
    assert ("spread_out" in kinds(result)) == (not leaks)
    inflow = 1000 * case.readings.values[case.event.holds(case.readings.times), -1]
    assert result.night_flow_lps == pytest.approx(np.sort(inflow)[:4].mean(), rel=0.03)


def test_an_amr_may_read_only_part_of_its_nodes_demand():
    case = case_with((PIPE, 2.0), amrs=40)
    network, readings = case.network, case.readings
    is_amr = np.array([sensor.kind == "demand" for sensor in readings.sensors])
    shares = {network.node_index[sensor.element]: 0.7 for sensor in readings.sensors if sensor.kind == "demand"}
    part = replace(case, readings=replace(readings, values=readings.values * np.where(is_amr, 0.3, 1.0)))
    told, untold = (
        np.abs(run(replace(part, network=replace(network, unread_share=each))).heads - case.true_heads).mean()
        for each in (shares, {})
    )
    assert told < untold


def test_earlier_days_show_how_much_ordinary_days_differ():
    """The same two days, after calm days and after days on which the gauges' zeros wandered."""
    case = simulator().case(gauges=12, leaks=0, uncertainty=NOISE, step=7200, history=14, seed=1)
    readings, chances = case.readings, []
    day = (readings.times - readings.times[0]).astype("timedelta64[D]").astype(int)
    gauges = np.array([sensor.kind == "pressure" for sensor in readings.sensors])
    zeros = 0.03 * np.random.default_rng(0).normal(size=(day.max() + 1, len(gauges))) * gauges
    earlier = readings.times < np.datetime64(case.baseline.start)
    for wandered in (False, True):
        values = readings.values + zeros[day] * (~earlier | wandered)[:, None]
        chances.append(kinds(run(replace(case, readings=replace(readings, values=values)))))
    assert "unexplained" in chances[0] and "unexplained" not in chances[1]
