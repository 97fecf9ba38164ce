"""Hydrant tests that EPANET ran on a true network, located blind and fitted."""

import csv
import re
from dataclasses import replace
from pathlib import Path

import leaklocator
import numpy as np
import pytest
from calibration_support import measured, period_of, replay_errors
from grid_town import read_town, town_inp
from inp_support import edited, epanet_heads
from leaklocator import cli
from leaklocator.estimator.calibration.hydrants import settled
from leaklocator.estimator.calibration.result import rms
from leaklocator.estimator.model.hydrants import HydrantTest
from leaklocator.formats.inp.calibrated import calibrated_inp
from leaklocator.jobs.setup_file import read_setup

# So little demand that an ordinary day says next to nothing about the pipes.
TOWN = edited(("Units LPS", "Units LPS\nDemand Multiplier 0.1"), text=town_inp(49, seed=1))
TRUE = re.sub(r" 120 0.0$", " 80 0.0", TOWN, flags=re.MULTILINE)
GAUGES = [f"J{node}" for node in (0, 3, 6, 15, 19, 21, 27, 29, 33, 42, 45, 48)]
HYDRANTS = {25: "J5", 27: "J43", 29: "J34"}  # by hour


def drawing(text, hydrants, lps=10):
    """The model with each hydrant open for its hour."""
    patterns = "".join(f"h{hour} {int(at == hour)}\n" for hour in hydrants for at in range(48))
    own = {node: re.search(rf"^{node} 0 (.*)$", text, re.MULTILINE)[1] for node in hydrants.values()}
    demands = "".join(f"{node} {own[node]}\n{node} {10 * lps} h{hour}\n" for hour, node in hydrants.items())
    return edited(("[END]", f"[PATTERNS]\n{patterns}[DEMANDS]\n{demands}[END]"), text=text)


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    network = read_town(tmp_path_factory.mktemp("town"), TOWN)
    readings = measured(network, drawing(TRUE, HYDRANTS), GAUGES, ["M0"], hours=36, noise=0.02)
    readings.values[:, :-1] += np.random.default_rng(1).normal(0, 0.1, len(GAUGES))  # the gauges' zeros
    tests = [HydrantTest(node, period_of(network, hour - 0.25, 0.5), 10.0, node) for hour, node in HYDRANTS.items()]
    return network, readings, tests


def fall_at_a_fire(text):
    """At every node, when a hydrant that was not tested gives 20 L/s."""
    fire = "[PATTERNS]\nfire 0 0 0 1\n[JUNCTIONS]\nF 0 200 fire\n[PIPES]\nPF J47 F 1 300 120\n[END]"
    usual, drawn = (epanet_heads(each, 3)[3 * 3600] for each in (text, text.replace("[END]", fire)))
    return np.array([head - drawn[node] for node, head in usual.items()])


def test_tests_on_another_day_are_found_and_mend_what_an_ordinary_day_cannot(case):
    network, readings, tests = case
    errors = []
    for given in ((), tests):
        calibration = leaklocator.calibrate(network, readings, period=period_of(network, 0, 24), tests=given)
        content = calibrated_inp(calibration).content.decode()
        errors.append(rms(fall_at_a_fire(content) - fall_at_a_fire(TRUE)))
    assert errors[1] < errors[0] / 3
    assert all(each.fitted for each in calibration.tests)
    for each in calibration.tests:
        at, named = network.node_index[each.test.node], network.link_index[each.leak.pipe_id]
        at_hydrant = np.array(network.link_ids)[(network.start == at) | (network.end == at)]
        assert (each.blind == "found") == bool(set(at_hydrant) & set(each.leak.area))
        assert (each.distance == 0) == (network.link_ids[named] in at_hydrant)
    assert np.median([each.distance for each in calibration.tests]) < 150  # a street's length
    assert [each.leak.flow_lps for each in calibration.tests] == pytest.approx([10] * 3, rel=0.1)
    assert "of 3 hydrant tests lay in the search area" in calibration.verdict


def test_tests_in_the_period_are_replayed_as_demands_of_their_own(case):
    network, readings, tests = case
    calibration = leaklocator.calibrate(network, readings, period=period_of(network, 20, 12), tests=tests)
    errors = replay_errors(calibrated_inp(calibration).content, drawing(TRUE, HYDRANTS), first=20)
    assert rms(errors.ravel()) < 0.1 < calibration.agreement("before").rmse
    demands = calibration.mended.demands
    assert sorted(network.node_ids[node] for node in demands.node[demands.base > 0.005]) == sorted(HYDRANTS.values())
    assert demands.base.max() == pytest.approx(0.01)


def test_a_test_at_the_wrong_place_or_time_is_named_and_bends_nothing(case):
    network, readings, tests = case
    wrong = [replace(tests[0], node="J42"), *tests[1:], HydrantTest("late", period_of(network, 90, 1), 5.0, "J5")]
    calibration = leaklocator.calibrate(network, readings, period=period_of(network, 20, 12), tests=wrong)
    first, *_, last = calibration.tests
    assert [each.fitted for each in calibration.tests] == [False, True, True, False]
    assert (first.blind, last.blind) == ("outside", "unread") and first.distance > 300
    said = {each.kind: each.numbers.get("names") for each in calibration.notes}
    assert (said["tests_refuted"], said["tests_unread"]) == ("J5", "late") and "shut_all_along" not in said
    assert np.median(calibration.mended.roughness) == pytest.approx(80, rel=0.1)


def test_a_reading_as_the_hydrant_opens_counts_only_if_there_is_no_other(case):
    network, readings, _ = case
    long, short = (HydrantTest("", period_of(network, first, hours), 5, "J5") for first, hours in ((2, 3), (9, 0.5)))
    left, is_read = settled(network, readings, [long, short])
    assert np.flatnonzero(np.isnan(left.values[:, 0])).tolist() == [2, 5] and is_read == [True, True]
    with pytest.raises(leaklocator.InputError, match="tests x are at no junction"):
        leaklocator.calibrate(network, readings, period=long.period, tests=[HydrantTest("x", long.period, 5, "P1")])


def test_the_example_from_the_command_line(tmp_path, capsys):
    example, setup = Path(leaklocator.__file__).parent / "resources" / "example", tmp_path / "town.ini"
    files = [f"--{kind}={example / kind}.csv" for kind in ("pressures", "demands", "flows", "levels")]
    options = ["--period=2024-03-13/2024-03-14", f"--hydrant-tests={example / 'hydrant_tests.csv'}"]
    command = ["calibrate", str(example / "town.inp"), *files, *options, f"--save-setup={setup}", f"--out={tmp_path}"]
    assert cli.main([*command, "--crs=EPSG:25832"]) == 0
    assert re.search(r"H1 +found", capsys.readouterr().out)
    rows = list(csv.DictReader((tmp_path / "blind_tests.csv").read_text().splitlines()))
    assert [(row["blind"], row["fitted"]) for row in rows] == [("found", "1")] * 4
    assert Path(read_setup(setup).hydrant_tests).name == "hydrant_tests.csv"
