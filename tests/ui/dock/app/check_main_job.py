"""The main job on the example, and what can happen while a run is under way."""

import json
import time
from pathlib import Path

import analyst
import qgis.utils
import small_town
from analyst import answering, click, idle, iface, project, step
from driver import settle, wait_for
from qgis.core import QgsApplication, QgsExpressionContextUtils, QgsRenderContext, QgsVectorLayer
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QAction, QDockWidget


def colours(layer, id_field):
    """The colour in which the layer's style draws each feature."""
    renderer, context, found = layer.renderer().clone(), QgsRenderContext(), {}
    context.expressionContext().appendScopes(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
    renderer.startRender(context, layer.fields())
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        symbols = renderer.originalSymbolsForFeature(feature, context)
        found[feature[id_field]] = symbols[0].color().name() if symbols else None
    renderer.stopRender(context)
    return found


def test_the_example_from_the_menu_to_a_shapefile():
    bench = analyst.example()
    facts = json.loads(Path(bench.session.inputs.inp).with_name("example.json").read_text())
    network, gauge = bench.session.loaded.network, bench.session.inputs.sensors[0]
    assert project.crs().authid() == facts["crs"]

    sensors = step(bench, "Sensors")
    click(sensors.kinds["pressure"])
    analyst.click_map(network, network.xy[network.node_index[gauge.element]])
    assert gauge not in sensors.table.rows

    ticks, timer = [], QTimer()
    timer.timeout.connect(lambda: ticks.append(bench.progress.value()))
    timer.start(20)
    result = analyst.run(bench)
    timer.stop()
    assert len({tick for tick in ticks if 0 < tick < 100}) >= 3, "the window lives, and shows progress"
    assert gauge not in [fit.sensor for fit in result.sensor_fits]
    assert facts["leak"]["pipe"] in result.leaks[0].area
    assert bench.page is bench.results and analyst.notes(bench.results.verdict) == result.verdict

    run, best = bench.results.run, result.candidates[0].pipe_id
    pipes = colours(run.pipes, "pipe_id")
    assert pipes[best] not in (None, pipes[result.candidates[-1].pipe_id])
    for view, values in (("Head (m)", result.mean_head), ("LCSM score", result.lcsm)):
        analyst.choose(bench.results.views, view)
        nodes = colours(run.nodes, "node_id")
        assert project.layerTreeRoot().findLayer(run.nodes).isVisible() and len(set(nodes.values())) >= 4
        assert nodes[network.node_ids[values.argmax()]] != nodes[network.node_ids[values.argmin()]]

    path = analyst.folder() / "candidates.shp"
    with answering(path):
        analyst.from_menu(bench.results.export, "Shapefiles")
    back = QgsVectorLayer(str(path), "back", "ogr")
    first = next(feature for feature in back.getFeatures() if feature["rank"] == 1)
    assert (first["pipe_id"], first["in_area"], back.crs().authid()) == (best, 1, facts["crs"])
    assert abs(first["leak_lps"] - facts["leak"]["flow_lps"]) < 1
    start = first.geometry().vertexAt(0)
    assert abs(network.xy[network.start[network.link_index[best]]] - (start.x(), start.y())).max() < 0.01
    assert all(path.with_suffix(suffix).exists() for suffix in (".prj", ".cpg"))
    assert QgsVectorLayer(str(path.with_name("candidates_nodes.shp"))).featureCount() == network.node_count


def test_one_dock_from_the_menu_and_the_toolbar():
    action = iface.mainWindow().findChild(QAction, "LeakLocatorShow")
    assert action in iface.pluginToolBar().actions() and not action.icon().pixmap(24).isNull()
    action.trigger()
    analyst.plugin().dock.close()
    action.trigger()
    docks = iface.mainWindow().findChildren(QDockWidget, "LeakLocatorDock")
    assert len(docks) == 1 and docks[0].isVisible()


def test_run_says_why_it_is_disabled():
    folder = small_town.files()
    bench = analyst.fresh()
    assert not bench.run.isEnabled() and "Choose an INP" in bench.reason.text()
    analyst.open_inp(bench, folder / "grid.inp")
    assert not bench.run.isEnabled() and "pressure gauges" in bench.reason.text()
    assert [status.state for status in bench.statuses] == ["ready", "todo", "todo", "todo"]
    analyst.add_file(bench, "Pressures", folder / "pressures.csv")
    assert bench.run.isEnabled() and not bench.reason.isVisible()


def test_the_example_asks_before_it_replaces_inputs():
    bench = small_town.solved()
    before = bench.session.inputs
    with answering(False) as asked:
        analyst.menu("LeakLocatorExample")
    assert "Replace" in asked[0] and bench.session.inputs == before


def test_advanced_settings_reach_the_run():
    bench = small_town.ready(small_town.files())
    page = step(bench, "Advanced")
    analyst.choose(page.boxes["estimator"], "UKF-AW-GSI")
    analyst.choose(page.boxes["rank_by"], "LCSM")
    analyst.type_in(page.boxes["iterations"], "7")
    analyst.type_in(page.boxes["weight_interval"], "2")
    analyst.type_in(page.boxes["process_noise"], "0,5")
    analyst.type_in(page.boxes["measurement_noise"], "-1")
    assert (
        "Sensor noise, R: -1 is too small" in analyst.message() and page.boxes["measurement_noise"].text() == "0.0001"
    )
    result = analyst.run(bench)
    assert (result.settings.weight_interval, result.settings.process_noise, result.settings.iterations) == (2, 0.5, 7)
    assert 1 <= len(result.convergence) <= 7
    assert "LCSM score is highest" in analyst.notes(bench.results.verdict)
    assert bench.results.candidates.isColumnHidden(analyst.cell(bench.results.candidates, 0, "Prob.").column())


def _in_mid_run():
    """A run that would take many minutes, caught in its filter."""
    bench = small_town.ready(small_town.files())
    click(step(bench, "Advanced").boxes["as_published"])
    analyst.type_in(bench.advanced.boxes["iterations"], "10000")
    idle(bench)
    click(bench.run)
    wait_for(lambda: bench.session.job is not None and bench.session.job.progress() >= 40)
    started = time.process_time()
    wait_for(lambda: time.process_time() > started + 0.3)
    assert bench.session.job is not None
    return bench


def _cpu_seconds_until_tasks_end():
    started = time.process_time()
    wait_for(lambda: QgsApplication.taskManager().countActiveTasks() == 0)
    return time.process_time() - started


def _runs():
    return [group for group in project.layerTreeRoot().findGroups() if group.name().startswith("Run")]


def test_cancel_leaves_nothing_and_a_new_run_works():
    bench = _in_mid_run()
    layers = set(project.mapLayers())
    click(bench.cancel)
    assert bench.run.isEnabled() and "Cancelled" in analyst.message()
    assert _cpu_seconds_until_tasks_end() < 3
    assert set(project.mapLayers()) == layers and bench.results.run is None
    click(step(bench, "Advanced").reset)
    assert analyst.run(bench).leaks[0].pipe_id == small_town.LEAKY


def test_cancel_from_the_task_manager():
    bench = _in_mid_run()
    QgsApplication.taskManager().cancelAll()
    idle(bench)
    assert bench.run.isEnabled() and not _runs()


def test_run_pressed_twice_runs_once():
    bench = small_town.ready(small_town.files())
    bench.run.click()
    bench.run.click()
    bench.start_run()
    assert not bench.run.isEnabled()
    idle(bench)
    _cpu_seconds_until_tasks_end()
    assert len(_runs()) == 1


def test_closing_the_project_in_mid_run():
    bench = _in_mid_run()
    project.setDirty(False)
    iface.newProject(False)
    assert _cpu_seconds_until_tasks_end() < 3
    idle(bench)
    assert not project.mapLayers() and not project.isDirty()
    assert not bench.session.inputs.inp and not bench.sensors.table.rows and not bench.run.isEnabled()


def test_unloading_in_mid_run():
    bench = _in_mid_run()
    click(step(bench, "Sensors").kinds["flow"])
    tool, inputs = bench.sensors.picker, bench.session.inputs
    try:
        assert qgis.utils.unloadPlugin("leaklocator")
        assert analyst.canvas.mapTool() is not tool
        assert _cpu_seconds_until_tasks_end() < 3
        settle()
        assert not _runs() and not iface.mainWindow().findChildren(QDockWidget, "LeakLocatorDock")
        assert iface.mainWindow().findChild(QAction, "LeakLocatorShow") is None
        assert QgsApplication.processingRegistry().providerById("leaklocator") is None
        assert project.write(str(analyst.folder() / "unloaded.qgz"))
    finally:
        assert qgis.utils.loadPlugin("leaklocator") and qgis.utils.startPlugin("leaklocator")
    bench = analyst.plugin().dock.workbench
    idle(bench)
    assert repr(bench.session.inputs) == repr(inputs)
