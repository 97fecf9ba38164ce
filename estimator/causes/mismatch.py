"""Readings so far from the fitted model that a unit, an elevation or the model itself must be wrong."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..findings import DOUBT, NOTE, Finding
from ..fit.fit import Fit

_LEAST_OFFSET = 1.0  # m: a hydrant's depth, by which elevations are often off
_ODD_OFFSET = 8.0  # times the median gauge's: over five standard deviations
_MISMATCH = 3.0  # m at the median gauge: more than any fitted model is off
_ODD_BOUNDARY, _MOST_BOUNDARIES = 10.0, 3  # times how well one is known; and how many such are worth naming
_METER_OFF, _OF_LARGEST = 0.5, 0.1  # shares of a meter's own flow and of the largest: together, more than it errs by
_FAR_OFF = 1.8  # the factor on the head losses from which the model wants calibrating


def wrong_zeros(fit: Fit) -> dict[int, float]:
    """Gauges that disagree with all their neighbours at all times alike, and by how many m: most often an elevation."""
    offsets = fit.posterior.causes("offset")
    odd = np.abs(offsets) > max(_LEAST_OFFSET, _ODD_OFFSET * float(np.median(np.abs(offsets))))
    return {int(at): float(offsets[at]) for at in np.flatnonzero(odd)}


def mismatches(fit: Fit) -> Iterator[Finding]:
    seen, gauges = fit.all_observations, len(fit.observations.gauges)
    read = ~np.isnan(seen.values - fit.linear.predicted)
    values, predicted = (np.where(read, each, 0.0) for each in (seen.values, fit.linear.predicted))
    error = np.abs(values - predicted).sum(axis=0) / np.maximum(read.sum(axis=0), 1)
    moved = fit.adjustments.boundary - fit.linear.timetable(fit.posterior)
    moved = moved.mean(axis=0) * (np.ptp(fit.adjustments.boundary, axis=0) < np.abs(moved.mean(axis=0)))
    odd = np.abs(moved) > _ODD_BOUNDARY * fit.boundaries.lasting.mean(axis=0)
    for index in np.flatnonzero(odd)[:_MOST_BOUNDARIES].tolist():
        size = fit.boundaries.amount(index, moved[index])
        yield Finding("boundary_off", DOUBT, {"size": size}, *fit.boundaries.about(index))
    if np.median(error[:gauges]) > _MISMATCH:
        yield Finding("gauges_off", DOUBT, {"size": float(np.median(error[:gauges]))})
    flow = np.maximum(np.abs(values), np.abs(predicted)).sum(axis=0) / np.maximum(read.sum(axis=0), 1)
    is_off = error > _METER_OFF * flow + _OF_LARGEST * flow[gauges:].max(initial=0.0)
    for meter in gauges + np.flatnonzero(is_off[gauges:]):
        if not np.isnan(fit.observations.values[:, meter]).all():  # else it is named as faulty
            kind = "meter_against" if values[:, meter] @ predicted[:, meter] < 0 else "meter_off"
            yield Finding(kind, DOUBT, sensors=(seen.sensors[meter].tag,))
    if not 1 / _FAR_OFF < (factor := loss_factor(fit)) < _FAR_OFF:
        yield Finding("model_far_off", NOTE, {"factor": factor})


def loss_factor(fit: Fit) -> float:
    """The power lost in the fitted pipes, over what the model's own pipes would lose with the same flows."""
    power = sum(np.abs(each.loss * state.flow) for each, state in zip(fit.sensitivities, fit.states))
    power = power * fit.network.is_pipe + 1e-30
    return float(power.sum() / np.sum(power / fit.scene.loss_factor))
