"""What each value of a status, a type or a material was taken to mean, open to correction."""

from __future__ import annotations

from itertools import groupby

from qgis.PyQt.QtWidgets import QWidget

from ....errors import Message
from ....estimator.check import Statement
from ....formats.inventory.placing import TITLES
from ....formats.layers.meanings import choices_for
from ....jobs.declarations import OPTIONS
from ...text import told, tr
from ..state.session import Session
from ..widgets.controls import GREY, ORANGE, column, fold
from ..widgets.table import Column, Look, Table

_TITLES = {
    **TITLES,
    "": Message("not understood"),
    "nothing": Message("nothing"),
    "open": Message("open"),
    "closed": Message("closed"),
    "in use": Message("in use"),
    "abandoned": Message("abandoned"),
    "main": Message("main"),
    "service": Message("service line"),
    "stub": Message("hydrant or washout stub"),
    "valve": Message("isolating valve"),
    "not isolating": Message("isolates no main"),
    "check valve": Message("check valve"),
    "junction": Message("junction"),
    "plastic": Message("plastic"),
    "copper": Message("copper"),
    "asbestos cement": Message("asbestos cement"),
    "ductile iron": Message("ductile iron"),
    "steel": Message("steel"),
    "concrete": Message("concrete"),
    "galvanised iron": Message("galvanised iron"),
    "cast iron": Message("cast iron"),
}


class MeaningTable(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: list[Statement] = []
        self.table = Table(
            [
                Column(tr("Value"), tr("As the layer has it, and how many features do."), _heading),
                Column(
                    tr("Means"),
                    tr("Double-click to correct it. Your layer is not changed."),
                    lambda each: session.inputs.meanings.get(each.key, each.meaning),
                    self._correct,
                    _choices,
                    lambda each: _title(session.inputs.meanings.get(each.key, each.meaning)),
                ),
            ],
            stretch=0,
            look=_look,
            most=12,
        )
        self.fold = fold("", column(self.table))
        self.setLayout(column(self.fold))

    def refresh(self) -> None:
        rows = list(self._session.loaded.model.meanings.values())
        understood = {(each.layer, each.field) for each in rows if each.meaning}
        rows.sort(key=lambda each: (each.layer, each.field) not in understood)  # fields of bare codes come last
        if rows != self._shown:
            self._shown, listed = rows, []
            for (layer, field), group in groupby(rows, lambda each: (each.layer, each.field)):
                listed += [Statement(layer, field, "", 0, ""), *group]  # under a heading, which has no value
            self.table.set_rows(listed)
            self.table.clearSpans()
            for at in (at for at, each in enumerate(listed) if not each.value):
                self.table.setSpan(at, 0, 1, 2)
        self.fold.setTitle(tr("What the values mean ({count})").format(count=len(rows)))
        self.setVisible(bool(rows))

    def _correct(self, statement: Statement, meaning: str) -> None:
        if not statement.value:
            return
        meanings = {**self._session.inputs.meanings, statement.key: meaning}
        self._session.change(meanings={key: each for key, each in meanings.items() if each})


def _look(statement: Statement) -> Look:
    colour = GREY if not statement.value else "" if statement.meaning else ORANGE
    return Look(background=colour and f"#44{colour[1:]}")


def _title(meaning: str) -> str:
    return told(_TITLES.get(meaning, meaning))


def _choices(statement: Statement) -> list[tuple[str, str]]:
    listed = [(_title(each), each) for each in choices_for(statement.layer, statement.is_material)]
    return [(tr("As we understand it"), ""), *listed]


def _heading(statement: Statement) -> str:
    if statement.value:
        return f"{statement.value} ({statement.count})"
    return f"{statement.field} ({told(OPTIONS[statement.layer].label)})"
