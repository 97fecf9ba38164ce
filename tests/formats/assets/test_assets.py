"""The utility's points on a network."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from leaklocator.errors import AmbiguousInput, InputError
from leaklocator.estimator.model.network import Demands
from leaklocator.estimator.model.readings import Sensor
from leaklocator.formats.assets.combine import Drawn, as_read, combine
from leaklocator.formats.assets.places import Snapper
from leaklocator.formats.assets.roles import Roles
from leaklocator.formats.assets.tables import read_asset_file
from leaklocator.formats.inp.reader import read_inp
from leaklocator.formats.layers.features import NO_LAYER, Feature, Layer
from leaklocator.formats.layers.fields import FieldMap
from leaklocator.formats.readings.options import ReadOptions
from leaklocator.formats.readings.reader import read_readings
from leaklocator.formats.readings.sensors import read_sensors, write_sensors
from leaklocator.formats.results.vector import reproject
from street import CRS, points, street, with_layers


def test_snapping_agrees_with_geos():
    from shapely.geometry import LineString, MultiLineString, Point

    town = read_inp(Path(__file__).parents[3] / "resources/example/town.inp")
    lines = [LineString(town.path(link)) for link in range(town.link_count)]
    xy = np.random.default_rng(0).uniform(town.xy.min(axis=0), town.xy.max(axis=0), (100, 2))
    nearby, whole = Snapper(town, np.ones(town.link_count, bool), 1.0).near(xy), MultiLineString(lines)
    np.testing.assert_allclose(nearby.distance[:, 0], [whole.distance(Point(each)) for each in xy], atol=1e-6)
    along = [lines[link].project(Point(each), normalized=True) for link, each in zip(nearby.link[:, 0], xy)]
    np.testing.assert_allclose(nearby.along[:, 0], along, atol=1e-6)


def test_sensors_are_snapped_and_the_far_and_the_doubtful_flagged():
    loggers = points(
        "SCADA_tag type unit elev_ft",
        (203, 4, "near", "Pressure logger", "bar", 100),
        (240, 3, "far", "", "", 0),
        (205, -52, "torn", "pressure", "", None),
        (3, 4, "tank", "Level", "", 60),
        (100, 0, "noise", "Acoustic logger", "", None),
        (900, 900, "elsewhere", "pressure", "", None),
    )
    meters = points("tag bearing", (50, 2, "in", 270), (298, -2, "tee", None))
    network, _ = with_layers(loggers=loggers, meters=meters)
    found = {site.sensor.tag: site for site in network.sites}
    assert found["near"].sensor == Sensor("near", "pressure", "J2", "bar", pytest.approx(30.48))
    assert found["tank"].sensor == Sensor("tank", "level", "R") and found["far"].sensor.elevation is None
    assert found["in"].sensor == Sensor("in", "flow", "a", reversed=True)
    assert [found[tag].distance for tag in ("near", "tank", "in")] == pytest.approx([5, 5, 2])
    assert {tag for tag, site in found.items() if site.is_far} == {"far", "torn"}
    assert {tag for tag, site in found.items() if site.rival} == {"torn", "tee"}
    assert "elsewhere" in "".join(network.warnings) and "Acoustic logger" in "".join(network.warnings)

    moved = [replace(site.sensor, element="J3") if tag == "far" else site.sensor for tag, site in found.items()]
    warnings = "".join(as_read(network, moved).warnings)
    assert "torn (" in warnings and "far (" not in warnings


def test_sited_sensors_read_their_columns_and_a_table_overrules_them(tmp_path):
    network, _ = with_layers(loggers=points("tag", (203, 4, "PT-1")), meters=points("tag bearing", (50, 2, "FM", 270)))
    (tmp_path / "p.csv").write_text("time,PT-1,J4\n2024-03-04 00:00,40,41\n2024-03-04 01:00,40,41\n")
    (tmp_path / "q.csv").write_text("time,FM\n2024-03-04 00:00,-5\n2024-03-04 01:00,-5\n")
    files = {"pressures": tmp_path / "p.csv", "flows": tmp_path / "q.csv"}
    readings = read_readings(network, **files)
    assert dict(zip((s.element for s in readings.sensors), readings.values[0])) == {"J2": 50, "J4": 51, "a": 0.005}
    write_sensors(tmp_path / "s.csv", readings.sensors)
    assert read_sensors(tmp_path / "s.csv") == readings.sensors
    overruled = read_readings(network, **files, sensors=[Sensor("PT-1", "pressure", "K1")])
    assert {sensor.element for sensor in overruled.sensors} == {"K1", "a"}


@pytest.mark.parametrize(
    "text",
    [
        "tag,x,y\n007,500203,5000004\n",
        "Loggers, 2024\n\nTag;Easting;Northing\n007;500203,0;5000004,0\n;;\n",
        "Tag,Latitude (deg),Longitude (deg)\n007,45.1535132,9.0025825\n",
        "tag\tX\tY\n007\t9,0025825\t45,1535132\n",
    ],
)
def test_a_table_with_coordinates(tmp_path, text):
    (tmp_path / "t.csv").write_text(text)
    (site,) = with_layers(loggers=read_asset_file(str(tmp_path / "t.csv"), "loggers", CRS, ReadOptions()))[0].sites
    assert (site.sensor.tag, site.sensor.element, site.distance) == ("007", "J2", pytest.approx(5, abs=0.02))


@pytest.mark.parametrize(
    ("layers", "message"),
    [
        ({"loggers": points("tag", (9000, 0, "a"))}, "within 200 m of the network. Check the CRS"),
        ({"loggers": points("tag", (100, 0, "a"), (200, 0, "a"))}, "Several sensors have the tag a"),
        ({"loggers": points("tag unit", (100, 0, "a", "L/s"))}, "sensor a: 'L/s' is not a unit of pressure"),
        ({"customers": points("billed", (100, 0, "lots"))}, r"row 1 \('lots'\)"),
        ({"customers": points("billed", (100, 0, "1.200"), (200, 0, "950"))}, "two ways"),
        ({"valves": Layer("t", [Feature({"id": "v"}, [])])}, "no columns x and y"),
    ],
)
def test_bad_points(layers, message):
    with pytest.raises(InputError, match=message):
        with_layers(**layers)


def test_a_field_that_cannot_be_guessed_is_asked_for():
    layer = points("Messstelle", (100, 0, "a"))
    with pytest.raises(AmbiguousInput) as caught:
        with_layers(loggers=layer)
    assert with_layers(loggers=layer, roles={caught.value.setting: "Messstelle"})[0].sites[0].sensor.tag == "a"


def mean_lps(network):
    demands = network.demands
    return 1000 * np.bincount(demands.node, demands.base * np.where(demands.pattern == 0, 2, 1), 7)


def test_bills_share_out_the_demand_and_amrs_read_a_part_of_it():
    rows = [(110, 8, "c1", "m1", 100), (120, 8, "c2", "m2", 100), (130, 8, "c3", None, 200), (210, 8, "c4", "", 100)]
    network, _ = with_layers(customers=points("account amr billed", *rows, (390, 8, "c5", "m5", 300)))
    # J1 and J2 had 2 L/s each, and J4 none. J3 and K1 have no customer, and keep theirs.
    np.testing.assert_allclose(mean_lps(network), [2, 0.5, 2, 1.5, 1, 0, 0])
    assert "43% of the demand is at junctions with no customer" in network.warnings[0]
    assert network.unread_share == {0: 0.5}
    sensors = [site.sensor for site in network.sites]
    assert as_read(network, sensors[1:]).unread_share == {0: 0.75}
    assert as_read(network, [*sensors, Sensor("bulk", "demand", "J1")]).unread_share == {}


def test_without_bills_customers_count_alike_and_yes_means_their_own_id():
    network, _ = with_layers(
        customers=points("id has_amr", (110, 8, "c1", "Y"), (120, 8, "c2", "N"), (125, 8, "c3", "N"))
    )
    assert [site.sensor for site in network.sites] == [Sensor("c1", "demand", "J1")]
    assert network.unread_share == {0: pytest.approx(2 / 3)} and (mean_lps(network) == mean_lps(street())).all()


def test_bills_give_a_network_without_demands_its_own():
    bare = replace(street(), demands=Demands())
    network, _ = with_layers(bare, customers=points("billed_m3_day", (110, 8, 86.4)))
    assert mean_lps(network)[0] == pytest.approx(1)
    with pytest.raises(InputError, match="needs a unit"):
        with_layers(bare, customers=points("billed", (110, 8, 86.4)))


def test_a_shut_valve_closes_its_pipe_only_where_that_is_sure():
    valves = points(
        "valve_id status type pipe_id",
        (190, 0.3, "V2", "Open", "Gate", None),
        (110, 0, "V1", "CLOSED", "Gate", None),
        (250, 1, "H1", "closed", "Hydrant", None),
        (260, 0, "old", "abandoned", "Gate", None),
        (300, 0, "tee", "closed", "Gate", None),
        (100, -100, "named", "cerrada", "Gate", "f"),
        (50, 0, "odd", "3 turns", "Gate", None),
    )
    network, (problem,) = with_layers(valves=valves)
    assert network.valves[1] == ("V1", "V2") and network.valves[5] == ("named",)
    assert [name for name, is_open in zip(network.link_ids, network.is_open) if not is_open] == ["b", "f"]
    assert "left open: tee." in problem.message and "3 turns" in network.warnings[0]
    assert {valve.name for valve in network.valve_places} == {"V1", "V2", "tee", "named", "odd"}
    for field, is_open in (("open", True), ("closed", False)):
        assert with_layers(valves=points(f"id {field}", (150, 0, "V", 1)))[0].is_open[1] == is_open


def test_the_pipe_layer_gives_districts_and_what_a_crew_knows_a_pipe_by():
    rows = [{"ref": "b", "Asset ID": 7.0, "Street": "Mill Lane", "DN (mm)": 150, "DMA": "North"}]
    drawn = Drawn(NO_LAYER, Layer("mains", [Feature(row, []) for row in rows]), FieldMap(pipe_id="ref"))
    network, _ = combine(street(), drawn, {}, Roles({}), reproject)
    assert {name: texts[:2] for name, texts in network.pipe_facts.items()} == {
        "asset_id": ("", "7"),
        "street": ("", "Mill Lane"),
        "bore": ("", "150"),
    }
    assert network.districts[:3] == ("North", "North", "")


@pytest.mark.parametrize(
    ("names", "usual", "shut"),
    [
        ("NORMALPOSITION", ["Open"], ["Closed"]),
        ("zz", ["offen"], ["geschlossen"]),
        ("NORMALLYOPEN CURROPEN CLOCKTOCLOSE", [0, 1, 1], [1, 0, 1]),
        ("status opens position", ["Active", "Close right", "O"], ["Active", "Close right", "C"]),
    ],
)
def test_a_shut_valve_under_any_name(names, usual, shut):
    network, _ = with_layers(valves=points(f"id {names}", (150, 0, "V1", *usual), (250, 0, "V2", *shut)))
    assert [name for name, is_open in zip(network.link_ids, network.is_open) if not is_open] == ["c"]


@pytest.mark.parametrize(
    ("place", "cells", "pipes"),
    [
        ((200, 0), (None, None), {"b", "c"}),  # on a joint, where either will do
        ((300.2, 0), (None, None), {"d"}),
        ((300, -0.15), (None, None), {"g"}),
        ((300, 0), ("g", None), {"g"}),
        ((300, 0), (None, 80), {"d"}),
    ],
)
def test_a_shut_valve_on_a_joint_or_near_a_tee(place, cells, pipes):
    town = replace(street(), diameter=np.array([0.15, 0.15, 0.15, 0.08, 0.15, 0.15, 0.15]))
    network, problems = with_layers(town, valves=points("id status fk_pipe dn", (*place, "V", "closed", *cells)))
    (shut,) = np.flatnonzero(~network.is_open)
    assert network.link_ids[shut] in pipes and not problems


def test_a_field_of_types_is_no_id_and_air_valves_isolate_nothing():
    rows = [(150, 0, 1, "wv"), (170, 0, 2, "arv"), (250, 0, 3, "wv"), (260, 0, 4, "bov"), (270, 0, 5, "Ventouse")]
    network, _ = with_layers(valves=points("id valve", *rows))
    assert network.valves == {1: ("1",), 2: ("3",)} and "left out: 2, 4, 5." in network.warnings[0]
    assert with_layers(valves=points("id valve", *rows[:2]))[0].valves == {1: ("1",)}


def test_what_a_logger_measures_counts_before_where_it_stands():
    kinds = {
        "Pressure head": "pressure",
        "Customer pressure logger": "pressure",
        "Tank outlet pressure": "pressure",
        "Total head": "head",
        "Tank level logger": "level",
        "Customer meter": "demand",
        "Flow logger": "flow",
    }
    network, _ = with_layers(loggers=points("tag type", *((200, 1, text, text) for text in kinds)))
    assert {site.sensor.tag: site.sensor.kind for site in network.sites} == kinds


def test_a_table_has_the_limit_of_any_layer(tmp_path):
    (tmp_path / "t.csv").write_text("x,y\n" + "1,2\n" * 500_001)
    with pytest.raises(InputError, match="over 500,000 features"):
        read_asset_file(str(tmp_path / "t.csv"), "customers", CRS, ReadOptions())
