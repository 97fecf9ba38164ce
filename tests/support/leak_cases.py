"""Leak cases on a small seeded town, simulated with EPANET."""

import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from grid_town import town_inp
from leaklocator import Settings, locate
from leaklocator.estimator.causes.diagnosis import diagnose
from leaklocator.estimator.fit.fit import Fit
from leaklocator.estimator.fit.observations import observe
from leaklocator.estimator.fit.sampling import sample
from leaklocator.estimator.hydraulics.solver import Solver
from leaklocator.simulation.simulate import Leak, Simulator, Uncertainty

NOISE = Uncertainty(gauge_noise=0.005, pipes=0.05, head_rounding=0.001)


@cache
def simulator(text=None):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "town.inp")
        path.write_text(text or town_inp(100, seed=2))
        return Simulator(path)


def case_with(*leaks, text=None, **options):
    """Each leak is (pipe, L/s)."""
    options = {"gauges": 12, "uncertainty": NOISE, "step": 7200, "seed": 1, **options}
    return simulator(text).case(leaks=[Leak(flow, pipe=pipe) for pipe, flow in leaks], **options)


def run(case, **settings):
    settings = Settings(**{"estimator": "hydraulic", **settings})
    return locate(case.network, case.readings, baseline=case.baseline, event=case.event, settings=settings)


def diagnosed(case, **settings):
    samples = sample(case.network, case.readings, case.baseline, case.event)
    return diagnose(Fit(Solver(case.network), observe(case.network, samples)), Settings(**settings))


def kinds(result):
    return {finding.kind for finding in result.findings}


def altered(case, column, change):
    """The case with one sensor's readings passed through change(values, is_event)."""
    values = case.readings.values.copy()
    values[:, column] = change(values[:, column], case.event.holds(case.readings.times))
    return replace(case, readings=replace(case.readings, values=values))


def keeping(case, wanted):
    readings = case.readings
    keep = np.array([wanted(sensor) for sensor in readings.sensors])
    sensors = tuple(filter(wanted, readings.sensors))
    kept = replace(readings, sensors=sensors, values=readings.values[:, keep], resolution=readings.resolution[keep])
    return replace(case, readings=kept)


def pipes(count, seed=0):
    return np.random.default_rng(seed).choice(simulator().network.link_ids[1:], count, replace=False).tolist()
