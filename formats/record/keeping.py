"""The changes that are made to the leak record. Each takes all its entries, and returns them."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Callable

from ...errors import InputError
from ...estimator.model.network import Network
from ...estimator.model.searches import LONGEST_HUNT
from ..assets.places import Reproject
from .entries import REACH, STATUSES, Entry, place
from .geopackage import opened

Change = Callable[[list[Entry]], list[Entry]]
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


def read(path: str | os.PathLike[str], crs: str | None, reproject: Reproject) -> tuple[Entry, ...]:
    with opened(path, crs, reproject) as record:
        return tuple(record.entries())


def change(path: str | os.PathLike[str], network: Network, reproject: Reproject, how: Change = list) -> list[Entry]:
    """Make the change, and bring up to date what follows from each entry's place and dates."""
    with opened(path, network.crs, reproject, write=True) as record:
        entries = record.save(how(record.entries()))
        scored = {each.entry.number: each.entry for each in place(entries, network)}
        return record.save(replace(scored.get(entry.number, entry), lost_m3=entry.lost(now())) for entry in entries)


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
        fresh = Entry("suspected", **vars(leak), suspected=when, xy=middle(network, leak.pipe_id))
        for row, entry in enumerate(entries):
            known = here.pop(entry.number) if _is_same(here.get(entry.number), leak) else None
            if known is not None:
                if known.status == "suspected":
                    began = min(leak.began, known.began or leak.began)
                    result[row] = replace(
                        fresh, number=entry.number, began=began, suspected=entry.suspected, note=entry.note
                    )
                break
        else:
            result.append(fresh)
    return result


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
    when: datetime,
    *,
    pipe_id: str = "",
    xy: tuple[float, float] | None = None,
    flow_lps: float | None = None,
    note: str = "",
) -> list[Entry]:
    """Give an entry a status, or with no `number` add one. `xy` or `pipe_id` is where the leak really was."""
    if status not in STATUSES:
        template = "'{status}' is not a status. Use one of {choices}."
        raise InputError(template, status=status, choices=", ".join(STATUSES))
    if flow_lps is not None and not 0 < flow_lps < math.inf:
        raise InputError("A leak of {flow:g} L/s cannot be. Give a size above 0.", flow=flow_lps)
    old = next((entry for entry in entries if entry.number == number), None)
    if old is None and number is not None:
        raise InputError("The leak record has no entry {number}. Check its number.", number=number)
    if old is None and not (pipe_id or xy):
        raise InputError("A new entry needs a place. Give its pipe or its coordinates.")
    entry = replace(old or Entry(status, pipe_id=pipe_id, began=None if status == "dry" else when), status=status)
    if entry.began and when < entry.began and status != "suspected":
        template = "{when:%Y-%m-%d %H:%M} is before the leak began, on {began:%Y-%m-%d %H:%M}. Check the date."
        raise InputError(template, when=when, began=entry.began)
    dates = {name: getattr(entry, name) for name in DATE_OF.values()}
    if not (old and old.status == status and (pipe_id or xy or note or flow_lps) and dates[DATE_OF[status]]):
        dates[DATE_OF[status]] = when
    dates.update({DATE_OF[later]: None for later in STATUSES[STATUSES.index(status) + 1 :]})
    if status == "repaired":
        dates["confirmed"] = dates["confirmed"] or when
    entry = replace(entry, **dates, flow_lps=flow_lps or entry.flow_lps, note=note or entry.note)
    if (pipe_id or xy) and old and not entry.is_real:
        raise InputError("Only a confirmed or repaired leak has a real place. Leave the place out, or add a new entry.")
    if pipe_id or xy:
        entry = replace(entry, xy=xy or middle(network, pipe_id), found_on=pipe_id if entry.is_real else "")
        if not place([entry], network):
            template = "That place is over {reach:g} m from every pipe. Mark the leak where it lies on the main."
            raise InputError(template, reach=REACH)
    elif old and old.is_real and not entry.is_real:
        back = middle(network, entry.pipe_id) if entry.pipe_id in network.link_index else entry.xy
        entry = replace(entry, xy=back, found_on="", in_area=None, miss_m=None)
    return [entry if each is old else each for each in entries] if old else [*entries, entry]


def set_dry(
    entries: Sequence[Entry], network: Network, added: Iterable[str], removed: Iterable[str], when: datetime
) -> list[Entry]:
    """Note single pipes as searched and dry, and take back the last such note of others."""
    single = {
        each.entry.pipe_id: each.entry.number
        for each in place(entries, network)
        if each.entry.status == "dry" and not each.entry.area
    }
    gone = {single[name] for name in removed if name in single}
    kept = [entry for entry in entries if entry.number not in gone]
    return kept + [_dry(network, name, when) for name in added]
