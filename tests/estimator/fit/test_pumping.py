"""When a pump with no meter ran, against EPANET's own record of it."""

from dataclasses import replace

import leaklocator
import numpy as np
import pytest
from calibration_support import measured, period_of
from inp_support import edited, write
from leaklocator.estimator.fit.observations import observe
from leaklocator.estimator.fit.operation import scheduled
from leaklocator.estimator.fit.sampling import sample
from leaklocator.formats.inp.calibrated import calibrated_inp
from leaklocator.formats.results.calibration import agreements

# The gauge D is behind a PRV, and sees nothing of the pump.
MODEL = """\
[JUNCTIONS]
A 10 0
B 10 8 day
D 0 6 day
[RESERVOIRS]
R 10
[TANKS]
T 50 3 0 10 10 0
[PIPES]
P1 A B 900 150 120
P2 B T 900 150 120
[PUMPS]
U R A HEAD lift
[VALVES]
V B D 150 PRV 30
[PATTERNS]
day 0.4 0.3 0.3 0.4 0.6 1.0 1.5 1.7 1.4 1.2 1.1 1.1 1.2 1.1 1.0 1.0 1.2 1.5 1.6 1.4 1.2 0.9 0.7 0.5
[CURVES]
lift 30 60
[CONTROLS]
LINK U CLOSED IF NODE T ABOVE 7
LINK U OPEN IF NODE T BELOW 3
[OPTIONS]
Units LPS
"""
OTHERWISE = edited(("ABOVE 7", "ABOVE 5.5"), ("BELOW 3", "BELOW 1.5"), ("Units", "Demand Mult 1.2\nUnits"), text=MODEL)


def without_the_meter(folder, truth, gauges=("D", "T"), **options):
    """The network, the readings, and whether the pump ran at each."""
    network = leaklocator.read_inp(write(folder, MODEL))
    read = measured(network, truth, gauges, ["U"], **options)
    readings = replace(read, sensors=read.sensors[:-1], values=read.values[:, :-1], resolution=read.resolution[:-1])
    return network, readings, read.values[:, -1] > 1e-3


@pytest.mark.parametrize(("step", "noise"), [(3600, 0.0), (300, 0.01)])
def test_the_level_overrules_the_controls_and_unlike_rows_are_not_averaged(tmp_path, step, noise):
    truth = OTHERWISE + "[TIMES]\nReport Timestep 0:05"
    network, readings, ran = without_the_meter(tmp_path, truth, hours=72, step=step, noise=noise)
    samples, pump = sample(network, readings, None, period_of(network, 0, 73)), network.link_index["U"]
    assert np.mean(scheduled(network, readings.times, np.array([pump]))[:, 0] != ran) > 0.3
    fitted = np.zeros(len(ran), bool)
    for rows, conditions in zip(samples.rows, observe(network, samples).conditions):
        fitted[np.isin(readings.times, rows)] = conditions.is_open[pump]
    # A reading between an interval wholly on and one wholly off may belong to either.
    assert np.sum(fitted != ran) <= np.sum(ran[1:] != ran[:-1]) / 2


@pytest.mark.parametrize("level", [np.nan, 60.0])
def test_a_level_that_is_unread_or_full_leaves_the_controls_alone(tmp_path, level):
    network, readings, _ = without_the_meter(tmp_path, OTHERWISE)
    readings.values[:, 1] = level
    assert not len(sample(network, readings, None, period_of(network, 0, 24)).pumping.links)


def test_the_heads_follow_a_pump_that_only_the_level_shows(tmp_path):
    truth = edited(("ABOVE 7", "ABOVE 5.5"), ("BELOW 3", "BELOW 1.5"), text=MODEL)
    network, readings, _ = without_the_meter(tmp_path, truth, hours=48)
    result = leaklocator.locate(network, readings, baseline=period_of(network, 0, 24), event=period_of(network, 24, 24))
    true = measured(network, truth, ["A"], hours=48).values[24:48, 0]
    assert np.ptp(true) > 20 and np.sum(np.abs(result.heads[:, network.node_index["A"]] - true) > 0.5) <= 1
    assert not result.leaks


def test_a_pump_and_its_bypass_with_no_meter_make_calibration_invent_nothing(shared):
    case, network = shared / "faults/calibrate-unmetered-pump", leaklocator.read_inp(shared / "networks/Net3.inp")
    readings = leaklocator.read_readings(network, pressures=case / "pressures.csv", levels=case / "levels.csv")
    period = leaklocator.parse_period("2024-03-04T09:00/2024-03-05T09:00")
    calibration = leaklocator.calibrate(network, readings, period=period)
    [finding] = calibration.notes
    assert finding.kind == "losses_off" and finding.numbers["factor"] == pytest.approx(0.8**-1.852, rel=0.05)
    assert set(calibration.sensors) <= set(readings.sensors)
    assert agreements(calibration, calibrated_inp(calibration))["replay"].rmse < 0.3
