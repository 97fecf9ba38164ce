"""Finding the columns that give a row's time."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from ....errors import AmbiguousInput
from .. import words as says
from ..headers import is_id
from ..timestamps import half_of_day, is_date, is_day_count, is_time_of_day, time_of_day
from ..words import header_word, words_of
from ..zones import is_zone, zone_in
from .layout import Layout, Times, subject_of
from .rows import is_written_date

_MOST_ZONES = 4  # in one column; a sensor that is called TZ has more values


def find_times(name: str, layout: Layout) -> list[Times]:
    heading, roles = layout.heading, layout.roles
    chosen = layout.having("time")
    open_to = chosen if heading.date in chosen else layout.having("")
    dates = [c for c in open_to if c == heading.date or heading.mostly(c, is_written_date)]
    if not dates and roles[heading.date] != "time":  # the analyst has other plans for the one that we found
        dates = [c for c in open_to if says.TIME.in_(heading.headers[c]) and heading.mostly(c, is_any_date)]
    dates = [column for column in dates if not heading.mostly(column, _is_clock_cell)] or dates[:1]
    if not dates:
        template = "{name}: no column is left for the times. Mark one as the time."
        raise AmbiguousInput(template, name=name, setting="columns")
    spare = [c for c, role in enumerate(roles) if role in ("", "time") and c not in dates]

    def beside(date: int, test: Callable[[int], object], reach: Sequence[int]) -> int | None:
        found = next((c for c in (*(date + step for step in reach), *chosen) if c in spare and test(c)), None)
        return None if found is None else spare.pop(spare.index(found))

    def is_clock(column: int) -> bool:
        is_titled = says.TIME_OF_DAY.is_all_of(heading.headers[column]) or column in chosen
        return heading.mostly(column, is_time_of_day) or (is_titled and not is_half(column) and not has_zones(column))

    def is_half(column: int) -> bool:
        is_titled = header_word(heading.headers[column]) in ("ampm", "meridiem")
        is_worded = heading.mostly(column, half_of_day) and all(len(cell) > 1 for cell in heading.cells(column))
        return is_titled or (is_worded and not says.TAG.in_(heading.headers[column]))

    def has_zones(column: int) -> bool:
        header = heading.headers[column]
        is_named = says.ZONE.in_(header) or (heading.mostly(column, is_zone) and not says.TAG.in_(header))
        return is_named and not is_id(header) and len({*heading.cells(column)}) <= _MOST_ZONES

    found = []
    anywhere = (1, 2, 3, -1, *range(-min(len(roles), 30), 30))
    for date in dates:
        cells = heading.cells(date)
        lacks_clock = len({*cells}) < len(heading.data) or not any(re.search(r"[1-9]\d?:|:[1-9]", c) for c in cells)
        has_clock = len({match[0] for cell in cells if (match := re.search(r"\d:\d\d", cell))}) > 1
        clock = beside(date, is_clock, (1, -1, 2)) if lacks_clock and not has_clock else None
        found.append(Times(date, clock, beside(date, is_half, anywhere), beside(date, has_zones, anywhere)))
    return found


def is_any_date(cell: str) -> bool:
    return is_date(cell) or is_day_count(cell)


def _is_clock_cell(cell: str) -> bool:
    return cell.startswith(("1899-", "1900-01-0")) and time_of_day(cell) is not None  # on Excel's day 0


def times_of_values(layout: Layout, times: list[Times], values: list[int], is_chosen: bool) -> dict[int, Times]:
    heading = layout.heading
    first = [each for each in times if each.date < values[0]]
    between = [each for each in times if values[0] < each.date < values[-1]]

    def merit(each: Times) -> tuple[object, ...]:
        header = heading.headers[each.date]
        distinct = len({tuple(row[column] for column in each.columns) for row in heading.data})
        is_own = bool(subject_of(header)) and subject_of(header) == subject_of(heading.headers[values[0]])
        shares_word = bool({*words_of(header)} & {*words_of(heading.headers[values[0]])})
        is_local = not zone_in(header) and not heading.mostly(each.date, lambda cell: cell.endswith("Z"))
        return distinct > 1, not says.OTHER_TIME.in_(header), is_own or shares_word, 2 * distinct // most, is_local

    if "tag" not in layout.roles and first and between:  # each logger has times of its own, to the left of its values
        return {value: [each for each in (first[0], *between) if each.date < value][-1] for value in values}
    most = max(len({tuple(row[column] for column in each.columns) for row in heading.data}) for each in times) + 1
    return dict.fromkeys(values, times[0] if is_chosen else max(times, key=merit))
