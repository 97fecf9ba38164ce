"""calibrated.inp: written, and then run in EPANET to see that it replays the period."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...errors import InputError, Message
from ...estimator.calibration.result import Calibration, agreement
from ...estimator.findings import DOUBT, NOTE, Finding
from ...estimator.progress import Progress, silent
from .dialect import translate
from .epanet import EpanetError, LinkValue, NodeValue
from .leakage import StandIns
from .opened import open_inp
from .schedule import DAY
from .text import parse_text, read_bytes
from .writer import Change, Original, Writer

_WORTH_CONTROLS = 0.1  # m RMSE by which timed controls must replay better, to take the place of the model's own
_ASTRAY = 0.3  # m RMSE by which a replay may be worse than the calibration, before the analyst is told
_MOST_SOLVES = 200  # for each step: more, and the controls chatter


@dataclass(frozen=True, eq=False)
class CalibratedInp:
    content: bytes
    changes: tuple[Change, ...]
    replay: np.ndarray  # (k, s) as Calibration.after, from EPANET's run of this file; NaN from where it stopped
    findings: tuple[Finding, ...]


def calibrated_inp(
    calibration: Calibration, *, encoding: str | None = None, progress: Progress = silent
) -> CalibratedInp | None:
    """From the file that the network was read from, which is only read. None for a network made from layers."""
    network, mended = calibration.network, calibration.mended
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
        writer = Writer(original, mended, calibration.period.start, timed)
        content = writer.document.content()
        replay = _replay(content, original, calibration, progress)
        stopped = np.isnan(replay).any()
        replay[np.isnan(calibration.after)] = np.nan  # where a gauge is cut off, EPANET's head means nothing
        rmse = agreement((replay - calibration.measured)[:, calibration.is_gauge]).rmse
        names = tuple(network.link_ids[link] for link in sorted(timed))
        findings = [Finding("timed_controls", NOTE, links=names)] if timed else []
        if stopped:
            rmse = np.inf
            findings.append(Finding("replay_stops", DOUBT))
        elif rmse > steady + _ASTRAY:
            findings.append(Finding("replay_strays", DOUBT, {"rmse": rmse}))
        model = CalibratedInp(content, tuple(writer.changes), replay, tuple(findings))
        tried.append((rmse + _WORTH_CONTROLS * len(tried), model))
        if rmse < steady + _WORTH_CONTROLS:
            break
    return min(tried, key=lambda each: each[0])[1]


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


def _replay(content: bytes, original: Original, calibration: Calibration, progress: Progress) -> np.ndarray:
    network, step, sensors = original.network, calibration.mended.step, calibration.sensors
    text = parse_text(content, "calibrated.inp", original.written_encoding)
    dialect = translate(text)
    shown = np.full(calibration.measured.shape, np.nan)
    with open_inp(text, dialect) as inp:
        gauges = inp.nodes[[network.node_index[sensor.element] for sensor in sensors if sensor.reads_head]]
        meters = inp.links[[network.link_index[sensor.element] for sensor in sensors if not sensor.reads_head]]
        stand_ins = StandIns(inp, network)
        try:
            with inp.model.run((len(shown) - 1) * step) as run:
                for solves, seconds in enumerate(run):
                    progress(seconds / step / len(shown), Message("Replaying it in EPANET"))
                    stand_ins.settle()
                    if solves > _MOST_SOLVES * len(shown):
                        break
                    if seconds % step == 0 and seconds // step < len(shown):
                        heads = inp.model.node_values(NodeValue.HEAD, gauges) * dialect.model_length
                        shown[seconds // step] = [
                            *heads,
                            *inp.model.link_values(LinkValue.FLOW, meters) * inp.flow_scale,
                        ]
        except EpanetError:
            return shown
    return shown
