"""Each change that we make to the leak record, kept in its table `leaks_history`, and how to undo one.

It works on the cells as the file has them, so it also keeps those of columns that the utility added.
"""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timezone
from typing import Any

from ...errors import InputError, Message, joined
from .geopackage import COLUMNS, FORMAT_VERSION, Record, point
from .statuses import STATUS_TITLES

Cells = dict[str, Any]  # by column
_SCORES = ("found_on", "in_area", "miss_m")  # they follow from the point


@dataclass(frozen=True)
class Edit:
    """Of one entry. It has the cells that changed, or all that were filled if the entry came or went."""

    entry: int
    old: Cells | None  # None: it was added
    new: Cells | None  # None: it was deleted

    def describe(self) -> Message:
        if self.old is None or self.new is None:
            cells = self.old or self.new or {}
            what = joined((_shown(name, cells[name]) for name in ("status", "pipe_id", "note") if name in cells), ", ")
            if self.old is None:
                return Message("Entry {entry} added: {what}.", entry=self.entry, what=what)
            return Message("Entry {entry} deleted: {what}.", entry=self.entry, what=what)
        parts = [
            Message(
                "{name} from {old} to {new}", name=_title(name), old=_shown(name, old), new=_shown(name, self.new[name])
            )
            for name, old in self.old.items()
            if name not in ("run_lps", "in_area", "miss_m")
        ]
        return Message("Entry {entry}: {what}.", entry=self.entry, what=joined(parts, "; ") or "-")


@dataclass(frozen=True)
class Change:
    number: int
    time: datetime
    undoes: int | None
    edits: tuple[Edit, ...]

    def describe(self) -> Message:
        undid = Message("Undid change {number}.", number=self.undoes) if self.undoes else ""
        return joined([undid, *(edit.describe() for edit in self.edits)])


def _title(column: str) -> str:
    titles = {
        "status": Message("Status"),
        "geom": Message("Place"),
        "pipe_id": Message("Pipe"),
        "found_on": Message("Found on pipe"),
        "flow_lps": Message("Leak size (L/s)"),
        "lost_m3": Message("Water lost (m³)"),
        "began": Message("Began"),
        "suspected": Message("Suspected"),
        "searched": Message("Searched and dry"),
        "confirmed": Message("Confirmed"),
        "repaired": Message("Repaired"),
        "area": Message("Search area"),
        "area_m": Message("Pipe to search (m)"),
        "note": Message("Note"),
    }
    return titles.get(column, column)


def _shown(column: str, cell: object) -> str:
    if cell is None:
        return Message("(empty)")
    if xy := point(cell):
        return f"{xy[0]:.8g} {xy[1]:.8g}"
    if COLUMNS.get(column) == "DATETIME":
        return str(cell).replace("T", " ").replace(".000", "")
    return STATUS_TITLES.get(str(cell), str(cell)) if column == "status" else str(cell)


def _rows(record: Record) -> dict[int, Cells]:
    """Without a loss that we counted, which grows at each change."""
    rows: dict[Any, Cells] = {}
    for row in record.base.execute("SELECT * FROM leaks"):
        cells = {name: None if cell == "" else cell for name, cell in dict(row).items()}
        if cells.pop("counted_m3") == cells["lost_m3"]:
            cells["lost_m3"] = None
        del cells["version"]
        rows[cells.pop("fid")] = cells
    return rows


def _edits(before: dict[int, Cells], after: dict[int, Cells]) -> Iterator[Edit]:
    for entry in sorted({*before, *after}):
        sides = before.get(entry), after.get(entry)
        old, new = (side or {} for side in sides)
        if names := [name for name in old or new if old.get(name) != new.get(name)]:
            yield Edit(entry, *(side and {name: side[name] for name in names} for side in sides))


def _text(cells: Cells | None) -> str | None:
    return json.dumps(cells, ensure_ascii=False, default=lambda blob: {"hex": blob.hex()}) if cells else None


def _cells(text: str | None) -> Cells | None:
    if not text:
        return None
    return {
        name: bytes.fromhex(each["hex"]) if isinstance(each, dict) else each for name, each in json.loads(text).items()
    }


@contextmanager
def kept(record: Record, *, numbered: bool = True, undoes: int | None = None) -> Iterator[None]:
    """What the block alters is one change. One that nobody asked for has no number, and is not listed."""
    before = _rows(record)
    yield
    last = record.base.execute("SELECT max(change) FROM leaks_history").fetchone()[0] or 0
    time = f"{datetime.now(timezone.utc):%Y-%m-%dT%H:%M:%S}.000Z"
    record.base.executemany(
        "INSERT INTO leaks_history (change, time, undoes, entry, old, new) VALUES (?, ?, ?, ?, ?, ?)",
        [
            (last + 1 if numbered else None, time, undoes, edit.entry, _text(edit.old), _text(edit.new))
            for edit in _edits(before, _rows(record))
        ],
    )


def changes(record: Record) -> list[Change]:
    """The oldest first."""
    if not record.base.execute("PRAGMA table_info(leaks_history)").fetchall():
        return []
    found: dict[int, Change] = {}
    for row in record.base.execute("SELECT * FROM leaks_history WHERE change ORDER BY fid").fetchall():
        try:
            number, time = int(row["change"]), record.value("DATETIME", row["time"] or "?")
            edit = Edit(int(row["entry"]), _cells(row["old"]), _cells(row["new"]))
            if edit.old and edit.new and edit.old.keys() != edit.new.keys():
                raise ValueError(edit)
        except (ValueError, TypeError, KeyError, AttributeError):
            template = "{path}: cannot read row {row} of the table leaks_history. Delete that row."
            raise InputError(template, path=record.path, row=row["fid"]) from None
        found[number] = Change(number, time, row["undoes"], (*(found[number].edits if number in found else ()), edit))
    return list(found.values())


def last_in_force(history: Sequence[Change]) -> Change | None:
    """The one to undo next, going back step by step."""
    undone = set()
    for change in reversed(history):
        if change.number not in undone:
            if change.undoes is None:
                return change
            undone.add(change.undoes)
    return None


def undo(record: Record, number: int) -> None:
    """Put back what a change replaced. It refuses if that would overwrite anything entered since."""
    change = next((each for each in changes(record) if each.number == number), None)
    if change is None:
        template = "The leak record {path} has no change {number}. Look its number up in the history."
        raise InputError(template, path=record.path, number=number)
    rows = _rows(record)
    for edit in change.edits:
        if not _still_holds(record, edit, rows.get(edit.entry)):
            template = (
                "Change {number} cannot be undone, since entry {entry} has changed again. Undo the later change "
                "first, or correct the entry by hand."
            )
            raise InputError(template, number=number, entry=edit.entry)
        if edit.old is None:
            record.base.execute("DELETE FROM leaks WHERE fid = ?", (edit.entry,))
            continue
        blob = edit.old.get("geom")
        if blob and int.from_bytes(blob[4:8], "little" if blob[3] & 1 else "big", signed=True) != record.srs:
            template = "Change {number} was made while the record had another CRS. Correct entry {entry} by hand."
            raise InputError(template, number=number, entry=edit.entry)
        if edit.new is None:
            record.base.execute("INSERT INTO leaks (fid, version) VALUES (?, ?)", (edit.entry, FORMAT_VERSION))
        columns = _rows(record)[edit.entry]  # the utility may have dropped one since
        record.put(edit.entry, {name: edit.old.get(name) for name in columns if name in edit.old or edit.new is None})


def _still_holds(record: Record, edit: Edit, now: Cells | None) -> bool:
    if edit.new is None or now is None:
        return edit.new is now

    def meaning(name: str, cell: object) -> object:
        return point(cell) if name == "geom" else record.value(COLUMNS[name], cell) if name in COLUMNS else cell

    names = [name for name in now if name not in _SCORES and (edit.old is None or name in edit.new)]
    return all(meaning(name, now[name]) == meaning(name, edit.new.get(name)) for name in names)
