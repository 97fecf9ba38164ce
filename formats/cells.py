"""CSV files in which a spreadsheet runs no text as a formula."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")


def _is_formula(text: str) -> bool:
    # Apostrophes are skipped so that an ID that starts with one comes back as it was.
    bare = text.lstrip("'").strip()
    return len(bare) > 1 and bare[0] in "=+-@" and not _NUMBER.fullmatch(bare)


def guard(text: str) -> str:
    """`text`, with an apostrophe in front if a spreadsheet would run it as a formula."""
    return "'" + text if _is_formula(text) else text


def unguard(text: str) -> str:
    """The inverse of `guard`."""
    return text[1:] if text.startswith("'") and _is_formula(text) else text


def _cell(value: object) -> object:
    if isinstance(value, str):
        return guard(value)
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return int(value) if isinstance(value, bool) else value


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Write UTF-8 with text guarded, None and NaN empty, and booleans as 1 or 0.

    Not atomic by itself: give it a path from `formats.atomic`. A file that is not plain ASCII gets a
    byte-order mark, without which Excel misreads it.
    """
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(guard, header))
    writer.writerows(map(_cell, row) for row in rows)
    content = text.getvalue()
    path.write_bytes(content.encode("ascii" if content.isascii() else "utf-8-sig", errors="replace"))
