"""The dock on a network of 12,527 nodes."""

import time
from pathlib import Path

import analyst
import numpy as np
from analyst import canvas, click, idle, step
from driver import wait_for
from qgis.core import QgsApplication

LONGEST_PAUSE = 2.0  # s of the main thread's own CPU time, which a busy machine does not stretch much


def pause(action, *arguments):
    started = time.thread_time()
    action(*arguments)
    return time.thread_time() - started


def opened(inp, case):
    from leaklocator.jobs.setup import Feed

    bench = analyst.fresh()
    kinds = ("pressure", "demand", "flow", "level")
    bench.session.change(inp=inp, feeds=tuple(Feed(kind, str(Path(case, f"{kind}s.csv"))) for kind in kinds))
    idle(bench)
    return bench


def pick_and_cancel(inp, case):
    bench = opened(inp, case)
    click(bench.network.make)
    idle(bench)
    page, network, count = step(bench, "Sensors"), bench.session.loaded.network, len(bench.session.inputs.sensors)
    pauses = {"start picking": pause(click, page.kinds["flow"])}
    pauses["click"] = pause(analyst.click_map, network, np.round(network.midpoint(7000)))
    assert len(page.table.rows) == count + 1
    click(page.kinds["demand"])
    pauses["box"] = pause(analyst.drag, canvas.viewport(), canvas.rect().topLeft(), canvas.rect().bottomRight())
    assert len(page.table.rows) > 12_000
    idle(bench)
    pauses["remove"] = pause(click, page.remove)
    assert len(page.table.rows) == count + 1
    idle(bench)

    click(bench.run)
    wait_for(lambda: bench.session.job is not None)
    started = time.process_time()
    wait_for(lambda: time.process_time() > started + 2)
    pauses["cancel"] = pause(click, bench.cancel)
    assert bench.run.isEnabled()
    started = time.process_time()
    wait_for(lambda: QgsApplication.taskManager().countActiveTasks() == 0)
    assert time.process_time() - started < 5, "the run's threads stop too"
    assert bench.results.run is None and max(pauses.values()) < LONGEST_PAUSE, pauses
    return pauses
