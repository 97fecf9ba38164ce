"""leaklocator:checknetwork"""

from __future__ import annotations

from qgis.core import QgsProcessingOutputNumber, QgsProcessingOutputString

from ...errors import Message
from ..map import network_layers, styles
from ..tables import result_sheets
from ..tables.sheets import link_sheet, node_sheet
from ..text import told, tr
from .base import NETWORK_HELP, Algorithm
from .job import Job


class CheckNetwork(Algorithm):
    ID, JOB = "checknetwork", "check"
    TITLE = Message("Check network")
    HELP = (
        Message(
            "Counts a network's parts, and maps its pressure zones and its problems. These are islands, missing "
            "coordinates, unlikely sizes, and IDs that differ between the model and the layers."
        ),
        NETWORK_HELP,
    )

    def add_outputs(self) -> None:
        self.add_sink("ZONES", tr("Pressure zones"), "VectorPoint")
        self.add_sink("PROBLEM_LINKS", tr("Links with problems"), "VectorLine")
        self.add_sink("PROBLEM_NODES", tr("Nodes with problems"), "VectorPoint")
        self.add_sink("LIKELY_ERRORS", tr("Likely errors"), "VectorPoint", usual=False)
        self.addOutput(QgsProcessingOutputString("NEEDS", tr("What a run still needs")))
        self.add_sink("SENSOR_SITES", tr("Where sensors were snapped"), "VectorLine", usual=False)
        self.addOutput(QgsProcessingOutputNumber("NODE_COUNT", tr("Number of nodes")))
        self.addOutput(QgsProcessingOutputNumber("LINK_COUNT", tr("Number of links")))
        self.addOutput(QgsProcessingOutputNumber("ZONE_COUNT", tr("Number of zones")))
        self.addOutput(QgsProcessingOutputNumber("PROBLEM_COUNT", tr("Number of problems")))

    def work(self, job: Job) -> None:
        from ...jobs import running

        report = running.check(job.loader, job.progress)
        network, problems = job.loader.network(unfinished=True), report.problems
        job.feedback.pushInfo(told(report.summary()))
        for line in report.understood():
            job.feedback.pushInfo(told(line))
        job.warn(dict.fromkeys([*report.warnings, *(problem.message for problem in problems), *report.needs]))
        job.outputs["NEEDS"] = " ".join(report.needs)
        job.write("LIKELY_ERRORS", network_layers.flaw_sheet(network, report.likely_errors), network_layers.style_flaws)

        rows = [{"node_id": name, "zone": zone.name} for zone in report.zones for name in zone.nodes]
        job.write("ZONES", node_sheet("zones", network, {"node_id": str, "zone": str}, rows), styles.style_zones)
        for output, part, key, index, sheet in (
            ("PROBLEM_LINKS", "links", "pipe_id", network.link_index, link_sheet),
            ("PROBLEM_NODES", "nodes", "node_id", network.node_index, node_sheet),
        ):
            rows = [
                {key: name, "kind": problem.kind, "problem": told(problem.message)}
                for problem in problems
                for name in getattr(problem, part)
                if name in index
            ]
            columns = {key: str, "kind": str, "problem": str}
            job.write(output, sheet(part, network, columns, rows), styles.style_problems)
        job.write("SENSOR_SITES", result_sheets.sites(network, network.sites), styles.style_sites)
        job.outputs.update(
            NODE_COUNT=report.nodes, LINK_COUNT=report.links, ZONE_COUNT=len(report.zones), PROBLEM_COUNT=len(problems)
        )
