"""A file's readings as tagged series, in its own units and on its own clock."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ...errors import AmbiguousInput, InputError, Message, some_of
from .account import BAD_QUALITY, Account
from .extract.section import Section
from .headers import is_id
from .layout.date_parts import with_whole_dates
from .layout.preamble import Preamble
from .layout.roles import assign_roles, find_layout
from .options import DEFAULT_OPTIONS, ReadOptions
from .series import Series, Stamps
from .tables import RowTable, Table, open_tables

__all__ = ["FILE_KINDS", "Columns", "Series", "Stamps", "columns_from_rows", "read_columns"]

FILE_KINDS = ("pressure", "demand", "flow", "level")


@dataclass(frozen=True, eq=False)
class Columns:
    """What one file or table holds."""

    name: str
    kind: str | None  # one of FILE_KINDS, or None if the sensors table decides
    series: tuple[Series, ...]
    options: ReadOptions
    guessed_encoding: str | None = None
    accounts: tuple[Account, ...] = ()  # one for each header
    corrected: frozenset[str] = frozenset()  # the columns in the options that it has
    path: str = ""  # of a file, whose name may tell the sheet too

    @property
    def tags(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(tag for account in self.accounts for tag in account.tags))

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(warning for account in self.accounts for warning in account.warnings()))


def read_columns(
    path: str | os.PathLike[str],
    kind: str | None,
    *,
    options: ReadOptions = DEFAULT_OPTIONS,
    accounts: list[Account] | None = None,
) -> Columns:
    """Read a CSV or XLSX file, wide or long. `kind` is one of FILE_KINDS, or None for a mixed file.

    `accounts` gets what was understood, even if the file is then refused.
    """
    options = options.for_file(path)
    sheets = _choose_sheets(str(path), open_tables(path, options), kind, options)
    stem = [Path(path).stem] if len(sheets) == 1 else []
    tables = [(table, [*stem, *filter(is_id, [title])]) for title, table in sheets.items()]
    return replace(_columns(tables[0][0].name if stem else str(path), tables, kind, options, accounts), path=str(path))


def columns_from_rows(
    name: str,
    rows: Iterable[Sequence[object]],
    kind: str | None,
    *,
    options: ReadOptions = DEFAULT_OPTIONS,
    accounts: list[Account] | None = None,
) -> Columns:
    """Read a table whose first row holds the field names. Cells are text, numbers, dates, times or None."""
    return _columns(name, [(RowTable(name, rows), [name])], kind, options.for_file(name), accounts)


def _choose_sheets(name: str, tables: dict[str, Table], kind: str | None, options: ReadOptions) -> dict[str, Table]:
    wanted, headers = options.sheet, {}
    for title, table in tables.items():
        if len(tables) == 1 or (wanted and title.strip().casefold() == wanted.strip().casefold()):
            return {title: table}
        try:
            assign_roles(table.name, layout := find_layout(with_whole_dates(table), options), kind)
            headers[title] = [] if "tag" in layout.roles else [layout.name(c) for c in layout.having("value")]
        except AmbiguousInput:
            headers[title] = []
        except InputError:
            continue
    of_kind = [title for title in headers if kind and kind in title.lower()]
    if len(headers) == 1 or (len(of_kind) == 1 and not wanted):
        return {title: tables[title] for title in (of_kind or headers)}
    if not headers:
        raise InputError("{name} has no sheet with a header and a column of times such as 2024-03-04 13:05.", name=name)
    if not wanted and all(is_id(title) and names and not any(map(is_id, names)) for title, names in headers.items()):
        return {title: tables[title] for title in headers}  # a sheet for each logger
    if wanted:
        template = "{name} has readings on the sheets {names}, and none called {wanted}. Set the sheet to read."
        raise AmbiguousInput(template, name=name, names=some_of(headers), wanted=wanted, setting="sheet")
    template = "{name} has readings on the sheets {names}. Set the sheet to read."
    raise AmbiguousInput(template, name=name, names=some_of(headers), setting="sheet")


def _columns(
    name: str,
    tables: list[tuple[Table, list[str]]],
    kind: str | None,
    options: ReadOptions,
    accounts: list[Account] | None,
) -> Columns:
    """Each table comes with the titles that may name its logger."""
    if kind is not None and kind not in FILE_KINDS:
        template = "Unknown kind of readings '{kind}'. Choose one of {choices}."
        raise InputError(template, kind=kind, choices=", ".join(FILE_KINDS))
    sections: list[Section] = []
    try:
        for table, titles in tables:
            _open_sections(table, titles, kind, options, sections, Preamble())
        series = _read_sections(sections, options)
    finally:
        if accounts is not None:
            accounts += [section.account for section in sections]
    if not any(one.has_readings for one in sections):
        marked = any(BAD_QUALITY in section.account.left_out for section in sections)
        remedy = Message("All are marked as bad.") if marked else Message("Check that the export holds the readings.")
        raise InputError("{name} has times but no numbers. {remedy}", name=name, remedy=remedy)
    corrected = frozenset(column for section in sections for column in section.layout.corrected)
    encoding = tables[0][0].guessed_encoding
    return Columns(name, kind, tuple(series), options, encoding, tuple(s.account for s in sections), corrected)


def _open_sections(
    table: Table, titles: list[str], kind: str | None, options: ReadOptions, sections: list[Section], before: Preamble
) -> None:
    """Add a section for each header in the table. One that states nothing of its own is under the preamble `before`."""
    section = Section(with_whole_dates(table), titles, kind)
    sections.append(section)
    if starts := section.open(options, before):
        sections.pop()
        for part in table.parts(starts):
            _open_sections(part, titles, kind, options, sections, before)
            before = sections[-1].preamble


def _read_sections(sections: list[Section], options: ReadOptions) -> list[Series]:
    """A section that is too short to show its date order or decimal mark follows the others."""
    series, undecided = {}, []
    for section in sections:
        try:
            series[section] = section.read(options)
        except AmbiguousInput as error:
            undecided.append((section, error))
    for section, problem in undecided:
        shown = {name: {getattr(other.account, name) for other in series} - {""} for name in ("date_order", "decimal")}
        if len(shown.get(problem.setting, ())) != 1:
            raise problem
        settled = {name: min(values) for name, values in shown.items() if len(values) == 1}
        series[section] = section.read(replace(options, **settled))
    return [one for section in sections for one in series[section]]
