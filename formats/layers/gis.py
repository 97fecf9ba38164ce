"""Reads GIS files with geopandas, for use outside QGIS."""

from __future__ import annotations

import os
import warnings
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, some_of
from .features import MOST_FEATURES, NO_LAYER, Feature, Layer, check_count


def read_layers(
    junctions: str | os.PathLike[str] | None, pipes: str | os.PathLike[str] | None, *, to_crs: str | None = None
) -> tuple[Layer, Layer]:
    """Both layers in one projected CRS: `to_crs`, or else that of the pipes. One that is not given is NO_LAYER."""
    if junctions is None or pipes is None:
        return (
            NO_LAYER if junctions is None else read_layer(junctions, to_crs=to_crs, geometry="point"),
            NO_LAYER if pipes is None else read_layer(pipes, to_crs=to_crs, geometry="line"),
        )
    lines = read_layer(pipes, to_crs=to_crs, geometry="line")
    points = read_layer(junctions, to_crs=lines.crs, geometry="point")
    if points.crs and not lines.crs:
        lines = read_layer(pipes, to_crs=points.crs, geometry="line")
    return points, lines


def read_layer(path: str | os.PathLike[str], *, to_crs: str | None = None, geometry: str = "") -> Layer:
    """Read a layer into `to_crs`, or else its own CRS; into the local UTM zone if that would be in degrees.

    A layer with no CRS is taken to be in `to_crs`. In a file with several layers, name one as "net.gpkg|pipes";
    otherwise it is the only one whose `geometry` is "point", "line" or "polygon".
    """
    try:
        with warnings.catch_warnings():  # in a venv, Debian's pyproj warns of data that it then finds
            warnings.filterwarnings("ignore", "Valid PROJ data directory")
            import geopandas
            import pyproj
    except ImportError:
        raise InputError("Reading {path} needs geopandas. Install it with: pip install geopandas", path=path) from None
    name = os.fspath(path)
    file, _, wanted = (name, "", "") if os.path.exists(name) else name.partition("|")
    if not os.path.exists(file):
        raise InputError("The GIS file {file} does not exist. Check its name and folder.", file=file)
    try:
        target = pyproj.CRS.from_user_input(to_crs) if to_crs else None
    except pyproj.exceptions.CRSError:
        raise InputError("'{to_crs}' is not a CRS. Give a code such as EPSG:25832.", to_crs=to_crs) from None
    try:
        local = Path(file).resolve()
        layer = _choose_layer(local, wanted.removeprefix("layername="), geometry)
        # geopandas 1 reads with pyogrio. Older ones use fiona, which alone is four times as fast.
        features, own = (_read_frame if hasattr(geopandas, "list_layers") else _read_records)(local, layer)
        crs = pyproj.CRS.from_user_input(own) if own else target
    except InputError:
        raise
    except Exception as error:  # each of geopandas' engines has errors of its own
        template = "Cannot read {name} as a GIS layer ({error}). Use a GeoPackage, shapefile or GeoJSON."
        raise InputError(template, name=name, error=error) from None
    check_count(name, len(features))
    parts = [part for feature in features for part in feature.parts]
    xy = np.concatenate([np.zeros((0, 2)), *(part[:, :2] for part in parts)])
    placed = np.isfinite(xy).all(axis=1)
    if not placed.any():
        raise InputError("{name} has no features with geometry. Choose a layer of points or lines.", name=name)
    if crs is None:
        return Layer(name, features)
    xy[placed], projected = _projected(xy[placed], crs, target or crs, name)
    if projected != crs:
        for part, moved in zip(parts, np.split(xy, np.cumsum([len(part) for part in parts]))):
            part[:, :2] = moved
    text = to_crs if to_crs and projected == target else projected.to_string()
    return Layer(name, features, text, _scale(projected, _middle(xy[placed])))


def _read_frame(file: Path, layer: str | None) -> tuple[list[Feature], Any]:
    """The features, and their CRS if they have one."""
    import geopandas

    frame = geopandas.read_file(file, layer=layer, rows=MOST_FEATURES + 1)
    if not isinstance(frame, geopandas.GeoDataFrame):
        return [], None
    table = frame.drop(columns=frame.geometry.name).astype(object)
    names, rows = list(table.columns), table.where(table.notna(), None).to_numpy().tolist()
    shapes = (None if shape is None or shape.is_empty else shape.__geo_interface__ for shape in frame.geometry)
    return [Feature(dict(zip(names, row)), _parts(shape)) for row, shape in zip(rows, shapes)], frame.crs


def _read_records(file: Path, layer: str | None) -> tuple[list[Feature], Any]:
    import fiona

    with fiona.open(str(file), layer=layer) as source:
        records = islice(source, MOST_FEATURES + 1)
        return [Feature(dict(each["properties"]), _parts(each["geometry"])) for each in records], source.crs_wkt


def _choose_layer(file: Path, wanted: str, geometry: str) -> str | None:
    import geopandas

    if hasattr(geopandas, "list_layers"):
        names = list(geopandas.list_layers(file)["name"])
    else:
        import fiona

        names = fiona.listlayers(str(file))
    if wanted in names or (not wanted and len(names) < 2):
        return wanted or None

    def suits(name: str) -> bool:
        first = geopandas.read_file(file, layer=name, rows=10)
        return isinstance(first, geopandas.GeoDataFrame) and geometry in str(first.geom_type.tolist()).lower()

    suitable = [] if wanted else list(filter(suits, names))
    if len(suitable) != 1:
        template = "{file} has the layers {names}. Name one, as in '{name}|{layer}'."
        raise InputError(template, file=file, names=some_of(names, 20), name=file.name, layer=names[0])
    return suitable[0]


def _middle(xy: np.ndarray) -> list[float]:
    return ((xy.min(axis=0) + xy.max(axis=0)) / 2).tolist()


def _projected(xy: np.ndarray, own: Any, crs: Any, name: str) -> tuple[np.ndarray, Any]:
    """The points in `crs`, or in their UTM zone if that is in degrees; and which it was."""
    import pyproj

    if own.is_geographic and (np.abs(xy) > [360, 90]).any():
        template = "The CRS of {name} is in degrees, and its coordinates are not. Give the layer its true CRS."
        raise InputError(template, name=name)
    try:
        if crs.is_geographic:
            x, y = _middle(xy)
            east, north = pyproj.Transformer.from_crs(own, "EPSG:4326", always_xy=True).transform(x, y)
            crs = pyproj.CRS.from_epsg((32600 if north >= 0 else 32700) + int((east + 180) // 6) % 60 + 1)
        if crs != own:
            xy = np.column_stack(pyproj.Transformer.from_crs(own, crs, always_xy=True).transform(*xy.T.tolist()))
    except (RuntimeError, ValueError, OverflowError):
        xy = xy * np.nan
    if not np.isfinite(xy).all():
        template = "Cannot transform {name} from {own} to {crs}. Check both, or give another CRS."
        raise InputError(template, name=name, own=own.name, crs=crs.name)
    return xy, crs


def _scale(crs: Any, at: list[float]) -> float:
    """m on the ground per unit: the CRS's own unit, unless the projection distorts it by over 1% here."""
    import pyproj

    nominal = crs.axis_info[0].unit_conversion_factor if crs.axis_info else 1.0
    if not crs.is_projected:
        return nominal
    x, y = at
    to_degrees = pyproj.Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True)
    true = crs.get_geod().line_length(*to_degrees.transform([x, x + 60], [y, y + 80])) / 100
    return true if 0.01 < abs(true / nominal - 1) < np.inf else nominal


def _parts(shape: Any) -> list[np.ndarray]:
    """Of a geometry in GeoJSON's form."""
    if shape is None:
        return []
    if shape["type"] == "GeometryCollection":
        return [part for member in shape["geometries"] for part in _parts(member)]
    return _runs(shape["coordinates"], is_points=shape["type"].endswith("Point"))


def _runs(nested: Any, *, is_points: bool) -> list[np.ndarray]:
    if not nested:
        return []
    if isinstance(nested[0], (int, float)):
        return [np.array([nested], float)[:, :3]]
    if not is_points and nested[0] and isinstance(nested[0][0], (int, float)):
        return [np.array(nested, float)[:, :3]]
    return [part for member in nested for part in _runs(member, is_points=is_points)]
