"""leaklocator:importinp"""

from __future__ import annotations

from ...errors import InputError, Message
from ..map import network_layers, styles
from ..tables import geometry
from ..text import tr
from .base import Algorithm
from .job import Job


class ImportInp(Algorithm):
    ID, JOB = "importinp", "import"
    TITLE = Message("Import INP")
    HELP = (
        Message(
            "Makes node and link layers from an EPANET model. Pipes keep their bends. Elevations and lengths are "
            "in m and diameters in mm, whatever the model's units."
        ),
        Message("The coordinates are not moved: choose the CRS that the model was drawn in."),
    )

    def add_outputs(self) -> None:
        self.add_sink("LINKS", tr("Links"), "VectorLine")
        self.add_sink("NODES", tr("Nodes"), "VectorPoint")

    def work(self, job: Job) -> None:
        if not job.loader.setup.inp:
            raise InputError("Choose an EPANET model.")
        job.loader.setup = job.loader.setup.with_layers({})  # a setup's own layers would move the model
        network = job.loader.network(job.progress)
        job.warn(network.warnings)
        nodes, links = network_layers.network_sheets(network, geometry.crs_of(network))
        job.progress(0.7, tr("Writing the layers"))
        job.write("LINKS", links, styles.style_network_links)
        job.write("NODES", nodes, styles.style_network_nodes)
