"""Gives the network of an INP file the geometry of the utility's own layers, matched by ID or else by position."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...errors import InputError, Message, some_of
from ...estimator.check import Problem
from ...estimator.model.network import Network
from ..ids import IdFinder, clean_id
from ..inp.text import without_coordinates
from .features import NO_LAYER, Layer, common_crs
from .fields import FieldMap, guess_fields
from .position import REACH, rows_by_position
from .snapping import one_path

_LEAST_FOUND = (
    0.25  # of the model's pipes, or of the mains if those are fewer: any fewer lie along each other by chance
)


@dataclass(frozen=True, eq=False)
class Match:
    """A row is a position in `Layer.features`."""

    network: Network  # with the layers' geometry and CRS, and a warning for each of the `problems`
    node_rows: dict[str, int]  # the INP's ID -> its row in the junction layer
    link_rows: dict[str, int]
    missing_nodes: tuple[str, ...]  # in the INP and not in the layer
    missing_links: tuple[str, ...]
    extra_junctions: dict[int, str]  # row -> ID, of features that the INP lacks or that repeat an earlier one
    extra_pipes: dict[int, str]
    problems: tuple[Problem, ...]  # the same in words


def match_by_position(network: Network, junctions: Layer, pipes: Layer, usable: np.ndarray, bore: np.ndarray) -> Match:
    """The network keeps its own map, which must be in the layer's CRS. See `rows_by_position`."""
    rows, unsure = rows_by_position(network, pipes, usable, bore)
    if len(rows) < _LEAST_FOUND * min(network.is_pipe.sum(), usable.sum()) or not rows:
        remedy = Message("Check the CRS of both, or choose the field that holds the INP's IDs.")
        template = "The layer {layer} holds none of the IDs in {source}, and does not lie along its pipes. {remedy}"
        raise InputError(template, layer=pipes.name, source=network.source, remedy=remedy)
    ids = network.link_ids
    missing = tuple(ids[link] for link in np.flatnonzero(network.is_pipe).tolist() if link not in rows)
    template = "The INP's pipes with no main of {layer} within {reach:g} m: {names}. They get no street or asset."
    absent = Message(template, layer=pipes.name, reach=REACH, names="")
    template = "The INP's pipes that lie along two mains of {layer}: {names}. Check their asset before anyone digs."
    found = ((absent, missing), (Message(template, layer=pipes.name, names=""), tuple(ids[link] for link in unsure)))
    problems = tuple(Problem("unmatched", message.naming(names), links=names) for message, names in found if names)
    template = "{layer} does not have the INP's IDs, so {count:,} pipes were matched by position. The map is the INP's."
    said = [Message(template, layer=pipes.name, count=len(rows)), *(problem.message for problem in problems)]
    if junctions is not NO_LAYER:
        said.append(Message("The layer {layer} is not used.", layer=junctions.name))
    matched = replace(network, crs=common_crs(junctions, pipes) or network.crs, warnings=(*network.warnings, *said))
    return Match(matched, {}, {ids[link]: row for link, row in rows.items()}, (), missing, {}, {}, problems)


def match_layers(network: Network, junctions: Layer, pipes: Layer, fields: FieldMap | None = None) -> Match:
    """Only the map changes: lengths, diameters and connections stay the INP's. One layer may be NO_LAYER."""
    crs = common_crs(junctions, pipes)
    points, lines = junctions.points(), pipes.lines()
    fields = fields or FieldMap()
    if not (fields.junction_id and fields.pipe_id):
        guess = guess_fields(junctions, pipes, network)
        fields = FieldMap(junction_id=fields.junction_id or guess.junction_id, pipe_id=fields.pipe_id or guess.pipe_id)
    node_rows, extra_junctions = _rows(junctions, fields.junction_id, network.node_ids, network.source)
    link_rows, extra_pipes = _rows(pipes, fields.pipe_id, network.link_ids, network.source)

    xy = np.full((network.node_count, 2), np.nan)
    for node, rows in node_rows.items():
        xy[node] = points[rows[0]]
    drawn = {
        link: parts for link, rows in link_rows.items() if (parts := [part for row in rows for part in lines[row]])
    }
    if junctions is NO_LAYER:
        _place_where_pipes_meet(network, xy, drawn)
    _place_at_pipe_ends(network, xy, drawn)
    vertices = _carry_over(network, xy)
    apart = []
    for link, parts in sorted(drawn.items()):
        ends = xy[[network.start[link], network.end[link]]]
        path = one_path(parts, *ends)
        gaps = np.hypot(*(path[[0, -1]] - ends).T) * pipes.metres_per_unit
        vertices[link] = path[int(gaps[0] < 1) : len(path) - int(gaps[1] < 1)]
        if (gaps > max(20, network.length[link] / 2)).any():
            apart.append(network.link_ids[link])

    missing_nodes, missing_links = (
        tuple(name for index, name in enumerate(ids) if index not in found and layer is not NO_LAYER)
        for ids, found, layer in ((network.node_ids, node_rows, junctions), (network.link_ids, link_rows, pipes))
    )
    problems = [
        *_unmatched(junctions, "nodes", network.node_ids, node_rows, missing_nodes, extra_junctions),
        *_unmatched(pipes, "links", network.link_ids, link_rows, missing_links, extra_pipes),
    ]
    if apart:
        remedy = Message("Check the ID fields and both layers' CRS before anyone digs there.")
        template = "Pipes of {pipes} that are drawn far from their nodes in the INP: {names}. {remedy}"
        message = Message(template, pipes=pipes.name, names=some_of(apart), remedy=remedy)
        if len(apart) > len(drawn) / 2:
            raise InputError(message, links=apart)
        problems.append(Problem("misplaced", message, links=tuple(apart)))
    unplaced = [network.node_ids[node] for node in np.flatnonzero(np.isnan(xy[:, 0]))]
    off_the_map = without_coordinates(junctions.name or pipes.name, unplaced)  # takes the place of the INP's own
    warnings = [each for each in network.warnings if getattr(each, "template", "") != off_the_map.template]
    warnings += [off_the_map] if unplaced else []
    matched = replace(
        network,
        xy=xy,
        vertices={link: bends for link, bends in sorted(vertices.items()) if len(bends)},
        crs=crs or network.crs,
        warnings=(*warnings, *(problem.message for problem in problems)),
    )
    for rows_of, extra, ids in (
        (node_rows, extra_junctions, network.node_ids),
        (link_rows, extra_pipes, network.link_ids),
    ):
        extra.update({row: ids[index] for index, rows in rows_of.items() for row in rows[1:]})
    return Match(
        matched,
        {network.node_ids[node]: rows[0] for node, rows in node_rows.items()},
        {network.link_ids[link]: rows[0] for link, rows in link_rows.items()},
        missing_nodes,
        missing_links,
        extra_junctions,
        extra_pipes,
        tuple(problems),
    )


def _rows(layer: Layer, field: str, ids: Sequence[str], source: str) -> tuple[dict[int, list[int]], dict[int, str]]:
    """The rows of each of the network's elements, and the ID in each row that has no element."""
    finder, cells = IdFinder(ids), layer.column(field)
    rows, extra = defaultdict(list), {}
    for row, cell in enumerate(cells):
        index = finder.find(cell)
        if index is None:
            extra[row] = clean_id(cell)
        else:
            rows[index].append(row)
    if not rows and layer is not NO_LAYER:
        where = Message("The layer {layer}", layer=layer.name)
        if field:
            template = "The field '{field}' of {layer} ({names})"
            where = Message(template, field=field, layer=layer.name, names=some_of(extra.values(), 3))
        template = "{where} holds none of the IDs in {source} ({names}). Choose another field or layer."
        raise InputError(template, where=where, source=source, names=some_of(ids, 3))
    return dict(rows), extra


def _unmatched(
    layer: Layer, of: str, ids: Sequence[str], rows: dict[int, list[int]], missing: Sequence[str], extra: dict[int, str]
) -> list[Problem]:
    repeated = [ids[index] for index in sorted(rows) if len(rows[index]) > 1]
    strangers = [name or Message("row {row}", row=row + 1) for row, name in extra.items()]
    what = Message("nodes") if of == "nodes" else Message("links")
    use = Message("The first of each is used.") if of == "nodes" else Message("They are drawn as one pipe.")
    template = "The INP's {what} that are not in {layer}: {names}. They stay in the model."
    absent = Message(template, what=what, layer=layer.name, names=some_of(missing))
    template = "Features of {layer} that are not in the INP: {names}. They are left out."
    strange = Message(template, layer=layer.name, names=some_of(strangers))
    twice = Message("Duplicate IDs in {layer}: {names}. {use}", layer=layer.name, names=some_of(repeated), use=use)
    found = (
        (missing, Problem("unmatched", absent, **{of: tuple(missing)})),
        (strangers, Problem("unmatched", strange)),
        (repeated, Problem("duplicate_id", twice, **{of: tuple(repeated)})),
    )
    return [problem for names, problem in found if names]


def _place_where_pipes_meet(network: Network, xy: np.ndarray, drawn: dict[int, list[np.ndarray]]) -> None:
    """Without a junction layer, a node is where the lines of two of its links come closest."""
    tips_at: dict[int, dict[int, np.ndarray]] = defaultdict(dict)  # by far node: parallel links meet at both ends
    for link, parts in sorted(drawn.items()):
        tips = np.array([part[at] for part in parts for at in (0, -1)])
        tips_at[network.start[link]][network.end[link]] = tips_at[network.end[link]][network.start[link]] = tips
    for node, lines in tips_at.items():
        if len(lines) > 1:
            first, second, *_ = lines.values()
            xy[node] = first[np.linalg.norm(first[:, None] - second, axis=2).min(axis=1).argmin()]


def _place_at_pipe_ends(network: Network, xy: np.ndarray, drawn: dict[int, list[np.ndarray]]) -> None:
    """A node that the junction layer lacks, often a tank or a reservoir, is at the far end of its pipe."""
    links_at = defaultdict(list)
    for link in drawn:
        links_at[network.start[link]].append((link, network.end[link]))
        links_at[network.end[link]].append((link, network.start[link]))
    unplaced = set(np.flatnonzero(np.isnan(xy[:, 0])).tolist())
    queue = [node for node in range(network.node_count) if node not in unplaced]
    for node in queue:
        for link, other in links_at[node]:
            if other in unplaced:
                xy[other] = one_path(drawn[link], xy[node], xy[other])[-1]
                unplaced.remove(other)
                queue.append(other)


def _carry_over(network: Network, xy: np.ndarray) -> dict[int, np.ndarray]:
    """If the INP's map is the layers' shifted, turned or scaled, fill the gaps in `xy` from it; give its bends."""
    both = np.isfinite(xy[:, 0] + network.xy[:, 0])
    if both.sum() < 4:
        return {}
    origin = network.xy[both].mean(axis=0)

    def terms(points: np.ndarray) -> np.ndarray:
        return np.column_stack([points - origin, np.ones(len(points))])

    transform, _, rank, _ = np.linalg.lstsq(terms(network.xy[both]), xy[both], rcond=1e-9)
    misfit = np.hypot(*(terms(network.xy[both]) @ transform - xy[both]).T)
    if rank < 3 or np.percentile(misfit, 90) > 0.002 * np.ptp(xy[both], axis=0).max():
        return {}
    gaps = np.isnan(xy[:, 0])
    xy[gaps] = terms(network.xy[gaps]) @ transform
    return {link: terms(bends) @ transform for link, bends in network.vertices.items()}
