"""The page of districts."""

import csv
import os
from dataclasses import replace
from datetime import datetime, timedelta

import analyst
import numpy as np
import small_town
from analyst import answering, click, idle, notes, project
from qgis.core import QgsCoordinateReferenceSystem, QgsFeature, QgsGeometry, QgsVectorLayer
from qgis.PyQt.QtCore import QPoint
from qgis.PyQt.QtTest import QTest


def _inflows(path, leaks):
    """Six weeks until 07:00. `leaks` has each district's, as its first hour and its size."""
    random, hours = np.random.default_rng(0), np.arange(42 * 24 + 7)
    usual = 20 - 10 * np.cos((hours - 3) / 24 * 2 * np.pi)
    flows = [usual * random.normal(1, 0.04, len(hours)) + size * (hours >= first) for first, size in leaks.values()]
    with path.open("w", newline="", encoding="utf-8") as stream:
        rows = ([datetime(2024, 3, 4) + timedelta(hours=at), *row] for at, row in enumerate(np.round(flows, 2).T))
        csv.writer(stream).writerows([["time", *(f"{name} [L/s]" for name in leaks)], *rows])
    return path


def _outlines(names):
    layer = QgsVectorLayer("Polygon?crs=EPSG:32633&field=code:integer&field=label:string", "DMAs", "memory")
    for at, name in enumerate(names):
        feature, x, y = QgsFeature(layer.fields()), 500_000 + 900 * (at % 2), 5_000_000 + 700 * (at // 2)
        feature.setAttributes([at, name])
        feature.setGeometry(
            QgsGeometry.fromWkt(f"POLYGON(({x} {y},{x + 900} {y},{x + 900} {y + 700},{x} {y + 700},{x} {y}))")
        )
        layer.dataProvider().addFeatures([feature])
    layer.updateExtents()
    return project.addMapLayer(layer)


def _check(bench):
    idle(bench)
    click(bench.districts.check)
    idle(bench)
    return [(state.zone, state.status) for state in bench.districts.table.rows]


def _statuses():
    (layer,) = project.mapLayersByName("Districts' night flow")
    return {feature["zone"]: feature["status"] for feature in layer.getFeatures() if feature.geometry().area() > 0}


def test_districts_are_listed_plotted_and_mapped_with_no_network():
    bench, folder, markup = analyst.fresh(), analyst.folder(), "<b>O'Hare</b>"
    analyst.menu("LeakLocatorDistricts")
    page = bench.page
    assert page is bench.districts and not page.check.isEnabled()
    leaks = {"Abbey": (0, 0), markup: (1003, 4), "Mill": (600, 6), "Quarry": (0, 0)}
    with answering(_inflows(folder / "inflows.csv", leaks)):
        click(page.inflows)
    _outlines(["ABBEY", markup, "Mill", "Elsewhere"])
    analyst.choose(page.outlines, "DMAs")
    assert _check(bench)[:2] == [("Mill", "confirmed"), (markup, "new")]
    drawn, said = _statuses(), notes(page.notes)
    assert drawn == {"Mill": "confirmed", markup: "new", "Abbey": "normal"} and "Quarry" in said
    assert not page.locate.isEnabled() and "load its network" in page.locate.toolTip()
    assert len(page.plot.x) == 43 and abs(page.plot.y[-10:].mean() - page.plot.y[:10].mean() - 6) < 0.5
    if shots := os.environ.get("LEAKLOCATOR_SHOTS"):
        analyst.canvas.zoomToFullExtent()
        analyst.picture(f"{shots}/districts.png")

    QTest.mouseClick(page.table.horizontalHeader().viewport(), analyst.LEFT, analyst.NO_KEY, QPoint(12, 8))
    assert [state.zone for state in page.table.rows] == [markup, "Abbey", "Mill", "Quarry"]
    assert page.chosen.zone == "Mill"
    analyst.click_cell(page.table, 1, "District")
    assert np.ptp(page.plot.y) < 3
    with answering(folder / "list.csv"):
        click(page.save)
    assert (folder / "list.csv").read_text().splitlines()[1].startswith("1,Mill,confirmed,")

    assert project.write(str(folder / "town.qgz"))
    _inflows(folder / "inflows.csv", {**leaks, "Abbey": (800, 9), "Mill": (0, 0)})
    assert ("Abbey", "confirmed") in _check(bench) and _statuses()["Mill"] == "normal"
    analyst.fresh()
    assert page.checked is None and project.read(str(folder / "town.qgz"))
    assert bench.page is page and _statuses()["Mill"] == "confirmed" and ("Abbey", "confirmed") in _check(bench)


def test_one_click_locates_a_districts_leak():
    bench = analyst.example()
    bench.session.change(settings=replace(bench.session.inputs.settings, estimator="hydraulic"))
    page = analyst.step(bench, "Districts")
    assert _check(bench)[0][1] == "confirmed"
    onset = page.chosen.onset
    click(page.locate)
    idle(bench)
    assert bench.page is bench.results and bench.session.inputs.event == onset.event and bench.results.result.leaks

    with answering(_inflows(analyst.folder() / "town.csv", {"Town": (800, 6)})):
        click(analyst.step(bench, "Districts").inflows)
    listed, stale = _check(bench), bench.results.stale
    assert listed == [("Town", "confirmed")] and not stale
    assert not page.locate.isEnabled() and "Load pressures from before and after" in page.locate.toolTip()


def test_inflows_may_go_by_the_polygons_code_and_the_network_by_their_name():
    bench = analyst.example()
    bench.session.change(settings=replace(bench.session.inputs.settings, estimator="hydraulic"))
    (west, south), (east, north) = (end(bench.session.loaded.network.xy, axis=0) for end in (np.min, np.max))
    ring = np.array([(west - 9, south - 9), (east + 9, south - 9), (east + 9, north + 9), (west - 9, north + 9)])
    rows = [(["D-01", "Old Town"], ring.tolist()), (["D-02", "Far Hill"], np.add(ring, 20_000).tolist())]
    small_town.layer("Polygon", "DMAs", ["code:string", "name:string"], rows, small_town.CRS).setCrs(
        QgsCoordinateReferenceSystem("EPSG:25832")
    )
    page = analyst.step(bench, "Districts")
    onset = 15 * 24 + 14  # as in the example's readings
    with answering(_inflows(analyst.folder() / "coded.csv", {"D-01": (onset, 6), "D-02": (onset, 4)})):
        click(page.inflows)
    analyst.choose(page.outlines, "DMAs")
    assert _check(bench) == [("D-01", "confirmed"), ("D-02", "confirmed")]
    assert set(bench.session.loaded.network.districts) == {"Old Town"}
    analyst.click_cell(page.table, 1, "District")
    assert not page.locate.isEnabled() and "no gauge in this district" in page.locate.toolTip()
    analyst.click_cell(page.table, 0, "District")
    assert page.locate.isEnabled(), page.locate.toolTip()
    click(page.locate)
    idle(bench)
    assert "P83" in bench.results.result.leaks[0].area
