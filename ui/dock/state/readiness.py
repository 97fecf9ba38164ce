"""Whether each step is ready, and if not, what the analyst should do next."""

from __future__ import annotations

from dataclasses import dataclass

from ....errors import some_of
from ....estimator.model.network import Network
from ....estimator.model.readings import Sensor
from ...text import told, tr
from . import wording
from .inputs import Inputs
from .loading import Loaded


@dataclass(frozen=True)
class Status:
    state: str  # "todo", "error", "warning" or "ready"
    reason: str = ""

    @property
    def blocks(self) -> bool:
        return self.state in ("todo", "error")


def network(inputs: Inputs, loaded: Loaded) -> Status:
    model = loaded.model
    if model.error is not None:
        return Status("error", model.error.message)
    if model.report is None:
        return Status("todo", tr("Choose an INP file, or a pipe layer."))
    if model.needs and loaded.network.is_junction.all():
        return Status("todo", tr("Mark the sources: the places where water enters the network."))
    if model.needs:
        return Status("todo", model.needs[0].message)
    return Status("warning" if model.report.problems or model.mismatches else "ready")


def is_placed(sensor: Sensor, network: Network) -> bool:
    return sensor.element in (network.link_index if sensor.kind == "flow" else network.node_index)


def silent_sensors(loaded: Loaded) -> set[Sensor]:
    """Those that the loaded readings have nothing for."""
    if not loaded.tags:
        return set()
    if loaded.readings is None:
        tags = {tag for listed in loaded.tags.values() for tag in listed}
        return {sensor for sensor in loaded.inputs.sensors if sensor.tag not in tags}
    read = {(sensor.kind, sensor.tag) for sensor in loaded.readings.sensors}
    return {sensor for sensor in loaded.inputs.sensors if (sensor.kind, sensor.tag) not in read}


def sensors(inputs: Inputs, loaded: Loaded) -> Status:
    model = loaded.model.network
    if model is None:
        return Status("todo", tr("Choose the network first."))
    if lost := [sensor.element for sensor in inputs.sensors if not is_placed(sensor, model)]:
        message = tr("The network has no {ids}. Remove the sensors there, which are red in the table.")
        return Status("error", message.format(ids=told(some_of(lost))))
    gauges = {sensor for sensor in inputs.sensors if sensor.kind in ("pressure", "head")}
    if not gauges:
        return Status(
            "todo", tr("Pick the pressure gauges on the map or from a layer, or load readings named after nodes.")
        )
    silent = silent_sensors(loaded)
    if gauges <= silent and any(feed.kind in ("pressure", None) for feed in loaded.tags):
        return Status("todo", tr("No gauge has readings. Give each its column in the sensors table."))
    used = {(sensor.column, sensor.element) for sensor in inputs.sensors} if model.sites else ()
    unsure = any((site.sensor.column, site.sensor.element) in used for site in model.sites if site.is_far or site.rival)
    return Status("warning" if silent or unsure else "ready")


def files(inputs: Inputs, loaded: Loaded) -> Status:
    if loaded.errors:
        return Status("error", next(iter(loaded.errors.values())).message)
    if loaded.readings is None:
        return Status("todo", tr("Pick the sensors first.") if loaded.tags else tr("Load the readings."))
    return Status("warning" if loaded.readings.warnings else "ready")


def periods(inputs: Inputs, loaded: Loaded) -> Status:
    baseline, event = inputs.baseline, inputs.event
    if loaded.readings is None or event is None:
        return Status("todo", tr("Set the periods."))
    times = loaded.readings.times
    for period, message in (
        (baseline, tr("The baseline, {period}, has no readings. They run from {first} to {last}.")),
        (event, tr("The event, {period}, has no readings. They run from {first} to {last}.")),
    ):
        if period and not period.holds(times).any():
            first, last = (wording.moment(time.item()) for time in times[[0, -1]])
            return Status("error", message.format(period=wording.period(period), first=first, last=last))
    if baseline and baseline.start < event.end and event.start < baseline.end:
        return Status("error", tr("The baseline and the event overlap. Move one of them."))
    return Status("ready")


def readings(inputs: Inputs, loaded: Loaded) -> Status:
    of_files, of_periods = files(inputs, loaded), periods(inputs, loaded)
    if of_files.blocks:
        return of_files
    if loaded.readings and not any(sensor.kind in ("pressure", "head") for sensor in loaded.readings.sensors):
        return Status("todo", tr("Load the pressure readings."))
    return of_periods if of_periods.blocks else of_files
