"""IDs of nodes and links: their one spelling and their one order."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Sequence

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


class IdFinder:
    """Finds the ID that a GIS attribute means. Failing an exact match, case and leading zeros may differ."""

    def __init__(self, ids: Sequence[str]) -> None:
        self._exact = {name: index for index, name in enumerate(ids)}
        self._loose: dict[str, int | None] = {}
        for index, name in enumerate(ids):
            key = self._key(name)
            self._loose[key] = None if key in self._loose else index  # two IDs that differ only so match neither

    @staticmethod
    def _key(value: object) -> str:
        name = clean_id(value).casefold()
        return (name.lstrip("0") or "0") if name.isdigit() else name

    def find(self, value: object) -> int | None:
        for name in (str(value).strip() if isinstance(value, str) else "", clean_id(value)):
            if name in self._exact:
                return self._exact[name]
        return self._loose.get(self._key(value))
