"""A sensor that lies is named and left out, and is not taken for a leak."""

from dataclasses import replace

import numpy as np
import pytest
from grid_town import town_inp
from leak_cases import altered, case_with, keeping, kinds, pipes, run
from leaklocator import InputError, calibrate, detect
from leaklocator.simulation.simulate import Upset

[PIPE] = pipes(1)
GAUGE = 4
TIME = np.arange(24)
FAULTS = {
    "a step between the periods": ("shifted", lambda values, event: values - 0.5 * event),
    "a step within the event": ("shifted", lambda values, event: values + 0.5 * (TIME >= 18)),
    "a wrong elevation": ("shifted", lambda values, event: values + 6),
    "stuck": ("stuck", lambda values, event: np.where(event, values[11], values)),
    "spikes": ("spiking", lambda values, event: values + 4 * np.isin(TIME, (5, 17))),
    "a code for no reading": ("spiking", lambda values, event: np.where(TIME == 15, -9999, values)),
    "taken off its hydrant": ("disconnected", lambda values, event: np.where(TIME >= 17, 0.1 * np.sin(TIME), values)),
    "never put on": ("disconnected", lambda values, event: 0.1 * np.sin(TIME)),
    "a drift": ("drifting", lambda values, event: values - np.maximum(TIME - 12, 0) / 11),
}


@pytest.mark.parametrize("name", FAULTS)
def test_names_the_gauge_and_no_leak(name):
    kind, change = FAULTS[name]
    case = case_with()
    result = run(altered(case, GAUGE, change))
    [fault] = result.faults
    assert (fault.sensor, fault.kind, fault.left_out) == (case.readings.sensors[GAUGE], kind, True)
    assert result.leaks == () and fault.message in result.warnings and fault.sensor.tag in fault.message
    assert np.sqrt(np.mean((result.heads - case.true_heads) ** 2)) < 0.2


def test_the_leak_is_still_found():
    case = case_with((PIPE, 2.0))
    result = run(altered(case, GAUGE, FAULTS["a step between the periods"][1]))
    assert [fault.sensor for fault in result.faults] == [case.readings.sensors[GAUGE]]
    assert [PIPE in leak.area for leak in result.leaks] == [True]


def test_a_trusted_gauge_is_kept():
    case = altered(case_with(), GAUGE, FAULTS["a wrong elevation"][1])
    sensor = case.readings.sensors[GAUGE]
    read = case.readings.values[12:, GAUGE]
    for trusted, error in (((), -6), ((sensor.tag,), 0)):
        result = run(case, estimator="aw-gsi", trusted=trusted)
        assert [fault.left_out for fault in result.faults] == [not trusted]
        assert np.mean(result.heads[:, case.network.node_index[sensor.element]] - read) == pytest.approx(error, abs=1.5)


def test_a_leak_that_starts_within_the_event_blames_no_gauge():
    quiet, leaking = case_with(), case_with((PIPE, 3.0))
    values = np.where((TIME >= 17)[:, None], leaking.readings.values, quiet.readings.values)
    result = run(replace(leaking, readings=replace(leaking.readings, values=values)))
    [cause] = result.causes
    assert not result.faults and cause.finding.kind == "lasting_draw" and PIPE in cause.pipes
    assert cause.finding.numbers["start"] == "2024-03-11 10:00"


def test_a_lower_reservoir_is_no_leak():
    usual, lower = case_with(), case_with(text=town_inp(100, seed=2).replace("R0 80", "R0 79.5"))
    values = np.where((TIME >= 12)[:, None], lower.readings.values, usual.readings.values)
    result = run(replace(usual, readings=replace(usual.readings, values=values)))
    assert result.leaks == () and not result.faults
    [finding] = [each for each in result.findings if each.kind == "source_changed"]
    assert finding.nodes == ("R0",) and finding.numbers["size"][0] == pytest.approx(-0.5, abs=0.02)


@pytest.mark.parametrize("name", FAULTS)
def test_the_verdict_names_only_a_sensor_that_needs_a_visit(name):
    result = run(altered(case_with(), GAUGE, FAULTS[name][1]))
    assert ("Check sensor" in result.verdict) == (name not in ("spikes", "a code for no reading", "a wrong elevation"))


def test_a_timetable_is_a_warning_and_not_in_the_verdict():
    result = run(case_with(upsets=[Upset("setback")], step=3600, seed=2))
    assert result.verdict == "The readings show no leak." and "timetable" in kinds(result)
    assert sum("swings" in each for each in result.warnings) == 1


@pytest.mark.parametrize("factor", [3.6, 0.5])
def test_a_meters_error_is_a_share_of_the_true_flow(factor):
    result = run(altered(case_with(), -1, lambda values, event: values * np.where(event, factor, 1)))
    [fault] = result.faults
    assert fault.findings[0].numbers["size"] == (pytest.approx(factor - 1, rel=0.1), "share")


def test_loggers_taken_off_one_by_one_are_no_onset_and_no_leak():
    case = case_with(history=7, step=3600)
    hour = np.arange(len(case.readings.times))[::-1, None]  # before the end
    zero = 0.1 + 0.03 * np.random.default_rng(0).normal(size=(len(hour), 3))
    case = altered(case, slice(3), lambda values, _: np.where(hour < [40, 14, 12], zero, values))
    tags = [sensor.tag for sensor in case.readings.sensors[:3]]
    result = run(case)
    assert result.leaks == () and [(each.sensor.tag, each.kind) for each in result.faults] == [
        (tag, "disconnected") for tag in tags
    ]
    assert result.faults[0].findings[0].numbers["time"] == str(case.readings.times[-40])[:16].replace("T", " ")
    gauges = replace(case.readings, sensors=case.readings.sensors[:-1], values=case.readings.values[:, :-1])
    found = detect(case.network, gauges)
    assert not found.onsets and not found.repairs and sum("disconnected" in each for each in found.warnings) == 3
    with pytest.raises(InputError, match=f"No gauge is connected in .*{tags[0]}"):
        run(altered(case, slice(-1), lambda values, event: values * ~event[:, None]))


def test_a_gauge_that_usually_reads_little_may_come_to_zero():
    case = case_with()
    low = case.readings.values[:, GAUGE].min()
    network = replace(case.network, elevation=np.where(case.network.is_junction, low, case.network.elevation))
    assert np.sum(case.readings.values[:, GAUGE] < low + 1) > 3 and not run(replace(case, network=network)).faults


def test_a_model_whose_inlet_is_closed_is_refused_by_name():
    case = keeping(case_with(), lambda sensor: sensor.kind == "pressure")  # a meter on it would show it open
    closed = replace(case.network, is_open=np.array(case.network.link_ids) != "M0")
    with pytest.raises(InputError, match="No open link brings water to any gauge. Open M0 in") as refusal:
        run(replace(case, network=closed))
    assert refusal.value.links == ("M0",)


def test_a_calibration_names_a_disconnected_logger_and_does_not_fit_it():
    case = altered(case_with(), GAUGE, FAULTS["taken off its hydrant"][1])
    calibration = calibrate(case.network, case.readings, period=case.event)
    [finding] = [each for each in calibration.findings if each.weight == "fault"]
    assert (finding.kind, finding.sensors) == ("disconnected", (case.readings.sensors[GAUGE].tag,))
    assert calibration.agreement("after").rmse < 0.1 and any("disconnected" in each for each in calibration.warnings)
