"""A district's inflow without its weekly rhythm: the level that a leak raises."""

from __future__ import annotations

import numpy as np

from .series import NIGHT, mean, median, running_median, scatter

LEAST_COVER = 0.25  # of a day's weight: a night's readings are enough to tell its level
_LEAST_NOISE = 1e-4  # of the supply, so that a series without noise divides by something
_SURGE = 6.0  # times the usual scatter of its hours
_LEAST_SURGE = 0.25  # of the supply: less is garden watering


class FlowLevel:
    """Some weeks of hourly flow. Hours are counted from the first day's midnight."""

    def __init__(self, flow: np.ndarray, weekdays: np.ndarray, supply: float) -> None:
        """`flow` (24 d,) has NaN for gaps, `weekdays` (d,) are 0 for Monday, and `supply` is the mean inflow."""
        self.supply = supply
        days = flow.reshape(-1, 24)
        slow = running_median(median(days - median(days), 1), 3)[:, None]
        profile = _profile(days - slow, weekdays)
        rest = days - profile
        usual = mean(profile)
        self._is_busy = np.tile(usual >= np.nanquantile(usual, 2 / 3), len(days))
        weight = _weights(np.vstack([rest[lag:] - rest[:-lag] for lag in (1, 2, 3)]), _LEAST_NOISE * supply)
        self._day = float(weight[~np.isnan(median(rest))].sum())
        self.weight = np.where(np.isnan(rest), 0, weight).ravel()
        calm, self.surges = _without_surges(rest.ravel(), _LEAST_SURGE * supply)
        self.flow = np.nan_to_num(_without_spikes(calm))
        self._weights, self._sums = (np.append(0, np.cumsum(part)) for part in (self.weight, self.weight * self.flow))

    def cover(self, start: np.ndarray | int, end: np.ndarray | int) -> np.ndarray:
        """How much was read between these hours, in days of full readings."""
        return np.abs(self._between(self._weights, start, end)) / self._day

    def over(self, start: np.ndarray, end: np.ndarray, least: float = LEAST_COVER) -> np.ndarray:
        """The level between these hours; NaN where the cover is under `least`."""
        weight = np.where(self.cover(start, end) >= least, self._between(self._weights, start, end), np.nan)
        return self._between(self._sums, start, end) / weight

    def days(self, start: int, end: int) -> np.ndarray:
        """The level in each 24 hours from `start` on, or back, to `end`; NaN for a day with too few readings."""
        edges = np.append(np.arange(start, end, 24 if end > start else -24), end)
        return self.over(edges[:-1], edges[1:])

    def by_day(self, start: int, end: int) -> float:
        """The median flow in the busiest third of the hours; NaN if none was read."""
        flows = self.flow[start:end][(self._is_busy & (self.weight > 0))[start:end]]
        return float(np.median(flows)) if len(flows) else np.nan

    def by_night(self, start: int, end: int | None = None) -> float:
        """The median flow in the night hours from `start` on, or until `end`; NaN if they are too few to be a night."""
        hours = np.arange(len(self.flow))[start:end]
        is_read = self.weight.reshape(-1, 24).any(axis=0)
        is_night = is_read & (np.arange(24) < (NIGHT if is_read[:NIGHT].any() else 24))
        hours = hours[is_night[hours % 24] & (self.weight[hours] > 0)]
        return float(np.median(self.flow[hours])) if len(hours) >= is_night.sum() / 2 else np.nan

    @staticmethod
    def _between(sums: np.ndarray, start: np.ndarray | int, end: np.ndarray | int) -> np.ndarray:
        return sums.take(end, mode="clip") - sums.take(start, mode="clip")


def _profile(days: np.ndarray, weekdays: np.ndarray) -> np.ndarray:
    """(d, 24) What is usual at each hour: on that weekday if it was read often enough, or on its kind of day."""
    profile = np.tile(median(days), (len(days), 1))
    groups = [(weekdays < 5, 3), (weekdays >= 5, 3), *((weekdays == weekday, 4) for weekday in range(7))]
    usable = [(group, (~np.isnan(days[group])).sum(axis=0) >= least) for group, least in groups if group.sum() >= least]
    for group, is_known in usable:
        profile[group] = np.where(is_known, median(days[group]), profile[group])
    # The median of a few days is noisy. The mean of what lies near it is less so.
    most = 1.5 * scatter(days - profile)
    near = np.clip(days - profile, -most, most)
    shift = np.zeros(days.shape)
    for group, is_known in usable:
        shift[group] = np.where(is_known, mean(near[group]), shift[group])
    return profile + shift


def _weights(differences: np.ndarray, least: float) -> np.ndarray:
    """(24,) The weights of the steadiest daily mean: quiet hours count most, and hours that move together less.

    `differences` (p, 24) is how pairs of nearby days differ.
    """
    size = np.fmax(scatter(differences), least)
    # An hour that was hardly ever read would pass for a quiet one.
    count = (~np.isnan(differences)).sum(axis=0)
    size = np.where(count >= count.max() / 2, size, size.max())
    if count.max() < 15:  # too few days to tell
        size = np.full(24, size.max())
    scaled = np.nan_to_num(np.clip(differences / size, -2.5, 2.5))
    together = (scaled.T @ scaled / max(count.max(), 1) + np.eye(24)) / 2  # some weeks tell a correlation only roughly
    weight = np.linalg.solve(together, 1 / size) / size
    return np.maximum(weight / weight.max(), 0.02)


def _hourly_scatter(values: np.ndarray) -> np.ndarray:
    return np.tile(scatter(values.reshape(-1, 24)), len(values) // 24)


def _without_surges(flow: np.ndarray, least: float) -> tuple[np.ndarray, list[tuple[int, float]]]:
    """The flow without wide swings that are over within a day, and the hour and size of those that were rises."""
    usual = running_median(flow, 24)
    lead = running_median(flow, 2) - usual
    read = np.flatnonzero(~np.isnan(flow))
    is_wide = (np.abs(lead) > np.maximum(_SURGE * _hourly_scatter(lead), least))[read]
    calm, surges = flow.copy(), []
    for first, end in np.flatnonzero(np.diff(is_wide, prepend=False, append=False)).reshape(-1, 2):
        if end < len(read):  # else it is still running
            hours = read[first:end]
            calm[hours] = usual[hours]
            if len(hours) >= 3 and lead[hours].min() > 0:
                surges.append((int(hours[0]), float(np.median(lead[hours]))))
    return calm, surges


def _without_spikes(flow: np.ndarray) -> np.ndarray:
    """The flow with each hour pulled to within twice its scatter of the half day around it."""
    near = running_median(flow, 6)
    most = 2 * _hourly_scatter(flow - near)
    return near + np.clip(flow - near, -most, most)
