"""Each step's demands, moved as little as can be so that they match its readings and none is negative.

The fit works on averages, lets a node's demand fall below 0, and knows nothing of the water that tanks store. A replay
needs all three put right, with the pipes as they will be written.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ..fit.fit import Fit
from ..hydraulics.solver import Conditions, Solver
from ..threads import checkpoint
from .steps import Steps
from .tanks import Tanks

STEADY_HEAD = 0.25  # m: a setting or a head that moves by less keeps no timetable
_SWAY = 0.25  # of its daily range: how far one that does may be from it at one reading
_ROUNDS = 3  # of linearising and solving
_BATCH = 24  # steps whose sensitivities are held at once
_LEVEL, _CLASS = 0.2, 0.1  # how far all demand, and that of one class, may be from the fit's
_LEAST_SCATTER = 0.05  # likewise for one node's, however quiet the readings
_SENSORS_OWN = ("offset", "meter gain", "gauge", "meter", "rounding")  # the fit's terms that move no water
_NOT_DEMAND = ("gauge", "meter", "rounding", "passing boundary", "switched flow")  # and its other errors at an instant


def misreading(fit: Fit, names: Collection[str] = _SENSORS_OWN) -> np.ndarray:
    """(t, s) What the fit puts down to the sensors themselves."""
    total = np.zeros(fit.observations.values.shape)
    for name in names:
        term, causes = fit.linear.terms[name], fit.posterior.causes(name)
        total += np.sum(term.columns * (causes if term.prior.shared else causes[:, None, :]), axis=2)
    return total


def balance(
    steps: Steps, tanks: Tanks, solver: Solver, conditions: list[Conditions], faulty: Collection[int]
) -> list[Conditions]:
    """The readings of the `faulty` sensors do not count. A step with no readings keeps the last one's change."""
    fit, seen = steps.fit, steps.seen
    wanted = steps.measured - misreading(fit, ("offset", "meter gain"))[steps.instant]
    wanted[np.isnan(fit.observations.values)[steps.instant]] = np.nan
    wanted[:, list(faulty)] = np.nan
    read = np.flatnonzero(steps.is_read)
    links, signs, inflow, doubt = tanks.links, tanks.signs, tanks.inflow, tanks.doubt
    meters, count = np.r_[seen.meters, links], len(seen.sensors)
    mix = np.block([[np.eye(count), np.zeros((count, signs.shape[1]))], [np.zeros((len(links), count)), signs]])
    noise = [
        fit.linear.terms[name].columns * np.sqrt(fit.noise.of(name, fit.linear.terms[name])) for name in _NOT_DEMAND
    ]
    covariance = sum(each @ each.transpose(0, 2, 1) for each in noise)
    prior = np.array([each.demand for each in conditions])
    floor, demand = steps.known_demand, np.maximum(prior, steps.known_demand)
    swing = np.ptp(fit.scene.boundary, axis=0) * fit.boundaries.may_keep_timetable
    sway, shift = _SWAY * swing * (swing > STEADY_HEAD), np.zeros((len(prior), len(swing)))

    def balanced(step: int) -> Conditions:
        head, setting, _ = fit.boundaries.apply(conditions[step], shift[step], np.ones(steps.network.link_count))
        return replace(conditions[step], demand=demand[step], head=head, setting=np.maximum(setting, 0.0))

    for first in range(0, len(read), _BATCH):
        batch, states = read[first : first + _BATCH], None
        for _ in range(_ROUNDS):
            now = [balanced(step) for step in batch]
            states = solver.solve_many(now, states, 1e-4)
            for step, state, response in zip(batch, states, solver.sensitivities(now, states, seen.gauges, meters)):
                shown = np.r_[np.where(state.fed[seen.gauges], state.head[seen.gauges], np.nan), state.flow[meters]]
                left = np.r_[wanted[step], inflow[step]] - np.nan_to_num(shown) @ mix
                known = ~np.isnan(left) & ~(np.isnan(shown) @ (mix != 0))
                if state.converged and known.any():
                    errors = np.diag(np.r_[np.zeros(count), doubt[step] ** 2])
                    errors[:count, :count] = covariance[steps.instant[step]]
                    slope = response.outflow @ mix[:, known]
                    lifts = fit.boundaries.response(response, state) @ mix[:, known]
                    target = left[known] + (demand[step] - prior[step]) @ slope + shift[step] @ lifts
                    errors = errors[known][:, known] + (lifts.T * sway**2) @ lifts
                    demand[step], pull = _nearest(steps, step, prior[step], slope, target, errors)
                    shift[step] = np.clip(sway**2 * (lifts @ pull), -3 * sway, 3 * sway)
            checkpoint()
    last = np.maximum.accumulate(np.where(steps.is_read, np.arange(len(prior)), read[0]))
    held = steps.instant[last] == steps.instant
    demand = np.maximum(prior + (demand - prior)[last] * held[:, None], floor)
    shift = shift[last] * held[:, None]
    return [balanced(step) for step in range(len(conditions))]


def _nearest(
    steps: Steps, step: int, prior: np.ndarray, slope: np.ndarray, target: np.ndarray, errors: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The likeliest demand (n,) that moves the readings by `target`, and C⁻¹·target.

    Nodes that would give water are held at none.
    """
    fit, floor = steps.fit, steps.known_demand[step]
    own = np.maximum(prior - floor, 0.0)
    size = own + 0.1 * own.sum() * fit.length_share * fit.unmetered[steps.instant[step]]
    scatter = max(np.hypot(fit.noise.deviation("demand"), fit.noise.deviation("pulses")), _LEAST_SCATTER)
    variance = scatter**2 * size * (size + size @ size / max(size.sum(), 1e-12)) / 2
    together = own[:, None] * fit.classes * np.r_[_LEVEL, np.full(fit.classes.shape[1] - 1, _CLASS)]
    demand, held = prior, prior < floor
    for _ in range(6):
        free = slope * ~held[:, None]
        seen = together.T @ free
        covariance = (free.T * variance) @ free + seen.T @ seen + errors
        pull = np.linalg.solve(covariance, target - ((floor - prior) * held) @ slope)
        demand = np.where(held, floor, prior + variance * (free @ pull) + together @ (seen @ pull))
        if not (demand < floor).any():
            break
        held = held | (demand < floor)
    return np.maximum(demand, floor), pull
