"""The one way from readings to a result. The dock, Processing, the command line and Python callers all take it.

`analyse` finds the causes, and the fitted model's heads. `estimate` then gives the heads by the chosen estimator.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError, Message, some_of
from .causes.conclusion import Conclusion, conclude
from .causes.diagnosis import diagnose
from .causes.disconnected import without_disconnected
from .findings import NOTE, Finding, told
from .fit.fit import Fit
from .fit.observations import observe
from .fit.sampling import require_usable, sample
from .fit.switching import match_levels
from .heads.balanced import balanced_states
from .heads.doubt import head_deviation
from .heads.from_fit import build_instant, describe_zones, match_baseline
from .heads.instant import Instant
from .heads.interpolate import interpolate
from .heads.lcsm import lcsm_scores
from .heads.predictions import predict
from .heads.refine import Predicted, refine
from .hydraulics.solver import Solver, State
from .loggers.next_logger import next_logger
from .model.network import Network
from .model.readings import Period, Readings
from .progress import Progress, part, silent
from .result import Result
from .sensor_fits import sensor_fits
from .settings import Settings
from .threads import one_blas_thread, parallel_map

_DEFAULTS = Settings()


@dataclass(frozen=True, eq=False)
class Analysis:
    """All that does not depend on the estimator of the heads."""

    result: Result  # with the fitted model's heads, and no LCSM score yet
    event: list[int]  # its instants
    matches: list[int]  # the baseline's instant for each of them; none in a survey
    instants: list[Instant]
    predicted: Predicted | None  # None if `is_bare`


def locate(
    network: Network,
    readings: Readings,
    *,
    baseline: Period | None = None,
    event: Period,
    settings: Settings = _DEFAULTS,
    progress: Progress = silent,
) -> Result:
    """Estimate the heads in both periods, and rank the pipes as the site of a leak that began between them.

    Without a baseline it is a survey, for leaks that run all through the event.
    """
    share = share_of_analysis(settings)
    analysis = analyse(Solver(network), readings, baseline, event, settings, part(progress, 0, share))
    return estimate(analysis, settings, part(progress, share, 1))


def is_bare(settings: Settings) -> bool:
    """Whether the run is the published chain alone, which needs the zones' boundaries of the model and no more."""
    return settings.as_published and settings.rank_by == "lcsm" and settings.estimator != "hydraulic"


def share_of_analysis(settings: Settings) -> float:
    """Roughly, of a run's time."""
    return 0.1 if is_bare(settings) else 0.4 if _interpolates(settings) else 0.9


def _interpolates(settings: Settings) -> bool:
    return settings.estimator in ("gsi", "aw-gsi") or (settings.as_published and settings.estimator != "hydraulic")


def analyse(
    solver: Solver, readings: Readings, baseline: Period | None, event: Period, settings: Settings, progress: Progress
) -> Analysis:
    if baseline is None and settings.rank_by == "lcsm":
        raise InputError("LCSM compares the event with a baseline. Give a baseline, or rank the pipes by signature.")
    require_usable(solver.network, readings.sensors)
    with one_blas_thread():
        # On a thread of its own, so that this one can report progress and cancel it at any checkpoint.
        stage = Message("Fitting the model")
        [analysis] = parallel_map(
            lambda _: _analyse(solver, readings, baseline, event, settings), [None], progress, stage
        )
    return analysis


def _analyse(
    solver: Solver, readings: Readings, baseline: Period | None, event: Period, settings: Settings
) -> Analysis:
    network = solver.network
    readings, disconnected = without_disconnected(network, readings, (baseline, event), settings.trusted)
    samples = sample(network, readings, baseline, event)
    fit = Fit(solver, observe(network, samples))
    _require_balanced(fit)
    if is_bare(settings):
        match_levels(fit)
        conclusion, states, predicted, head_sd = Conclusion(), fit.states, None, np.full(network.node_count, np.nan)
    else:
        diagnosis = diagnose(fit, settings)
        fit, conclusion = diagnosis.search.fit, conclude(diagnosis)
        del diagnosis  # its signatures are most of a run's memory
        states = balanced_states(fit, conclusion)
        predicted, head_sd = predict(fit, conclusion, states), head_deviation(fit, conclusion)
    instants = [build_instant(fit, at, state, conclusion.untrusted) for at, state in enumerate(states)]
    matches = match_baseline(fit, states) if baseline else []
    zone, zones = describe_zones(fit, states, instants)

    findings = [*map(told, (*network.all_warnings, *readings.warnings)), *samples.findings, *conclusion.notes]
    findings += _about_hydraulics(network, states)
    if blind := [each.name for each in zones if not each.observable and each.nodes > 2]:
        findings.append(Finding("unobservable", NOTE, {"zones": some_of(blind)}))
    ranked = settings.rank_by == "signature"
    heads = np.array([state.head for state in states])
    during = heads[fit.event.start :]
    result = Result(
        network=network,
        settings=settings,
        baseline=baseline,
        event=event,
        sources=readings.sources,
        times=samples.times[samples.is_event],
        heads=during,
        baseline_heads=heads[matches] if baseline else np.full(during.shape, np.nan),
        lcsm=np.full(network.node_count, np.nan),
        convergence=np.zeros(0),
        zone=zone,
        zones=tuple(zones),
        sensor_fits=sensor_fits(fit),
        faults=(*disconnected, *conclusion.faults),
        evidence=conclusion.evidence if ranked else None,
        notes=tuple(findings),
        next_logger=next_logger(fit, conclusion.leaks[0]) if ranked and conclusion.leaks else None,
        causes=conclusion.causes,
        head_sd=head_sd,
        flows=np.array([states[at].flow for at in fit.event]),
        head_losses=during[:, network.start] - during[:, network.end],
    )
    fit.release()
    return Analysis(result, list(fit.event), matches, instants, predicted)


def estimate(analysis: Analysis, settings: Settings, progress: Progress = silent) -> Result:
    """`settings` may differ from the analysis's in the estimator and its options, but not in `is_bare`."""
    result, event, matches = replace(analysis.result, settings=settings), analysis.event, analysis.matches
    if settings.estimator != "hydraulic":
        with one_blas_thread():
            if analysis.predicted is None or _interpolates(settings):
                pairs = ([analysis.instants[at] for at in chosen] for chosen in (matches, event))
                found = interpolate(result.network, next(pairs), next(pairs), settings, part(progress, 0, 0.98))
            else:
                found = refine(result.network, analysis.predicted, matches, event, settings, part(progress, 0, 0.98))
        apart = (found.heads - result.heads).mean(axis=0)  # where two estimates differ, either may be that far off
        result = replace(
            result,
            heads=found.heads,
            baseline_heads=found.baseline_heads if matches else result.baseline_heads,
            convergence=found.convergence,
            notes=(*result.notes, *found.findings),
            head_sd=None if result.head_sd is None else np.hypot(result.head_sd, apart),
        )
    if matches:
        observable = np.array([each.observable for each in result.zones])
        result = replace(result, lcsm=lcsm_scores(result.baseline_heads, result.heads, result.zone, observable))
    progress(1.0, Message("Done"))
    return result


def _require_balanced(fit: Fit) -> None:
    solved = np.array([state.converged for state in fit.states])
    if not all(solved[period].any() for period in (fit.baseline, fit.event) if period):
        remedy = Message("Check that the model runs in EPANET, and the units of the demands and levels.")
        template = "The hydraulics of {network} cannot be balanced with these readings. {remedy}"
        raise InputError(template, network=fit.network.source or Message("the network"), remedy=remedy)
    fed = np.any([state.fed for state in fit.states], axis=0)
    if not fed[fit.observations.gauges].any():
        network = fit.network
        closed = [network.link_ids[link] for link in np.flatnonzero(fed[network.start] != fed[network.end])]
        remedy = Message("Open {names} in the model, or mark the source that feeds them.", names=some_of(closed))
        remedy = remedy if closed else Message("Mark the source that feeds them.")
        raise InputError("No open link brings water to any gauge. {remedy}", remedy=remedy, links=closed)


def _about_hydraulics(network: Network, states: list[State]) -> Iterator[Finding]:
    if unbalanced := sum(not state.converged for state in states):
        yield Finding("unbalanced", NOTE, {"count": unbalanced})
    cut_off = np.flatnonzero(~np.any([state.fed for state in states], axis=0))
    if len(cut_off):
        yield Finding("cut_off", nodes=tuple(network.node_ids[node] for node in cut_off))
