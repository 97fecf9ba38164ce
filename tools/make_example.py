"""Makes resources/example: an invented town, and two weeks of its readings, in which a leak starts.

`example_layers` adds the layers that its utility keeps.

python tools/make_example.py [FOLDER]
"""

from __future__ import annotations

import json
import shutil
import sys
import tempfile
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
from example_layers import write_layers
from leaklocator.estimator.model.network import Network
from leaklocator.estimator.model.readings import Period, Sensor
from leaklocator.formats.assets.places import WGS84
from leaklocator.formats.cells import write_csv
from leaklocator.formats.results.vector import reproject
from leaklocator.simulation.scenario import spread_sensors
from leaklocator.simulation.simulate import Leak, Simulator, Uncertainty, Upset, write_case
from leaklocator.simulation.true_network import household_pattern
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components, dijkstra

SEED = 7
CRS = "EPSG:25832"  # ETRS89 / UTM zone 32N
CENTRE = np.array([571_500.0, 5_752_500.0])
BLOCK = 125.0  # m between street corners
MEAN_DEMAND = 42.0  # L/s, for about 20,000 people
DIAMETERS = np.array([80, 100, 125, 150, 200, 250, 300])  # mm
RESERVOIR_HEAD, TANK_FLOOR = 188.0, 176.0  # m
LEAK_LPS, LEAK_NEAR = 5.0, np.array([330.0, 330.0])
# Hydrant tests, one a night, on nights that no search of the example reads: m from the centre, and L/s.
HYDRANTS = (((-900, 350), 12.0), ((-350, -650), 10.0), ((900, 550), 9.0), ((1000, -550), 8.0))
FIRST_TEST = -(6 * 24 - 2)  # hours from the event's start
UNCERTAINTY = Uncertainty(pipes=0.05, demands=0.1, fluctuation=0.1, daily=0.02, gauge_noise=0.02)


@dataclass
class Streets:
    """Corners are on a grid, in blocks from the centre; `bend` lays the grid over the land."""

    corners: np.ndarray  # (n, 2)
    pipes: np.ndarray  # (m, 2) corners
    valve: tuple[int, int]  # the corners above and below the valve that feeds the low quarter


def bend(grid: np.ndarray) -> np.ndarray:
    """(k, 2) m from the centre."""
    u, v = grid.T
    x = u + 0.9 * np.sin(v / 3.4 + 0.5) + 0.3 * np.sin(u / 2.1) + 0.012 * u * v
    y = v + 1.1 * np.sin(u / 4.3 - 0.4) + 0.25 * np.sin(v / 1.7) + 0.16 * u
    return BLOCK * np.column_stack([x, y])


def ground(xy: np.ndarray) -> np.ndarray:
    """m above sea level: a valley side that falls to the south-east."""
    x, y = xy.T
    return 136 + 0.008 * y - 0.002 * x + 2.5 * np.sin(x / 420) - 24 * np.exp(-((x - 1000) ** 2 + (y + 650) ** 2) / 5e5)


def _graph(count: int, pipes: np.ndarray, weights: np.ndarray | None = None) -> coo_matrix:
    return coo_matrix(
        (np.ones(len(pipes)) if weights is None else weights, tuple(pipes.T.astype(np.int32))), (count, count)
    )


def lay_streets(random: np.random.Generator) -> Streets:
    """A full grid in a ragged outline, less a park, and less more and more streets towards the edge."""
    grid = np.array([(u, v) for v in range(10, -11, -1) for u in range(-14, 15)], float)
    angle = np.arctan2(grid[:, 1], grid[:, 0])
    reach = np.hypot(grid[:, 0] / 12, grid[:, 1] / 8) / (1 + 0.13 * np.sin(3 * angle + 3.4) + 0.08 * np.sin(5 * angle))
    inside = (reach < 1) & (np.hypot(*(grid - [-4.5, 3]).T) > 1.6)
    grid, reach = grid[inside], reach[inside]
    pipes = np.argwhere(np.triu(np.abs(grid[:, None] - grid[None]).sum(axis=2) == 1))

    low = (grid[:, 0] >= 5) & (grid[:, 1] <= -3)
    crossing = low[pipes[:, 0]] != low[pipes[:, 1]]
    above, below = min(pipes[crossing].tolist(), key=lambda ends: np.hypot(*(grid[ends].mean(axis=0) - [5, -2.5])))
    pipes = pipes[~crossing]
    keep = np.ones(len(pipes), bool)
    parts = connected_components(_graph(len(grid), pipes), directed=False)[0]
    for pipe in random.permutation(len(pipes)):
        keep[pipe] = is_main(grid[pipes[pipe]]) or random.random() > 0.16 + 0.3 * reach[pipes[pipe]].mean()
        keep[pipe] |= connected_components(_graph(len(grid), pipes[keep]), directed=False)[0] > parts
    return Streets(grid + random.normal(0, 0.11, grid.shape), pipes[keep], (above, below))


def is_main(ends: np.ndarray) -> bool:
    """The high street and two cross streets carry the trunk mains."""
    u, v = np.round(ends).T
    return bool((v == 0).all() or (u == 5).all() or (u == -2).all())


def size_pipes(streets: Streets, length: np.ndarray, demand: np.ndarray, inlets: list[int]) -> np.ndarray:
    """(m,) mm, for about 1 m/s at the peak if each customer's water came by the shortest way from an inlet."""
    pipes = np.vstack([streets.pipes, streets.valve])
    cost = np.append(length * [0.45 if is_main(streets.corners[ends]) else 1 for ends in streets.pipes], 1)
    pipe_at = {frozenset(ends): pipe for pipe, ends in enumerate(pipes.tolist())}
    flow = np.zeros((len(inlets), len(pipes)))
    for row, (inlet, share) in enumerate(zip(inlets, (1.1, 0.55))):
        distance, before = dijkstra(_graph(len(demand), pipes, cost).tocsr(), False, inlet, return_predecessors=True)
        carried = share * demand / 1000
        for corner in np.argsort(-distance)[:-1]:
            flow[row, pipe_at[frozenset((corner, before[corner]))]] = carried[corner]
            carried[before[corner]] += carried[corner]
    needed = 1000 * np.sqrt(4 * flow.max(axis=0)[:-1] / np.pi / 0.9)
    return DIAMETERS[np.minimum(np.searchsorted(DIAMETERS, needed), len(DIAMETERS) - 1)]


def town_inp(random: np.random.Generator) -> str:
    streets = lay_streets(random)
    xy = bend(streets.corners)
    paths = []
    for start, end in streets.corners[streets.pipes]:
        along = np.linspace(0, 1, 5)[:, None]
        sideways = (end - start)[::-1] * [1, -1] * random.normal(0, 0.07) * (random.random() < 0.6)
        paths.append(bend(start + along * (end - start) + np.sin(np.pi * along) * sideways))
    length = np.array([np.hypot(*np.diff(path, axis=0).T).sum() for path in paths])
    demand = random.lognormal(0, 0.45, len(xy)) * np.exp(-((np.hypot(*xy.T) / 1700) ** 2))
    demand *= MEAN_DEMAND / demand.sum()
    works, hill = (int(np.argmin(np.hypot(*(streets.corners - near).T))) for near in ([-14, 0], [5, 10]))
    diameter = size_pipes(streets, length, demand, [works, hill])
    roughness = np.round(95 + 40 * np.minimum(np.hypot(*xy[streets.pipes].mean(axis=1).T) / 1300, 1), -1)  # old centre
    is_shop = (np.hypot(*xy.T) < 450) & (random.random(len(xy)) < 0.5)

    hours = np.arange(24)
    patterns = {"homes": household_pattern(hours), "shops": 0.3 + 1.6 * np.exp(-(((hours - 13) / 5.5) ** 4))}
    names = [f"J{corner + 1}" for corner in range(len(xy))]
    above, below = streets.valve
    places = {**dict(zip(names, xy)), "Works": xy[works] + [-380, 90], "Tower": xy[hill] + [70, 240]}
    bends = {f"P{pipe + 1}": path[1:-1] for pipe, path in enumerate(paths)}
    bends["Supply"] = xy[works] + np.array([[-260, 85], [-150, 20]])
    sections = {
        "TITLE": ["Leak Locator's example: an invented town", f"Coordinates are in {CRS}"],
        "JUNCTIONS": [
            f"{name} {height:.1f} {draw:.3f} {'shops' if shop else 'homes'}"
            for name, height, draw, shop in zip(names, ground(xy), demand, is_shop)
        ],
        "RESERVOIRS": [f"Works {RESERVOIR_HEAD}"],
        "TANKS": [f"Tower {TANK_FLOOR} 6.0 0.2 8 20 0"],
        "PIPES": [
            *(
                f"P{pipe + 1} {names[start]} {names[end]} {length[pipe]:.1f} {diameter[pipe]} {roughness[pipe]:.0f}"
                for pipe, (start, end) in enumerate(streets.pipes)
            ),
            f"Supply Works {names[works]} 400 300 130",
            f"Riser Tower {names[hill]} 250 200 130",
        ],
        "VALVES": [f"PRV1 {names[above]} {names[below]} 150 PRV 35 0"],
        "PATTERNS": [
            f"{name} {' '.join(f'{x:.2f}' for x in shape / shape.mean())}" for name, shape in patterns.items()
        ],
        "TIMES": ["Duration 24:00", "Hydraulic Timestep 1:00", "Pattern Timestep 1:00"],
        "OPTIONS": ["Units LPS", "Headloss H-W"],
        "COORDINATES": ["{} {:.1f} {:.1f}".format(name, *(CENTRE + place)) for name, place in places.items()],
        "VERTICES": ["{} {:.1f} {:.1f}".format(name, *(CENTRE + at)) for name, path in bends.items() for at in path],
    }
    return "".join(f"[{name}]\n" + "\n".join(rows) + "\n\n" for name, rows in sections.items()) + "[END]\n"


def leaking_pipe(network: Network) -> str:
    """The street pipe nearest to LEAK_NEAR."""
    pipes = np.flatnonzero(network.is_pipe & (network.diameter <= 0.1))
    return network.link_ids[min(pipes, key=lambda pipe: np.hypot(*(network.midpoint(pipe) - CENTRE - LEAK_NEAR)))]


def hydrant_draws(network: Network) -> list[Upset]:
    ends = np.r_[network.start, network.end][np.tile(network.is_pipe & (network.diameter >= 0.1), 2)]
    on_mains = np.flatnonzero(np.bincount(ends) > 1)  # a thin dead end could not give the flow
    nodes = (on_mains[np.argmin(np.hypot(*(network.xy[on_mains] - CENTRE - near).T))] for near, _ in HYDRANTS)
    return [
        Upset("draw", network.node_ids[node], lps, (hour, hour + 1))
        for hour, (node, (_, lps)) in zip(range(FIRST_TEST, 0, 24), zip(nodes, HYDRANTS))
    ]


def write_tests(path: Path, network: Network, draws: list[Upset], event: datetime) -> None:
    """Each is noted as running for the hour round its reading, which is what an hourly reading stands for."""
    rows = []
    for number, draw in enumerate(draws, start=1):
        start, end = (f"{event + timedelta(hours=hour - 0.5):%Y-%m-%d %H:%M}" for hour in draw.hours)
        degrees = reproject(network.xy[[network.node_index[draw.place]]], CRS, WGS84)[0].round(7).tolist()
        rows.append([f"H{number}", draw.place, start, end, draw.size, *degrees])
    write_csv(path, ["hydrant", "node", "start", "end", "flow [L/s]", "longitude", "latitude"], rows)


def make_example(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "town.inp").write_bytes(town_inp(np.random.default_rng(SEED)).encode())
    simulator = Simulator(folder / "town.inp")
    leak = Leak(LEAK_LPS, pipe=leaking_pipe(simulator.network))
    sensors = (*spread_sensors(simulator.network, gauges=20, amrs=24), Sensor("PRV1", "flow", "PRV1"))
    draws = hydrant_draws(simulator.network)
    case = simulator.case(
        sensors=sensors, leaks=[leak], upsets=draws, uncertainty=UNCERTAINTY, history=15 + 14 / 24, days=5, seed=SEED
    )
    with tempfile.TemporaryDirectory() as scratch:
        write_case(case, scratch)
        for name in ("pressures", "demands", "flows", "levels"):
            shutil.copyfile(Path(scratch, f"{name}.csv"), folder / f"{name}.csv")
    write_layers(folder, simulator.network, sensors, CRS, CENTRE, np.random.default_rng(SEED + 1))
    write_tests(folder / "hydrant_tests.csv", simulator.network, draws, case.event.start)
    day, week = timedelta(1), timedelta(7)
    about = {
        "format_version": 1,
        "crs": CRS,
        "baseline": str(Period(case.event.start - week, case.event.start - week + day)),
        "event": str(Period(case.event.start, case.event.start + day)),
        "leak": {"pipe": leak.pipe, "flow_lps": leak.flow_lps, "start": case.leak_start.isoformat()},
    }
    (folder / "example.json").write_bytes(json.dumps(about, indent=1).encode() + b"\n")


if __name__ == "__main__":
    make_example(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[1] / "resources/example")
