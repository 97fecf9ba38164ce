"""The Network step."""

import analyst
import small_town
from analyst import choose, click, idle, notes, project
from small_town import EAST, NORTH, PLACES


def _choose_layers(bench):
    choose(bench.network.junctions, "fittings")
    choose(bench.network.pipes, "<b>mains")
    idle(bench)


def _locate(cards, text):
    card = cards.layout().itemAt(next(at for at, note in enumerate(cards.notes) if text in note.text)).widget()
    analyst.press(card, "Select on the map")


def test_layers_are_made_from_an_inp_in_the_chosen_crs():
    folder = small_town.files()
    (folder / "grid.inp").write_text(
        small_town.inp_text().replace("[END]", f"[VERTICES]\nMain {EAST - 90} {NORTH + 50}")
    )
    bench = small_town.drawn(folder)
    nodes, links = bench.network.junctions.currentLayer(), bench.network.pipes.currentLayer()
    assert (nodes.featureCount(), links.featureCount(), links.crs().authid()) == (37, 61, small_town.CRS)
    main = next(feature for feature in links.getFeatures() if feature["pipe_id"] == "Main")
    assert [(point.x() - EAST, point.y() - NORTH) for point in main.geometry().vertices()] == [
        (-200, 0),
        (-90, 50),
        (0, 0),
    ]
    assert analyst.canvas.extent().contains(links.extent()) and "36 junctions" in notes(bench.network.notes)


def test_mismatches_are_listed_and_selectable():
    bench = analyst.fresh()
    places = {**PLACES, "Stray": (EAST + 5000, NORTH)}
    del places["J22"]
    junctions, _ = small_town.own_layers(places)
    analyst.open_inp(bench, small_town.files() / "grid.inp")
    _choose_layers(bench)
    assert [box.currentText() for box in bench.network.id_fields.values()] == ["ref", "asset"]
    assert bench.statuses[0].state == "warning"

    _locate(bench.network.notes, "Stray")
    assert analyst.selected(junctions, "ref") == {"Stray"}
    network = bench.session.loaded.network
    assert analyst.canvas.rect().contains(analyst.pixel(network, places["Stray"]))
    _locate(bench.network.notes, "J22")
    assert bench.selection.nodes == {"J22"} and not junctions.selectedFeatureCount()
    assert (analyst.pixel(network, PLACES["J22"]) - analyst.canvas.rect().center()).manhattanLength() < 8

    choose(bench.network.id_fields["pipe_id"], "bore")
    idle(bench)
    assert "'bore' of <b>mains" in analyst.message() and bench.statuses[0].state == "error"


def test_an_edit_to_a_layer_is_taken_in():
    bench = analyst.fresh()
    junctions, pipes = small_town.own_layers()
    analyst.open_inp(bench, small_town.files() / "grid.inp")
    _choose_layers(bench)
    assert bench.statuses[0].state == "ready"
    junctions.startEditing()
    junctions.changeAttributeValue(next(junctions.getFeatures()).id(), 0, "Renamed")
    idle(bench)
    assert "Renamed" in notes(bench.network.notes)
    junctions.rollBack()
    idle(bench)
    assert bench.statuses[0].state == "ready"
    project.removeMapLayers([junctions.id(), pipes.id()])
    idle(bench)
    assert bench.network.make.isVisible()


def test_layers_without_an_inp_find_the_leak():
    folder = small_town.files()
    bench = analyst.fresh()
    junctions, pipes = small_town.own_layers(gap=2.0, scale=0.3)
    _choose_layers(bench)
    mapping = bench.network.mapping
    for box, name in zip((*bench.network.id_fields.values(), mapping.boxes["diameter"]), ("ref", "asset", "bore")):
        choose(box, name)
    idle(bench)
    assert "Mark the sources" in bench.reason.text()
    junctions.selectByExpression("ref = 'R'")
    click(mapping.equipment.mark)
    analyst.edit_cell(mapping.equipment.table, 0, "Value (m)", "70")
    idle(bench)
    assert "Set the diameter unit" in notes(bench.network.notes) and mapping.offer.setting == "diameter_unit"

    pipes.dataProvider().changeAttributeValues({each.id(): {1: each[1] / 3} for each in pipes.getFeatures()})
    pipes.reload()
    choose(mapping.boxes["diameter_unit"], "cm")
    idle(bench)
    island = next(note for note in bench.network.notes.notes if note.tone == "warning" and note.nodes)
    _locate(bench.network.notes, island.text)
    assert analyst.selected(junctions, "ref") == set(island.nodes) & set(PLACES) != set()

    analyst.type_in(mapping.boxes["tolerance"], "3")
    idle(bench)
    assert bench.session.loaded.network.node_count == 37 and bench.statuses[0].state == "ready", notes(
        bench.network.notes
    )
    for kind, name in (("Pressures", "pressures.csv"), ("Flows", "flows.csv")):
        analyst.add_file(bench, kind, folder / name)
    assert small_town.LEAKY in analyst.run(bench).leaks[0].area
    analyst.step(bench, "Network")
    with analyst.answering(folder / "fitted.inp"):
        click(mapping.save)
    idle(bench)
    assert "Saved" in notes(mapping.saved) and "not calibrated" not in notes(mapping.saved)
    assert "[PATTERNS]" in (folder / "fitted.inp").read_text()
    assert junctions.featureCount() == 37 and not junctions.isModified()


def test_a_zone_is_selectable():
    bench = small_town.solved()
    analyst.click_cell(analyst.step(bench, "Network").zones, 0, "Zone")
    assert bench.network.junctions.currentLayer().selectedFeatureCount() == 37


def test_a_missing_or_broken_inp_is_named():
    bench, folder = analyst.fresh(), analyst.folder()
    analyst.type_in(bench.network.inp, str(folder / "<b>gone.inp"))
    idle(bench)
    assert "<b>gone.inp" in analyst.message() and not bench.run.isEnabled()
    (folder / "bad.inp").write_text(small_town.inp_text().replace("Main R J00", "Main R Nowhere"))
    analyst.open_inp(bench, folder / "bad.inp")
    assert "Nowhere" in notes(bench.network.notes)
    assert not project.mapLayers()
    (folder / "bad.inp").write_text(small_town.inp_text())
    click(bench.network.reread)
    idle(bench)
    assert bench.statuses[0].state == "ready" and not analyst.message()


def test_either_layer_alone_gives_an_inp_its_place():
    bench = analyst.fresh()
    small_town.own_layers()
    analyst.open_inp(bench, small_town.files() / "grid.inp")
    for box, name in ((bench.network.junctions, "fittings"), (bench.network.pipes, "<b>mains")):
        choose(box, name)
        idle(bench)
        network = bench.session.loaded.network
        assert network.crs == small_town.CRS and bench.statuses[0].state == "ready"
        assert abs(network.xy - [PLACES[node] for node in network.node_ids]).max() < 0.01
        choose(box, "")
