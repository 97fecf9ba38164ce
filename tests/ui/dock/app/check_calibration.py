"""The optional step that checks and calibrates the model."""

import re
from dataclasses import replace

import analyst
import small_town
from analyst import answering, click, idle, project, step
from check_main_job import colours


def test_a_run_with_a_poor_model_leads_to_a_calibrated_one():
    import leaklocator
    from leaklocator.ui.dock.state import layer_tree
    from leaklocator.ui.map.calibration_layers import ERROR_COLOURS

    files, folder = small_town.files(), analyst.folder()
    true = leaklocator.read_inp(files / "grid.inp")
    head, pipes, rest = re.split(r"(?s)(?<=\[PIPES\])(.*?)(?=\[)", (files / "grid.inp").read_text(), maxsplit=1)
    poor = re.sub(r"(?m)^(\s*(?:\S+\s+){5})\S+", r"\g<1>50", pipes)
    (folder / "poor.inp").write_text(head + poor + rest)
    bench = small_town.ready(files)
    bench.session.change(inp=str(folder / "poor.inp"))
    analyst.run(bench)
    bench.results.tabs.setCurrentIndex(2)
    analyst.press(bench.results.details, "Calibrate the model")
    page = bench.page
    assert page is bench.calibration
    click(page.start)
    idle(bench)
    assert "fails the usual test" in analyst.notes(page.verdict) and "head losses" in analyst.notes(page.findings)
    assert analyst.cell(page.shares, 1, "0.5 m").data() == "100%"

    group = layer_tree.last(project, layer_tree.CALIBRATION)
    assert group.isVisible() and not bench.results.run.group.isVisible()
    gauges = [sensor.tag for sensor in page.outcome.calibration.sensors if sensor.reads_head]
    for title, is_good in (("As given", False), ("Calibrated", True)):
        analyst.choose(page.stages, title)
        [layer] = [entry.layer() for entry in group.findLayers() if entry.isVisible() and "error" in entry.name()]
        assert title in layer.name()
        assert ({colours(layer, "tag")[tag] for tag in gauges} == {ERROR_COLOURS[0]}) == is_good
    analyst.click_plot(page.plot, page.plot.x[0], page.plot.y[0])
    assert len(bench.selection.nodes) == 1
    page.tabs.setCurrentIndex(1)
    analyst.click_cell(page.sensors, 0, "Sensor")
    assert page.plot.chooser.currentText() == page.sensors.rows[0]["tag"]

    with answering(folder):
        click(page.save)
    written = leaklocator.read_inp(folder / "calibrated.inp")
    assert abs(written.roughness.mean() / true.roughness.mean() - 1) < 0.1
    with answering(folder, False) as asked:
        click(page.save)
    assert "calibrated.inp" in asked[0]

    bench.session.change(settings=replace(bench.session.inputs.settings, trusted=(gauges[0],)))
    idle(bench)
    assert "Changed since" in analyst.notes(page.verdict)
    step(bench, "Results")
    assert bench.results.run.group.isVisible() and not group.isVisible()
    assert project.write(str(folder / "town.qgz"))
    bench = small_town.reopen(folder / "town.qgz")
    assert bench.calibration.outcome is None
    assert all(entry.layer().featureCount() for entry in layer_tree.last(project, layer_tree.CALIBRATION).findLayers())


def test_the_examples_hydrant_tests_are_located_blind():
    from leaklocator.ui.dock.state import layer_tree

    bench = analyst.example()
    click(bench.network.example_layers)
    idle(bench)
    page = step(bench, "Calibrate")
    assert page.test_layer.currentText() == "Hydrant tests"
    click(page.start)
    idle(bench)
    assert "of 4 hydrant tests lay in the search area" in analyst.notes(page.verdict)
    page.tabs.setCurrentWidget(page.tests)
    analyst.click_cell(page.tests, 0, "Test")
    assert "J129" in bench.selection.nodes
    [layer] = [e.layer() for e in layer_tree.last(project, layer_tree.CALIBRATION).findLayers() if "blind" in e.name()]
    assert len(colours(layer, "test")) == 4

    analyst.choose(page.test_layer, "Valves")
    idle(bench)
    assert "has no column start" in analyst.notes(page.test_problem)
    assert "Changed since this calibration: the hydrant tests" in analyst.notes(page.verdict)
