"""The instants that a run analyses: the rows of both periods, averaged when there are many."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...errors import InputError, Message, some_of
from ..findings import NOTE, Finding
from ..model.hydrants import HydrantTest, flowing
from ..model.network import LinkKind, Network
from ..model.readings import Period, Readings, Sensor
from .operation import DAY, runs, seconds_of_day
from .pumping import Pumping, infer_pumping

MOST_INSTANTS = 48  # in each period
_BINS = 24
_MOST_SENSITIVITIES = 1.2e8  # instants × nodes × sensors held at once: about 1 GB
_MOST_COVARIANCES = 4e6  # instants × sensors²
MOST_FITTED = 1000  # gauges, levels and flow meters in one run
_LEAST_COVER = 0.5  # of the share of an instant's rows that a gauge usually reads
_SAME_TIME_OF_DAY = 900  # s


@dataclass(frozen=True, eq=False)
class Samples:
    """t instants, the baseline's first, of s sensors."""

    sensors: tuple[Sensor, ...]
    resolution: np.ndarray  # (s,)
    values: np.ndarray  # (t, s) as Readings.values
    rows: tuple[np.ndarray, ...]  # the datetime64 times averaged into each instant
    is_event: np.ndarray  # (t,) bool
    readings: Readings  # all that was read, at any time
    pumping: Pumping  # at each row of the periods
    tests: tuple[HydrantTest, ...]
    flowing: np.ndarray  # (t, tests) bool
    findings: tuple[Finding, ...] = ()

    @cached_property
    def times(self) -> np.ndarray:
        """(t,) Each instant goes by its first row's time."""
        return np.array([times[0] for times in self.rows])

    @cached_property
    def time_of_day(self) -> np.ndarray:
        """(t,) s after midnight, at the middle of each instant."""
        angles = [np.exp(2j * np.pi * seconds_of_day(times) / DAY).mean() for times in self.rows]
        return np.round(np.angle(angles) / (2 * np.pi) * DAY) % DAY

    @cached_property
    def slots(self) -> np.ndarray:
        """(t,) A number that instants at the same time of day share."""
        clock = self.time_of_day
        slots, slot, began = np.zeros(len(clock), int), -1, -np.inf
        for instant in np.argsort(clock, kind="stable"):
            if clock[instant] - began >= _SAME_TIME_OF_DAY:
                slot, began = slot + 1, clock[instant]
            slots[instant] = slot
        return slots

    def moved(self, seconds: np.ndarray | int) -> Samples:
        """The same instants, each that much later. A value is NaN where any of its rows is missing."""
        times, counts = self.readings.times, np.array([len(each) for each in self.rows])
        wanted = np.concatenate(self.rows) + np.repeat(seconds + 0 * counts, counts).astype("timedelta64[s]")
        row = np.minimum(np.searchsorted(times, wanted), len(times) - 1)
        column = {sensor: at for at, sensor in enumerate(self.readings.sensors)}
        table = self.readings.values[np.ix_(row, [column[sensor] for sensor in self.sensors])]
        table[times[row] != wanted] = np.nan
        values = np.add.reduceat(table, np.cumsum(counts) - counts) / counts[:, None]
        return replace(self, values=values, rows=tuple(np.split(wanted, np.cumsum(counts)[:-1])))

    def without(self, sensors: list[Sensor]) -> Samples:
        keep = np.array([sensor not in sensors for sensor in self.sensors])
        kept = tuple(sensor for sensor in self.sensors if sensor not in sensors)
        return replace(self, sensors=kept, resolution=self.resolution[keep], values=self.values[:, keep])


def mean_read(values: np.ndarray, axis: int = 0) -> np.ndarray:
    """The mean of what was read, skipping NaN; NaN where nothing was."""
    count = np.sum(~np.isnan(values), axis=axis)
    return np.nansum(values, axis=axis) / np.where(count, count, np.nan)


def require_usable(network: Network, sensors: Sequence[Sensor]) -> None:
    if network.is_junction.all() or not network.is_pipe.any():
        template = "{network} needs pipes and a reservoir or tank. Mark its sources."
        raise InputError(template, network=network.source or Message("The network"))
    for what, index in ((Message("node"), network.node_index), (Message("link"), network.link_index)):
        on_these = [sensor for sensor in sensors if (sensor.kind == "flow") == (what == "link")]
        unknown = [sensor.element for sensor in on_these if sensor.element not in index]
        if unknown:
            template = "The network has no {what} {names}. Tie each sensor to one of its {what}s."
            raise InputError(template, what=what, names=some_of(unknown))


def sample(
    network: Network, readings: Readings, baseline: Period | None, event: Period, tests: Sequence[HydrantTest] = ()
) -> Samples:
    """Each hydrant test adds an instant of its own to the event, whenever it ran."""
    if baseline and baseline.start < event.end and event.start < baseline.end:
        template = "The baseline {baseline} overlaps the event {event}. End the baseline before the leak began."
        raise InputError(template, baseline=baseline, event=event)
    # The order of a file's columns must change no result.
    order = sorted(range(len(readings.sensors)), key=lambda at: _identity(readings.sensors[at]))
    sensors = tuple(readings.sensors[at] for at in order)
    is_gauge = np.array(
        [sensor.reads_head and network.is_junction[network.node_index[sensor.element]] for sensor in sensors], bool
    )
    if not is_gauge.any():
        raise InputError("No pressure sensor on a junction has readings. Pick at least one, and load its readings.")
    fitted = sum(sensor.kind != "demand" for sensor in sensors)
    if fitted > MOST_FITTED:
        template = (
            "A run takes at most {most:,} pressure, level and flow sensors, and this one has {fitted:,}. Pick those of "
            "one district."
        )
        raise InputError(template, most=MOST_FITTED, fitted=fitted)
    affordable = min(_MOST_SENSITIVITIES / network.node_count, _MOST_COVARIANCES / fitted) / (2 * fitted)
    most = int(np.clip(affordable, 4, MOST_INSTANTS))

    has_pressure = ~np.isnan(readings.values[:, np.array(order)[is_gauge]]).all(axis=1)
    is_tested = flowing(tests, readings.times).any(axis=1)
    analysed = has_pressure & (event.holds(readings.times) | (baseline or event).holds(readings.times) | is_tested)
    pumping = infer_pumping(network, readings, np.flatnonzero(analysed))
    values, rows, is_event, findings = [], [], [], []
    for name, period in ((Message("baseline"), baseline), (Message("event"), event)):
        if period is None:
            continue
        inside = period.holds(readings.times) | (is_tested & (period is event))
        table, times = readings.values[inside][:, order], readings.times[inside]
        usable = has_pressure[inside]
        if not (usable & ~is_tested[inside]).any():
            template = (
                "The {name} period {period} holds no pressure readings. The readings {span}: choose a period in them."
            )
            raise InputError(template, name=name, period=period, span=readings.span_in_words())
        if not usable.all():
            findings.append(Finding("unread_times", NOTE, {"count": int(np.sum(~usable)), "period": name}))
        table, times = table[usable], times[usable]
        silent = [sensor.tag for sensor, column in zip(sensors, table.T) if np.isnan(column).all()]
        if silent:
            findings.append(Finding("silent", NOTE, {"period": name}, sensors=tuple(silent)))
        pumps = [
            runs(network, link, table[:, column], readings.resolution[order[column]])
            for column, link in enumerate(network.link_index[s.element] if s.kind == "flow" else -1 for s in sensors)
            if link >= 0 and network.link_kind[link] == LinkKind.PUMP
        ]
        states = np.column_stack([*pumps, pumping.is_open[np.searchsorted(pumping.times, times)]])
        groups = _group(times, states, flowing(tests, times), most)
        if len(groups) < len(times):
            findings.append(Finding("averaged", NOTE, {"period": name, "count": len(times), "instants": len(groups)}))
        values += list(_means(table, groups, is_gauge))
        rows += [times[group] for group in groups]
        is_event += [name == "event"] * len(groups)
    samples = Samples(
        sensors,
        readings.resolution[order],
        np.array(values),
        tuple(rows),
        np.array(is_event),
        readings,
        pumping,
        tuple(tests),
        flowing(tests, np.array([times[0] for times in rows])),
        tuple(findings),
    )
    read = ~np.isnan(samples.values)
    if baseline and not (is_gauge & read[samples.is_event].any(axis=0) & read[~samples.is_event].any(axis=0)).any():
        raise InputError("No pressure sensor has readings in both periods. Choose periods that the same loggers cover.")
    return samples.without([sensor for sensor, any_read in zip(sensors, read.any(axis=0)) if not any_read])


def _means(table: np.ndarray, groups: list[np.ndarray], is_gauge: np.ndarray) -> np.ndarray:
    """(groups, s) A gauge has none at the edge of a gap: a few rows' mean is of another time than the others'."""
    means = np.array([mean_read(table[group]) for group in groups])
    covered = np.array([np.mean(~np.isnan(table[group]), axis=0) for group in groups])
    usual = covered.sum(axis=0) / np.maximum(np.count_nonzero(covered, axis=0), 1)
    return np.where(is_gauge & (covered < _LEAST_COVER * usual), np.nan, means)


def _identity(sensor: Sensor) -> tuple[bool, bool, str, str]:
    return sensor.kind == "demand", sensor.kind == "flow", sensor.element, sensor.tag


def _group(times: np.ndarray, pumps: np.ndarray, tests: np.ndarray, most: int) -> list[np.ndarray]:
    """Rows to average, in order of time. `pumps` and `tests` say which of them run in each row."""
    tested, ordinary = np.flatnonzero(tests.any(axis=1)), np.flatnonzero(~tests.any(axis=1))
    groups = [ordinary[group] for group in _by_time(times[ordinary], pumps[ordinary], most)]
    groups += [tested[group] for group in _alike(np.hstack([tests, pumps])[tested])] if len(tested) else []
    return sorted(groups, key=lambda group: group[0])


def _by_time(times: np.ndarray, pumps: np.ndarray, most: int) -> list[np.ndarray]:
    """Stretches of a short period, or like times of day of a long one.

    Rows in which different pumps run are kept apart where the bound allows, as their mean is no real state.
    """
    if len(times) <= most:
        return list(np.arange(len(times))[:, None])
    elapsed = (times - times[0]) / np.timedelta64(1, "s")
    cycle = min(DAY, elapsed[-1] + np.median(np.diff(elapsed)))
    phase = elapsed % cycle / cycle
    finest = min(_BINS, most)
    for bins, states in [*((max(finest // coarser, 1), pumps) for coarser in (1, 2, 4, 8)), (finest, pumps[:, :0])]:
        groups = _alike(np.column_stack([np.floor(phase * bins + 1e-9), states]))
        if len(groups) <= most:
            break
    return groups


def _alike(keys: np.ndarray) -> list[np.ndarray]:
    """The indices of each set of equal rows."""
    label = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    return [np.flatnonzero(label == group) for group in range(label.max() + 1)]
