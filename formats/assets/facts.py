"""What the fields of the junction and pipe layers say beyond hydraulics: districts, and what a crew knows a pipe by."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ...estimator.model.network import Network
from ..ids import IdFinder
from ..layers.features import NO_LAYER, Layer
from ..layers.fields import FieldMap, id_fields
from .roles import Roles

_FACTS = {"asset_id": "pipe_asset", "street": "pipe_street", "material": "pipe_material", "bore": "pipe_bore"}


@dataclass(frozen=True, eq=False)
class Drawn:
    """The layers that the network itself came with."""

    junctions: Layer = NO_LAYER
    pipes: Layer = NO_LAYER
    fields: FieldMap = field(default_factory=FieldMap)
    # Each element's row in its layer. None: that of the feature with its ID.
    node_rows: Mapping[str, int] | None = None
    link_rows: Mapping[str, int] | None = None
    left_out: list[np.ndarray] = field(default_factory=list)  # the lines of pipes that are no part of the network


def _rows(ids: Sequence[str], known: Mapping[str, int] | None, layer: Layer, id_field: str) -> list[int | None]:
    if known is not None:
        return [known.get(name) for name in ids]
    finder = IdFinder(ids)
    found = {finder.find(cell): row for row, cell in reversed(list(enumerate(layer.column(id_field))))}
    return [found.get(index) for index in range(len(ids))]


def _spread(texts: list[str], rows: list[int | None]) -> tuple[str, ...]:
    return tuple("" if row is None else texts[row] for row in rows)


def pipe_facts(network: Network, drawn: Drawn, roles: Roles) -> dict[str, tuple[str, ...]]:
    """As `Network.pipe_facts`. An asset ID that is the model's own is not given twice."""
    pipes, fields = drawn.pipes, drawn.fields
    asset = "" if fields.pipe_id else pipes.identifying(id_fields(pipes))
    for role, other in (("pipe_asset", asset), ("pipe_material", fields.material), ("pipe_bore", fields.diameter)):
        if not roles.field(role, pipes) and role not in roles.chosen:
            roles.found[role] = other
    columns = {name: texts for name, role in _FACTS.items() if any(texts := roles.texts(role, pipes))}
    if roles.field("pipe_asset", pipes) == fields.pipe_id:
        columns.pop("asset_id", None)
    rows = _rows(network.link_ids, drawn.link_rows, pipes, fields.pipe_id) if columns else []
    return {name: _spread(texts, rows) for name, texts in columns.items()}


def districts_from_fields(network: Network, drawn: Drawn, roles: Roles) -> tuple[str, ...]:
    """As `Network.districts`: by the junctions' field, or else by that of a pipe at the node."""
    junctions, pipes, fields = drawn.junctions, drawn.pipes, drawn.fields
    names = [""] * network.node_count
    if any(texts := roles.texts("junction_district", junctions)):
        names = list(_spread(texts, _rows(network.node_ids, drawn.node_rows, junctions, fields.junction_id)))
    if any(texts := roles.texts("pipe_district", pipes)):
        for link, name in enumerate(_spread(texts, _rows(network.link_ids, drawn.link_rows, pipes, fields.pipe_id))):
            for node in (network.start[link], network.end[link]):
                names[node] = names[node] or name
    return tuple(names) if any(names) else ()
