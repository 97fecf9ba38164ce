"""The example town's own layers, on the command line."""

import csv
import json
from pathlib import Path

NETWORK = "town.inp --crs EPSG:25832 --pipes mains.geojson --valves valves.csv --customers customers.csv"
RUN = """--loggers loggers.csv --meters meters.csv --districts districts.geojson --pressures pressures.csv
--flows flows.csv --levels levels.csv --demands demands.csv --baseline 2024-03-13/2024-03-14
--event 2024-03-20/2024-03-21 --estimator hydraulic --record leaks.gpkg --out out"""


def test_from_the_layers_to_a_repaired_leak(command):
    record = "record town.inp --crs EPSG:25832 --record leaks.gpkg"
    command(f"{record} --status dry --on P81 --date 2024-03-21")
    said = command(f"locate {NETWORK} {RUN}")
    assert "Warning" not in said and "near pipe P83" in said and "shut SV-149, SV-180." in said
    with open("out/candidates.csv") as file:
        first = next(csv.DictReader(file))
    assert (first["asset_id"], first["material"], first["zone"]) == ("WM-41083", "CI", "Upper Town")
    assert json.loads(Path("out/summary.json").read_text())["dry"] == ["P81"]
    assert ",valve,SV-149," in Path("out/isolation.csv").read_text() and Path("out/candidates.qml").exists()

    assert "Suspected: 1. Dry: 1." in command(f"{record} --add out")
    said = command(f"{record} --entry 6 --status repaired --at 571758 5752820 --lps 5 --date 2024-03-30T00:00")
    assert "P83  5.0 L/s  4,320 m3 lost  in the search area" in said and "in 4 of 5 searches" in said

    quiet = RUN.replace("2024-03-20/2024-03-21", "2024-03-14/2024-03-15")
    said = command(f"locate {NETWORK} {quiet} --confirm leak=P83")
    assert "leak=P83 was not used" in said and json.loads(Path("out/summary.json").read_text())["leaks"] == []

    assert "entry 6 has changed again" in command(f"{record} --undo 2", 2)
    said = command(f"{record} --undo 3 --history")
    assert (
        "Suspected: 1. Dry: 1." in said and "Entry 5 added: searched and dry, P81." in said and "Undid change 3" in said
    )


def test_isolating_checking_and_refusing(command):
    assert "shut SV-149, SV-180." in command(f"isolate {NETWORK} --at 571758 5752820")
    assert "J4: pressure at J4, 8.2 m off" in command("check town.inp --crs EPSG:25832 --loggers loggers.csv")
    assert "network has no CRS" in command("check town.inp --loggers loggers.csv", 2)
    assert "Use --field valve_id=VALUE" in command("check town.inp --crs EPSG:25832 --valves meters.csv", 2)
    assert "no entry 3" in command("record town.inp --record new.gpkg --entry 3 --status dry", 2)
    assert not Path("new.gpkg").exists()
