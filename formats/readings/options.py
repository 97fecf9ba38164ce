"""The settings that decide how readings are read where the files leave it open."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from datetime import tzinfo
from typing import Any

from ...errors import InputError, Message, one_of
from ..units import unit_name
from .zones import zone_named

DATE_ORDERS = ("dmy", "mdy", "ymd")
DECIMAL_MARKS = (".", ",")
ROLES = ("time", "tag", "value", "unit", "quality", "ignore")
LOCAL = "local"


@dataclass(frozen=True)
class ReadOptions:
    """None or empty means: as the file shows. Give options by name. A dict serves for pairs, and a list for a tuple."""

    date_order: str | None = None  # one of DATE_ORDERS
    decimal: str | None = None  # one of DECIMAL_MARKS
    encoding: str | None = None  # the code page of text that is not Unicode, such as "cp1250"
    time_zone: str | None = None  # the local clock: "Europe/Rome", "UTC" or "+01:00"
    sheet: str | None = None  # of a workbook that has readings on several

    # A header, or "#3" for the third column, and one of ROLES. A unit in a role's place means values in that unit.
    columns: tuple[tuple[str, str], ...] = ()
    header_row: int | None = None  # counted from 1
    unit: str | None = None  # of readings that state none, in the files whose kind it suits
    clock: str | None = None  # that the file's times are on, whatever its header says: a time zone, or LOCAL
    good: tuple[str, ...] = ()  # the quality codes that mark a reading; no other does
    no_reading: tuple[float, ...] = ()  # numbers that a logger writes in place of a reading
    files: tuple[tuple[str, ReadOptions], ...] = ()  # a file's name or path, and options for that file alone

    def __post_init__(self) -> None:
        self._make_hashable()
        order, mark = Message("date order"), Message("decimal")
        for what, value, choices in ((order, self.date_order, DATE_ORDERS), (mark, self.decimal, DECIMAL_MARKS)):
            if value not in (None, *choices):
                listed = one_of([f"'{choice}'" for choice in choices])
                raise InputError("Unknown {what} '{value}'. Choose {listed}.", what=what, value=value, listed=listed)
        if self.encoding is not None:
            try:
                io.TextIOWrapper(io.BytesIO(), self.encoding)
            except (LookupError, ValueError):
                template = "Unknown encoding '{encoding}'. Give a name such as cp1250."
                raise InputError(template, encoding=self.encoding) from None
        for column, role in self.columns:
            if role not in ROLES and unit_name(role) is None:
                template = "Unknown role '{role}' for the column {column}. Choose {choices}, or a unit such as bar."
                raise InputError(template, role=role, column=column, choices=", ".join(ROLES))
        if self.unit is not None and unit_name(self.unit) is None:
            raise InputError("Unknown unit '{unit}'. Give one such as m, bar, psi, L/s or m3/h.", unit=self.unit)
        if self.header_row is not None and not (isinstance(self.header_row, int) and self.header_row > 0):
            template = "Unknown header row '{header_row}'. Give its number, counted from 1."
            raise InputError(template, header_row=self.header_row)
        if self.clock is not None and self.clock.lower() != LOCAL:
            _zone(self.clock, Message("clock"))
        if any(options.time_zone for _, options in self.files):
            raise InputError("The time zone is the town's, and holds for all files. For one file, set its clock.")
        self.zone()

    def _make_hashable(self) -> None:
        try:
            codes = tuple(float(str(code).replace(",", ".")) for code in _listed(self.no_reading))
        except ValueError:
            shown = " ".join(map(str, _listed(self.no_reading)))
            raise InputError("Unknown code for no reading '{shown}'. Give numbers, such as -1.", shown=shown) from None
        for name, value in (
            ("columns", tuple((str(column), str(role)) for column, role in dict(self.columns).items())),
            ("good", tuple(map(str, _listed(self.good)))),
            ("no_reading", codes),
            ("files", tuple((os.fspath(path), options) for path, options in dict(self.files).items())),
        ):
            object.__setattr__(self, name, value)

    def zone(self) -> tzinfo | None:
        """The local clock, if one was set."""
        return None if self.time_zone is None else _zone(self.time_zone, Message("time zone"))

    def overridden_by(self, other: ReadOptions) -> ReadOptions:
        given = {name: value for name, value in vars(other).items() if value not in (None, ())}
        return replace(self, **{**given, "columns": (*self.columns, *other.columns)})

    def for_file(self, path: str | os.PathLike[str]) -> ReadOptions:
        """These options, with those that are meant for this file alone."""
        options = self
        for name, own in self.files:
            if is_named(path, name):
                options = options.overridden_by(own)
        return options


def is_named(path: str | os.PathLike[str], name: str) -> bool:
    """Whether `name` is the file's name or its path."""
    return name == os.path.basename(path) or os.path.abspath(name) == os.path.abspath(path)


def options_by_file(settings: Iterable[tuple[str, str]]) -> dict[str, ReadOptions]:
    """ReadOptions.files from pairs of a file and a setting as typed: "clock=UTC", "good=0" or "columns=Wert=bar"."""
    known = [field.name for field in fields(ReadOptions) if field.name not in ("files", "time_zone")]
    given: dict[str, dict[str, Any]] = {}
    for file, setting in settings:
        name, _, text = (part.strip() for part in setting.partition("="))
        name = name.replace("-", "_")
        if name not in known or not text:
            listed = ", ".join(known).replace("_", "-")
            template = "Cannot read the setting '{given}' for {file}. Write NAME=VALUE, with one of {listed}."
            raise InputError(template, given=setting, file=file, listed=listed)
        own = given.setdefault(file, {})
        if name in ("columns", "good", "no_reading"):
            own.setdefault(name, []).append(text.rpartition("=")[::2] if name == "columns" else text)
        else:
            own[name] = int(text) if name == "header_row" and text.isdecimal() else text
    return {file: ReadOptions(**own) for file, own in given.items()}


def _listed(value: Any) -> Iterable[Any]:
    return value if isinstance(value, Iterable) and not isinstance(value, (str, Mapping)) else [value]


def _zone(name: str, what: str) -> tzinfo:
    zone = zone_named(name)
    if zone is None:
        template = "Unknown {what} '{name}'. Give a name such as Europe/Rome, or an offset: +01:00."
        raise InputError(template, what=what, name=name.strip())
    return zone


DEFAULT_OPTIONS = ReadOptions()
