"""What a calibration finds, against models whose faults are known."""

import re
from dataclasses import replace

import leaklocator
import numpy as np
import pytest
from calibration_support import calibrated, measured, period_of, replay_errors
from grid_town import read_town, town_inp
from inp_support import edited
from leaklocator.estimator.calibration.result import agreement, rms
from leaklocator.estimator.calibration.roughness import LIMITS
from leaklocator.estimator.fit.operation import model_conditions
from leaklocator.estimator.hydraulics.solver import Solver

TOWN = town_inp(49, seed=1)
GAUGES = [f"J{node}" for node in (0, 3, 6, 15, 19, 21, 27, 29, 33, 42, 45, 48)]


def rougher(text, old, new):
    return re.sub(rf" {old} 0.0$", f" {new} 0.0", text, flags=re.MULTILINE)


def found(calibration, kind):
    return [each for each in calibration.findings if each.kind == kind]


def test_the_shares_by_hand():
    each = agreement(np.array([[0.1, -0.5], [0.6, np.nan], [-1.9, 3.0]]))
    assert each.within == (0.4, 0.6, 0.8) and not each.passes
    assert each.rmse == pytest.approx(((0.01 + 0.25 + 0.36 + 3.61 + 9) / 5) ** 0.5)


def test_a_true_model_passes_and_is_left_alone(tmp_path):
    calibration, content = calibrated(tmp_path, TOWN, TOWN, GAUGES, ["M0"])
    assert [each.kind for each in calibration.findings] == ["model_good", "calibrated"]
    assert calibration.agreement("before").rmse < 0.002
    assert content.decode().partition("[TIMES]")[0].split() == TOWN.partition("[END]")[0].split()


@pytest.mark.parametrize(("formula", "old", "new"), [("H-W", 120, 70), ("D-W", 0.2, 4), ("C-M", 0.011, 0.018)])
def test_rough_pipes_and_lower_demand_are_found(tmp_path, formula, old, new):
    model = town_inp(49, seed=1, formula=formula)
    truth = edited(("Units LPS", "Units LPS\nDemand Multiplier 1.3"), text=rougher(model, old, new))
    calibration, content = calibrated(tmp_path, model, truth, GAUGES, ["M0"], first=5)
    written = leaklocator.read_inp(tmp_path / "out" / "calibrated.inp")
    true, within = (new / 1000, 0.5) if formula == "D-W" else (new, 0.15)  # its loss goes with the logarithm
    assert np.median(written.roughness) == pytest.approx(true, rel=within)
    assert found(calibration, "demand_off")[0].numbers["factor"] == pytest.approx(1.3, abs=0.02)
    assert found(calibration, "losses_off") and found(calibration, "model_poor")
    assert rms(replay_errors(content, truth, first=5).ravel()) < 0.05


@pytest.mark.parametrize("true", [25, 190])
def test_values_stay_physical_whatever_the_readings_ask(tmp_path, true):
    truth = rougher(TOWN, 120, true)
    calibration, content = calibrated(tmp_path, TOWN, truth, GAUGES, ["M0"], noise=0.01)
    written = leaklocator.read_inp(tmp_path / "out" / "calibrated.inp")
    smooth, rough = LIMITS["H-W"]
    assert rough <= written.roughness.min() <= written.roughness.max() <= smooth
    assert min(written.demands.base.min(), written.minor_loss.min(), *map(np.min, written.patterns)) >= 0
    assert rms(replay_errors(content, truth).ravel()) < 0.3 * calibration.agreement("before").rmse


def test_a_model_far_too_rough_is_not_mended_by_moving_its_source(tmp_path):
    _, content = calibrated(tmp_path, rougher(TOWN, 120, 45), TOWN, GAUGES, ["M0"], noise=0.005)
    assert np.abs(replay_errors(content, TOWN)).max() < 0.1


def test_a_shut_valve_is_named_and_shut(tmp_path):
    network = read_town(tmp_path, TOWN)
    flow = Solver(network).solve(model_conditions(network, np.array(["2024-03-04T12"], "datetime64[s]"))).flow
    name = network.link_ids[np.argsort(-np.abs(flow))[2]]
    truth = edited(("[END]", f"[STATUS]\n{name} CLOSED\n[END]"), text=TOWN)
    calibration, content = calibrated(tmp_path, TOWN, truth, GAUGES, ["M0"], noise=0.005)
    assert name in found(calibration, "shut_all_along")[0].links
    assert rms(replay_errors(content, truth).ravel()) < 0.1 < calibration.agreement("before").rmse


def test_a_gauge_at_the_wrong_elevation_is_named_and_bends_nothing(tmp_path):
    network = read_town(tmp_path, TOWN)
    readings = measured(network, TOWN, GAUGES, ["M0"], noise=0.01)
    readings.values[:, 4] += 2.5
    calibration = leaklocator.calibrate(network, readings, period=period_of(network, 0, 12))
    [finding] = found(calibration, "gauge_elevation")
    assert finding.nodes == (GAUGES[4],) and finding.numbers["size"][0] == pytest.approx(2.5, abs=0.05)
    errors = dict(zip((sensor.tag for sensor in calibration.sensors), rms(calibration.errors("left_out"))))
    assert errors.pop(GAUGES[4]) == pytest.approx(2.5, abs=0.05) and max(errors.values()) < 0.05


def test_a_model_that_is_further_from_the_readings_says_so_first_and_why(shared):
    case = shared / "faults/calibrate-reads-worse"
    network = leaklocator.read_inp(case / "model.inp")
    readings = leaklocator.read_readings(network, pressures=case / "pressures.csv")
    calibration = leaklocator.calibrate(network, readings, period=leaklocator.parse_period("2024-03-14/2024-03-15"))
    assert calibration.findings[0].kind == "calibrated_worse"
    [finding] = found(calibration, "without_faulty")
    assert finding.sensors == ("J7",) and max(finding.numbers.values()) < 0.1


def test_the_error_when_left_out_is_that_of_a_calibration_without_the_gauge(tmp_path):
    random = np.random.default_rng(3)
    truth = re.sub(r" 120 0.0$", lambda _: f" {random.uniform(50, 110):.0f} 0.0", TOWN, flags=re.MULTILINE)
    network = read_town(tmp_path, TOWN)
    readings, period = measured(network, truth, GAUGES, ["M0"], noise=0.005), period_of(network, 8, 6)
    whole = leaklocator.calibrate(network, readings, period=period)
    stated = rms(whole.errors("left_out"))[whole.is_gauge]
    for at in np.argsort(stated)[-2:]:
        tag = whole.sensors[at].tag
        keep = np.array([sensor.tag != tag for sensor in readings.sensors])
        sensors = tuple(sensor for sensor in readings.sensors if sensor.tag != tag)
        fewer = replace(
            readings, sensors=sensors, values=readings.values[:, keep], resolution=readings.resolution[keep]
        )
        leaklocator.write_calibration(leaklocator.calibrate(network, fewer, period=period), tmp_path / tag, gis=False)
        errors = replay_errors((tmp_path / tag / "calibrated.inp").read_bytes(), truth, first=8, hours=6)
        assert stated[at] == pytest.approx(rms(errors[:, network.node_index[tag]]), rel=0.4)
        assert stated[at] > 1.5 * rms(whole.errors("after"))[at]


def test_readings_that_the_fit_averages_are_replayed_one_by_one(tmp_path):
    swings = "\n".join(f"day {value:.3f}" for value in np.random.default_rng(1).uniform(0.6, 1.8, 192))
    truth = re.sub(r"(day [\d.]+\n)+(?=\[COORD)", f"{swings}\n[TIMES]\nPattern Timestep 0:15\n", TOWN)
    calibration, content = calibrated(tmp_path, TOWN, truth, GAUGES, ["M0"], first=3, hours=30, step=900)
    assert len(calibration.times) == 120
    assert np.abs(replay_errors(content, truth, first=3, hours=30, step=900)).max() < 0.06


def test_gaps_and_a_period_wider_than_the_readings(tmp_path):
    network = read_town(tmp_path, TOWN)
    readings = measured(network, rougher(TOWN, 120, 80), GAUGES, ["M0"], hours=12)
    readings.values[4:7], readings.values[:, 2], readings.values[9, 5] = np.nan, np.nan, np.nan
    calibration = leaklocator.calibrate(network, readings, period=period_of(network, -2.5, 500))
    assert found(calibration, "no_readings")[0].sensors == (GAUGES[2],)
    assert np.sum(~np.isnan(calibration.measured)) == np.sum(~np.isnan(readings.values))
    assert calibration.mended.duration == 15.5 * 3600 and calibration.agreement("after").rmse < 0.02
    with pytest.raises(leaklocator.InputError, match="holds no readings"):
        leaklocator.calibrate(network, readings, period=period_of(network, 50, 5))


def test_a_model_with_no_demands_gets_them(tmp_path):
    model = re.sub(r"^(J\d+ 0) [\d.]+ day$", r"\1", TOWN, flags=re.MULTILINE)
    _, content = calibrated(tmp_path, model, TOWN, GAUGES, ["M0"])
    assert rms(replay_errors(content, TOWN).ravel()) < 0.06


def test_a_gauge_that_the_model_cuts_off_is_named(tmp_path):
    shut = "".join(f"{name} CLOSED\n" for name in re.findall(r"^(P\d+) (?:J0 J|J\d+ J0 )", TOWN, flags=re.MULTILINE))
    calibration, _ = calibrated(tmp_path, TOWN.replace("[END]", f"[STATUS]\n{shut}"), TOWN, GAUGES, ["M0"])
    assert [each.nodes for each in found(calibration, "gauge_cut_off")] == [("J0",)]
    assert "replay" not in (tmp_path / "out" / "calibration.json").read_text().partition('"warnings"')[2]
