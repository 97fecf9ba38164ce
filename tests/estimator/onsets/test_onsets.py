"""Onsets in series with known leaks, and none in series without."""

import csv
import runpy
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from leaklocator.errors import Cancelled, InputError
from leaklocator.estimator.model.network import LinkKind, Tank
from leaklocator.estimator.model.readings import Readings, Sensor
from leaklocator.estimator.onsets.balance import balances
from leaklocator.estimator.onsets.detect import detect
from leaklocator.formats.inp.reader import read_inp
from leaklocator.formats.readings.reader import read_readings
from leaklocator.simulation.simulate import Simulator
from readings_support import line

synthetic = runpy.run_path(str(Path(__file__).parents[3] / "benchmarks" / "onsets_synthetic.py"))
Leak, series, START, NETWORK = synthetic["Leak"], synthetic["readings"], synthetic["START"], synthetic["district"]()
DAY = timedelta(days=1)


def day(time):
    return (time - START.item()) / DAY


def changes(readings):
    found = detect(NETWORK, readings)
    return found.onsets + found.repairs


@pytest.mark.parametrize("kind", ["flow", "pressure"])
@pytest.mark.parametrize(("days", "seed"), [(3, 100), (7, 101), (14, 102), (14, 103), (45, 104)])
def test_swings_in_demand_are_no_leak(kind, days, seed):
    assert changes(series(kind, days, [], seed)) == ()


@pytest.mark.parametrize("step", [300, 3600, 4 * 3600])
def test_a_burst_and_its_repair(step):
    burst, repair = changes(series("flow", 21, [Leak(9.4, 8, end=15.6)], 105, step=step))
    assert (burst.kind, repair.kind, burst.zone) == ("burst", "repair", "Z1")
    assert (day(burst.start), day(repair.start)) == pytest.approx((9.4, 15.6), abs=0.25)
    assert (burst.flow_lps, repair.flow_lps) == pytest.approx((8, -8), rel=0.2)
    assert burst.event.start - burst.baseline.start == 7 * DAY
    assert burst.event.end - burst.event.start == burst.baseline.end - burst.baseline.start == DAY
    assert day(burst.baseline.end) < 9.4 < day(burst.event.start) < 10
    assert 9.4 < day(repair.event.start) < day(repair.event.end) < 15.6 < day(repair.baseline.start)


def test_the_baseline_lies_after_an_earlier_burst():
    first, second = changes(series("flow", 21, [Leak(7.3, 8), Leak(10.5, 8)], 106))
    assert day(first.event.end) < 10.5
    assert 7.3 < day(second.baseline.start) < day(second.baseline.end) < 10.5
    assert (second.event.start - second.baseline.start) % DAY == timedelta(0)


def test_slow_growth():
    (growth,) = changes(series("flow", 60, [Leak(20, 8, grows_for=20)], 107))
    assert growth.kind == "growth"
    assert (day(growth.start), day(growth.end)) == pytest.approx((20, 40), abs=4)
    assert growth.flow_lps == pytest.approx(8, rel=0.25)
    assert day(growth.baseline.end) < 24 and day(growth.event.start) > 33
    assert (growth.event.start - growth.baseline.start) % (7 * DAY) == timedelta(0)


@pytest.mark.parametrize("gauges", [slice(None), slice(4, 6)])
def test_a_burst_from_pressures_alone(gauges):
    every = series("pressure", 14, [Leak(8.6, 4, node=6)], 108)
    found = detect(NETWORK, replace(every, sensors=every.sensors[gauges], values=every.values[:, gauges]))
    (burst,) = found.onsets + found.repairs
    assert (burst.kind, burst.sensor, burst.flow_lps) == ("burst", "n06", None)
    assert day(burst.start) == pytest.approx(8.6, abs=0.25)
    assert burst.drop_m > 0
    assert "pressures alone" in found.warnings[0]


def test_a_large_burst_on_a_branch_from_pressures_alone():
    (burst,) = changes(series("pressure", 14, [Leak(6.28, 4, node=11)], 6))
    assert (burst.kind, burst.sensor, day(burst.start)) == ("burst", "n11", pytest.approx(6.28, abs=0.25))


def test_a_burst_that_is_throttled_within_hours_still_counts():
    (burst,) = changes(series("flow", 14, [Leak(8.1, 8), Leak(8.1, 20, end=8.5)], 114))
    assert (day(burst.start), burst.flow_lps) == (pytest.approx(8.1, abs=0.1), pytest.approx(8, rel=0.2))


def test_growth_from_pressures_alone():
    (growth,) = changes(series("pressure", 50, [Leak(15, 3, node=9, grows_for=20)], 109))
    assert (growth.kind, growth.sensor) == ("growth", "n09")
    assert 12 < day(growth.start) < 25


def test_gaps_spikes_a_heatwave_and_a_fire_are_no_leak():
    readings = series("flow", 28, [Leak(19.1, 20, end=19.4)], 110)
    values = readings.values.copy()
    values[8 * 24 : 13 * 24] *= 1.2
    values[[50, 333]] = [[0], [0.2]]
    values[100:140] = values[::17] = np.nan
    found = detect(NETWORK, replace(readings, values=values))
    assert found.onsets + found.repairs == ()
    assert "over within a day" in found.warnings[0] and "2024-03-23" in found.warnings[0]


def test_a_customer_with_an_amr_is_no_leak():
    readings = series("flow", 14, [Leak(8, 8)], 111)
    amr = np.where(np.arange(14 * 24) >= 8 * 24, 0.008, 0.0)
    sensors = (*readings.sensors, Sensor("factory", "demand", "n06"))
    assert changes(replace(readings, sensors=sensors, values=np.column_stack([readings.values, amr]))) == ()


@pytest.mark.parametrize("kind", ["flow", "pressure"])
def test_series_without_noise(kind):
    readings = series(kind, 10, [], 112)
    steady = np.full_like(readings.values, 0.04 if kind == "flow" else 40.0)
    assert changes(replace(readings, values=steady)) == ()
    if kind == "pressure":
        with pytest.raises(InputError, match="as disconnected"):
            changes(replace(readings, values=steady / 1000))
    periodic = np.tile(readings.values[:24], (10, 1))
    assert changes(replace(readings, values=periodic)) == ()
    if kind == "flow":
        periodic[130:] += 0.001
        (burst,) = changes(replace(readings, values=periodic))
        assert (day(burst.start) * 24, burst.flow_lps) == pytest.approx((130, 1), abs=0.02)


def test_the_minimum_night_flow():
    readings = series("flow", 5, [], 113)
    (nights,) = detect(NETWORK, readings).night_flows
    assert nights.flow_lps == pytest.approx(readings.values.reshape(5, 24)[:, :6].min(axis=1) * 1000)


def test_the_balance_counts_meters_tanks_and_amrs():
    # R -P1- J1 -P2- J2 -pump P3- 83 -P4- T, with 10 L/s coming in, 4 pumped on, and 1 kept by a tank of 100 m².
    kinds = np.array([LinkKind.PIPE, LinkKind.PIPE, LinkKind.PUMP, LinkKind.PIPE])
    network = line(link_kind=kinds, tanks={4: Tank(2, 0, 5, (400 / np.pi) ** 0.5)})
    sensors = [("flow", "P1"), ("flow", "P3"), ("demand", "J2"), ("level", "T")]
    values = np.array([[0.01, 0.004, 0.002, 52 + 0.036 * hour] for hour in range(3)])
    times = START + np.arange(3) * np.timedelta64(1, "h")
    readings = Readings(tuple(Sensor(name, kind, name) for kind, name in sensors), times, values, np.zeros(4))
    (lower, upper), warnings = balances(network, readings)
    assert (lower.name, upper.name, warnings) == ("Z1", "Z2", [])
    assert (lower.supply[0], lower.unmetered[0], upper.supply[0]) == pytest.approx((0.006, 0.004, 0.003))
    found, warnings = balances(network, replace(readings, sensors=readings.sensors[:3], values=values[:, :3]))
    assert (len(found), warnings) == (1, ["Z2 has no water balance: add the level of tank T."])


def test_onsets_go_by_the_name_of_their_district():
    found = detect(replace(NETWORK, districts=("", *["Mill"] * 12)), series("flow", 21, [Leak(9.4, 8)], 105))
    assert [one.zone for one in (*found.onsets, *found.night_flows, *found.districts)] == ["Mill"] * 3


def test_too_little_to_go_on():
    with pytest.raises(InputError, match="at least three days"):
        detect(NETWORK, series("flow", 2, [], 0))
    with pytest.raises(InputError, match="give pressures, or every flow"):
        detect(NETWORK, replace(series("flow", 5, [], 0), sensors=(Sensor("a", "demand", "n01"),)))


def test_cancel():
    def cancel(fraction, stage):
        raise Cancelled

    with pytest.raises(Cancelled):
        detect(NETWORK, series("flow", 5, [], 0), progress=cancel)


def test_a_burst_simulated_by_epanet_is_one_onset():
    town = Path(__file__).parents[3] / "resources" / "example" / "town.inp"
    case = Simulator(town).case(gauges=15, amrs=10, leaks=1, leak_lps=(4, 5), history=9, days=4, seed=3)
    every = case.readings
    keep = [column for column, sensor in enumerate(every.sensors) if sensor.kind == "pressure"]
    gauges = replace(every, sensors=tuple(every.sensors[column] for column in keep), values=every.values[:, keep])
    for readings in (every, gauges):
        found = detect(case.network, readings)
        (burst,) = found.onsets + found.repairs
        assert burst.kind == "burst" and abs(burst.start - case.leak_start) <= DAY / 12


def test_a_year_of_ltown(shared):
    network = read_inp(shared / "networks" / "L-TOWN.inp")
    files = {kind: shared / "scada" / f"2019_SCADA_{kind.title()}.csv" for kind in ("flows", "levels")}
    readings = read_readings(network, **files)
    assert readings.values.shape == (105120, 4) and readings.warnings == ()
    starts = [onset.start for onset in detect(network, readings).onsets]
    with (shared / "scada" / "leaks.csv").open() as stream:
        leaks = [[datetime.fromisoformat(row[name]) for name in ("start", "peak")] for row in csv.DictReader(stream)]
    abrupt = [start for start, peak in leaks if start == peak and start.year == 2019]
    assert sum(any(abs(start - found) <= DAY for found in starts) for start in abrupt) == 9
    assert sum(not any(start - DAY <= found <= peak + DAY for start, peak in leaks) for found in starts) == 0
