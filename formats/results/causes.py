"""The causes other than leaks, and the faulty sensors, as rows for files and layers."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ...errors import some_of, translated
from ...estimator.settings import parse_cause
from ...estimator.wording import Translate, cause_titles, paragraph, sentence
from .rows import Row, number

if TYPE_CHECKING:
    from ...estimator.causes.named import Fault, NamedCause
    from ...estimator.model.network import Network
    from ...estimator.result import Result

CAUSE_COLUMNS: dict[str, type] = {
    "cause": int,
    "kind": str,
    "place": str,
    "prob": float,
    "links": int,
    "x": float,
    "y": float,
    "note": str,
}
CAUSE_LINK_COLUMNS: dict[str, type] = {
    "cause": int,
    "kind": str,
    "rank": int,
    "pipe_id": str,
    "valves": str,
    "length_m": float,
    "x": float,
    "y": float,
}


def title(kind: str, tr: Translate = str) -> str:
    """What legends and lists call a kind of cause or fault."""
    return {
        **cause_titles(tr),
        "disconnected": tr("logger disconnected"),
        "stuck": tr("sensor stuck"),
        "spiking": tr("sensor spikes"),
        "drifting": tr("sensor drifts"),
    }.get(kind, kind)


def cause_rows(result: Result, tr: Translate = str) -> list[Row]:
    """One for each cause, at its likeliest place, and then one for each faulty sensor."""
    network = result.network
    rows = [_of_cause(network, cause, tr) for cause in result.causes]
    rows += [_of_fault(network, fault, tr) for fault in result.faults]
    return [{"cause": at, **row} for at, row in enumerate(rows, start=1)]


def _of_cause(network: Network, cause: NamedCause, tr: Translate) -> Row:
    place = _place(network, cause.place, is_link=cause.place not in cause.finding.nodes)
    facts = {"kind": cause.kind, "place": cause.place, "prob": number(cause.probability), "links": len(cause.pipes)}
    return {**facts, **place, "note": sentence(cause.finding, tr)}


def _of_fault(network: Network, fault: Fault, tr: Translate) -> Row:
    place = _place(network, fault.sensor.element, is_link=fault.sensor.kind == "flow")
    facts = {"kind": fault.kind, "place": fault.sensor.tag, "prob": None, "links": None}
    return {**facts, **place, "note": paragraph(fault.findings, tr)}


def _place(network: Network, name: str, *, is_link: bool) -> Row:
    x, y = network.midpoint(network.link_index[name]) if is_link else network.xy[network.node_index[name]]
    return {"x": number(x), "y": number(y)}


def cause_link_rows(result: Result) -> list[Row]:
    """The links that hold 90% of each cause's probability, best first."""
    network = result.network
    return [
        {
            "cause": at,
            "kind": cause.kind,
            "rank": rank,
            "pipe_id": name,
            "valves": ", ".join(network.valves.get(network.link_index[name], ())) or None,
            "length_m": number(network.length[network.link_index[name]], 2),
            **_place(network, name, is_link=True),
        }
        for at, cause in enumerate(result.causes, start=1)
        for rank, name in enumerate(cause.pipes, start=1)
    ]


def by_kind(decisions: Iterable[str]) -> dict[str, list[str]]:
    """The places of `Settings.confirmed` or `ruled_out`; "" stands for any."""
    places: dict[str, list[str]] = {}
    for kind, place in map(parse_cause, decisions):
        places.setdefault(kind, []).append(place)
    return places


def decided(kind: str, places: list[str], tr: Translate = str) -> str:
    """An item of `by_kind` in words."""
    names = translated(some_of([place or tr("any place") for place in places]), tr)
    return tr("{cause}, at {places}").format(cause=title(kind, tr), places=names)
