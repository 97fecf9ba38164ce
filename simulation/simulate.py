"""Leak cases with known answers, simulated with EPANET."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, Message
from ..estimator.model.network import Network
from ..estimator.model.readings import Period, Readings, Sensor
from ..estimator.progress import Progress, part, silent
from ..formats.atomic import write_files
from ..formats.cells import write_csv
from ..formats.inp.dialect import translate
from ..formats.inp.epanet import EpanetError
from ..formats.inp.reader import DAY, read_translated
from ..formats.inp.text import read_text
from ..formats.units import RATE_UNITS, VOLUME_UNITS, checked_unit, metres_of_head
from .scenario import EXACT, FIELD, Leak, Uncertainty, check_places, draw_leaks, spread_sensors
from .true_network import open_true_network
from .upsets import Upset, settle, truth

__all__ = ["EXACT", "FIELD", "Case", "Leak", "Simulator", "Uncertainty", "Upset", "simulate", "write_case"]

FORMAT_VERSION = 1
MOST_VALUES = 50_000_000  # readings and true heads in one case
_MONDAY = datetime(2024, 3, 4)
_GAUGES = ("pressure", "head")
_FILE_OF_KIND = {"pressure": "pressures", "head": "pressures", "level": "levels", "demand": "demands", "flow": "flows"}
CASE_FILES = (
    *sorted({f"{name}.csv" for name in _FILE_OF_KIND.values()}),
    "sensors.csv",
    "true_heads.csv",
    "truth.json",
)


@dataclass(frozen=True, eq=False)
class Case:
    """What `locate` takes, and the truth."""

    network: Network  # the model, without the errors
    readings: Readings
    baseline: Period
    event: Period
    leaks: tuple[Leak, ...]
    leak_start: datetime
    true_heads: np.ndarray  # (t, n) m, at each of the readings' times in the event
    uncertainty: Uncertainty
    seed: int
    upsets: tuple[Upset, ...] = ()


def simulate(
    inp_path: str | os.PathLike[str],
    out_dir: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    progress: Progress = silent,
    **options: Any,
) -> Case:
    """Simulate one case and write it to a folder. The options are those of `Simulator.case`."""
    case = Simulator(inp_path, encoding=encoding).case(progress=part(progress, 0, 0.95), **options)
    progress(0.95, Message("Writing the readings"))
    write_case(case, out_dir)
    return case


class Simulator:
    """Reads an INP file once, for any number of cases."""

    def __init__(self, inp_path: str | os.PathLike[str], *, encoding: str | None = None) -> None:
        self._text = read_text(inp_path, encoding)
        self._dialect = translate(self._text)
        self.network = read_translated(self._text, self._dialect)

    def case(
        self,
        *,
        sensors: Sequence[Sensor] | None = None,
        gauges: int | None = None,
        amrs: int = 0,
        leaks: int | Sequence[Leak] = 1,
        leak_lps: tuple[float, float] | None = None,
        at_nodes: bool = False,
        upsets: Sequence[Upset] = (),
        uncertainty: Uncertainty = Uncertainty(),  # noqa: B008 (frozen)
        step: int = 3600,
        days: int = 1,
        history: float = 0,
        seed: int = 0,
        progress: Progress = silent,
    ) -> Case:
        """Simulate a baseline and an event, each `days` long, with a reading every `step` seconds.

        Without `sensors`, `gauges` and `amrs` say how many to spread over the network. `leaks` lists the leaks, or
        says how many to draw, with sizes in the range `leak_lps`, at mid-pipe or `at_nodes`. The two periods are
        separate runs of the model, a week apart. With `history`, there is one unbroken run instead, and the leaks
        start that many days into it. `upsets` are the other causes.
        """
        network = self.network
        if seed < 0:
            raise InputError("The seed is {seed}. Give a whole number, 0 or more.", seed=seed)
        # A stream for each purpose, so that another leak or sensor leaves the true network and its demands alone.
        streams = map(np.random.default_rng, np.random.SeedSequence(seed).spawn(6))
        for_leaks, for_model, for_demands, for_noise, for_leakage, for_upsets = streams
        sensors = tuple(spread_sensors(network, gauges, amrs) if sensors is None else sensors)
        if not isinstance(leaks, Sequence):
            leaks = draw_leaks(network, leaks, leak_lps, at_nodes, for_leaks)
        check_places(network, sensors, leaks)
        scale, datum = _scales(network, sensors)
        runs, baseline, event, leak_start = _timetable(network, step, days, history)
        if sum(count for _, count in runs) * len(sensors) + days * DAY // step * network.node_count > MOST_VALUES:
            template = "The case would hold over {most:,} values. Give a longer step or fewer days."
            raise InputError(template, most=MOST_VALUES)
        times = np.concatenate([np.datetime64(start, "s") + step * np.arange(count) for start, count in runs])

        kind = np.array(["head" if sensor.reads_head else sensor.kind for sensor in sensors])
        in_event = event.holds(times)
        values, true_heads, row = np.full((len(times), len(sensors)), np.nan), [], 0
        try:
            upsets = settle(network, sensors, upsets, lambda: self._usual_flow, for_upsets)
            lead = (event.start - leak_start) / timedelta(hours=1)  # a run counts from the leaks' start
            timed = [replace(each, hours=(each.hours[0] + lead, each.hours[1] + lead)) for each in upsets]
            at, lift = _true_places(network, sensors, upsets)
            with open_true_network(self._text, self._dialect, network, leaks, upsets) as true:
                true.differ(uncertainty, for_model)
                if uncertainty.emitters or uncertainty.background:
                    true.usual_day(uncertainty, for_leakage)
                for start, count in runs:
                    since = (leak_start - start).total_seconds()
                    for _ in true.run(count, step, since, timed, uncertainty, for_demands):
                        progress(row / len(times), Message("Simulating"))
                        for name, read in (("head", true.heads), ("flow", true.flows), ("demand", true.consumption)):
                            values[row, kind == name] = read(at[kind == name])
                        if in_event[row]:
                            true_heads.append(true.heads(np.arange(network.node_count)))
                        row += 1
        except EpanetError as error:
            template = "EPANET cannot run {network} ({error}). Make it run in EPANET first."
            raise InputError(template, network=network.source, error=error) from None
        if not np.isfinite(values).all():
            template = "EPANET's run of {network} broke down. Try smaller leaks or less uncertainty."
            raise InputError(template, network=network.source)

        heads = np.array(true_heads)
        warnings = [Message("EPANET could not balance the network at some readings.")] if true.unbalanced else []
        drawing = np.unique(network.demands.node)
        if dry := int((heads[:, drawing] < network.elevation[drawing]).any(axis=0).sum()):
            template = "The simulated pressure is below zero at {dry} of the nodes with a demand."
            warnings.append(Message(template, dry=dry))
        values = _misread(values + lift, sensors, upsets, times >= np.datetime64(leak_start), runs, step)
        values, resolution = _measure(values, sensors, scale, datum, uncertainty, for_noise)
        readings = Readings(sensors, times, values, resolution, ("simulation",), tuple(warnings))
        return Case(network, readings, baseline, event, tuple(leaks), leak_start, heads, uncertainty, seed, upsets)

    @cached_property
    def _usual_flow(self) -> np.ndarray:
        with open_true_network(self._text, self._dialect, self.network, ()) as true:
            return true.usual_day(EXACT, np.random.default_rng(0))


def _true_places(network: Network, sensors: Sequence[Sensor], upsets: Sequence[Upset]) -> tuple[np.ndarray, np.ndarray]:
    """(s,) twice: the node or link that each sensor is really on, and the m that a wrong elevation adds to its head."""
    moved = {each.place: each.really_at for each in upsets if each.kind == "misplaced"}
    at, lift = np.zeros(len(sensors), int), np.zeros(len(sensors))
    for column, sensor in enumerate(sensors):
        at[column] = (network.link_index if sensor.kind == "flow" else network.node_index)[sensor.element]
        if sensor.kind in _GAUGES and sensor.element in moved:
            stated, at[column] = at[column], network.node_index[moved[sensor.element]]
            lift[column] = (network.elevation[stated] - network.elevation[at[column]]) * (sensor.kind == "pressure")
    return at, lift


def _misread(
    values: np.ndarray,
    sensors: Sequence[Sensor],
    upsets: Sequence[Upset],
    later: np.ndarray,
    runs: list[tuple[datetime, int]],
    step: int,
) -> np.ndarray:
    """(t, s) with the sensors' own faults. A late clock starts each run with the readings from that run's end."""
    for upset in upsets:
        for column, sensor in enumerate(sensors):
            if sensor.element != upset.place:
                continue
            if upset.kind == "reversed" and sensor.kind == "flow":
                values[:, column] *= -1
            elif upset.kind == "shifted" and sensor.kind in _GAUGES:
                values[:, column] -= upset.size * later
            elif upset.kind == "clock" and sensor.kind in _GAUGES:
                for run in np.split(values[:, column], np.cumsum([count for _, count in runs])[:-1]):
                    seconds = step * np.arange(len(run))
                    run[:] = np.interp(seconds - 60 * upset.size, seconds, run, period=step * len(run))
    return values


def _timetable(
    network: Network, step: int, days: int, history: float
) -> tuple[list[tuple[datetime, int]], Period, Period, datetime]:
    """Each run's start and number of readings, the baseline, the event, and when the leaks start."""
    if not 60 <= step <= DAY or step != int(step) or DAY % step:
        template = "The step is {step} s. Give 60 s or more that divides a day evenly, such as 900 or 3600."
        raise InputError(template, step=step)
    if not 1 <= days <= 366 or days != int(days):
        raise InputError("The periods are {days} days long. Give a whole number from 1 to 366.", days=days)
    if history and not days <= history <= 3660:
        template = "The history is {history} days. It must hold the baseline: give 0, or {days} to 3660."
        raise InputError(template, history=history, days=days)
    first = _MONDAY + timedelta(seconds=network.start_clock)

    def period(day: int) -> Period:
        return Period(first + timedelta(day), first + timedelta(day + days))

    if not history:
        event = period(7 * math.ceil(days / 7))
        return [(first, days * DAY // step), (event.start, days * DAY // step)], period(0), event, event.start
    event_day = math.ceil(history)
    weeks_before = event_day - 7 * math.ceil((days + event_day - history) / 7)
    baseline = period(weeks_before if weeks_before >= 0 else math.floor(history) - days)
    leak_start = first + timedelta(seconds=step * math.ceil(round(history * DAY) / step))
    return [(first, (event_day + days) * DAY // step)], baseline, period(event_day), leak_start


def _scales(network: Network, sensors: Sequence[Sensor]) -> tuple[np.ndarray, np.ndarray]:
    """(s,) twice: a value in SI is the number in the file times the first, plus the second."""
    scale, datum = np.ones(len(sensors)), np.zeros(len(sensors))
    usual = {"pressure": network.pressure_unit, "head": network.length_unit, "level": network.length_unit}
    for at, sensor in enumerate(sensors):
        unit = checked_unit(sensor.unit or usual.get(sensor.kind, network.flow_unit), sensor.kind, sensor.tag)
        if unit in VOLUME_UNITS:
            template = "Sensor {tag} reads a running total in {unit}. To simulate it, give it a rate unit."
            raise InputError(template, tag=sensor.tag, unit=unit)
        scale[at] = metres_of_head(unit, network.specific_gravity) if sensor.reads_head else RATE_UNITS[unit]
        scale[at] *= -1 if sensor.reversed else 1
        if sensor.kind in ("pressure", "level"):
            own = sensor.elevation
            datum[at] = network.elevation[network.node_index[sensor.element]] if own is None else own
    return scale, datum


def _measure(
    true: np.ndarray,
    sensors: Sequence[Sensor],
    scale: np.ndarray,
    datum: np.ndarray,
    uncertainty: Uncertainty,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """(t, s) what the sensors show, and (s,) the step to which they are rounded, in SI."""
    is_head = np.array([sensor.reads_head for sensor in sensors])
    is_gauge = np.array([sensor.kind in _GAUGES for sensor in sensors])
    noise = np.where(is_head, uncertainty.gauge_noise, uncertainty.meter_noise * true)
    read = true + noise * rng.standard_normal(true.shape)
    read += is_gauge * uncertainty.gauge_offset * rng.standard_normal(len(sensors))
    is_meter = np.array([sensor.kind == "flow" for sensor in sensors])
    read *= 1 + is_meter * uncertainty.meter_gain * rng.uniform(-1, 1, len(sensors))
    wanted = np.where(is_head, max(uncertainty.head_rounding, 1e-5), max(uncertainty.flow_rounding, 1e-5) / 1000)
    resolution = np.abs(scale) * 10.0 ** np.round(np.log10(wanted / np.abs(scale)))
    return datum + np.round((read - datum) / resolution) * resolution, resolution


def write_case(case: Case, folder: str | os.PathLike[str]) -> None:
    """Write the readings, the sensors table, truth.json and true_heads.csv: all of them or none."""
    from ..formats.readings.sensors import write_sensors  # it brings pandas

    network, readings = case.network, case.readings
    scale, datum = _scales(network, readings.sensors)
    shown = (readings.values - datum) / scale
    decimals = np.maximum(-np.round(np.log10(readings.resolution / scale)), 0).astype(int)
    facts = {
        "format_version": FORMAT_VERSION,
        "network": str(Path(network.source).resolve()),
        "baseline": str(case.baseline),
        "event": str(case.event),
        "leaks": [{key: value for key, value in asdict(leak).items() if value is not None} for leak in case.leaks],
        **truth(case.upsets),
        "leak_start": case.leak_start.isoformat(),
        "seed": int(case.seed),
        "uncertainty": case.uncertainty.listed(),
        "warnings": readings.warnings,
    }
    with write_files(folder, replaces=CASE_FILES) as scratch:
        files = np.array([_FILE_OF_KIND[sensor.kind] for sensor in readings.sensors])
        for name in sorted(set(files)):
            columns = np.flatnonzero(files == name)
            tags = [readings.sensors[column].tag for column in columns]
            _write_table(scratch / f"{name}.csv", tags, readings.times, shown[:, columns], decimals[columns].tolist())
        event_times = readings.times[case.event.holds(readings.times)]
        _write_table(
            scratch / "true_heads.csv", network.node_ids, event_times, case.true_heads, [3] * network.node_count
        )
        write_sensors(scratch / "sensors.csv", readings.sensors)
        (scratch / "truth.json").write_text(json.dumps(facts, indent=1) + "\n", encoding="utf-8")


def _write_table(path: Path, names: Sequence[str], times: np.ndarray, values: np.ndarray, decimals: list[int]) -> None:
    rows = (
        [str(time).replace("T", " "), *(round(value, places) + 0.0 for value, places in zip(row.tolist(), decimals))]
        for time, row in zip(times, values)
    )
    write_csv(path, ["Timestamp", *names], rows)
