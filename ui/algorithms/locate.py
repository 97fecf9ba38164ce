"""leaklocator:locateleaks"""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsProcessingOutputNumber, QgsProcessingOutputString, QgsVectorLayer

from ...errors import Message
from ...estimator.progress import part
from ..map import styles, views
from ..map.cause_styles import style_causes
from ..tables import result_sheets
from ..text import told, tr
from .base import NETWORK_HELP, READINGS_HELP, Algorithm
from .job import Job

if TYPE_CHECKING:
    from ...estimator.result import Result


class LocateLeaks(Algorithm):
    ID, JOB = "locateleaks", "locate"
    TITLE = Message("Locate leaks")
    HELP = (
        Message(
            "Names the pipe, the size and a search area for each leak that the readings show. It compares a "
            "baseline, before the leak, with an event. When the readings show no leak, it names none."
        ),
        Message(
            "It also names valves that were turned, passing draws and faulty sensors. Confirm or rule out what a "
            "crew has checked, and run again. With no baseline it surveys the event for old leaks."
        ),
        NETWORK_HELP,
        READINGS_HELP,
        Message(
            "Write each period as START/END, such as 2024-03-04T00:00/2024-03-05T00:00. It includes its start and "
            "not its end. Or leave both empty and give an onset."
        ),
        Message("Read the finding and the warnings in the log before sending a crew."),
    )

    def add_outputs(self) -> None:
        self.add_sink("AREA", tr("Search area"), "VectorPolygon")
        self.add_sink("RANKED_PIPES", tr("Ranked pipes"), "VectorLine")
        self.add_sink("NODES", tr("Nodes"), "VectorPoint")
        self.add_sink("SENSOR_POINTS", tr("Sensors"), "VectorPoint")
        self.add_sink("LEAKS", tr("Named leaks"), "VectorPoint")
        self.add_sink("CAUSE_LINKS", tr("Where other causes may be"), "VectorLine")
        self.add_sink("CAUSES", tr("Other causes"), "VectorPoint")
        self.add_sink("ISOLATION", tr("Isolation"), "VectorPoint", usual=False)
        self.add_sink("LINKS", tr("Flows"), "VectorLine", usual=False)
        self.add_folder(
            tr("Folder for tables"), tr("heads.csv, nodes.csv, links.csv, candidates.csv and summary.json.")
        )
        self.addOutput(QgsProcessingOutputString("VERDICT", tr("Finding")))
        self.addOutput(QgsProcessingOutputNumber("LEAK_COUNT", tr("Number of leaks named")))
        self.addOutput(QgsProcessingOutputNumber("CAUSE_COUNT", tr("Number of other causes named")))

    def work(self, job: Job) -> None:
        from ...formats.results import isolation
        from ...formats.results.folders import RESULT_FILES, write_results
        from ...jobs import running

        folder = job.folder(RESULT_FILES)
        result = running.locate(job.loader, part(job.progress, 0, 0.95))
        if job.loader.setup.onset:
            periods = tr("Baseline {baseline}, event {event}.")
            job.feedback.pushInfo(periods.format(baseline=result.baseline, event=result.event))
        job.progress(0.95, tr("Writing the results"))
        if folder:
            write_results(result, folder, gis=False)
        _write_layers(job, result)
        job.warn(result.warnings_in(tr))
        job.feedback.pushInfo(result.verdict_in(tr))
        for each in isolation.isolations(result):
            job.feedback.pushInfo(told(isolation.describe(result.network, each)))
        job.outputs.update(VERDICT=result.verdict, LEAK_COUNT=None if result.leaks is None else len(result.leaks))
        job.outputs.update(CAUSE_COUNT=len(result.causes))


def _write_layers(job: Job, result: Result) -> None:
    scales = views.scales_of(result)
    view = views.first_view(result, scales)

    def dress_nodes(layer: QgsVectorLayer) -> None:
        name = layer.name()
        views.dress_nodes(layer, views.node_view(result, scales), scales)
        layer.setName(f"{name}: {layer.name()}")

    job.write("CAUSE_LINKS", result_sheets.cause_links(result), style_causes)
    job.write("AREA", result_sheets.areas(result), styles.style_area)
    job.write(
        "RANKED_PIPES", result_sheets.pipes(result), lambda layer: styles.style_pipes(layer, view == "probability")
    )
    job.write("NODES", result_sheets.nodes(result), dress_nodes)
    job.write("LINKS", result_sheets.links(result), styles.style_flows)
    job.write("SENSOR_POINTS", result_sheets.sensors(result), styles.style_sensors)
    job.write("LEAKS", result_sheets.leaks(result), styles.style_leaks)
    job.write("ISOLATION", result_sheets.isolation(result), styles.style_isolation)
    job.write("CAUSES", result_sheets.causes(result), style_causes)
