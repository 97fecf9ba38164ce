"""Tying the tags in readings to sensors, and sensors to the network's nodes and links."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ...errors import InputError, Message, some_of
from ...estimator.model.network import Network, NodeKind
from ...estimator.model.readings import KIND_NAMES, SENSOR_KINDS, Sensor
from ..units import UNITS_OF_KIND, names_head, unit_name
from .columns import Columns, Series
from .headers import is_unit, unit_within
from .tables import respell

# The kinds of sensor whose readings each kind of file may hold.
_KINDS_IN = {
    "pressure": ("pressure", "head", "level"),
    "level": ("level", "head"),
    "demand": ("demand",),
    "flow": ("flow",),
    None: SENSOR_KINDS,
}
_ROW_COUNTERS = ("fid", "ogc_fid", "objectid", "id", "index", "record", "row", "no", "nr", "#", "unnamed: 0")


class Names:
    """Finds a name as written, or else whatever its case and spaces, and 12 for 12.0."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = set(names)
        self._loose: dict[str, list[str]] = {}
        for name in self._exact:
            self._loose.setdefault(self._key(name), []).append(name)

    @staticmethod
    def _key(name: str) -> str:
        return re.sub(r"^(\d+)\.0+$", r"\1", " ".join(unicodedata.normalize("NFKC", name).casefold().split()))

    def find(self, name: str, *, in_any_code_page: bool = False) -> str | None:
        for spelling in [name, *(respell(name) if in_any_code_page else ())]:
            if spelling in self._exact:
                return spelling
            if len(like := self._loose.get(self._key(spelling), [])) == 1:
                return like[0]
        return None

    def find_series(self, series: Series, file: Columns, *, by_alias: bool = True) -> str | None:
        whole = [f"{series.tag}{gap}{a}{series.unit}{b}" for a, b in ("()", "[]") for gap in ("", " ") if series.unit]
        names = (*whole, series.tag, *(series.aliases if by_alias else ()))
        found = (self.find(name, in_any_code_page=bool(file.guessed_encoding)) for name in names)
        return next(filter(None, found), None)


def is_reading(series: Series) -> bool:
    """False for a column of remarks or of row numbers, which needs no sensor."""
    return series.tag.lower() not in _ROW_COUNTERS and not np.isnan(series.values).all()


def propose_sensors(columns: Sequence[Columns], network: Network) -> tuple[tuple[Sensor, ...], tuple[str, ...]]:
    """A sensor for each column that is named after a node or link, and the tags that are named after none."""
    nodes, links = Names(network.node_ids), Names(network.link_ids)
    sensors: dict[tuple[str, str], Sensor] = {}
    unmatched = []
    for file in columns:
        for series in file.series:
            node, link = nodes.find_series(series, file), links.find_series(series, file)
            kind = file.kind or _kind_of(series, node, link, network)
            element = link if kind == "flow" else node
            if kind is not None and element is not None:
                kind = "head" if kind in ("pressure", "level") and names_head(series.unit) else kind
                own = Names([element])
                is_respelt = own.find_series(series, file, by_alias=False) and own.find(series.tag) is None
                tag = series.tag if is_respelt else element
                sensors.setdefault((element, kind), Sensor(tag, kind, element))
            elif is_reading(series) and not series.is_aside:
                unmatched.append(series.tag)
    return tuple(sensors.values()), tuple(dict.fromkeys(unmatched))


def _kind_of(series: Series, node: str | None, link: str | None, network: Network) -> str | None:
    """What a column of a mixed file reads, where its unit and its name leave one choice."""
    unit = unit_name(series.unit)
    is_tank = node is not None and network.node_kind[network.node_index[node]] == NodeKind.TANK
    choices = ["flow"] * (link is not None)
    choices += [] if node is None else ["level"] if is_tank else ["pressure", "demand"]
    choices = [kind for kind in choices if unit is None or unit in UNITS_OF_KIND[kind]]
    return choices[0] if len(choices) == 1 else None


def placed(sensors: Iterable[Sensor], network: Network) -> list[Sensor]:
    """The sensors with their elements spelt as in the network. Refuses those that cannot be where they say."""
    nodes, links = Names(network.node_ids), Names(network.link_ids)
    found, unknown = [], []
    for sensor in dict.fromkeys(sensors):
        if sensor.kind not in SENSOR_KINDS:
            template = "Sensor {tag}: unknown kind '{kind}'. Use {choices}."
            raise InputError(template, tag=sensor.tag, kind=sensor.kind, choices=", ".join(SENSOR_KINDS))
        element = (links if sensor.kind == "flow" else nodes).find(sensor.element, in_any_code_page=True)
        if element is None:
            what = Message("link") if sensor.kind == "flow" else Message("node")
            unknown.append(Message("{what} {name} (sensor {tag})", what=what, name=sensor.element, tag=sensor.tag))
            continue
        if sensor.kind in ("level", "demand"):
            is_junction = network.is_junction[network.node_index[element]]
            if sensor.kind == "level" and is_junction:
                remedy = Message("Give its readings as pressures.")
                template = "The level sensor {tag}: node {node} is a junction, not a tank. {remedy}"
                raise InputError(template, tag=sensor.tag, node=element, remedy=remedy, nodes=[element])
            if sensor.kind == "demand" and not is_junction:
                remedy = Message("Give the readings as the flow in its outlet link.")
                template = "The AMR {tag}: node {node} is a tank or reservoir. {remedy}"
                raise InputError(template, tag=sensor.tag, node=element, remedy=remedy, nodes=[element])
        found.append(replace(sensor, element=element))
    if unknown:
        raise InputError("The network has no {names}. Correct the sensors table.", names=some_of(unknown))
    if len({(sensor.tag, sensor.kind) for sensor in found}) < len(found):
        twice = next(s for s in found if sum((s.tag, s.kind) == (o.tag, o.kind) for o in found) > 1)
        raise InputError("Two {kind} sensors have the tag {tag}. Keep one.", kind=KIND_NAMES[twice.kind], tag=twice.tag)
    return found


def tie(
    columns: Sequence[Columns], sensors: Sequence[Sensor]
) -> tuple[dict[Sensor, list[tuple[Columns, Series]]], list[str]]:
    """The series of each sensor that has any, and warnings about the sensors and columns that are left over."""
    by_kind = {kind: {sensor.tag: sensor for sensor in sensors if sensor.kind == kind} for kind in SENSOR_KINDS}
    for listed in by_kind.values():  # the sensors table, too, may be in another code page
        listed.update({other: listed[tag] for tag in listed for other in respell(tag) if other not in listed})
    names = {kind: Names(tags) for kind, tags in by_kind.items()}
    tied: dict[Sensor, list[tuple[Columns, Series]]] = {sensor: [] for sensor in sensors}
    warnings: list[str] = []
    for file in columns:
        unlisted, renamed = [], []
        taken: dict[Sensor, list[Series]] = {}
        for series in file.series:
            for by_alias in (False, True):
                tags = {kind: names[kind].find_series(series, file, by_alias=by_alias) for kind in _KINDS_IN[file.kind]}
                if takers := [by_kind[kind][tag] for kind, tag in tags.items() if tag]:
                    break
            if takers:
                taken.setdefault(sensor := _taker(takers, series, file), []).append(series)
                if by_alias and sensor.tag != unit_within(series.tag)[0]:
                    renamed.append(Message("{one} as {other}", one=series.tag, other=sensor.tag))
            elif series.tag.lower() not in _ROW_COUNTERS:
                unlisted.append(series.tag)
        for sensor, own in taken.items():
            # One tag may log a temperature or a flow as well, told apart only by the unit.
            suited = [one for one in own if unit_name(one.unit) in UNITS_OF_KIND[sensor.kind] or not is_unit(one.unit)]
            unlisted += [f"{one.tag} [{one.unit}]" for one in own if suited and one not in suited]
            tied[sensor] += [(file, one) for one in suited or own]
        if renamed:
            template = "{file}: read by another name that the file gives: {names}."
            warnings.append(Message(template, file=file.name, names=some_of(dict.fromkeys(renamed))))
        if unlisted:
            left = some_of(dict.fromkeys(unlisted))
            template = "{file}: columns that are tied to no sensor were left out: {left}."
            warnings.append(Message(template, file=file.name, left=left))
    unread = (sensor for sensor, series in tied.items() if not series)
    if absent := [Message("{tag} ({kind})", tag=sensor.tag, kind=KIND_NAMES[sensor.kind]) for sensor in unread]:
        template = "Sensors that have no column in the readings were left out: {names}."
        warnings.append(Message(template, names=some_of(absent)))
    return {sensor: series for sensor, series in tied.items() if series}, warnings


def _taker(sensors: list[Sensor], series: Series, file: Columns) -> Sensor:
    """Of the sensors of several kinds that have the series' tag, the one that its unit suits."""
    if len(sensors) > 1 and (unit := unit_name(series.unit)):
        sensors = [s for s in sensors if unit in UNITS_OF_KIND[s.kind]] or sensors[:1]
        sensors = [s for s in sensors if (s.kind == "head") == names_head(series.unit)] or sensors
    if len(sensors) > 1 and file.kind is None:
        raise InputError(
            "{file}: the column {column} may be the {kind} or the {other} sensor of that tag. Put its unit in its "
            "header, as in '{column} [m]', or give each its own tag.",
            file=file.name,
            column=series.tag,
            kind=KIND_NAMES[sensors[0].kind],
            other=KIND_NAMES[sensors[1].kind],
        )
    return sensors[0]
