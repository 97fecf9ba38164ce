"""Putting times with and without UTC offsets on one local clock."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import datetime, tzinfo

import numpy as np

from ...errors import Message, some_of
from .series import Stamps
from .zones import offset_name

_DAY = 86400


class LocalClock:
    """Turns stamps into elapsed seconds, which run on through a clock change, and those into local time.

    The clock is the time zone if one was set, or else follows the offsets in the files. If there are neither,
    elapsed seconds are the times as written.
    """

    def __init__(self, stamps: Mapping[Stamps, str], zone: tzinfo | None) -> None:
        """`stamps` maps the times of each series to the name of its file."""
        with_offsets = [one for one in stamps if not np.isnan(one.offsets).all()]
        self.is_known = zone is not None or bool(with_offsets)
        self.warnings: list[str] = []
        # The UTC time from which each offset holds.
        self._since, self._offsets = np.zeros(1, np.int64), np.zeros(1, np.int64)
        if zone is not None:
            first, last = min(one.seconds.min() for one in stamps), max(one.seconds.max() for one in stamps)
            self._follow_zone(zone, int(first), int(last))
        elif with_offsets:
            self._follow_stamps(with_offsets)
            plain = dict.fromkeys(name for one, name in stamps.items() if np.isnan(one.offsets).any())
            if plain:
                template = (
                    "Times in {names} have no UTC offset, and were taken to be on the clock of those that have "
                    "({offset}). If they are not, set the time zone."
                )
                self.warnings.append(Message(template, names=some_of(plain), offset=offset_name(self._offsets[0])))
            elif not self._offsets.any():
                note = Message("Times are in UTC, and so are the periods. For local time, set the time zone.")
                self.warnings.append(note)

    def _follow_zone(self, zone: tzinfo, first: int, last: int) -> None:
        def offsets(times: np.ndarray) -> np.ndarray:
            local = (datetime.fromtimestamp(max(time, _DAY), zone).utcoffset() for time in times.tolist())
            return np.array([offset.total_seconds() if offset else 0 for offset in local], np.int64)

        days = np.arange(first // _DAY - 2, last // _DAY + 3) * _DAY
        quarters = [day + np.arange(0, _DAY, 900) for day in days[:-1][np.diff(offsets(days)) != 0]]
        times = np.unique(np.concatenate([days, *quarters]))
        self._keep_changes(times, offsets(times))

    def _follow_stamps(self, stamps: list[Stamps]) -> None:
        local = [one for one in stamps if np.nan_to_num(one.offsets).any()] or stamps
        offsets = np.concatenate([one.offsets for one in local])
        utc = np.concatenate([one.seconds for one in local]) - offsets
        order = np.argsort(utc, kind="stable")[: np.isfinite(utc).sum()]
        self._keep_changes(utc[order].astype(np.int64), offsets[order].astype(np.int64))
        if (np.diff(self._since[1:]) < 7 * _DAY).any() or (np.abs(np.diff(self._offsets)) > 3600).any():
            # No clock changes so often or so far: these are several clocks. The first series' will do.
            if len(local) > 1:
                self._follow_stamps(local[:1])
            else:
                values, counts = np.unique(offsets[order], return_counts=True)
                self._since, self._offsets = self._since[:1], values[[counts.argmax()]].astype(np.int64)

    def _keep_changes(self, utc: np.ndarray, offsets: np.ndarray) -> None:
        changes = np.concatenate([[True], np.diff(offsets) != 0])
        self._since, self._offsets = utc[changes], offsets[changes]

    def offset(self, elapsed: np.ndarray) -> np.ndarray:
        """Seconds by which local time is ahead of the elapsed time."""
        return self._offsets[np.searchsorted(self._since[1:], elapsed, side="right")]

    def elapsed(self, stamps: Stamps) -> np.ndarray:
        """(k,) int."""
        written = stamps.seconds
        if not self.is_known:
            return written
        # In the hour that comes twice, a time's second row is the later one.
        early, late = (written - self.offset(written + shift) for shift in (-_DAY, _DAY))
        is_early, is_late = (utc + self.offset(utc) == written for utc in (early, late))
        is_first = np.zeros(len(written), bool)
        is_first[np.unique(written, return_index=True)[1]] = True
        if written[0] > written[-1]:  # newest first
            is_first[:] = False
            is_first[len(written) - 1 - np.unique(written[::-1], return_index=True)[1]] = True
        plain = np.where(is_late & ~(is_early & is_first), late, early)
        return np.where(np.isnan(stamps.offsets), plain, written - stamps.offsets).astype(np.int64)
