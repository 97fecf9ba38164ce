"""The bundled example town."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest
from inp_support import assert_same
from leaklocator.estimator.check import check_network
from leaklocator.estimator.locate import locate
from leaklocator.estimator.onsets.detect import detect
from leaklocator.estimator.settings import Settings
from leaklocator.formats.inp.reader import read_inp
from leaklocator.formats.readings.reader import read_readings
from leaklocator.formats.readings.timestamps import parse_period

ROOT = Path(__file__).resolve().parents[1]
EXAMPLE = ROOT / "resources/example"


def load(folder):
    network = read_inp(folder / "town.inp")
    files = {name: folder / f"{name}.csv" for name in ("pressures", "demands", "flows", "levels")}
    return network, read_readings(network, **files), json.loads((folder / "example.json").read_text())


@pytest.fixture(scope="module")
def example():
    return load(EXAMPLE)


def test_the_script_makes_the_bundled_files(example, tmp_path):
    runpy.run_path(str(ROOT / "tools/make_example.py"))["make_example"](tmp_path)
    network, readings, about = load(tmp_path)
    assert_same(example[0], network, atol=1e-6)
    np.testing.assert_allclose(readings.values, example[1].values, atol=0.011)
    assert about == example[2]
    for name in ("loggers.csv", "meters.csv", "customers.csv", "valves.csv", "hydrant_tests.csv", "mains.geojson"):
        assert (tmp_path / name).read_text() == (EXAMPLE / name).read_text()


def test_the_town_is_sound(example):
    network, readings, _ = example
    report = check_network(network)
    assert (report.problems, report.warnings, readings.warnings) == ((), (), ())
    assert report.links - report.nodes > 50  # loops
    gauges = [(at, network.node_index[s.element]) for at, s in enumerate(readings.sensors) if s.kind == "pressure"]
    pressure = np.array([readings.values[:, at] - network.elevation[node] for at, node in gauges])
    assert pressure.min() > 25 and pressure.max() < 70


def test_the_leak_can_be_found(example):
    network, readings, about = example
    periods = {name: parse_period(about[name]) for name in ("baseline", "event")}
    (leak,) = locate(network, readings, **periods, settings=Settings(estimator="hydraulic")).leaks
    assert about["leak"]["pipe"] in leak.area and leak.area_m < 1500
    assert leak.flow_lps == pytest.approx(about["leak"]["flow_lps"], rel=0.2)


def test_its_start_can_be_found(example):
    network, readings, about = example
    (onset,) = detect(network, readings).onsets
    assert abs(np.datetime64(onset.start) - np.datetime64(about["leak"]["start"])) <= np.timedelta64(6, "h")
