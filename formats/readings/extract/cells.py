"""A table's columns as arrays: their distinct texts, their numbers and their times."""

from __future__ import annotations

import re
from collections.abc import Collection
from datetime import datetime, timedelta, tzinfo
from typing import TYPE_CHECKING

import numpy as np

from ....errors import AmbiguousInput, InputError, Message, some_of
from ..account import Account
from ..layout.layout import Layout, Times
from ..layout.preamble import Preamble, offset_seconds
from ..numerals import Numbers, is_number, marks_shown
from ..options import LOCAL, ReadOptions
from ..series import Stamps
from ..tables import Table, cell_text
from ..timestamps import WrittenTimes, half_of_day, time_of_day, without_ends
from ..zones import ZONE_HOURS, offset_name, zone_in, zone_named

if TYPE_CHECKING:
    import pandas as pd

Coded = tuple[np.ndarray, list[str]]  # each row's index among the texts; the last of them, index -1, is empty
_DAY, _HALF_DAY = 86400, 43200
_EPOCH = datetime(1970, 1, 1)


def _distinct(column: pd.Series, *, in_order: bool = True) -> tuple[np.ndarray, list[object]]:
    """Not `in_order`, the cells may include some that only rows left out had."""
    import pandas as pd

    if column.dtype == "category" and not in_order:
        return column.cat.codes.to_numpy(np.intp), [*column.cat.categories.tolist(), None]
    codes, cells = pd.factorize(column.array if column.dtype == "category" else column.to_numpy())
    return codes, [*cells.tolist(), None]


def texts_of(column: pd.Series, *, in_order: bool = True) -> Coded:
    codes, cells = _distinct(column, in_order=in_order)
    return codes, [cell_text(cell) for cell in cells]


def has_number(column: pd.Series) -> np.ndarray:
    codes, cells = _distinct(column)
    return ~np.isnan(Numbers(cells, with_units=True).values("."))[codes]


def decimal_mark(table: Table, layout: Layout) -> str | None:
    """The one that the first rows of values prove."""
    sample = (row[column] for row in layout.heading.data[:50] for column in layout.having("value")[:40])
    shown = marks_shown(sample) if table.separator else set()
    return shown.pop() if len(shown) == 1 else None


def numbers_of(
    table: Table, body: pd.DataFrame, layout: Layout, columns: Collection[int], options: ReadOptions, account: Account
) -> tuple[dict[int, np.ndarray], dict[int, Coded]]:
    """Each column's values, and the units of the columns whose cells carry them."""
    values, written, units = {}, {}, {}
    for column in columns:
        if body[column].dtype.kind in "fiu":
            values[column] = body[column].to_numpy(float)
        else:
            codes, cells = _distinct(body[column])
            written[column] = codes, Numbers(cells, with_units=True)
    mark = decimal_mark(table, layout)
    shown = {mark} if mark else {mark for _, numbers in written.values() for mark in numbers.shown}
    account.decimal = min(shown) if len(shown) == 1 else ""
    has_whole = any(numbers.has_whole for _, numbers in written.values())
    for column, (codes, numbers) in written.items():
        proven = [marks for marks in (numbers.shown, shown) if len(marks) == 1]
        chosen = min(proven[0]) if proven else options.decimal
        if chosen is None and numbers.two_way:
            chosen = _usual_mark(table, layout, column, numbers.two_way, has_whole or bool(shown))
        values[column] = numbers.values(chosen or ".")[codes]
        if numbers.units:
            names = [*dict.fromkeys(numbers.units.values()), ""]
            index = [names.index(numbers.units.get(cell, "")) for cell in range(len(numbers.cells))]
            units[column] = np.array(index)[codes], names
    return values, units


def _usual_mark(table: Table, layout: Layout, column: int, cells: list[str], has_others: bool) -> str:
    """The decimal mark of cells that are all like "1.500"."""
    marks = {"." if "." in cell else "," for cell in cells}
    if marks == {"."} and table.separator == ",":
        return "."
    # Were it a thousands mark, some reading would be below 1000 and lack it.
    if not has_others and (marks == {"."} or (marks == {","} and table.separator == ";")):
        return min(marks)
    if len(marks) == 1 and marks == marks_shown(cell for row in layout.heading.data[:50] for cell in row[:40]):
        return min(marks)
    whole = re.sub("[.,．，]", "", cells[0])  # their full-width forms too
    raise AmbiguousInput(
        "{file}, column {column}: '{cell}' may be {whole} or {part} and a fraction. Set the decimal mark.",
        file=table.name,
        column=layout.name(column),
        cell=cells[0],
        whole=whole,
        part=int(whole[:-3]),
        setting="decimal",
    )


class RowTimes:
    """The times of a table's rows, from all the columns that have a part of them."""

    def __init__(self, body: pd.DataFrame, layout: Layout, columns: Times) -> None:
        self._body, self._layout, self._columns = body, layout, columns
        self._codes, texts = texts_of(body[columns.date], in_order=False)
        self._written = WrittenTimes(without_ends(texts))
        self._clock = None
        if columns.clock is not None:
            # Some exports give the date on each day's first row only.
            has_date = np.array([bool(text) for text in texts])[self._codes]
            self._codes = self._codes[np.maximum.accumulate(np.where(has_date, np.arange(len(has_date)), 0))]
            codes, texts = texts_of(body[columns.clock])
            self._clock = np.array([time_of_day(text) or (np.nan, np.nan) for text in without_ends(texts)], float)[
                codes
            ]
        self.dated = self._written.is_date[self._codes]
        if self._clock is not None:
            self.dated &= ~np.isnan(self._clock[:, 0])

    def stamps(self, preamble: Preamble, options: ReadOptions, account: Account) -> Stamps:
        """Those of the dated rows."""
        rows = slice(None) if self.dated.all() else self.dated
        where = Message("{file}, column {name}", file=account.name, name=self._layout.name(self._columns.date))
        seconds, account.date_order, notes = self._written.seconds(account.name, options.date_order)
        account.notes += notes
        seconds, offsets = np.nan_to_num(seconds).astype(np.int64), self._written.offsets
        has_offsets = not np.isnan(offsets[self._written.is_date]).all()
        seconds, offsets = seconds[self._codes[rows]], offsets[self._codes[rows]]
        if self._clock is not None:
            seconds = seconds // _DAY * _DAY + self._clock[rows, 0].astype(np.int64)
            offsets = self._clock[rows, 1]
            has_offsets = not np.isnan(offsets).all()
        halves, zones = self._written.unread_words()
        if self._columns.half is not None:
            seconds = self._with_halves(seconds, rows, account.name)
        elif halves and (seconds % _DAY < 13 * 3600).all():
            remedy = Message("Export the times on a 24-hour clock, or with AM and PM.")
            template = "{where}: the words {names} may tell the half of the day, and are not known. {remedy}"
            raise InputError(template, where=where, names=some_of(halves), remedy=remedy)
        for zone, among in self._zones(rows, zones, preamble, options, account):
            missing = np.isnan(offsets) & among
            offsets[missing] = _offsets(zone, seconds[missing])
            has_offsets = True
        if has_offsets and not account.clock:
            account.clock = " and ".join(map(offset_name, np.unique(offsets[~np.isnan(offsets)])[:3]))
        return Stamps(seconds, offsets)

    def _with_halves(self, seconds: np.ndarray, rows: slice | np.ndarray, name: str) -> np.ndarray:
        column = self._columns.half or 0
        codes, texts = texts_of(self._body[column][rows])
        if unknown := [text for text in texts if text and not half_of_day(text)]:
            remedy = Message("Export the times on a 24-hour clock, or mark the column to be ignored.")
            template = "{name}, column {column}: '{cell}' is neither AM nor PM. {remedy}"
            raise InputError(template, name=name, column=self._layout.name(column), cell=unknown[0], remedy=remedy)
        half = np.array([{"AM": 0, "PM": 1}.get(half_of_day(text) or "", -1) for text in texts])[codes]
        clock = seconds % _DAY
        return np.where(
            (half >= 0) & (clock < 13 * 3600), seconds - clock + clock % _HALF_DAY + half * _HALF_DAY, seconds
        )

    def _zones(
        self, rows: slice | np.ndarray, in_cells: list[str], preamble: Preamble, options: ReadOptions, account: Account
    ) -> list[tuple[tzinfo, np.ndarray | bool]]:
        """The clocks of times that have no offset of their own, and the rows that each is for."""
        heading, columns = self._layout.heading, self._columns
        titles = [row[column] for row in (heading.headers, *heading.under) for column in columns.columns[:2]]
        stated: list[tuple[str, np.ndarray | bool]] = []
        unknown = ""
        if options.clock is not None:
            stated = [] if options.clock.lower() == LOCAL else [(options.clock, True)]
        elif columns.zone is not None:
            codes, texts = texts_of(self._body[columns.zone][rows])
            names = {code: _zone_of_cell(text) for code, text in enumerate(texts) if text and text.lower() != LOCAL}
            stated = [(name, codes == code) for code, name in names.items() if name]
            unknown = next((texts[code] for code, name in names.items() if not name), "")
        elif len(in_cells) == 1 and zone_in(in_cells[0]):
            stated = [(in_cells[0], True)]
        elif titled := next(filter(None, map(zone_in, titles)), None):
            stated = [(titled, True)]
        elif not any(LOCAL in title.lower() or "lokal" in title.lower() for title in titles):
            stated = [(preamble.clock, True)] if preamble.clock else []
            in_title = re.search(r"[\[(]([A-Z]{2,4}T)[\])]", " ".join(titles))
            unknown = "" if stated else "".join(in_cells[:1]) or (in_title and in_title[1]) or preamble.unknown_clock
            if preamble.unused_clock and not stated and not unknown and np.isnan(self._written.offsets).all():
                template = (
                    "{file}: the times were taken as local, despite '{line}'. If they are not, set the file's clock."
                )
                account.notes.append(Message(template, file=account.name, line=preamble.unused_clock[:80]))
        if unknown:
            problem = Message("{file}: the time zone '{zone}' is not known.", file=account.name, zone=unknown[:80])
            if options.time_zone is not None:
                template = "{problem} Set the file's clock: a zone, an offset, or local."
                raise AmbiguousInput(template, problem=problem, setting="clock")
            template = "{problem} The times were taken as local. If they are not, set the file's clock."
            account.notes.append(Message(template, problem=problem))
        account.clock = " and ".join(dict.fromkeys(re.sub(r"^(?=[+-])", "UTC", name) for name, _ in stated))
        return [(zone, among) for name, among in stated if (zone := zone_named(name))]


def _zone_of_cell(text: str) -> str | None:
    if is_number(text) and not re.fullmatch(r"[+-]\d{4}", text):
        seconds = offset_seconds(text) if re.fullmatch(r"[+-]?\d+([.,]\d+)?", text) else None
        return None if seconds is None else offset_name(seconds)
    return offset_name(ZONE_HOURS[text.lower()] * 3600) if text.lower() in ZONE_HOURS else zone_in(text)


def _offsets(zone: tzinfo, seconds: np.ndarray) -> np.ndarray | float:
    """The zone's offsets at these clock times. In the hour that comes twice, the later rows are the second pass."""
    if (fixed := zone.utcoffset(None)) is not None:
        return fixed.total_seconds()
    hours, index = np.unique(seconds // 1800, return_inverse=True)
    times = (_EPOCH + timedelta(seconds=1800 * hour) for hour in hours.tolist())
    both = np.array(
        [[(zone.utcoffset(time.replace(fold=n)) or timedelta()).total_seconds() for n in (0, 1)] for time in times]
    ).reshape(-1, 2)
    offsets = both[index, 0]
    twice = np.flatnonzero((both[:, 0] != both[:, 1])[index])
    went_back = np.zeros(len(twice), bool)
    for run in np.split(np.arange(len(twice)), np.flatnonzero(np.diff(twice) > 1) + 1):
        steps = np.diff(seconds[twice[run]], prepend=-np.inf)
        went_back[run] = np.cumsum(steps < 0 if (steps[1:] != 0).any() else steps <= 0) > 0
    offsets[twice[went_back]] = both[index[twice[went_back]], 1]
    return offsets
