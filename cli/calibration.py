"""What `calibrate` prints."""

from __future__ import annotations

from collections import Counter

from ..estimator.calibration.result import TOLERANCES, Calibration
from ..estimator.findings import ANSWER, NOTE
from ..estimator.wording import sentence
from ..formats.inp.calibrated import CalibratedInp
from ..formats.results.calibration import agreements, all_findings, verdict

_TITLES = {"before": "as given", "after": "calibrated", "left_out": "gauge left out", "replay": "EPANET's replay"}


def notes(calibration: Calibration, model: CalibratedInp | None) -> list[str]:
    return [sentence(each) for each in all_findings(calibration, model) if each.weight == NOTE]


def report(calibration: Calibration, model: CalibratedInp | None) -> list[str]:
    heading = f"{'Pressures within':16}{''.join(f'{most:7g} m' for most in TOLERANCES)}     RMSE"
    lines = [verdict(calibration, model), heading]
    for stage, each in agreements(calibration, model).items():
        lines.append(f"{_TITLES[stage]:16}{''.join(f'{share:9.0%}' for share in each.within)}{each.rmse:7.2f} m")
    if calibration.tests:
        lines.append(f"{'Hydrant test':16}{'blind':9}{'off by':>9}{'L/s found':>11}{'measured':>10}")
    for one in calibration.tests:
        found = f"{one.distance:7.0f} m{one.leak.flow_lps:11.1f}" if one.leak else ""
        lines.append(f"{one.test.name:15} {one.blind:9}{found:20}{one.test.flow_lps:10.1f}")
    lines += [sentence(each) for each in all_findings(calibration, model) if each.weight not in (ANSWER, NOTE)]
    if model is not None:
        counts = Counter(change.section for change in model.changes)
        lines.append(
            f"Changes in calibrated.inp: {', '.join(f'{n:,} in [{name}]' for name, n in counts.items()) or 0}."
        )
    return lines
