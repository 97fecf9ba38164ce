"""Runs each test of app/check_*.py inside the real QGIS application, with the plugin installed from its zip."""

import ast
import json
from pathlib import Path

import build_zip
import one_zone
import pandas
import pytest
import qgis_app
from leaklocator import cli, parse_period, read_inp
from leaklocator.jobs.setup_file import read_setup

pytestmark = pytest.mark.skipif(not qgis_app.available(), reason="needs QGIS and Xvfb")
CHECKS = [
    (path.stem, node.name)
    for path in sorted(qgis_app.INSIDE.glob("check_*.py"))
    for node in ast.parse(path.read_text(encoding="utf-8")).body
    if isinstance(node, ast.FunctionDef) and node.name.startswith("test_")
]


@pytest.fixture(scope="module")
def plugin_zip(tmp_path_factory):
    return build_zip.build(tmp_path_factory.mktemp("zip"))


@pytest.fixture(scope="module")
def application(tmp_path_factory, plugin_zip):
    with qgis_app.Application(tmp_path_factory.mktemp("qgis"), plugin_zip) as running:
        yield running


@pytest.mark.parametrize(("module", "name"), CHECKS, ids=[f"{module[6:]}: {name[5:]}" for module, name in CHECKS])
def test_in_qgis(application, module, name):
    assert application.running, "QGIS crashed in an earlier test."
    application.call(module, name)


def test_picking_stays_prompt_on_a_city(application, shared):
    case = shared / "cases" / "city" / "01"
    application.call("city", "pick_and_cancel", str(shared / "networks" / "BWSN_Network_2.inp"), str(case))


def test_a_qgis_without_the_libraries(application, tmp_path, plugin_zip):
    """It loads, offers to install, keeps a project's inputs meanwhile, and shows them once the libraries are there."""
    saved = application.call("small_town", "solved_project")
    with qgis_app.Application(tmp_path, plugin_zip, libraries=False) as bare:
        bare.call("bare", "offers_to_install", saved)
        bare.call("bare", "starts_once_installed", qgis_app.LIBRARIES)
        bare.quit()


def test_one_saved_setup_gives_one_result_everywhere(application):
    folder = Path(application.call("setups", "arrange_the_example"))
    assert cli.main(["locate", "--setup", str(folder / "town.ini"), "--out", str(folder / "cli"), "--quiet"]) == 0
    saved = read_setup(folder / "town.ini")
    assert saved.sensors and saved.unpicked and saved.dry and len(saved.assets) == 5
    assert read_setup(folder / "again.ini") == saved
    dock = json.loads((folder / "dock" / "summary.json").read_text())
    assert dock["leaks"] and dock["dry"] == list(saved.dry) and dock["settings"]["ruled_out"] == ["draw"]
    for way in ("cli", "processing", "reopened"):
        summary = json.loads((folder / way / "summary.json").read_text())
        assert [summary[name] for name in ("verdict", "dry", "settings")] == [
            dock["verdict"],
            dock["dry"],
            dock["settings"],
        ]
        for name in ("candidates.csv", "nodes.csv"):
            pandas.testing.assert_frame_equal(
                *(pandas.read_csv(folder / each / name) for each in (way, "dock")), atol=1e-4
            )


def test_real_readings_are_located_from_a_setup_saved_in_the_dock(application, shared, tmp_path):
    case = shared / "cases" / "real-bwfl-outflows" / "01"
    truth = json.loads((case / "truth.json").read_text())
    inp, periods = str(case.parent / truth["network"]), [truth["baseline"], truth["event"]]
    path = application.call("setups", "arrange_a_case", inp, str(case), *periods)
    assert cli.main(["locate", "--setup", path, "--out", str(tmp_path), "--quiet"]) == 0
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert [summary["inputs"][name] for name in ("baseline", "event")] == [str(parse_period(each)) for each in periods]
    assert summary["settings"]["estimator"] == "hydraulic"
    network = read_inp(inp)
    assert (
        network.node_ids[network.start[network.link_index[summary["leaks"][0]["pipe_id"]]]]
        in truth["leaks"][0]["nodes"]
    )


@pytest.mark.filterwarnings("ignore")
def test_a_leak_is_found_from_a_real_inventory_alone(application, shared, tmp_path):
    case = one_zone.make(shared, tmp_path)
    assert case["leak"] in application.call("inventory", "find_the_leak", str(tmp_path), case)["area"]
