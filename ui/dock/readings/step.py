"""The third step: the readings, the two periods to compare, and the onsets that can set them."""

from __future__ import annotations

from datetime import datetime

from qgis.PyQt.QtCore import QSignalBlocker, Qt, pyqtSignal
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAbstractSpinBox, QDateTimeEdit, QLabel, QTabBar, QWidget

from ....estimator.model.readings import Period, Readings
from ....estimator.onsets.detect import Detection, Onset
from ....estimator.progress import Progress
from ...map.timeline import clock_time
from ...text import rich, tr
from ..state import readiness, wording
from ..state.loading import Loaded, first_and_last_day
from ..state.selection import Selection
from ..state.session import Session, Work
from ..widgets.controls import BLUE, ORANGE, Note, Notes, button, column, icon, panel, row
from ..widgets.table import Column, Table
from .feeds import Feeds
from .plot import ReadingsPlot
from .question import Question, is_survey

_FILES, _PERIODS = 0, 1  # the tabs


class PeriodEdit(QWidget):
    edited = pyqtSignal(object)  # Period

    def __init__(self, title: str, colour: str, tip: str) -> None:
        super().__init__()
        self._period: Period | None = None
        self.start, self.end = QDateTimeEdit(), QDateTimeEdit()
        for edit, which in ((self.start, tr("Its start.")), (self.end, tr("Its end, which is not included."))):
            edit.setTimeSpec(Qt.TimeSpec.UTC)  # the readings' own clock: no hour is skipped in spring
            edit.setDisplayFormat("yyyy-MM-dd HH:mm")
            edit.setCalendarPopup(True)
            edit.setKeyboardTracking(False)
            edit.setMinimumWidth(edit.fontMetrics().horizontalAdvance("0000-00-00 00:00") + 16)
            edit.setCorrectionMode(QAbstractSpinBox.CorrectionMode.CorrectToPreviousValue)
            edit.setToolTip(rich(f"{tip} {which}"))
        self.start.dateTimeChanged.connect(self._move)
        self.end.dateTimeChanged.connect(self._resize)
        self.caption = QLabel(title)
        self.caption.setToolTip(rich(tip))
        swatch = QLabel()
        swatch.setFixedSize(10, 10)
        swatch.setStyleSheet(f"background: {colour}")
        self.setLayout(column(row(swatch, self.caption, None), row(self.start, self.end)))
        self.layout().setSpacing(2)

    def set(self, period: Period | None) -> None:
        if period is not None and period != self._period:
            for edit, time in ((self.start, period.start), (self.end, period.end)):
                with QSignalBlocker(edit):
                    edit.setDateTime(clock_time(time))
        self._period = period

    def _move(self) -> None:
        """A new start takes the end along."""
        if self._period is not None:
            start = _time(self.start)
            self.edited.emit(Period(start, start + min(self._period.end - self._period.start, datetime.max - start)))

    def _resize(self) -> None:
        """An end before the start takes the start along."""
        if self._period is not None:
            start, end = self._period.start, _time(self.end)
            self.edited.emit(Period(start if start < end else end - (self._period.end - start), end))


def _time(edit: QDateTimeEdit) -> datetime:
    return datetime.combine(edit.date().toPyDate(), edit.time().toPyTime())


class ReadingsStep(QWidget):
    def __init__(self, session: Session, selection: Selection) -> None:
        super().__init__()
        self._session = session
        self._found: tuple[Readings, Detection] | None = None
        self.feeds = Feeds(session)
        self.question = Question(session)
        self.plot = ReadingsPlot()
        self.plot.dragged.connect(lambda name, period: session.change(**{name: period}))
        self.plot.onset_picked.connect(self._use)
        self.plot.picked.connect(selection.reveal)
        selection.changed.connect(lambda: self.plot.highlight(selection.nodes, selection.links))
        self.baseline = PeriodEdit(
            tr("Baseline: before the leak"), BLUE, tr("A time without this leak, best a whole day like the event's.")
        )
        self.event_period = PeriodEdit(tr("Event: with the leak"), ORANGE, tr("A time when the leak was running."))
        self.baseline.edited.connect(lambda period: session.change(baseline=period))
        self.event_period.edited.connect(lambda period: session.change(event=period))
        self.detect = button(
            tr("Find when leaks began"),
            tr("Look for lasting rises in each zone's inflow, or falls in its pressure. It needs a week or more."),
            self._detect,
        )
        self.onsets = Table(
            [
                Column(tr("Began"), tr("Click a row to set both periods."), lambda o: wording.moment(o.start)),
                Column(tr("Kind"), tr("A sudden burst, slow growth, or a repair."), wording.onset_kind),
                Column(tr("Size"), tr("The change in flow, or at the gauge."), wording.onset_size, number=True),
                Column(tr("Zone"), tr("The pressure zone."), lambda onset: onset.zone),
            ],
            stretch=3,
            most=5,
        )
        self.onsets.chosen.connect(lambda onsets: self._use(onsets[0]) if onsets else None)
        self.notes = Notes(most=3)
        self.notes.acted.connect(lambda _: self.question.suggest())
        self.periods = panel(
            column(self.question, self.plot, self.baseline, self.event_period, self.detect, self.onsets, self.notes)
        )
        self.periods.layout().setStretch(1, 1)
        # Each has the dock's whole height: together they would leave the plot a strip.
        self.tabs = QTabBar()
        self.tabs.setDocumentMode(True)
        self._pages = (self.feeds, self.periods)
        self.tabs.addTab("")
        self.tabs.addTab(tr("Periods"))
        self.tabs.currentChanged.connect(self._turn)
        self._turn(_FILES)
        self._is_reopened = False
        self.setLayout(column(self.tabs, *self._pages))
        session.reopened.connect(self._forget)

    @property
    def detection(self) -> Detection | None:
        """It holds only for the readings that it was made from."""
        return self._found[1] if self._found and self._found[0] is self._session.loaded.readings else None

    def refresh(self) -> None:
        inputs, loaded, detection = self._session.inputs, self._session.loaded, self.detection
        self.feeds.refresh()
        self._refresh_tabs()
        self.plot.set_readings(loaded.model.network, loaded.readings, detection)
        self.plot.set_periods(baseline=inputs.baseline, event=inputs.event)
        survey = is_survey(inputs)
        self.question.refresh()
        self.baseline.set(inputs.baseline)
        self.baseline.setVisible(not survey)
        self.event_period.caption.setText(tr("The period to survey") if survey else tr("Event: with the leak"))
        self.event_period.set(inputs.event)
        self.detect.setEnabled(self._session.work is None)
        self.detect.setVisible(detection is None and not survey)
        self.onsets.set_rows(sorted(self.plot.onsets, key=lambda onset: onset.start))
        self.onsets.setVisible(bool(self.onsets.rows))
        self.onsets.select(lambda onset: (onset.baseline, onset.event) == (inputs.baseline, inputs.event))

        status = readiness.periods(inputs, loaded)
        remedy = tr("Use the last week") if survey else tr("Use the first and last day")
        notes = [Note(status.reason, "error", action=remedy)] if status.state == "error" else []
        if loaded.readings and (inputs.baseline, inputs.event) == first_and_last_day(loaded.readings.times):
            text = tr(
                "The periods are simply the start and the end of the readings. Check that the leak began between."
            )
            notes.append(Note(text, "info"))
        if detection is not None and not self.onsets.rows:
            notes.append(Note(tr("No onset was found in these readings. Set the periods yourself."), "info"))
        of_files = loaded.readings.warnings if loaded.readings else ()
        of_onsets = [warning for warning in (detection.warnings if detection else ()) if warning not in of_files]
        self.notes.set([*notes, *map(Note, dict.fromkeys(of_onsets))])

    def _refresh_tabs(self) -> None:
        """A project opens on its periods. After that, only trouble with the files turns the page."""
        inputs, loaded = self._session.inputs, self._session.loaded
        self.tabs.setTabText(_FILES, tr("Files ({count})").format(count=len(inputs.feeds)))
        has_warnings = loaded.readings is not None and bool(loaded.readings.warnings)
        self.tabs.setTabIcon(_FILES, icon("mIconWarning") if has_warnings or loaded.errors else QIcon())
        self.tabs.setTabEnabled(_PERIODS, loaded.readings is not None)
        if loaded.readings is None:
            self.tabs.setCurrentIndex(_FILES)
        elif self._is_reopened and not self.feeds.is_touched:
            self.tabs.setCurrentIndex(_PERIODS)
        self._is_reopened = self._is_reopened and loaded.readings is None

    def _turn(self, shown: int) -> None:
        for index, page in enumerate(self._pages):
            page.setVisible(index == shown)

    def _detect(self) -> None:
        def compute(loaded: Loaded, progress: Progress) -> tuple[Readings, Detection]:
            from ....estimator.onsets.detect import detect

            return loaded.series, detect(loaded.network, loaded.series, progress=progress)

        self._session.request(Work(tr("Finding onsets"), [readiness.network, readiness.files], compute, self._keep))

    def _keep(self, found: tuple[Readings, Detection]) -> None:
        self._found = found

    def _forget(self) -> None:
        self._found, self._is_reopened = None, True
        self.feeds.forget()

    def _use(self, onset: Onset) -> None:
        self._session.change(baseline=onset.baseline, event=onset.event)
