import shutil
from pathlib import Path

import pytest
from leaklocator.cli import main


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs a command line in a copy of the example's folder, and gives what it printed."""
    monkeypatch.chdir(shutil.copytree(Path(__file__).parents[2] / "resources/example", tmp_path / "town"))

    def run(line, status=0):
        found = main(line.split())
        said = capsys.readouterr()
        assert found == status, said.err
        return said.out + said.err

    return run
