"""An INP file as the user wrote it, in which single words and lines can be changed. All else keeps its bytes."""

from __future__ import annotations

import codecs
import re
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from .epanet import LONGEST_ID
from .text import LINK_SECTIONS, NODE_SECTIONS, WORD, InpText, Row, wide_codec

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_END = re.compile(r"\s*\[END", re.IGNORECASE)
_WITH_COMMA = re.compile(r"[+-]?(?:\d+,\d*|,\d+)(?:[eE][+-]?\d+)?")
_MOST_WORDS, _LONGEST_LINE = 40, 1020  # EPANET drops further words, and reads further bytes as a line of their own
_RETIRED = ";before calibration: "


class Document:
    """Lines are numbered as in `InpText`. Text in a legacy code page passes through without being understood."""

    def __init__(self, data: bytes, text: InpText, encoding: str | None) -> None:
        self.text = text
        codec = wide_codec(data, encoding)  # EPANET reads neither UTF-16 nor a byte-order mark
        data = data.decode(codec, "replace").encode() if codec else data
        content = data.removeprefix(codecs.BOM_UTF8).decode("utf-8", "surrogateescape")
        lines = _LINE.findall(content.replace("\x00", "").replace("\x1a", ""))
        self._newline = lines[0][len(lines[0].rstrip("\r\n")) :] or "\n"
        self._lines = ["", *(line.rstrip("\r\n") for line in lines)]
        self._after: dict[int, list[str]] = defaultdict(list)
        self._sections: dict[str, list[str]] = defaultdict(list)  # that the file lacks
        self._gone: set[int] = set()
        self._taken = {row.words[0].upper() for row in text.rows("PATTERNS", "CURVES")}

    def number(self, value: float, figures: int = 6) -> str:
        return f"{float(f'{value:.{figures}g}') + 0.0:.12f}".rstrip("0").rstrip(".")

    def word(self, row: Row, at: int) -> str:
        """As it is spelled in the file, for use in another line."""
        return self._words(row)[at][0]

    def id_bytes(self, row: Row) -> bytes:
        """The row's ID, as EPANET knows it in `content`."""
        return self.word(row, 0).strip('"').encode("utf-8", "surrogateescape")

    def words(self, row: Row, *places: int) -> list[str]:
        """Those of them that the row has by now."""
        return [found[0] for at, found in enumerate(self._words(row)) if at in places]

    def new_id(self, like: str) -> str:
        """For a pattern or a curve."""
        stem = re.sub(r"[^A-Za-z0-9_.-]", "", like)[: LONGEST_ID - 10] + "_cal"
        name, count = stem, 1
        while name.upper() in self._taken:
            count += 1
            name = f"{stem}{count}"
        self._taken.add(name.upper())
        return name

    def set(self, row: Row, at: int, *words: str, cut: bool = False) -> None:
        """Write the words from position `at` on, which may be just past the last. `cut` drops any that follow."""
        for place, word in enumerate(words, start=at):
            line, found = self._lines[row.line], self._words(row)
            if place < len(found):
                start, end = found[place].span()
                padding = len(line[end:]) - len(line[end:].lstrip(" "))
                room = end - start + max(padding - 1, 0)
                self._lines[row.line] = line[:start] + word.ljust(room if padding else 0) + line[start + room :]
            else:
                self._lines[row.line] = f"{line[: found[-1].end()]} {word}{line[found[-1].end() :]}"
        if cut:
            line, found = self._lines[row.line], self._words(row)
            self._lines[row.line] = line[: found[at + len(words) - 1].end()] + line[found[-1].end() :]

    def retire(self, row: Row) -> None:
        """Make it a comment."""
        self._lines[row.line] = _RETIRED + self._lines[row.line]

    def replace(self, rows: Sequence[Row], lines: Iterable[str]) -> None:
        """Put the lines where the first of the rows is. The rows' comments stay."""
        for row in rows:
            _, mark, comment = self._lines[row.line].partition(";")
            self._lines[row.line] = mark + comment
            self._gone |= set() if comment.strip() else {row.line}
        self._after[rows[0].line][:0] = lines

    def add(self, section: str, lines: Iterable[str]) -> None:
        """At the section's end, or else in a new one at the file's end, where all that it names is defined."""
        rows, headings = self.text.sections[section], self.text.headings
        last = max(headings.get(section, 0), rows[-1].line if rows else 0)
        defined = max(headings.get(name, 0) for name in (*NODE_SECTIONS, *LINK_SECTIONS))
        if not last or (section in ("DEMANDS", "STATUS", "CONTROLS") and last < defined):
            self._sections[section] += lines
            return
        while not rows and last + 1 < len(self._lines) and self._lines[last + 1].lstrip().startswith(";"):
            last += 1
        self._after[last] += lines

    def content(self) -> bytes:
        """In a form that EPANET reads as Leak Locator does, which the user's own file may not be."""
        end = next((at for at, line in enumerate(self._lines) if _END.match(line)), len(self._lines))
        lines = []
        for at in range(1, len(self._lines) + 1):
            if at == end:
                lines += [line for name, new in self._sections.items() if new for line in (f"[{name}]", *new, "")]
            if at < len(self._lines):
                lines += [self._lines[at]] * (at not in self._gone) + self._after.get(at, [])
        return "".join(line + self._newline for line in self._for_epanet(lines)).encode("utf-8", "surrogateescape")

    def _for_epanet(self, lines: Iterable[str]) -> Iterator[str]:
        """With decimal points, and with long patterns and comments on several lines."""
        ids = {row.words[0] for row in self.text.rows(*NODE_SECTIONS, *LINK_SECTIONS, "PATTERNS", "CURVES")}

        def with_point(word: re.Match[str]) -> str:
            return word[0].replace(",", ".") if _WITH_COMMA.fullmatch(word[0]) and word[0] not in ids else word[0]

        section = ""
        for line in lines:
            data, mark, comment = line.partition(";")
            section = data.strip().upper() if data.lstrip().startswith("[") else section
            if self.text.decimal_comma and not section.startswith("[TITL"):
                data = WORD.sub(with_point, data)
            words = [word[0] for word in WORD.finditer(data)] if section.startswith("[PATT") else []
            if len(words) > _MOST_WORDS or (len(words) > 1 and len(data) > _LONGEST_LINE):
                *full, data = (" ".join(["", words[0], *words[at : at + 6]]) for at in range(1, len(words), 6))
                yield from full
            if len((data + mark + comment).encode("utf-8", "surrogateescape")) <= _LONGEST_LINE:
                yield data + mark + comment
            else:
                yield data
                yield from (f";{part}" for part in textwrap.wrap(comment, _LONGEST_LINE // 5))

    def _words(self, row: Row) -> list[re.Match[str]]:
        return list(WORD.finditer(self._lines[row.line].partition(";")[0]))
