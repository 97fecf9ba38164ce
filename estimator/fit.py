"""Fit the hydraulic model to both periods at once, by Gauss-Newton on everything that the model may have wrong."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Callable

import numpy as np

from .basis import LARGE, Answer, each_instant
from .boundaries import Boundaries
from .gaussian import Noise, Posterior
from .linearised import CHANGES, Adjustments, Linearised
from .observations import Observations
from .operation import length_share
from .solver import Conditions, Sensitivity, Site, Solver, State, leak_outflow
from .threads import checkpoint
from .zones import find_zones

_MOST_CLASSES = 12


class Fit:
    """The model at its current adjustments, linearised there. `step` moves it closer to the readings."""

    def __init__(self, solver: Solver, observations: Observations) -> None:
        self.solver, self.observations, self.all_observations = solver, observations, observations
        self.network = network = solver.network
        self.boundaries = Boundaries(solver, observations)
        self.given = list(observations.conditions)
        self.count = count = len(self.given)
        self.event = np.flatnonzero(observations.is_event).tolist()
        self.length_share = length_share(network)
        self.classes = _demand_classes(solver)
        self.unmetered = np.isnan(observations.demand) & network.is_junction  # (t, n)
        self.noise = Noise({}, np.ones(count))
        self.roughest = 0.7  # the most that the pipes' errors may be learned to be
        self._sites: list[Site] = []
        self.stepped: list[int] = []  # sensors whose zero is free to differ between the periods
        self.shifted: list[int] = []  # boundaries that are free to differ between the periods
        self.adjustments = Adjustments(
            np.zeros((count, self.classes.shape[1])),
            np.zeros((count, network.node_count)),
            np.zeros(network.node_count),
            np.zeros(0),
            np.zeros(network.link_count),
            np.zeros(self.boundaries.passing.shape),
        )
        self.disturbances = np.zeros((len(observations.sensors), 0))  # as a large customer with no meter makes
        self.offsets = np.zeros(len(observations.gauges))  # m that each gauge reads too high
        # (t, n) m³/s more at each instant alone. It stays out of the states: a model linearised about its own
        # noise finds that it needs less noise if the pipes are rougher, and drifts that way.
        self.passing_outflow = np.zeros((count, network.node_count))
        self._linear: Linearised | None = None
        self.states = self._each(lambda instant: self.solve(self.conditions(instant), None), range(count))
        self.sensitivities = self._each(self.sensitivity, range(count))

    @property
    def linear(self) -> Linearised:
        if self._linear is None:
            self._linear = Linearised(self)
        return self._linear

    def _each(self, function: Callable[[int], Answer], instants: Iterable[int]) -> list[Answer]:
        return each_instant(function, instants, self.network.node_count)

    def move(self, instant: int, state: State) -> None:
        """Take this as the instant's state, and linearise about it."""
        self._linear, self.states[instant] = None, state
        self.sensitivities[instant] = self.sensitivity(instant)

    def release(self) -> None:
        """Free the memory that only fitting needs."""
        self._linear, self.sensitivities = None, []

    def customer_demand(self, instant: int) -> np.ndarray:
        """(n,) m³/s: the unmetered demand at its fitted level."""
        given = np.maximum(self.given[instant].demand, 0.0) * self.unmetered[instant]
        return given * np.exp(self.classes @ self.adjustments.level[instant])

    def conditions(self, instant: int) -> Conditions:
        given, adjusted = self.given[instant], self.adjustments
        fixed = np.where(self.unmetered[instant], np.minimum(given.demand, 0.0), given.demand)
        conditions = replace(given, demand=fixed + self.customer_demand(instant) + adjusted.outflow[instant])
        if self.observations.is_event[instant]:
            conditions = replace(conditions, demand=conditions.demand + adjusted.background, leaks=tuple(self.leaks))
        return self.boundaries.apply(conditions, adjusted.boundary[instant], np.exp(adjusted.resistance))

    def solve(self, conditions: Conditions, guess: State | None, tolerance: float = 1e-5) -> State:
        checkpoint()
        state = self.solver.solve(conditions, guess, tolerance)
        return state if state.converged or guess is None else self.solver.solve(conditions)

    def sensitivity(self, instant: int) -> Sensitivity:
        seen, precision = self.observations, np.float32 if self.network.node_count >= LARGE else float
        conditions, state = self.conditions(instant), self.states[instant]
        return self.solver.sensitivity(conditions, state, seen.gauges, seen.meters, precision)

    def predict(self, state: State) -> np.ndarray:
        """(s,) What the sensors read in a state; NaN where it says nothing of them."""
        gauges = self.observations.gauges
        heads = np.where(state.fed[gauges], state.head[gauges], np.nan)
        readings = np.concatenate([heads, state.flow[self.observations.meters]]) + self.past_meters(state.leaks)
        return readings if state.converged else readings + np.nan

    def past_meters(self, leaks: Iterable[Site]) -> np.ndarray:
        """(s,) A meter is taken to sit at its pipe's start, where a leaking pipe carries more than its mean flow."""
        seen = self.observations
        more = np.zeros(len(seen.sensors))
        for site in leaks:
            more[len(seen.gauges) :] += (seen.meters == site.link) * (1 - site.along) * site.flow
        return more

    def spread(self, instant: int) -> np.ndarray:
        """(n,) m³/s: the yardstick for errors in each node's demand. Nodes with none in the model may have a little."""
        demand = self.customer_demand(instant)
        return np.hypot(demand, 0.1 * demand.sum() * self.length_share * self.unmetered[instant])

    @property
    def leaks(self) -> list[Site]:
        return self.leaks_of(self.adjustments)

    def leaks_of(self, adjustments: Adjustments) -> list[Site]:
        return [replace(site, flow=float(flow)) for site, flow in zip(self._sites, adjustments.leak_flow)]

    def change(self) -> np.ndarray:
        """(n,) m³/s more in the event than in the baseline, by leaks large and small."""
        return self.adjustments.background + leak_outflow(self.network, self.leaks)

    def leak_effect(self, instant: int, leaks: Sequence[Site]) -> np.ndarray:
        """(s,) What these leaks do to the readings, to first order."""
        return self.sensitivities[instant].to_outflows(leak_outflow(self.network, leaks)) + self.past_meters(leaks)

    def place_leaks(self, sites: list[Site]) -> None:
        """Put these leaks in place of all that changed between the periods."""
        if not self._sites and "resistance" in self.noise.variance:
            # From here on, bending the pipes could make a leak in the wrong place fit.
            self.roughest = min(self.roughest, 1.3 * self.noise.deviation("resistance"))
        self._sites, flows = sites, np.array([site.flow for site in sites])
        self.adjustments = replace(self.adjustments, background=np.zeros(self.network.node_count), leak_flow=flows)
        for name in CHANGES:
            self.noise.variance.pop(name, None)
        self._each(lambda t: self.move(t, self.solve(self.conditions(t), self.states[t])), self.event)

    def leave_out(self, readings: np.ndarray) -> None:
        """Go on without just these readings (t, s) of the fitted sensors."""
        seen = self.all_observations
        head, flow = seen.head.copy(), seen.flow.copy()
        for table, columns, out in zip(
            (head, flow), (seen.gauges, seen.meters), np.hsplit(readings, [len(seen.gauges)])
        ):
            table[:, columns] = np.where(out, np.nan, table[:, columns])
        values = np.where(readings, np.nan, seen.values)
        self._linear, self.observations = None, replace(seen, values=values, head=head, flow=flow)

    def step(self, learning: int = 3, level_only: bool = False, reach: float = 1.0) -> float:
        """One Gauss-Newton step, shortened where the hydraulics are far from linear.

        Returns the RMS move of the heads in m. `learning` is the number of updates of the variances.
        """
        linear = self.linear
        posterior = Posterior(linear.terms, linear.residual, self.noise)
        for _ in range(learning):
            self.noise = posterior.learn()
            posterior = Posterior(linear.terms, linear.residual, self.noise)
        self.offsets, self.passing_outflow = posterior.causes("offset"), linear.passing_outflow(posterior)
        old, new, before = self.adjustments, linear.adjustments(posterior), self.states
        if learning > 1 and self.count >= 12:
            self.disturbances = posterior.disturbances(self.disturbances)
        if level_only:
            new = replace(old, level=new.level)
        promised = linear.effect(new) - linear.effect(old)
        for fraction in (reach, 0.4 * reach, 0.15 * reach, 0.0):
            self.adjustments = old.towards(new, fraction)
            self.states = self._each(lambda t: self.solve(self.conditions(t), before[t]), range(self.count))
            moved = np.array([self.predict(after) - self.predict(state) for after, state in zip(self.states, before)])
            both = np.nan_to_num(np.stack([fraction * promised, moved - fraction * promised], axis=2), nan=1e3)
            change, error = np.linalg.norm(posterior.whiten(both), axis=0)
            if error < 0.7 * change + promised.size**0.5:
                break
        del linear, posterior
        self._each(lambda t: self.move(t, self.states[t]), range(self.count))
        moves = [(a.head - b.head)[a.fed & b.fed] for a, b in zip(self.states, before) if a.converged and b.converged]
        return float(np.sqrt(np.mean(np.concatenate(moves) ** 2))) if moves else 0.0


def _demand_classes(solver: Solver) -> np.ndarray:
    """(n, classes) Each node's part in groups whose demand moves together: all, each zone, each demand pattern."""
    network, demands = solver.network, solver.network.demands
    size = np.maximum(demands.base, 0.0)
    total = np.bincount(demands.node, size, network.node_count)
    zone = find_zones(network)
    zones = [1.0 * (zone == each) for each in np.unique(zone[total > 0 if total.any() else network.is_junction])]
    patterns = [
        np.bincount(demands.node, size * (demands.pattern == each), network.node_count) / np.maximum(total, 1e-30)
        for each in np.unique(demands.pattern[size > 0])
    ]
    groups = [group for kind in (zones, patterns) if len(kind) > 1 for group in kind]
    groups.sort(key=lambda group: -group @ total)
    return np.column_stack([np.ones(network.node_count), *groups[:_MOST_CLASSES]])
