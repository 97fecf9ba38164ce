"""What the algorithms share: their help, their errors, and their job's options as parameters."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFolderDestination,
)
from qgis.PyQt.QtGui import QIcon

from ...errors import AmbiguousInput, Cancelled, InputError, Message
from ...jobs.declarations import JOBS, OPTIONS, SETUP
from ...jobs.roles import FIELD_ROLES
from ..install import advice, dependencies
from ..text import html, told, tr
from .job import Job
from .parameters import parameter_for, source_type

ICON = str(Path(__file__).parents[2] / "resources" / "icons" / "leaklocator.svg")

_NOT_NEEDED = ("pyqtgraph", "openpyxl")  # the dock's plots, and workbooks, whose reader says so itself
NETWORK_HELP = Message(
    "Give an INP file, a pipe layer, or both. With both, the model comes from the INP, and the layers are matched to "
    "it by ID or by position. With layers alone, name the sources. Fields that you leave empty are guessed."
)
READINGS_HELP = Message(
    "Readings are CSV or XLSX files, one or more of each kind, or tables in the project (under Advanced "
    "Parameters). Name each column after its node or link, or tie it to one in a sensors table."
)


class Algorithm(QgsProcessingAlgorithm):
    """A subclass names its job, adds its outputs, and does its `work`."""

    ID = ""  # after "leaklocator:"
    JOB = ""  # one of `declarations.JOBS`
    PLAIN = ""  # an advanced option that this job cannot do without
    TITLE = ""
    HELP: tuple[str, ...] = ()  # its paragraphs, whose first sentence serves as the short description

    def initAlgorithm(self, configuration: Any = None) -> None:
        for option in (SETUP, *JOBS[self.JOB]):
            if option.parameter:
                self.addParameter(parameter_for(option, advanced=option.advanced and option.name != self.PLAIN))
        self.add_outputs()

    def add_outputs(self) -> None:
        raise NotImplementedError

    def work(self, job: Job) -> None:
        raise NotImplementedError

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return told(self.TITLE)

    def createInstance(self) -> Algorithm:
        return type(self)()

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def tags(self) -> list[str]:
        return tr("water,leak,network,pipe,pressure,epanet").split(",")

    def shortDescription(self) -> str:
        return told(self.HELP[0]).partition(". ")[0].rstrip(".") + "."

    def shortHelpString(self) -> str:
        return "\n".join(html(told(each)) for each in self.HELP).replace("&#x27;", "'").replace("&quot;", '"')

    def canExecute(self) -> tuple[bool, str]:
        missing = [name for name in dependencies.missing() if name not in _NOT_NEEDED]
        message = tr(
            "Leak Locator needs the Python packages {names}. In QGIS, choose Plugins > Leak Locator > Locate leaks, "
            "and press Install."
        )
        return not missing, (advice.obstacle() or message.format(names=", ".join(missing))) if missing else ""

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        ready, reason = self.canExecute()
        if not ready:
            raise QgsProcessingException(reason)
        try:
            job = Job(self, parameters, context, feedback or QgsProcessingFeedback())
            self.work(job)
        except Cancelled:
            return {}
        except InputError as error:
            raise QgsProcessingException(f"{told(error)}{self._where_to_set(error)}") from None
        return job.outputs

    def _where_to_set(self, error: InputError) -> str:
        setting = error.setting if isinstance(error, AmbiguousInput) else ""
        if setting in FIELD_ROLES:
            return " " + tr("Write {setting}=VALUE in the advanced parameter FIELDS.").format(setting=setting)
        option = OPTIONS.get(setting)
        if option is None or option not in JOBS[self.JOB] or not option.parameter:
            return ""
        plain = tr("It is the parameter '{label}' ({name}).")
        text = tr("It is the advanced parameter '{label}' ({name}).") if option.advanced else plain
        return " " + text.format(label=told(option.label), name=option.parameter)

    def add_sink(self, name: str, label: str, kind: str, *, usual: bool = True) -> None:
        """One that is not `usual` is only made when asked for."""
        self.addParameter(
            QgsProcessingParameterFeatureSink(name, label, source_type(kind), optional=True, createByDefault=usual)
        )

    def add_folder(self, label: str, tip: str, *, optional: bool = True) -> None:
        parameter = QgsProcessingParameterFolderDestination("FOLDER", label, None, optional, not optional)
        parameter.setHelp(tip)
        self.addParameter(parameter)
