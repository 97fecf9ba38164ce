"""An entry of the leak record, and where it lies on a network."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

import numpy as np

from ...estimator.model.network import Network
from ..assets.places import pipe_snapper

REACH = 100.0  # m: an entry further from the network is about another one, whatever its pipe's ID
UNMOVED = 0.05  # m


@dataclass(frozen=True)
class Entry:
    """A leak, or one pipe that was searched and dry. Times are on the local clock."""

    status: str
    number: int | None = None  # its feature's ID, once it is in the file
    pipe_id: str = ""  # the pipe that the run named
    area: tuple[str, ...] = ()  # the run's search area; empty if no run led to this entry
    area_m: float | None = None
    flow_lps: float | None = None
    began: datetime | None = None  # when it is first known to have run
    suspected: datetime | None = None
    searched: datetime | None = None  # and found dry
    confirmed: datetime | None = None
    repaired: datetime | None = None
    lost_m3: float | None = None  # as typed, or as counted when the record was last written
    found_on: str = ""  # the pipe where it really was
    in_area: bool | None = None
    miss_m: float | None = None  # from the middle of the named pipe to where it really was
    note: str = ""
    xy: tuple[float, float] | None = None  # the named pipe's middle, until the crew marks the real place
    # What we last put into `flow_lps` and `lost_m3`. Where those differ from these, a person entered them.
    run_lps: float | None = None
    counted_m3: float | None = None
    has_own_cells: bool = field(default=False, compare=False)  # in columns that the utility added

    @property
    def is_real(self) -> bool:
        return self.status in ("confirmed", "repaired")

    @property
    def since(self) -> datetime | None:
        """An entry that a crew added by hand may have only the later dates."""
        return self.began or self.suspected or self.confirmed

    @property
    def ended(self) -> datetime | None:
        """An entry keeps its dates when its status goes back, so the date of a repair counts only with that status."""
        return self.repaired if self.status == "repaired" else None

    @property
    def typed_m3(self) -> float | None:
        return None if self.lost_m3 == self.counted_m3 else self.lost_m3

    def lost(self, now: datetime) -> float | None:
        """m³, as typed or else as counted."""
        return self.counted(now) if self.typed_m3 is None else self.typed_m3

    def counted(self, now: datetime) -> float | None:
        """m³ from when it began until its repair, or until `now`. A dry search lost none."""
        end = self.repaired if self.status == "repaired" else now
        if self.status == "dry" or self.flow_lps is None or self.since is None or end is None:
            return None
        return round(self.flow_lps * max((end - self.since).total_seconds(), 0) / 1000, 1)


@dataclass(frozen=True)
class Placed:
    entry: Entry
    link: int  # where the leak is, or is thought to be
    along: float = 0.5


def place(entries: Sequence[Entry], network: Network) -> list[Placed]:
    """The entries that are about this network, with `found_on` and its score taken from where each point now lies."""
    if not entries:
        return []
    xy = np.array([entry.xy or (np.nan, np.nan) for entry in entries])
    mapped = network.is_pipe & np.isfinite(network.xy[network.start, 0] + network.xy[network.end, 0])
    nearby, scale = (pipe_snapper(network).near(xy), pipe_snapper(network).scale) if mapped.any() else (None, 1.0)
    placed = []
    for row, entry in enumerate(entries):
        named = _pipe(network, entry.pipe_id)
        off = math.nan if named is None else scale * math.dist(xy[row], network.midpoint(named))
        link, along = _pipe(network, entry.found_on or entry.pipe_id), 0.5
        if nearby is not None and entry.xy is not None:
            if nearby.distance[row, 0] > REACH:
                continue
            if (entry.is_real and not off <= UNMOVED) or not entry.pipe_id:
                link, along = int(nearby.link[row, 0]), float(nearby.along[row, 0])
                entry = replace(entry, found_on=network.link_ids[link] if entry.is_real else "")
            elif named is not None and not entry.found_on and off > REACH + network.length[named] / 2:
                continue  # the ID has since gone to another pipe
        if link is not None:
            if entry.is_real and entry.found_on and entry.area:
                miss = entry.miss_m if math.isnan(off) else round(off, 1)
                entry = replace(entry, in_area=entry.found_on in entry.area, miss_m=miss)
            placed.append(Placed(entry, link, along))
    return placed


def _pipe(network: Network, name: str) -> int | None:
    link = network.link_index.get(name)
    return link if link is not None and network.is_pipe[link] else None
