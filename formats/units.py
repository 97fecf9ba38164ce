"""Units of measure: their names, their usual spellings and their size in SI."""

from __future__ import annotations

import re
import unicodedata

from ..errors import InputError

FOOT = 0.3048  # m
INCH = FOOT / 12
HORSEPOWER = 745.7  # W
_GALLON = 231 * INCH**3  # m³, US
_IMPERIAL_GALLON = 4.54609e-3
_ACRE_FOOT = 43560 * FOOT**3
_PSI = FOOT / 0.4333  # m of water. EPANET's figure, for water at about 15 °C, so that its output reads back exactly.
_KILOPASCAL = _PSI / 6.895
_DAY = 86400.0

FLOW_UNITS: dict[str, float] = {
    "CFS": FOOT**3,
    "GPM": _GALLON / 60,
    "MGD": 1e6 * _GALLON / _DAY,
    "IMGD": 1e6 * _IMPERIAL_GALLON / _DAY,
    "AFD": _ACRE_FOOT / _DAY,
    "LPS": 1e-3,
    "LPM": 1e-3 / 60,
    "MLD": 1e3 / _DAY,
    "CMH": 1 / 3600,
    "CMD": 1 / _DAY,
    "CMS": 1.0,
}
"""m³/s per unit, by EPANET's names and in its order."""

US_FLOW_UNITS = ("CFS", "GPM", "MGD", "IMGD", "AFD")
"""An INP in one of these gives lengths in feet."""

RATE_UNITS = {**FLOW_UNITS, "L/h": 1e-3 / 3600, "L/d": 1e-3 / _DAY, "gal/h": _GALLON / 3600, "gal/d": _GALLON / _DAY}
"""m³/s per unit: EPANET's, and those of customer meters."""

VOLUME_UNITS = {
    "m3": 1.0,
    "L": 1e-3,
    "gal": _GALLON,
    "kgal": 1e3 * _GALLON,
    "ft3": FOOT**3,
    "CCF": 100 * FOOT**3,
}
"""m³ per unit. A meter that reads in one of these gives a running total."""

LENGTH_UNITS = {"m": 1.0, "ft": FOOT, "cm": 0.01, "mm": 0.001, "in": INCH}
"""m per unit."""

PRESSURE_UNITS = {
    **LENGTH_UNITS,
    "psi": _PSI,
    "kPa": _KILOPASCAL,
    "bar": 100 * _KILOPASCAL,
    "mbar": _KILOPASCAL / 10,
    "MPa": 1000 * _KILOPASCAL,
}
"""m of water per unit."""

_SPELLINGS = {
    "m": "meter meters metre metres mh2o mwc mca mce mws mwk",
    "ft": "feet foot fth2o",
    "in": "inch inches",
    "psi": "psig",
    "bar": "bars barg",
    "LPS": "l/s l/sec lit/s litres/s liters/s dm3/s",
    "LPM": "l/min",
    "L/h": "lph l/hr",
    "L/d": "lpd l/day",
    "MLD": "ml/d ml/day",
    "CMH": "m3/h m3/hr m3h mc/h",
    "CMD": "m3/d m3/day",
    "CMS": "m3/s m3/sec",
    "CFS": "ft3/s",
    "GPM": "gal/min usgpm",
    "gal/h": "gph",
    "gal/d": "gpd gal/day",
    "MGD": "mgal/d",
    "m3": "cbm mc kl",
    "L": "litre litres liter liters",
    "gal": "gallon gallons usgal",
    "ft3": "cf cuft",
    "CCF": "hcf",
}
_NAMES = {name.lower(): name for name in (*RATE_UNITS, *VOLUME_UNITS, *PRESSURE_UNITS)}
_NAMES.update({spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()})
_HEAD = re.compile(r"^(m|ft)(head|aod|ahd|asl|amsl|slm|nap)$")

UNITS_OF_KIND: dict[str, dict[str, float]] = {
    "pressure": PRESSURE_UNITS,
    "head": PRESSURE_UNITS,
    "level": PRESSURE_UNITS,
    "demand": {**RATE_UNITS, **VOLUME_UNITS},
    "flow": {**RATE_UNITS, **VOLUME_UNITS},
}
"""The units in which each kind of sensor may read."""


def unit_name(text: str) -> str | None:
    """Our name for a unit however it is spelt ("m³/h" is "CMH"), or None if it is not one."""
    return _NAMES.get(_HEAD.sub(r"\1", _plain(text)))


def names_head(text: str) -> bool:
    """Whether a unit such as "m head" or "mAOD" says that the readings are total heads and not pressures."""
    return bool(_HEAD.match(_plain(text)))


def _plain(text: str) -> str:
    return re.sub(r"[\s.^]", "", unicodedata.normalize("NFKC", text)).lower()


def checked_unit(text: str, kind: str, where: str) -> str:
    """Our name for the unit of a sensor of this kind. `where` says in a message whose unit it is."""
    name = unit_name(text)
    if name is None or name not in UNITS_OF_KIND[kind]:
        raise InputError(f"{where}: '{text}' is not a unit of {kind}. Use one of {', '.join(UNITS_OF_KIND[kind])}.")
    return name


def metres_of_head(unit: str, specific_gravity: float = 1.0) -> float:
    """m of the network's fluid per unit of pressure. A length is already a height of that fluid."""
    return PRESSURE_UNITS[unit] / (1.0 if unit in LENGTH_UNITS else specific_gravity)
