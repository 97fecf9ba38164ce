"""The plots of a result. A click selects on the map, and what the map has selected is ringed."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QFontMetrics, QPainter, QShowEvent
from qgis.PyQt.QtWidgets import QApplication

from ....estimator.result import Result
from ...text import tr
from ..widgets.controls import BLUE, ORANGE, RED, combo, fill
from ..widgets.plot import INK, Plot, pg
from . import figures


class NamedAxis(pg.AxisItem):  # type: ignore[name-defined]
    """Numbers, or upright under each bar its name. Where they crowd, the first in `order` get the room."""

    _LONGEST = 5  # lines of text

    def __init__(self) -> None:
        super().__init__("bottom")
        self.names: Sequence[str] = ()  # of the bars at 1, 2, 3 and so on
        self.counts = False  # whether only whole numbers get a tick
        self._order: Sequence[int] = ()
        self._metrics = QFontMetrics(QApplication.font())

    def set_names(self, names: Sequence[str], order: Sequence[int]) -> None:
        line = self._metrics.height()
        self.names = [
            self._metrics.elidedText(name, Qt.TextElideMode.ElideLeft, self._LONGEST * line) for name in names
        ]
        self._order = order
        self.setStyle(showValues=not names)
        self.setHeight(max(map(self._metrics.horizontalAdvance, self.names)) + line + 10 if names else None)

    def named(self) -> dict[int, float]:
        """The bars whose names show, each with its pixel."""
        (low, high), width = self.range, self.size().width()
        shown: dict[int, float] = {}
        for index in self._order if self.names and high > low else ():
            pixel = (index + 1 - low) / (high - low) * width
            if 0 <= pixel <= width and all(
                abs(pixel - other) >= 0.5 * self._metrics.height() for other in shown.values()
            ):
                shown[index] = pixel
        return shown

    def tickValues(self, low: float, high: float, pixels: float) -> Any:
        levels = [] if self.names else super().tickValues(low, high, pixels)
        if self.counts:
            return [
                (max(step, 1), [tick for tick in ticks if abs(tick - round(tick)) < 1e-9]) for step, ticks in levels
            ]
        return levels

    def drawPicture(self, painter: QPainter, *specs: Any) -> None:
        super().drawPicture(painter, *specs)
        font = QApplication.font()
        font.setPixelSize(round(0.58 * self._metrics.height()))
        painter.setFont(font)
        painter.setPen(pg.mkPen(INK))
        painter.rotate(-90)
        for index, pixel in self.named().items():
            box = QRectF(-203, pixel - 20, 200, 40)
            painter.drawText(box, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, self.names[index])


class ResultPlot(Plot):
    def __init__(self) -> None:
        self.chooser = combo([(title, name) for name, title in figures.titles().items()], tr("The plot to show."))
        self.axis = NamedAxis()
        super().__init__(self.chooser, bottom=self.axis)
        self.figure = figures.Figure("")
        self._result: Result | None = None
        self._stale = False
        self._selected: tuple[Collection[str], Collection[str]] = ((), ())
        self._bars = [pg.PlotCurveItem(), pg.PlotCurveItem()]
        self._dots = [pg.ScatterPlotItem(size=5, pen=None, brush=colour) for colour in (BLUE, RED)]
        self.line = pg.PlotCurveItem(pen=pg.mkPen(INK), antialias=True)
        self.predicted = pg.ScatterPlotItem(symbol="d", size=11, pen=INK, brush=ORANGE)
        self.rings = pg.ScatterPlotItem(size=15, pen=pg.mkPen("k", width=2), brush=pg.mkBrush("#ffff0088"))
        for item in (*self._bars, *self._dots, self.line, self.predicted, self.rings):
            self.view.addItem(item)
        self.chooser.activated.connect(lambda _: self._draw())

    def set_result(self, result: Result | None) -> None:
        self._result, self._stale = result, True
        fill(
            self.chooser, [(title, name) for name, title in figures.titles(result).items()], self.chooser.currentData()
        )
        if self.view.isVisible():
            self._draw()

    def showEvent(self, _event: QShowEvent) -> None:
        if self._stale:
            self._draw()

    def highlight(self, nodes: Collection[str], links: Collection[str]) -> None:
        self._selected = (nodes, links)
        shown, wanted = self.figure, set(links if self.figure.links else nodes)
        found = [index for index, name in enumerate(shown.ids) if name in wanted and np.isfinite(shown.y[index])]
        self.rings.setData(shown.x[found], shown.y[found])

    def describe(self, point: QPointF) -> str:
        index = self._at(point)
        return "" if index is None else self.figure.describe(index)

    def pick(self, point: QPointF) -> None:
        index = self._at(point)
        if index is not None and self.figure.ids:
            found = (self.figure.ids[index],)
            self.picked.emit(*(((), found) if self.figure.links else (found, ())))

    def _at(self, point: QPointF) -> int | None:
        x, y = self.figure.x, self.figure.y
        return self.nearest(point, x, np.clip(point.y(), np.minimum(y, 0), np.maximum(y, 0)) if self.figure.bars else y)

    def _draw(self) -> None:
        name, self._stale = self.chooser.currentData(), False
        shown = self.figure = figures.figure(name, self._result) if self._result else figures.Figure("")
        stressed = shown.stressed if shown.stressed.size else np.zeros(len(shown.x), bool)
        for colour, which, bars, dots in zip((BLUE, RED), (~stressed, stressed), self._bars, self._dots):
            x, y = (values[which & np.isfinite(shown.y)] for values in (shown.x, shown.y))
            pen = pg.mkPen(colour, width=int(np.clip(150 / max(len(shown.x), 1), 1, 16)))
            pen.setCapStyle(Qt.PenCapStyle.FlatCap)
            as_bars, as_dots = (slice(None), slice(0)) if shown.bars else (slice(0), slice(None))
            ends = np.column_stack([np.zeros(len(y)), y])[as_bars].ravel()
            bars.setData(np.repeat(x[as_bars], 2), ends, connect="pairs", pen=pen)
            dots.setData(x[as_dots], y[as_dots])
        known = np.flatnonzero(np.isfinite(shown.predicted))
        self.predicted.setData(shown.x[known], shown.predicted[known])
        self.line.setData(*shown.line.T, connect="finite")
        self.view.setLabel("bottom", shown.x_title)
        self.view.setLabel("left", shown.y_title)
        tallest = np.lexsort((-np.abs(np.nan_to_num(shown.y)), ~stressed)).tolist()
        self.axis.counts = shown.counts
        self.axis.set_names(shown.ids if shown.bars else (), tallest)
        self.set_key(shown.key)
        self.highlight(*self._selected)
        self.fit()
        if shown.focus.size:
            x, y = shown.x[shown.focus], shown.y[shown.focus]
            self.box.setRange(xRange=(x.min(), x.max()), yRange=(y.min(), y.max()), padding=0.06)
