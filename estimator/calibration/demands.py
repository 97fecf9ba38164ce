"""The fitted outflow of every node at every step, as base demands and a few patterns."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from ..fit.operation import pattern_factors
from ..model.network import Demands, Network
from .result import ADDED, TESTED
from .steps import Steps

_LEAST_ADDED = 0.02  # of a district's demand: less is not worth a new entry at each of its nodes
_NONE = 1e-12  # m³/s


def as_demands(steps: Steps, outflow: np.ndarray) -> tuple[Demands, np.ndarray, np.ndarray]:
    """`Mended.demands`, `replaces` and `patterns` for an outflow (k, n) in m³/s.

    The demands that shared a pattern still do so within each district. A node with an AMR or an inflow gets its own.
    What the model has no demand for, chiefly leakage, is added as a demand of its own. So are hydrant tests.
    """
    network, fit = steps.network, steps.fit
    node, pattern, base = _entries(network)
    tested = steps.seen.tested
    outflow, alone = outflow - tested, (~np.isnan(steps.seen.demand) & (tested == 0)).any(axis=0)
    alone[node[base < 0]] = True
    district = _districts(network, steps.zone, steps.seen.meters)
    shapes = np.array([pattern_factors(network, time) for time in steps.times[:, None]])[:, pattern]  # (k, d)

    has_entry = np.isin(np.arange(network.node_count), node)
    leakage = np.maximum(fit.adjustments.leakage, 0.0) * fit.leakage_factor[steps.instant] * ~alone
    added = np.where(has_entry, np.minimum(leakage, outflow), outflow) * network.is_junction
    added = np.where(alone, added * ~has_entry, np.maximum(added, 0.0))
    totals = (np.bincount(district, each.mean(axis=0) * ~alone)[district] for each in (added, outflow))
    added *= alone | (next(totals) > _LEAST_ADDED * next(totals))
    new = np.flatnonzero(np.abs(added.mean(axis=0)) > _NONE)

    weight = np.abs(base) * (np.abs(shapes) + 1e-9)
    share = weight / _sums(weight, node, network.node_count)[:, node]
    hydrants = np.flatnonzero(tested.any(axis=0))
    series = np.hstack([share * (outflow - added)[:, node], added[:, new], tested[:, hydrants]])  # (k, d)
    node, pattern = np.r_[node, new, hydrants], np.r_[pattern, np.full(len(new), ADDED), np.full(len(hydrants), TESTED)]
    # A hydrant's base demand is its flow, and its pattern 1 while it is open.
    usual = np.r_[np.abs(shapes).mean(axis=0), np.ones(len(new)), tested.mean(0)[hydrants] / tested.max(0)[hydrants]]

    # No customer gives water back, and each district keeps its total.
    shared = ~alone[node] & (pattern != TESTED)
    series[:, shared] = np.maximum(series[:, shared], 0.0)
    wanted = np.maximum(_sums(outflow * ~alone, district, district.max() + 1), 0.0)
    held = _sums(series * shared, district[node], district.max() + 1)
    series[:, shared] *= (wanted / np.maximum(held, _NONE))[:, district[node[shared]]]

    keys = np.column_stack([pattern, np.where(shared, district[node], -1 - node)])
    group = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    sign = np.where(series.mean(axis=0) < 0, -1.0, 1.0)
    base = sign * np.abs(series).mean(axis=0) / np.where(usual > 0, usual, 1.0)
    count = group.max(initial=-1) + 1
    total = np.bincount(group, base, count)
    patterns = _sums(series, group, count) / np.where(total, total, 1.0)
    return Demands(node, base, group), pattern, patterns.T


def _entries(network: Network) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The model's demands, one for each node and pattern."""
    demands = network.demands
    keys, entry = np.unique(np.column_stack([demands.node, demands.pattern]), axis=0, return_inverse=True)
    base = np.bincount(entry.ravel(), demands.base, len(keys))
    return keys[base != 0, 0], keys[base != 0, 1], base[base != 0]


def _districts(network: Network, zone: np.ndarray, meters: np.ndarray) -> np.ndarray:
    """(n,) The pressure zones, cut where flow meters part them."""
    joins = network.is_open & (zone[network.start] == zone[network.end])
    joins[meters] = False
    ends = network.start[joins], network.end[joins]
    return connected_components(coo_matrix((np.ones(joins.sum()), ends), (network.node_count,) * 2), False)[1]


def _sums(table: np.ndarray, label: np.ndarray, count: int) -> np.ndarray:
    """(k, count) The columns of a table, added up by their label."""
    return np.array([np.bincount(label, row, count) for row in table], float)
