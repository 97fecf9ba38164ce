"""Likely errors in a drawing, and their mending."""

import copy

import numpy as np
import pytest
from inventory_support import inventory, line
from leaklocator.estimator.check import check_network

SOURCE = {"1.a": 60}
DRAWING = [
    line(1, (0, 0), (100, 0)),
    line(2, (101.5, 0), (600, 0)),
    line(3, (50, 2), (50, 80)),
    line(4, (0, 0), (0, -50)),
    line(5, (0, -50), (0, 0)),
    line(6, (0, -50), (30, -50), (30, 40)),
    line(7, (900, 900), (900, 1100)),
    line("stub", (70, 0), (70, -2)),
]


def test_each_kind_is_found_and_the_worst_comes_first():
    made, problems, _ = inventory(DRAWING, sources=SOURCE)
    keys = ["gap:1+2", "island:2", "island:7", "gap:1+3", "island:3", "twice:4+5", "crossing:1+6"]
    assert [flaw.key for flaw in made.flaws] == keys
    assert made.flaws[0].message == "1 ends 1.5 m from 2, which cuts off 498 m of pipe."
    assert made.flaws[-1].xy == pytest.approx((30, 0)) and [problem.kind for problem in problems] == ["gap", "twice"]


def test_mending_changes_our_copy_only():
    before = copy.deepcopy(DRAWING)
    made, problems, _ = inventory(
        DRAWING, sources=SOURCE, mends=("gap", "island:7", "twice:4+5", "crossing:1+6", "gap:8+9")
    )
    network = made.network
    assert all(flaw.is_mended for flaw in made.flaws) and not problems and not check_network(network).problems
    assert {name.split("_")[0] for name in network.link_ids} == {"1", "2", "3", "4", "6", "stub"}
    assert network.link_count == network.node_count and "nothing was mended: gap:8+9" in network.warnings[-1]
    assert all(a.attributes == b.attributes and (a.parts[0] == b.parts[0]).all() for a, b in zip(DRAWING, before))


@pytest.mark.parametrize("seed", range(5))
def test_a_spoiled_grid_is_mended_to_what_it_was(seed):
    random, size = np.random.default_rng(seed), 6
    xy = 100.0 * np.array([divmod(node, size) for node in range(size**2)]) + random.normal(0, 8, (size**2, 2))
    ends = [(a, b) for a in range(size**2) for b in (a + 1, a + size) if b < size**2 and (b - a > 1 or b % size)]
    paths = [xy[list(pair)] for pair in ends]
    short = [ends.index((node, node + size)) for node in random.choice([7, 9, 19, 21], 3, replace=False)]
    for at in short:
        paths[at][0] += random.uniform(1, 2.5) * np.diff(paths[at], axis=0)[0] / 100
    doubled = random.choice(sorted({*range(len(ends))} - {*short}), 2, replace=False)
    pipes = [
        line(at, *path[:: random.choice([1, -1])]) for at, path in enumerate([*paths, *(paths[at] for at in doubled)])
    ]
    pipes = [pipes[at] for at in random.permutation(len(pipes))]
    source = {"{:.2f} {:.2f}".format(*xy[0]): 60}
    assert sorted(flaw.kind for flaw in inventory(pipes, sources=source)[0].flaws) == ["gap"] * 3 + ["twice"] * 2
    network = inventory(pipes, sources=source, mends=("gap", "twice"))[0].network
    node = np.linalg.norm(network.xy[:, None] - xy, axis=2).argmin(axis=1)
    assert network.node_count == len(xy)
    assert sorted(
        tuple(sorted(pair)) for pair in node[np.column_stack([network.start, network.end])].tolist()
    ) == sorted(ends)


def test_crossings_agree_with_geos():
    from shapely.geometry import LineString

    paths = np.random.default_rng(1).uniform(0, 2000, (25, 2, 2))
    made = inventory([line(at, *path) for at, path in enumerate(paths)], tolerance=0.001)[0]
    true = {
        f"crossing:{a}+{b}"
        for a in range(25)
        for b in range(a + 1, 25)
        if LineString(paths[a]).crosses(LineString(paths[b]))
    }
    assert {flaw.key for flaw in made.flaws if flaw.kind == "crossing"} == true != set()
