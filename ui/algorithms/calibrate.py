"""leaklocator:calibrate"""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProcessingOutputFile, QgsProcessingOutputNumber, QgsProcessingOutputString

from ...errors import Message
from ...estimator.progress import part
from ..map import calibration_layers as layers
from ..text import tr
from .base import NETWORK_HELP, READINGS_HELP, Algorithm
from .job import Job


class Calibrate(Algorithm):
    ID, JOB = "calibrate", "calibrate"
    TITLE = Message("Check and calibrate the model")
    HELP = (
        Message(
            "Compares the model with one period of readings, and fits it to them. It maps each gauge's error "
            "and what is likely wrong: shut valves, elevations, settings and groups of pipes."
        ),
        Message("Any hydrant tests are first located blind, to show how far off a leak search is, and then fitted."),
        Message("The folder gets calibrated.inp, which replays the period in EPANET. Your own file is only read."),
        NETWORK_HELP,
        READINGS_HELP,
    )

    def add_outputs(self) -> None:
        self.add_sink("PIPE_CHANGES", tr("Changes in head loss"), "VectorLine")
        self.add_sink("SUSPECT_LINKS", tr("Links to check"), "VectorLine")
        self.add_sink("SUSPECT_NODES", tr("Nodes to check"), "VectorPoint")
        self.add_sink("AGREEMENT", tr("Errors at the sensors"), "VectorPoint")
        self.add_sink("BLIND_TESTS", tr("Hydrant tests, located blind"), "VectorPoint")
        self.add_folder(tr("Folder for calibrated.inp"), tr("With the list of changes, and the tables."))
        self.addOutput(QgsProcessingOutputFile("CALIBRATED_INP", tr("Calibrated model")))
        self.addOutput(QgsProcessingOutputString("VERDICT", tr("Finding")))
        for stage, title in layers.stage_titles().items():
            self.addOutput(QgsProcessingOutputNumber(f"RMSE_{stage.upper()}", f"{title}: RMSE (m)"))

    def work(self, job: Job) -> None:
        from ...estimator.findings import ANSWER
        from ...estimator.wording import paragraph, sentence
        from ...formats.inp.calibrated import calibrated_inp
        from ...formats.results.calibration import CALIBRATION_FILES, MARKER, all_findings, write_folder
        from ...jobs import running

        folder, encoding = job.folder(CALIBRATION_FILES, MARKER), job.loader.setup.options.encoding
        calibration = running.calibrate(job.loader, part(job.progress, 0, 0.8))
        findings = list(calibration.findings)
        if folder:
            model = calibrated_inp(calibration, encoding=encoding, progress=part(job.progress, 0.8, 0.95))
            write_folder(calibration, model, folder, gis=False)
            findings = all_findings(calibration, model)
            job.outputs["CALIBRATED_INP"] = str(Path(folder, "calibrated.inp")) if model else ""
        job.write("PIPE_CHANGES", layers.pipes(calibration), layers.style_pipes)
        job.write("SUSPECT_LINKS", layers.suspects(calibration, links=True), layers.style_suspects)
        job.write("SUSPECT_NODES", layers.suspects(calibration, links=False), layers.style_suspects)
        job.write("AGREEMENT", layers.sensors(calibration), layers.style_errors)
        if calibration.tests:
            job.write("BLIND_TESTS", layers.hydrants(calibration), layers.style_hydrants)
        job.warn(sentence(each, tr) for each in findings if each.weight != ANSWER)
        answer = [each for each in findings if each.weight == ANSWER]
        job.outputs["VERDICT"] = paragraph(answer)
        job.feedback.pushInfo(paragraph(answer, tr))
        job.outputs.update(
            {f"RMSE_{stage.upper()}": calibration.agreement(stage).rmse for stage in layers.stage_titles()}
        )
