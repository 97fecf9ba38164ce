"""Isolating valves from a point layer, with their status."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ...errors import InputError, Message, some_of
from ...estimator.check import Problem
from ...estimator.model.network import Network, Valve
from ..ids import IdFinder, natural_key
from ..layers.features import Layer
from ..layers.materials import plain_letters
from .places import Snapper, within
from .roles import Roles

REACH = 10.0  # m: a valve further from every main is on a pipe that the model leaves out

_WORDS = {  # the first that a word of the status is among
    "gone": "abandoned removed proposed planned retired decommissioned",
    "shut": "closed close shut off c nc cerrada cerrado chiusa chiuso fermee ferme geschlossen zu fechada dicht",
    "open": "open opened on o abierta abierto aperta aperto ouverte ouvert offen auf aberta active",
}
_YES, _NO = {"1", "y", "yes", "true", "t"}, {"0", "n", "no", "false", "f"}
# These stand on or beside a main without parting it, and most of them are normally shut.
_NOT_ISOLATING = (
    "air",
    "wash",
    "hydrant",
    "drain",
    "blow",
    "scour",
    "flush",
    "service",
    "curb",
    "check",
    "relief",
    "prv",
)


def read_valves(
    network: Network, layer: Layer, xy: np.ndarray, scale: float, roles: Roles, warnings: list[str]
) -> tuple[Network, list[Problem]]:
    """The network with its valves, and with the pipes of the shut ones closed."""
    ids = roles.needed("valve_id", layer, Message("the valves' IDs"))
    ids = [name or f"row {row + 1}" for row, name in enumerate(ids)]
    states = _states(layer, roles, warnings)
    nearby = Snapper(network, network.is_pipe, scale).near(xy)
    link, along = nearby.link[:, 0].copy(), nearby.along[:, 0].copy()
    distance, doubtful = nearby.distance[:, 0].copy(), nearby.rival(nearby.link)[1]
    finder = IdFinder(network.link_ids)
    for row, name in enumerate(roles.texts("valve_pipe", layer)):
        # Only a pipe that passes by: the field may hold IDs of another kind, which match by chance.
        if (
            name
            and (
                spots := np.flatnonzero((nearby.link[row] == finder.find(name)) & (nearby.distance[row] <= REACH))
            ).size
        ):
            link[row], along[row], doubtful[row] = nearby.link[row, spots[0]], nearby.along[row, spots[0]], False
    types = [_words(text) for text in roles.texts("valve_type", layer)]
    rows = [
        row
        for row in within(layer, distance, REACH, ids, warnings).tolist()
        if states[row] != "gone" and not any(word.startswith(_NOT_ISOLATING) for word in types[row])
    ]
    if not rows:
        template = "{layer} has no isolating valve in service. Check its type and status fields."
        raise InputError(template, layer=layer.name)
    rows.sort(key=lambda row: (link[row], along[row], natural_key(ids[row])))
    # Closing the wrong pipe would mislead the fit more than leaving the right one open, which it can find out.
    shut = {row for row in rows if states[row] == "shut" and (not doubtful[row] or not network.is_open[link[row]])}
    places = tuple(Valve(ids[row], int(link[row]), float(along[row]), row in shut) for row in rows)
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


def _words(text: str) -> list[str]:
    return re.findall(r"[a-z0-9]+", plain_letters(text).lower())


def _states(layer: Layer, roles: Roles, warnings: list[str]) -> list[str]:
    """ "shut", "open", "gone", or "" where the layer does not say. Yes and no answer the field's name."""
    texts, field = roles.texts("valve_status", layer), roles.field("valve_status", layer)
    asked = "open" if "open" in field.lower() else "shut" if re.search("clos|shut", field.lower()) else ""

    def state(text: str) -> str:
        words = set(_words(text))
        if asked and words and (words <= _YES or words <= _NO):
            return asked if words <= _YES else {"open": "shut", "shut": "open"}[asked]
        if words & {"not", "part", "partly", "partially", "half"}:
            return ""
        return next((found for found, known in _WORDS.items() if words.intersection(known.split())), "")

    states = {text: state(text) for text in set(texts)}
    if strange := sorted(text for text, found in states.items() if text and not found):
        template = "Valves of {layer} whose status is {names} are taken as open. To shut one, write 'closed'."
        warnings.append(Message(template, layer=layer.name, names=some_of(strange)))
    return [states[text] for text in texts]
