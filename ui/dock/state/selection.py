"""The one selection of nodes and links that the map, the tables and the plots share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress

from qgis.core import QgsCoordinateTransform, QgsCsException, QgsFeatureRequest, QgsRectangle, QgsVectorLayer
from qgis.gui import QgsMapCanvas, QgsRubberBand
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtGui import QColor

from ....estimator.model.network import Network
from ... import compat
from ...map.result_layers import Run
from ...tables import geometry
from . import sensor_layer
from .loading import Index
from .session import Session

_FEW, _MOST_MARKS = 20, 500
_CLOSE_UP = 15.0  # map units around a spot, at which a gap of a metre shows


class Selection(QObject):
    """It is shown in the network's layers and in those of the current run, and follows a selection made in either."""

    changed = pyqtSignal()

    def __init__(self, session: Session, canvas: QgsMapCanvas) -> None:
        super().__init__(session)
        self.nodes: frozenset[str] = frozenset()
        self.links: frozenset[str] = frozenset()
        self.run: Run | None = None
        self._at_results = False
        self._session, self._canvas = session, canvas
        self._selecting = False
        self._indexes: dict[str, Index] = {}  # of the run's layers, by source
        self._watched: set[str] = set()
        # For what has no feature to select, such as a node that only the INP has, and to make a few nodes stand out.
        self._marks = (QgsRubberBand(canvas, compat.POINT), QgsRubberBand(canvas, compat.LINE))
        for mark in self._marks:
            mark.setColor(QColor("#d55e00"))
            mark.setFillColor(QColor("#55ffff00"))
            mark.setWidth(3)
            mark.setIconSize(24)
        session.changed.connect(self.watch)
        session.reopened.connect(self._reset)

    def follow(self, run: Run | None) -> None:
        self.run = run
        self.watch()

    def turn_to(self, *, results: bool) -> None:
        """Say which step is open. It decides whose IDs are meant when the run is of another network."""
        self._at_results = results
        self.watch()

    def set(self, nodes: Iterable[str], links: Iterable[str]) -> None:
        self._spread(frozenset(nodes), frozenset(links))

    def reveal(self, nodes: Iterable[str], links: Iterable[str]) -> None:
        """Select, and pan only if it is out of view."""
        self.set(nodes, links)
        box = self._extent(0)
        if box is not None and not self._canvas.extent().contains(box.center()):
            self._canvas.setCenter(box.center())
            self._canvas.refresh()

    def zoom_to(self, nodes: Iterable[str], links: Iterable[str], spot: Sequence[float] | None = None) -> None:
        """To all of them, or closely to one `spot` on the network's map."""
        self.set(nodes, links)
        if spot is not None and (network := self._network()) is not None:
            self.show_extent(self._to_map(geometry.padded_extent([geometry.point(spot)], _CLOSE_UP), network))
        else:
            self.show_extent(self._extent(2))

    def show_extent(self, box: QgsRectangle | None) -> None:
        if box is not None and not box.isNull():
            self._canvas.zoomToFeatureExtent(box)

    def show_layer(self, layer: QgsVectorLayer) -> None:
        """QGIS gives a new project its first layer's CRS only later, which would be too late for the zoom."""
        project = self._session.project
        others = [each for each in project.mapLayers().values() if each.isSpatial() and not sensor_layer.is_ours(each)]
        if not others or not project.crs().isValid():
            project.setCrs(layer.crs())
        box = self._canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent())
        box.scale(1.05)
        self.show_extent(box)

    def _to_map(self, box: QgsRectangle, network: Network) -> QgsRectangle | None:
        crs = self._canvas.mapSettings().destinationCrs()
        with suppress(QgsCsException):
            transform = QgsCoordinateTransform(geometry.crs_of(network), crs, self._session.project)
            return None if box.isNull() else transform.transformBoundingBox(box)
        return None

    def dispose(self) -> None:
        self._reset()
        for mark in self._marks:
            self._canvas.scene().removeItem(mark)

    def _reset(self) -> None:
        self.run, self.nodes, self.links, self._indexes = None, frozenset(), frozenset(), {}
        for layer in map(self._session.layer, self._watched):
            if layer is not None:
                with suppress(TypeError):
                    layer.selectionChanged.disconnect(self._follow_layer)
        self._watched = set()
        self._mark(set(), set())

    def _layers(self) -> list[tuple[QgsVectorLayer, bool, bool]]:
        """Each layer, whether it holds links, and whether it is the run's."""
        inputs, run = self._session.inputs, self.run
        found = [
            (self._session.layer(inputs.junctions), False, False),
            (self._session.layer(inputs.pipes), True, False),
        ]
        found += [(run.nodes, False, True), (run.pipes, True, True)] if run else []
        if self._run_is_foreign():
            found = [each for each in found if each[2] == self._at_results]
        return [(layer, of_links, of_run) for layer, of_links, of_run in found if layer is not None]

    def _run_is_foreign(self) -> bool:
        now, then = self._session.loaded.model.network, self.run.result.network if self.run else None
        return now is not None and then is not None and (now.link_ids, now.crs) != (then.link_ids, then.crs)

    def _index(self, layer: QgsVectorLayer, of_links: bool, of_run: bool) -> Index:
        if not of_run:
            return self._session.loaded.model.link_features if of_links else self._session.loaded.model.node_features
        if layer.source() not in self._indexes:
            at = layer.fields().indexOf("pipe_id" if of_links else "node_id")
            request = QgsFeatureRequest().setFlags(compat.NO_GEOMETRY).setSubsetOfAttributes([at])
            self._indexes = dict(list(self._indexes.items())[-3:])
            self._indexes[layer.source()] = {each[at]: [each.id()] for each in layer.getFeatures(request) if at >= 0}
        return self._indexes[layer.source()]

    def watch(self) -> None:
        """Follow the layers that are new."""
        for layer in (*(found[0] for found in self._layers()), sensor_layer.find(self._session.project)):
            if layer is not None and layer.id() not in self._watched:
                self._watched.add(layer.id())
                layer.selectionChanged.connect(self._follow_layer)

    def in_layer(self, layer: QgsVectorLayer | None) -> list[str]:
        """The IDs of what is selected in one of the layers."""
        for candidate, of_links, of_run in self._layers():
            if (selected := set(candidate.selectedFeatureIds())) and candidate is layer:
                index = self._index(candidate, of_links, of_run)
                return [name for name, features in index.items() if not selected.isdisjoint(features)]
        return []

    def elements(self, *, links: bool) -> list[str]:
        """The network's nodes or links that are selected, in its order."""
        network, inputs = self._session.loaded.model.network, self._session.inputs
        wanted = set(self.links if links else self.nodes)
        wanted.update(self.in_layer(self._session.layer(inputs.pipes if links else inputs.junctions)))
        return [name for name in (network.link_ids if links else network.node_ids) if name in wanted] if network else []

    def _follow_layer(self) -> None:
        layer = self.sender()
        if layer is sensor_layer.find(self._session.project) and layer is not None:
            picked = [(each["kind"] == "flow", each["element"]) for each in layer.selectedFeatures()]
            self.set((name for is_link, name in picked if not is_link), (name for is_link, name in picked if is_link))
        for candidate, of_links, _ in () if self._selecting else self._layers():
            if candidate is layer:
                names = frozenset(self.in_layer(layer))
                self._spread(self.nodes if of_links else names, names if of_links else self.links, origin=layer)

    def _spread(self, nodes: frozenset[str], links: frozenset[str], origin: QgsVectorLayer | None = None) -> None:
        self.nodes, self.links = nodes, links
        unshown = (set(nodes), set(links))
        self._selecting = True
        try:
            for layer, of_links, of_run in self._layers():
                names = links if of_links else nodes
                index = self._index(layer, of_links, of_run) if names else {}
                features = {feature for name in names for feature in index.get(name, ())}
                if layer is not origin and features != set(layer.selectedFeatureIds()):
                    layer.selectByIds(list(features))
                entry = self._session.project.layerTreeRoot().findLayer(layer)
                if layer is origin or (entry is not None and entry.isVisible()):
                    unshown[of_links].difference_update(name for name in names if index.get(name))
        finally:
            self._selecting = False
        self._mark(nodes if len(nodes) <= _FEW else unshown[0], unshown[1])
        self.changed.emit()

    def _network(self) -> Network | None:
        now = self._session.loaded.model.network
        return self.run.result.network if self.run and (self._at_results or now is None) else now

    def _shapes(self, network: Network, nodes: Iterable[str], links: Iterable[str]) -> tuple[list, list]:
        return (
            geometry.node_points(network, (network.node_index[name] for name in nodes if name in network.node_index)),
            geometry.link_lines(network, (network.link_index[name] for name in links if name in network.link_index)),
        )

    def _mark(self, nodes: Iterable[str], links: Iterable[str]) -> None:
        for mark, kind in zip(self._marks, (compat.POINT, compat.LINE)):
            mark.reset(kind)
        if (nodes or links) and (network := self._network()) is not None:
            crs = geometry.crs_of(network)
            for mark, shapes in zip(self._marks, self._shapes(network, nodes, links)):
                for shape in shapes[:_MOST_MARKS]:
                    mark.addGeometry(shape, crs)

    def _extent(self, margin: float) -> QgsRectangle | None:
        """Around the selection in the map's CRS, with a margin of this many typical pipes."""
        boxes, network = [], self._network()
        if network is not None:
            points, lines = self._shapes(network, self.nodes, self.links)
            box = geometry.padded_extent(points + lines, max(margin, 0.01) * geometry.typical_span(network))
            boxes.append(self._to_map(box, network))
        for layer, _, _ in self._layers():
            if layer.selectedFeatureCount() and not (box := layer.boundingBoxOfSelected()).isNull():
                boxes.append(self._canvas.mapSettings().layerExtentToOutputExtent(layer, box))
        found = [box for box in boxes if box is not None]
        for box in found[1:]:
            found[0].combineExtentWith(box)
        return found[0] if found else None
