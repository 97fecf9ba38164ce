"""Where a utility's points lie on the network."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import Callable

import numpy as np
from scipy.spatial import cKDTree

from ...errors import InputError, Message, some_of
from ...estimator.model.network import Network
from ..ids import clean_id
from ..layers.features import Layer
from ..units import FOOT

Reproject = Callable[[np.ndarray, str, str], np.ndarray]
"""(k, 2) points, their CRS and another one, to the points in that. QGIS and pyproj each supply one."""

WGS84 = "EPSG:4326"
_STEP = 5.0  # m between the points at which lines are sampled for the search
_MOST_SAMPLES = 400_000
_NEAREST = 24  # samples looked at for each point: enough to reach past the nearest pipe to its rivals
_BLOCK = 20_000  # points at a time


def places_of(layer: Layer, network: Network, reproject: Reproject) -> np.ndarray:
    """(features, 2) on the network's map; NaN for none. A table gives them as x and y, or longitude and latitude."""
    if not layer.features:
        raise InputError("The layer {layer} has no features. Choose another, or remove its filter.", layer=layer.name)
    if any(feature.parts for feature in layer.features):
        xy, crs = layer.points(), layer.crs
    else:
        xy, crs = _from_columns(layer, network)
    placed = np.isfinite(xy).all(axis=1)
    if crs == WGS84 and not network.crs:
        template = "{layer} is in longitude and latitude, and the network has no CRS. Give it its CRS."
        raise InputError(template, layer=layer.name)
    if crs and network.crs and crs != network.crs and placed.any():
        xy[placed] = reproject(xy[placed], crs, network.crs)
    return np.where(np.isfinite(xy), xy, np.nan)


def _from_columns(layer: Layer, network: Network) -> tuple[np.ndarray, str | None]:
    for east, north, crs in (
        ("longitude lon long lng longitud", "latitude lat latitud", WGS84),
        ("x easting east xcoord coordx pointx", "y northing north ycoord coordy pointy", network.crs),
    ):
        if all(names := [layer.field_like(east), layer.field_like(north)]):
            xy = np.column_stack([numbers_in(layer, name) for name in names])
            in_degrees = not (np.abs(xy) > [180, 90]).any()
            if crs == WGS84 and not in_degrees:
                template = "{x} and {y} in {layer} are not degrees. Name them x and y."
                raise InputError(template, x=names[0], y=names[1], layer=layer.name)
            return xy, WGS84 if in_degrees and network.crs and np.nanmax(np.abs(network.xy)) > 1000 else crs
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


@dataclass(frozen=True, eq=False)
class Nearby:
    """For k points, c spots on the links near each, nearest first. A link may come several times."""

    link: np.ndarray  # (k, c)
    along: np.ndarray  # (k, c) the share of the link's line from its start
    distance: np.ndarray  # (k, c) m; infinite for a point that has no place

    def rival(self, choices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Given what each spot stands for (k, c): another choice that is about as near (k,), and whether one is."""
        # The point is off by at least its distance from the nearest line, so one twice as far may be the true one.
        close = (choices != choices[:, :1]) & (self.distance < 2 * self.distance[:, :1] + 0.5)
        return choices[np.arange(len(choices)), close.argmax(axis=1)], close.any(axis=1)


class Snapper:
    """Finds the nearest spots on some of a network's links."""

    def __init__(self, network: Network, links: np.ndarray, scale: float) -> None:
        """`links` (m,) bool. `scale` is in m per map unit."""
        paths = {int(link): path for link in np.flatnonzero(links) if np.isfinite(path := network.path(link)).all()}
        if not paths:
            template = "{network} has no coordinates to place points by. Give it a pipe layer."
            raise InputError(template, network=network.source)
        owner = np.repeat(list(paths), [len(path) - 1 for path in paths.values()])
        first = scale * np.vstack([path[:-1] for path in paths.values()])
        span = scale * np.vstack([path[1:] for path in paths.values()]) - first
        size = np.hypot(*span.T)
        before = np.cumsum(size) - size
        self._before = before - before[np.searchsorted(owner, owner)]
        self._total = np.maximum(np.bincount(owner, size), 1e-9)
        self._owner, self._first, self._span, self._size, self.scale = owner, first, span, size, scale
        counts = np.maximum(np.ceil(size / max(_STEP, size.sum() / _MOST_SAMPLES)), 1).astype(int)
        self._segment = np.repeat(np.arange(len(size)), counts)
        share = (np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts) + 0.5) / counts[self._segment]
        self._tree = cKDTree(first[self._segment] + share[:, None] * span[self._segment])

    def near(self, xy: np.ndarray) -> Nearby:
        blocks = [self._near(xy[at : at + _BLOCK]) for at in range(0, max(len(xy), 1), _BLOCK)]
        return Nearby(*map(np.vstack, zip(*blocks)))

    def _near(self, xy: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        placed = (np.abs(xy) < 1e12).all(axis=1)
        points = self.scale * np.where(placed[:, None], xy, 0.0)
        count = min(_NEAREST, len(self._segment))
        segment = self._segment[self._tree.query(points, k=count)[1].reshape(len(xy), count)]
        offset, span, size = points[:, None] - self._first[segment], self._span[segment], self._size[segment]
        share = np.clip((offset * span).sum(axis=2) / np.maximum(size**2, 1e-18), 0, 1)
        distance = np.where(placed[:, None], np.linalg.norm(offset - share[..., None] * span, axis=2), np.inf)
        link = self._owner[segment]
        along = np.clip((self._before[segment] + share * size) / self._total[link], 0, 1)
        order = np.argsort(distance.round(6), axis=1, kind="stable")
        link, along, distance = (np.take_along_axis(each, order, axis=1) for each in (link, along, distance))
        return link, along, distance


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
