"""The hydraulic model with everything in it that a fit may adjust."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np
from scipy.sparse import csr_matrix

from ..hydraulics.sensitivity import Sensitivity
from ..hydraulics.solver import Solver
from ..hydraulics.state import Conditions, State
from ..priors import LEAK_EXPONENT
from ..threads import checkpoint
from .basis import LARGE, each_instant
from .boundaries import Boundaries
from .gaussian import Noise
from .groups import demand_classes, pipe_groups
from .observations import Observations
from .operation import length_share
from .scene import Scene

_LEAST_PRESSURE = 5.0  # m; below it the elevations are more likely wrong than the main empty
_MOST_DOUBLES = 2e6  # sensitivities, beyond which they are kept in single precision


@dataclass(frozen=True)
class Cause:
    """Something other than ordinary error that moves the readings. `causes.kinds` has each kind."""

    hydraulic: ClassVar[bool] = True  # False: it changes what a sensor shows, and no flow
    has_size: ClassVar[bool] = True  # False: it is there or not, and its size is 1

    place: int  # a link, a sensor or a boundary, by its kind
    span: range  # the instants at which it acts
    size: float = 1.0

    def changed(self, model: AdjustedModel, scene: Scene) -> Scene:
        raise NotImplementedError

    def tangent(self, model: AdjustedModel) -> np.ndarray:
        """(t, s) What a little more of it does to the readings, for each unit of its size."""
        raise NotImplementedError

    def by_exponent(self, model: AdjustedModel) -> np.ndarray | float:
        """(t, s) Likewise for each unit of `Adjustments.exponent`."""
        return 0.0

    def sized(self, size: float) -> Cause:
        return replace(self, size=float(size))


@dataclass(frozen=True, eq=False)
class Adjustments:
    """How the fitted model differs from the given one."""

    level: np.ndarray  # (t, classes) logarithm of the factor on each class of unmetered demand
    outflow: np.ndarray  # (t, n) m³/s more at each node, by lasting errors in its share of demand
    leakage: np.ndarray  # (n,) m³/s that the model lacks, at each node's usual pressure
    resistance: np.ndarray  # (m,) logarithm of the factor on each pipe's loss
    boundary: np.ndarray  # (t, b) as Boundaries
    sizes: np.ndarray  # of each cause
    exponent: np.ndarray  # () the power of the pressure that the leaks follow

    def towards(self, other: Adjustments, fraction: float) -> Adjustments:
        pairs = zip(vars(self).values(), vars(other).values())
        return Adjustments(*(own + fraction * (theirs - own) for own, theirs in pairs))


class AdjustedModel:
    """The model with its current adjustments and causes, and its state and its sensitivities at each instant."""

    def __init__(self, solver: Solver, observations: Observations) -> None:
        self.solver, self.observations, self.all_observations = solver, observations, observations
        self.network = network = solver.network
        self.boundaries = Boundaries(solver, observations)
        self.given = list(observations.conditions)
        self.count = count = len(self.given)
        self.always, self.event = range(count), range(count - int(observations.is_event.sum()), count)
        self.baseline = range(self.event.start)
        self.length_share = length_share(network)
        self.classes, self.groups = demand_classes(network), pipe_groups(network)
        self.unmetered = np.isnan(observations.demand) & network.is_junction  # (t, n)
        demand = np.array([each.demand for each in self.given])
        self._customers = np.where(self.unmetered, np.maximum(demand, 0.0), observations.unread_demand)
        self.known_demand = demand - self._customers  # (t, n) m³/s: metered, or an inflow
        self.noise = Noise({}, np.ones(count))
        self._causes: tuple[Cause, ...] = ()
        self.adjustments = Adjustments(
            level=np.zeros((count, self.classes.shape[1])),
            outflow=np.zeros((count, network.node_count)),
            leakage=np.zeros(network.node_count),
            resistance=np.zeros(network.link_count),
            boundary=np.zeros(self.boundaries.passing.shape),
            sizes=np.zeros(0),
            exponent=np.array(LEAK_EXPONENT),
        )
        self.log_pressure = np.zeros((count, network.node_count))  # against each node's mean in the event
        self.disturbances = np.zeros((len(observations.sensors), 0))  # as a large customer with no meter makes
        self.restless = np.zeros(self.boundaries.passing.shape[1], bool)  # boundaries that may keep a timetable
        # While stiff, single pipes and nodes keep their errors small and out of the states. Else they would bend round
        # a shut valve, and shutting it would then seem to gain nothing.
        self.stiff = False
        self.rebuild()
        self.states = self.solve(self.scene, self.always, None)
        self.sensitivities = self.sensitivities_of(self.scene, self.states)

    @property
    def causes(self) -> tuple[Cause, ...]:
        return tuple(cause.sized(size) for cause, size in zip(self._causes, self.adjustments.sizes))

    @cached_property
    def incidence(self) -> csr_matrix:
        """(n, m) What leaves each node for a unit of flow in each link."""
        network, links = self.network, np.arange(self.network.link_count)
        cells = np.r_[network.start, network.end], np.r_[links, links]
        return csr_matrix((np.repeat([1.0, -1.0], len(links)), cells), shape=(network.node_count, len(links)))

    def during(self, span: range) -> np.ndarray:
        """(t,) bool."""
        instants = np.arange(self.count)
        return (instants >= span.start) & (instants < span.stop)

    def rebuild(self) -> None:
        """Bring the scene up to date with the adjustments and the causes."""
        adjusted, seen = self.adjustments, self.observations
        self.customer_demand = self._customers * np.exp(adjusted.level @ self.classes.T)  # (t, n) m³/s, unmetered
        self.leakage_factor = np.exp(LEAK_EXPONENT * self.log_pressure)  # (t, n)
        self._plain = Scene(
            demand=self.known_demand + self.customer_demand + adjusted.outflow + adjusted.leakage * self.leakage_factor,
            is_open=np.array([each.is_open for each in self.given]),
            boundary=adjusted.boundary,
            loss_factor=np.exp(adjusted.resistance),
            leaks=((),) * self.count,
            gauges=seen.gauges,
            misread=np.zeros(seen.values.shape),
        )
        self.scene = self.scene_with(self.causes)

    def scene_with(self, causes: Iterable[Cause]) -> Scene:
        scene = self._plain
        for cause in causes:
            scene = cause.changed(self, scene)
        return scene

    def note_pressures(self) -> None:
        pressure = np.array([each.head if each.converged else 0 * each.head for each in self.states])
        pressure = np.maximum(np.nan_to_num(pressure - self.network.elevation), _LEAST_PRESSURE)
        self.log_pressure = np.log(pressure / pressure[self.event].mean(axis=0))

    def conditions(self, instant: int, scene: Scene | None = None) -> Conditions:
        scene = scene or self.scene
        given = self.given[instant]
        head, setting, factor = self.boundaries.apply(given, scene.boundary[instant], scene.loss_factor)
        demand, is_open, leaks = scene.demand[instant], scene.is_open[instant], scene.leaks[instant]
        may_fall = self.customer_demand[instant]  # what an AMR has read was delivered, whatever the pressure
        return Conditions(demand, head, is_open, setting, given.no_forward, given.no_reverse, factor, leaks, may_fall)

    def solve(self, scene: Scene, span: range, guesses: Sequence[State] | None) -> list[State]:
        """The states at these instants. `guesses` has one for every instant."""
        conditions = [self.conditions(instant, scene) for instant in span]
        return self.solve_these(conditions, guesses and guesses[span.start : span.stop])

    def solve_these(
        self, conditions: Sequence[Conditions], guesses: Sequence[State] | None, tolerance: float = 1e-4
    ) -> list[State]:
        def solve(part: slice) -> list[State]:
            return self.solver.solve_many(conditions[part], guesses and guesses[part], tolerance)

        states = [state for part in each_instant(solve, self._parts(len(conditions)), self._size) for state in part]
        if guesses and (failed := [at for at, state in enumerate(states) if not state.converged]):
            for at, state in zip(failed, self.solver.solve_many([conditions[at] for at in failed])):
                states[at] = state
        checkpoint()
        return states

    def sensitivities_of(self, scene: Scene, states: Sequence[State]) -> list[Sensitivity]:
        seen, conditions = self.observations, [self.conditions(instant, scene) for instant in self.always]
        precision = np.float32 if self.network.node_count * seen.values.size > _MOST_DOUBLES else float

        def respond(part: slice) -> list[Sensitivity]:
            return self.solver.sensitivities(conditions[part], states[part], scene.gauges, seen.meters, precision)

        return [each for part in each_instant(respond, self._parts(self.count), self._size) for each in part]

    @property
    def _size(self) -> int:
        return self.network.node_count

    def _parts(self, count: int) -> list[slice]:
        """A large network's states are shared among the cores, in the same parts on any machine."""
        parts = min(4, count) if self._size >= LARGE else 1
        return [slice(count * part // parts, count * (part + 1) // parts) for part in range(parts)]

    def predict(self, scene: Scene, states: Sequence[State], span: Sequence[int] | None = None) -> np.ndarray:
        """(instants, s) What the sensors show in these states; NaN where they say nothing of them."""
        gauges, meters = scene.gauges, self.observations.meters
        readings = np.full((len(states), len(gauges) + len(meters)), np.nan)
        for row, state in zip(readings, states):
            if state.converged:
                row[: len(gauges)] = np.where(state.fed[gauges], state.head[gauges], np.nan)
                row[len(gauges) :] = state.flow[meters]
                for site in state.leaks:  # a meter is at its pipe's start, where a leaking pipe carries the most
                    row[len(gauges) :] += (meters == site.link) * (1 - site.along) * site.flow
        return readings + scene.misread[self.always if span is None else span]

    def demand_scale(self) -> np.ndarray:
        """(t, n) m³/s: the yardstick for errors in each node's demand. Nodes with none may have a little."""
        demand = self.customer_demand
        return np.hypot(demand, 0.1 * demand.sum(axis=1, keepdims=True) * self.length_share * self.unmetered)
