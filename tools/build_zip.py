"""Write the zip for QGIS's "Install from ZIP" into a folder, and print its path."""

from __future__ import annotations

import argparse
import configparser
import re
import zipfile
from collections.abc import Mapping
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CONTENT = (
    *("*.py", "metadata.txt", "LICENSE", "README.md"),
    *(f"{folder}/**/*.py" for folder in ("estimator", "formats", "simulation", "jobs", "cli", "ui")),
    *("resources/**/*", "docs/**/*"),
)
ADDRESSES = {
    "homepage": r"https?://\S+",
    "repository": r"https?://\S+",
    "tracker": r"https?://\S+",
    "email": r"[^@\s]+@[^@\s]+",
}


def with_addresses(metadata: bytes, addresses: Mapping[str, str]) -> bytes:
    """The plugin manager shows each address as a link, so metadata.txt has none until there are real ones."""
    lines = metadata.decode("utf-8").splitlines()
    for key, value in addresses.items():
        if value:
            if not re.fullmatch(ADDRESSES[key], value):
                raise ValueError(f"{key.upper()} is {value!r}, which is not an address.")
            lines = [line for line in lines if not line.startswith(f"{key}=")]
            lines.append(f"{key}={value.replace('%', '%%')}")  # QGIS reads it with configparser's interpolation
    return "".join(f"{line}\n" for line in lines).encode("utf-8")


def build(folder: Path, **addresses: str) -> Path:
    """The same files give the same bytes."""
    described = with_addresses((ROOT / "metadata.txt").read_bytes(), addresses)
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"leaklocator-{metadata['general']['version']}.zip"
    paths = {path.relative_to(ROOT) for pattern in CONTENT for path in ROOT.glob(pattern) if path.is_file()}
    with zipfile.ZipFile(target, "w") as archive:
        for path in sorted(paths):
            if not any(part.startswith((".", "__pycache__")) for part in path.parts):
                member = zipfile.ZipInfo(f"leaklocator/{path.as_posix()}")
                member.external_attr = 0o100644 << 16
                content = described if path == Path("metadata.txt") else (ROOT / path).read_bytes()
                archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return target


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=ROOT / "dist")
    for key in ADDRESSES:
        parser.add_argument(f"--{key}", default="")
    try:
        print(build(**vars(parser.parse_args())))
    except ValueError as error:
        parser.error(str(error))
