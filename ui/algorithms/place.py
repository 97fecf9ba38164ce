"""leaklocator:placeloggers"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputNumber, QgsProcessingParameterFeatureSource, QgsProcessingParameterField

from ...errors import InputError, Message
from ...estimator.progress import part
from ...formats.ids import clean_id
from ...jobs.declarations import OPTIONS
from .. import compat
from ..map import placement_layers, styles
from ..text import told, tr
from .base import NETWORK_HELP, Algorithm
from .job import Job
from .parameters import source_type

if TYPE_CHECKING:
    from ...estimator.model.network import Network


class PlaceLoggers(Algorithm):
    ID, JOB = "placeloggers", "place"
    TITLE = Message("Place loggers")
    HELP = (
        Message(
            "Proposes sites for pressure loggers, spread evenly along the pipes. It keeps the sensors that "
            "you have, and maps the smallest leak that they all could see on each pipe."
        ),
        Message("Ask for 0 loggers to map only what the present sensors can see."),
        NETWORK_HELP,
    )

    def add_outputs(self) -> None:
        label = told(OPTIONS["allowed"].label)
        allowed = QgsProcessingParameterFeatureSource("ALLOWED", label, [source_type("Vector")], optional=True)
        allowed.setHelp(tr("A layer or table of them, such as the selected junctions. Empty: any junction."))
        self.addParameter(allowed)
        label = tr("Their node ID field")
        self.addParameter(QgsProcessingParameterField("ALLOWED_FIELD", label, None, "ALLOWED", optional=True))
        self.add_sink("VISIBILITY", tr("Smallest visible leak"), "VectorLine")
        self.add_sink("LOGGERS", tr("Loggers"), "VectorPoint")
        self.add_folder(tr("Folder for tables"), tr("sensors.csv, a sensors table with the new loggers, and more."))
        self.addOutput(QgsProcessingOutputNumber("DISTANCE_BEFORE", tr("Expected distance to a leak, before (m)")))
        self.addOutput(QgsProcessingOutputNumber("DISTANCE_AFTER", tr("Expected distance to a leak, after (m)")))

    def work(self, job: Job) -> None:
        from ...formats.results.folders import PLACEMENT_FILES, write_placement
        from ...jobs import running

        folder, network = job.folder(PLACEMENT_FILES, marker="placement.json"), job.loader.network(job.progress)
        if (source := job.source("ALLOWED")) is not None:
            field = job.value("String", "ALLOWED_FIELD") or "node_id"
            job.change(allowed=_allowed(source, field, network), allow_file="")
        placement = running.place(job.loader, part(job.progress, 0, 0.95))
        if folder:
            write_placement(placement, folder, gis=False)
        job.write("VISIBILITY", placement_layers.visibility(placement), placement_layers.style_visibility)
        job.write("LOGGERS", placement_layers.loggers(placement), styles.style_sensors)
        job.warn(network.warnings)
        before, after = placement.expected_distance[[0, -1]].tolist()
        gain = tr("Expected distance from a leak to the named pipe: {before:.0f} m now, {after:.0f} m after.")
        job.feedback.pushInfo(gain.format(before=before, after=after))
        job.outputs.update(DISTANCE_BEFORE=before, DISTANCE_AFTER=after)


def _allowed(source: Any, field: str, network: Network) -> tuple[str, ...]:
    if field not in (names := source.fields().names()):
        template = "Choose the field of {layer} that holds the node IDs: one of {fields}."
        raise InputError(template, layer=source.sourceName(), fields=", ".join(names))
    spelt = {clean_id(name): name for name in network.node_ids}
    cells = filter(None, (clean_id(compat.plain(feature[field])) for feature in source.getFeatures()))
    allowed = tuple(cell if cell in network.node_index else spelt.get(cell, cell) for cell in cells)
    if not allowed:
        template = "{layer} lists no node. Select some, or leave the parameter empty to allow any junction."
        raise InputError(template, layer=source.sourceName())
    return allowed
