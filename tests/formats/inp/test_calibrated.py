"""calibrated.inp, replayed in EPANET and compared with the user's file."""

import csv
import json
import re
from dataclasses import replace

import leaklocator
import numpy as np
import pytest
from calibration_support import calibrated, measured, period_of, replay_errors
from inp_support import MODEL, edited, write
from leaklocator import cli
from leaklocator.estimator.calibration.result import rms
from leaklocator.formats.inp.calibrated import calibrated_inp
from leaklocator.formats.inp.epanet import open_model
from leaklocator.formats.inp.text import parse_text
from leaklocator.formats.results.calibration import agreements, verdict

GAUGES, METERS = ["J1", "J2", "J3", "J4", "J5", "J7", "J9", "T1"], ["U1", "P4"]
PUMPED = """\
[TITLE]
A pump, a tank and a PRV ; in {units}
[JUNCTIONS]
;ID  Elev  Demand  Pattern
 A    {h10}   0
 B    {h10}   {q5}      day   ;the mill
 C    {h10}   {q5}      day
 D    0     {q5}
 E    0     {q5}      day
[RESERVOIRS]
 R    {h10}
[TANKS]
 T    {h50}   {h3}   0   {h10}   {h10}   0
[PIPES]
 P1   A  B  {h900}  {d150}  120  0  Open  ;trunk
 P2   B  C  {h900}  {d150}  120  Open
 P3   C  T  {h900}  {d150}  120
 P4   D  E  {h900}  {d100}  120
[PUMPS]
 U    R  A  HEAD lift
[VALVES]
 V    B  D  {d150}  PRV  {p30}
[DEMANDS]
 C    {q5}   day    ;homes
 C    {q2}   works  ;industry
[PATTERNS]
;by the hour
 day  0.4 0.3 0.3 0.4 0.6 1.0 1.5 1.7 1.4 1.2 1.1 1.1  ;morning
 day  1.2 1.1 1.0 1.0 1.2 1.5 1.6 1.4 1.2 0.9 0.7 0.5
 works 0 0 0 0 0 0 0 1 2 2 2 1 1 2 2 2 1 0 0 0 0 0 0 0
[CURVES]
 lift {q30} {h60}
[CONTROLS]
 LINK U CLOSED IF NODE T ABOVE {h5}
 LINK U OPEN IF NODE T BELOW {h3}
[OPTIONS]
 Units {units}
[COORDINATES]
 A 0 0
[END]
"""


def pumped(units="LPS"):
    scales = (
        {"h": 1 / 0.3048, "q": 15.8503, "d": 1 / 25.4, "p": 1.42159} if units == "GPM" else dict.fromkeys("hqdp", 1)
    )
    text = re.sub(r"\{([hqdp])(\d+)\}", lambda match: f"{scales[match[1]] * int(match[2]):.6g}", PUMPED)
    return text.format(units=units)


def worn(text):
    """Rougher pipes, a lower PRV, and more demand."""
    text = re.sub(r"(PRV  )(\S+)", lambda match: f"{match[1]}{0.8 * float(match[2])}", text)
    return edited(("  120", "  90"), ("[OPTIONS]", "[OPTIONS]\n Demand Multiplier 1.1"), text=text)


def run(folder, model, truth, **options):
    return calibrated(folder, model, truth, [*"ABCDET"], ["U", "P3"], **options)


@pytest.mark.parametrize(("units", "first"), [("LPS", 0), ("GPM", 7), ("LPS", 19)])
def test_the_replay_starts_with_the_period_and_the_controls_stay(tmp_path, units, first):
    model = pumped(units)
    calibration, content = run(tmp_path, model, worn(model), first=first, hours=20)
    metres = 0.3048 if units == "GPM" else 1.0
    assert metres * rms(replay_errors(content, worn(model), first=first, hours=20).ravel()) < 0.1
    assert b"\n LINK U CLOSED IF NODE T ABOVE" in content and b"AT TIME" not in content
    [finding] = [each for each in calibration.findings if each.links == ("V",)]
    assert finding.numbers["size"][0] == pytest.approx(-6, abs=0.3)
    written = leaklocator.read_inp(tmp_path / "out" / "calibrated.inp")
    assert (written.start_clock, written.flow_unit) == (3600 * first, units)
    assert (written.node_ids, written.link_ids) == (calibration.network.node_ids, calibration.network.link_ids)


def test_a_pump_that_is_run_otherwise_gets_timed_controls_and_a_worn_one_a_curve(tmp_path):
    truth = edited(("ABOVE 5", "ABOVE 4.2"), ("BELOW 3", "BELOW 1.5"), ("lift 30 60", "lift 30 54"), text=pumped())
    calibration, content = run(tmp_path, pumped(), truth, first=2, hours=22)
    assert b";before calibration:  LINK U CLOSED IF NODE T ABOVE 5" in content and b"AT TIME" in content
    assert rms(replay_errors(content, truth, first=2, hours=22).ravel()) < 0.15
    [finding] = [each for each in calibration.findings if each.kind == "lift_off"]
    assert finding.numbers["size"][0] == pytest.approx(-0.1, abs=0.01)


@pytest.mark.parametrize("first", [0, 5, 13])
def test_one_of_everything_with_timers_and_rules(tmp_path, first):
    _, content = calibrated(tmp_path, MODEL, MODEL, GAUGES, METERS, first=first, hours=10)
    assert np.abs(replay_errors(content, MODEL, first=first, hours=10)).max() < 0.05
    assert (b"before calibration" in content) == bool(first)


def test_throttled_valves_get_their_losses(tmp_path):
    truth = edited(("TCV 40", "TCV 90"), ("drop 2 3", "drop 2 6"))
    _, content = calibrated(tmp_path, MODEL, truth, GAUGES, METERS, hours=10)
    assert rms(replay_errors(content, truth, hours=10).ravel()) < 0.1
    assert b"GPV V5_cal" in content and b"TCV 40" not in content


def test_a_setting_that_one_day_hands_to_the_next_is_written_out(tmp_path):
    model = edited(
        ("[OPTIONS]", " LINK V 22 AT CLOCKTIME 10 PM\n LINK V 30 AT CLOCKTIME 6 AM\n[OPTIONS]"), text=pumped()
    )
    _, content = run(tmp_path, model, model, first=24, hours=10)
    assert np.abs(replay_errors(content, model, first=24, hours=10)).max() < 0.1


FORMS = {
    "plain": str.encode,
    "windows": lambda text: (
        text.replace("\n", "\r\n").replace(" E ", " É ").replace("mill", "moulin à eau").encode("cp1252")
    ),
    "marked": lambda text: text.replace("mill", "moară").encode("utf-8-sig"),
    "wide": lambda text: text.encode("utf-16"),
    "commas": lambda text: text.replace(" 900 ", " 900,0 ").replace(".", ",").encode(),
    "kPa": lambda text: text.replace("PRV  30", "PRV  294.06").replace("[COORD", " Pressure KPA\n[COORD").encode(),
    "CMS": lambda text: (
        re.sub(r"\b(5(?=  +day|\n E)|2(?=   works)|30(?= 60))", r"\1e-3", text).replace("LPS", "CMS").encode()
    ),
    "no end": lambda text: text.replace("\n[END]\n", "").encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_any_form_of_file_keeps_its_comments_and_order_and_replays(tmp_path, form):
    data = FORMS[form](pumped())
    path = write(tmp_path, data)
    network = leaklocator.read_inp(path)
    plain = leaklocator.read_inp(write(tmp_path, pumped(), "plain.inp"))
    readings = measured(plain, worn(pumped()), [*"ABCDT"], ["U", "P3"], hours=12)
    calibration = leaklocator.calibrate(network, readings, period=period_of(network, 6, 6))
    model = calibrated_inp(calibration)
    assert rms((model.replay - calibration.measured)[:, calibration.is_gauge].ravel()) < 0.1
    assert model.was_run == (form != "CMS") == ("replay" in agreements(calibration, model))
    assert path.read_bytes() == data
    given = data.decode("utf-16").encode() if form == "wide" else data
    comments, kept = (re.findall(rb";[^\r\n]*", each) for each in (given, model.content))
    assert [each for each in kept if each in comments] == comments
    assert model.content.count(b"\r\n") in (0, model.content.count(b"\n"))
    before, after = (parse_text(each, "") for each in (given, model.content))
    for section in ("JUNCTIONS", "PIPES", "VALVES", "COORDINATES"):
        assert [row.words[:2] for row in after.sections[section]] == [row.words[:2] for row in before.sections[section]]


def calibrated_file(folder, text):
    network = leaklocator.read_inp(write(folder, text))
    readings = measured(network, worn(pumped()), [*"ABCDT"], ["U", "P3"], hours=24)
    calibration = leaklocator.calibrate(network, readings, period=period_of(network, 0, 24))
    return calibration, calibrated_inp(calibration)


def test_the_file_is_one_that_epanet_reads_alike_though_the_users_is_not(tmp_path):
    spare = [f"{1 + at / 100:g}" for at in range(72)]
    text = edited(("[CURVES]", f" spare {' '.join(spare)} ;{'a long note ' * 100}\n[CURVES]"), text=pumped())
    _, model = calibrated_file(tmp_path, FORMS["commas"](text))
    assert model.was_run and rms(replay_errors(model.content, worn(pumped()), hours=24).ravel()) < 0.1
    with open_model(model.content) as epanet:
        assert epanet.pattern(epanet.integer("getpatternindex", b"spare")).tolist() == list(map(float, spare))


@pytest.mark.parametrize(
    ("change", "problem"),
    [(("[OPTIONS]", "[VENDOR]\n x\n[OPTIONS]"), "Error 20"), (("P4 ", "P4" * 200 + " "), "Error 252")],
)
def test_a_file_that_epanet_refuses_is_not_vouched_for(tmp_path, change, problem):
    calibration, model = calibrated_file(tmp_path, edited(change, text=pumped()))
    [finding] = [each for each in model.findings if each.kind == "replay_refused"]
    assert problem in finding.numbers["problem"] and "replay" not in agreements(calibration, model)


def test_a_file_that_replays_worse_than_the_users_model_is_the_first_thing_said(tmp_path):
    calibration, model = calibrated_file(tmp_path, worn(pumped()))
    assert verdict(calibration, model).startswith("The model meets")
    spoilt = replace(calibration, mended=replace(calibration.mended, roughness=0.7 * calibration.mended.roughness))
    assert verdict(spoilt, calibrated_inp(spoilt)).startswith("In EPANET, calibrated.inp is further from the readings")


def test_the_command_writes_its_files_and_never_over_the_users(tmp_path, capsys):
    path = write(tmp_path, pumped(), "calibrated.inp")
    readings = measured(leaklocator.read_inp(path), worn(pumped()), [*"ABCDET"], hours=2)
    rows = [",".join(map(str, [time, *values])) for time, values in zip(readings.times, readings.values.round(3))]
    (tmp_path / "p.csv").write_text("\n".join(["Time," + ",".join(f"{name} [m head]" for name in "ABCDET"), *rows]))
    command = ["calibrate", str(path), "--pressures", str(tmp_path / "p.csv"), "--period", "2024-03-04/2024-03-05"]
    assert cli.main([*command, "--out", str(tmp_path)]) == 2
    assert "would replace the input" in capsys.readouterr().err and path.read_text() == pumped()

    assert cli.main([*command, "--out", str(tmp_path / "out")]) == 0
    assert "gauge left out" in capsys.readouterr().out
    report = json.loads((tmp_path / "out" / "calibration.json").read_text())["pressures"]
    assert report["before"]["within_0.5_m"] < 0.6 and report["after"]["within_0.5_m"] == 1
    tables = {
        name: list(csv.DictReader((tmp_path / "out" / f"{name}.csv").read_text().splitlines()))
        for name in ("changes", "agreement", "compared")
    }
    [change] = [row for row in tables["changes"] if row["id"] == "V"]
    assert change["before"] == "30" and float(change["after"]) == pytest.approx(24, abs=0.3)
    assert float(tables["agreement"][3]["bias_bef"]) == pytest.approx(6, abs=0.01)
    assert len(tables["compared"]) == 15 and (tmp_path / "out" / "calibration.gpkg").exists()

    calibration = leaklocator.calibrate(
        leaklocator.read_inp(path), readings, period=leaklocator.parse_period(command[-1])
    )
    with pytest.raises(leaklocator.InputError, match="would replace the input"):
        leaklocator.write_calibration(calibration, tmp_path)
    write(tmp_path, MODEL, "calibrated.inp")
    with pytest.raises(leaklocator.InputError, match="has changed"):
        leaklocator.write_calibration(calibration, tmp_path / "out")
