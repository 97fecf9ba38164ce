"""Where a utility's points lie on the network."""

from __future__ import annotations

from functools import lru_cache
from typing import Callable

import numpy as np

from ...errors import InputError, Message, some_of
from ...estimator.model.network import Network
from ..ids import clean_id
from ..layers.features import Layer
from ..layers.nearest import Lines
from ..units import FOOT

Reproject = Callable[[np.ndarray, str, str], np.ndarray]
"""(k, 2) points, their CRS and another one, to the points in that. QGIS and pyproj each supply one."""

WGS84 = "EPSG:4326"


def places_of(layer: Layer, network: Network, reproject: Reproject) -> np.ndarray:
    """(features, 2) on the network's map; NaN for none. A table gives them as x and y, or longitude and latitude."""
    return places_in(layer, network.crs, network.xy, reproject)


def places_in(layer: Layer, map_crs: str | None, nodes: np.ndarray, reproject: Reproject) -> np.ndarray:
    """The same, on a map with this CRS and these `nodes` (n, 2)."""
    if not layer.features:
        raise InputError("The layer {layer} has no features. Choose another, or remove its filter.", layer=layer.name)
    if any(feature.parts for feature in layer.features):
        xy, crs = layer.points(), layer.crs
    else:
        xy, crs = _from_columns(layer, map_crs, nodes)
    placed = np.isfinite(xy).all(axis=1)
    if crs == WGS84 and not map_crs:
        template = "{layer} is in longitude and latitude, and the network has no CRS. Give it its CRS."
        raise InputError(template, layer=layer.name)
    if crs and map_crs and crs != map_crs and placed.any():
        xy[placed] = reproject(xy[placed], crs, map_crs)
    return np.where(np.isfinite(xy), xy, np.nan)


def _from_columns(layer: Layer, map_crs: str | None, nodes: np.ndarray) -> tuple[np.ndarray, str | None]:
    for east, north, crs in (
        ("longitude lon long lng longitud", "latitude lat latitud", WGS84),
        ("x easting east xcoord coordx pointx", "y northing north ycoord coordy pointy", map_crs),
    ):
        if all(names := [layer.field_like(east), layer.field_like(north)]):
            xy = np.column_stack([numbers_in(layer, name) for name in names])
            in_degrees = not (np.abs(xy) > [180, 90]).any()
            if crs == WGS84 and not in_degrees:
                template = "{x} and {y} in {layer} are not degrees. Name them x and y."
                raise InputError(template, x=names[0], y=names[1], layer=layer.name)
            return xy, WGS84 if in_degrees and map_crs and np.nanmax(np.abs(nodes)) > 1000 else crs
    remedy = Message("Add them, or choose a point layer.")
    template = "{layer} has no points, and no columns x and y, or longitude and latitude, among {fields}. {remedy}"
    raise InputError(template, layer=layer.name, fields=some_of(layer.field_names, 20), remedy=remedy)


def numbers_in(layer: Layer, field: str) -> np.ndarray:
    """(features,) NaN for an empty cell. Text may have either decimal mark, if the column shows which."""
    from ..readings.numerals import Numbers

    cells = layer.column(field)
    texts = ["" if clean_id(cell).lower() in ("null", "n/a", "na", "nan", "-") else clean_id(cell) for cell in cells]
    numbers = Numbers([cell if text else None for cell, text in zip(cells, texts)])
    values = numbers.values("," if numbers.shown == {","} else ".")
    if bad := [row for row, text in enumerate(texts) if text and np.isnan(values[row])]:
        shown = some_of(Message("row {row} ('{cell}')", row=row + 1, cell=texts[row][:30]) for row in bad)
        template = "In {layer}, the field '{field}' is not a number at {shown}. Correct or empty it."
        raise InputError(template, layer=layer.name, field=field, shown=shown)
    if (
        numbers.two_way
        and len(numbers.shown) != 1
        and (numbers.has_whole or any("," in text for text in numbers.two_way))
    ):
        remedy = Message("Write its numbers with no mark between the thousands, and with other than three decimals.")
        template = "In {layer}, '{cell}' in the field '{field}' can be read in two ways. {remedy}"
        raise InputError(template, layer=layer.name, cell=numbers.two_way[0], field=field, remedy=remedy)
    return values


def metres_per_unit(network: Network, layer: Layer | None = None) -> float:
    """Of the network's map: as a layer in its CRS has it, or else as the pipes' lengths show."""
    if layer is not None and layer.crs and layer.crs == network.crs and any(each.parts for each in layer.features):
        return layer.metres_per_unit
    sample = np.flatnonzero(network.is_pipe)[:: network.link_count // 500 + 1]
    drawn = np.array([np.hypot(*np.diff(network.path(link), axis=0).T).sum() for link in sample])
    ratios = network.length[sample][drawn > 0] / drawn[drawn > 0]
    ratio = float(np.median(ratios)) if ratios.size else 1.0
    # Stated lengths run somewhat over the drawn ones.
    return next((unit for unit in (1.0, FOOT) if 0.9 < ratio / unit < 1.3), ratio) or 1.0


class Snapper(Lines):
    """Finds the nearest spots on some of a network's links."""

    def __init__(self, network: Network, links: np.ndarray, scale: float) -> None:
        """`links` (m,) bool. `scale` is in m per map unit."""
        paths = {int(link): path for link in np.flatnonzero(links) if np.isfinite(path := network.path(link)).all()}
        if not paths:
            template = "{network} has no coordinates to place points by. Give it a pipe layer."
            raise InputError(template, network=network.source)
        super().__init__(paths, scale)


@lru_cache(maxsize=1)
def pipe_snapper(network: Network) -> Snapper:
    """Kept for the network last asked about, since the dock asks at every click."""
    return Snapper(network, network.is_pipe, metres_per_unit(network))


def nearer_junction(network: Network, link: np.ndarray, along: np.ndarray) -> np.ndarray:
    """The nearer end of each link, or its other end where that alone is a junction."""
    start, end = network.start[link], network.end[link]
    near, far = np.where(along <= 0.5, start, end), np.where(along <= 0.5, end, start)
    return np.where(network.is_junction[near] | ~network.is_junction[far], near, far)


def within(layer: Layer, distance: np.ndarray, reach: float, names: list[str], warnings: list[str]) -> np.ndarray:
    """The rows within `reach` m of the network. The rest are reported, since a layer may cover other districts too."""
    kept = distance <= reach
    if not kept.any():
        remedy = Message("Check the CRS of both, and the layer's coordinates.")
        template = "No point of {layer} lies within {reach:g} m of the network. {remedy}"
        raise InputError(template, layer=layer.name, reach=reach, remedy=remedy)
    if not kept.all():
        left = some_of(names[row] or Message("row {row}", row=row + 1) for row in np.flatnonzero(~kept))
        template = "Points of {layer} with no place, or over {reach:g} m from the network, were left out: {left}."
        warnings.append(Message(template, layer=layer.name, reach=reach, left=left))
    return np.flatnonzero(kept)
