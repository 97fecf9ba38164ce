"""Builds a network from a junction layer and a pipe layer, without an INP file."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import coo_matrix, diags
from scipy.sparse.linalg import spsolve

from ...errors import InputError, Message, some_of
from ...estimator.model.network import Demands, Network, NodeKind
from ..ids import IdFinder, clean_id, natural_key
from ..inp.text import check_size
from ..units import FLOW_UNITS, US_FLOW_UNITS, unit_name
from .features import Layer, common_crs
from .fields import FieldMap, feature_ids, fresh_ids, guess_fields, length_scale, numbers
from .pipe_fields import read_pipe_fields
from .snapping import Piece, along, join_parts, one_path, snap

DEFAULT_TOLERANCE = 0.5  # m
_NO_DATA = -999  # elevations at or below this stand for "not known"


def network_from_layers(
    junctions: Layer,
    pipes: Layer,
    *,
    sources: Mapping[str, float | None] | Iterable[str],
    fields: FieldMap | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
) -> Network:
    """Connect the pipes by snapping within `tolerance` m.

    `sources` are the IDs of the junctions that feed the network, or map each to its head in m. Without a head, a
    source's elevation is taken as its water level.
    """
    crs, name = common_crs(junctions, pipes), f"{junctions.name} and {pipes.name}"
    check_size(name, len(junctions.features), len(pipes.features))
    if not 0 <= tolerance <= 100:
        template = "The snapping tolerance is {tolerance} m. Give a distance from 0 to 100 m."
        raise InputError(template, tolerance=tolerance)
    points, lines = junctions.points(), pipes.lines()
    fields = fields or guess_fields(junctions, pipes)
    flow_unit = unit_name(fields.flow_unit)
    if flow_unit is None or flow_unit not in FLOW_UNITS:
        template = "'{unit}' is not a flow unit. Use one of {choices}."
        raise InputError(template, unit=fields.flow_unit, choices=", ".join(FLOW_UNITS))
    warnings: list[str] = []
    node_ids = feature_ids(junctions, fields.junction_id, points, of="nodes", warnings=warnings)
    # In order of ID, so that of two junctions at one place the same one gets the pipes, whatever the layer's order.
    order = sorted(range(len(points)), key=[*map(natural_key, node_ids)].__getitem__)
    junctions = replace(junctions, features=[junctions.features[row] for row in order])
    points, node_ids = points[order], [node_ids[row] for row in order]
    tips = np.array([[*parts[0][0], *parts[-1][-1]] if parts else [np.nan] * 4 for parts in lines])
    pipe_ids = feature_ids(pipes, fields.pipe_id, tips, of="links", warnings=warnings)
    elevation = _elevations(junctions, fields, node_ids)
    demand = np.nan_to_num(numbers(junctions, fields.demand, node_ids, of="nodes")[0]) * FLOW_UNITS[flow_unit]
    heads = _source_heads(sources, node_ids, elevation, junctions, warnings)
    values, formula = read_pipe_fields(pipes, fields, pipe_ids, warnings)

    reach = max(tolerance, 1e-6) / pipes.metres_per_unit
    xy, pieces = _connect(points, lines, pipes, fields, node_ids, pipe_ids, reach)
    if not any(min(piece.start, piece.end) < len(points) for piece in pieces):
        remedy = Message("Check each layer's CRS, or raise the snapping tolerance.")
        template = "No pipe of {pipes} is within {tolerance:g} m of a junction of {junctions}. {remedy}"
        raise InputError(template, pipes=pipes.name, tolerance=tolerance, junctions=junctions.name, remedy=remedy)
    row = np.array([piece.line for piece in pieces])
    if lost := sorted({*pipe_ids} - {pipe_ids[at] for at in row}, key=natural_key):
        template = "Pipes with no line, or too short to have two ends, were left out: {names}."
        warnings.append(Message(template, names=some_of(lost)))
    link_ids = _piece_ids(row, pipe_ids, warnings)
    added = np.empty(len(xy) - len(points), object)
    added[np.lexsort(xy[len(points) :].T[::-1])] = fresh_ids("N", len(added), set(node_ids))
    node_ids += added.tolist()
    if len(added):
        template = "Nodes were added where pipes end at no junction: {names}."
        warnings.append(Message(template, names=some_of(sorted(added, key=natural_key))))

    drawn = np.nan_to_num([along(piece.path)[-1] for piece in pieces]) * pipes.metres_per_unit
    stated = values.pop("length")[row]
    whole = np.bincount(row, drawn)[row]
    share = np.divide(drawn, whole, out=np.ones(len(row)), where=whole > 0)
    length = np.where(stated > 0, stated * share, drawn)
    if short := [link_ids[link] for link in np.flatnonzero(~(length > 0))]:
        template = "Pipes of zero length in {pipes}: {names}. Give each a length."
        raise InputError(template, pipes=pipes.name, names=some_of(short), links=short)
    values["minor_loss"] = values["minor_loss"] / np.maximum(np.bincount(row, minlength=len(pipe_ids)), 1)
    ends = np.array([(piece.start, piece.end) for piece in pieces])

    if unknown := [node_ids[node] for node in np.flatnonzero(np.isnan(elevation))]:
        template = (
            "Junctions with no elevation got one from their neighbours: {names}. A gauge there needs an elevation of "
            "its own."
        )
        warnings.append(Message(template, names=some_of(unknown)))
    elevation = _fill_elevations(np.append(elevation, np.full(len(added), np.nan)), ends, length)
    demand, kind = np.append(demand, np.zeros(len(added))), np.full(len(xy), int(NodeKind.JUNCTION))
    for node, head in heads.items():
        elevation[node], demand[node], kind[node] = head, 0, NodeKind.RESERVOIR

    nodes, links = (sorted(range(len(ids)), key=[*map(natural_key, ids)].__getitem__) for ids in (node_ids, link_ids))
    start, end = np.argsort(nodes)[ends[links]].T
    drawing = np.flatnonzero(demand[nodes])
    by_link: dict[str, Any] = {what: column[row[links]] for what, column in values.items()}
    return Network(
        node_ids=tuple(node_ids[node] for node in nodes),
        node_kind=kind[nodes],
        elevation=elevation[nodes],
        xy=xy[nodes],
        link_ids=tuple(link_ids[link] for link in links),
        start=start.copy(),
        end=end.copy(),
        length=length[links],
        setting=np.full(len(links), np.nan),
        **by_link,
        head_loss_formula=formula,
        demands=Demands(drawing, demand[nodes][drawing], np.full(len(drawing), -1)),
        vertices={at: pieces[link].path[1:-1] for at, link in enumerate(links) if len(pieces[link].path) > 2},
        crs=crs,
        flow_unit=flow_unit,
        pressure_unit="psi" if flow_unit in US_FLOW_UNITS else "m",
        length_unit=unit_name(fields.length_unit) or "m",
        source=name,
        warnings=tuple(warnings),
    )


def _elevations(junctions: Layer, fields: FieldMap, ids: list[str]) -> np.ndarray:
    values, units = numbers(junctions, fields.elevation, ids, of="nodes")
    values[values <= _NO_DATA] = np.nan
    if np.isnan(values).all():
        template = "The layer {junctions} gives no elevations. Choose the field that holds them, from {fields}."
        raise InputError(template, junctions=junctions.name, fields=some_of(junctions.field_names, 20))
    return values * np.where(np.isnan(units), length_scale(fields.length_unit, Message("length")), units)


def _source_heads(
    sources: Mapping[str, float | None] | Iterable[str],
    ids: list[str],
    elevation: np.ndarray,
    junctions: Layer,
    warnings: list[str],
) -> dict[int, float]:
    marked = (
        dict(sources)
        if isinstance(sources, Mapping)
        else dict.fromkeys([sources] if isinstance(sources, str) else sources)
    )
    if not marked:
        template = "No source is marked in {junctions}. Mark each junction where water enters the network."
        raise InputError(template, junctions=junctions.name)
    finder, heads, assumed, raised = IdFinder(ids), {}, [], []
    for name, head in marked.items():
        node = finder.find(name)
        if node is None:
            template = "The source {name} is not in {junctions}. Check its ID, and the layer's ID field."
            raise InputError(template, name=name, junctions=junctions.name)
        heads[node] = float(elevation[node] if head is None else head)
        if not math.isfinite(heads[node]):
            template = "The source {name} has no elevation or head. Give its head in m."
            raise InputError(template, name=ids[node], nodes=[ids[node]])
        if head is None:
            assumed.append(ids[node])
        elif abs(head - elevation[node]) > 0.01:
            raised.append(f"{ids[node]} ({elevation[node]:g} m)")
    if raised:
        template = (
            "A pressure gauge at a source needs its elevation in the sensors table, or its readings are added to the "
            "source's head. The ground is at: {names}."
        )
        warnings.append(Message(template, names=some_of(raised)))
    if assumed:
        template = "No head was given for the sources {names}, so their elevations are taken as water levels."
        warnings.append(Message(template, names=some_of(assumed)))
    return heads


def _connect(
    points: np.ndarray,
    lines: list[list[np.ndarray]],
    pipes: Layer,
    fields: FieldMap,
    node_ids: list[str],
    pipe_ids: list[str],
    reach: float,
) -> tuple[np.ndarray, list[Piece]]:
    """As `snap`, with each piece's `line` its row in the layer. A pipe that names both its nodes is not snapped."""
    vertices = np.vstack([part for parts in lines for part in parts])
    if (np.abs(vertices) <= [180, 90]).all() and np.ptp(vertices, axis=0).max() * pipes.metres_per_unit < 2:
        raise InputError("The coordinates of {pipes} look like degrees. Give the layer its true CRS.", pipes=pipes.name)
    finder, named, loose, rows, undefined = IdFinder(node_ids), [], [], [], {}
    for row, cells in enumerate(zip(pipes.column(fields.start_node), pipes.column(fields.end_node))):
        start, end = map(finder.find, cells)
        if start is not None and end is not None and start != end:
            path = one_path(lines[row], points[start], points[end]) if lines[row] else points[[start, end]]
            named.append(Piece(row, start, end, path))
            continue
        for cell, node in zip(cells, (start, end)):
            if node is None and clean_id(cell):
                undefined[pipe_ids[row]] = cell
        for line in join_parts(lines[row], reach):
            loose.append(line)
            rows.append(row)
    if undefined:
        ends = (Message("{pipe} at {node}", pipe=pipe, node=clean_id(cell)) for pipe, cell in undefined.items())
        template = (
            "Pipes of {pipes} end at nodes that the junction layer lacks: {names}. Add the nodes, or leave the start "
            "and end node fields unset to connect the pipes by snapping."
        )
        raise InputError(template, pipes=pipes.name, names=some_of(ends), links=undefined)
    xy, snapped = snap(points, loose, reach)
    return xy, named + [piece._replace(line=rows[piece.line]) for piece in snapped]


def _piece_ids(row: np.ndarray, pipe_ids: list[str], warnings: list[str]) -> list[str]:
    """A pipe in one piece keeps its ID; the pieces of pipe 12 are 12_1, 12_2 and so on."""
    taken = set(pipe_ids)
    cut = {at: count for at, count in Counter(row.tolist()).items() if count > 1}
    names = {at: iter(fresh_ids(f"{pipe_ids[at]}_", count, taken)) for at, count in cut.items()}
    if cut:
        listed = some_of(sorted((pipe_ids[at] for at in cut), key=natural_key))
        template = "Pipes with a node or a gap along them were cut into pieces, ID_1, ID_2 and so on: {listed}."
        warnings.append(Message(template, listed=listed))
    return [next(names[at]) if at in names else pipe_ids[at] for at in row.tolist()]


def _fill_elevations(elevation: np.ndarray, ends: np.ndarray, length: np.ndarray) -> np.ndarray:
    """Where NaN, linear along the pipes between the known ones; their mean where no pipe leads to one."""
    unknown = np.isnan(elevation)
    if not unknown.any():
        return elevation
    weights = coo_matrix((1 / length, tuple(ends.T)), (len(elevation),) * 2).tocsr()
    weights = (weights + weights.T)[unknown]
    mean, pull = elevation[~unknown].mean(), 1e-12
    system = diags(np.asarray(weights.sum(axis=1)).ravel() + pull) - weights[:, unknown]
    elevation[unknown] = mean + spsolve(system.tocsc(), weights[:, ~unknown] @ (elevation[~unknown] - mean))
    return elevation
