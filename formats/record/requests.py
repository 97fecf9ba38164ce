"""A change to the leak record as the command line and Processing ask for it."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass
from datetime import datetime, tzinfo
from pathlib import Path

from ...errors import InputError
from ...estimator.model.network import Network
from ..assets.places import Reproject
from . import geopackage, keeping, summary
from .entries import Entry


@dataclass(frozen=True)
class Request:
    run: str | None = None  # a run's summary.json, whose leaks and dry pipes are to be added
    number: int | None = None  # the entry to mark; None: a new one
    status: str = ""
    pipe_id: str = ""
    xy: tuple[float, float] | None = None
    date: str = ""  # empty: now
    flow_lps: float | None = None
    note: str = ""
    undo: int | None = None  # the change to take back


def carry_out(
    request: Request, path: str, network: Network, reproject: Reproject, wkt: str, zone: tzinfo | None
) -> list[Entry]:
    """The entries afterwards. An empty request only reads; any other starts the record if there is none."""
    about_one = request.number is not None or request.pipe_id or request.xy or request.flow_lps or request.note
    if request.undo is not None:
        if about_one or request.run or request.status or request.date:
            raise InputError("Either undo a change or make one, not both at once.")
        return keeping.change(path, network, reproject, zone=zone, undo=request.undo)
    if about_one and not request.status:
        raise InputError("Give the entry's status too: suspected, dry, confirmed or repaired.")
    if request.pipe_id and request.xy:
        raise InputError("Give the place either as a pipe or as coordinates.")
    if not (request.run or request.status):
        return summary.scored(keeping.read(path, network.crs, reproject, zone), network)
    when = read_time(request.date, zone)
    leaks, dry = _read_run(request.run) if request.run else ([], {})

    def change(entries: list[Entry]) -> list[Entry]:
        entries = keeping.add_run(entries, network, leaks, dict.fromkeys(dry, when) if request.date else dry, when)
        if not request.status:
            return entries
        dated = when if request.date else None
        place = {"pipe_id": request.pipe_id, "xy": request.xy, "flow_lps": request.flow_lps, "note": request.note}
        return keeping.mark(entries, network, request.number, request.status, dated, **place)  # type: ignore[arg-type]

    if not os.path.lexists(path):
        change([])  # a bad request leaves no file behind
        geopackage.create(path, network.crs, wkt)
    return keeping.change(path, network, reproject, change, zone)


def read_time(text: str, zone: tzinfo | None = None) -> datetime:
    """A day without a time means its end, so that a leak may be found on the day that it began."""
    if not text:
        return keeping.now()
    try:
        time = geopackage.local_time(text, zone)
    except (ValueError, OverflowError, OSError):
        template = "Cannot read the date '{text}'. Write it like 2024-03-21 or 2024-03-21T14:30."
        raise InputError(template, text=text) from None
    return time if ":" in text else time.replace(hour=23, minute=59)


def _read_run(path: str) -> tuple[list[keeping.Suspect], dict[str, datetime]]:
    """Its leaks, and its dry pipes. All that is known of their search is that it holds for the run's event."""
    try:
        run = json.loads(Path(path).read_text(encoding="utf-8-sig"))
        began = datetime.fromisoformat(run["inputs"]["event"].partition("/")[0])
        leaks = [
            keeping.Suspect(leak["pipe_id"], float(leak["flow_lps"]), tuple(leak["area"]), float(leak["area_m"]), began)
            for leak in run.get("leaks", ())
        ]
        return leaks, dict.fromkeys(run["dry"], began)
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        template = "Cannot read {path} as the summary.json of a run. Check its name and folder."
        raise InputError(template, path=path) from None
