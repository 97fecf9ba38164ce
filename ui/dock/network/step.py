"""The first step: the INP file and the layers, and what a check of the network finds."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from qgis.core import QgsCoordinateReferenceSystem
from qgis.gui import QgsMapCanvas, QgsProjectionSelectionWidget
from qgis.PyQt.QtCore import QSignalBlocker, pyqtSignal
from qgis.PyQt.QtWidgets import QLineEdit, QSizePolicy, QWidget

from ....errors import AmbiguousInput, InputError
from ....jobs.declarations import AS_SHOWN, OPTIONS
from ....jobs.roles import FIELD_ROLES
from ...map import attachments, network_layers
from ...tables import geometry
from ...text import rich, told, tr
from ..state import layer_tree, sensor_layer
from ..state.inputs import EXAMPLE
from ..state.selection import Selection
from ..state.session import Session
from ..widgets import controls
from ..widgets.controls import Note, Notes, button, column, fold, form, icon_button, label, panel, row
from ..widgets.options import OptionBoxes
from ..widgets.table import Column, Table
from . import example_layers
from .assets import AssetLayers, layer_box
from .layer_mapping import LayerMapping
from .meanings import MeaningTable


class NetworkStep(QWidget):
    example_wanted = pyqtSignal()
    record_chosen = pyqtSignal()

    def __init__(self, session: Session, selection: Selection, canvas: QgsMapCanvas) -> None:
        super().__init__()
        self._session, self._selection = session, selection
        self._shown_path = ""
        self.meanings = MeaningTable(session)
        self.mapping = LayerMapping(session, selection, canvas, self.meanings)
        self.example = button(
            tr("Open example"), tr("A small town with readings and a leak to find."), self.example_wanted.emit
        )
        self.welcome = panel(
            column(label(tr("New here? Try the example town, then press Run.")), row(self.example, None))
        )
        self.inp = QLineEdit()
        self.inp.setPlaceholderText(tr("None: use layers alone"))
        self.inp.setToolTip(rich(told(OPTIONS["inp"].help)))
        self.inp.setClearButtonEnabled(True)
        self.inp.editingFinished.connect(lambda: self._set_inp(self.inp.text()))
        self.inp.textEdited.connect(lambda text: None if text else self._set_inp(""))
        self.browse = icon_button("mActionFileOpen", tr("Choose an INP file"), self._browse)
        self.reread = icon_button("mActionRefresh", tr("Read the file again if it has changed"), session.reload)

        self.junctions, self.pipes = layer_box(session, "junctions"), layer_box(session, "pipes")
        self.id_fields = OptionBoxes(session, [FIELD_ROLES["junction_id"], FIELD_ROLES["pipe_id"]])
        self.encoding = OptionBoxes(session, [OPTIONS["encoding"]], empty=told(AS_SHOWN))
        self.code_page = panel(self.encoding.form())

        self.crs = QgsProjectionSelectionWidget()
        self.crs.setOptionVisible(QgsProjectionSelectionWidget.CrsOption.CrsNotSet, True)
        self.crs.setNotSetText(tr("None: a schematic"))
        self.crs.setToolTip(rich(told(OPTIONS["crs"].help)))
        self.crs.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.crs.crsChanged.connect(self._set_crs)
        self.make = button(tr("Make layers"), tr("Draw the INP's nodes and links on the map."), self.make_layers)
        self.maker_hint = label()
        self.maker = panel(column(self.maker_hint, row(self.crs, self.make, grow=self.crs)))

        self.notes = Notes()
        self.notes.located.connect(selection.zoom_to)
        self.zones = Table(
            [
                Column(tr("Zone"), tr("Pumps, control valves and closed links part the zones."), lambda z: z.name),
                Column(tr("Nodes"), tr("How many nodes it has."), lambda z: str(len(z.nodes)), number=True),
                Column("km", tr("Its length of pipe."), lambda z: f"{z.pipe_length / 1000:.1f}", number=True),
                Column(
                    tr("Bounded by"),
                    tr("Its reservoirs and tanks, then the links that part it from other zones."),
                    lambda z: ", ".join((*z.sources, *z.boundary)[:20]),
                ),
            ],
            stretch=3,
            most=6,
        )
        self.zones.chosen.connect(lambda zones: selection.zoom_to([n for zone in zones for n in zone.nodes], ()))
        self.zone_fold = fold(tr("Pressure zones"), column(self.zones), folded=False)
        self.example_layers = button(
            tr("Add the example's"),
            tr("The town's mains, loggers, meters, customers, valves, districts and leak record."),
            self._add_example_layers,
        )
        kinds = ("customers", "valves", "districts", "junctions", "pipes")
        self.assets = AssetLayers(session, tr("Your other layers"), kinds, self.example_layers)
        choices = form(
            (told(OPTIONS["inp"].label), row(self.inp, self.browse, self.reread)),
            (told(OPTIONS["junctions"].label), self.junctions),
            (tr("ID field"), self.id_fields["junction_id"]),
            (told(OPTIONS["pipes"].label), self.pipes),
            (tr("ID field"), self.id_fields["pipe_id"]),
        )
        parts = (
            choices,
            self.code_page,
            self.maker,
            self.mapping.sources,
            self.notes,
            self.mapping,
            self.zone_fold,
            self.assets,
        )
        self.setLayout(column(self.welcome, *parts, None))
        self.layout().setSpacing(8)
        session.project.layersAdded.connect(self._hide_own_layers)
        session.project.layersRemoved.connect(self._hide_own_layers)
        self._hide_own_layers()

    def refresh(self) -> None:
        inputs, model = self._session.inputs, self._session.loaded.model
        chosen = self._session.layer(inputs.junctions), self._session.layer(inputs.pipes)
        given = [layer is not None for layer in chosen]  # an empty layer is false
        self.welcome.setVisible(not (inputs.inp or any(given)))
        self.reread.setVisible(bool(inputs.inp))
        if inputs.inp != self._shown_path:
            self._shown_path = inputs.inp
            self.inp.setText(inputs.inp)
        ids = (*model.inp.node_ids, *model.inp.link_ids) if model.inp else ()
        self.code_page.setVisible(
            bool(inputs.inp and (inputs.options.encoding or (model.error and not ids) or not "".join(ids).isascii()))
        )
        self.encoding.refresh()
        self.id_fields.refresh()
        for box, layer, fields in zip((self.junctions, self.pipes), chosen, self.id_fields.values()):
            if box.currentLayer() is not layer:
                box.setLayer(layer)
            fields.setEnabled(layer is not None)
        has_crs = any(layer is not None and layer.crs().isValid() for layer in chosen)
        self.maker.setVisible(not has_crs and bool(inputs.inp or any(given)))
        self.make.setVisible(not any(given))
        self.maker_hint.setText(
            tr("The layers have no CRS. Choose the one that they were drawn in.")
            if any(given)
            else tr("No layers of your own? Choose the INP's CRS and make them.")
        )
        self.make.setEnabled(model.inp is not None and not self._session.loading)
        if (geometry.crs_text(self.crs.crs()) or "") != inputs.crs:
            with QSignalBlocker(self.crs):
                self.crs.setCrs(QgsCoordinateReferenceSystem(inputs.crs))
        asked = model.error or next(
            (need for need in model.needs if getattr(need, "setting", "") in self.mapping.boxes), None
        )
        self.mapping.refresh(asked.setting if isinstance(asked, AmbiguousInput) else "")
        self.meanings.refresh()

        self.assets.setVisible(model.network is not None or bool(inputs.assets))
        self.assets.refresh()
        self.example_layers.setVisible(Path(inputs.inp).parent == EXAMPLE and not inputs.assets)

        notes = [Note.of(error) for error in (model.error, *model.needs) if error]
        if model.report is not None:
            problems = (*model.mismatches, *model.report.problems)
            notes.append(Note(model.report.summary(), "good"))
            notes += [Note(problem.message, "warning", problem.nodes, problem.links) for problem in problems]
            said = {problem.message for problem in problems}
            notes += [Note(text, "info") for text in model.report.warnings if text not in said]
        self.notes.set(notes)
        self.zones.set_rows(model.report.zones if model.report else ())
        self.zone_fold.setVisible(model.report is not None)

    def _hide_own_layers(self, _layers: object = None) -> None:
        """Results and picked sensors are no network to choose."""
        own = [
            layer
            for layer in self._session.project.mapLayers().values()
            if layer.customProperty("leaklocator/run")
            or (sensor_layer.is_ours(layer) and not attachments.is_ours(layer))
        ]
        for box in (self.junctions, self.pipes):
            box.setExceptedLayerList(own)  # never read it back: it keeps pointers to layers that are gone
        self.refresh()

    def make_layers(self) -> None:
        """Draw the INP, unless the network is on the map already."""
        session, inputs = self._session, self._session.inputs
        network = session.loaded.model.inp
        if network is None or session.layer(inputs.junctions) or session.layer(inputs.pipes):
            return
        crs = QgsCoordinateReferenceSystem(inputs.crs)
        try:
            with controls.waiting():
                nodes, links = network_layers.add_network(session.project, network, crs)
        except InputError as error:
            session.failed.emit(error)
            return
        layer_tree.raise_sensors(session.project)
        made = inputs.with_layer("junctions", nodes.id()).with_layer("pipes", links.id())
        # The bore is the model's, and not the utility's.
        session.set(
            replace(made, fields={**made.fields, "junction_id": "node_id", "pipe_id": "pipe_id", "pipe_bore": ""})
        )
        self._selection.show_layer(links)

    def _add_example_layers(self) -> None:
        with self._session.reporting():
            self._session.set(example_layers.add(self._session.project, self._session.inputs))
            self.record_chosen.emit()

    def _set_crs(self, crs: QgsCoordinateReferenceSystem) -> None:
        self._session.change(crs=geometry.crs_text(crs) or "")

    def _browse(self) -> None:
        for path in controls.ask_to_open(self, tr("Choose an INP file"), tr("EPANET files (*.inp *.INP)")):
            self._set_inp(path)
            self._session.reload()  # it may be the same file, mended

    def _set_inp(self, text: str) -> None:
        session, text = self._session, text.strip().strip('"')
        path = str(Path(session.project.absolutePath(), text).absolute()) if text else ""
        if path != session.inputs.inp:
            drawn = session.layer(session.inputs.junctions)
            # Layers that were made from the last INP say nothing about this one.
            if path and drawn is not None and attachments.is_ours(drawn):
                session.set(session.inputs.with_layer("junctions", "").with_layer("pipes", ""))
            session.change(inp=path)
