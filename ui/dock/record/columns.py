"""The leak record as the dock's table shows it."""

from __future__ import annotations

from datetime import datetime
from typing import Callable

from ....formats.record import keeping
from ....formats.record.entries import Entry
from ....formats.record.statuses import STATUS_TITLES
from ...text import told, tr, whole
from ..state import wording
from ..widgets.controls import GREY
from ..widgets.table import Column, Look

Write = Callable[[Entry, str], None]


def look(entry: Entry) -> Look:
    titles = (tr("Began"), tr("Suspected"), tr("Searched and dry"), tr("Confirmed"), tr("Repaired"))
    times = (entry.began, entry.suspected, entry.searched, entry.confirmed, entry.repaired)
    lines = [f"{title}: {wording.moment(time)}" for title, time in zip(titles, times) if time]
    return Look(GREY if entry.status == "dry" else "", tip="\n".join([*lines, entry.note]).strip())


def of(set_status: Write, set_flow: Write, set_date: Write, set_began: Write) -> list[Column]:
    titles = {status: told(title) for status, title in STATUS_TITLES.items()}

    def day(time: datetime | None) -> str:
        return f"{time:%Y-%m-%d}" if time else ""

    return [
        Column("#", tr("The entry's number."), lambda entry: str(entry.number), number=True),
        Column(
            tr("Status"),
            tr("Double-click to change."),
            lambda entry: entry.status,
            set_status,
            lambda _: [(title, status) for status, title in titles.items()],
            text=lambda entry: tr("dry") if entry.status == "dry" else titles[entry.status],
        ),
        Column(
            tr("Pipe"),
            tr("Where it was found, or else the pipe that was named."),
            lambda e: e.found_on or e.pipe_id,
        ),
        Column(
            "L/s",
            tr("Its size. Double-click to change."),
            lambda entry: f"{entry.flow_lps:.1f}" if entry.flow_lps else "",
            set_flow,
            number=True,
        ),
        Column(
            "m³",
            tr("The water lost since it is first known to have run."),
            lambda entry: whole(lost) if (lost := entry.lost(keeping.now())) else "",
            number=True,
        ),
        Column(
            tr("Date"),
            tr("When it got this status. Double-click to change."),
            lambda e: day(getattr(e, keeping.DATE_OF[e.status])),
            set_date,
        ),
        Column(
            tr("Began"),
            tr("When it is first known to have run. Double-click to change."),
            lambda e: day(e.began),
            set_began,
        ),
    ]
