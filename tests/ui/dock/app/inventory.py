"""Inside QGIS: from a real inventory to a leak and a model, with the mouse and the keyboard alone."""

from pathlib import Path

import analyst
from analyst import choose, click, idle, project
from qgis.core import QgsVectorLayer


def find_the_leak(folder, case, pictures=""):
    """The search area. It works in any language."""
    from leaklocator.ui.text import tr

    def picture(name, widget):
        if pictures:
            analyst.reach(widget)
            analyst.picture(Path(pictures, f"{name}.png"))

    bench, folder = analyst.fresh(), Path(folder)
    sources = {name: f"{folder / 'qwat.gpkg'}|layername={name}" for name in ("pipes", "valves")}
    sources |= {name: str(folder / f"{name}.csv") for name in ("loggers", "meters")}
    layers = {name: project.addMapLayer(QgsVectorLayer(source, name, "ogr")) for name, source in sources.items()}
    project.layerTreeRoot().findLayer(layers["valves"]).setItemVisibilityChecked(False)
    step, mapping = bench.network, bench.network.mapping
    choose(step.pipes, "pipes")
    idle(bench)
    bench.selection.show_layer(layers["pipes"])
    assert bench.statuses[0].state == "todo" and bench.session.loaded.network.length.sum() > 50_000
    picture("loaded", step.notes)
    analyst.type_in(mapping.only, case["zone"])
    idle(bench)
    choose(step.assets.layers["valves"], "valves")
    idle(bench)
    network = bench.session.loaded.network
    bench.selection.zoom_to((), (), case["source"])
    click(mapping.equipment.pick)
    analyst.click_map(network, case["source"], off=(2, 1))
    idle(bench)
    analyst.edit_cell(mapping.equipment.table, 0, tr("Value (m)"), f"{case['head']:g}")
    idle(bench)
    assert not bench.statuses[0].blocks, (bench.statuses[0], bench.session.inputs.sources, bench.session.loaded.errors)
    bench.selection.zoom_to((), network.link_ids)
    bench.selection.set((), ())
    picture("source", mapping.equipment.table)
    picture("flaws", mapping.flaws.table)
    picture("fields", mapping.save)
    picture("meanings", step.meanings.table)
    click(bench.tabs[1])
    for kind in ("loggers", "meters"):
        choose(bench.sensors.findChild(type(step.assets)).layers[kind], kind)
        idle(bench)
    click(bench.tabs[2])
    for name, title in (("pressures", tr("Pressures")), ("flows", tr("Flows"))):
        with analyst.answering(folder / f"{name}.csv"):
            analyst.from_menu(bench.readings.feeds.add_files, title)
        idle(bench)
    result = analyst.run(bench)
    picture("result", bench.run)
    assert not any(layer.isModified() for layer in layers.values())
    return {"area": list(result.leaks[0].area), "verdict": result.verdict}
