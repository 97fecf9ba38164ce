"""QGIS styles for the ranked pipes and the causes, written without QGIS, so that a file opens coloured."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from ...errors import Translate
from . import causes, pins

Look = dict[str, object]  # a symbol layer's options

_MARK = "<!-- Leak Locator replaces this file while it starts with this line. -->"

# Label, filter, colour as r,g,b and width in mm. Later rules draw over earlier ones.
_OTHERS = ("{others}", "ELSE", "140,150,160", 0.3)
_DRY = ("{dry}", "dry = 1", "0,114,178", 0.9)
_BY_PROBABILITY = (
    ("{area}", "in_area = 1", "170,215,244", 3.4),
    ("0.1 {to} 1 %", "prob >= 0.001 AND prob < 0.01", "254,178,76", 0.7),
    ("1 {to} 5 %", "prob >= 0.01 AND prob < 0.05", "253,141,60", 1.0),
    ("5 {to} 20 %", "prob >= 0.05 AND prob < 0.2", "240,59,32", 1.4),
    ("20 {to} 50 %", "prob >= 0.2 AND prob < 0.5", "189,0,38", 1.7),
    ("50 % {more}", "prob >= 0.5", "103,0,31", 2.0),
)
_BY_LCSM = (
    ("LCSM 0.6 {to} 0.8", "lcsm >= 0.6 AND lcsm < 0.8", "253,141,60", 1.0),
    ("LCSM 0.8 {more}", "lcsm >= 0.8", "189,0,38", 1.7),
)
# A pin stands on its tip on the map. In a legend, which has no feature, it stays centred beside its label.
_ON_ITS_TIP = (
    '<data_defined_properties><Option type="Map"><Option name="type" type="QString" value="collection"/>'
    '<Option name="properties" type="Map"><Option name="vAnchor" type="Map">'
    '<Option name="active" type="bool" value="true"/><Option name="type" type="int" value="3"/>'
    """<Option name="expression" type="QString" value="if(kind IS NULL, NULL, 'bottom')"/>"""
    "</Option></Option></Option></data_defined_properties>"
)


def is_replaceable(path: Path) -> bool:
    """False for a style that the user saved."""
    return not path.exists() or (path.is_file() and path.read_bytes().startswith(_MARK.encode()))


def pipe_style(*, names_a_leak: bool, by_lcsm: bool, tr: Translate = str) -> str:
    """With no leak named the probabilities still sum to 1, and a red pipe would send a crew out for nothing."""
    looks = (_OTHERS, *(_BY_PROBABILITY if names_a_leak else _BY_LCSM if by_lcsm else ()), _DRY)
    words = {"to": tr("to"), "more": tr("or more"), "others": tr("other pipes")}
    words.update(area=tr("search area"), dry=tr("checked and dry"))
    rules = [(label.format(**words), chosen, _line(f"{colour},255", width)) for label, chosen, colour, width in looks]
    return _style(rules, "line")


def cause_style(kinds: Iterable[str], *, links: bool, tr: Translate = str) -> str:
    """A pin for each of these kinds of cause, or a band of its colour along its `links`."""
    looks = []
    for kind in reversed(dict.fromkeys(kinds)):
        pin = {"name": f"base64:{b64encode(pins.svg(kind)).decode()}", "size": 8}
        band = ",".join(map(str, (*bytes.fromhex(pins.colour(kind)[1:]), 130)))
        looks.append((causes.title(kind, tr), f"kind = '{kind}'", _line(band, 2.4) if links else pin))
    return _style(looks, "line" if links else "marker")


def _line(colour: str, width: float) -> Look:
    return {"line_color": colour, "line_width": width, "line_width_unit": "MM", "capstyle": "round"}


def _style(looks: Sequence[tuple[str, str, Look]], shape: str) -> str:
    """Each look with its label and filter."""
    rules, symbols = [], []
    drawn_as, geometry = ("SimpleLine", 1) if shape == "line" else ("SvgMarker", 0)
    for number, (label, chosen, look) in enumerate(looks):
        key = f"{{00000000-0000-0000-0000-{number + 1:012}}}"
        rules.append(f'<rule key="{key}" symbol="{number}" label="{escape(label)}" filter="{escape(chosen)}"/>')
        options = "".join(f'<Option type="QString" name="{name}" value="{value}"/>' for name, value in look.items())
        symbols.append(
            f'<symbol type="{shape}" name="{number}" alpha="1"><layer class="{drawn_as}" enabled="1" pass="{number}">'
            f'<Option type="Map">{options}</Option>{_ON_ITS_TIP * (shape == "marker")}</layer></symbol>'
        )
    lines = [
        _MARK,
        '<qgis version="3.22.0" styleCategories="Symbology">',
        '<renderer-v2 type="RuleRenderer"><rules key="{00000000-0000-0000-0000-000000000000}">',
        *rules[::-1],
        "</rules><symbols>",
        *symbols,
        "</symbols></renderer-v2>",
        f"<layerGeometryType>{geometry}</layerGeometryType>",
        "</qgis>\n",
    ]
    return "\n".join(lines)
