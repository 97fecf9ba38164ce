"""Follows the water from the sources, once the shut valves are known: which way each pump and control valve works."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from ...errors import AmbiguousInput, InputError, Message, joined, some_of
from ...estimator.check import Flaw, Problem
from ...estimator.model.network import LinkKind, Network
from ...estimator.model.zones import find_zones
from ..layers.features import bare_name
from ..layers.meanings import DEVICES
from .build import Inventory
from .equipment import Equipment
from .placing import TITLES

_A_ZONE = 0.05  # of the length: with less, pipes of another zone are a few that bear the wrong name at its edge


def finish(inventory: Inventory, network: Network, zone_field: str) -> tuple[Inventory, tuple[Problem, ...]]:
    """`network` is the inventory's, with what the utility's other layers add. Problems become warnings too."""
    zone = find_zones(network, network.is_open & (network.is_pipe | (network.link_kind == LinkKind.TCV)))
    head = np.full(zone.max() + 1, -np.inf)  # the highest that each zone is fed with
    np.maximum.at(head, zone[~network.is_junction], network.elevation[~network.is_junction])
    devices = {each: network.link_index[each.element] for each in inventory.equipment if each.kind in DEVICES}
    network = replace(network, start=network.start.copy(), end=network.end.copy(), vertices=dict(network.vertices))
    flaws, needs, bypassed, left = [], list(inventory.needs), [], dict(devices)

    def fed(each: Equipment) -> float:
        return head[zone[[network.start[left[each]], network.end[left[each]]]]].max()

    while left and np.isfinite(fed(each := max(left, key=fed))):
        link = left.pop(each)
        flaws += _turn(each, link, network, head[zone], inventory)
        inlet, outlet = zone[[network.start[link], network.end[link]]]
        if not (each.is_described or each.is_closed):
            needs.append(_lack(each))
        if network.is_open[link] and inlet == outlet:
            bypassed.append(each.element)
        elif not each.is_closed:
            held = (
                network.elevation[network.end[link]] + each.values.get("setting", 0) if each.kind == "prv" else np.inf
            )
            head[outlet] = max(head[outlet], min(head[inlet] + each.values.get("lift", each.kind == "pump"), held))

    flaws = [*flaws, *inventory.flaws]
    remedy = Message("A valve between its two sides may be shut, or another pump or PRV may be missing.")
    template = "Open pipes lead round the pumps or control valves {names}. {remedy}"
    problems = [
        Problem("bypassed", Message(template, names=some_of(bypassed), remedy=remedy), links=tuple(bypassed))
    ] * bool(bypassed)
    problems += [*_joined_zones(inventory, network, zone, zone_field), *_unmended(flaws, inventory)]
    said = [*_notes(inventory, network, list(left), flaws), *(problem.message for problem in problems)]
    network = replace(network, warnings=(*network.warnings, *said))
    return replace(inventory, network=network, flaws=tuple(flaws), needs=tuple(needs)), tuple(problems)


def _turn(item: Equipment, link: int, network: Network, head: np.ndarray, inventory: Inventory) -> list[Flaw]:
    """Turns the link, in the network's own arrays, to run with the flow. Gives a flaw if that is in doubt."""
    start, end = head[network.start[link]], head[network.end[link]]
    both_fed = np.isfinite(start + end)
    is_backwards = start > end if both_fed and item.kind == "pump" else start < end
    in_doubt = is_backwards if item.is_directed else both_fed
    key = f"direction:{item.name}"
    is_mended = inventory.plan.mends_flaw(key) and (in_doubt or key in inventory.plan.mends)
    if (is_backwards and not item.is_directed) != is_mended:
        network.start[link], network.end[link] = network.end[link], network.start[link]
        if link in network.vertices:
            network.vertices[link] = network.vertices[link][::-1]
    if not (in_doubt or is_mended):
        return []
    ends = np.array([network.start[link], network.end[link]])[:: -1 if is_mended else 1]
    touching = [
        [at for at in np.flatnonzero((network.start == node) | (network.end == node)) if at != link] for node in ends
    ]
    one, other = (
        network.link_ids[links[0]] if links else network.node_ids[node] for links, node in zip(touching, ends)
    )
    template = "The {kind} {name} is taken to pass water from {one} to {other}."
    message = Message(template, kind=TITLES[item.kind], name=item.name, one=one, other=other)
    x, y = np.nan_to_num(network.midpoint(link)).tolist()
    return [Flaw("direction", key, message, Message("Turn it round"), (x, y), (item.element,), bool(is_mended))]


def _lack(item: Equipment) -> InputError:
    remedy = Message("Mark it, such as prv:{name}=30, or say that its type means a valve.", name=item.name)
    messages = {
        "pump": Message(
            "The pump {name} has no lift. Mark it with the m that it adds: pump:{name}=40.", name=item.name
        ),
        "prv": Message(
            "The PRV {name} has no setting. Mark it with its outlet pressure in m: prv:{name}=30.", name=item.name
        ),
    }
    other = Message("The control valve {name} has no known kind or setting. {remedy}", name=item.name, remedy=remedy)
    lack = messages.get(item.kind, other)
    return AmbiguousInput(lack, links=[item.element], setting="marks")


def _joined_zones(inventory: Inventory, network: Network, zone: np.ndarray, field: str) -> list[Problem]:
    """Where the layer names two pressure zones, and nothing parts them."""
    if "zon" not in bare_name(field):
        return []
    names, rows = inventory.drawn.pipes.texts(field), inventory.drawn.link_rows or {}
    lengths: dict[int, Counter[str]] = defaultdict(Counter)
    for link in np.flatnonzero(network.is_open & network.is_pipe).tolist():
        if network.link_ids[link] in rows and (name := names[rows[network.link_ids[link]]]):
            lengths[zone[network.start[link]]][name] += network.length[link]
    groups = [[name for name, m in each.most_common() if m > _A_ZONE * sum(each.values())] for each in lengths.values()]
    if not (mixed := [joined(group, "+") for group in groups if len(group) > 1]):
        return []
    remedy = Message("Mark the PRV or pump between them, give the shut valves, or use only one zone.")
    template = "Open pipes join the pressure zones {names} of the field '{field}'. {remedy}"
    return [Problem("zones_joined", Message(template, names=some_of(mixed), field=field, remedy=remedy))]


def _unmended(flaws: list[Flaw], inventory: Inventory) -> list[Problem]:
    """Islands are a problem of any network, and most crossings are meant."""
    remedy = Message("See the likely errors, and mend those that are wrong.")
    messages = {
        "gap": Message("Pipes that nearly meet, and are not joined: {names}. {remedy}", names="", remedy=remedy),
        "twice": Message("Pipes that are drawn twice: {names}. {remedy}", names="", remedy=remedy),
        "direction": Message(
            "Pumps or control valves whose direction is in doubt: {names}. {remedy}", names="", remedy=remedy
        ),
    }
    problems, ids = [], inventory.drawn.pipes.texts(inventory.drawn.fields.pipe_id)
    for kind, message in messages.items():
        if left := [flaw for flaw in flaws if flaw.kind == kind and not flaw.is_mended]:
            pipes, rows = {name for flaw in left for name in flaw.pipes}, inventory.drawn.link_rows or {}
            links = [
                name
                for name in inventory.network.link_ids
                if name in pipes or (name in rows and ids[rows[name]] in pipes)
            ]
            problems.append(Problem(kind, message.naming("+".join(flaw.pipes) for flaw in left), links=tuple(links)))
    return problems


def _notes(inventory: Inventory, network: Network, unfed: list[Equipment], flaws: list[Flaw]) -> list[str]:
    known = {name for flaw in flaws for name in (flaw.key, flaw.kind)} | {
        "gap",
        "island",
        "twice",
        "crossing",
        "direction",
    }
    guessed = network.guessed_elevation if network.guessed_elevation.size else np.zeros(network.node_count, bool)
    prvs = [each.element for each in inventory.equipment if each.kind == "prv" and each.is_described]
    found = (
        (
            Message("Pumps or control valves with no setting, and no water, are taken as shut: {names}.", names=""),
            [each.name for each in unfed if not each.is_described],
        ),
        (
            Message("The height of the PRVs {names} is a guess, and so is the head that they hold.", names=""),
            [name for name in prvs if guessed[network.end[network.link_index[name]]]],
        ),
        (
            Message("Likely errors that were mended in our copy: {names}.", names=""),
            [flaw.key for flaw in flaws if flaw.is_mended],
        ),
        (
            Message("These are no likely errors of the layer as it is now, so nothing was mended: {names}.", names=""),
            [key for key in inventory.plan.mends if key not in known],
        ),
    )
    return [message.naming(names) for message, names in found if names]
