"""Whatever is drawn and stated, the outcome is a sound network or a clear refusal."""

import numpy as np
import pytest
from inp_support import write
from inventory_support import inventory
from leaklocator.errors import InputError
from leaklocator.estimator.check import check_network
from leaklocator.estimator.model.network import LinkKind
from leaklocator.formats.inp.export import exported
from leaklocator.formats.inp.reader import read_inp
from leaklocator.formats.layers.features import NO_LAYER, Feature

SEEDS = 60


def drawing(seed):
    """On a coarse grid, so that lines often meet, overlap, cross, nearly meet and have no length."""
    random = np.random.default_rng(seed)

    def one(*choices):
        return choices[random.integers(len(choices))]

    def place(count):
        return 1000 + 50.0 * random.integers(4, size=(count, 2)) + one(0, 0, 0, 0.2, 1.5) * random.random((count, 2))

    def points(stem, most, **cells):
        rows = [{name: one(*values) for name, values in cells.items()} for _ in range(random.integers(1, most + 1))]
        return [
            Feature({"id": f"{stem}{at}", **row}, one([place(1)], [place(1)], [place(1)], []))
            for at, row in enumerate(rows)
        ]

    pipes = [
        Feature(
            {
                "id": one(f"P{at}", f"P{at}", f"P{at}", "P1", None),
                "diameter": one(100, 150, "200 mm", None, 0),
                "material": one("PE", "CI", "?", None),
                "status": one("open", "open", "open", "closed", "abandoned", None),
                "type": one(*["main"] * 9, "service", "service", "hydrant", "valve", "PRV", "CV"),
            },
            [place(one(2, 2, 3)) for _ in range(one(1, 1, 1, 1, 2, 0))],
        )
        for at in range(random.integers(1, 16))
    ]
    layers = {
        "tanks": points("T", 2, elevation=(50, None), level=(3, None, 60)),
        "prvs": points("V", 2, setting=(30, None)),
        "pumps": points("U", 2, lift=(30, None), power=(5, None)),
        "valves": points("G", 5, status=("open", "closed")),
    }
    junctions = one(
        NO_LAYER, points("J", 12, elevation=(5, 20, None), demand=(1, None), kind=("node",) * 6 + ("pump",))
    )
    source = next((each.parts[0][0] for each in pipes if each.parts), (0, 0))
    choices = {
        "layers": {kind: layer for kind, layer in layers.items() if random.random() < 0.3},
        "sources": {"{:.2f} {:.2f}".format(*source): 70},
        "mends": tuple(kind for kind in ("gap", "island", "twice", "crossing", "direction") if random.random() < 0.4),
    }
    return pipes, junctions, choices


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_random_drawings(tmp_path):
    runnable = 0
    for seed in range(SEEDS):
        pipes, junctions, choices = drawing(seed)
        try:
            made = inventory(pipes, junctions, **choices)[0]
        except InputError:
            continue
        network = made.network
        assert (len(network.node_index), len(network.link_index)) == (network.node_count, network.link_count), seed
        assert (network.start != network.end).all() and (network.length[network.is_pipe] > 0).all(), seed
        assert np.isfinite(network.elevation).all() and (network.diameter[network.is_pipe] > 0).all(), seed
        assert np.allclose([network.path(link)[0] for link in range(network.link_count)], network.xy[network.start]), (
            seed
        )
        regulates = network.is_open & (network.link_kind == LinkKind.PRV)
        assert not np.isnan(network.setting[regulates]).any() and check_network(network).zones, seed
        if not made.needs and network.is_junction.sum() > 3:
            export = exported(network)
            assert read_inp(write(tmp_path, export.content)).link_count == len(export.link_ids), seed
            runnable += 1
    assert runnable > SEEDS / 6
