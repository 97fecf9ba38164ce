"""Sources, tanks, pumps and PRVs, however they are given, against EPANET's heads for the same model written by hand."""

import numpy as np
import pytest
from inp_support import write
from inventory_support import closed, ends_of, inventory, line, network_of, spot
from leaklocator.errors import InputError
from leaklocator.estimator.model.network import LinkKind
from leaklocator.formats.inp.export import exported

BY_HAND = """\
[JUNCTIONS]
A 10 0
B 10 0
C 20 2
D 15 0
E 15 0
F 5 3
[RESERVOIRS]
R 30
[TANKS]
T 60 4 0 9 12 0
[PIPES]
1 R A 100 100 120
2 B C 100 100 120
3 C T 100 100 120
4 C D 100 100 120
5 E F 100 100 120
[PUMPS]
U A B HEAD duty
[VALVES]
V D E 100 PRV 20 0
[CURVES]
duty 8 40
[OPTIONS]
Units LPS
"""
PLACES = {"R": (0, 0), "U": (100, 0), "C": (200, 0), "T": (300, 0), "V": (200, 100), "F": (200, 200)}
HEIGHTS = {"R": 30, "U": 10, "C": 20, "T": 60, "V": 15, "F": 5}
TANK = {"elevation": 60, "init_level": 4, "max_level": 9, "tank_diameter": 12}


def epanet_heads(path):
    import wntr

    model = wntr.network.WaterNetworkModel(str(path))
    return wntr.sim.EpanetSimulator(model).run_sim(str(path.with_suffix(".run"))).node["head"].iloc[0]


def mains(backwards=()):
    ends = ("RU", "UC", "CT", "CV", "VF")
    return [
        line(at, *[PLACES[end] for end in pair][:: -1 if at in backwards else 1]) for at, pair in enumerate(ends, 1)
    ]


def nodes(names="RUCTVF", **cells):
    return [
        spot(n, *PLACES[n], **{"elevation": HEIGHTS[n], "demand": {"C": 2, "F": 3}.get(n), **cells.get(n, {})})
        for n in names
    ]


def own_layers():
    layers = {
        "reservoirs": [spot("R", -3, 2, head=30)],
        "tanks": [spot("T", 312, 0, **TANK)],
        "pumps": [spot("U", 100, 0, head_m=40, flow_m3h=28.8)],
        "prvs": [spot("V", 200, 100.2, setting="1.961E+2 kPa")],
    }
    return network_of(mains(backwards=(1, 4, 5)), nodes("UCVF"), layers=layers)


def a_type_field():
    kinds = {
        "R": {"kind": "Reservoir"},
        "T": {"kind": "Service reservoir", **TANK},
        "U": {"kind": "Booster", "lift": 40, "duty_flow": 8},
        "V": {"kind": "Válvula reductora de presión", "consigna": 20},
    }
    return network_of(mains(backwards=(2,)), nodes(**kinds))


def short_lines():
    pipes = [*mains()[:1], line(2, (100.1, 0), (200, 0)), *mains()[2:4], line(5, (200, 100.1), (200, 200))]
    pipes += [line("V", (200, 100.1), (200, 100), mode="PRV", setpoint=20)]
    layers = {"pumps": [line("U", (100, 0), (100.1, 0), lift=40, flow=8)], "tanks": [spot("T", 300, 0, **TANK)]}
    return network_of(pipes, nodes(), sources={"R": 30}, layers=layers)


def as_wntr_writes_it(tmp_path):
    import wntr
    from leaklocator.formats.layers.gis import read_layer

    places = {**PLACES, "A": (100, 0), "B": (130, 0), "D": (200, 100), "E": (200, 130)}
    text = (
        BY_HAND
        + "[COORDINATES]\n"
        + "".join(f"{n} {500000 + x} {5e6 + y}\n" for n, (x, y) in places.items() if n not in "UV")
    )
    model = wntr.network.WaterNetworkModel(str(write(tmp_path, text, "drawn.inp")))
    wntr.network.write_geojson(model, str(tmp_path / "w"), crs="EPSG:32632")
    read = {
        name: read_layer(tmp_path / f"w_{name}.geojson")
        for name in ["pipes", "junctions", "reservoirs", "tanks", "pumps", "valves"]
    }
    read["prvs"] = read.pop("valves")
    return read


@pytest.mark.filterwarnings("ignore")
def test_each_way_gives_epanets_heads(tmp_path):
    true = epanet_heads(write(tmp_path, BY_HAND))
    for way in (own_layers, a_type_field, short_lines):
        heads = epanet_heads(write(tmp_path, exported(way()).content, "ours.inp"))
        assert heads[list("RCTF")].tolist() == pytest.approx(true[list("RCTF")].tolist(), abs=0.02), way


@pytest.mark.filterwarnings("ignore")
def test_wntrs_layers_in_si_whose_pumps_and_valves_are_points_that_name_their_nodes(tmp_path):
    layers = as_wntr_writes_it(tmp_path)
    pipes, junctions = layers.pop("pipes"), layers.pop("junctions")
    assert "pump U has no lift" in str(inventory(pipes, junctions, layers=layers)[0].needs[0])
    network = network_of(pipes, junctions, layers=layers, marks={"pump:U": 40})
    assert (ends_of(network, "U"), ends_of(network, "V")) == (("A", "B"), ("D", "E"))
    assert network.setting[network.link_index["V"]] == pytest.approx(20)
    assert network.elevation[network.node_index["R"]] == 30 and network.tanks[network.node_index["T"]].level == 4


def test_marks_by_id_and_by_place():
    marks = {"pump:U": 40, "prv:200 150": 20, "tank:T": 64, "prv:3": 11}
    network = network_of(mains(), nodes(), sources={"0 0": 30}, marks=marks)
    kinds = {name: LinkKind(kind).name for name, kind in zip(network.link_ids, network.link_kind) if kind > 1}
    assert kinds == {"U": "PUMP", "PRV_200_150": "PRV", "PRV_3": "PRV"}
    assert network.tanks[network.node_index["T"]].level == 4 and network.length.sum() == pytest.approx(500)
    for mark, words in (
        ("prv:nowhere", "PRV nowhere is not in"),
        ("prv:900 900", "on no pipe"),
        ("gate:1", "Cannot read"),
    ):
        with pytest.raises(InputError, match=words):
            inventory(mains(), nodes(), marks={mark: 5})


@pytest.mark.parametrize(
    "given",
    [
        {"layers": {"prvs": [spot("V", 200, 100, type="Globe valve")]}},
        {"layers": {"valves": [spot("V", 200, 60, function="Pressure Reducing")]}},
        {"layers": {"valves": [spot("V", 200, 60, function="control valve", setting=20)]}},
        {"layers": {"prvs": [spot("V", 200, 100, setting=3)]}},
        {"layers": {"prvs": [spot("V", 200, 0, setting=20)]}},
    ],
)
def test_a_prv_that_is_not_fully_known_stops_the_run(given):
    (need,) = inventory(mains(), nodes(), sources={"R": 90}, **given)[0].needs
    assert " V " in str(need)


def test_a_pressure_rating_is_no_setting_and_a_mark_gives_one():
    pipes = [
        line(at, (100 * at, 0), (100 * at + 100, 0), pressure=16, cls="PRV" if at == 1 else "Pipe") for at in range(3)
    ]
    made = inventory(pipes, sources={"0.a": 90})[0]
    assert closed(made.network) == ["1"] and made.needs[0].links == ("1",)
    assert network_of(pipes, sources={"0.a": 90}, marks={"prv:1": 25}).setting[1] == 25


def test_a_prv_in_a_gap_with_a_bypass_and_one_that_may_face_either_way():
    pipes = [line(1, (0, 0), (99, 0)), line(2, (200, 0), (101, 0)), line("by", (90, 0), (90, 9), (110, 9), (110, 0))]
    layers = {"prvs": [spot("V", 100, 0, setting=20)]}
    assert "bypassed" in [problem.kind for problem in inventory(pipes, sources={"1.a": 90}, layers=layers)[1]]
    layers["valves"] = [spot("gate", 100, 9, position="closed")]
    made, problems, _ = inventory(pipes, sources={"1.a": 90}, layers=layers)
    assert ends_of(made.network, "V") == ("1.b", "2.b") and not problems
    both = {"sources": {"1.a": 50, "2.a": 70}, "layers": layers}
    made = inventory(pipes, **both)[0]
    assert ends_of(made.network, "V") == ("2.b", "1.b") and made.flaws[0].key == "direction:V"
    assert ends_of(network_of(pipes, mends=("direction:V",), **both), "V") == ("1.b", "2.b")


@pytest.mark.filterwarnings("ignore")
def test_the_inp_has_ids_that_epanet_takes_and_no_islands(tmp_path):
    names = ["Rue de l'Église; nord", "Rue de l'Èglise; nord", "x" * 40]
    pipes = [line(name, (100 * at, 0), (100 * at + 100, 0)) for at, name in enumerate(names)] + [
        line("off", (0, 50), (9, 50))
    ]
    made = exported(network_of(pipes, sources={"0 0": 50}))
    heads = epanet_heads(write(tmp_path, made.content))
    assert len(heads) == 4 and np.all((heads > 49.9) & (heads <= 50)) and len(set(made.link_ids.values())) == 3
    assert "off.a" in made.warnings[0] and names[0] in made.warnings[1]


@pytest.mark.filterwarnings("ignore")
def test_twin_prvs_straight_from_a_source(tmp_path):
    twins = [
        line(name, (0, 0), (1, side), (2, 0), type="PRV", setting=m) for name, side, m in (("U", 1, 30), ("V", -1, 20))
    ]
    network = network_of(
        [*twins, line(1, (2, 0), (100, 0))], [spot("R", 0, 0, z=10), spot("E", 100, 0, z=10)], sources={"R": 90}
    )
    assert epanet_heads(write(tmp_path, exported(network).content))["E"] == pytest.approx(40, abs=0.01)
