"""The leak record: its file, its changes, and what it tells a run."""

import json
import shutil
import sqlite3
import subprocess
import time
from contextlib import closing
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from pathlib import Path

import numpy as np
import pytest
from leaklocator.errors import InputError
from leaklocator.estimator.fit.operation import model_conditions
from leaklocator.estimator.hydraulics.solver import Solver
from leaklocator.estimator.model.readings import Period
from leaklocator.estimator.settings import Settings
from leaklocator.formats.record import geopackage, history, keeping, requests
from leaklocator.formats.record.entries import Entry
from leaklocator.formats.record.informing import inform, settle
from leaklocator.formats.record.summary import scored, summarise
from leaklocator.formats.results.vector import parse_crs, reproject
from street import CRS, at, street

NETWORK = street()


def day(number):
    return datetime(2024, 3, number)


def periods(baseline, event):
    return Period(day(baseline), day(baseline + 1)), Period(day(event), day(event + 1))


LEAK = keeping.Suspect("b", 2.0, ("b", "c"), 200.0, day(10))


@pytest.fixture
def path(tmp_path):
    geopackage.create(tmp_path / "Ștefan.gpkg", CRS, parse_crs(CRS).to_wkt("WKT1_GDAL"))
    change(tmp_path / "Ștefan.gpkg", keeping.suspect, [LEAK], day(11))
    return tmp_path / "Ștefan.gpkg"


def change(path, how, *arguments, **options):
    return keeping.change(path, NETWORK, reproject, lambda entries: how(entries, NETWORK, *arguments, **options))


def sql(path, statement):
    with closing(sqlite3.connect(path)) as base, base:
        return base.execute(statement).fetchall()


def test_from_suspected_to_repaired_as_gdal_reads_it(path):
    import geopandas

    change(path, keeping.suspect, [replace(LEAK, pipe_id="c", area=("c", "d"), began=day(12))], day(13))
    change(path, keeping.mark, 1, "confirmed", day(14), xy=at(330, 3))
    entries = change(path, keeping.mark, 1, "repaired", day(20), note="=joint; split")
    (row,) = geopandas.read_file(path).itertuples()
    assert (row.status, row.pipe_id, row.found_on, row.in_area, row.miss_m) == ("repaired", "c", "d", 1, 80.1)
    assert (row.lost_m3, row.geometry.coords[0], row.note) == (2 * 86.4 * 10, at(330, 3), "=joint; split")
    assert str(row.began)[:10] == "2024-03-10" and geopandas.read_file(path).crs == parse_crs(CRS)
    assert keeping.read(path, CRS, reproject) == tuple(entries)
    assert keeping.read(path, "EPSG:4326", reproject)[0].xy == pytest.approx((9.0042, 45.1535), abs=1e-4)
    assert len(change(path, keeping.suspect, [replace(LEAK, began=day(25))], day(26))) == 2


def test_the_score_counts_only_marked_places_and_dry_areas(path):
    def score():
        found = summarise(scored(keeping.read(path, CRS, reproject), NETWORK), day(30))
        return found.held, found.searches, found.unmarked

    sql(path, "UPDATE leaks SET status = 'Confirmed'")  # by hand, with the point left where the run put it
    assert score() == (0, 0, 1)
    change(path, keeping.mark, 1, "confirmed", day(14), pipe_id="b")
    assert score() == (1, 1, 0)
    change(path, keeping.mark, 1, "confirmed", day(14), xy=at(200, -98))
    assert score() == (0, 1, 0)
    (entry,) = change(path, keeping.mark, 1, "dry", day(14))
    change(path, keeping.set_dry, ["f"], [], day(15))
    assert score() == (0, 1, 0) and (entry.xy, entry.confirmed, entry.lost_m3) == (at(200, -98), day(14), None)


@pytest.mark.skipif(not shutil.which("ogr2ogr"), reason="needs GDAL's programs")
def test_a_copy_that_a_gis_indexed_and_extended_stays_whole(path):
    copy = path.with_name("copy.gpkg")
    subprocess.run(["ogr2ogr", "-t_srs", "EPSG:3857", copy, path], check=True)
    sql(copy, "ALTER TABLE leaks ADD COLUMN crew TEXT DEFAULT 'north'")
    (entry,) = change(copy, keeping.mark, 1, "confirmed", day(14), xy=at(230, 3))
    assert entry.found_on == "c" and sql(copy, "SELECT crew FROM leaks") == [("north",)]
    assert sql(copy, "SELECT minx FROM rtree_leaks_geom")[0][0] == pytest.approx(1_002_201, abs=5)


def test_bad_records_and_changes_are_refused_and_change_nothing(path):
    before = path.read_bytes()
    for arguments, options, message in (
        ((7, "dry", day(14)), {}, "no entry 7"),
        ((1, "confirmed", day(2)), {}, "before the leak began"),
        ((1, "confirmed", day(14)), {"xy": at(5000, 0)}, "over 100 m"),
        ((None, "confirmed", day(14)), {"pipe_id": "z"}, "no pipe z"),
    ):
        with pytest.raises(InputError, match=message):
            change(path, keeping.mark, *arguments, **options)
    with pytest.raises(InputError, match="never replaced"):
        geopackage.create(path, None, "")
    assert path.read_bytes() == before
    for statement, message in (
        ("UPDATE leaks SET status = 'wet'", "entry 1: the status is 'wet'"),
        ("UPDATE leaks SET began = 'Monday'", "entry 1: cannot read 'Monday' as began"),
        ("UPDATE leaks SET version = 3", "newer Leak Locator"),
        ("DROP TABLE leaks", "not a leak record"),
    ):
        sql(path, statement)
        with pytest.raises(InputError, match=message):
            keeping.read(path, CRS, reproject)
    path.write_text("no database" * 20)
    with pytest.raises(InputError, match="Cannot read the leak record"):
        keeping.read(path, CRS, reproject)


def test_a_known_leak_enters_the_model_at_its_size_until_it_is_repaired():
    leak = Entry("confirmed", 1, "b", flow_lps=3.0, began=day(2), xy=at(175, 0))
    network, _ = inform(NETWORK, [leak], *periods(5, 12))
    conditions = model_conditions(network, np.datetime64("2024-03-12T00:00:00") + 3600 * np.arange(24))
    assert Solver(network).solve(conditions).flow[0] - conditions.demand.sum() == pytest.approx(0.003, rel=1e-3)
    assert network.emitters[1] == pytest.approx(3 * network.emitters[0], rel=0.01)
    for other in (
        {"status": "suspected"},
        {"began": day(8)},
        {"status": "repaired", "repaired": day(4)},
        {"xy": at(9e3, 0)},
    ):
        assert inform(NETWORK, [replace(leak, **other)], *periods(5, 12))[0] is NETWORK
    between, _ = inform(NETWORK, [replace(leak, status="repaired", repaired=day(8))], *periods(5, 12))
    assert not between.emitters and "were repaired" in between.warnings[0]


def test_dry_pipes_count_unless_the_leak_was_found_there_or_the_id_moved():
    area = Entry("dry", 1, "b", ("b", "c"), searched=day(13), xy=at(150, 0))
    stranger = Entry("dry", 2, "d", searched=day(13), xy=at(100, -100))
    found = Entry("confirmed", 3, began=day(12), xy=at(250, 0))
    assert inform(NETWORK, [area, stranger], *periods(5, 12), {"f": day(13)})[1] == ("f", "b", "c")
    assert inform(NETWORK, [area, found], *periods(5, 12))[1] == ("b",)
    assert inform(NETWORK, [area], *periods(20, 27))[1] == ()


def undo(path, number):
    return keeping.change(path, NETWORK, reproject, undo=number)


def test_unticking_dry_keeps_what_a_person_added(path):
    sql(path, "ALTER TABLE leaks ADD COLUMN photo TEXT")
    change(path, keeping.set_dry, ["a", "d", "f"], [], day(15))
    sql(path, "UPDATE leaks SET note = 'Dog in yard' WHERE pipe_id = 'd'")
    sql(path, "UPDATE leaks SET photo = 'f.jpg' WHERE pipe_id = 'f'")
    entries = change(path, keeping.set_dry, [], ["a", "d", "f"], day(16))
    assert [(each.pipe_id, each.status, each.note) for each in entries[1:]] == [
        ("d", "suspected", "Dog in yard"),
        ("f", "suspected", ""),
    ]
    assert inform(NETWORK, entries, *periods(5, 12))[1] == ()
    _, again, _ = change(path, keeping.set_dry, ["d"], [], day(17))
    assert (again.status, again.note, again.searched) == ("dry", "Dog in yard", day(17))


def test_a_status_that_goes_back_keeps_the_place_the_dates_and_the_note(path):
    change(path, keeping.mark, 1, "confirmed", day(14), xy=at(390, 3), note="Ferrule")
    (repaired,) = change(path, keeping.mark, 1, "repaired", day(20), note="Clamped")
    (dry,) = change(path, keeping.mark, 1, "dry", day(21))
    assert (dry.xy, dry.confirmed, dry.repaired, dry.note) == (at(390, 3), day(14), day(20), "Ferrule\nClamped")
    assert inform(NETWORK, [dry], *periods(5, 12))[1] == ("b", "c")
    reopened = change(path, keeping.mark, 1, "confirmed")
    assert not any("were repaired" in text for text in inform(NETWORK, reopened, *periods(15, 22))[0].warnings)
    assert change(path, keeping.mark, 1, "repaired") == [replace(repaired, searched=day(21))]


def test_a_run_added_again_replaces_only_what_a_run_gave(path):
    (entry,) = change(path, keeping.suspect, [replace(LEAK, pipe_id="c", flow_lps=2.5)], day(12))
    assert (entry.pipe_id, entry.xy, entry.flow_lps) == ("c", at(250, 0), 2.5)
    keeping.change(path, NETWORK, reproject, lambda entries: [replace(entries[0], xy=at(280, 4))])
    sql(path, "UPDATE leaks SET flow_lps = 1.7, began = '2024-03-10T14:00:00'")
    for _ in range(2):
        (entry,) = change(path, keeping.suspect, [LEAK], day(13))
        assert (entry.xy, entry.flow_lps, entry.began) == (at(280, 4), 1.7, datetime(2024, 3, 10, 14))


def test_a_typed_loss_stays_and_counts_until_it_is_emptied(path):
    change(path, keeping.set_dry, ["f"], [], day(15))
    sql(path, "UPDATE leaks SET lost_m3 = 500")
    entries = change(path, keeping.mark, 1, "repaired", day(20))
    assert sql(path, "SELECT lost_m3 FROM leaks") == [(500,), (500,)] and summarise(entries, day(30)).lost_m3 == 500
    sql(path, "UPDATE leaks SET lost_m3 = NULL")
    assert keeping.change(path, NETWORK, reproject)[0].lost_m3 == 1728
    assert change(path, keeping.mark, 1, "repaired", flow_lps=1.0)[0].lost_m3 == 864


def test_a_new_entry_beside_an_added_run_is_its_own(tmp_path):
    run = {"inputs": {"event": "2024-03-10/2024-03-11"}, "dry": ["a"], "leaks": [{**vars(LEAK), "began": None}]}
    (tmp_path / "summary.json").write_text(json.dumps(run))
    request = requests.Request(str(tmp_path / "summary.json"), status="confirmed", pipe_id="f")
    entries = requests.carry_out(request, str(tmp_path / "new.gpkg"), NETWORK, reproject, "", None)
    assert [(each.status, each.pipe_id) for each in entries] == [("suspected", "b"), ("dry", "a"), ("confirmed", "f")]


def test_every_change_can_be_undone_and_so_can_an_undo(path):
    sql(path, 'ALTER TABLE leaks ADD COLUMN "crew ""A""" BLOB')
    sql(path, 'UPDATE leaks SET "crew ""A""" = x\'00ff\'')
    everything = 'SELECT fid, geom, status, flow_lps, confirmed, repaired, found_on, note, "crew ""A""" FROM leaks'
    states = []
    for how in (
        lambda entries: keeping.mark(entries, NETWORK, 1, "repaired", day(20), xy=at(330, 3), flow_lps=4, note="{a}"),
        lambda entries: keeping.set_dry(entries, NETWORK, ["f"], [], day(21)),
        lambda entries: [],
    ):
        states.append(sql(path, everything))
        keeping.change(path, NETWORK, reproject, how)
    said = [change.describe() for change in keeping.changes(path)]
    assert "Status from suspected to repaired; Leak size (L/s) from 2.0 to 4.0" in said[1]
    assert said[3] == "Entry 1 deleted: repaired, b, {a}. Entry 2 deleted: searched and dry, f."
    for state in reversed(states):
        undo(path, history.last_in_force(keeping.changes(path)).number)
        assert sql(path, everything) == state
    assert undo(path, 7)[0].lost_m3 == 3456 and sql(path, everything) == states[1]
    assert history.last_in_force(keeping.changes(path)).number == 2


def test_an_undo_overwrites_nothing_that_was_entered_since(path):
    change(path, keeping.mark, 1, "confirmed", day(14), flow_lps=3)
    change(path, keeping.mark, 1, "confirmed", note="Ferrule")
    sql(path, "UPDATE leaks SET flow_lps = 5")
    before = path.read_bytes()
    for number, message in ((1, "entry 1 has changed again"), (2, "entry 1 has changed again"), (9, "no change 9")):
        with pytest.raises(InputError, match=message):
            undo(path, number)
    assert path.read_bytes() == before
    sql(path, "UPDATE leaks SET flow_lps = 3, confirmed = '2024-03-14T00:00:00'")  # as another program spells it
    (entry,) = undo(path, 2)
    assert (entry.status, entry.flow_lps, entry.note) == ("suspected", 2, "Ferrule")
    sql(path, "UPDATE leaks_history SET old = 'oops' WHERE fid = 2")
    with pytest.raises(InputError, match="row 2 of the table leaks_history"):
        keeping.changes(path)


def test_a_record_of_version_1_is_read_as_it_is_and_upgraded_whole(tmp_path):
    path = Path(shutil.copyfile(Path(__file__).parent / "data/version-1.gpkg", tmp_path / "old.gpkg"))
    sql(path, "UPDATE leaks SET lost_m3 = 77 WHERE fid = 2")
    before, cells = path.read_bytes(), sql(path, "SELECT * FROM leaks")
    assert {row[-1] for row in cells} == {1} and keeping.changes(path) == []
    assert [each.typed_m3 for each in keeping.read(path, CRS, reproject)] == [None, 77, None, None]
    with pytest.raises(InputError, match="no entry 9"):
        change(path, keeping.mark, 9, "dry")
    assert path.read_bytes() == before
    keeping.change(path, NETWORK, reproject)
    assert [row[:-2] for row in sql(path, "SELECT * FROM leaks")] == [(*row[:-1], 2) for row in cells]
    assert change(path, keeping.mark, 4, "repaired", flow_lps=2.0)[3].lost_m3 == 2592


@pytest.mark.parametrize(
    "text", ["2024-03-13T22:30:00.000Z", "2024-03-14T00:30:00+02", "2024/03/13 17:00:00-0530", "2024-03-14 07:30"]
)
def test_a_time_with_a_zone_is_read_on_the_local_clock_and_left_as_it_is(path, text, monkeypatch):
    sql(path, f"UPDATE leaks SET confirmed = '{text}'")
    wanted, tokyo = datetime(2024, 3, 14, 7, 30), timezone(timedelta(hours=9))
    assert keeping.read(path, CRS, reproject, tokyo)[0].confirmed == requests.read_time(text, tokyo) == wanted
    if hasattr(time, "tzset"):
        with monkeypatch.context() as computer:
            computer.setenv("TZ", "JST-9")
            time.tzset()
            (entry,) = change(path, keeping.mark, 1, "repaired", day(20))
        time.tzset()
        assert entry.confirmed == wanted and sql(path, "SELECT confirmed FROM leaks") == [(text,)]


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857"])
def test_a_place_is_written_in_the_records_crs_or_not_at_all(tmp_path, crs):
    path, nowhere = tmp_path / "other.gpkg", replace(NETWORK, crs=None)
    geopackage.create(path, crs, parse_crs(crs).to_wkt("WKT1_GDAL"))
    change(path, keeping.suspect, [LEAK], day(11))
    entries = keeping.read(path, None, reproject)
    assert entries[0].xy == pytest.approx(reproject(np.array([at(150, 0)]), CRS, crs)[0])
    assert "has no CRS" in inform(nowhere, entries, *periods(5, 12))[0].warnings[0]
    before = path.read_bytes()

    def tick(entries):
        return keeping.set_dry(entries, NETWORK, ["f"], [], day(15))

    with pytest.raises(InputError, match="Give the network's CRS"):
        keeping.change(path, nowhere, reproject, tick)
    if crs == "EPSG:4326":
        with pytest.raises(InputError, match="does not fit the CRS"):
            keeping.change(path, NETWORK, lambda xy, *_: xy, tick)  # as QGIS does with a CRS that it does not know
    assert path.read_bytes() == before


@pytest.mark.parametrize("text", ["leak=b", "leak=c", "leak=d", "leak"])
def test_a_confirmation_ends_with_the_repair(text):
    def left(entries, baseline, event):
        network, settings = settle(NETWORK, entries, *periods(baseline, event), Settings(confirmed=(text, "valve=b")))
        assert bool(network.warnings) == (text not in settings.confirmed) and "valve=b" in settings.confirmed
        return text in settings.confirmed

    found = Entry("confirmed", 1, "b", ("b", "c"), flow_lps=2, began=day(10), xy=at(350, 0))
    repaired = replace(found, status="repaired", repaired=day(20))
    assert left([found], 5, 15) and left([repaired], 5, 10) and left([], 5, 25)
    assert not left([repaired], 5, 25) and not left([repaired], 5, 15) and not left([repaired], 2, 5)
    assert not left([found], 12, 15)  # it is in the model
    assert left([repaired, replace(found, number=2, status="suspected", began=day(25), pipe_id="d")], 5, 25)
    assert left([Entry("repaired", 1, began=day(10), repaired=day(20), xy=at(200, -100))], 5, 25) == (text != "leak")
