"""The sensors table: which tag reads what, at which node or link."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterable

from ...errors import AmbiguousInput, InputError, Message
from ...estimator.model.readings import KIND_NAMES, SENSOR_KINDS, Sensor
from ..atomic import write_file
from ..cells import write_csv
from ..units import LENGTH_UNITS, checked_unit, unit_name
from .headers import split_unit
from .numerals import Numbers
from .options import DEFAULT_OPTIONS, ReadOptions
from .tables import Table, cell_text, open_tables
from .words import header_word

FORMAT_VERSION = 2
"""A table without a `format_version` column is version 1. Version 2 adds the column `reversed`."""

HEADER = ("tag", "kind", "element", "unit", "elevation")
_OTHER_HEADERS = {"type": "kind", "units": "unit", "node": "element", "link": "element", "elementid": "element"}
_OTHER_KINDS = {"amr": "demand", "gauge": "pressure", "flowmeter": "flow", "tanklevel": "level"}


def write_sensors(path: str | os.PathLike[str], sensors: Iterable[Sensor]) -> None:
    """Write the table as CSV, whole or not at all. Elevations are in m."""
    listed = list(sensors)
    header, rows = list(HEADER), [[getattr(sensor, name) for name in HEADER] for sensor in listed]
    if any(sensor.reversed for sensor in listed):  # so that a reader of version 1 refuses it, and no other table
        header += ["reversed", "format_version"]
        rows = [[*row, sensor.reversed, FORMAT_VERSION] for row, sensor in zip(rows, listed)]
    with write_file(path) as scratch:
        write_csv(scratch, header, rows)


def read_sensors(path: str | os.PathLike[str], *, options: ReadOptions = DEFAULT_OPTIONS) -> tuple[Sensor, ...]:
    """Read the table from CSV or XLSX. Only `tag` and `kind` are needed: an empty `element` is the tag."""
    for table in open_tables(path, options).values():
        for number, row in enumerate(table.head):
            words = [_OTHER_HEADERS.get(word, word) for word in map(header_word, row)]
            if "formatversion" in words:
                _check_version(table, number, words.index("formatversion"))
            if "tag" in words and "kind" in words:
                return _sensors(table, number, words, options)
    template = "{path} is not a sensors table. It needs a header with the columns {choices}."
    raise InputError(template, path=path, choices=", ".join(HEADER))


def _check_version(table: Table, header: int, column: int) -> None:
    for row in table.head[header + 1 :]:
        if column < len(row) and row[column] not in ("", *map(str, range(1, FORMAT_VERSION + 1))):
            template = (
                "{file} is a sensors table of version {version}, and this Leak Locator reads version {own}. Update "
                "Leak Locator to a newer version."
            )
            raise InputError(template, file=table.name, version=row[column], own=FORMAT_VERSION)


def _sensors(table: Table, header: int, words: list[str], options: ReadOptions) -> tuple[Sensor, ...]:
    if header + 1 == len(table.head):
        return ()
    elevation_unit = split_unit(table.head[header][words.index("elevation")])[1] if "elevation" in words else ""
    sensors: dict[tuple[str, str], Sensor] = {}
    for number, *cells in table.body(header + 1, len(words), (), None).itertuples():
        row = {word: cell for word, cell in zip(words, cells) if cell_text(cell)}
        if not row:
            continue
        where = Message("{name}, row {row}", name=table.name, row=number)
        if any(map(cell_text, cells[len(words) :])):
            template = "{where} has more cells than the header. Put quotes round a number with a decimal comma."
            raise InputError(template, where=where)
        tag, kind, element, unit = (cell_text(row.get(name)) for name in HEADER[:4])
        if not tag and not element:
            raise InputError("{where} has no tag. Give the name of the sensor's column in the readings.", where=where)
        word = header_word(kind).rstrip("s")
        if _OTHER_KINDS.get(word, word) not in SENSOR_KINDS:
            template = "{where}: unknown kind '{kind}'. Use one of {choices}."
            raise InputError(template, where=where, kind=kind, choices=", ".join(SENSOR_KINDS))
        kind = _OTHER_KINDS.get(word, word)
        if unit:
            checked_unit(unit, kind, where)
        elevation = _elevation(row.get("elevation"), elevation_unit, where, options.decimal, table.separator)
        sensor = Sensor(
            tag or element, kind, element or tag, unit, elevation, _reversed(row.get("reversed"), kind, where)
        )
        if sensors.setdefault((sensor.tag, kind), sensor) != sensor:
            template = "{where}: the {kind} sensor {tag} is listed twice, in two ways. Keep one row."
            raise InputError(template, where=where, kind=KIND_NAMES[kind], tag=sensor.tag)
    return tuple(sensors.values())


def _reversed(cell: object, kind: str, where: str) -> bool:
    word = cell_text(cell).lower()
    if word in ("", "0", "no", "n", "false"):
        return False
    if word not in ("1", "yes", "y", "true", "x") or kind != "flow":
        template = "{where}: 'reversed' is '{word}'. Write 1 for a reversed flow meter, or leave it empty."
        raise InputError(template, where=where, word=word)
    return True


def _elevation(cell: object, unit: str, where: str, decimal: str | None, separator: str) -> float | None:
    if cell is None or cell_text(cell).lower() in ("nan", "na", "n/a", "null", "none", "-"):
        return None
    if isinstance(cell, str) and (with_unit := re.fullmatch(r"(.*\d)\s*([A-Za-z]+)", cell_text(cell))):
        cell, unit = with_unit[1], with_unit[2]
    number = Numbers([cell])
    # "12,500" is 12.5: no gauge sits 12,500 m up.
    possible = {value for mark in decimal or ".," if abs(value := float(number.values(mark)[0])) < 20_000}
    factor = LENGTH_UNITS.get(unit_name(unit or "m") or "", math.nan)
    possible = {value * factor for value in possible if abs(value * factor) < 6000}
    if not possible:
        template = "{where}: cannot read the elevation '{cell}'. Give metres, or leave it empty."
        raise InputError(template, where=where, cell=cell_text(cell))
    if len(possible) > 1 and not (separator == "," and "." in cell_text(cell)):
        template = "{where}: '{cell}' can be read in two ways. Set the decimal mark."
        raise AmbiguousInput(template, where=where, cell=cell, setting="decimal")
    return min(possible, key=abs)
