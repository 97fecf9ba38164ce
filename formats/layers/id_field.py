"""Which field of a layer holds the IDs of an INP file, judged by its values."""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import product, starmap

import numpy as np

from ...estimator.model.network import Network
from ..ids import IdFinder
from .features import Layer
from .position import REACH, share_along

# A field that sets neighbours this much further apart than another does is numbering something else.
_SCATTERED = 1.25


def id_field(layer: Layer, network: Network, *, links: bool, usual: str = "") -> str:
    """The field that matches most IDs, and sets what is joined in the model side by side on the map.

    Row numbers match numeric IDs as well as the true field does, but scatter them. `usual` is the field whose name
    suggests IDs: it wins a tie, and is the answer if nothing matches.
    """
    finder = IdFinder(network.link_ids if links else network.node_ids)
    found = {name: [finder.find(cell) for cell in layer.column(name)] for name in layer.field_names}
    counts = {name: len(set(indices) - {None}) for name, indices in found.items()}
    most = max(counts.values(), default=0)
    if not most:
        return usual
    rivals = [name for name in found if 2 * counts[name] >= most]
    if len(rivals) > 1:
        places = np.array([np.vstack(f.parts)[:, :2].mean(axis=0) if f.parts else [np.nan] * 2 for f in layer.features])
        pairs = _neighbours(network, links)
        size = network.link_count if links else network.node_count
        spread = {name: _spread(found[name], places, pairs, size) for name in rivals}
        rivals = [name for name in rivals if spread[name] <= _SCATTERED * min(spread.values())]
    return max(rivals, key=lambda name: (counts[name], name == usual))


def ids_serve(pipes: Layer, field: str, network: Network) -> bool:
    """Whether to match by this field, and not by position.

    Not if it matches by chance, as row numbers do: then what the model joins does not meet on the map. Nor if it has
    the IDs of few pipes, and most lie along the layer's lines.
    """
    finder = IdFinder(network.link_ids)
    tips: dict[int, list[list[float]]] = defaultdict(list)
    for text, parts in zip(pipes.texts(field), pipes.lines()):
        if text and (link := finder.find(text)) is not None:
            tips[link] += [part[at].tolist() for part in parts for at in (0, -1)]
    pairs = [pair for pair in _neighbours(network, True).T.tolist() if all(tips.get(link) for link in pair)]
    gaps = [min(starmap(math.dist, product(tips[one], tips[other]))) for one, other in pairs[:: len(pairs) // 500 + 1]]
    do_meet = not gaps or np.median(gaps) * pipes.metres_per_unit <= REACH
    if do_meet and len(tips) > network.is_pipe.sum() / 2:
        return True
    return bool(tips) and bool(do_meet) and share_along(network, pipes) <= 0.5


def _neighbours(network: Network, links: bool) -> np.ndarray:
    """(2, k) nodes that share a link, or links that share a node."""
    if not links:
        return np.array([network.start, network.end])
    ends = np.concatenate([network.start, network.end])
    order = np.argsort(ends, kind="stable")
    return np.array([order[:-1], order[1:]])[:, np.diff(ends[order]) == 0] % network.link_count


def _spread(indices: list[int | None], places: np.ndarray, pairs: np.ndarray, size: int) -> float:
    """The median distance between neighbours, if each feature is the element that `indices` says."""
    xy = np.full((size + 1, 2), np.nan)
    xy[[size if index is None else index for index in indices]] = places
    distances = np.hypot(*(xy[pairs[0]] - xy[pairs[1]]).T)
    known = distances[np.isfinite(distances)]
    return float(np.median(known)) if known.size else np.inf
