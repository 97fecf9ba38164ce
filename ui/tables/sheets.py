"""A table with geometry on its way into QGIS: to a memory layer, a Processing sink or a file."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFields,
    QgsGeometry,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt import sip

from ...errors import Message
from .. import compat
from ..text import told
from . import geometry

if TYPE_CHECKING:
    from ...estimator.model.network import Network

Columns = Mapping[str, type]
Rows = Sequence[Mapping[str, Any]]
SHAPEFILE_TEXT = 254  # bytes
INCOMPLETE = Message("QGIS could not write all of it, so the disk may be full")
_INDEXED = compat.member("Qgis.SpatialIndexPresence.Present", "QgsFeatureSource.SpatialIndexPresent")


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    geometry: str  # "Point", "LineString", "MultiPolygon" or "NoGeometry"
    crs: QgsCoordinateReferenceSystem
    columns: Columns  # str, int or float; names fit a shapefile's ten characters
    rows: Rows  # what a row lacks, and what is not finite, becomes NULL
    shapes: Sequence[QgsGeometry]  # one for each row, null where the place is unknown

    def fields(self, *, sized: bool = False) -> QgsFields:
        """A shapefile needs them `sized`, or it pads every text to its limit."""
        fields = QgsFields()
        for name, kind in self.columns.items():
            field = compat.field(name, kind)
            if sized and kind is str:
                longest = max((len(str(row.get(name) or "").encode()) for row in self.rows), default=0)
                field.setLength(min(max(longest, 1), SHAPEFILE_TEXT))
            fields.append(field)
        return fields

    def features(self) -> Iterator[QgsFeature]:
        fields = self.fields()
        columns = list(self.columns.items())
        for row, shape in zip(self.rows, self.shapes):
            feature = QgsFeature(fields)
            feature.setAttributes([_attribute(row.get(name), kind) for name, kind in columns])
            feature.setGeometry(shape)
            yield feature


def plain_table(name: str, columns: Columns, rows: Rows) -> Sheet:
    return Sheet(name, "NoGeometry", QgsCoordinateReferenceSystem(), columns, rows, [QgsGeometry()] * len(rows))


def node_sheet(name: str, network: Network, columns: Columns, rows: Rows) -> Sheet:
    """Each row at its `node_id`."""
    shapes = geometry.node_points(network, (network.node_index[row["node_id"]] for row in rows))
    return Sheet(name, "Point", geometry.crs_of(network), columns, rows, shapes)


def link_sheet(name: str, network: Network, columns: Columns, rows: Rows) -> Sheet:
    """Each row along its `pipe_id`."""
    shapes = geometry.link_lines(network, (network.link_index[row["pipe_id"]] for row in rows))
    return Sheet(name, "LineString", geometry.crs_of(network), columns, rows, shapes)


def _attribute(value: Any, kind: type) -> Any:
    if value is None or (kind is float and not math.isfinite(value)):
        return None
    return kind(value)


def open_layer(source: str, name: str, provider: str = "ogr") -> QgsVectorLayer:
    """A layer that QGIS neither styles nor asks a CRS for."""
    options = QgsVectorLayer.LayerOptions()
    options.loadDefaultStyle = False
    options.skipCrsValidation = True
    return QgsVectorLayer(source, name, provider, options)


def memory_layer(sheet: Sheet) -> QgsVectorLayer:
    layer = open_layer("None" if sheet.geometry == "NoGeometry" else sheet.geometry, sheet.name, "memory")
    layer.setCrs(sheet.crs)
    layer.dataProvider().addAttributes(sheet.fields().toList())
    layer.updateFields()
    layer.dataProvider().addFeatures(list(sheet.features()))
    layer.updateExtents()
    return layer


def write_geopackage(sheets: Sequence[Sheet], path: Path) -> None:
    """One table for each sheet, in a new file. Raises OSError."""
    for number, sheet in enumerate(sheets):
        options = _options("GPKG")
        options.layerName = sheet.name
        if number:
            options.actionOnExistingFile = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
        _write(sheet, path, options)
    for sheet in sheets:
        _read_back(sheet, f"{path}|layername={sheet.name}")


def write_shapefile(sheet: Sheet, path: Path) -> None:
    """With .cpg, and with .prj if the CRS is known. Raises OSError."""
    _write(sheet, path, _options("ESRI Shapefile"))
    _read_back(sheet, str(path))


def _options(driver: str) -> QgsVectorFileWriter.SaveVectorOptions:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = driver
    options.fileEncoding = "UTF-8"
    return options


def _write(sheet: Sheet, path: Path, options: QgsVectorFileWriter.SaveVectorOptions) -> None:
    crs = sheet.crs
    if options.driverName == "GPKG" and not crs.isValid():
        # Given no CRS at all, a GeoPackage would claim degrees.
        crs = QgsCoordinateReferenceSystem.fromWkt('LOCAL_CS["Undefined Cartesian SRS"]')
    fields = sheet.fields(sized=options.driverName != "GPKG")
    writer = QgsVectorFileWriter.create(
        str(path), fields, compat.wkb_type(sheet.geometry), crs, QgsCoordinateTransformContext(), options
    )
    try:
        opened = writer.hasError() == QgsVectorFileWriter.WriterError.NoError
        if not opened or not all(writer.addFeature(feature) for feature in sheet.features()):
            raise OSError(told(INCOMPLETE))
    finally:
        del writer  # closes the file


def _read_back(sheet: Sheet, source: str) -> None:
    """QGIS's writer is silent about a failure while it closes the file, which is when a full disk shows."""
    layer = open_layer(source, sheet.name)
    try:
        is_whole = layer.isValid() and layer.featureCount() == len(sheet.rows)
        if is_whole and source.lower().endswith(".shp"):  # its count is only the header's word
            stored = [feature.hasGeometry() for feature in layer.getFeatures()]
            is_whole = stored == [not shape.isNull() for shape in sheet.shapes]
            layer.dataProvider().reloadData()  # closes the connection that read them, which would outlive the layer
        elif is_whole and sheet.geometry != "NoGeometry":  # a GeoPackage's index is written last
            is_whole = layer.hasSpatialIndex() == _INDEXED
    finally:
        sip.delete(layer)  # now, and not with an error's traceback: Windows neither moves nor deletes an open file
    if not is_whole:
        raise OSError(told(INCOMPLETE))
