"""A network on the map, as layers of our own."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import QgsCoordinateReferenceSystem, QgsProject, QgsVectorLayer

from ..tables import geometry
from ..tables.sheets import Sheet
from ..text import tr
from . import attachments, styles

if TYPE_CHECKING:
    from ...estimator.model.network import Network

_NODE_COLUMNS = {"node_id": str, "kind": str, "elev_m": float}
_LINK_COLUMNS = {
    "pipe_id": str,
    "kind": str,
    "from_node": str,
    "to_node": str,
    "length_m": float,
    "diam_mm": float,
    "roughness": float,
    "status": str,
}


def network_sheets(network: Network, crs: QgsCoordinateReferenceSystem) -> tuple[Sheet, Sheet]:
    """The nodes and the links, with the network's coordinates taken to be in `crs`. Values are metric."""
    from ...estimator.model.network import LinkKind, NodeKind

    nodes = [
        dict(zip(_NODE_COLUMNS, (name, NodeKind(kind).name.lower(), elevation)))
        for name, kind, elevation in zip(network.node_ids, network.node_kind.tolist(), network.elevation.tolist())
    ]
    roughness = network.roughness * (1000 if network.head_loss_formula == "D-W" else 1)
    links = []
    for link, name in enumerate(network.link_ids):
        kind, is_pipe = LinkKind(network.link_kind[link]), network.is_pipe[link]
        values = (
            name,
            kind.name if kind > LinkKind.PUMP else kind.name.lower().replace("_", " "),
            network.node_ids[network.start[link]],
            network.node_ids[network.end[link]],
            round(float(network.length[link]), 6) if is_pipe else None,
            None if kind == LinkKind.PUMP else round(1000 * float(network.diameter[link]), 6),
            round(float(roughness[link]), 9) if is_pipe else None,
            "open" if network.is_open[link] else "closed",
        )
        links.append(dict(zip(_LINK_COLUMNS, values)))
    return (
        Sheet("nodes", "Point", crs, _NODE_COLUMNS, nodes, geometry.node_points(network, range(len(nodes)))),
        Sheet("links", "LineString", crs, _LINK_COLUMNS, links, geometry.link_lines(network, range(len(links)))),
    )


def add_network(
    project: QgsProject, network: Network, crs: QgsCoordinateReferenceSystem
) -> tuple[QgsVectorLayer, QgsVectorLayer]:
    """Add the nodes and the links to the map, in a group that is saved with the project."""
    nodes, links = network_sheets(network, crs)
    file = attachments.attach_sheets(project, [nodes, links])
    group = project.layerTreeRoot().insertGroup(0, Path(network.source).stem or tr("Network"))
    return (
        attachments.add_layer(project, group, file, nodes, styles.style_network_nodes, tr("Nodes")),
        attachments.add_layer(project, group, file, links, styles.style_network_links, tr("Links")),
    )
