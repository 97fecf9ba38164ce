"""The settings that most runs leave alone."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QWidget

from ...estimator.settings import Settings
from ...jobs.declarations import METHOD
from ..text import tr
from .state.session import Session
from .widgets.controls import button, column, label, row
from .widgets.options import OptionBoxes


class Advanced(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.boxes = OptionBoxes(session, METHOD)
        self.trusted = label()
        self.reset = button(
            tr("Restore defaults"),
            tr("Also stops trusting faulty sensors, and forgets the causes that were confirmed or ruled out."),
            lambda: session.change(settings=Settings()),
        )
        intro = label(tr("The defaults suit any network. Point at a setting to see what it does."))
        self.setLayout(column(intro, self.boxes.form(), self.trusted, row(self.reset, None), None))
        self.layout().setSpacing(8)

    def refresh(self) -> None:
        settings = self._session.inputs.settings
        self.boxes.refresh()
        for name in ("iterations", "process_noise", "measurement_noise", "as_published"):
            self.boxes[name].setEnabled(settings.estimator.startswith("ukf"))
        self.boxes["weight_interval"].setEnabled(settings.estimator == "ukf-aw-gsi")
        self.boxes["max_leaks"].setEnabled(settings.rank_by == "signature")
        self.trusted.setText(tr("Kept even if they look faulty: {tags}").format(tags=", ".join(settings.trusted)))
        self.trusted.setVisible(bool(settings.trusted))
        self.reset.setEnabled(settings != Settings())
