"""Saving the dock's inputs as a setup, and opening one."""

from __future__ import annotations

from dataclasses import replace

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QFormLayout, QWidget

from ...errors import InputError
from ...jobs.setup_file import read_setup, write_setup
from ..text import tr
from .calibration.step import CalibrationStep
from .results import running
from .results.step import ResultsStep
from .state import setups
from .state.inputs import Inputs
from .state.loading import Loaded
from .state.session import Session, Work
from .widgets import controls
from .widgets.controls import Note, Notes, button, column


class SetupButtons(QWidget):
    opened = pyqtSignal()

    def __init__(self, session: Session, results: ResultsStep, calibration: CalibrationStep) -> None:
        super().__init__()
        self._session, self._results, self._calibration = session, results, calibration
        tip = tr("Take the network, sensors, readings and settings from a saved setup.")
        self.open = button(tr("Open setup…"), tip, self._open)
        tip = tr("Save all that you have chosen to a file, for another project, Processing or the command line.")
        self.save = button(tr("Save setup…"), tip, self._save)
        self.notes = Notes()  # the message bar would hide the remedy of a long refusal
        both = QFormLayout()  # side by side where the language leaves room for that
        both.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        both.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        both.addRow(self.open, self.save)
        self.setLayout(column(both, self.notes))
        session.reopened.connect(lambda: self.notes.set([]))

    def refresh(self) -> None:
        self.open.setEnabled(self._session.work is None)
        self.save.setEnabled(self._session.work is None and self._session.inputs != Inputs())

    def _open(self) -> None:
        session = self._session
        question = tr("Replace the network, sensors and readings that are chosen now with the setup's?")
        for path in controls.ask_to_open(self, tr("Open a setup"), tr("Setups (*.ini)")):
            try:
                setup = read_setup(path)
                if session.inputs == Inputs() or controls.confirm(self, question):
                    session.start_afresh(setups.to_inputs(setup, session.project))
                    self.opened.emit()
                    text = tr("The setup takes its periods from an onset. Here, choose one with Find when leaks began.")
                    self.notes.set([Note(text)] if setup.onset else [])
            except InputError as error:
                self.notes.set([Note.of(error)])

    def _save(self) -> None:
        """It waits until the inputs have been read, since they say which sensors and CRS are in use."""
        earlier = running.searches_of(self._results.run)

        def with_dry_pipes(loaded: Loaded, _progress: object) -> Loaded:
            return replace(loaded, inputs=replace(loaded.inputs, dry=running.dry_pipes(loaded, earlier)))

        self.notes.set([])
        self._session.request(Work(tr("Saving the setup"), (), with_dry_pipes, self._write))

    def _write(self, loaded: Loaded) -> None:
        try:
            setup = replace(setups.to_setup(loaded, self._session.project), period=self._calibration.period)
            if path := controls.ask_to_save(self, tr("Setup"), "setup.ini"):
                write_setup(setup, path)
                self._session.told.emit(tr("Saved {name}.").format(name=path.name))
        except InputError as error:
            self.notes.set([Note.of(error)])
