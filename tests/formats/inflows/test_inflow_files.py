"""Inflows and the table of districts' meters, from their files to districts.csv."""

import csv

import numpy as np
import pytest
from inflow_support import four_districts, inflow, write
from leaklocator import InputError, read_inflows, read_meters
from leaklocator.cli.arguments import main


def file(folder, text, name="table.csv"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def read(paths, **options):
    readings = read_inflows(paths, **options)
    return {sensor.tag: flow.tolist() for sensor, flow in zip(readings.sensors, (readings.values.T * 1000).round(6))}


def rows(path):
    with path.open(encoding="utf-8-sig") as stream:
        return list(csv.DictReader(stream))


def test_wide_long_and_one_file_for_each_logger(tmp_path):
    one, two = "2024-03-04 00:00", "2024-03-04 01:00"
    wanted = {"Battery Park": [1, 2], "Mill": [10, 20]}
    wide = f"Time;Battery Park [L/s];Mill [m3/h];Mill max [m3/h]\n{one};1,0;36;99\n{two};2,0;72;99\n"
    long = "time,tag,value,unit\n" + "".join(
        f"{time},{tag},{value},l/s\n" for tag, values in wanted.items() for time, value in zip((one, two), values)
    )
    own = [
        file(tmp_path, f"Time,Flow [l/s],Battery [V]\n{one},{a},3.6\n{two},{b},3.6\n", f"{tag}.csv")
        for tag, (a, b) in wanted.items()
    ]
    assert read(file(tmp_path, wide)) == read(file(tmp_path, long)) == read(own) == wanted


def test_units_and_tags_from_the_tables(tmp_path):
    path = write(tmp_path / "flows.csv", {"FT 1": [3.6, 7.2], "ft2": [1, 1]}, unit="")
    assert "taken as L/s" in read_inflows(path).warnings[-1]
    assert list(read(path, meters={"North": {"FT2": 1}})) == ["FT 1", "FT2"]
    assert read(path, sensors=file(tmp_path, "tag,kind,element,unit\nFT 1,flow,P7,m3/h\n")) == {"FT 1": [1, 2]}


def test_the_table_of_meters(tmp_path):
    text = "Our districts\nDMA;Meter;Direction;Note\n007;FT1;In;\n007;FT2;-1;old\n\nMill;FT2;;\n"
    assert read_meters(file(tmp_path, text)) == {"007": {"FT1": 1, "FT2": -1}, "Mill": {"FT2": 1}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2\n", "not a table of districts' meters"),
        ("district,meter,way\nA,x,out\n", "no column called direction"),
        ("district,meter,direction\n", "lists no meter"),
        ("district,meter,direction\nA,x,in\nA,,in\n", "row 3 has no meter"),
        ("district,meter,direction\nA,x,up\n", "row 2: unknown direction 'up'"),
        ("district,meter,direction\nA,x,in\nA,x,out\n", "row 3: x reads both into and out of A"),
        ("district,meter,direction,format_version\nA,x,in,2\n", "version 2"),
    ],
)
def test_bad_tables_of_meters(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_meters(file(tmp_path, text))


def test_the_command_needs_no_network(tmp_path, capsys):
    flows = four_districts()
    mill, passing = flows.pop("Mill"), inflow(42 + 7 / 24, seed=9)
    path = write(tmp_path / "flows.csv", {**flows, "FT1": mill + passing, "FT2": passing})
    meters = file(tmp_path, "district,meter,direction\n=Mill,FT1,in\n=Mill,FT2,out\n")
    command = ["detect", "--flows", path, "--district-meters", str(meters), "--out", str(tmp_path / "out")]
    assert main(command) == 0
    assert "Where to go first:\n     =Mill: confirmed" in capsys.readouterr().out
    listed, onsets = rows(tmp_path / "out" / "districts.csv"), rows(tmp_path / "out" / "onsets.csv")
    assert [(row["zone"], row["status"], row["onset"]) for row in listed] == [
        ("'=Mill", "confirmed", "1"),
        ("Harbour", "new", "2"),
        ("Quarry", "unread", ""),
        ("Abbey", "normal", ""),
    ]
    assert [(row["start"], row["status"]) for row in onsets] == [(row["since"], row["status"]) for row in listed[:2]]
    now, usual, excess = (float(listed[0][f"{name}_lps"]) for name in ("night", "usual", "excess"))
    assert np.isclose(now - usual, excess, atol=0.002) and excess == pytest.approx(15, rel=0.15)

    for more, message in ((["--levels", path], "tank levels need a network"), (["--pipes", "p.shp"], "inflows alone")):
        assert main(command + more) == 2
        assert message in capsys.readouterr().err


def _long_table(path, header, row, tags, count):
    times = np.datetime64("2024-05-01T00:00") + np.arange(count) * np.timedelta64(1, "h")
    path.write_text(
        "\n".join(
            [
                header,
                *(row.format(tag=tag, time=time, q=tag + at % 7 / 8) for tag in tags for at, time in enumerate(times)),
            ]
        )
    )
    return path


@pytest.mark.parametrize("header", ["DMA", "Gebiet"])
def test_districts_may_be_numbered_in_a_table_that_is_sorted_by_them(tmp_path, header):
    readings = read_inflows(_long_table(tmp_path / "q.csv", f"{header},Time,Flow", "{tag},{time},{q}", (4, 15), 600))
    assert [sensor.tag for sensor in readings.sensors] == ["4", "15"]
    assert readings.values[1].tolist() == pytest.approx([0.004125, 0.015125])


@pytest.mark.parametrize("places", ["CENTRE_X,CENTRE_Y", "Rechtswert,Hochwert"])
def test_a_districts_place_is_not_offered_as_its_night_flow(tmp_path, places):
    header = f"Time,DMA_ID,{places},MIN_NIGHT_FLOW,NET_MIN_NIGHT_FLOW"
    path = _long_table(tmp_path / "q.csv", header, "{time},Z{tag},1.{tag},52.{tag},{q},{q}", (4, 5), 40)
    with pytest.raises(InputError, match="the columns MIN_NIGHT_FLOW, NET_MIN_NIGHT_FLOW"):
        read_inflows(path)


@pytest.mark.parametrize("header", ["C [L/s]", "M (m3/h)", "m [L/s]"])
def test_one_meter_with_a_name_like_a_unit(tmp_path, header):
    (tmp_path / "q.csv").write_text(f"time,{header}\n2024-05-01 00:00,3.5\n2024-05-01 01:00,3.6\n")
    assert [sensor.tag for sensor in read_inflows(tmp_path / "q.csv").sensors] == [header[0]]


def test_a_guessed_code_page_of_the_meters_is_said(tmp_path):
    (tmp_path / "m.csv").write_bytes("district,meter,direction\nŻerań,F1,in\n".encode("cp1250"))
    read_meters(tmp_path / "m.csv", warnings=(warnings := []))
    assert "set the encoding" in warnings[0]
