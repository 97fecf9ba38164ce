"""Giving every column a role, from the analyst's corrections, its header and its cells."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from ....errors import InputError
from ...units import unit_name
from .. import words as says
from ..headers import is_id, is_unit, split_unit, unit_within
from ..numerals import is_number, is_quantity
from ..options import ROLES, ReadOptions
from ..tables import Table
from .layout import MARKS, OTHER, Layout, follows_its_sensor, is_part, subject_of
from .long_columns import find_tag, is_tag_header, long_values
from .quality import are_verdicts
from .rows import filled_rows, find_heading
from .time_columns import find_times, is_any_date, times_of_values


def find_layout(table: Table, options: ReadOptions) -> Layout:
    """The header, with the roles that the analyst gave. `assign_roles` gives the rest."""
    rows = filled_rows(table.head)
    header_row = None if options.header_row is None or table.above else options.header_row - 1
    times = [name for name, role in options.columns if role == "time"]
    chosen = {column for row in rows.values() for name in times for column in _columns_called(name, row)}
    chosen = {column for column in chosen if any(is_any_date(row[column]) for row in rows.values())}
    heading = find_heading(table.name, rows, above=table.above, header_row=header_row, times=chosen)
    layout = Layout(heading, [""] * len(heading.headers), {}, {}, [])
    for name, role in options.columns:
        for column in _columns_called(name, heading.headers):
            layout.corrected.append(name)
            layout.roles[column] = role if role in ROLES else "value"
            layout.units.update({} if role in ROLES else {column: role})
    return layout


def _columns_called(name: str, headers: Sequence[str]) -> list[int]:
    for spell in (str, lambda text: text.casefold().strip(), lambda text: split_unit(text)[0].casefold().strip()):
        if found := [column for column, header in enumerate(headers) if header and spell(header) == spell(name)]:
            return found
    return [int(name[1:]) - 1] if re.fullmatch(r"#[1-9]\d*", name) and int(name[1:]) <= len(headers) else []


def assign_roles(name: str, layout: Layout, kind: str | None) -> None:
    """Give a role to each column that the analyst has not."""
    heading, roles = layout.heading, layout.roles
    is_time_chosen = "time" in roles
    times = find_times(name, layout)
    for column in (column for each in times for column in each.columns):
        roles[column] = "time"
    _find_descriptions(layout)
    free = [column for column in layout.having("") if heading.headers[column]]
    numeric = [column for column in free if heading.mostly(column, is_quantity)]
    if "tag" not in roles and (tag := find_tag(layout, times[0], free, numeric)) is not None:
        others = [column for column in (*numeric, *layout.having("value")) if column != tag]
        is_chosen = "value" in roles and len({*heading.cells(tag)}) > 1
        if is_chosen or long_values(name, layout, tag, others, kind):
            roles[tag] = "tag"
    if "tag" in roles and "value" not in roles:
        others = [column for column in numeric if not roles[column]]
        for column in long_values(name, layout, roles.index("tag"), others, kind) or others:
            roles[column] = "value"
    for column in layout.having(""):
        is_sensor = "tag" not in roles and heading.headers[column]
        is_verdict = is_sensor and (column not in numeric or follows_its_sensor(heading.headers, column))
        is_verdict = is_verdict and are_verdicts(heading.cells(column), some_good=True)  # all Bad is a dead sensor
        roles[column] = "value" if is_sensor and not is_verdict else OTHER
    values = layout.having("value")
    if not values:
        template = "{name} has times but no sensors. Add a column for each sensor, headed by its ID or tag."
        raise InputError(template, name=name)
    layout.times = times_of_values(layout, times, values, is_time_chosen)
    used = {column for each in layout.times.values() for column in each.columns}
    for column in layout.having("time"):
        roles[column] = "time" if column in used else OTHER
    _keep_what_describes_values(layout)


def _find_descriptions(layout: Layout) -> None:
    """Columns of units and of quality. Their cells tell them in any language, and their headers in many."""
    heading = layout.heading
    subjects = [subject_of(header) for header in heading.headers]
    counts = Counter(subjects)
    for column in layout.having(""):
        header, cells = heading.headers[column], heading.cells(column)
        is_marked = any(words.in_(unit_within(header)[0]) for words in MARKS)
        if not is_marked and not says.UNIT.in_(header) and heading.mostly(column, is_number):
            continue
        # "J2 Status" beside "J2" describes it, but "Pump 2 Status" and "Unit 3" are sensors.
        near = subjects[max(column - 2, 0) : column] + subjects[column + 1 : column + 3]
        is_about_another = not subjects[column] or counts[subjects[column]] > 1
        is_about_another = is_about_another or any(is_part(subjects[column], other) for other in near)
        is_measured = heading.mostly(column, lambda cell: re.fullmatch(r"-?\d+[.,]\d*[1-9]\d*", cell))
        if is_measured or unit_name(unit_within(header)[1]) or (says.ASIDE.in_(header) and not is_about_another):
            continue
        has_ours = any(unit_name(cell) and cell.lower() != "meter" for cell in cells) and not says.TAG.is_all_of(header)
        is_titled = says.UNIT.in_(header) and (is_about_another or not is_id(header)) and not is_tag_header(header)
        if (has_ours and sum(map(is_unit, cells)) > len(cells) / 2) or (
            is_titled and not heading.mostly(column, is_number)
        ):
            layout.roles[column] = "unit"
        elif is_marked and (is_about_another or (not is_id(header) and not heading.mostly(column, is_number))):
            layout.roles[column] = "quality"


def _keep_what_describes_values(layout: Layout) -> None:
    """A unit or a quality that is about a column which is not read, or about no column, is not used."""
    headers = layout.heading.headers
    read = {subject_of(headers[column]) for column in layout.having("value")}
    unread = {subject_of(headers[column]) for column in (*layout.having(OTHER), *layout.having("ignore"))}
    for role in ("unit", "quality"):
        for column in layout.having(role):
            subject = subject_of(headers[column])
            is_of_other = subject in unread or (role == "quality" and "tag" not in layout.roles)
            is_chosen = any(column in _columns_called(name, headers) for name in layout.corrected)
            is_read = subject in read or any(is_part(subject, other) for other in read)
            if subject and not is_read and is_of_other and not is_chosen:
                layout.roles[column] = OTHER


def may_be_quality(layout: Layout, column: int) -> bool:
    """Whether a column that is not used would be the readings' quality, should its cells turn out to say so."""
    header = layout.heading.headers[column]
    if says.ASIDE.in_(header) or is_tag_header(header):
        return False
    if "tag" in layout.roles or len(layout.having("value")) == 1:
        return True
    is_unnamed = not is_id(header) and not says.REMARK.in_(header) and not any(words.in_(header) for words in MARKS)
    return is_unnamed or follows_its_sensor(layout.heading.headers, column)
