"""Reads the hydraulic properties of pipes from the fields of their layer, and judges their units by their values."""

from __future__ import annotations

from dataclasses import astuple, dataclass

import numpy as np

from ...errors import AmbiguousInput, InputError, Message, some_of
from ..layers.features import Layer, bare_name
from ..layers.fields import ROUGHNESS_STEMS, FieldMap, length_scale, metres_in, numbers, quantity_in, unit_in
from ..layers.materials import FORMULAS, roughness_of
from ..layers.meanings import Meanings
from ..units import FOOT, INCH
from .plan import Said

_WIDEST = 6.0  # m: a greater diameter, such as 9999, stands for "not known"
_MOST_INCHES = 12  # among mm, a diameter up to this is in inches, as old mains often are
_LENGTH_UNITS = {"m": 1.0, "ft": FOOT, "km": 1000.0}
_SAME_LENGTH = 0.1  # as a share, between a stated length and that of its line
_ROUGHEST = 0.005  # m: in a layer that is all in metres, a lesser Darcy-Weisbach height is in metres too


@dataclass(frozen=True, eq=False)
class PipeValues:
    """(features,) each, as in Network; NaN where the layer does not say."""

    length: np.ndarray
    diameter: np.ndarray
    roughness: np.ndarray
    minor_loss: np.ndarray
    formula: str


def read_pipe_fields(
    pipes: Layer, fields: FieldMap, ids: list[str], drawn: np.ndarray, mains: np.ndarray, meanings: Meanings, said: Said
) -> PipeValues:
    """`drawn` is each line's length in m. Units are judged by the `mains`, (features,) bool."""
    diameter = read_diameters(pipes, fields, ids, mains, said)
    roughness, formula = _roughness(pipes, fields, ids, meanings, said)
    for name in (name for name in pipes.field_names if name not in astuple(fields)):
        if ROUGHNESS_STEMS.search(bare_name(name)) and (cells := sorted(pipes.counts(name).keys() - {"0"})):
            template = (
                "The field '{field}' of {pipes} looks like a roughness ({names}), and is not used. Choose it if it "
                "is one."
            )
            said.warnings.append(Message(template, field=name, pipes=pipes.name, names=some_of(cells, 3)))
    minor_loss = np.fmax(numbers(pipes, fields.minor_loss, ids, of="links")[0], 0)
    return PipeValues(_lengths(pipes, fields, ids, drawn, said), diameter, roughness, minor_loss, formula)


def _lengths(pipes: Layer, fields: FieldMap, ids: list[str], drawn: np.ndarray, said: Said) -> np.ndarray:
    values, units = numbers(pipes, fields.length, ids, of="links")
    usual = length_scale(fields.length_unit, Message("length"))
    both = (values > 0) & (drawn > 0) & np.isnan(units)
    ratio = float(np.median(drawn[both] / values[both])) if both.any() else usual
    shown = next((size for size in _LENGTH_UNITS.values() if abs(ratio / size - 1) < _SAME_LENGTH), usual)
    if fields.pipe_length_unit and fields.pipe_length_unit not in _LENGTH_UNITS:
        template = "'{unit}' is not a unit of {what}. Use one of {choices}."
        raise InputError(
            template, unit=fields.pipe_length_unit, what=Message("length"), choices=", ".join(_LENGTH_UNITS)
        )
    scale = _LENGTH_UNITS.get(fields.pipe_length_unit) or metres_in(fields.length) or shown
    unit = next((name for name, size in _LENGTH_UNITS.items() if size == scale), "")
    if fields.length:
        said.units["pipe_length_unit"] = unit
    if scale != usual and not (fields.pipe_length_unit or (metres_in(fields.length) and unit_in(fields.elevation))):
        template = (
            "The lengths in {pipes} were read in {unit}, and heights in {other}. If that is wrong, set the units."
        )
        said.warnings.append(Message(template, pipes=pipes.name, unit=unit or fields.length, other=fields.length_unit))
    return values * np.where(np.isnan(units), scale, units)


def read_diameters(pipes: Layer, fields: FieldMap, ids: list[str], mains: np.ndarray, said: Said) -> np.ndarray:
    """(features,) m; NaN where there is none. A few cells may be words, such as "to be found"."""
    texts, counts = pipes.texts(fields.diameter), pipes.counts(fields.diameter)
    read = {text: quantity_in(text) for text in ("", *counts)}
    strange = sorted(text for text in counts if read[text] is None)
    if 2 * sum(counts[text] for text in strange) > sum(counts.values()):
        numbers(pipes, fields.diameter, ids, of="links")  # refuses them
    template = "In the field '{field}' of {pipes}, these are no diameters, and count as gaps: {names}."
    said.name(Message(template, field=fields.diameter, pipes=pipes.name, names=""), strange)
    values, units = np.array([read[text] or (np.nan, np.nan) for text in texts]).reshape(-1, 2).T
    values[~(values > 0)] = np.nan
    bare = np.isnan(units) & ~np.isnan(values)
    if np.isnan(values).all():
        template = "Choose the field of {pipes} that holds the diameter, from {fields}."
        listed = some_of(pipes.field_names, 20)
        said.needs.append(AmbiguousInput(template, pipes=pipes.name, fields=listed, setting="diameter"))
    elif bare.any():
        unit = fields.diameter_unit or _diameter_unit(
            values[bare & mains if (bare & mains).any() else bare], pipes, said
        )
        units[bare], said.units["diameter_unit"] = length_scale(unit or "mm", Message("diameter")), unit
        if unit == "mm":
            in_inches = bare & (values <= _MOST_INCHES)
            units[in_inches] = INCH
            template = "Diameters in {pipes} that are too small for mm were read as inches: {names}."
            said.name(Message(template, pipes=pipes.name, names=""), (ids[row] for row in np.flatnonzero(in_inches)))
    return np.where(values * units <= _WIDEST, values * units, np.nan)


def _diameter_unit(values: np.ndarray, layer: Layer, said: Said) -> str:
    """The one unit in which they are the sizes of water mains, 50 to 900 mm or so; "" if there are several."""
    typical, large = np.median(values).item(), np.percentile(values, 80)
    if typical >= 50 or 75 <= large < 999:  # most may be service lines
        return "mm"
    if (1 <= typical < 2 and large < 4) or typical > 24:
        template = "The diameters in {layer} are about {typical:g}, which suits several units. Set the diameter unit."
        said.needs.append(AmbiguousInput(template, layer=layer.name, typical=typical, setting="diameter_unit"))
        return ""
    unit, name = ("m", Message("metres")) if typical < 1 and large < 2 else ("in", Message("inches"))
    remedy = Message("If they are not, set the diameter unit.")
    template = "The diameters in {layer} are about {typical:g}, so they were read as {name}. {remedy}"
    said.warnings.append(Message(template, layer=layer.name, typical=typical, name=name, remedy=remedy))
    return unit


def _roughness(
    pipes: Layer, fields: FieldMap, ids: list[str], meanings: Meanings, said: Said
) -> tuple[np.ndarray, str]:
    values = numbers(pipes, fields.roughness, ids, of="links")[0]
    stated = values[values > 0]
    said.units["head_loss_formula"] = fields.head_loss_formula.upper() or _formula(stated, pipes, said)
    formula = said.units["head_loss_formula"] or "D-W"
    if formula not in FORMULAS:
        template = "'{formula}' is not a head loss formula. Use one of {choices}."
        raise InputError(template, formula=fields.head_loss_formula, choices=", ".join(FORMULAS))
    if formula == "D-W" and said.units.get("diameter_unit") == "m" and stated.size and np.median(stated) < _ROUGHEST:
        template = "The roughness in {pipes} was read in metres, as the diameters are."
        said.warnings.append(Message(template, pipes=pipes.name))
    elif formula == "D-W":
        values *= length_scale(fields.length_unit, Message("length")) / 1000
    materials, texts = meanings.materials(pipes, fields.material), pipes.texts(fields.material)
    typical = {text: roughness_of(material, formula) for text, material in materials.items() if material}
    values = np.where(values > 0, values, [typical.get(text, np.nan) for text in texts])
    strange = sorted({texts[row] for row in np.flatnonzero(np.isnan(values))} - {""})
    said.name(Message("The materials {names} are not known. Say what each means.", names=""), strange)
    return values, formula


def _formula(values: np.ndarray, layer: Layer, said: Said) -> str:
    """The one that these roughnesses suit; "" if there are several."""
    typical = float(np.median(values)) if len(values) else np.inf
    if typical >= 40:
        return "H-W"
    if 0.008 <= typical <= 0.025 or typical > 10:
        remedy = Message("Set the head loss formula: H-W, D-W or C-M.")
        template = "The roughness in {layer} is about {typical:g}, which suits several formulas. {remedy}"
        said.needs.append(
            AmbiguousInput(template, layer=layer.name, typical=typical, remedy=remedy, setting="head_loss_formula")
        )
        return ""
    remedy = Message("If it is not, set the head loss formula.")
    template = "The roughness in {layer} is about {typical:g}, so it was read as a Darcy-Weisbach height. {remedy}"
    said.warnings.append(Message(template, layer=layer.name, typical=typical, remedy=remedy))
    return "D-W"
