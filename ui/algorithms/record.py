"""leaklocator:keeprecord"""

from __future__ import annotations

from qgis.core import (
    QgsProcessingOutputFile,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterFileDestination,
)

from ...errors import InputError, Message
from ..tables import geometry
from ..text import told, tr
from .base import NETWORK_HELP, Algorithm
from .job import Job


class KeepRecord(Algorithm):
    ID, JOB = "keeprecord", "record"
    TITLE = Message("Keep the leak record")
    HELP = (
        Message(
            "Adds a run's leaks to the leak record, or marks what the crew found. It then says how often the "
            "search area held the leak. With no change asked for, it only reads."
        ),
        NETWORK_HELP,
    )

    def add_outputs(self) -> None:
        new = QgsProcessingParameterFileDestination(
            "NEW_RECORD", tr("Or start a new record"), "*.gpkg", None, True, False
        )
        self.addParameter(new)
        self.addOutput(QgsProcessingOutputFile("RECORD_FILE", tr("Leak record")))
        self.addOutput(QgsProcessingOutputString("SUMMARY", tr("Summary")))
        self.addOutput(QgsProcessingOutputNumber("SEARCHES", tr("Searches with a known outcome")))
        self.addOutput(QgsProcessingOutputNumber("HELD", tr("Searches whose area held the leak")))

    def work(self, job: Job) -> None:
        from ...formats.record import geopackage, keeping, summary
        from ...jobs import running

        path, is_new = job.loader.setup.record, job.is_given("NEW_RECORD")
        if job.is_given("RECORD") if is_new else not path:
            raise InputError("Either choose a leak record, or name a new one.")
        network = job.loader.network(job.progress)
        if is_new:
            path = job.outputs["NEW_RECORD"] = job.value("FileOutput", "NEW_RECORD")
            geopackage.create(path, network.crs, geometry.crs_of(network).toWkt())
            job.change(record=path)
        entries = running.record(job.loader)
        found = summary.summarise(entries, keeping.now())
        text = " ".join(found.sentences(tr))
        job.feedback.pushInfo(text)
        for line in running.record_history(job.loader):
            job.feedback.pushInfo(told(line))
        job.outputs.update(RECORD_FILE=path, SUMMARY=text, SEARCHES=found.searches, HELD=found.held)
