"""A model's pipes as a utility would draw them: joined across junctions, with IDs of their own, and a little off."""

from collections import defaultdict

import numpy as np
from leaklocator.formats.layers.features import Feature, Layer


def mains_of(network, seed, *, shift=2.0, scatter=0.0):
    """The layer, and each link's true asset. All is `shift` m off, and each main `scatter` m more, its own way."""
    random, at_node, assets, features = np.random.default_rng(seed), defaultdict(list), {}, []
    for link in np.flatnonzero(network.is_pipe).tolist():
        at_node[network.start[link]].append(link)
        at_node[network.end[link]].append(link)

    def step(size):
        angle = random.uniform(0, 2 * np.pi)
        return size * np.array([np.cos(angle), np.sin(angle)])

    offset = step(shift)
    for link in random.permutation(np.flatnonzero(network.is_pipe)).tolist():
        if link in assets:
            continue
        assets[link] = name = f"WM-{len(features) + 1}"
        path, node = network.path(link), network.end[link]
        while onward := [
            each for each in at_node[node] if each not in assets and network.diameter[each] == network.diameter[link]
        ]:
            is_forward = network.start[onward[0]] == node
            path = np.vstack([path, network.path(onward[0])[:: 1 if is_forward else -1][1:]])
            node, assets[onward[0]] = (network.end if is_forward else network.start)[onward[0]], name
        cells = {
            "OBJECTID": len(features) + 1,
            "FACILITYID": name,
            "STREET": f"Street {name}",
            "DIAMETER": 1000 * network.diameter[link],
        }
        features.append(Feature(cells, [path + offset + step(scatter)]))
    return Layer("mains", features, network.crs), {network.link_ids[link]: name for link, name in assets.items()}
