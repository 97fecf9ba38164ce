"""The list of districts as a layer: coloured by what their inflows show, where the utility has their outlines."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsFeature,
    QgsFillSymbol,
    QgsGeometry,
    QgsProject,
    QgsRendererCategory,
    QgsVectorLayer,
)

from ...errors import InputError, some_of
from ...formats.ids import clean_id
from .. import compat
from ..tables.captions import caption
from ..tables.sheets import Sheet, plain_table
from ..tables.user_layers import Source
from ..text import told, tr
from . import attachments, styles

if TYPE_CHECKING:
    from ...estimator.onsets.detect import Detection

COLOURS = {"confirmed": "#d55e00", "new": "#f0c419", "unread": "#8c96a0", "normal": "#56b4e9"}
_MARK = "leaklocator/districts"


def status_titles() -> dict[str, str]:
    return {"confirmed": tr("Confirmed"), "new": tr("New"), "unread": tr("No readings"), "normal": tr("Normal")}


def key(name: object) -> str:
    """The form in which districts' names are compared."""
    return " ".join(clean_id(name).casefold().split())


def _keys(zone: str) -> set[str]:
    """Districts with no meter between them share a row, named like "North+Mill"."""
    return {key(name) for name in (zone, *zone.split("+"))} - {""}


def _polygons(zones: Sequence[str], outlines: Source) -> dict[str, list[QgsFeature]]:
    """Each zone's, by the field that names most of them."""
    names = {zone: _keys(zone) for zone in zones}
    features = [feature for feature in outlines.getFeatures() if feature.hasGeometry()]
    fields = [[key(compat.plain(each[at])) for each in features] for at in range(outlines.fields().count())]
    wanted = set().union(*names.values())
    cells = max(fields, key=lambda cells: len(wanted & set(cells)), default=[])
    return {zone: [each for each, cell in zip(features, cells) if cell in own] for zone, own in names.items()}


def names_of(zone: str, detection: Detection, outlines: Source | None, field: str) -> set[str]:
    """The keys of what `field` calls the zone's polygons: the inflows may go by a code, and the network by a name."""
    if outlines is None or (at := outlines.fields().lookupField(field)) < 0:
        return _keys(zone)
    polygons = _polygons([state.zone for state in detection.districts], outlines)[zone]
    return {key(compat.plain(each[at])) for each in polygons} - {""} or _keys(zone)


def sheet(detection: Detection, outlines: Source | None) -> Sheet:
    """The rows of districts.csv, each with the polygons of its name."""
    from ...formats.results.onsets import DISTRICT_COLUMNS, district_rows

    rows = district_rows(detection)
    if outlines is None or not rows:
        return plain_table("districts", DISTRICT_COLUMNS, rows)
    polygons = _polygons([row["zone"] for row in rows], outlines)
    if not any(polygons.values()):
        template = "No field of {layer} names a district. Name its polygons as the inflows are named: {names}."
        raise InputError(template, layer=outlines.sourceName(), names=some_of(polygons))
    shapes = [_joined([each.geometry() for each in polygons[row["zone"]]]) for row in rows]
    return Sheet("districts", "MultiPolygon", outlines.sourceCrs(), DISTRICT_COLUMNS, rows, shapes)


def _joined(shapes: list[QgsGeometry]) -> QgsGeometry:
    parts = [part for shape in shapes for part in shape.coerceToType(compat.wkb_type("Polygon"))]
    joined = QgsGeometry.collectGeometry(parts) if parts else QgsGeometry()
    joined.convertToMultiType()
    return joined


def undrawn(districts: Sheet) -> list[str]:
    """A warning about the districts that the outlines lack."""
    names = [row["zone"] for row, shape in zip(districts.rows, districts.shapes) if shape.isNull()]
    if districts.geometry == "NoGeometry" or not names:
        return []
    return [tr("Not on the map, since no polygon has their name: {names}.").format(names=told(some_of(names)))]


def style(layer: QgsVectorLayer) -> None:
    if not layer.isSpatial():
        return
    categories = []
    for status, title in status_titles().items():
        fill = {"color": f"#e6{COLOURS[status][1:]}", "outline_color": "#333b42", "outline_width": "0.3"}
        categories.append(QgsRendererCategory(status, QgsFillSymbol.createSimple(fill), title))
    layer.setRenderer(QgsCategorizedSymbolRenderer("status", categories))
    excess = "if(status IN ('new', 'confirmed'), '\\n' || format_number(excess_lps, 1) || ' L/s', '')"
    styles.set_labels(layer, f"zone || {excess}", "#333b42", 0)


def find(project: QgsProject) -> QgsVectorLayer | None:
    return next((layer for layer in project.mapLayers().values() if layer.customProperty(_MARK)), None)


def show(project: QgsProject, districts: Sheet, outlines: QgsVectorLayer) -> QgsVectorLayer:
    """Put the sheet on the map just above the outlines, or in place of the last one, whose style it keeps."""
    file, layer = attachments.attach_sheets(project, [districts]), find(project)
    if layer is not None:
        attachments.repoint(layer, file)
        layer.setCrs(districts.crs)
        return layer
    layer = attachments.attached_layer(file, districts.name, districts.crs)
    layer.setName(tr("Districts' night flow"))
    layer.setCustomProperty(_MARK, True)
    style(layer)
    caption(layer)
    project.addMapLayer(layer, False)
    entry = project.layerTreeRoot().findLayer(outlines)
    group = project.layerTreeRoot() if entry is None else entry.parent()
    group.insertLayer(0 if entry is None else group.children().index(entry), layer)
    return layer
