"""Units of measure: their names, their usual spellings and their size in SI."""

from __future__ import annotations

import math
import re
import unicodedata
from functools import lru_cache

from ..errors import InputError
from ..estimator.model.readings import KIND_NAMES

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

RATE_UNITS = {
    **FLOW_UNITS,
    "L/h": 1e-3 / 3600,
    "L/d": 1e-3 / _DAY,
    "gal/h": _GALLON / 3600,
    "gal/d": _GALLON / _DAY,
    "m3/min": 1 / 60,
    "ft3/min": FOOT**3 / 60,
    "ft3/h": FOOT**3 / 3600,
    "IGPM": _IMPERIAL_GALLON / 60,
}
"""m³/s per unit: EPANET's, and those of customer meters."""

VOLUME_UNITS = {
    "m3": 1.0,
    "L": 1e-3,
    "gal": _GALLON,
    "kgal": 1e3 * _GALLON,
    "ft3": FOOT**3,
    "CCF": 100 * FOOT**3,
    "hL": 0.1,
    "ML": 1e3,
    "Mgal": 1e6 * _GALLON,
    "igal": _IMPERIAL_GALLON,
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
    "hPa": _KILOPASCAL / 10,
    "Pa": _KILOPASCAL / 1000,
    "kgf/cm2": 98.0665 * _KILOPASCAL,
    "atm": 101.325 * _KILOPASCAL,
}
"""m of water per unit."""

# Spellings are compared without case, accents, spaces or dots. A rate is a volume and a time, each in any spelling.
_SPELLINGS = {
    "m": "meter meters metre metres metro metros metri mca mce mws mwk mcda mvs mvp mss м мвст мводст 米",
    "cm": "centimeter centimeters centimetre centimetres см",
    "mm": "millimeter millimeters millimetre millimetres мм",
    "ft": "feet foot",
    "in": "inch inches",
    "psi": "lb/in2 lbf/in2 poundspersquareinch poundforcepersquareinch",
    "bar": "bars bares бар",
    "mbar": "millibar millibars мбар",
    "kPa": "kilopascal kilopascals kn/m2 кпа 千帕",
    "MPa": "megapascal megapascals мпа 兆帕",
    "hPa": "hectopascal hectopascals",
    "Pa": "pascal pascals па",
    "kgf/cm2": "kg/cm2 kp/cm2 kgcm2 kgfcm2 ksc кгс/см2 кг/см2",
    "atm": "атм",
    "LPS": "ls",
    "LPM": "lmin",
    "L/h": "lph",
    "L/d": "lpd",
    "CMH": "m3h m3hr mch",
    "CMD": "m3d",
    "CMS": "m3s cumec cumecs",
    "GPM": "usgpm",
    "IGPM": "ukgpm",
    "gal/h": "gph",
    "gal/d": "gpd",
    "ft3/min": "cfm",
    "ft3/h": "cfh",
    "m3": "cbm mc kl cum cubicmeter cubicmeters cubicmetre cubicmetres kubikmeter metroscubicos metricubi metrecube "
    "metrescubes kilolitre kilolitres kiloliter kiloliters м3 кубм 立方米",
    "L": "litre litres liter liters litro litros litri lit lt lts ltr dm3 л 升",
    "hL": "hectolitre hectolitres hectoliter hectoliters",
    "ML": "megalitre megalitres megaliter megaliters",
    "gal": "gallon gallons gals usgal usg usgallon usgallons galones",
    "kgal": "1000gal 1000gallons kilogallons thousandgallons",
    "Mgal": "milliongallons",
    "igal": "impgal ukgal imperialgallon imperialgallons",
    "ft3": "cf cuft cubicfeet cubicfoot",
    "CCF": "hcf 100cf 100ft3 100cubicfeet",
}
_TIMES = {
    1: "s sec sek seg second seconds seconde sekunde segundo secondo с сек 秒",
    60: "min mn minute minutes minuto мин 分",
    3600: "h hr hrs hour hours std stunde heure hora ora u uur godz hod saat ч час 小时 时 時",
    86400: "d day days tag j jour dia g giorno dag сут 天 日",
}
_NAMES = {name.lower(): name for name in (*RATE_UNITS, *VOLUME_UNITS, *PRESSURE_UNITS)}
_NAMES.update({spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()})
_SECONDS = {spelling: seconds for seconds, spellings in _TIMES.items() for spelling in spellings.split()}
_HEAD = re.compile(r"^(m|ft)(head|aod|ahd|asl|amsl|slm|nap|snm|ngf|unn|nn|nhn|unhn|um)$")
_OF_WATER = re.compile(r"(?:of)?(?:h2o|h20|water|wc|wg|ws|ca)$")
_GAUGE = re.compile(r"(?:g|gauge|rel|relative|u|man|eff)$")
# Units that loggers write beside ours. Absolute pressures are among them: the air's pressure is not known.
_OTHER = re.compile(
    r"[°o]?[cf]|(deg|degrees?|grad)[cf]?|celsius|fahrenheit|k|m?v(dc|olts?)?|m?a|%(rh)?|dbm?|hz|rpm|k?wh?|ph|ntu|fnu"
    r"|[mμu]s/cm|[mμu]g/l|pp[mb]|m/s|ft/s|(mm|in)hg|ts|rn|ms|(psi|m?bar|[kh]pa)(a|abs|absolute)"
)

UNITS_OF_KIND: dict[str, dict[str, float]] = {
    "pressure": PRESSURE_UNITS,
    "head": PRESSURE_UNITS,
    "level": PRESSURE_UNITS,
    "demand": {**RATE_UNITS, **VOLUME_UNITS},
    "flow": {**RATE_UNITS, **VOLUME_UNITS},
}
"""The units in which each kind of sensor may read."""


@lru_cache(maxsize=4096)
def unit_name(text: str) -> str | None:
    """Our name for a unit however it is spelt ("m³/h" is "CMH"), or None if it is not one."""
    plain = _HEAD.sub(r"\1", _plain(text))
    if plain in _NAMES:
        return _NAMES[plain]
    if (height := _NAMES.get(_OF_WATER.sub("", plain))) in LENGTH_UNITS:
        return height
    if (pressure := _NAMES.get(_GAUGE.sub("", plain))) in PRESSURE_UNITS.keys() - LENGTH_UNITS.keys():
        return pressure
    rate = re.fullmatch(r"(.+?)(?:/|per|pro|por|par)(.+)", plain) or re.fullmatch(r"(.+?)(s|min|h|d)[-−]1", plain)
    if rate and _NAMES.get(rate[1]) in VOLUME_UNITS and rate[2] in _SECONDS:
        size = VOLUME_UNITS[_NAMES[rate[1]]] / _SECONDS[rate[2]]
        return next((name for name, known in RATE_UNITS.items() if math.isclose(size, known)), None)
    return None


def is_other_unit(text: str) -> bool:
    """Whether the text is the unit of something that we do not read, such as °C or volts."""
    return bool(_OTHER.fullmatch(_plain(text)))


def names_head(text: str) -> bool:
    """Whether a unit such as "m head" or "mAOD" says that the readings are total heads and not pressures."""
    return bool(_HEAD.match(_plain(text)))


def _plain(text: str) -> str:
    return re.sub(r"[\s.^_·*()\[\]\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).lower()


def checked_unit(text: str, kind: str, where: str) -> str:
    """Our name for the unit of a sensor of this kind. `where` says in a message whose unit it is."""
    name = unit_name(text)
    if name is None or name not in UNITS_OF_KIND[kind]:
        template = "{where}: '{text}' is not a unit of {kind}. Use one of {units}."
        raise InputError(template, where=where, text=text, kind=KIND_NAMES[kind], units=", ".join(UNITS_OF_KIND[kind]))
    return name


def metres_of_head(unit: str, specific_gravity: float = 1.0) -> float:
    """m of the network's fluid per unit of pressure. A length is already a height of that fluid."""
    return PRESSURE_UNITS[unit] / (1.0 if unit in LENGTH_UNITS else specific_gravity)
