"""The table of districts' meters: which flows add to each district, and which take from it."""

from __future__ import annotations

import os

from ...errors import InputError, Message
from ..readings.options import DEFAULT_OPTIONS, ReadOptions
from ..readings.tables import Table, cell_text, open_tables
from ..readings.words import header_word

FORMAT_VERSION = 1
"""A table without a `format_version` column is version 1. A later version must add that column."""

_OTHER_HEADERS = {"zone": "district", "dma": "district", "tag": "meter", "sign": "direction"}
_DIRECTIONS = {
    **dict.fromkeys(("", "in", "inflow", "inlet", "import", "add", "+", "1", "+1", "1.0"), 1.0),
    **dict.fromkeys(("out", "outflow", "outlet", "export", "subtract", "-", "-1", "-1.0"), -1.0),
}


def read_meters(
    path: str | os.PathLike[str], *, options: ReadOptions = DEFAULT_OPTIONS, warnings: list[str] | None = None
) -> dict[str, dict[str, float]]:
    """Read CSV or XLSX with the columns `district`, `meter` and `direction`, as `detect_inflows` takes them.

    `warnings` gets what had to be assumed.
    """
    for table in open_tables(path, options).values():
        for number, row in enumerate(table.head):
            words = [_OTHER_HEADERS.get(word, word) for word in map(header_word, row)]
            if "district" in words and "meter" in words:
                meters = _meters(table, number, words)
                if warnings is not None and table.guessed_encoding:
                    template = "{path} was read as {encoding}. If letters look wrong, set the encoding."
                    warnings.append(Message(template, path=path, encoding=table.guessed_encoding))
                return meters
    remedy = Message("It needs a header with the columns district, meter and direction.")
    raise InputError("{path} is not a table of districts' meters. {remedy}", path=path, remedy=remedy)


def _meters(table: Table, header: int, words: list[str]) -> dict[str, dict[str, float]]:
    if "direction" not in words:  # under another name it would be passed over, and every outflow added
        template = "{file} has no column called direction. Add one that says in or out for each meter."
        raise InputError(template, file=table.name)
    meters: dict[str, dict[str, float]] = {}
    rows = table.body(header + 1, len(words), range(len(words)), None).itertuples() if table.head[header + 1 :] else ()
    for number, *cells in rows:
        row = {word: cell_text(cell) for word, cell in zip(words, cells)}
        where = Message("{name}, row {row}", name=table.name, row=number)
        if not any(row.values()):
            continue
        if row.get("formatversion", "") not in ("", str(FORMAT_VERSION)):
            template = "{where} is of version {version}. Update Leak Locator to read it."
            raise InputError(template, where=where, version=row["formatversion"])
        if any(map(cell_text, cells[len(words) :])):
            raise InputError("{where} has more cells than the header. Give each meter a row of its own.", where=where)
        district, meter = row["district"], row["meter"]
        if not (district and meter):
            what = Message("meter") if district else Message("district")
            raise InputError("{where} has no {what}. Give both on every row.", where=where, what=what)
        sign = _DIRECTIONS.get(row["direction"].lower().replace("\u2212", "-"))
        if sign is None:
            template = "{where}: unknown direction '{word}'. Write in or out."
            raise InputError(template, where=where, word=row["direction"])
        if meters.setdefault(district, {}).setdefault(meter, sign) != sign:
            template = "{where}: {meter} reads both into and out of {district}. Keep one row."
            raise InputError(template, where=where, meter=meter, district=district)
    if not meters:
        template = "{file} lists no meter. Give a row for each, with its district and direction."
        raise InputError(template, file=table.name)
    return meters
