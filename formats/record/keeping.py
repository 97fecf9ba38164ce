"""The changes that are made to the leak record. Each takes all its entries, and returns them."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, tzinfo
from typing import Any, Callable

from ...errors import InputError
from ...estimator.model.network import Network
from ...estimator.model.searches import LONGEST_HUNT
from ..assets.places import Reproject
from . import history
from .entries import REACH, UNMOVED, Entry, place
from .geopackage import Record, opened
from .statuses import STATUSES

How = Callable[[list[Entry]], list[Entry]]
DATE_OF = {"suspected": "suspected", "dry": "searched", "confirmed": "confirmed", "repaired": "repaired"}


@dataclass(frozen=True)
class Suspect:
    """What the record keeps of a leak that a run named."""

    pipe_id: str
    flow_lps: float
    area: tuple[str, ...]
    area_m: float
    began: datetime


def now() -> datetime:
    return datetime.now().replace(microsecond=0)


def read(
    path: str | os.PathLike[str], crs: str | None, reproject: Reproject, zone: tzinfo | None = None
) -> tuple[Entry, ...]:
    with opened(path, crs, reproject, zone) as record:
        return tuple(record.entries())


def changes(path: str | os.PathLike[str], zone: tzinfo | None = None) -> list[history.Change]:
    with opened(path, None, lambda xy, *_: xy, zone) as record:
        return history.changes(record)


def change(
    path: str | os.PathLike[str],
    network: Network,
    reproject: Reproject,
    how: How = list,
    zone: tzinfo | None = None,
    *,
    undo: int | None = None,
) -> list[Entry]:
    """Make a change, or undo the one of that number, and keep what it replaces in the history."""
    with opened(path, network.crs, reproject, zone, write=True) as record:
        if record.own_crs and not network.crs and not _lies_on(record.entries(), network):
            template = "The leak record {path} has a CRS, and the network has none. Give the network's CRS."
            raise InputError(template, path=path)
        with history.kept(record, numbered=False):  # what follows from the crews' own edits is no part of the change
            entries = _bring_up_to_date(record, network)
        with history.kept(record, undoes=undo):
            if undo is None:
                record.save(how(entries))
            else:
                history.undo(record, undo)
            return _bring_up_to_date(record, network)


def _lies_on(entries: Sequence[Entry], network: Network) -> bool:
    """Whether any point is near a pipe, which shows that the two share their CRS."""
    return bool(place([entry for entry in entries if entry.xy], network))


def _bring_up_to_date(record: Record, network: Network) -> list[Entry]:
    """What follows from each entry's place and dates."""
    entries, time = record.entries(), now()
    scored = {each.entry.number: each.entry for each in place(entries, network)}
    return record.save(
        replace(
            scored.get(entry.number, entry),
            lost_m3=entry.lost(time),
            counted_m3=entry.counted(time) if entry.typed_m3 is None else None,
        )
        for entry in entries
    )


def middle(network: Network, pipe_id: str) -> tuple[float, float] | None:
    link = network.link_index.get(pipe_id)
    if link is None or not network.is_pipe[link]:
        raise InputError("{network} has no pipe {pipe_id}. Check its ID.", network=network.source, pipe_id=pipe_id)
    x, y = network.midpoint(link).tolist()
    return (x, y) if math.isfinite(x + y) else None


def suspect(entries: Sequence[Entry], network: Network, leaks: Iterable[Suspect], when: datetime) -> list[Entry]:
    """A leak whose area meets that of one still open is the same leak: a suspected one takes the newer estimate."""
    here = {each.entry.number: each.entry for each in place(entries, network)}
    result = list(entries)
    for leak in leaks:
        fresh = Entry(
            "suspected", **vars(leak), suspected=when, xy=middle(network, leak.pipe_id), run_lps=leak.flow_lps
        )
        for row, entry in enumerate(entries):
            known = here.pop(entry.number) if _is_same(here.get(entry.number), leak) else None
            if known is not None:
                if known.status == "suspected":
                    result[row] = _estimated_again(entry, fresh, network)
                break
        else:
            result.append(fresh)
    return result


def _is_moved(entry: Entry, network: Network) -> bool:
    """Whether a person has put its point somewhere."""
    link = network.link_index.get(entry.pipe_id)
    return entry.xy is not None and (link is None or math.dist(entry.xy, network.midpoint(link)) > UNMOVED)


def _estimated_again(entry: Entry, fresh: Entry, network: Network) -> Entry:
    """A newer run replaces only what an older one gave."""
    if entry.flow_lps in (None, entry.run_lps):
        entry = replace(entry, flow_lps=fresh.flow_lps, run_lps=fresh.run_lps)
    if not (entry.found_on or _is_moved(entry, network)):
        entry = replace(entry, pipe_id=fresh.pipe_id, area=fresh.area, area_m=fresh.area_m, xy=fresh.xy)
    return replace(entry, began=entry.began or fresh.began)


def add_run(
    entries: Sequence[Entry], network: Network, leaks: Iterable[Suspect], dry: Mapping[str, datetime], when: datetime
) -> list[Entry]:
    """A run's leaks, and those of its dry pipes that no entry tells of yet. `dry` has the time of each search."""
    told = {
        name
        for each in place(entries, network)
        for name in each.entry.area or (each.entry.pipe_id,)
        if each.entry.status == "dry"
        and name in dry
        and (each.entry.searched or datetime.min) + LONGEST_HUNT >= dry[name]
    }
    result = suspect(entries, network, leaks, when)
    return result + [_dry(network, name, time) for name, time in dry.items() if name not in told]


def _dry(network: Network, pipe_id: str, when: datetime) -> Entry:
    return Entry("dry", pipe_id=pipe_id, searched=when, xy=middle(network, pipe_id))


def _is_same(entry: Entry | None, leak: Suspect) -> bool:
    if (
        entry is None
        or entry.status == "dry"
        or (entry.status == "repaired" and (entry.repaired or leak.began) <= leak.began)
    ):
        return False
    return not {*entry.area, entry.found_on}.isdisjoint(leak.area)


def mark(
    entries: Sequence[Entry],
    network: Network,
    number: int | None,
    status: str,
    when: datetime | None = None,
    *,
    pipe_id: str = "",
    xy: tuple[float, float] | None = None,
    flow_lps: float | None = None,
    note: str = "",
) -> list[Entry]:
    """Give an entry a status, or with no `number` add one. `xy` or `pipe_id` is where the leak really was.

    The entry keeps all that is not given anew. Without `when`, the status is dated now, unless it has its date.
    """
    if status not in STATUSES:
        template = "'{status}' is not a status. Use one of {choices}."
        raise InputError(template, status=status, choices=", ".join(STATUSES))
    if flow_lps is not None and not 0 < flow_lps < math.inf:
        raise InputError("A leak of {flow:g} L/s cannot be. Give a size above 0.", flow=flow_lps)
    old = next((entry for entry in entries if number is not None and entry.number == number), None)
    if old is None and number is not None:
        raise InputError("The leak record has no entry {number}. Check its number.", number=number)
    if old is None and not (pipe_id or xy):
        raise InputError("A new entry needs a place. Give its pipe or its coordinates.")
    is_new_search = status == "dry" and not (pipe_id or xy or note or flow_lps)
    dated = getattr(old, DATE_OF[status]) if old and not (when or is_new_search) else None
    when = dated or when or now()
    entry = replace(old or Entry(status, pipe_id=pipe_id, began=None if status == "dry" else when), status=status)
    if entry.began and when < entry.began and status != "suspected" and not dated:
        template = "{when:%Y-%m-%d %H:%M} is before the leak began, on {began:%Y-%m-%d %H:%M}. Check the date."
        raise InputError(template, when=when, began=entry.began)
    dates: dict[str, Any] = {DATE_OF[status]: when}
    if status == "repaired":
        dates["confirmed"] = entry.confirmed or when
    entry = replace(entry, **dates)
    if flow_lps:
        entry = replace(entry, flow_lps=flow_lps, run_lps=None)
    if note and f"\n{note}\n" not in f"\n{entry.note}\n":
        entry = replace(entry, note=f"{entry.note}\n{note}".strip())
    if (pipe_id or xy) and old and not entry.is_real:
        raise InputError("Only a confirmed or repaired leak has a real place. Leave the place out, or add a new entry.")
    if pipe_id or xy:
        entry = replace(entry, xy=xy or middle(network, pipe_id), found_on=pipe_id if entry.is_real else "")
        if not place([entry], network):
            template = "That place is over {reach:g} m from every pipe. Mark the leak where it lies on the main."
            raise InputError(template, reach=REACH)
    elif not entry.is_real:
        entry = replace(entry, in_area=None, miss_m=None)
    return [entry if each is old else each for each in entries] if old else [*entries, entry]


def set_dry(
    entries: Sequence[Entry], network: Network, added: Iterable[str], removed: Iterable[str], when: datetime
) -> list[Entry]:
    """Note single pipes as searched and dry, and take back the last such note of others.

    An entry to which a person has added anything is not deleted, but becomes suspected until it is dry again.
    """
    single = {
        (each.entry.pipe_id, each.entry.status): each.entry.number
        for each in place(entries, network)
        if not each.entry.area and (each.entry.status == "dry" or each.entry.searched)
    }
    added = list(added)
    wet = {single[name, "dry"] for name in removed if (name, "dry") in single}
    again = {single[name, "suspected"] for name in added if (name, "suspected") in single}
    result = []
    for entry in entries:
        if entry.number in again:
            result.append(replace(entry, status="dry", searched=when))
        elif entry.number not in wet:
            result.append(entry)
        elif entry.has_own_cells or _is_moved(entry, network) or entry != _as_ticked(entry):
            result.append(replace(entry, status="suspected"))
    return result + [_dry(network, name, when) for name in added if (name, "suspected") not in single]


def _as_ticked(entry: Entry) -> Entry:
    return Entry("dry", entry.number, entry.pipe_id, searched=entry.searched, xy=entry.xy)
