"""The Network step, with a layer of pipes and nothing else."""

import analyst
from analyst import choose, click, idle, notes, project
from qgis.core import QgsFeature, QgsGeometry, QgsRasterLayer, QgsVectorLayer
from small_town import CRS, EAST, NORTH

MAINS = (
    ("a", 150, "1", "0 0 40, 300 0 30"),
    ("b", None, "1", "301.5 0 30, 600 0 20"),
    ("c", 100, "1", "600 0 20, 600 300 0"),
    ("<b>old", 100, "9", "0 0 40, 0 300 35, 600 300 0"),
)


def _mains(plain=False):
    layer = QgsVectorLayer(
        f"LineStringZ?crs={CRS}&field=id:string&field=dn:integer&field=state:string", "mains", "memory"
    )
    for *cells, places in MAINS:
        points = (map(float, place.split()) for place in places.split(","))
        feature = QgsFeature(layer.fields())
        feature.setAttributes([cells[0].replace("<b>", "") if plain else cells[0], *cells[1:]])
        feature.setGeometry(
            QgsGeometry.fromWkt(f"LineStringZ({','.join(f'{EAST + x} {NORTH + y} {z}' for x, y, z in points)})")
        )
        layer.dataProvider().addFeature(feature)
    layer.updateExtents()
    return project.addMapLayer(layer)


def _mark(bench, kind, place, value):
    equipment = bench.network.mapping.equipment
    choose(equipment.kind, kind)
    click(equipment.pick)
    analyst.click_map(bench.session.loaded.network, (EAST + place[0], NORTH + place[1]), off=(2, 3))
    idle(bench)
    assert bench.statuses[0].blocks or kind == "source"
    analyst.edit_cell(equipment.table, len(equipment.table.rows) - 1, "Value (m)", value)
    idle(bench)


def test_pipes_alone_are_corrected_marked_mended_kept_and_saved(pictures=""):
    from leaklocator import read_inp

    bench, folder = analyst.fresh(), analyst.folder()
    layer, step, mapping = _mains(plain=bool(pictures)), bench.network, bench.network.mapping
    choose(step.pipes, "mains")
    idle(bench)
    bench.selection.show_layer(layer)
    assert "Mark the sources" in bench.reason.text() and not mapping.save.isEnabled()
    analyst.edit_cell(
        step.meanings.table, [each.value for each in step.meanings.table.rows].index("9"), "Means", "abandoned"
    )
    idle(bench)
    _mark(bench, "source", (0, 0), "80")
    assert bench.session.loaded.network.link_ids == ("a", "b", "c") and "nearly meet" in notes(step.notes)

    (errors,) = project.mapLayersByName("Likely errors")
    assert [each["kind"] for each in errors.getFeatures()] == ["gap", "island"]
    if pictures:
        analyst.iface.messageBar().clearWidgets()
        analyst.reach(step.meanings.table)
        analyst.picture(f"{pictures}/inventory.png")
    analyst.click_cell(mapping.flaws.table, 0, "Likely error")
    assert analyst.canvas.extent().width() < 100 and analyst.selected(layer, "id") == {"a", "b"}
    analyst.click_cell(mapping.flaws.table, 0, "Mend")
    idle(bench)
    assert errors.featureCount() == 0 and bench.statuses[0].state == "ready"
    bench.selection.show_layer(layer)
    _mark(bench, "PRV", (450, 0), "25")

    (folder / "dem.asc").write_text(
        f"ncols 2\nnrows 2\nxllcorner {EAST - 100}\nyllcorner {NORTH - 100}\ncellsize 500\n7 7\n7 7\n"
    )
    project.addMapLayer(QgsRasterLayer(str(folder / "dem.asc"), "ground")).setOpacity(0)
    choose(mapping.terrain, "ground")
    idle(bench)
    with analyst.answering(folder / "ours.inp"):
        click(mapping.save)
    idle(bench)
    assert "not calibrated" in notes(mapping.saved)
    model = read_inp(folder / "ours.inp")
    heights = dict(zip(model.node_ids, model.elevation.tolist()))
    assert [heights[name] for name in ("a.a", "a.b", "b.b", "c.b")] == [80, 30, 20, 7]
    assert model.setting[~model.is_pipe].tolist() == [25] and model.diameter[model.link_index["b_1"]] == 0.1
    click(mapping.draw)
    assert project.mapLayersByName("Nodes")[0].featureCount() == 6
    if pictures:
        analyst.reach(mapping.saved)
        analyst.picture(f"{pictures}/saved.png")
    analyst.step(bench, "Sensors")
    assert not project.layerTreeRoot().findLayer(errors).isVisible()
    assert not layer.isModified() and layer.featureCount() == 4

    from leaklocator.ui.dock.state.inputs import from_text, to_text

    assert from_text(to_text(bench.session.inputs, ""), "") == bench.session.inputs
