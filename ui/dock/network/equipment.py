"""The sources, tanks, pumps and PRVs of a network from layers: as the layers give them, and as marked."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from qgis.core import QgsCoordinateTransform, QgsCsException, QgsPointXY
from qgis.gui import QgsMapCanvas, QgsMapToolEmitPoint
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QWidget

from ....errors import InputError
from ....formats.assets.places import pipe_snapper
from ....formats.inventory.placing import TITLES
from ....formats.inventory.plan import MARKS
from ....formats.layers.meanings import STORES
from ...tables.geometry import crs_of
from ...text import told, tr
from ..state.selection import Selection
from ..state.session import Session
from ..widgets.controls import RED, button, column, combo, icon_button, metres, row
from ..widgets.table import Column, Look, Table

_SNAP_PIXELS = 14


class Entry(NamedTuple):
    kind: str
    place: str  # as a mark names it
    value: float | None  # m
    element: str = ""  # its node or link
    is_marked: bool = True


class EquipmentTable(QWidget):
    def __init__(self, session: Session, selection: Selection, canvas: QgsMapCanvas) -> None:
        super().__init__()
        self._session, self._selection, self._canvas = session, selection, canvas
        self.table = Table(
            [
                Column(tr("Kind"), tr("What it is."), lambda each: told(TITLES.get(each.kind, each.kind))),
                Column(tr("Place"), tr("Its node or link."), lambda each: each.element or each.place),
                Column(
                    tr("Value (m)"),
                    tr(
                        "Double-click to give it. For a source or a tank, the water level above the datum. For a PRV, "
                        "its outlet pressure. For a pump, the head that it adds."
                    ),
                    lambda each: "" if each.value is None else f"{each.value:g}",
                    self._set_value,
                    number=True,
                ),
            ],
            stretch=1,
            look=lambda each: Look(background=f"#33{RED[1:]}" if each.value is None and each.kind in MARKS else ""),
            most=6,
        )
        self.table.chosen.connect(self._reveal)
        self.table.deleted.connect(self._unmark)
        self.kind = combo(((told(TITLES[kind]), kind) for kind in MARKS), tr("What to mark."))
        self.pick = button(tr("Click on the map"), tr("Then click the pipe where it stands."), self._toggle)
        self.pick.setCheckable(True)
        self.mark = button(
            tr("Mark selected junctions"),
            tr("Select them in the junction layer, then press this."),
            self._mark_selected,
        )
        self.unmark = icon_button("symbologyRemove", tr("Remove the marks selected in the table"), self._unmark)
        self.setLayout(column(self.table, row(self.kind, self.pick, self.unmark), row(self.mark, None)))
        self.tool = QgsMapToolEmitPoint(canvas)
        self.tool.canvasClicked.connect(self._clicked)
        self.tool.deactivated.connect(self._show_idle)
        session.reopened.connect(lambda: self.kind.setCurrentIndex(0))

    def dispose(self) -> None:
        self._canvas.unsetMapTool(self.tool)
        self.tool.deleteLater()

    def hideEvent(self, event: object) -> None:
        self._canvas.unsetMapTool(self.tool)
        super().hideEvent(event)

    def refresh(self) -> None:
        inputs, model = self._session.inputs, self._session.loaded.model
        items = model.inventory.equipment if model.inventory else ()
        by_mark = {each.mark: each for each in items}
        marks = [(place, "source", place, value) for place, value in inputs.sources.items()]
        marks += [(key, *key.partition(":")[::2], value) for key, value in inputs.marks.items()]
        rows = []
        for key, kind, place, value in marks:
            found = by_mark.get(key)
            known = found.values.get(found.measure) if found else None
            rows.append(Entry(kind, place, known if value is None else value, found.element if found else ""))
        for each in (each for each in items if not each.mark):
            value = each.values.get(each.measure) if each.kind in MARKS else None
            rows.append(Entry(each.kind, each.name, value and round(value, 2), each.element, False))
        self.table.set_rows(rows)
        self.pick.setEnabled(model.network is not None)
        self.mark.setVisible(bool(inputs.junctions))

    def _toggle(self) -> None:
        if self.pick.isChecked():
            self._canvas.setMapTool(self.tool)
        else:
            self._canvas.unsetMapTool(self.tool)

    def _show_idle(self) -> None:
        self.pick.setChecked(False)

    def _clicked(self, point: QgsPointXY, pressed: Qt.MouseButton) -> None:
        network, kind = self._session.loaded.model.network, self.kind.currentData()
        if network is None or pressed != Qt.MouseButton.LeftButton:
            self._canvas.unsetMapTool(self.tool)
            return
        transform = QgsCoordinateTransform(
            self._canvas.mapSettings().destinationCrs(), crs_of(network), self._session.project
        )
        beside = QgsPointXY(point.x() + _SNAP_PIXELS * self._canvas.mapUnitsPerPixel(), point.y())
        with suppress(QgsCsException):
            here, there = transform.transform(point), transform.transform(beside)
            snapper, clicked = pipe_snapper(network), np.array([here.x(), here.y()])
            nearby, reach = snapper.near(clicked[None]), here.distance(there)
            if nearby.distance[0, 0] > reach * snapper.scale:
                return
            gaps = np.hypot(*(network.xy - clicked).T)
            on_node = kind in STORES and np.nanmin(gaps) <= reach  # a pump or a PRV on a tee would have no one pipe
            x, y = (
                network.xy[np.nanargmin(gaps)] if on_node else network.point_on(nearby.link[0, 0], nearby.along[0, 0])
            )
            self._canvas.unsetMapTool(self.tool)
            self._set({(kind, f"{x:.2f} {y:.2f}"): None})
            self._session.told.emit(tr("Marked. Now give its value in the table."))

    def _mark_selected(self) -> None:
        inputs, kind = self._session.inputs, self.kind.currentData()
        names = [name for name in self._selection.in_layer(self._session.layer(inputs.junctions)) if name]
        if not names:
            template = "No junction with an ID is selected. Select the sources in the junction layer first."
            self._session.failed.emit(InputError(template))
        given = {(each.kind, each.place) for each in self.table.rows}
        self._set({(kind, name): None for name in names if (kind, name) not in given})

    def _set(self, values: dict[tuple[str, str], float | None]) -> None:
        inputs = self._session.inputs
        sources, marks = dict(inputs.sources), dict(inputs.marks)
        for (kind, place), value in values.items():
            if kind == "source" and f"{kind}:{place}" not in marks:
                sources[place] = value
            else:
                marks[f"{kind}:{place}"] = value
        self._session.change(sources=sources, marks=marks)

    def _set_value(self, entry: Entry, text: str) -> None:
        with self._session.reporting():
            if entry.kind not in (*MARKS, "control valve"):
                raise InputError("The setting of this kind of valve comes only from its layer.")
            self._set({(entry.kind if entry.kind in MARKS else "prv", entry.place): metres(text)})

    def _unmark(self) -> None:
        inputs, chosen = self._session.inputs, self.table.selected()
        gone = {f"{each.kind}:{each.place}" for each in chosen if each.is_marked}
        if chosen and not gone:
            self._session.told.emit(tr("That comes from a layer. To leave it out, change what its type means."))
        self._session.change(
            sources={place: value for place, value in inputs.sources.items() if f"source:{place}" not in gone},
            marks={key: value for key, value in inputs.marks.items() if key not in gone},
        )

    def _reveal(self, rows: list[Entry]) -> None:
        nodes, links = (
            [each.element or each.place for each in rows if (each.kind in STORES) == at] for at in (True, False)
        )
        self._selection.reveal(nodes, links)
