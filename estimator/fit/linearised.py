"""The fit as a linear Gaussian model: every ordinary way in which the readings can differ from the given network."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .adjusted import ORIFICE, AdjustedModel, Adjustments
from .basis import LARGE, each_instant, reduce, strongest, time_modes
from .gaussian import Posterior, Term
from .observations import has_demands
from .sampling import DAY

CHANGES = ("drift", "meter drift", "habits", "background", "causes")  # the terms that a search weighs afresh
TIMETABLES = ("timetable", "follows flow")  # how the names of the terms for such boundaries begin
_BASIS_COLUMNS = 100  # about what a term with a cause for each pipe is reduced to, if the sensors are few
_RUN_HOURS = 4  # for about this long, a neighbourhood's demand stays above or below its usual level
_RUN_MODES = 8  # of the ways in which such runs differ from place to place
_FIXED = np.inf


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
        self._spread = fit.spread()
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
        self.terms = {**self._sensor_terms(), **self._level_terms(), **self._boundary_terms()}
        if rough:
            self.terms["rough"] = Term(self.own * np.where(self._is_gauge, 0.5, 0.05), 1.0, False, likeness=10)
        else:
            self._modes = time_modes(self.flows, int(np.clip(_BASIS_COLUMNS // len(seen.sensors) - 1, 2, 5)))
            parts = self._pipe_terms, self._outflow_terms, self._passing_demand_terms
            # A large network shares its instants among the cores; a middling one, these.
            size = fit.network.node_count * len(seen.sensors) // 8 * (fit.network.node_count < LARGE)
            for terms in each_instant(lambda part: part(), parts, size):
                self.terms.update(terms)

    def _to_outflows(self, sizes: np.ndarray, shares: np.ndarray) -> np.ndarray:
        """(t, s, k) The response to outflows (t, n), shared out in k ways (n, k)."""
        return np.array([each.to_outflows(size * shares.T).T for each, size in zip(self.fit.sensitivities, sizes)])

    def _sensor_terms(self) -> dict[str, Term]:
        gauges, meters = self.own[:, :, self._is_gauge], self.own[:, :, ~self._is_gauge]
        rounding = np.maximum(self.fit.observations.resolution / 12**0.5, np.where(self._is_gauge, 1e-3, 1e-6))
        gain = np.nan_to_num(self.predicted)[:, :, None] * (meters > 0)
        return {
            "rounding": Term(np.broadcast_to(np.diag(rounding), self.own.shape), 1.0, False, _FIXED),
            "gauge": Term(gauges * self._brevity[:, None], 0.01, False, likeness=10),
            "meter": Term(meters * self._brevity[:, None], 0.01, False, likeness=10),
            "offset": Term(gauges, 0.1, True, likeness=3, start=0.5),
            "meter gain": Term(gain, 0.01, True, likeness=3, most=0.1),
            "drift": Term(gauges * self._event, 0.002, True, likeness=1),
            "meter drift": Term(meters * self._event, 0.002, True, likeness=1, pooled=False),
        }

    def _level_terms(self) -> dict[str, Term]:
        """How high demand is, overall and in each class. Without demands in the model, both are wide open."""
        samples, known, event = self.fit.observations.samples, has_demands(self.fit.network), self._event[:, 0]
        angle, slots = 2 * np.pi * samples.time_of_day[:, None] / DAY * np.arange(1, 4), samples.slots
        self._slots = 1.0 * (slots[:, None] == np.arange(slots.max() + 1))
        self._level_shapes = {  # (t, causes)
            "daily pattern": self._slots,
            "level": np.ones(event.shape),
            "event's level": 1.0 * event,
            "event's pattern": np.hstack([np.cos(angle), np.sin(angle)]) * event,
        }
        overall, by_class = self._level[:, :, :1], self._level[:, :, 1:]
        shaped = {name: overall * shape[:, None, :] for name, shape in self._level_shapes.items()}
        return {
            "level": Term(shaped["level"], 0.5 if known else 2.0, True, _FIXED),
            "daily pattern": Term(shaped["daily pattern"], 0.3, True),
            "event's level": Term(shaped["event's level"], 0.04, True, firmness=2),
            "event's pattern": Term(shaped["event's pattern"], 0.01, True),
            "passing level": Term(overall, 0.03, False),
            "class": Term(by_class, 0.1 if known else 0.5, True, most=1.0),
            "event's class": Term(by_class * self._event, 0.02, True, most=0.3),
            "passing class": Term(by_class, 0.02, False, likeness=4),
        }

    def _boundary_terms(self) -> dict[str, Term]:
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
            name: Term((self.boundary @ which)[:, :, None] * self._slots[:, None, :], 0.01, True, 0.3, start=1.0)
            for name, which in self._timetables.items()
        }
        # Water through links that nobody metered, and that may not be open or shut as the fit has them.
        usual = np.maximum(fit.solver.head_loss.typical_flow(), np.abs(self.flows).max(axis=0))[seen.switches]
        switched = np.array([each.to_link_flow(seen.switches).T for each in fit.sensitivities])
        return {
            "boundary": Term(shaped["boundary"], 1.0, True, likeness=2, pooled=False),
            "unread level": Term(shaped["unread level"], 1.0, True, _FIXED),
            "follows flow": Term(shaped["follows flow"], 0.03, True, likeness=0.3, pooled=False),
            **timetables,
            "passing boundary": Term(self.boundary * known.passing[:, None, :], 1.0, False, likeness=1, pooled=False),
            "switched flow": Term(switched * (seen.unsure * usual)[:, None, :], 1.0, False, likeness=0.1, pooled=False),
        }

    def _passing_demand_terms(self) -> dict[str, Term]:
        """Demand at one instant errs in proportion to itself, in pulses, evenly along the pipes, and by rounding."""
        fit, spread = self.fit, self._spread
        usual = max(np.sqrt(np.mean(np.sum(spread**2, axis=1))), 1e-6)
        self._passing_sizes = {  # (t, n) m³/s
            "demand": spread * self._brevity,
            "pulses": np.sqrt(spread / max(spread.sum(axis=1).mean(), 1e-9)) * usual * self._brevity,
            "scatter": self._even * usual * self._brevity,
            "AMR rounding": ~fit.unmetered * fit.observations.demand_resolution / 12**0.5,
        }
        columns = {name: self._independent(sizes) for name, sizes in self._passing_sizes.items()}
        return {
            "demand": Term(columns["demand"], 0.05, False, most=1.5),
            "pulses": Term(columns["pulses"], 0.05, False),
            "scatter": Term(columns["scatter"], 0.02, False),
            "AMR rounding": Term(columns["AMR rounding"], 1.0, False, _FIXED),
            "disturbance": Term(np.tile(fit.disturbances, (fit.count, 1, 1)), 1.0, False, _FIXED),
        }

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

    def _pipe_terms(self) -> dict[str, Term]:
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
        parts = dict(zip(self._pipe_bases, np.split(columns, ends[:-1], axis=2)))
        return {  # With no flow meter, rougher pipes and a higher demand look the same: the demand takes it all.
            "resistance": Term(parts["resistance"], 0.2, True, most=0.3 if fit.stiff else 0.5),
            "all pipes": Term(parts["all pipes"], 0.5 if len(fit.observations.meters) else 0.1, True, _FIXED),
            **{name: Term(parts[name], 0.1, True, start=0.2, most=0.7) for name in ("bore", "material")},
            "area": Term(parts["area"], 0.1, True, most=0.2 if fit.stiff else 0.7),
        }

    def _outflow_terms(self) -> dict[str, Term]:
        """Errors with a cause at every node that last for hours or longer; and the causes that have a size."""
        fit, responses, spread = self.fit, self.fit.sensitivities, self._spread
        mean, even = self._modes[:, :1], self._even * fit.leakage_factor
        modes = self._modes[:, : 1 + (self.predicted.shape[1] < _BASIS_COLUMNS)]
        self._share_basis, share = reduce(lambda t: responses[t].scaled(spread[t]), modes, fit.always)
        self._leakage_basis, leakage = reduce(lambda t: responses[t].scaled(even[t]), mean, fit.always)
        yardstick = fit.observations.scale.mean(axis=0)[:, None]
        self._run_mixes = strongest(share / yardstick, _RUN_MODES)
        places = share @ self._run_mixes
        self._run_shapes = dict(zip(("local pattern", "runs"), self._hours()))
        runs = {
            name: Term(_outer(places, shape), 0.02, True, likeness=2, most=1.0, block=shape.shape[1])
            for name, shape in self._run_shapes.items()
        }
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
        usual, stiff = self.usual_demand, fit.stiff and has_demands(fit.network)
        return {
            "share": Term(share, 0.1 if has_demands(fit.network) else 1.0, True, most=0.4 if stiff else 1.5),
            "leakage": Term(moved[:, :, :1], 0.1, True, most=0.3),
            "uneven leakage": Term(moved[:, :, 1:], 0.005, True, most=0.2 if fit.baseline else 0.005),
            **runs,
            "runs all over": Term(_outer(self.all_over * usual, self._run_shapes["runs"]), 0.002, True),
            "habits": Term(habits * self._event, 0.02, True, most=0.5),
            "background": Term(leakage * fit.during(fit.event)[:, None, None], 3e-4, True, start=1e-3),
            "causes": Term(self.tangents * self._sizes, 10.0, True, _FIXED),
            "exponent": Term(self._by_exponent[:, :, None], 0.35, True, _FIXED),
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
        return effect + self.tangents @ adjustments.sizes + self._by_exponent * (adjustments.exponent - ORIFICE)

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
        sizes = zip(self._causes, causes("causes") * self._sizes)
        return Adjustments(
            level=np.clip(level, -7, 5),
            outflow=self._spread * (self._share_basis @ causes("share")) * (not fit.stiff),
            leakage=self._leakage @ np.r_[causes("leakage"), causes("uneven leakage")] * (not fit.stiff),
            resistance=np.clip(resistance, -3, 3),
            boundary=boundary,
            sizes=np.array([cause.sized(size).size if cause.has_size else 1.0 for cause, size in sizes]),
            exponent=np.clip(ORIFICE + causes("exponent")[0], 0.0, 1.5),
        )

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
        places = self._share_basis @ self._run_mixes
        for name, shape in self._run_shapes.items():
            outflow += self._spread * (shape @ causes(name).reshape(places.shape[1], -1).T @ places.T)
        evenly = np.outer(self._run_shapes["runs"] @ causes("runs all over") * self.usual_demand, fit.length_share)
        background = fit.during(fit.event)[:, None] * self._even * (self._leakage_basis @ causes("background"))
        return outflow + (evenly + background) * fit.leakage_factor


def _outer(columns: np.ndarray, shapes: np.ndarray) -> np.ndarray:
    """(t, s, p·k) Each of the columns (t, s, p) in each of the shapes (t, k) in time."""
    return (columns[:, :, :, None] * shapes[:, None, None, :]).reshape(*columns.shape[:2], -1)
