"""IDs of nodes and links: their one spelling and their one order."""

from __future__ import annotations

import math
import numbers
import re

_DIGITS = re.compile(r"([0-9]{1,100})")
_WHOLE = re.compile(r"(-?[0-9]+)\.0+")


def natural_key(name: str) -> tuple[list[str | int], str]:
    """Sorts J2 before J10."""
    pieces: list[str | int] = [*_DIGITS.split(name)]
    pieces[1::2] = map(int, pieces[1::2])
    return pieces, name


def clean_id(value: object) -> str:
    """A GIS attribute as an ID: 12, 12.0, "12.0" and "12 " are all "12". An empty cell is ""."""
    if value is None:
        return ""
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        number = float(value)
        if not math.isfinite(number):
            return ""
        return str(int(number)) if number.is_integer() else str(value)
    text = str(value).strip()
    whole = _WHOLE.fullmatch(text)
    return whole[1] if whole else text
