"""Fresh cases with the errors of the field, those with a leak also run by an earlier release.

python benchmarks/field.py [--cases N] [--seed FIRST] [--only TEXT] [--beside COMMIT]
"""

from __future__ import annotations

import argparse
import json
import os
import shlex
import subprocess
import sys
import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from leaklocator.estimator.model.readings import Sensor
from leaklocator.simulation.scenario import spread_nodes, spread_sensors
from leaklocator.simulation.simulate import FIELD, Simulator, Upset, write_case
from scoring import COLUMNS, Scores, check_out, heading, mean, on_all_cores, public, row

SHUT, LOGGERS = [Upset("shut")] * 3, [Upset("clock"), Upset("misplaced")]
SETTINGS = {  # the leaks, and what else happens
    "plain": (1, []),
    "night setback": (1, [Upset("setback")]),
    "loggers": (1, LOGGERS),
    "shut valves": (1, SHUT),
    "valve and leak": (1, [Upset("valve")]),
    "all": (1, [*SHUT, *LOGGERS, Upset("setback")]),
    "quiet": (0, []),
    "valve moved": (0, [Upset("valve")]),
    "customer": (0, [Upset("draw", size=12.0)]),
    "two leaks": (2, []),
}
LEAST_PRESSURE = 10.0  # m; below it customers complain, and the valve that did it does not stay shut


@cache
def modena() -> Simulator:
    return Simulator(public("networks/modena.inp"))


def make(job: tuple[str, int, Path]) -> Scores:
    """Twelve gauges, drawn among forty sites that are spread evenly, and the sources' meters."""
    name, seed, folder = job
    (leaks, upsets), network, draws = SETTINGS[name], modena().network, np.random.default_rng(seed)
    gauges = [Sensor(node, "pressure", node) for node in draws.choice(spread_nodes(network, 40), 12, False).tolist()]
    uncertainty = replace(FIELD, bores=0.03 * (SHUT[0] in upsets))
    field = {"sensors": [*gauges, *spread_sensors(network, 0)], "uncertainty": uncertainty, "step": 900}
    options = {"leak_lps": (4, 8), **field} if leaks < 2 else {"leak_lps": (5, 8), "gauges": 16, "amrs": 36}
    while True:
        case = modena().case(leaks=leaks, upsets=upsets, seed=int(draws.integers(2**31)), **options)
        if leaks == 2 or (case.true_heads - network.elevation)[:, network.is_junction].min() > LEAST_PRESSURE:
            write_case(case, folder)
            (folder / "true_heads.csv").unlink()  # at every reading, where a run averages them
            return {}


def scored(cases: Path, path: Path | None = None) -> Scores:
    command = shlex.join([sys.executable, "-m", "leaklocator"])
    call = [sys.executable, public("score.py"), cases, "--command", command, "--json", "--jobs", "2"]
    environment = {**os.environ, **({"PYTHONPATH": str(path)} if path else {})}
    done = subprocess.run([*call, "--", "--estimator", "hydraulic"], capture_output=True, env=environment, cwd=cases)
    scores = json.loads(done.stdout)
    if scores["failed"]:
        sys.exit(f"{scores['failed']} cases of {cases.name} failed.")
    return scores


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=20, help="in each setting")
    parser.add_argument("--seed", type=int, default=520000)
    parser.add_argument("--only", default="")
    parser.add_argument("--beside", default="", help="a commit, or nothing")
    arguments = parser.parse_args()
    titles = "leaks named", "distance", "within 300 m", "in the area", "area", "size error", "sure", "sure and wrong"
    heading("setting", *titles, "the other cause", "earlier: distance", "within 300 m")
    with tempfile.TemporaryDirectory() as scratch:
        earlier = Path(scratch, "earlier")
        if arguments.beside:
            earlier.mkdir()
            if not check_out(arguments.beside, earlier):
                sys.exit(1)
        for index, name in enumerate(SETTINGS):
            if arguments.only in name:
                cases, first = Path(scratch, name), arguments.seed + 1000 * index
                on_all_cores(make, [(name, first + at, cases / str(at)) for at in range(arguments.cases)])
                ours, theirs = scored(cases), scored(cases, earlier) if arguments.beside and SETTINGS[name][0] else {}
                other = "".join(mean([ours], f"{key}_found", "{:.0%}") for key in ("operated", "draw", "late_clocks"))
                before = (mean([theirs], key, COLUMNS[key]) for key in ("distance_m", "within_300m"))
                row(name, *(mean([ours], key, form) for key, form in COLUMNS.items()), other, *before)


if __name__ == "__main__":
    main()
