"""The leak record's file: a GeoPackage with the point layer `leaks`, which any GIS or field app can edit.

It is changed in place by SQLite, a transaction at a time, so columns and tables that the utility adds stay.
"""

from __future__ import annotations

import csv
import io
import math
import os
import re
import sqlite3
import struct
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import datetime, timedelta, tzinfo
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, Message
from ..assets.places import Reproject
from ..atomic import write_file
from .entries import Entry
from .statuses import STATUSES

FORMAT_VERSION = 2
TABLE = "leaks"
BOOKKEEPING = ("run_lps", "counted_m3")  # the columns that version 1 lacks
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
    **dict.fromkeys(BOOKKEEPING, "REAL"),
}
_HISTORY = """CREATE TABLE IF NOT EXISTS leaks_history (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    change INTEGER, time DATETIME, undoes INTEGER, entry INTEGER, old TEXT, new TEXT)"""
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
    """An open record, whose points come and go in `crs`, and its times on the clock of `zone` or of this computer."""

    def __init__(
        self, base: sqlite3.Connection, path: Path, crs: str | None, reproject: Reproject, zone: tzinfo | None
    ) -> None:
        self.base, self.path, self._crs, self._reproject, self._zone = base, path, crs, reproject, zone
        names = {row["name"] for row in base.execute("PRAGMA table_info(leaks)")}
        self._lacking = [name for name in BOOKKEEPING if name not in names]
        self._own_columns = names - {"fid", "geom", "version", *COLUMNS}
        if (
            "version" in names
            and (base.execute("SELECT max(version + 0) FROM leaks").fetchone()[0] or 0) > FORMAT_VERSION
        ):
            template = "{path} is a leak record of a newer Leak Locator. Update Leak Locator to use it."
            raise InputError(template, path=path)
        if not names.union(BOOKKEEPING) >= {"fid", "geom", "version", *COLUMNS}:
            template = "{path} is not a leak record, or has lost columns. Choose another, or start a new one."
            raise InputError(template, path=path)
        srs, by, code, definition = base.execute(
            "SELECT srs_id, organization, organization_coordsys_id, definition FROM gpkg_geometry_columns "
            "JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = 'leaks'"
        ).fetchone() or (-1, "", 0, "")
        self.srs: int = srs
        self.own_crs = None if self.srs <= 0 else f"EPSG:{code}" if by.upper() == "EPSG" else definition
        self._in_degrees = self.srs > 0 and definition.lstrip().upper().startswith("GEOG")

    def upgrade(self) -> None:
        """Bring a file of version 1 to this version. Its values stay as they are."""
        entries = self.entries() if self._lacking else []
        for name in self._lacking:
            self.base.execute(f"ALTER TABLE leaks ADD COLUMN {name} {COLUMNS[name]}")
        self._lacking = []
        for entry in entries:
            self.put(entry.number, {"counted_m3": entry.counted_m3, "version": FORMAT_VERSION})
        self.base.execute(_HISTORY)
        self.base.execute(
            "INSERT OR IGNORE INTO gpkg_contents (table_name, data_type, identifier) "
            "VALUES ('leaks_history', 'attributes', 'leaks_history')"
        )

    def _moved(
        self, xy: tuple[float, float] | None, source: str | None, target: str | None
    ) -> tuple[float, float] | None:
        if xy is None or not source or not target or source == target:
            return xy
        x, y = self._reproject(np.array([xy]), source, target)[0].tolist()
        return (x, y) if math.isfinite(x + y) else None

    def _geometry(self, xy: tuple[float, float]) -> bytes:
        own = self._moved(xy, self._crs, self.own_crs)
        if own is None or (self._in_degrees and (abs(own[0]) > 360 or abs(own[1]) > 90)):
            template = "The place {x:.0f} {y:.0f} does not fit the CRS of {path}. Check the network's CRS."
            raise InputError(template, x=xy[0], y=xy[1], path=self.path)
        return struct.pack("<2sBBiBIdd", b"GP", 0, 1, self.srs, 1, 1, *own)

    def entries(self) -> list[Entry]:
        return [self._entry(row) for row in self.base.execute("SELECT * FROM leaks ORDER BY fid")]

    def _entry(self, row: sqlite3.Row) -> Entry:
        values: dict[str, Any] = {}
        for name, kind in COLUMNS.items():
            try:
                values[name] = None if name in self._lacking else self.value(kind, row[name])
            except (ValueError, TypeError, OverflowError, OSError):
                template = "{path}, entry {entry}: cannot read '{cell}' as {name}. Correct or empty it."
                raise InputError(template, path=self.path, entry=row["fid"], cell=row[name], name=name) from None
        status = values["status"].lower().removeprefix("searched and ") or STATUSES[0]
        if status not in STATUSES:
            template = "{path}, entry {entry}: the status is '{status}'. Use one of {choices}."
            raise InputError(template, path=self.path, entry=row["fid"], status=status, choices=", ".join(STATUSES))
        area = tuple(name for line in csv.reader(io.StringIO(values["area"]), delimiter=";") for name in line)
        values.update(status=status, area=area, xy=self._moved(point(row["geom"]), self.own_crs, self._crs))
        has_own = any(row[name] not in (None, "") for name in self._own_columns)
        entry = Entry(**values, number=row["fid"], has_own_cells=has_own)
        return replace(entry, counted_m3=self._counted_by_version_1(entry)) if self._lacking else entry

    def _counted_by_version_1(self, entry: Entry) -> float | None:
        """Its loss, if that is what a count gave when the file was last written, on any clock. Any other was typed."""
        written = self.base.execute("SELECT last_change FROM gpkg_contents WHERE table_name = 'leaks'").fetchone()
        try:
            time = local_time(written[0], self._zone)
        except (ValueError, TypeError):
            time = datetime.now()
        least, most = (entry.counted(time + timedelta(days)) for days in (-1, 1))
        if least is None or most is None or entry.lost_m3 is None:
            return None
        return entry.lost_m3 if least <= entry.lost_m3 <= most else None

    def value(self, kind: str, cell: object) -> Any:
        """What a cell of this SQL type means, however a program spelt it."""
        if cell in (None, ""):
            return "" if kind == "TEXT" else None
        return local_time(cell, self._zone) if kind == "DATETIME" else _READ[kind](cell)

    def save(self, entries: Iterable[Entry]) -> list[Entry]:
        """Make these the record's entries, writing only what differs. They come back with their numbers."""
        old, saved = {entry.number: entry for entry in self.entries()}, []
        for entry in entries:
            if entry.number is None:
                added = self.base.execute("INSERT INTO leaks (version) VALUES (?)", (FORMAT_VERSION,))
                entry = replace(entry, number=added.lastrowid)
            before = old.pop(entry.number, Entry(""))
            cells = {name: _cell(value) for name in COLUMNS if (value := getattr(entry, name)) != getattr(before, name)}
            if entry.xy != before.xy:
                cells["geom"] = entry.xy and self._geometry(entry.xy)
            self.put(entry.number, cells)
            saved.append(entry)
        self.base.executemany("DELETE FROM leaks WHERE fid = ?", [(number,) for number in old])
        if self.base.total_changes:  # a reader works out the extent afresh when there is none
            self.base.execute(
                "UPDATE gpkg_contents SET min_x = NULL, min_y = NULL, max_x = NULL, max_y = NULL, "
                "last_change = strftime('%Y-%m-%dT%H:%M:%fZ','now') WHERE table_name = 'leaks'"
            )
        return saved

    def put(self, number: int | None, cells: Mapping[str, object]) -> None:
        for column, cell in cells.items():
            quoted = column.replace('"', '""')
            self.base.execute(f'UPDATE leaks SET "{quoted}" = ? WHERE fid = ?', (cell, number))  # nosec B608


@contextmanager
def opened(
    path: str | os.PathLike[str],
    crs: str | None,
    reproject: Reproject,
    zone: tzinfo | None = None,
    *,
    write: bool = False,
) -> Iterator[Record]:
    """What is saved within the block is kept only if it ends without an error."""
    path = Path(path)
    if not path.is_file():
        raise InputError("The leak record {path} does not exist. Check its name and folder.", path=path)
    try:
        with closing(sqlite3.connect(path, timeout=3)) as base, base:
            base.row_factory = sqlite3.Row
            # The triggers of a spatial index, which a GIS may have added, call these.
            base.create_function("ST_IsEmpty", 1, lambda blob: point(blob) is None)
            for name, axis in (("MinX", 0), ("MaxX", 0), ("MinY", 1), ("MaxY", 1)):
                base.create_function(f"ST_{name}", 1, lambda blob, axis=axis: (point(blob) or (0, 0))[axis])  # type: ignore[misc]
            base.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            record = Record(base, path, crs, reproject, zone)
            if write:
                record.upgrade()
            yield record
    except sqlite3.Error as error:
        verb = Message("change") if write else Message("read")
        remedy = Message("Check that it is a GeoPackage, that its disk has room, and that nothing else is editing it.")
        template = "Cannot {verb} the leak record {path}: {error}. {remedy}"
        raise InputError(template, verb=verb, path=path, error=error, remedy=remedy) from error


def point(blob: object) -> tuple[float, float] | None:
    """From GeoPackage's binary form: a header of 8 bytes, perhaps an envelope, and well-known binary."""
    if not isinstance(blob, bytes):
        return None
    try:
        wkb = blob[8 + (0, 32, 48, 48, 64)[blob[3] >> 1 & 7] :]
        kind, x, y = struct.unpack_from("<Idd" if wkb[0] else ">Idd", wkb, 1)
    except (IndexError, struct.error):
        return None
    return (x, y) if kind % 1000 == 1 and math.isfinite(x + y) else None


def local_time(text: object, zone: tzinfo | None) -> datetime:
    """On the local clock. One with no Z or offset is on it already."""
    parts = re.fullmatch(r"(.*:\d\d)(?:[.,]\d+)? ?(?:(Z)|([+-]\d\d):?(\d\d)?)?", str(text).strip(), re.IGNORECASE)
    face, utc, hours, minutes = parts.groups() if parts else (str(text).strip().rstrip("Z"), None, None, None)
    offset = "+00:00" if utc else f"{hours}:{minutes or '00'}" if hours else ""
    time = datetime.fromisoformat(face.replace("/", "-") + offset)
    return time.astimezone(zone).replace(tzinfo=None) if time.tzinfo else time


def _cell(value: object) -> object:
    if isinstance(value, tuple):
        text = io.StringIO()
        csv.writer(text, delimiter=";", lineterminator="").writerow(value)
        return text.getvalue()
    return value.isoformat(timespec="milliseconds") if isinstance(value, datetime) else value


_READ: dict[str, Any] = {"TEXT": lambda cell: str(cell).strip(), "REAL": float, "INTEGER": bool}
