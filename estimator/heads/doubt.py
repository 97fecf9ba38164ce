"""How far each node's mean head may be from the truth.

The fit keeps only those mixtures of errors that the sensors can see, but the nodes between the sensors feel the others
too. So errors are drawn here for every pipe, node and boundary, at the sizes that the fit has learned. Each draw is
moved to agree with the readings (Matheron's rule), and what is left of it is followed to the heads.
"""

from __future__ import annotations

import numpy as np

from ..causes.conclusion import Conclusion
from ..fit.fit import Fit
from ..fit.sampling import mean_read
from ..hydraulics.state import ACTIVE
from ..model.network import LinkKind
from ..threads import checkpoint
from .balanced import passing_demand, sensor_bias, sensor_noise, trusted_values

_DRAWS = 64  # which gives each deviation to about 9%
_LOADS = 3  # instants that stand for the event, from its least demand to its greatest
_LASTING = ("resistance", "bore", "material", "area", "share", "uneven leakage", "offset")  # of the fit's terms
_WARINESS = 2.0  # observations that the fit's own variances are worth
_LEAST = 0.001  # m: no gauge is levelled more closely


def head_deviation(fit: Fit, conclusion: Conclusion) -> np.ndarray:
    """(n,) m, the standard deviation of the mean head over the event; NaN at a node that has no water."""
    network, generator = fit.network, np.random.default_rng(0)
    usable = np.array([instant for instant in fit.event if fit.states[instant].converged] or fit.event)
    by_load = usable[np.argsort(fit.scene.demand[usable].sum(axis=1), kind="stable")]
    groups = np.array_split(by_load, min(_LOADS, len(by_load)))
    loads = [_Load(fit, group) for group in groups]
    read = ~np.isnan(trusted_values(fit, conclusion) + fit.linear.predicted)
    seen = np.concatenate([read[group].any(axis=0) for group in groups])
    counts = np.concatenate([read[group].sum(axis=0) for group in groups])

    # Lasting errors are the same at every load, and passing ones are each load's own. All are in standard deviations.
    lasting = np.hstack([load.lasting_response() for load in loads])[:, seen]
    ends = np.cumsum(seen.reshape(len(loads), -1).sum(axis=1))
    spans = list(map(slice, [0, *ends], ends))
    passing = [load.passing_response()[:, own] for load, own in zip(loads, seen.reshape(len(loads), -1))]
    noise = (np.concatenate([sensor_noise(fit)[group].mean(axis=0) for group in groups]) / np.maximum(counts, 1))[seen]
    draws = generator.standard_normal((len(lasting), _DRAWS))
    own_draws = [generator.standard_normal((len(each), _DRAWS)) for each in passing]
    covariance = lasting.T @ lasting + np.diag(noise)
    shown = lasting.T @ draws + np.sqrt(noise)[:, None] * generator.standard_normal((len(noise), _DRAWS))
    for span, response, own in zip(spans, passing, own_draws):
        covariance[span, span] += response.T @ response
        shown[span] += response.T @ own
    covariance[np.diag_indices_from(covariance)] *= 1 + 1e-12
    weights = np.linalg.solve(covariance, shown)
    draws -= lasting @ weights

    mean = np.zeros((network.node_count, _DRAWS))
    misplaced = _misplaced_leaks(fit, conclusion, generator)
    for load, span, response, own in zip(loads, spans, passing, own_draws):
        checkpoint()
        mean += load.heads(draws, own - response @ weights[span], misplaced) * load.count / len(usable)
    fed = np.any([fit.states[instant].fed for instant in usable], axis=0)
    variance = np.mean(mean**2, axis=1) * _shown_share(fit) + _unexplained(fit, conclusion) * network.is_junction
    return np.where(fed, np.sqrt(variance + _LEAST**2), np.nan)


def _shown_share(fit: Fit) -> float:
    """The variance of the lasting errors that the readings show, over the one that the fit has learned.

    The fit holds each kind of error near its usual size, to be wary of false leaks. All kinds together are enough
    evidence to tell a model that is better or worse than usual.
    """
    posterior, squares, freedom = fit.posterior, _WARINESS, _WARINESS
    for name in _LASTING:
        deviation = np.sqrt(fit.noise.of(name, posterior.terms[name]))
        white = posterior.whiten(posterior.terms[name].columns * deviation)
        squares += np.sum((posterior.causes(name) / deviation) ** 2)
        freedom += max(np.sum(white**2) - np.sum((posterior.explained.T @ white) ** 2), 0.0)
    return float(squares / freedom)


def _unexplained(fit: Fit, conclusion: Conclusion) -> float:
    """m², by which the fitted model misses the gauges all through the event. It misses the other nodes as far."""
    left = (trusted_values(fit, conclusion) - sensor_bias(fit) - fit.linear.predicted)[fit.event.start :]
    lasting = mean_read(left[:, : len(fit.scene.gauges)])
    return float(np.nan_to_num(mean_read(lasting**2)))


class _Load:
    """Some instants of like demand, as the one in their middle."""

    def __init__(self, fit: Fit, instants: np.ndarray) -> None:
        self.fit, self.count, self.instant = fit, len(instants), int(instants[len(instants) // 2])
        self.state, self.sensitivity = fit.states[self.instant], fit.sensitivities[self.instant]
        self._pipes, size, known = np.flatnonzero(fit.network.is_pipe), self._size, fit.boundaries
        self._groups = np.hstack([each * size(name) for name, each in fit.groups.items()])  # (pipes, groups)
        # (n,) m³/s: lasting errors in each node's demand, and leakage that lies unevenly or has grown.
        leakage = (size("uneven leakage")[:1].sum() * fit.linear.usual_demand) ** 2 + size("background")[:1].sum() ** 2
        shares = size("share")[:1].sum() * fit.demand_scale()[self.instant]
        self._outflow = np.sqrt(shares**2 + leakage * fit.length_share)
        self._classes = fit.customer_demand[self.instant, :, None] * fit.classes * np.r_[size("level"), size("class")]
        self._boundary = np.hypot(known.lasting[self.instant] * size("boundary"), known.changing[self.instant])
        self._passing = np.sqrt(passing_demand(fit)[self.instant] / self.count)
        self._passing_level = fit.customer_demand[self.instant] * size("passing level") / self.count**0.5

    def _size(self, name: str) -> np.ndarray:
        return np.sqrt(self.fit.noise.of(name, self.fit.posterior.terms[name]))

    def lasting_response(self) -> np.ndarray:
        """(causes, s) Pipes, groups of pipes, nodes, classes of demand, boundaries, and then the sensors' own."""
        sensitivity, terms = self.sensitivity, self.fit.posterior.terms
        by_pipe = sensitivity.to_loss_factor(self._pipes).astype(float)
        return np.vstack(
            [
                by_pipe * self._size("resistance")[:1].sum(),
                self._groups.T @ by_pipe,
                sensitivity.scaled(self._outflow),
                sensitivity.to_outflows(self._classes.T),
                self.fit.linear.boundary[self.instant].T * self._boundary[:, None],
                *((terms[name].columns[self.instant] * self._size(name)).T for name in ("offset", "meter gain")),
            ]
        )

    def passing_response(self) -> np.ndarray:
        """(n + 1, s) Each node's demand, and the level of all."""
        return np.vstack([self.sensitivity.scaled(self._passing), self.sensitivity.to_outflows(self._passing_level)])

    def heads(self, lasting: np.ndarray, passing: np.ndarray, outflow: np.ndarray) -> np.ndarray:
        """(n, k) The change of the heads for k draws of both kinds of causes, and for further outflows (n, k)."""
        fit, network, known = self.fit, self.fit.network, self.fit.boundaries
        counts = (
            len(self._pipes),
            self._groups.shape[1],
            network.node_count,
            self._classes.shape[1],
            len(self._boundary),
        )
        pipes, groups, nodes, classes, boundary, _ = np.split(lasting, np.cumsum(counts))
        at_nodes, at_links = np.split(boundary * self._boundary[:, None], [len(known.nodes)])
        kind, active = network.link_kind[known.links], self.state.status[known.links] == ACTIVE
        limits, holds = active & (kind == LinkKind.FCV), active & np.isin(kind, (LinkKind.PRV, LinkKind.PSV))
        scaled = ~np.isin(kind, (LinkKind.FCV, LinkKind.PRV, LinkKind.PSV))  # pumps and throttled valves

        factor = np.zeros((network.link_count, lasting.shape[1]))
        factor[self._pipes] = pipes * self._size("resistance")[:1].sum() + self._groups @ groups
        factor[known.links[scaled]] = at_links[scaled]
        given = np.zeros(nodes.shape)
        given[known.nodes], given[fit.solver.held_node[known.links[holds]]] = at_nodes, at_links[holds]
        flow = self.sensitivity.conductance[:, None] * (
            fit.incidence.T @ given - self.sensitivity.loss[:, None] * factor
        )
        flow[known.links[limits]] += at_links[limits]
        outflow = outflow + fit.incidence @ flow + self._outflow[:, None] * nodes + self._classes @ classes
        outflow += self._passing[:, None] * passing[:-1] + self._passing_level[:, None] * passing[-1]
        return given + fit.solver.head_response(fit.conditions(self.instant), self.state, outflow)


def _misplaced_leaks(fit: Fit, conclusion: Conclusion, generator: np.random.Generator) -> np.ndarray:
    """(n, draws) m³/s: the named leaks at places drawn by their probability, less their mean."""
    network = fit.network
    outflow, draws = np.zeros((network.node_count, _DRAWS)), np.arange(_DRAWS)
    for leak in conclusion.leaks:
        chance = np.exp(leak.log_probability)
        links = generator.choice(len(chance), _DRAWS, p=chance / chance.sum())
        outflow[network.start[links], draws] += (leak.size * (1 - leak.along))[links]
        outflow[network.end[links], draws] += (leak.size * leak.along)[links]
    return outflow - outflow.mean(axis=1, keepdims=True)
