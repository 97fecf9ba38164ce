"""One header and the rows under it, read into series. Whatever is left out on the way goes into the account."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from ....errors import AmbiguousInput, InputError, Message, joined, some_of
from ...units import LENGTH_UNITS, UNITS_OF_KIND, unit_name
from .. import account as why
from ..account import Account, Column
from ..headers import is_id, is_unit, unit_within
from ..layout.layout import OTHER, Times
from ..layout.preamble import Preamble, read_preamble
from ..layout.quality import are_verdicts, judge, logger_codes
from ..layout.roles import assign_roles, find_layout, may_be_quality
from ..layout.rows import filled_rows
from ..layout.sections import footer, later_starts, start_under_readings
from ..numerals import is_number
from ..options import ReadOptions
from ..series import Series, names_within, with_aliases
from ..tables import Table, cell_text
from ..words import FACTOR, REMARK, words_of
from .cells import Coded, RowTimes, decimal_mark, has_number, numbers_of, texts_of
from .splitting import Splitter

if TYPE_CHECKING:
    import pandas as pd

_SHOWN_ROWS = 60  # of the file, in a preview
_MOST_CODES = 200  # a column with more distinct texts is no column of flags or units


class Section:
    def __init__(self, table: Table, titles: list[str], kind: str | None) -> None:
        """`titles` are those of the file and the sheet."""
        self._table, self._titles, self._kind = table, titles, kind
        self.account = Account(table.name, table.head[:_SHOWN_ROWS], table.above + 1)
        self.has_readings = False

    def open(self, options: ReadOptions, before: Preamble) -> list[int]:
        """Find the layout and load the rows. Returns the rows at which to cut the table, if it has several headers."""
        table = self._table
        try:
            layout = self.layout = find_layout(table, options)
        except InputError:
            self._list_likely_columns(options)
            raise
        heading = layout.heading
        if options.header_row is None and (starts := start_under_readings(table.head, layout)):
            return starts
        self.account.header_row = table.above + heading.row + 1
        own = read_preamble(heading.preamble)
        self.preamble = own if own.states_something or not before.states_something else before
        try:
            assign_roles(table.name, layout, self._kind)
        finally:
            self._list_columns(heading.headers, heading.data, layout.roles)
        # Where the first rows prove the decimal mark, pandas reads the numbers; otherwise all of the cells decide it.
        mark = decimal_mark(table, layout)
        numeric = {*layout.having("value"), *filter(self._is_measured, layout.having(OTHER))}
        text = {column for column in range(len(layout.roles)) if column not in numeric}
        body = table.body(heading.first_row, len(layout.roles), text, mark if mark != table.separator else None)
        self._body = body
        self._times = {times: RowTimes(body, layout, times) for times in dict.fromkeys(layout.times.values())}
        dated = np.logical_or.reduce([times.dated for times in self._times.values()])
        starts = later_starts(table.name, body, layout, dated)
        if not starts and (below := footer(body, dated)) and read_preamble(below).states_something:
            self.preamble = read_preamble([*heading.preamble, *below])
        return starts

    def _is_measured(self, column: int) -> bool:
        return self.layout.heading.mostly(column, lambda cell: is_number(cell) and not cell.isdecimal())

    def _list_columns(self, headers: list[str], rows: list[list[str]], roles: list[str]) -> None:
        counts = Counter(headers)
        for at, (header, role) in enumerate(zip(headers, roles)):
            key = header if header and counts[header] == 1 else f"#{at + 1}"
            cells = tuple(islice((row[at] for row in rows if row[at]), 3))
            self.account.columns.append(Column(header or key, key, cells, role))

    def _list_likely_columns(self, options: ReadOptions) -> None:
        """Where no layout was found, the analyst needs the columns all the more."""
        if rows := filled_rows(self._table.head):
            widest = max(rows, key=lambda number: sum(map(bool, rows[number])))
            header = number if (number := (options.header_row or 0) - 1) in rows else widest
            self._list_columns(rows[header], [rows[n] for n in rows if n > header], [""] * len(rows[header]))

    def read(self, options: ReadOptions) -> list[Series]:
        account, layout = self.account, self.layout
        account.left_out.clear()
        account.notes.clear()
        self._check_unused_columns()
        units = self._stated_units(options)
        series = []
        for columns, times in self._times.items():
            values = [column for column, own in layout.times.items() if own == columns]
            self._check_rows(times.dated, columns, values)
            series += self._read_columns(values, times, units, options)
        _check_clock_is_whole(account.name, series)
        series = with_aliases(series, self._kind, names_within([*self.preamble.names, *self._titles]))
        account.tags = tuple(dict.fromkeys(name for one in series for name in self._names(one)))
        unstated = [one for one in series if not one.unit and not one.is_aside]
        if unstated and self.preamble.unused_unit:
            template = (
                "{file}: the line '{line}' was not taken for the readings' unit. If it is theirs, set the file's unit."
            )
            account.notes.append(Message(template, file=account.name, line=self.preamble.unused_unit[:80]))
        if absolute := [one.tag for one in series if {"abs", "absolute", "absolut"} & {*words_of(one.tag)}]:
            remedy = Message("Export it compensated for the air's pressure.")
            template = "{file}: if {names} is an absolute pressure, it is about 10 m too high. {remedy}"
            account.notes.append(Message(template, file=account.name, names=some_of(absolute), remedy=remedy))
        del self._body, self._times
        return series

    def _names(self, series: Series) -> list[str]:
        """The tag, and the logger's name if the tag is only "Pressure"."""
        loggers = [name for name in (*self.preamble.names, *self._titles) if name in series.aliases]
        return [series.tag, *loggers[:1]]

    def _check_unused_columns(self) -> None:
        """The first rows may not show what a column is. None that could change a number is passed over."""
        layout, name = self.layout, self.account.name
        for column in layout.having(OTHER):
            header, listed = layout.heading.headers[column], self.account.columns[column]
            texts = [text for text in texts_of(self._body[column])[1][: _MOST_CODES + 1] if text and text != header]
            listed.cells = listed.cells or tuple(texts[:3])
            if not texts or len(texts) >= _MOST_CODES:
                continue
            if FACTOR.is_all_of(header) and any(is_number(t) and not re.fullmatch(r"1([.,]0*)?", t) for t in texts):
                remedy = Message("If they are scaled already, mark it to be ignored. If not, export them scaled.")
                template = "{name}: the column {header} may scale the readings. {remedy}"
                raise AmbiguousInput(template, name=name, header=header, remedy=remedy, setting="columns")
            # Marks of a bad reading leave other rows blank or good, as a column of towns like Bad Ems does not.
            if are_verdicts(texts, some_good=not self._body[column].isna().any()) and may_be_quality(layout, column):
                layout.roles[column] = listed.role = "quality"
            elif not layout.heading.cells(column) and all(map(is_unit, texts)) and not REMARK.in_(header):
                layout.roles[column] = listed.role = "unit"

    def _stated_units(self, options: ReadOptions) -> dict[int, str]:
        """The unit that each column of values has as a whole."""
        layout, heading, kind = self.layout, self.layout.heading, self._kind
        headers = {column: heading.headers[column] for column in layout.having("value")}
        in_preamble = self.preamble.units(headers, kind)
        suited = LENGTH_UNITS if kind == "level" else UNITS_OF_KIND.get(kind or "")  # a gauge's bar is not for tanks
        usual = options.unit if options.unit and (suited is None or unit_name(options.unit) in suited) else ""
        units = {}
        for column, header in headers.items():
            stated = unit_within(header)[1] or heading.units[column] or in_preamble[column]
            units[column] = layout.units.get(column) or (stated if is_unit(stated) else usual or stated)
            self.account.columns[column].unit = units[column]
        return units

    def _check_rows(self, dated: np.ndarray, times: Times, values: list[int]) -> None:
        """Refuse rows that do not fit the header, and count those that have no time."""
        body, layout, account = self._body, self.layout, self.account
        named = max(c for c, role in enumerate(layout.roles) if layout.heading.headers[c] or role != OTHER)
        for column in range(named + 1, body.shape[1]):
            if (filled := has_number(body[column]) & dated).any():
                template = "{file}, row {row} has more numbers than the header has names. Name every column."
                problem = Message(template, file=account.name, row=body.index[filled][0])
                hint = Message("Decimal commas need quotes, or another separator.")
                raise InputError(joined([problem, hint]) if self._table.separator == "," else problem)
        if dated.all():
            return
        undated = body[~dated]
        is_header = undated[times.date].map(cell_text).astype(object) == layout.heading.own[times.date]
        is_lost = np.any([has_number(undated[column]) for column in values], axis=0)
        is_lost &= ~(is_header.to_numpy() & bool(layout.heading.own[times.date]))
        if len(self._times) == 1:
            lines = (" ".join(filter(None, map(cell_text, row))) for row in undated[~is_lost].dropna(how="all").values)
            texts = list(filter(None, lines))
            account.leave_out(why.TEXT_ROW, len(texts), *(f"'{text[:40]}'" for text in texts[:50]))
        if lost := undated.index[is_lost].tolist():
            stamp = " ".join(cell_text(body.at[lost[0], column]) for column in times.columns[:2])
            problem = Message("row {row}: cannot read the time '{time}'", row=lost[0], time=stamp[:40])
            if len(lost) > max(5, dated.sum() / 4) or not dated.any():
                template = "{file}, {problem}. Write times such as 2024-03-04 13:05 ({count} rows have none)."
                raise InputError(template, file=account.name, problem=problem, count=len(lost))
            account.leave_out(why.NO_TIME, len(lost), problem)
        if not dated.any():
            template = "{file} has no row with a readable time. Write times such as 2024-03-04 13:05."
            raise InputError(template, file=account.name)

    def _read_columns(
        self, columns: list[int], times: RowTimes, units: dict[int, str], options: ReadOptions
    ) -> list[Series]:
        layout, account = self.layout, self.account
        body = self._body if times.dated.all() else self._body[times.dated]
        values, in_cells = numbers_of(self._table, body, layout, columns, options, account)
        stamps = times.stamps(self.preamble, options, account)
        ends = [
            datetime(1970, 1, 1) + timedelta(seconds=int(end)) for end in (stamps.seconds.min(), stamps.seconds.max())
        ]
        account.rows, account.span = max(account.rows, len(body)), (ends[0], ends[1])
        for column in list(columns):
            gaps = np.count_nonzero(np.isnan(values[column]))
            if gaps == len(body) and len(columns) > 1 and not is_id(layout.name(column)):  # remarks
                account.columns[column].role = OTHER
                columns.remove(column)
            else:
                account.leave_out(why.NO_NUMBER, gaps)
        self._leave_out_bad(body, values, options)
        for described in layout.having("unit"):
            in_cells.update({c: texts_of(body[described]) for c in layout.described_by(described) if c not in in_cells})
        splitter = Splitter(body, layout, stamps, account)
        codes = (*options.no_reading, *self.preamble.no_reading)
        series = []
        for column in columns:
            own: Coded | None = None if column in layout.units else in_cells.get(column)
            found = splitter.series(column, values.pop(column), units[column], own, is_forced=column in layout.units)
            account.columns[column].unit = str(some_of(dict.fromkeys(one.unit for one in found if one.unit), 3))
            series += [self._without_codes(one, codes) for one in found]
        return series

    def _without_codes(self, series: Series, stated: Collection[float]) -> Series:
        if (is_code := logger_codes(series.values, stated)) is not None:
            codes = (f"{code:.10g}" for code in np.unique(series.values[is_code])[:5])
            self.account.leave_out(why.LOGGER_CODE, is_code.sum(), *codes)
            series = replace(series, values=np.where(is_code, np.nan, series.values))
        self.has_readings = self.has_readings or not np.isnan(series.values).all()
        return series

    def _leave_out_bad(self, body: pd.DataFrame, values: dict[int, np.ndarray], options: ReadOptions) -> None:
        """Columns of quality that are headed alike have one code, so they are judged together."""
        layout, account = self.layout, self.account
        groups: dict[tuple[str, ...], list[tuple[int, int, Coded]]] = {}
        for column in layout.having("quality"):
            coded = texts_of(body[column])
            for value in (value for value in layout.described_by(column) if value in values):
                own = words_of(layout.heading.headers[value])
                words = tuple(w for w in words_of(layout.heading.headers[column]) if w not in own and not w.isdecimal())
                groups.setdefault(words, []).append((column, value, coded))
        for words, members in groups.items():
            counts: Counter[str] = Counter()
            for _, value, (codes, texts) in members:
                for text, count in zip(texts, np.bincount(codes[~np.isnan(values[value])] % len(texts))):
                    counts.update({text: int(count)} if count else {})

            def variety(wanted: Collection[str], members: list[tuple[int, int, Coded]] = members) -> int:
                read = (values[v][np.array([t in wanted for t in texts])[codes]] for _, v, (codes, texts) in members)
                return sum(len(np.unique(each[~np.isnan(each)][:100_000])) for each in read)

            where = Message("{file}, column {name}", file=account.name, name=layout.name(members[0][0]))
            verdicts, assumed = judge(where, " ".join(words), counts, options.good, variety)
            if assumed:
                verdict = {True: Message("good"), False: Message("bad")}
                taken = (Message("{one} as {other}", one=code, other=verdict[verdicts[code]]) for code in assumed)
                remedy = Message("If that is wrong, set the codes that mean a good reading.")
                template = "{where}: codes that are not known were taken by how common they are: {names}. {remedy}"
                account.notes.append(Message(template, where=where, names=some_of(taken), remedy=remedy))
            for column, value, (codes, texts) in members:
                is_bad = ~np.array([verdicts.get(text, True) for text in texts])[codes] & ~np.isnan(values[value])
                marks = (f"{layout.name(column)} {text}" for text in texts if not verdicts.get(text, True))
                account.leave_out(why.BAD_QUALITY, is_bad.sum(), *marks)
                values[value] = np.where(is_bad, np.nan, values[value])


def _check_clock_is_whole(name: str, series: list[Series]) -> None:
    """Refuse times on a 12-hour clock that has lost its AM and PM, whose mornings and evenings would be averaged."""
    for stamps in dict.fromkeys(one.stamps for one in series):
        hours = stamps.seconds[:10_000] % 86400 // 3600
        if hours.max() != 12 or hours.min() not in (1, 2):
            continue
        steps = np.diff(stamps.seconds[:10_000])
        wraps = (hours[:-1] == 12) & (hours[1:] <= 2) & (steps < 0)
        if (wraps.any() and np.median(steps) > 0) or len(np.unique(stamps.seconds)) < 0.7 * len(stamps.seconds):
            remedy = Message("Export them on a 24-hour clock, or with AM and PM.")
            template = "{name}: the times run from 1 to 12 o'clock and start again. {remedy}"
            raise InputError(template, name=name, remedy=remedy)
