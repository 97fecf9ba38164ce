"""Proposed logger sites, and the smallest leak that they would show."""

import numpy as np
import pytest
from inp_support import write
from leak_cases import case_with, pipes, run, simulator
from leaklocator import InputError, read_inp
from leaklocator.estimator.loggers.placement import place
from leaklocator.estimator.model.readings import Sensor
from leaklocator.simulation.scenario import spread_sensors
from leaklocator.simulation.simulate import Uncertainty


def test_gauges_go_to_the_ends_of_two_branches(tmp_path):
    nodes = [f"{branch}{number}" for branch in "AB" for number in range(1, 6)]
    above = [f"{name[0]}{int(name[1]) - 1}" if name[1] != "1" else "R" for name in nodes]
    text = "[JUNCTIONS]\n" + "".join(f"{name} 0 1\n" for name in nodes) + "[RESERVOIRS]\nR 50\n[PIPES]\n"
    text += "".join(f"P{end} {start} {end} 200 100 120\n" for start, end in zip(above, nodes)) + "[OPTIONS]\nUnits LPS"
    network = read_inp(write(tmp_path, text))
    # A gauge tells apart only the pipes above it, so each branch needs one near its end.
    assert {each.element for each in place(network, 2).proposed} == {"A5", "B5"}
    assert [each.element for each in place(network, 1, existing=[Sensor("a", "pressure", "A4")]).proposed] == ["B5"]
    alone = place(network, 0, existing=[Sensor("a", "pressure", "A5")])
    smallest = dict(zip(network.link_ids, alone.smallest_leak))
    assert smallest["PA5"] < smallest["PA3"] < smallest["PA1"] < smallest["PB1"] == np.inf


def test_keeps_to_allowed_nodes_and_existing_sensors():
    network = simulator().network
    existing, allowed = spread_sensors(network, 2), network.node_ids[10:40]
    placement = place(network, 3, existing=existing, allowed=allowed)
    sites = {each.element for each in placement.proposed}
    assert len(sites) == 3 and sites <= set(allowed) - {each.element for each in existing}
    assert placement.existing == existing and (np.diff(placement.expected_distance) < 0).all()
    with pytest.raises(InputError, match="no node nowhere"):
        place(network, 1, allowed=["nowhere"])
    with pytest.raises(InputError, match="Cannot place 3 loggers: 2 allowed"):
        place(network, 3, allowed=["J1", "J2", "R0"])


def test_the_smallest_visible_leak_is_about_what_a_run_sees():
    network, [pipe] = simulator().network, pipes(1)
    sensors = spread_sensors(network, 8)
    smallest = 1000 * place(network, 0, existing=sensors).smallest_leak[network.link_index[pipe]]
    for times, named in ((3, 1), (0.25, 0)):
        case = case_with((pipe, times * smallest), sensors=sensors, step=3600, uncertainty=Uncertainty())
        assert len(run(case).leaks) == named
