"""Measured against modelled: at all gauges, or over time at one sensor."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
from qgis.PyQt.QtCore import QPointF, Qt

from ....estimator.calibration.result import TOLERANCES, Calibration
from ....formats.results.calibration import shown
from ...text import tr
from ..widgets.controls import BLUE, GREY, ORANGE, combo, fill
from ..widgets.plot import INK, Plot, pg

_MOST_DOTS = 5000  # of each colour; more hide one another, and are slow to draw


class AgreementPlot(Plot):
    def __init__(self) -> None:
        self.chooser = combo(tip=tr("All the gauges together, or one sensor over time."))
        super().__init__(self.chooser)
        self._calibration: Calibration | None = None
        self._stage = "after"
        self.x, self.y, self._sensor = np.zeros(0), np.zeros(0), np.zeros(0, int)  # of what can be pointed at
        self.guides = pg.PlotCurveItem(pen=pg.mkPen(GREY, style=Qt.PenStyle.DashLine))
        self.lines = [pg.PlotCurveItem(pen=pg.mkPen(colour, width=2), antialias=True) for colour in (ORANGE, BLUE)]
        self.dots = [pg.ScatterPlotItem(size=5, pen=None, brush=colour) for colour in (ORANGE, BLUE, INK)]
        for item in (self.guides, *self.lines, *self.dots):
            self.view.addItem(item)
        self.chooser.activated.connect(lambda _: self._draw())

    def set_calibration(self, calibration: Calibration | None) -> None:
        self._calibration = calibration
        sensors = [(sensor.tag, at) for at, sensor in enumerate(calibration.sensors if calibration else ())]
        fill(self.chooser, [(tr("All gauges"), -1), *sensors])
        self._draw()

    def set_stage(self, stage: str) -> None:
        """The model as given is always drawn, and beside it the calibrated one, with or without each gauge."""
        self._stage = "left_out" if stage == "left_out" else "after"
        self._draw()

    def show_sensor(self, tags: Collection[str]) -> None:
        self.chooser.setCurrentIndex(max(self.chooser.findText(next(iter(tags))), 0) if len(tags) == 1 else 0)
        self._draw()

    def describe(self, point: QPointF) -> str:
        index = self.nearest(point, self.x, self.y)
        if index is None or self._calibration is None:
            return ""
        sensor = self._calibration.sensors[self._sensor[index]]
        return f"{sensor.tag}: {self.y[index]:.2f} {'m' if sensor.reads_head else 'L/s'}"

    def pick(self, point: QPointF) -> None:
        index = self.nearest(point, self.x, self.y)
        if index is not None and self._calibration is not None:
            sensor = self._calibration.sensors[self._sensor[index]]
            self.picked.emit(*(((sensor.element,), ()) if sensor.reads_head else ((), (sensor.element,))))

    def _draw(self) -> None:
        for item in (self.guides, *self.lines, *self.dots):
            item.setData([], [])
        calibration, at = self._calibration, self.chooser.currentData()
        if calibration is None:
            return
        measured, *modelled = (
            shown(calibration, getattr(calibration, name)) for name in ("measured", "before", self._stage)
        )
        key = tr("Orange: as given. Blue: calibrated.")
        key = key if self._stage == "after" else tr("Orange: as given. Blue: calibrated without that sensor.")
        if at < 0:
            self._draw_all(measured, modelled, ~np.isnan(measured + sum(modelled)) & calibration.is_gauge)
            key += " " + tr("Dashes: {size:g} m either way.").format(size=TOLERANCES[0])
        else:
            hours = (calibration.times - calibration.times[0]) / np.timedelta64(1, "h")
            for line, values in zip(self.lines, modelled):
                line.setData(hours, values[:, at], connect="finite")
            read = ~np.isnan(measured[:, at])
            self.x, self.y, self._sensor = hours[read], measured[read, at], np.full(read.sum(), at)
            self.dots[-1].setData(self.x, self.y)
            self.view.setLabel("bottom", tr("Hours into the period"))
            self.view.setLabel("left", tr("Pressure (m)") if calibration.is_gauge[at] else tr("Flow (L/s)"))
            key += " " + tr("Dots: measured.")
        self.set_key(key)
        self.fit()

    def _draw_all(self, measured: np.ndarray, modelled: list[np.ndarray], read: np.ndarray) -> None:
        """As errors, since pressures span tens of metres and differ by centimetres."""
        steps, sensors = (each[:: read.sum() // _MOST_DOTS + 1] for each in np.nonzero(read))
        x, errors = measured[steps, sensors], [(each - measured)[steps, sensors] for each in modelled]
        for dots, y in zip(self.dots, errors):
            dots.setData(x, y)
        self.x, self.y, self._sensor = np.tile(x, 2), np.concatenate(errors), np.tile(sensors, 2)
        if len(x):
            self.guides.setData(np.tile([x.min(), x.max()], 2), TOLERANCES[0] * np.repeat([-1, 1], 2), connect="pairs")
        self.view.setLabel("bottom", tr("Measured pressure (m)"))
        self.view.setLabel("left", tr("Model error (m)"))
