"""Reads GIS files with geopandas, for use outside QGIS."""

from __future__ import annotations

import os
import warnings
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
        frame = geopandas.read_file(local, layer=layer, rows=MOST_FEATURES + 1)
    except InputError:
        raise
    except Exception as error:  # each of geopandas' engines has errors of its own
        template = "Cannot read {name} as a GIS layer ({error}). Use a GeoPackage, shapefile or GeoJSON."
        raise InputError(template, name=name, error=error) from None
    check_count(name, len(frame))
    if not isinstance(frame, geopandas.GeoDataFrame) or not np.isfinite(frame.total_bounds).all():
        raise InputError("{name} has no features with geometry. Choose a layer of points or lines.", name=name)

    if frame.crs is None and target is not None:
        frame = frame.set_crs(target)
    if frame.crs is not None:
        frame = _projected(frame, target or frame.crs, name)
    table = frame.drop(columns=frame.geometry.name).astype(object)
    rows = table.where(table.notna(), None).to_numpy().tolist()
    features = [Feature(dict(zip(table.columns, row)), _parts(shape)) for row, shape in zip(rows, frame.geometry)]
    if frame.crs is None:
        return Layer(name, features)
    return Layer(name, features, to_crs if to_crs and frame.crs == target else frame.crs.to_string(), _scale(frame))


def _choose_layer(file: Path, wanted: str, geometry: str) -> str | None:
    import geopandas

    if hasattr(geopandas, "list_layers"):  # geopandas 1 reads with pyogrio, and older ones with fiona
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


def _projected(frame: Any, crs: Any, name: str) -> Any:
    import pyproj

    if frame.crs.is_geographic and (np.abs(frame.total_bounds) > [360, 90, 360, 90]).any():
        template = "The CRS of {name} is in degrees, and its coordinates are not. Give the layer its true CRS."
        raise InputError(template, name=name)
    try:
        crs = frame.estimate_utm_crs() if crs.is_geographic else crs
        moved = frame if crs == frame.crs else frame.to_crs(crs)
    except (RuntimeError, pyproj.exceptions.ProjError):
        moved = None
    if moved is None or not np.isfinite(moved.total_bounds).all():
        template = "Cannot transform {name} from {own} to {crs}. Check both, or give another CRS."
        raise InputError(template, name=name, own=frame.crs.name, crs=crs.name)
    return moved


def _scale(frame: Any) -> float:
    """m on the ground per unit: the CRS's own unit, unless the projection distorts it by over 1% here."""
    import pyproj

    crs = frame.crs
    nominal = crs.axis_info[0].unit_conversion_factor if crs.axis_info else 1.0
    if not crs.is_projected:
        return nominal
    x, y = frame.total_bounds.reshape(2, 2).mean(axis=0)
    to_degrees = pyproj.Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True)
    true = crs.get_geod().line_length(*to_degrees.transform([x, x + 60], [y, y + 80])) / 100
    return true if 0.01 < abs(true / nominal - 1) < np.inf else nominal


def _parts(shape: Any) -> list[np.ndarray]:
    if shape is None or shape.is_empty:
        return []
    if hasattr(shape, "geoms"):
        return [part for member in shape.geoms for part in _parts(member)]
    lines = [shape.exterior, *shape.interiors] if hasattr(shape, "exterior") else [shape]
    return [np.array(line.coords) for line in lines]
