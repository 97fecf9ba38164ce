"""The default filter: an iterated unscented Kalman filter on the heads, with the fit's state as its prediction.

The prediction's covariance P is the inverse of the graph's Laplacian under the analytical weights, so an error spreads
along the pipes as AW-GSI would spread it. Only the directions of P that some reading sees need sigma points, and
instants with the same links open share them.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.sparse import csr_matrix, diags, identity, vstack
from scipy.sparse.linalg import splu

from ...errors import Message
from ..fit.basis import whitening
from ..model.network import Network
from ..model.zones import find_zones
from ..progress import Progress, part, silent
from ..settings import Settings
from ..threads import checkpoint, parallel_map
from .covariance import ALPHA, KURTOSIS
from .flow_law import FlowLaw
from .interpolate import Interpolated

CONVERGED = 1e-4  # m: no head that a sensor reads has moved by more in the last iteration
_ANCHOR = 1e-4  # of a node's weights, to a fixed head: a part that has none may rise or fall as a whole
_DEFAULTS = Settings()


@dataclass(frozen=True, eq=False)
class Prediction:
    """What the fit says of one instant, and what it leaves at g gauges, a AMRs and f flow meters (NaN if unread)."""

    heads: np.ndarray  # (n,) m
    joins: np.ndarray  # (m,) bool: open pipes and open valves
    fixed: np.ndarray  # (n,) bool: reservoirs, tanks, and the heads that valves hold
    law: FlowLaw  # of all m links
    left: np.ndarray  # (g + a + f,) m and m³/s: the readings less the fit's values
    noise: np.ndarray  # (g + a + f,) their variances


@dataclass(frozen=True, eq=False)
class Sites:
    gauges: np.ndarray  # nodes
    amrs: np.ndarray  # nodes
    meters: np.ndarray  # links


@dataclass(frozen=True, eq=False)
class Predicted:
    sites: Sites
    instants: list[Prediction]


class Directions:
    """P = root rootᵀ but for its scale, in the r directions that the readings see, for instants that join alike."""

    def __init__(self, network: Network, sites: Sites, like: Sequence[Prediction]) -> None:
        n, m, joins, free = network.node_count, network.link_count, like[0].joins, ~like[0].fixed
        at = np.tile(np.arange(m), 2), np.concatenate([network.start, network.end])
        drop = csr_matrix((np.concatenate([joins, -1.0 * joins]), at), shape=(m, n))
        drop.eliminate_zeros()  # a head that could not be solved for may be NaN
        self.weights = 1 / np.mean([1 / each.law.weights(drop @ each.heads) for each in like], axis=0)  # (m,) m²/s
        # Times the links' flows, what the AMRs and the flow meters read.
        meters = vstack([-drop.T.tocsr()[sites.amrs], diags(1.0 * joins).tocsr()[sites.meters]], "csr")
        meters.eliminate_zeros()
        self.links = np.unique(meters.indices)  # (l,) those that they read
        self.meters, self.drop = meters[:, self.links], drop[self.links]

        laplacian = drop.T @ diags(self.weights) @ drop
        degree = np.maximum(laplacian.diagonal(), 1e-6 * np.median(self.weights))
        self._keep = diags(1.0 * free)
        tied = self._keep @ laplacian @ self._keep + diags(np.where(free, _anchors(network, like[0], degree), 1.0))
        self._solve = splu(tied.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, relax=1, panel_size=1).solve
        gauges = identity(n, format="csr")[sites.gauges]
        self._reads = vstack([gauges, meters @ diags(self.weights) @ drop], "csr") @ self._keep  # H
        nodes = vstack([gauges, self.drop], "csr")
        seen = np.hstack(
            [nodes @ self._interpolate(self._reads[part].T.toarray()) for part in _blocks(self._reads.shape[0])]
        )
        at_gauges, at_links = np.split(seen, [len(sites.gauges)])
        covariance = np.vstack([at_gauges, self.meters @ (self.weights[self.links, None] * at_links)])  # H P Hᵀ
        self._mixes = whitening((covariance + covariance.T) / 2).T
        self.at_gauges, self.at_links = at_gauges @ self._mixes, at_links @ self._mixes  # (g, r) and (l, r) of root

    def _interpolate(self, columns: np.ndarray) -> np.ndarray:
        checkpoint()
        return self._solve(columns)

    def heads(self, steps: np.ndarray) -> np.ndarray:
        """(k, n) m for steps (k, r) along the directions."""
        return self._interpolate(self._reads.T @ (self._mixes @ steps.T)).T


def _anchors(network: Network, prediction: Prediction, degree: np.ndarray) -> np.ndarray:
    zone = find_zones(network, prediction.joins)
    floating = np.bincount(zone, prediction.fixed)[zone] == 0
    return degree * (1e-13 + _ANCHOR * floating / np.bincount(zone)[zone])


def _blocks(count: int, size: int = 32) -> list[slice]:
    return [slice(first, first + size) for first in range(0, max(count, 1), size)]


def refine(
    network: Network,
    predicted: Predicted,
    baseline: list[int],
    event: list[int],
    settings: Settings,
    progress: Progress = silent,
) -> Interpolated:
    """Correct the heads at these instants by what the fit leaves at the sensors."""
    sites, predictions = predicted.sites, predicted.instants
    groups: dict[bytes, list[int]] = {}
    for instant in sorted({*baseline, *event}):
        each = predictions[instant]
        groups.setdefault(each.joins.tobytes() + each.fixed.tobytes(), []).append(instant)
    members = [[predictions[instant] for instant in group] for group in groups.values()]
    stage = Message("Filtering")
    shared = parallel_map(lambda like: Directions(network, sites, like), members, part(progress, 0, 0.5), stage)
    process, own = learn_variances(shared, members)
    process *= settings.process_noise / _DEFAULTS.process_noise
    is_gauge = np.arange(len(predictions[0].left)) < len(sites.gauges)
    trust = settings.measurement_noise / _DEFAULTS.measurement_noise

    def run(group: int) -> list[tuple[np.ndarray, np.ndarray]]:
        directions, found = shared[group], []
        for done, each in enumerate(members[group]):
            checkpoint(done / len(members[group]))
            steps = correct(directions, each, process, (each.noise + own * is_gauge) * trust, settings)
            moves = directions.heads(np.diff(steps, axis=0))
            found.append((each.heads + moves.sum(axis=0), np.mean(moves**2, axis=1)))
        return found

    sizes = [float(len(group)) for group in members]
    done = parallel_map(run, range(len(members)), part(progress, 0.5, 1), stage, sizes=sizes)
    heads = np.empty((len(predictions), network.node_count))
    moved = np.zeros((len(predictions), max(len(moves) for group in done for _, moves in group)))
    for group, found in zip(groups.values(), done):
        for instant, (corrected, moves) in zip(group, found):
            heads[instant], moved[instant, : len(moves)] = corrected, moves
    return Interpolated(heads[baseline], heads[event], np.sqrt(moved[event].mean(axis=0)))


def learn_variances(shared: Sequence[Directions], members: Sequence[Sequence[Prediction]]) -> tuple[float, float]:
    """The scale of P, and the variance in m² of the gauges' own errors, that best explain what the fit leaves.

    Where gauges along the same mains are off alike, the heads are wrong. Where each is off in its own way, they are.
    """
    shares = np.linspace(0.005, 0.995, 34)[:, None]  # of the variance that is the gauges' own
    gauges = len(shared[0].at_gauges)
    lefts = [np.array([each.left[:gauges] for each in like]) for like in members]
    # The median, since a gauge in a part with no fixed head has a far wider prior than the rest.
    priors = np.concatenate([np.sum(d.at_gauges**2, axis=1)[~np.isnan(e).all(axis=0)] for d, e in zip(shared, lefts)])
    if not priors.any():
        return 0.0, 0.0
    reach = np.median(priors[priors > 0])
    squares, volume, count = np.zeros(len(shares)), np.zeros(len(shares)), 0
    for directions, left in zip(shared, lefts):
        for read in np.unique(~np.isnan(left), axis=0):
            rows = left[(np.isnan(left) != read).all(axis=1)][:, read]
            strength, axes = np.linalg.eigh(directions.at_gauges[read] @ directions.at_gauges[read].T / reach)
            variance = (1 - shares) * np.maximum(strength, 0.0) + shares
            squares += np.sum(np.sum((rows @ axes) ** 2, axis=0) / variance, axis=1)
            volume += len(rows) * np.log(variance).sum(axis=1)
            count += rows.size
    if not squares.any():
        return 0.0, 0.0
    # What lasts is the same at every instant, so they all count as one.
    log = -(count * np.log(squares) + volume) / (2 * sum(map(len, members)))
    chance = np.exp(log - log.max()) / np.exp(log - log.max()).sum()
    total = chance * squares / count
    return float(total @ (1 - shares[:, 0]) / reach), float(total @ shares[:, 0])


def correct(
    directions: Directions, prediction: Prediction, process: float, noise: np.ndarray, settings: Settings
) -> np.ndarray:
    """(k + 1, r) How far the heads are along the directions at the start, and after each of k corrections.

    Each correction starts from the prediction, with the readings' slopes at the last estimate, so none counts twice.
    """
    read, size = ~np.isnan(prediction.left), directions.at_gauges.shape[1]
    law, loss = prediction.law[directions.links], directions.drop @ prediction.heads
    flow = law.flow(loss)

    def flows(change: np.ndarray) -> np.ndarray:
        """(a + f, p) What the meters read beyond the fit's flows, for changes (p, l) in the head losses."""
        return directions.meters @ (law.flow(loss + change) - flow).T

    steps = [np.zeros(size)]
    if not (process and size and read.any()):
        return np.zeros((2, size))
    reach = ALPHA * np.sqrt(size * process)  # how far out the sigma points lie
    for iteration in range(settings.iterations):
        checkpoint()
        change = directions.at_links @ steps[-1]
        centre = flows(change[None])
        if not iteration or (settings.estimator == "ukf-aw-gsi" and iteration % settings.weight_interval == 0):
            up, down = (flows(change + side * reach * directions.at_links.T) - centre for side in (1, -1))
            slope = np.vstack([directions.at_gauges, (up - down) / (2 * reach)])[read]
            bend = np.vstack([0 * directions.at_gauges, (up + down) / (2 * reach)])[read]
            bias = bend.sum(axis=1) * process / reach  # of the readings' mean from the readings of the mean
            innovation = process * (slope @ slope.T + bend @ bend.T) + (KURTOSIS - ALPHA**2) * np.outer(bias, bias)
            innovation[np.diag_indices_from(innovation)] += noise[read] + 1e-12 * innovation.diagonal()
            factor = cho_factor(innovation, check_finite=False)
        expected = np.concatenate([directions.at_gauges @ steps[-1], centre[:, 0]])[read] + bias
        innovation = prediction.left[read] - expected + slope @ steps[-1]
        steps.append(process * cho_solve(factor, innovation, check_finite=False) @ slope)
        move = steps[-1] - steps[-2]
        if (
            max(np.abs(each @ move).max(initial=0.0) for each in (directions.at_gauges, directions.at_links))
            < CONVERGED
        ):
            break
    return np.array(steps)
