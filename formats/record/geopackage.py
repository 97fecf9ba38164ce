"""The leak record's file: a GeoPackage with the point layer `leaks`, which any GIS or field app can edit.

It is changed in place by SQLite, a transaction at a time, so columns and tables that the utility adds stay.
"""

from __future__ import annotations

import csv
import io
import math
import os
import sqlite3
import struct
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, Message
from ..assets.places import Reproject
from ..atomic import write_file
from .entries import STATUSES, Entry

FORMAT_VERSION = 1
TABLE = "leaks"
COLUMNS = {
    "status": "TEXT",
    "pipe_id": "TEXT",
    "flow_lps": "REAL",
    "lost_m3": "REAL",
    **dict.fromkeys(("began", "suspected", "searched", "confirmed", "repaired"), "DATETIME"),
    "found_on": "TEXT",
    "in_area": "INTEGER",
    "miss_m": "REAL",
    "area": "TEXT",
    "area_m": "REAL",
    "note": "TEXT",
}
_OWN_SRS = 100_000  # the ID of a CRS that EPSG does not list
_WGS84 = (
    'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],'
    'UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]'
)
_SCHEMA = f"""
PRAGMA application_id = 1196444487;
PRAGMA user_version = 10200;
CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER PRIMARY KEY, organization TEXT NOT NULL,
    organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
    description TEXT DEFAULT '', last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
    min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
CREATE TABLE gpkg_geometry_columns (table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name),
    column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL,
    srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id), z TINYINT NOT NULL, m TINYINT NOT NULL,
    PRIMARY KEY (table_name, column_name));
CREATE TABLE leaks (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom POINT,
    {", ".join(f"{name} {kind}" for name, kind in COLUMNS.items())}, version INTEGER DEFAULT {FORMAT_VERSION});
"""


def create(path: str | os.PathLike[str], crs: str | None, wkt: str) -> None:
    """A new, empty record in this CRS. It never replaces a file."""
    if os.path.lexists(path):
        template = "{path} is there already, and a leak record is never replaced. Open it, or choose another name."
        raise InputError(template, path=path)
    code = crs.upper().removeprefix("EPSG:") if crs else ""
    srs = int(code) if code.isdecimal() else _OWN_SRS if crs else -1
    systems = {
        -1: ("Undefined Cartesian SRS", "NONE", "undefined"),
        0: ("Undefined geographic SRS", "NONE", "undefined"),
        4326: ("WGS 84", "EPSG", _WGS84),
    }
    systems.setdefault(srs, (f"EPSG:{srs}", "EPSG", wkt) if code.isdecimal() else ("The network's", "NONE", wkt))
    with write_file(path) as scratch:
        try:
            with closing(sqlite3.connect(scratch)) as base, base:
                base.executescript(_SCHEMA)
                rows = [(name, at, by, at, text) for at, (name, by, text) in systems.items()]
                base.executemany("INSERT INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)", rows)
                base.execute(
                    "INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id) VALUES (?, ?, ?, ?)",
                    (TABLE, "features", TABLE, srs),
                )
                base.execute("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', 'POINT', ?, 0, 0)", (TABLE, srs))
        except sqlite3.Error as error:
            raise OSError(str(error)) from error


class Record:
    """An open record, whose points come and go in `crs`."""

    def __init__(self, base: sqlite3.Connection, path: Path, crs: str | None, reproject: Reproject) -> None:
        self._base, self._path, self._crs, self._reproject = base, path, crs, reproject
        names = {row["name"] for row in base.execute("PRAGMA table_info(leaks)")}
        if (
            "version" in names
            and (base.execute("SELECT max(version + 0) FROM leaks").fetchone()[0] or 0) > FORMAT_VERSION
        ):
            template = "{path} is a leak record of a newer Leak Locator. Update Leak Locator to use it."
            raise InputError(template, path=path)
        if not names >= {"fid", "geom", "version", *COLUMNS}:
            template = "{path} is not a leak record, or has lost columns. Choose another, or start a new one."
            raise InputError(template, path=path)
        srs, by, code, definition = base.execute(
            "SELECT srs_id, organization, organization_coordsys_id, definition FROM gpkg_geometry_columns "
            "JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = 'leaks'"
        ).fetchone() or (-1, "", 0, "")
        self._srs: int = srs
        self._own_crs = None if self._srs <= 0 else f"EPSG:{code}" if by.upper() == "EPSG" else definition

    def _moved(
        self, xy: tuple[float, float] | None, source: str | None, target: str | None
    ) -> tuple[float, float] | None:
        if xy is None or not source or not target or source == target:
            return xy
        x, y = self._reproject(np.array([xy]), source, target)[0].tolist()
        return (x, y) if math.isfinite(x + y) else None

    def entries(self) -> list[Entry]:
        return [self._entry(row) for row in self._base.execute("SELECT * FROM leaks ORDER BY fid")]

    def _entry(self, row: sqlite3.Row) -> Entry:
        values: dict[str, Any] = {}
        for name, kind in COLUMNS.items():
            try:
                values[name] = _READ[kind](row[name]) if row[name] not in (None, "") else "" if kind == "TEXT" else None
            except (ValueError, TypeError):
                template = "{path}, entry {entry}: cannot read '{cell}' as {name}. Correct or empty it."
                raise InputError(template, path=self._path, entry=row["fid"], cell=row[name], name=name) from None
        status = values["status"].lower().removeprefix("searched and ") or STATUSES[0]
        if status not in STATUSES:
            template = "{path}, entry {entry}: the status is '{status}'. Use one of {choices}."
            raise InputError(template, path=self._path, entry=row["fid"], status=status, choices=", ".join(STATUSES))
        area = tuple(name for line in csv.reader(io.StringIO(values["area"]), delimiter=";") for name in line)
        xy = self._moved(_point(row["geom"]), self._own_crs, self._crs)
        return Entry(**{**values, "status": status, "area": area, "number": row["fid"], "xy": xy})

    def save(self, entries: Iterable[Entry]) -> list[Entry]:
        """Make these the record's entries, writing only what differs. They come back with their numbers."""
        old, saved = {entry.number: entry for entry in self.entries()}, []
        for entry in entries:
            if entry.number is None:
                added = self._base.execute("INSERT INTO leaks (version) VALUES (?)", (FORMAT_VERSION,))
                entry = replace(entry, number=added.lastrowid)
            before = old.pop(entry.number, Entry(""))
            for name in COLUMNS:
                if (value := getattr(entry, name)) != getattr(before, name):
                    self._set(entry, name, _cell(value))
            if entry.xy != before.xy:
                xy = self._moved(entry.xy, self._crs, self._own_crs)
                self._set(entry, "geom", xy and struct.pack("<2sBBiBIdd", b"GP", 0, 1, self._srs, 1, 1, *xy))
            saved.append(entry)
        self._base.executemany("DELETE FROM leaks WHERE fid = ?", [(number,) for number in old])
        if self._base.total_changes:  # a reader works out the extent afresh when there is none
            self._base.execute(
                "UPDATE gpkg_contents SET min_x = NULL, min_y = NULL, max_x = NULL, max_y = NULL, "
                "last_change = strftime('%Y-%m-%dT%H:%M:%fZ','now') WHERE table_name = 'leaks'"
            )
        return saved

    def _set(self, entry: Entry, column: str, value: object) -> None:
        """`column` is one of our own names."""
        self._base.execute(f"UPDATE leaks SET {column} = ? WHERE fid = ?", (value, entry.number))  # nosec B608


@contextmanager
def opened(
    path: str | os.PathLike[str], crs: str | None, reproject: Reproject, *, write: bool = False
) -> Iterator[Record]:
    """What is saved within the block is kept only if it ends without an error."""
    path = Path(path)
    if not path.is_file():
        raise InputError("The leak record {path} does not exist. Check its name and folder.", path=path)
    try:
        with closing(sqlite3.connect(path, timeout=3)) as base, base:
            base.row_factory = sqlite3.Row
            # The triggers of a spatial index, which a GIS may have added, call these.
            base.create_function("ST_IsEmpty", 1, lambda blob: _point(blob) is None)
            for name, axis in (("MinX", 0), ("MaxX", 0), ("MinY", 1), ("MaxY", 1)):
                base.create_function(f"ST_{name}", 1, lambda blob, axis=axis: (_point(blob) or (0, 0))[axis])  # type: ignore[misc]
            base.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            yield Record(base, path, crs, reproject)
    except sqlite3.Error as error:
        verb = Message("change") if write else Message("read")
        remedy = Message("Check that it is a GeoPackage, that its disk has room, and that nothing else is editing it.")
        template = "Cannot {verb} the leak record {path}: {error}. {remedy}"
        raise InputError(template, verb=verb, path=path, error=error, remedy=remedy) from error


def _point(blob: object) -> tuple[float, float] | None:
    """From GeoPackage's binary form: a header of 8 bytes, perhaps an envelope, and well-known binary."""
    if not isinstance(blob, bytes):
        return None
    try:
        wkb = blob[8 + (0, 32, 48, 48, 64)[blob[3] >> 1 & 7] :]
        kind, x, y = struct.unpack_from("<Idd" if wkb[0] else ">Idd", wkb, 1)
    except (IndexError, struct.error):
        return None
    return (x, y) if kind % 1000 == 1 and math.isfinite(x + y) else None


def _time(text: object) -> datetime:
    """By the clock's face: GIS programs add a Z or an offset to whatever was typed."""
    return datetime.fromisoformat(str(text).strip().replace("/", "-").rstrip("Z")[:19]).replace(tzinfo=None)


def _cell(value: object) -> object:
    if isinstance(value, tuple):
        text = io.StringIO()
        csv.writer(text, delimiter=";", lineterminator="").writerow(value)
        return text.getvalue()
    return value.isoformat(timespec="milliseconds") if isinstance(value, datetime) else value


_READ: dict[str, Any] = {"TEXT": lambda cell: str(cell).strip(), "REAL": float, "INTEGER": bool, "DATETIME": _time}
