"""The figures of docs/inventory.md: 100,000 pipes, matching by position, guessed bores, and leaks in a real zone.

python benchmarks/inventory.py [load] [position] [guesses] [leaks]. Time the load on an idle machine.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import speed_command  # noqa: F401 (it puts tests/support on the path)
from inventory_support import inventory
from leaklocator import Settings, read_inp
from leaklocator.estimator.progress import silent
from leaklocator.formats.inventory.guesses import from_neighbours
from leaklocator.formats.layers.gis import read_layer
from leaklocator.formats.layers.position import rows_by_position
from leaklocator.formats.results.vector import load_pyproj
from leaklocator.jobs import running
from leaklocator.jobs.loading import Loader
from leaklocator.jobs.setup import Feed, Setup
from mains import mains_of
from one_zone import make
from scoring import ROOT

SHARED = ROOT.parent / "shared"
SIDE = 224  # junctions along each side of a grid of 100,000 pipes


def write_city(path: Path) -> int:
    """Bent pipes with a dozen fields. Some lack a bore, some are abandoned, and some end short of their junction."""
    import geopandas
    from shapely.geometry import LineString

    random, count = np.random.default_rng(0), (SIDE + 1) ** 2
    xy = [500_000, 5_000_000] + 80.0 * np.array([divmod(node, SIDE + 1) for node in range(count)])
    xy += random.normal(0, 8, xy.shape)
    ends = np.array(
        [(a, b) for a in range(count) for b in (a + 1, a + SIDE + 1) if b < count and (b - a > 1 or b % (SIDE + 1))]
    )
    size = len(ends)
    paths = xy[ends[:, :1]] + np.linspace(0, 1, 5)[:, None] * np.diff(xy[ends], axis=1)
    paths[:, 1:-1] += random.normal(0, 1, (size, 3, 2))
    paths[random.random(size) < 0.002, 0] += 1
    fields = {
        "FACILITYID": [f"WM{at}" for at in range(size)],
        "DIAMETER": random.choice([np.nan, 100, 150, 200, 300], size, p=[0.05, 0.45, 0.3, 0.15, 0.05]),
        "MATERIAL": random.choice(["CI", "DI", "PVC", "AC", "UNK"], size),
        "LIFECYCLE": random.choice(["Active", "Abandoned"], size, p=[0.98, 0.02]),
        "SUBTYPE": random.choice(["Distribution", "Transmission", "Hydrant lead"], size, p=[0.9, 0.05, 0.05]),
        "STREET": [f"Street {at // 20}" for at in range(size)],
        **{f"OTHER{at}": random.integers(0, 10**at, size) for at in range(1, 7)},
    }
    geopandas.GeoDataFrame(fields, geometry=[*map(LineString, paths)], crs="EPSG:32632").to_file(path, driver="GPKG")
    return size


def load() -> None:
    with tempfile.TemporaryDirectory() as folder:
        size = write_city(path := Path(folder, "city.gpkg"))
        command = [sys.executable, "-m", "leaklocator", "check", "--json", "--pipes", str(path), "--source", "WM0.a=80"]
        start, before = time.perf_counter(), os.times()
        report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        seconds, used = time.perf_counter() - start, sum(os.times()[2:4]) - sum(before[2:4])
    print(
        f"{size:,} pipes, {len(report['likely_errors'])} likely errors: {seconds:.1f} s, {used:.1f} s of processor time"
    )


def position() -> None:
    print("| model | pipes | all 2 m off one way | each main 2 m off its own way |\n|---|---|---|---|")
    for path in (ROOT / "resources/example/town.inp", SHARED / "networks/L-TOWN.inp", SHARED / "gis/infoworks.inp"):
        network, shares = read_inp(path), []
        for shift, scatter in ((2, 0), (0, 2)):
            right = []
            for seed in range(3):
                layer, true = mains_of(network, seed, shift=shift, scatter=scatter)
                bore = np.array(layer.column("DIAMETER")) / 1000
                rows = rows_by_position(network, layer, bore > 0, bore)[0]
                found = {network.link_ids[link]: layer.texts("FACILITYID")[row] for link, row in rows.items()}
                right += [found.get(name) == asset for name, asset in true.items()]
            shares.append(f"{np.mean(right):.1%}")
        print(f"| {path.name} | {network.is_pipe.sum()} | {' | '.join(shares)} |")


def guesses() -> None:
    """A tenth of a real inventory's bores are hidden at a time."""
    network, errors = inventory(read_layer(f"{SHARED}/gis/qwat.gpkg|pipes"))[0].network, {True: [], False: []}
    ends = np.column_stack([network.start, network.end])
    pipe = np.unique([name.split("_")[0] for name in network.link_ids], return_inverse=True)[1]
    fold = np.random.default_rng(0).integers(10, size=pipe.max() + 1)[pipe]
    for number in range(10):
        guess, agree = from_neighbours(np.where(fold == number, np.nan, network.diameter), ends, network.length, 0.1)
        for link in np.flatnonzero((fold == number) & (network.loss_sd == 0)):
            errors[bool(agree[link])].append(4.87 * np.log(guess[link] / network.diameter[link]))
    for agree, found in errors.items():
        print(f"neighbours agree: {agree}; {len(found)} pipes; ln(loss) RMS {np.sqrt(np.mean(np.square(found))):.2f}")


def leaks() -> None:
    """From the layers alone, with heights only at the loggers."""
    for zone, seed in ((zone, seed) for zone in ("36", "27") for seed in range(5)):
        with tempfile.TemporaryDirectory() as name:
            case, folder = make(SHARED, Path(name), zone, seed), Path(name)
            setup = Setup(
                pipes=f"{folder / 'qwat.gpkg'}|pipes",
                only=(zone,),
                sources={"{:.2f} {:.2f}".format(*case["source"]): case["head"]},
                assets={
                    "valves": f"{folder / 'qwat.gpkg'}|valves",
                    **{k: str(folder / f"{k}.csv") for k in ("loggers", "meters")},
                },
                feeds=tuple(Feed(kind, str(folder / f"{kind}s.csv")) for kind in ("pressure", "flow")),
                baseline=case["baseline"],
                event=case["event"],
                settings=Settings(estimator="hydraulic"),
            )
            result = running.locate(Loader(setup), silent)
        print(zone, seed, "in the area:", any(case["leak"] in leak.area for leak in result.leaks), result.verdict)


if __name__ == "__main__":
    load_pyproj()
    for name in sys.argv[1:] or ("load", "position", "guesses", "leaks"):
        {"load": load, "position": position, "guesses": guesses, "leaks": leaks}[name]()
