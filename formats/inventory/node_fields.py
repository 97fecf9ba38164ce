"""The heights and demands of a graph's nodes."""

from __future__ import annotations

import math

import numpy as np
from scipy.spatial import cKDTree

from ...errors import InputError, Message
from ..layers.features import Layer
from ..layers.fields import FieldMap, length_scale, numbers
from ..layers.heights import NO_DATA, terrain_heights
from ..units import FLOW_UNITS, unit_name
from .graph import GONE, Graph
from .plan import Said

_ABOVE_THE_SEA = 10.0  # m: where every other height is more than this, 0 stands for "not known"
_USUAL_DEMAND = (0.02e-3, 200e-3)  # m³/s for each km of main: from scattered farms to well over any city


def stated_heights(
    graph: Graph, junctions: Layer, pipes: Layer, fields: FieldMap, terrain: str, said: Said
) -> np.ndarray:
    """(nodes,) m, NaN where nothing gives one: the junctions' field, their Z, the pipes' Z, and then the terrain."""
    scale, count = length_scale(fields.length_unit, Message("length")), graph.stated_count
    values, units = numbers(junctions, fields.elevation, graph.names[:count], of="nodes")
    heights = np.full(len(graph.xy), np.nan)
    heights[:count] = np.where(values > NO_DATA, values, np.nan) * np.where(np.isnan(units), scale, units)
    is_zero = heights == 0
    is_flat = not np.nan_to_num(heights).any()
    if is_flat or not (heights[~is_zero] <= _ABOVE_THE_SEA).any():
        heights[is_zero] = np.nan
    placed = np.isfinite(graph.xy[:, 0])

    def fill(found: np.ndarray, source: str) -> None:
        if (new := np.isnan(heights) & ~np.isnan(found)).any():
            heights[new] = found[new]
            template = "The heights of {count:,} nodes come from {source}."
            said.warnings.append(Message(template, count=int(new.sum()), source=source))

    for layer in (junctions, pipes):
        vertices = layer.vertices_with_z()
        known = vertices[(vertices[:, 2] > NO_DATA) & (vertices[:, 2] != 0) & np.isfinite(vertices).all(axis=1)]
        source = Message("the Z values of {layer}", layer=layer.name)
        if layer is pipes and 0 < len(known) < len(vertices) / 2:  # they may be depths, or slips
            said.warnings.append(Message("Most of {source} are 0, so none is used.", source=source))
        elif len(known):
            distance, nearest = cKDTree(known[:, :2]).query(np.nan_to_num(graph.xy))
            fill(np.where(placed & (distance <= graph.reach), known[nearest, 2] * scale, np.nan), source)
    if terrain:
        fill(terrain_heights(terrain, graph.xy, pipes.crs), terrain)
    if is_flat and is_zero.any() and np.isnan(heights).all():
        heights[is_zero] = 0.0
        template = "Every height in {layer} is 0. Unless the town is flat, give each gauge its elevation."
        said.warnings.append(Message(template, layer=junctions.name))
    for node in graph.moved:  # a node that was parted or joined hands its height on
        now = graph.now(node)
        if now != GONE and np.isnan(heights[now]) and math.dist(graph.xy[now], graph.xy[node]) <= graph.reach:
            heights[now] = heights[node]
    return heights


def flow_unit_of(fields: FieldMap) -> str:
    unit = unit_name(fields.flow_unit or "LPS")
    if unit is None or unit not in FLOW_UNITS:
        template = "'{unit}' is not a flow unit. Use one of {choices}."
        raise InputError(template, unit=fields.flow_unit, choices=", ".join(FLOW_UNITS))
    return unit


def demands(graph: Graph, junctions: Layer, fields: FieldMap, metres: float, said: Said) -> np.ndarray:
    """(nodes,) m³/s, on these `metres` of main. A node that was folded away or joined hands its demand on."""
    stated = np.nan_to_num(numbers(junctions, fields.demand, graph.names[: graph.stated_count], of="nodes")[0])
    unit, (least, most) = flow_unit_of(fields), _USUAL_DEMAND
    total = np.abs(stated).sum()
    per_km = total * FLOW_UNITS[unit] / (metres / 1000)
    if total and not fields.flow_unit and not least <= per_km <= most:
        if per_km < least and said.units.get("diameter_unit") == "m":  # all in SI, as WNTR writes it
            unit = "CMS"
        template = (
            "The demands in {layer} add up to {total:.3g} on {km:.3g} km of pipe, and were read in {unit}. If that "
            "is wrong, set the flow unit."
        )
        shown = "m³/s" if unit == "CMS" else "L/s"
        said.warnings.append(Message(template, layer=junctions.name, total=total, km=metres / 1000, unit=shown))
    demand, lost = np.zeros(len(graph.xy)), []
    for node in np.flatnonzero(stated).tolist():
        if (now := graph.now(node)) == GONE:
            lost.append(graph.names[node])
        else:
            demand[now] += stated[node] * FLOW_UNITS[unit]
    said.name(Message("Junctions that have a demand were left out with their pipes: {names}.", names=""), lost)
    return demand
