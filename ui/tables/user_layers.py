"""The user's layers and tables, read as the plain ones of `formats`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Union

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsDistanceArea,
    QgsFeatureRequest,
    QgsFeatureSource,
    QgsGeometry,
    QgsPointXY,
    QgsUnitTypes,
    QgsVectorLayer,
)

from ...errors import InputError
from .. import compat
from . import geometry
from .geometry import crs_text

if TYPE_CHECKING:
    from ...formats.layers.features import Layer


Source = Union[QgsVectorLayer, QgsFeatureSource]


def working_crs(
    sources: Sequence[Source | None], chosen: QgsCoordinateReferenceSystem | None = None
) -> QgsCoordinateReferenceSystem:
    """The first projected CRS among the layers' and the `chosen` one, or else their UTM zone; or else the `chosen`."""
    context = QgsCoordinateTransformContext()
    placed = [source for source in sources if source is not None and source.sourceCrs().isValid()]
    for source in placed:
        if not source.sourceCrs().isGeographic():
            return source.sourceCrs()
    if chosen is not None and chosen.isValid() and not (placed and chosen.isGeographic()):
        return chosen
    for source in placed:
        if source.featureCount() != 0:
            to_degrees = QgsCoordinateTransform(
                source.sourceCrs(), QgsCoordinateReferenceSystem(geometry.WGS84), context
            )
            try:
                middle = to_degrees.transform(source.sourceExtent().center())
            except QgsCsException as error:
                raise _outside_its_crs(source) from error
            if not (abs(middle.x()) <= 360 and abs(middle.y()) <= 90):
                raise _outside_its_crs(source)
            zone = int((middle.x() + 180) // 6) % 60 + 1
            return QgsCoordinateReferenceSystem(f"EPSG:{(32600 if middle.y() >= 0 else 32700) + zone}")
    return QgsCoordinateReferenceSystem()


def _outside_its_crs(source: Source) -> InputError:
    template = "The coordinates of {layer} do not fit its CRS, {crs}. Set the right CRS in the layer's properties."
    return InputError(template, layer=source.sourceName(), crs=source.sourceCrs().userFriendlyIdentifier())


def to_layer(
    source: Source, crs: QgsCoordinateReferenceSystem, *, context: QgsCoordinateTransformContext | None = None
) -> Layer:
    """A copy of the features, in `crs`. A layer that has no CRS is taken to be in `crs` already."""
    from ...formats.layers.features import Feature, Layer, check_count

    check_count(name := source.sourceName(), source.featureCount())
    context = context or QgsCoordinateTransformContext()
    transform = QgsCoordinateTransform(source.sourceCrs(), crs, context)
    moves = transform.isValid() and not transform.isShortCircuited()
    names = source.fields().names()
    features = []
    for feature in source.getFeatures():
        shape = feature.geometry()
        parts = []
        if not shape.isEmpty():
            shape.convertToStraightSegment()
            try:
                if moves:
                    shape.transform(transform)
            except QgsCsException as error:
                raise _outside_its_crs(source) from error
            parts = _parts(shape)
        features.append(Feature(dict(zip(names, map(compat.plain, feature.attributes()))), parts))
        check_count(name, len(features))  # some sources cannot count beforehand
    somewhere = next((feature.parts[0][0, :2].tolist() for feature in features if feature.parts), None)
    scale = _metres_per_unit(crs, somewhere, context) if somewhere and crs.isValid() else 1.0
    return Layer(source.sourceName(), features, crs_text(crs), scale)


def _metres_per_unit(
    crs: QgsCoordinateReferenceSystem, at: Sequence[float], context: QgsCoordinateTransformContext
) -> float:
    """On the ground: the CRS's own unit, unless the projection distorts it by over 1% here, as Web Mercator does."""
    nominal = QgsUnitTypes.fromUnitToUnitFactor(crs.mapUnits(), compat.METRES)
    ruler = QgsDistanceArea()
    ruler.setSourceCrs(crs, context)
    if crs.isGeographic() or not ruler.setEllipsoid(crs.ellipsoidAcronym()) or not ruler.willUseEllipsoid():
        return nominal
    try:
        true = ruler.measureLine(QgsPointXY(*at), QgsPointXY(at[0] + 60, at[1] + 80)) / 100
    except QgsCsException:
        return nominal
    return true if true > 0 and abs(true / nominal - 1) > 0.01 else nominal


def _parts(shape: QgsGeometry) -> list[Any]:
    """A (k, 2) array for each part, or for each ring of an area; (k, 3) if it has Z values."""
    import numpy as np

    if shape.type() == compat.POLYGON:
        shape = QgsGeometry(shape.constGet().boundary())
    if shape.constGet().is3D():
        parts = [[(each.x(), each.y(), each.z()) for each in part.vertices()] for part in shape.constParts()]
        return [np.array(part, float) for part in parts if part]
    flat = ([(vertex.x(), vertex.y()) for vertex in part.vertices()] for part in shape.constParts())
    return [np.array(part, float) for part in flat if part]


def table_rows(source: Source) -> list[list[Any]]:
    """The field names, then each feature's values. A database's own row numbers are left out."""
    names = source.fields().names()
    keys = source.primaryKeyAttributes() if isinstance(source, QgsVectorLayer) else [0]
    kept = [i for i, name in enumerate(names) if not (i in keys and name.lower() in ("fid", "ogc_fid", "objectid"))]
    rows = [[names[index] for index in kept]]
    for feature in source.getFeatures(QgsFeatureRequest().setFlags(compat.NO_GEOMETRY)):
        values = feature.attributes()
        rows.append([compat.plain(values[index]) for index in kept])
    return rows
