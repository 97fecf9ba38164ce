"""What is spelt differently between QGIS 3.22 on Qt 5 and QGIS 4 on Qt 6."""

from __future__ import annotations

from functools import reduce
from typing import Any

import qgis.core
from qgis.core import Qgis, QgsField
from qgis.PyQt.QtCore import QDate, QDateTime, QMetaType, QTime, QVariant


def member(*spellings: str) -> Any:
    """The first of these dotted names in qgis.core that this QGIS has. Give the newest first."""
    for spelling in spellings:
        try:
            return reduce(getattr, spelling.split("."), qgis.core)
        except AttributeError:
            continue
    raise AttributeError(f"QGIS {Qgis.version()} has none of {', '.join(spellings)}")


POINT = member("Qgis.GeometryType.Point", "QgsWkbTypes.PointGeometry")
LINE = member("Qgis.GeometryType.Line", "QgsWkbTypes.LineGeometry")
POLYGON = member("Qgis.GeometryType.Polygon", "QgsWkbTypes.PolygonGeometry")

POINT_LAYERS = member("Qgis.LayerFilter.PointLayer", "QgsMapLayerProxyModel.PointLayer")
LINE_LAYERS = member("Qgis.LayerFilter.LineLayer", "QgsMapLayerProxyModel.LineLayer")
POLYGON_LAYERS = member("Qgis.LayerFilter.PolygonLayer", "QgsMapLayerProxyModel.PolygonLayer")
PLAIN_TABLES = member("Qgis.LayerFilter.NoGeometry", "QgsMapLayerProxyModel.NoGeometry")
NO_GEOMETRY = member("Qgis.FeatureRequestFlag.NoGeometry", "QgsFeatureRequest.NoGeometry")

METRES = member("Qgis.DistanceUnit.Meters", "QgsUnitTypes.DistanceMeters")


def wkb_type(name: str) -> Any:
    """For example "Point", "LineString" or "NoGeometry"."""
    return member(f"Qgis.WkbType.{name}", f"QgsWkbTypes.{name}")


def field(name: str, kind: type) -> QgsField:
    """A field for values of `str`, `int` or `float`."""
    if Qgis.versionInt() >= 33800:
        return QgsField(name, getattr(QMetaType.Type, {str: "QString", int: "Int", float: "Double"}[kind]))
    return QgsField(name, getattr(QVariant, {str: "String", int: "Int", float: "Double"}[kind]))


def plain(value: Any) -> Any:
    """An attribute as a Python value: None for NULL, and the datetime module's types for Qt's."""
    if isinstance(value, QVariant):
        return None if value.isNull() else plain(value.value())
    if isinstance(value, QDateTime):
        return value.toPyDateTime() if value.isValid() else None
    if isinstance(value, QDate):
        return value.toPyDate() if value.isValid() else None
    if isinstance(value, QTime):
        return value.toPyTime() if value.isValid() else None
    return value
