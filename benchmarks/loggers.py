"""The proposed sites, which are spread evenly, against sites optimised for the expected distance, on the same leaks.

python benchmarks/loggers.py [--cases N] [--seed FIRST] [--only TEXT]
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from calibration import simulator
from leaklocator import Settings, locate
from leaklocator.estimator.causes.ranking import search_area
from leaklocator.estimator.loggers.placement import place
from leaklocator.estimator.model.distances import distance_graph, from_pipe
from leaklocator.estimator.model.readings import Sensor
from leaklocator.simulation.scenario import spread_sensors
from scoring import Scores, check_out, heading, on_all_cores, row

SETTINGS = {  # the network, and how many loggers
    "Modena, 5": ("modena.inp", 5),
    "Modena, 10": ("modena.inp", 10),
    "Example town, 5": ("example", 5),
    "Example town, 10": ("example", 10),
}
OPTIMISER = "3a15a96"  # a commit whose `place` optimises
OPTIMISE = """
import sys
from leaklocator import read_inp
from leaklocator.estimator.loggers.placement import place
from leaklocator.simulation.scenario import spread_sensors
network = read_inp(sys.argv[1])
print(*(each.element for each in place(network, int(sys.argv[2]), existing=spread_sensors(network, 0)).proposed))
"""
MEASURES = {"log": "{:.2f}", "distance": "{:.0f} m", "area": "{:.0f} m"}


def run(job: tuple[str, tuple[Sensor, ...], int]) -> Scores:
    """Every leak counts, named or not: each has its probabilities."""
    name, sensors, seed = job
    case = simulator(name).case(sensors=sensors, leak_lps=(3, 7), seed=seed)
    network, true = case.network, case.network.link_index[case.leaks[0].pipe]
    settings = Settings(estimator="hydraulic")
    result = locate(network, case.readings, baseline=case.baseline, event=case.event, settings=settings)
    probability = np.exp(result.evidence.log_probability[0])
    probability /= probability.sum()
    metres = from_pipe(network, distance_graph(network, np.arange(network.link_count)), true)
    return {
        "log": float(np.log(probability[true])),
        "distance": metres[network.link_index[result.candidates[0].pipe_id]],
        "area": network.length[search_area(probability, network.length)].sum(),
    }


def optimised(inp: str, count: int) -> tuple[Sensor, ...]:
    with tempfile.TemporaryDirectory() as folder:
        if not check_out(OPTIMISER, Path(folder)):
            sys.exit(1)
        command, environment = [sys.executable, "-c", OPTIMISE, inp, str(count)], {**os.environ, "PYTHONPATH": folder}
        nodes = subprocess.check_output(command, cwd=folder, env=environment, text=True).split()
    return tuple(Sensor(node, "pressure", node) for node in nodes)


def compared(even: list[Scores], rival: list[Scores]) -> list[str]:
    """For each measure: both means, and the standard error of their paired difference."""
    cells = []
    for key, form in MEASURES.items():
        one, other = (np.array([each[key] for each in scores]) for scores in (even, rival))
        figures = one.mean(), other.mean(), np.std(other - one, ddof=1) / len(one) ** 0.5
        cells.append("{} → {} ± {}".format(*map(form.format, figures)))
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=50, help="of each setting")
    parser.add_argument("--seed", type=int, default=5000)
    parser.add_argument("--only", default="", help="the settings whose names hold this text")
    arguments = parser.parse_args()
    heading("network, loggers", "leaks", "log probability of the true pipe", "distance", "search area")
    pooled: tuple[list[Scores], list[Scores]] = [], []
    for number, (title, (name, count)) in enumerate(SETTINGS.items()):
        if arguments.only not in title:
            continue
        network, first = simulator(name).network, arguments.seed + number * arguments.cases
        meters, seeds = spread_sensors(network, 0), range(first, first + arguments.cases)
        layouts = meters + place(network, count, existing=meters).proposed, meters + optimised(network.inp, count)
        both = [on_all_cores(run, [(name, layout, seed) for seed in seeds]) for layout in layouts]
        row(title, len(seeds), *compared(*both))
        for so_far, scores in zip(pooled, both):
            so_far += scores
    row("all", len(pooled[0]), *compared(*pooled))


if __name__ == "__main__":
    main()
