"""Keeping the layers panel in order as runs and logger sites are added."""

from __future__ import annotations

from qgis.core import QgsLayerTreeGroup, QgsMapLayer, QgsProject
from qgis.PyQt.QtCore import QObject, QTimer

from ...map import attachments, result_layers
from . import sensor_layer

PLACEMENT = "leaklocator/placement"
CALIBRATION = "leaklocator/calibration"


def last(project: QgsProject, mark: str) -> QgsLayerTreeGroup | None:
    """The uppermost group that has this property: PLACEMENT or CALIBRATION."""
    return next((group for group in attachments.groups(project.layerTreeRoot()) if group.customProperty(mark)), None)


def is_aside(group: QgsLayerTreeGroup) -> bool:
    """Whether it is a placement or a calibration, which takes the map in place of a run."""
    return bool(group.customProperty(PLACEMENT) or group.customProperty(CALIBRATION))


def show_alone(project: QgsProject, group: QgsLayerTreeGroup | None) -> None:
    """Tick a run or a placement and untick the others, whose colours would mix. Make room for its legend."""
    runs = [run.group for run in result_layers.runs(project)]
    for other in attachments.groups(project.layerTreeRoot()):
        layers = [entry.layer() for entry in other.findLayers()]
        if other in runs or is_aside(other):
            other.setItemVisibilityChecked(other is group)
            other.setExpanded(False)
        elif (
            layers and not other.findGroups() and all(each is not None and attachments.is_ours(each) for each in layers)
        ):
            other.setExpanded(False)
    if group is not None:
        group.setExpanded(True)
    raise_sensors(project)


def raise_sensors(project: QgsProject) -> None:
    """Put the picked sensors and the record on top, unless the analyst has moved them into a group."""
    root = project.layerTreeRoot()
    for layer in (
        *(layer for name in ("flaws", "equipment", "sites", "record") for layer in sensor_layer.parts(project, name)),
        sensor_layer.find(project),
    ):
        entry = None if layer is None else root.findLayer(layer)
        if entry is not None and entry.parent() is root and root.children()[0] is not entry:
            root.insertChildNode(0, entry.clone())
            root.removeChildNode(entry)


class Doorman(QObject):
    """Moves a new layer out of a run or a placement, where it would be hidden with the next run.

    QGIS puts new layers, such as Processing's, beside the selected one. A layer that the analyst drags in stays.
    """

    def __init__(self, project: QgsProject, parent: QObject) -> None:
        super().__init__(parent)
        self._project, self._reading = project, False
        self._new: list[str] = []
        self._timer = QTimer(self, singleShot=True, timeout=self._move_out)
        project.layersAdded.connect(self._added)
        project.layerLoaded.connect(self._begin_reading)
        project.readProject.connect(self._end_reading)
        project.cleared.connect(self._end_reading)

    def _begin_reading(self, *_counts: int) -> None:
        self._reading = True

    def _end_reading(self, _document: object = None) -> None:
        self._reading, self._new = False, []

    def _added(self, layers: list[QgsMapLayer]) -> None:
        if not self._reading:
            self._new += [layer.id() for layer in layers if not sensor_layer.is_ours(layer)]
            self._timer.start(0)

    def _move_out(self) -> None:
        new, self._new = set(self._new), []
        runs = [run.group for run in result_layers.runs(self._project)] if new else []
        for group in list(attachments.groups(self._project.layerTreeRoot())):
            if group in runs or is_aside(group):
                for entry in [entry for entry in group.findLayers() if entry.layerId() in new]:
                    outside = group.parent()
                    outside.insertChildNode(outside.children().index(group), entry.clone())
                    entry.parent().removeChildNode(entry)
