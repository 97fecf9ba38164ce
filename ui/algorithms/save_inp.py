"""leaklocator:saveinp"""

from __future__ import annotations

from qgis.core import QgsProcessingParameterFileDestination

from ...errors import Message
from ...jobs.setup_file import inputs_of
from ..text import tr
from .base import READINGS_HELP, Algorithm
from .job import Job


class SaveInp(Algorithm):
    ID, JOB = "saveinp", "export"
    TITLE = Message("Save layers as an INP")
    HELP = (
        Message(
            "Makes an EPANET model from a pipe layer and your other layers. With readings and a period, it is "
            "calibrated to them."
        ),
        READINGS_HELP,
    )

    def add_outputs(self) -> None:
        self.addParameter(QgsProcessingParameterFileDestination("MODEL", tr("EPANET model"), "EPANET (*.inp)"))

    def work(self, job: Job) -> None:
        from ...estimator.wording import sentence
        from ...formats.inp.export import check_target, write_inp
        from ...jobs import running

        path = job.value("FileOutput", "MODEL")
        check_target(path, inputs_of(job.loader.setup))
        model = running.export(job.loader, job.progress)
        write_inp(model.content, path)
        job.warn([*model.warnings, *(sentence(each, tr) for each in model.findings)])
        job.outputs["MODEL"] = path
