"""When leaks began: the onsets in long readings, and the periods that compare before with after."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...errors import InputError, Message, joined, some_of
from ..causes.disconnected import without_disconnected
from ..model.network import LinkKind, Network
from ..model.readings import Readings
from ..model.zones import find_zones, zone_names
from ..progress import Progress, part, silent
from ..threads import one_blas_thread
from .balance import Balance, Meters, balances, metered_balances
from .districts import DistrictState, by_urgency, district_state, night_flow
from .flow_steps import steps_in_flows
from .growth import Rise, rises_in_flows
from .onset import NightFlow, Onset
from .periods import clock_time, like_periods, seconds_of
from .series import BIN, DAY, HOUR, binned, hourly

__all__ = ["Detection", "NightFlow", "Onset", "detect", "detect_inflows", "with_periods_in"]

_LEAST_FLOW = 5e-5  # m³/s: a running tap


@dataclass(frozen=True, eq=False)
class Detection:
    onsets: tuple[Onset, ...]  # bursts and slow growth, by start
    repairs: tuple[Onset, ...]
    night_flows: tuple[NightFlow, ...]
    warnings: tuple[str, ...] = ()
    districts: tuple[DistrictState, ...] = ()  # those with a water balance, the most urgent first
    balances: tuple[Balance, ...] = ()


@dataclass(frozen=True)
class _Change:
    """An onset that has no periods yet. Times are in s."""

    start: float
    end: float
    size: float  # m³/s, or m at the gauge `sensor`
    score: float
    zone: str
    sensor: str = ""
    is_new: bool = False


@dataclass(frozen=True)
class _Gauges:
    zone: str
    columns: list[int]  # of the readings
    floats: bool  # a tank or a pump moves the whole zone's heads


def detect(network: Network, readings: Readings, *, progress: Progress = silent) -> Detection:
    """Find bursts, slow growth and repairs: from the water balance where meters close one, and else from gauges."""
    _check_length(readings)
    readings, disconnected = without_disconnected(network, readings)
    districts, warnings = balances(network, readings)
    for fault in disconnected:
        template = "Sensor {tag} reads about 0 m from {time}. It was left out there, as disconnected."
        warnings.append(Message(template, tag=fault.sensor.tag, time=fault.findings[0].numbers["time"]))
    gauges = _gauges_outside(network, readings, districts)
    if lone := [group.zone for group in gauges if group.floats and len(group.columns) == 1]:
        template = "{names}: one gauge cannot tell a leak from the work of a tank or pump."
        warnings.append(Message(template, names=some_of(lone)))
        gauges = [group for group in gauges if group.zone not in lone]
    if not districts and not gauges:
        remedy = Message("To find onsets, give pressures, or every flow into a zone and its tanks' levels.")
        raise InputError(joined([*warnings, remedy]))
    if gauges:
        zones = some_of(group.zone for group in gauges)
        warnings.append(Message("{zones}: onsets come from pressures alone, so they have no size in L/s.", zones=zones))
    return _detect(readings, districts, gauges, warnings, progress)


def detect_inflows(readings: Readings, *, meters: Meters | None = None, progress: Progress = silent) -> Detection:
    """The same with no network. Each flow is one district's inflow, unless `meters` says which add up to one."""
    _check_length(readings)
    districts, warnings = metered_balances(readings, meters or {})
    return _detect(readings, districts, [], warnings, progress)


def with_periods_in(readings: Readings, onset: Onset, others: Sequence[Onset]) -> Onset:
    """An onset that was found in other readings, with periods that these gauges cover, clear of the `others`."""
    usable = _gauged_times(readings)
    start, end = seconds_of(onset.start), seconds_of(onset.end)
    if not usable[0] < start < usable[-1]:
        raise InputError(
            "The leak in {zone} began on {start:%Y-%m-%d %H:%M}, and the pressures run from {first:%Y-%m-%d} to "
            "{last:%Y-%m-%d}. Load pressures from before and after it began.",
            zone=onset.zone,
            start=onset.start,
            first=clock_time(float(usable[0])),
            last=clock_time(float(usable[-1])),
        )
    abrupt = [seconds_of(other.start) for other in others if other.kind != "growth"]
    before, after = like_periods(usable, start, min(end, usable[-1]), abrupt)
    return replace(onset, baseline=before, event=after)


def _check_length(readings: Readings) -> None:
    seconds = readings.times.astype(np.int64)
    days = len(np.unique(seconds // DAY))
    if days < 3 or len(np.unique(seconds // BIN)) < 12:
        template = (
            "The readings cover {days} day(s) at {times} times, which is too little to tell an onset from the daily "
            "swing. Load at least three days, and best two weeks or more."
        )
        raise InputError(template, days=days, times=len(seconds))


def _detect(
    readings: Readings, districts: list[Balance], gauges: list[_Gauges], warnings: list[str], progress: Progress
) -> Detection:
    seconds = readings.times.astype(np.int64)
    if len(np.unique(seconds // DAY)) < 14:
        warnings.append(Message("With under two weeks of readings, small and slow leaks are missed."))
    if sparse := [one.name for one in districts if len(np.unique(seconds[~np.isnan(one.unmetered)] // BIN)) < 12]:
        template = "Too little was read, or at the same time by all its meters, to judge {names}."
        warnings.append(Message(template, names=some_of(sparse)))
    judged = [district for district in districts if district.name not in sparse]
    share = len(judged) / max(len(judged) + 5 * len(gauges), 1)
    with one_blas_thread():
        changes, nights = _from_balances(seconds, judged, warnings, part(progress, 0, share))
        for number, group in enumerate(gauges):
            of_gauges = part(part(progress, share, 1), number / len(gauges), (number + 1) / len(gauges))
            changes += _from_gauges(readings, group, of_gauges)
    # The first hours have no like hours before them to differ from.
    changes = sorted((one for one in changes if one.end >= seconds[0] + DAY - BIN), key=lambda one: one.start)
    found = _with_periods(changes, readings, {district.name: district for district in judged})
    last_read = {one.name: int(seconds[~np.isnan(one.supply)][-1]) for one in judged}
    states = [
        district_state(
            series,
            [onset for onset in found if onset.zone == series.zone and not onset.sensor],
            last_read=last_read[series.zone],
            now=int(seconds[-1]),
        )
        for series in nights
    ]
    states += [DistrictState(name, "unread") for name in sparse]
    progress(1.0, Message("Looking for onsets"))
    return Detection(
        onsets=tuple(onset for onset in found if onset.kind != "repair"),
        repairs=tuple(onset for onset in found if onset.kind == "repair"),
        night_flows=tuple(nights),
        warnings=(*readings.warnings, *warnings),
        districts=by_urgency(states),
        balances=tuple(districts),
    )


def _gauges_outside(network: Network, readings: Readings, districts: list[Balance]) -> list[_Gauges]:
    """The gauges that no water balance covers, by zone, with the levels of the zone's tanks."""
    zone = find_zones(network)
    floating = {*zone[list(network.tanks)], *zone[network.end[network.link_kind == LinkKind.PUMP]]}
    columns: dict[int, list[int]] = {}
    gauged = set()
    for column, sensor in enumerate(readings.sensors):
        if sensor.reads_head and not np.isnan(readings.values[:, column]).all():
            node = network.node_index[sensor.element]
            columns.setdefault(zone[node], []).append(column)
            if network.is_junction[node] and not any(district.nodes[node] for district in districts):
                gauged.add(zone[node])
    names = zone_names(network, zone)
    return [_Gauges(names[number], columns[number], number in floating) for number in sorted(gauged)]


def _from_balances(
    seconds: np.ndarray, districts: list[Balance], warnings: list[str], progress: Progress
) -> tuple[list[_Change], list[NightFlow]]:
    if not districts:
        return [], []
    hours, flows = hourly(seconds, [district.unmetered for district in districts])
    supplies = hourly(seconds, [district.supply for district in districts])[1]
    steps, surges = steps_in_flows(hours, flows, supplies, part(progress, 0, 0.75))
    steps = [[step for step in found if abs(step.size) >= _LEAST_FLOW] for found in steps]
    jumps = [{step.time: step.size for step in found} for found in steps]
    growth = rises_in_flows(hours * HOUR, flows, np.nanmean(np.abs(supplies), axis=0), jumps, part(progress, 0.75, 1))
    changes = []
    for district, abrupt, slow in zip(districts, steps, growth):
        changes += [
            _Change(one.time, one.time, one.size, one.score, district.name, is_new=one.is_new) for one in abrupt
        ]
        changes += [_slow(rise, district.name) for rise in slow if rise.size >= _LEAST_FLOW]
    passing = sorted((surge.time, surge.size, one.name) for one, found in zip(districts, surges) for surge in found)
    if passing:
        listed = [f"{zone} {clock_time(time):%Y-%m-%d %H:%M} ({size * 1000:.3g} L/s)" for time, size, zone in passing]
        template = "Surges that were over within a day are not listed: {names}."
        warnings.append(Message(template, names=some_of(listed[::-1])))
    return changes, [night_flow(district.name, hours, supply) for district, supply in zip(districts, supplies.T)]


def _from_gauges(readings: Readings, group: _Gauges, progress: Progress) -> list[_Change]:
    from .pressure import rises_in_heads, steps_in_heads  # scipy's optimisers are slow to load

    zone, columns = group.zone, group.columns
    times, heads = binned(readings.times.astype(np.int64), readings.values[:, columns])
    tags = [readings.sensors[column].tag for column in columns]
    changes = []
    for step in steps_in_heads(times, heads, group.floats, progress):
        gauge = np.abs(step.size).argmax()
        changes.append(_Change(step.time, step.time, step.size[gauge], step.score, zone, tags[gauge]))
    growth = rises_in_heads(times, heads, [change.start for change in changes])
    # A burst's fall swells and shrinks with the day's demand, which is no growth.
    return changes + [
        _slow(rise, zone, tags[gauge])
        for rise, gauge in growth
        if all(rise.size > abs(change.size) / 4 for change in changes if rise.start < change.start < rise.end)
    ]


def _slow(rise: Rise, zone: str, sensor: str = "") -> _Change:
    return _Change(rise.start, rise.end, rise.size, rise.score, zone, sensor)


def _gauged_times(readings: Readings) -> np.ndarray:
    """`locate` needs gauges, so periods go where these have readings. All times, if they have none."""
    is_read = ~np.isnan(readings.values[:, [sensor.kind in ("pressure", "head") for sensor in readings.sensors]])
    seconds = readings.times.astype(np.int64)
    return seconds[is_read.any(axis=1)] if is_read.any(axis=1).sum() > 1 else seconds


def _with_periods(changes: list[_Change], readings: Readings, districts: dict[str, Balance]) -> list[Onset]:
    seconds, gauged = readings.times.astype(np.int64), _gauged_times(readings)
    has_gauges = any(sensor.kind in ("pressure", "head") for sensor in readings.sensors)
    onsets = []
    for change in changes:
        district = None if change.sensor else districts[change.zone]
        # A network is fitted as a whole, so any change in it spoils a period. Districts without one stand alone.
        is_alone = district is not None and not district.nodes.size
        abrupt = [one.start for one in changes if one.end == one.start and (one.zone == change.zone or not is_alone)]
        usable = gauged if has_gauges or district is None else seconds[~np.isnan(district.unmetered)]
        onsets.append(_onset(change, seconds, usable, abrupt))
    return onsets


def _onset(change: _Change, seconds: np.ndarray, usable: np.ndarray, abrupt: list[float]) -> Onset:
    kind = "growth" if change.end > change.start else "burst" if change.size > 0 else "repair"
    before, after = like_periods(usable, change.start, change.end, abrupt)
    start = float(seconds[np.abs(seconds - change.start).argmin()])
    return Onset(
        start=clock_time(start),
        end=clock_time(min(change.end, float(seconds[-1])) if kind == "growth" else start),
        kind=kind,
        zone=change.zone,
        flow_lps=None if change.sensor else float(change.size) * 1000,
        drop_m=float(change.size) if change.sensor else None,
        sensor=change.sensor,
        score=change.score,
        baseline=after if kind == "repair" else before,
        event=before if kind == "repair" else after,
        status="new" if change.is_new else "confirmed",
    )
