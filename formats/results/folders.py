"""The folders of files that `locate`, `detect` and `place` write, each whole or not at all."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ...errors import InputError, Message
from ..atomic import write_files
from ..cells import write_csv
from . import causes, crew, qml, vector
from .isolation import ISOLATION_COLUMNS, isolation_rows, isolations
from .onsets import DISTRICT_COLUMNS, ONSET_COLUMNS, district_rows, onset_row
from .rows import (
    LINK_COLUMNS,
    NODE_COLUMNS,
    SITE_COLUMNS,
    VISIBILITY_COLUMNS,
    Row,
    link_rows,
    node_rows,
    number,
    pipe_columns,
    pipe_rows,
    site_rows,
    visibility_rows,
)
from .summary import stamp, summary

if TYPE_CHECKING:
    from ...estimator.loggers.placement import Placement
    from ...estimator.onsets.detect import Detection
    from ...estimator.result import Result

RESULT_FILES = (
    *("heads.csv", "nodes.csv", "candidates.csv", "summary.json", "results.gpkg", "candidates.shp"),
    *("isolation.csv", "links.csv"),
    *(f"candidates{suffix}" for suffix in crew.SUFFIXES),
)
ONSET_FILES = ("onsets.csv", "repairs.csv", "districts.csv", "night_flows.csv", "onsets.json")
PLACEMENT_FILES = ("sensors.csv", "visibility.csv", "placement.json", "placement.gpkg")


def write_results(result: Result, folder: str | os.PathLike[str], *, gis: bool = True) -> list[str]:
    """Write a run's files in place of an earlier run's, and return warnings about any that were left out.

    With `gis=False`, only the CSV files and summary.json are written, and geopandas is not needed.
    """
    network = result.network
    nodes, pipes, links = node_rows(result), pipe_rows(result), link_rows(result)
    warnings: list[str] = []
    styles = [name for name in ("candidates.qml", "results.qml") if qml.is_replaceable(Path(folder, name))]
    with write_files(folder, replaces=(*RESULT_FILES, *styles)) as scratch:
        times = np.datetime_as_string(result.times, unit="s").tolist()
        heads = ([time, *row] for time, row in zip(times, result.heads.round(6).tolist()))
        write_csv(scratch / "heads.csv", ["Timestamp", *network.node_ids], heads)
        _write_rows(scratch / "nodes.csv", NODE_COLUMNS, nodes)
        _write_rows(scratch / "candidates.csv", pipe_columns(network), pipes)
        if links:
            _write_rows(scratch / "links.csv", LINK_COLUMNS, links)
        if shut_off := isolation_rows(network, isolations(result)):
            _write_rows(scratch / "isolation.csv", ISOLATION_COLUMNS, shut_off)
        if gis:
            tables = {
                "candidates": vector.pipe_table(network, pipe_columns(network), pipes),
                "nodes": vector.node_table(network, NODE_COLUMNS, nodes),
            }
            if links:
                tables["links"] = vector.pipe_table(network, LINK_COLUMNS, links, "link_id")
            _write_geopackage(scratch / "results.gpkg", result, tables)
            vector.write_shapefile(scratch / "candidates.shp", tables["candidates"])
            style = qml.pipe_style(names_a_leak=bool(result.leaks), by_lcsm=result.leaks is None)
            for name in styles:
                (scratch / name).write_text(style, encoding="ascii")
        if gis and network.crs:
            try:
                documents = crew.crew_documents(result, vector.lonlat_transform(network.crs))
            except InputError as error:
                warnings.append(Message("No GeoJSON, KML or GPX file was written. {error}", error=error))
            else:
                for suffix, content in documents.items():
                    (scratch / f"candidates{suffix}").write_bytes(content)
        report = summary(result)
        report["warnings"] += warnings
        _write_json(scratch / "summary.json", report)
    return warnings


def write_onsets(detection: Detection, folder: str | os.PathLike[str]) -> None:
    """Write what `detect` or `detect_inflows` found, in place of an earlier run's files."""
    with write_files(folder) as scratch:
        _write_rows(scratch / "onsets.csv", ONSET_COLUMNS, list(map(onset_row, detection.onsets)))
        _write_rows(scratch / "repairs.csv", ONSET_COLUMNS, list(map(onset_row, detection.repairs)))
        _write_rows(scratch / "districts.csv", DISTRICT_COLUMNS, district_rows(detection))
        nights = (
            (time, series.zone, number(flow, 4))
            for series in detection.night_flows
            for time, flow in zip(np.datetime_as_string(series.times, unit="s").tolist(), series.flow_lps)
        )
        write_csv(scratch / "night_flows.csv", ("Timestamp", "zone", "flow_lps"), nights)
        counts = {"onsets": len(detection.onsets), "repairs": len(detection.repairs)}
        _write_json(scratch / "onsets.json", {**stamp(), **counts, "warnings": list(detection.warnings)})


def write_placement(placement: Placement, folder: str | os.PathLike[str], *, gis: bool = True) -> None:
    """sensors.csv holds the existing sensors, then the proposed ones. `gis` is as for `write_results`."""
    from ..readings.sensors import write_sensors

    network = placement.network
    pipes, sites = visibility_rows(placement), site_rows(placement)
    with write_files(folder, replaces=PLACEMENT_FILES) as scratch:
        write_sensors(scratch / "sensors.csv", placement.existing + placement.proposed)
        _write_rows(scratch / "visibility.csv", VISIBILITY_COLUMNS, pipes)
        before = number(placement.expected_distance[0], 1)
        _write_json(scratch / "placement.json", {**stamp(), "distance_before_m": before, "sites": sites})
        if gis:
            tables = {
                "visibility": vector.pipe_table(network, VISIBILITY_COLUMNS, pipes),
                "sites": vector.node_table(network, SITE_COLUMNS, sites),
            }
            vector.write_geopackage(scratch / "placement.gpkg", tables)


def _write_geopackage(path: Path, result: Result, tables: dict[str, Any]) -> None:
    """With the other causes, if there are any."""
    tables, styles = dict(tables), {}
    for name, make, columns, rows in (
        ("causes", vector.point_table, causes.CAUSE_COLUMNS, causes.cause_rows(result)),
        ("cause_links", vector.pipe_table, causes.CAUSE_LINK_COLUMNS, causes.cause_link_rows(result)),
    ):
        if rows:
            tables[name] = make(result.network, columns, rows)
            styles[name] = qml.cause_style([row["kind"] for row in rows], links=name == "cause_links")
    vector.write_geopackage(path, tables)
    if styles:
        vector.add_styles(path, styles)


def _write_rows(path: Path, columns: Iterable[str], rows: list[Row]) -> None:
    write_csv(path, list(columns), (row.values() for row in rows))


def _write_json(path: Path, content: dict[str, Any]) -> None:
    path.write_text(json.dumps(content, indent=2, allow_nan=False) + "\n", encoding="ascii")
