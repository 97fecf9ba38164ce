"""Loggers that are off their hydrants, and go on reading about 0 m. No fit can judge them: they would wreck it."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import replace

import numpy as np

from ...errors import InputError, some_of
from ..findings import FAULT, Finding
from ..model.network import Network
from ..model.readings import Period, Readings
from .named import Fault

_ABOUT_ZERO = 1.0  # m: a logger's zero and the weather move it by some tenths
_IN_SERVICE = 5.0  # m: a gauge that usually reads less, as below a reservoir, may truly come to 0
_LEAST_RUN = 2  # readings in a row; one alone is a spike


def without_disconnected(
    network: Network, readings: Readings, periods: Sequence[Period | None] = (), trusted: Container[str] = ()
) -> tuple[Readings, tuple[Fault, ...]]:
    """The readings less those of disconnected loggers, and a fault for each that was so in the periods, or at all."""
    values, faults = readings.values.copy(), []
    wanted = np.any([period.holds(readings.times) for period in periods if period], axis=0) if periods else True
    nodes = {at: network.node_index[each.element] for at, each in enumerate(readings.sensors) if each.reads_head}
    gauges = [column for column, node in nodes.items() if network.is_junction[node]]
    for column in gauges:
        sensor = readings.sensors[column]
        elevation = network.elevation[nodes[column]] if sensor.elevation is None else sensor.elevation
        off = _off(values[:, column] - elevation)
        left_out = sensor.tag not in trusted
        if left_out:  # with the reading on either side, which may be a mean of both states
            values[np.convolve(off, [1, 1, 1])[1:-1] > 0, column] = np.nan
        if (off & wanted).any():
            began = np.flatnonzero(np.diff(off, prepend=False)[: np.argmax(off & wanted) + 1])[-1]
            time = str(readings.times[began].astype("datetime64[m]")).replace("T", " ")
            symptom = Finding("disconnected", FAULT, {"time": time}, sensors=(sensor.tag,))
            action = Finding("readings_left_out" if left_out else "kept", FAULT)
            faults.append(Fault(sensor, "disconnected", (symptom, action), left_out))
    for period in filter(None, periods):
        if faults and np.isnan(values[period.holds(readings.times)][:, gauges]).all():
            template = (
                "No gauge is connected in {period}: {tags} read about 0 m. Choose a period when they were in place."
            )
            raise InputError(template, period=period, tags=some_of(fault.sensor.tag for fault in faults))
    return replace(readings, values=values), tuple(faults)


def _off(pressure: np.ndarray) -> np.ndarray:
    """(t,) bool: the runs of about 0 m, of a gauge that otherwise reads a main in service, or nothing else at all."""
    read, off = np.flatnonzero(~np.isnan(pressure)), np.zeros(len(pressure), bool)
    is_zero = np.abs(pressure[read]) < _ABOUT_ZERO
    if is_zero.all() or np.median(pressure[read[~is_zero]]) > _IN_SERVICE:
        for first, stop in np.flatnonzero(np.diff(is_zero, prepend=False, append=False)).reshape(-1, 2):
            off[read[first] : read[stop - 1] + 1] = stop - first >= _LEAST_RUN
    return off
