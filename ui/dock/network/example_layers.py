"""Putting the example town's own layers on the map, and choosing them."""

from __future__ import annotations

import shutil
from dataclasses import replace
from pathlib import Path

from qgis.core import QgsApplication, QgsFillSymbol, QgsProject, QgsSingleSymbolRenderer, QgsVectorLayer
from qgis.PyQt.QtCore import QUrl

from ....formats.atomic import write_file
from ....jobs.declarations import OPTIONS
from ...map import styles
from ...tables.sheets import open_layer
from ...text import told, tr
from ..state.inputs import EXAMPLE, Inputs

_POINTS = "?type=csv&xField=longitude&yField=latitude&crs=EPSG:4326"


def add(project: QgsProject, inputs: Inputs) -> Inputs:
    """The example's record is copied to the QGIS profile, since the analyst will change it."""
    record = Path(QgsApplication.qgisSettingsDirPath(), "leaklocator-example-leaks.gpkg")
    if not (inputs.record or record.exists()):
        with write_file(record) as scratch:
            shutil.copyfile(EXAMPLE / "leaks.gpkg", scratch)
    area = {"color": "0,114,178,12", "outline_color": "#9db8c9", "outline_style": "dash"}
    symbols = {
        "loggers": styles.marker("circle", "#0072b2", 1.2),
        "meters": styles.marker("circle", "#cc79a7", 1.2),
        "hydrant_tests": styles.marker("cross_fill", "#009e73", 2.0),
        "valves": styles.marker("diamond", "#444444", 1.5, width=0),
        "customers": styles.marker("square", "#c9b79c", 1.0, "0,0,0,0", 0),
        "mains": styles.line("#8c96a0", 0.3),
        "districts": QgsFillSymbol.createSimple(area),
    }
    group, layers = project.layerTreeRoot().addGroup(tr("The town's own layers")), dict[str, QgsVectorLayer]()
    for kind, symbol in symbols.items():
        title, table = told(OPTIONS[kind].label) if kind != "mains" else tr("Mains"), EXAMPLE / f"{kind}.csv"
        if table.exists():
            layer = open_layer(
                bytes(QUrl.fromLocalFile(str(table)).toEncoded()).decode() + _POINTS, title, "delimitedtext"
            )
        else:
            layer = open_layer(str(table.with_suffix(".geojson")), title)
        layer.setReadOnly(True)
        layer.setRenderer(QgsSingleSymbolRenderer(symbol))
        layers[kind] = project.addMapLayer(layer, False)
        group.addLayer(layer)
    group.setExpanded(False)
    for kind, layer in layers.items():
        inputs = inputs.with_layer("pipes" if kind == "mains" else kind, layer.id())
    return replace(inputs, record=inputs.record or str(record))
