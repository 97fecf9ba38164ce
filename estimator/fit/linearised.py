"""The fit as a linear Gaussian model: every ordinary way in which the readings can differ from the given network."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .. import priors
from ..distributions import Variance
from .adjusted import AdjustedModel, Adjustments
from .basis import LARGE, each_instant, reduce, strongest, time_modes
from .gaussian import Posterior, Term
from .observations import has_demands
from .sampling import DAY

CHANGES = ("drift", "meter drift", "habits", "background", "causes")  # the terms that a search weighs afresh
TIMETABLES = ("timetable", "follows flow")  # how the names of the terms for such boundaries begin
_BASIS_COLUMNS = 100  # about what a term with a cause for each pipe is reduced to, if the sensors are few
_RUN_HOURS = 4  # for about this long, a neighbourhood's demand stays above or below its usual level
_RUN_MODES = 8  # of the ways in which such runs differ from place to place


class Linearised:
    """Arrays of responses are (t, s, causes), for t instants and s fitted sensors."""

    def __init__(self, fit: AdjustedModel, rough: bool = False) -> None:
        """If `rough`, the pipes and the shares of demand are as given, and the sensors' errors stand for them."""
        self.fit = fit
        seen = fit.observations
        # Without a baseline nothing can have changed, and such terms are empty. Only "background" stays: it is what
        # the leaks that a survey seeks must stand out from.
        self._event = seen.is_event[:, None, None] * bool(fit.baseline)
        self.flows = np.array([state.flow for state in fit.states])
        self._scale = fit.demand_scale()
        self.usual_demand = float(np.maximum(fit.scene.demand, 0.0).sum(axis=1).mean()) + 1e-4  # m³/s
        self._even = np.sqrt(fit.length_share)  # (n,) 1 m³/s in all, in small random pieces along the pipes
        self.boundary = np.array([fit.boundaries.response(*each).T for each in zip(fit.sensitivities, fit.states)])
        self._level = self._to_outflows(fit.customer_demand, fit.classes)
        self.all_over = self._to_outflows(fit.leakage_factor, fit.length_share[:, None])  # 1 m³/s along all pipes
        self.predicted = fit.predict(fit.scene, fit.states)
        self._causes = causes = fit.causes
        self.tangents = np.zeros((*self.predicted.shape, len(causes)))
        self._by_exponent = np.zeros(self.predicted.shape)
        for column, cause in enumerate(causes):
            self._by_exponent += cause.by_exponent(fit)
            self.tangents[:, :, column] = cause.tangent(fit) if cause.has_size else 0.0
        self.residual = seen.values - self.predicted + self.effect(fit.adjustments)
        # Gauges err by centimetres, and flow meters by a percentage of their reading.
        self._is_gauge = np.arange(len(seen.sensors)) < len(seen.gauges)
        self.own = seen.scale[:, :, None] * np.eye(len(seen.sensors))
        counts = np.array([len(times) for times in seen.samples.rows])
        self._brevity = np.sqrt(np.median(counts) / counts)[:, None]  # (t, 1) a mean of fewer rows is noisier
        columns = {**self._sensor_terms(), **self._level_terms(), **self._boundary_terms()}
        self._run_shapes: dict[str, np.ndarray] = {}
        if rough:
            columns["rough"] = self.own * np.where(self._is_gauge, priors.ROUGH_GAUGE, priors.ROUGH_METER)
        else:
            self._modes = time_modes(self.flows, int(np.clip(_BASIS_COLUMNS // len(seen.sensors) - 1, 2, 5)))
            parts = self._pipe_terms, self._outflow_terms, self._passing_demand_terms
            # A large network shares its instants among the cores; a middling one, these.
            size = fit.network.node_count * len(seen.sensors) // 8 * (fit.network.node_count < LARGE)
            for part in each_instant(lambda part: part(), parts, size):
                columns.update(part)
        prior, blocks = _priors(fit), {name: shape.shape[1] for name, shape in self._run_shapes.items()}
        self.terms = {
            name: Term(each, prior["timetable" if name in self._timetables else name], blocks.get(name, 1))
            for name, each in columns.items()
        }

    def _to_outflows(self, sizes: np.ndarray, shares: np.ndarray) -> np.ndarray:
        """(t, s, k) The response to outflows (t, n), shared out in k ways (n, k)."""
        return np.array([each.to_outflows(size * shares.T).T for each, size in zip(self.fit.sensitivities, sizes)])

    def _sensor_terms(self) -> dict[str, np.ndarray]:
        gauges, meters = self.own[:, :, self._is_gauge], self.own[:, :, ~self._is_gauge]
        rounding = np.maximum(self.fit.observations.resolution / 12**0.5, np.where(self._is_gauge, 1e-3, 1e-6))
        gain = np.nan_to_num(self.predicted)[:, :, None] * (meters > 0)
        return {
            "rounding": np.broadcast_to(np.diag(rounding), self.own.shape),
            "gauge": gauges * self._brevity[:, None],
            "meter": meters * self._brevity[:, None],
            "offset": gauges,
            "meter gain": gain,
            "drift": gauges * self._event,
            "meter drift": meters * self._event,
        }

    def _level_terms(self) -> dict[str, np.ndarray]:
        """How high demand is, overall and in each class."""
        samples, event = self.fit.observations.samples, self._event[:, 0]
        angle, slots = 2 * np.pi * samples.time_of_day[:, None] / DAY * np.arange(1, 4), samples.slots
        self._slots = 1.0 * (slots[:, None] == np.arange(slots.max() + 1))
        self._level_shapes = {  # (t, causes)
            "level": np.ones(event.shape),
            "daily pattern": self._slots,
            "event's level": 1.0 * event,
            "event's pattern": np.hstack([np.cos(angle), np.sin(angle)]) * event,
        }
        overall, by_class = self._level[:, :, :1], self._level[:, :, 1:]
        return {
            **{name: overall * shape[:, None, :] for name, shape in self._level_shapes.items()},
            "passing level": overall,
            "class": by_class,
            "event's class": by_class * self._event,
            "passing class": by_class,
        }

    def _boundary_terms(self) -> dict[str, np.ndarray]:
        fit, seen, known = self.fit, self.fit.observations, self.fit.boundaries
        self._boundary_shapes = {  # (t, b)
            "boundary": known.lasting,
            "unread level": known.changing,
            "follows flow": known.lasting * known.relative_flow(self.flows),
        }
        shaped = {name: self.boundary * shape[:, None, :] for name, shape in self._boundary_shapes.items()}
        # A value for each time of day, the same in both periods: at all sources together, and at each restless one.
        each = {f"timetable {index}": np.eye(len(fit.restless))[index] for index in np.flatnonzero(fit.restless)}
        self._timetables = {"timetable": 1.0 * known.unread_sources, **each} if known.unread_sources.any() else each
        timetables = {
            name: (self.boundary @ which)[:, :, None] * self._slots[:, None, :]
            for name, which in self._timetables.items()
        }
        # Water through links that nobody metered, and that may not be open or shut as the fit has them.
        usual = np.maximum(fit.solver.head_loss.typical_flow(), np.abs(self.flows).max(axis=0))[seen.switches]
        switched = np.array([each.to_link_flow(seen.switches).T for each in fit.sensitivities])
        return {
            **shaped,
            **timetables,
            "passing boundary": self.boundary * known.passing[:, None, :],
            "switched flow": switched * (seen.unsure * usual)[:, None, :],
        }

    def _passing_demand_terms(self) -> dict[str, np.ndarray]:
        """Demand at one instant errs in proportion to itself, in pulses, evenly along the pipes, and by rounding."""
        fit, scale = self.fit, self._scale
        usual = max(np.sqrt(np.mean(np.sum(scale**2, axis=1))), 1e-6)
        self._passing_sizes = {  # (t, n) m³/s
            "demand": scale * self._brevity,
            "pulses": np.sqrt(scale / max(scale.sum(axis=1).mean(), 1e-9)) * usual * self._brevity,
            "scatter": self._even * usual * self._brevity,
            "AMR rounding": ~fit.unmetered * fit.observations.demand_resolution / 12**0.5,
        }
        columns = {name: self._independent(sizes) for name, sizes in self._passing_sizes.items()}
        return {**columns, "disturbance": np.tile(fit.disturbances, (fit.count, 1, 1))}

    def _independent(self, sizes: np.ndarray) -> np.ndarray:
        """(t, s, s) Columns with the same covariance as independent outflows of these deviations (t, n)."""
        nodes = np.flatnonzero(sizes.any(axis=0))
        if not len(nodes):
            return np.zeros((*self.predicted.shape, 0))
        few = len(nodes) < sizes.shape[1] / 2

        def covariance(instant: int) -> np.ndarray:
            response = self.fit.sensitivities[instant]
            scaled = response.outflow[nodes] * sizes[instant, nodes, None] if few else response.scaled(sizes[instant])
            return scaled.T @ scaled

        covariances = np.array(each_instant(covariance, range(len(sizes)), len(nodes)))
        rounding = max(10 * self.predicted.shape[1] ** 0.5 * np.finfo(covariances.dtype).eps, 1e-10)
        covariances = covariances.astype(float)
        norm = np.sqrt(np.einsum("tii->ti", covariances)) + 1e-30
        correlation = covariances / norm[:, :, None] / norm[:, None, :] + rounding * np.eye(norm.shape[1])
        return np.linalg.cholesky(correlation) * norm[:, :, None]

    def _pipe_terms(self) -> dict[str, np.ndarray]:
        """Each pipe's own error in head loss, reduced to what the sensors can see, and those of groups of pipes."""
        fit, pipes = self.fit, np.flatnonzero(self.fit.network.is_pipe)
        weights = np.hstack([self._modes, self._event[:, 0]])
        # A group differs from the rest: only "all pipes" changes the power that the whole network loses.
        power = sum(np.abs(each.loss * flow) for each, flow in zip(fit.sensitivities, self.flows))[pipes] + 1e-30
        relative = {
            name: each - power @ each / power.sum() * (name != "all pipes") for name, each in fit.groups.items()
        }
        groups = np.hstack([*relative.values()])
        basis, columns = reduce(lambda t: fit.sensitivities[t].to_loss_factor(pipes), weights, fit.always, groups)
        self._pipe_bases = {"resistance": basis, **relative}
        ends = np.cumsum([each.shape[1] for each in self._pipe_bases.values()])
        terms = dict(zip(self._pipe_bases, np.split(columns, ends[:-1], axis=2)))
        if fit.network.loss_sd.any():
            sd = fit.network.loss_sd[pipes, None]
            basis, terms["guesses"] = reduce(
                lambda t: sd * fit.sensitivities[t].to_loss_factor(pipes), weights, fit.always
            )
            self._pipe_bases["guesses"] = sd * basis
        return terms

    def _outflow_terms(self) -> dict[str, np.ndarray]:
        """Errors with a cause at every node that last for hours or longer; and the causes that have a size."""
        fit, responses, scale = self.fit, self.fit.sensitivities, self._scale
        mean, even = self._modes[:, :1], self._even * fit.leakage_factor
        modes = self._modes[:, : 1 + (self.predicted.shape[1] < _BASIS_COLUMNS)]
        self._share_basis, share = reduce(lambda t: responses[t].scaled(scale[t]), modes, fit.always)
        self._leakage_basis, leakage = reduce(lambda t: responses[t].scaled(even[t]), mean, fit.always)
        yardstick = fit.observations.scale.mean(axis=0)[:, None]
        self._run_mixes = strongest(share / yardstick, _RUN_MODES)
        places = share @ self._run_mixes
        self._run_shapes = dict(zip(("local pattern", "runs"), self._hours()))
        self._run_places = places
        habits = share @ strongest(share * self._event / yardstick, share.shape[1])
        self._sizes = np.array([max(abs(cause.size), 1e-4) for cause in self._causes])
        # The level of demand carries the total at each time of day, so these two only move water about.
        demand = fit.customer_demand.mean(axis=0)
        self._leakage = self._even[:, None] * self._leakage_basis
        self._leakage = np.column_stack([fit.length_share - demand / max(demand.sum(), 1e-12), self._leakage])
        totals = self._leakage.sum(axis=0)
        self._leakage = (self._leakage - np.outer(fit.length_share, totals)) * self.usual_demand
        moved = np.dstack([self._to_outflows(fit.leakage_factor, self._leakage[:, :1]), leakage * self.usual_demand])
        moved[:, :, 1:] -= self.all_over * totals[1:] * self.usual_demand
        changes = [cause.size * (cause.hydraulic and cause.span != fit.always) for cause in self._causes]
        changed = self.tangents @ np.array(changes, float)  # (t, s) by the leaks and other changes that are fitted
        return {
            "share": share,
            # Else the daily pattern must bend to hold a steady loss, and a leak with a repair fits better than that.
            "old leaks": self.all_over * self.usual_demand,
            "leakage": moved[:, :, :1],
            "uneven leakage": moved[:, :, 1:],
            **{name: _outer(places, shape) for name, shape in self._run_shapes.items()},
            "runs all over": _outer(self.all_over * self.usual_demand, self._run_shapes["runs"]),
            "habits": habits * self._event,
            "background": leakage * fit.during(fit.event)[:, None, None],
            "causes": self.tangents * self._sizes,
            "signature": (changed[:, :, None] * self.own)[:, :, self._is_gauge],
            "exponent": self._by_exponent[:, :, None],
        }

    def _hours(self) -> tuple[np.ndarray, np.ndarray]:
        """(t, k) twice: bumps of some hours, at the same times in both periods, and in each on its own."""
        seen = self.fit.observations
        hours = seen.samples.time_of_day[:, None] / 3600 - np.arange(0, 24, _RUN_HOURS)
        daily = np.cos(np.pi / 2 * np.minimum(np.abs((hours + 12) % 24 - 12) / _RUN_HOURS, 1.0))
        own = np.hstack([daily * seen.is_event[:, None], daily * ~seen.is_event[:, None]]) * bool(self.fit.baseline)
        own = own[:, own.max(axis=0) > 0.01]
        # Their sizes are learned within the periods, or a leak would pass for a day of high demand near it.
        periods = np.column_stack([seen.is_event, ~seen.is_event]) / np.sqrt(
            [len(self.fit.event), len(self.fit.baseline) or 1]
        )
        self._run_means = periods * np.linalg.norm(periods.T @ own, axis=1)
        return daily[:, daily.max(axis=0) > 0.01], own - periods @ (periods.T @ own)

    def run_means(self) -> np.ndarray:
        """(t, s, k) What runs of those sizes add to each period's mean."""
        noise, count = self.fit.noise, max(self._run_shapes["runs"].shape[1], 1)
        sizes = [np.sqrt(noise.of(name, self.terms[name])[::count]) for name in ("runs", "runs all over")]
        places = np.dstack([self._run_places, self.all_over * self.usual_demand])
        return _outer(places[:, :, : sum(map(len, sizes))] * np.concatenate(sizes), self._run_means)

    def effect(self, adjustments: Adjustments) -> np.ndarray:
        """(t, s) What the adjustments do to the readings, to first order."""
        outflow = adjustments.outflow + adjustments.leakage * self.fit.leakage_factor
        effect = np.einsum("tsc,tc->ts", self._level, adjustments.level)
        effect += np.einsum("tsb,tb->ts", self.boundary, adjustments.boundary)
        for instant, sensitivity in enumerate(self.fit.sensitivities):
            effect[instant] += sensitivity.to_outflows(outflow[instant])
            effect[instant] += sensitivity.to_loss_factors(adjustments.resistance)
        return (
            effect
            + self.tangents @ adjustments.sizes
            + self._by_exponent * (adjustments.exponent - priors.LEAK_EXPONENT)
        )

    def adjustments(self, posterior: Posterior) -> Adjustments:
        fit, causes, now = self.fit, posterior.causes, self.fit.adjustments
        overall = causes("passing level")[:, 0] + sum(
            shape @ causes(name) for name, shape in self._level_shapes.items()
        )
        # Readings follow a power of demand between 1 (flows) and 2 (heads), not its logarithm.
        overall = now.level[:, 0] + np.log1p(np.maximum(1.4 * (overall - now.level[:, 0]), -0.85)) / 1.4
        level = np.column_stack([overall, causes("class") + causes("event's class") * self._event[:, 0]])
        boundary = fit.boundaries.passing * causes("passing boundary") + self.timetable(posterior)
        boundary += sum(self._boundary_shapes[name] * causes(name) for name in ("boundary", "unread level"))
        if "rough" in self.terms:
            return replace(now, level=np.clip(level, -7, 5), boundary=boundary)
        resistance = np.zeros(fit.network.link_count)
        bent = [name for name in self._pipe_bases if not (fit.stiff and name in ("resistance", "area"))]
        resistance[fit.network.is_pipe] = sum(self._pipe_bases[name] @ causes(name) for name in bent)
        shares = self._share_basis @ causes("share") + self._by_place(posterior, "local pattern")
        leakage = self._leakage @ np.r_[causes("leakage"), causes("uneven leakage")] * (not fit.stiff)
        sizes = zip(self._causes, causes("causes") * self._sizes)
        return Adjustments(
            level=np.clip(level, -7, 5),
            outflow=self._scale * shares * (not fit.stiff),
            leakage=leakage + causes("old leaks") * self.usual_demand * fit.length_share,
            resistance=np.clip(resistance, -3, 3),
            boundary=boundary,
            sizes=np.array([cause.sized(size).size if cause.has_size else 1.0 for cause, size in sizes]),
            exponent=np.clip(priors.LEAK_EXPONENT + causes("exponent")[0], 0.0, 1.5),
        )

    def _by_place(self, posterior: Posterior, name: str) -> np.ndarray:
        """(t, n) The share by which one of `_run_shapes` raises each node's demand."""
        places = self._share_basis @ self._run_mixes
        return self._run_shapes[name] @ posterior.causes(name).reshape(places.shape[1], -1).T @ places.T

    def timetable(self, posterior: Posterior) -> np.ndarray:
        """(t, b) How the boundaries follow the clock and their own flow."""
        by_clock = [np.outer(self._slots @ posterior.causes(name), each) for name, each in self._timetables.items()]
        return sum(by_clock, self._boundary_shapes["follows flow"] * posterior.causes("follows flow"))

    def passing_outflow(self, posterior: Posterior) -> np.ndarray:
        """(t, n) m³/s: the most probable errors in demand that do not last.

        They stay out of the states: a model linearised about its own noise finds that it needs less noise if the
        pipes are rougher, and drifts that way.
        """
        fit, causes = self.fit, posterior.causes
        sizes = [fit.noise.of(name, self.terms[name])[:1].sum() * each**2 for name, each in self._passing_sizes.items()]
        pull = np.array([each.outflow @ weights for each, weights in zip(fit.sensitivities, posterior.local_weights)])
        outflow = sum(sizes) * pull + causes("passing class") @ fit.classes[:, 1:].T * fit.customer_demand
        outflow += self._scale * self._by_place(posterior, "runs")
        evenly = np.outer(self._run_shapes["runs"] @ causes("runs all over") * self.usual_demand, fit.length_share)
        background = fit.during(fit.event)[:, None] * self._even * (self._leakage_basis @ causes("background"))
        return outflow + (evenly + background) * fit.leakage_factor


def _priors(fit: AdjustedModel) -> dict[str, Variance]:
    """Each term's, for this run."""
    table = dict(priors.ERRORS)
    changes: Sequence[tuple[bool, dict[str, Any]]] = (
        (fit.stiff, priors.WHILE_STIFF),
        (not has_demands(fit.network), priors.WITHOUT_DEMANDS),
        (not len(fit.observations.meters), priors.WITHOUT_METERS),
        (not fit.baseline, priors.IN_A_SURVEY),
    )
    for applies, change in changes:
        table.update({name: replace(table[name], **fields) for name, fields in change.items() if applies})
    return table


def _outer(columns: np.ndarray, shapes: np.ndarray) -> np.ndarray:
    """(t, s, p·k) Each of the columns (t, s, p) in each of the shapes (t, k) in time."""
    return (columns[:, :, :, None] * shapes[:, None, None, :]).reshape(*columns.shape[:2], -1)
