"""The rows of an XLSX workbook's sheets, even where openpyxl rejects the parts that hold no cells."""

from __future__ import annotations

import io
import re
import shutil
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TypeVar

from ...errors import InputError, Message

T = TypeVar("T")
_STYLES = (
    b'<styleSheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><numFmts>%b</numFmts>'
    b"<fonts><font/></fonts><fills><fill><patternFill/></fill></fills><borders><border/></borders>"
    b'<cellStyleXfs><xf/></cellStyleXfs><cellXfs>%b</cellXfs><cellStyles><cellStyle name="Normal" xfId="0"/>'
    b"</cellStyles></styleSheet>"
)
_AROUND_CELLS = re.compile(rb"(?s)(<(?:\w+:)?worksheet\b[^>]*>).*?(<(?:\w+:)?sheetData\b)")
_VIEWS = re.compile(rb"(?s)<((?:\w+:)?(?:definedNames|bookViews))>.*?</\1>")


def unpacked_size(path: Path) -> int:
    with _unreadable(path), zipfile.ZipFile(path) as archive:
        return sum(part.file_size for part in archive.infolist())


def sheet_rows(path: Path, table: Callable[[str, Iterable[Sequence[object]]], T]) -> dict[str, T]:
    """What `table` makes of each sheet's name in messages and its rows, by the sheet's title."""
    try:
        import openpyxl
    except ImportError:
        template = "Reading {path} needs the library openpyxl. Install it, or save the sheet as CSV."
        raise InputError(template, path=path) from None

    def load(stream: BinaryIO) -> dict[str, T]:
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
        tables = {}
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs state them wrongly
            name = Message("{path} (sheet {title})", path=path, title=sheet.title)
            tables[sheet.title] = table(
                name if len(book.worksheets) > 1 else str(path), sheet.iter_rows(values_only=True)
            )
        return tables

    with _unreadable(path), path.open("rb") as stream, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
        try:
            return load(stream)
        except (InputError, MemoryError):
            raise
        except Exception:
            return load(_cells_only(stream))


@contextmanager
def _unreadable(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, PermissionError):
        raise
    except Exception as error:  # openpyxl has no error type of its own for damaged files
        raise InputError("{path} is not a readable XLSX workbook. Save it again as XLSX or CSV.", path=path) from error


def _cells_only(stream: BinaryIO) -> BinaryIO:
    """A copy without properties, views or looks. Report writers get these wrong in ways that Excel forgives."""
    copy = io.BytesIO()
    with zipfile.ZipFile(stream) as old, zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name in (name for name in old.namelist() if not name.startswith("docProps")):
            with old.open(name) as source, new.open(name, "w", force_zip64=True) as target:
                if name.endswith("styles.xml"):
                    target.write(_number_formats(source.read()))
                elif name.endswith("workbook.xml"):
                    target.write(_VIEWS.sub(b"", source.read()))
                else:
                    target.write(_AROUND_CELLS.sub(rb"\1\2", source.read(1_000_000), count=1))
                    shutil.copyfileobj(source, target)
    return copy


def _number_formats(styles: bytes) -> bytes:
    """Styles with nothing but their number formats, which are all that tells a date from a number."""

    def elements(name: bytes, within: bytes, *kept: bytes) -> bytes:
        block = re.search(rb"(?s)<(?:\w+:)?%b\b.*?</(?:\w+:)?%b>" % (within, within), styles)
        found = re.findall(rb"""<(?:\w+:)?%b\b((?:[^>"']|"[^"]*"|'[^']*')*)>""" % name, block[0] if block else b"")
        attribute = rb"""\b(?:%b)=(?:"[^"]+"|'[^']+')""" % b"|".join(kept)
        return b"".join(b"<%b %b/>" % (name, b" ".join(re.findall(attribute, each))) for each in found)

    formats = elements(b"numFmt", b"numFmts", b"numFmtId", b"formatCode")
    return _STYLES % (formats, elements(b"xf", b"cellXfs", b"numFmtId") or b"<xf/>")
