"""Finding a table's header, the rows that belong to it, and the first row of readings."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass
from itertools import islice

from ....errors import InputError, Message
from ...units import unit_name
from ..headers import is_unit, split_unit, unit_within
from ..numerals import is_number, is_quantity
from ..timestamps import is_date, is_day_count
from ..words import EXTREME, MEAN, OTHER_TIME, TAG, TIME, UNIT

_TIME_FORMAT = re.compile(r"(?i)[ymdhsjat]{2,4}([-/.: ]+[ymdhsjatf0]{1,4})+")  # "yyyy-mm-dd", "hh:mm"
Rows = dict[int, list[str]]


@dataclass(frozen=True)
class Heading:
    """Rows and columns count from 0, and each row has a cell for every column."""

    row: int  # of the header
    first_row: int  # of readings
    date: int  # the column that showed where the readings start
    own: list[str]  # the header's row as written
    headers: list[str]  # with the labels from a row above or below it
    units: list[str]  # from a row of units; empty where there is none
    under: list[list[str]]  # the rows between the header and the readings
    preamble: list[list[str]]  # the rows above the header
    data: list[list[str]]  # the first rows of readings

    def cells(self, column: int) -> list[str]:
        """The column's first cells that hold something."""
        return [row[column] for row in self.data if row[column]]

    def mostly(self, column: int, test: Callable[[str], object]) -> bool:
        cells = list(islice((row[column] for row in self.data if row[column]), 12))
        return sum(bool(test(cell)) for cell in cells) > len(cells) / 2


def filled_rows(head: list[list[str]]) -> Rows:
    """The rows that hold something, by number, all of one width."""
    width = max((next((at for at in range(len(row), 0, -1) if row[at - 1]), 0) for row in head), default=0)
    return {number: (row + [""] * width)[:width] for number, row in enumerate(head) if any(row)}


def is_written_date(cell: str) -> bool:
    return not is_number(cell) and is_date(cell)  # a running total may reach 20240304


def find_heading(name: str, rows: Rows, *, above: int, header_row: int | None, times: Collection[int]) -> Heading:
    """`header_row` and `times`, the columns of times, are the analyst's. `above` counts the rows before these."""
    if not rows:
        raise InputError("{name} is empty. It needs a header, and a row for each time.", name=name)
    if header_row is not None and (header_row not in rows or header_row == max(rows)):
        template = "{name} has no header with readings under it in row {row}. Correct the header row."
        raise InputError(template, name=name, row=header_row + 1)
    date, dated = _date_column(name, {n: row for n, row in rows.items() if n >= (header_row or 0)}, above, times)
    dated.discard(-1 if header_row is None else header_row)
    if header_row is None or not dated:
        header_row, first = _header(name, rows, date, dated, above)
    else:
        first = min(dated)
    under = [row for number, row in rows.items() if header_row < number < first]
    preamble = [row for number, row in rows.items() if number < header_row]
    data = [row for number, row in rows.items() if number >= first and number in dated]
    units = next((row for row in under if is_units(row, date, under_header=True)), [""] * len(data[0]))
    headers = _with_labels(rows[header_row], date, under, preamble, data)
    return Heading(header_row, first, date, rows[header_row], headers, [*map(_bare, units)], under, preamble, data)


def _bare(cell: str) -> str:
    return cell[1:-1].strip() if cell[:1] + cell[-1:] in ("[]", "()", "{}") else "" if cell == "-" else cell


def is_units(row: list[str], date: int, *, under_header: bool = False) -> bool:
    """Under a header one unit of ours is proof enough, whatever else the row holds."""
    cells = [cell for column, cell in enumerate(map(_bare, row)) if cell and column != date]
    if any(is_number(cell) or unit_name(split_unit(cell)[1]) for cell in cells):  # "C [m]" is a tag with its unit
        return False
    ours = any(unit_name(cell) and cell.lower() != "meter" for cell in cells)
    if under_header and (ours or UNIT.is_all_of(row[date]) or any(cell[:1] == "[" for cell in row)):
        return True
    known = sum(bool(is_unit(cell) or _TIME_FORMAT.fullmatch(cell)) for cell in cells)
    return known > len(cells) / 2 and (ours or under_header)


def _date_column(name: str, rows: Rows, above: int, chosen: Collection[int]) -> tuple[int, set[int]]:
    """The column of dates, and the rows that have one."""
    width = len(next(iter(rows.values())))
    titles = [row for row in rows.values() if not any(map(is_quantity, filter(None, row[-3:])))][:60]
    titles += list(rows.values())[:3]
    titled = {c for row in titles for c in range(width) if row[c][:1].isalpha() or "_" in row[c] if TIME.in_(row[c])}
    late = {c for row in titles for c in titled if TIME.in_(row[c]) and OTHER_TIME.in_(row[c])}
    columns = sorted(titled | set(range(min(width, 12))) | {width - 1}, key=lambda c: (c not in titled, c in late, c))
    tests: list[tuple[Callable[[str], bool], list[int]]] = [
        (is_written_date, sorted(chosen) or columns),
        (lambda cell: is_date(cell) or is_day_count(cell), sorted(chosen or titled)),
    ]
    best: tuple[int, set[int]] = (0, set())
    for test, candidates in tests:
        for column in candidates:
            if len(rows) > 1.5 * len(best[1]):
                dated = {number for number, row in rows.items() if row[column] and test(row[column])}
                best = (column, dated) if len(dated) > 1.5 * len(best[1]) else best
    if not best[1]:
        number, row = list(rows.items())[min(1, len(rows) - 1)]
        cell = row[min(chosen, default=0)]
        remedy = Message("It needs a header, and under it a column of times such as 2024-03-04 13:05.")
        template = "{name} has no rows with a date (row {row} has '{cell}'). {remedy}"
        raise InputError(template, name=name, row=above + number + 1, cell=cell[:40], remedy=remedy)
    return best


def _header(name: str, rows: Rows, date: int, dated: set[int], before: int) -> tuple[int, int]:
    """The header's row and the first row of readings. Titles above them may hold dates too."""
    filled = {number: sum(map(bool, row[:date] + row[date + 1 :])) for number, row in rows.items()}
    usual = Counter(filled[number] for number in dated).most_common(1)[0][0] if dated else 0

    def is_titled(number: int) -> bool:
        return TIME.in_(rows[number][date]) and filled[number] >= usual / 3

    def is_reading(number: int) -> bool:
        """Not "Start:, 2024-03-04" in a preamble."""
        return not usual or any(is_quantity(cell) for column, cell in enumerate(rows[number]) if column != date)

    start = next(filter(is_reading, sorted(dated)), min(dated, default=0))
    for first in sorted(number for number in dated if number >= start):
        above = [n for n in rows if n < first and n not in dated and filled[n]]
        above = [
            n
            for n in above
            if not is_units(rows[n], date, under_header=n - 1 in rows and is_titled(n - 1) and not is_titled(n))
            and not _TIME_FORMAT.fullmatch(_bare(rows[n][date]))
        ] or [n for n in above if _TIME_FORMAT.fullmatch(rows[n][date])]
        # "Time zone:, UTC" is no header, unless nothing under it can be.
        titled = [n for n in above if is_titled(n) and not rows[n][date].endswith(":")]
        wide = [n for n in above if filled[n] >= usual / 2]
        if titled or wide:
            # Between header and readings there may be a mistyped date, whose row is to be reported.
            untyped = [n for n in wide if not re.match(r"\d+[-/.:]\d", rows[n][date])]
            fuller = [n for n in untyped if titled and n > titled[-1] and filled[n] > filled[titled[-1]]]
            tagged = [n for n in untyped if TAG.is_all_of(rows[n][date]) and filled[n] >= max(usual, 2)][:1]
            header = ([n for n in fuller if rows[n][date]] or titled or tagged or untyped or wide)[-1]
            return header, min([first, *(n for n in rows if n > header and (n in dated or n in {*wide} - {*untyped}))])
    above = [number for number in rows if number < min(dated, default=0)]
    if above and not usual:
        return above[-1], min(dated)
    row = before + min(dated, default=0) + 1
    template = "{name} has no header above row {row}. Add a row that names each column's sensor."
    raise InputError(template, name=name, row=row)


def _with_labels(
    headers: list[str], date: int, under: list[list[str]], above: list[list[str]], data: list[list[str]]
) -> list[str]:
    """A header of two rows as one: "J2 Value" and "J2 Quality", where J2 stands over Value and Quality."""
    used = [c for c in range(len(headers)) if c != date and any(row[c] for row in data[:20])]
    if len({headers[column] for column in used} - {""}) == len(used):
        return headers
    pairs = [(headers, row) for row in under if not is_units(row, date, under_header=True)]
    labelled = sorted(above, key=lambda row: TAG.in_(row[0]))[::-1]
    pairs += [(row, headers) for row in labelled if not is_units(row, date)]
    for upper, lower in pairs:
        joined, label = list(headers), ""
        for column in range(len(headers)):
            is_caption = column == date and (upper is headers or any(upper[date + 1 : date + 2]))
            label = "" if is_caption else upper[column] or label
            if column in used and label:
                name, unit = unit_within(label) if lower[column] else (label, "")
                joined[column] = f"{name} {lower[column]}{f' [{unit}]' if unit else ''}".strip()
        is_label = len({upper[column] for column in used} - {""}) > 1 or MEAN.in_(" ".join(lower))
        if (is_label or EXTREME.in_(" ".join(lower))) and len({joined[c] for c in used} - {""}) > len(
            {headers[c] for c in used} - {""}
        ):
            return joined
    return headers
