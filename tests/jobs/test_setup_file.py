"""A setup as a file: what is written comes back, and what a person types is read or named."""

import dataclasses
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from leaklocator import InputError, ReadOptions, Settings
from leaklocator.estimator.model.readings import SENSOR_KINDS, Sensor
from leaklocator.formats.assets.roles import KINDS, ROLES
from leaklocator.formats.layers.fields import JUNCTION_FIELDS, PIPE_FIELDS, FieldMap
from leaklocator.jobs.declarations import FEEDS, JOBS, OPTIONS, SECTIONS
from leaklocator.jobs.roles import FIELD_ROLES
from leaklocator.jobs.setup import Feed, Setup, Simulation
from leaklocator.jobs.setup_file import fill, from_text, read_setup, to_text, write_setup

MANUAL = (Path(__file__).resolve().parents[2] / "docs" / "setup.md").read_text(encoding="utf-8")
START = "[setup]\nformat_version = 1\n"
PRESSURES = FEEDS[0]


def everything(folder):
    """No option that is saved has its default."""
    corrections = ReadOptions("dmy", ",", "cp1250", None, "Blatt 2", {"#3": "tag", "A;B=C": "bar"}, 2, "psi", "UTC")
    corrections = dataclasses.replace(corrections, good=["0", '"ok"'], no_reading=[-1, 9999.5])
    return Setup(
        inp=str(folder / "rețea 100%.inp"),
        crs='LOCAL_CS["Site; north"]',
        junctions=f"{folder / 'gis' / 'net.gpkg'}|nodes",
        pipes=str(folder.parent / "mains.shp"),
        sources={"R=1": None, "R2": 85.25},
        marks={"prv:553200.5 145300": 30.0, "tank:T=1": None},
        mends=("gap:12+15#2", "twice"),
        only=("Zone; haute",),
        terrain=str(folder / "dem.tif"),
        meanings={"pipes.état:a=b; c": "abandoned"},
        tolerance=0.0,
        assets={kind: str(folder / f"{kind}.csv") for kind in KINDS},
        fields={"pipe_id": "ASSET", "pipe_bore": ""},
        record=str(folder / "leaks.gpkg"),
        sensors_table=str(folder / "sensors.csv"),
        sensors=(Sensor("PT; 1", "pressure", "J1", "bar", 0.0), Sensor("# 2", "flow", "=1+1", reversed=True)),
        unpicked=(Sensor("J9", "head", "J9"),),
        feeds=(Feed(None, str(folder / "a.xlsx"), options=corrections), Feed("flow", str(folder / "b.csv"))),
        options=dataclasses.replace(corrections, time_zone="Europe/Rome"),
        inflows=(str(folder / "north;1.csv"), str(folder / "south.csv")),
        district_meters=str(folder / "meters.csv"),
        baseline="2024-03-04/2024-03-05",
        event="2024-03-11T00:00+01:00/2024-03-12T00:00+01:00",
        onset="last",
        period="2024-03-01/2024-03-02",
        hydrant_tests=str(folder / "tests.xlsx"),
        dry=("P1", "#2"),
        settings=Settings("gsi", "lcsm", True, 7, 2, 0.5, 1e-7, 1, ("PT; 1",), ("valve=P=2",), ("draw",)),
        count=0,
        allowed=("J1",),
        allow_file=str(folder / "hydrants.csv"),
        simulation=Simulation(
            *(8, 0, (("P1", 2.0), ("P1", 3.0)), (("J1", 4.5),), 0, (1.0, 2.0), ("draw=J1@2",), True, True),
            *((("pipes", 0.05),), 900, 2, 7.5, 2**60 + 1),
        ),
    )


def test_each_part_of_a_setup_is_declared_and_each_job_can_tell_its_options_apart():
    def keys(value, prefix=""):
        for name, part in vars(value).items():
            yield from keys(part, f"{name}.") if dataclasses.is_dataclass(part) else [prefix + name]

    declared = {option.key for options in JOBS.values() for option in options}
    whole = {key.partition(".")[0] if key.startswith(("assets.", "feeds.", "fields.")) else key for key in declared}
    assert whole == set(keys(Setup()))
    for options in JOBS.values():
        for names in (
            [each.flag for each in options if each.flag],
            [each.parameter for each in options if each.parameter],
        ):
            assert len(set(names)) == len(names)
        assert all(name in OPTIONS for option in options for name in option.replaces)
    layers = {**dict.fromkeys(vars(FieldMap()), ""), **{role: layer for role, (layer, _) in ROLES.items()}}
    layers |= {**dict.fromkeys(JUNCTION_FIELDS, "junctions"), **dict.fromkeys(PIPE_FIELDS, "pipes")}
    assert {name: role.layer for name, role in FIELD_ROLES.items()} == layers


def test_a_setup_cannot_be_changed():
    fields = {"pipe_id": "A"}
    setup = Setup(fields=fields)
    fields["pipe_id"] = "B"
    with pytest.raises(TypeError):
        setup.fields["pipe_id"] = "C"
    assert setup.fields == {"pipe_id": "A"}


def test_all_comes_back_after_the_folder_moved(tmp_path):
    old, new = tmp_path / "a" / "José", tmp_path / "b" / "Ștefan"
    setup = everything(old)
    assert not [each.name for group in SECTIONS.values() for each in group if each.value_in(setup) == each.default]
    write_setup(setup, old / "town.ini")
    assert str(tmp_path) not in (old / "town.ini").read_text(encoding="utf-8")
    new.parent.mkdir()
    assert read_setup(old.rename(new) / "town.ini") == everything(new)


def test_a_path_out_of_a_linked_folder_holds_by_either_name(tmp_path):
    (tmp_path / "deep" / "down").mkdir(parents=True)
    (tmp_path / "link").symlink_to(tmp_path / "deep" / "down")
    setup = Setup(inp=str(tmp_path / "town.inp"))
    write_setup(setup, tmp_path / "link" / "s.ini")
    assert read_setup(tmp_path / "link" / "s.ini") == read_setup(tmp_path / "deep" / "down" / "s.ini") == setup


NAMES = st.text(st.sampled_from([*'ab1 ;#=,"[]:%\\|é\n\t']), min_size=1, max_size=6)


@given(st.lists(NAMES, min_size=1, max_size=3), st.sampled_from(SENSOR_KINDS))
def test_any_name_comes_back_or_is_refused(names, kind):
    sensors = tuple(Sensor(name, kind, name) for name in names)
    options = ReadOptions(sheet=f'"{names[0]}"' if kind == "flow" else names[0], columns=dict.fromkeys(names, "bar"))
    setup = Setup(dry=tuple(names), sources=dict.fromkeys(names), sensors=sensors, options=options)
    if all(name == name.strip() and "\n" not in name for name in names):
        assert from_text(to_text(setup, "s.ini"), "s.ini") == setup
    else:
        with pytest.raises(InputError, match="line break"):
            to_text(setup, "s.ini")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_as_typed_on_windows(tmp_path, encoding):
    text = (
        '\n; Mine\n[Setup]\nFormat_Version=1\n\n[network]\nINP = "new\\rețea.inp"\nvalves = ..\\gis.gpkg|valves\n'
        '[readings north]\nfile = today\\n.csv \nkind = "Pressure"\ncolumns =\n  # a note\n  #3 = bar\n\n\tCode=tag\n'
        "[locate]\ndry = P1; P2;\nprocess_noise = 0,5\nas_published = Yes\nbaseline =\n"
    )
    (tmp_path / "s.ini").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert read_setup(tmp_path / "s.ini") == Setup(
        inp=str(tmp_path / "new" / "rețea.inp"),
        assets={"valves": f"{tmp_path.parent / 'gis.gpkg'}|valves"},
        feeds=(
            Feed(
                "pressure", str(tmp_path / "today" / "n.csv"), options=ReadOptions(columns={"#3": "bar", "Code": "tag"})
            ),
        ),
        dry=("P1", "P2"),
        settings=Settings(process_noise=0.5, as_published=True),
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "is not a setup. Start it with"),
        ("[JUNCTIONS]\nJ1 10\n", "line 2 is not part of a setup"),
        ("inp = a.inp", "line 1"),
        ("[setup]\nformat_version = 2\n[watch]\nnew = 1", "format_version = 2, from a newer Leak Locator. Update"),
        (START + "inp = a.inp", "format_version = 1 alone"),
        (START + "[netwrok]", "unknown section [netwrok]. Choose among network,"),
        (START + "[locate]\n[Locate]", "repeat no section"),
        (START + "[locate]\ndry = 1\ndry = 2", "line 5"),
        (START + "[locate]\ncolour = red", "[locate] colour: There is no such key here. Choose among baseline,"),
        (START + "[locate]\nmax_leaks = two", "[locate] max_leaks: 'two' is not a number"),
        (START + "[locate]\nmax_leaks = 2.5", "max_leaks: '2.5' is not a whole number"),
        (START + "[locate]\nmax_leaks = 0", "max_leaks: 0 is too small. Give 1 or more"),
        (START + "[locate]\nprocess_noise = 1,200", "process_noise: '1,200' is not a number"),
        (START + "[locate]\nas_published = maybe", "as_published: There is no 'maybe'. Choose among 'yes', 'no'"),
        (START + "[locate]\nconfirmed = gremlin", "confirmed: 'gremlin' names no cause"),
        (START + "[locate]\nevent = a/b\n  onset = 1", "event: It takes one value"),
        (START + "[network]\nfields = colour=REF", "[network] fields: There is no colour"),
        (START + "[readings]\nclock = noon", "[readings] clock: Unknown clock"),
        (START + "[readings 1]\nfile = a.csv", "[readings 1] kind: It is missing"),
        (
            START + "[readings 1]\nfile = a.csv\nkind = flow\ntime_zone = UTC",
            "[readings 1] time_zone: There is no such",
        ),
        (START + "[sensors]\nsensors = PT1, pressure, J1", "Cannot read the sensor 'PT1, pressure, J1'. Write tag;"),
        (START + "[simulate]\nleak_lps = 1", "leak_lps: Give two numbers"),
        (START + "[network]\ninp = é.inp", "not in Unicode. Save it again"),
    ],
)
def test_a_fault_is_named_with_its_file_key_and_remedy(tmp_path, text, words):
    (tmp_path / "s.ini").write_bytes(text.encode("cp1252"))
    with pytest.raises(InputError, match=re.escape(words)) as caught:
        read_setup(tmp_path / "s.ini")
    assert str(tmp_path / "s.ini") in str(caught.value)


def test_a_missing_file_stops_only_the_jobs_that_read_it(tmp_path):
    path, record = str(tmp_path / "s.ini"), str(tmp_path / "leaks.gpkg")
    write_setup(Setup(feeds=(Feed(None, str(tmp_path / "gone.csv")),), record=record), path)
    assert fill("check", path, {}).record == fill("record", path, {}).record == record
    with pytest.raises(InputError, match=r"s\.ini, record: there is no file .*leaks\.gpkg\. Put it there"):
        fill("locate", path, {})
    with pytest.raises(InputError, match=r"s\.ini, file: there is no file .*gone\.csv"):
        fill("locate", path, {OPTIONS["record"]: ""})


def test_what_is_given_overrides_the_file(tmp_path):
    def feed(kind, name, **corrections):
        (tmp_path / name).touch()
        return Feed(kind, str(tmp_path / name), options=ReadOptions(**corrections))

    path, flows = str(tmp_path / "s.ini"), feed("flow", "q.csv")
    saved = Setup(feeds=(feed("pressure", "p.csv", unit="bar"), flows), fields={"pipe_id": "A", "length": "L"})
    settings = Settings(max_leaks=1, ruled_out=("draw",))
    write_setup(dataclasses.replace(saved, baseline="a/b", event="c/d", dry=("P1",), settings=settings), path)
    values = {"onset": "2", "fields": (("pipe_id", "B"),), "dry": ("P2",), "confirmed": ("draw",), "ruled_out": ()}
    setup = fill("locate", path, {PRESSURES: ("today.csv",), **{OPTIONS[name]: each for name, each in values.items()}})
    assert setup == Setup(
        feeds=(flows, Feed("pressure", "today.csv", options=ReadOptions(unit="bar"))),
        fields={"pipe_id": "B", "length": "L"},
        onset="2",
        dry=("P2",),
        settings=Settings(max_leaks=1, confirmed=("draw",)),
    )

    write_setup(
        dataclasses.replace(saved, feeds=(saved.feeds[0], other := feed("pressure", "o.csv", unit="psi"))), path
    )
    assert fill("locate", path, {PRESSURES: (other.path,)}).feeds == (other,)
    with pytest.raises(InputError, match="does not say how to read today.csv"):
        fill("locate", path, {PRESSURES: ("today.csv",)})


def test_the_manual_has_every_key():
    for section, options in SECTIONS.items():
        (row,) = (line for line in MANUAL.splitlines() if line.startswith(f"| `[{section}]`"))
        assert re.findall(r"`(\w+)`", row.split("|")[2]) == [option.name for option in options]
