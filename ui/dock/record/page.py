"""The page on which the analyst keeps the leak record."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateTransform, QgsCsException, QgsPointXY
from qgis.gui import QgsMapCanvas, QgsMapToolEmitPoint
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QWidget

from ....errors import InputError
from ....estimator.model.network import Network
from ....estimator.result import Result
from ....formats.record import geopackage, keeping, requests, summary
from ....formats.record.entries import Entry, place
from ....formats.record.informing import is_about
from ...map.result_layers import Run
from ...tables import geometry
from ...text import rich, tr
from ..results import cards
from ..state.selection import Selection
from ..state.session import Session
from ..widgets import controls
from ..widgets.controls import Note, Notes, button, column, icon_button, label, panel, row
from ..widgets.table import Table
from . import columns
from . import layer as record_layer
from .history import History


class RecordPage(QWidget):
    def __init__(self, session: Session, selection: Selection, canvas: QgsMapCanvas) -> None:
        super().__init__()
        self._session, self._selection, self._canvas = session, selection, canvas
        self._entries: tuple[Entry, ...] = ()
        self._shown_for: object = None
        self._watched: set[str] = set()
        self.pointer = QgsMapToolEmitPoint(canvas)
        self.pointer.canvasClicked.connect(self._found_at)
        self.pointer.deactivated.connect(self._show_pointing)

        self.name = label()
        self.new = icon_button("mActionFileNew", tr("Start a new leak record"), self.start)
        self.open = icon_button("mActionFileOpen", tr("Open a leak record"), self._open)
        self.forget = icon_button("mActionRemove", tr("Stop using this record. Its file stays."), lambda: self._use(""))
        self.table = Table(
            columns.of(self._set_status, self._set_flow, self._set_date, self._set_began), stretch=2, look=columns.look
        )
        self.table.chosen.connect(self._show_on_map)
        self.table.deleted.connect(self._delete)
        self.found = button(
            tr("Found here"),
            tr("Click on the map where the selected leak really was. With none selected, that adds a leak."),
            self._point,
        )
        self.found.setCheckable(True)
        self.dry = button(
            tr("Dry"), tr("The crew searched its whole area and found no leak."), lambda: self._mark("dry")
        )
        self.repaired = button(tr("Repaired"), tr("The selected leak was repaired."), lambda: self._mark("repaired"))
        for each in (self.dry, self.repaired):
            each.setMinimumWidth(3 * self.fontMetrics().height())
        self.delete = icon_button("mActionDeleteSelected", tr("Delete the selected entries"), self._delete)
        self.hint = label()
        self.about = Notes()
        self.summary = Notes()
        for notes in (self.about, self.summary):
            notes.located.connect(selection.zoom_to)
        self.history = History()
        self.history.undo_wanted.connect(lambda number: self._change(undo=number))
        tools = row(self.found, self.dry, self.repaired, self.delete)
        self.body = panel(column(self.table, tools, self.about, self.history, grow=self.table))
        top = row(self.name, self.new, self.open, self.forget, grow=self.name)
        self.setLayout(column(top, self.summary, self.body, self.hint, None, grow=self.body))
        session.reopened.connect(self._watched.clear)

    def refresh(self) -> None:
        path, loaded = self._session.inputs.record, self._session.loaded
        self.name.setText(Path(path).name if path else tr("No leak record is in use."))
        self.name.setToolTip(rich(path) if path else "")
        self.forget.setEnabled(bool(path))
        self.body.setVisible(bool(path) and loaded.record_error is None)
        self.body.setEnabled(loaded.model.network is not None)
        if not self._session.loading:
            if loaded is not self._shown_for:  # showing it reads the file's history
                self._shown_for = loaded
                self._show(loaded.record)
            for layer in record_layer.find(self._session.project, path):
                if layer.id() not in self._watched:
                    self._watched.add(layer.id())
                    layer.afterCommitChanges.connect(self._layer_saved)
        self._show_pointing(self._canvas.mapTool() is self.pointer)

    def stop_pointing(self) -> None:
        self._canvas.unsetMapTool(self.pointer)

    def show_layer(self) -> None:
        if self._session.inputs.record:
            record_layer.show(self._session.project, self._session.inputs.record)

    def start(self) -> bool:
        """Ask for a file, and start a record there."""
        path = controls.ask_to_save(self, tr("Leak record"), "leaks.gpkg", lambda _: ())
        if path is None:
            return False
        try:
            network = self._session.loaded.network
            geopackage.create(path, network.crs, geometry.crs_of(network).toWkt())
        except InputError as error:
            self._session.failed.emit(error)
            return False
        self._use(str(path))
        return True

    def add_run(self, run: Run) -> bool:
        """Note its leaks as suspected, and its dry pipes."""
        if not (self._session.inputs.record or self.start()):
            return False
        result, searched = run.result, run.searched
        leaks = [
            keeping.Suspect(leak.pipe_id, round(leak.flow_lps, 2), leak.area, round(leak.area_m, 1), result.event.start)
            for leak in result.leaks or ()
        ]
        dry = {name: searched.get(name, result.event.start) for name in result.dry}
        done = self._change(
            lambda entries: keeping.add_run(entries, result.network, leaks, dry, keeping.now()), result.network
        )
        areas = {name for leak in leaks for name in leak.area}
        self.table.select(lambda entry: entry.status in ("suspected", "confirmed") and not areas.isdisjoint(entry.area))
        self._describe()
        return done

    def note_dry(self, result: Result, added: Iterable[str], removed: Iterable[str]) -> None:
        if self._session.inputs.record:
            when = max(keeping.now(), result.event.end)
            self._change(lambda entries: keeping.set_dry(entries, result.network, added, removed, when), result.network)

    def _layer_saved(self) -> None:
        self._session.reload()

    def _open(self) -> None:
        for path in controls.ask_to_open(self, tr("Open a leak record"), tr("GeoPackage (*.gpkg)")):
            with self._session.reporting():
                keeping.read(path, None, geometry.reprojector(self._session.project.transformContext()))
                self._use(path)

    def _use(self, path: str) -> None:
        self._session.change(record=path)
        self.show_layer()

    def _change(self, how: keeping.How = list, network: Network | None = None, undo: int | None = None) -> bool:
        session, path = self._session, self._session.inputs.record
        layers = record_layer.find(session.project, path)
        try:
            if any(layer.isModified() for layer in layers):
                raise InputError("The leak record's layer has edits that are not saved. Save or discard them first.")
            with controls.waiting():
                reproject = geometry.reprojector(session.project.transformContext())
                network = network or session.loaded.network
                self._show(tuple(keeping.change(path, network, reproject, how, session.inputs.zone, undo=undo)))
        except InputError as error:
            session.failed.emit(error)
            return False
        for layer in layers:
            layer.reload()
            layer.updateExtents()
            layer.triggerRepaint()
        session.reload()
        return True

    def _show(self, entries: tuple[Entry, ...]) -> None:
        if entries != self._entries:
            self._entries, chosen = entries, {entry.number for entry in self.table.selected()}
            self.table.set_rows(entries[::-1])
            self.table.select(lambda entry: entry.number in chosen)
            self._describe()
        inputs, error = self._session.inputs, self._session.loaded.record_error
        try:
            self.history.set(keeping.changes(inputs.record, inputs.zone) if inputs.record and not error else ())
        except InputError as unreadable:
            self.history.set(())
            error = unreadable
        text = " ".join(summary.summarise(entries, keeping.now()).sentences(tr))
        self.summary.set([Note.of(error)] if error else [Note(text, "info")] if entries else [])

    def _describe(self) -> None:
        """The selected entry's outcome, and how to isolate it while it runs."""
        network, chosen, notes = self._session.loaded.model.network, self.table.selected(), []
        for each in place(chosen, network) if network is not None and len(chosen) == 1 else ():
            entry = each.entry
            if entry.in_area is not None:
                text = (
                    tr("Found on pipe {pipe}, inside the search area.")
                    if entry.in_area
                    else tr("Found on pipe {pipe}, outside the search area.")
                )
                notes.append(Note(text.format(pipe=entry.found_on), "good" if entry.in_area else "warning"))
            if network is not None and network.valve_places and entry.status in ("suspected", "confirmed"):
                notes.append(cards.isolation_note(network, each.link, each.along))
        self.about.set(notes)

    def _show_on_map(self, entries: list[Entry]) -> None:
        network = self._session.loaded.model.network
        if network is not None:
            self._selection.reveal((), [network.link_ids[each.link] for each in place(entries, network)])
        self._describe()

    def _point(self) -> None:
        if self._canvas.mapTool() is self.pointer:
            self.stop_pointing()
        else:
            self.show_layer()
            self._canvas.setMapTool(self.pointer)
            self._show_pointing(True)

    def _show_pointing(self, on: bool = False) -> None:
        self.found.setChecked(on)
        if not self._session.inputs.record:
            text = tr(
                "A leak record is one file that outlives runs. It keeps each leak from suspicion to repair, tells "
                "later runs what the crews found, and counts how often the search area held the leak."
            )
        else:
            text = tr("Click on the map where the leak really was.") if on else ""
        self.hint.setText(text)
        self.hint.setVisible(bool(text))

    def _found_at(self, point: QgsPointXY, mouse_button: Qt.MouseButton) -> None:
        self.stop_pointing()
        network, chosen = self._session.loaded.model.network, self.table.selected()
        if mouse_button != Qt.MouseButton.LeftButton or network is None:
            return
        if len(chosen) > 1:
            self._session.failed.emit(InputError("Several entries are selected. Select only the leak that was found."))
            return
        map_crs = self._canvas.mapSettings().destinationCrs()
        try:
            point = QgsCoordinateTransform(map_crs, geometry.crs_of(network), self._session.project).transform(point)
        except QgsCsException:
            self._session.failed.emit(InputError("That place is not on the network's map."))
            return
        self._mark("repaired" if chosen and chosen[0].status == "repaired" else "confirmed", xy=(point.x(), point.y()))

    def _mark(self, status: str, entries: list[Entry] | None = None, when: datetime | None = None, **more: Any) -> None:
        numbers = [entry.number for entry in entries or self.table.selected()] or ([None] if "xy" in more else [])
        if not numbers:
            self._session.failed.emit(InputError("No entry is selected. Select one in the table first."))
            return

        def how(entries: list[Entry]) -> list[Entry]:
            for number in numbers:
                entries = keeping.mark(entries, self._session.loaded.network, number, status, when, **more)
            return entries

        newly = [entry for entry in self._entries if entry.number in numbers and entry.status != status]
        if self._change(how) and status == "repaired":
            self._end_confirmations(newly)

    def _end_confirmations(self, repaired: list[Entry]) -> None:
        """What was confirmed on a leak's card ends with its repair."""
        network, settings = self._session.loaded.network, self._session.inputs.settings
        leaks = place(repaired, network)
        left = tuple(text for text in settings.confirmed if not any(is_about(text, each, network) for each in leaks))
        if left != settings.confirmed:
            self._session.change(settings=replace(settings, confirmed=left))

    def _delete(self) -> None:
        gone = {entry.number for entry in self.table.selected()}
        if gone and controls.confirm(
            self, tr("Delete the selected entries ({count}) from the record?").format(count=len(gone))
        ):
            self._change(lambda entries: [entry for entry in entries if entry.number not in gone])

    def _set_status(self, entry: Entry, status: str) -> None:
        self._mark(status, [entry])

    def _set_date(self, entry: Entry, text: str) -> None:
        with self._session.reporting():
            self._mark(entry.status, [entry], requests.read_time(text, self._session.inputs.zone))

    def _set_began(self, entry: Entry, text: str) -> None:
        with self._session.reporting():
            began = requests.read_time(text if ":" in text else f"{text} 00:00", self._session.inputs.zone)
            self._change(
                lambda every: [replace(each, began=began) if each.number == entry.number else each for each in every]
            )

    def _set_flow(self, entry: Entry, text: str) -> None:
        try:
            flow = float(text.replace(",", "."))
        except ValueError:
            self._session.failed.emit(InputError("'{text}' is not a size. Give L/s, such as 2.5.", text=text))
        else:
            self._mark(entry.status, [entry], flow_lps=flow)
