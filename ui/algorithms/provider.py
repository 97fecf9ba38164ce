"""The `leaklocator` provider in the Processing toolbox."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ... import __version__
from .base import ICON
from .calibrate import Calibrate
from .check import CheckNetwork
from .detect import DetectOnsets
from .import_inp import ImportInp
from .isolate import IsolateLeak
from .locate import LocateLeaks
from .place import PlaceLoggers
from .record import KeepRecord
from .save_inp import SaveInp
from .simulate import Simulate


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "leaklocator"

    def name(self) -> str:
        return "Leak Locator"

    def versionInfo(self) -> str:
        return __version__

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def loadAlgorithms(self) -> None:
        for algorithm in (
            ImportInp,
            CheckNetwork,
            SaveInp,
            Calibrate,
            LocateLeaks,
            Simulate,
            DetectOnsets,
            PlaceLoggers,
            IsolateLeak,
            KeepRecord,
        ):
            self.addAlgorithm(algorithm())
