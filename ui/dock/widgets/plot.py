"""What the dock's plots share: the canvas, a line of text below it, pointing, and a larger window."""

from __future__ import annotations

import os
from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QT_VERSION, QDateTime, QLocale, QPointF, QSize, Qt, pyqtSignal
from qgis.PyQt.QtGui import QFontMetrics
from qgis.PyQt.QtWidgets import QApplication, QDialog, QWidget

from ...text import tr
from .controls import column, icon_button, label, panel, row

INK = "#333b42"
REACH_PIXELS = 12


def _import_pyqtgraph() -> Any:
    """With PyQt5 and PyQt6 both installed, pyqtgraph has to be told which one QGIS runs on."""
    name = "PYQTGRAPH_QT_LIB"
    before = os.environ.get(name)
    os.environ[name] = f"PyQt{QT_VERSION >> 16}"
    try:
        import pyqtgraph
    finally:
        del os.environ[name]
        os.environ.update({name: before} if before else {})
    return pyqtgraph


pg = _import_pyqtgraph()


class TimeAxis(pg.AxisItem):  # type: ignore[name-defined]
    """Seconds since 1970 on the readings' own clock. Unlike pyqtgraph's date axis, it names the month of a day."""

    _STEPS = (
        *(("m", minutes) for minutes in (1, 5, 15, 30)),
        *(("h", hours) for hours in (1, 3, 6, 12)),
        *(("D", days) for days in (1, 2, 4, 7, 14)),
        *(("M", months) for months in (1, 2, 3, 6, 12, 24, 120, 1200)),
    )
    _SECONDS = {"m": 60, "h": 3600, "D": 86400, "M": 2_629_800}

    def tickValues(self, low: float, high: float, pixels: float) -> list[tuple[float, list[float]]]:
        room = QFontMetrics(QApplication.font()).horizontalAdvance("Mar 2024 ")
        for unit, count in self._STEPS:
            if count * self._SECONDS[unit] * pixels >= room * (high - low):
                first, last = np.array([low, high]).astype("datetime64[s]").astype(f"datetime64[{unit}]").astype("i8")
                ticks = np.arange(first - first % count, last + 1, count).astype(f"datetime64[{unit}]")
                seconds = ticks.astype("datetime64[s]").astype("i8").tolist()
                return [(count * self._SECONDS[unit], [second for second in seconds if low <= second <= high])]
        return []

    def tickStrings(self, values: list[float], _scale: float, spacing: float) -> list[str]:
        day = "MMM yyyy" if spacing >= self._SECONDS["M"] else "d MMM"
        times = ((QDateTime.fromSecsSinceEpoch(int(value)).toUTC(), value % 86400) for value in values)
        return [QLocale().toString(time, "HH:mm" if after_midnight else day) for time, after_midnight in times]


class _View(pg.PlotWidget):  # type: ignore[name-defined]
    def sizeHint(self) -> QSize:
        """A page with wrapping text scrolls as soon as its widgets' hints do not fit, so ask for the least."""
        return self.minimumSize()


class Plot(QWidget):
    """Subclasses make their items once and only change their data, since Python's collector, which may run in a
    task's thread, must never be the one to destroy a Qt item."""

    picked = pyqtSignal(object, object)  # nodes, links

    def __init__(self, chooser: QWidget, **axes: Any) -> None:
        super().__init__()
        self.view = _View(background="w", enableMenu=False, axisItems=axes)
        self.view.setMinimumHeight(10 * self.fontMetrics().height())
        self.view.getPlotItem().hideButtons()
        self.view.getPlotItem().setContentsMargins(2, 6, 6, 2)
        self.box = self.view.getViewBox()
        for side in ("left", "bottom"):
            axis = self.view.getAxis(side)
            axis.setPen(INK)
            axis.setTextPen(INK)
            axis.enableAutoSIPrefix(False)
        self.caption = label()
        self.caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.caption.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self._key = ""
        self.whole = icon_button("mActionZoomFullExtent", tr("Show the whole plot"), self.fit)
        self.larger = icon_button("mDockify", tr("Show the plot in a larger window"), self._enlarge)
        self._body = panel(column(row(chooser, self.whole, self.larger), self.view, self.caption, grow=self.view))
        self.setLayout(column(self._body))
        self.window_of_its_own = QDialog(self)
        self.window_of_its_own.setWindowTitle("Leak Locator")
        self.window_of_its_own.setLayout(column())
        self.window_of_its_own.layout().setContentsMargins(8, 8, 8, 8)
        self.window_of_its_own.resize(900, 520)
        self.window_of_its_own.finished.connect(self._take_back)
        self.view.scene().sigMouseClicked.connect(self._clicked)
        self.view.scene().sigMouseMoved.connect(self._moved)

    def fit(self) -> None:
        self.box.autoRange(padding=0.06)

    def describe(self, point: QPointF) -> str:
        """What lies at this point of the data's plane, or nothing."""
        raise NotImplementedError

    def pick(self, point: QPointF) -> None:
        raise NotImplementedError

    def set_key(self, text: str) -> None:
        """The caption while nothing is pointed at."""
        self._key = text
        self.caption.setText(text)

    def nearest(self, point: QPointF, x: np.ndarray, y: np.ndarray) -> int | None:
        """The index of the point that is nearest on the screen, if it is within reach."""
        width, height = self.box.viewPixelSize()
        distance = np.nan_to_num(np.hypot((x - point.x()) / width, (y - point.y()) / height), nan=np.inf)
        return int(distance.argmin()) if distance.size and distance.min() <= REACH_PIXELS else None

    def _clicked(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.pick(self.box.mapSceneToView(event.scenePos()))

    def _moved(self, position: QPointF) -> None:
        # The caption keeps its height, or the plot would move from under the pointer.
        self.caption.setMinimumHeight(max(self.caption.minimumHeight(), self.caption.height()))
        self.caption.setText(self.describe(self.box.mapSceneToView(position)) or self._key)

    def _enlarge(self) -> None:
        self.larger.hide()
        self.window_of_its_own.layout().addWidget(self._body)
        self.window_of_its_own.show()

    def _take_back(self) -> None:
        self.larger.show()
        self.layout().addWidget(self._body)
