"""Customers from a point layer: where each is connected, its AMR, and its share of the demand."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...errors import InputError, Message, some_of
from ...estimator.model.network import Customers, Demands, Network
from ...estimator.model.readings import Sensor, SensorSite
from ..layers.features import Layer
from ..units import RATE_UNITS
from .places import Snapper, nearer_junction, numbers_in, within
from .roles import Roles

REACH = 250.0  # m: the longest service pipe, and the small mains that a model leaves out
_YES, _NO = (
    {"1", "y", "yes", "true", "t", "x", "si", "sí", "ja", "oui"},
    {"", "0", "n", "no", "false", "f", "none", "nein", "non"},
)
_NOTABLE = 0.1  # of the demand, left as the model has it
_PER_YEAR = 1 / (365.25 * 86400)
_BILLED_UNITS = {  # m³/s, by the end of the field's name
    **dict.fromkeys(("m3y", "m3yr", "m3year", "m3a"), _PER_YEAR),
    **dict.fromkeys(("m3mo", "m3month"), 12 * _PER_YEAR),
    **dict.fromkeys(("m3d", "m3day"), RATE_UNITS["CMD"]),
    **dict.fromkeys(("lday", "lpd"), RATE_UNITS["L/d"]),
    "gpd": RATE_UNITS["gal/d"],
    "lps": RATE_UNITS["LPS"],
}


def read_customers(
    network: Network, layer: Layer, xy: np.ndarray, scale: float, roles: Roles, warnings: list[str]
) -> tuple[Network, list[SensorSite]]:
    """The network with its customers and their demands, and the sites of their AMRs."""
    ids = [name or f"row {row + 1}" for row, name in enumerate(roles.texts("customer_id", layer))]
    tags = _tags(layer, roles, ids)
    field = roles.field("customer_billed", layer)
    billed = numbers_in(layer, field)
    serves = network.is_pipe & (network.is_junction[network.start] | network.is_junction[network.end])
    nearby = Snapper(network, serves, scale).near(xy)
    rows = within(layer, nearby.distance[:, 0], REACH, ids, warnings)
    link, along, billed = nearby.link[rows, 0], nearby.along[rows, 0], billed[rows]
    known = billed >= 0  # a credit says nothing of what is drawn
    has_bills = bool((billed > 0).any())
    if has_bills and not known.all():
        unbilled = some_of(ids[row] for row in rows[~known])
        template = "Customers of {layer} with no billed consumption count as the median one: {unbilled}."
        warnings.append(Message(template, layer=layer.name, unbilled=unbilled))
    weight = np.where(known, billed, np.median(billed[known])) if has_bills else np.ones(len(rows))
    node = nearer_junction(network, link, along)
    customers = Customers(
        tuple(ids[row] for row in rows), tuple(tags[row] for row in rows), xy[rows], link, along, node, weight
    )
    network = replace(network, customers=customers)
    if has_bills:
        network = replace(network, demands=_billed_demands(network, customers, layer, field, warnings))
    sites = [
        SensorSite(
            Sensor(tag, "demand", network.node_ids[at]),
            (x, y),
            scale * math.dist((x, y), network.xy[at]),
            is_customer=True,
        )
        for tag, at, (x, y) in zip(customers.tags, node.tolist(), customers.xy.tolist())
        if tag
    ]
    return network, sites


def _tags(layer: Layer, roles: Roles, ids: list[str]) -> list[str]:
    """The AMR field holds each AMR's tag, or yes and no, and then the customer's ID is the tag."""
    cells = roles.texts("customer_amr", layer)
    words = {cell.lower() for cell in cells}
    if words <= _YES | _NO:
        return [name if cell.lower() in _YES else "" for name, cell in zip(ids, cells)]
    return ["" if cell.lower() in _NO else cell for cell in cells]


def _billed_demands(network: Network, customers: Customers, layer: Layer, field: str, warnings: list[str]) -> Demands:
    """The junctions that have customers keep their demand in all, and share it as the bills do.

    So the bills' unit does not matter, and a layer that covers a part of the network leaves the rest alone.
    """
    demands, count = network.demands, network.node_count
    pattern_means = np.array([*(pattern.mean() for pattern in network.patterns), 1.0])
    drawn = np.maximum(demands.base * pattern_means[demands.pattern], 0)
    modelled = np.bincount(demands.node, drawn, count)
    billed, served = (
        np.bincount(customers.node, customers.weight, count),
        np.bincount(customers.node, minlength=count) > 0,
    )
    if modelled[served].sum() > 0:
        wanted = billed * modelled[served].sum() / billed.sum()
    else:
        bare = re.sub(r"[^a-z0-9]", "", field.lower().replace("³", "3"))
        unit = next((size for ending, size in _BILLED_UNITS.items() if bare.endswith(ending)), None)
        if unit is None:
            template = (
                "The network has no demand to share out, so the field '{field}' of {layer} needs a unit. End its name "
                "with m3_year, m3_month, m3_day, l_day, gpd or lps."
            )
            raise InputError(template, field=field, layer=layer.name)
        wanted = billed * unit
        template = (
            "The junctions had no demand, so they draw what the field '{field}' of {layer} bills: {flow:.3g} L/s."
        )
        warnings.append(Message(template, field=field, layer=layer.name, flow=1000 * wanted.sum()))
    if (rest := modelled[~served].sum()) > _NOTABLE * modelled.sum():
        template = (
            "{share:.0%} of the demand is at junctions with no customer in {layer}, and stays as the model has it."
        )
        warnings.append(Message(template, share=rest / modelled.sum(), layer=layer.name))
    factor = np.divide(wanted, modelled, out=np.ones(count), where=served & (modelled > 0))
    new = np.flatnonzero(served & (modelled == 0) & (wanted > 0))
    usual = int(np.bincount(demands.pattern + 1, drawn).argmax()) - 1 if drawn.any() else -1
    return Demands(
        np.concatenate([demands.node, new]),
        np.concatenate(
            [demands.base * np.where(drawn > 0, factor[demands.node], 1), wanted[new] / pattern_means[usual]]
        ),
        np.concatenate([demands.pattern, np.full(len(new), usual)]),
    )


def with_unread_shares(network: Network, sensors: Iterable[Sensor]) -> Network:
    """`sensors` are those that have readings: a customer whose AMR has none counts as unread.

    An AMR that is no customer's is taken to read all of its node.
    """
    customers = network.customers
    amrs = {sensor.tag: network.node_index[sensor.element] for sensor in sensors if sensor.kind == "demand"}
    if customers is None:
        return network
    read = np.array([tag in amrs for tag in customers.tags], bool)
    node = [amrs.get(tag, at) for tag, at in zip(customers.tags, customers.node.tolist())]  # an AMR may have been moved
    whole, unread = (np.bincount(node, customers.weight * which, network.node_count) for which in (1, ~read))
    bulk = {amrs[tag] for tag in amrs.keys() - set(customers.tags)}
    shares = {at: float(unread[at] / whole[at]) for at in sorted(set(amrs.values()) - bulk) if unread[at] > 0}
    return replace(network, unread_share=shares)
