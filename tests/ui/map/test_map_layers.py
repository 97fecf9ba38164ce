"""From networks to QGIS layers, and from QGIS layers and tables back."""

from datetime import datetime
from pathlib import Path

import leaklocator
import numpy as np
import pytest
import qgis_support
from leaklocator.formats.layers import features
from leaklocator.jobs.loading import Loader
from leaklocator.jobs.setup import Setup
from mains import mains_of

# isort: split
from inventory_support import network_from_layers
from leaklocator.errors import InputError
from leaklocator.formats.inp.reader import read_inp
from leaklocator.formats.layers.match import match_layers
from leaklocator.formats.readings.reader import columns_from_rows
from leaklocator.ui.map import network_layers
from leaklocator.ui.tables import geometry, user_layers
from leaklocator.ui.tables.opening import QgisOpener
from map_support import ODD_ID, ORIGIN, grid_network
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsGeometry,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QDateTime

project = qgis_support.project
UTM = "EPSG:25832"
TOWN = Path(leaklocator.__file__).parent / "resources" / "example" / "town.inp"


def make(definition, *rows):
    """Each row is a WKT or None, and then its attributes."""
    layer = QgsVectorLayer(definition, "theirs", "memory")
    for wkt, *values in rows:
        feature = QgsFeature(layer.fields())
        feature.setAttributes(values)
        feature.setGeometry(QgsGeometry.fromWkt(wkt or ""))
        assert layer.dataProvider().addFeatures([feature])[0]
    layer.updateExtents()
    return layer


def reprojected(layer, crs, path):
    options = QgsVectorFileWriter.SaveVectorOptions()
    context = QgsCoordinateTransformContext()
    options.ct = QgsCoordinateTransform(layer.crs(), QgsCoordinateReferenceSystem(crs), context)
    assert QgsVectorFileWriter.writeAsVectorFormatV3(layer, str(path), context, options)[0] == 0
    return QgsVectorLayer(str(path), path.stem, "ogr")


def test_layers_from_a_network_have_its_bends_and_come_back_with_the_project(project, tmp_path):
    network_layers.add_network(project, grid_network(), QgsCoordinateReferenceSystem("EPSG:3003"))
    project.write(str(tmp_path / "job.qgz"))
    project.clear()
    project.read(str(tmp_path / "job.qgz"))
    nodes, links = (entry.layer() for entry in project.layerTreeRoot().findGroup("grid").findLayers())
    assert (nodes.featureCount(), links.featureCount(), links.crs().authid()) == (36, 60, "EPSG:3003")
    first, *_, last = links.getFeatures()
    assert (first["pipe_id"], first["diam_mm"], first["from_node"], last["kind"]) == (ODD_ID, 150, "J0", "pump")
    assert [(v.x() - ORIGIN[0], v.y() - ORIGIN[1]) for v in first.geometry().vertices()] == [
        (0, 0),
        (50, -20),
        (100, 0),
    ]


def test_layers_in_degrees_and_in_web_mercator_land_on_the_model(project, tmp_path):
    model = read_inp(TOWN)
    nodes, links = network_layers.add_network(project, model, QgsCoordinateReferenceSystem(UTM))
    nodes, links = (
        reprojected(nodes, "EPSG:4326", tmp_path / "n.gpkg"),
        reprojected(links, "EPSG:3857", tmp_path / "l.gpkg"),
    )
    assert user_layers.working_crs([nodes, links]).authid() == "EPSG:3857"
    assert user_layers.working_crs([None, nodes]).authid() == "EPSG:32632"
    match = match_layers(
        model, *(user_layers.to_layer(each, QgsCoordinateReferenceSystem(UTM)) for each in (nodes, links))
    )
    assert not match.problems and match.network.crs == UTM
    np.testing.assert_allclose(match.network.xy, model.xy, atol=1e-3, rtol=0)


@pytest.mark.parametrize("crs", [UTM, "EPSG:3857", "EPSG:4326", "+proj=utm +zone=32 +ellps=GRS80 +units=ft"])
def test_a_drawn_pipe_has_its_length_on_the_ground_in_any_crs(project, tmp_path, crs):
    if crs.startswith("+"):
        crs = f"PROJ:{crs}"
    x, y = ORIGIN
    fields = "field=id:string&field=elevation:double&field=diameter:double&field=roughness:double"
    points = make(f"Point?crs={UTM}&{fields}", (f"Point({x} {y})", "R", 50), (f"Point({x + 300} {y + 400})", "J", 5))
    lines = make(f"LineString?crs={UTM}&{fields}", (f"LineString({x} {y}, {x + 300} {y + 400})", "P", None, 150, 120))
    points, lines = reprojected(points, crs, tmp_path / "p.gpkg"), reprojected(lines, crs, tmp_path / "l.gpkg")
    working = user_layers.working_crs([lines, points])
    network = network_from_layers(
        user_layers.to_layer(points, working), user_layers.to_layer(lines, working), sources=["R"]
    )
    assert network.length[0] == pytest.approx(500, rel=0.003)
    assert geometry.crs_of(network).isValid() and geometry.crs_of(network) == working


def test_curves_parts_heights_and_missing_geometry_become_plain_lines(project):
    layer = make(
        f"MultiCurveZ?crs={UTM}&field=id:double",
        ("MultiCurveZ(CircularStringZ(0 0 1, 10 10 1, 20 0 1), LineStringZ(20 0 1, 30 0 1))", 12.0),
        (None, None),
    )
    bent, empty = user_layers.to_layer(layer, layer.crs()).features
    assert [part.shape[1] for part in bent.parts] == [3, 3]
    assert np.hypot(*np.diff(bent.parts[0], axis=0).T).sum() == pytest.approx(10 * np.pi, rel=1e-3)
    assert empty.parts == [] and empty.attributes == {"id": None}


def test_metres_labelled_as_degrees_are_refused_by_name(project):
    layer = make("Point?crs=EPSG:4326", ("Point(500000 5500000)",))
    for use in (
        lambda: user_layers.working_crs([layer]),
        lambda: user_layers.to_layer(layer, QgsCoordinateReferenceSystem(UTM)),
    ):
        with pytest.raises(InputError, match="theirs.*EPSG:4326"):
            use()


def test_a_table_gives_readings_without_its_row_numbers(project, tmp_path):
    rows = [(None, QDateTime(2024, 3, 4, hour, 0), value) for hour, value in enumerate((41.5, None, 40.25))]
    QgsVectorFileWriter.writeAsVectorFormatV3(
        make("None?field=Timestamp:datetime&field=J7:double", *rows),
        str(tmp_path / "t.gpkg"),
        project.transformContext(),
        QgsVectorFileWriter.SaveVectorOptions(),
    )
    table = user_layers.table_rows(QgsVectorLayer(str(tmp_path / "t.gpkg"), "t", "ogr"))
    assert table[:3] == [["Timestamp", "J7"], [datetime(2024, 3, 4, 0), 41.5], [datetime(2024, 3, 4, 1), None]]
    assert list(columns_from_rows("t", table, "pressure").tags) == ["J7"]


def test_mains_in_another_crs_than_the_model_are_matched_by_position(project):
    inp = str(Path(leaklocator.__file__).parent / "resources/example/town.inp")
    town = leaklocator.read_inp(inp, crs="EPSG:25832")
    mains, true = mains_of(town, 1)
    move = geometry.reprojector(project.transformContext())
    lines = (",".join(f"{x} {y}" for x, y in move(each.parts[0], town.crs, "EPSG:3857")) for each in mains.features)
    rows = ((f"LineString({line})", name) for line, name in zip(lines, mains.texts("FACILITYID")))
    opener = QgisOpener({"mains": make("LineString?crs=EPSG:3857&field=gid:string", *rows)}, project.transformContext())
    network = Loader(Setup(inp=inp, crs=town.crs, pipes="mains"), opener).network()
    found = dict(zip(network.link_ids, network.pipe_facts["asset_id"]))
    assert network.crs == "EPSG:3857" and np.mean([found[name] == asset for name, asset in true.items()]) >= 0.95


def test_a_layer_over_the_limit_is_refused_before_it_is_read(project, monkeypatch):
    monkeypatch.setattr(features, "MOST_FEATURES", 2)
    layer = make(f"Point?crs={UTM}", *[("Point(1 2)",)] * 3)
    monkeypatch.setattr(layer, "getFeatures", None)
    with pytest.raises(InputError, match="over 2 features"):
        user_layers.to_layer(layer, layer.crs())
