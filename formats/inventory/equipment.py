"""Sources, tanks, pumps and control valves, as the layers and the user's marks describe them."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field

import numpy as np

from ...errors import AmbiguousInput, InputError, Message
from ...estimator.model.network import Tank
from ..assets.roles import MEASURES, ROLES, Roles
from ..layers.features import Layer
from ..layers.fields import FieldMap, quantity_in, unit_in
from ..layers.meanings import DEVICES, STORES, Stated
from ..units import FLOW_UNITS, HORSEPOWER, PRESSURE_UNITS, RATE_UNITS, US_FLOW_UNITS, unit_name
from .node_fields import flow_unit_of
from .plan import Said

# What describes each kind, among MEASURES. The first is the one that a mark gives.
_DESCRIBED_BY = {
    "source": ("head", "elevation", "level"),
    "tank": ("head", "elevation", "level", "least", "most", "width"),
    "pump": ("lift", "flow", "power"),
    **dict.fromkeys(("prv", "psv", "fcv", "tcv", "control valve"), ("setting",)),
}
_OWN_KIND = {"reservoirs": "source", "tanks": "tank", "pumps": "pump", "prvs": "prv"}
_MOST_BAR = 10.0  # a setting up to this may be in bar as well as in m
_DEEPEST = 30.0  # m: a tank's level beyond this is one above the datum
_USUAL_DEPTH, _USUAL_WIDTH = 3.0, 15.0  # m, of a town's service reservoir
_USUAL_SPEED = 1.0  # m/s, in a pump's pipe
_FLAT_CURVE = np.array([(0, 1.02), (1, 1), (2, 0.94)])  # shares of the flow and the lift, where only the lift is known


@dataclass(eq=False)
class Equipment:
    name: str
    kind: str  # among STORES or DEVICES, or "tcv"
    values: dict[str, float] = field(default_factory=dict)  # in SI, by MEASURES, as far as they are known
    is_closed: bool = False
    mark: str = ""  # its key in `Plan.marks`, or for a source its place in `Plan.sources`, if the user gave it
    # It is one of these at first. Once it is placed, a store has its node and any other its row.
    xy: np.ndarray | None = None
    node: int = -1
    row: int = -1
    is_directed: bool = False  # whether its line is known to run with the flow
    element: str = ""  # the ID of its node or link in the network; "" if it is not there

    @property
    def measure(self) -> str:
        return _DESCRIBED_BY[self.kind][0]

    @property
    def is_described(self) -> bool:
        """Whether a pump or a valve has what the hydraulics need."""
        return self.kind != "control valve" and bool({"setting", "lift", "power"} & self.values.keys())


def read_equipment(
    kind: str, layer: Layer, stated: Stated, names: list[str], fields: FieldMap, roles: Roles, said: Said
) -> dict[int, Equipment]:
    """By row, what a layer of this kind holds."""
    kinds = np.full(len(names), _OWN_KIND.get(kind, ""), object)
    kinds[stated["valve"] & (kind == "prvs")] = ""
    for meaning in ("tcv", *STORES, *reversed(DEVICES)):
        if kind not in _OWN_KIND or (meaning in STORES) == (_OWN_KIND[kind] in STORES):
            kinds[stated[meaning]] = meaning
    rows = np.flatnonzero((kinds != "") & ~stated["abandoned"]).tolist()
    if kind in _OWN_KIND:
        template = "Features of {layer} that are abandoned, or of another kind, were left out: {names}."
        said.name(
            Message(template, layer=layer.name, names=""),
            (names[row] for row in sorted({*range(len(names))} - {*rows})),
        )
    found = {row: Equipment(names[row], kinds[row], is_closed=bool(stated["closed"][row])) for row in rows}
    for measure in dict.fromkeys(measure for each in found.values() for measure in _DESCRIBED_BY[each.kind]):
        role = f"{kind[:-1]}_{measure}"
        name = roles.field(role, layer) if role in ROLES else layer.field_like(MEASURES[measure])
        texts = layer.texts(name)
        others = [text for row, text in enumerate(texts) if row not in found]
        if role not in roles.chosen and sum(text not in ("", "0") for text in others) > len(others) / 2:
            continue  # what every feature has, such as a pressure rating, does not describe the equipment
        for row, each in found.items():
            if measure in _DESCRIBED_BY[each.kind] and (
                value := _value(each, measure, texts[row], name, layer, fields, said)
            ):
                each.values[measure] = value
    return found


def _value(item: Equipment, measure: str, text: str, name: str, layer: Layer, fields: FieldMap, said: Said) -> float:
    """In SI; 0 if there is none. The unit is the cell's, the chosen one, the field's, or else the usual one."""
    split = re.fullmatch(r"([\d.,]+(?:[eE][+-]?\d+)?)\s*([^\d\s.,eE].*)", text)
    quantity, unit = quantity_in(split[1] if split else text), unit_name(split[2]) if split else None
    is_us = fields.length_unit == "ft" or flow_unit_of(fields) in US_FLOW_UNITS
    is_pressure = measure == "setting" and item.kind not in ("fcv", "tcv")
    if measure == "power":
        units, usual = {"kW": 1000.0, "hp": HORSEPOWER}, "hp" if is_us or "hp" in text.lower() else "kW"
    elif measure == "flow" or item.kind == "fcv":
        units, usual = RATE_UNITS, flow_unit_of(fields)
    else:
        units, usual = (
            PRESSURE_UNITS,
            "psi" if is_pressure and is_us else "m" if item.kind == "tcv" else fields.length_unit,
        )
    chosen = is_pressure and fields.setting_unit and (unit_name(fields.setting_unit) or fields.setting_unit)
    named = unit or chosen or unit_in(name)
    if quantity is None or (split and not unit and measure != "power") or (named or usual) not in units:
        template = (
            "In {layer}, '{cell}' in the field '{field}' of {name} is not a number in a unit that suits it. Correct "
            "or empty it."
        )
        raise InputError(template, layer=layer.name, cell=text[:30], field=name, name=item.name)
    if not quantity[0] > 0:
        return 0.0
    if (
        is_pressure
        and not named
        and not is_us
        and (quantity[0] <= _MOST_BAR or said.units.get("diameter_unit") == "in")
    ):
        template = "The setting of {name} in {layer} is {value:g}, which suits several units. Set the unit of settings."
        need = AmbiguousInput(template, name=item.name, layer=layer.name, value=quantity[0], setting="setting_unit")
        said.needs.append(need)
    elif is_pressure:
        said.units["setting_unit"] = named or usual
    is_all_si = said.units.get("diameter_unit") == "m" and not (named or fields.flow_unit)  # as WNTR writes it
    if is_all_si and units is RATE_UNITS and quantity[0] < 1:
        return quantity[0] * FLOW_UNITS["CMS"]
    return quantity[0] * (1.0 if is_all_si and measure == "power" and quantity[0] > 1000 else units[named or usual])


def water_level(item: Equipment, ground: float) -> float:
    """m above the datum, as a source or a tank states it; NaN if it does not. `ground` is its node's height, or NaN."""
    floor, level = item.values.get("elevation", ground), item.values.get("level", math.nan)
    is_above_datum = level > _DEEPEST and not level < floor
    return item.values.get("head", level if is_above_datum else floor + level)


def tank_of(item: Equipment, head: float, ground: float) -> tuple[float, Tank]:
    """Its floor and the rest. Where the top is not known, it is out of the way."""
    floor = item.values.get("elevation", ground)
    floor = (
        floor if 0 < head - floor <= _DEEPEST or "elevation" in item.values and head >= floor else head - _USUAL_DEPTH
    )
    level, least, most = head - floor, item.values.get("least", 0.0), item.values.get("most", 0.0)
    least, most = (each - floor if each > _DEEPEST and each >= floor else each for each in (least, most))
    most = most if most >= level and most else level + 2 * _USUAL_DEPTH
    return floor, Tank(level, least if least <= level else 0.0, most, item.values.get("width", _USUAL_WIDTH))


def usual_level(item: Equipment, ground: float) -> float:
    """In place of a `water_level`: a source's own height, and a tank's floor with the usual depth of water."""
    floor = item.values.get("elevation", ground)
    most = item.values.get("most", 0.0)
    return floor if item.kind == "source" else floor + (most / 2 if 0 < most <= _DEEPEST else _USUAL_DEPTH)


def pump_curve(item: Equipment, diameter: float) -> np.ndarray:
    """As in `Network.curves`: EPANET's curve through the duty point, or a flat one if only the lift is known."""
    lift = item.values.get("lift", 1.0)  # one with none is shut, and only needs some curve
    if "flow" in item.values:
        return np.array([[item.values["flow"], lift]])
    return _FLAT_CURVE * [_USUAL_SPEED * math.pi / 4 * diameter**2, lift]
