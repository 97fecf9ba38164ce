"""The Processing algorithms in real QGIS: alone, in a model, and through qgis_process."""

import csv
import json
import os
import shutil
import subprocess
import sysconfig
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
import qgis_support

# isort: split
import build_zip
import leaklocator
from leaklocator import cli
from leaklocator.jobs.setup import Feed, Setup
from leaklocator.jobs.setup_file import write_setup
from leaklocator.ui.algorithms.provider import Provider
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
    QgsProcessingParameterFile,
    QgsProcessingUtils,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QDateTime

project = qgis_support.project
ROOT = Path(leaklocator.__file__).parent
EXAMPLE = ROOT / "resources" / "example"
FACTS = json.loads((EXAMPLE / "example.json").read_text(encoding="utf-8"))
TOWN = {"INP": str(EXAMPLE / "town.inp"), "CRS": FACTS["crs"]}
READINGS = {kind.upper(): [str(EXAMPLE / f"{kind}.csv")] for kind in ("pressures", "demands", "flows", "levels")}
PERIODS = {"BASELINE": "2024-03-13T08:00/2024-03-13T12:00", "EVENT": "2024-03-20T08:00/2024-03-20T12:00"}
QUICK = {**TOWN, **READINGS, **PERIODS, "ESTIMATOR": 4, "MAX_LEAKS": 1}
ALGORITHMS = [
    "calibrate",
    "checknetwork",
    "detectonsets",
    "importinp",
    "isolateleak",
    "keeprecord",
    "locateleaks",
    "placeloggers",
    "saveinp",
    "simulate",
]
MEMORY = "memory:"


@pytest.fixture(scope="module", autouse=True)
def provider():
    qgis_support.start_qgis()
    added = Provider()
    assert QgsApplication.processingRegistry().addProvider(added)
    yield added
    QgsApplication.processingRegistry().removeProvider(added)


@pytest.fixture
def run(project):
    """Runs an algorithm or a model, and gives its outputs with layers in place of their names."""
    context = QgsProcessingContext()
    context.setProject(project)

    def execute(algorithm, feedback=None, **parameters):
        if isinstance(algorithm, str):
            algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"leaklocator:{algorithm}")
        accepted, why = algorithm.checkParameterValues(parameters, context)
        assert accepted, why
        feedback = feedback or QgsProcessingFeedback()
        outputs, _ = algorithm.run(parameters, context, feedback, {}, False)
        for output in algorithm.outputDefinitions():
            if output.type() == "outputVector" and output.name() in outputs:
                outputs[output.name()] = QgsProcessingUtils.mapLayerFromString(outputs[output.name()], context)
        return {**outputs, "log": feedback.textLog()}

    return execute


def table(path):
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_every_algorithm_is_listed_and_documented(provider):
    assert sorted(algorithm.name() for algorithm in provider.algorithms()) == ALGORITHMS
    manual = (ROOT / "docs" / "processing.md").read_text(encoding="utf-8")
    for algorithm in provider.algorithms():
        assert len(algorithm.shortHelpString()) > 150 and algorithm.id() in manual
        names = [each.name() for each in (*algorithm.parameterDefinitions(), *algorithm.outputDefinitions())]
        assert [name for name in names if f"`{name}`" not in manual] == []
    # Saved models hold a choice by its number.
    options = provider.algorithm("locateleaks").parameterDefinition("ESTIMATOR").options()
    assert options[:5] == ["gsi", "aw-gsi", "ukf-gsi", "ukf-aw-gsi", "hydraulic"]


def test_calibrate(run, tmp_path):
    sinks = dict.fromkeys(("AGREEMENT", "PIPE_CHANGES", "SUSPECT_LINKS", "SUSPECT_NODES"), MEMORY)
    true = leaklocator.read_inp(TOWN["INP"])
    valve, wrong = true.link_index["PRV1"], tmp_path / "wrong.inp"
    wrong.write_text(Path(TOWN["INP"]).read_text().replace("[END]", f"[STATUS]\nPRV1 {true.setting[valve] + 4}"))
    given = {**TOWN, **READINGS, "INP": str(wrong), "PERIOD": PERIODS["BASELINE"], "RULE_OUT": "shut"}
    done = run("calibrate", **given, **sinks, FOLDER=str(tmp_path))
    assert done["RMSE_AFTER"] < done["RMSE_LEFT_OUT"] and done["VERDICT"] in done["log"]
    assert "PRV1" in done["SUSPECT_LINKS"].uniqueValues(0)
    written = leaklocator.read_inp(done["CALIBRATED_INP"])
    assert written.setting[valve] == pytest.approx(true.setting[valve], abs=0.2) and written.start_clock == 8 * 3600
    roughness = {each["pipe_id"]: each["roughness"] for each in done["PIPE_CHANGES"].getFeatures()}
    assert roughness["P10"] == pytest.approx(written.roughness[written.link_index["P10"]], rel=1e-3)
    assert done["AGREEMENT"].featureCount() == len(table(tmp_path / "agreement.csv")) > 10


def test_calibrate_with_a_layer_of_hydrant_tests(run):
    tests = QgsVectorLayer(
        "Point?crs=EPSG:4326&field=start:datetime&field=end:datetime&field=flow:double", "t", "memory"
    )
    row, feature = table(EXAMPLE / "hydrant_tests.csv")[0], QgsFeature()
    feature.setGeometry(QgsGeometry.fromWkt(f"POINT({row['longitude']} {row['latitude']})"))
    feature.setAttributes([*(QDateTime.fromString(row[end], "yyyy-MM-dd HH:mm") for end in ("start", "end")), 12.0])
    tests.dataProvider().addFeatures([feature])
    done = run("calibrate", **TOWN, **READINGS, PERIOD=PERIODS["BASELINE"], HYDRANT_TESTS=tests, BLIND_TESTS=MEMORY)
    [located] = done["BLIND_TESTS"].getFeatures()
    assert (located["blind"], located["fitted"]) == ("found", 1) and "1 of 1 hydrant tests" in done["VERDICT"]


def test_the_utilitys_layers_and_its_record(run, tmp_path):
    kinds = ("logger", "meter", "customer", "valve")
    layers = {f"{kind.upper()}_LAYER": str(EXAMPLE / f"{kind}s.csv") for kind in kinds}
    layers.update(DISTRICT_LAYER=str(EXAMPLE / "districts.geojson"), PIPES=str(EXAMPLE / "mains.geojson"))
    checked = run("checknetwork", **TOWN, **layers, ZONES=MEMORY, SENSOR_SITES=MEMORY)
    assert checked["ZONES"].uniqueValues(1) == {"Upper Town", "Riverside"} and checked["PROBLEM_COUNT"] == 0
    assert next(checked["SENSOR_SITES"].getFeatures("tag = 'J4' AND kind = 'pressure'"))["off_m"] == pytest.approx(
        8.2, abs=0.1
    )

    record = str(tmp_path / "leaks.gpkg")
    run("keeprecord", **TOWN, NEW_RECORD=record, STATUS=2, ON_PIPE="P81")
    found = run("locateleaks", **QUICK, **layers, RECORD=record, FOLDER=str(tmp_path / "run"), RANKED_PIPES=MEMORY)
    assert [each["street"] for each in found["RANKED_PIPES"].getFeatures("dry = 1")] == ["Beech Road"]
    assert "shut SV-149, SV-180" in found["log"]
    run("keeprecord", **TOWN, RECORD=record, RUN=str(tmp_path / "run" / "summary.json"))
    place = "571758,5752820 [EPSG:25832]"
    kept = run("keeprecord", **TOWN, RECORD=record, ENTRY=2, STATUS=3, PLACE=place)
    assert (kept["HELD"], kept["SEARCHES"]) == (1, 1)
    undone = run("keeprecord", **TOWN, RECORD=record, UNDO=3, HISTORY=True)
    assert undone["SEARCHES"] == 0 and "Entry 1 added" in undone["log"] and "Undid change 3" in undone["log"]
    shut = run("isolateleak", **TOWN, **layers, PLACE=place, ISOLATION=MEMORY)
    assert (shut["VALVES"], shut["CUSTOMER_COUNT"], shut["ISOLATION"].featureCount()) == ("SV-149; SV-180", 3, 6)


def test_locate_gives_the_command_lines_numbers(run, tmp_path):
    settings = {"ESTIMATOR": 3, "ITERATIONS": 10, "PROCESS_NOISE": 0.5, "DRY": "P81, P59"}
    layers = dict.fromkeys(("RANKED_PIPES", "AREA", "LINKS"), MEMORY)
    outputs = run("locateleaks", **{**QUICK, **settings}, FOLDER=str(tmp_path / "qgis"), **layers)
    flags = [f"--{name.lower()}={value}" for name, value in PERIODS.items()]
    flags += [f"--{name.lower()}={path}" for name, (path,) in READINGS.items()]
    flags += [
        "--iterations=10",
        "--max-leaks=1",
        "--process-noise=0.5",
        "--dry",
        "P81",
        "P59",
        "--out",
        str(tmp_path / "cli"),
        "--quiet",
    ]
    assert cli.main(["locate", TOWN["INP"], *flags]) == 0
    for name in ("heads.csv", "nodes.csv", "links.csv", "candidates.csv"):
        assert table(tmp_path / "qgis" / name) == table(tmp_path / "cli" / name)
    flows = [float(row["flow_lps"]) for row in table(tmp_path / "cli" / "links.csv")]
    assert [link["flow_lps"] for link in outputs["LINKS"].getFeatures()] == flows
    drawn = {pipe["pipe_id"]: pipe["prob"] for pipe in outputs["RANKED_PIPES"].getFeatures()}
    assert all(drawn[row["pipe_id"]] == float(row["prob"]) for row in table(tmp_path / "cli" / "candidates.csv"))
    assert outputs["LEAK_COUNT"] == 1 and outputs["VERDICT"] in outputs["log"] and "NODES" not in outputs
    assert next(outputs["AREA"].getFeatures())["verdict"] == outputs["VERDICT"]


def test_locate_takes_layers_a_table_and_an_onset(run, project):
    made = run("importinp", **TOWN, NODES=MEMORY, LINKS=MEMORY)
    pressures = QgsVectorLayer(READINGS["PRESSURES"][0], "pressures", "ogr")
    given = {
        **READINGS,
        "PRESSURES": None,
        "PRESSURE_TABLE": pressures,
        "ONSET": "Last",
        "ESTIMATOR": 4,
        "MAX_LEAKS": 1,
    }
    outputs = run("locateleaks", INP=TOWN["INP"], JUNCTIONS=made["NODES"], PIPES=made["LINKS"], **given, LEAKS=MEMORY)
    (leak,) = outputs["LEAKS"].getFeatures()
    (true,) = (pipe for pipe in made["LINKS"].getFeatures() if pipe["pipe_id"] == FACTS["leak"]["pipe"])
    assert leak.geometry().distance(true.geometry()) < 150
    assert outputs["LEAKS"].crs().authid() == FACTS["crs"]


def test_a_trusted_sensor_is_kept(run, tmp_path):
    rows = table(READINGS["PRESSURES"][0])
    with open(tmp_path / "stuck.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows({**row, "J45": "48.00"} if row["Timestamp"] > "2024-03-19" else row for row in rows)
    given = {**QUICK, "PRESSURES": str(tmp_path / "stuck.csv"), "BASELINE": FACTS["baseline"], "EVENT": FACTS["event"]}
    for trusted, state in (("", "left out"), ("J45", "trusted")):
        sensors = run("locateleaks", **given, TRUSTED=trusted, SENSOR_POINTS=MEMORY)["SENSOR_POINTS"]
        assert [s["state"] for s in sensors.getFeatures() if (s["tag"], s["kind"]) == ("J45", "pressure")] == [state]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"INP": None}, "no network"),
        ({"INP": "absent.inp"}, "absent.inp"),
        ({"FLOWS": ["absent.csv"]}, "absent.csv"),
        ({"EVENT": ""}, "both the baseline and the event"),
        ({"EVENT": "tomorrow"}, "tomorrow"),
        ({"EVENT": "2031-01-01/2031-01-02"}, "2031"),
        ({"BASELINE": "", "EVENT": "", "ONSET": "7"}, "no onset '7'"),
        ({"DRY": "P1; <b>"}, "no <b>"),
        ({"TRUSTED": "PT-9"}, "PT-9"),
        ({"SOURCES": "J1=50"}, "its own"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(run, tmp_path, change, words):
    with pytest.raises(QgsProcessingException, match=words) as caught:
        run("locateleaks", **{**QUICK, **change}, FOLDER=str(tmp_path / "out"), NODES=str(tmp_path / "nodes.gpkg"))
    assert "Traceback" not in str(caught.value) and not os.listdir(tmp_path)


def test_an_ambiguous_date_names_the_parameter_that_decides(run, tmp_path):
    (tmp_path / "p.csv").write_text("Time,J4\n03/04/2024 00:00,40\n03/04/2024 01:00,41\n")
    with pytest.raises(QgsProcessingException, match="DATE_ORDER"):
        run("detectonsets", **TOWN, PRESSURES=[str(tmp_path / "p.csv")])


def test_a_cancelled_run_writes_nothing(run, tmp_path):
    feedback = QgsProcessingFeedback()
    feedback.progressChanged.connect(lambda percent: percent > 15 and feedback.cancel())
    outputs = run("locateleaks", feedback, **QUICK, FOLDER=str(tmp_path / "out"), NODES=str(tmp_path / "nodes.gpkg"))
    assert "VERDICT" not in outputs and not os.listdir(tmp_path)


def test_layers_alone_make_a_network_whose_problems_are_mapped(run, tmp_path):
    inp = tmp_path / "two.inp"
    inp.write_text(
        "[JUNCTIONS]\nA 1\nB 1\nC 1\n[RESERVOIRS]\nR 50\n[PIPES]\n1 R A 100 150 120\n2 B C 100 150 120\n"
        "[OPTIONS]\nUnits LPS\n[COORDINATES]\nR 0 0\nA 100 0\nB 0 100\nC 100 100\n"
    )
    both = "ogr:dbname='" + str(tmp_path / "two.gpkg") + '\' table="{}" (geom)'
    made = run("importinp", INP=str(inp), CRS="EPSG:25832", NODES=both.format("nodes"), LINKS=both.format("links"))
    given = {"JUNCTIONS": made["NODES"], "PIPES": made["LINKS"], "DIAMETER_FIELD": "diam_mm"}
    outputs = run("checknetwork", **given, SOURCES="R=52,5", PROBLEM_NODES=MEMORY, ZONES=MEMORY)
    assert (outputs["NODE_COUNT"], outputs["LINK_COUNT"], outputs["ZONE_COUNT"]) == (4, 2, 2)
    assert {node["node_id"] for node in outputs["PROBLEM_NODES"].getFeatures() if node["kind"] == "island"} == {
        "B",
        "C",
    }
    given["FIELDS"] = "junction_type="  # or else the layer says which is the reservoir
    unfed = run("checknetwork", **given, LIKELY_ERRORS=MEMORY)
    assert "No source is marked" in unfed["NEEDS"] and not outputs["NEEDS"].count("source")
    assert [each["mend"] for each in unfed["LIKELY_ERRORS"].getFeatures()] == ["island:2"]
    model = run("saveinp", **given, SOURCES="R=52,5", MENDS="island", MODEL=str(tmp_path / "made.inp"))["MODEL"]
    assert leaklocator.read_inp(model).node_ids == ("A", "R")
    with pytest.raises(QgsProcessingException, match="No source is marked.*SOURCES"):
        run("saveinp", **given, MODEL=model)
    for change, words in (
        ({"SOURCES": "R=high"}, "'high'"),
        ({"FIELDS": "x=y"}, "no x"),
    ):
        with pytest.raises(QgsProcessingException, match=words):
            run("checknetwork", **{**given, **change})


def test_an_id_like_a_formula_stays_text_in_a_csv_output(run, tmp_path):
    (tmp_path / "one.inp").write_text("[JUNCTIONS]\n=1+1 1\n[RESERVOIRS]\nR 50\n[PIPES]\n1 R =1+1 100 150 120\n")
    run("importinp", INP=str(tmp_path / "one.inp"), NODES=str(tmp_path / "nodes.csv"))
    assert {row["node_id"] for row in table(tmp_path / "nodes.csv")} == {"'=1+1", "R"}


def test_detect_needs_no_network_and_maps_the_districts(run, tmp_path):
    from inflow_support import four_districts, write

    outlines = QgsVectorLayer("Polygon?crs=EPSG:32633&field=dma:string", "DMAs", "memory")
    feature = QgsFeature(outlines.fields())
    feature.setAttributes(["mill"])
    feature.setGeometry(QgsGeometry.fromWkt("POLYGON((0 0,2 0,2 3,0 3,0 0))"))
    outlines.dataProvider().addFeatures([feature])
    flows = [write(tmp_path / "flows.csv", four_districts())]
    for more, area in (({"DISTRICT_LAYER": outlines}, 6), ({}, -1)):
        outputs = run("detectonsets", FLOWS=flows, DISTRICTS=MEMORY, **more)
        mill, harbour, *_ = outputs["DISTRICTS"].getFeatures()
        assert (mill["zone"], mill.geometry().area(), harbour["status"]) == ("Mill", area, "new")
    with pytest.raises(QgsProcessingException, match="need a network"):
        run("detectonsets", FLOWS=flows, LEVELS=flows)


def test_detect_lists_the_examples_burst(run, tmp_path):
    outputs = run("detectonsets", **TOWN, **READINGS, ONSETS=MEMORY, FOLDER=str(tmp_path))
    (onset,) = outputs["ONSETS"].getFeatures()
    assert onset["start"][:10] == FACTS["leak"]["start"][:10] and onset["event"] == outputs["EVENT"]
    assert onset["flow_lps"] == pytest.approx(FACTS["leak"]["flow_lps"], rel=0.3)
    assert table(tmp_path / "onsets.csv")[0]["start"] == onset["start"]


def test_loggers_go_only_to_the_selected_nodes(run, project, tmp_path):
    nodes = run("importinp", **TOWN, NODES=str(tmp_path / "nodes.gpkg"))["NODES"]
    nodes = project.addMapLayer(QgsVectorLayer(nodes.source(), "nodes", "ogr"))
    allowed = {f"J{number}" for number in range(10, 290, 20)}
    nodes.selectByIds([node.id() for node in nodes.getFeatures() if node["node_id"] in allowed])
    (tmp_path / "present.csv").write_text("tag,kind,element\nPT1,pressure,J4\n")
    given = {
        "ALLOWED": QgsProcessingFeatureSourceDefinition(nodes.id(), True),
        "SENSORS": str(tmp_path / "present.csv"),
    }
    outputs = run(
        "placeloggers", **TOWN, **given, COUNT=2, LOGGERS=MEMORY, VISIBILITY=MEMORY, FOLDER=str(tmp_path / "out")
    )
    *proposed, kept = (site["element"] for site in outputs["LOGGERS"].getFeatures())
    assert len(proposed) == 2 and set(proposed) <= allowed and kept == "J4"
    assert outputs["DISTANCE_AFTER"] < outputs["DISTANCE_BEFORE"] and outputs["VISIBILITY"].featureCount() > 300
    assert [row["element"] for row in table(tmp_path / "out" / "sensors.csv")] == [kept, *proposed]


def test_simulate_does_not_replace_real_readings(run, tmp_path):
    (tmp_path / "pressures.csv").write_text("real")
    with pytest.raises(QgsProcessingException, match="pressures.csv"):
        run("simulate", **TOWN, FOLDER=str(tmp_path))
    assert (tmp_path / "pressures.csv").read_text() == "real"


def simulate_and_locate():
    """A model as the designer would save it: import an INP, simulate a leak on it, and locate that."""
    source = QgsProcessingModelChildParameterSource
    model = QgsProcessingModelAlgorithm("trial", "tests")
    model.addModelParameter(QgsProcessingParameterFile("model", "Model"), QgsProcessingModelParameter("model"))
    inp = {"INP": source.fromModelParameter("model")}
    fixed = {"PIPE_LEAKS": "P200=6", "GAUGES": 25, "EXACT": True, "STEP": 6 * 3600}
    simulated = ("PRESSURES", "DEMANDS", "FLOWS", "LEVELS", "BASELINE", "EVENT")
    steps = {
        "importinp": {"CRS": source.fromStaticValue(FACTS["crs"])},
        "simulate": {name: source.fromStaticValue(value) for name, value in fixed.items()},
        "locateleaks": {
            **{name: source.fromChildOutput("simulate", name) for name in simulated},
            "JUNCTIONS": source.fromChildOutput("importinp", "NODES"),
            "PIPES": source.fromChildOutput("importinp", "LINKS"),
            "ESTIMATOR": source.fromStaticValue(4),
        },
    }
    for name, values in steps.items():
        child = QgsProcessingModelChildAlgorithm(f"leaklocator:{name}")
        child.setChildId(name)
        usual = {
            each.name(): source.fromStaticValue(each.defaultValue())
            for each in child.algorithm().parameterDefinitions()
            if not each.isDestination()
        }
        for parameter, value in {**usual, **inp, **values}.items():
            child.addParameterSources(parameter, [value])
        if name == "locateleaks":
            output = QgsProcessingModelOutput("found", "found")
            output.setChildId(name)
            output.setChildOutputName("RANKED_PIPES")
            child.setModelOutputs({"found": output})
        model.addChildAlgorithm(child)
    model.updateDestinationParameters()
    return model


def test_a_saved_model_simulates_a_leak_and_finds_it(run, tmp_path):
    assert simulate_and_locate().toFile(str(tmp_path / "trial.model3"))
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(tmp_path / "trial.model3")) and model.validate() == (True, [])
    (output,) = (each.name() for each in model.destinationParameterDefinitions())
    found = run(model, model=TOWN["INP"], **{output: MEMORY})[output]
    (leak,) = (pipe for pipe in found.getFeatures() if pipe["pipe_id"] == "P200")
    assert (leak["in_area"], found.crs().authid()) == (1, FACTS["crs"])
    assert leak["leak_lps"] == pytest.approx(6, rel=0.1)


@pytest.fixture(scope="module")
def qgis_process(tmp_path_factory):
    """Runs qgis_process in a profile that has the plugin from its zip."""
    program = shutil.which("qgis_process.bin") or shutil.which("qgis_process")  # Debian 12's wrapper is broken
    if not program:
        pytest.skip("qgis_process is not installed")
    home = tmp_path_factory.mktemp("qgis_process")
    profile = home / "profiles" / "default"
    with zipfile.ZipFile(build_zip.build(home)) as archive:
        archive.extractall(profile / "python" / "plugins")
    (profile / "QGIS").mkdir()
    for version in (3, 4):
        (profile / "QGIS" / f"QGIS{version}.ini").write_text("[PythonPlugins]\nleaklocator=true\n")

    def call(*arguments, libraries=True):
        environment = {
            **os.environ,
            "QGIS_CUSTOM_CONFIG_PATH": str(home),
            "QT_QPA_PLATFORM": "offscreen",
            "PYTHONPATH": sysconfig.get_path("purelib") if libraries else "",
            "PYTHONPROFILEIMPORTTIME": "1",
            # QGIS takes the standard library of the first python3 on PATH, which must be the one it was built for.
            "PATH": os.pathsep.join([str(Path(program).parent), os.environ["PATH"]]),
        }
        return subprocess.run([program, *arguments], env=environment, cwd=home, capture_output=True, text=True)

    return call


def test_qgis_process_locates_the_leak_without_geopandas_or_pyproj(qgis_process, tmp_path):
    given = {**TOWN, **{name: path for name, (path,) in READINGS.items()}, **PERIODS, "ITERATIONS": 5, "MAX_LEAKS": 1}
    given.update(LEAKS=tmp_path / "leaks.shp", FOLDER=tmp_path / "tables")
    done = qgis_process("--json", "run", "leaklocator:locateleaks", "--", *(f"{k}={v}" for k, v in given.items()))
    assert done.returncode == 0, done.stderr[-2000:]
    verdict = json.loads(done.stdout)["results"]["VERDICT"]
    assert f"pipe {table(tmp_path / 'tables' / 'candidates.csv')[0]['pipe_id']};" in verdict
    assert QgsVectorLayer(str(tmp_path / "leaks.shp")).featureCount() == 1
    # In a worker thread, either of them crashes QGIS on Windows.
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "scipy" in imported and not imported & {"geopandas", "pyproj", "wntr"}


def test_without_the_dependencies_the_algorithms_are_listed_and_say_what_to_do(qgis_process):
    listed = qgis_process("list", libraries=False).stdout
    assert all(f"leaklocator:{name}" in listed for name in ALGORITHMS)
    done = qgis_process("run", "leaklocator:checknetwork", "--", f"INP={TOWN['INP']}", libraries=False)
    assert done.returncode != 0 and "wntr" in done.stderr and "Install" in done.stderr
    assert "Traceback" not in done.stderr


def test_corrections_reach_the_reader(run, tmp_path):
    path = tmp_path / "odd.csv"
    path.write_text("\n".join(["Laiks,Tag,A,B", *(f"2024-03-04 00:00,nowhere{n},9.5,5.1" for n in (1, 2))]))
    for settings, words in (
        ({}, "Mark one of them as the value"),
        (
            {"COLUMNS": "A=ignore; B=bar", "HEADER_ROW": 1, "GOOD": "0; 1", "NO_READING": "-1"},
            "no node called nowhere1",
        ),
        ({"FOR_FILE": "odd.csv|columns=B=bar; odd.csv|no-reading=5.1"}, "has times but no numbers"),
        ({"FOR_FILE": "clock=UTC"}, "names no file"),
        ({"UNIT": "bar", "CLOCK": "noon"}, "Unknown clock"),
    ):
        with pytest.raises(QgsProcessingException, match=words):
            run("detectonsets", **TOWN, PRESSURES=[str(path)], **settings)


def test_a_simulated_valve_is_named_ruled_out_and_confirmed(run, tmp_path):
    options = {"CAUSES": "valve=P83; reversed", "RANDOM_LEAKS": 0, "GAUGES": 25, "STEP": 6 * 3600}
    case = run("simulate", **TOWN, **options, UNCERTAINTY="pipes=0.01", FOLDER=str(tmp_path))
    assert "Simulated: valve=P83" in case["log"]
    given = {**TOWN, **{name: [case[name]] for name in ("PRESSURES", "FLOWS", "LEVELS")}, "ESTIMATOR": 4}
    given.update(EVENT=case["EVENT"], CAUSES=MEMORY, CAUSE_LINKS=MEMORY)
    found = run("locateleaks", **given, BASELINE=case["BASELINE"], CONFIRM="valve = P83", RULE_OUT="shut; draw")
    assert [each["kind"] for each in found["CAUSES"].getFeatures()] == ["valve", "reversed"]
    assert [each["pipe_id"] for each in found["CAUSE_LINKS"].getFeatures()] == ["P83"] and found["CAUSE_COUNT"] == 1

    survey = run("locateleaks", **given, NODES=MEMORY, RULE_OUT="shut")
    assert survey["NODES"].featureCount() == 298 and not list(survey["NODES"].getFeatures("drop_m IS NOT NULL"))
    assert not list(survey["CAUSES"].getFeatures("kind = 'shut'"))
    with pytest.raises(QgsProcessingException, match="LCSM compares the event with a baseline"):
        run("locateleaks", **given, RANK_BY=1)
    with pytest.raises(QgsProcessingException, match="'gremlin' names no cause"):
        run("locateleaks", **given, CONFIRM="gremlin")
    with pytest.raises(QgsProcessingException, match="either exact or"):
        run("simulate", **TOWN, EXACT=True, FIELD_ERRORS=True, FOLDER=str(tmp_path))


def test_the_code_page_of_an_inp_is_named(run, tmp_path):
    text = "[JUNCTIONS]\nŁódź 1 1\n[RESERVOIRS]\nR 50\n[PIPES]\n1 R Łódź 100 150 120\n[OPTIONS]\nUnits LPS\n"
    (tmp_path / "old.inp").write_bytes(text.encode("cp1250"))
    given = {"INP": str(tmp_path / "old.inp"), "ENCODING": "cp1250"}
    assert run("importinp", **given, NODES=MEMORY)["NODES"].uniqueValues(0) == {"Łódź", "R"}
    assert "Łódź" in run("simulate", **given, NODE_LEAKS="Łódź=1", FOLDER=str(tmp_path / "case"))["log"]


@pytest.fixture
def setup(tmp_path):
    """Its layers are in one file, which it names without saying which is which."""
    for name in ("mains", "districts"):
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.layerName = name
        if name == "districts":
            options.actionOnExistingFile = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
        layer = QgsVectorLayer(str(EXAMPLE / f"{name}.geojson"))
        QgsVectorFileWriter.writeAsVectorFormatV3(layer, str(tmp_path / "gis.gpkg"), layer.transformContext(), options)
    feeds = tuple(Feed(name[:-1].lower(), path) for name, (path,) in READINGS.items())
    assets = {"districts": str(tmp_path / "gis.gpkg"), **{k: str(EXAMPLE / f"{k}.csv") for k in ("loggers", "valves")}}
    saved = Setup(TOWN["INP"], FACTS["crs"], pipes=assets["districts"], assets=assets, feeds=feeds, count=0)
    periods = {"baseline": PERIODS["BASELINE"], "event": PERIODS["EVENT"], "period": PERIODS["BASELINE"]}
    settings, record = leaklocator.Settings("hydraulic", max_leaks=1), shutil.copy(EXAMPLE / "leaks.gpkg", tmp_path)
    write_setup(replace(saved, **periods, settings=settings, record=record), tmp_path / "town.ini")
    return str(tmp_path / "town.ini")


def test_every_algorithm_runs_from_a_setup(run, setup, tmp_path):
    assert run("importinp", SETUP=setup, NODES=MEMORY)["NODES"].crs().authid() == FACTS["crs"]
    assert run("checknetwork", SETUP=setup, ZONES=MEMORY)["ZONES"].uniqueValues(1) == {"Upper Town", "Riverside"}
    districts = run("detectonsets", SETUP=setup, DISTRICTS=MEMORY)["DISTRICTS"]
    assert [each.hasGeometry() for each in districts.getFeatures()] in ([True], [True, True])
    assert run("isolateleak", SETUP=setup, PLACE="571758,5752820 [EPSG:25832]")["VALVES"] == "SV-149; SV-180"
    assert run("keeprecord", SETUP=setup)["SEARCHES"] == 4
    assert run("calibrate", SETUP=setup)["RMSE_AFTER"] < 0.5
    placed = run("placeloggers", SETUP=setup, LOGGERS=MEMORY)
    assert placed["DISTANCE_AFTER"] == placed["DISTANCE_BEFORE"]
    case = run("simulate", SETUP=setup, STEP=12 * 3600, LEAK_LPS="2; 2", FOLDER=str(tmp_path / "case"))
    assert len(table(case["SENSORS_TABLE"])) == placed["LOGGERS"].featureCount() and "2 L/s" in case["log"]


def test_a_default_overrides_a_setup_in_a_script_and_not_in_a_dialog(run, provider, setup, tmp_path):
    definitions = provider.algorithm("locateleaks").parameterDefinitions()
    dialog = {each.name(): each.defaultValue() for each in definitions if not each.isDestination()}
    for given, expected in (({**dialog, "ITERATIONS": 9}, (1, 9)), ({"MAX_LEAKS": 3}, (3, 50))):
        run("locateleaks", **{**given, "SETUP": setup, "FOLDER": str(tmp_path / "out")})
        settings = json.loads((tmp_path / "out" / "summary.json").read_text())["settings"]
        assert (settings["estimator"], settings["max_leaks"], settings["iterations"]) == ("hydraulic", *expected)
