"""Finding a long table's columns of tags and of values."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ....errors import AmbiguousInput, some_of
from ...units import UNITS_OF_KIND, unit_name
from .. import words as says
from ..headers import is_id, is_unit, names_quantity, quantities_in, unit_within
from ..numerals import is_number, is_quantity, without_unit
from ..timestamps import is_time_of_day
from ..words import words_of
from .layout import Layout, Times, subject_of
from .quality import are_verdicts
from .rows import is_written_date

_AKIN = {"pressure": {"pressure", "level"}, "level": {"level", "pressure"}, "flow": {"flow"}, "demand": {"demand"}}


def is_tag_header(header: str) -> bool:
    """Such as "Meter ID", and not "Meter 3" or "Meter reading"."""
    words = words_of(header)
    is_all_id = all(word in says.TAG or word in says.ID_FILLER for word in words) or words[-1:] == ("id",)
    return says.TAG.in_(header) and is_all_id and not is_id(header) and not names_quantity(header)


def may_name_series(layout: Layout, column: int) -> bool:
    """Whether a column of a long table holds names, and not measures or remarks."""
    header = layout.heading.headers[column]
    if is_tag_header(header) or says.CHANNEL.in_(header):
        return True
    is_text = not layout.heading.mostly(column, lambda cell: is_quantity(cell) or is_written_date(cell))
    is_text = is_text or (says.TAG.in_(header) and not names_quantity(header))
    return is_text and not says.ASIDE.in_(header) and not says.REMARK.in_(header)


def find_tag(layout: Layout, times: Times, free: list[int], numeric: list[int]) -> int | None:
    heading = layout.heading
    data = heading.data
    stamps = {tuple(row[column] for column in times.columns) for row in data}
    is_repeated = len(stamps) <= len(data) / 2 and len({tuple(row) for row in data}) > 1.5 * len(stamps)
    named, unnamed = [], []

    def leads(column: int) -> bool:
        """A table that is sorted by its numbered tags shows only the first few, and has them before the times."""
        return column < min(times.columns, default=0) and 2 * len({*heading.cells(column)}) <= len(data)

    for column in free:
        header, cells = heading.headers[column], heading.cells(column)
        is_text = column not in numeric and len(cells) > len(data) / 2
        is_text = is_text and (says.TAG.in_(header) or not are_verdicts(cells, some_good=True))
        is_whole = column in numeric and all(re.fullmatch(r"\d+(\.0)?", c) for c in cells if is_number(c))
        if not (is_text or is_whole) or says.ASIDE.in_(header) or says.REMARK.in_(header):
            continue
        if is_tag_header(header) or (is_text and says.TAG.in_(header) and not is_id(header)):
            if not (len(data) > 3 and _counts_rows(cells)):  # a table's own key
                named.append(column)
        elif not is_id(header) and (is_text or (is_repeated and 1 < len({*cells}) <= len(data) / 2) or leads(column)):
            unnamed.append(column)  # in words that we do not know: tags are text, or come round again at each time
    if named:
        return min(named, key=lambda column: says.TAG.rank(heading.headers[column]) or 0)
    return max(unnamed, key=lambda column: len({*heading.cells(column)}), default=None)


def _counts_rows(cells: Sequence[str]) -> bool:
    start = int(cells[0]) if cells and cells[0].isdecimal() else 0
    return list(cells) == [str(number) for number in range(start, start + len(cells))]


def long_values(name: str, layout: Layout, tag: int, numeric: list[int], kind: str | None) -> list[int]:
    """The columns of readings, if the table is a long one with this tag. None, if the others are sensors."""
    heading = layout.heading
    headers = heading.headers
    if len(hours := [column for column in layout.having("") if is_time_of_day(headers[column])]) > 3:
        return hours  # a row for each meter and day
    measures = [c for c in numeric if not is_tag_header(headers[c]) and not says.ASIDE.in_(headers[c])]
    measures = [c for c in measures if not (len(heading.data) > 3 and _is_counter(headers[c], heading.cells(c)))]
    measures = [c for c in measures if not _describes_tag(layout, tag, c)] or measures
    measures += [c for c in layout.having("") if c not in (*numeric, tag) and says.VALUE.is_all_of(headers[c])]
    units = {c: heading.units[c] or without_unit("".join(heading.cells(c)[:1]))[1] for c in measures}
    merits = {column: _merit(headers[column], units[column], kind) for column in measures}
    best = [column for column in measures if merits[column] == max(merits.values())]
    if not best or (not any(merits[best[0]][1:-1]) and any(is_id(headers[column]) for column in measures)):
        # Channels such as Ch1 and Ch2, if the tags take turns; otherwise sensors, beside a note of their site.
        is_named = is_tag_header(headers[tag]) and not heading.mostly(tag, lambda cell: re.fullmatch(r"\d{1,3}", cell))
        return measures if is_named and 1 < len({*heading.cells(tag)}) <= len(heading.data) / 2 else []
    if kind is None and len(quantities := [c for c in measures if quantities_in(headers[c]) and merits[c][0]]) > 1:
        return quantities
    are_extremes = all(says.EXTREME.in_(headers[c]) for c in measures)  # then none is plainly the reading
    if len(best) == 1 or (any(merits[best[0]][1:-1]) and not (are_extremes and is_tag_header(headers[tag]))):
        return best
    fractional = [c for c in best if any(re.search(r"[.,]\d*[1-9]", cell) for cell in heading.cells(c))]
    if len(fractional) != 1 and len({*heading.cells(tag)}) > 1 and is_tag_header(headers[tag]):
        raise AmbiguousInput(
            "{name}: the readings of each {header} may be in the columns {names}. Mark one of them as the value.",
            name=name,
            header=headers[tag],
            names=some_of(headers[column] for column in best),
            setting="columns",
        )
    return fractional if len(fractional) == 1 else []


def _describes_tag(layout: Layout, tag: int, column: int) -> bool:
    """Whether a column that names no quantity never changes for a tag, as its place or its size does not."""
    header, data = layout.heading.headers[column], layout.heading.data
    pairs = {(row[tag], row[column]) for row in data}
    is_fixed = len(pairs) == len({row[tag] for row in data}) <= len(data) / 4
    return is_fixed and not (names_quantity(header) or is_id(header) or unit_within(header)[1])


def _is_counter(header: str, cells: list[str]) -> bool:
    return _counts_rows(cells) and not says.VALUE.in_(header) and not unit_within(header)[1]


def _merit(header: str, unit: str, kind: str | None) -> tuple[bool, ...]:
    """How well a column of a long table suits as the reading. The first says that nothing speaks against it."""
    name, unit = unit_within(header)[0], unit_within(header)[1] or unit
    kinds = quantities_in(name)
    suits = kind is not None and unit_name(unit) in UNITS_OF_KIND[kind]
    is_other = kind is not None and ((is_unit(unit) and not suits) or (bool(kinds) and not kinds & _AKIN[kind]))
    is_value = says.VALUE.in_(name) and not subject_of(name)
    is_register = kind in ("demand", None) and (says.TOTAL.in_(name) or (says.VALUE.in_(name) and not kinds))
    is_plain = not is_id(header)
    return (
        not is_other and not says.EXTREME.in_(name) and not says.OTHER_TIME.in_(name) and not says.FACTOR.in_(name),
        is_plain and kind in kinds and kind != "demand",
        is_plain and is_value and says.VALUE.rank(name) == 0,
        is_plain and is_register,
        is_plain and says.MEAN.in_(name),
        is_plain and says.VALUE.in_(name),
        (is_plain or _is_numbered_quantity(name)) and bool(kinds),
        suits,
    )


def _is_numbered_quantity(name: str) -> bool:
    return bool(re.fullmatch(r"\D+\d", name)) and bool(quantities_in(name[:-1])) and len(words_of(name[:-1])) == 1
