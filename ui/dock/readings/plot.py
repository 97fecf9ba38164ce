"""The readings over time, with the two periods as regions to drag, the onsets and the minimum night flow."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from datetime import datetime

import numpy as np
from qgis.PyQt.QtCore import QPointF, QSignalBlocker, Qt, QTimer, pyqtSignal

from ....estimator.model.network import Network
from ....estimator.model.readings import Period, Readings
from ....estimator.onsets.detect import Detection, Onset
from ...text import tr
from ..state import sensor_edits, wording
from ..widgets.controls import BLUE, GREEN, GREY, ORANGE, RED, combo, fill
from ..widgets.plot import INK, REACH_PIXELS, Plot, TimeAxis, pg

_MOST_POINTS = 400  # for each sensor; more readings than this in view are drawn as means


def seconds(times: object) -> np.ndarray:
    """Clock times as the numbers on the time axis."""
    return np.asarray(times, "datetime64[s]").astype(np.int64).astype(float)


def onset_marks(onsets: Iterable[Onset], height: float) -> list[dict[str, object]]:
    """Spots for a scatter plot: red for a leak, and green for a repair."""
    looks = {True: {"symbol": "t1", "brush": GREEN}, False: {"symbol": "t", "brush": RED}}
    return [{"pos": (seconds(one.start), height), **looks[one.kind == "repair"]} for one in onsets]


def thinned(x: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(t,) and (t, s) as a bounded number of means, with a row of NaN across each long gap."""
    if len(x) > _MOST_POINTS:
        width = (x[-1] - x[0]) / _MOST_POINTS
        # Whole days keep the daily cycle from showing as a false slow wave.
        width = np.ceil(width / 86400) * 86400 if width > 4 * 3600 else width
        starts = np.unique((x - x[0]) // width, return_index=True)[1]
        known = np.isfinite(values)
        counts = np.add.reduceat(known, starts, dtype=np.int32)
        values = np.add.reduceat(np.where(known, values, 0), starts) / np.where(counts, counts, np.nan)
        x = np.add.reduceat(x, starts) / np.diff([*starts, len(x)])
    steps = np.diff(x)
    gaps = np.flatnonzero(steps > 10 * np.median(steps)) + 1 if steps.size else np.zeros(0, int)
    return np.insert(x, gaps, x[gaps]), np.insert(values, gaps, np.nan, axis=0)


class ReadingsPlot(Plot):
    dragged = pyqtSignal(str, object)  # "baseline" or "event", and its new Period
    onset_picked = pyqtSignal(object)

    def __init__(self) -> None:
        self.chooser = combo(tip=tr("The readings to show."))
        super().__init__(self.chooser, bottom=TimeAxis("bottom"))
        self._readings: Readings | None = None
        self._network: Network | None = None
        self._detection: Detection | None = None
        self._selected: tuple[Collection[str], Collection[str]] = ((), ())
        self._periods: dict[str, Period | None] = {}
        self._times = np.zeros(0)
        self.shown: list[int] = []  # indices in the readings' sensors
        self.x, self.y = np.zeros(0), np.zeros((0, 0))
        self.curves = pg.PlotCurveItem(pen=pg.mkPen(GREY))
        self.highlighted = pg.PlotCurveItem(pen=pg.mkPen("k"))
        self.night_flow = pg.PlotCurveItem(pen=pg.mkPen(GREEN, width=2))
        self.onset_lines = pg.PlotCurveItem(pen=pg.mkPen(RED, style=Qt.PenStyle.DashLine))
        self.onset_marks = pg.ScatterPlotItem(size=12, pen=INK)
        self.regions = {}
        for name, colour in (("baseline", BLUE), ("event", ORANGE)):
            region = pg.LinearRegionItem(brush=f"{colour}38", hoverBrush=f"{colour}58", pen=pg.mkPen(colour, width=2))
            region.sigRegionChangeFinished.connect(lambda _, name=name: self._dragged(name))
            self.regions[name] = region
        for item in (*self.regions.values(), self.curves, self.highlighted, self.night_flow, self.onset_lines):
            self.view.addItem(item)
        self.view.addItem(self.onset_marks)
        self.box.disableAutoRange()
        self.box.setMouseEnabled(x=True, y=False)
        self._redraw = QTimer(self, singleShot=True, interval=80, timeout=self._draw)
        self.box.sigXRangeChanged.connect(lambda *_: self._redraw.start())
        self.chooser.activated.connect(lambda _: self._draw())

    @property
    def onsets(self) -> tuple[Onset, ...]:
        return (*self._detection.onsets, *self._detection.repairs) if self._detection else ()

    @property
    def stale(self) -> bool:
        """Whether what is drawn lags behind the readings or the zoom."""
        return self._redraw.isActive()

    def set_readings(self, network: Network | None, readings: Readings | None, detection: Detection | None) -> None:
        if readings is self._readings and detection is self._detection:
            return
        fresh = detection is not None and detection is not self._detection and bool(detection.night_flows)
        self._network, self._readings, self._detection = network, readings, detection
        span, self._times = (
            self._times[[0, -1]] if self._times.size else (),
            seconds(readings.times if readings else []),
        )
        kinds = {sensor.kind for sensor in readings.sensors} if readings else set()
        kinds |= {"flow"} if detection and detection.night_flows else set()
        choices = [(title, kind) for kind, title in wording.reading_titles().items() if kind in kinds]
        fill(self.chooser, choices, "flow" if fresh else self.chooser.currentData())
        if self._times.size and tuple(span) != (self._times[0], self._times[-1]):
            self.fit()
        self._redraw.start()

    def set_periods(self, **periods: Period | None) -> None:
        for name, period in periods.items():
            if name not in self._periods or period != self._periods[name]:
                self._periods[name] = period
                self._place(name)
                self._redraw.start()  # for the key

    def highlight(self, nodes: Collection[str], links: Collection[str]) -> None:
        self._selected = (nodes, links)
        wanted = set(links if self.chooser.currentData() == "flow" else nodes)
        sensors = self._readings.sensors if self._readings else ()
        found = [at for at, index in enumerate(self.shown) if index < len(sensors) and sensors[index].element in wanted]
        self._set_curves(self.highlighted, self.y[:, found])
        self.curves.setOpacity(0.4 if found else 1.0)

    def fit(self) -> None:
        if self._times.size:
            self.box.setXRange(self._times[0], self._times[-1] + self._step(), padding=0.03)

    def describe(self, point: QPointF) -> str:
        onset = self._onset_at(point)
        if onset is not None:
            return wording.onset(onset)
        found = self._reading_at(point)
        if found is None or self._readings is None:
            return ""
        time = np.datetime64(int(self.x[found[0]]), "s").astype(datetime)
        return f"{self._readings.sensors[self.shown[found[1]]].tag}: {self.y[found]:.2f}, {wording.moment(time)}"

    def pick(self, point: QPointF) -> None:
        onset, found = self._onset_at(point), self._reading_at(point)
        if onset is not None:
            self.onset_picked.emit(onset)
        elif found is not None and self._readings is not None:
            sensor = self._readings.sensors[self.shown[found[1]]]
            self.picked.emit(*sensor_edits.nodes_and_links([sensor]))

    def _onset_at(self, point: QPointF) -> Onset | None:
        starts = seconds([onset.start for onset in self.onsets])
        index = self.nearest(point, starts, np.full(len(starts), self._mark_height()))
        return None if index is None else self.onsets[index]

    def _reading_at(self, point: QPointF) -> tuple[int, int] | None:
        if self.stale:
            return None
        near = np.flatnonzero(np.abs(self.x - point.x()) <= REACH_PIXELS * self.box.viewPixelSize()[0])
        index = self.nearest(point, np.repeat(self.x[near], len(self.shown)), self.y[near].ravel())
        return None if index is None else (int(near[index // len(self.shown)]), index % len(self.shown))

    def _mark_height(self) -> float:
        low, high = self.box.viewRange()[1]
        return high - 0.05 * (high - low)

    def _step(self) -> float:
        return float(np.median(np.diff(self._times))) if len(self._times) > 1 else 3600.0

    def _place(self, name: str) -> None:
        region, period = self.regions[name], self._periods[name]
        region.setVisible(period is not None)
        if period is not None:
            with QSignalBlocker(region):
                region.setRegion(seconds([period.start, period.end]))

    def _dragged(self, name: str) -> None:
        """Round the region's ends to the readings' own step."""
        if self._times.size:
            step, first = self._step(), self._times[0]
            start, end = (first + round((edge - first) / step) * step for edge in self.regions[name].getRegion())
            ends = (np.datetime64(int(edge), "s").astype(datetime) for edge in (start, max(end, start + step)))
            self.dragged.emit(name, Period(*ends))
        self._place(name)

    def _set_curves(self, item: object, values: np.ndarray) -> None:
        x = np.tile(np.append(self.x, np.nan), values.shape[1])
        y = np.vstack([values, np.full(values.shape[1], np.nan)]).T.ravel()
        item.setData(x, y, connect="finite")  # type: ignore[attr-defined]

    def _draw(self) -> None:
        self._redraw.stop()
        kind, readings, network = self.chooser.currentData(), self._readings, self._network
        self.shown, self.x, self.y = [], np.zeros(0), np.zeros((0, 0))
        if readings is not None and network is not None:
            self.shown = [index for index, sensor in enumerate(readings.sensors) if sensor.kind == kind]
            first, last = np.searchsorted(self._times, self.box.viewRange()[0])
            rows = slice(max(first - 1, 0), last + 1)
            self.x, self.y = thinned(self._times[rows], readings.values[rows, self.shown])
            if kind in ("pressure", "level"):
                self.y -= [
                    network.elevation[network.node_index[sensor.element]]
                    if sensor.elevation is None
                    else sensor.elevation
                    for sensor in (readings.sensors[index] for index in self.shown)
                ]
            elif kind != "head":
                self.y *= 1000
        self._set_curves(self.curves, self.y)
        self.highlight(*self._selected)
        self.view.setLabel("left", "L/s" if kind in ("flow", "demand") else "m")
        self._draw_detection(kind == "flow")

    def _draw_detection(self, with_night_flow: bool) -> None:
        nights = self._detection.night_flows if self._detection and with_night_flow else ()
        x = np.concatenate([[], *(np.append(seconds(night.times), np.nan) for night in nights)])
        y = np.concatenate([[], *(np.append(night.flow_lps, np.nan) for night in nights)])
        self.night_flow.setData(x, y, connect="finite")
        values = np.append(self.y, y)
        values = values[np.isfinite(values)]
        if values.size:
            margin = 0.05 * (np.ptp(values) or 1.0)
            self.box.setYRange(values.min() - margin, values.max() + (3 if self.onsets else 1) * margin, padding=0)
        starts, top = seconds([onset.start for onset in self.onsets]), self._mark_height()
        ends = np.tile([self.box.viewRange()[1][0], top], len(starts))
        self.onset_lines.setData(np.repeat(starts, 2), ends, connect="pairs")
        self.onset_marks.setData(onset_marks(self.onsets, top))
        key = [tr("Drag the blue baseline and the orange event. Scroll to zoom.")]
        if self._periods.get("baseline") is None:
            key = [tr("Drag the orange period. Scroll to zoom.")]
        if self.onsets:
            key = [tr("Click a triangle to set both periods around that onset.")]
        if nights:
            key.append(tr("Green line: minimum night flow."))
        self.set_key(" ".join(key))
