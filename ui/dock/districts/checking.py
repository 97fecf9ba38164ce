"""From the page's inputs to a detection, and from a district to the periods that locate its leak."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from qgis.core import QgsVectorLayer

from ....errors import AmbiguousInput, InputError, Message, joined
from ....estimator.onsets.detect import Detection, Onset, detect, with_periods_in
from ....estimator.onsets.districts import DistrictState
from ....estimator.progress import Progress
from ....jobs.loading import Loader
from ....jobs.running import detect_in_inflows
from ...map import district_layers
from ..state.inputs import Inputs
from ..state.loading import Loaded


@dataclass(frozen=True, eq=False)
class Checked:
    source: object  # as `source_of` gave it
    times: np.ndarray  # (t,) datetime64[s], of the balances
    detection: Detection


def has_inflows(inputs: Inputs) -> bool:
    """With no network, the flows under Readings are inflows too."""
    return bool(inputs.inflows or (not inputs.has_network and any(feed.kind == "flow" for feed in inputs.feeds)))


def source_of(inputs: Inputs, loaded: Loaded) -> object:
    """What a check depends on: the files of inflows, or without any, the network's own readings."""
    files = (inputs.inflows or inputs.feeds, inputs.district_meters, inputs.options)
    return files if has_inflows(inputs) else loaded.readings


def check(loaded: Loaded, progress: Progress) -> Checked:
    inputs = loaded.inputs
    if not has_inflows(inputs):
        return Checked(loaded.series, loaded.series.times, detect(loaded.network, loaded.series, progress=progress))
    try:
        readings, detection = detect_in_inflows(Loader(inputs), progress)
    except AmbiguousInput as error:
        raise InputError(joined([error, Message("It is under Readings, in Settings for all files.")])) from error
    return Checked(source_of(inputs, loaded), readings.times, detection)


def to_locate(state: DistrictState, detection: Detection, loaded: Loaded, outlines: QgsVectorLayer | None) -> Onset:
    """The district's latest onset, with periods in the gauges' readings. The error says why it cannot be located."""
    network, readings = loaded.model.network, loaded.readings
    if state.onset is None:
        raise InputError("This district shows no leak to locate.")
    if network is None or readings is None:
        raise InputError("To locate its leak, load its network and pressure readings.")
    inside = next(balance.nodes for balance in detection.balances if balance.name == state.zone)
    if not inside.size and network.districts:
        names = district_layers.names_of(state.zone, detection, outlines, loaded.model.fields.get("district_name", ""))
        own = {name for name in set(network.districts) if district_layers.key(name) in names}
        inside = np.array([name in own for name in network.districts])
    elif not inside.size and len(detection.districts) > 1:
        raise InputError("To locate its leak, choose the districts' outlines: they say which gauges are in it.")
    gauges = [network.node_index[sensor.element] for sensor in readings.sensors if sensor.kind in ("pressure", "head")]
    if not gauges or (inside.size and not inside[gauges].any()):
        raise InputError("The network that is loaded has no gauge in this district.")
    others = [one for one in (*detection.onsets, *detection.repairs) if one.zone == state.zone]
    return with_periods_in(readings, state.onset, others) if loaded.inputs.inflows else state.onset
