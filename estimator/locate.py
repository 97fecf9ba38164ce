"""The one way from readings to a result. The dock, Processing, the command line and Python callers all take it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..errors import InputError, some_of
from .diagnosis import Diagnosis, match_levels
from .fit import Fit
from .interpolate import interpolate
from .lcsm import lcsm_scores
from .network import Network
from .next_logger import next_logger
from .observations import Observations, observe
from .progress import Progress, part, silent
from .readings import Period, Readings
from .result import Result, SensorFit
from .sampling import mean_read, require_usable, sample
from .settings import Settings
from .solver import Solver, State, leak_outflow
from .threads import one_blas_thread, parallel_map
from .zoning import build_instant, describe_zones, match_baseline

_DEFAULTS = Settings()


def locate(
    network: Network,
    readings: Readings,
    *,
    baseline: Period,
    event: Period,
    settings: Settings = _DEFAULTS,
    progress: Progress = silent,
) -> Result:
    """Estimate the heads in both periods, and rank the pipes as the site of a leak that began between them."""
    require_usable(network, readings.sensors)
    samples = sample(network, readings, baseline, event)
    observations = observe(network, samples)
    hydraulic = settings.estimator == "hydraulic"
    share = 0.98 if hydraulic else 0.4
    with one_blas_thread():
        # On a thread of its own, so that this one can report progress and cancel it at any checkpoint.
        [(diagnosis, states)] = parallel_map(
            lambda seen: _diagnose(network, seen, settings),
            [observations],
            part(progress, 0, share),
            "Fitting the model",
        )
        fit = diagnosis.fit
        fit.release()
        fits = _sensor_fits(diagnosis)
        instants = [build_instant(fit, at, state, diagnosis.untrusted_zeros) for at, state in enumerate(states)]
        matches = match_baseline(fit, states)
        if hydraulic:
            before, during = (np.array([states[at].head for at in chosen]) for chosen in (matches, fit.event))
            convergence, notes = np.zeros(0), list[str]()
        else:
            pairs = [instants[at] for at in matches], [instants[at] for at in fit.event]
            estimate = interpolate(network, *pairs, settings, part(progress, share, 0.98))
            before, during = estimate.baseline_heads, estimate.heads
            convergence, notes = estimate.convergence, list(estimate.warnings)
        zone, zones = describe_zones(fit, states, instants)
        lcsm = lcsm_scores(before, during, zone, np.array([each.observable for each in zones]))
        ranked = settings.rank_by == "signature"
        logger = next_logger(fit, diagnosis.scans[0]) if ranked and diagnosis.scans else None

    blind = [each.name for each in zones if not each.observable and each.nodes > 2]
    warnings = [*network.warnings, *readings.warnings, *samples.warnings, *(each.message for each in diagnosis.faults)]
    warnings += [*diagnosis.warnings, *_hydraulic_warnings(network, states), *notes]
    if blind:
        warnings.append(f"Not observable, with fewer than two pressure sensors and so no LCSM score: {some_of(blind)}.")
    progress(1.0, "Done")
    return Result(
        network=network,
        settings=settings,
        baseline=baseline,
        event=event,
        sources=readings.sources,
        times=samples.times[samples.is_event],
        heads=during,
        baseline_heads=before,
        lcsm=lcsm,
        convergence=convergence,
        zone=zone,
        zones=tuple(zones),
        sensor_fits=fits,
        faults=tuple(diagnosis.faults),
        evidence=diagnosis.evidence if ranked else None,
        warnings=tuple(warnings),
        next_logger=logger,
    )


def _diagnose(network: Network, observations: Observations, settings: Settings) -> tuple[Diagnosis, list[State]]:
    fit = Fit(Solver(network), observations)
    solved = np.array([state.converged for state in fit.states])
    if not (solved[observations.is_event].any() and solved[~observations.is_event].any()):
        raise InputError(
            f"The hydraulics of {network.source or 'the network'} cannot be balanced with these readings. "
            "Check that the model runs in EPANET, and the units of the demands and levels."
        )
    diagnosis = Diagnosis(fit, settings)
    if settings.as_published and settings.rank_by == "lcsm" and settings.estimator != "hydraulic":
        match_levels(fit)  # the published chain needs the zones' boundaries and no more
        return diagnosis, fit.states
    diagnosis.run()
    return diagnosis, diagnosis.final_states()


def _hydraulic_warnings(network: Network, states: list[State]) -> list[str]:
    warnings = []
    unbalanced = sum(not state.converged for state in states)
    if unbalanced:
        warnings.append(f"The hydraulics did not balance at {unbalanced} instants: their heads are rough.")
    cut_off = [network.node_ids[node] for node in np.flatnonzero(~np.any([state.fed for state in states], axis=0))]
    if cut_off:
        warnings.append(f"No open link feeds node {some_of(cut_off)}: the heads there mean nothing.")
    return warnings


def _sensor_fits(diagnosis: Diagnosis) -> tuple[SensorFit, ...]:
    fit, observations = diagnosis.fit, diagnosis.fit.all_observations
    samples, event = observations.samples, observations.is_event
    fits = {
        sensor: SensorFit(sensor, float(before), float(during), np.nan, np.nan)
        for sensor, before, during in zip(
            samples.sensors, mean_read(samples.values[~event]), mean_read(samples.values[event])
        )
    }
    response = np.mean([fit.sensitivity(instant).outflow for instant in fit.event[:: len(fit.event) // 6 + 1]], axis=0)
    left = observations.values - np.array([fit.predict(state) for state in fit.states])
    change = mean_read(left[event]) - mean_read(left[~event]) + fit.change() @ response + fit.past_meters(fit.leaks)
    leaks = [scan.site() for scan in diagnosis.scans]
    predicted = leak_outflow(fit.network, leaks) @ response + fit.past_meters(leaks)
    for sensor, seen, expected in zip(observations.sensors, change, predicted):
        fits[sensor] = replace(fits[sensor], change=float(seen), predicted=float(expected))
    return tuple(fits.values())
