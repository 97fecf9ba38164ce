"""pip installs from a wheel and from a git URL, outside the checkout, with no QGIS and the newest libraries."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.network

ROOT = Path(__file__).resolve().parents[1]
PYTHONS = os.environ.get("PYTHONS", "").split() or [sys.executable]


def call(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """The work tree as it is now, committed under a name that no package could have, and its wheel."""
    copy = tmp_path_factory.mktemp("source") / "leak-locator.main"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__"))
    call("git", "init", cwd=copy)
    call("git", "add", ".", cwd=copy)
    call("git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "Test", cwd=copy)
    call(sys.executable, "-m", "build", cwd=copy)  # by way of the source archive, which is thus tested too
    return {"wheel": next(copy.glob("dist/*.whl")), "git": f"git+{copy.as_uri()}"}


@pytest.mark.parametrize(("python", "source"), [(PYTHONS[0], "git"), *((python, "wheel") for python in PYTHONS)])
def test_the_installed_command_finds_the_examples_leak(sources, tmp_path, python, source):
    call(python, "-m", "venv", "venv", cwd=tmp_path)
    call("venv/bin/pip", "install", sources[source], cwd=tmp_path)
    (folder,) = tmp_path.glob("venv/lib/*/site-packages/leaklocator/resources/example")
    example = json.loads((folder / "example.json").read_text(encoding="utf-8"))
    options = [f"--{kind}={folder / kind}.csv" for kind in ("pressures", "demands", "flows", "levels")]
    options += [f"--{name}={example[name]}" for name in ("baseline", "event", "crs")]
    done = call("venv/bin/leaklocator", "locate", folder / "town.inp", *options, "--out=out", cwd=tmp_path)
    assert all(line.startswith("Warning: ") for line in done.stderr.splitlines())
    (leak,) = json.loads((tmp_path / "out" / "summary.json").read_text())["leaks"]
    assert example["leak"]["pipe"] in leak["area"]
    assert all((tmp_path / "out" / f"candidates.{end}").stat().st_size for end in ("shp", "prj", "cpg", "gpx"))
    shutil.rmtree(tmp_path / "venv")
