"""What the leak record adds up to: the water lost, and how often the search area held the leak."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from statistics import median

from ...errors import Translate
from ...estimator.model.network import Network
from .entries import Entry, place
from .statuses import STATUSES


@dataclass(frozen=True)
class Summary:
    counts: dict[str, int]  # by status
    searches: int  # areas with a known outcome: the leak's place was marked, or all of the area was dry
    held: int  # of those, the areas that held the leak
    unmarked: int  # confirmed leaks from a run whose real place nobody marked
    median_miss_m: float | None
    lost_m3: float  # by confirmed and repaired leaks
    running_lps: float  # of confirmed leaks that wait for repair

    def sentences(self, tr: Translate = str) -> list[str]:
        said = [tr("Suspected: {suspected}. Dry: {dry}. Confirmed: {confirmed}. Repaired: {repaired}.")]
        if self.searches:
            said.append(tr("The search area held the leak in {held} of {searches} searches."))
        if self.median_miss_m is not None:
            said.append(tr("The median distance from the named pipe's middle was {median_miss_m:,.0f} m."))
        if self.unmarked:
            said.append(tr("Not counted, since their real place is not marked: {unmarked}."))
        if self.lost_m3:
            said.append(tr("Confirmed leaks have lost {lost_m3:,.0f} m³."))
        if self.running_lps:
            said.append(tr("Still running: {running_lps:.1f} L/s."))
        return [text.format(**self.counts, **vars(self)) for text in said]


def scored(entries: Sequence[Entry], network: Network | None) -> list[Entry]:
    """Every entry. Those on this network are scored by where their points lie now, which a crew may have changed."""
    here = {each.entry.number: each.entry for each in place(entries, network)} if network else {}
    return [here.get(entry.number, entry) for entry in entries]


def summarise(entries: Sequence[Entry], now: datetime) -> Summary:
    real = [entry for entry in entries if entry.is_real]
    marked = [entry for entry in real if entry.area and entry.found_on]
    misses = [entry.miss_m for entry in marked if entry.miss_m is not None]
    return Summary(
        counts={status: sum(entry.status == status for entry in entries) for status in STATUSES},
        searches=len(marked) + sum(entry.status == "dry" and bool(entry.area) for entry in entries),
        held=sum(entry.found_on in entry.area for entry in marked),
        unmarked=sum(bool(entry.area) and not entry.found_on for entry in real),
        median_miss_m=median(misses) if misses else None,
        lost_m3=sum(entry.lost(now) or 0 for entry in real),
        running_lps=sum(entry.flow_lps or 0 for entry in real if entry.status == "confirmed"),
    )
