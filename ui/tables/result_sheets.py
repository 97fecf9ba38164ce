"""A result as tables with geometry. The map, the exports, the report and Processing all draw on these."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from qgis.core import QgsGeometry, QgsPointXY

from ...estimator.wording import paragraph
from ..text import tr
from . import geometry
from .sheets import Columns, Rows, Sheet, link_sheet, node_sheet, plain_table

if TYPE_CHECKING:
    from ...estimator.model.isolation import Isolation
    from ...estimator.model.network import Network
    from ...estimator.model.readings import Sensor, SensorSite
    from ...estimator.result import Result

_LEAK_COLUMNS = {
    "leak": int,
    "pipe_id": str,
    "leak_lps": float,
    "sd_lps": float,
    "prob": float,
    "pipes": int,
    "area_m": float,
    "verdict": str,
}
SENSOR_COLUMNS = {"tag": str, "kind": str, "element": str, "state": str, "note": str}


def nodes(result: Result) -> Sheet:
    from ...formats.results.rows import NODE_COLUMNS, node_rows

    return node_sheet("nodes", result.network, NODE_COLUMNS, node_rows(result))


def links(result: Result) -> Sheet:
    """Each link's flow, velocity and head loss."""
    from ...formats.results.rows import LINK_COLUMNS, link_rows

    network, rows = result.network, link_rows(result)
    shapes = geometry.link_lines(network, range(len(rows)))
    return Sheet("links", "LineString", geometry.crs_of(network), LINK_COLUMNS, rows, shapes)


def candidates(result: Result) -> Sheet:
    """The pipes that have a score, best first."""
    from ...formats.results.rows import pipe_columns, pipe_rows

    return link_sheet("candidates", result.network, pipe_columns(result.network), pipe_rows(result))


def pipes(result: Result) -> Sheet:
    """Every link in the network's order, so that a feature keeps its number when the ranking changes."""
    from ...formats.results.rows import pipe_columns, pipe_rows

    network = result.network
    scored = {row["pipe_id"]: row for row in pipe_rows(result)}
    dry = set(result.dry)
    observable = [result.zones[zone].observable for zone in result.zone[network.start].tolist()]
    rows = []
    for name, is_pipe, is_seen in zip(network.link_ids, network.is_pipe.tolist(), observable):
        state = "scored" if is_seen and name in scored else "not observable" if is_pipe else "not a pipe"
        rows.append({**scored.get(name, {}), "pipe_id": name, "state": "dry" if name in dry else state})
    shapes = geometry.link_lines(network, range(network.link_count))
    columns = {"pipe_id": str, **pipe_columns(network), "state": str}
    return Sheet("pipes", "LineString", geometry.crs_of(network), columns, rows, shapes)


def _leak_rows(result: Result) -> list[dict[str, Any]]:
    return [
        {
            "leak": number,
            "pipe_id": leak.pipe_id,
            "leak_lps": leak.flow_lps,
            "sd_lps": leak.flow_sd_lps,
            "prob": leak.probability,
            "pipes": len(leak.area),
            "area_m": leak.area_m,
            "verdict": result.verdict,
        }
        for number, leak in enumerate(result.leaks or (), start=1)
    ]


def areas(result: Result) -> Sheet:
    """For each named leak, an outline around the pipes to search. Its width is only there to be seen."""
    network = result.network
    shapes = []
    for leak in result.leaks or ():
        lines = geometry.link_lines(network, (network.link_index[name] for name in leak.area))
        drawn = [line for line in lines if not line.isNull()]
        outline = QgsGeometry()
        if drawn:
            together = QgsGeometry.collectGeometry(drawn)
            box = together.boundingBox()
            width = max(0.1 * geometry.typical_span(network), 0.01 * max(box.width(), box.height()))
            outline = QgsGeometry.unaryUnion([line.buffer(width, 6) for line in drawn])
            outline.convertToMultiType()
        shapes.append(outline)
    return Sheet("area", "MultiPolygon", geometry.crs_of(network), _LEAK_COLUMNS, _leak_rows(result), shapes)


def leaks(result: Result) -> Sheet:
    """The middle of each named pipe."""
    network, rows = result.network, _leak_rows(result)
    for row in rows:
        size = f"{float(format(row['leak_lps'], '.2g')):g}"
        label = tr("Leak {number}: {size} L/s, pipe {pipe}") if len(rows) > 1 else tr("{size} L/s, pipe {pipe}")
        row["label"] = label.format(number=row["leak"], size=size, pipe=row["pipe_id"])
    shapes = [geometry.point(network.midpoint(network.link_index[row["pipe_id"]]).tolist()) for row in rows]
    return Sheet("leaks", "Point", geometry.crs_of(network), {**_LEAK_COLUMNS, "label": str}, rows, shapes)


def causes(result: Result) -> Sheet:
    """Each cause other than a leak at its likeliest place, and each faulty sensor."""
    from ...formats.results.causes import CAUSE_COLUMNS, cause_rows

    rows = cause_rows(result, tr)
    shapes = [QgsGeometry() if row["x"] is None else geometry.point((row["x"], row["y"])) for row in rows]
    return Sheet("causes", "Point", geometry.crs_of(result.network), CAUSE_COLUMNS, rows, shapes)


def cause_links(result: Result) -> Sheet:
    from ...formats.results.causes import CAUSE_LINK_COLUMNS, cause_link_rows

    return link_sheet("cause_links", result.network, CAUSE_LINK_COLUMNS, cause_link_rows(result))


def isolation(result: Result) -> Sheet:
    """The valves that shut off each named leak, and who then loses supply."""
    from ...formats.results.isolation import isolations

    return isolation_of(result.network, isolations(result))


def isolation_of(network: Network, found: list[Isolation]) -> Sheet:
    from ...formats.results.isolation import ISOLATION_COLUMNS, isolation_rows

    rows = isolation_rows(network, found)
    shapes = [QgsGeometry() if row["x"] is None else geometry.point((row["x"], row["y"])) for row in rows]
    return Sheet("isolation", "Point", geometry.crs_of(network), ISOLATION_COLUMNS, rows, shapes)


def sites(network: Network, listed: Sequence[SensorSite]) -> Sheet:
    """Each sensor from a layer, as a line from its point to the node or link that it was snapped to."""
    rows = [
        sensor_row(
            site.sensor,
            "far" if site.is_far else "doubtful" if site.rival else "near",
            off_m=site.distance,
            rival=site.rival,
        )
        for site in listed
    ]
    shapes = [
        QgsGeometry.fromPolylineXY(
            [QgsPointXY(*site.xy), QgsPointXY(*geometry.sensor_place(network, site.sensor, site.xy)[0])]
        )
        for site in listed
    ]
    columns = {"tag": str, "kind": str, "element": str, "state": str, "off_m": float, "rival": str}
    return Sheet("sites", "LineString", geometry.crs_of(network), columns, rows, shapes)


def sensor_row(sensor: Sensor, state: str, **more: Any) -> dict[str, Any]:
    return {"tag": sensor.tag, "kind": sensor.kind, "element": sensor.element, "state": state, **more}


def sensor_sheet(name: str, network: Network, columns: Columns, rows: Rows) -> Sheet:
    """Each row at its `element`: a node, or for the `kind` flow the middle of a link."""
    places = (
        network.midpoint(network.link_index[row["element"]])
        if row["kind"] == "flow"
        else network.xy[network.node_index[row["element"]]]
        for row in rows
    )
    return Sheet(name, "Point", geometry.crs_of(network), columns, rows, [geometry.point(xy.tolist()) for xy in places])


def sensors(result: Result) -> Sheet:
    """The sensors of the run, and the place for one more."""
    by_sensor = {fit.sensor: sensor_row(fit.sensor, "in use") for fit in result.sensor_fits}
    for fault in result.faults:
        state = "left out" if fault.left_out else "trusted"
        by_sensor[fault.sensor] = sensor_row(fault.sensor, state, note=paragraph(fault.findings, tr))
    rows = list(by_sensor.values())
    if result.next_logger is not None:
        note = tr("One more logger here would best split the search area.")
        rows.append({"kind": "pressure", "element": result.next_logger, "state": "next", "note": note})
    return sensor_sheet("sensors", result.network, SENSOR_COLUMNS, rows)


def summary(result: Result) -> Sheet:
    """The finding and what it rests on, which must travel with the map also when no leak is named."""
    from ...formats.results.summary import stamp

    items = [
        *((name, str(value)) for name, value in stamp().items()),
        ("verdict", result.verdict),
        ("baseline", str(result.baseline or "")),
        ("event", str(result.event)),
        ("network", result.network.source),
        *(("readings", source) for source in result.sources),
        ("estimator", result.settings.estimator),
        ("rank_by", result.settings.rank_by),
        *(("confirmed", text) for text in result.settings.confirmed),
        *(("ruled_out", text) for text in result.settings.ruled_out),
        *(("dry", name) for name in result.dry),
        *(("warning", warning) for warning in result.warnings),
    ]
    return plain_table("summary", {"item": str, "text": str}, [{"item": item, "text": text} for item, text in items])
