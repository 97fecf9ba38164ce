"""leaklocator:isolateleak"""

from __future__ import annotations

from qgis.core import QgsProcessingOutputNumber, QgsProcessingOutputString

from ...errors import Message
from ..map import styles
from ..tables import result_sheets
from ..text import told, tr
from .base import NETWORK_HELP, Algorithm
from .job import Job


class IsolateLeak(Algorithm):
    ID, JOB = "isolateleak", "isolate"
    PLAIN = "valves"
    TITLE = Message("Isolate a leak")
    HELP = (
        Message("Lists the valves that shut off a leak, and the customers and pipes that then lose supply."),
        NETWORK_HELP,
    )

    def add_outputs(self) -> None:
        self.add_sink("ISOLATION", tr("Isolation"), "VectorPoint")
        self.addOutput(QgsProcessingOutputString("VALVES", tr("Valves to shut")))
        self.addOutput(QgsProcessingOutputNumber("CUSTOMER_COUNT", tr("Customers without supply")))

    def work(self, job: Job) -> None:
        from ...formats.results.isolation import describe, isolate_at

        network, setup = job.loader.network(job.progress), job.loader.setup
        found = isolate_at(network, setup.on_pipe, setup.at)
        job.write("ISOLATION", result_sheets.isolation_of(network, [found]), styles.style_isolation)
        job.warn(network.warnings)
        job.feedback.pushInfo(told(describe(network, found, len(found.valves))))
        job.outputs.update(
            VALVES="; ".join(valve.name for valve in found.valves),
            CUSTOMER_COUNT=None if network.customers is None else len(found.customers),
        )
