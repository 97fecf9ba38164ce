"""Averages of series with gaps. Times are in seconds on the local clock, and NaN is no reading."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

HOUR, DAY, WEEK = 3600, 86400, 7 * 86400
BIN = 2 * HOUR
NIGHT = 6  # hours after midnight


def weekday(seconds: np.ndarray) -> np.ndarray:
    """0 for Monday."""
    return (seconds // DAY + 3) % 7


def mean_by(group: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The mean of the known `values` (t,) in each group; NaN where there are none."""
    is_read = ~np.isnan(values)
    count = np.bincount(group[is_read], minlength=group.max() + 1)
    return np.bincount(group[is_read], values[is_read], len(count)) / np.where(count > 0, count, np.nan)


def robust_sd(values: np.ndarray) -> np.ndarray:
    """A standard deviation about 0, down each column, that outliers do not move."""
    return 1.4826 * np.median(np.abs(values), axis=0)


def binned(seconds: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The start (b,) of each bin that holds a time, and the means (b, k) of `values` (t, k) in them."""
    bins, index = np.unique(seconds // BIN, return_inverse=True)
    quarter, slot = seconds % DAY // 900, seconds % DAY // BIN
    means = []
    for series in values.T:
        # A bin that lacks some readings is not to lean towards the time of day of those that it has.
        lean = mean_by(quarter, series)[quarter] - mean_by(slot, series)[slot]
        means.append(mean_by(index, series - lean))
    return bins * BIN, np.column_stack(means)


def hourly(seconds: np.ndarray, series: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """The hours (h,) since 1970 that hold a time, and the means (h, k) of k series (t,) in them."""
    hours, index = np.unique(seconds // HOUR, return_inverse=True)
    return hours, np.column_stack([mean_by(index, values) for values in series])


def daily_swing(seconds: np.ndarray, series: np.ndarray) -> np.ndarray:
    """(b,) The mean of the series at each bin's time of day."""
    slot = seconds % DAY // BIN
    return mean_by(slot, series)[slot]


def sd_by_hour(seconds: np.ndarray, series: np.ndarray) -> np.ndarray:
    """(b,) How much the series (b, k) differ from day to day at each bin's time of day, relative to the others."""
    before = np.minimum(np.searchsorted(seconds, seconds - DAY), len(seconds) - 1)
    change = np.where(seconds[before] == seconds - DAY, np.abs(series - series[before]).mean(axis=1), np.nan)
    if np.isfinite(change).sum() < 7 * DAY // BIN or not np.nanmax(change) > 0:
        return np.ones(len(seconds))
    change = np.minimum(change, np.nanquantile(change, 0.98) or np.inf)
    return np.maximum(np.nan_to_num(daily_swing(seconds, change) / np.nanmean(change), nan=1.0), 0.2)


def median(values: np.ndarray, axis: int = 0) -> np.ndarray:
    """The median of the known values; NaN where there are none. Unlike numpy's, it is quick and does not warn."""
    ordered, count = np.sort(values, axis), (values == values).sum(axis, keepdims=True)
    low, high = (np.take_along_axis(ordered, at, axis) for at in (np.maximum(count - 1, 0) // 2, count // 2))
    return ((low + high) / 2).squeeze(axis)


def mean(values: np.ndarray, axis: int = 0) -> np.ndarray:
    """The mean of the known values; NaN where there are none."""
    is_read = values == values
    count = is_read.sum(axis)
    return np.where(is_read, values, 0).sum(axis) / np.where(count > 0, count, np.nan)


def running_median(values: np.ndarray, reach: int) -> np.ndarray:
    """(t,) The median of each value and of the `reach` on either side. It keeps a step sharp."""
    unknown = np.full(reach, np.nan)
    return median(sliding_window_view(np.concatenate([unknown, values, unknown]), 2 * reach + 1), 1)


def scatter(values: np.ndarray) -> np.ndarray:
    """Like `robust_sd`, with gaps, and steadier on few values: the root mean square, with outliers clipped."""
    return np.sqrt(mean(np.minimum(values**2, (2.5 * 1.4826 * median(np.abs(values))) ** 2)))


def is_shared(rise: float, others: np.ndarray) -> bool:
    """Whether three in four of the other districts rose too, which makes it weather or a holiday.

    Rises are shares of the supply. Districts answer the weather unequally, so a third as much will do.
    One other district proves nothing.
    """
    known = others[~np.isnan(others)]
    return len(known) >= 2 and bool(np.mean(known > rise / 3) >= 0.75)
