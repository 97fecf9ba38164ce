import json
import zipfile
from dataclasses import fields, is_dataclass, replace
from datetime import datetime
from pathlib import Path
from string import Formatter

import numpy as np
import pytest
import translations
from leaklocator.errors import InputError, Message, some_of, translated
from leaklocator.estimator.findings import told
from leaklocator.formats.results.stored import load_result, save_result
from made_result import PIPES, made_result

# Written by version 0.1.0. Never write it again: users' projects hold files like it.
VERSION_1 = Path(__file__).parent / "data" / "result-version-1.zip"


def assert_same(one, other):
    assert type(one) is type(other) or isinstance(other, np.generic)
    if is_dataclass(one):
        for field in fields(one):
            assert_same(getattr(one, field.name), getattr(other, field.name))
    elif isinstance(one, dict):
        assert_same(tuple(one.items()), tuple(other.items()))
    elif isinstance(one, tuple):
        assert len(one) == len(other)
        for pair in zip(one, other):
            assert_same(*pair)
    else:
        assert getattr(one, "dtype", None) == getattr(other, "dtype", None) or isinstance(other, np.generic)
        np.testing.assert_array_equal(one, other)


def rewritten(folder, change):
    with zipfile.ZipFile(VERSION_1) as old, zipfile.ZipFile(folder / "changed.zip", "w") as new:
        content = json.loads(old.read("result.json"))
        change(content)
        new.writestr("result.json", json.dumps(content))
        new.writestr("arrays.bin", old.read("arrays.bin"))
    return folder / "changed.zip"


@pytest.mark.parametrize("changes", [{}, {"evidence": None, "crs": None}, {"dry": PIPES[:1]}])
def test_round_trip(tmp_path, changes):
    result = made_result(**changes)
    save_result(result, tmp_path / "résultat")
    assert_same(load_result(tmp_path / "résultat"), result)


def test_round_trip_of_a_real_run(tmp_path, example_result):
    save_result(example_result, tmp_path / "run")
    loaded = load_result(tmp_path / "run")
    assert_same(loaded, example_result)
    assert loaded.candidates == example_result.candidates


def test_version_1_opens():
    result = load_result(VERSION_1)
    assert [(leak.pipe_id, leak.flow_lps, leak.area_m) for leak in result.leaks] == [("<b>&x</b>", 4.0, 300.0)]
    assert result.mean_pressure.tolist() == [29.5, 29, 28.5, 28, 2]
    assert result.network.midpoint(1).tolist() == pytest.approx([500_150, 30])
    assert result.faults[0].sensor.elevation == 9.5
    assert result.warnings == ("=tag has shifted.", "Mind <b>this</b>.")
    assert str(result.event) == "2024-03-11T00:00:00/2024-03-12T00:00:00"
    assert result.with_dry(["<b>&x</b>"]).leaks[0].pipe_id == "=SUM(A1)"


def test_a_warning_can_be_translated_after_it_was_stored(tmp_path):
    template = "{path}: {names} on {day:%Y-%m-%d}, {size:,.1f}."
    names = some_of(["{tank}", Message("tank"), "c"], 2)
    warning = Message(template, path=Path("a.csv"), names=names, day=datetime(2024, 3, 4), size=np.float64(1204))
    result = made_result(notes=(told(warning),))
    save_result(replace(result, network=replace(result.network, warnings=(warning,))), tmp_path / "run")
    loaded = load_result(tmp_path / "run")
    words = {template: "{day:%d/%m} {path} {size:.0f} {names}", "tank": "depósito", names.template: "{names} +{count}"}

    def tr(text):
        return words.get(text, text)

    assert loaded.network.warnings == ("a.csv: {tank}, tank and 1 more on 2024-03-04, 1,204.0.",)
    assert translated(loaded.network.warnings[0], tr) == "04/03 a.csv 1204 {tank}, depósito +1"
    assert loaded.warnings_in(tr)[-1] == "04/03 a.csv 1204 {tank}, depósito +1"


def test_every_template_can_be_stored(tmp_path):
    def filled(template):
        specs = {name: spec for _, name, spec, _ in Formatter().parse(template) if name}
        return Message(template, **{name: datetime(2024, 3, 4) if "%Y" in spec else 1 for name, spec in specs.items()})

    warnings = tuple(filled(call.template) for call in translations.calls() if call.template and call.name != "tr")
    result = made_result()
    save_result(replace(result, network=replace(result.network, warnings=warnings)), tmp_path / "run")
    assert load_result(tmp_path / "run").network.warnings == warnings


@pytest.mark.parametrize("template", ["{a.__class__}", "{a[0]}", "{a:>9999999999}", "{a:>{a}}", "{b}", "{a:d}", 5])
def test_a_stored_template_can_only_show_its_values(tmp_path, template):
    def change(content):
        content["result"]["Result"]["next_logger"] = {"message": [template, {"dict": [["a", "text"]]}]}

    with pytest.raises(InputError, match="damaged"):
        load_result(rewritten(tmp_path, change))


def test_a_newer_version_says_so(tmp_path):
    with pytest.raises(InputError, match="newer Leak Locator. Update"):
        load_result(rewritten(tmp_path, lambda content: content.update(format_version=99, result="anything")))


def test_a_field_added_by_a_later_release_is_passed_over(tmp_path):
    path = rewritten(tmp_path, lambda content: content["result"]["Result"].update(later={"Unknown": {}}))
    assert load_result(path).next_logger == "Ștefan"


@pytest.mark.parametrize(
    "heads",
    [
        None,
        {"array": ["|O", [2, 5], 0]},
        {"array": ["<f8", [10**9, 5], 0]},
        {"array": ["<f8", [2, 4], 0]},
        {"Path": {}},
    ],
)
def test_wrong_content_is_refused(tmp_path, heads):
    with pytest.raises(InputError, match="damaged"):
        load_result(rewritten(tmp_path, lambda content: content["result"]["Result"].update(heads=heads)))


def test_a_cut_corrupt_or_missing_file_is_named(tmp_path):
    whole = VERSION_1.read_bytes()
    for content in (b"", whole[:-40], whole[:200] + bytes(50) + whole[250:]):
        (tmp_path / "run").write_bytes(content)
        with pytest.raises(InputError, match="run is damaged"):
            load_result(tmp_path / "run")
    with pytest.raises(InputError, match="gone: No such file"):
        load_result(tmp_path / "gone")
