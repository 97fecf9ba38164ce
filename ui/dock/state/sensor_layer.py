"""The picked sensors on the map: a layer that is drawn afresh from the inputs, so it needs no file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsMapLayer,
    QgsProject,
    QgsProperty,
    QgsRendererCategory,
    QgsVectorLayer,
)

from ....estimator.model.network import Network
from ....estimator.model.readings import Sensor, SensorSite
from ....formats.inventory.build import Inventory
from ... import compat
from ...map import attachments, network_layers, styles
from ...tables import geometry, result_sheets
from ...tables.captions import caption
from ...tables.sheets import Sheet, memory_layer
from ...text import tr
from .readiness import is_placed

_PICKED = "leaklocator/picked"
MARK = "leaklocator/part"  # on the other layers that the dock keeps on top, such as "sites" and "record"
_COLUMNS = {"tag": str, "kind": str, "element": str, "gauged": int, "bearing": float}


def find(project: QgsProject) -> QgsVectorLayer | None:
    return next((layer for layer in project.mapLayers().values() if layer.customProperty(_PICKED)), None)


def is_ours(layer: QgsMapLayer) -> bool:
    """Whether Leak Locator made the layer: this one, a network's or a result's."""
    return bool(layer.customProperty(_PICKED) or layer.customProperty(MARK)) or attachments.is_ours(layer)


def draw(
    project: QgsProject, network: Network | None, sensors: Sequence[Sensor], sited: Mapping[Sensor, SensorSite]
) -> None:
    """With a line from each sensor's own point to where it was snapped."""
    layer, lines = find(project), parts(project, "sites")
    if layer is not None and "bearing" not in layer.fields().names():  # an earlier version saved it
        was_dirty = project.isDirty()
        layer.dataProvider().addAttributes([compat.field("bearing", float)])
        layer.updateFields()
        _dress(layer)
        project.setDirty(was_dirty)
    for old in lines if layer is None else (layer, *lines):
        old.dataProvider().truncate()
        old.triggerRepaint()
    if network is not None and sited:
        sheet = result_sheets.sites(network, list(sited.values()))
        for old in lines:
            _refill(old, sheet)
        if not lines:
            made = _make(sheet, tr("Where sensors stand"), MARK, "sites")
            styles.style_sites(made)
            caption(made)
            project.addMapLayer(made, False)
            project.layerTreeRoot().insertLayer(int(layer is not None), made).setExpanded(False)
    if network is not None and sensors:
        sheet = _sheet(network, sensors, sited)
        if layer is not None:
            _refill(layer, sheet)
        else:
            made = _make(sheet, tr("Picked sensors"), _PICKED, True)
            _dress(made)
            project.addMapLayer(made, False)
            project.layerTreeRoot().insertLayer(0, made)


def draw_inventory(project: QgsProject, inventory: Inventory | None) -> None:
    """The equipment and the likely errors of a network from layers."""
    sheets = inventory and (
        network_layers.equipment_sheet(inventory),
        network_layers.flaw_sheet(inventory.network, inventory.flaws),
    )
    looks = (
        ("equipment", tr("Sources, tanks, pumps and PRVs"), network_layers.style_equipment),
        ("flaws", tr("Likely errors"), network_layers.style_flaws),
    )
    for at, (name, title, style) in enumerate(looks):
        layers = parts(project, name)
        for old in layers:
            old.dataProvider().truncate()
            old.triggerRepaint()
            if sheets:
                _refill(old, sheets[at])
        if sheets and sheets[at].rows and not layers:
            made = _make(sheets[at], title, MARK, name)
            style(made)
            caption(made)
            project.addMapLayer(made, False)
            project.layerTreeRoot().insertLayer(0, made).setExpanded(name == "flaws")


def show_flaws(project: QgsProject, shown: bool) -> None:
    was_dirty = project.isDirty()
    for layer in parts(project, "flaws"):
        if (entry := project.layerTreeRoot().findLayer(layer)) is not None:
            entry.setItemVisibilityChecked(shown)
            project.setDirty(was_dirty)


def _sheet(network: Network, sensors: Sequence[Sensor], sited: Mapping[Sensor, SensorSite]) -> Sheet:
    gauged, rows, shapes = {sensor.element for sensor in sensors if sensor.reads_head}, [], []
    for sensor in sensors:
        if is_placed(sensor, network):
            place, bearing = geometry.sensor_place(network, sensor, sited[sensor].xy if sensor in sited else None)
            rows.append({**vars(sensor), "gauged": sensor.element in gauged, "bearing": bearing})
            shapes.append(geometry.point(place))
    return Sheet("picked", "Point", geometry.crs_of(network), _COLUMNS, rows, shapes)


def _refill(layer: QgsVectorLayer, sheet: Sheet) -> None:
    if layer.crs() != sheet.crs:  # setting it would mark the project as changed
        layer.setCrs(sheet.crs)
    layer.dataProvider().addFeatures(list(sheet.features()))
    layer.updateExtents()


def _make(sheet: Sheet, title: str, mark: str, value: object) -> QgsVectorLayer:
    layer = memory_layer(sheet)
    layer.setName(title)
    layer.setCustomProperty(mark, value)
    layer.setCustomProperty("skipMemoryLayersCheck", 1)
    layer.setReadOnly(True)
    return layer


def parts(project: QgsProject, name: str) -> list[QgsVectorLayer]:
    return [layer for layer in project.mapLayers().values() if layer.customProperty(MARK) == name]


def _dress(layer: QgsVectorLayer) -> None:
    titles = {
        "pressure": tr("pressure gauge"),
        "demand": tr("AMR"),
        "flow": tr("flow meter"),
        "level": tr("tank level"),
    }
    symbols = {kind: styles.sensor_symbol(kind) for kind in titles}
    styles.arrowed(symbols["flow"])
    offset = compat.member("QgsSymbolLayer.Property.Offset", "QgsSymbolLayer.PropertyOffset")
    # An AMR steps aside for a gauge at its node.
    symbols["demand"].symbolLayer(0).setDataDefinedProperty(
        offset, QgsProperty.fromExpression("if(gauged, '3,0', '0,0')")
    )
    categories = [QgsRendererCategory(kind, symbols[kind], title) for kind, title in titles.items()]
    layer.setRenderer(QgsCategorizedSymbolRenderer("if(kind = 'head', 'pressure', kind)", categories))
    caption(layer)
