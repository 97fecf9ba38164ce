"""Which folder may import which."""

import ast
import subprocess
import sys
from collections import Counter, defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = ("estimator", "formats", "simulation", "jobs", "cli", "ui")
SOURCE = sorted([*ROOT.glob("*.py"), *(path for name in FOLDERS for path in (ROOT / name).rglob("*.py"))])
MOST_MODULES = 20  # in one folder: about what a reader takes in at a glance

BELOW_THE_WAYS_IN = {"errors", "estimator", "formats", "simulation", "__version__"}
OURS = {
    "errors": set(),
    "estimator": {"errors", "estimator"},
    "formats": BELOW_THE_WAYS_IN - {"simulation"},
    "simulation": BELOW_THE_WAYS_IN,
    "jobs": {*BELOW_THE_WAYS_IN, "jobs"},
    "cli": {*BELOW_THE_WAYS_IN, "jobs", "cli"},
    "ui": {*BELOW_THE_WAYS_IN, "jobs", "ui"},
    "plugin": {"errors", "ui", "__version__"},
    "__init__": {"plugin", "ui"},
    "__main__": {"cli"},
}
# Within each of these, a folder imports none that follows it.
ORDER = {
    "estimator": ("model", "hydraulics", "fit", "causes", "calibration", "heads", "onsets", "loggers"),
    "formats": ("inp", "layers", "readings", "inflows", "assets", "inventory", "record", "results"),
    "ui": ("install", "tables", "map", "export", "algorithms", "dock"),
    "ui/dock": ("state", "widgets", "network", "sensors", "readings", "results", "calibration", "record", "districts"),
}
LIBRARIES = {
    "estimator": {"numpy", "scipy", "cvxpy", "threadpoolctl"},
    "formats": {"numpy", "scipy", "pandas", "dateutil", "openpyxl", "geopandas", "shapely", "pyproj", "fiona", "osgeo"},
    "simulation": {"numpy", "scipy"},
    "jobs": {"numpy"},
    "ui": {"numpy", "scipy", "qgis", "pyqtgraph", "osgeo", "processing"},  # never PyQt5 itself, nor geopandas
    "plugin": {"qgis"},
}
FILES = {"pathlib", "io", "csv", "json", "shutil", "tempfile", "zipfile", "sqlite3", "pickle", "subprocess"}


def name_of(path):
    return path.relative_to(ROOT).with_suffix("").parts


def imports(path):
    """Each import's name in parts, and whether it is one of ours. Those for type checkers count too."""
    package = name_of(path)[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"), feature_version=(3, 9))):
        if isinstance(node, ast.Import):
            yield from ((tuple(alias.name.split(".")), False) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else ()
            module = node.module.split(".") if node.module else []
            yield from (((*base, *module, alias.name), node.level > 0) for alias in node.names)


def sibling_imports():
    """For each folder, which of its files and folders import which."""
    graphs = defaultdict(lambda: defaultdict(set))
    for path in SOURCE:
        for name, is_ours in imports(path):
            for depth, (own, other) in enumerate(zip(name_of(path), name if is_ours else ())):
                if own != other:
                    graphs["/".join(name[:depth])][own].add(other)
                    break
    return graphs


@pytest.mark.skipif(sys.version_info < (3, 10), reason="needs sys.stdlib_module_names")
def test_each_folder_imports_only_what_it_may():
    wrong = []
    for path in SOURCE:
        part = name_of(path)[0]
        standard = sys.stdlib_module_names - (FILES if part == "estimator" else set())
        allowed = {True: OURS[part], False: standard | LIBRARIES.get(part, set())}
        wrong += [f"{path.relative_to(ROOT)}: {name}" for name, ours in imports(path) if name[0] not in allowed[ours]]
    assert len(SOURCE) > 50
    assert not wrong


def test_no_files_or_folders_import_each_other():
    graphs = sibling_imports()
    assert "linearised" in graphs["estimator/fit"]["fit"]
    for graph in graphs.values():
        TopologicalSorter(graph).prepare()  # names the circle


@pytest.mark.parametrize("block", ORDER)
def test_a_folder_imports_only_those_before_it(block):
    graph, order = sibling_imports()[block], ORDER[block]
    assert not [(own, other) for at, own in enumerate(order) for other in order[at:] if other in graph[own]]


def test_folders_are_small_and_say_what_they_offer():
    modules = Counter(path.parent for path in SOURCE if path.stem != "__init__")
    assert not [folder for folder, count in modules.items() if count > MOST_MODULES]
    assert all(ast.get_docstring(ast.parse((folder / "__init__.py").read_text(encoding="utf-8"))) for folder in modules)


def test_the_tests_mirror_the_source():
    folders = {path.parent.relative_to(ROOT / "tests") for path in (ROOT / "tests").rglob("test_*.py")}
    assert not [folder for folder in folders if not (ROOT / folder / "__init__.py").exists()]


def loaded_by(code):
    script = f"import sys\n{code}\nprint(*sys.modules)"
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    return set(output.splitlines()[-1].split())


def test_the_package_and_its_help_load_no_library():
    loaded = loaded_by(
        "import leaklocator.ui.install.dependencies, leaklocator.cli; leaklocator.cli.main(['locate', '-h'])"
    )
    assert "argparse" in loaded
    assert not loaded & {"numpy", "scipy", "pandas", "qgis"}


def test_no_module_loads_a_slow_library_before_it_is_needed():
    modules = [".".join(name) for name in map(name_of, SOURCE) if name[0] in FOLDERS[:4] and name[-1] != "__init__"]
    loaded = loaded_by("\n".join(f"import leaklocator.{name}" for name in modules))
    assert "numpy" in loaded
    assert not loaded & {"cvxpy", "wntr", "geopandas", "pyproj", "openpyxl", "matplotlib", "qgis"}
