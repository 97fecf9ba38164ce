"""Tables and layers of hydrant tests."""

from datetime import datetime, time
from pathlib import Path

import leaklocator
import numpy as np
import openpyxl
import pytest
from leaklocator import InputError, Period, ReadOptions
from leaklocator.formats.hydrants import read_hydrant_tests
from leaklocator.formats.results import vector

EXAMPLE = Path(leaklocator.__file__).parent / "resources" / "example"
NIGHT = Period(datetime(2024, 3, 15, 23, 50), datetime(2024, 3, 16, 0, 10))
TIMES = "2024-03-15 23:50,2024-03-16 00:10"


@pytest.fixture(scope="module")
def town():
    return leaklocator.read_inp(EXAMPLE / "town.inp", crs="EPSG:25832")


def read(folder, town, text, **options):
    (folder / "tests.csv").write_text(text, encoding="utf-8")
    return read_hydrant_tests(folder / "tests.csv", town, options=ReadOptions(**options))


@pytest.mark.parametrize(
    "text",
    [
        f"node,start,end,flow\nJ29,{TIMES},12.5",
        f"Tests of March\n\nPlace,Start time,End time,Flow (m3/h)\nj29,{TIMES},45\n,,,",
        f"node,start,end,flow_lpm\nJ29,{TIMES},750",
        f"node,start,end,flow,unit\nJ29,{TIMES},198.13,gpm",
        "Nodo;Fecha;Inicio;Fin;Caudal [l/s]\nJ29;15/03/2024;23:50;0:10;12,5",
        "node,start,end,flow\nJ29,3/15/2024 11:50 PM,12:10 AM,12.5",
        "node,start,end,flow\nJ29,2024-03-15T22:50Z,2024-03-15T23:10Z,12.5",
    ],
)
def test_one_test_however_it_is_written(tmp_path, town, text):
    [test] = read(tmp_path, town, text, time_zone="+01:00")
    assert (test.node, test.period) == ("J29", NIGHT) and test.flow_lps == pytest.approx(12.5, abs=0.001)


def test_a_workbook_with_cells_of_dates_and_times(tmp_path, town):
    book = openpyxl.Workbook()
    book.active.append(["Hydrant", "Pipe", "Date", "Start", "End", "Flow L/s"])
    book.active.append([7, "P83", datetime(2024, 3, 15), time(23, 50), time(0, 10), 12.5])
    book.active.append([7, "P83", datetime(2024, 3, 14), time(1), time(2), 8])
    book.save(tmp_path / "tests.xlsx")
    earlier, later = read_hydrant_tests(tmp_path / "tests.xlsx", town)
    assert (later.name, later.pipe, later.period, later.flow_lps) == ("7 (1)", "P83", NIGHT, 12.5)
    assert (earlier.name, earlier.flow_lps) == ("7 (2)", 8)


def test_a_point_is_put_on_its_main_whose_ends_share_its_flow(tmp_path, town):
    link = town.link_index["P83"]
    x, y = town.point_on(link, 0.25)
    row = {"start": "2024-03-15 23:50", "end": "2024-03-16 00:10", "flow": 8.0, "x": x, "y": y}
    table = vector.point_table(town, {"start": str, "end": str, "flow": float}, [row])
    vector.load_pyproj()
    vector.write_geopackage(tmp_path / "tests.gpkg", {"tests": table.to_crs("EPSG:4326")})
    in_table = read(tmp_path, town, f"x,y,start,end,flow\n{x},{y},{TIMES},8")
    for test in (*in_table, *read_hydrant_tests(tmp_path / "tests.gpkg", town)):
        assert (test.pipe, test.period) == ("P83", NIGHT)
        np.testing.assert_allclose(test.outflow(town)[[town.start[link], town.end[link]]], [0.006, 0.002], atol=1e-5)
        assert np.sort(test.distances(town))[:2] == pytest.approx([0, town.length[link] / 4], abs=0.2)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("node,when,flow\nJ29,2024-03-15,3", "not a table of hydrant tests"),
        ("node,start,end,flow\n", "lists no hydrant test"),
        (f"node,start,end\nJ29,{TIMES}", "has no column flow"),
        (f"id,start,end,flow\nH1,{TIMES},3", "test H1 has no place"),
        (f"node,start,end,flow\nJ999,{TIMES},3", "test 1: the network has no junction or pipe J999"),
        (f"node,start,end,flow\nWorks,{TIMES},3", "no junction or pipe Works"),
        (f"x,y,start,end,flow\n500000,5700000,{TIMES},3", "m from the nearest pipe"),
        (f"node,start,end,flow\nJ29,{TIMES},", "test 1 has no flow"),
        (f"node,start,end,flow\nJ29,{TIMES},12,5", "more cells than the header"),
        (f"node,start,end,flow [bar]\nJ29,{TIMES},3", "'bar' is no unit of flow"),
        ("node,start,end,flow\nJ29,23:50,23:55,3", "cannot read the time '23:50'"),
        ("node,start,end,flow\nJ29,2024-03-15 02:00,2024-03-15 01:00,3", "an end that follows the start"),
        ("node,start,end,flow\nJ29,03/04/2024 02:00,02:20,3", "Set the date order"),
        (f"node,start,end,flow\nJ29,{TIMES},3\nJ29,{TIMES},3", "test 2 repeats"),
    ],
)
def test_bad_tables_are_refused_by_name(tmp_path, town, text, said):
    with pytest.raises(InputError, match=said) as raised:
        read(tmp_path, town, text)
    assert "tests.csv" in str(raised.value)
