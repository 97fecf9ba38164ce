"""The one way from readings to a calibration."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import compress
from typing import cast

import numpy as np

from ...errors import InputError, Message
from ..causes.conclusion import Conclusion, conclude
from ..causes.diagnosis import diagnose
from ..causes.disconnected import without_disconnected
from ..causes.kinds import KINDS
from ..findings import DOUBT, NOTE, Finding, told
from ..fit.fit import Fit
from ..fit.observations import observe
from ..fit.sampling import require_usable, sample
from ..hydraulics.solver import Solver
from ..model.hydrants import HydrantTest
from ..model.network import LinkKind, Network
from ..model.readings import Period, Readings
from ..progress import Progress, part, silent
from ..settings import Settings, parse_cause
from ..threads import one_blas_thread, parallel_map
from . import hydrants
from .anchored import AnchoredFit
from .balancing import STEADY_HEAD, balance, misreading
from .demands import as_demands
from .result import Calibration, Mended, TestOutcome
from .roughness import as_roughness
from .steps import Steps
from .suspects import suspects
from .tanks import Tanks

_DEFAULTS = Settings()
_CALIBRATED = [kind.name for kind in KINDS if kind.is_calibrated]  # any other cause ends up in the demands
_FIT_WORK = 2  # times that of locating one hydrant test, roughly
_STEADY = {"m": STEADY_HEAD, "flow": 1e-4}  # a setting that moves by less is given one value
_SAME = {"m": 0.03, "flow": 2e-5, "share": 0.002}  # and one this near the model's stays


def calibrate(
    network: Network,
    readings: Readings,
    *,
    period: Period,
    tests: Sequence[HydrantTest] = (),
    settings: Settings = _DEFAULTS,
    progress: Progress = silent,
) -> Calibration:
    """Compare the model with one period of readings, and fit it to them.

    Each hydrant test is first located blind, and then fitted, whether or not it ran in the period. Of the settings,
    only `trusted`, `confirmed` and `ruled_out` count.
    """
    require_usable(network, readings.sensors)
    hydrants.require_known(network, tests)
    if not period.holds(readings.times).any():
        template = "The period {period} holds no readings. They {span}: choose a period in them."
        raise InputError(template, period=period, span=readings.span_in_words())
    confirmed, ruled_out = (
        tuple(text for text in texts if parse_cause(text)[0] in _CALIBRATED)
        for texts in (settings.confirmed, settings.ruled_out)
    )
    settings = Settings(trusted=settings.trusted, confirmed=confirmed, ruled_out=ruled_out)
    readings, disconnected = without_disconnected(network, readings, [period], settings.trusted)
    readings, is_read = hydrants.settled(network, readings, tests)
    outcomes, share = [], 1 / (len(tests) + _FIT_WORK)
    for number, test in enumerate(tests):
        others, own = [*tests[:number], *tests[number + 1 :]], part(progress, number * share, (number + 1) * share)
        located = is_read[number] and hydrants.located_blind(network, readings, test, others, settings, own)
        outcomes.append(located or TestOutcome(test, "unread"))
    settings = replace(settings, ruled_out=(*ruled_out, *(kind.name for kind in KINDS if not kind.is_calibrated)))
    with one_blas_thread():
        # On a thread of its own, so that this one can report progress and cancel it at any checkpoint.
        [calibration] = parallel_map(
            lambda _: _calibrate(network, readings, period, outcomes, settings),
            [None],
            part(progress, len(tests) * share, 1),
            Message("Fitting the model"),
        )
    symptoms = (replace(each.findings[0], nodes=(each.sensor.element,)) for each in disconnected)
    return replace(calibration, notes=(*symptoms, *calibration.notes))


def _fitted(
    network: Network, readings: Readings, period: Period, tests: Sequence[HydrantTest], settings: Settings
) -> tuple[Steps, Conclusion]:
    fit: Fit = AnchoredFit(Solver(network), observe(network, sample(network, readings, None, period, tests)))
    if not any(state.converged and state.fed[fit.observations.gauges].any() for state in fit.states):
        raise InputError(
            "The hydraulics of {network} give no head at any gauge. Check that the model runs in EPANET, that open "
            "pipes feed the gauges, and the units of the demands and levels.",
            network=network.source or Message("the network"),
        )
    diagnosis = diagnose(fit, settings)
    fit, conclusion = diagnosis.search.fit, conclude(diagnosis)
    cast(AnchoredFit, fit).finish()
    return Steps(fit, period), conclusion


def _calibrate(
    network: Network, readings: Readings, period: Period, outcomes: Sequence[TestOutcome], settings: Settings
) -> Calibration:
    tests = [each.test for each in outcomes if each.blind != "unread"]
    steps, conclusion = _fitted(network, readings, period, tests, settings)
    while wrong := hydrants.refuted(steps.fit):
        readings, tests = hydrants.without_tests(readings, wrong), [test for test in tests if test not in wrong]
        steps, conclusion = _fitted(network, readings, period, tests, settings)
    outcomes = tuple(replace(each, fitted=each.test in tests) for each in outcomes)
    seen = steps.fit.observations
    # Pressures alone cannot tell rough pipes from high demand. Now that it is known when the pumps switched, the
    # tanks can stand in for the meters that those lack.
    if seen.unsure[:, network.link_kind[seen.switches] == LinkKind.PUMP].all(axis=0).any():
        metered = Tanks(steps, steps.fitted()).as_meters(readings)
        if len(metered.sensors) > len(readings.sensors):
            steps, conclusion = _fitted(network, metered, period, tests, settings)
    fit, samples = steps.fit, steps.fit.observations.samples
    mended, after = _mend(steps, [cause.place for cause in fit.causes if not cause.hydraulic])
    own = np.array([sensor in readings.sensors for sensor in fit.observations.sensors])
    tags = {sensor.tag for sensor in readings.sensors}
    notes = [each for each in suspects(fit, conclusion) if tags.issuperset(each.sensors)]
    notes += hydrants.about_tests(outcomes)
    notes += map(told, (*network.all_warnings, *readings.warnings))
    notes += [Finding("no_readings", NOTE, sensors=each.sensors) for each in samples.findings if each.kind == "silent"]
    dry = [sensor for sensor, heads in zip(fit.observations.sensors, after.T) if np.isnan(heads).all()]
    notes += [Finding("gauge_cut_off", DOUBT, nodes=(each.element,), sensors=(each.tag,)) for each in dry]
    if unbalanced := int(np.isnan(after).all(axis=1).sum()):
        notes.append(Finding("unbalanced", NOTE, {"count": unbalanced}))
    return Calibration(
        network=network,
        period=period,
        sources=readings.sources,
        times=steps.times,
        sensors=tuple(compress(fit.observations.sensors, own)),
        measured=steps.measured[:, own],
        before=steps.predict(fit.solver, steps.seen.conditions)[:, own],
        after=after[:, own],
        left_out=(after - _own_pull(fit)[steps.instant])[:, own],
        mended=mended,
        notes=tuple(notes),
        tests=outcomes,
    )


def _own_pull(fit: Fit) -> np.ndarray:
    """(t, s) How far each sensor's own readings drew the fit towards them.

    What the others leave unexplained of a sensor's readings is its block of C⁻¹, solved for its part of C⁻¹·residual.
    """
    posterior = fit.posterior
    unread = np.eye(fit.count) * ~posterior.read.T[:, None, :]
    left_out = (np.linalg.pinv(posterior.own_precision() + unread, 1e-12, True) @ posterior.weights.T[:, :, None]).T[0]
    return (left_out - misreading(fit)) * posterior.read


def _mend(steps: Steps, faulty: Collection[int]) -> tuple[Mended, np.ndarray]:
    """The mended model, and what the sensors would show in it (k, s)."""
    network = steps.network
    roughness, minor_loss, loss_ratio = as_roughness(steps.fit)
    solver = Solver(replace(network, roughness=roughness, minor_loss=minor_loss))
    setting, lift, reset = _settings(steps)
    factor = np.ones(network.link_count)
    factor[list(lift)] = list(lift.values())
    fitted = [replace(each, setting=row, loss_factor=factor) for each, row in zip(steps.fitted(), setting)]
    tanks = Tanks(steps, fitted)
    fitted = balance(steps, tanks, solver, fitted, faulty)
    demands, replaces, patterns = as_demands(steps, np.array([each.demand for each in fitted]))
    outflows = (
        np.bincount(demands.node, demands.base * row[demands.pattern], network.node_count) for row in patterns.T
    )
    shown = steps.predict(solver, [replace(each, demand=1.0 * row) for each, row in zip(fitted, outflows)])
    mended = Mended(
        step=steps.step,
        duration=steps.duration,
        roughness=roughness,
        minor_loss=minor_loss,
        loss_ratio=loss_ratio,
        lift=lift,
        demands=demands,
        replaces=replaces,
        patterns=patterns,
        own_patterns=steps.own_patterns(),
        head=np.array([each.head for each in fitted]),
        is_open=_as_ordered(steps, np.array([each.is_open for each in fitted])),
        earlier=tanks.earlier(solver, fitted),
        setting=np.array([each.setting for each in fitted]),
        reset=reset,
    )
    return mended, shown


def _as_ordered(steps: Steps, is_open: np.ndarray) -> np.ndarray:
    """(k, m) Less the times at which a full or empty tank shut a link, which it will do again by itself."""
    network = steps.network
    ordered = network.link_kind == LinkKind.PUMP
    if network.schedule is not None:
        ordered[network.schedule.links] = True
    return np.where(ordered, is_open, is_open.any(axis=0))


def _settings(steps: Steps) -> tuple[np.ndarray, dict[int, float], tuple[int, ...]]:
    """`Mended.setting`, `lift` and `reset`."""
    fit = steps.fit
    setting = np.array([each.setting for each in steps.seen.conditions])
    lift, reset = {}, []
    for index, link in enumerate(fit.boundaries.links.tolist(), start=len(fit.boundaries.nodes)):
        change = fit.scene.boundary[steps.instant, index]
        mean, unit = fit.boundaries.amount(index, change.mean())
        if unit == "share":
            if abs(mean) > _SAME[unit] and steps.network.link_kind[link] == LinkKind.TCV:
                setting[:, link] *= 1 + mean
                reset.append(link)
            elif abs(mean) > _SAME[unit]:
                lift[link] = 1 + mean
        elif abs(mean) > _SAME[unit] or np.ptp(change) > _STEADY[unit]:
            setting[:, link] = np.maximum(setting[:, link] + (change if np.ptp(change) > _STEADY[unit] else mean), 0.0)
            reset.append(link)
    return setting, lift, tuple(reset)
