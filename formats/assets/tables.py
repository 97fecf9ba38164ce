"""A utility's points from a GIS file or from a table with coordinates, for use outside QGIS."""

from __future__ import annotations

from pathlib import Path

from ...errors import InputError, Message
from ..layers.features import Feature, Layer, check_count
from ..layers.gis import read_layer
from ..readings.options import ReadOptions
from ..readings.tables import cell_text, open_tables

_TABLES = (".csv", ".txt", ".tsv", ".xlsx", ".xlsm")


def is_table(path: str, kind: str) -> bool:
    """Whether it is read as text or as a workbook, and not as a GIS file."""
    return kind != "districts" and Path(path).suffix.lower() in _TABLES


def read_asset_file(
    path: str, kind: str, crs: str | None, options: ReadOptions, warnings: list[str] | None = None
) -> Layer:
    """`kind` is one of `roles.KINDS`. A GIS layer comes in `crs`, the network's."""
    if not is_table(path, kind):
        return read_layer(path, to_crs=crs, geometry="polygon" if kind == "districts" else "point")
    for table in open_tables(path, options).values():
        for number, header in enumerate(table.head[:-1]):
            names = Layer("", [Feature(dict.fromkeys(header), [])])
            if names.field_like("x easting east xcoord coordx pointx longitude lon long lng longitud"):
                rows, body = [], table.body(number + 1, len(header), range(len(header)), None)
                check_count(path, len(body))
                for row, *cells in body.itertuples():
                    if any(map(cell_text, cells[len(header) :])):
                        template = "{path}, row {row} has more cells than the header. Put quotes round any comma."
                        raise InputError(template, path=path, row=row)
                    if any(map(cell_text, cells)):
                        values = (cell if isinstance(cell, float) else cell_text(cell) for cell in cells)
                        rows.append(Feature(dict(zip(header, values)), []))
                if warnings is not None and table.guessed_encoding:
                    template = "{path} was read as {encoding}. If letters look wrong, set the encoding."
                    warnings.append(Message(template, path=path, encoding=table.guessed_encoding))
                return Layer(path, rows)
    template = "{path} has no rows with coordinates. It needs the columns x and y, or longitude and latitude."
    raise InputError(template, path=path)
