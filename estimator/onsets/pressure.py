"""Changes that show in a zone's gauges alone.

Demand and pumps move all gauges together, in a few patterns that recur. A leak draws down those near it in a pattern
of its own, so steps are sought in what the recurring patterns leave.
"""

from __future__ import annotations

import numpy as np
from scipy.optimize import lsq_linear

from ..progress import Progress
from .growth import Rise, rises
from .series import BIN, DAY, daily_swing, mean_by, robust_sd
from .steps import THRESHOLD, Step, StepFit, windows

_LEAST_DROP = 0.02  # m: below the accuracy of any field gauge
_LEAST_SLOW_DROP = 0.1  # m: gauges drift, too
_LEAST_GAUGES = 4


def steps_in_heads(seconds: np.ndarray, heads: np.ndarray, floats: bool, progress: Progress) -> list[Step]:
    """Lasting steps in binned heads (b, g). A step's size is the fall at each gauge, of one sign for all.

    In a zone that `floats` on a tank or a pump, a few gauges tell only by their distance below the highest.
    """
    found = []
    for window, core in windows(len(seconds), progress):
        gauges, times, falls = _complete(seconds[window], -heads[window])
        if len(times) < 12:
            continue
        if floats and len(gauges) < _LEAST_GAUGES:
            top = falls.mean(axis=0).argmin()
            gauges, falls = np.delete(gauges, top), np.delete(falls - falls[:, [top]], top, axis=1)
            if len(gauges) == 0:
                continue
        mean = falls.mean(axis=1)
        loss = daily_swing(times, mean)
        # Head loss goes with the square of the flow, so a leak's share of it goes with its root.
        loss = loss - loss.min() + 0.1 * np.ptp(loss) + 1e-9
        if len(gauges) < _LEAST_GAUGES:
            overall = StepFit(times, mean[:, None], loss, np.sqrt(loss))
            steps = [_by_gauge(step, times, falls) for step in overall.steps()]
        else:
            steps = _local_steps(times, falls, loss)
        for step in steps:
            if seconds[core][0] <= step.time < seconds[core][-1] + BIN:
                size = np.zeros(heads.shape[1])
                size[gauges] = step.size
                found.append(Step(step.time, size, step.score))
    return _lasting(found)


def _lasting(steps: list[Step]) -> list[Step]:
    """The steps that last, with those of one day taken together."""
    groups: list[list[Step]] = []
    for step in sorted(steps, key=lambda step: step.time):
        if not groups or step.time - groups[-1][0].time > DAY:
            groups.append([step])
        elif step.time - groups[-1][-1].time > BIN or step.size @ groups[-1][-1].size < 0:  # else two windows saw it
            groups[-1].append(step)
    lasting = []
    for group in groups:
        net = np.sum([step.size for step in group], axis=0)
        sizes = np.array([np.abs(step.size).max() for step in group])
        error = np.linalg.norm(sizes / [step.score for step in group]) if len(net) == 1 else np.inf
        if np.abs(net).max() >= max(_LEAST_DROP, min(sizes.max() / 2, THRESHOLD * float(error))):
            along = [step for step in group if step.size @ net > 0]
            lasting.append(Step(along[0].time, net, max(step.score for step in along)))
    return lasting


def _by_gauge(step: Step, seconds: np.ndarray, falls: np.ndarray) -> Step:
    """A step in the gauges' mean, shared out as the two days after it differ from the two before."""
    split = np.searchsorted(seconds + BIN / 2, step.time).clip(1, len(seconds) - 1)
    span = 2 * DAY // BIN
    moved = falls[split : split + span].mean(axis=0) - falls[max(split - span, 0) : split].mean(axis=0)
    share = np.maximum(moved * np.sign(step.size), 1e-9)
    return Step(step.time, step.size * share / share.mean(), step.score)


def _local_steps(seconds: np.ndarray, falls: np.ndarray, loss: np.ndarray) -> list[Step]:
    """Steps in the gauges' patterns, as falls at the gauges."""
    into, _, recurring = _quiet_directions(falls)
    quiet = StepFit(seconds, falls @ into, loss, np.sqrt(loss))
    steps = quiet.steps()
    patterns = falls @ recurring
    fits = [StepFit(seconds, series[:, None], loss, np.sqrt(loss)) for series in patterns.T]
    lag = min(DAY // BIN, len(seconds) - 1)
    daily = np.quantile(np.abs(patterns[lag:] - patterns[:-lag]), 0.8, axis=0)  # what pumps and demand do anyway
    # A large leak swings with the day enough to pass for a recurring pattern, but its step dwarfs that swing.
    for fit, usual in zip(fits, daily):
        large = [step for step in fit.steps() if abs(step.size[0]) > 3 * usual]
        steps += [step for step in large if all(abs(step.time - other.time) > DAY / 2 for other in steps)]
    if not steps:
        return []
    # All the patterns together, noisy as some are, tell a fall from a rise.
    sizes, errors = zip(*(fit.step_at([step.time for step in steps]) for fit in (quiet, *fits)))
    least = np.concatenate([np.zeros(into.shape[1]), daily / 2])
    directions = np.hstack([into, recurring]).T
    return [
        Step(step.time, _one_way(directions / error[:, None], size / error), step.score)
        for step, size, error in zip(steps, np.hstack(sizes), np.maximum(np.hstack(errors), least))
    ]


def _one_way(views: np.ndarray, seen: np.ndarray) -> np.ndarray:
    """The falls (g,) that best give what is `seen` through `views`: a leak lowers all gauges, a repair raises all."""
    fits = [lsq_linear(views, seen, bounds, method="bvls") for bounds in ((0, np.inf), (-np.inf, 0))]
    return min(fits, key=lambda fit: fit.cost).x


def rises_in_heads(seconds: np.ndarray, heads: np.ndarray, steps: list[float]) -> list[tuple[Rise, int]]:
    """Slow falls of gauges against the others, each with the gauge that fell most."""
    gauges, seconds, falls = _complete(seconds, -heads)
    if len(gauges) < _LEAST_GAUGES or len(seconds) < 12:
        return []
    into, back, _ = _quiet_directions(falls)
    days, index, count = np.unique(seconds // DAY, return_inverse=True, return_counts=True)
    keep = (count >= 0.75 * np.median(count)) & ~np.isin(days, np.array(steps) // DAY)
    daily = np.column_stack([mean_by(index, series)[keep] for series in (falls @ into @ back).T])
    raw = np.column_stack([mean_by(index, series)[keep] for series in falls.T])
    moving = np.flatnonzero(np.ptp(daily, axis=0) > _LEAST_SLOW_DROP) if keep.any() else ()
    found = [
        (rise, int(gauges[gauge]))
        for gauge in moving
        for rise in rises(days[keep], daily[:, gauge], steps, _LEAST_SLOW_DROP)
        if np.diff(np.interp([rise.start / DAY, rise.end / DAY], days[keep], raw[:, gauge]))[0] > 0
    ]
    kept: list[tuple[Rise, int]] = []
    for rise, gauge in sorted(found, key=lambda pair: -pair[0].size):
        if all(rise.end <= other.start or other.end <= rise.start for other, _ in kept):
            kept.append((rise, gauge))
    return kept


def _complete(seconds: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The gauges and bins that leave no hole. Gauges with the most gaps go, until four bins in five are whole."""
    is_read = ~np.isnan(values)
    order = np.argsort(-is_read.sum(axis=0), kind="stable")
    whole = np.logical_and.accumulate(is_read[:, order], axis=1).sum(axis=0)
    gauges = np.sort(order[whole >= 0.8 * whole[0]])
    rows = is_read[:, gauges].all(axis=1)
    return gauges, seconds[rows], values[rows][:, gauges]


def _quiet_directions(values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The k combinations of g gauges that hardly move from bin to bin, each scaled to its noise.

    Returns the map (g, k) into them, the map (k, g) back, and the other, recurring patterns (g, g - k).
    """
    moves = np.diff(values, axis=0)
    # A burst is one large move, which must not pass for a recurring pattern.
    for _ in range(2):
        variances, directions = np.linalg.eigh(moves.T @ moves / len(moves))
        variances = np.maximum(variances, 1e-8)
        distance = np.sqrt(((moves @ directions) ** 2 / variances).mean(axis=1))
        moves = moves[np.sort(np.argsort(distance)[: len(moves) - max(2, len(moves) // 100)])]
    variances, directions = np.linalg.eigh(moves.T @ moves / len(moves))
    usual = max(float(np.median(variances[-len(moves) // 2 :])), 1e-8)
    is_quiet = variances <= 10 * usual
    is_quiet[-1] = False
    noise = np.maximum(robust_sd(moves @ directions), usual**0.5 / 2)[is_quiet]
    return directions[:, is_quiet] / noise, (directions[:, is_quiet] * noise).T, directions[:, ~is_quiet]
