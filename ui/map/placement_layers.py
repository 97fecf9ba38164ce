"""Proposed loggers on the map, over the smallest leak that the sensors could see on each pipe."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsLayerTreeGroup, QgsProject, QgsVectorLayer

from ..tables.result_sheets import sensor_row, sensor_sheet
from ..tables.sheets import Sheet, link_sheet
from ..text import tr
from . import attachments, styles

if TYPE_CHECKING:
    from ...estimator.loggers.placement import Placement

_SIZES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500)  # L/s


def visibility(placement: Placement) -> Sheet:
    from ...formats.results.rows import VISIBILITY_COLUMNS, visibility_rows

    return link_sheet("visibility", placement.network, VISIBILITY_COLUMNS, visibility_rows(placement))


def loggers(placement: Placement) -> Sheet:
    """The proposed gauges, most useful first, and then the existing sensors."""
    distances = placement.expected_distance.tolist()
    rows = [
        sensor_row(sensor, "proposed", rank=rank, distance_m=distances[rank])
        for rank, sensor in enumerate(placement.proposed, start=1)
    ]
    rows += [sensor_row(sensor, "in use") for sensor in placement.existing]
    columns = {"tag": str, "kind": str, "element": str, "state": str, "rank": int, "distance_m": float}
    return sensor_sheet("loggers", placement.network, columns, rows)


def style_visibility(layer: QgsVectorLayer) -> None:
    sizes = sorted(size for size in layer.uniqueValues(layer.fields().indexOf("min_lps")) if isinstance(size, float))
    low, high = (sizes[len(sizes) // 50], sizes[-1 - len(sizes) // 50]) if sizes else (1, 1)
    breaks = [size for size in _SIZES if low < size < high][:6] or [next((s for s in _SIZES if s >= high), _SIZES[-1])]
    styles.style_visibility(layer, "min_lps", breaks)


def add_placement(project: QgsProject, placement: Placement) -> QgsLayerTreeGroup:
    """Put the placement on top of the map, in a group that is saved with the project."""
    sheets = [loggers(placement), visibility(placement)]
    file = attachments.attach_sheets(project, sheets)
    count = len(placement.proposed)
    name = tr("Logger sites: {count} more").format(count=count) if count else tr("What the sensors can see")
    group = project.layerTreeRoot().insertGroup(0, name)
    looks = ((styles.style_sensors, tr("Loggers")), (style_visibility, tr("Smallest visible leak")))
    for sheet, (style, title) in zip(sheets, looks):
        attachments.add_layer(project, group, file, sheet, style, title)
    return group
