"""The tutorial's steps, with a picture of each, for tools/screenshots.py."""

import analyst
import check_inventory
import small_town
from analyst import canvas, choose, click, idle, iface, step
from qgis.PyQt.QtGui import QColor, QImage, QPainter
from qgis.PyQt.QtWidgets import QDockWidget


class Album:
    def __init__(self):
        self.folder, self.paths, self._panels = analyst.folder(), [], []

    def window(self, name):
        iface.messageBar().clearWidgets()
        self.paths.append(str(self.folder / f"{name}.png"))
        analyst.picture(self.paths[-1])

    def panel(self):
        analyst.picture(self.folder / "panel.png", analyst.plugin().dock)
        self._panels.append(QImage(str(self.folder / "panel.png")))

    def panels(self, name, gap=16):
        """Those taken since the last call, side by side."""
        width, height = self._panels[0].width() + gap, self._panels[0].height()
        image = QImage(width * len(self._panels) - gap, height, QImage.Format.Format_RGB32)
        image.fill(QColor("white"))
        painter = QPainter(image)
        for number, panel in enumerate(self._panels):
            painter.drawImage(number * width, 0, panel)
        painter.end()
        self._panels = []
        self.paths.append(str(self.folder / f"{name}.png"))
        image.save(self.paths[-1])


def _whole_town(bench):
    bench.selection.show_layer(bench.network.pipes.currentLayer())


def record_a_leak(bench, album):
    click(step(bench, "Network").example_layers)
    network = analyst.run(bench).network
    click(bench.results.keep)
    click(bench.record.found)
    analyst.click_map(network, network.point_on(network.link_index["P83"], 0.3))
    idle(bench)
    click(step(bench, "Results").zoom)
    step(bench, "Record")
    album.window("record")


def hydrant_tests(bench, album):
    """The example's own layers are on the map by now."""
    page = step(bench, "Calibrate")
    click(page.start)
    idle(bench)
    page.tabs.setCurrentWidget(page.tests)
    _whole_town(bench)
    album.window("hydrants")


def calibrate(bench, album):
    click(step(bench, "Calibrate").start)
    idle(bench)
    _whole_town(bench)
    album.window("calibrate")


def take_pictures():
    album = Album()
    iface.mainWindow().findChild(QDockWidget, "Browser").hide()
    bench = analyst.example()
    bench.network.inp.setText("town.inp")  # not this computer's path
    album.window("network")

    click(step(bench, "Sensors").kinds["pressure"])
    analyst.click_cell(bench.sensors.table, 3, "At")
    album.window("sensors")

    readings = step(bench, "Readings")
    album.panel()
    bench.selection.set((), ())
    click(readings.detect)
    idle(bench)
    album.panel()
    album.panels("readings")

    analyst.run(bench)
    results = bench.results
    canvas.zoomByFactor(1.2)
    album.window("overview")
    choose(results.views, "LCSM score")
    results.tabs.setCurrentWidget(results.plot)
    _whole_town(bench)
    album.window("lcsm")
    for title in ("LCSM scatter", "LCSM by node", "Filter convergence"):
        choose(results.plot.chooser, title)
        album.panel()
    album.panels("plots")

    choose(results.views, "Leak probability")
    results.tabs.setCurrentIndex(0)
    analyst.click_cell(results.candidates, 0, "Dry")
    click(results.zoom)
    canvas.zoomByFactor(1.6)
    album.window("dry")
    click(results.undo_dry)

    click(step(bench, "Sensors").loggers.propose)
    idle(bench)
    analyst.reach(bench.sensors.loggers.notes)
    _whole_town(bench)
    album.window("loggers")

    calibrate(bench, album)
    record_a_leak(bench, album)
    hydrant_tests(bench, album)

    bench = analyst.fresh()
    junctions, pipes = small_town.own_layers({**small_town.PLACES, "H-204": (small_town.EAST, small_town.NORTH - 90)})
    pipes.setName("mains")
    choose(bench.network.junctions, "fittings")
    choose(bench.network.pipes, "mains")
    analyst.open_inp(bench, small_town.files() / "grid.inp")
    bench.network.inp.setText("grid.inp")
    album.panel()
    analyst.type_in(bench.network.inp, "")
    fields = ("ref", "asset", "bore")
    for box, field in zip((*bench.network.id_fields.values(), bench.network.mapping.boxes["diameter"]), fields):
        choose(box, field)
    idle(bench)
    junctions.selectByExpression("ref = 'R'")
    click(bench.network.mapping.equipment.mark)
    analyst.edit_cell(bench.network.mapping.equipment.table, 0, "Value (m)", "70")
    idle(bench)
    analyst.reach(bench.network.inp)
    album.panel()
    album.panels("own-layers")
    check_inventory.test_pipes_alone_are_corrected_marked_mended_kept_and_saved(album.folder)
    return [*album.paths, str(album.folder / "inventory.png")]
