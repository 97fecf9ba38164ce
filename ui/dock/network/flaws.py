"""The likely errors in the drawing of the pipes, worst first, each with a box that mends it in our copy."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QWidget

from ....estimator.check import Flaw
from ...text import told, tr
from ..state.selection import Selection
from ..state.session import Session
from ..widgets.controls import GREY, button, column, fold, label, row
from ..widgets.table import Column, Look, Table


class FlawTable(QWidget):
    def __init__(self, session: Session, selection: Selection) -> None:
        super().__init__()
        self._session, self._selection = session, selection
        self._flaws: tuple[Flaw, ...] = ()
        self.table = Table(
            [
                Column(tr("No."), tr("Its number on the map."), lambda each: str(each[0]), number=True),
                Column(
                    tr("Mend"),
                    tr("Tick to mend it in our copy. Your layer is not changed."),
                    lambda each: self._is_mended(each[1]),
                    lambda each, wanted: self._mend([each[1]], wanted),
                ),
                Column(tr("Likely error"), tr("Click to see it on the map."), lambda each: told(each[1].message)),
            ],
            stretch=2,
            look=lambda each: Look(colour=GREY * each[1].is_mended, tip=_explained(each[1])),
            most=8,
        )
        self.table.chosen.connect(self._show)
        self.detail = label()
        self.mend = button(
            tr("Mend selected"),
            tr("Mend those that are selected in the table."),
            lambda: self._mend([flaw for _, flaw in self.table.selected()], True),
        )
        self.undo = button(tr("Undo all"), tr("Take the pipes as they are drawn."), lambda: session.change(mends=()))
        self.fold = fold("", column(self.table, self.detail, row(self.mend, self.undo, None)), folded=False)
        self.setLayout(column(self.fold))

    def refresh(self) -> None:
        inventory, mends = self._session.loaded.model.inventory, self._session.inputs.mends
        flaws = inventory.flaws if inventory else ()
        if flaws != self._flaws:
            self._flaws = flaws
            self.table.set_rows(list(enumerate(flaws, 1)))
            self.detail.clear()
        self.detail.setVisible(bool(self.detail.text()))
        self.fold.setTitle(tr("Likely errors ({count})").format(count=sum(not flaw.is_mended for flaw in flaws)))
        self.undo.setEnabled(bool(mends))
        self.setVisible(bool(flaws or mends))

    def _is_mended(self, flaw: Flaw) -> bool:
        return not {flaw.key, flaw.kind}.isdisjoint(self._session.inputs.mends)

    def _mend(self, flaws: list[Flaw], wanted: bool) -> None:
        """A kind, which a setup may name for all of it, gives way to the keys."""
        keys, kinds = {flaw.key for flaw in flaws}, {flaw.kind for flaw in self._flaws}
        mends = {*self._session.inputs.mends, *(flaw.key for flaw in self._flaws if self._is_mended(flaw))} - kinds
        self._session.change(mends=tuple(sorted(mends | keys if wanted else mends - keys)))

    def _show(self, rows: list[tuple[int, Flaw]]) -> None:
        self.detail.setText(_explained(rows[0][1]) if len(rows) == 1 else "")
        self.detail.setVisible(len(rows) == 1)
        if len(rows) == 1:
            flaw = rows[0][1]
            self._selection.zoom_to((), flaw.pipes, None if flaw.kind == "island" else flaw.xy)


def _explained(flaw: Flaw) -> str:
    return tr("{problem} To mend: {remedy}.").format(problem=told(flaw.message), remedy=told(flaw.remedy))
