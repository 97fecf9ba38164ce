"""GIS layers as plain data, whether they came from QGIS or from a file."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from ...errors import InputError, some_of
from ..ids import clean_id
from .materials import plain_letters

_UNIT = re.compile(r"\s*[(\[].*|[\s_](mm|m|in|ft|deg|l|lps|gpd|m3|m³|bar|psi|kpa|kw|m3h)([\s_/].*)?$", re.IGNORECASE)
MOST_FEATURES = 500_000  # in any layer: the customers of a city of 30,000 nodes
EMPTY = ("", "null", "none", "nan", "<na>", "<null>", "n/a", "-")  # in lower case
_OWN_VALUES = 0.9  # as a share of the features: a real field of IDs has a few repeats and gaps


@dataclass(frozen=True, eq=False)
class Feature:
    attributes: dict[str, Any]  # None for an empty cell
    # (k, 2) each, or (k, 3) with Z values; a point has k = 1, and each ring of an area is a part. Empty for none.
    parts: list[np.ndarray]


@dataclass(frozen=True, eq=False)
class Layer:
    name: str
    features: list[Feature]
    crs: str | None = None  # an authority code or WKT, of a projected CRS
    metres_per_unit: float = 1.0  # on the ground: 0.3048 for a CRS in feet, about cos(latitude) for Web Mercator

    @cached_property
    def field_names(self) -> list[str]:
        return list(dict.fromkeys(chain.from_iterable(feature.attributes for feature in self.features)))

    def spelled(self, field: str) -> str:
        """The name of a field that was given in either letter case."""
        names = self.field_names
        found = field if field in names else next((name for name in names if name.lower() == field.lower()), None)
        if found is None:
            template = "The layer {name} has no field '{field}'. Choose one of {names}."
            raise InputError(template, name=self.name, field=field, names=some_of(names, 20))
        return found

    def column(self, field: str) -> list[Any]:
        """Each feature's value of a field. The field "" is empty throughout."""
        if not field:
            return [None] * len(self.features)
        found = self.spelled(field)
        return [feature.attributes.get(found) for feature in self.features]

    @cached_property
    def _texts(self) -> dict[str, tuple[list[str], Counter[str]]]:
        return {}

    def _read(self, field: str) -> tuple[list[str], Counter[str]]:
        if field not in self._texts:
            cells = [cell if cell is None or cell.__hash__ else str(cell) for cell in self.column(field)]
            clean = {cell: "" if (text := clean_id(cell)).lower() in EMPTY else text for cell in set(cells)}
            texts = [clean[cell] for cell in cells]
            self._texts[field] = texts, Counter(filter(None, texts))
        return self._texts[field]

    def texts(self, field: str) -> list[str]:
        """Each feature's value, spelled as an ID is; "" for an empty cell."""
        return self._read(field)[0]

    def counts(self, field: str) -> Counter[str]:
        """How many features have each of the `texts` but ""."""
        return self._read(field)[1]

    def has_at_most(self, field: str, most: int) -> bool:
        """Of distinct values. A sample settles that for most fields."""
        sample = self.features[:: len(self.features) // (10 * most) + 1]
        return len({str(each.attributes.get(field)) for each in sample}) <= most + 1 and len(self.counts(field)) <= most

    def fields_like(self, usual: str) -> list[str]:
        """The fields that have one of the `usual` names, whatever their case, punctuation and unit; the best first."""
        known = {bare_name(_UNIT.sub("", name)): name for name in self.field_names}
        known |= {bare_name(name): name for name in self.field_names}
        return [known[name] for name in usual.split() if name in known]

    def field_like(self, usual: str) -> str:
        return next(iter(self.fields_like(usual)), "")

    def identifying(self, fields: list[str]) -> str:
        """The first of these fields in which most features have a value of their own; or else the first; or ""."""
        enough = _OWN_VALUES * len(self.features)
        return next((field for field in fields if len(self.counts(field)) >= enough), next(iter(fields), ""))

    @cached_property
    def drawn(self) -> list[list[np.ndarray]]:
        """Each feature's parts, (k, 2) each, less those with a coordinate that is no number."""
        parts = [[np.asarray(part, float)[:, :2] for part in each.parts if len(part)] for each in self.features]
        if np.isfinite(np.concatenate([np.zeros((0, 2)), *chain.from_iterable(parts)])).all():
            return parts
        return [[part for part in each if np.isfinite(part).all()] for each in parts]

    def vertices_with_z(self) -> np.ndarray:
        """(k, 3)"""
        parts = [part for each in self.features for part in each.parts if len(part) and len(part[0]) > 2]
        return np.concatenate([np.zeros((0, 3)), *parts])

    def points(self) -> np.ndarray:
        """(features, 2) NaN where a feature has no geometry."""
        xy = np.full((len(self.features), 2), np.nan)
        for row, parts in enumerate(self.drawn):
            if any(len(part) > 1 for part in parts):
                template = "The layer {name} holds lines or areas. Choose a point layer in its place."
                raise InputError(template, name=self.name)
            if parts:
                xy[row] = parts[0][0]
        return xy

    def lines(self) -> list[list[np.ndarray]]:
        """Each feature's parts."""
        lines = [[part for part in parts if len(part) > 1] for parts in self.drawn]
        if not any(lines) and self is not NO_LAYER:
            raise InputError("The layer {name} holds no lines. Choose a line layer for the pipes.", name=self.name)
        return lines


NO_LAYER = Layer("", [])
"""Stands for the junctions or the pipes where there is only the other layer."""


def bare_name(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", plain_letters(name).lower())


def check_count(name: str, count: int) -> None:
    if count > MOST_FEATURES:
        template = "{name} has over {most:,} features, the limit. Use one district of the network."
        raise InputError(template, name=name, most=MOST_FEATURES)


def common_crs(junctions: Layer, pipes: Layer) -> str | None:
    """Also refuses an empty layer."""
    for layer in (junctions, pipes):
        if not layer.features and layer is not NO_LAYER:
            template = "The layer {layer} has no features. Choose another, or remove its filter."
            raise InputError(template, layer=layer.name)
    if junctions.crs and pipes.crs and junctions.crs != pipes.crs:
        template = "The layers {junctions} and {pipes} differ in CRS. Read both into one CRS."
        raise InputError(template, junctions=junctions.name, pipes=pipes.name)
    return junctions.crs or pipes.crs
