"""A network's places as QGIS geometries, and its CRS as QGIS's."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Callable

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsGeometry,
    QgsLineString,
    QgsPoint,
    QgsPointXY,
    QgsRectangle,
)

from ...errors import InputError, Message

if TYPE_CHECKING:
    import numpy as np

    from ...estimator.model.network import Network
    from ...estimator.model.readings import Sensor

WGS84 = "EPSG:4326"


def crs_of(network: Network) -> QgsCoordinateReferenceSystem:
    """Not valid if the network has none."""
    return crs_from(network.crs)


def crs_from(text: str | None) -> QgsCoordinateReferenceSystem:
    crs = QgsCoordinateReferenceSystem()
    if text and not crs.createFromString(text):
        crs.createFromUserInput(text)
    return crs


def crs_text(crs: QgsCoordinateReferenceSystem) -> str | None:
    """What `Network.crs` holds. A user's own CRS goes as WKT, since its number means nothing elsewhere."""
    if not crs.isValid():
        return None
    code = crs.authid()
    return code if code and not code.upper().startswith("USER") else crs.toWkt()


def point(xy: Sequence[float]) -> QgsGeometry:
    x, y = xy
    return QgsGeometry(QgsPoint(x, y)) if math.isfinite(x + y) else QgsGeometry()


def node_points(network: Network, nodes: Iterable[int]) -> list[QgsGeometry]:
    xy = network.xy.tolist()
    return [point(xy[node]) for node in nodes]


def link_lines(network: Network, links: Iterable[int]) -> list[QgsGeometry]:
    straight = network.xy[[network.start, network.end]].transpose(1, 2, 0).tolist()  # [link][axis][end]
    return [_line(*(network.path(link).T.tolist() if link in network.vertices else straight[link])) for link in links]


def sensor_place(network: Network, sensor: Sensor, near: Sequence[float] | None = None) -> tuple[list[float], float]:
    """Its point, and for a flow meter the bearing of a positive flow, in degrees from the map's north.

    A flow meter lies at its link's middle, or as close as it can to the point `near`.
    """
    if sensor.kind != "flow":
        return network.xy[network.node_index[sensor.element]].tolist(), 0.0
    link, along = network.link_index[sensor.element], 0.5
    line = QgsGeometry() if near is None else _line(*network.path(link).T.tolist())
    if near is not None and not line.isNull() and line.length() > 0:
        along = line.lineLocatePoint(point(near)) / line.length()
    return network.point_on(link, along).tolist(), (network.bearing(link, along) + 180 * sensor.reversed) % 360


def _line(x: list[float], y: list[float]) -> QgsGeometry:
    return QgsGeometry(QgsLineString(x, y)) if math.isfinite(sum(x) + sum(y)) else QgsGeometry()


def padded_extent(shapes: Iterable[QgsGeometry], least: float) -> QgsRectangle:
    """Around the shapes, with a margin of a tenth of their size or `least`. Null if none has a place."""
    boxes = [shape.boundingBox() for shape in shapes if not shape.isNull()]
    if not boxes:
        return QgsRectangle()
    left, right = min(box.xMinimum() for box in boxes), max(box.xMaximum() for box in boxes)
    bottom, top = min(box.yMinimum() for box in boxes), max(box.yMaximum() for box in boxes)
    margin = max(least, 0.1 * max(right - left, top - bottom))
    return QgsRectangle(left - margin, bottom - margin, right + margin, top + margin)


def typical_span(network: Network) -> float:
    """The median distance between a link's ends, in map units."""
    import numpy as np

    spans = np.hypot(*(network.xy[network.start] - network.xy[network.end]).T)
    spans = spans[spans > 0]
    return float(np.median(spans)) if spans.size else 1.0


def lonlat_function(network: Network, context: QgsCoordinateTransformContext) -> Callable[[np.ndarray], np.ndarray]:
    """From (k, 2) map coordinates to longitude and latitude. NaN stays NaN."""
    import numpy as np

    crs = crs_of(network)
    if not crs.isValid():
        raise InputError("The network has no CRS, so its longitude and latitude are unknown. Choose its CRS.")
    transform = QgsCoordinateTransform(crs, QgsCoordinateReferenceSystem(WGS84), context)
    wrong = Message(
        "The network's coordinates do not lie in {crs}. Choose the CRS that they were drawn in.",
        crs=crs.userFriendlyIdentifier(),
    )

    def convert(xy: np.ndarray) -> np.ndarray:
        lonlat = np.full((len(xy), 2), np.nan)
        try:
            for row in np.flatnonzero(np.isfinite(xy).all(axis=1)):
                place = transform.transform(QgsPointXY(*xy[row]))
                if not (abs(place.x()) <= 180 and abs(place.y()) <= 90):
                    raise InputError(wrong)
                lonlat[row] = place.x(), place.y()
        except QgsCsException as error:
            raise InputError(wrong) from error
        return lonlat

    return convert


def reprojector(context: QgsCoordinateTransformContext) -> Callable[[np.ndarray, str, str], np.ndarray]:
    """From (k, 2) points in one CRS to the same in another; NaN for those that have no place there."""
    import numpy as np

    def reproject(xy: np.ndarray, source: str, target: str) -> np.ndarray:
        transform = QgsCoordinateTransform(crs_from(source), crs_from(target), context)
        moved = np.full((len(xy), 2), np.nan)
        for row, (x, y) in enumerate(xy.tolist()):
            with suppress(QgsCsException):
                place = transform.transform(x, y)
                moved[row] = place.x(), place.y()
        return moved

    return reproject
