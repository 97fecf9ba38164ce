"""A network from layers alone, as it was understood: its equipment, its likely errors and its fields; and saving it."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from qgis.core import QgsMapLayer, QgsProviderRegistry
from qgis.gui import QgsMapCanvas, QgsMapLayerComboBox
from qgis.PyQt.QtWidgets import QWidget

from ....estimator.findings import ANSWER
from ....estimator.progress import Progress
from ....estimator.wording import paragraph
from ....formats.assets.combine import as_read
from ....formats.assets.roles import EQUIPMENT, ROLES
from ....formats.inp.export import write_inp
from ....formats.inventory.plan import DEFAULT_TOLERANCE
from ....jobs.declarations import OPTIONS
from ....jobs.exporting import SavedModel, saved_model
from ....jobs.roles import FIELD_ROLES
from ... import compat
from ...map import network_layers
from ...tables.geometry import crs_of
from ...text import told, tr
from ..state import layer_tree, readiness, sensor_layer
from ..state.inputs import Inputs
from ..state.loading import Loaded
from ..state.selection import Selection
from ..state.session import Session, Work
from ..widgets import controls
from ..widgets.controls import Note, Notes, Offer, button, column, fold, narrow, row
from ..widgets.options import OptionBoxes
from .assets import AssetLayers
from .equipment import EquipmentTable
from .flaws import FlawTable


class LayerMapping(QWidget):
    def __init__(self, session: Session, selection: Selection, canvas: QgsMapCanvas, meanings: QWidget) -> None:
        super().__init__()
        self._session = session
        self._drawn: object = None  # the model that is on the map
        self.equipment, self.flaws = EquipmentTable(session, selection, canvas), FlawTable(session, selection)
        self.own_layers = AssetLayers(session, tr("From layers of their own"), EQUIPMENT)
        self.terrain = narrow(QgsMapLayerComboBox(), told(OPTIONS["terrain"].help))
        self.terrain.setFilters(compat.member("Qgis.LayerFilter.RasterLayer", "QgsMapLayerProxyModel.RasterLayer"))
        self.terrain.setAllowEmptyLayer(True)
        self.terrain.setLayer(None)
        self.terrain.activated.connect(self._set_terrain)
        roles = [role for name, role in FIELD_ROLES.items() if name not in (*ROLES, "junction_id", "pipe_id")]
        self._zone = OptionBoxes(session, [OPTIONS["only"]], empty=tr("All"))
        self.boxes = OptionBoxes(session, [OPTIONS["tolerance"], *roles], empty=f"{DEFAULT_TOLERANCE:g}")
        self.only, self._form = self._zone["only"], self.boxes.form()
        self._form.insertRow(0, told(OPTIONS["only"].label), self.only)
        self._form.insertRow(1, told(OPTIONS["terrain"].label), self.terrain)
        self.fields = fold(tr("Fields and units"), self._form, folded=False)
        self.offer = Offer(self.fields, self.boxes)
        self.draw = button(tr("Draw it"), tr("Add our copy of the network to the map, with its junctions."), self._draw)
        self.save = button(
            tr("Save as INP…"),
            tr("Write an EPANET model. If readings are loaded, it is calibrated to them."),
            self._save,
        )
        self.saved = Notes()
        sources = self.sources = fold(
            tr("Sources, tanks, pumps and PRVs"), column(self.equipment, self.own_layers), folded=False
        )
        self.setLayout(column(self.flaws, meanings, self.fields, row(self.draw, self.save, None), self.saved))
        self._own = (sources, self.fields, self.draw, self.save)

    def refresh(self, undecided: str) -> None:
        """With an INP, only the meanings show."""
        session, inputs, model = self._session, self._session.inputs, self._session.loaded.model
        for part in self._own:
            part.setVisible(not inputs.inp and session.layer(inputs.pipes) is not None)
        for part in (self.equipment, self.own_layers, self.flaws, self.boxes, self._zone):
            part.refresh()
        self.flaws.setVisible(not (inputs.inp or self.flaws.isHidden()))
        for name, box in self.boxes.items():
            if name in FIELD_ROLES and FIELD_ROLES[name].layer == "junctions":
                for widget in (box, self._form.labelForField(box)):
                    widget.setVisible(bool(inputs.junctions))
        layers = [self.terrain.layer(at) for at in range(self.terrain.count())]
        shown = next((each for each in layers if each is not None and _file_of(each) == inputs.terrain), None)
        self.terrain.setAdditionalItems([Path(inputs.terrain).name] if inputs.terrain and shown is None else [])
        self.terrain.setCurrentIndex(
            layers.index(shown) if shown else self.terrain.count() - 1 if inputs.terrain else 0
        )
        self.offer.point_at(undecided)
        self.draw.setEnabled(model.network is not None and not session.loading)
        self.save.setEnabled(not readiness.network(inputs, session.loaded).blocks and session.work is None)
        if model is not self._drawn:
            self._drawn = model
            self.saved.set([])
            sensor_layer.draw_inventory(session.project, model.inventory)
            sensor_layer.show_flaws(session.project, self.isVisible())

    def showEvent(self, event: object) -> None:
        sensor_layer.show_flaws(self._session.project, True)
        super().showEvent(event)

    def hideEvent(self, event: object) -> None:
        """Beside a result, their numbers would be taken for those of leaks."""
        sensor_layer.show_flaws(self._session.project, False)
        super().hideEvent(event)

    def _set_terrain(self, index: int) -> None:
        if (layer := self.terrain.currentLayer()) is not None or index == 0:
            self._session.change(terrain="" if layer is None else _file_of(layer))

    def _draw(self) -> None:
        network, project = self._session.loaded.network, self._session.project
        with self._session.reporting(), controls.waiting():
            network_layers.add_network(project, network, crs_of(network), tr("The network as understood"))
            layer_tree.raise_sensors(project)

    def _save(self) -> None:
        if path := controls.ask_to_save(self, tr("EPANET model"), "network.inp"):
            checks = (readiness.network, _readings_if_any)
            self._session.request(Work(tr("Making the model"), checks, _compute, partial(self._write, path)))

    def _write(self, path: Path, model: SavedModel) -> None:
        write_inp(model.content, path)
        known = self._session.loaded.network.warnings
        verdict = paragraph((each for each in model.findings if each.weight == ANSWER), tr)
        others = [paragraph([each], tr) for each in model.findings if each.weight != ANSWER]
        said = [verdict, *(each for each in model.warnings if each not in known), *others]
        self.saved.set([Note(tr("Saved {path}.").format(path=path), "good"), *(Note(x, "info") for x in said if x)])


def _file_of(layer: QgsMapLayer) -> str:
    path = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
    return str(Path(path)) if path else layer.name()


def _readings_if_any(inputs: Inputs, loaded: Loaded) -> readiness.Status:
    return readiness.files(inputs, loaded) if inputs.feeds else readiness.Status("ready")


def _compute(loaded: Loaded, progress: Progress) -> SavedModel:
    inputs, readings = loaded.inputs, loaded.readings
    placed = [each for each in inputs.sensors if readiness.is_placed(each, loaded.network)]
    network = as_read(loaded.network, readings.sensors if readings else placed)
    return saved_model(network, readings, inputs.period or inputs.baseline, inputs.settings, progress)
