"""Is the model good enough? Its errors before and after calibration, what to check, and the mended file."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from typing import Any

from qgis.PyQt.QtWidgets import QTabWidget, QWidget

from ....errors import InputError
from ....estimator.calibration.result import TOLERANCES, Calibration
from ....estimator.findings import ANSWER, DOUBT, FAULT, NOTE, Finding
from ....estimator.model.readings import Period
from ....estimator.progress import Progress, part
from ....estimator.wording import sentence
from ....formats.assets.combine import as_read
from ....formats.inp.calibrated import CalibratedInp, calibrated_inp
from ....formats.results import calibration as files
from ....jobs.declarations import OPTIONS
from ...map import calibration_layers
from ...text import told, tr
from ..network.assets import layer_box
from ..state import freshness, layer_tree, readiness, sensor_layer, wording
from ..state.loading import Loaded
from ..state.selection import Selection
from ..state.session import Session, Work
from ..widgets import controls
from ..widgets.controls import Note, Notes, button, column, combo, fill, form, label, panel, row
from ..widgets.table import Column, Table
from .hydrants import HydrantTable
from .plot import AgreementPlot

_CHECKS = (readiness.network, readiness.sensors, readiness.files)


@dataclass(frozen=True, eq=False)
class Outcome:
    calibration: Calibration
    model: CalibratedInp | None
    digests: freshness.Digests


def _period(loaded: Loaded, choice: str) -> Period | None:
    if choice != "all" or loaded.readings is None:
        return getattr(loaded.inputs, choice, None)
    return Period(loaded.readings.times[0].item(), loaded.readings.times[-1].item() + timedelta(seconds=1))


def _compute(loaded: Loaded, progress: Progress, *, choice: str) -> Outcome:
    from ....estimator.calibration.calibrate import calibrate

    inputs, readings, period = loaded.inputs, loaded.series, _period(loaded, choice)
    if period is None:
        raise InputError("Set the periods.")
    if loaded.tests_error is not None:
        raise loaded.tests_error
    network, fitting = as_read(loaded.network, readings.sensors), part(progress, 0, 0.8)
    calibration = calibrate(
        network, readings, period=period, tests=loaded.tests, settings=inputs.settings, progress=fitting
    )
    model = calibrated_inp(calibration, encoding=inputs.options.encoding, progress=part(progress, 0.8, 1.0))
    return Outcome(calibration, model, loaded.digests)


class CalibrationStep(QWidget):
    def __init__(self, session: Session, selection: Selection) -> None:
        super().__init__()
        self._session, self._selection = session, selection
        self.outcome: Outcome | None = None
        self.periods = combo(tip=told(OPTIONS["period"].help))
        self.start = button(
            tr("Calibrate"), tr("Compare the model with the readings, and fit it to them."), self._start
        )
        self.test_layer, self.test_problem = layer_box(session, "hydrant_tests"), Notes()
        self.tests = HydrantTable(self._locate)
        self.hint = label(
            tr(
                "Is the model good enough? This compares it with the readings, says what is likely wrong, and makes "
                "a calibrated copy of the INP file. It is optional: Run fits the model by itself."
            )
        )
        self.verdict, self.findings = Notes(), Notes(most=30)
        self.findings.located.connect(self._locate)
        self.shares = Table(_share_columns(), stretch=0, most=4)
        self.stages = combo(
            [(title, stage) for stage, title in calibration_layers.stage_titles().items()],
            tr("Whose errors the map shows."),
        )
        self.stages.activated.connect(lambda _: self._set_stage())
        self.save = button(
            tr("Save…"), tr("Write calibrated.inp, the list of its changes and these tables to a folder."), self._save
        )
        self.plot = AgreementPlot()
        self.plot.picked.connect(selection.reveal)
        self.sensors = Table(_sensor_columns(), stretch=0)
        self.sensors.chosen.connect(self._choose)
        findings = controls.scrolling(panel(column(self.findings, None)))
        self.tabs = QTabWidget()
        self.tabs.setDocumentMode(True)
        for page, title in (
            (self.plot, tr("Plot")),
            (self.sensors, tr("Sensors")),
            (findings, ""),
            (self.tests, tr("Tests")),
        ):
            self.tabs.addTab(page, title)
        self.body = panel(column(self.verdict, self.shares, row(self.stages, self.save), self.tabs, grow=self.tabs))
        choices = form((told(OPTIONS["hydrant_tests"].label), self.test_layer)), self.test_problem
        self.setLayout(column(*choices, row(self.periods, self.start), self.hint, self.body, None, grow=self.body))
        session.reopened.connect(self._show)
        session.project.layersAdded.connect(self._list_layers)
        session.project.layersRemoved.connect(self._list_layers)
        self._list_layers()
        self._show()

    @property
    def period(self) -> Period | None:
        return _period(self._session.loaded, self.periods.currentData())

    def refresh(self) -> None:
        session = self._session
        titles = {"period": tr("The setup's period"), "baseline": tr("The baseline"), "event": tr("The event")}
        choices = [(title, name) for name, title in titles.items() if getattr(session.inputs, name)]
        choices.append((tr("All the readings"), "all"))
        fill(self.periods, choices, self.periods.currentData() if self.periods.count() > 1 else None)
        if self.test_layer.currentLayer() is not (layer := session.layer(session.inputs.hydrant_tests)):
            self.test_layer.setLayer(layer)
        problem = session.loaded.tests_error
        self.test_problem.set([Note(told(problem), "error")] if problem else [])
        ready = not any(check(session.inputs, session.loaded).blocks for check in _CHECKS)
        self.start.setEnabled(ready and session.work is None)
        if self.outcome is not None and not session.loading:
            self.verdict.set(_headlines(self.outcome, session.loaded))

    def _list_layers(self, _layers: object = None) -> None:
        session = self._session
        self.test_layer.setExceptedLayerList(list(filter(sensor_layer.is_ours, session.project.mapLayers().values())))
        self.test_layer.setLayer(session.layer(session.inputs.hydrant_tests))

    def take_the_map(self) -> None:
        if (group := layer_tree.last(self._session.project, layer_tree.CALIBRATION)) is not None:
            layer_tree.show_alone(self._session.project, group)

    def _start(self) -> None:
        compute = partial(_compute, choice=self.periods.currentData())
        self._session.request(Work(tr("Calibrating the model"), _CHECKS, compute, self._add))

    def _add(self, outcome: Outcome) -> None:
        name = tr("Calibration: {period}").format(period=wording.period(outcome.calibration.period))
        with controls.waiting():
            group = calibration_layers.add_calibration(self._session.project, outcome.calibration, name)
            group.setCustomProperty(layer_tree.CALIBRATION, True)
            self._show(outcome)
            self._set_stage()

    def _show(self, outcome: Outcome | None = None) -> None:
        self.outcome = outcome
        self.hint.setVisible(outcome is None)
        self.body.setVisible(outcome is not None)
        self.plot.set_calibration(outcome.calibration if outcome else None)
        if outcome is None:
            return
        calibration, model = outcome.calibration, outcome.model
        titles = {**calibration_layers.stage_titles(), "replay": tr("In EPANET")}
        self.shares.set_rows([(titles[name], each) for name, each in files.agreements(calibration, model).items()])
        self.sensors.set_rows(sorted(files.agreement_rows(calibration), key=_worst_gauges_first))
        self.tests.set_calibration(calibration)
        self.tabs.setTabVisible(3, bool(calibration.tests))
        self.verdict.set(_headlines(outcome, self._session.loaded))
        findings = [each for each in files.all_findings(calibration, model) if each.weight != ANSWER]
        self.findings.set([*map(_note, findings)] or [Note(tr("Nothing stands out as wrong."), "good")])
        self.tabs.setTabText(2, tr("To check ({count})").format(count=sum(each.weight != NOTE for each in findings)))

    def _set_stage(self) -> None:
        self.plot.set_stage(self.stages.currentData())
        if (group := layer_tree.last(self._session.project, layer_tree.CALIBRATION)) is not None:
            calibration_layers.show_stage(group, self.stages.currentData())
        self.take_the_map()

    def _choose(self, rows: list[dict[str, Any]]) -> None:
        self.plot.show_sensor([each["tag"] for each in rows])
        nodes, links = ([each["element"] for each in rows if (each["kind"] == "flow") == on] for on in (False, True))
        self._selection.reveal(nodes, links)

    def _locate(self, nodes: tuple[str, ...], links: tuple[str, ...]) -> None:
        self.take_the_map()
        self._selection.zoom_to(nodes, links)

    def _save(self) -> None:
        outcome = self.outcome
        folder = outcome and controls.ask_for_folder(
            self, tr("Folder for the calibrated model"), files.CALIBRATION_FILES
        )
        if outcome is None or not folder:
            return
        with self._session.reporting():
            with controls.waiting():
                files.write_folder(outcome.calibration, outcome.model, folder, gis=False)
            self._session.told.emit(
                tr("Saved {path}.").format(path=folder / "calibrated.inp" if outcome.model else folder)
            )


def _headlines(outcome: Outcome, loaded: Loaded) -> list[Note]:
    calibration = outcome.calibration
    is_good = files.all_findings(calibration, outcome.model)[0].kind == "model_good"
    notes = [Note(files.verdict(calibration, outcome.model, tr), "good" if is_good else "warning", bold=True)]
    changed = freshness.changes(outcome.digests, loaded.digests)
    if tuple(each.test for each in calibration.tests) != loaded.tests:
        changed.append(tr("the hydrant tests"))
    if changed:
        notes.append(Note(tr("Changed since this calibration: {inputs}.").format(inputs=", ".join(changed))))
    return notes


def _note(finding: Finding) -> Note:
    tone = {NOTE: "info", FAULT: "error", DOUBT: "error"}.get(finding.weight, "warning")
    return Note(sentence(finding, tr), tone, finding.nodes, finding.links)


def _worst_gauges_first(each: dict[str, Any]) -> tuple[bool, float]:
    return each["unit"] != "m", -(each["before"] or 0.0)


def _share_columns() -> list[Column]:
    tip = tr("The share of pressures within this of the reading. Modellers usually ask for 85%, 95% and 100%.")
    what = tr("Left out is the honest figure: each gauge against a model calibrated without it.")
    return [
        Column(tr("Model"), what, lambda each: each[0]),
        *(Column(f"{most:g} m", tip, partial(_share, at), number=True) for at, most in enumerate(TOLERANCES)),
        Column("RMSE", tr("The typical error, in m."), lambda each: f"{each[1].rmse:.2f}", number=True),
    ]


def _share(at: int, each: Any) -> str:
    return f"{each[1].within[at]:.0%}"


def _sensor_columns() -> list[Column]:
    def error(stage: str, each: dict[str, Any]) -> str:
        return "" if each[stage] is None else f"{each[stage]:.2f}"

    def tag(each: dict[str, Any]) -> str:
        return each["tag"] if each["unit"] == "m" else f"{each['tag']} (L/s)"

    tip = tr("The typical error (RMSE), in m at a gauge.")
    return [
        Column(tr("Sensor"), tr("Click a row to see it on the map, and over time in the plot."), tag),
        *(
            Column(title, tip, partial(error, stage), number=True)
            for stage, title in calibration_layers.stage_titles().items()
        ),
    ]
