"""Do hydrant tests improve a calibrated model? It is judged on what it was not fitted to, by EPANET.

python benchmarks/hydrant_tests.py [--cases N] [--seed FIRST] [--only TEXT]
"""

from __future__ import annotations

import argparse
from dataclasses import replace
from datetime import timedelta

import leaklocator
import numpy as np
from calibrated_model import AGED
from calibration import simulator
from leaklocator.estimator.fit.operation import model_conditions
from leaklocator.estimator.hydraulics.solver import Solver
from leaklocator.estimator.model.hydrants import HydrantTest
from leaklocator.estimator.model.network import Network
from leaklocator.formats.inp.calibrated import calibrated_inp
from leaklocator.formats.inp.epanet import Count, NodeValue, open_model
from leaklocator.simulation.simulate import FIELD, Case, Upset
from scoring import Scores, heading, mean, on_all_cores, row

SETTINGS = {  # the network, the gauges, the errors, and a test's flow in L/s
    "Example town": ("example", 12, AGED, 10.0),
    "Modena, field errors": ("modena.inp", 12, FIELD, 25.0),
}
TESTS = 8
CHECK_FLOW = 1.5  # times a test's
FLOW_ERROR = 0.05  # of a test's stated flow
LEAST_PRESSURE = 14.0  # m at a flowing hydrant: the usual 20 psi
HOUR = timedelta(hours=1)


def hydrants(network: Network, lps: float, random: np.random.Generator) -> list[str]:
    """Random junctions that, by the model, can give this flow at noon."""
    solver, found = Solver(network), []
    noon = model_conditions(network, np.array(["2024-03-04T12"], "datetime64[s]"))
    for node in random.permutation(np.flatnonzero(network.is_junction)):
        state = solver.solve(replace(noon, demand=noon.demand + lps / 1000 * (np.arange(network.node_count) == node)))
        if state.head[node] - network.elevation[node] > LEAST_PRESSURE:
            found.append(network.node_ids[node])
        if len(found) == 2 * TESTS:
            break
    return found


def simulated(name: str, seed: int, draws: dict[int, str], lps: float) -> Case:
    """A day in which each of these nodes draws for its hour. A seed gives the same true network whatever is drawn."""
    network, gauges, uncertainty, _ = SETTINGS[name]
    upsets = [Upset("draw", node, lps, (hour, hour + 1)) for hour, node in draws.items()]
    return simulator(network).case(gauges=gauges, leaks=0, upsets=upsets, uncertainty=uncertainty, seed=seed)


def replayed(content: bytes, nodes: tuple[str, ...], draws: dict[int, str], lps: float) -> np.ndarray:
    """(24, nodes) Heads in EPANET's run of the file, with these draws added."""
    lines = [f"[PATTERNS]\ncheck{hour} {'0 ' * hour}1 {'0 ' * (23 - hour)}" for hour in draws]
    with open_model(content.replace(b"[END]", "\n".join([*lines, "[END]"]).encode())) as model:
        index = {name: at for at, name in enumerate(model.ids("getnodeid", Count.NODES), start=1)}
        for hour, node in draws.items():
            model.call("adddemand", index[node], lps, f"check{hour}".encode(), b"")
        with model.run(23 * 3600) as steps:
            wanted = [index[name] for name in nodes]
            return np.array([model.node_values(NodeValue.HEAD, wanted) for now in steps if now % 3600 == 0])


def run(job: tuple[str, int]) -> Scores:
    """The tests run a week before the period, so that both calibrations have the same day to replay."""
    name, seed = job
    network, lps, random = simulator(SETTINGS[name][0]).network, SETTINGS[name][3], np.random.default_rng([seed, 2])
    places = hydrants(network, CHECK_FLOW * lps, random)
    tested = dict(enumerate(places[:TESTS], start=1))
    checks = {"same": dict(enumerate(places[:TESTS], start=9)), "other": dict(enumerate(places[-TESTS:], start=9))}
    quiet, testing = simulated(name, seed, {}, lps), simulated(name, seed, tested, lps)
    true = {key: simulated(name, seed, draws, CHECK_FLOW * lps).true_heads for key, draws in checks.items()}
    readings, count, day = quiet.readings, len(quiet.true_heads), quiet.baseline.start
    readings = replace(readings, values=np.vstack([testing.readings.values[count:], readings.values[count:]]))
    stated = lps * (1 + FLOW_ERROR * random.standard_normal(TESTS))
    tests = [
        HydrantTest(node, leaklocator.Period(day + hour * HOUR, day + (hour + 1) * HOUR), flow, node)
        for (hour, node), flow in zip(tested.items(), stated)
    ]
    scores = {}
    for way, given in (("without", ()), ("with", tests)):
        calibration = leaklocator.calibrate(network, readings, period=quiet.event, tests=given)
        content = calibrated_inp(calibration).content
        usual = replayed(content, network.node_ids, {}, 0.0) - quiet.true_heads
        scores[f"heads {way}"] = float(np.abs(usual).mean())
        for key, draws in checks.items():
            drawn = replayed(content, network.node_ids, draws, CHECK_FLOW * lps) - true[key]
            scores[f"{key} {way}"] = float(np.abs(drawn - usual)[list(draws)].mean())
    scores["named"] = float(np.mean([each.leak is not None for each in calibration.tests]))
    scores["found"] = float(np.mean([each.blind == "found" for each in calibration.tests]))
    scores["fitted"] = float(np.mean([each.fitted for each in calibration.tests]))
    return scores


def change(scores: list[Scores], key: str) -> str:
    """The means without and with the tests, and the standard error of their paired difference."""
    without, fitted = (np.array([each[f"{key} {way}"] for each in scores]) for way in ("without", "with"))
    return f"{without.mean():.3f} → {fitted.mean():.3f} ± {np.std(fitted - without, ddof=1) / len(scores) ** 0.5:.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=6)
    parser.add_argument("--seed", type=int, default=100)
    parser.add_argument("--only", default="", help="the settings whose names hold this text")
    arguments = parser.parse_args()
    falls = "fall, same hydrants", "fall, other hydrants"
    heading("mean error, m", "heads on an ordinary day", *falls, "leak named", "in the area", "fitted")
    for name in (name for name in SETTINGS if arguments.only in name):
        scores = on_all_cores(run, [(name, arguments.seed + case) for case in range(arguments.cases)])
        shares = (mean(scores, key, "{:.0%}") for key in ("named", "found", "fitted"))
        row(name, *(change(scores, key) for key in ("heads", "same", "other")), *shares)


if __name__ == "__main__":
    main()
