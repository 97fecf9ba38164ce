"""Long periods are averaged into a bounded number of instants."""

from datetime import datetime

import numpy as np
import pytest
from inp_support import write
from leaklocator import InputError, Period, read_inp
from leaklocator.estimator.fit.sampling import MOST_INSTANTS, sample
from leaklocator.estimator.model.readings import Readings, Sensor

TIMES = np.arange("2024-03-04", "2024-03-18", 300, dtype="datetime64[s]")
SENSORS = (Sensor("g", "pressure", "J2"), Sensor("p", "flow", "U1"))


def sampled(tmp_path, gauge, pump, days):
    readings = Readings(SENSORS, TIMES, np.column_stack([gauge, pump]), np.zeros(2))
    baseline, event = (Period(datetime(2024, 3, day), datetime(2024, 3, day + days)) for day in (4, 11))
    return sample(read_inp(write(tmp_path)), readings, baseline, event)


@pytest.mark.parametrize("days", [1, 7])
def test_every_row_counts_once(tmp_path, days):
    gauge = np.random.default_rng(days).normal(50, 1, len(TIMES))
    samples = sampled(tmp_path, gauge, np.full(len(TIMES), 0.02), days)
    assert samples.is_event.sum() == 24 and samples.slots[:24].tolist() == samples.slots[24:].tolist()
    assert samples.values[3, 0] == pytest.approx(gauge.reshape(14, 24, 12)[:days, 3].mean())
    assert samples.findings[1].numbers == {"period": "event", "count": 288 * days, "instants": 24}


def test_pump_states_are_not_mixed(tmp_path):
    running = np.arange(len(TIMES)) % 100 < 45
    samples = sampled(tmp_path, 50.0 + 5 * running, 0.02 * running, 7)
    assert samples.is_event.sum() <= MOST_INSTANTS and sum(map(len, samples.rows)) == len(TIMES)
    assert {tuple(row) for row in samples.values.round(9)} == {(50, 0), (55, 0.02)}


def test_too_many_gauges_are_refused(tmp_path):
    sensors = tuple(Sensor(f"g{number}", "pressure", "J2") for number in range(1001))
    readings = Readings(sensors, TIMES[:2], np.ones((2, 1001)), np.zeros(1001))
    first, second = (Period(datetime(2024, 3, 4, 0, at), datetime(2024, 3, 4, 0, at + 5)) for at in (0, 5))
    with pytest.raises(InputError, match="at most 1,000 pressure, level and flow sensors"):
        sample(read_inp(write(tmp_path)), readings, first, second)


def test_the_edge_of_a_gap_does_not_stand_for_its_hour(tmp_path):
    rising = np.arange(len(TIMES), dtype=float)
    broken, hourly = rising.copy(), np.where(np.arange(len(TIMES)) % 12, np.nan, rising)
    broken[12 * 5 + 2 : 12 * 8 + 3] = np.nan
    sensors = tuple(Sensor(tag, "pressure", "J2") for tag in "abc")
    readings = Readings(sensors, TIMES, np.column_stack([rising, broken, hourly]), np.zeros(3))
    values = sample(
        read_inp(write(tmp_path)), readings, None, Period(datetime(2024, 3, 4), datetime(2024, 3, 5))
    ).values
    assert [np.flatnonzero(np.isnan(column)).tolist() for column in values.T] == [[], [5, 6, 7], []]
