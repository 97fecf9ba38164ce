"""What each sensor saw change between the periods, beside what the named causes would make it see."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .fit.fit import Fit
from .fit.sampling import mean_read
from .result import SensorFit


def sensor_fits(fit: Fit) -> tuple[SensorFit, ...]:
    observations = fit.all_observations
    samples, event = observations.samples, observations.is_event
    fits = {
        sensor: SensorFit(sensor, float(before), float(during), np.nan, np.nan)
        for sensor, before, during in zip(
            samples.sensors, mean_read(samples.values[~event]), mean_read(samples.values[event])
        )
    }
    without = fit.scene_with(cause for cause in fit.causes if cause.span == fit.always)
    unchanged = fit.predict(without, fit.solve(without, fit.always, fit.states))
    caused = fit.predict(replace(fit.scene, misread=without.misread), fit.states)
    if fit.causes:  # the states lag a step behind what the fit has learned, and the sizes that are reported do not
        linear, now = fit.linear, fit.adjustments
        ahead = linear.adjustments(fit.posterior)
        caused = caused + linear.effect(ahead) - linear.effect(now)
        unchanged = (
            unchanged + linear.effect(replace(ahead, sizes=now.sizes, exponent=now.exponent)) - linear.effect(now)
        )
    change, predicted = (
        mean_read(each[event]) - (mean_read(each[~event]) if fit.baseline else np.nan)
        for each in (observations.values - unchanged, caused - unchanged)
    )
    for sensor, seen, expected in zip(observations.sensors, change, predicted):
        fits[sensor] = replace(fits[sensor], change=float(seen), predicted=float(expected))
    return tuple(fits.values())
