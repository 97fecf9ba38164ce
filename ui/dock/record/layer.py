"""The leak record on the map, where it can be edited like any layer."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsDefaultValue, QgsEditorWidgetSetup, QgsProject, QgsVectorLayer

from ....formats.record.geopackage import BOOKKEEPING, TABLE
from ....formats.record.statuses import STATUS_TITLES
from ...map import styles
from ...tables.captions import caption
from ...tables.sheets import open_layer
from ...text import told, tr
from ..state import layer_tree, sensor_layer


def find(project: QgsProject, path: str) -> list[QgsVectorLayer]:
    """Every layer on the file, the analyst's own included."""
    return [
        layer
        for layer in project.mapLayers().values()
        if path and isinstance(layer, QgsVectorLayer) and Path(layer.source().partition("|")[0]) == Path(path)
    ]


def show(project: QgsProject, path: str) -> QgsVectorLayer:
    """Put it on the map, unless it is there."""
    if found := find(project, path):
        return found[0]
    layer = open_layer(f"{path}|layername={TABLE}", tr("Leak record"))
    titles = {status: told(title) for status, title in STATUS_TITLES.items()}
    index = layer.fields().indexOf("status")
    caption(layer)
    styles.style_record(layer, titles)
    choices = [{title: status} for status, title in titles.items()]
    layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("ValueMap", {"map": choices}))
    layer.setDefaultValueDefinition(index, QgsDefaultValue("'confirmed'"))
    for name in BOOKKEEPING:
        layer.setEditorWidgetSetup(layer.fields().indexOf(name), QgsEditorWidgetSetup("Hidden", {}))
    layer.setCustomProperty(sensor_layer.MARK, "record")
    project.addMapLayer(layer, False)
    project.layerTreeRoot().insertLayer(0, layer)
    layer_tree.raise_sensors(project)
    return layer
