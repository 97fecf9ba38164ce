"""Networks from layers that are made up on the spot."""

from dataclasses import asdict, replace

import numpy as np
from leaklocator.formats.assets.combine import combine
from leaklocator.formats.assets.roles import Roles
from leaklocator.formats.inventory.build import build
from leaklocator.formats.inventory.plan import Plan
from leaklocator.formats.inventory.supply import finish
from leaklocator.formats.layers.features import NO_LAYER, Feature, Layer
from leaklocator.formats.layers.fields import guess_fields
from leaklocator.formats.results.vector import reproject


def line(name, *points, **cells):
    return Feature({"id": name, "diameter": 100, "roughness": 120, **cells}, [np.array(points, float)])


def spot(name, *xy, **cells):
    return Feature({"id": name, **cells}, [np.array([xy], float)])


def inventory(pipes, junctions=NO_LAYER, *, fields=(), meanings=(), layers=(), **plan):
    """The finished inventory, its problems, and its roles. A layer may be a list of features."""
    given = {"pipes": pipes, "junctions": junctions, **dict(layers)}
    others = {kind: each if isinstance(each, Layer) else Layer(kind, each) for kind, each in given.items()}
    junctions, pipes, fields = others.pop("junctions"), others.pop("pipes"), dict(fields)
    guess, roles = guess_fields(junctions, pipes), Roles(fields, dict(meanings))
    guess = replace(guess, **{role: name for role, name in fields.items() if role in asdict(guess)})
    made = build(junctions, pipes, guess, others, roles, Plan(**plan), reproject)
    network, problems = combine(made.network, made.drawn, others, roles, reproject)
    made, more = finish(made, network, roles.found["pipe_district"])
    return made, (*problems, *more), roles


def network_of(*layers, **choices):
    """Refuses one that could not be run."""
    made = inventory(*layers, **choices)[0]
    if made.needs:
        raise made.needs[0]
    return made.network


def network_from_layers(junctions, pipes, *, sources, **choices):
    sources = sources if isinstance(sources, dict) else dict.fromkeys(sources)
    return network_of(pipes, junctions, sources=sources, **choices)


def ends_of(network, link):
    at = network.link_index[link]
    return network.node_ids[network.start[at]], network.node_ids[network.end[at]]


def closed(network):
    return [name for name, is_open in zip(network.link_ids, network.is_open) if not is_open]
