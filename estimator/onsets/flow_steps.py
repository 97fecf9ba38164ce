"""Steps in districts' inflows: the days after each hour, against the days before it.

A step's score is its size over the standard deviation of the days around it, so a hot spell or an erratic customer
raises the bar by itself. What most districts do at once is no step.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from ...errors import Message
from ..progress import Progress
from .flow_level import LEAST_COVER, FlowLevel
from .series import DAY, HOUR, is_shared, median, scatter, weekday

THRESHOLD = 2.4  # real districts pass it by themselves a little under once a year

_WINDOW, _MARGIN = 56, 14  # days fitted together: enough to learn the week, too few for the season to change it
_SIDE = 10  # days on either side of a step that judge it
_FADE = 4.0  # days over which a day's say in the size falls by e
_LEAST_DEVIATION = 0.017  # of the supply: what meters and seasons do to even the calmest district
_CALM = 0.006  # of the supply: a district whose level moves less from day to day may show smaller steps,
_PLAIN = 6.5  # at this many standard errors
_MOST_BY_DAY = 2.5  # times a step's size: a leak adds the same by day as by night, and demand adds far more
_BRIEF = 12.0  # how far short spells are distrusted: weather lasts for days, and leaks for weeks
_UNFINISHED = 2.0  # the same for a spell that is cut short by the end of the readings, or by a step the same way
_CONFIRMED_AFTER, _NEW_FOR = 3, 7  # days
_MOST_STEPS = 8  # in a window


@dataclass(frozen=True)
class FlowStep:
    time: int  # s
    size: float  # m³/s
    score: float
    is_new: bool = False  # too recent to be sure of


def steps_in_flows(
    hours: np.ndarray, flows: np.ndarray, supplies: np.ndarray, progress: Progress
) -> tuple[list[list[FlowStep]], list[list[FlowStep]]]:
    """The steps and the passing surges of each of k districts.

    `hours` (h,) count from 1970, `flows` (h, k) are their means, and `supplies` (h, k) include the metered customers.
    """
    steps: list[list[FlowStep]] = [[] for _ in flows.T]
    surges: list[list[FlowStep]] = [[] for _ in flows.T]
    windows = list(_windows(hours // 24))
    for number, (days, core) in enumerate(windows):
        rows = slice(*np.searchsorted(hours, [24 * days[0], 24 * (days[-1] + 1)]))
        levels = {}
        for district, (flow, supply) in enumerate(zip(flows[rows].T, supplies[rows].T)):
            progress((number + district / len(steps)) / len(windows), Message("Looking for onsets"))
            if len(np.unique(hours[rows][~np.isnan(flow)] // 24)) >= 3:
                grid = np.full(24 * len(days), np.nan)
                grid[hours[rows] - 24 * days[0]] = flow
                levels[district] = FlowLevel(grid, weekday(days * DAY), max(float(np.nanmean(np.abs(supply))), 1e-6))
        at = np.arange(24 * len(days))
        moves = np.array([(one.over(at, at + 48) - one.over(at - 48, at)) / one.supply for one in levels.values()])
        for row, (district, level) in enumerate(levels.items()):
            passing = [FlowStep(hour * HOUR, size, 0.0) for hour, size in level.surges]
            for kept, found in ((steps, _Search(level, moves, row).steps()), (surges, passing)):
                placed = (replace(step, time=step.time + int(days[0]) * DAY) for step in found)
                kept[district] += [step for step in placed if core[0] <= step.time / DAY < core[1]]
    return [_each_once(found) for found in steps], [_each_once(found) for found in surges]


def _windows(days: np.ndarray) -> Iterator[tuple[np.ndarray, tuple[float, float]]]:
    """Overlapping runs of days, each with the span whose steps count. Neighbours share a few days of that."""
    first, end = int(days[0]), int(days[-1]) + 1
    for start in range(first, end, _WINDOW - 2 * _MARGIN):
        is_last = start + _WINDOW >= end
        core = (start + _MARGIN - 2 if start > first else -np.inf, np.inf if is_last else start + _WINDOW - _MARGIN + 2)
        if np.searchsorted(days, start) < np.searchsorted(days, start + _WINDOW):
            yield np.arange(max(first, min(start, end - _WINDOW)), min(start + _WINDOW, end)), core
        if is_last:
            return


def _each_once(steps: list[FlowStep]) -> list[FlowStep]:
    """Two windows may both have seen a step."""
    kept: list[FlowStep] = []
    for step in sorted(steps, key=lambda step: -step.score):
        if all(abs(step.time - other.time) > (2 * DAY if step.size * other.size > 0 else DAY) for other in kept):
            kept.append(step)
    return sorted(kept, key=lambda step: step.time)


class _Search:
    """One district in one window. Its times count from the window's start."""

    def __init__(self, level: FlowLevel, moves: np.ndarray, row: int) -> None:
        """`moves` (k, h) is how each district changes across each hour, over its supply. This one is at `row`."""
        self._level, self._moves, self._row = level, moves, row
        self._at = np.arange(len(level.flow))
        self._daily = level.over(self._at[:-23], self._at[:-23] + 24)
        self._end = int(np.flatnonzero(level.weight)[-1]) + 1
        self._day_to_day = self._noise(())

    def steps(self) -> list[FlowStep]:
        """Propose too many, then drop the weakest until each stands between its neighbours."""
        sizes = self._proposed()
        self._day_to_day = self._noise([hour for hour, size in sizes.items() if abs(size) > 3 * self._day_to_day])
        hours = sorted(sizes)
        judged = cache(partial(self._judged, proposed=sizes))  # dropping a step changes only its neighbours
        while hours:
            edges = [0, *hours, len(self._at)]
            found = list(map(judged, edges, edges[1:], edges[2:]))
            weakest = min(found, key=lambda step: step.score)
            if weakest.score >= THRESHOLD:
                return found
            hours.remove(weakest.time // HOUR)
        return []

    def _noise(self, steps: Sequence[int]) -> float:
        """The level's scatter from one day to the next, apart from any trend and from the steps at these hours."""
        change = self._daily[24:] - self._daily[:-24]
        apart = change.copy()
        for hour in steps:
            apart[max(hour - 47, 0) : hour] = np.nan
        change = apart if np.isfinite(apart).sum() >= 3 * 24 else change
        return float(np.nan_to_num(scatter(change - median(change)))) / 2**0.5

    def _proposed(self) -> dict[int, float]:
        """The largest changes in the level, by their hour, each found with the earlier ones taken off."""
        level, at = self._level, self._at
        growing = np.exp(at / (24 * _FADE))

        def sides(values: np.ndarray) -> np.ndarray:
            before = np.append(0, np.cumsum(values * growing)[:-1]) / growing
            return np.array([before, np.cumsum((values / growing)[::-1])[::-1] * growing])

        weights = np.maximum(sides(level.weight), 1e-12)
        certainty = (1 / weights).sum(axis=0) ** -0.5
        is_free = (level.weight > 0) & (level.cover(0, at) >= 0.75) & (level.cover(at, len(at)) >= LEAST_COVER)
        flow = level.flow.copy()
        sizes: dict[int, float] = {}
        while len(sizes) < _MOST_STEPS and is_free.any():
            before, after = sides(flow * level.weight) / weights
            hour = int(np.where(is_free, np.abs(after - before) * certainty, -1).argmax())
            size = after[hour] - before[hour]
            if abs(size) < max(2 * self._day_to_day, 2 * _CALM * level.supply):
                break
            sizes[hour] = size
            flow[hour:] -= size
            is_free[max(hour - 24, 0) : hour + 25] = False
        return sizes

    def _wander(self, hour: int, size: float) -> float:
        """How one week differs from the next all through the window, but for this step."""
        span = 24 * int(np.clip(len(self._at) // (4 * 24), 1, 7))
        at = self._at[span : len(self._at) - span : 6]
        change = self._level.over(at, at + span) - self._level.over(at - span, at)
        change -= size * np.maximum(1 - np.abs(at - hour) / span, 0)
        # More than a random walk would stray is the work of other steps.
        return float(np.clip(np.nan_to_num(scatter(change)) if len(at) else 0, self._day_to_day, 3 * self._day_to_day))

    def _judged(self, first: int, hour: int, last: int, proposed: Mapping[int, float]) -> FlowStep:
        """The step at `hour`, from the days between the steps at `first` and `last`."""
        level = self._level
        sides = [level.days(hour, first), level.days(hour, last)]
        ages = [np.flatnonzero(~np.isnan(side))[:_SIDE] for side in sides]
        before, after = (side[age] for side, age in zip(sides, ages))
        if not (len(before) and len(after)):
            return FlowStep(hour * HOUR, 0.0, 0.0)
        size = _faded_mean(after) - _faded_mean(before)
        sign = 1.0 if size > 0 else -1.0
        by_day = level.by_day(hour, min(hour + 96, last)) - level.by_day(max(hour - 96, first), hour)
        if sign * by_day > _MOST_BY_DAY * abs(size) or is_shared(
            abs(size) / level.supply, sign * np.delete(self._moves[:, hour], self._row)
        ):
            return FlowStep(hour * HOUR, 0.0, 0.0)

        # A burst is all there within hours, which a change of weather is not.
        near = level.over(np.array([max(hour - 12, first), hour]), np.array([hour, min(hour + 12, last)]), 0.05)
        sudden = float(np.clip(np.nan_to_num((near[1] - near[0]) / (size or 1)), 0, 1.2))
        evidence = abs(size) * (3 + sudden) / 4
        squares, freedom = len(before) * before.var() + len(after) * after.var(), len(before) + len(after) - 2
        deviation = _pooled(squares, freedom, self._wander(hour, size), len(self._at) / 24 / 3)
        earlier, later = (_UNFINISHED if proposed.get(edge, 0) * size > 0 else _BRIEF for edge in (first, last))

        # A gap may hide the slope that would tell a drift from a step.
        start, end = max(hour - 48, 0), min(hour + 48, self._end)
        unread = max((end - start) / 24 - float(level.cover(start, end)) - 0.5, 0.0)

        def score(distrust: float) -> float:
            brief = earlier * (1 / len(before) - 1 / _SIDE) + distrust * (1 / len(after) - 1 / _SIDE)
            error = np.hypot(deviation * (1 + brief) ** 0.5, _LEAST_DEVIATION * level.supply)
            return evidence / float(error * (1 + unread) ** 0.5)

        step = FlowStep(hour * HOUR, size, score(later))
        if min(len(before), len(after)) >= _SIDE // 2 and self._day_to_day < _CALM * level.supply:
            jump, error = self._jump(np.append(-0.5 - ages[0], 0.5 + ages[1]), np.append(before, after))
            if (sharp := sign * jump / (error * (1 + unread)) * THRESHOLD / _PLAIN) > step.score:
                step = replace(step, size=jump, score=sharp)
        if last == len(self._at) and len(after) <= _NEW_FOR and size > 0:
            is_confirmed = step.score >= THRESHOLD and level.cover(hour, last) >= _CONFIRMED_AFTER - 0.5
            if not is_confirmed:
                is_by_night = level.by_night(hour) - level.by_night(max(hour - 7 * 24, first), hour) > size / 2
                return replace(step, score=score(_UNFINISHED) if is_by_night else 0.0, is_new=True)
        return step

    def _jump(self, ages: np.ndarray, levels: np.ndarray) -> tuple[float, float]:
        """The jump at age 0 in a sloping line, and its standard error.

        This finds the small burst that is plain to see in a calm district, even while another leak grows.
        """
        design = np.column_stack([np.ones(len(ages)), ages, ages > 0])
        inverse = np.linalg.inv(design.T @ design)
        line = inverse @ design.T @ levels
        noise = _pooled(((levels - design @ line) ** 2).sum(), len(ages) - 3, self._day_to_day, 5)
        return float(line[2]), float(np.hypot(noise * inverse[2, 2] ** 0.5, 1e-3 * self._level.supply))


def _faded_mean(levels: np.ndarray) -> float:
    weight = np.exp(-np.arange(len(levels)) / _FADE)
    return float(weight @ levels / weight.sum())


def _pooled(squares: float, freedom: int, usual: float, worth: float) -> float:
    """A standard deviation from a sum of squares, steadied by the `usual` one, which is `worth` so many days."""
    return float(np.sqrt((squares + worth * usual**2) / (freedom + worth)))
