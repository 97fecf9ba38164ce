"""A network from an inventory of pipes: what is made, guessed, left out and folded away."""

import numpy as np
import pytest
from inventory_support import closed, ends_of, inventory, line, network_of, spot
from leaklocator.errors import InputError
from leaklocator.estimator.model.readings import Sensor
from leaklocator.formats.assets.combine import as_read
from leaklocator.formats.layers.features import Feature, Layer

SOURCE = {"1.a": 60}


def street(*cells):
    """Pipes 1, 2, … of 100 m along y = 0, each with some more cells."""
    return [line(at + 1, (100 * at, 0), (100 * at + 100, 0), **more) for at, more in enumerate(cells)]


def said(network):
    return "\n".join(network.warnings)


def test_pipes_alone_name_their_nodes_and_say_what_a_run_needs():
    pipes = [*street({}, {}), line(3, (150, 0), (150, 80))]
    made = inventory(pipes)[0]
    assert made.network.node_ids == ("1.a", "1.b", "2.b", "3.a", "3.b") and ends_of(made.network, "2_2") == (
        "3.a",
        "2.b",
    )
    assert [need.setting for need in made.needs] == ["sources"]
    more = network_of([line(4, (-90, 40), (0, 0)), *pipes], sources=SOURCE)
    assert all((more.xy[more.node_index[name]] == xy).all() for name, xy in zip(made.network.node_ids, made.network.xy))
    bare = inventory([Feature({}, each.parts) for each in pipes])[0]
    assert [need.setting for need in bare.needs] == ["sources", "diameter"]


def test_two_mains_in_one_trench_stay_apart():
    upper = [line("u1", (0, 0.3), (100, 0.3)), line("u2", (100, 0.3), (200, 0.3))]
    pipes = [line(1, (-50, 0), (100, 0)), line(2, (100, 0), (250, 0)), *upper, line("branch", (50, 0), (50, -30))]
    pipes[2:4] = [line("u1", (0, 50), (0, 0.3), (100, 0.3)), line("u2", (100, 0.3), (200, 0.3), (200, 50))]
    made = inventory(pipes, sources=SOURCE)[0]
    assert [flaw.key for flaw in made.flaws] == ["island:u1"]


def test_fields_of_streets_are_not_taken_for_nodes():
    named = network_of(street({"from": "A", "to": "B"}, {"from": "B", "to": "C"}), sources={"A": 60})
    assert named.node_ids == ("A", "B", "C")
    cells = {"from": "Mill Lane", "to": "High Street"}
    assert network_of(street(cells, cells), sources=SOURCE).node_ids == ("1.a", "1.b", "2.b")


def test_gaps_are_filled_from_the_neighbours_and_marked_as_guesses():
    pipes = street({"diameter": 200}, {"diameter": None}, {"diameter": 200}, {"diameter": "to find"}, {"diameter": 80})
    pipes += [line(6, (500, 0), (500, 50), diameter=9999, roughness=None), line(7, (0, 0), (0, 9), diameter=4)]
    network = network_of(pipes, sources=SOURCE)
    assert network.diameter * 1000 == pytest.approx([200, 200, 200, 80, 80, 80, 101.6])
    sd = network.loss_sd
    assert sd[[0, 2, 4, 6]].tolist() == [0] * 4 and 0 < sd[1] < sd[3] < sd[5]
    assert "as a guess: 2, 4, 6." in said(network) and "to find" in said(network) and "inches: 7" in said(network)
    assert network_of(street({}), sources=SOURCE).loss_sd.size == 0


def test_the_diameter_and_the_material_are_found_by_their_values():
    cells = [
        {"fk_diam": 7001, "spec_diam_ext": 160, "spec_diam_int": 130.8, "mat_code": 5, "spec": text}
        for text in ("Fonte", "PE100")
    ]
    pipes = [Feature({"id": each.attributes["id"], **more}, each.parts) for each, more in zip(street({}, {}), cells)]
    network = network_of(pipes, sources=SOURCE)
    assert (network.diameter.tolist(), network.roughness.tolist()) == (pytest.approx([0.1308] * 2), [100, 140])
    mended = network_of(
        street({"roughness": None, "material": "F"}), sources=SOURCE, meanings={"pipes.material:F": "cast iron"}
    )
    assert mended.roughness.tolist() == [100] and mended.loss_sd.size == 0


@pytest.mark.parametrize(
    ("cells", "metres"),
    [
        ({"length_ft": 500}, 152.4),
        ({"length": 330}, 100.584),
        ({"len_km": 0.12, "length": 0.101}, 101),
        ({"length": 130}, 130),
    ],
)
def test_a_length_has_its_own_unit(cells, metres):
    network = network_of(street(cells), [spot("A", 0, 0, z=20), spot("B", 100, 0, z=30)], sources={"A": 60})
    assert (network.length[0], network.elevation[1]) == (pytest.approx(metres), 30)


@pytest.mark.parametrize(
    ("field", "usual", "odd"),
    [
        ("pipe_closed", None, "1"),
        ("IsOpen", True, False),
        ("CERRADA", "no", "sí"),
        ("status", 1, 0),
        ("x7", "Open", "Normally closed"),
        ("OPSTATUS", "O", "C"),
    ],
)
def test_a_shut_pipe_under_any_name(field, usual, odd):
    for fields in ({}, {"status": field}):
        assert closed(network_of(street({field: usual}, {field: odd}), sources=SOURCE, fields=fields)) == ["2"]


def test_words_that_only_look_like_a_status_or_a_type_change_nothing():
    cells = [
        {
            "street": name,
            "owner": "Private",
            "times_closed": count,
            "fed_by": "Pump",
            "note": "near the PRV",
            "type": "Pumping main",
        }
        for count, name in enumerate(("Pump Lane", "Mill Close", "Service Road", "Tank Hill", "Open Way", "Close"))
    ]
    network = network_of(street(*cells), sources=SOURCE)
    assert network.link_count == 6 and network.is_open.all() and network.is_pipe.all()
    assert "'fed_by' of pipes looks like a type (Pump)" in said(network)


def test_a_flag_that_would_shut_most_pipes_is_only_named():
    network = network_of(street({"enabled": 0}, {"enabled": 0}, {"enabled": 1}), sources=SOURCE)
    assert network.is_open.all() and "'enabled' of pipes looks like a status (0)" in said(network)


def test_abandoned_pipes_go_with_their_junctions_and_each_value_can_be_corrected():
    pipes = street({"life": "In use"}, {"life": "to be abandoned"}, {"life": "Désaffecté"})
    nodes = [spot(name, 100 * at, 0, z=5) for at, name in enumerate("ABCD")]
    made, _, roles = inventory(pipes, nodes, sources={"A": 60})
    assert (made.network.link_ids, made.network.node_ids) == (("1", "2"), ("A", "B", "C"))
    assert "left out: 3." in said(made.network) and "to be abandoned change nothing" in said(made.network)
    assert roles.meanings.found["pipes.life:Désaffecté"].meaning == "abandoned"
    meanings = {"pipes.life:Désaffecté": "in use", "pipes.life:to be abandoned": "closed"}
    assert (
        closed(network := network_of(pipes, nodes, sources={"A": 60}, meanings=meanings)) == ["2"]
        and network.link_count == 3
    )
    with pytest.raises(InputError, match="cannot mean 'shut'. Choose among"):
        inventory(pipes, meanings={"pipes.life:In use": "shut"})
    coded = network_of(street({"k9": 7}, {"k9": 8}), sources=SOURCE, meanings={"pipes.k9:8": "closed"})
    assert closed(coded) == ["2"]


def test_service_lines_and_stubs_are_folded_away_unless_they_carry_water_on():
    pipes = street({"use": "Main"}, {"use": "Main"})
    pipes += [line("s1", (20, 0), (20, 9), use="Service"), line("s2", (20, 9), (25, 15), use="Service")]
    pipes += [line("h", (150, 0), (150, -3), use="Hydrant lead"), line("link", (200, 0), (200, 20), use="Service")]
    pipes += [line("far", (200, 20), (300, 20), use="Main")]
    valves = [spot("stopcock", 20, 2, status="closed"), spot("gate", 60, 0, status="open")]
    network = network_of(pipes, sources=SOURCE, layers={"valves": valves})
    assert network.link_ids == ("1", "2_1", "2_2", "far", "link") and network.length.sum() == pytest.approx(320)
    assert network.is_open.all() and network.valves == {0: ("gate",)} and "stopcock" in said(network)
    nodes = [spot("A", 0, 0, z=1), spot("house", 25, 15, z=1, demand=0.5)]
    network = network_of(pipes, nodes, sources={"A": 60})
    assert network.xy[network.demands.node].tolist() == [[20, 0]] and network.demands.base.tolist() == [0.0005]


def test_one_pressure_zone_can_be_taken_alone():
    pipes = street({"pressure_zone": "High"}, {"pressure_zone": "High"}, {"pressure_zone": "Low"})
    assert [problem.kind for problem in inventory(pipes, sources=SOURCE)[1]] == ["zones_joined"]
    made, problems, _ = inventory(pipes, sources=SOURCE, only=("High",))
    assert made.network.link_ids == ("1", "2") and not problems
    with pytest.raises(InputError, match="zone Mid.*High, Low"):
        inventory(pipes, only=("Mid",))


def test_heights_from_z_values_where_zero_is_unknown():
    pipes = [
        line(1, (0, 0, 400), (100, 0, 410)),
        line(2, (100, 0, 410), (200, 0, 0)),
        line(3, (200, 0, 0), (300, 0, 430), (400, 0, 440)),
    ]
    network = network_of(pipes, sources={"1.a": 480})
    assert network.elevation == pytest.approx([480, 410, 420, 440]) and network.guessed_elevation.tolist() == [
        0,
        0,
        1,
        0,
    ]
    nodes = [spot("A", 0, 0, 401, elevation=0), spot("B", 100, 0, 411, elevation=412)]
    assert network_of(pipes[:1], nodes, sources={"B": 480}).elevation[0] == 401


def test_heights_only_at_the_gauges():
    network = network_of(street({}, {}, {}, {}), sources=SOURCE)
    gauges = [Sensor("a", "pressure", "1.b", elevation=10), Sensor("b", "pressure", "3.b", elevation=30)]
    assert as_read(network, gauges).elevation == pytest.approx([60, 10, 20, 30, 30])
    with pytest.raises(InputError, match="height of the gauges c"):
        as_read(network, [*gauges, Sensor("c", "pressure", "2.b")])


def test_heights_from_a_terrain_in_another_crs(tmp_path):
    gdal = pytest.importorskip("osgeo.gdal")
    from leaklocator.formats.results.vector import reproject

    path, step = str(tmp_path / "dem.tif"), 1e-5
    raster = gdal.GetDriverByName("GTiff").Create(path, 700, 600, 1, gdal.GDT_Float32)
    raster.SetGeoTransform((8.999, step, 0, 45.156, 0, -step))
    raster.SetProjection("EPSG:4326")
    row, column = np.mgrid[:600, :700] + 0.5
    plane = (100 + 0.1 * column + 0.05 * row).astype("f4")
    plane[:, 600:] = -32768
    raster.GetRasterBand(1).SetNoDataValue(-32768)
    raster.GetRasterBand(1).WriteRaster(0, 0, 700, 600, plane.tobytes())
    raster = None
    places = np.array([500_000, 5_000_000]) + [(0, 0), (100, 30), (325, -200), (450, 0)]
    pipes = Layer("mains", [line(at + 1, *places[at : at + 2]) for at in range(3)], "EPSG:32632")
    network = network_of(pipes, sources={"1.a": 300}, terrain=path)
    east, north = reproject(places, "EPSG:32632", "EPSG:4326").T
    true = 100 + 0.1 * (east - 8.999) / step + 0.05 * (45.156 - north) / step
    assert network.elevation[1:3] == pytest.approx(true[1:3], abs=1e-3) and network.guessed_elevation.tolist() == [
        0,
        0,
        0,
        1,
    ]
    (tmp_path / "text.tif").write_text("no raster")
    for terrain, layer, words in (
        (tmp_path / "text.tif", pipes, "Cannot read"),
        (path, street({}), "no height at any node"),
    ):
        with pytest.raises(InputError, match=words):
            inventory(layer, terrain=str(terrain))
