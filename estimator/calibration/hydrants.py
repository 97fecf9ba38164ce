"""Hydrant tests in a calibration: their readings, where a leak search puts each, and whether the fit bears it out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta

import numpy as np

from ...errors import InputError, Message, some_of
from ..findings import DOUBT, NOTE, Finding
from ..fit.fit import Fit
from ..fit.sampling import mean_read
from ..locate import locate
from ..model.hydrants import HydrantTest, flowing
from ..model.network import Network
from ..model.readings import Period, Readings
from ..progress import Progress
from ..settings import Settings
from .result import TestOutcome, rms

MOST_TESTS = 60  # each is an instant of the fit, and a run of `locate`
_OPENING = np.timedelta64(60, "s")  # a hydrant is opened and shut slowly, and its times are noted to the minute
_BASELINE = timedelta(days=1)
_ON_PIPE = 2.0  # m: a hydrant this near a pipe's end is as much on that pipe
# A test is refuted if the fit misses the gauges' fall by both of these together:
_USUAL_MISFITS = 4.0  # times what it misses at other times, and
_SHARE_OF_FALL = 0.25  # this share of the fall that it should give: twice what an error of 5% in its flow makes
_LEAST_MISFIT = 0.02  # m: a logger's noise, however well the other times fit


def require_known(network: Network, tests: Sequence[HydrantTest]) -> None:
    junctions = {name for name, is_junction in zip(network.node_ids, network.is_junction) if is_junction}
    pipes = {name for name, is_pipe in zip(network.link_ids, network.is_pipe) if is_pipe}
    if lost := [test.name for test in tests if not (test.node in junctions if test.node else test.pipe in pipes)]:
        template = "The hydrant tests {names} are at no junction or pipe of the network. Check their places."
        raise InputError(template, names=some_of(lost))
    if dry := [test.name for test in tests if not 0 < test.flow_lps < np.inf]:
        raise InputError("The hydrant tests {names} have no flow. Give one above 0.", names=some_of(dry))
    if len(tests) > MOST_TESTS:
        template = "A calibration takes at most {most} hydrant tests, and this one has {count}. Pick the newest."
        raise InputError(template, most=MOST_TESTS, count=len(tests))


def settled(network: Network, readings: Readings, tests: Sequence[HydrantTest]) -> tuple[Readings, list[bool]]:
    """The readings less those taken as a hydrant was being opened or shut, and which tests a gauge then read.

    A test keeps such readings if it has no others.
    """
    is_gauge = [each.reads_head and network.is_junction[network.node_index[each.element]] for each in readings.sensors]
    during = flowing(tests, readings.times) & ~np.isnan(readings.values[:, is_gauge]).all(axis=1)[:, None]
    unsteady = np.zeros(len(readings.times), bool)
    for test in tests:
        for edge in (test.period.start, test.period.end):
            unsteady |= np.abs(readings.times - np.datetime64(edge, "s")) < _OPENING
    unsteady &= ~during[:, ~during[~unsteady].any(axis=0)].any(axis=1)
    return _without(readings, unsteady), during.any(axis=0).tolist()


def without_tests(readings: Readings, tests: Sequence[HydrantTest]) -> Readings:
    return _without(readings, flowing(tests, readings.times).any(axis=1))


def _without(readings: Readings, rows: np.ndarray) -> Readings:
    return replace(readings, values=np.where(rows[:, None], np.nan, readings.values)) if rows.any() else readings


def located_blind(
    network: Network,
    readings: Readings,
    test: HydrantTest,
    others: Sequence[HydrantTest],
    settings: Settings,
    progress: Progress,
) -> TestOutcome:
    """By `locate` on the model as given, which is told when the test ran and nothing else of it.

    The baseline is the day before, or else the day after, less the other tests.
    """
    readings, (start, end) = without_tests(readings, others), (test.period.start, test.period.end)
    for baseline in (Period(start - _BASELINE, start), Period(end, end + _BASELINE)):
        try:
            result = locate(
                network,
                readings,
                baseline=baseline,
                event=test.period,
                settings=replace(settings, estimator="hydraulic", rank_by="signature"),
                progress=lambda share, _: progress(share, Message("Locating hydrant test {name}", name=test.name)),
            )
        except InputError:  # one of the two periods has no readings of its own
            continue
        if not result.leaks:
            return TestOutcome(test, "missed")
        leak, metres = result.leaks[0], test.distances(network)
        metres = np.minimum(metres, network.length.sum())  # no pipe may join the two
        in_area = metres[[network.link_index[name] for name in leak.area]].min() < _ON_PIPE
        return TestOutcome(
            test, "found" if in_area else "outside", leak, float(metres[network.link_index[leak.pipe_id]])
        )
    return TestOutcome(test, "untried")


def refuted(fit: Fit) -> list[HydrantTest]:
    """The tests whose readings no plausible model gives: their place, time or flow is wrong."""
    seen = fit.observations
    gauges, during = len(seen.gauges), seen.samples.flowing > 0
    ordinary = ~during.any(axis=1)
    if ordinary.all():
        return []
    left = (seen.values - fit.linear.predicted)[:, :gauges]
    misfit = rms((left - mean_read(left[ordinary])).T)
    usual = max(float(np.nan_to_num(rms(misfit[ordinary]))), _LEAST_MISFIT)
    fall = rms(np.array([each.to_outflows(drawn)[:gauges] for each, drawn in zip(fit.sensitivities, seen.tested)]).T)
    wrong = misfit > np.hypot(_USUAL_MISFITS * usual, _SHARE_OF_FALL * fall)
    return [test for test, instants in zip(seen.samples.tests, during.T) if instants.any() and wrong[instants].all()]


def about_tests(outcomes: Sequence[TestOutcome]) -> Iterator[Finding]:
    """Which tests could not be used, and why."""
    for kind, weight, names in (
        ("tests_refuted", DOUBT, [each.test.name for each in outcomes if each.blind != "unread" and not each.fitted]),
        ("tests_unread", DOUBT, [each.test.name for each in outcomes if each.blind == "unread"]),
        ("tests_untried", NOTE, [each.test.name for each in outcomes if each.blind == "untried"]),
    ):
        if names:
            yield Finding(kind, weight, {"names": some_of(names)})
