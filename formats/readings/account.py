"""The account of a file: what became of each of its columns and rows.

Nothing leaves a file in silence. Reading gives every column a role and counts every reading that it leaves out, and the
warnings and the dock's preview both come from this record.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime

from ...errors import Message, joined, some_of

# Why rows were left out, and why single readings were.
NO_TIME, NO_TAG, TEXT_ROW = "no time", "no tag", "text"
BAD_QUALITY, LOGGER_CODE, NO_NUMBER = "bad quality", "logger code", "no number"
_REASONS = {
    NO_TIME: Message("rows without a readable time"),
    NO_TAG: Message("rows without a tag"),
    TEXT_ROW: Message("rows of text"),
    BAD_QUALITY: Message("readings marked as bad"),
    LOGGER_CODE: Message("readings that are a logger's code for none"),
    NO_NUMBER: Message("cells that are empty or hold text"),
}


@dataclass
class Column:
    header: str  # "#3" for the third, if it has none
    key: str  # for ReadOptions.columns: its header, or "#3" if another has that too
    cells: tuple[str, ...]  # its first few
    role: str = ""  # one of options.ROLES; "other" if it is not used; empty if reading failed before it had one
    unit: str = ""  # of values, as the file or the analyst states it


@dataclass
class Account:
    """Of one header and the rows under it. If reading fails, it holds what was known by then."""

    name: str
    head: list[list[str]]  # the first rows, as they are
    first_row: int  # the number in the file of the first of these, counted from 1 as all here
    header_row: int | None = None
    columns: list[Column] = field(default_factory=list)
    clock: str = ""  # that the times are on; empty if they are taken as local
    date_order: str = ""  # empty if it does not matter
    decimal: str = ""
    rows: int = 0  # with a time
    span: tuple[datetime, datetime] | None = None  # as written
    tags: tuple[str, ...] = ()
    left_out: Counter[str] = field(default_factory=Counter)  # by reason
    examples: dict[str, list[str]] = field(default_factory=dict)  # of the texts behind each reason
    notes: list[str] = field(default_factory=list)  # what was assumed, or stated and not used

    def leave_out(self, reason: str, count: int, *examples: str) -> None:
        if count:
            self.left_out[reason] += int(count)
            self.examples[reason] = list(dict.fromkeys([*self.examples.get(reason, ()), *examples]))[:50]

    def count(self, reason: str) -> Message:
        count, examples = self.left_out[reason], some_of(self.examples[reason], 3)
        return joined([Message("{count:,}", count=count), examples and Message("({examples})", examples=examples)])

    def warnings(self) -> list[str]:
        """Empty cells get none here: each sensor's gaps are reported once it is on the common clock."""
        unused = [column.header for column in self.columns if column.role == "other" and column.cells]
        lines = [Message("columns that were not used: {names}.", names=some_of(unused, 12))] if unused else []
        for reason in (reason for reason in self.left_out if reason != NO_NUMBER):
            lines.append(Message("{what} were left out: {count}.", what=_REASONS[reason], count=self.count(reason)))
        return [*self.notes, *(joined([self.name, line], ": ") for line in lines)]

    def lines(self) -> list[str]:
        """All of it, for a terminal."""
        lines = [f"{self.name}, header in row {self.header_row}" if self.header_row else self.name]
        width = min(max((len(column.header) for column in self.columns), default=0), 40)
        for column in self.columns:
            role = f"{'not used' if column.role == 'other' else column.role} {column.unit}".strip()
            lines.append(f"  {column.header:{width}}  {role:14}  {' | '.join(column.cells)[:60]}".rstrip())
        if self.span:
            lines.append(f"  {self.rows:,} rows from {self.span[0]} to {self.span[1]}, {self.clock or 'local time'}")
        if self.tags:
            lines.append(f"  Tags: {some_of(self.tags, 10)}")
        return lines + [f"  {_REASONS[why].capitalize()}, left out: {self.count(why)}" for why in self.left_out]
