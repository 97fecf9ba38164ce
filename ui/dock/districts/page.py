"""The morning's look at every district: where to go first, and one click from there to its leak."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsExpression, QgsVectorLayer
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QWidget

from ....errors import InputError, some_of
from ....estimator.onsets.districts import DistrictState
from ....formats.cells import write_csv
from ....jobs.declarations import OPTIONS
from ... import compat
from ...map import attachments, district_layers
from ...text import rich, told, tr
from ..state import wording
from ..state.session import Session, Work
from ..widgets import controls
from ..widgets.controls import Note, Notes, button, column, combo, fill, fold, form, icon_button, label, panel, row
from . import checking
from .plot import DistrictPlot
from .table import DistrictTable


class DistrictsPage(QWidget):
    run_wanted = pyqtSignal()

    def __init__(self, session: Session, canvas: QgsMapCanvas) -> None:
        super().__init__()
        self._session, self._canvas = session, canvas
        self._checked: checking.Checked | None = None
        self._map_notes: list[Note] = []
        self.hint = label(
            tr(
                "See which districts leak, from their inflows alone. Choose files with a column for each district, "
                "best of eight weeks or more. Without them, the flows under Readings are used."
            )
        )
        self.inflows = button("", told(OPTIONS["inflows"].help), self._choose_inflows)
        self.meters = button("", told(OPTIONS["district_meters"].help), self._choose_meters)
        self.outlines = combo(tip=tr("Polygons with the districts' names, for a coloured map."))
        self.outlines.activated.connect(lambda _: self._choose_outlines())
        no_inflows = icon_button("symbologyRemove", tr("Forget these files"), lambda: session.change(inflows=()))
        no_meters = icon_button("symbologyRemove", tr("Forget this table"), lambda: session.change(district_meters=""))
        choices = form(
            (tr("Inflows"), row(self.inflows, no_inflows)),
            (tr("Meters"), row(self.meters, no_meters)),
            (tr("Outlines"), self.outlines),
        )
        self.files = fold(tr("Inflows and outlines"), choices, folded=False)
        self.check = button(tr("Check districts"), tr("Read the files as they are now."), self.start_check)
        self.save = icon_button("mActionFileSave", tr("Save the list as CSV"), self._save)
        self.summary = label()
        self.table = DistrictTable()
        self.table.chosen.connect(lambda _: self._show_chosen())
        self.table.doubleClicked.connect(lambda _: self._zoom())
        self.plot = DistrictPlot()
        self.locate = button(tr("Locate its leak"), "", self._locate)
        self.found = panel(column(self.summary, self.table, self.plot, grow=self.plot))
        self.notes = Notes(most=2)
        tools = row(self.check, self.locate, None, self.save)
        self.setLayout(column(self.hint, self.files, tools, self.found, self.notes, None, grow=self.found))
        session.reopened.connect(self._forget)
        session.project.layersAdded.connect(self._list_outlines)
        session.project.layersRemoved.connect(self._list_outlines)

    @property
    def checked(self) -> checking.Checked | None:
        """It holds only for the inputs that it was made from."""
        source = checking.source_of(self._session.inputs, self._session.loaded)
        return self._checked if self._checked and self._checked.source == source else None

    @property
    def chosen(self) -> DistrictState | None:
        return next(iter(self.table.selected()), None) if self.checked else None

    def start_check(self) -> None:
        self._session.request(Work(tr("Checking districts"), (), checking.check, self._keep))

    def shut_down(self) -> None:
        self._session.project.layersAdded.disconnect(self._list_outlines)
        self._session.project.layersRemoved.disconnect(self._list_outlines)

    def refresh(self) -> None:
        session, checked = self._session, self.checked
        inputs = session.inputs
        for chooser, paths in ((self.inflows, inputs.inflows), (self.meters, filter(None, [inputs.district_meters]))):
            names = told(some_of((Path(path).name for path in paths), 1))
            chooser.setText((names if len(names) < 28 else f"{names[:26]}…").replace("&", "&&") or tr("Choose…"))
        self.meters.setEnabled(checking.has_inflows(inputs))
        self._list_outlines()
        self.check.setEnabled(session.work is None and bool(checking.has_inflows(inputs) or session.loaded.readings))
        self.hint.setVisible(checked is None)
        states = checked.detection.districts if checked else ()
        for widget in (self.found, self.locate, self.save):
            widget.setVisible(bool(states))
        self.table.set_states(states)
        notes = [*self._map_notes, *map(Note, dict.fromkeys(checked.detection.warnings))] if checked else []
        if checked and not states:
            notes.insert(0, Note(tr("No district is enclosed by flow meters. Choose files of inflows."), "info"))
        self.notes.set(notes)
        if checked:
            self.summary.setText(
                tr("Districts with a leak on {time}: {count} of {total}.").format(
                    time=wording.moment(checked.times[-1].item()),
                    count=sum(state.status in ("new", "confirmed") for state in states),
                    total=len(states),
                )
            )
        self._show_chosen()

    def _outlines(self) -> QgsVectorLayer | None:
        return self._session.layer(self._session.inputs.assets.get("districts", ""))

    def _show_chosen(self) -> None:
        checked, state = self.checked, self.chosen
        reason = tr("Choose a district.")
        if checked and state:
            self.plot.set(checked, state)
            try:
                checking.to_locate(state, checked.detection, self._session.loaded, self._outlines())
                reason = ""
            except InputError as error:
                reason = told(error)
        self.locate.setEnabled(not reason and self._session.work is None)
        self.locate.setToolTip(rich(reason or tr("Set the baseline and the event around its onset, and run.")))

    def _locate(self) -> None:
        if self.checked and self.chosen:
            onset = checking.to_locate(self.chosen, self.checked.detection, self._session.loaded, self._outlines())
            self._session.change(baseline=onset.baseline, event=onset.event)
            self.run_wanted.emit()

    def _keep(self, checked: checking.Checked) -> None:
        self._checked = checked
        self.files.setCollapsed(bool(checked.detection.districts))
        self._draw()

    def _forget(self) -> None:
        self._checked = None
        self.files.setCollapsed(False)

    def _draw(self) -> None:
        """Yesterday's colours must not stay on the map when today's cannot be drawn."""
        project, self._map_notes = self._session.project, []
        outlines = self._outlines()
        if self.checked is None:
            return
        try:
            if outlines is not None and self.checked.detection.districts:
                sheet = district_layers.sheet(self.checked.detection, outlines)
                district_layers.show(project, sheet, outlines)
                self._map_notes = list(map(Note, district_layers.undrawn(sheet)))
                return
        except InputError as error:
            self._map_notes = [Note.of(error)]
        if (old := district_layers.find(project)) is not None:
            project.removeMapLayer(old)

    def _zoom(self) -> None:
        if (layer := district_layers.find(self._session.project)) is not None and self.chosen:
            layer.selectByExpression(QgsExpression.createFieldEqualityExpression("zone", self.chosen.zone))
            self._canvas.zoomToSelected(layer)
            layer.removeSelection()  # its colour says more than the selection's

    def _list_outlines(self, _layers: object = None) -> None:
        layers = [
            (layer.name(), layer_id)
            for layer_id, layer in self._session.project.mapLayers().items()
            if isinstance(layer, QgsVectorLayer) and layer.geometryType() == compat.POLYGON
            if not attachments.is_ours(layer)
        ]
        fill(self.outlines, [(tr("None"), ""), *layers], self._session.inputs.assets.get("districts", ""))

    def _choose_outlines(self) -> None:
        self._session.set(self._session.inputs.with_layer("districts", self.outlines.currentData()))
        self._draw()
        self.refresh()

    def _choose_inflows(self) -> None:
        kinds = tr("Readings (*.csv *.CSV *.txt *.tsv *.dat *.xlsx *.xlsm)")
        if paths := controls.ask_to_open(self, tr("Inflows"), kinds, several=True):
            self._session.change(inflows=tuple(paths))

    def _choose_meters(self) -> None:
        for path in controls.ask_to_open(self, tr("Meters"), tr("Tables (*.csv *.xlsx *.txt)")):
            self._session.change(district_meters=path)

    def _save(self) -> None:
        from ....formats.atomic import write_file
        from ....formats.results.onsets import DISTRICT_COLUMNS, district_rows

        checked = self.checked
        if checked and (path := controls.ask_to_save(self, "CSV", "districts.csv")):
            with self._session.reporting():
                with write_file(path) as scratch:
                    rows = district_rows(checked.detection)
                    write_csv(scratch, list(DISTRICT_COLUMNS), (row.values() for row in rows))
                self._session.told.emit(tr("Saved {name}.").format(name=path.name))
