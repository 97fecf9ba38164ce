"""Saving a setup on the command line, and running each command from it."""

import json
from pathlib import Path

import leaklocator
import pytest
from made_result import contents

ROOT = Path(__file__).parents[2]
TOWN = """town.inp --crs EPSG:25832 --pipes mains.geojson --valves valves.csv --loggers loggers.csv
--pressures pressures.csv --flows flows.csv --levels levels.csv --for-file flows.csv clock=local --record leaks.gpkg
--baseline 2024-03-13T08:00/2024-03-13T12:00 --event 2024-03-20T08:00/2024-03-20T12:00
--estimator hydraulic --max-leaks 1 --rule-out draw --dry P81"""


def test_every_command_runs_from_a_saved_setup(command, tmp_path, monkeypatch):
    command(f"locate {TOWN} --save-setup setups/town.ini --out ../typed")
    monkeypatch.chdir(tmp_path)
    Path("town").rename("moved")
    setup = "--setup moved/setups/town.ini"
    assert "kind = flow\nclock = local" in Path("moved/setups/town.ini").read_text()
    command(f"locate {setup} --out saved")
    for name in ("candidates.csv", "heads.csv", "isolation.csv"):
        assert Path("saved", name).read_bytes() == Path("typed", name).read_bytes()
    summary = json.loads(Path("saved/summary.json").read_text())
    assert (summary["dry"], summary["settings"]["ruled_out"]) == (["P81"], ["draw"])
    assert leaklocator.run_setup("moved/setups/town.ini").verdict == summary["verdict"]

    assert "J4: pressure at J4" in command(f"check {setup}")
    assert "levels.csv" in command(f"preview {setup}")
    assert "2024-03-19" in command(f"detect {setup} --out onsets")
    assert "shut SV-149, SV-180." in command(f"isolate {setup} --on P83")
    assert "Suspected: 1." in command(f"record {setup} --add saved")
    assert "Use --period." in command(f"calibrate {setup} --out model", 2)
    assert "calibrated" in command(f"calibrate {setup} --period 2024-03-13T08:00/2024-03-13T10:00 --out model")
    command(f"place {setup} --count 0 --out loggers")
    command(f"simulate {setup} --leak P83=4 --step 43200 --out case")
    assert leaklocator.read_sensors("loggers/sensors.csv") == leaklocator.read_sensors("case/sensors.csv") != ()


def test_the_manuals_setup_runs(command):
    Path("town.ini").write_text((ROOT / "docs/setup.md").read_text(encoding="utf-8").split("```ini")[1].split("```")[0])
    assert "near pipe P83" in command("locate --setup town.ini --out out")


def test_a_setup_is_saved_only_after_success_and_replaces_no_other_file(command):
    before = contents(Path())
    assert "no nobody" in command(f"locate {TOWN} --trust nobody --save-setup new.ini --out out", 2)
    assert "town.inp" in command("check town.inp --save-setup town.inp", 2)
    assert "gone.ini" in command("check --setup gone.ini", 2)
    assert contents(Path()) == before
    assert "--on" in command("isolate town.inp --crs EPSG:25832 --valves valves.csv --on P83 --save-setup s.ini")
    command("check --setup s.ini --loggers loggers.csv --save-setup s.ini")
    assert Path("s.ini").read_text().endswith("crs = EPSG:25832\nloggers = loggers.csv\nvalves = valves.csv\n")


@pytest.mark.parametrize(
    "line",
    [
        "check town.inp --tolerance 2",
        "check town.inp --field pipe_id=A",
        "detect --flows flows.csv --out out --valves valves.csv",
        "simulate town.inp --leak P83=1 --out out --leak-lps 1 2",
    ],
)
def test_an_option_that_would_do_nothing_is_refused(command, line):
    assert command(line, 2).startswith(f"Error: --{line.rpartition('--')[2].split()[0]} is for ")
