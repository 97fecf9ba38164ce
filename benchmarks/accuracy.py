"""The public leak cases through the command line and their scorer; then a faulty gauge.

python benchmarks/accuracy.py [SET ...]
"""

from __future__ import annotations

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import leaklocator
import numpy as np
from leaklocator.estimator.model.distances import distance_graph, from_pipe
from scoring import COLUMNS, Scores, heading, mean, on_all_cores, public, row

OTHERS = {  # given where they are not 0
    "operated_found": "the valve {:.0%}",
    "shut_found": "shut valves {:.0%}",
    "draw_found": "the draw {:.0%}",
    "late_clocks_found": "late clocks {:.0%}",
    "misplaced_found": "misplaced gauges {:.0%}",
    "causes_km": "causes in {:.1f} km",
    "false_causes": "{:.2f} false causes",
    "false_repair": "{:.0%} false repairs",
    "others_left_out": "{:.2f} other sensors named",
    "rmse_m": "heads {:.3f} m",
}
STEP = 0.5  # m


def scored(name: str, *options: str) -> Scores:
    command = Path(sys.executable).with_name("leaklocator")
    call = [sys.executable, public("score.py"), public(f"cases/{name}"), "--command", command, "--json", "--jobs", "2"]
    scores = json.loads(subprocess.run([*call, "--", *options], capture_output=True, text=True, check=False).stdout)
    if scores["failed"]:
        sys.exit(f"{scores['failed']} cases of {name} failed.")
    return scores


def with_faulty_gauge(job: tuple[int, Path]) -> Scores:
    """One gauge, a different one in each case, steps at the start of the event: up in even cases, down in odd."""
    number, case = job
    truth = json.loads((case / "truth.json").read_text())
    network = leaklocator.read_inp(public(f"networks/{truth['network']}"))
    readings = leaklocator.read_readings(
        network, **{kind: case / f"{kind}.csv" for kind in ("pressures", "demands", "flows")}
    )
    periods = {name: leaklocator.parse_period(truth[name]) for name in ("baseline", "event")}
    gauges = [column for column, sensor in enumerate(readings.sensors) if sensor.kind == "pressure"]
    column, values = gauges[number % len(gauges)], readings.values.copy()
    values[periods["event"].holds(readings.times), column] += STEP * (-1) ** number
    settings = leaklocator.Settings(estimator="hydraulic")
    result = leaklocator.locate(network, replace(readings, values=values), settings=settings, **periods)
    blamed = [fault.sensor for fault in result.faults] == [readings.sensors[column]]
    scores = {"blamed": float(blamed), "right": float(blamed and len(result.leaks) == len(truth["leaks"]))}
    for leak in truth["leaks"]:
        graph, index = distance_graph(network, np.arange(network.link_count)), network.link_index
        scores["distance"] = from_pipe(network, graph, index[leak["pipe"]])[index[result.candidates[0].pipe_id]]
    return scores


def main() -> None:
    names = sys.argv[1:] or (
        *sorted(path.name for path in public("cases").iterdir() if "weeks" not in path.name),
        "faults",
    )
    titles = "leaks named", "distance", "within 300 m", "in the area", "area", "size error", "sure", "sure and wrong"
    heading("cases", "count", *titles, "and")
    for name in (name for name in names if name != "faults"):
        ours = scored(name, "--estimator", "hydraulic")
        others = "; ".join(form.format(ours[key]) for key, form in OTHERS.items() if ours.get(key))
        row(name, ours["cases"], *(mean([ours], key, form) for key, form in COLUMNS.items()), others)
    if "faults" in names:
        heading(
            f"with a {STEP} m step on one gauge", "just that gauge named", "and as many leaks as there are", "distance"
        )
        for name in ("modena-quiet", "modena-rough"):
            scores = on_all_cores(with_faulty_gauge, enumerate(sorted(public(f"cases/{name}").iterdir())))
            counts = (f"{sum(each[key] for each in scores):.0f} of {len(scores)}" for key in ("blamed", "right"))
            row(name, *counts, mean(scores, "distance", "{:.0f} m"))


if __name__ == "__main__":
    main()
