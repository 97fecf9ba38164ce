"""The fit's best hydraulic state at each instant: what `hydraulic` reports, and where the default filter starts."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..causes.conclusion import Conclusion
from ..fit.fit import Fit
from ..hydraulics.state import Site, State, leak_outflow

_PASSING_ERRORS = ("rounding", "gauge", "meter")  # the fit's terms for the sensors themselves
_LASTING_ERRORS = ("offset", "meter gain", "drift", "meter drift")
_PASSING_DEMAND = ("demand", "pulses", "scatter")
_MOST_STEPS = 6
_CLOSE = 2.0  # mean square of the misfit, in units of the sensors' noise, below which an instant is left as it is


def balanced_states(fit: Fit, conclusion: Conclusion) -> list[State]:
    """The states with each instant's own errors in demand, and each leak shared among its probable pipes."""
    network, demand = fit.network, fit.scene.demand + fit.linear.passing_outflow(fit.posterior)
    for leak in conclusion.leaks:
        if leak.fitted and leak.fitted.is_sought:
            share, place = np.exp(leak.log_probability) * leak.size, leak.fitted.place
            doubtful = np.bincount(network.start, share * (1 - leak.along), network.node_count)
            doubtful += np.bincount(network.end, share * leak.along, network.node_count)
            fitted = leak_outflow(network, [Site(place, leak.fitted.along, share.sum())])
            demand[fit.event] += doubtful - fitted
    states = fit.solve(replace(fit.scene, demand=demand), fit.always, fit.states)
    failed = np.array([not state.converged for state in states])
    demand[failed] = fit.scene.demand[failed]
    states = [old if bad else new for old, new, bad in zip(fit.states, states, failed)]
    return _meet_readings(fit, demand, states, trusted_values(fit, conclusion))


def trusted_values(fit: Fit, conclusion: Conclusion) -> np.ndarray:
    """(t, s) The fitted sensors' readings; NaN where they cannot be taken as they came."""
    values = fit.observations.values.copy()
    values[:, list(conclusion.untrusted)] = np.nan
    return values


def sensor_noise(fit: Fit) -> np.ndarray:
    """(t, s) The variance of each reading's own passing error."""
    terms = fit.posterior.terms
    return sum((terms[name].columns ** 2 @ fit.noise.of(name, terms[name]) for name in _PASSING_ERRORS), np.zeros(1))


def sensor_bias(fit: Fit) -> np.ndarray:
    """(t, s) What the fit puts down to the sensors' lasting errors."""
    posterior = fit.posterior
    return sum((posterior.terms[name].columns @ posterior.causes(name) for name in _LASTING_ERRORS), np.zeros(1))


def passing_demand(fit: Fit) -> np.ndarray:
    """(t, n) (m³/s)², roughly the variance of each node's demand about the fitted one."""
    terms = fit.posterior.terms
    return sum(fit.noise.of(name, terms[name])[:1].sum() for name in _PASSING_DEMAND) * fit.demand_scale() ** 2


def _meet_readings(fit: Fit, demand: np.ndarray, states: list[State], values: np.ndarray) -> list[State]:
    """The fit's errors in demand come from a linear model, and where they are large they miss the readings.

    Gauss-Newton steps on the demands of each such instant make that good.
    """
    wanted, noise, variance = values - sensor_bias(fit), sensor_noise(fit), passing_demand(fit)
    scene = replace(fit.scene, demand=demand)

    def misfit(instant: int, state: State) -> np.ndarray:
        return wanted[instant] - fit.predict(scene, [state], [instant])[0]

    costs = np.array([np.nansum(misfit(*each) ** 2 / noise[each[0]]) for each in enumerate(states)])
    extra, reach = np.zeros(demand.shape), np.ones(fit.count)
    active = np.flatnonzero(costs > _CLOSE * np.sum(~np.isnan(wanted), axis=1)).tolist()
    gains = {}
    for instant in active:
        read = ~np.isnan(misfit(instant, states[instant]))
        response = fit.sensitivities[instant].scaled(np.sqrt(variance[instant]))[:, read].astype(float)
        gains[instant] = read, np.linalg.inv(response.T @ response + np.diag(noise[instant, read]))
    for _ in range(_MOST_STEPS):
        if not active:
            break
        tried = extra.copy()
        for instant in active:
            (read, gain), response = gains[instant], fit.sensitivities[instant]
            weights = np.zeros(len(read))
            weights[read] = gain @ (misfit(instant, states[instant]) + response.to_outflows(extra[instant]))[read]
            step = variance[instant] * (response.outflow @ weights) - extra[instant]
            tried[instant] += reach[instant] * step
        trial = replace(scene, demand=demand + tried)
        conditions = [fit.conditions(instant, trial) for instant in active]
        going_on = []
        for instant, state in zip(active, fit.solve_these(conditions, [states[instant] for instant in active])):
            read = gains[instant][0]
            cost = np.sum(misfit(instant, state)[read] ** 2 / noise[instant, read])
            cost += np.sum(tried[instant] ** 2 / np.maximum(variance[instant], 1e-30))
            if not abs(cost - costs[instant]) < read.sum():
                going_on.append(instant)
            if cost < costs[instant]:  # never so if the state has lost a sensor, which makes it NaN
                states[instant], extra[instant], costs[instant] = state, tried[instant], cost
            else:
                reach[instant] /= 3
        active = going_on
    return states
