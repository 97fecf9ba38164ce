"""leaklocator:simulate"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import QgsProcessingOutputFile, QgsProcessingOutputString

from ...errors import InputError, Message
from ..map import styles
from ..tables import geometry
from ..tables.sheets import Sheet
from ..text import told, tr
from .base import Algorithm
from .job import Job

if TYPE_CHECKING:
    from ...simulation.simulate import Case


_FILES = {
    "PRESSURES": ("pressures.csv", Message("Pressures")),
    "DEMANDS": ("demands.csv", Message("Customer meters")),
    "FLOWS": ("flows.csv", Message("Flows")),
    "LEVELS": ("levels.csv", Message("Tank levels")),
    "SENSORS_TABLE": ("sensors.csv", Message("Sensors table")),
}


class Simulate(Algorithm):
    ID, JOB = "simulate", "simulate"
    TITLE = Message("Simulate leak readings")
    HELP = (
        Message(
            "Makes readings with known leaks, through EPANET. Give them to 'Locate leaks' to see what your "
            "sensors could find."
        ),
        Message(
            "The simulated network differs from the model, and the sensors are noisy, unless you tick 'Exact'. "
            "The same seed gives the same files."
        ),
    )

    def add_outputs(self) -> None:
        self.add_folder(tr("Folder for the readings"), "", optional=False)
        self.add_sink("TRUE_LEAKS", tr("Simulated leaks"), "VectorPoint")
        for name, (_, label) in _FILES.items():
            self.addOutput(QgsProcessingOutputFile(name, told(label)))
        self.addOutput(QgsProcessingOutputString("BASELINE", tr("Baseline")))
        self.addOutput(QgsProcessingOutputString("EVENT", tr("Event")))

    def work(self, job: Job) -> None:
        from ...jobs import running
        from ...simulation.simulate import CASE_FILES
        from ...simulation.upsets import described

        if not (folder := job.folder(CASE_FILES, marker="truth.json")):
            raise InputError("Choose a folder for the readings.")
        case = running.simulate(job.loader, folder, job.progress)
        sheet = _leak_sheet(job, case)
        job.write("TRUE_LEAKS", sheet, styles.style_leaks)
        job.warn(case.readings.warnings)
        for row in sheet.rows:
            job.feedback.pushInfo(row["label"])
        for upset in case.upsets:
            job.feedback.pushInfo(tr("Simulated: {cause}").format(cause=described(upset)))
        for name, (file, _) in _FILES.items():
            job.outputs[name] = str(Path(folder, file)) if Path(folder, file).exists() else ""
        job.outputs.update(BASELINE=str(case.baseline), EVENT=str(case.event))


def _leak_sheet(job: Job, case: Case) -> Sheet:
    network = case.network
    rows, shapes = [], []
    for leak in case.leaks:
        label = tr("Simulated: {size:.3g} L/s at {place}").format(size=leak.flow_lps, place=leak.pipe or leak.node)
        rows.append({"pipe_id": leak.pipe, "node_id": leak.node, "leak_lps": leak.flow_lps, "label": label})
        if leak.node is None:
            shapes.append(geometry.point(network.midpoint(network.link_index[str(leak.pipe)]).tolist()))
        else:
            shapes += geometry.node_points(network, [network.node_index[leak.node]])
    columns = {"pipe_id": str, "node_id": str, "leak_lps": float, "label": str}
    return Sheet("leaks", "Point", geometry.crs_from(job.loader.setup.crs), columns, rows, shapes)
