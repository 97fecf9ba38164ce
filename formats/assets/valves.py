"""Isolating valves from a point layer, with their status."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from ...errors import InputError, Message
from ...estimator.check import Problem
from ...estimator.model.network import Network, Valve
from ..ids import IdFinder, natural_key
from ..layers.features import Layer
from ..layers.fields import quantity_in
from ..layers.meanings import CONTROLS
from ..layers.nearest import Nearby, lie_on_others
from .facts import Drawn
from .places import Snapper, within
from .roles import ROLES, Roles

REACH = 10.0  # m: a valve further from every main is on a pipe that the model leaves out
_ON_THE_LINE = 0.05  # m: a valve that was snapped to its pipe is nearer to it than this, with rounding
_SAME_BORE = 0.1  # as a share


def read_valves(
    network: Network, layer: Layer, xy: np.ndarray, scale: float, roles: Roles, warnings: list[str], drawn: Drawn
) -> tuple[Network, list[Problem]]:
    """The network with its valves, and with the pipes of the shut ones closed."""
    if roles.chosen.get("valve_id") != "":
        roles.needed("valve_id", layer, Message("the valves' IDs"))
    ids = [name or f"row {row + 1}" for row, name in enumerate(roles.texts("valve_id", layer))]
    stated = roles.stated("valves", layer, warnings)
    states = np.select([stated["closed"], stated["open"]], ["shut", "open"], "")
    nearby = Snapper(network, network.is_pipe, scale).near(xy)
    link, along, doubtful = _pipes_of(network, layer, nearby, roles, drawn)
    reached = np.zeros(len(ids), bool)
    reached[within(layer, nearby.distance[:, 0], REACH, ids, warnings)] = True
    controls = np.any([stated[meaning] for meaning in CONTROLS], axis=0)
    idle = (
        stated["abandoned"] | stated["not isolating"] | lie_on_others(xy, nearby.distance[:, 0], drawn.left_out, scale)
    )
    template = "Valves of {layer} that isolate no main, such as air valves and washouts, were left out: {names}."
    left_out = [(Message(template, layer=layer.name, names=""), idle)]
    if network.inp:  # a network from layers has taken these in
        template = "The control valves of {layer} are taken to be as the INP has them: {names}."
        left_out.append((Message(template, layer=layer.name, names=""), controls & ~idle))
    for message, some in left_out:
        if (some := np.flatnonzero(some & reached)).size:
            warnings.append(message.naming(ids[row] for row in sorted(some, key=lambda row: states[row] != "shut")))
    rows = np.flatnonzero(reached & ~idle & ~controls).tolist()
    if not rows and (network.inp or not controls.any()):
        template = "{layer} has no isolating valve in service. Check its type and status fields."
        raise InputError(template, layer=layer.name)
    # Closing the wrong pipe would mislead the fit more than leaving the right one open, which it can find out.
    shut = {row for row in rows if states[row] == "shut" and (not doubtful[row] or not network.is_open[link[row]])}
    rows.sort(key=lambda row: (link[row], along[row], natural_key(ids[row])))
    own = [Valve(ids[row], int(link[row]), float(along[row]), row in shut) for row in rows]
    places = tuple(sorted((*network.valve_places, *own), key=lambda valve: (valve.link, valve.along)))
    valves: dict[int, tuple[str, ...]] = {}
    is_open = network.is_open.copy()
    for valve in places:
        valves[valve.link] = (*valves.get(valve.link, ()), valve.name)
        is_open[valve.link] &= not valve.shut

    closed = {valve.link for valve in places if valve.shut}
    remedy = Message("Move each along its pipe, or name the pipe in a field pipe_id.")
    problems = []

    def report(message: Message, some: list[int]) -> None:
        if some:
            links = tuple(dict.fromkeys(network.link_ids[link[row]] for row in some))
            problems.append(Problem("valve", message.naming(ids[row] for row in some), links=links))

    template = "Shut valves that lie as near another pipe, and were left open: {names}. {remedy}"
    message = Message(template, names="", remedy=remedy)
    report(message, [row for row in rows if states[row] == "shut" and row not in shut])
    template = "Valves that lie as near another pipe, so that a list of those to shut may be wrong: {names}. {remedy}"
    message = Message(template, names="", remedy=remedy)
    report(message, [row for row in rows if doubtful[row] and states[row] != "shut"])
    template = "Open valves on pipes that the model has closed, and that stay so: {names}. Check which is right."
    message = Message(template, names="")
    on_closed = [row for row in rows if not network.is_open[link[row]] and link[row] not in closed]
    report(message, [row for row in on_closed if states[row] == "open"])
    return replace(network, valves=valves, valve_places=places, is_open=is_open), problems


def _pipes_of(network: Network, layer: Layer, nearby: Nearby, roles: Roles, drawn: Drawn) -> tuple[np.ndarray, ...]:
    """(k,) each: every valve's link, its share of that, and whether shutting another might be right.

    Of the pipes that are about as near, that which the valve names counts, and else those of the valve's bore.
    """
    possible, named = nearby.is_close(_ON_THE_LINE), _named_pipes(network, layer, nearby, roles, drawn)
    sizes = [
        quantity_in(text) or (np.nan,)
        for text in layer.texts(layer.field_like(f"{ROLES['pipe_bore'][1]} diameternominal"))
    ]
    ratio = np.array([size[0] for size in sizes])[:, None] / network.diameter[nearby.link]
    fits = (np.abs(ratio / 1000 - 1) < _SAME_BORE) | (np.abs(ratio * 0.0254 - 1) < _SAME_BORE)  # in mm or in inches
    for better in (possible & fits, named):
        possible = np.where(better.any(axis=1, keepdims=True), better, possible)
    best = possible.argmax(axis=1)[:, None]
    link, along = (np.take_along_axis(each, best, axis=1)[:, 0] for each in (nearby.link, nearby.along))
    run = _runs(network)
    return link, along, (possible & (run[nearby.link] != run[link][:, None])).any(axis=1)


def _named_pipes(network: Network, layer: Layer, nearby: Nearby, roles: Roles, drawn: Drawn) -> np.ndarray:
    """(k, c) The spots on the pipe that each valve names. Only one that passes by: other IDs may match by chance."""
    names, finder = roles.texts("valve_pipe", layer), IdFinder(network.link_ids)
    if not any(names):
        return np.zeros(nearby.link.shape, bool)
    named = nearby.link == np.array([-1 if (link := finder.find(name)) is None else link for name in names])[:, None]
    if drawn.link_rows:  # a pipe that was cut has pieces, and the nearest of them is meant
        texts = drawn.pipes.texts(drawn.fields.pipe_id or roles.field("pipe_asset", drawn.pipes))
        whole = np.array(
            [texts[drawn.link_rows[name]] if name in drawn.link_rows else "" for name in network.link_ids], object
        )
        named |= whole[nearby.link] == np.array([name or None for name in names], object)[:, None]
    named &= nearby.distance <= REACH
    least = np.where(named, nearby.distance, np.inf).min(axis=1, keepdims=True)
    return named & (nearby.distance < least + _ON_THE_LINE)


def _runs(network: Network) -> np.ndarray:
    """(m,) Labels, equal for pipes that follow each other with no branch between: shutting any stops the same flow."""
    ends, links = np.concatenate([network.start, network.end]), np.tile(np.arange(network.link_count), 2)
    is_joint = (np.bincount(ends, minlength=network.node_count) == 2) & network.is_junction
    pairs = links[is_joint[ends]][np.argsort(ends[is_joint[ends]], kind="stable")].reshape(-1, 2)
    return connected_components(coo_matrix((np.ones(len(pairs)), tuple(pairs.T)), (network.link_count,) * 2), False)[1]
