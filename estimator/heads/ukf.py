"""UKF-GSI and UKF-AW-GSI as published: an unscented Kalman filter that refines one zone's heads at one instant."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..products import product
from ..settings import Settings
from ..threads import checkpoint
from .covariance import Covariance, Noise
from .flow_law import FlowLaw
from .graph import ZoneGraph, ZoneReadings
from .patches import Patch

# The published Q = 1 m² and R = 1e-4 were set for Modena, and are scaled by how a zone compares with it.
PUBLISHED_LOSS = 0.6  # m: Modena's mean head loss per pipe
PUBLISHED_FLOW = 0.012  # m³/s: what the pipes at one of its nodes carry together at that loss
LEAST_FLOW = 1e-4  # m³/s; a meter on the thinnest pipe still has an error
SWING = 10.0  # ε at a flow meter, over the largest head loss beside the meter


@dataclass(frozen=True, eq=False)
class Start:
    """What AW-GSI hands to the filter."""

    heads: np.ndarray  # (n,) m
    weights: np.ndarray  # (m,) m²/s
    law: FlowLaw


def scaled_noise(settings: Settings, law: FlowLaw, readings: ZoneReadings) -> Noise:
    """Q and R in proportion to the zone's head losses, and to the flows that these drive past each meter."""
    heads = (law.typical_loss / PUBLISHED_LOSS) ** 2
    carried = abs(readings.meters) @ law.flow(np.full(len(law.power), law.typical_loss))
    flows = (np.maximum(carried, LEAST_FLOW) / PUBLISHED_FLOW) ** 2
    return Noise(settings.process_noise * heads, settings.measurement_noise * heads, settings.measurement_noise * flows)


def measuring_law(zone: ZoneGraph, readings: ZoneReadings, start: Start) -> FlowLaw:
    """The flow law in the measurement function.

    The prediction knows no demands, so each undoes what the flow meters read, and the losses beside them swing.
    The corrections turn chaotic unless the law is smooth over the whole swing.
    """
    loss, steepest = zone.incidence @ start.heads, np.full(zone.size, start.law.typical_loss)
    for ends in (zone.start, zone.end):
        np.maximum.at(steepest, ends, np.abs(loss))
    metered = abs(readings.meters).T @ readings.is_bulk > 0
    return start.law.smoothed(SWING * np.maximum(steepest[zone.start], steepest[zone.end]) * metered, loss)


def run_filter(
    zone: ZoneGraph,
    readings: ZoneReadings,
    start: Start,
    settings: Settings,
    patches: Sequence[Patch],
) -> tuple[np.ndarray, np.ndarray]:
    """The last corrected heads (n,), and the sum of the squares by which each iteration moved them (K,)."""
    noise = scaled_noise(settings, start.law, readings)
    law = measuring_law(zone, readings, start)
    covariances = []
    for patch in patches:
        checkpoint()
        covariances.append(Covariance(zone, patch, readings, law, noise))
    keep = min(len(readings.metered) / zone.size, 1.0)  # the paper's α
    net_outflow, ends = zone.incidence.T.tocsr(), np.concatenate([zone.start, zone.end])

    heads, previous, weights = start.heads, start.heads, start.weights
    moved = np.zeros(settings.iterations)
    for iteration in range(settings.iterations):
        totals = np.zeros(2)
        for covariance in covariances:
            checkpoint(iteration / settings.iterations)
            if iteration:
                covariance.predict()
            totals += covariance.observe(heads)
        corrected = heads.copy()
        for covariance in covariances:
            corrected[covariance.nodes] += covariance.correct(totals)
        moved[iteration], previous = np.sum((corrected - previous) ** 2), corrected

        loss = corrected[zone.start] - corrected[zone.end]
        reweigh = settings.estimator == "ukf-aw-gsi" and iteration > 0 and iteration % settings.weight_interval == 0
        if reweigh:
            weights = start.law.weights(loss)
        if reweigh or not iteration:
            degree = np.bincount(ends, np.tile(weights, 2))
            for covariance in covariances:
                covariance.set_transition(weights, keep)
        heads = corrected - (1 - keep) * product(net_outflow, weights * loss) / degree
    return previous, moved
