"""From files of readings to `Readings`: sensors in SI units on one clock."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Union

import numpy as np

from ...errors import InputError, Message, joined, some_of
from ...estimator.model.network import Network
from ...estimator.model.readings import KIND_NAMES, Readings, Sensor, beside
from ..units import UNITS_OF_KIND, VOLUME_UNITS, checked_unit, metres_of_head, unit_name
from . import tables
from .align import Resampler, common_times, merge_repeats, own_clock, usual_step, without_jitter
from .clocks import LocalClock
from .columns import Columns, Series, columns_from_rows, read_columns
from .headers import quantities_in
from .numerals import rounding_step
from .options import DEFAULT_OPTIONS, ReadOptions, is_named
from .plausible import implausible
from .sensors import read_sensors
from .tags import placed, propose_sensors, tie
from .timestamps import is_time_of_day
from .totals import are_intervals, rates_from_totals
from .words import TOTAL, USE

__all__ = [
    "Columns",
    "ReadOptions",
    "check_corrections",
    "columns_from_rows",
    "propose_sensors",
    "read_columns",
    "read_readings",
    "sensors_named_in",
    "to_readings",
]

PathLike = Union[str, "os.PathLike[str]"]
Paths = Union[PathLike, Iterable[PathLike], None]


def read_readings(
    network: Network,
    *,
    pressures: Paths = (),
    demands: Paths = (),
    flows: Paths = (),
    levels: Paths = (),
    sensors: PathLike | Iterable[Sensor] | None = None,
    options: ReadOptions = DEFAULT_OPTIONS,
) -> Readings:
    """Read CSV or XLSX files: one path or several for each kind.

    Without `sensors` (a sensors table's path, or its rows), every column must be named after its node or link.
    """
    if isinstance(sensors, (str, os.PathLike)):
        sensors = read_sensors(sensors, options=options)
    columns = [
        read_columns(path, kind, options=options)
        for kind, paths in (("pressure", pressures), ("demand", demands), ("flow", flows), ("level", levels))
        for path in ([paths] if isinstance(paths, (str, os.PathLike)) else paths or ())
    ]
    check_corrections(columns, options)
    sensors = sensors_named_in(columns, network) if sensors is None else network.with_sited(sensors)
    return to_readings(columns, sensors, network)


def check_corrections(columns: Sequence[Columns], options: ReadOptions) -> None:
    """Refuse a correction for a file or a column that is not there, which would otherwise pass for done."""
    paths = [file.path or file.name for file in columns]
    if absent := [name for name, _ in options.files if not any(is_named(path, name) for path in paths)]:
        template = "There are options for {names}, which is not among the readings. Check the name."
        raise InputError(template, names=some_of(absent))
    named = dict.fromkeys(name for file in columns for name, _ in file.options.columns)
    if absent := [name for name in named if not any(name in file.corrected for file in columns)]:
        headers = some_of(dict.fromkeys(c.header for file in columns for c in file.accounts[0].columns), 12)
        template = "No file of readings has a column {names}. Choose among {headers}."
        raise InputError(template, names=some_of(absent), headers=headers)


def sensors_named_in(columns: Sequence[Columns], network: Network) -> tuple[Sensor, ...]:
    """The sensors that the columns are named after. Refuses a column that is named after nothing."""
    sensors, unmatched = propose_sensors(columns, network)
    if network.sites:  # then the utility's layers place the sensors, and may leave some columns out
        return beside([site.sensor for site in network.sites], sensors)
    for file in columns if unmatched else ():
        if unknown := propose_sensors([file], network)[1]:
            what = {"flow": Message("link"), None: Message("node or link")}.get(file.kind, Message("node"))
            is_garbled = file.guessed_encoding and not all(tag.isascii() for tag in unknown)
            template = (
                "{file}: the network has no {what} called {names}. Name each column after its {what}, or tie it to one "
                "in a sensors table. A file of one logger may be named after it."
            )
            problem = Message(template, file=file.name, what=what, names=some_of(unknown))
            hint = Message("If letters look wrong, set the encoding.")
            raise InputError(joined([problem, hint]) if is_garbled else problem)
    return sensors


@dataclass(eq=False)
class _Track:
    """One sensor's readings in SI units, on its own ascending times in elapsed seconds."""

    sensor: Sensor
    unit: str
    times: np.ndarray
    values: np.ndarray
    resolution: float
    is_total: bool


class _Notes:
    """Warnings, each given once for all the sensors that it concerns."""

    def __init__(self) -> None:
        self._tags: dict[Message, list[str]] = {}

    def add(self, lead: Message, tag: str) -> None:
        """`lead` ends where the tags are to follow."""
        self._tags.setdefault(lead, []).append(tag)

    def warnings(self) -> list[str]:
        template = "{lead}: {names}."
        return [Message(template, lead=lead, names=some_of(dict.fromkeys(tags))) for lead, tags in self._tags.items()]


def to_readings(columns: Sequence[Columns], sensors: Iterable[Sensor], network: Network) -> Readings:
    """The sensors' columns in SI units on one clock. Other columns, and sensors without one, are reported."""
    if not columns:
        raise InputError("There are no readings. Give at least one file of pressures, demands, flows or levels.")
    tied, warnings = tie(columns, placed(sensors, network))
    warnings = [warning for file in columns for warning in file.warnings] + warnings
    notes = _Notes()
    for sensor in [sensor for sensor, parts in tied.items() if all(np.isnan(s.values).all() for _, s in parts)]:
        notes.add(Message("Sensors without a single number were left out"), sensor.tag)
        del tied[sensor]
    sources = tuple(dict.fromkeys(file.name for file in columns))
    if not tied:
        raise InputError(
            "No sensor has readings in {sources}. Give each sensor one of the tags there: {names}.",
            sources=some_of(sources),
            names=some_of(dict.fromkeys(tag for file in columns for tag in file.tags)),
        )

    files = {series.stamps: file.name for parts in tied.values() for file, series in parts}
    clock = LocalClock(files, next(filter(None, (file.options.zone() for file in columns)), None))
    tracks = _tracks(tied, clock, network, notes)
    elapsed, values = _align(tracks, notes)
    times, values, offsets = _to_local_time(elapsed, values, clock)
    used = tuple(track.sensor for track in tracks)
    for sensor, missing in zip(used, np.isnan(values).sum(axis=0)):
        if missing:
            template = "Sensors were left out at those of the {count} times at which they have no reading"
            tag = Message("{tag} ({kind}, {count})", tag=sensor.tag, kind=KIND_NAMES[sensor.kind], count=missing)
            notes.add(Message(template, count=len(times)), tag)
    values[:, [sensor.reversed for sensor in used]] *= -1
    warnings += clock.warnings + notes.warnings() + implausible(network, used, [t.unit for t in tracks], values)
    return Readings(
        sensors=used,
        times=times.astype("datetime64[s]"),
        values=values,
        resolution=np.array([track.resolution for track in tracks]),
        sources=sources,
        warnings=tuple(dict.fromkeys(warnings)),
        utc_offset=offsets if clock.is_known else None,
    )


def _unit(sensor: Sensor, file: Columns, series: Series, stated: set[str], network: Network, notes: _Notes) -> str:
    """`stated` are the units that the files give this sensor. The table's overrides one, but cannot suit two."""
    if sensor.unit and (len(stated) < 2 or not series.unit):
        unit = checked_unit(sensor.unit, sensor.kind, Message("Sensor {tag}", tag=sensor.tag))
        if series.unit and unit_name(series.unit) != unit:
            template = "{file} says {stated}, but the sensors table's {unit} was used for"
            notes.add(Message(template, file=file.name, stated=series.unit, unit=sensor.unit), sensor.tag)
        return unit
    if series.unit:
        return checked_unit(series.unit, sensor.kind, Message("{file}, column {name}", file=file.name, name=series.tag))
    unit = network.length_unit if sensor.reads_head else network.flow_unit
    unit = network.pressure_unit if sensor.kind == "pressure" else unit
    if stated - {unit}:
        elsewhere = some_of(sorted(stated))
        template = "Readings in {file} with no unit were taken as {unit}, beside others in {elsewhere}"
        notes.add(Message(template, file=file.name, unit=unit, elsewhere=elsewhere), sensor.tag)
    return unit


def _tracks(
    tied: dict[Sensor, list[tuple[Columns, Series]]], clock: LocalClock, network: Network, notes: _Notes
) -> list[_Track]:
    parts = [(sensor, file, series) for sensor, pairs in tied.items() for file, series in pairs]
    stated = {sensor: {unit for _, s in pairs if (unit := unit_name(s.unit))} for sensor, pairs in tied.items()}
    units = {series: _unit(sensor, file, series, stated[sensor], network, notes) for sensor, file, series in parts}
    elapsed = {stamps: without_jitter(clock.elapsed(stamps)) for stamps in {series.stamps for series in units}}
    steps = {series: rounding_step(series.values) for series in units}
    # A column that hardly varies was rounded like its neighbours.
    finest: dict[tuple[Columns, str], float] = {}
    for _, file, series in parts:
        finest[file, units[series]] = min(steps[series][0], finest.get((file, units[series]), np.inf))

    tracks = []
    for sensor, pairs in tied.items():
        unit = units[pairs[0][1]]
        if any((units[series] in VOLUME_UNITS) != (unit in VOLUME_UNITS) for _, series in pairs):
            template = "Sensor {tag} has both rates and running totals. Give it one or the other."
            raise InputError(template, tag=sensor.tag)
        converted, resolution = [], 0.0
        for file, series in pairs:
            factor, zero = _scale(sensor, units[series], network)
            converted.append(series.values * factor + zero)
            step, is_proven = steps[series]
            resolution = max(resolution, factor * (step if is_proven else finest[file, units[series]]))
        times, values = elapsed[pairs[0][1].stamps], converted[0]
        if len(pairs) > 1:
            times, values = np.concatenate([elapsed[s.stamps] for _, s in pairs]), np.concatenate(converted)
        if (times[1:] <= times[:-1]).any():
            times, values, disputed = merge_repeats(times, values)
            if len(disputed):
                first = (disputed[0] + clock.offset(disputed[0])).astype("datetime64[s]").item()
                template = "Times that come twice with different values, from {first}, were averaged for"
                notes.add(Message(template, first=first), sensor.tag)
        tracks.append(_Track(sensor, unit, *own_clock(times, values), resolution, unit in VOLUME_UNITS))
    _intervals_as_rates(tracks, tied, notes)
    return tracks


def _intervals_as_rates(tracks: list[_Track], tied: dict[Sensor, list[tuple[Columns, Series]]], notes: _Notes) -> None:
    """Volumes that a header calls consumption or flow are those of each interval, unless they only ever rise."""
    by_file: dict[Columns, list[_Track]] = {}
    for track in tracks:
        file, series = tied[track.sensor][0]
        header = series.measure or series.tag
        is_use = USE.in_(header) or "flow" in quantities_in(header) or is_time_of_day(header)
        if track.is_total and is_use and not TOTAL.in_(header) and len(track.times) > 1:
            by_file.setdefault(file, []).append(track)
    for file, own in by_file.items():
        if all(np.nanmin(track.values) == np.nanmax(track.values) > 0 and not track.sensor.unit for track in own):
            series = tied[own[0].sensor][0][1]
            template = (
                "{file}, column {column}: the volumes never change, so they may be a meter at rest or each interval's "
                "steady use. In the sensors table, give a volume such as m3 for the first, or a rate such as m3/h for "
                "the second."
            )
            raise InputError(template, file=file.name, column=series.measure or series.tag)
        for track in own if are_intervals([track.values for track in own]) else ():
            step = usual_step(track.times)
            # After a gap, the volume may be that of all of it.
            is_late = np.diff(track.times, prepend=track.times[0]) > 1.5 * step
            track.values, track.resolution = np.where(is_late, np.nan, track.values / step), track.resolution / step
            track.is_total, track.unit = False, "CMS"
            template = "Volumes were read as those of each {minutes:g} minutes, and not as totals"
            notes.add(Message(template, minutes=step / 60), track.sensor.tag)


def _scale(sensor: Sensor, unit: str, network: Network) -> tuple[float, float]:
    """The factor and the addend that take a reading to SI: head in m, m³/s, or m³ for a running total."""
    if not sensor.reads_head:
        return UNITS_OF_KIND[sensor.kind][unit], 0.0
    elevation = network.elevation[network.node_index[sensor.element]] if sensor.elevation is None else sensor.elevation
    return metres_of_head(unit, network.specific_gravity), 0.0 if sensor.kind == "head" else float(elevation)


def _align(tracks: list[_Track], notes: _Notes) -> tuple[np.ndarray, np.ndarray]:
    """The common times (t,) and the values (t, s), with running totals as rates."""
    clocks: dict[tuple[int, int, int, int], list[tuple[np.ndarray, list[int]]]] = {}
    for index, track in enumerate(tracks):
        like = clocks.setdefault((len(track.times), track.times[0], track.times[-1], track.times.sum()), [])
        same = next((members for times, members in like if np.array_equal(times, track.times)), None)
        if same is None:
            like.append((track.times, [index]))
        else:
            same.append(index)
    # The gauges' clock leads: pressures change fastest, and bear interpolation worst.
    groups = [group for like in clocks.values() for group in like]
    groups.sort(key=lambda g: (-sum(tracks[i].sensor.kind in ("pressure", "head") for i in g[1]), -len(g[0]), g[0][0]))
    common = common_times([times for times, _ in groups])
    if len(common) * len(tracks) > tables.MAX_CELLS:
        remedy = Message("Load a shorter time or fewer sensors.")
        template = "{count} sensors at {times:,} times are too many readings: the limit is {most:,}. {remedy}"
        raise InputError(template, count=len(tracks), times=len(common), most=tables.MAX_CELLS, remedy=remedy)
    values = np.empty((len(common), len(tracks)), order="F")
    for times, members in groups:
        resample = Resampler(times, common)
        for index in members:
            track = tracks[index]
            values[:, index] = _rates(track, common, notes) if track.is_total else resample(track.values)
            if resample.interpolates:
                lead = Message("Sensors on another clock or step were interpolated to the others' times")
                notes.add(lead, track.sensor.tag)
    return common, values


def _rates(track: _Track, common: np.ndarray, notes: _Notes) -> np.ndarray:
    tag, step = track.sensor.tag, usual_step(track.times)
    if len(track.times) < 2:
        return np.full(len(common), np.nan)
    middles, rates, resets = rates_from_totals(track.times, track.values, reverses=track.sensor.kind == "flow")
    track.resolution /= step
    if resets > max(2, len(rates) / 4):
        remedy = Message("If they are rates or the volume of each interval, give a unit such as m3/h or L/min.")
        template = "The readings of {tag} often fall, so they are no running total, as their unit {unit} says. {remedy}"
        raise InputError(template, tag=tag, unit=track.unit, remedy=remedy)
    if resets:
        notes.add(Message("Running totals that fall back, as at a reset, have no rate at that time"), tag)
    if step > 4 * 3600:
        lead = Message("Running totals read over 4 hours apart give only a mean rate, blind to the time of day")
        notes.add(lead, tag)
    # Beside an unknown interval, and at either end, a time takes the rate of the interval that it touches.
    padded = np.concatenate([[np.nan], rates, [np.nan]])
    touched = np.fmax(*(padded[np.searchsorted(track.times, common, side)] for side in ("left", "right")))
    between = np.interp(common, middles, rates)
    return np.where(np.isnan(between) | np.isnan(touched), touched, between)


def _to_local_time(
    elapsed: np.ndarray, values: np.ndarray, clock: LocalClock
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    offsets = clock.offset(elapsed)
    local = elapsed + offsets
    keep = local > np.concatenate([[local[0] - 1], np.maximum.accumulate(local)[:-1]])
    if keep.all():
        return local, values, offsets
    first = local[~keep][0].astype("datetime64[s]").item()
    template = "The clocks went back: the second pass of the hour from {first} was left out."
    clock.warnings.append(Message(template, first=first))
    return local[keep], values[keep], offsets[keep]
