"""Writing GIS files outside QGIS, through geopandas, which is imported on first use.

These writers are not atomic by themselves: give them a path from `formats.atomic`.
"""

from __future__ import annotations

import io
import logging
import re
import sqlite3
import sys
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager, redirect_stderr
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, Message
from ...estimator.model.network import Network
from .crew import ToLonLat
from .rows import Row

_DTYPES = {str: "object", int: "Int64", float: "float64"}
# Without this, a GeoPackage with no CRS claims to be in degrees.
_NO_CRS = 'LOCAL_CS["Undefined Cartesian SRS",UNIT["metre",1]]'


def node_table(network: Network, columns: dict[str, type], rows: list[Row]) -> Any:
    """A GeoDataFrame of points, from rows that have a node_id. A node with no coordinates has no geometry."""
    from shapely.geometry import Point

    places = (network.xy[network.node_index[row["node_id"]]] for row in rows)
    return _table(columns, rows, [Point(xy) if np.isfinite(xy).all() else None for xy in places], network.crs)


def point_table(network: Network, columns: dict[str, type], rows: list[Row]) -> Any:
    """A GeoDataFrame of points, from rows that have an x and a y."""
    from shapely.geometry import Point

    return _table(columns, rows, [None if row["x"] is None else Point(row["x"], row["y"]) for row in rows], network.crs)


def pipe_table(network: Network, columns: dict[str, type], rows: list[Row], key: str = "pipe_id") -> Any:
    """A GeoDataFrame of lines, from rows that have a link's ID under `key`."""
    from shapely.geometry import LineString

    paths = (network.path(network.link_index[row[key]]) for row in rows)
    return _table(columns, rows, [LineString(xy) if np.isfinite(xy).all() else None for xy in paths], network.crs)


def write_geopackage(path: Path, tables: dict[str, Any]) -> None:
    for name, table in tables.items():
        table = table if table.crs else table.set_crs(_NO_CRS)
        with _gdal():
            table.to_file(path, layer=name, driver="GPKG", index=False)


def add_styles(path: Path, styles: dict[str, str]) -> None:
    """Put each layer's QML where QGIS looks for it in a GeoPackage."""
    texts = "f_table_catalog f_table_schema f_table_name f_geometry_column styleName styleQML styleSLD description"
    columns = ", ".join(f"{name} TEXT" for name in (*texts.split(), "owner", "ui", "update_time"))
    try:
        with closing(sqlite3.connect(path)) as database, database:
            database.execute(f"CREATE TABLE layer_styles (id INTEGER PRIMARY KEY, {columns}, useAsDefault BOOLEAN)")
            database.execute("INSERT INTO gpkg_contents (table_name, data_type) VALUES ('layer_styles', 'attributes')")
            database.executemany(
                "INSERT INTO layer_styles VALUES (NULL, '', '', ?, 'geom', ?, ?, '', '', '', '', '', 1)",
                [(name, name, style) for name, style in styles.items()],
            )
    except sqlite3.Error as error:
        raise OSError(str(error)) from error


def write_shapefile(path: Path, table: Any) -> None:
    with _gdal():
        table.to_file(path, driver="ESRI Shapefile", encoding="UTF-8", index=False)


def load_pyproj() -> Any:
    """The module, ready for geopandas too. Seen from a venv, Debian's pyproj looks for its data in the venv."""
    with _quiet():
        import pyproj

    try:
        pyproj.datadir.get_data_dir()
    except pyproj.exceptions.DataDirError:
        system = Path(sys.base_prefix, "share", "proj")
        if system.is_dir():
            pyproj.datadir.set_data_dir(system)
    return pyproj


def parse_crs(crs: str) -> Any:
    """A pyproj CRS from an authority code or WKT."""
    pyproj = load_pyproj()
    try:
        return pyproj.CRS.from_user_input(crs)
    except pyproj.exceptions.CRSError as error:
        raise InputError("'{crs}' is not a known coordinate system. Give a code such as EPSG:3003.", crs=crs) from error


def lonlat_transform(crs: str) -> ToLonLat:
    return _transform(crs, "EPSG:4326")


def reproject(xy: np.ndarray, source: str, target: str) -> np.ndarray:
    return _transform(source, target)(xy)


@lru_cache(maxsize=4)
def _transform(source: str, target: str) -> ToLonLat:
    systems, pyproj = (parse_crs(source), parse_crs(target)), load_pyproj()
    try:
        transformer = pyproj.Transformer.from_crs(*systems, always_xy=True)
    except pyproj.exceptions.ProjError as error:
        local = next((crs for crs in systems if crs.is_engineering), systems[0])
        template = "The coordinate system '{crs}' is not tied to the Earth. Set another."
        raise InputError(template, crs=local.name) from error
    return lambda xy: np.column_stack(transformer.transform(xy[:, 0].tolist(), xy[:, 1].tolist()))


def _table(columns: dict[str, type], rows: list[Row], shapes: list[Any], crs: str | None) -> Any:
    load_pyproj()
    with _quiet():
        import geopandas
        import pandas

        data = {name: pandas.Series([row[name] for row in rows], dtype=_DTYPES[kind]) for name, kind in columns.items()}
        return geopandas.GeoDataFrame(data, geometry=geopandas.GeoSeries(shapes), crs=crs and parse_crs(crs))


@contextmanager
def _quiet() -> Iterator[None]:
    """These libraries warn of an empty table or no CRS, and Debian's pyproj of data that it then finds."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


@contextmanager
def _gdal() -> Iterator[None]:
    """Turn any failure to write into an OSError. Those on closing a file Fiona does not raise, but logs or prints."""
    failures: list[object] = []
    handler = logging.Handler(logging.ERROR)
    handler.emit = lambda record: failures.append(record.getMessage())  # type: ignore[method-assign]
    logging.getLogger("fiona").addHandler(handler)
    hook = sys.unraisablehook
    sys.unraisablehook = lambda lost: failures.append(lost.exc_value) if "fiona" in str(lost.object) else hook(lost)
    try:
        with _quiet(), redirect_stderr(io.StringIO()):
            yield
    except ImportError:
        raise
    except Exception as error:  # Fiona's and pyogrio's errors share no narrower base
        failures.insert(0, error)
    finally:
        sys.unraisablehook = hook
        logging.getLogger("fiona").removeHandler(handler)
    if failures:
        cause = re.split("failed: | - ", str(failures[0]))[-1]  # less the SQL that it quotes
        raise OSError(Message("GDAL failed, perhaps on a full disk ({cause})", cause=cause[:100]))
