import csv
import json
import sqlite3
from contextlib import closing
from dataclasses import replace
from xml.etree import ElementTree

import geopandas
import numpy as np
import pytest
from leaklocator.errors import InputError
from leaklocator.estimator.settings import Settings
from leaklocator.formats.results import rows
from leaklocator.formats.results.crew import crew_documents
from leaklocator.formats.results.folders import write_results
from made_result import NODES, PIPES, contents, disk_full_at, made_result

RANKED = [PIPES[1], PIPES[0], PIPES[2], PIPES[3]]
PLAIN = {"heads.csv", "nodes.csv", "candidates.csv", "summary.json"}
GIS = {"results.gpkg", "results.qml", *(f"candidates.{end}" for end in ("qml", "shp", "shx", "dbf", "cpg"))}
ON_EARTH = {f"candidates.{end}" for end in ("prj", "geojson", "kml", "gpx")}
DEGREES_PER_M = 1 / (111_319.49 * 0.9996)  # along the equator, at a UTM zone's meridian


def table(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def strict_json(path):
    return json.loads(path.read_text(encoding="utf-8"), parse_constant=pytest.fail)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results") / "José Ștefan"
    assert write_results(made_result(), folder) == []
    assert set(contents(folder)) == PLAIN | GIS | ON_EARTH
    return folder


def test_csv_files(out):
    heads = table(out / "heads.csv")
    assert heads[0] == ["Timestamp", "007", "'=1+1", "Ștefan", "~@Pump-1", "T"]
    assert heads[2] == ["2024-03-11T01:00:00", "39.0", "39.5", "40.0", "40.5", "42.0"]
    nodes = table(out / "nodes.csv")
    assert nodes[0] == ["node_id", "head_m", "pressure_m", "drop_m", "lcsm", "lcsm_cand", "zone", "head_sd_m"]
    assert nodes[1] == ["007", "39.5", "29.5", "0.4", "1.0", "1", "Z1", ""]
    assert nodes[5][4] == ""
    assert [row[:6] for row in table(out / "candidates.csv")] == [
        ["rank", "pipe_id", "lcsm", "prob", "leak_lps", "in_area"],
        ["1", "<b>&x</b>", "0.15", "0.5", "4.0", "1"],
        ["2", "'=SUM(A1)", "0.6", "0.3", "3.0", "1"],
        ["3", 'it\'s,"q"', "0.05", "0.15", "5.0", "1"],
        ["4", "12", "", "0.05", "6.0", "0"],
    ]


def test_summary(out):
    summary = strict_json(out / "summary.json")
    assert summary["format_version"] == 1
    assert summary["verdict"] == made_result().verdict
    assert summary["leaks"] == [
        {
            "pipe_id": PIPES[1],
            "flow_lps": 4.0,
            "flow_sd_lps": 0.5,
            "prob": 0.5,
            "x": 500_150,
            "y": 30,
            "area_m": 300,
            "area": RANKED[:3],
        }
    ]
    assert summary["next_logger"] == "Ștefan"
    assert summary["warnings"] == ["=tag has shifted.", "Mind <b>this</b>."]
    assert summary["inputs"]["event"] == "2024-03-11T00:00:00/2024-03-12T00:00:00"
    assert summary["settings"]["trusted"] == ["=tag"]
    assert [(fault["tag"], fault["fault"], fault["left_out"]) for fault in summary["faults"]] == [
        ("=tag", "shifted", False)
    ]
    assert [(zone["name"], zone["observable"]) for zone in summary["zones"]] == [("Z1", True)]
    assert [(s["unit"], s["change"], s["predicted"]) for s in summary["sensors"]] == [("m", -0.4, None), ("L/s", 4, 4)]


@pytest.mark.parametrize(("name", "layer"), [("candidates.shp", None), ("results.gpkg", "candidates")])
def test_gis_files_hold_the_same_candidates(out, name, layer):
    pipes = geopandas.read_file(out / name, layer=layer)
    assert list(pipes.columns) == [*table(out / "candidates.csv")[0], "geometry"]
    assert pipes.crs.to_epsg() == 32632
    assert list(pipes["pipe_id"]) == RANKED
    assert list(pipes["prob"]) == [0.5, 0.3, 0.15, 0.05]
    assert list(pipes["in_area"]) == [1, 1, 1, 0]
    assert list(pipes.geometry[0].coords) == [(500_100, 0), (500_150, 30), (500_200, 0)]


def test_geopackage_nodes_and_shapefile_encoding(out):
    nodes = geopandas.read_file(out / "results.gpkg", layer="nodes")
    assert tuple(nodes["node_id"]) == NODES
    assert list(nodes.geometry.x) == [500_000, 500_100, 500_200, 500_300, 500_400]
    assert (out / "candidates.cpg").read_text().strip() == "UTF-8"


def test_every_field_name_fits_a_shapefile():
    names = [*rows.NODE_COLUMNS, *rows.PIPE_COLUMNS, *rows.SITE_COLUMNS, *rows.VISIBILITY_COLUMNS]
    assert max(map(len, names)) <= 10


def test_crew_files_hold_the_search_area_in_degrees(out):
    features = strict_json(out / "candidates.geojson")["features"]
    assert [feature["properties"]["pipe_id"] for feature in features] == RANKED[:3]
    line = [[9, 0], [9 + 100 * DEGREES_PER_M, 0]]
    np.testing.assert_allclose(features[1]["geometry"]["coordinates"], line, atol=1e-7, rtol=0)
    titles = [f"{rank}: pipe {name}" for rank, name in enumerate(RANKED[:3], start=1)]

    kml = ElementTree.parse(out / "candidates.kml")
    assert [name.text for name in kml.findall(".//{*}Placemark/{*}name")] == titles
    assert not any("<b>" in description.text for description in kml.findall(".//{*}description"))
    assert kml.findall(".//{*}coordinates")[1].text.startswith("9.0000000,0.0000000 9.000898")

    for layer in ("waypoints", "tracks"):  # as GDAL reads it
        assert list(geopandas.read_file(out / "candidates.gpx", layer=layer)["name"]) == titles
    middle = geopandas.read_file(out / "candidates.gpx", layer="waypoints").geometry[1]
    assert (middle.x, middle.y) == pytest.approx((9 + 50 * DEGREES_PER_M, 0), abs=1e-7)


def test_no_leak_sends_the_crew_nowhere(tmp_path):
    write_results(made_result(evidence=replace(made_result().evidence, found=0)), tmp_path)
    assert strict_json(tmp_path / "summary.json")["leaks"] == []
    assert strict_json(tmp_path / "candidates.geojson")["features"] == []
    assert "no leak" in (tmp_path / "candidates.kml").read_text()
    assert "<wpt" not in (tmp_path / "candidates.gpx").read_text()


def test_ranking_by_lcsm(tmp_path):
    write_results(made_result(evidence=None, settings=Settings(rank_by="lcsm")), tmp_path)
    assert "leaks" not in strict_json(tmp_path / "summary.json")
    assert table(tmp_path / "candidates.csv")[1][:6] == ["1", "'=SUM(A1)", "0.6", "", "", ""]
    assert [f["properties"]["pipe_id"] for f in strict_json(tmp_path / "candidates.geojson")["features"]] == [PIPES[0]]
    with closing(sqlite3.connect(tmp_path / "results.gpkg")) as database:
        types = {column[1]: column[2] for column in database.execute("PRAGMA table_info(candidates)")}
    assert (types["prob"], types["in_area"]) == ("REAL", "INTEGER")


def test_no_candidates_at_all(tmp_path):
    write_results(made_result(evidence=None, lcsm=np.full(5, np.nan)), tmp_path)
    assert len(table(tmp_path / "candidates.csv")) == 1
    assert geopandas.read_file(tmp_path / "candidates.shp").empty


def test_a_node_without_coordinates_is_drawn_nowhere(tmp_path):
    result = made_result()
    result.network.xy[0] = np.nan
    write_results(result, tmp_path)
    assert list(geopandas.read_file(tmp_path / "candidates.shp").geometry.isna()) == [False, True, False, False]
    assert f"no coordinates: {PIPES[0]}." in (tmp_path / "candidates.gpx").read_text()


def test_a_later_run_leaves_no_stale_file_and_keeps_the_users(tmp_path):
    (tmp_path / "candidates.qml").write_text("mine")
    write_results(made_result(), tmp_path)
    write_results(made_result(crs=None), tmp_path)
    assert set(contents(tmp_path)) == PLAIN | GIS and (tmp_path / "candidates.qml").read_text() == "mine"
    with closing(sqlite3.connect(tmp_path / "results.gpkg")) as database:  # -1 is "undefined", and not in degrees
        assert set(database.execute("SELECT srs_id FROM gpkg_contents WHERE data_type = 'features'")) == {(-1,)}
    write_results(made_result(), tmp_path, gis=False)
    assert set(contents(tmp_path)) == PLAIN | {"candidates.qml"}


def test_a_wrong_crs_costs_only_the_crew_files(tmp_path):
    (warning,) = write_results(made_result(crs="EPSG:4326"), tmp_path)
    assert "not on the Earth" in warning
    assert warning in strict_json(tmp_path / "summary.json")["warnings"]
    assert set(contents(tmp_path)) == PLAIN | GIS | {"candidates.prj"}


@pytest.mark.parametrize("room", [100, 5_000, 60_000, 100_000])
def test_a_full_disk_leaves_the_earlier_run_whole(tmp_path, room):
    write_results(made_result(crs=None), tmp_path)
    before = contents(tmp_path)
    with pytest.raises(InputError, match="full"), disk_full_at(room):
        write_results(made_result(), tmp_path)
    assert contents(tmp_path) == before


def test_a_crew_is_not_sent_to_a_dry_pipe():
    gpx = crew_documents(made_result().with_dry([PIPES[1]]), lambda xy: xy / 1e5)[".gpx"]
    names = [name.text for name in ElementTree.fromstring(gpx).findall("{*}wpt/{*}name")]
    assert names[0] == f"1: pipe {PIPES[0]}"
    assert not any(PIPES[1] in name for name in names)
