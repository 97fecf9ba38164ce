"""Stepping through the event with QGIS's temporal controller.

A node is one feature, with its values at every instant in a text column. A feature for each node and instant
would make a city's layer too large to write and draw promptly.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from qgis.core import QgsDateTimeRange, QgsInterval, QgsTemporalNavigationObject, QgsVectorLayer
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

from ..compat import member

if TYPE_CHECKING:
    import numpy as np

_MOST_FRAMES = 2000


def series_text(values: np.ndarray) -> list[str]:
    """(t, n) m -> for each node, its t values in whole millimetres with commas between."""
    import numpy as np

    known = np.isfinite(values).all(axis=0)
    millimetres = np.rint(1000 * np.where(known, values, 0.0)).astype(np.int64).T.tolist()
    return [",".join(map(str, row)) if ok else "" for row, ok in zip(millimetres, known.tolist())]


@dataclass(frozen=True)
class Timeline:
    """Frames of equal length, in the readings' clock time."""

    start: datetime
    step: int  # s
    instants: tuple[int, ...]  # the analysed instant that each frame shows; -1 where the readings have a gap

    @classmethod
    def of(cls, times: Sequence[datetime], end: datetime) -> Timeline:
        seconds = [int((time - times[0]).total_seconds()) for time in times]
        gaps = sorted(later - earlier for earlier, later in zip(seconds, seconds[1:]))
        step = gaps[(len(gaps) - 1) // 2] if gaps else int((end - times[0]).total_seconds())
        step = max(step, seconds[-1] // _MOST_FRAMES, 1)
        by_frame = {round(second / step): instant for instant, second in enumerate(seconds)}
        return cls(times[0], step, tuple(by_frame.get(frame, -1) for frame in range(max(by_frame) + 1)))

    @property
    def end(self) -> datetime:
        return self.start + timedelta(seconds=self.step * len(self.instants))

    def value(self, mean: str, series: str, less: str = "") -> str:
        """An expression: the `series` column at the map's time, or the `mean` column when the map has none."""
        # By the clock's face, so that neither the computer's time zone nor the controller's matters.
        now = "@map_start_time"
        first = self.start.hour * 3600 + self.start.minute * 60 + self.start.second
        days = f"round(day(to_date({now}) - to_date('{self.start.date()}')))"
        seconds = f"86400 * {days} + 3600 * hour({now}) + 60 * minute({now}) + second({now}) - {first}"
        index = f"max(0, floor(({seconds}) / {self.step}))"
        if self.instants != tuple(range(len(self.instants))):
            beyond = max(self.instants) + 1
            index = f"array_get(array({','.join(str(i if i >= 0 else beyond) for i in self.instants)}), {index})"
        at_time = f"to_real(nullif(array_get(string_to_array({series}), {index}), '')) / 1000"
        return f"if({now} IS NULL, {mean}, {at_time}{f' - ({less})' if less else ''})"

    def apply(self, layer: QgsVectorLayer) -> None:
        properties = layer.temporalProperties()
        # Not a fixed range: QGIS would not redraw the layer from one frame to the next.
        properties.setMode(
            member(
                "Qgis.VectorTemporalMode.FeatureDateTimeStartAndEndFromExpressions",
                "QgsVectorLayerTemporalProperties.ModeFeatureDateTimeStartAndEndFromExpressions",
            )
        )
        properties.setStartExpression(f"to_datetime('{self.start.isoformat()}')")
        properties.setEndExpression(f"to_datetime('{self.end.isoformat()}')")
        properties.setIsActive(True)

    def animate(self, controller: QgsTemporalNavigationObject) -> None:
        controller.setTemporalExtents(QgsDateTimeRange(clock_time(self.start), clock_time(self.end)))
        controller.setFrameDuration(_interval(self.step))
        controller.setNavigationMode(
            member("Qgis.TemporalNavigationMode.Animated", "QgsTemporalNavigationObject.Animated")
        )
        controller.rewindToStart()


def clock_time(time: datetime) -> QDateTime:
    """Marked as UTC, which has no clock changes and is what the controller's panel shows."""
    day, clock = QDate(time.year, time.month, time.day), QTime(time.hour, time.minute, time.second)
    return QDateTime(day, clock, Qt.TimeSpec.UTC)


def _interval(seconds: int) -> QgsInterval:
    size, name = next(unit for unit in ((3600, "Hours"), (60, "Minutes"), (1, "Seconds")) if seconds % unit[0] == 0)
    return QgsInterval(seconds // size, member(f"Qgis.TemporalUnit.{name}", f"QgsUnitTypes.Temporal{name}"))
