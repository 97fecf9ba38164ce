"""The Qt code can be translated, names only what Qt 6 has, and runs on it."""

import ast
import json
import os
import subprocess
import sys

import pytest
import translations

SOURCES = [translations.ROOT / "plugin.py", *(translations.ROOT / "ui").rglob("*.py")]
# What QGIS 4's qgis.PyQt supplies where PyQt6 has moved it.
SUPPLIED_BY_QGIS = {"QtWidgets.QAction"}
RESOLVE = """
import functools, importlib, json, sys
for name in json.load(sys.stdin):
    module, *rest = name.split(".")
    try:
        functools.reduce(getattr, rest, importlib.import_module("PyQt6." + module))
    except AttributeError:
        print(name)
"""


def test_translated_texts_are_literals():
    found = [call for call in translations.calls() if call.name == "tr" and call.path != "errors.py"]
    assert len(found) > 300
    assert not [f"{call.path}:{call.node.lineno}" for call in found if not isinstance(call.node.args[0], ast.Constant)]


def _qt_names(path):
    """Such as QtCore.Qt.AlignmentFlag.AlignLeft."""
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    imported = {
        alias.asname or alias.name: f"{node.module.rpartition('.')[2]}.{alias.name}"
        for node in nodes
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("qgis.PyQt.")
        for alias in node.names
    }
    yield from imported.values()
    for node in nodes:
        first, _, rest = ast.unparse(node).partition(".") if isinstance(node, ast.Attribute) else ("", "", "")
        if first in imported and all(part.isidentifier() for part in rest.split(".")):
            yield f"{imported[first]}.{rest}"


def test_qt_6_has_every_name_that_is_used():
    if subprocess.run([sys.executable, "-c", "import PyQt6.QtWidgets"], capture_output=True).returncode:
        pytest.skip("needs PyQt6")
    names = sorted({name for path in SOURCES for name in _qt_names(path)} - SUPPLIED_BY_QGIS)
    assert "QtCore.Qt.Orientation.Horizontal" in names
    done = subprocess.run([sys.executable, "-c", RESOLVE], input=json.dumps(names), capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("", "")
    assert not [path.name for path in SOURCES if ".exec_(" in path.read_text(encoding="utf-8")]


def test_the_docks_widgets_run_on_qt_6(tmp_path):
    if subprocess.run([sys.executable, "-c", "import PyQt6.QtTest, pyqtgraph"], capture_output=True).returncode:
        pytest.skip("needs PyQt6 and pyqtgraph")
    script = translations.ROOT / "tests" / "support" / "dock_on_qt6.py"
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
    done = subprocess.run([sys.executable, script, tmp_path], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert {"Network", "Sensors", "Readings", "Results", "Advanced"} <= {path.stem for path in tmp_path.glob("*.png")}
