"""Choosing some of the utility's other layers. Each shows its fields only once it is chosen."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsVectorLayer
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtWidgets import QWidget

from ....errors import AmbiguousInput
from ....formats.assets.roles import KINDS, ROLES
from ....jobs.declarations import OPTIONS
from ....jobs.roles import FIELD_ROLES
from ... import compat
from ...text import told, tr
from ..state import sensor_layer
from ..state.session import Session
from ..widgets.controls import Offer, column, fold, form, label, narrow, panel
from ..widgets.options import OptionBoxes


class AssetLayers(QWidget):
    """`kinds` are among `roles.KINDS`, or "junctions" and "pipes" for the further fields of those."""

    def __init__(self, session: Session, title: str, kinds: Sequence[str], *more: QWidget) -> None:
        super().__init__()
        self._session, self._title = session, title
        self.layers: dict[str, QgsMapLayerComboBox] = {}
        self._roles: list[OptionBoxes] = []
        self._fields: dict[str, QWidget] = {}
        layout = form()
        for kind in kinds:
            if kind in KINDS:
                box = self.layers[kind] = layer_box(session, kind)
                layout.addRow(told(OPTIONS[kind].label), box)
            self._roles.append(OptionBoxes(session, [FIELD_ROLES[role] for role in ROLES if ROLES[role][0] == kind]))
            self._fields[kind] = panel(self._roles[-1].form())
            self._fields[kind].layout().setContentsMargins(16 * (kind in self.layers), 0, 0, 0)
            if kind not in self.layers:
                heading = tr("In the pipe layer:") if kind == "pipes" else tr("In the junction layer:")
                self._fields[kind].layout().insertRow(0, label(heading))
            layout.addRow(self._fields[kind])
        self.boxes = {role: box for boxes in self._roles for role, box in boxes.items()}
        self.fold = fold(title, column(*more, layout))
        self.offer = Offer(self.fold, self.boxes)
        self.setLayout(column(self.fold))
        session.project.layersAdded.connect(self._hide_own_layers)
        session.project.layersRemoved.connect(self._hide_own_layers)
        self._hide_own_layers()

    def _layer(self, kind: str) -> QgsVectorLayer | None:
        layer = self._session.layer(self._session.inputs.layers.get(kind, ""))
        return None if layer is None or (kind not in self.layers and sensor_layer.is_ours(layer)) else layer

    def refresh(self) -> None:
        model = self._session.loaded.model
        for kind, fields in self._fields.items():
            layer = self._layer(kind)
            if kind in self.layers and self.layers[kind].currentLayer() is not layer:
                self.layers[kind].setLayer(layer)
            fields.setVisible(layer is not None)
        for boxes in self._roles:
            boxes.refresh()
        count = sum(self._layer(kind) is not None for kind in self.layers)
        self.fold.setTitle(f"{self._title} ({count})" if count else self._title)
        self.offer.point_at(model.error.setting if isinstance(model.error, AmbiguousInput) else "")

    def _hide_own_layers(self, _layers: object = None) -> None:
        own = [layer for layer in self._session.project.mapLayers().values() if sensor_layer.is_ours(layer)]
        for box in self.layers.values():
            box.setExceptedLayerList(own)
        self.refresh()


def layer_box(session: Session, kind: str) -> QgsMapLayerComboBox:
    """For choosing the setup's layer of this kind."""
    option = OPTIONS[kind]
    box = narrow(QgsMapLayerComboBox(), told(option.help))
    filters = {"point": compat.POINT_LAYERS, "line": compat.LINE_LAYERS, "polygon": compat.POLYGON_LAYERS}
    usual = compat.POINT_LAYERS | compat.PLAIN_TABLES
    also = dict.fromkeys(("pumps", "prvs"), compat.LINE_LAYERS) | dict.fromkeys(
        ("reservoirs", "tanks"), compat.POLYGON_LAYERS
    )
    box.setFilters(filters.get(option.geometry, usual | also.get(kind, usual)))
    box.setAllowEmptyLayer(True)

    def take(_index: int) -> None:
        layer_id = "" if box.currentLayer() is None else box.currentLayer().id()
        if layer_id != session.inputs.layers.get(kind, ""):
            session.set(session.inputs.with_layer(kind, layer_id))

    box.activated.connect(take)
    return box
