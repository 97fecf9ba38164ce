"""The network that a setup's INP and layers make, in two stages: its own layers, and then the utility's others."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from ..errors import InputError, Message, some_of
from ..estimator.check import Problem, Statement
from ..estimator.model.network import Network
from ..formats.assets.roles import Roles
from .setup import Setup

if TYPE_CHECKING:
    from ..formats.assets.facts import Drawn
    from ..formats.assets.places import Reproject
    from ..formats.inventory.build import Inventory
    from ..formats.layers.features import Layer
    from ..formats.layers.match import Match


@dataclass(frozen=True, eq=False)
class Model:
    """The network, or as much as could be told before `error`. Neither, while the setup lacks a part of it."""

    network: Network | None = None  # after an error in the utility's other layers, it is there without them
    error: InputError | None = None
    inp: Network | None = None  # as the file has it
    drawn: Drawn | None = None
    fields: dict[str, str] = field(default_factory=dict)  # by role, chosen or guessed, as far as they were read
    meanings: dict[str, Statement] = field(default_factory=dict)  # likewise, by key
    match: Match | None = None  # of the INP with the layers
    inventory: Inventory | None = None  # where there is no INP
    problems: tuple[Problem, ...] = ()  # in the layers

    @property
    def needs(self) -> tuple[InputError, ...]:
        """The network can be shown without these, but not run."""
        return self.inventory.needs if self.inventory else ()

    def knowing(self, roles: Roles) -> Model:
        return replace(self, fields={**self.fields, **roles.found}, meanings={**self.meanings, **roles.meanings.found})


def from_layers(
    setup: Setup, inp: Network | None, junctions: Layer, pipes: Layer, others: Mapping[str, Layer], reproject: Reproject
) -> Model:
    from ..formats.assets.facts import Drawn
    from ..formats.inventory.build import build
    from ..formats.inventory.plan import DEFAULT_TOLERANCE, Plan
    from ..formats.layers.fields import guess_fields

    model, roles = Model(inp=inp), Roles(setup.fields, setup.meanings)
    try:
        moved = inp and _on_the_map(replace(inp, crs=setup.crs or None), pipes.crs, reproject)
        fields = guess_fields(junctions, pipes, moved)
        fields = replace(fields, **{role: name for role, name in setup.fields.items() if hasattr(fields, role)})
        drawn = Drawn(junctions, pipes, fields)
        model = replace(model, drawn=drawn, fields=asdict(fields))
        if inp is not None and moved is not None:
            match, drawn = _matched(replace(inp, crs=setup.crs or None), moved, drawn, roles)
            return replace(model, network=match.network, match=match, drawn=drawn).knowing(roles)
        tolerance = DEFAULT_TOLERANCE if setup.tolerance is None else setup.tolerance
        plan = Plan(setup.sources, setup.marks, tolerance, setup.mends, setup.only, setup.terrain)
        made = build(junctions, pipes, fields, others, roles, plan, reproject)
        model = replace(model, fields={**model.fields, **made.units})
        return replace(model, network=made.network, drawn=made.drawn, inventory=made).knowing(roles)
    except InputError as error:
        return replace(model, error=error).knowing(roles)


def _on_the_map(network: Network, crs: str | None, reproject: Reproject) -> Network:
    """In the layers' CRS, where it has one of its own."""
    if not (crs and network.crs) or crs == network.crs:
        return network
    points = np.vstack([network.xy, *network.vertices.values()])
    placed = np.isfinite(points[:, 0])
    try:
        points[placed] = reproject(points[placed], network.crs, crs)
    except InputError:  # a schematic's coordinates need fit no CRS
        points[:] = np.nan
    points[~np.isfinite(points).all(axis=1)] = np.nan
    xy, *bends = np.split(points, np.cumsum([network.node_count, *map(len, network.vertices.values())])[:-1])
    return replace(network, xy=xy, vertices=dict(zip(network.vertices, bends)), crs=crs)


def _matched(inp: Network, moved: Network, drawn: Drawn, roles: Roles) -> tuple[Match, Drawn]:
    """By ID, or else by position. `moved` is the `inp` in the layers' CRS."""
    from ..formats.inventory.build import mains_of
    from ..formats.layers.match import match_by_position, match_layers

    junctions, pipes = drawn.junctions, drawn.pipes
    if drawn.fields.pipe_id or not pipes.features:
        match = match_layers(inp, junctions, pipes, drawn.fields)
        return match, replace(drawn, node_rows=match.node_rows, link_rows=match.link_rows)
    is_main, bore = mains_of(pipes, drawn.fields, roles)
    match = match_by_position(moved, junctions, pipes, is_main, bore)
    spare = np.setdiff1d(np.flatnonzero(~is_main), list(match.link_rows.values()))
    left_out = [part for row in spare for part in pipes.drawn[row] if len(part) > 1]
    return match, replace(drawn, node_rows={}, link_rows=match.link_rows, left_out=left_out)


def with_assets(
    own: Model, setup: Setup, layers: Mapping[str, Layer], warnings: list[str], reproject: Reproject
) -> Model:
    """`warnings` are those of opening the `layers`."""
    model, network, roles = own, own.network, Roles(setup.fields, setup.meanings)
    if network is None:
        return own
    if layers or own.drawn:
        from ..formats.assets.combine import Drawn, combine
        from ..formats.inventory.supply import finish

        try:
            warned = replace(network, warnings=(*network.warnings, *warnings))
            network, problems = combine(warned, own.drawn or Drawn(), layers, roles, reproject)
        except InputError as error:
            return replace(own, error=error).knowing(roles)
        if own.inventory is not None:
            made, more = finish(own.inventory, network, roles.found["pipe_district"])
            model, network, problems = replace(own, inventory=made), made.network, (*problems, *more)
        model = replace(model, problems=problems).knowing(roles)
    said = []
    if idle := [key for key in setup.meanings if key not in model.meanings]:
        said.append(
            Message(
                "No layer that is read has the values {names}, so their meanings change nothing.", names=some_of(idle)
            )
        )
    every = (*network.all_warnings, *said)
    return replace(model, network=network if every == network.warnings else replace(network, warnings=every))
