"""The tables and the folder of files that `calibrate` writes."""

from __future__ import annotations

import json
import os
from dataclasses import asdict
from typing import Any

import numpy as np

from ...estimator.calibration.result import STAGES, TOLERANCES, Agreement, Calibration, agreement, rms
from ...estimator.findings import ANSWER, NOTE, Finding
from ...estimator.fit.sampling import mean_read
from ...estimator.wording import Translate, paragraph, sentence
from ..atomic import check_folder, write_files
from ..cells import write_csv
from ..inp.calibrated import CalibratedInp, calibrated_inp
from ..inp.writer import Change
from . import vector
from .rows import Row, number
from .summary import stamp

CALIBRATION_FILES = (
    *("calibrated.inp", "changes.csv", "agreement.csv", "compared.csv"),
    *("blind_tests.csv", "calibration.json", "calibration.gpkg"),
)
MARKER = "calibration.json"  # of a folder whose calibrated.inp may be replaced

AGREEMENT_COLUMNS = {
    **dict.fromkeys(("tag", "kind", "element", "unit"), str),
    **dict.fromkeys(("measured", "bias_bef", "bias_aft", "before", "after", "left_out"), float),
}
CHANGED_PIPE_COLUMNS = {
    "pipe_id": str,
    "rough_was": float,
    "roughness": float,
    "minor_loss": float,
    "loss_ratio": float,
}
TEST_COLUMNS = {
    **dict.fromkeys(("test", "element", "start", "end"), str),
    "flow_lps": float,
    **dict.fromkeys(("blind", "named"), str),
    **dict.fromkeys(("missed_m", "leak_lps", "area_m"), float),
    "fitted": int,
    **dict.fromkeys("xy", float),
}
SUSPECT_COLUMNS = {"kind": str, "problem": str}


def shown(calibration: Calibration, values: np.ndarray) -> np.ndarray:
    """(k, s) Heads as pressures in m above the node, and flows in L/s."""
    network = calibration.network
    datum = [network.elevation[network.node_index[s.element]] if s.reads_head else 0.0 for s in calibration.sensors]
    return (values - datum) * _scale(calibration)


def _scale(calibration: Calibration) -> np.ndarray:
    return np.where(calibration.is_gauge, 1.0, 1000.0)


def agreement_rows(calibration: Calibration) -> list[Row]:
    """For each sensor: its mean, the model's mean error before and after, and the RMSE at each stage."""
    errors = {stage: calibration.errors(stage) * _scale(calibration) for stage in STAGES}
    figures = {
        "measured": mean_read(shown(calibration, calibration.measured)),
        "bias_bef": mean_read(errors["before"]),
        "bias_aft": mean_read(errors["after"]),
        **{stage: rms(each) for stage, each in errors.items()},
    }
    return [
        {
            "tag": sensor.tag,
            "kind": sensor.kind,
            "element": sensor.element,
            "unit": "m" if sensor.reads_head else "L/s",
            **{name: number(values[at], 3) for name, values in figures.items()},
        }
        for at, sensor in enumerate(calibration.sensors)
    ]


def changed_pipe_rows(calibration: Calibration) -> list[Row]:
    """Every pipe. A Darcy-Weisbach roughness is in mm."""
    network, mended = calibration.network, calibration.mended
    scale = 1000 if network.head_loss_formula == "D-W" else 1
    return [
        {
            "pipe_id": network.link_ids[link],
            "rough_was": number(scale * network.roughness[link], 4),
            "roughness": number(scale * mended.roughness[link], 4),
            "minor_loss": number(mended.minor_loss[link], 2),
            "loss_ratio": number(mended.loss_ratio[link], 3),
        }
        for link in np.flatnonzero(network.is_pipe).tolist()
    ]


def suspect_rows(calibration: Calibration, key: str, tr: Translate = str) -> list[Row]:
    """What is likely wrong, with a row for each "node_id" or each "pipe_id" that it is about."""
    return [
        {key: name, "kind": finding.kind, "problem": sentence(finding, tr)}
        for finding in calibration.notes
        for name in (finding.nodes if key == "node_id" else finding.links)
    ]


def hydrant_rows(calibration: Calibration) -> list[Row]:
    """Each hydrant test, and what the blind search made of it."""
    rows = []
    for each in calibration.tests:
        test, leak, (x, y) = each.test, each.leak, each.test.xy(calibration.network)
        times = (time.isoformat(" ") for time in (test.period.start, test.period.end))
        found = (
            (leak.pipe_id, *map(number, (each.distance, leak.flow_lps, leak.area_m), (0, 2, 0))) if leak else [None] * 4
        )
        cells = (test.name, test.node or test.pipe, *times, number(test.flow_lps, 2), each.blind, *found)
        rows.append(dict(zip(TEST_COLUMNS, (*cells, int(each.fitted), number(x, 2), number(y, 2)))))
    return rows


def all_findings(calibration: Calibration, model: CalibratedInp | None) -> list[Finding]:
    """Those of the calibration and of its file, the notes last. If the file is worse than the user's, that is first."""
    findings = [*calibration.findings, *(model.findings if model else [Finding("no_inp", NOTE)])]
    return sorted(findings, key=lambda finding: (finding.kind != "replay_worse", finding.weight == NOTE))


def verdict(calibration: Calibration, model: CalibratedInp | None, tr: Translate = str) -> str:
    return paragraph((each for each in all_findings(calibration, model) if each.weight == ANSWER), tr)


def agreements(calibration: Calibration, model: CalibratedInp | None) -> dict[str, Agreement]:
    """By stage, and for EPANET's "replay"."""
    found = {stage: calibration.agreement(stage) for stage in STAGES}
    if model is not None and model.was_run:
        found["replay"] = agreement((model.replay - calibration.measured)[:, calibration.is_gauge])
    return found


def write_calibration(
    calibration: Calibration, folder: str | os.PathLike[str], *, encoding: str | None = None, gis: bool = True
) -> list[str]:
    """Write calibrated.inp and its tables in place of an earlier calibration's, and return any warnings about it.

    `encoding` is as for `read_inp`, and `gis` as for `write_results`.
    """
    model = calibrated_inp(calibration, encoding=encoding)
    write_folder(calibration, model, folder, gis=gis)
    return [sentence(each) for each in all_findings(calibration, model) if each not in calibration.findings]


def write_folder(
    calibration: Calibration, model: CalibratedInp | None, folder: str | os.PathLike[str], *, gis: bool
) -> None:
    network, sensors, tests = calibration.network, agreement_rows(calibration), hydrant_rows(calibration)
    check_folder(folder, CALIBRATION_FILES, inputs=[network.inp, *calibration.sources], marker=MARKER)
    with write_files(folder, replaces=CALIBRATION_FILES) as scratch:
        if model is not None:
            (scratch / "calibrated.inp").write_bytes(model.content)
            write_csv(scratch / "changes.csv", Change._fields, model.changes)
        write_csv(scratch / "agreement.csv", list(AGREEMENT_COLUMNS), (row.values() for row in sensors))
        write_csv(scratch / "compared.csv", ("Timestamp", "tag", "unit", "measured", *STAGES), _compared(calibration))
        if tests:
            write_csv(scratch / "blind_tests.csv", list(TEST_COLUMNS), (row.values() for row in tests))
        report = json.dumps(_report(calibration, model), indent=2, allow_nan=False)
        (scratch / MARKER).write_text(report + "\n", encoding="ascii")
        if gis:
            gauges = [{"node_id": row["element"], **row} for row in sensors if row["kind"] != "flow"]
            nodes, links = (suspect_rows(calibration, key) for key in ("node_id", "pipe_id"))
            tables = {
                "gauges": vector.node_table(network, AGREEMENT_COLUMNS, gauges),
                "pipes": vector.pipe_table(network, CHANGED_PIPE_COLUMNS, changed_pipe_rows(calibration)),
                "suspect_nodes": vector.node_table(network, {"node_id": str, **SUSPECT_COLUMNS}, nodes),
                "suspect_links": vector.pipe_table(network, {"pipe_id": str, **SUSPECT_COLUMNS}, links),
                "hydrant_tests": vector.point_table(network, TEST_COLUMNS, tests),
            }
            vector.write_geopackage(scratch / "calibration.gpkg", {name: it for name, it in tables.items() if len(it)})


def _compared(calibration: Calibration) -> list[list[object]]:
    table = np.dstack([shown(calibration, getattr(calibration, name)) for name in ("measured", *STAGES)]).round(3)
    times, sensors = np.datetime_as_string(calibration.times, unit="s").tolist(), calibration.sensors
    return [
        [times[step], sensors[at].tag, "m" if sensors[at].reads_head else "L/s", *table[step, at].tolist()]
        for at, step in np.argwhere(~np.isnan(calibration.measured.T)).tolist()
    ]


def _report(calibration: Calibration, model: CalibratedInp | None) -> dict[str, Any]:
    findings = all_findings(calibration, model)
    return {
        **stamp(),
        "verdict": verdict(calibration, model),
        "pressures": {
            stage: {
                "rmse_m": number(each.rmse, 4),
                **{f"within_{most:g}_m": number(share, 4) for most, share in zip(TOLERANCES, each.within)},
            }
            for stage, each in agreements(calibration, model).items()
        },
        "warnings": [sentence(each) for each in findings if each.weight != ANSWER],
        "findings": [{**asdict(each), "text": sentence(each)} for each in findings],
        "inputs": {
            "network": calibration.network.source,
            "readings": list(calibration.sources),
            "period": str(calibration.period),
        },
    }
