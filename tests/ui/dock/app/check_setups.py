"""What the dock saves in a setup, what it refuses to, and what it makes of one that a person wrote."""

import analyst
import small_town
from analyst import answering, click, idle, notes, project, step
from leaklocator.jobs.setup_file import read_setup
from qgis.core import QgsCoordinateReferenceSystem, QgsVectorFileWriter, QgsVectorLayer
from setups import reopen, save

START = "[setup]\nformat_version = 1\n"


def _refusal(bench):
    click(bench.setups.save)
    idle(bench)
    return notes(bench.setups.notes)


def test_layers_that_no_file_stands_for_are_refused_by_name():
    bench, folder = analyst.fresh(), analyst.folder()
    assert not bench.setups.save.isEnabled()
    junctions, pipes = small_town.own_layers()
    fields = {"junction_id": "ref", "pipe_id": "asset", "diameter": "bore"}
    bench.session.change(junctions=junctions.id(), pipes=pipes.id(), fields=fields, sources={"R": 70.0})
    said = _refusal(bench)
    assert "fittings: it has no file" in said and "<b>mains: it has no file" in said and "Save Features As" in said

    for name, layer in (("junctions", junctions), ("pipes", pipes)):
        options, path = QgsVectorFileWriter.SaveVectorOptions(), str(folder / f"{name}.gpkg")
        QgsVectorFileWriter.writeAsVectorFormatV3(layer, path, project.transformContext(), options)
        pipes = project.addMapLayer(QgsVectorLayer(f"{path}|layername={name}", name))
        bench.session.change(**{name: pipes.id()})
    pipes.setSubsetString("bore > 0")
    assert "pipes: it shows only a part" in _refusal(bench) and "junctions" not in notes(bench.setups.notes)
    pipes.setSubsetString("")
    pipes.startEditing()
    pipes.changeAttributeValue(1, pipes.fields().indexOf("bore"), 90)
    assert "pipes: it has edits" in _refusal(bench)
    pipes.rollBack()
    pipes.setCrs(QgsCoordinateReferenceSystem("EPSG:25832"))
    assert "pipes: its CRS is not" in _refusal(bench)
    pipes.setCrs(QgsCoordinateReferenceSystem(small_town.CRS))
    assert not list(folder.glob("*.ini"))

    path, layers = save(bench, folder / "own.ini"), set(project.mapLayers())
    assert "pipes = pipes.gpkg|pipes" in path.read_text() and read_setup(path).sources == {"R": 70}
    before = bench.session.inputs
    with answering(path, True):
        click(bench.setups.open)
    idle(bench)
    assert set(project.mapLayers()) == layers and bench.session.inputs.layers == before.layers
    assert reopen(path).session.loaded.network.link_count == len(small_town.PIPES)


def test_a_table_of_readings_is_saved_as_its_file():
    folder = small_town.files()
    bench = small_town.drawn(folder)
    project.addMapLayer(QgsVectorLayer(str(folder / "pressures.csv"), "gauges"))
    analyst.from_menu(step(bench, "Readings").feeds.add_table, "gauges", "Pressures")
    setup = read_setup(save(bench, folder / "town.ini"))
    assert [feed.path for feed in setup.feeds] == [str(folder / "pressures.csv")]
    assert (setup.layers, setup.fields, setup.crs) == ({}, {}, small_town.CRS)
    assert {sensor.tag for sensor in setup.sensors} == set(small_town.GAUGES)


def test_a_setup_that_a_person_wrote_opens_whole_and_survives_the_project():
    folder = small_town.files()
    (folder / "two.csv").write_text("tag,kind,element\nJ11,pressure,J11\nJ55,pressure,J55\n")
    (folder / "hydrants.csv").write_text("node\nJ01\nJ02\n")
    (folder / "town.ini").write_text(
        f"{START}[network]\ninp = grid.inp\n[sensors]\nsensors_table = two.csv\n[readings]\nunit = m\n"
        "[readings 1]\nfile = pressures.csv\nkind = pressure\n[locate]\nonset = last\nmax_leaks = 12\n"
        "[calibrate]\nperiod = 2024-03-04T02:00/2024-03-04T08:00\n[place]\ncount = 2\nallow_file = hydrants.csv\n"
        "[simulate]\npipe_leaks = E11=2\n"
    )
    bench = reopen(folder / "town.ini")
    assert "from an onset" in notes(bench.setups.notes) and bench.run.isEnabled()
    assert [sensor.tag for sensor in bench.session.inputs.sensors] == ["J11", "J55"]
    assert (bench.advanced.boxes["max_leaks"].value(), bench.sensors.loggers.count.value()) == (12, 2)
    assert bench.readings.feeds.boxes["unit"].text() == "m"
    assert project.write(str(folder / "town.qgz"))
    again = read_setup(save(small_town.reopen(folder / "town.qgz"), folder / "again.ini"))
    assert (again.allowed, again.simulation.pipe_leaks) == (("J01", "J02"), (("E11", 2),))
    assert again.period == "2024-03-04T02:00:00/2024-03-04T08:00:00" and len(again.sensors) == 2


def test_a_bad_setup_changes_nothing():
    folder = small_town.files()
    bench = small_town.ready(folder)
    before, layers = bench.session.inputs, set(project.mapLayers())
    for text, answers, words in (
        ("[locate]\nestimator = best", (), "bad.ini, [locate] estimator: There is no 'best'"),
        ("[network]\nloggers = flows.csv\nvalves = gone.shp", (True,), "gone.shp"),
    ):
        (folder / "bad.ini").write_text(START + text)
        with answering(folder / "bad.ini", *answers):
            click(bench.setups.open)
        assert words in notes(bench.setups.notes) and (bench.session.inputs, set(project.mapLayers())) == (
            before,
            layers,
        )


def test_the_code_page_of_an_inp_is_offered_where_it_matters():
    folder = small_town.files()
    bench = small_town.drawn(folder)
    assert not bench.network.code_page.isVisible()
    (folder / "old.inp").write_bytes(small_town.inp_text().replace("J55", "Łódź").encode("cp1250"))
    analyst.open_inp(bench, folder / "old.inp")
    assert "Łódź" not in bench.session.loaded.network.node_ids
    analyst.type_in(bench.network.encoding["encoding"], "cp1250")
    idle(bench)
    assert "Łódź" in bench.session.loaded.network.node_ids
    assert read_setup(save(bench, folder / "old.ini")).options.encoding == "cp1250"
