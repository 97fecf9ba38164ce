"""Heights of nodes that no field gives: from a terrain raster, and along the pipes from those that are known."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import coo_matrix, diags
from scipy.sparse.linalg import spsolve

from ...errors import InputError, Message, some_of
from ...estimator.model.network import Network
from ...estimator.model.readings import Sensor
from ..units import FOOT

NO_DATA = -999  # m: heights at or below this stand for "not known"
_TILE = 512  # cells of a raster that are read at a time, along each side


def interpolated(elevation: np.ndarray, ends: np.ndarray, length: np.ndarray) -> np.ndarray:
    """Where NaN, linear along the links (m, 2) between the known ones; their mean where no link leads to one."""
    unknown, filled = np.isnan(elevation), np.nan_to_num(elevation)
    if unknown.all() or not unknown.any():
        return filled
    weights = coo_matrix((1 / np.maximum(length, 0.01), tuple(ends.T)), (len(elevation),) * 2).tocsr()
    weights = (weights + weights.T)[unknown]
    mean, pull = elevation[~unknown].mean(), 1e-12
    system = diags(np.asarray(weights.sum(axis=1)).ravel() + pull) - weights[:, unknown]
    filled[unknown] = mean + spsolve(system.tocsc(), weights[:, ~unknown] @ (elevation[~unknown] - mean))
    return filled


def with_gauge_heights(network: Network, sensors: Sequence[Sensor]) -> Network:
    """The gauges' own heights take the place of guessed ones. A pressure is no head without a height."""
    if not network.guessed_elevation.any():
        return network
    guessed, heights = network.guessed_elevation.copy(), {}
    gauges = [(each, network.node_index[each.element]) for each in sensors if each.kind == "pressure"]
    for sensor, node in gauges:
        if guessed[node] and sensor.elevation is not None:
            heights[node] = sensor.elevation
    blind = [sensor for sensor, node in gauges if guessed[node] and sensor.elevation is None]
    remedy = Message("Give each its elevation in the sensors table or the logger layer, or give a terrain raster.")
    template = "The layers do not give the height of the gauges {names}. {remedy}"
    said = [Message(template, names=some_of(sensor.tag for sensor in blind), remedy=remedy)] if blind else []
    if blind and network.lacks_heights:
        raise InputError(said[0], nodes=[sensor.element for sensor in blind])
    guessed[list(heights)] = False
    elevation = np.where(guessed | ~network.is_junction, np.nan, network.elevation)
    elevation[list(heights)] = list(heights.values())
    elevation = interpolated(elevation, np.column_stack([network.start, network.end]), network.length)
    keeps = ~network.guessed_elevation | (not heights)
    keeps[[network.node_index[sensor.element] for sensor in blind]] = True  # their readings were made heads with these
    elevation = np.where(keeps, network.elevation, elevation)
    return replace(network, elevation=elevation, guessed_elevation=guessed, warnings=(*network.warnings, *said))


def terrain_heights(path: str, xy: np.ndarray, crs: str | None) -> np.ndarray:
    """(k,) m, between the centres of the raster's cells; NaN where it has none. Without a CRS, it is in ours."""
    try:
        from osgeo import gdal
    except ImportError:
        template = "Reading the terrain {path} needs GDAL for Python. Use QGIS's own Python, or give the nodes heights."
        raise InputError(template, path=path) from None
    unreadable = InputError(
        "Cannot read {path} as a terrain raster. Use a GeoTIFF that has a place on the map.", path=path
    )
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        raster = gdal.Open(os.path.abspath(path)) if os.path.isfile(path) else None
        placed = raster.GetGeoTransform(can_return_null=True) if raster is not None and raster.RasterCount else None
        if raster is None or placed is None:
            raise unreadable
        if raster.RasterCount > 2:  # a second band may only say where there are data
            raise InputError("{path} is a picture, and not a raster of heights. Choose a terrain model.", path=path)
        to_cells = np.reshape(gdal.InvGeoTransform(placed), (2, 3))
        cells = _in_crs_of(raster, xy, crs) @ to_cells[:, 1:].T + to_cells[:, 0]
        heights = _sample(raster.GetRasterBand(1), cells)
    except RuntimeError:  # where GDAL has been told to raise, as in QGIS
        raise unreadable from None
    finally:
        raster = None
        gdal.PopErrorHandler()
    if np.isnan(heights).all():
        raise InputError("The terrain {path} has no height at any node. Check the CRS of both.", path=path)
    return heights


def _in_crs_of(raster: Any, xy: np.ndarray, crs: str | None) -> np.ndarray:
    from osgeo import osr

    ours, theirs = osr.SpatialReference(), raster.GetSpatialRef()
    if not crs or theirs is None or ours.SetFromUserInput(crs):
        return xy
    ours.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    moved, placed = np.full(xy.shape, np.nan), np.isfinite(xy[:, 0])
    moved[placed] = np.array(osr.CoordinateTransformation(ours, theirs).TransformPoints(xy[placed].tolist()))[:, :2]
    return moved


def _sample(band: Any, cells: np.ndarray) -> np.ndarray:
    """`cells` (k, 2) are columns and rows, counted from the raster's corner."""
    size, heights = np.array([band.XSize, band.YSize]), np.full(len(cells), np.nan)
    inside = np.flatnonzero(((cells >= 0) & (cells <= size)).all(axis=1))
    centred = np.clip(cells[inside] - 0.5, 0, size - 1)
    tiles, tile_of = np.unique(centred.astype(int) // _TILE, axis=0, return_inverse=True)
    for number, corner in enumerate(tiles * _TILE):
        here, shape = tile_of.ravel() == number, np.minimum(_TILE + 1, size - corner)
        window = (*corner.tolist(), *shape.tolist())
        read = band.ReadRaster(*window, buf_type=7), band.GetMaskBand().ReadRaster(*window)  # 7: 64-bit floats
        if None in read:
            raise RuntimeError
        values, mask = (np.frombuffer(data, kind).reshape(shape[::-1]) for data, kind in zip(read, (float, np.uint8)))
        values = np.where((mask > 0) & (values > NO_DATA), values, np.nan)
        low, share = np.divmod(centred[here] - corner, 1)
        total, weight = np.zeros((2, here.sum()))
        for step in ((0, 0), (0, 1), (1, 0), (1, 1)):
            column, row = np.minimum(low + step, shape - 1).astype(int).T
            part = np.where(step, share, 1 - share).prod(axis=1) * ~np.isnan(values[row, column])
            total, weight = total + part * np.nan_to_num(values[row, column]), weight + part
        heights[inside[here]] = total / np.where(weight > 0, weight, np.nan)
    unit = FOOT if any(word in (band.GetUnitType() or "").lower() for word in ("ft", "foot", "feet")) else 1.0
    return (heights * (band.GetScale() or 1.0) + (band.GetOffset() or 0.0)) * unit
