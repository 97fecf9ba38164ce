"""A network on the map, as layers of our own."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsPalLayerSettings,
    QgsProject,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)

from ..tables import geometry
from ..tables.sheets import Sheet
from ..text import told, tr
from . import attachments, styles

if TYPE_CHECKING:
    from ...estimator.check import Flaw
    from ...estimator.model.network import Network
    from ...formats.inventory.build import Inventory

_MOST_NUMBERED = 30  # of the likely errors, on the map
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
    project: QgsProject, network: Network, crs: QgsCoordinateReferenceSystem, name: str = ""
) -> tuple[QgsVectorLayer, QgsVectorLayer]:
    """Add the nodes and the links to the map, in a group that is saved with the project."""
    nodes, links = network_sheets(network, crs)
    file = attachments.attach_sheets(project, [nodes, links])
    group = project.layerTreeRoot().insertGroup(0, name or Path(network.source).stem or tr("Network"))
    return (
        attachments.add_layer(project, group, file, nodes, styles.style_network_nodes, tr("Nodes")),
        attachments.add_layer(project, group, file, links, styles.style_network_links, tr("Links")),
    )


def flaw_sheet(network: Network, flaws: Sequence[Flaw]) -> Sheet:
    """Those that are not mended, numbered among all from the worst."""
    left = [(rank, flaw) for rank, flaw in enumerate(flaws, 1) if not flaw.is_mended]
    rows = [{"rank": rank, "kind": flaw.kind, "problem": told(flaw.message), "mend": flaw.key} for rank, flaw in left]
    columns = {"rank": int, "kind": str, "problem": str, "mend": str}
    return Sheet("errors", "Point", geometry.crs_of(network), columns, rows, [geometry.point(f.xy) for _, f in left])


def style_flaws(layer: QgsVectorLayer) -> None:
    looks = {
        "direction": (tr("direction in doubt"), styles.marker("diamond", "#cc79a7", 4)),
        "gap": (tr("ends that nearly meet"), styles.marker("circle", "#d55e00", 3.6)),
        "island": (tr("island"), styles.marker("square", "#e69f00", 3.2)),
        "twice": (tr("drawn twice"), styles.marker("triangle", "#810f7c", 3.6)),
        "crossing": (tr("crossing with no joint"), styles.marker("cross2", "#555555", 2.2, "#555555", 0.5)),
    }
    styles.set_rules(layer, [(title, f"kind = '{kind}'", symbol) for kind, (title, symbol) in looks.items()])
    _label(layer, f"if(rank <= {_MOST_NUMBERED}, rank, NULL)")


def equipment_sheet(inventory: Inventory) -> Sheet:
    network, items = inventory.network, inventory.equipment
    places = [
        network.xy[network.node_index[each.element]]
        if each.row < 0
        else network.midpoint(network.link_index[each.element])
        for each in items
    ]
    rows = [{"name": each.element, "kind": each.kind} for each in items]
    return Sheet(
        "equipment",
        "Point",
        geometry.crs_of(network),
        {"name": str, "kind": str},
        rows,
        [geometry.point(xy.tolist()) for xy in places],
    )


def style_equipment(layer: QgsVectorLayer) -> None:
    rules = [
        (tr("source"), "kind = 'source'", styles.marker("square", "#0072b2", 4)),
        (tr("tank"), "kind = 'tank'", styles.marker("pentagon", "#56b4e9", 4.4)),
        (tr("pump"), "kind = 'pump'", styles.marker("circle", "#222222", 3.6)),
        (tr("control valve"), "kind NOT IN ('source', 'tank', 'pump')", styles.marker("diamond", "#009e73", 4.2)),
    ]
    styles.set_rules(layer, rules)


def _label(layer: QgsVectorLayer, expression: str) -> None:
    settings, text = QgsPalLayerSettings(), QgsTextFormat()
    text.buffer().setEnabled(True)
    settings.fieldName, settings.isExpression, settings.dist = expression, True, 1.5
    settings.setFormat(text)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)
