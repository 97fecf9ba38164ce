"""Opening CSV files, workbooks and rows as tables of cells. What the cells mean is decided elsewhere."""

from __future__ import annotations

import codecs
import csv
import io
import os
import re
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TextIO

from ...errors import InputError, Message
from ..cells import unguard
from .options import ReadOptions
from .workbooks import sheet_rows, unpacked_size

if TYPE_CHECKING:
    import pandas as pd

MAX_BYTES = 4_000_000_000  # of a file; of a workbook once unpacked
MAX_ROWS = 50_000_000
MAX_COLUMNS = 50_000
MAX_CELLS = 250_000_000

_HEAD_ROWS = 300
_HEAD_BYTES = 4_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Any text in a column of numbers counts as no reading. Naming the usual words keeps such columns on pandas' fast path.
NO_READING_WORDS = [
    form
    for word in ("NaN", "NA", "N/A", "#N/A", "Null", "None", "Bad", "Bad Input", "No Data", "Error", "I/O Timeout", "-")
    for form in (word, word.lower(), word.upper())
]
_LINE = re.compile(r"(?!\Z)([^\r\n]*)(?:\r\n?|\n|\Z)")
# Spaces between cells, but not those inside "2024-03-04 1:00 PM +01:00" or "n54 [bar]".
_SPACES = re.compile(r"\s+(?![\s\[(]|\d\d?:\d\d|[AaPp][Mm]\b|[+-]\d\d:\d\d)")


class Table(Protocol):
    name: str  # for messages
    head: list[list[str]]  # the first rows, as trimmed text
    above: int  # the rows of the file before this part of it
    separator: str  # empty unless it is a text file
    guessed_encoding: str | None  # the code page taken for a file that is not Unicode, when none was set

    def body(self, first: int, width: int, text: Collection[int], decimal: str | None) -> pd.DataFrame:
        """The rows from `first` (counted from 0), indexed by their number in the file (counted from 1).

        Columns in `text` stay as written. The others become numbers where that is plain under the `decimal` mark.
        """

    def parts(self, starts: Sequence[int]) -> Iterator[Table]:
        """The table, cut before each of these rows (counted from 0)."""


def cell_text(cell: object) -> str:
    """A cell as trimmed text; empty if it holds nothing."""
    if isinstance(cell, str):
        text = cell.strip(" \t\r\n\u200e\u200f\xa0\u202f\u2009\u3000\u200b\ufeff\x1a")
        if text[:1] not in "\"='":
            return text
        if len(text) > 1 and text.lstrip("=")[:1] == text[-1] == '"':  # quoted after a space, or Excel's ="007"
            text = text.lstrip("=")[1:-1].strip()
        return unguard(text)
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, (datetime, date, time)):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        seconds = round(cell.total_seconds())
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def open_tables(path: str | os.PathLike[str], options: ReadOptions) -> dict[str, Table]:
    """A workbook's sheets by name, or a text file's one table under the name ""."""
    path = Path(path)
    with _reading(path):
        if path.is_dir():
            raise InputError("{path} is a folder. Choose a CSV or XLSX file.", path=path)
        _check_limit(path, path.stat().st_size, MAX_BYTES, Message("bytes"))
        with path.open("rb") as stream:
            start = stream.read(_HEAD_BYTES)
        if start.startswith(b"PK\x03\x04"):
            return _sheets(path)
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            template = "{path} is an old or password-protected Excel file. Save it as plain XLSX or CSV."
            raise InputError(template, path=path)
        return {"": _text_table(path, start, options)}


class RowTable:
    """Rows of cells: a sheet or a QGIS table."""

    separator = ""
    guessed_encoding: str | None = None

    def __init__(self, name: str, rows: Iterable[Sequence[object]], above: int = 0) -> None:
        self.name, self.above = name, above
        self._rows = []
        cells = 0
        for row in rows:
            self._rows.append(tuple(row))
            cells += len(row)
            if len(self._rows) > MAX_ROWS or len(row) > MAX_COLUMNS or cells > MAX_CELLS:
                _check_size(name, len(self._rows), len(row), cells)
        self.head = [[cell_text(cell) for cell in row] for row in self._rows[:_HEAD_ROWS]]

    def body(self, first: int, width: int, text: Collection[int], decimal: str | None) -> pd.DataFrame:
        import pandas as pd

        rows = self._rows[first:]
        width = max(width, max(map(len, rows)))
        frame = pd.DataFrame([row + (None,) * (width - len(row)) for row in rows], dtype=object)
        frame.index += self.above + first + 1
        return frame

    def parts(self, starts: Sequence[int]) -> Iterator[Table]:
        for start, stop in zip([0, *starts], [*starts, len(self._rows)]):
            yield RowTable(self.name, self._rows[start:stop], self.above + start)


class _TextTable:
    def __init__(self, path: Path, opened: Callable[[], TextIO], lines: list[str], above: int = 0) -> None:
        """`lines` are the first of those that `opened` gives."""
        self.name, self.above = str(path), above
        self.guessed_encoding: str | None = None
        self._path, self._opened = path, opened
        separator = _separator([line for line in lines if line.strip()])
        self._is_spaced = separator == " "
        self.separator = "\t" if self._is_spaced else separator
        self.head: list[list[str]] = []
        self._first_line = []  # of each row of the head: a quoted cell may span lines
        reader = self._split(lines)
        line = 0
        for row in reader:
            self.head.append([cell_text(cell) for cell in row])
            self._first_line.append(line)
            line = reader.line_num

    def _split(self, lines: Iterable[str]) -> Any:
        lines = map(_with_tabs, lines) if self._is_spaced else lines
        return csv.reader(lines, delimiter=self.separator, skipinitialspace=True)

    def body(self, first: int, width: int, text: Collection[int], decimal: str | None) -> pd.DataFrame:
        import pandas as pd

        skip = self._first_line[first]
        width = max(width, *map(len, self.head[first:]))
        text = range(width) if decimal is None else text
        # A long table repeats each time and tag many times: as categories they are held once.
        as_text = "category" if width - len(text) < 10 and width < 30 else object
        with _reading(self._path), self._opened() as stream, warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            for _ in range(skip):
                stream.readline()
            try:
                frame = pd.read_csv(
                    _WithHeader(self.separator.join(map(str, range(width))) + "\n", stream, self._is_spaced),
                    sep=self.separator,
                    header=0,
                    names=range(width),
                    dtype=dict.fromkeys(text, as_text),
                    decimal=decimal or ".",
                    keep_default_na=False,
                    na_values={c: [""] if c in text else ["", *NO_READING_WORDS] for c in range(width)},
                    skipinitialspace=True,
                    skip_blank_lines=False,
                    nrows=min(MAX_ROWS, MAX_CELLS // width) + 1,  # the first rows may have promised a smaller table
                )
            except pd.errors.ParserError as error:
                if wider := re.search(r"saw (\d+)", str(error)):
                    needed = max(int(wider[1]), width + width // 4 + 1)
                    _check_size(self.name, self._path.stat().st_size // (8 * width), needed)
                    return self.body(first, needed, text, decimal)
                row = re.search(r"row (\d+)", str(error))
                template = "{name}, row {row}"
                where = Message(template, name=self.name, row=int(row[1]) + self.above + skip) if row else self.name
                template = "{where}: a quotation mark is never closed. Remove it or close it."
                raise InputError(template, where=where) from error
        _check_size(self.name, len(frame), width)
        frame.index += self.above + skip + 1
        return frame

    def parts(self, starts: Sequence[int]) -> Iterator[Table]:
        lines: list[str] = []

        def kept(stream: TextIO) -> Iterator[str]:
            for line in stream:
                lines.append(line.replace("\0", "").lstrip("\ufeff"))
                yield lines[-1]

        with _reading(self._path), self._opened() as stream:
            rows, above = self._split(kept(stream)), self.above
            for count in [*(stop - start for start, stop in zip([0, *starts], starts)), None]:
                for _ in islice(rows, count):
                    pass
                yield _TextTable(self._path, partial(io.StringIO, "".join(lines)), lines[:_HEAD_ROWS], above)
                above += len(lines)
                lines.clear()


def _with_tabs(line: str) -> str:
    pieces = line.strip().split('"')
    pieces[::2] = (_SPACES.sub("\t", piece) for piece in pieces[::2])
    return '"'.join(pieces) + "\n"


class _WithHeader(io.TextIOBase):
    """A stream with a line in front. pandas pads short rows only to the width of a header that it has read."""

    def __init__(self, header: str, stream: TextIO, is_spaced: bool) -> None:
        self._header, self._stream, self._is_spaced = header, stream, is_spaced

    def read(self, size: int | None = -1) -> str:
        header, self._header, size = self._header, "", size or -1
        text = "".join(map(_with_tabs, self._stream.readlines(size))) if self._is_spaced else self._stream.read(size)
        return header + text.replace("\0", "")


def _as_latin1(error: Any) -> tuple[str, int]:
    return error.object[error.start : error.end].decode("latin-1"), error.end


codecs.register_error("leaklocator-legacy", _as_latin1)


def respell(text: str) -> list[str]:
    """What text that was decoded as Western European would be in the other usual code pages."""
    raw = b"".join(letter.encode("cp1252", "ignore") or letter.encode("latin-1", "ignore") for letter in text)
    if text.isascii() or len(raw) < len(text):
        return []
    pages = ("cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "iso8859-2", "cp850", "mac-roman", "gbk", "cp932")
    return [raw.decode(page, "replace") for page in pages]


def _text_table(path: Path, start: bytes, options: ReadOptions) -> Table:
    unicode = _unicode_encoding(start)
    encoding = unicode or options.encoding or ("utf-8" if start.isascii() else "cp1252")
    sample = codecs.getincrementaldecoder(encoding)("replace" if unicode else "leaklocator-legacy").decode(start)
    sample = sample.replace("\0", "")  # loggers leave these after a power cut
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", sample[:2000])) > 1:
        raise InputError("{path} is not a text file or a workbook. Export the table as CSV or XLSX.", path=path)
    lines = [line[1] + "\n" for line in islice(_LINE.finditer(sample), _HEAD_ROWS)]
    if len(start) == _HEAD_BYTES and len(lines) > 1:
        lines.pop()  # it may be cut short
    # A stray byte in a comment is no reason to refuse the file.
    errors = "replace" if encoding.startswith(("utf-16", "utf-32")) else "leaklocator-legacy"
    table = _TextTable(path, lambda: path.open(encoding=encoding, errors=errors), lines)
    rows = path.stat().st_size * max(sample.count("\n"), sample.count("\r")) // max(len(start), 1)
    _check_size(path, rows, max(map(len, table.head[-100:]), default=0))
    if encoding == "cp1252" and options.encoding is None:
        table.guessed_encoding = encoding
    return table


def _unicode_encoding(start: bytes) -> str | None:
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    first = start[:400]
    for half, name in ((first[1::2], "utf-16-le"), (first[::2], "utf-16-be")):
        if half.count(0) > max(len(half) / 2, first.count(0) * 0.9):
            return name
    if start.isascii():
        return None
    # Text in a code page is hardly ever valid UTF-8, so where most of it is, the rest are stray bytes.
    letters = re.findall(r"[^\x00-\x7f]", codecs.getincrementaldecoder("utf-8")("replace").decode(start))
    return "utf-8" if letters.count("\ufffd") <= len(letters) / 2 and letters.count("\ufffd") < 5 else None


def _separator(lines: list[str]) -> str:
    if lines and (stated := re.match(r'"?sep=(.)"?\s*$', lines[0])):
        return stated[1]
    bare = [re.sub(r'"[^"]*"', "", re.sub(r"(?<=[,;|])\t", "", line)) for line in lines[-100:]]
    count = {mark: sum(mark in line for line in bare) for mark in "\t;|,"}
    # A mark that the header lacks is part of a tag, as in OPC UA's "ns=2;s=PT21".
    first = [re.sub(r'"[^"]*"', "", line) for line in lines[:2]]
    is_even = len({line.count(",") for line in (*first, *bare)}) == 1
    if is_even and first[0].count(",") > 1 and not re.search(r"[\t;|]|\d:\d", first[0]):
        return ","
    # Commas come last, because they are also decimal marks.
    for mark in "\t;|":
        if count[mark] > max(count.values()) / 2:
            return mark
    spaced = sum(bool(re.match(r"[^,]*\d:\d\d\S* +-?\d+,\d", line)) for line in bare)  # "13:05 38,14 50,83"
    has_header = any("," in line and not re.search(r"\d:\d\d", line) for line in lines)
    return "," if count[","] > (0 if has_header else 2 * spaced) else " "


def _sheets(path: Path) -> dict[str, Table]:
    _check_limit(path, unpacked_size(path), MAX_BYTES, Message("bytes unpacked"))
    return sheet_rows(path, RowTable)


def _check_size(name: object, rows: int, columns: int, cells: int | None = None) -> None:
    _check_limit(name, rows, MAX_ROWS, Message("rows"))
    _check_limit(name, columns, MAX_COLUMNS, Message("columns"))
    _check_limit(name, rows * columns if cells is None else cells, MAX_CELLS, Message("cells"))


def _check_limit(name: object, count: int, limit: int, what: str) -> None:
    if count > limit:
        template = "{name} is too large: the limit is {limit:,} {what}. Export a shorter time or fewer sensors."
        raise InputError(template, name=name, limit=limit, what=what)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise InputError("The file {path} does not exist. Check its name and folder.", path=path) from None
    except OSError as error:
        template = "Cannot read {path}: {cause}. Close it if another program has it open."
        raise InputError(template, path=path, cause=error.strerror) from error
    except (csv.Error, UnicodeError) as error:
        template = "{path} is not a readable table ({error}). Export it again as CSV in UTF-8."
        raise InputError(template, path=path, error=error) from error
