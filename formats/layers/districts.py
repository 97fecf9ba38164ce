"""The utility's districts: their outlines from a polygon layer, and which of them each node lies in."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import AmbiguousInput, InputError, some_of
from ...estimator.model.network import Network
from ..ids import clean_id
from .features import Layer

NAME_FIELDS = "dmaname districtname zonename name district dma zone sector nombre nom nome dmaid code id"


@dataclass(frozen=True, eq=False)
class District:
    name: str
    rings: list[np.ndarray]  # (k, 2) each, closed. A ring inside another is a hole.

    def holds(self, xy: np.ndarray) -> np.ndarray:
        """(k,) bool for the points (k, 2): a ray from each crosses the rings an odd number of times."""
        order = np.argsort(xy[:, 1])
        x, y = xy[order].T
        inside = np.zeros(len(xy), bool)
        for ring in self.rings:
            levels = np.searchsorted(y, ring[:, 1])
            for edge in np.flatnonzero(levels[:-1] != levels[1:]):
                (x0, y0), (x1, y1), level = ring[edge], ring[edge + 1], slice(*sorted(levels[edge : edge + 2]))
                inside[order[level]] ^= x[level] < x0 + (y[level] - y0) * (x1 - x0) / (y1 - y0)
        return inside

    @property
    def extent(self) -> float:
        """The area of the box around it."""
        return float(np.ptp(np.vstack(self.rings), axis=0).prod())


def read_districts(layer: Layer, name_field: str = "") -> list[District]:
    """One for each polygon that has a name; several may share it. Without `name_field`, that is guessed."""
    rings = [[part for part in parts if len(part) > 3 and (part[0] == part[-1]).all()] for parts in layer.drawn]
    if not any(rings):
        template = "The layer {layer} holds no areas. Choose a polygon layer for the districts."
        raise InputError(template, layer=layer.name)
    field = name_field or layer.field_like(NAME_FIELDS)
    names = [clean_id(cell) for cell in layer.column(field)]
    if not any(names):
        template = "Choose the field of {layer} that names the districts, from {fields}."
        raise AmbiguousInput(template, layer=layer.name, fields=some_of(layer.field_names, 20), setting="district_name")
    return [District(name, outline) for name, outline in zip(names, rings) if name and outline]


def districts_of_nodes(network: Network, districts: Sequence[District]) -> tuple[str, ...]:
    """As `Network.districts`. Where districts overlap, the smaller one counts."""
    names = np.full(network.node_count, "", object)
    for district in sorted(districts, key=lambda each: (-each.extent, each.name)):
        names[district.holds(network.xy)] = district.name
    return tuple(names)
