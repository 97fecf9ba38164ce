"""The styles that make exported files open as the run looks on the map."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from qgis.PyQt.QtXml import QDomDocument

from ..map import attachments, styles, views
from ..map.cause_styles import style_causes
from ..tables.captions import caption
from ..tables.sheets import Sheet, memory_layer, plain_table
from ..text import tr

if TYPE_CHECKING:
    from ...estimator.result import Result

_STYLE_TEXTS = "f_table_catalog f_table_schema f_table_name f_geometry_column styleName styleQML styleSLD description"
_STYLES: dict[str, attachments.Style] = {
    "causes": style_causes,
    "cause_links": style_causes,
    "links": views.dress_links,
    "leaks": partial(styles.style_leaks, labelled=False),
    "area": styles.style_area,
    "sensors": styles.style_sensors,
    "isolation": styles.style_isolation,
}


def pipe_style(result: Result) -> str:
    from ...formats.results import qml

    return qml.pipe_style(names_a_leak=bool(result.leaks), by_lcsm=result.leaks is None, tr=tr)


def style_of(result: Result, sheet: Sheet) -> str:
    """As the text of a .qml file."""
    if sheet.name == "candidates":
        return pipe_style(result)
    layer = memory_layer(sheet)
    caption(layer)
    if sheet.name == "nodes":
        scales = views.scales_of(result)
        views.dress_nodes(layer, views.node_view(result, scales), scales)
    else:
        _STYLES[sheet.name](layer)
    document = QDomDocument()
    layer.exportNamedStyle(document)
    return document.toString()


def style_table(result: Result, sheets: Sequence[Sheet]) -> Sheet:
    """The table in which QGIS looks for a GeoPackage's styles. One .qml could not serve its several layers."""
    blank = dict.fromkeys([*_STYLE_TEXTS.split(), "owner", "ui", "update_time"], "")
    common = {**blank, "f_geometry_column": "geom", "useAsDefault": 1}
    rows = [
        {**common, "f_table_name": each.name, "styleName": each.name, "styleQML": style_of(result, each)}
        for each in sheets
    ]
    return plain_table("layer_styles", {**dict.fromkeys(blank, str), "useAsDefault": int}, rows)
