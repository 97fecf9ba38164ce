"""A simulated leak in one pressure zone of a real inventory, with loggers that know only their place and height."""

import shutil
from dataclasses import replace

import numpy as np
import pandas
from inventory_support import network_of
from leaklocator.formats.inp.export import exported
from leaklocator.formats.layers.gis import read_layer
from leaklocator.simulation.simulate import Leak, simulate

HEAD, GAUGES, LEAK_LPS = 480.0, 16, 5.0


def make(shared, folder, zone="36", seed=0):
    """Writes the layers and the readings. The inventory has next to no heights, so the ground is a made-up slope."""
    path = shutil.copy(shared / "gis" / "qwat.gpkg", folder)
    pipes, nodes, valves = (read_layer(f"{path}|{name}") for name in ("pipes", "nodes", "valves"))
    here = [each for each in nodes.features if each.attributes["fk_pressurezone"] == int(zone)]
    x, y = max(here, key=lambda each: each.attributes["altitude"] or 0).parts[0][0, :2].tolist()
    network = network_of(pipes, only=(zone,), sources={f"{x:.2f} {y:.2f}": HEAD}, layers={"valves": valves})
    ground = 400 + 0.01 * (network.xy - network.xy.mean(axis=0)) @ [1, 1]
    network = replace(network, elevation=np.where(network.is_junction, ground, HEAD))
    (folder / "true.inp").write_bytes((model := exported(network)).content)
    links = np.array([network.link_index[name] for name in model.link_ids])
    link = np.random.default_rng(seed).choice(links, p=network.length[links] / network.length[links].sum())
    leaks = [Leak(LEAK_LPS, pipe=network.link_ids[link])]
    case = simulate(folder / "true.inp", folder / "case", gauges=GAUGES, amrs=0, leaks=leaks, seed=seed)
    rows = {"pressures": [], "flows": []}
    for number, sensor in enumerate(case.readings.sensors):
        if sensor.kind == "flow":
            at = network.link_index[sensor.element]
            rows["flows"].append((sensor.tag, f"FM{number}", *network.midpoint(at), network.bearing(at, 0.5)))
        else:
            at = network.node_index[sensor.element]
            rows["pressures"].append((sensor.tag, f"PT{number}", *network.xy[at], network.elevation[at]))
    for kind, name, last in (("pressures", "loggers", "elevation"), ("flows", "meters", "bearing")):
        table = pandas.DataFrame(rows[kind], columns=["was", "tag", "x", "y", last])
        table.drop(columns="was").to_csv(folder / f"{name}.csv", index=False)
        readings, tags = pandas.read_csv(folder / "case" / f"{kind}.csv", index_col=0), dict(zip(table.was, table.tag))
        readings.rename(columns=lambda header, tags=tags: tags[header.split(" ")[0]]).to_csv(folder / f"{kind}.csv")
    periods = {"baseline": str(case.baseline), "event": str(case.event)}
    return {"zone": zone, "source": [x, y], "head": HEAD, "leak": network.link_ids[link], **periods}
