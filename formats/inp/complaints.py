"""Says why EPANET would not open an INP file: the lines, the IDs and the remedy."""

from __future__ import annotations

import re
from collections import defaultdict
from typing import NamedTuple

from ...errors import InputError, Message, joined
from .epanet import EpanetError
from .text import LINK_SECTIONS, NODE_SECTIONS, InpText, Row, Spelling

_MOST_SHOWN = 6
_REPORTED = re.compile(r"Error (\d+): *([^\n]*)(?:\n(?![^\n]*Error \d)([^\n]*))?")
_REMEDIES = {
    201: Message("Check that it has all its columns, in order."),
    202: Message("Check the spelling, and write numbers with a point as the decimal mark."),
    205: Message("Add it to [PATTERNS], or remove its name."),
    206: Message("Add it to [CURVES]."),
    224: Message("Add the network's source to [RESERVOIRS] or [TANKS]."),
    225: Message("The initial level must lie between the minimum and the maximum."),
    226: Message("Give it a HEAD curve or a POWER."),
    227: Message("Its head must fall as its flow rises."),
}


class _Fault(NamedTuple):
    message: Message
    places: list[tuple[str, int]]  # what to show, and its line
    nodes: list[str] = []
    links: list[str] = []


def explain(text: InpText, spelling: Spelling, error: EpanetError) -> InputError:
    """EPANET stops at ten errors and gives no line numbers, so the common faults are looked for here, in full."""
    faults = [fault for fault in _common_faults(text) if fault.places]
    sentences = [
        fault.message.naming(Message("{name} (line {line})", name=name, line=line) for name, line in fault.places)
        for fault in faults
    ]
    nodes = [name for fault in faults for name in fault.nodes]
    links = [name for fault in faults for name in fault.links]
    covered = {line for fault in faults for _, line in fault.places}
    node_at = {row.line: row.words[0] for row in text.rows(*NODE_SECTIONS)}
    link_at = {row.line: row.words[0] for row in text.rows(*LINK_SECTIONS)}
    written = {row.line: " ".join(row.words) for rows in text.sections.values() for row in rows if row.line}
    for code, said, echo in dict.fromkeys(_REPORTED.findall(error.report)):
        line = _line_of(echo, text, spelling)
        if code == "200" or line in covered or (faults and code in ("203", "204", "233")):
            continue  # these follow from a fault that is already listed
        words = [spelling.original(word) for word in said.replace("following line of ", "").strip(" :").split()]
        if not line:
            named = link_at if code in ("226", "227") else node_at if code == "225" else {}
            line = next((number for number, name in named.items() if name == words[-1]), 0)
        nodes += [node_at[line]] if line in node_at else []
        links += [link_at[line]] if line in link_at else []
        template = "Line {line} ({words})"
        where = Message(template, line=line, words=written[line][:80]) if line else Message("EPANET says")
        said, remedy = " ".join(words)[:200], _REMEDIES.get(int(code), Message("Correct it or remove it."))
        sentences.append(Message("{where}: {said}. {remedy}", where=where, said=said, remedy=remedy))
    if not sentences:
        sentences = [joined([error, _REMEDIES.get(error.code, Message("Open it in EPANET to see more."))], ". ")]
    if len(sentences) > _MOST_SHOWN:
        sentences[_MOST_SHOWN:] = [Message("There are more faults.")]
    message = joined([Message("EPANET cannot open {file}.", file=text.name), *sentences], "\n")
    return InputError(message, nodes=dict.fromkeys(nodes), links=dict.fromkeys(links))


def _line_of(echo: str, text: InpText, spelling: Spelling) -> int:
    """The line of the user's file that EPANET's report repeats, or 0. It repeats a rule without our comment."""
    if marked := re.search(r";line (\d+)", echo):
        return int(marked[1])
    words = [spelling.original(word) for word in echo.split()]
    return next((row.line for row in text.sections["RULES"] if row.words == words), 0)


def _common_faults(text: InpText) -> list[_Fault]:
    nodes, links = text.rows(*NODE_SECTIONS), text.rows(*LINK_SECTIONS)
    known = {row.words[0] for row in nodes}
    ends = {end for row in links for end in row.words[1:3]}

    def of_nodes(message: Message, rows: list[Row]) -> _Fault:
        return _Fault(message, [(row.words[0], row.line) for row in rows], nodes=[row.words[0] for row in rows])

    def of_links(message: Message, rows: list[Row]) -> _Fault:
        return _Fault(message, [(row.words[0], row.line) for row in rows], links=[row.words[0] for row in rows])

    def at_most_0(column: int) -> list[Row]:
        pipes = [(row, text.number(row.words[column])) for row in text.sections["PIPES"] if len(row.words) > column]
        return [row for row, value in pipes if value is not None and value <= 0]

    loose = [(row, end) for row in links for end in row.words[1:3] if end not in known]
    circular = [row for row in links if len(row.words) > 2 and row.words[1] == row.words[2]]
    unconnected = [row for row in nodes if row.words[0] not in ends]
    template = "Links that start and end at the same node: {names}. Remove them, or split them at a new node."
    return [
        of_nodes(Message("Duplicate node IDs: {names}. Give each node an ID of its own.", names=""), _repeated(nodes)),
        of_links(Message("Duplicate link IDs: {names}. Give each link an ID of its own.", names=""), _repeated(links)),
        _Fault(
            Message("Links that end at an undefined node: {names}. Add the node or correct its ID.", names=""),
            [(Message("{link} at node {end}", link=row.words[0], end=end), row.line) for row, end in loose],
            links=[row.words[0] for row, _ in loose],
        ),
        of_links(Message(template, names=""), circular),
        of_links(Message("Pipes of zero length: {names}. Give each a length above 0.", names=""), at_most_0(3)),
        of_links(Message("Pipes of zero diameter: {names}. Give each a diameter above 0.", names=""), at_most_0(4)),
        of_links(Message("Pipes of zero roughness: {names}. Give each a roughness above 0.", names=""), at_most_0(5)),
        of_nodes(Message("Unconnected nodes: {names}. Join each to a pipe, or remove it.", names=""), unconnected),
    ]


def _repeated(rows: list[Row]) -> list[Row]:
    by_id = defaultdict(list)
    for row in rows:
        by_id[row.words[0]].append(row)
    return [row for same in by_id.values() if len(same) > 1 for row in same]
