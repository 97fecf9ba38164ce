"""The list of the leak record's changes, from which any one can be undone."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QWidget

from ....formats.record.history import Change, last_in_force
from ...text import rich, told, tr
from ..widgets.controls import button, column, fold, label, row
from ..widgets.table import Column, Table


class History(QWidget):
    undo_wanted = pyqtSignal(int)

    def __init__(self) -> None:
        super().__init__()
        self._changes: Sequence[Change] = ()
        columns = [
            Column("#", tr("The change's number."), lambda change: str(change.number), number=True),
            Column(tr("Change"), tr("Click a change to read it, or to undo it."), lambda each: told(each.describe())),
        ]
        self.table = Table(columns, stretch=1, most=3)
        self.table.chosen.connect(lambda _: self._show_target())
        self.about = label()
        self.undo = button("", "", self._undo)
        self.fold = fold(tr("History"), column(self.table, self.about))
        self.setLayout(column(row(self.undo, None), self.fold))

    def set(self, changes: Sequence[Change]) -> None:
        if changes != self._changes:
            self._changes = changes
            self.table.set_rows(changes[::-1])
            self.table.clearSelection()
        self.setVisible(bool(changes))
        self._show_target()

    def _target(self) -> Change | None:
        return next(iter(self.table.selected()), None) or last_in_force(self._changes)

    def _show_target(self) -> None:
        change = self._target()
        self.undo.setVisible(change is not None)
        self.undo.setText(tr("Undo change {number}").format(number=change.number) if change else "")
        self.about.setText(f"{change.time:%Y-%m-%d %H:%M}. {told(change.describe())}" if change else "")
        self.undo.setToolTip(rich(tr("Put back what this change replaced.") + "\n" + self.about.text()))

    def _undo(self) -> None:
        if change := self._target():
            self.undo_wanted.emit(change.number)
