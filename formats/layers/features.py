"""GIS layers as plain data, whether they came from QGIS or from a file."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import InputError, some_of
from .materials import plain_letters

_UNIT = re.compile(r"\s*[(\[].*|[\s_](mm|m|in|ft|deg|l|lps|gpd|m3|m³)([\s_/].*)?$", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Feature:
    attributes: dict[str, Any]  # None for an empty cell
    # (k, 2) each; a point has k = 1, and each ring of an area is a part. Empty where there is no geometry.
    parts: list[np.ndarray]


@dataclass(frozen=True, eq=False)
class Layer:
    name: str
    features: list[Feature]
    crs: str | None = None  # an authority code or WKT, of a projected CRS
    metres_per_unit: float = 1.0  # on the ground: 0.3048 for a CRS in feet, about cos(latitude) for Web Mercator

    @property
    def field_names(self) -> list[str]:
        return list(dict.fromkeys(name for feature in self.features for name in feature.attributes))

    def column(self, field: str) -> list[Any]:
        """Each feature's value of a field, named in either letter case. The field "" is empty throughout."""
        if not field:
            return [None] * len(self.features)
        names = self.field_names
        found = field if field in names else next((name for name in names if name.lower() == field.lower()), None)
        if found is None:
            template = "The layer {name} has no field '{field}'. Choose one of {names}."
            raise InputError(template, name=self.name, field=field, names=some_of(names, 20))
        return [feature.attributes.get(found) for feature in self.features]

    def field_like(self, usual: str) -> str:
        """The first of the `usual` names that a field has, whatever its case, punctuation and unit; or ""."""
        known = {_bare(_UNIT.sub("", name)): name for name in self.field_names}
        known |= {_bare(name): name for name in self.field_names}
        return next((known[name] for name in usual.split() if name in known), "")

    def points(self) -> np.ndarray:
        """(features, 2) NaN where a feature has no geometry."""
        xy = np.full((len(self.features), 2), np.nan)
        for row, feature in enumerate(self.features):
            parts = _drawn(feature)
            if any(len(part) > 1 for part in parts):
                template = "The layer {name} holds lines or areas. Choose a point layer in its place."
                raise InputError(template, name=self.name)
            if parts:
                xy[row] = parts[0][0]
        return xy

    def lines(self) -> list[list[np.ndarray]]:
        """Each feature's parts."""
        lines = [[part for part in _drawn(feature) if len(part) > 1] for feature in self.features]
        if not any(lines) and self is not NO_LAYER:
            raise InputError("The layer {name} holds no lines. Choose a line layer for the pipes.", name=self.name)
        return lines


NO_LAYER = Layer("", [])
"""Stands for the junctions or the pipes when an INP file comes with only the other layer."""


def _bare(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", plain_letters(name).lower())


def _drawn(feature: Feature) -> list[np.ndarray]:
    parts = [np.asarray(part, float)[:, :2] for part in feature.parts if len(part)]
    return [part for part in parts if np.isfinite(part).all()]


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
