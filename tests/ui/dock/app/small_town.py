"""A grid of 36 junctions with awkward IDs, EPANET's readings of a leak in it, and projects that use them."""

import csv
import shutil
from functools import cache

import analyst
from analyst import iface, project
from qgis.core import QgsCoordinateReferenceSystem, QgsFeature, QgsGeometry, QgsPointXY, QgsVectorLayer

CRS, EAST, NORTH, SPACING = "EPSG:32632", 500_000, 5_000_000, 200
FORMULA, MARKUP, QUOTED, LEAKY = "=1+1", "<b>J</b>", "O'Neil", '<i>6"&P'
_ODD = {(0, 5): FORMULA, (3, 3): MARKUP, (5, 0): QUOTED}
PLACES = {_ODD.get((i, j), f"J{i}{j}"): (EAST + SPACING * i, NORTH + SPACING * j) for i in range(6) for j in range(6)}
_AT = {(i, j): _ODD.get((i, j), f"J{i}{j}") for i in range(6) for j in range(6)}
PIPES = {
    LEAKY if (i, j, way) == (3, 3, "E") else f"{way}{i}{j}": (_AT[i, j], _AT[i + east, j + north])
    for i, j in _AT
    for way, east, north in (("E", 1, 0), ("N", 0, 1))
    if (i + east, j + north) in _AT
}
PLACES["R"], PIPES["Main"] = (EAST - SPACING, NORTH), ("R", "J00")
GAUGES = (FORMULA, MARKUP, QUOTED, "J55", "J11", "J14", "J41", "J53", "J35", "J22")
AMRS = ("J12", "J44")


def diameter(pipe):
    return 250 if pipe == "Main" else 100


def inp_text():
    junctions = "\n".join(f"{name} 10 0.5 day" for name in PLACES if name != "R")
    pipes = "\n".join(f"{name} {a} {b} {SPACING} {diameter(name)} 110" for name, (a, b) in PIPES.items())
    places = "\n".join(f"{name} {x} {y}" for name, (x, y) in PLACES.items())
    return (
        f"[JUNCTIONS]\n{junctions}\n[RESERVOIRS]\nR 70\n[PIPES]\n{pipes}\n[PATTERNS]\nday 0.5 1.1 1.3 1.1\n"
        f"[TIMES]\nPattern Timestep 6:00\n[OPTIONS]\nUnits LPS\n[COORDINATES]\n{places}\n[END]\n"
    )


@cache
def _simulated(leaks, causes):
    from leaklocator.estimator.model.readings import Sensor
    from leaklocator.simulation.simulate import Leak, Uncertainty, Upset, simulate

    folder = analyst.folder()
    (folder / "grid.inp").write_text(inp_text())
    sensors = [Sensor(name, "pressure", name) for name in GAUGES] + [Sensor(name, "demand", name) for name in AMRS]
    simulate(
        folder / "grid.inp",
        folder,
        sensors=[*sensors, Sensor("Main", "flow", "Main")],
        leaks=[Leak(flow, pipe=pipe) for pipe, flow in leaks],
        upsets=[Upset.parse(text) for text in causes],
        uncertainty=Uncertainty(pipes=0.01, demands=0.02, fluctuation=0.02, daily=0.0, gauge_noise=0.005),
        step=2 * 3600,
    )
    return folder


def files(leaks=((LEAKY, 4.0),), causes=()):
    """A folder of its own with grid.inp, pressures.csv, demands.csv and flows.csv."""
    return shutil.copytree(_simulated(leaks, causes), analyst.folder() / "data")


def rewrite(path, change):
    """`change` takes and returns the CSV's rows."""
    with open(path, newline="", encoding="utf-8-sig") as file:
        rows = list(csv.reader(file))
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(change(rows))


def drawn(folder):
    """A new project with layers made from the INP."""
    bench = analyst.fresh()
    analyst.open_inp(bench, folder / "grid.inp")
    bench.network.crs.setCrs(QgsCoordinateReferenceSystem(CRS))
    analyst.idle(bench)
    analyst.click(bench.network.make)
    analyst.idle(bench)
    return bench


def ready(folder):
    """The same with the readings, set up without the dialogs that other tests go through."""
    from leaklocator.jobs.setup import Feed

    bench = analyst.fresh()
    feeds = tuple(Feed(kind, str(folder / f"{kind}s.csv")) for kind in ("pressure", "demand", "flow"))
    bench.session.change(inp=str(folder / "grid.inp"), crs=CRS, feeds=feeds)
    analyst.idle(bench)
    analyst.click(bench.network.make)
    analyst.idle(bench)
    return bench


@cache
def solved_project():
    folder = files()
    analyst.run(ready(folder))
    assert project.write(str(folder / "town.qgz"))
    return str(folder / "town.qgz")


def reopen(path):
    bench = analyst.fresh()
    assert iface.addProject(str(path))
    analyst.idle(bench)
    return bench


def solved():
    """A project with one run in it."""
    return reopen(solved_project())


def layer(kind, name, fields, rows, crs):
    from qgis.core import QgsCoordinateTransform

    made = QgsVectorLayer(f"{kind}?crs={crs}&" + "&".join(f"field={field}" for field in fields), name, "memory")
    made.setCustomProperty("skipMemoryLayersCheck", 1)
    features = []
    for values, places in rows:
        points = [QgsPointXY(*place) for place in places]
        shape = QgsGeometry.fromPointXY(*points) if kind == "Point" else QgsGeometry.fromPolylineXY(points)
        shape = QgsGeometry.fromPolygonXY([points]) if kind == "Polygon" else shape
        shape.transform(QgsCoordinateTransform(QgsCoordinateReferenceSystem(CRS), made.crs(), project))
        features.append(QgsFeature(made.fields()))
        features[-1].setAttributes(values)
        features[-1].setGeometry(shape)
    assert made.dataProvider().addFeatures(features)
    made.updateExtents()
    return project.addMapLayer(made)


def own_layers(places=PLACES, *, gap=0.0, scale=1.0):
    """The utility's layers: junctions in degrees, and pipes that stop `gap` m short, with diameters in mm * scale."""
    lines = []
    for name, ends in PIPES.items():
        (x, y), (to_x, to_y) = (PLACES[end] for end in ends)
        short = (to_x - gap * (to_x > x), to_y - gap * (to_y > y))
        lines.append(([name, diameter(name) * scale, 110.0], [(x, y), short]))
    pipes = layer("LineString", "<b>mains", ("asset:string", "bore:double", "roughness:double"), lines, CRS)
    points = [([name, 10.0, 0.5], [place]) for name, place in places.items()]
    junctions = layer("Point", "fittings", ("ref:string", "elevation:double", "demand:double"), points, "EPSG:4326")
    return junctions, pipes
