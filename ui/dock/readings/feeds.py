"""The list of files and tables that the readings come from, and how each is read."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtWidgets import QMenu, QWidget

from ....errors import AmbiguousInput, InputError
from ....formats.readings.options import ReadOptions
from ....jobs.declarations import AS_SHOWN, SECTIONS
from ....jobs.setup import Feed
from ...text import told, tr
from ..state import sensor_layer, wording
from ..state.session import Session
from ..widgets import controls
from ..widgets.controls import RED, Note, Notes, Offer, column, fold, icon_button, label, row
from ..widgets.options import OptionBoxes
from ..widgets.table import Column, Look, Table
from .preview import Preview

_SHEET = 2  # its column in the table


def _note(feed: Feed | None, error: InputError) -> Note:
    needs_sheet = isinstance(error, AmbiguousInput) and error.setting == "sheet"
    return replace(Note.of(error), action=tr("Type the sheet's name"), subject=feed) if needs_sheet else Note.of(error)


class Feeds(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        kinds = wording.feed_kinds()
        self.table = Table(
            [
                Column(tr("File or table"), tr("Where the readings come from."), self._name),
                Column(
                    tr("Holds"),
                    tr("Double-click to change. In a mixed file, the sensors table says what each column reads."),
                    lambda feed: feed.kind,
                    lambda feed, kind: self._edit(feed, kind=kind),
                    lambda _: [(title, kind) for kind, title in kinds.items()],
                    text=lambda feed: kinds[feed.kind],
                ),
                Column(
                    tr("Sheet"),
                    tr("For a workbook with several sheets of readings: double-click and type the sheet's name."),
                    lambda feed: feed.options.sheet or "",
                    lambda feed, sheet: self._edit(feed, options=replace(feed.options, sheet=sheet or None)),
                ),
            ],
            stretch=0,
            look=self._look,
            most=4,
        )
        self.table.deleted.connect(self._remove)
        self.table.chosen.connect(self._choose)
        self._shown = 0  # the index of the feed in the preview
        self.is_touched = False  # whether the analyst has added a file since the project was opened
        self._failed: set[Feed | None] = set()
        self.preview = Preview(session)
        self.preview.corrected.connect(lambda options: self._edit(session.inputs.feeds[self._shown], options=options))
        self.hint = label(
            tr("Add the pressure readings. Flows, AMR demands and tank levels are not needed, but narrow the search.")
        )
        self.warnings = Notes(most=2)
        self.add_files = controls.menu_button(
            tr("Add files"), tr("CSV or XLSX, with a column for each sensor or rows of time, tag and value.")
        )
        for kind, title in kinds.items():
            self.add_files.menu().addAction(f"{title}…").triggered.connect(lambda _, kind=kind: self._browse(kind))
        self.add_table = controls.menu_button(
            tr("Add table"), tr("Readings from a table that is already in the project.")
        )
        self.add_table.menu().aboutToShow.connect(self._list_tables)
        self.remove = icon_button("symbologyRemove", tr("Take the selected files off the list"), self._remove)
        self.reread = icon_button("mActionRefresh", tr("Read again the files that have changed"), session.reload)
        self.errors = Notes()
        self.errors.acted.connect(self._ask_for_sheet)

        self.boxes = OptionBoxes(session, SECTIONS["readings"], empty=told(AS_SHOWN))
        self.options = fold(tr("Settings for all files"), self.boxes.form())
        # What concerns one file is asked for beside that file.
        self.offer = Offer(self.options, {name: self.boxes[name] for name in ("date_order", "decimal", "time_zone")})
        tools = row(self.add_files, self.add_table, None, self.remove, self.reread)
        self.setLayout(
            column(tools, self.hint, self.table, self.errors, self.preview, self.options, self.warnings, None)
        )

    def refresh(self) -> None:
        inputs, errors = self._session.inputs, self._session.loaded.errors
        self.table.set_rows(inputs.feeds)
        self.table.setColumnHidden(
            _SHEET, not any(feed.path.lower().endswith((".xlsx", ".xlsm")) for feed in inputs.feeds)
        )
        self.table.setVisible(bool(inputs.feeds))
        for widget in (self.remove, self.reread):
            widget.setEnabled(bool(inputs.feeds))
        self.hint.setVisible(not inputs.feeds)
        if fresh := [at for at, feed in enumerate(inputs.feeds) if feed in errors and feed not in self._failed]:
            self._shown = fresh[0]
        self._failed = set(errors)
        self._shown = max(min(self._shown, len(inputs.feeds) - 1), 0)
        if inputs.feeds and inputs.feeds[self._shown] not in self.table.selected():
            self.table.select(lambda feed: feed == inputs.feeds[self._shown])
        self._show_preview()
        self.errors.set(self._brief(_note(feed, error)) for feed, error in errors.items())
        loaded = self._session.loaded
        notes = [*map(Note, loaded.readings.warnings if loaded.readings else ())]
        if loaded.tags and loaded.model.network is not None and not inputs.sensors:
            text = tr("No column is named after a node or link. Under Sensors, pick them or import a sensors table.")
            notes.append(Note(text, "info"))
        self.warnings.set(map(self._brief, notes))
        self.boxes.refresh()
        self.offer.point_at(next((e.setting for e in errors.values() if isinstance(e, AmbiguousInput)), ""))

    def forget(self) -> None:
        """The project is another one."""
        self._shown, self.is_touched = 0, False
        for group in (self.options, self.preview.more):
            group.setCollapsed(True)

    def _brief(self, note: Note) -> Note:
        """With names in place of paths, which would fill the dock. Files of one name keep their paths."""
        paths = {str(Path(feed.path)) for feed in self._session.inputs.feeds if feed.path}
        names, text = Counter(Path(path).name for path in paths), told(note.text)
        for path in paths:
            text = text.replace(path, Path(path).name) if names[Path(path).name] == 1 else text
        return replace(note, text=text)

    def _choose(self, feeds: list[Feed]) -> None:
        if feeds:
            self._shown = self.table.rows.index(feeds[0])
            self._show_preview()

    def _show_preview(self) -> None:
        feeds, loaded = self._session.inputs.feeds, self._session.loaded
        self.preview.setVisible(bool(feeds))
        if feeds:
            feed = feeds[self._shown]
            # While a correction is being tried, what was understood before it stays in view.
            known = (one for one in (feed, *loaded.accounts) if (one.path, one.layer) == (feed.path, feed.layer))
            accounts = next((loaded.accounts[one] for one in known if one in loaded.accounts), [])
            self.preview.set(self._name(feed), accounts, feed.options, loaded.errors.get(feed))

    def _ask_for_sheet(self, feed: Feed) -> None:
        if feed in self.table.rows:
            self.table.setColumnHidden(_SHEET, False)
            self.table.edit(self.table.model().index(self.table.rows.index(feed), _SHEET))

    def _name(self, feed: Feed) -> str:
        layer = self._session.layer(feed.layer)
        return Path(feed.path).name if feed.path else tr("(removed table)") if layer is None else layer.name()

    def _look(self, feed: Feed) -> Look:
        error = self._session.loaded.errors.get(feed)
        return Look(RED, tip=told(error)) if error else Look(tip=feed.path)

    def _add(self, feeds: list[Feed]) -> None:
        listed = self._session.inputs.feeds
        known = [replace(old, options=ReadOptions(sheet=old.options.sheet)) for old in listed]
        if new := [feed for feed in feeds if feed not in known]:
            self._shown, self.is_touched = len(listed), True
            self._session.change(feeds=(*listed, *dict.fromkeys(new)))

    def _browse(self, kind: str | None) -> None:
        title, files = wording.feed_kinds()[kind], tr("Readings (*.csv *.CSV *.txt *.tsv *.dat *.xlsx *.xlsm)")
        self._add([Feed(kind, path) for path in controls.ask_to_open(self, title, files, several=True)])

    def _list_tables(self) -> None:
        menu, inputs = self.add_table.menu(), self._session.inputs
        menu.clear()
        for old in menu.findChildren(QMenu):
            old.deleteLater()
        for layer_id, layer in self._session.project.mapLayers().items():
            is_network = layer_id in (inputs.junctions, inputs.pipes) or sensor_layer.is_ours(layer)
            if isinstance(layer, QgsVectorLayer) and not is_network:
                kinds = menu.addMenu(layer.name().replace("&", "&&"))
                for kind, title in wording.feed_kinds().items():
                    feed = Feed(kind, layer=layer_id)
                    kinds.addAction(title).triggered.connect(lambda _, feed=feed: self._add([feed]))
        if menu.isEmpty():
            menu.addAction(tr("The project has no table")).setEnabled(False)

    def _edit(self, old: Feed, **changes: Any) -> None:
        feeds = (replace(feed, **changes) if feed == old else feed for feed in self._session.inputs.feeds)
        self._session.change(feeds=tuple(dict.fromkeys(feeds)))

    def _remove(self) -> None:
        gone = self.table.selected()
        if not gone:
            self._session.told.emit(tr("Select the files to take off the list first."))
        self._session.change(feeds=tuple(feed for feed in self._session.inputs.feeds if feed not in gone))
