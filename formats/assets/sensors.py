"""Loggers and flow meters from the places where they stand."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from ...errors import InputError, Message, some_of
from ...estimator.check import Problem
from ...estimator.model.network import Network
from ...estimator.model.readings import Sensor, SensorSite
from ..layers.features import Layer
from ..layers.materials import plain_letters
from ..layers.nearest import Nearby
from ..units import LENGTH_UNITS, checked_unit
from .places import Snapper, nearer_junction, numbers_in, within
from .roles import Roles

REACH = 200.0  # m: beyond this, a sensor is taken to belong to another network

# The first whose words are in the cell. What is measured comes before where: a customer's or a tank's pressure is one.
_KIND_WORDS = (
    ("", r"noise|acoustic|chlor|turbid|quality"),
    ("head", r"(total|hydraulic|piezometric) (pressure )?head|hgl|piezom"),
    ("level", r"level|nivel|niveau|livello|\w*stand\b"),
    ("pressure", r"pressure|presion|pression|pressao|druck"),
    ("demand", r"amr|ami\b|demand|consum|customer (flow|meter)"),
    ("flow", r"flow|caudal|debit|portata|durchfluss"),
    ("head", r"head"),
    ("level", r"tank"),
    ("pressure", r"gauge|logger"),
    ("demand", r"customer"),
)
_TWO_KINDS = r"pressure.*flow|flow.*pressure"


def read_sites(
    network: Network, layer: Layer, xy: np.ndarray, scale: float, roles: Roles, warnings: list[str], *, meters: bool
) -> list[SensorSite]:
    """A gauge goes to the nearer junction of its nearest pipe, a level to a tank, and a flow meter to a link."""
    stem = "meter" if meters else "logger"
    tags, units = (
        roles.needed(f"{stem}_tag", layer, Message("each sensor's column in the readings")),
        roles.texts(f"{stem}_unit", layer),
    )
    kinds = ["flow"] * len(tags) if meters else _kinds(layer, roles, warnings)
    numbers = numbers_in(layer, roles.field("meter_bearing" if meters else "logger_elevation", layer))
    nearby = Snapper(network, np.ones(network.link_count, bool), scale).near(xy)
    nodes = nearer_junction(network, nearby.link, nearby.along)
    rival_nodes, rival_links = nearby.rival(nodes), nearby.rival(nearby.link)
    if untagged := [Message("row {row}", row=row + 1) for row, tag in enumerate(tags) if not tag]:
        template = "Sensors of {layer} that have no tag were left out: {names}."
        warnings.append(Message(template, layer=layer.name, names=some_of(untagged)))
    sites = []
    for row in within(layer, nearby.distance[:, 0], REACH, tags, warnings).tolist():
        tag, kind, number = tags[row], kinds[row], float(numbers[row])
        if not (tag and kind):
            continue
        if units[row]:
            checked_unit(units[row], kind, Message("{layer}, sensor {tag}", layer=layer.name, tag=tag))
        if kind == "flow":
            ids, (rivals, doubtful), distance = network.link_ids, rival_links, nearby.distance[row, 0]
            flipped = meters and _points_back(network, nearby, row, number)
            sensor = Sensor(tag, kind, ids[nearby.link[row, 0]], units[row], reversed=flipped)
        else:
            node = _nearest_tank(network, xy[row], tag) if kind == "level" else nodes[row, 0]
            ids, (rivals, doubtful), distance = (
                network.node_ids,
                rival_nodes,
                scale * math.dist(xy[row], network.xy[node]),
            )
            # A level is measured from the tank's floor, and a GIS often has 0 for a height that it does not know.
            known = kind == "pressure" and number > -999 and number != 0
            height = number * _metres_per_height(network, roles.field("logger_elevation", layer)) if known else None
            sensor = Sensor(tag, kind, ids[node], units[row], height)
        rival = ids[rivals[row]] if doubtful[row] and kind != "level" else ""
        sites.append(SensorSite(sensor, (float(xy[row, 0]), float(xy[row, 1])), float(distance), rival))
    return sites


def _metres_per_height(network: Network, field: str) -> float:
    named = re.search(r"[\s_(\[](m|ft)[)\]]?$", field.lower())
    return LENGTH_UNITS[named[1] if named else network.length_unit]


def _kinds(layer: Layer, roles: Roles, warnings: list[str]) -> list[str]:
    """ "" for what is no sensor of ours, such as a noise logger."""

    def kind_of(text: str) -> str:
        words = " ".join(re.findall(r"[a-z]+", plain_letters(text).lower()))
        return next(
            (kind for kind, starts in _KIND_WORDS if re.search(rf"\b({starts})", words)), "" if words else "pressure"
        )

    texts = roles.texts("logger_kind", layer)
    kinds = [kind_of(text) for text in texts]
    if not any(kinds):  # the field holds something else, such as the make
        template = "{layer} names no kind of sensor in '{field}', so all read pressure."
        warnings.append(Message(template, layer=layer.name, field=roles.found["logger_kind"]))
        return ["pressure"] * len(kinds)
    if both := sorted({text for text in texts if re.search(_TWO_KINDS, text.lower())}):
        template = "Sensors of {layer} of the kinds {names} are taken to read pressure. Give a flow a row of its own."
        warnings.append(Message(template, layer=layer.name, names=some_of(both)))
    if strange := sorted({text for text, kind in zip(texts, kinds) if not kind}):
        remedy = Message("To use one, call it pressure, head, level, flow or AMR.")
        template = "Sensors of {layer} of the kinds {names} were left out. {remedy}"
        warnings.append(Message(template, layer=layer.name, names=some_of(strange), remedy=remedy))
    return kinds


def _points_back(network: Network, nearby: Nearby, row: int, bearing: float) -> bool:
    """Whether a bearing, in degrees clockwise from north, runs from the link's end to its start."""
    return math.cos(math.radians(bearing - network.bearing(nearby.link[row, 0], nearby.along[row, 0]))) < 0


def _nearest_tank(network: Network, point: np.ndarray, tag: str) -> int:
    distance = np.where(network.is_junction, np.nan, np.hypot(*(network.xy - point).T))
    if np.isnan(distance).all():
        template = "Sensor {tag} reads a level, and the network has no tank on the map. Call it a pressure."
        raise InputError(template, tag=tag)
    return int(np.nanargmin(distance))


def check_tags(sites: Iterable[SensorSite]) -> None:
    counts = Counter(site.sensor.column for site in sites)
    if repeated := [tag for (_, tag), count in counts.items() if count > 1]:
        template = "Several sensors have the tag {names}. Give each its own, or filter the layer."
        raise InputError(template, names=some_of(repeated))


def doubts(sites: Sequence[SensorSite]) -> list[Problem]:
    """The far and the doubtful."""
    far, unsure = {}, {}
    for site in sites:
        tag, place = site.sensor.tag, site.sensor.element
        if site.is_far:
            far[site.sensor] = Message("{tag} ({m:.0f} m from {place})", tag=tag, m=site.distance, place=place)
        if site.rival:
            unsure[site.sensor] = Message("{tag} ({place} or {rival})", tag=tag, place=place, rival=site.rival)
    return [
        Problem(
            "sensor_site",
            message.naming(found.values()),
            tuple(sensor.element for sensor in found if sensor.kind != "flow"),
            tuple(sensor.element for sensor in found if sensor.kind == "flow"),
        )
        for message, found in (
            (Message("Sensors far from their node or link: {names}.", names=""), far),
            (Message("Sensors put at the first of two likely places: {names}.", names=""), unsure),
        )
        if found
    ]
