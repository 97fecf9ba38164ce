"""Where a table holds several exports end to end, each under a header of its own."""

from __future__ import annotations

import re
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from ....errors import InputError, Message
from ..headers import is_id
from ..numerals import is_number, is_quantity
from ..tables import NO_READING_WORDS, cell_text
from ..words import TIME, ZONE
from .layout import Layout
from .preamble import read_preamble
from .rows import filled_rows, is_units, is_written_date

if TYPE_CHECKING:
    import pandas as pd

_LONGEST_PREAMBLE = 200  # rows
_READING = re.compile(r"\d{1,4}[-/.]\w{1,3}[-/.]\d{2,4}[ T,;\t]+\d\d?:\d\d\S*?(?: [AP]M)?[\t;|,].*\d")


def start_under_readings(head: list[list[str]], layout: Layout) -> list[int]:
    """Where the export that was found starts, if what seemed its preamble is another with other separators or times."""
    rows = {n: "\t".join(filter(None, row)) for n, row in filled_rows(head[: layout.heading.row]).items()}
    dated = [n for n, line in rows.items() if _READING.search(f"{line}\t{line}" if layout.heading.date == 0 else line)]
    dated = [n for n in dated if re.search(r"\d", re.sub(r"\d+[-/.]\w+[-/.]\d+|\d+(:\d\d)+", "", rows[n]))]
    is_table = len(dated) >= 3 and dated[-3] == dated[-1] - 2 and any(TIME.in_(rows[n]) for n in rows if n < dated[0])
    return [dated[-1] + 1] if is_table else []


def later_starts(name: str, body: pd.DataFrame, layout: Layout, dated: np.ndarray) -> list[int]:
    """The rows of the table (counted from 0) at which a new header, or its preamble, starts.

    A header that only repeats the one in force, as on each page of a report, starts nothing.
    """
    heading = layout.heading
    undated = np.flatnonzero(~dated)
    undated = undated[body.iloc[undated].notna().any(axis=1).to_numpy()] if len(undated) else undated
    if not len(undated):
        return []
    # Blank rows, and the odd date in a preamble, do not end a run.
    gaps = np.flatnonzero(np.diff(undated) > 1) + 1
    runs: list[list[int]] = []
    for run in np.split(undated, gaps):
        if runs and run[0] - runs[-1][-1] < 6 and not _has_readings(body, layout, runs[-1][-1] + 1, run[0]):
            runs[-1] += run.tolist()
        else:
            runs.append(run.tolist())
    in_force = {_trimmed(row) for row in (*heading.preamble, heading.own, *heading.under)}
    starts = []
    texts = iter(_texts(body, [position for positions in runs for position in positions[:_LONGEST_PREAMBLE]]))
    for positions in runs:
        rows = list(islice(texts, min(len(positions), _LONGEST_PREAMBLE)))
        skipped = next((n for n, row in enumerate(rows) if not re.match(r"\d+[-/.:]\d", row[heading.date])), len(rows))
        lead, is_followed = rows[skipped:], positions[-1] + 1 < len(body)
        for number, row in enumerate(lead):  # with times in another column, the readings too are in the run
            if _READING.search("\t".join(row * 2)) and sum(map(is_quantity, row)) + (";" in "".join(row)) > 0:
                lead, is_followed = lead[:number], True
                break
        new = [row for row in lead if _trimmed(row) not in in_force]
        is_new = any(_is_header(row, layout) for row in new)
        has_header = any(_is_header(row, layout) for row in lead)
        has_units, stated = any(is_units(row, heading.date) for row in new), read_preamble(new)
        is_restated = has_header and (has_units or stated.states_something)
        if is_followed and not has_header and (has_units or stated.clock or stated.has_units):
            remedy = Message("Put a header above the rows that it is for.")
            template = "{name}, row {row}: a unit or a clock is stated among the readings. {remedy}"
            raise InputError(template, name=name, row=body.index[positions[skipped]], remedy=remedy)
        if is_followed and (is_new or is_restated):
            starts.append(heading.first_row + positions[skipped])
            in_force = set(map(_trimmed, lead))
    return starts


def footer(body: pd.DataFrame, dated: np.ndarray) -> list[list[str]]:
    """The rows under the last reading, which may state what a preamble does."""
    count = int(dated[::-1][:_LONGEST_PREAMBLE].argmax()) if len(dated) else 0
    return [row for row in _texts(body, list(range(len(body) - count, len(body)))) if any(row)] if count else []


def _texts(body: pd.DataFrame, positions: list[int]) -> list[list[str]]:
    return [[cell_text(cell) for cell in row] for row in body.iloc[positions].to_numpy(object).tolist()]


def _trimmed(row: list[str]) -> tuple[str, ...]:
    return tuple("\0".join(row).rstrip("\0").split("\0"))


def _has_readings(body: pd.DataFrame, layout: Layout, start: int, stop: int) -> bool:
    columns = layout.having("value")
    return any(is_quantity(cell_text(body.iat[row, column])) for row in range(start, stop) for column in columns)


def _is_header(row: list[str], layout: Layout) -> bool:
    known = {*layout.heading.own} - {""}
    cells = [cell for cell in row if cell]
    if row[layout.heading.date] in known:
        return True
    if any(is_written_date(cell) or cell in NO_READING_WORDS for cell in cells if cell not in known):
        return False
    if len(cells) == 1:  # it may have another separator
        return TIME.in_(re.split(r"[;|\t,]", cells[0])[0]) and bool(re.search(r"[;|\t,]\S", cells[0]))
    if any(is_number(cell) and not cell.isdecimal() and cell not in known for cell in cells):
        return False
    has_time = any(TIME.in_(cell) and not ZONE.in_(cell) and not cell.endswith(":") for cell in cells)
    names = [cell for cell in cells if not is_number(cell)]
    is_named = len({*names}) == len(cells) >= len(known) and (len(cells) > 2 or is_id(cells[1]))
    is_named = is_named and not is_units(row, layout.heading.date, under_header=True)
    return has_time or len(known & {*cells}) > len(cells) / 2 or is_named
