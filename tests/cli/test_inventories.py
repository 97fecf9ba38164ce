"""From layers as utilities and other tools keep them, through the command line, to the heads that EPANET gives."""

import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas
import pytest
from leaklocator import read_inp
from leaklocator.estimator.model.network import Demands
from leaklocator.formats.inp.export import exported
from leaklocator.jobs.loading import Loader
from leaklocator.jobs.setup import Setup
from leaklocator.jobs.setup_file import read_setup
from mains import mains_of

pytestmark = pytest.mark.filterwarnings("ignore")
CRS, ORIGIN = "EPSG:25832", np.array([571_000, 5_752_000])
# A loop with a tail: x, y, height and demand; and ends, bore and length.
NODES = {
    "W": (0, 0, 40, 0),
    "A": (250, 0, 18, 2),
    "B": (650, 0, 12, 5),
    "M": (650, 150, 9, 0),
    "C": (650, 300, 6, 4),
    "D": (250, 300, 15, 3),
    "E": (700, 300, 6, 0),
}
PIPES = {
    "1": ("W", "A", 200),
    "2": ("A", "B", 125),
    "3": ("B", "M", 80),
    "4": ("M", "C", 80),
    "5": ("A", "D", 100),
    "6": ("D", "C", 80),
    "7": ("C", "E", 80),
}


def length(name):
    return float(np.hypot(*np.subtract(*(NODES[end][:2] for end in PIPES[name][:2]))))


def model_text(shut="", prv=""):
    lines = [
        "[RESERVOIRS]",
        "W 70",
        "[JUNCTIONS]",
        *(f"{n} {z} {q}" for n, (_, _, z, q) in NODES.items() if n != "W"),
        "[PIPES]",
    ]
    lines += [
        f"{n} {a} {b} {length(n)} {d} 105 0 {'Closed' if n == shut else 'Open'}"
        for n, (a, b, d) in PIPES.items()
        if n != prv
    ]
    lines += ["[VALVES]", f"{prv} {PIPES[prv][0]} {PIPES[prv][1]} 80 PRV 21"] if prv else []
    places = (f"{n} {ORIGIN[0] + x} {ORIGIN[1] + y}" for n, (x, y, *_) in NODES.items())
    return "\n".join([*lines, "[COORDINATES]", *places, "[OPTIONS]", "Units LPS", ""])


def epanet_heads(path):
    import wntr

    model = wntr.network.WaterNetworkModel(str(path))
    model.options.time.duration = 0
    return wntr.sim.EpanetSimulator(model).run_sim(f"{path}.run").node["head"].iloc[0]


def write_geojson(path, features):
    """Each feature is its fields and its points."""
    shapes = [("Point", xy[0]) if len(xy) == 1 else ("LineString", xy) for _, xy in features]
    listed = [
        {"type": "Feature", "properties": cells, "geometry": {"type": kind, "coordinates": np.asarray(xy).tolist()}}
        for (cells, _), (kind, xy) in zip(features, shapes)
    ]
    crs = {"type": "name", "properties": {"name": CRS}}
    Path(path).write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": listed}))


def write_layers(node=lambda name, cells: cells, pipe=lambda name, cells: cells, with_z=False):
    """`node` and `pipe` change a feature's fields, or give None to leave it out."""
    at = {n: [*(ORIGIN + (x, y)).tolist(), z][: 2 + with_z] for n, (x, y, z, _) in NODES.items()}
    nodes = [(node(n, {"id": n, "elevation": z, "demand": q}), [at[n]]) for n, (_, _, z, q) in NODES.items()]
    pipes = [(pipe(n, {"id": n, "diameter": d, "roughness": 105}), [at[a], at[b]]) for n, (a, b, d) in PIPES.items()]
    for path, features in (("n.geojson", nodes), ("p.geojson", pipes)):
        write_geojson(path, [each for each in features if each[0] is not None])


LAYERS = "--junctions n.geojson --pipes p.geojson --source W=70"
CASES = {  # the layers' quirk, the options, and the true model's
    "a flag that says closed": (
        {"pipe": lambda n, c: {**c, "is_shut": int(n == "3")}},
        f"{LAYERS} --field status=is_shut",
        {"shut": "3"},
    ),
    "heights in Z": ({"node": lambda n, c: {"id": n, "demand": c["demand"]}, "with_z": True}, LAYERS, {}),
    "lengths in feet": ({"pipe": lambda n, c: {**c, "len_ft": length(n) / 0.3048}}, LAYERS, {}),
    "a PRV among the pipes": (
        {
            "pipe": lambda n, c: {
                **c,
                "asset": "valve" if n == "7" else "pipe",
                "control": "PRV" * (n == "7"),
                "setpoint": 21 * (n == "7"),
            }
        },
        LAYERS,
        {"prv": "7"},
    ),
    "a source that only the pipes name": (
        {
            "node": lambda n, c: None if n == "W" else c,
            "pipe": lambda n, c: {**c, "from": PIPES[n][0], "to": PIPES[n][1]},
        },
        LAYERS,
        {},
    ),
    "a gap in the diameters": (
        {"pipe": lambda n, c: {**c, "diameter": None if n in "47" else c["diameter"]}},
        LAYERS,
        {},
    ),
    "all in SI": (
        {
            "node": lambda n, c: {**c, "demand": c["demand"] / 1000},
            "pipe": lambda n, c: {**c, "diameter": c["diameter"] / 1000},
        },
        LAYERS,
        {},
    ),
    "a valve's position under another name": ({}, f"m.inp --crs {CRS} --valves usual.csv", {"shut": "6"}),
    "a valve on a joint": ({}, f"m.inp --crs {CRS} --valves joint.csv", {"shut": "3"}),
}


@pytest.mark.parametrize("case", CASES)
def test_the_heads_are_epanets(command, case):
    quirk, options, truth = CASES[case]
    write_layers(**quirk)
    x, y = ORIGIN
    Path("usual.csv").write_text(f"ref,USUALLY,x,y\nG1,Open,{x + 400},{y}\nG2,Shut,{x + 400},{y + 300}\n")
    Path("joint.csv").write_text(f"ref,status,x,y\nG1,closed,{x + 650},{y + 150}\n")
    Path("m.inp").write_text(model_text())
    Path("true.inp").write_text(model_text(**truth))
    true = epanet_heads("true.inp")
    Path("a.csv").write_text(
        "time,A [m]\n" + "".join(f"2024-05-0{d} 0{h}:00,{true['A'] - 18:.3f}\n" for d in (6, 7) for h in range(3))
    )
    command(
        f"locate {options} --pressures a.csv --baseline 2024-05-06/2024-05-07 --event 2024-05-07/2024-05-08 "
        "--estimator hydraulic --out out"
    )
    heads = pandas.read_csv("out/nodes.csv", index_col="node_id")["head_m"]
    assert heads[list("ABCDE")].tolist() == pytest.approx(true[list("ABCDE")].tolist(), abs=0.05)


def test_a_check_of_pipes_alone_says_what_is_needed_and_a_setup_keeps_the_answers(command):
    write_layers(pipe=lambda n, c: {**c, "state": "X" if n == "7" else "In use"})
    report = json.loads(command("check --pipes p.geojson --json"))
    assert report["nodes"] == 7 and ["source" in report["needs"][0], "terrain" in report["needs"][1]] == [True, True]
    assert (
        report["fields"]["diameter_unit"] == "mm"
        and {"value": "X", "meaning": ""}.items() <= report["meanings"][1].items()
    )
    assert "Use --source" in command("export --pipes p.geojson --to m.inp", 2)
    said = command(
        "check --pipes p.geojson --source 1.a=70 --mark prv:1=30 --meaning pipes.state:X=abandoned --mend gap "
        "--save-setup s.ini"
    )
    assert "X = abandoned (1)" in said and "1 valve" in said and "No source" not in said
    saved = read_setup("s.ini")
    assert (saved.marks, saved.meanings, saved.mends) == ({"prv:1": 30}, {"pipes.state:X": "abandoned"}, ("gap",))
    assert "no demands" in command("export --setup s.ini --to m.inp")
    assert read_inp("m.inp").link_count == 8 and "Choose another name" in command(
        "export --setup s.ini --to town.inp", 2
    )
    assert "without an INP" in command("check town.inp --mark prv:P1=30", 2)


def test_the_saved_model_is_calibrated_to_the_readings(command):
    write_layers(pipe=lambda n, c: {**c, "id": f"main {n}", "roughness": 135})
    Path("true.inp").write_text(model_text())
    true, gauges = epanet_heads("true.inp"), list("ABCD")
    row = ",".join(f"{true[name] - NODES[name][2]:.3f}" for name in gauges)
    Path("p.csv").write_text("time,A,B,C,D\n" + "".join(f"2024-05-06 {hour:02}:00,{row}\n" for hour in range(6)))
    Path("q.csv").write_text("time,main 1\n" + "".join(f"2024-05-06 {hour:02}:00,14\n" for hour in range(6)))
    command(f"export {LAYERS} --to plain.inp")
    command(f"export {LAYERS} --pressures p.csv --flows q.csv --period 2024-05-06/2024-05-07 --to fitted.inp")
    plain, fitted = (np.abs(epanet_heads(name) - true)[gauges].max() for name in ("plain.inp", "fitted.inp"))
    assert plain > 1 and fitted < 0.1


@pytest.mark.parametrize("numbered", [False, True])
def test_mains_that_lack_the_models_ids_give_its_pipes_their_assets(command, numbered):
    town = read_inp("town.inp", crs=CRS)
    layer, true = mains_of(town, 0, scatter=0.5)
    if numbered:  # then the row numbers match the model's IDs by chance
        Path("town.inp").write_text(re.sub(r"\bP(\d+)\b", r"\1", Path("town.inp").read_text()))
        true = {name[1:]: asset for name, asset in true.items() if name[1:].isdigit()}
    old = [
        ({**each.attributes, "FACILITYID": "old", "STATUS": "Abandoned"}, each.parts[0] - 1)
        for each in layer.features[::9]
    ]
    old += [({**each.attributes, "FACILITYID": "far"}, each.parts[0] + 9000) for each in layer.features * 2]
    write_geojson("mains.json", [*old, *((each.attributes, each.parts[0]) for each in layer.features)])
    network = Loader(Setup(inp="town.inp", crs=CRS, pipes="mains.json")).network()
    found = dict(zip(network.link_ids, zip(network.pipe_facts["asset_id"], network.pipe_facts["street"])))
    assert len(layer.features) < len(true) / 2 and (network.xy == town.xy).all()
    assert np.mean([found[name] == (asset, f"Street {asset}") for name, asset in true.items()]) >= 0.95
    write_geojson("far.json", [({"name": "x"}, each.parts[0] + 9000) for each in layer.features])
    assert "does not lie along" in command(f"check town.inp --crs {CRS} --pipes far.json", 2)


def test_the_shared_cases(shared):
    done = subprocess.run(
        [sys.executable, "-B", shared / "exports/check.py", shared / "gis/cases"], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout


def test_a_models_export_gives_the_heads_of_its_inp(shared, tmp_path):
    import wntr

    path = shared / "gis" / "infoworks.gpkg"
    network, inp = Loader(Setup(junctions=str(path), pipes=str(path))).network(), read_inp(path.with_suffix(".inp"))
    model = wntr.network.WaterNetworkModel(str(path.with_suffix(".inp")))
    true = wntr.sim.EpanetSimulator(model).run_sim(str(tmp_path / "true")).node
    names = [name for name in network.node_ids if name in inp.node_index]
    nodes, drawn = np.array([network.node_index[name] for name in names]), true["demand"][names]
    assert len(names) == network.node_count - 1
    for time in (drawn.sum(axis=1).idxmin(), drawn.index[48], drawn.sum(axis=1).idxmax()):
        demands = Demands(nodes, drawn.loc[time].to_numpy(float), np.full(len(nodes), -1))
        (tmp_path / "ours.inp").write_bytes(exported(replace(network, demands=demands)).content)
        error = (epanet_heads(tmp_path / "ours.inp")[names] - true["head"].loc[time, names]).abs()
        assert error.max() < 0.1
