"""One option: what is declared of it, and its value as text and in a setup."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any

from ..errors import InputError
from ..formats.readings.options import ReadOptions, is_named, options_by_file
from .setup import AnySetup, Feed, Setup

_YES_AND_NO = {"yes": True, "no": False, "true": True, "false": False, "1": True, "0": False}


class Kind(Enum):
    TEXT = auto()
    FILE = auto()
    LAYER = auto()
    FIELD = auto()  # of a layer
    CRS = auto()
    WHOLE = auto()
    NUMBER = auto()
    SWITCH = auto()
    CHOICE = auto()
    # Lists of items:
    TEXTS = auto()
    FILES = auto()
    CAUSES = auto()  # KIND or KIND=ID
    NAMED_TEXTS = auto()  # NAME=TEXT
    NAMED_NUMBERS = auto()  # NAME=NUMBER
    SOURCES = auto()  # NAME or NAME=NUMBER
    RANGE = auto()  # the least and the most
    PLACE = auto()  # x and y
    FOR_FILE = auto()  # FILE|NAME=TEXT
    SENSORS = auto()  # rows, which only a setup file holds

    @property
    def is_list(self) -> bool:
        return self.value >= Kind.TEXTS.value


@dataclass(frozen=True, eq=False)
class Option:
    """Its default is what an empty `Setup` has. Give `label` and `help` as messages."""

    key: str  # where its value is in a Setup: "inp", "settings.estimator", "assets.valves" or "feeds.flow"
    kind: Kind
    label: str
    help: str
    form: str = ""  # of a value, as a command's help shows it
    flag: str | None = ""  # on the command line. "": its name with dashes; None: it has none
    parameter: str | None = ""  # in Processing. "": its name in capitals; None: it has none
    choices: Mapping[Any, str] = field(default_factory=dict)  # values and their titles. Only ever add at the end.
    names: tuple[str, ...] = ()  # that its named values can have; (): any
    least: float = -math.inf
    positive: bool = False  # then `least`, which is 0, is itself too small
    most: int = 10_000  # that the dock offers
    geometry: str = ""  # of a layer: "point", "line" or "polygon"; "": any table
    layer: str = ""  # that a field belongs to
    patterns: str = ""  # of a file's name
    advanced: bool = False
    replaces: tuple[str, ...] = ()  # the options whose saved values give way when this one is given

    def __post_init__(self) -> None:
        for name, usual in (("flag", f"--{self.name.replace('_', '-')}"), ("parameter", self.name.upper())):
            if getattr(self, name) == "":
                object.__setattr__(self, name, usual)

    @property
    def name(self) -> str:
        """Its key in a setup file."""
        return self.key.rpartition(".")[2]

    @property
    def default(self) -> Any:
        return self.value_in(Setup())

    def value_in(self, setup: Setup) -> Any:
        whole, _, part = self.key.partition(".")
        value = getattr(setup, whole)
        if whole == "feeds":
            return tuple(feed.path for feed in value if feed.kind == part and feed.path)
        return value if not part else value.get(part, "") if isinstance(value, Mapping) else getattr(value, part)

    def parse(self, typed: str | Sequence[str]) -> Any:
        """The value of a text, or of a list's items. The caller adds to an error where they were typed."""
        if isinstance(typed, str):
            typed = items_in(typed) if self.kind.is_list else [typed.strip()]
        values = tuple(self._item(text) for text in typed if text)
        if not values:
            return self.default
        if self.kind in (Kind.RANGE, Kind.PLACE) and len(values) != 2:
            raise InputError("Give two numbers, such as 2; 5")
        return options_by_file(values) if self.kind is Kind.FOR_FILE else values if self.kind.is_list else values[0]

    def _item(self, text: str) -> Any:
        kind = self.kind
        if kind in (Kind.WHOLE, Kind.NUMBER, Kind.RANGE, Kind.PLACE):
            value = number_in(text)
            if kind is Kind.WHOLE and not value.is_integer():
                raise InputError("'{text}' is not a whole number. Write one such as 3.", text=text)
            if self.positive and value <= 0:
                raise InputError("{text} is too small. Give a number above 0.", text=text)
            if value < self.least:
                raise InputError("{text} is too small. Give {least:g} or more.", text=text, least=self.least)
            return (int(text) if text.isdecimal() else int(value)) if kind is Kind.WHOLE else value
        if kind in (Kind.SWITCH, Kind.CHOICE):
            known = _YES_AND_NO if kind is Kind.SWITCH else {each: each for each in self.choices if each}
            if text.lower() not in known:
                choices = ", ".join(f"'{each}'" for each in known)
                raise InputError("There is no '{text}'. Choose among {choices}.", text=text, choices=choices)
            return known[text.lower()]
        if kind is Kind.CAUSES:
            return "=".join(filter(None, (part.strip() for part in text.split("=", 1))))
        if kind is Kind.FOR_FILE:
            if "|" not in text:
                raise InputError("'{text}' names no file. Write it like a.csv|clock=UTC", text=text)
            return text.partition("|")[::2]
        if kind in (Kind.NAMED_TEXTS, Kind.NAMED_NUMBERS, Kind.SOURCES):
            name, _, rest = (part.strip() for part in text.rpartition("="))
            if kind is Kind.SOURCES and not (name and rest):
                return name or text, None
            if not name:
                raise InputError("'{text}' has another form than {form}. Correct it.", text=text, form=self.form)
            if self.names and name not in self.names:
                raise InputError(
                    "There is no {name}. Choose among {choices}.", name=name, choices=", ".join(self.names)
                )
            return name, rest if kind is Kind.NAMED_TEXTS else number_in(rest)
        return text

    def text(self, value: Any) -> str:
        """What `parse` reads as this value. A list has an item on each line."""
        if not self.kind.is_list:
            return _text(value)
        items = value.items() if isinstance(value, Mapping) else value or ()
        return "\n".join(line_of(["=".join(map(_text, each)) if isinstance(each, tuple) else each]) for each in items)


def number_in(text: str) -> float:
    """With either decimal mark."""
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value) or re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):  # 1,200 has two readings
        raise InputError("'{text}' is not a number. Write one such as 4.5 or 1200.", text=text)
    return value


def items_in(text: str) -> list[str]:
    """Semicolons and new lines part them, but not between quotes."""
    return [item.strip() for line in text.splitlines() for item in next(csv.reader([line], _Items), ())]


def line_of(items: Sequence[Any]) -> str:
    """What `items_in` reads as these."""
    texts = map(_text, items)
    return "; ".join('"' + text.replace('"', '""') + '"' if re.search('^("|# )|;', text) else text for text in texts)


class _Items(csv.excel):
    delimiter, skipinitialspace = ";", True


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    text = "" if value is None else str(value)
    if text != text.strip() or len(text.splitlines()) > 1:
        raise InputError("'{text}' has a line break, or a space at one end. Rename it without that.", text=text)
    return text.removesuffix(".0") if isinstance(value, float) else text


def with_values(setup: AnySetup, values: Mapping[Option, Any]) -> AnySetup:
    """Values with names, as fields and sources have, join those that are there. Any other takes its place."""
    changes: dict[str, Any] = {}
    parts: dict[str, dict[str, Any]] = {}
    for option, value in values.items():
        whole, _, part = option.key.partition(".")
        if whole == "feeds":
            new = [Feed(part, layer=value)] if option.kind is Kind.LAYER else [Feed(part, path) for path in value]
            parts.setdefault(whole, {}).setdefault(part, []).extend(_corrected(feed, setup.feeds) for feed in new)
        elif part or isinstance(getattr(setup, whole), Mapping):
            parts.setdefault(whole, {}).update({part: value} if part else value)
        else:
            changes[whole] = value
    for whole, given in parts.items():
        old = getattr(setup, whole)
        if whole == "feeds":
            changes[whole] = (*(feed for feed in old if feed.kind not in given), *sum(given.values(), []))
        else:
            changes[whole] = {**old, **given} if isinstance(old, Mapping) else replace(old, **given)
    return replace(setup, **changes)


def _corrected(feed: Feed, saved: Sequence[Feed]) -> Feed:
    """Today's export is read as the one whose place it takes."""
    alike = [old for old in saved if old.kind == feed.kind]
    corrections = {old.options for old in [old for old in alike if is_named(old.path, feed.path)] or alike}
    if len(corrections) > 1:
        raise InputError(
            "The setup corrects its files of this kind in different ways, so it does not say how to read {name}. "
            "Add that file to the setup.",
            name=feed.path or feed.layer,
        )
    return replace(feed, options=next(iter(corrections), ReadOptions()))
