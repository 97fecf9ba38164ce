"""Locate the leak in the example town and draw its map with QGIS, all into the given folder."""

from __future__ import annotations

import json
import os
import shlex
import sys
import tempfile
from pathlib import Path
from typing import Any

import leaklocator
from leaklocator.jobs.setup import Feed, Setup
from leaklocator.jobs.setup_file import write_setup

EXAMPLE = Path(leaklocator.__file__).parent / "resources" / "example"


def draw(result: Any, path: Path) -> None:
    from leaklocator.ui.export.report import write_report
    from leaklocator.ui.map.result_layers import add_run
    from qgis.core import QgsMapRendererSequentialJob, QgsMapSettings, QgsProject
    from qgis.PyQt.QtCore import QSize

    project = QgsProject.instance()
    run = add_run(project, result)
    settings = QgsMapSettings()
    settings.setLayers(project.layerTreeRoot().checkedLayers())
    settings.setDestinationCrs(run.pipes.crs())
    settings.setOutputSize(QSize(1400, 1000))
    extent = run.pipes.extent()
    extent.scale(1.08)
    settings.setExtent(extent)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    if not job.renderedImage().save(str(path)):
        sys.exit(f"Cannot write {path}")
    write_report(result, path.with_name("report.pdf"), project=project)
    project.clear()


def main(folder: Path) -> None:
    example = json.loads((EXAMPLE / "example.json").read_text(encoding="utf-8"))
    feeds = tuple(Feed(kind, str(EXAMPLE / f"{kind}s.csv")) for kind in ("pressure", "demand", "flow", "level"))
    chosen = {name: example[name] for name in ("crs", "baseline", "event")}
    write_setup(Setup(inp=str(EXAMPLE / "town.inp"), feeds=feeds, **chosen), folder / "town.ini")
    result = leaklocator.run_setup(folder / "town.ini")
    leaklocator.write_results(result, folder)

    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    from qgis.core import QgsApplication

    with tempfile.TemporaryDirectory() as profile:
        os.environ.setdefault("XDG_RUNTIME_DIR", profile)
        application = QgsApplication([], True, profile)
        application.initQgis()
        draw(result, folder / "map.png")
        application.exitQgis()

    print(f"\n{result.verdict}")
    print("The example's true leak is {flow_lps:g} L/s on pipe {pipe}.\n".format(**example["leak"]))
    print(f"Results: {folder}\nMap:     {folder / 'map.png'}\nReport:  {folder / 'report.pdf'}")
    print("\nThe same from the command line:")
    setup, out = (shlex.quote(os.path.relpath(path)) for path in (folder / "town.ini", folder))
    print(f"  .venv/bin/leaklocator locate --setup {setup} --out {out}")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
