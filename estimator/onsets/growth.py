"""Finding slow growth: lasting rises in a daily series, apart from its steps and the season."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import Message
from ..progress import Progress
from .series import DAY, HOUR, WEEK, is_shared, mean_by, robust_sd, running_median, sd_by_hour

_SHORTEST = 3  # days between two bends of the trend
_LEAST_DAYS = 10
_SPELL = 21  # days that hot weather may last
_LEAST_GROWTH = 0.06  # of a district's supply: the season moves even calm night flows by nearly as much
_THRESHOLD = 5.5  # times the day-to-day noise


@dataclass(frozen=True)
class Rise:
    start: float  # s
    end: float
    size: float
    score: float  # the size over the day-to-day noise


def rises_in_flows(
    seconds: np.ndarray,
    flows: np.ndarray,
    supplies: np.ndarray,
    steps: Sequence[Mapping[int, float]],
    progress: Progress,
) -> list[list[Rise]]:
    """The slow rises in the night level of each of k districts, less those that the season or all districts share.

    `flows` (h, k) are hourly, `supplies` (k,) are mean inflows, and `steps` has each district's, as sizes by time.
    """
    nights = []
    found: list[list[Rise]] = []
    for flow, supply, own in zip(flows.T, supplies, steps):
        progress(len(found) / len(steps), Message("Looking for slow growth"))
        is_read = ~np.isnan(flow)
        days, night, demand = _night_levels(seconds[is_read], flow[is_read], list(own))
        nights.append((days, night / max(supply, 1e-9)))
        repairs = [time for time, size in own.items() if size < 0]
        spells = rises(days, night, list(own), max(_LEAST_GROWTH * supply, 1e-9), repairs)
        found.append(
            [rise for rise in spells if _lasts(rise, days, night) and not _is_season(rise, days, night, demand)]
        )
    for district, supply in enumerate(supplies):
        others = nights[:district] + nights[district + 1 :]
        found[district] = [
            rise
            for rise in found[district]
            if not is_shared(rise.size / supply, np.array([_change(rise, *other) for other in others]))
        ]
    return found


def _around(time: float, days: np.ndarray, values: np.ndarray) -> float:
    """A daily series' median in the week before and the week after a time; NaN if neither was read."""
    near = values[np.abs(days - time / DAY) <= 7]
    return float(np.median(near)) if len(near) else np.nan


def _change(rise: Rise, days: np.ndarray, values: np.ndarray) -> float:
    """From just before the rise to just after it."""
    return _around(rise.end + 4 * DAY, days, values) - _around(rise.start - 4 * DAY, days, values)


def _lasts(rise: Rise, days: np.ndarray, night: np.ndarray) -> bool:
    """A rise as quick as a hot spell must outlast one: most of it must stand in the fourth week.

    Until then, only one that is beyond doubt counts.
    """
    first, last = rise.start / DAY, rise.end / DAY
    if last - first >= _SPELL:
        return True
    before, after = night[(days >= first - 14) & (days <= first)], night[days >= first + _SPELL][:7]
    if len(after) < 3 or not len(before):
        return rise.score >= 2 * _THRESHOLD
    return float(np.median(after) - np.median(before)) > 0.75 * rise.size


def _is_season(rise: Rise, days: np.ndarray, night: np.ndarray, demand: np.ndarray) -> bool:
    """Night use rises with the day's. A rise is the season's if that could make half of it, were all night flow use.

    Night watering may start weeks into the season, so the day's use is held against the usual one too.
    """
    most_night_use = max(float(np.quantile(night / np.maximum(demand, 0.1), 0.1)), 0.0)
    before = min(_around(rise.start, days, demand), float(np.median(demand)))
    return most_night_use * (_around(rise.end, days, demand) - before) > rise.size / 2


def _night_levels(seconds: np.ndarray, flow: np.ndarray, steps: Sequence[float]) -> tuple[np.ndarray, ...]:
    """The days (d,) that were read whole, each as a night level plus a multiple of the profile above its minimum."""
    day = seconds // DAY
    count = np.bincount(day - day[0])[day - day[0]]
    is_whole = (count >= 0.75 * np.median(count)) & ~np.isin(day, np.array(steps) // DAY)
    seconds, flow = seconds[is_whole], flow[is_whole]
    days, index = np.unique(seconds // DAY, return_inverse=True)
    if len(days) < _LEAST_DAYS:
        return days[:0], np.zeros(0), np.zeros(0)
    slot = seconds % (WEEK if len(days) >= 28 else DAY) // HOUR
    weight = sd_by_hour(seconds, flow[:, None]) ** -2.0  # quiet hours tell most

    def daily(values: np.ndarray) -> np.ndarray:
        return mean_by(index, weight * values) / mean_by(index, weight)

    mean = daily(flow)
    profile = mean_by(slot, flow - mean[index])[slot]
    swing = profile - daily(profile)[index]
    power = daily(swing**2)
    if np.sqrt(power.min()) <= 0.02 * abs(mean.mean()):  # a flat profile, or a reading a day, tells nothing apart
        return days, mean, np.ones(len(days))
    demand = daily(swing * flow) / power
    night = mean - demand * (daily(profile) - profile.min())
    if len(days) >= 28:
        night, demand = _less_weekdays(days, night), _less_weekdays(days, demand)
    return days, night, demand


def _less_weekdays(days: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The values without each weekday's usual lead over the days around it."""
    lead = values - running_median(values, 3)
    usual = {weekday: np.median(lead[days % 7 == weekday]) for weekday in set(days % 7)}
    return values - np.array([usual[weekday] for weekday in days % 7])


def rises(
    days: np.ndarray, values: np.ndarray, steps: Sequence[float], least: float, repairs: Sequence[float] = ()
) -> list[Rise]:
    """The spells in which a daily quantity (d,) rises by `least`, and by more than its noise. A repair ends one."""
    if len(days) < _LEAST_DAYS:
        return []
    jumps = [days > step // DAY for step in steps]
    spell = np.sum([np.zeros(len(days)), *jumps], axis=0)
    usual_noise = max(_noise(values, spell), least / 50)
    bends = _bends(days, values, jumps, usual_noise)
    ends = np.array(repairs, int) // DAY
    edges = np.union1d(bends, ends[(ends > days[0]) & (ends < days[-1])])
    trend = np.interp(edges, bends, _levels(days, values, jumps, bends))
    slope = np.diff(trend) / np.diff(edges)
    is_rising = slope > least / 60  # growth of less than `least` in two months is left to the season
    # Where it steepens much, another leak has joined.
    goes_on = is_rising[:-1] & is_rising[1:] & (slope[1:] < 3 * slope[:-1]) & ~np.isin(edges[1:-1], ends)
    firsts = np.flatnonzero(is_rising & ~np.append(False, goes_on))
    lasts = np.flatnonzero(is_rising & ~np.append(goes_on, False)) + 1
    found = []
    for first, last in zip(firsts, lasts):
        size = float(trend[last] - trend[first])
        # Summer nights are restless as well as high.
        near = (days >= edges[first]) & (days <= edges[last] + 14)
        noise = max(usual_noise, float(np.nan_to_num(_noise(values[near], spell[near]), posinf=0)))
        if size > max(least, _THRESHOLD * noise):
            # A bend is placed too early where the season leads up to it, so it starts once it stands out of the noise.
            spell_of = slice(first, last + 1)
            start = np.ceil(np.interp(min(2 * noise, size / 8), trend[spell_of] - trend[first], edges[spell_of]))
            found.append(Rise(float(start * DAY), float((edges[last] + 1) * DAY), size, size / noise))
    return found


def _noise(values: np.ndarray, spell: np.ndarray) -> float:
    """The noise within spells between jumps, also where it lasts a few days. Second differences ignore a trend."""
    found = []
    for lag in (1, 2, 4):
        bent = values[2 * lag :] - 2 * values[lag:-lag] + values[: -2 * lag]
        bent = bent[spell[2 * lag :] == spell[: -2 * lag]]
        if len(bent) >= 5 * lag:
            found.append(float(robust_sd(bent)) / 6**0.5)
    return max(found, default=np.inf)


def _basis(days: np.ndarray, jumps: list[np.ndarray], bends: np.ndarray) -> np.ndarray:
    return np.column_stack([*(np.interp(days, bends, unit) for unit in np.eye(len(bends))), *jumps])


def _levels(days: np.ndarray, values: np.ndarray, jumps: list[np.ndarray], bends: np.ndarray) -> np.ndarray:
    """The fitted trend at its bends, without the jumps."""
    return np.linalg.lstsq(_basis(days, jumps, bends), values, rcond=None)[0][: len(bends)]


def _bends(days: np.ndarray, values: np.ndarray, jumps: list[np.ndarray], noise: float) -> np.ndarray:
    """The days at which a broken line through the values bends, with the first and the last."""
    age = (days - days[0]).astype(float)[:, None]

    def onwards(series: np.ndarray) -> np.ndarray:
        return np.cumsum(series[::-1], axis=0)[::-1]

    # A bend on a day adds a hinge: 0 until then, and the days since after it. This is the square of its length.
    squares = (onwards(age**2) - 2 * age * onwards(age) + age**2 * onwards(np.ones(age.shape)))[:, 0]

    def best(bends: np.ndarray) -> tuple[float, int]:
        vectors, sizes, _ = np.linalg.svd(_basis(days, jumps, bends), full_matrices=False)
        vectors = vectors[:, sizes > 1e-9]
        series = np.column_stack([values - vectors @ (values @ vectors), vectors])
        along = onwards(age * series) - age * onwards(series)  # each hinge's product with each series
        gain = along[:, 0] ** 2 / np.maximum(squares - (along[:, 1:] ** 2).sum(axis=1), 1e-3)
        gain[np.abs(days[:, None] - bends).min(axis=1) < _SHORTEST] = 0
        return float(gain.max()), int(days[gain.argmax()])

    bends = days[[0, -1]]
    while (found := best(bends))[0] > (4 * noise) ** 2:
        bends = np.sort(np.append(bends, found[1]))
        at = int(np.searchsorted(bends, found[1]))
        for index in (at - 1, at + 1, at):  # its neighbours were placed without it
            if 0 < index < len(bends) - 1:
                rest = np.delete(bends, index)
                gain, day = best(rest)
                bends = np.sort(np.append(rest, day)) if gain > 0 else bends
    return bends
