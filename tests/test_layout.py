"""Which folder may import which."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
SOURCE = sorted(
    [*ROOT.glob("*.py"), *(p for name in ("estimator", "formats", "ui") for p in (ROOT / name).rglob("*.py"))]
)

COMMAND_LINE = {"cli", "commands", "console"}
OURS = {
    "errors": set(),
    "estimator": {"errors", "estimator"},
    "formats": {"errors", "estimator", "formats", "__version__"},
    "ui": {"errors", "estimator", "formats", "ui", "__version__"},
    "plugin": {"errors", "ui", "__version__"},
    "__init__": {"plugin", "ui"},
    "__main__": {"cli"},
    **dict.fromkeys(COMMAND_LINE, {"errors", "estimator", "formats", "__version__", *COMMAND_LINE}),
}
LIBRARIES = {
    "estimator": {"numpy", "scipy", "cvxpy", "threadpoolctl"},
    "formats": {"numpy", "scipy", "pandas", "dateutil", "openpyxl", "geopandas", "shapely", "pyproj", "fiona"},
    "ui": {"numpy", "scipy", "qgis", "pyqtgraph", "osgeo", "processing"},  # never PyQt5 itself, nor geopandas
    "plugin": {"qgis"},
}
FILES = {"pathlib", "io", "csv", "json", "shutil", "tempfile", "zipfile", "sqlite3", "pickle", "subprocess"}


def imports(path):
    """Each import's first name, and whether it is one of ours."""
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"), feature_version=(3, 9))):
        if isinstance(node, ast.Import):
            yield from ((alias.name.split(".")[0], False) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else ()
            names = [node.module] if node.module else [alias.name for alias in node.names]
            yield from (([*base, *name.split(".")][0], node.level > 0) for name in names)


@pytest.mark.skipif(sys.version_info < (3, 10), reason="needs sys.stdlib_module_names")
def test_each_folder_imports_only_what_it_may():
    wrong = []
    for path in SOURCE:
        part = Path(path.relative_to(ROOT).parts[0]).stem
        standard = sys.stdlib_module_names - (FILES if part == "estimator" else set())
        allowed = {True: OURS[part], False: standard | LIBRARIES.get(part, set())}
        wrong += [
            f"{path.relative_to(ROOT)}: {name}" for name, is_ours in imports(path) if name not in allowed[is_ours]
        ]
    assert len(SOURCE) > 50
    assert not wrong


def loaded_by(code):
    script = f"import sys\n{code}\nprint(*sys.modules)"
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    return set(output.splitlines()[-1].split())


def test_the_package_and_its_help_load_no_library():
    loaded = loaded_by("import leaklocator.ui.dependencies, leaklocator.cli; leaklocator.cli.main(['locate', '-h'])")
    assert "argparse" in loaded
    assert not loaded & {"numpy", "scipy", "pandas", "qgis"}


def test_no_module_loads_a_slow_library_before_it_is_needed():
    modules = [f"{path.parent.name}.{path.stem}" for path in SOURCE if path.parent.name in ("estimator", "formats")]
    loaded = loaded_by("\n".join(f"import leaklocator.{name}" for name in modules))
    assert "numpy" in loaded
    assert not loaded & {"cvxpy", "wntr", "geopandas", "pyproj", "openpyxl", "matplotlib", "qgis"}
