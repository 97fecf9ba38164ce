"""Rewrites an INP file from any version of EPANET, 1.1 to 2.3, as the same model in the words of EPANET 2.2."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np

from ...errors import InputError, Message, some_of
from ..units import FLOW_UNITS, FOOT, PRESSURE_UNITS, US_FLOW_UNITS
from .text import NODE_SECTIONS, InpText, Row

_PRESSURE_WORDS = {"METER": "m", "KPA": "kPa", "BAR": "bar", "PSI": "psi", "FEET": "ft"}
# Water quality, other files to read or write, and options that are resolved here.
_DROPPED_OPTIONS = ("QUAL", "DIFF", "TOLER", "SEGM", "HYDR", "MAP", "VERI", "BACK", "UNIT", "SPEC")

Convert = Callable[[float], float]


@dataclass(frozen=True)
class Dialect:
    """The units of the user's file, and of the model that EPANET is given."""

    flow_unit: str
    pressure_unit: str
    specific_gravity: float
    default_pattern: str
    emitter_backflow: bool = True
    pressure_head: float = 1.0  # m of head in the file's unit of pressure
    needs_23: bool = False  # the file has something that only EPANET 2.3 reads

    @property
    def is_us(self) -> bool:
        return self.flow_unit in US_FLOW_UNITS

    @property
    def model_flow_unit(self) -> str:
        return "LPS" if self.flow_unit == "CMS" else self.flow_unit

    @property
    def model_length(self) -> float:
        """m in the model's unit of length and head."""
        return FOOT if self.is_us else 1.0

    @property
    def model_pressure(self) -> float:
        """m of head in the model's unit of pressure."""
        return PRESSURE_UNITS["psi"] if self.is_us else 1.0


def translate(text: InpText) -> Dialect:
    """Changes `text`. Afterwards its pressures are in m or psi at a specific gravity of 1, and CMS has become LPS."""
    options = text.sections["OPTIONS"]
    flow_unit = _flow_unit(text)
    is_23 = flow_unit == "CMS" or _has_words_of_23(text)
    gravity = _specific_gravity(text)
    pressure_unit = _pressure_unit(text, flow_unit in US_FLOW_UNITS, is_23)
    pattern = _option(text, "PATT")
    metres = PRESSURE_UNITS[pressure_unit]
    head = metres if is_23 and pressure_unit in ("m", "ft") else metres / gravity
    default = pattern.words[1] if pattern else "1"
    dialect = Dialect(flow_unit, pressure_unit, gravity, default, _allows_backflow(text), head, is_23)

    options[:] = [row for row in options if not _is_dropped(row)] + [Row(0, ["UNITS", dialect.model_flow_unit])]
    _drop_disabled(text)
    _drop_empty_names(text)
    _name_old_pump_curves(text)
    pressure = head / dialect.model_pressure
    # EPANET 2.3 keeps emitters in m or psi, whatever the unit of pressure.
    emitter_pressure = (1 / gravity if dialect.is_us else 1.0) if is_23 else pressure
    _rescale(text, 1000.0 if flow_unit == "CMS" else 1.0, pressure, emitter_pressure)
    powered = [words[0] for _, words in text.sections["PUMPS"] if any(_starts(key, "POWE") for key in words[3::2])]
    if powered and is_23 and not dialect.is_us:
        template = (
            "{file}: the pumps {names} are given the POWER that is written, in kW. EPANET 2.3.5 gives them 1.34 times "
            "as much. If the model was calibrated there, multiply their POWER by 1.34."
        )
        text.warnings.append(Message(template, file=text.name, names=some_of(powered)))
    for line, words in text.sections["CONTROLS"]:
        if len(words) > 7 and _starts(words[4], "TIME", "CLOCK"):
            template = "{file}, line {line}: words follow the time, so EPANET takes it as 0. Remove them."
            text.warnings.append(Message(template, file=text.name, line=line))
    return dialect


def _starts(word: str, *keywords: str) -> bool:
    """EPANET knows a keyword by its first letters, in either case."""
    return word.upper().startswith(keywords)


def _option(text: InpText, keyword: str) -> Row | None:
    rows = [row for row in text.sections["OPTIONS"] if len(row.words) > 1 and _starts(row.words[0], keyword)]
    return next((row for row in reversed(rows) if not _starts(row.words[1], "EXP") or keyword != "PRES"), None)


def _is_dropped(row: Row) -> bool:
    first, second = [*row.words, ""][:2]
    if _starts(first, "PRES"):
        return not _starts(second, "EXP")
    return _starts(first, *_DROPPED_OPTIONS) or _is_backflow(row)


def _is_backflow(row: Row) -> bool:
    return any(_starts(word, "BACK") for word in row.words[:2]) and _starts(row.words[0], "BACK", "EMIT")


def _allows_backflow(text: InpText) -> bool:
    rows = [row for row in text.sections["OPTIONS"] if _is_backflow(row) and len(row.words) > 2]
    if rows and not _starts(rows[-1].words[2], "YES", "NO"):
        line, words = rows[-1]
        template = "{file}, line {line}: {option} is {word}. Write YES or NO."
        raise InputError(template, file=text.name, line=line, option=" ".join(words[:2]), word=words[2])
    return not rows or _starts(rows[-1].words[2], "YES")


def _has_words_of_23(text: InpText) -> bool:
    """Whether the file has something that only EPANET 2.3 reads."""
    unit = _option(text, "PRES")
    return (
        "LEAKAGE" in text.headings
        or any(map(_is_backflow, text.sections["OPTIONS"]))
        or (unit is not None and _starts(unit.words[1], "BAR", "FEET"))
        or any(len(words) > 4 and _starts(words[4], "PCV") for _, words in text.sections["VALVES"])
        or any(words[-1].upper() == "DISABLED" for _, words in text.rows("CONTROLS", "RULES"))
    )


def _flow_unit(text: InpText) -> str:
    row = _option(text, "UNIT")
    if row is None:
        template = "{file} has no Units line in [OPTIONS], so it is read in GPM, feet and inches, as EPANET reads it."
        text.warnings.append(Message(template, file=text.name))
        return "GPM"
    word = "LPS" if row.words[1].upper() == "SI" else row.words[1]
    for unit in FLOW_UNITS:
        if _starts(word, unit):
            return unit
    known = ", ".join(FLOW_UNITS)
    template = "{file}, line {line}: {word} is not a flow unit. Use one of {known}."
    raise InputError(template, file=text.name, line=row.line, word=word, known=known)


def _specific_gravity(text: InpText) -> float:
    row = _option(text, "SPEC")
    if row is None or len(row.words) < 3:
        return 1.0
    gravity = text.number(row.words[2])
    if gravity is None or not 0 < gravity < np.inf:
        template = "{file}, line {line}: the specific gravity is {word}. For water, write 1."
        raise InputError(template, file=text.name, line=row.line, word=row.words[2])
    return gravity


def _pressure_unit(text: InpText, is_us: bool, is_23: bool) -> str:
    usual = "psi" if is_us else "m"
    row = _option(text, "PRES")
    if row is None:
        return usual
    named = next((unit for keyword, unit in _PRESSURE_WORDS.items() if _starts(row.words[1], keyword)), None)
    if named is None:
        known = "METERS, KPA, BAR, PSI, FEET"
        template = "{file}, line {line}: {word} is not a pressure unit. Use one of {known}."
        raise InputError(template, file=text.name, line=row.line, word=row.words[1], known=known)
    if named == usual or is_23 or (named == "kPa" and not is_us):
        return named
    template = (
        "{file}, line {line}: with these flow units, EPANET 2.2 ignores Pressure {word}, so pressures are read in "
        "{usual}. If they are in {named}, save the file from EPANET 2.3."
    )
    text.warnings.append(Message(template, file=text.name, line=row.line, word=row.words[1], usual=usual, named=named))
    return usual


def _drop_disabled(text: InpText) -> None:
    controls = text.sections["CONTROLS"]
    controls[:] = [row for row in controls if row.words[-1].upper() != "DISABLED"]
    rules: list[list[Row]] = [[]]
    for row in text.sections["RULES"]:
        if _starts(row.words[0], "RULE"):
            rules.append([])
        rules[-1].append(row)
    enabled = [rule for rule in rules if not any(_starts(row.words[0], "DISABLED") for row in rule)]
    text.sections["RULES"] = [row for rule in enabled for row in rule]


def _drop_empty_names(text: InpText) -> None:
    """EPANET 2.3 takes "" for no pattern or curve."""
    for section, at in (("JUNCTIONS", 3), ("RESERVOIRS", 2), ("TANKS", 2), ("DEMANDS", 2), ("VALVES", 7)):
        for _, words in text.sections[section]:
            if words[at : at + 1] == [""]:
                del words[at:]
    for _, words in text.sections["TANKS"]:
        if words[7:8] == [""]:
            words[7] = "*"
    for _, words in text.sections["PUMPS"]:
        for at in reversed(range(4, len(words), 2)):
            if not words[at] and _starts(words[at - 1], "PATT"):
                del words[at - 1 : at + 1]


def _name_old_pump_curves(text: InpText) -> None:
    """EPANET 1.1 wrote a pump's power, its design point or three points of its curve on the pump's own line."""
    for line, words in text.sections["PUMPS"]:
        given = words[3:]
        if not given or any(text.number(word) is None for word in given):
            continue
        if len(given) == 1:
            words[3:] = ["POWER", given[0]]
        elif len(given) == 2 or len(given) >= 5:
            heads, flows = (given[:1], given[1:]) if len(given) == 2 else (given[:2] + given[3:4], ["0", *given[2:5:2]])
            curve = f"curve of pump {words[0]}"
            text.sections["CURVES"] += [Row(line, [curve, flow, head]) for flow, head in zip(flows, heads)]
            words[3:] = ["HEAD", curve]


def _positional_loss(text: InpText, words: list[str]) -> Convert:
    """A PCV's loss coefficient at a percentage open: that of the open valve, over its relative capacity squared."""
    open_loss = (text.number(words[6]) if len(words) > 6 else 0.0) or 0.0
    rows = [row.words for row in text.sections["CURVES"] if row.words[:1] == words[7:8] and len(row.words) > 2]
    points = [(text.number(row[1]) or 0.0, text.number(row[2]) or 0.0) for row in rows]
    opening, capacity = zip(*sorted({0.0: 0.0, 100.0: 100.0, **dict(points)}.items()))

    def loss(percent: float) -> float:
        if percent <= 0:
            return 1e12
        return open_loss / float(np.clip(np.interp(percent, opening, capacity) / 100, 1e-6, 1)) ** 2

    return loss


def _rescale(text: InpText, flow: float, pressure: float, emitter_pressure: float) -> None:
    """Multiply every flow and every pressure by its factor, and turn each PCV into a TCV with the same loss."""
    sections = text.sections
    positional = [words for _, words in sections["VALVES"] if len(words) > 5 and _starts(words[4], "PCV")]
    if flow == pressure == emitter_pressure == 1 and not positional:
        return

    def convert(words: list[str], at: int, function: Convert | None) -> None:
        if function and at < len(words) and (value := text.number(words[at])) is not None:
            words[at] = repr(function(value))

    def of_flow(value: float) -> float:
        return value * flow

    def of_pressure(value: float) -> float:
        return value * pressure

    settings: dict[str, Convert] = {words[0]: _positional_loss(text, words) for words in positional}
    for words in positional:
        words[4], words[7:] = "TCV", []
    flow_curves = set()
    for _, words in sections["VALVES"]:
        kind = words[4].upper()[:3] if len(words) > 5 else ""
        if kind in ("PRV", "PSV", "PBV", "FCV"):
            settings[words[0]] = of_flow if kind == "FCV" else of_pressure
        elif kind == "GPV":
            flow_curves.add(words[5])
        convert(words, 5, settings.get(words[0]))
    for _, words in sections["PUMPS"]:
        flow_curves.update(curve for key, curve in zip(words[3::2], words[4::2]) if _starts(key, "HEAD"))
    for _, words in sections["CURVES"]:
        convert(words, 1, of_flow if words[0] in flow_curves else None)
    for _, words in sections["JUNCTIONS"]:
        convert(words, 2, of_flow)
    for _, words in sections["DEMANDS"]:
        convert(words, 1, None if _starts(words[0], "MULTIPLY") else of_flow)
    exponent = _option(text, "EMIT")
    power = (text.number(exponent.words[-1]) if exponent else None) or 0.5
    for _, words in sections["EMITTERS"]:
        convert(words, 1, lambda value: value * flow / emitter_pressure**power)
    for _, words in sections["STATUS"]:
        convert(words, len(words) - 1, settings.get(words[0]))
    for _, words in sections["OPTIONS"]:
        convert(words, 2, of_pressure if _starts(words[0], "MINI", "REQ") else None)
        convert(words, 1, of_flow if _starts(words[0], "FLOWCHANGE") else None)

    stores = {row.words[0] for row in text.rows(*NODE_SECTIONS[1:])}  # their controls are on level, not pressure
    for _, words in sections["CONTROLS"]:
        if len(words) > 5:
            convert(words, 2, settings.get(words[1]))
            convert(words, 7, None if words[5] in stores else of_pressure)
    for _, words in sections["RULES"]:
        at = 2 if len(words) > 1 and _starts(words[1], "SYST") else 3
        if len(words) > at + 2:
            by_variable = {"PRES": of_pressure, "FLOW": of_flow, "DEMA": of_flow, "SETT": settings.get(words[2])}
            convert(words, at + 2, by_variable.get(words[at].upper()[:4]))
