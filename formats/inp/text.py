"""The text of an INP file: decoded, split into rows, and spelled again so that EPANET reads it anywhere."""

from __future__ import annotations

import codecs
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError, Message, some_of
from ..ids import natural_key
from .epanet import LONGEST_ID

MOST_BYTES = 200_000_000
MOST_NODES = 250_000
MOST_LINKS = 500_000

NODE_SECTIONS = ("JUNCTIONS", "RESERVOIRS", "TANKS")
LINK_SECTIONS = ("PIPES", "PUMPS", "VALVES")
# What EPANET is given, in an order in which everything is defined before it is used.
_HYDRAULIC = (
    *("OPTIONS", "TIMES", "PATTERNS", "CURVES"),
    *NODE_SECTIONS,
    *LINK_SECTIONS,
    *("DEMANDS", "EMITTERS", "STATUS", "CONTROLS", "RULES"),
)
_KEPT = (*_HYDRAULIC, "COORDINATES", "VERTICES", "LEAKAGE")
_UNUSED = ("TITLE", "TAGS", "LABELS", "BACKDROP", "REPORT", "QUALITY", "SOURCES", "REACTIONS", "MIXING", "ENERGY")
_SECTIONS = (*_KEPT, *_UNUSED, "ROUGHNESS", "END")

WORD = re.compile(r'"([^"]*)"?|(\S+)')
_DECIMAL = re.compile(r"([+-]?)([0-9]*)([.,])([0-9]*)(?:[eE]([+-]?[0-9]{1,3}))?")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Row(NamedTuple):
    line: int  # in the user's file, from 1; 0 for a row that we added
    words: list[str]


@dataclass
class InpText:
    name: str  # the file, for messages
    sections: dict[str, list[Row]]  # by full name; one that the file lacks is empty
    headings: dict[str, int] = field(default_factory=dict)  # each section that the file has, and where it last starts
    decimal_comma: bool = False
    warnings: list[str] = field(default_factory=list)

    def rows(self, *sections: str) -> list[Row]:
        return [row for section in sections for row in self.sections[section]]

    def number(self, word: str) -> float | None:
        try:
            return float(word.replace(",", ".") if self.decimal_comma else word)
        except ValueError:
            return None


def read_text(path: str | os.PathLike[str], encoding: str | None = None) -> InpText:
    return parse_text(read_bytes(path), os.fspath(path), encoding)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    name = os.fspath(path)
    try:
        with Path(path).open("rb") as file:
            data = b"" if os.fstat(file.fileno()).st_size > MOST_BYTES else file.read(MOST_BYTES + 1)
            too_large = len(data) > MOST_BYTES or (not data and file.read(1))
    except FileNotFoundError:
        raise InputError("The network file {name} does not exist. Check its name and folder.", name=name) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        template = "Cannot read the network file {name}: {cause}. Choose an INP file that you can open."
        raise InputError(template, name=name, cause=cause) from None
    if too_large:
        template = "{name} is larger than {most} MB, the limit. Export one district of the model."
        raise InputError(template, name=name, most=MOST_BYTES // 10**6)
    return data


def parse_text(data: bytes, name: str, encoding: str | None = None) -> InpText:
    content, guessed = _decode(data, encoding, name)
    text = _split(content, name)
    nodes, links = text.rows(*NODE_SECTIONS), text.rows(*LINK_SECTIONS)
    if not nodes:
        remedy = Message("In EPANET, write one with File > Export > Network.")
        template = "{name} is not an EPANET input file: it lists no [JUNCTIONS]. {remedy}"
        raise InputError(template, name=name, remedy=remedy)
    check_size(name, len(nodes), len(links))
    if guessed and (foreign := [row.words[0] for row in nodes + links if not row.words[0].isascii()]):
        template = (
            "{name} is not in UTF-8, so it was read as Windows-1252. If the IDs {names} look wrong, set the encoding."
        )
        text.warnings.append(Message(template, name=name, names=some_of(foreign, 3)))
    _find_decimal_comma(text)
    return text


def without_coordinates(name: str, nodes: list[str]) -> Message:
    template = "{name} gives no coordinates for the nodes {names}: they are not on the map."
    return Message(template, name=name, names=some_of(nodes))


def check_size(name: str, nodes: int, links: int) -> None:
    if nodes > MOST_NODES or links > MOST_LINKS:
        template = (
            "{name} has {node_count:,} nodes and {link_count:,} links; the limits are {most_nodes:,} and "
            "{most_links:,}. Use one district of the network."
        )
        raise InputError(
            template, name=name, node_count=nodes, link_count=links, most_nodes=MOST_NODES, most_links=MOST_LINKS
        )


def wide_codec(data: bytes, encoding: str | None) -> str | None:
    """The file's encoding, if it is one in which even ASCII takes more than a byte."""
    if encoding is not None:
        return encoding if len("ab".encode(encoding)) - len("a".encode(encoding)) > 1 else None
    codec, start = next((codec for mark, codec in _MARKS if data.startswith(mark)), None), data[:200]
    if codec is None and start.count(0) > len(start) // 3:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return codec


def _decode(data: bytes, encoding: str | None, name: str) -> tuple[str, bool]:
    """The text, and whether its code page is a guess."""
    encoding = encoding or wide_codec(data, None)
    if encoding is not None:
        try:
            return data.decode(encoding, "replace"), False
        except LookupError:
            template = "Cannot read {name} as {encoding!r}. Name an encoding such as cp1250."
            raise InputError(template, name=name, encoding=encoding) from None
    # Line by line: a UTF-8 file that was edited in an old program has stray bytes in some comments.
    try:
        return data.decode("utf-8"), False
    except UnicodeDecodeError:
        bare = re.sub(rb";[^\r\n]*", b"", data.removeprefix(codecs.BOM_UTF8))
    lines, guessed = [], False
    for line in bare.splitlines():
        try:
            lines.append(line.decode("utf-8"))
        except UnicodeDecodeError:
            lines.append("".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in line))
            guessed = True
    return "\n".join(lines), guessed


def _split(content: str, name: str) -> InpText:
    text = InpText(name, {section: [] for section in _KEPT})
    for noise in "\ufeff\x00\x1a":  # byte-order marks, padding, and the end-of-file mark of DOS
        content = content.replace(noise, "")
    rows: list[Row] | None = None
    unknown = []
    for line, written in enumerate(content.replace("\r\n", "\n").replace("\r", "\n").split("\n"), 1):
        written = written.partition(";")[0]
        words = written.split()
        if not words:
            continue
        if words[0][0] == "[":
            heading = written.strip()[1:].partition("]")[0].strip().upper()
            section = next((s for s in _SECTIONS if s == heading or (len(heading) > 3 and s.startswith(heading))), "")
            if section == "END":
                break
            if not section:
                unknown.append(Message("[{heading}] on line {line}", heading=heading[:40], line=line))
            text.headings[section] = line
            rows = text.sections.get(section)
        elif rows is not None:
            if '"' in written:
                words = [quoted or bare for quoted, bare in WORD.findall(written)]
            rows.append(Row(line, words))
    if unknown:
        template = "{name}: skipped what EPANET does not know: {names}."
        text.warnings.append(Message(template, name=name, names=some_of(unknown)))
    return text


def _find_decimal_comma(text: InpText) -> None:
    """Commas are decimal marks if the pipes' and junctions' numbers have some, and no points."""
    words = {word for row in text.sections["PIPES"] for word in row.words[3:7]}
    words.update(word for row in text.sections["JUNCTIONS"] for word in row.words[1:3])
    marked = [match for match in map(_DECIMAL.fullmatch, words) if match]
    # 1,200 might be twelve hundred, so it takes a number that cannot be.
    if all(match[3] == "," for match in marked) and any(len(match[4]) != 3 or match[2] == "0" for match in marked):
        text.decimal_comma = True
        text.warnings.append(Message("{file} has decimal commas, which were read as decimal points.", file=text.name))


class Spelling:
    """Words as EPANET can take them on any computer, and back.

    EPANET reads numbers in the process's locale, so 1.25 goes in as 125e-2, which has no decimal mark. A word that
    is too long or not plain ASCII gets an alias. No two words share a spelling, so IDs that look like numbers survive.
    """

    def __init__(self, words: set[str], decimal_comma: bool) -> None:
        self.spelled: dict[str, str] = {}
        taken = set(words)
        for word in sorted(words):
            match = _DECIMAL.fullmatch(word) if "." in word or "," in word else None
            if match and (match[2] or match[4]) and (match[3] == "." or decimal_comma) and len(word) < 100:
                sign, digits, power = match[1], match[2] + match[4], int(match[5] or 0) - len(match[4])
                while (spelling := f"{sign}{digits}e{power}") in taken:
                    digits = "0" + digits
            elif 0 < len(word) <= LONGEST_ID and word.isascii() and word.isprintable() and not set(word) & set(' ",;'):
                continue
            else:
                spelling = f"~{len(self.spelled)}"
                while spelling in taken:
                    spelling += "~"
            taken.add(spelling)
            self.spelled[word] = spelling
        self._original = {spelling: word for word, spelling in self.spelled.items()}

    def original(self, word: str) -> str:
        return self._original.get(word, word)


def render(text: InpText) -> tuple[str, Spelling]:
    """The file to give EPANET. Each row ends in a comment with its line, which EPANET repeats in an error.

    Nodes and links are sorted, so that the order of the user's rows cannot reach even the last digit of a run.
    """
    spelling = Spelling({word for row in text.rows(*_HYDRAULIC) for word in row.words}, text.decimal_comma)
    spelled = spelling.spelled
    lines = []
    for section in _HYDRAULIC:
        rows = text.sections[section]
        if section in NODE_SECTIONS + LINK_SECTIONS:
            rows = sorted(rows, key=lambda row: natural_key(row.words[0]))
        elif section == "PATTERNS":  # EPANET drops what follows a line's 40th word
            rows = [Row(n, [w[0], *w[at : at + 8]]) for n, w in rows for at in range(1, max(len(w), 2), 8)]
        lines.append(f"[{section}]")
        lines += [f"{' '.join([spelled.get(word, word) for word in words[:20]])} ;line {line}" for line, words in rows]
    return "\n".join([*lines, "[REPORT]", "MESSAGES YES", "STATUS NO", "SUMMARY NO", "[END]", ""]), spelling
