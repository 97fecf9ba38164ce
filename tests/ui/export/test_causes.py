"""Causes and surveys on the map and in files."""

import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import qgis_support

# isort: split
from leaklocator.estimator.causes.named import Fault, NamedCause
from leaklocator.estimator.findings import ANSWER, FAULT, Finding, told
from leaklocator.estimator.model.readings import Sensor
from leaklocator.estimator.settings import CAUSES, Settings
from leaklocator.formats.results import causes, pins
from leaklocator.formats.results.stored import save_result
from leaklocator.ui.dock.results import verdict
from leaklocator.ui.export import gis_files, report
from leaklocator.ui.map import result_layers
from map_support import ODD_ID, ORIGIN, colour_at, draw, grid_result, needs_poppler, words_of
from qgis.core import QgsRectangle, QgsVectorLayer

project = qgis_support.project
FAULTS = ("stuck", "spiking", "drifting", "shifted", "clock", "misplaced", "reversed")
EXTENT = QgsRectangle(ORIGIN[0] - 50, ORIGIN[1] - 50, ORIGIN[0] + 550, ORIGIN[1] + 550)  # 1 m to a pixel


def with_every_cause():
    """The valve is first on P6, from (100, 100) to (200, 100), and the source is J0, at (0, 0)."""
    when = {"flow": 0.004, "start": "06:00", "end": "12:00", "length": 200.0}
    named = [
        NamedCause(kind, 0.95, links, links[0], Finding(said, ANSWER, when, links=links))
        for kind, said, links in (
            ("valve", "valve_shut", ("P6", ODD_ID)),
            ("shut", "shut_all_along", ("P13",)),
            ("draw", "draw", ("P20", "P21")),
            ("repair", "repair", ("P24",)),
        )
    ]
    changed = Finding("source_changed", ANSWER, {"size": (-2.0, "m")}, nodes=("J0",))
    swings = Finding("timetable", ANSWER, {"swing": 4.0}, links=("P59",))
    named += [
        NamedCause("source", 0.99, (ODD_ID,), "J0", changed),
        NamedCause("timetable", 1.0, ("P59",), "P59", swings),
    ]
    sensors = [*(Sensor(f"<b>{at}", "pressure", f"J{at}") for at in range(30, 36)), Sensor("in", "flow", "P3")]
    faults = [Fault(each, kind, (told(f"It is {kind}.", FAULT),), True) for each, kind in zip(sensors, FAULTS)]
    settings = Settings(confirmed=("shut=P13",), ruled_out=("valve=P1", "valve=P2", "clock"))
    return grid_result(causes=tuple(named), faults=tuple(faults), settings=settings)


def shows_the_causes(points, links):
    picture = draw([points, links], EXTENT)
    beside_the_symbol = colour_at(picture, 150, 106), colour_at(picture, 0, 6)
    return beside_the_symbol == (pins.colour("valve"), pins.colour("source")) and colour_at(picture, 120, 100) not in (
        "#ffffff",
        colour_at(picture, 20, 400),
    )


def test_each_kind_has_its_own_pin_and_title():
    kinds = {*CAUSES, *FAULTS, "disconnected"} - {"leak"}
    assert len({pins.svg(kind) for kind in (*kinds, "unknown")}) == len(kinds) + 1
    assert len({causes.title(kind) for kind in kinds} - kinds) == len(kinds)


def test_a_run_draws_them(project):
    run = result_layers.add_run(project, with_every_cause())
    [points], [links] = run.layers("causes"), run.layers("cause_links")
    assert shows_the_causes(points, links)
    assert [rule.label() for rule in points.renderer().rootRule().children()][:2] == [
        "valve turned",
        "valve unlike the model",
    ]
    assert not result_layers.add_run(project, grid_result(faults=())).layers("causes")


def test_the_dock_says_each_thing_once():
    result = with_every_cause()
    notes = verdict.headlines(result)
    assert len({note.text for note in notes}) == len(notes)
    assert sum(len(note.text.split()) for note in notes if note.bold) <= 60
    kinds = [note.subject.kind for note in notes if note.subject]
    assert kinds == ["leak", *(each.kind for each in (*result.causes, *result.faults))]


@pytest.mark.parametrize("writer", ["command", "gpkg", "shp"])
def test_files_hold_them_and_open_styled(project, tmp_path, writer):
    result, path = with_every_cause(), tmp_path / ("results.shp" if writer == "shp" else "results.gpkg")
    if writer == "command":  # geopandas stays out of QGIS's process
        save_result(result, tmp_path / "run.npz")
        code = "import leaklocator as ll; from leaklocator.formats.results.stored import load_result as load; "
        code += f"ll.write_results(load({str(tmp_path / 'run.npz')!r}), {str(tmp_path)!r})"
        subprocess.run([sys.executable, "-c", f"import sys; sys.path[:0] = {sys.path!r}; {code}"], check=True)
    else:
        gis_files.export(result, path)
    points, links = (
        QgsVectorLayer(str(tmp_path / f"results_{name}.shp") if writer == "shp" else f"{path}|layername={name}")
        for name in ("causes", "cause_links")
    )
    assert [each["kind"] for each in points.getFeatures()] == [each.kind for each in (*result.causes, *result.faults)]
    assert [each["pipe_id"] for each in links.getFeatures("cause = 1")] == ["P6", ODD_ID]
    assert shows_the_causes(points, links)


def test_a_later_export_leaves_no_earlier_cause_behind(project, tmp_path):
    gis_files.export(with_every_cause(), tmp_path / "a.shp")
    gis_files.export(grid_result(faults=()), tmp_path / "a.shp")
    assert not list(tmp_path.glob("*cause*"))


@pytest.mark.parametrize("name", ["a.kml", "a.gpx"])
def test_a_crew_can_drive_to_them(project, tmp_path, name):
    gis_files.export(with_every_cause(), tmp_path / name)
    names = [each.text for each in ElementTree.parse(tmp_path / name).iterfind(".//{*}name")]
    assert {"Valve turned: P6", "Source changed: J0"} <= set(names)


@needs_poppler
def test_the_report_has_a_map_and_a_table_of_each(project, tmp_path):
    result = with_every_cause()
    report.write_report(replace(result, causes=result.causes[:3]), tmp_path / "a.pdf")
    words = words_of(tmp_path / "a.pdf")
    for expected in (
        "Confirmed valve unlike the model, at P13",
        "Ruled out valve turned, at P1",
        "Further causes",
        "Passing draw About 4 L/s was drawn near pipe P20",
        "1 P6 500150.0 5500100.0",
        "<b>34 J34 clock wrong 500400.0 5500500.0",
    ):
        assert expected in words


@needs_poppler
def test_a_survey_shows_no_drop_and_no_baseline(project, tmp_path):
    result = grid_result(baseline=None, baseline_heads=np.full((4, 36), np.nan), lcsm=np.full(36, np.nan))
    assert result_layers.add_run(project, result).views == ("probability", "head", "pressure")
    gis_files.export(result, tmp_path / "a.gpkg")
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as file:
        assert file.execute("SELECT count(drop_m), count(head_m) FROM nodes").fetchone() == (0, 36)
    report.write_report(result, tmp_path / "a.pdf")
    words = words_of(tmp_path / "a.pdf")
    assert "Leak survey report" in words and "Surveyed 2024-03-20" in words and "Baseline" not in words
