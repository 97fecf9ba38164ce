"""A layer as it was when a task started, which the task's thread may read."""

from __future__ import annotations

from collections.abc import Iterator

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsRectangle,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
)

from ....errors import Message
from ....estimator.progress import Progress, silent


class LayerCopy:
    """Make it on the main thread. It has as much of QgsFeatureSource as `user_layers` uses."""

    def __init__(self, layer: QgsVectorLayer, edits: int) -> None:
        self.key = (layer.id(), layer.name(), layer.source(), layer.crs().toWkt(), edits)
        self.progress: Progress = silent
        self.feature_ids: list[int] = []  # of the features last read, in order
        self._source = QgsVectorLayerFeatureSource(layer)
        self._name, self._crs, self._fields = layer.name(), layer.crs(), layer.fields()
        self._count, self._extent = layer.featureCount(), layer.extent()

    def sourceName(self) -> str:
        return self._name

    def sourceCrs(self) -> QgsCoordinateReferenceSystem:
        return self._crs

    def sourceExtent(self) -> QgsRectangle:
        return self._extent

    def featureCount(self) -> int:
        return self._count

    def fields(self) -> QgsFields:
        return self._fields

    def getFeatures(self, request: QgsFeatureRequest | None = None) -> Iterator[QgsFeature]:
        self.feature_ids = []
        features = self._source.getFeatures(request or QgsFeatureRequest())
        try:
            for number, feature in enumerate(features):
                if number % 200 == 0:
                    self.progress(min(number / max(self._count, 1), 1.0), Message("Reading {name}", name=self._name))
                self.feature_ids.append(feature.id())
                yield feature
        finally:
            features.close()
