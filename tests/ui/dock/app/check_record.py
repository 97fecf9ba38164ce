"""A leak's life in the record, with its history. It runs in any language; LEAKLOCATOR_PICTURES keeps a picture."""

import os
import shutil
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import analyst
from analyst import click, idle, project
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QDateTime


def test_a_repaired_leak_is_not_named_again_and_each_change_can_be_undone():
    from leaklocator import __file__ as package
    from leaklocator import parse_period

    bench = analyst.example()
    session, page = bench.session, bench.record
    path = shutil.copyfile(Path(package).parent / "resources/example/leaks.gpkg", analyst.folder() / "old.gpkg")
    settings = replace(session.inputs.settings, estimator="hydraulic", confirmed=("leak=P83",))
    session.change(settings=settings, record=str(path))
    page.show_layer()  # it is open in QGIS while it is upgraded from version 1
    (layer,) = (each for each in project.mapLayers().values() if "old.gpkg" in each.source())
    assert analyst.run(bench).leaks[0].pipe_id == "P83"
    click(bench.results.keep)
    idle(bench)
    click(page.found)
    analyst.click_map(session.loaded.network, (571758, 5752820))
    idle(bench)
    click(page.repaired)
    idle(bench)
    repaired = page.table.rows[0]
    assert repaired.status == "repaired" and session.inputs.settings.confirmed == ()

    click(page.dry)
    idle(bench)
    assert (page.table.rows[0].status, page.table.rows[0].xy) == ("dry", repaired.xy)
    click(page.history.undo)
    idle(bench)
    assert page.table.rows[0] == repaired and layer.getFeature(5)["status"] == "repaired"

    layer.startEditing()
    typed = {"lost_m3": 1234.0, "note": "<b>Ferrule</b>", "suspected": QDateTime(2024, 3, 21, 9, 30)}
    for name, value in typed.items():
        layer.changeAttributeValue(5, layer.fields().indexOf(name), value)
    assert layer.commitChanges()
    idle(bench)
    page.table.select(lambda entry: entry.number == 5)
    with analyst.answering(True):
        click(page.delete)
    idle(bench)
    assert layer.featureCount() == 4
    analyst.click_cell(page.history.table, 0, "#")
    if folder := os.environ.get("LEAKLOCATOR_PICTURES"):
        analyst.picture(Path(folder, f"record-{QgsApplication.locale()}.png"))
    click(page.history.undo)
    idle(bench)
    entry = page.table.rows[0]
    assert (entry.lost_m3, entry.note, entry.suspected) == (1234, typed["note"], datetime(2024, 3, 21, 9, 30))
    assert layer.featureCount() == 5

    session.change(settings=settings, event=parse_period("2024-03-14/2024-03-15"))  # as an older setup would have it
    quiet = analyst.run(bench)
    assert not quiet.leaks and any("leak=P83 was not used" in text for text in quiet.warnings)
