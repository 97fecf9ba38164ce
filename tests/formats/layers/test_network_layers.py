"""Networks built from layers, and layers matched to an INP."""

from dataclasses import replace

import numpy as np
import pytest
from inp_support import assert_same, write
from inventory_support import network_from_layers
from leaklocator.errors import AmbiguousInput, InputError
from leaklocator.estimator.check import check_network
from leaklocator.estimator.locate import locate
from leaklocator.estimator.model.network import LinkKind
from leaklocator.estimator.settings import Settings
from leaklocator.formats.ids import clean_id
from leaklocator.formats.inp.reader import read_inp
from leaklocator.formats.layers import gis
from leaklocator.formats.layers.features import NO_LAYER, Feature, Layer
from leaklocator.formats.layers.fields import FieldMap, guess_fields
from leaklocator.formats.layers.gis import read_layer, read_layers
from leaklocator.formats.layers.match import match_layers
from leaklocator.simulation.simulate import Leak, Simulator

ORIGIN = np.array([571_000.0, 5_752_000.0])
FOOT = 0.3048


def point(name, x, y, elevation=10, **more):
    return Feature({"id": name, "elevation": elevation, **more}, [np.array([[x, y]], float)])


def pipe(name, *parts, **more):
    return Feature({"id": name, "diameter": 100, "roughness": 120, **more}, [np.array(part, float) for part in parts])


CORNERS = [point("A", 0, 0), point("B", 100, 0, 20), point("C", 100, 100, 30)]
AB, BC = [(0, 0), (100, 0)], [(100, 0), (100, 100)]


def build(pipes, junctions=CORNERS, sources=None, tolerance=0.5, **fields):
    layers = Layer("junctions", list(junctions)), Layer("pipes", pipes)
    return network_from_layers(
        *layers, sources={"A": 10} if sources is None else sources, fields=fields, tolerance=tolerance
    )


def links(network):
    rows = zip(network.link_ids, network.start, network.end, network.length)
    return {name: (network.node_ids[a], network.node_ids[b], round(length, 1)) for name, a, b, length in rows}


def grid_inp(us=False):
    """A 5 by 5 grid with bent pipes, fed at node 1."""
    random = np.random.default_rng(0)
    flow, length, diameter = (15.850323141, 1 / FOOT, 1 / 25.4) if us else (1, 1, 1)
    xy = ORIGIN + 150 * np.array([divmod(node, 5) for node in range(25)]) + random.normal(0, 10, (25, 2))
    ends = [(a, b) for a in range(25) for b in (a + 1, a + 5) if b < 25 and (b - a == 5 or b % 5)]
    lines = ["[RESERVOIRS]", f"1 {70 * length}", "[JUNCTIONS]"]
    lines += [f"{n} {random.uniform(5, 20) * length} {random.uniform(0.5, 1.5) * flow}" for n in range(2, 26)]
    for number, (a, b) in enumerate(ends, 1):
        path = np.array([xy[a], (xy[a] + xy[b]) / 2 + random.normal(0, 10, 2), xy[b]])
        sizes = np.hypot(*np.diff(path, axis=0).T).sum() * length, random.choice([100, 150]) * diameter
        lines += ["[PIPES]", f"{number} {a + 1} {b + 1} {sizes[0]} {sizes[1]} {random.choice([100, 130])}"]
        lines += ["[VERTICES]", f"{number} {path[1, 0]} {path[1, 1]}"]
    lines += ["[COORDINATES]", *(f"{node} {x} {y}" for node, (x, y) in enumerate(xy, 1))]
    return "\n".join([*lines, "[OPTIONS]", "Units GPM" if us else "Units LPS"])


@pytest.fixture
def grid(tmp_path):
    return read_inp(write(tmp_path, grid_inp()), crs="EPSG:25832")


def as_layers(network, seed=0):
    """As a utility might keep them: in any order, with IDs as reals or padded text, and lines in parts."""
    random = np.random.default_rng(seed)
    demand = 1000 * np.bincount(network.demands.node, network.demands.base, network.node_count)
    junctions = [
        Feature(
            {"FID": row, "NODE_ID": float(network.node_ids[n]), "Elev": network.elevation[n], "demand": demand[n]},
            [network.xy[[n]]],
        )
        for row, n in enumerate(random.permutation(network.node_count))
    ]
    pipes = []
    for link in random.permutation(network.link_count):
        path = network.path(link)
        attributes = {
            "Name": f"{network.link_ids[link]} ",
            "DIAM_MM": network.diameter[link] * 1000,
            "C": network.roughness[link],
        }
        pipes.append(Feature(attributes, [path] if link % 2 else [path[1:], path[:2]]))
    return Layer("junctions", junctions, network.crs), Layer("pipes", pipes, network.crs)


@pytest.mark.parametrize(
    ("value", "expected"),
    [(12, "12"), (12.0, "12"), ("12 ", "12"), ("12.0", "12"), (np.float32(12), "12"), (np.int64(12), "12")]
    + [(1.5, "1.5"), ("1.10", "1.10"), ("007", "007"), (None, ""), (np.nan, ""), (10**17 + 1, "100000000000000001")],
)
def test_clean_id(value, expected):
    assert clean_id(value) == expected


@pytest.mark.parametrize("seed", range(3))
def test_layers_give_the_network_of_the_inp(grid, seed):
    network = network_from_layers(*as_layers(grid, seed), sources={1: 70})
    assert_same(grid, replace(network, pipe_facts={}), rtol=1e-9)
    assert network.warnings == ()


@pytest.mark.parametrize("estimator", ["ukf-aw-gsi", "hydraulic"])
def test_gpm_lps_and_layers_give_the_same_heads(tmp_path, grid, estimator):
    case = Simulator(grid.source).case(gauges=6, amrs=4, leaks=[Leak(3, pipe="30")], step=4 * 3600)
    forms = [
        grid,
        read_inp(write(tmp_path, grid_inp(us=True), "us.inp")),
        network_from_layers(*as_layers(grid), sources=["1"]),
    ]
    periods = {"baseline": case.baseline, "event": case.event}
    first, *others = (locate(form, case.readings, **periods, settings=Settings(estimator=estimator)) for form in forms)
    for other in others:
        np.testing.assert_allclose(other.heads, first.heads, atol=1e-4)
        assert other.candidates[0].pipe_id == first.candidates[0].pipe_id


def test_ends_snap_within_the_tolerance_and_no_further():
    pipes = [pipe(1, [(0.3, 0), (100, 0.2)]), pipe(2, [(100, 0.9), (100, 100)])]
    assert links(build(pipes, tolerance=1)) == {"1": ("A", "B", 99.7), "2": ("B", "C", 99.1)}
    apart = build(pipes)
    assert links(apart)["2"] == ("N1", "C", 99.1) and "N1" in apart.warnings[0]
    assert [(p.kind, p.nodes) for p in check_network(apart).problems][0] == ("island", ("C", "N1"))


def test_pipes_that_meet_at_no_junction_get_one_with_an_elevation():
    network = build([pipe(1, [(0, 0), (25, 0)]), pipe(2, [(25.2, 0), (100, 0)]), pipe(3, BC)])
    assert links(network)["1"][1] == links(network)["2"][0] == "N1"
    assert network.elevation[network.node_index["N1"]] == pytest.approx(12.5, abs=0.02)


def test_a_tee_cuts_the_main_and_a_crossing_does_not():
    junctions = [*CORNERS, point("D", 30, 50), point("E", 70, 0.1), point("F", 50, 50), point("G", 50, -50)]
    pipes = [pipe(1, AB, length=200), pipe(2, BC), pipe(3, [(30, 50), (30, 0.2)]), pipe(4, [(50, 50), (50, -50)])]
    assert links(build(pipes, junctions)) == {
        "1_1": ("A", "N1", 60),
        "1_2": ("N1", "E", 80),
        "1_3": ("E", "B", 60),
        "2": ("B", "C", 100),
        "3": ("D", "N1", 49.8),
        "4": ("F", "G", 100),
    }


def test_multi_part_lines():
    joined = pipe(1, [(40, 5), (70, 5)], [(100, 0), (70, 5)], [(0, 0), (40, 5)])
    apart = pipe(2, [(100, 0), (100, 30)], [(100, 60), (100, 100)])
    network = build([joined, apart])
    assert {*links(network)["1"]} == {"A", "B", 100.7} and len(network.path(0)) == 4
    assert (links(network)["2_1"], links(network)["2_2"]) == (("B", "N1", 30), ("N2", "C", 40))


def test_rings_slivers_parallel_pipes_and_missing_geometry():
    ring = pipe("ring", [(100, 100), (150, 100), (150, 150), (100, 150), (100, 100)])
    network = build(
        [pipe(1, AB), pipe("twin", AB), pipe(2, BC), ring, pipe("sliver", [(0, 0), (0.2, 0)]), pipe("none")]
    )
    assert links(network) == {
        **dict.fromkeys(["1", "twin"], ("A", "B", 100)),
        "2": ("B", "C", 100),
        "ring_1": ("C", "N1", 100),
        "ring_2": ("N1", "C", 100),
    }
    assert "left out: none, sliver" in network.warnings[0]


def test_node_fields_overrule_the_drawing():
    pipes = [pipe(1, [(90, 0), (50, 5), (40, 6), (5, 0)], node1="a", node2="B"), pipe(2, node1="B", node2="C")]
    network = build(pipes)
    assert links(network) == {"1": ("A", "B", 85.9), "2": ("B", "C", 100)}
    assert network.path(0)[:, 0].tolist() == [0, 40, 50, 100]


def test_features_without_ids_are_named_whatever_their_order():
    pipes = [pipe(None, BC), pipe("", AB)]
    assert links(build(pipes)) == links(build(pipes[::-1])) == {"P1": ("A", "B", 100), "P2": ("B", "C", 100)}


@pytest.mark.parametrize(
    ("cell", "fields", "metres", "warns"),
    [
        (150, {}, 0.15, False),
        ("DN150", {}, 0.15, False),
        ("150,5 mm", {}, 0.1505, False),
        ('6"', {}, 0.1524, False),
        (6, {}, 0.1524, True),
        (0.15, {}, 0.15, True),
        (15, {"diameter_unit": "cm"}, 0.15, False),
    ],
)
def test_diameters(cell, fields, metres, warns):
    network = build([pipe(1, AB, diameter=cell)], **fields)
    assert network.diameter[0] == pytest.approx(metres) and bool(network.warnings) == warns


def test_materials_fill_in_for_roughness():
    materials = ["PVC-U PN10", "cast iron", "Hormigón", "bamboo", "PE100"]
    pipes = [pipe(n, AB, roughness=None, material=name) for n, name in enumerate(materials)] + [
        pipe(9, BC, roughness=90, material="PE")
    ]
    network = build(pipes)
    assert network.roughness.tolist() == [140, 100, 120, 140, 140, 90] and "bamboo" in network.warnings[0]
    assert (network.loss_sd > 0).tolist() == [False, False, False, True, False, False]
    assert build(pipes[:2], head_loss_formula="D-W").roughness.tolist() == [2e-5, 1e-3]


def test_formulas_statuses_and_us_units():
    assert build([pipe(1, AB, roughness=0.1)]).roughness[0] == pytest.approx(1e-4)
    assert build([pipe(1, AB, roughness=0.012)], head_loss_formula="C-M").head_loss_formula == "C-M"
    network = build([pipe(1, AB, status="CV"), pipe(2, BC, status="Closed"), pipe(3, BC, status=None)])
    assert (network.link_kind[0], network.is_open.tolist()) == (LinkKind.CHECK_VALVE, [True, False, True])
    junctions = [
        Feature({"id": name, "elev_ft": 100, "demand (gpm)": 10}, [np.array([xy], float)]) for name, xy in zip("AB", AB)
    ]
    us = network_from_layers(Layer("j", junctions), Layer("p", [pipe(1, AB)], None, FOOT), sources={"A": 60})
    assert [us.elevation[1], us.length[0], us.demands.base[0]] == pytest.approx([30.48, 30.48, 6.30902e-4])
    assert (us.flow_unit, us.pressure_unit, us.length_unit) == ("GPM", "psi", "ft")


def test_junctions_at_one_place_are_joined_alike_in_any_order():
    junctions = [*CORNERS, point("B2", 100, 0)]
    first, second = (build([pipe(1, AB), pipe(2, BC)], order) for order in (junctions, junctions[::-1]))
    assert_same(first, second)
    assert [problem.kind for problem in check_network(first).problems] == ["unconnected", "above_sources"]


def test_features_with_one_id_are_its_pieces():
    network = build([pipe(12, AB), pipe("12 ", BC)])
    assert network.link_ids == ("12_1", "12_2") and "12 (rows 1, 2)" in network.warnings[0]


def test_sources():
    raised, level = (build([pipe(1, AB, kind="check valve")], sources=marked) for marked in ({"a": 60}, ["A"]))
    assert raised.elevation[0] == 60 and not raised.is_junction[0] and "A (10 m)" in raised.warnings[0]
    assert level.elevation[0] == 10 and "No head was given" in level.warnings[0]
    assert level.link_kind.tolist() == [LinkKind.CHECK_VALVE]


def test_missing_elevations_are_interpolated():
    network = build([pipe(1, AB), pipe(2, BC)], [CORNERS[0], point("B", 100, 0, -9999), CORNERS[2]])
    assert network.elevation.tolist() == pytest.approx([10, 20, 30]) and "B" in network.warnings[0]


@pytest.mark.parametrize(
    ("changes", "message", "ids"),
    [
        ({"junctions": [*CORNERS, point("B", 5, 5)]}, "Duplicate IDs", ("B",)),
        ({"pipes": [pipe(1, AB, diameter=None)]}, "holds the diameter", ()),
        ({"pipes": [pipe(1, AB, diameter="large")]}, "'diameter' is not a number at 1", ("1",)),
        ({"pipes": [pipe(1, AB, length="1,200")]}, "1,200", ("1",)),
        ({"pipes": [pipe(1, AB), pipe(2, BC, type="prv")]}, "PRV 2 has no setting", ("2",)),
        ({"pipes": [pipe(1, AB, node1="A", node2="Z")]}, "1 at Z", ("1",)),
        ({"pipes": [pipe(1, [(500, 0), (600, 0)])]}, "snapping tolerance", ()),
        ({"pipes": [pipe(1, [(10, 50), (10.01, 50)])]}, "degrees", ()),
        ({"pipes": CORNERS}, "line layer", ()),
        ({"pipes": []}, "no features", ()),
        ({"junctions": [pipe("A", AB)]}, "point layer", ()),
        ({"sources": []}, "No source", ()),
        ({"sources": ["Z"]}, "source Z", ()),
        ({"elevation": "", "sources": ["A"]}, "A has no elevation or head", ("A",)),
        ({"diameter": "bore"}, "no field 'bore'", ()),
        ({"flow_unit": "buckets"}, "buckets", ()),
        ({"tolerance": -1}, "tolerance", ()),
    ],
)
def test_bad_layers(changes, message, ids):
    with pytest.raises(InputError, match=message) as caught:
        build(**{"pipes": [pipe(1, AB)], **changes})
    assert caught.value.nodes + caught.value.links == ids


@pytest.mark.parametrize(
    ("cells", "setting"), [({"diameter": 30}, "diameter_unit"), ({"roughness": 0.012}, "head_loss_formula")]
)
def test_ambiguous_values_ask_for_the_setting(cells, setting):
    with pytest.raises(AmbiguousInput) as caught:
        build([pipe(1, AB, **cells)])
    assert caught.value.setting == setting


def test_matching_moves_the_map_and_nothing_else(grid):
    junctions, pipes = as_layers(grid)
    backwards = [Feature(f.attributes, [part[::-1] for part in f.parts]) for f in pipes.features]
    unmapped = replace(grid, xy=grid.xy * np.nan, vertices={}, crs=None)
    match = match_layers(unmapped, junctions, replace(pipes, features=backwards))
    assert_same(grid, match.network)
    assert match.problems == () and junctions.features[match.node_rows["7"]].attributes["NODE_ID"] == 7


def test_what_does_not_match_is_listed_both_ways(grid):
    junctions, pipes = as_layers(grid)
    kept = [f for f in junctions.features if f.attributes["NODE_ID"] != 1]
    junctions = replace(junctions, features=[Feature({"NODE_ID": 99}, [ORIGIN[None]]), *kept, kept[0]])
    pipes = replace(pipes, features=[f for f in pipes.features if f.attributes["Name"] != "17 "])
    schematic = replace(
        grid, xy=(grid.xy - ORIGIN) / 7, vertices={k: (v - ORIGIN) / 7 for k, v in grid.vertices.items()}
    )
    match = match_layers(schematic, junctions, pipes, FieldMap(junction_id="node_id", pipe_id="Name"))
    twice = clean_id(kept[0].attributes["NODE_ID"])
    assert (match.missing_nodes, match.missing_links) == (("1",), ("17",))
    assert (match.extra_junctions, match.extra_pipes) == ({0: "99", 25: twice}, {})
    assert [(p.nodes, p.links) for p in match.problems] == [(("1",), ()), ((), ()), ((twice,), ()), ((), ("17",))]
    assert_same(grid, match.network, atol=1e-6)  # node 1 from its pipes' ends, and pipe 17's bend from the INP


def test_a_wrong_id_field_or_a_misplaced_pipe_is_noticed(grid):
    junctions, pipes = as_layers(grid)
    first, *rest = pipes.features
    moved = replace(pipes, features=[Feature(first.attributes, [part + 500 for part in first.parts]), *rest])
    (problem,) = match_layers(grid, junctions, moved).problems
    assert (problem.kind, problem.links) == ("misplaced", (first.attributes["Name"].strip(),))
    with pytest.raises(InputError, match="drawn far from their nodes"):
        match_layers(grid, junctions, pipes, FieldMap(junction_id="FID"))
    with pytest.raises(InputError, match="'Elev' of junctions .* none of the IDs"):
        match_layers(
            replace(grid, node_ids=tuple(f"J{n}" for n in range(25))), junctions, pipes, FieldMap(junction_id="Elev")
        )


def test_the_id_field_is_found_by_its_values(grid):
    junctions, pipes = as_layers(grid)
    renamed = [Feature({"id": "x", "Kennung": f"00{f.attributes['Name']}"}, f.parts) for f in pipes.features]
    assert guess_fields(junctions, replace(pipes, features=renamed), grid).pipe_id == "Kennung"


def test_row_numbers_are_not_taken_for_numeric_ids(grid):
    def name(feature):
        return clean_id(feature.attributes.get("Name") or feature.attributes["NODE_ID"])

    def numbered(layer, seed):
        rows = np.random.default_rng(seed).permutation(len(layer.features))
        features = [layer.features[row] for row in rows]
        return replace(
            layer,
            features=[
                Feature(
                    {"OBJECTID": at + 1, "ID": at + 1, "ref": ids[seed].index(name(f)) + 1},
                    f.parts,
                )
                for at, f in enumerate(features)
            ],
        )

    ids = (grid.node_ids, grid.link_ids)
    nodes, links = (tuple(str(at + 1) for at in range(len(names))) for names in ids)
    layers = [numbered(layer, seed) for seed, layer in enumerate(as_layers(grid))]
    fields = guess_fields(*layers, replace(grid, node_ids=nodes, link_ids=links))
    assert (fields.junction_id, fields.pipe_id) == ("ref", "ref")


def test_the_pipes_alone_place_the_nodes(grid):
    blind = replace(grid, xy=np.full_like(grid.xy, np.nan), vertices={})
    junctions, pipes = as_layers(grid)
    match = match_layers(blind, NO_LAYER, pipes)
    assert not match.problems
    np.testing.assert_allclose(match.network.xy, match_layers(blind, junctions, pipes).network.xy, atol=0.5)


def save(layer, path, crs, /, **options):
    import geopandas
    from shapely.geometry import MultiLineString, Point

    shapes = [
        Point(f.parts[0][0]) if len(f.parts[0]) == 1 else MultiLineString([p.tolist() for p in f.parts])
        for f in layer.features
    ]
    rows = [{key: value for key, value in f.attributes.items() if key != "FID"} for f in layer.features]
    geopandas.GeoDataFrame(rows, geometry=shapes, crs=layer.crs).to_crs(crs).to_file(path, **options)
    return path


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("points", "lines", "becomes"),
    [
        ("EPSG:4326", "EPSG:25832", "EPSG:25832"),
        ("EPSG:25832", "EPSG:4326", "EPSG:32632"),
        ("EPSG:3857", "EPSG:3857", "EPSG:3857"),
        ("EPSG:4326", "+proj=utm +zone=32 +ellps=GRS80 +units=ft", None),
    ],
)
def test_files_in_mixed_geographic_and_distorted_crss(tmp_path, grid, points, lines, becomes):
    junctions, pipes = as_layers(grid)
    paths = save(junctions, tmp_path / "nœuds.shp", points), save(pipes, tmp_path / "pipes.gpkg", lines, driver="GPKG")
    network = network_from_layers(*read_layers(*paths), sources={"1": 70})
    assert_same(grid, network, rtol=0.003, but=("source", "inp", "xy", "vertices", "crs", "pipe_facts"))
    assert becomes in (network.crs, None)
    np.testing.assert_allclose(
        network_from_layers(*read_layers(*paths, to_crs=grid.crs), sources=[1]).xy, grid.xy, 0, 0.01
    )


@pytest.mark.filterwarnings("ignore")
def test_layers_in_one_geopackage_and_bad_files(tmp_path, grid):
    path = tmp_path / "net.gpkg"
    for layer in as_layers(grid):
        save(layer, path, grid.crs, driver="GPKG", layer=layer.name)
    assert [len(layer.features) for layer in read_layers(path, path)] == [25, 40]
    assert len(read_layer(f"{path}|pipes").features) == 40
    for name in ("junctions", "pipes"):  # as geopandas 1 reads them
        for one, other in zip(gis._read_frame(path, name)[0], read_layer(f"{path}|{name}").features):
            assert one.attributes == other.attributes
            assert [part.tolist() for part in one.parts] == [part.tolist() for part in other.parts]
    (tmp_path / "broken.shp").write_text("x")
    cases = {
        path: "junctions, pipes",
        f"{path}|valves": "Name one",
        tmp_path / "no.shp": "not exist",
        tmp_path / "broken.shp": "Cannot read",
    }
    for name, message in cases.items():
        with pytest.raises(InputError, match=message):
            read_layer(name)
    with pytest.raises(InputError, match="not a CRS"):
        read_layer(f"{path}|pipes", to_crs="EPSG:0")
