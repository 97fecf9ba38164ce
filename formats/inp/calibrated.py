"""calibrated.inp: written, and then run in EPANET to see that it replays the period."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ...errors import InputError, Message
from ...estimator.calibration.result import Calibration, agreement
from ...estimator.findings import DOUBT, NOTE, Finding
from ...estimator.progress import Progress, silent
from ..units import FLOW_UNITS
from .dialect import translate
from .editing import Document
from .epanet import EpanetError, LinkValue, Model, NodeValue, open_model
from .leakage import StandIns
from .opened import open_inp
from .schedule import DAY
from .text import parse_text, read_bytes
from .writer import Change, Original, Writer

_WORTH_CONTROLS = 0.1  # m RMSE by which timed controls must replay better, to take the place of the model's own
_ASTRAY = 0.3  # m RMSE by which a replay may be worse than the calibration, before the analyst is told
_MOST_SOLVES = 200  # for each step: more, and the controls chatter
_LONGEST_WORD, _INVALID_ID = 120, 252  # EPANET refuses a longer ID with this error, and may crash as it says so


@dataclass(frozen=True, eq=False)
class CalibratedInp:
    content: bytes
    changes: tuple[Change, ...]
    replay: np.ndarray  # (k, s) as Calibration.after, from EPANET; NaN from where it stopped
    was_run: bool  # False: EPANET 2.2 cannot take `content`, and `replay` is of a rewritten copy
    findings: tuple[Finding, ...]


def calibrated_inp(
    calibration: Calibration, *, encoding: str | None = None, progress: Progress = silent
) -> CalibratedInp | None:
    """From the file that the network was read from, which is only read. None for a network made from layers."""
    network = calibration.network
    if not network.inp:
        return None
    progress(0.0, Message("Writing the calibrated model"))
    original = Original(read_bytes(network.inp), network.inp, encoding)
    own = original.network
    if (own.node_ids, own.link_ids, len(own.patterns)) != (network.node_ids, network.link_ids, len(network.patterns)):
        raise InputError("{path} has changed since it was read. Calibrate it again.", path=network.inp)
    tried: list[tuple[float, CalibratedInp]] = []
    steady = calibration.agreement("after").rmse
    for timed in _ways_to_control(original, calibration):
        rmse, model = _written(original, calibration, timed, progress)
        tried.append((rmse + _WORTH_CONTROLS * len(tried), model))
        if rmse < steady + _WORTH_CONTROLS:
            break
    return min(tried, key=lambda each: each[0])[1]


def _written(
    original: Original, calibration: Calibration, timed: set[int], progress: Progress
) -> tuple[float, CalibratedInp]:
    """The file with timed controls on these links, after its RMSE in m; that is infinite if it does not run."""
    writer = Writer(original, calibration.mended, calibration.period.start, timed)
    content, was_run = writer.document.content(), not original.dialect.needs_23
    names = tuple(original.network.link_ids[link] for link in sorted(timed))
    findings = [Finding("timed_controls", NOTE, links=names)] if timed else []
    if was_run:
        try:
            replay = _replay_as_written(content, writer.document, original, calibration, progress)
        except EpanetError as error:
            was_run = False
            findings.append(Finding("replay_refused", DOUBT, {"problem": _first_complaint(error)}))
    if not was_run:
        replay = _replay_rewritten(content, original, calibration, progress)
    stopped = np.isnan(replay).any()
    replay[np.isnan(calibration.after)] = np.nan  # where a gauge is cut off, EPANET's head means nothing
    rmse = agreement((replay - calibration.measured)[:, calibration.is_gauge]).rmse
    steady = calibration.agreement("after").rmse
    if original.dialect.needs_23:
        findings.append(Finding("needs_epanet_23", NOTE, {"rmse": rmse}))
    if not calibration.if_worse(steady, "calibrated_worse"):
        findings += calibration.if_worse(rmse, "replay_worse")
    if stopped:
        findings.append(Finding("replay_stops", DOUBT))
    elif rmse > steady + _ASTRAY:
        findings.append(Finding("replay_strays", DOUBT, {"rmse": rmse}))
    return np.inf if stopped else rmse, CalibratedInp(content, tuple(writer.changes), replay, was_run, tuple(findings))


def _first_complaint(error: EpanetError) -> str:
    found = re.search(r"Error \d+:[^\r\n]*", error.report)
    return found[0].strip(" :") if found else str(error)


def _ways_to_control(original: Original, calibration: Calibration) -> list[set[int]]:
    """The links to give timed controls: first as few as can be, and then all that switch."""
    network, mended, start = calibration.network, calibration.mended, calibration.period.start
    orders = original.orders()
    controlled = set(() if network.schedule is None else network.schedule.links.tolist())
    setting = np.nan_to_num(mended.setting)
    moving = set(
        np.flatnonzero((mended.is_open != mended.is_open[0]).any(axis=0) | (np.ptp(setting, axis=0) > 0)).tolist()
    )
    needed = (moving - controlled) | (controlled & set(mended.reset))
    if (3600 * start.hour + 60 * start.minute + start.second - network.start_clock) % DAY:
        needed = needed.union(*(links for _, links, from_time_0 in orders if from_time_0))
    ways: list[set[int]] = []
    for timed in (needed, moving | controlled):
        timed = timed - original.fixed
        while (more := timed.union(*(links for _, links, _ in orders if links & timed)) - original.fixed) != timed:
            timed = more  # a rule goes whole, and with it its hold on other links
        ways += [timed] * (timed not in ways)
    return ways


def _replay_as_written(
    content: bytes, document: Document, original: Original, calibration: Calibration, progress: Progress
) -> np.ndarray:
    """EPANET's run of these very bytes."""
    network, dialect, sensors = original.network, original.dialect, calibration.sensors
    nodes = [original.nodes[network.node_index[sensor.element]] for sensor in sensors if sensor.reads_head]
    links = [original.links[network.link_index[sensor.element]] for sensor in sensors if not sensor.reads_head]
    if any(len(word) > _LONGEST_WORD for row in original.text.rows(*original.text.sections) for word in row.words):
        raise EpanetError(_INVALID_ID)
    with open_model(content) as model:
        gauges = [model.integer("getnodeindex", document.id_bytes(row)) for row in nodes]
        meters = [model.integer("getlinkindex", document.id_bytes(row)) for row in links]
        scale = np.where(calibration.is_gauge, dialect.model_length, FLOW_UNITS[dialect.flow_unit])
        return scale * _run(model, gauges, meters, calibration, progress)


def _replay_rewritten(content: bytes, original: Original, calibration: Calibration, progress: Progress) -> np.ndarray:
    """EPANET's run of the same model in words that it takes, for choosing the controls of a file that it does not."""
    network, sensors = original.network, calibration.sensors
    text = parse_text(content, "calibrated.inp", original.written_encoding)
    dialect = translate(text)
    with open_inp(text, dialect) as inp:
        gauges = inp.nodes[[network.node_index[sensor.element] for sensor in sensors if sensor.reads_head]]
        meters = inp.links[[network.link_index[sensor.element] for sensor in sensors if not sensor.reads_head]]
        shown = _run(inp.model, gauges, meters, calibration, progress, StandIns(inp, network))
        return shown * np.where(calibration.is_gauge, dialect.model_length, inp.flow_scale)


def _run(
    model: Model,
    gauges: Iterable[int],
    meters: Iterable[int],
    calibration: Calibration,
    progress: Progress,
    stand_ins: StandIns | None = None,
) -> np.ndarray:
    """(k, s) In the model's units; NaN from where the run stopped."""
    step, shown = calibration.mended.step, np.full(calibration.measured.shape, np.nan)
    with suppress(EpanetError), model.run((len(shown) - 1) * step, goes_on=stand_ins is not None) as run:
        for solves, seconds in enumerate(run):
            progress(seconds / step / len(shown), Message("Replaying it in EPANET"))
            if stand_ins is not None:
                stand_ins.settle()
            if solves > _MOST_SOLVES * len(shown):
                break
            if seconds % step == 0 and seconds // step < len(shown):
                heads, flows = model.node_values(NodeValue.HEAD, gauges), model.link_values(LinkValue.FLOW, meters)
                shown[seconds // step] = [*heads, *flows]
    return shown
