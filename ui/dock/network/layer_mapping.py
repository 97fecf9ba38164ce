"""What a network needs when it comes from layers alone: its sources, its fields and a snapping tolerance."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QWidget

from ....errors import InputError
from ....formats.assets.roles import ROLES
from ....formats.layers.network import DEFAULT_TOLERANCE
from ....jobs.declarations import OPTIONS
from ....jobs.roles import FIELD_ROLES
from ...text import tr
from ..state.selection import Selection
from ..state.session import Session
from ..widgets.controls import Offer, button, column, fold, icon_button, metres, row
from ..widgets.options import OptionBoxes
from ..widgets.table import Column, Table


class LayerMapping(QWidget):
    def __init__(self, session: Session, selection: Selection) -> None:
        super().__init__()
        self._session, self._selection = session, selection
        self.sources = Table(
            [
                Column(tr("Junction"), tr("Where water enters the network."), lambda source: source[0]),
                Column(
                    tr("Head (m)"),
                    tr("Double-click to give the water level above the datum. Empty: the junction's elevation."),
                    lambda source: "" if source[1] is None else f"{source[1]:g}",
                    self._set_head,
                    number=True,
                ),
            ],
            stretch=0,
            most=5,
        )
        self.sources.chosen.connect(lambda rows: selection.reveal([name for name, _ in rows], ()))
        self.sources.deleted.connect(self._unmark)
        self.mark = button(
            tr("Mark selected junctions"),
            tr("Select the reservoirs and inlets in the junction layer, then press this."),
            self._mark,
        )
        self.unmark = icon_button("symbologyRemove", tr("Remove the sources selected in the table"), self._unmark)

        roles = [role for name, role in FIELD_ROLES.items() if name not in (*ROLES, "junction_id", "pipe_id")]
        self.boxes = OptionBoxes(session, [OPTIONS["tolerance"], *roles], empty=f"{DEFAULT_TOLERANCE:g}")
        self.fields = fold(tr("Fields and units"), self.boxes.form(), folded=False)
        self.offer = Offer(self.fields, self.boxes)
        sources = fold(tr("Sources"), column(self.sources, row(self.mark, None, self.unmark)), folded=False)
        self.setLayout(column(sources, self.fields))

    def refresh(self, undecided: str) -> None:
        self.sources.set_rows(list(self._session.inputs.sources.items()))
        self.boxes.refresh()
        self.offer.point_at(undecided)

    def _mark(self) -> None:
        inputs = self._session.inputs
        names = [name for name in self._selection.in_layer(self._session.layer(inputs.junctions)) if name]
        if not names:
            template = "No junction with an ID is selected. Select the sources in the junction layer first."
            self._session.failed.emit(InputError(template))
        self._session.change(sources={**dict.fromkeys(names), **inputs.sources})

    def _unmark(self) -> None:
        gone = dict(self.sources.selected())
        self._session.change(sources={k: v for k, v in self._session.inputs.sources.items() if k not in gone})

    def _set_head(self, source: tuple[str, float | None], text: str) -> None:
        with self._session.reporting():
            self._session.change(sources={**self._session.inputs.sources, source[0]: metres(text)})
