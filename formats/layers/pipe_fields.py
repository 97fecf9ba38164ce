"""Reads the hydraulic properties of pipes from the fields of their layer."""

from __future__ import annotations

from dataclasses import astuple

import numpy as np

from ...errors import InputError, Message, joined, some_of
from ...estimator.model.network import LinkKind
from ..ids import clean_id
from .features import Layer
from .fields import (
    ROUGHNESS_STEMS,
    STATUS_STEMS,
    FieldMap,
    bare_name,
    judge_diameter_unit,
    judge_formula,
    length_scale,
    numbers,
)
from .materials import FORMULAS, roughness_of
from .status import CHECK_VALVE, CLOSED, OPEN, holds_positions, statuses

_CHECK_VALVE_FIELDS = ("checkvalve", "checkvalv", "cv")  # of yes and no, as Gusnet has
_TYPE_FIELDS = ("kind", "type", "link_type", "linktype")
_NOT_PIPES = {kind.name for kind in LinkKind if kind > LinkKind.PIPE} | {"VALVE"}


def read_pipe_fields(
    pipes: Layer, fields: FieldMap, ids: list[str], warnings: list[str]
) -> tuple[dict[str, np.ndarray], str]:
    """Arrays by feature, named as in Network, and the head loss formula. A length that is not given is NaN."""
    is_check_valve = _check_types(pipes, ids)
    length, units = numbers(pipes, fields.length, ids, of="links")
    length *= np.where(np.isnan(units), length_scale(fields.length_unit, Message("length")), units)
    diameter = _diameters(pipes, fields, ids, warnings)
    roughness, formula = _roughness(pipes, fields, ids, warnings)
    meanings = statuses(pipes, fields.status)
    if strange := sorted(text.lower() for text, meaning in meanings.items() if meaning is None):
        template = "Pipes of {pipes} whose status is {names} are taken as open. To shut one, write 'closed'."
        warnings.append(Message(template, pipes=pipes.name, names=some_of(strange)))
    status = [meanings.get(clean_id(cell)) for cell in pipes.column(fields.status)]
    is_check_valve |= [meaning == CHECK_VALVE for meaning in status]
    warnings += _unused_fields(pipes, fields)
    values = {
        "length": length,
        "diameter": diameter,
        "roughness": roughness,
        "minor_loss": np.fmax(numbers(pipes, fields.minor_loss, ids, of="links")[0], 0),
        "is_open": np.array([meaning != CLOSED for meaning in status]),
        "link_kind": np.where(is_check_valve, LinkKind.CHECK_VALVE, LinkKind.PIPE),
    }
    return values, formula


def _unused_fields(pipes: Layer, fields: FieldMap) -> list[str]:
    """Warnings of fields that look like a status or a roughness, hold something, and are not used."""
    warnings: list[str] = []
    for name in (name for name in pipes.field_names if name not in astuple(fields)):
        if STATUS_STEMS.search(bare_name(name)) or holds_positions(pipes, name):
            role = Message("status")
            cells = sorted(text for text, status in statuses(pipes, name).items() if status != OPEN)
            cells = cells or [text for text in statuses(pipes, name) if "closed" in bare_name(name)]
        elif ROUGHNESS_STEMS.search(bare_name(name)):
            role, cells = Message("roughness"), sorted(set(map(clean_id, pipes.column(name))) - {"", "0"})
        else:
            continue
        if cells:
            template = (
                "The field '{name}' of {pipes} looks like a {role} ({names}), and is not used. If it is the pipes' "
                "{role}, choose it as the {role} field."
            )
            warnings.append(Message(template, name=name, pipes=pipes.name, role=role, names=some_of(cells, 3)))
    return warnings


def _check_types(pipes: Layer, ids: list[str]) -> np.ndarray:
    """Which features a type field calls check valves. Pumps and valves are refused: as pipes they would join zones."""
    is_check_valve = np.zeros(len(ids), bool)
    for field in (name for name in pipes.field_names if name.lower() in _TYPE_FIELDS):
        if found := [name for name, cell in zip(ids, pipes.column(field)) if clean_id(cell).upper() in _NOT_PIPES]:
            remedy = Message("Give the INP as well, or filter them out and mark each one's outlet as a source.")
            template = "The layer {pipes} holds pumps or valves ({names}), which only an INP can describe. {remedy}"
            raise InputError(template, pipes=pipes.name, names=some_of(found), remedy=remedy, links=found)
        meanings = statuses(pipes, field)
        is_check_valve |= [meanings.get(clean_id(cell)) == CHECK_VALVE for cell in pipes.column(field)]
    for field in (name for name in pipes.field_names if bare_name(name) in _CHECK_VALVE_FIELDS):
        is_check_valve |= [clean_id(cell).lower() in ("1", "true", "t", "yes") for cell in pipes.column(field)]
    return is_check_valve


def _diameters(pipes: Layer, fields: FieldMap, ids: list[str], warnings: list[str]) -> np.ndarray:
    if not fields.diameter:
        template = "Choose the field of {pipes} that holds the diameter, from {fields}."
        raise InputError(template, pipes=pipes.name, fields=some_of(pipes.field_names, 20))
    values, units = numbers(pipes, fields.diameter, ids, of="links")
    if missing := [ids[row] for row in np.flatnonzero(~(values > 0))]:
        template = "In the layer {pipes}, the field '{field}' gives no diameter for {names}. Fill them in."
        raise InputError(template, pipes=pipes.name, field=fields.diameter, names=some_of(missing), links=missing)
    bare = np.isnan(units)
    if bare.any():
        unit = fields.diameter_unit or judge_diameter_unit(values[bare], pipes, warnings)
        units[bare] = length_scale(unit, Message("diameter"))
    return values * units


def _roughness(pipes: Layer, fields: FieldMap, ids: list[str], warnings: list[str]) -> tuple[np.ndarray, str]:
    values = numbers(pipes, fields.roughness, ids, of="links")[0]
    formula = fields.head_loss_formula.upper() or judge_formula(values[values > 0], pipes, warnings)
    if formula not in FORMULAS:
        template = "'{formula}' is not a head loss formula. Use one of {choices}."
        raise InputError(template, formula=fields.head_loss_formula, choices=", ".join(FORMULAS))
    if formula == "D-W":
        values *= length_scale(fields.length_unit, Message("length")) / 1000
    materials = [clean_id(cell) for cell in pipes.column(fields.material)]
    typical = {material: roughness_of(material, formula) or np.nan for material in set(materials)}
    values = np.where(values > 0, values, [typical[material] for material in materials])
    unknown = np.flatnonzero(np.isnan(values))
    strange = sorted({materials[row] for row in unknown} - {""})
    named = Message("The materials {names} are not known.", names=some_of(strange)) if strange else ""
    if len(unknown) == len(values):
        remedy = Message(
            "Choose a field that holds the roughness, or a material such as PVC, PE, ductile iron or cast iron."
        )
        raise InputError(joined([Message("The layer {pipes} gives no roughness.", pipes=pipes.name), named, remedy]))
    if len(unknown):
        values[unknown] = np.nanmedian(values)
        listed = some_of(ids[row] for row in unknown)
        median = Message("Pipes with no roughness got the median of the others: {listed}.", listed=listed)
        warnings.append(joined([median, named]))
    return values, formula
