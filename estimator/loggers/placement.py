"""Where to put pressure loggers, and what they would gain.

They are spread evenly: sites chosen to shorten the expected distance locate leaks no better (docs/loggers.md).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...errors import InputError, Message, some_of
from ..causes.kinds.outflow import pipe_prior
from ..fit.observations import guessed_demand, has_demands
from ..fit.operation import length_share, model_conditions
from ..fit.sampling import require_usable
from ..hydraulics.solver import Solver
from ..model.distances import distance_graph, from_pipe
from ..model.network import Network
from ..model.readings import Sensor
from ..progress import Progress, part, silent
from ..threads import one_blas_thread
from .spread import from_sources, spread_evenly

# What the loggers are planned for: a day of hourly readings in each period, and a typical model's errors.
_LEAK_SIZES = (0.002, 0.008)  # m³/s
_READINGS = 24
_GAUGE_NOISE, _METER_NOISE, _DEMAND_NOISE = 0.015, 0.005, 0.06  # m, and fractions; at one reading
_LEVEL_DOUBT = 0.005  # of the day's demand, after the daily pattern has told it from a leak
_PIPE_ERROR, _TRUE_NETWORKS = 0.25, 20  # of each pipe's resistance, in the networks where the sample leaks run
_SIGNATURE_ERROR = 0.02  # what a run allows for that, as a share of a leak's effect
_LEAKS, _RIVALS = 800, 48


@dataclass(frozen=True, eq=False)
class Placement:
    network: Network
    existing: tuple[Sensor, ...]
    proposed: tuple[Sensor, ...]  # pressure gauges, most useful first
    # (m,) m³/s, the smallest leak on each pipe that all these sensors would show in a day of hourly
    # readings; inf where they would show none, NaN for pumps and valves
    smallest_leak: np.ndarray
    expected_distance: np.ndarray  # (1 + proposed,) m from a leak to the named pipe: before, and after each gauge


def place(
    network: Network,
    count: int,
    *,
    existing: Sequence[Sensor] = (),
    allowed: Sequence[str] | None = None,
    progress: Progress = silent,
) -> Placement:
    """Propose `count` junctions for gauges, among those `allowed`, to work with the `existing` sensors."""
    require_usable(network, existing)
    gauges = [network.node_index[sensor.element] for sensor in existing if sensor.reads_head]
    free = _free_sites(network, count, gauges, allowed)
    draws, sites = np.random.default_rng(0), spread_evenly(network, count, free, gauges)
    with one_blas_thread():
        rivals = _Rivals(network, draws, part(progress, 0, 0.2))
        signature, noise = _responses(network, sites, existing, 1.0, part(progress, 0.2, 0.25))
        fixed = list(range(len(sites), len(noise)))
        # The figures must not rest on the model being exact, so each sample leak's true signature is a further column.
        true = np.zeros((len(noise), _LEAKS))
        for draw in range(_TRUE_NETWORKS):
            losses = np.exp(_PIPE_ERROR * draws.standard_normal(network.link_count) * network.is_pipe)
            step = part(progress, 0.25 + 0.5 * draw / _TRUE_NETWORKS, 0.25 + 0.5 * (draw + 1) / _TRUE_NETWORKS)
            own = slice(draw, None, _TRUE_NETWORKS)
            true[:, own] = _responses(network, sites, existing, losses, step)[0][:, rivals.leaks[own]]
        signature = np.hstack([signature, true])
        chosen = list(range(count))
        known = _whiten(signature, noise, fixed)[0]
        expected, ordered = [rivals.distance(*rivals.products(known))], list[int]()
        while chosen:  # most useful first
            progress(0.75 + 0.25 * len(ordered) / count, Message("Ordering the sites"))
            rows = fixed + ordered + chosen
            known, news = _whiten(signature[rows], noise[np.ix_(rows, rows)], list(range(len(rows) - len(chosen))))
            square, cross = rivals.products(known)
            gains = [rivals.distance(square + row**2, cross + rivals.cross(row)) for row in news[len(known) :]]
            expected.append(min(gains))
            ordered.append(chosen.pop(int(np.argmin(gains))))
        seen = np.linalg.norm(_whiten(signature, noise, fixed + ordered)[0][:, :-_LEAKS], axis=0)

    smallest = np.where(seen > 4.0, 4 / np.maximum(seen, 4.0), np.inf)  # four standard deviations; 1 m³/s at most
    taken = {sensor.tag for sensor in existing if sensor.reads_head}
    names = [network.node_ids[sites[site]] for site in ordered]
    proposed = tuple(Sensor(f"{name} (new)" if name in taken else name, "pressure", name) for name in names)
    progress(1.0, Message("Done"))
    return Placement(
        network, tuple(existing), proposed, np.where(network.is_pipe, smallest, np.nan), np.array(expected)
    )


def _free_sites(network: Network, count: int, gauges: list[int], allowed: Sequence[str] | None) -> np.ndarray:
    free = network.is_junction & np.isfinite(from_sources(network)[1])
    if allowed is not None:
        unknown = [name for name in allowed if name not in network.node_index]
        if unknown:
            template = "The network has no node {names}. Check the list of allowed nodes."
            raise InputError(template, names=some_of(unknown))
        free &= np.isin(np.arange(network.node_count), [network.node_index[name] for name in allowed])
    free[gauges] = False
    if not 0 <= count <= free.sum():
        template = (
            "Cannot place {count} loggers: {room} allowed junctions have none yet. Ask for 0 to {room}, or allow more "
            "nodes."
        )
        raise InputError(template, count=count, room=free.sum())
    return free


def _responses(
    network: Network, sites: np.ndarray, existing: Sequence[Sensor], losses: np.ndarray | float, progress: Progress
) -> tuple[np.ndarray, np.ndarray]:
    """For gauges at the sites and then the existing sensors: the day's mean response (s, m) to 1 m³/s on each
    pipe, and the covariance (s, s) of the difference between two days' means when nothing leaks.
    """
    nodes = [network.node_index[sensor.element] for sensor in existing if sensor.reads_head]
    gauges = np.array([*sites, *(node for node in nodes if network.is_junction[node])], int)
    meters = np.array([network.link_index[sensor.element] for sensor in existing if sensor.kind == "flow"], int)
    unmetered = np.ones(network.node_count, bool)
    unmetered[[network.node_index[sensor.element] for sensor in existing if sensor.kind == "demand"]] = False
    solver, state, hours = Solver(network), None, np.arange(2, 24, 6)
    outflow = np.zeros((network.node_count, len(gauges) + len(meters)))
    demand, metered = np.zeros(network.node_count), np.zeros(len(meters))
    for hour in hours:
        progress(hour / 24, Message("Solving the network"))
        conditions = model_conditions(network, np.datetime64("2024-01-03T00:00") + np.array([hour], "timedelta64[h]"))
        drawn = conditions.demand if has_demands(network) else guessed_demand(network)
        conditions = replace(conditions, demand=drawn, loss_factor=losses)
        state = solver.solve(conditions, state)
        if not state.converged:
            template = "The hydraulics of {network} do not balance. Check that it runs in EPANET."
            raise InputError(template, network=network.source)
        outflow += solver.sensitivity(conditions, state, gauges, meters).outflow / len(hours)
        demand += np.maximum(conditions.demand, 0.0) * unmetered / len(hours)
        metered += np.abs(state.flow[meters]) / len(hours)
    scattered = outflow * (_DEMAND_NOISE * np.hypot(demand, 0.1 * demand.sum() * length_share(network)))[:, None]
    own = np.concatenate([np.full(len(gauges), _GAUGE_NOISE), _METER_NOISE * metered + 1e-5])
    level = _LEVEL_DOUBT * demand @ outflow
    noise = 2 / _READINGS * (scattered.T @ scattered + np.diag(own**2)) + np.outer(level, level)
    return np.ascontiguousarray((outflow[network.start] + outflow[network.end]).T / 2), noise


def _whiten(signature: np.ndarray, noise: np.ndarray, chosen: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """The chosen sensors' signatures in units of their noise, and what each sensor would add to them."""
    inverse = np.linalg.inv(np.linalg.cholesky(noise[np.ix_(chosen, chosen)]))
    known, shared = inverse @ signature[chosen], inverse @ noise[chosen]
    variance = np.maximum(noise.diagonal() - np.sum(shared**2, axis=0), 1e-12 * noise.diagonal())
    return known, (signature - shared.T @ known) / np.sqrt(variance)[:, None]


class _Rivals:
    """Sample leaks, each with pipes that it might be taken for: all the nearest, and a few for each band beyond."""

    def __init__(self, network: Network, draws: np.random.Generator, progress: Progress) -> None:
        prior = pipe_prior(network)
        pipes = np.flatnonzero(network.is_pipe)
        self.leaks = np.searchsorted(prior.cumsum(), (np.arange(_LEAKS) + 0.5) / _LEAKS * prior.sum())
        self._size = np.exp(draws.uniform(np.log(_LEAK_SIZES[0]), np.log(_LEAK_SIZES[1]), (_LEAKS, 1)))
        edges = np.unique(np.round(np.geomspace(1, len(pipes) + 1, _RIVALS + 16)).astype(int)) - 1
        graph = distance_graph(network, np.arange(network.link_count))
        rivals, weights, metres = [], [], []
        for number, link in enumerate(self.leaks):
            progress(number / _LEAKS, Message("Measuring distances"))
            distance = np.minimum(from_pipe(network, graph, link), network.length.sum())
            ranked = pipes[np.argsort(distance[pipes], kind="stable")]
            rivals.append(ranked[draws.integers(edges[:-1], edges[1:])])
            weights.append(np.add.reduceat(prior[ranked], edges[:-1]))
            metres.append(distance[rivals[-1]])
        self._rivals, self._weight, self._metres = np.array(rivals), np.array(weights), np.array(metres)

    def cross(self, row: np.ndarray) -> np.ndarray:
        return row[-_LEAKS:, None] * row[self._rivals]

    def products(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each signature's square, and each leak's product with its rivals'."""
        return np.sum(rows**2, axis=0), sum(map(self.cross, rows), np.zeros(self._rivals.shape))

    def distance(self, square: np.ndarray, cross: np.ndarray) -> float:
        """The mean distance in m from a leak to a pipe drawn by how well it, at its best size, mimics the leak."""
        signal = square[-_LEAKS:, None] * self._size**2
        mimicked = np.maximum(cross, 0.0) ** 2 / (square[self._rivals] + 1e-9) * self._size**2
        weight = self._weight * np.exp(
            (mimicked - mimicked.max(axis=1, keepdims=True)) / (4 + 4 * _SIGNATURE_ERROR**2 * signal)
        )
        return float(np.mean(np.sum(weight * self._metres, axis=1) / np.sum(weight, axis=1)))
