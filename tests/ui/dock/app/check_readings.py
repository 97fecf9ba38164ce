"""The Readings step."""

import json
import os
import sys
from datetime import datetime, timedelta
from pathlib import Path

import analyst
import numpy as np
import small_town
from analyst import click, idle, notes, project, step
from driver import wait_for
from qgis.core import QgsVectorLayer
from small_town import GAUGES, MARKUP


def _seconds(time):
    return (time - datetime(1970, 1, 1)).total_seconds()


def _drawn(bench):
    plot = step(bench, "Readings").plot
    wait_for(lambda: not plot.stale)
    return plot


def test_periods_are_suggested_typed_and_dragged():
    bench = small_town.solved()
    page, plot = bench.readings, _drawn(bench)
    assert str(bench.session.inputs.baseline) == "2024-03-04T00:00:00/2024-03-05T00:00:00"
    assert str(bench.session.inputs.event) == "2024-03-11T00:00:00/2024-03-12T00:00:00"
    analyst.type_in(page.event_period.end, "2024-03-11 20:00")
    assert plot.regions["event"].getRegion() == (_seconds(datetime(2024, 3, 11)), _seconds(datetime(2024, 3, 11, 20)))

    height = np.mean(plot.box.viewRange()[1])
    grip, goal = (analyst.plot_pixel(plot, _seconds(datetime(2024, 3, day, 12)), height) for day in (4, 7))
    analyst.drag(plot.view.viewport(), grip, goal)
    moved = bench.session.inputs.baseline
    assert (str(moved.start), moved.end - moved.start) == ("2024-03-07 00:00:00", timedelta(days=1))
    assert page.baseline.start.text() == "2024-03-07 00:00"
    assert not bench.run.isEnabled() and "2024-03-07 00:00 to 2024-03-08 00:00, has no readings" in bench.reason.text()
    analyst.type_in(page.baseline.start, "2024-03-11 02:00")
    assert "overlap" in bench.reason.text()
    analyst.press(page.notes, "Use the first and last day")
    idle(bench)
    assert page.baseline.start.text() == "2024-03-04 00:00" and bench.run.isEnabled()


def test_the_readings_plot_and_the_map_select_each_other():
    bench = small_town.solved()
    plot, nodes = _drawn(bench), bench.network.junctions.currentLayer()
    at, highest = np.unravel_index(np.nanargmax(plot.y), plot.y.shape)
    assert 50 < plot.y[at, highest] < 60, "pressure, not head"
    at = int(np.nanargmin(plot.y[:, GAUGES.index("J11")]))
    analyst.click_plot(plot, plot.x[at], plot.y[at, GAUGES.index("J11")])
    assert analyst.selected(nodes, "node_id") == {"J11"} and plot.caption.text().startswith("J11: ")
    nodes.selectByExpression(f"node_id = '{MARKUP}'")
    np.testing.assert_array_equal(plot.highlighted.getData()[1][:-1], plot.y[:, GAUGES.index(MARKUP)])


def test_a_plot_opens_in_a_larger_window_and_comes_back():
    plot = _drawn(small_town.solved())
    narrow = plot.view.width()
    click(plot.larger)
    wait_for(lambda: plot.view.width() > 2 * narrow)
    plot.window_of_its_own.close()
    wait_for(lambda: plot.view.isVisible() and plot.view.window() is plot.window())


def test_a_table_in_the_project_reads_like_its_file():
    folder = small_town.files()
    bench = small_town.drawn(folder)
    project.addMapLayer(QgsVectorLayer(str(folder / "flows.csv"), "R&D flows", "ogr"))
    analyst.from_menu(step(bench, "Readings").feeds.add_table, "R&&D flows", "Flows")
    idle(bench)
    written = np.loadtxt(folder / "flows.csv", delimiter=",", skiprows=1, usecols=1)
    np.testing.assert_allclose(bench.session.loaded.readings.values[:, 0] * 1000, written)
    project.removeMapLayer(project.mapLayersByName("R&D flows")[0])
    idle(bench)
    assert "no longer in the project" in notes(bench.readings.feeds.errors)


def test_an_ambiguous_date_offers_the_setting():
    folder = small_town.files()
    (folder / "dates.csv").write_text("Time,J11\n03/04/2024 00:00,55.1\n03/04/2024 01:00,55.2\n")
    bench = small_town.drawn(folder)
    analyst.add_file(bench, "Pressures", folder / "dates.csv")
    feeds = bench.readings.feeds
    assert "dates.csv" in analyst.message() and bench.statuses[2].state == "error"
    assert feeds.offer.setting == "date_order" and feeds.boxes["date_order"].isVisible()
    analyst.choose(feeds.boxes["date_order"], "Day, month, year")
    idle(bench)
    assert str(bench.session.loaded.readings.times[0]) == "2024-04-03T00:00:00"
    assert not feeds.errors.notes and not analyst.message()


def test_a_workbook_with_two_sheets_asks_which():
    import openpyxl

    folder, book = small_town.files(), openpyxl.Workbook()
    for sheet, tag in ((book.active, "J11"), (book.create_sheet("South"), "J12")):
        for row in (("Time", tag), (datetime(2024, 3, 4), 55.1), (datetime(2024, 3, 4, 1), 55.2)):
            sheet.append(row)
    book.save(folder / "book.xlsx")
    bench = small_town.drawn(folder)
    analyst.add_file(bench, "Pressures", folder / "book.xlsx")
    table = bench.readings.feeds.table
    analyst.press(bench.readings.feeds.errors, "Type the sheet's name")
    analyst.type_in(table.indexWidget(analyst.cell(table, 0, "Sheet")), "South")
    idle(bench)
    assert [sensor.element for sensor in bench.session.loaded.readings.sensors] == ["J12"]


def test_the_preview_shows_what_was_understood_and_keeps_corrections():
    folder = small_town.files()
    rows = [
        f"2024-03-04 0{hour}:00;{9 + hour},5;J1{1 + hour // 5};5,{hour}1;{(3, 7)[hour in (1, 2, 3)]}"
        for hour in range(6)
    ]
    (folder / "odd.csv").write_text("\n".join(["<b>Izvade</b>", "Laiks;A;Tag;B;Status", *rows, "Beigas"]))
    bench = small_town.drawn(folder)
    analyst.add_file(bench, "Pressures", folder / "odd.csv")
    feeds = bench.readings.feeds
    preview = feeds.preview
    assert "may be in the columns A, B" in notes(feeds.errors) and preview.table.isVisible()
    assert [column.header for column in preview.table.rows] == ["Laiks", "A", "Tag", "B", "Status"]
    assert preview.raw.toPlainText().startswith(" 1  <b>Izvade</b>\n 2  Laiks | A")
    analyst.edit_cell(preview.table, 3, "Unit", "furlong")
    assert "furlong" in analyst.message() and not bench.session.inputs.feeds[0].options.columns
    analyst.edit_cell(preview.table, 3, "Unit", "bar")
    idle(bench)
    assert preview.offer.setting == "good" and preview.boxes["good"].isVisible()
    analyst.type_in(preview.boxes["good"], "3")
    analyst.type_in(preview.boxes["clock"], "UTC")
    analyst.type_in(feeds.boxes["time_zone"], "Europe/Riga")
    analyst.edit_cell(preview.table, 1, "Read as", "Ignored")
    idle(bench)
    assert [column.role for column in preview.table.rows] == ["time", "ignore", "tag", "value", "quality"]
    for words in ("6 rows", "Clock: UTC", "Tags: J11", "Marked as bad: 3 (Status 7)", "Rows of text: 1 ('Beigas')"):
        assert words in preview.summary.text()

    assert project.write(str(folder / "corrected.qgz"))
    bench = analyst.fresh()
    assert project.read(str(folder / "corrected.qgz"))
    idle(bench)
    readings, network = bench.session.loaded.readings, bench.session.loaded.network
    assert str(readings.times[0]) == "2024-03-04T02:00:00" and np.isfinite(readings.values).sum() == 3
    assert abs(readings.values[0, 0] - network.elevation[network.node_index["J11"]] - 5.01 * 10.2) < 0.02
    assert preview.boxes["clock"].text() == "UTC"
    analyst.edit_cell(step(bench, "Readings").feeds.preview.table, 1, "Read as", "As the file shows")
    assert bench.session.inputs.feeds[0].options.columns == (("B", "bar"),)


def test_the_plot_and_the_files_each_have_room():
    bench = analyst.example()
    page = step(bench, "Readings")
    assert page.plot.isVisible() and page.plot.view.height() > 0.4 * page.visibleRegion().boundingRect().height()
    analyst.click_cell(page.feeds.table, 2, "File or table")
    assert "flows.csv" in page.feeds.preview.title.text() and not page.plot.isVisible()
    wait_for(lambda: page.visibleRegion().boundingRect().size() == page.size(), 20)  # nothing is scrolled out of sight


def test_warnings_about_readings_are_shown():
    folder = small_town.files()
    small_town.rewrite(folder / "pressures.csv", lambda rows: [rows[0], [rows[1][0], "Bad", *rows[1][2:]], *rows[2:]])
    bench = small_town.ready(folder)
    assert small_town.FORMULA in notes(step(bench, "Readings").feeds.warnings) and bench.statuses[2].state == "warning"


def test_a_second_run_reads_only_what_changed():
    folder = small_town.files()
    bench = small_town.ready(folder)
    analyst.choose(step(bench, "Advanced").boxes["estimator"], "Hydraulic fit")
    idle(bench)
    opened = []
    sys.addaudithook(lambda event, details: opened.append(str(details[0])) if event == "open" and watching else None)
    watching = True
    try:
        analyst.run(bench)
        assert not [path for path in opened if str(folder) in path]
        small_town.rewrite(folder / "flows.csv", lambda rows: rows[:-1])
        opened.clear()
        analyst.run(bench)
        assert {os.path.basename(path) for path in opened if str(folder) in path} == {"flows.csv"}
    finally:
        watching = False

    runs = bench.results.runs.count()
    (folder / "demands.csv").unlink()
    click(bench.run)
    idle(bench)
    assert "demands.csv" in analyst.message() and bench.results.runs.count() == runs


def test_an_onset_sets_both_periods():
    bench = analyst.example()
    facts = json.loads(Path(bench.session.inputs.inp).with_name("example.json").read_text())
    began, page, before = datetime.fromisoformat(facts["leak"]["start"]), step(bench, "Readings"), bench.session.inputs
    click(page.detect)
    idle(bench)
    plot = _drawn(bench)
    onset = page.onsets.rows[0]
    assert page.onsets.visibleRegion().boundingRect().height() == page.onsets.height()
    assert abs(onset.start - began) < timedelta(days=1)
    assert np.isfinite(plot.night_flow.getData()[1]).sum() >= 14
    for pick in (
        lambda: analyst.click_plot(plot, *(float(values[0]) for values in plot.onset_marks.getData())),
        lambda: analyst.click_cell(page.onsets, 0, "Began"),
    ):
        analyst.type_in(page.baseline.start, "2024-03-05 00:00")
        assert bench.session.inputs.baseline not in (before.baseline, onset.baseline)
        pick()
        assert (bench.session.inputs.baseline, bench.session.inputs.event) == (onset.baseline, onset.event)
