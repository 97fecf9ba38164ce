"""A result as GIS files, written whole or not at all."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import QgsCoordinateTransformContext

from ...errors import InputError
from ...formats.atomic import write_file, write_files
from ..tables import geometry, result_sheets
from ..tables.sheets import SHAPEFILE_TEXT, Sheet, write_geopackage, write_shapefile
from ..text import tr
from . import file_styles

if TYPE_CHECKING:
    from ...estimator.result import Result

_FOR_CREWS = (".geojson", ".kml", ".gpx")
_BESIDE_SHAPEFILE = ("nodes", "area", "leaks", "sensors", "isolation", "causes", "cause_links", "links")


def targets(path: str | os.PathLike[str]) -> list[Path]:
    """The files that an export to `path` replaces, each shapefile by its .shp."""
    path = Path(path)
    if path.suffix.lower() != ".shp":
        return [path, path.with_suffix(".qml")] if path.suffix.lower() == ".geojson" else [path]
    stems = [path.stem, *(f"{path.stem}_{name}" for name in _BESIDE_SHAPEFILE)]
    names = [f"{stem}{suffix}" for suffix in (".shp", ".qml") for stem in stems]
    return [path.with_name(name) for name in (*names, f"{path.stem}_summary.txt")]


def export(
    result: Result, path: str | os.PathLike[str], *, context: QgsCoordinateTransformContext | None = None
) -> list[Path]:
    """Write the format that the path's ending names, and return the files with its data."""
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix in _FOR_CREWS:
        from ...formats.results.crew import crew_documents

        to_lonlat = geometry.lonlat_function(result.network, context or QgsCoordinateTransformContext())
        content = crew_documents(result, to_lonlat, tr)[suffix]
        with write_file(path) as scratch:
            scratch.write_bytes(content)
            if suffix == ".geojson":
                scratch.with_suffix(".qml").write_text(file_styles.pipe_style(result), encoding="utf-8")
    elif suffix == ".gpkg":
        sheets = _map_sheets(result)
        with write_file(path) as scratch:
            write_geopackage([*sheets, result_sheets.summary(result), file_styles.style_table(result, sheets)], scratch)
    elif suffix == ".shp":
        files = targets(path)
        with write_files(path.parent, replaces=[file.name for file in files], label=path) as folder:
            named = dict(zip(("candidates", *_BESIDE_SHAPEFILE), files))
            for sheet in _map_sheets(result):
                target = named[sheet.name]
                write_shapefile(_fit_shapefile(sheet), folder / target.name)
                style = file_styles.style_of(result, sheet)
                (folder / target.name).with_suffix(".qml").write_text(style, encoding="utf-8")
            lines = [f"{row['item']}: {row['text']}\n" for row in result_sheets.summary(result).rows]
            (folder / files[-1].name).write_text("".join(lines), encoding="utf-8")
    else:
        template = "Cannot tell the format of {path}. End its name with .gpkg, .shp, .geojson, .kml or .gpx."
        raise InputError(template, path=path)
    return [target for target in targets(path) if target.exists() and target.suffix != ".qml"]


def _map_sheets(result: Result) -> list[Sheet]:
    leaks = result_sheets.leaks(result)
    return [
        result_sheets.candidates(result),
        result_sheets.nodes(result),
        result_sheets.areas(result),
        replace(leaks, columns={name: kind for name, kind in leaks.columns.items() if name != "label"}),
        result_sheets.sensors(result),
        *([result_sheets.isolation(result)] if result.network.valve_places else []),
        *(sheet for sheet in (result_sheets.causes(result), result_sheets.cause_links(result)) if sheet.rows),
        *([result_sheets.links(result)] if result.flows is not None else []),
    ]


def _fit_shapefile(sheet: Sheet) -> Sheet:
    """Long sentences are cut visibly, since a doubt may be in the part that is lost."""
    long = [name for name in ("verdict", "note", "valves") if name in sheet.columns]
    if not long:
        return sheet
    more = tr("... (see the summary file)")
    room = SHAPEFILE_TEXT - len(more.encode())

    def cut(text: str | None) -> str | None:
        if text is None or len(text.encode()) <= SHAPEFILE_TEXT:
            return text
        return text.encode()[:room].decode(errors="ignore") + more

    return replace(sheet, rows=[{**row, **{name: cut(row.get(name)) for name in long}} for row in sheet.rows])
