"""Fit the hydraulic model to both periods at once, by Gauss-Newton on everything that the model may have wrong."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .basis import reduce, time_modes
from .boundaries import Boundaries
from .gaussian import Noise, Posterior, Term
from .observations import Observations, has_demands
from .operation import length_share
from .sampling import DAY
from .solver import Conditions, Sensitivity, Site, Solver, State, leak_outflow
from .threads import checkpoint
from .zones import find_zones

_MOST_CLASSES = 12
_CHANGES = ("drift", "meter drift", "habits", "background", "leaks")  # the terms that a search weighs afresh
_BASIS_COLUMNS = 160  # about what a term with a cause for each pipe is reduced to, if the sensors are few


@dataclass(frozen=True, eq=False)
class Adjustments:
    """How the fitted model differs from the given one."""

    level: np.ndarray  # (t, classes) logarithm of the factor on each class of unmetered demand
    outflow: np.ndarray  # (t, n) m³/s more at each node, by lasting errors in its share of demand
    background: np.ndarray  # (n,) m³/s more again in the event
    leak_flow: np.ndarray  # (leaks,) m³/s
    resistance: np.ndarray  # (m,) logarithm of the factor on each pipe's loss
    boundary: np.ndarray  # (t, b) as Boundaries

    def towards(self, other: Adjustments, fraction: float) -> Adjustments:
        pairs = zip(vars(self).values(), vars(other).values())
        return Adjustments(*(own + fraction * (theirs - own) for own, theirs in pairs))


class Fit:
    """The model at its current adjustments, linearised there. `step` moves it closer to the readings."""

    def __init__(self, solver: Solver, observations: Observations) -> None:
        self.solver, self.observations = solver, observations
        self.network = network = solver.network
        self.boundaries = Boundaries(solver, observations)
        self.given = list(observations.conditions)
        self.count = count = len(self.given)
        self.event = np.flatnonzero(observations.is_event).tolist()
        self.length_share = length_share(network)
        self.classes = _demand_classes(solver)
        self.unmetered = np.isnan(observations.demand) & network.is_junction  # (t, n)
        self.noise = Noise({}, np.ones(count))
        self._sites: list[Site] = []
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
        self.states: list[State] = []
        self.sensitivities: list[Sensitivity] = []
        for instant in range(count):
            guess = self.states[-1] if self.states and self.states[-1].converged else None
            self.states.append(self.solve(self.conditions(instant), guess))
            self.sensitivities.append(self.sensitivity(instant))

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

    def solve(self, conditions: Conditions, guess: State | None) -> State:
        checkpoint()
        state = self.solver.solve(conditions, guess)
        return state if state.converged or guess is None else self.solver.solve(conditions)

    def sensitivity(self, instant: int) -> Sensitivity:
        seen = self.observations
        return self.solver.sensitivity(self.conditions(instant), self.states[instant], seen.gauges, seen.meters)

    def predict(self, state: State) -> np.ndarray:
        """(s,) What the sensors read in a state; NaN where it says nothing of them."""
        gauges = self.observations.gauges
        heads = np.where(state.fed[gauges], state.head[gauges], np.nan)
        return np.concatenate([heads, state.flow[self.observations.meters]]) + (0 if state.converged else np.nan)

    def spread(self, instant: int) -> np.ndarray:
        """(n,) m³/s: the yardstick for errors in each node's demand. Nodes with none in the model may have a little."""
        demand = self.customer_demand(instant)
        return np.hypot(demand, 0.1 * demand.sum() * self.length_share * self.unmetered[instant])

    @property
    def leaks(self) -> list[Site]:
        return [replace(site, flow=float(flow)) for site, flow in zip(self._sites, self.adjustments.leak_flow)]

    def change(self, adjustments: Adjustments | None = None) -> np.ndarray:
        """(n,) m³/s more in the event than in the baseline, by leaks large and small."""
        adjusted = adjustments or self.adjustments
        leaks = (replace(site, flow=flow) for site, flow in zip(self._sites, adjusted.leak_flow))
        return adjusted.background + leak_outflow(self.network, leaks)

    def place_leaks(self, sites: list[Site]) -> None:
        """Put these leaks in place of all that changed between the periods."""
        self._sites, flows = sites, np.array([site.flow for site in sites])
        self.adjustments = replace(self.adjustments, background=np.zeros(self.network.node_count), leak_flow=flows)
        for name in _CHANGES:
            self.noise.variance.pop(name, None)
        for instant in self.event:
            self.states[instant] = self.solve(self.conditions(instant), self.states[instant])
            self.sensitivities[instant] = self.sensitivity(instant)

    def leave_out(self, sensor: int, instants: np.ndarray | slice = slice(None)) -> None:
        """Go on without a fitted sensor's readings."""
        seen = self.observations
        values, head, flow = seen.values.copy(), seen.head.copy(), seen.flow.copy()
        values[instants, sensor] = np.nan
        if sensor < len(seen.gauges):
            head[instants, seen.gauges[sensor]] = np.nan
        else:
            flow[instants, seen.meters[sensor - len(seen.gauges)]] = np.nan
        self.observations = replace(seen, values=values, head=head, flow=flow)

    def step(self, learning: int = 3, level_only: bool = False) -> float:
        """One Gauss-Newton step, shortened where the hydraulics are far from linear.

        Returns the RMS move of the heads in m. `learning` is the number of updates of the variances.
        """
        linear = Linearised(self)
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
        for fraction in (1.0, 0.4, 0.15, 0.0):
            self.adjustments = old.towards(new, fraction)
            self.states = [self.solve(self.conditions(instant), state) for instant, state in enumerate(before)]
            moved = np.array([self.predict(after) - self.predict(state) for after, state in zip(self.states, before)])
            both = np.nan_to_num(np.stack([fraction * promised, moved - fraction * promised], axis=2), nan=1e3)
            change, error = np.linalg.norm(posterior.whiten(both), axis=0)
            if error < 0.7 * change + promised.size**0.5:
                break
        del linear, posterior
        for instant in range(self.count):
            self.sensitivities[instant] = self.sensitivity(instant)
        moves = [(a.head - b.head)[a.fed & b.fed] for a, b in zip(self.states, before) if a.converged and b.converged]
        return float(np.sqrt(np.mean(np.concatenate(moves) ** 2))) if moves else 0.0


class Linearised:
    """The fit as a linear Gaussian model: every way in which the readings can differ from the given model."""

    def __init__(self, fit: Fit) -> None:
        self.fit = fit
        network, seen, adjusted = fit.network, fit.observations, fit.adjustments
        everywhen, event = range(fit.count), seen.is_event[:, None, None]
        self.outflow = outflow = [sensitivity.outflow for sensitivity in fit.sensitivities]
        self.spread = spread = np.array([fit.spread(instant) for instant in everywhen])
        self.pipes = pipes = np.flatnonzero(network.is_pipe)
        self.boundary = boundary = np.array(
            [fit.boundaries.response(each, state).T for each, state in zip(fit.sensitivities, fit.states)]
        )
        self.level = level = np.array(
            [outflow[t].T @ (fit.customer_demand(t)[:, None] * fit.classes) for t in everywhen]
        )
        predicted = np.array([fit.predict(state) for state in fit.states])
        self.residual = seen.values - predicted + self.effect(adjusted)

        width = len(seen.sensors)
        flows = np.array([state.flow for state in fit.states])
        modes = time_modes(flows, int(np.clip(_BASIS_COLUMNS // width - 1, 2, 6)))
        self.mean_of_event = (seen.is_event / len(fit.event))[:, None]
        with_event = np.hstack([modes, self.mean_of_event])
        self.even = np.sqrt(fit.length_share)  # 1 m³/s in all, in small random pieces along the pipes
        self.resistance_basis, resistance = reduce(
            lambda t: fit.sensitivities[t].to_loss_factor(pipes), with_event, everywhen
        )
        self.share_basis, share = reduce(lambda t: outflow[t] * spread[t][:, None], modes[:, :2], everywhen)
        self.background_basis, background = reduce(
            lambda t: outflow[t] * self.even[:, None], self.mean_of_event, fit.event
        )
        habits = reduce(lambda t: outflow[t] * spread[t][:, None], self.mean_of_event, fit.event)[1]
        leaks = np.array([leak_outflow(network, [replace(site, flow=1.0)]) for site in fit.leaks])
        leaks = np.array([leaks.reshape(-1, network.node_count) @ each for each in outflow]).swapaxes(1, 2)
        self.rounding = ~fit.unmetered * seen.demand_resolution / 12**0.5
        self.scatter = self.even * max(np.sqrt(np.mean(np.sum(spread**2, axis=1))), 1e-6)

        # Gauges err by centimetres, and flow meters by a percentage of their reading.
        is_gauge = np.arange(width) < len(seen.gauges)
        size = np.abs(np.nan_to_num(seen.values))
        size = np.where(is_gauge, 1.0, np.hypot(size, 0.1 * size.mean(axis=0) + 1e-4))
        self.own = own = size[:, :, None] * np.eye(width)
        floor = np.maximum(seen.resolution / 12**0.5, np.where(is_gauge, 2e-4, 1e-6))
        angle = 2 * np.pi * seen.samples.time_of_day[:, None] / DAY * np.arange(1, 4)
        slots = seen.samples.slots
        self.level_shapes = {  # (t, p) How each cause acts on the level of all demand.
            "daily pattern": 1.0 * (slots[:, None] == np.arange(slots.max() + 1)),
            "level": np.ones((fit.count, 1)),
            "event's level": 1.0 * event[:, 0],
            "event's pattern": np.hstack([np.cos(angle), np.sin(angle)]) * event[:, 0],
        }
        self.boundary_shapes = {  # (t, b)
            "boundary": fit.boundaries.lasting,
            "unread level": fit.boundaries.changing,
            "shifted boundary": fit.boundaries.lasting * event[:, 0] * np.isin(range(boundary.shape[2]), fit.shifted),
        }
        overall, by_class = level[:, :, :1], level[:, :, 1:]
        by_level = {name: overall * shape[:, None, :] for name, shape in self.level_shapes.items()}
        by_boundary = {name: boundary * shape[:, None, :] for name, shape in self.boundary_shapes.items()}
        # Water through links that nobody metered and that may not be open or shut as the fit has them.
        usual = np.maximum(fit.solver.head_loss.typical_flow(), np.abs(flows).max(axis=0))[seen.switches]
        doubt = np.isnan(seen.flow[:, seen.switches]) * usual
        switched = np.array([each.to_link_flow(seen.switches).T for each in fit.sensitivities]) * doubt[:, None, :]
        fixed, known = np.inf, has_demands(network)
        self.terms = {
            "rounding": Term(np.broadcast_to(np.diag(floor), own.shape), 1.0, False, fixed),
            "gauge": Term(own[:, :, is_gauge], 0.01, False, likeness=10),
            "meter": Term(own[:, :, ~is_gauge], 0.01, False, likeness=10),
            "demand": Term(self._local(spread), 0.1, False, most=1.5),
            "scatter": Term(self._local(np.broadcast_to(self.scatter, spread.shape)), 0.02, False),
            "AMR rounding": Term(self._local(self.rounding), 1.0, False, fixed),
            "passing level": Term(overall, 0.03, False),
            "passing class": Term(by_class, 0.02, False, likeness=4),
            "passing boundary": Term(boundary * fit.boundaries.passing[:, None, :], 1.0, False, 1, 1, pooled=False),
            "switched flow": Term(switched, 0.3, False, 1, 0.1, pooled=False),
            "disturbance": Term(np.tile(fit.disturbances, (fit.count, 1, 1)), 1.0, False, fixed),
            "offset": Term(own[:, :, is_gauge], 0.1, True, likeness=3),
            "meter gain": Term(
                np.nan_to_num(predicted)[:, :, None] * np.eye(width)[:, ~is_gauge], 0.01, True, 1, 3, most=0.1
            ),
            "resistance": Term(resistance, 0.2, True, most=0.7),
            "share": Term(share, 0.1 if known else 1.0, True, most=1.5),
            "daily pattern": Term(by_level["daily pattern"], 0.3, True),
            "level": Term(by_level["level"], 0.5 if known else 2.0, True, fixed),
            "event's level": Term(by_level["event's level"], 0.04, True, 2),
            "event's pattern": Term(by_level["event's pattern"], 0.01, True),
            "class": Term(by_class, 0.1 if known else 0.5, True, most=1.0),
            "event's class": Term(by_class * event, 0.02, True, most=0.3),
            "boundary": Term(by_boundary["boundary"], 1.0, True, 1, 2, pooled=False),
            "unread level": Term(by_boundary["unread level"], 1.0, True, fixed),
            "shifted boundary": Term(by_boundary["shifted boundary"], 10.0, True, fixed),
            "drift": Term(own[:, :, is_gauge] * event, 0.002, True, likeness=1),
            "meter drift": Term(own[:, :, ~is_gauge] * event, 0.002, True, 1, 1, pooled=False),
            "habits": Term(habits, 0.02, True, most=0.5),
            "background": Term(background, 3e-4 if fit.leaks else 1e-3, True),
            "leaks": Term(leaks * event, 0.1, True, fixed),
        }

    def effect(self, adjustments: Adjustments) -> np.ndarray:
        """(t, s) What the adjustments do to the readings, to first order."""
        change = self.fit.change(adjustments)
        effect = np.einsum("tsc,tc->ts", self.level, adjustments.level)
        effect += np.einsum("tsb,tb->ts", self.boundary, adjustments.boundary)
        for instant, sensitivity in enumerate(self.fit.sensitivities):
            outflow = adjustments.outflow[instant] + change * self.fit.observations.is_event[instant]
            effect[instant] += outflow @ sensitivity.outflow + sensitivity.to_loss_factors(adjustments.resistance)
        return effect

    def without_change(self) -> Posterior:
        """The model with no leak of any kind, against which each leak is weighed."""
        terms = {name: term for name, term in self.terms.items() if name not in _CHANGES}
        return Posterior(terms, self.residual, self.fit.noise)

    def adjustments(self, posterior: Posterior) -> Adjustments:
        fit, causes, now = self.fit, posterior.causes, self.fit.adjustments
        overall = causes("passing level")[:, 0] + sum(shape @ causes(name) for name, shape in self.level_shapes.items())
        by_class = np.tile(causes("class"), (fit.count, 1))
        by_class[fit.event] += causes("event's class")
        level = np.column_stack([overall, by_class])
        # Readings follow a power of demand between 1 (flows) and 2 (heads), not its logarithm.
        rise = overall - now.level[:, 0]
        level[:, 0] = now.level[:, 0] + np.log1p(np.maximum(1.4 * rise, -0.85)) / 1.4

        outflow = self.spread * (self.share_basis @ causes("share"))
        resistance = np.zeros(fit.network.link_count)
        resistance[self.pipes] = np.clip(self.resistance_basis @ causes("resistance"), -3, 3)
        boundary = fit.boundaries.passing * causes("passing boundary")
        boundary += sum(shape * causes(name) for name, shape in self.boundary_shapes.items())
        background = self.even * (self.background_basis @ causes("background"))
        leak_flow = np.maximum(causes("leaks"), 0.0)
        return Adjustments(np.clip(level, -7, 5), outflow, background, leak_flow, resistance, boundary)

    def passing_outflow(self, posterior: Posterior) -> np.ndarray:
        """(t, n) The most probable errors in the demands at each instant alone."""
        fit = self.fit
        variance = {name: fit.noise.of(name, self.terms[name])[0] for name in ("demand", "scatter")}
        local = variance["demand"] * self.spread**2 + variance["scatter"] * self.scatter**2 + self.rounding**2
        outflow = local * np.array([each @ weights for each, weights in zip(self.outflow, posterior.local_weights)])
        by_class = posterior.causes("passing class") @ fit.classes[:, 1:].T
        return outflow + by_class * [fit.customer_demand(instant) for instant in range(fit.count)]

    def _local(self, deviation: np.ndarray) -> np.ndarray:
        """(t, s, s) Columns with the same covariance as independent outflows of these deviations (t, n)."""
        scaled = (each[sizes > 0] * sizes[sizes > 0, None] for each, sizes in zip(self.outflow, deviation))
        covariance = np.array([each.T @ each for each in scaled])
        norm = np.sqrt(np.einsum("tii->ti", covariance)) + 1e-30
        correlation = covariance / norm[:, :, None] / norm[:, None, :] + 1e-10 * np.eye(norm.shape[1])
        return np.linalg.cholesky(correlation) * norm[:, :, None]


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
