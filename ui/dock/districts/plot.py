"""One district's night flow or inflow over time, with its usual level, its onsets and its repairs."""

from __future__ import annotations

import numpy as np
from qgis.PyQt.QtCore import QPointF, Qt

from ....estimator.onsets.detect import Onset
from ....estimator.onsets.districts import DistrictState
from ....estimator.onsets.series import hourly
from ...text import tr
from ..readings.plot import onset_marks, seconds
from ..state import wording
from ..widgets.controls import BLUE, combo
from ..widgets.plot import INK, Plot, TimeAxis, pg
from .checking import Checked


class DistrictPlot(Plot):
    def __init__(self) -> None:
        self.chooser = combo([(tr("Minimum night flow"), True), (tr("Hourly inflow"), False)], tr("What to plot."))
        super().__init__(self.chooser, bottom=TimeAxis("bottom"))
        self._shown: tuple[Checked, DistrictState] | None = None
        self._onsets: list[Onset] = []
        self.x, self.y = np.zeros(0), np.zeros(0)
        self.flow = pg.PlotCurveItem(pen=pg.mkPen(BLUE))
        self.usual = pg.PlotCurveItem(pen=pg.mkPen(INK, style=Qt.PenStyle.DashLine))
        self.marks = pg.ScatterPlotItem(size=12, pen=INK)
        for item in (self.flow, self.usual, self.marks):
            self.view.addItem(item)
        self.view.setMinimumHeight(7 * self.fontMetrics().height())
        self.view.setLabel("left", "L/s")
        self.box.disableAutoRange()
        self.box.setMouseEnabled(x=True, y=False)
        self.chooser.activated.connect(lambda _: self._draw())

    def set(self, checked: Checked, state: DistrictState) -> None:
        if (checked, state) != self._shown:
            self._shown = checked, state
            self._draw()

    def fit(self) -> None:
        if self.x.size:
            self.box.setRange(xRange=self.x[[0, -1]], yRange=self._span(), padding=0.06)

    def describe(self, point: QPointF) -> str:
        starts = seconds([onset.start for onset in self._onsets])
        if (at := self.nearest(point, starts, np.full(len(starts), self._span()[1]))) is not None:
            return wording.onset(self._onsets[at])
        if (at := self.nearest(point, self.x, self.y)) is not None:
            return f"{wording.moment(np.datetime64(int(self.x[at]), 's').item())}: {self.y[at]:.2f} L/s"
        return ""

    def pick(self, point: QPointF) -> None:
        """Nothing here is on the map."""

    def _span(self) -> tuple[float, float]:
        """From the lowest flow to just above the highest, where the marks stand."""
        known = self.y[np.isfinite(self.y)]
        return (float(known.min()), float(known.max() + 0.1 * (np.ptp(known) or 1))) if known.size else (0.0, 1.0)

    def _draw(self) -> None:
        if self._shown is None:
            return
        (checked, state), by_night = self._shown, self.chooser.currentData()
        found = checked.detection
        nights = next((series for series in found.night_flows if series.zone == state.zone), None)
        if by_night and nights is not None:
            x, y = seconds(nights.times), nights.flow_lps
        else:
            supply = next(balance.supply for balance in found.balances if balance.name == state.zone)
            hours, flows = hourly(checked.times.astype(np.int64), [supply])
            x, y = hours * 3600.0, flows[:, 0] * 1000
        gaps = np.flatnonzero(np.diff(x) > 1.5 * 86400) + 1
        self.x, self.y = np.insert(x, gaps, x[gaps]), np.insert(y, gaps, np.nan)
        self.flow.setData(self.x, self.y, connect="finite")
        ends = self.x[[0, -1]] if self.x.size and state.usual_lps is not None else np.zeros(0)
        self.usual.setData(ends, np.full(len(ends), state.usual_lps, float))
        self._onsets = [one for one in (*found.onsets, *found.repairs) if one.zone == state.zone]
        self.marks.setData(onset_marks(self._onsets, self._span()[1]))
        self.set_key(tr("Dashed: the usual night flow. Red: an onset. Green: a repair."))
        self.fit()
