"""A setup as a file that a person can read and edit, and with what was given beside it. See docs/setup.md."""

from __future__ import annotations

import configparser
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import astuple, replace
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..estimator.model.readings import SENSOR_KINDS, Sensor
from ..formats.atomic import write_file
from .declarations import FEEDS, JOBS, OPTIONS, SECTIONS
from .option import Kind, Option, items_in, line_of, number_in, with_values
from .setup import Feed, Setup

FORMAT_VERSION = 1

_PATHS = (Kind.FILE, Kind.FILES, Kind.LAYER)
_MOST_BYTES = 50_000_000
_KINDS = {"pressure": "pressure", "demand": "demand", "flow": "flow", "level": "level", "mixed": None}
_KIND = Option("kind", Kind.CHOICE, "", "", choices=dict.fromkeys(_KINDS, ""))
_FILE = Option("file", Kind.FILE, "", "")
_CORRECTIONS = tuple(each for each in SECTIONS["readings"] if each.name != "time_zone")  # that is the town's
_COLUMNS = "tag; kind; element; unit; elevation; reversed"


def fill(job: str, path: str, given: Mapping[Option, Any]) -> Setup:
    """The setup in the file at `path`, if any, with the `given` values in place of its own."""
    saved = read_setup(path) if path else Setup()
    filled = [option for option, value in given.items() if value is not False and value not in (None, "", ())]
    cleared = {OPTIONS[name]: OPTIONS[name].default for option in filled for name in option.replaces}
    setup = with_values(saved, {**cleared, **given})
    # Only the files that this job reads must be there. It starts the record itself.
    read = [option for option in JOBS[job] if option not in given and (job, option.name) != ("record", "record")]
    feeds = [("file", feed.path) for feed in setup.feeds if feed in saved.feeds and FEEDS[0] in JOBS[job]]
    for key, name in (*_files(setup, read), *feeds):
        if not (os.path.exists(name) or os.path.exists(name.partition("|")[0])):
            template = "{path}, {key}: there is no file {name}. Put it there, or correct its name in the setup."
            raise InputError(template, path=path, key=key, name=name)
    return setup


def inputs_of(setup: Setup) -> list[str]:
    """Its files and layers."""
    return [*(name for _, name in _files(setup, OPTIONS.values())), *(feed.path for feed in setup.feeds)]


def _files(setup: Setup, options: Iterable[Option]) -> Iterator[tuple[str, str]]:
    """But for the feeds'. Each comes after its key."""
    for option in options:
        if option.kind in _PATHS and option not in FEEDS and (value := option.value_in(setup)):
            yield from ((option.name, name) for name in ([value] if isinstance(value, str) else value))


def read_setup(path: str | os.PathLike[str]) -> Setup:
    try:
        with open(path, "rb") as file:
            content = file.read(_MOST_BYTES)
        text = content.decode(json.detect_encoding(content))  # it knows each of Unicode's forms, marked or not
    except OSError as error:
        template = "Cannot read the setup {path}: {cause}. Check its name and folder."
        raise InputError(template, path=path, cause=error.strerror) from None
    except UnicodeError:
        raise InputError(
            "The setup {path} is not in Unicode. Save it again with the encoding UTF-8.", path=path
        ) from None
    return from_text(text, os.fspath(path))


def write_setup(setup: Setup, path: str | os.PathLike[str]) -> None:
    text = to_text(setup, os.fspath(path))
    with write_file(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def from_text(text: str, path: str) -> Setup:
    """`path` is the file that holds the text."""
    setup, sections = Setup(), _sections(text, path)
    for section, entries in sections.items():
        if section in SECTIONS:
            setup = _read(setup, SECTIONS[section], entries, path, section)
        elif re.fullmatch(r"readings \S.*", section):
            setup = replace(setup, feeds=(*setup.feeds, _feed(entries, path, section)))
        else:
            template = "{path} has an unknown section [{section}]. Choose among {known}."
            raise InputError(template, path=path, section=section, known=", ".join([*SECTIONS, "readings 1"]))
    return setup


def _sections(text: str, path: str) -> dict[str, dict[str, str]]:
    """Each section's keys and texts, less the version, which is checked."""
    parser = configparser.ConfigParser(
        delimiters="=", comment_prefixes=(";", "# "), interpolation=None, default_section=""
    )
    try:
        parser.read_file(re.split(r"\r\n?|\n", text))
    except configparser.Error as error:
        line = getattr(error, "lineno", None) or getattr(error, "errors", [[1]])[0][0]
        template = (
            "{path}, line {line} is not part of a setup, or repeats an earlier one. Write [section] or key = value, "
            "each once, and indent the items of a list."
        )
        raise InputError(template, path=path, line=line) from None
    sections = {" ".join(name.lower().split()): dict(parser[name]) for name in parser.sections()}
    heading = sections.pop("setup", {})
    version = heading.pop("format_version", "").strip('"')
    if version.isdecimal() and int(version) > FORMAT_VERSION:
        template = "{path} has format_version = {version}, from a newer Leak Locator. Update Leak Locator to read it."
        raise InputError(template, path=path, version=version)
    if heading or not version.isdecimal() or len(sections) != len(parser.sections()) - 1:
        template = (
            "{path} is not a setup. Start it with [setup] and format_version = 1 alone on their lines, "
            "and repeat no section."
        )
        raise InputError(template, path=path)
    return sections


def _read(setup: Setup, options: Sequence[Option], entries: Mapping[str, str], path: str, section: str) -> Setup:
    known = {option.name: option for option in options}
    for key, text in entries.items():
        with _at(path, section, key):
            if key not in known:
                raise InputError("There is no such key here. Choose among {known}.", known=", ".join(known))
            setup = with_values(setup, {known[key]: _value(known[key], text, path)})
    return setup


def _feed(entries: dict[str, str], path: str, section: str) -> Feed:
    own = []
    for option in (_KIND, _FILE):
        with _at(path, section, option.name):
            if not entries.get(option.name):
                raise InputError("It is missing. Each file of readings needs the keys file and kind.")
            own.append(_value(option, entries.pop(option.name), path))
    return Feed(_KINDS[own[0]], own[1], options=_read(Setup(), _CORRECTIONS, entries, path, section).options)


@contextmanager
def _at(path: str, section: str, key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(
            "{path}, [{section}] {key}: {problem}", path=path, section=section, key=key, problem=error
        ) from None


def _value(option: Option, text: str, path: str) -> Any:
    if option.kind is Kind.SENSORS:
        return tuple(_sensor(line) for line in text.splitlines() if line)
    if not option.kind.is_list:
        if "\n" in text.strip():
            raise InputError("It takes one value. Do not indent the line after it.")
        text = re.sub(r'^"(.*)"$', r"\1", text.strip())  # Windows copies a path with quotes
    value = option.parse(text)
    if option.kind not in _PATHS or not value:
        return value
    return tuple(_found(name, path) for name in value) if option.kind.is_list else _found(value, path)


def _sensor(line: str) -> Sensor:
    tag, kind, element, unit, elevation, turned, *rest = *items_in(line), *[""] * 6
    if not tag or kind not in SENSOR_KINDS or turned not in ("", "reversed") or any(rest):
        template = "Cannot read the sensor '{line}'. Write {columns}, with one of the kinds {kinds}."
        raise InputError(template, line=line, columns=_COLUMNS, kinds=", ".join(SENSOR_KINDS))
    return Sensor(tag, kind, element or tag, unit, number_in(elevation) if elevation else None, bool(turned))


def _found(name: str, path: str) -> str:
    file, bar, layer = name.partition("|")
    folder = os.path.realpath(os.path.dirname(os.path.abspath(path)))
    return os.path.normpath(os.path.join(folder, file.replace("\\", "/"))) + bar + layer


def _relative(name: str, path: str) -> str:
    file, bar, layer = name.partition("|")
    file, folder = os.path.abspath(file), os.path.dirname(os.path.abspath(path))
    with suppress(ValueError):  # it is on another drive
        # A way that leads out of a linked folder starts from where that really is.
        file = os.path.relpath(file, folder if Path(file).is_relative_to(folder) else os.path.realpath(folder))
    return Path(file).as_posix() + bar + layer


def to_text(setup: Setup, path: str) -> str:
    """For a file at `path`. It holds what differs from the defaults."""
    sections = {"setup": [f"format_version = {FORMAT_VERSION}"]}
    for section, options in SECTIONS.items():
        sections[section] = _lines(setup, options, path)
        for number, feed in enumerate(setup.feeds if section == "readings" else (), start=1):
            own = replace(feed.options, files=setup.options.files).for_file(feed.path)
            sections[f"readings {number}"] = [
                f"file = {_relative(feed.path, path)}",
                f"kind = {feed.kind or 'mixed'}",
                *_lines(Setup(options=own), _CORRECTIONS, path),
            ]
    parts = ("\n".join([f"[{name}]", *lines]) for name, lines in sections.items() if lines)
    return "; A setup for Leak Locator. Paths start from this file's folder.\n" + "\n\n".join(parts) + "\n"


def _lines(setup: Setup, options: Sequence[Option], path: str) -> list[str]:
    lines = []
    for option in options:
        if (value := option.value_in(setup)) == option.default:
            continue
        if option.kind in _PATHS:
            value = _relative(value, path) if isinstance(value, str) else [_relative(name, path) for name in value]
        if option.kind is Kind.SENSORS:
            rows = (line_of([*astuple(each)[:5], "reversed" * each.reversed]).rstrip("; ") for each in value)
            items = [f"; {_COLUMNS}", *rows]
        else:
            text = option.text(value)
            items = (f'"{text}"' if text.startswith('"') and not option.kind.is_list else text).splitlines()
        lines += (
            [f"{option.name} = {items[0]}"] if len(items) == 1 else [f"{option.name} =", *(f"    {x}" for x in items)]
        )
    return lines
