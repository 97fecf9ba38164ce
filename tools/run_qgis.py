"""Open QGIS with this checkout as a plugin, in a scratch profile in the given folder. Other arguments go to QGIS."""

from __future__ import annotations

import os
import shutil
import sys
import sysconfig
import zipfile
from pathlib import Path

from build_zip import build

START = "from qgis.utils import plugins\nplugins['leaklocator'].show_dock()\n"


def main(folder: Path, arguments: list[str]) -> None:
    qgis = shutil.which("qgis") or sys.exit("QGIS is not installed. Run: make setup")
    if not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        sys.exit("There is no display to open QGIS on. `make demo` needs none.")
    profile = folder / "profiles" / "default"
    plugins = profile / "python" / "plugins"
    shutil.rmtree(plugins / "leaklocator", ignore_errors=True)
    with zipfile.ZipFile(build(folder)) as archive:
        archive.extractall(plugins)
    for name in ("QGIS3.ini", "QGIS4.ini"):
        settings = profile / "QGIS" / name
        if not settings.exists():
            settings.parent.mkdir(exist_ok=True)
            settings.write_text("[PythonPlugins]\nleaklocator=true\n")
    (folder / "start.py").write_text(START)
    environment = {
        **os.environ,
        "PYTHONPATH": sysconfig.get_path("purelib"),
        # QGIS takes the standard library of the first python3 on the PATH, which must be the one it was built for.
        "PATH": os.pathsep.join([str(Path(qgis).parent), os.environ["PATH"]]),
    }
    options = ["--noversioncheck", "--profiles-path", str(folder), "--code", str(folder / "start.py")]
    os.execve(qgis, [qgis, *options, *arguments], environment)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), sys.argv[2:])
