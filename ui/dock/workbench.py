"""The dock's content: the four steps, and below them Run with its progress or the reason why it is disabled."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import Qgis, QgsProject
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QSize, Qt, QTimer
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QFrame, QProgressBar, QSizePolicy, QStackedWidget, QToolButton, QWidget

from ...errors import InputError
from ...estimator.reuse import Locator
from ..map import result_layers
from ..text import html, rich, told, tr
from .advanced import Advanced
from .calibration.step import CalibrationStep
from .districts.page import DistrictsPage
from .network.step import NetworkStep
from .readings.step import ReadingsStep
from .record.page import RecordPage
from .results import running
from .results.early import EarlyFinding
from .results.step import ResultsStep
from .sensors.step import SensorsStep
from .setup_buttons import SetupButtons
from .state import inputs, layer_tree, readiness
from .state.readiness import Status
from .state.selection import Selection
from .state.session import Session, Work
from .widgets import controls
from .widgets.controls import WheelGuard, button, column, label, panel, row

ICONS = Path(__file__).parents[2] / "resources" / "icons"
CHECKS = (readiness.network, readiness.sensors, readiness.readings)
_LONGEST_REASON = 160  # characters below the steps; the step itself has all of it


class Workbench(QWidget):
    def __init__(self, iface: Any) -> None:
        super().__init__()
        self._iface = iface
        self._message: Any = None
        self._draw_when_loaded = False
        self._icons = {state: QIcon(str(ICONS / f"{state}.svg")) for state in ("todo", "error", "warning", "ready")}
        self.statuses: list[Status] = []
        session = self.session = Session(QgsProject.instance(), self)
        self._doorman = layer_tree.Doorman(session.project, self)
        self.selection = Selection(session, iface.mapCanvas())
        self.network = NetworkStep(session, self.selection, iface.mapCanvas())
        self.sensors = SensorsStep(session, self.selection, iface.mapCanvas())
        self.readings = ReadingsStep(session, self.selection)
        self.results = ResultsStep(session, self.selection, iface)
        self.calibration = CalibrationStep(session, self.selection)
        self.record = RecordPage(session, self.selection, iface.mapCanvas())
        self.districts = DistrictsPage(session, iface.mapCanvas())
        self.advanced = Advanced(session)
        self.setups = SetupButtons(session, self.results, self.calibration)
        self.network.layout().insertWidget(0, self.setups)

        steps = [self.network, self.sensors, self.readings, self.results]
        self._pages: list[Any] = [*steps, self.calibration, self.districts, self.record, self.advanced]
        self._stack = QStackedWidget()
        titles = [tr("Network"), tr("Sensors"), tr("Readings"), tr("Results")]
        titles += [tr("Calibrate"), tr("Districts"), tr("Record"), tr("Advanced")]
        self.tabs = [self._add_page(title, page) for title, page in zip(titles, self._pages)]
        asides = {
            "mActionMeasure": tr("Calibrate: compare the model with the readings, and mend it."),
            "mIconPolygonLayer": tr("Districts: which of them leak, from their inflows alone."),
            "mActionOpenTable": tr("The record of your leaks, from suspicion to repair."),
            "mActionOptions": tr("Advanced: the estimator, the ranking and the filter's settings."),
        }
        for tab, (icon, tip) in zip(self.tabs[len(steps) :], asides.items()):
            tab.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            tab.setIcon(controls.icon(icon))
            tab.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
            tab.setToolTip(rich(tip))
        for tab in (self.tabs[-3], self.tabs[-1]):
            tab.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)  # the dock is narrow
        self.tabs[-4].setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)  # its text gives way
        self.tabs[-4].setMinimumWidth(2 * self.fontMetrics().height())
        self._locator = Locator()
        self.early = EarlyFinding(session, self.selection)
        self.reason = label()
        self.progress = QProgressBar()
        self.cancel = button(tr("Cancel"), tr("Stop. Nothing of this run is kept."), session.cancel)
        self.working = panel(row(self.progress, self.cancel))
        self.run = button(tr("Run"), "", self.start_run)
        self.run.setIcon(controls.icon("mActionStart"))
        self.run.setMinimumWidth(5 * self.fontMetrics().height())
        rule = QFrame()
        rule.setFrameShape(QFrame.Shape.HLine)
        rule.setFrameShadow(QFrame.Shadow.Sunken)
        footer = row(*reversed(self.tabs[len(steps) :]), None, self.run)
        self.setLayout(
            column(row(*self.tabs[: len(steps)]), self._stack, rule, self.early, self.reason, self.working, footer)
        )
        self.layout().setContentsMargins(4, 2, 4, 4)
        WheelGuard(self)

        self._slow = QTimer(
            self, singleShot=True, timeout=self._show_readiness
        )  # a load that is over in a blink shows no progress
        self._was_loading = False
        self._followed: object = None  # the job whose progress is shown
        session.changed.connect(self.refresh)
        session.advanced.connect(self._advance)
        session.failed.connect(self._complain)
        session.mended.connect(self._clear_message)
        session.told.connect(self._tell)
        session.reopened.connect(self._reopen)
        self.network.example_wanted.connect(self.open_example)
        self.setups.opened.connect(self._show_setup)
        self.sensors.map_needed.connect(self.network.make_layers)
        self.results.run_wanted.connect(self.start_run)
        self.districts.run_wanted.connect(self.start_run)
        self.network.record_chosen.connect(self.record.show_layer)
        self.results.calibration_wanted.connect(lambda: self._turn_to(self.calibration))
        self.results.record_wanted.connect(self._add_to_record)
        self.results.dry_changed.connect(self.record.note_dry)
        self.results.shown.connect(self._show_readiness)
        session.project.readProject.connect(self._show_districts_if_alone)
        session.restore()
        self._show_districts_if_alone()

    def sizeHint(self) -> QSize:
        return QSize(20 * self.fontMetrics().height(), 500)

    @property
    def page(self) -> QWidget:
        return self._pages[self._stack.currentIndex()]

    def show_page(self, page: QWidget) -> None:
        self._stack.setCurrentIndex(self._pages.index(page))
        for tab, each in zip(self.tabs, self._pages):
            tab.setChecked(each is page)
        self._show_readiness()
        self.selection.turn_to(results=page is self.results)
        if page is not self.sensors:
            self.sensors.stop_picking()
        if page is not self.record:
            self.record.stop_pointing()

    def open_example(self) -> None:
        question = tr("Replace the network, sensors and readings that are chosen now with the example's?")
        current, example = self.session.inputs, inputs.example()
        if current != inputs.Inputs() and not controls.confirm(self, question):
            return
        self.session.start_afresh(example)
        self._draw_when_loaded = True

    def start_run(self) -> None:
        self._clear_message()
        earlier = running.searches_of(self.results.run)
        compute = partial(running.locate, earlier=earlier, locator=self._locator, found=self.early.listener())
        self.session.request(Work(tr("Locating leaks"), CHECKS, compute, self._show_result))

    def shut_down(self) -> None:
        self.session.shut_down()
        self.network.mapping.equipment.dispose()
        self.sensors.picker.dispose()
        self.record.stop_pointing()
        self.record.pointer.deleteLater()
        self.selection.dispose()
        self.districts.shut_down()
        self.session.project.readProject.disconnect(self._show_districts_if_alone)
        self._clear_message()

    def refresh(self) -> None:
        session = self.session
        if self._draw_when_loaded and not session.loading:
            self._draw_when_loaded = False
            self.network.make_layers()
            if session.loaded.record:
                self.record.show_layer()
        for step in (*self._pages, self.setups):
            step.refresh()
        if session.loading and not self._was_loading:
            self._slow.start(400)
        self._was_loading = session.loading
        self._show_readiness()

    def _add_page(self, title: str, page: QWidget) -> QToolButton:
        page.layout().setContentsMargins(2, 4, 2, 2)
        self._stack.addWidget(controls.scrolling(page))
        tab = QToolButton()
        tab.setText(title)
        tab.setCheckable(True)
        tab.setAutoRaise(True)
        tab.setIconSize(QSize(self.fontMetrics().height() + 2, self.fontMetrics().height() + 2))
        tab.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        tab.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        tab.clicked.connect(lambda: self._turn_to(page))
        return tab

    def _turn_to(self, page: QWidget) -> None:
        """The map shows what the step speaks of."""
        self.show_page(page)
        if page is self.results:
            self.results.take_the_map()
        elif page is self.sensors:
            self.sensors.loggers.take_the_map()
        elif page is self.calibration:
            self.calibration.take_the_map()

    def _reopen(self) -> None:
        self._locator = Locator()
        self._draw_when_loaded = False
        self._clear_message()
        self.show_page(self.results if result_layers.runs(self.session.project) else self.network)

    def _show_setup(self) -> None:
        self._draw_when_loaded = True
        self.show_page(self.network)
        self._show_districts_if_alone()

    def _show_districts_if_alone(self, _document: object = None) -> None:
        chosen = self.session.inputs
        if chosen.inflows and not (chosen.inp or chosen.pipes):
            self.show_page(self.districts)

    def _show_readiness(self) -> None:
        session = self.session
        self.statuses = [check(session.inputs, session.loaded) for check in CHECKS]
        blocked = next((told(status.reason) for status in self.statuses if status.blocks), "")
        done = Status("warning", self.results.stale) if self.results.stale else Status("ready")
        self.statuses.append(done if self.results.result else Status("todo", tr("Press Run.")))
        meanings = {"ready": tr("This step is ready."), "warning": tr("This step is ready, but read its warnings.")}
        for tab, status in zip(self.tabs, self.statuses):
            tab.setIcon(self._icons[status.state])
            tab.setToolTip(rich(told(status.reason) or meanings[status.state]))
        self.run.setEnabled(not blocked and session.work is None)
        self.run.setToolTip(rich(blocked or tr("Look for leaks and other causes, and rank the pipes.")))

        working = session.work is not None or (session.loading and not self._slow.isActive())
        if working and (self.working.isHidden() or session.job is not self._followed):
            self._followed = session.job
            self._show_fraction(0)
            self.reason.setText(session.work.title if session.work else tr("Reading the inputs"))
        elif not working:
            blocked = "" if self.page is self.districts else blocked  # it needs none of the steps
            self.reason.setText(blocked if len(blocked) <= _LONGEST_REASON else blocked[:_LONGEST_REASON] + "…")
        self.working.setVisible(working)
        self.reason.setVisible(bool(self.reason.text()))

    def _advance(self, fraction: float, stage: str) -> None:
        if not self.working.isHidden() and stage:
            self._show_fraction(fraction if self.session.job or not self.session.work else 0)
            text = told(stage)
            self.reason.setText(text[:1].upper() + text[1:])

    def _show_fraction(self, fraction: float) -> None:
        """Until there is a figure to show, the bar only shows that work goes on."""
        self.progress.setRange(0, 100 if fraction >= 0.01 else 0)
        self.progress.setValue(round(100 * fraction))

    def _show_result(self, outcome: running.Outcome) -> None:
        self.results.add(outcome)
        self.session.change(dry=())  # a setup's dry pipes are now the run's marks, which can be taken back
        self.show_page(self.results)

    def _add_to_record(self, run: result_layers.Run) -> None:
        if self.record.add_run(run):
            self.show_page(self.record)

    def _complain(self, error: InputError) -> None:
        self._say(error.message, Qgis.MessageLevel.Warning, 0)
        if error.nodes or error.links:
            show = button(
                tr("Show on map"), tr("Select on the map"), lambda: self.selection.zoom_to(error.nodes, error.links)
            )
            self._message.layout().addWidget(show)

    def _tell(self, text: str) -> None:
        self._say(text, Qgis.MessageLevel.Info, 6)

    def _say(self, text: str, level: Any, seconds: int) -> None:
        self._clear_message()
        bar = self._iface.messageBar()
        self._message = bar.createMessage("Leak Locator", html(told(text)))
        bar.pushWidget(self._message, level, seconds)

    def _clear_message(self) -> None:
        message, self._message = self._message, None
        if message is not None and not sip.isdeleted(message):
            self._iface.messageBar().popWidget(message)
