"""A network from layers as an EPANET model that the utility keeps: calibrated, if there are readings."""

from __future__ import annotations

import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..errors import AmbiguousInput, InputError, Message
from ..estimator.findings import Finding
from ..estimator.model.network import Network
from ..estimator.model.readings import Period, Readings
from ..estimator.progress import Progress, part
from ..estimator.settings import Settings
from ..formats.inp.export import Export, exported
from ..formats.inp.reader import read_inp


@dataclass(frozen=True)
class SavedModel:
    content: bytes
    warnings: tuple[str, ...]
    findings: tuple[Finding, ...] = ()  # of its calibration


def saved_model(
    network: Network, readings: Readings | None, period: Period | None, settings: Settings, progress: Progress
) -> SavedModel:
    from ..estimator.calibration.calibrate import calibrate
    from ..formats.inp.calibrated import calibrated_inp
    from ..formats.results.calibration import all_findings

    if network.inp:
        raise InputError("This network has an INP file already. To get a mended copy of it, calibrate it.")
    export = exported(network)
    warnings = (*network.warnings, *export.warnings)
    if readings is None:
        return SavedModel(
            export.content, (*warnings, Message("There are no readings, so the model is not calibrated."))
        )
    if period is None:
        raise AmbiguousInput("Give the period to calibrate on, such as 2024-03-04/2024-03-05.", setting="period")
    with tempfile.TemporaryDirectory(prefix="leaklocator-") as folder:
        path = Path(folder, "network.inp")
        path.write_bytes(export.content)
        written, readings = _as_written(read_inp(path, crs=network.crs), network, readings, export)
        calibration = calibrate(written, readings, period=period, settings=settings, progress=part(progress, 0, 0.8))
        model = calibrated_inp(calibration, progress=part(progress, 0.8, 1))
    return SavedModel(model.content if model else export.content, warnings, tuple(all_findings(calibration, model)))


def _as_written(written: Network, network: Network, readings: Readings, export: Export) -> tuple[Network, Readings]:
    """The file's network with what an INP cannot hold, and the readings of the sensors that are on it."""
    links = [
        network.link_index[name]
        for name in sorted(export.link_ids, key=lambda x: written.link_index[export.link_ids[x]])
    ]
    unread = {network.node_ids[node]: share for node, share in network.unread_share.items()}
    elements = [
        (export.link_ids if each.kind == "flow" else export.node_ids).get(each.element) for each in readings.sensors
    ]
    kept = np.flatnonzero([name is not None for name in elements])
    sensors = tuple(replace(each, element=name) for each, name in zip(readings.sensors, elements) if name is not None)
    return (
        replace(
            written,
            loss_sd=network.loss_sd[links] if network.loss_sd.size else network.loss_sd,
            unread_share={
                written.node_index[new]: unread[old] for old, new in export.node_ids.items() if old in unread
            },
        ),
        replace(readings, sensors=sensors, values=readings.values[:, kept], resolution=readings.resolution[kept]),
    )
