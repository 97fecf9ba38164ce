"""A result in the dock's words: its cards, and the columns of its tables."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Callable

from ....errors import InputError, some_of
from ....estimator.causes.ranking import Candidate
from ....estimator.findings import NOTE
from ....estimator.model.isolation import isolate
from ....estimator.model.network import Network
from ....estimator.model.zones import members
from ....estimator.result import Result
from ....estimator.wording import sentence
from ....formats.results import causes, isolation
from ...map.result_layers import Run
from ...tables.captions import fact_titles
from ...text import told, tr, whole
from ..state import wording
from ..widgets.controls import Note
from ..widgets.table import Column

SIGNATURE_COLUMNS = (2, 3)  # of candidate_columns: empty under ranking by LCSM
LCSM_COLUMN, LEAK_COLUMN = 4, 5
FIRST_FACT_COLUMN = 7


def details(result: Result) -> list[Note]:
    notes = []
    for number, leak in enumerate(result.leaks or (), start=1):
        text = tr(
            "Leak {number}: {flow:.1f} ± {sd:.1f} L/s. The chance that it is on {pipe} itself is {chance}. "
            "Its search area is {length:,.0f} m long (pipes: {count})."
        ).format(
            number=number,
            flow=leak.flow_lps,
            sd=leak.flow_sd_lps,
            pipe=leak.pipe_id,
            chance=percent(leak.probability),
            length=leak.area_m,
            count=len(leak.area),
        )
        notes.append(Note(text, "info", links=leak.area))
        if result.network.valve_places:
            notes.append(isolation_note(result.network, result.network.link_index[leak.pipe_id]))
    for cause in result.causes:
        text = tr("The chance of this cause is {chance}: {what} (links marked: {count}).").format(
            chance=percent(cause.probability),
            what=causes.decided(cause.kind, [cause.place], tr),
            count=len(cause.pipes),
        )
        notes.append(Note(text, "info", cause.finding.nodes, cause.pipes))
    if result.next_logger and not result.dry:
        text = tr("One more logger at {node} would best split the search area.").format(node=result.next_logger)
        notes.append(Note(text, "good", (result.next_logger,)))
    for each in result.weighing(NOTE):
        action = tr("Calibrate the model") if each.kind == "model_far_off" else ""
        notes.append(Note(sentence(each, tr), "warning", each.nodes, each.links, action))
    periods = tr("Baseline: {baseline}\nEvent: {event}\nHeads by {estimator}; sensors: {count}").format(
        baseline=wording.period(result.baseline) if result.baseline else tr("none: this is a survey"),
        event=wording.period(result.event),
        estimator=result.settings.estimator,
        count=len(result.sensor_fits),
    )
    notes.append(Note(periods, "info"))
    for zone, nodes in zip(result.zones, members(result.zone, len(result.zones))):
        lines = [tr("Zone {name} (nodes: {nodes}, gauges: {gauges})").format(**vars(zone))]
        lines += [] if zone.observable else [tr("Not observable: it has too few sensors, so it has no score.")]
        lines += [*map(told, zone.boundaries[:8]), *["…"] * (len(zone.boundaries) > 8)]
        notes.append(Note("\n".join(lines), "info", tuple(result.network.node_ids[node] for node in nodes)))
    return notes


def isolation_note(network: Network, link: int, along: float = 0.5) -> Note:
    found = isolate(network, link, along)
    text = told(isolation.describe(network, found))
    if network.customers is not None and len(found.customers):
        names = told(some_of((network.customers.ids[at] for at in found.customers), 12))
        text += " " + tr("The customers are {names}.").format(names=names)
    return Note(text, "info", links=found.pipes)


def percent(share: float | None) -> str:
    """Never 0% or 100%, which no reading proves."""
    if share is None:
        return ""
    return "<1%" if share < 0.005 else ">99%" if share > 0.99 else f"{share:.0%}"


def _decimal(value: float | None, places: int) -> str:
    return "" if value is None else f"{value:.{places}f}"


def candidate_columns(
    tick_dry: Callable[[Candidate, bool], None], fact: Callable[[str, Candidate], str]
) -> list[Column]:
    return [
        Column("#", tr("The order in which to search. The search area is shaded."), lambda c: str(c.rank), number=True),
        Column(tr("Pipe"), tr("Click a row to zoom to the pipe."), lambda c: c.pipe_id),
        Column(
            tr("Prob."),
            tr("The chance that the leak is on this very pipe, if there is a leak."),
            lambda c: "" if c.dry else percent(c.prob),
            number=True,
        ),
        Column("L/s", tr("The leak's size, if it is on this pipe."), lambda c: _decimal(c.leak_lps, 1), number=True),
        Column(
            "LCSM",
            tr("How far the heads here fell against the rest of the zone, up to 1. It is a score, not a probability."),
            lambda c: _decimal(c.lcsm, 2),
            number=True,
        ),
        Column(tr("Leak"), tr("Whose search area the pipe is in."), lambda c: str(c.leak or ""), number=True),
        Column(tr("Dry"), tr("Tick a pipe that the crew checked and found dry."), lambda c: c.dry, tick_dry),
        *(Column(title, tr("From your pipe layer."), partial(fact, name)) for name, title in fact_titles().items()),
    ]


@dataclass(frozen=True)
class Compared:
    """A run's row in the comparison."""

    run: Run
    tip: str
    pipes: str = ""
    flow: str = ""
    area: str = ""


def compared(run: Run) -> Compared:
    try:
        result = run.result
    except InputError as error:
        return Compared(run, told(error))
    tip = "\n".join([run.name, result.verdict_in(tr), wording.period(result.event), result.settings.estimator])
    if result.leaks is None:
        return Compared(run, tip, result.candidates[0].pipe_id if result.candidates else "")
    others = [causes.title(cause.kind, tr) for cause in result.causes]
    if not result.leaks:
        return Compared(run, tip, ", ".join([tr("no leak"), *others]))
    flow, area = sum(leak.flow_lps for leak in result.leaks), sum(leak.area_m for leak in result.leaks)
    return Compared(
        run, tip, ", ".join([*(leak.pipe_id for leak in result.leaks), *others]), f"{flow:.1f}", whole(area)
    )


def run_columns() -> list[Column]:
    return [
        Column(tr("Runs"), tr("Click a run to show it on the map."), lambda row: row.run.name),
        Column(tr("Pipe"), tr("The pipes that it names, and other causes."), lambda row: row.pipes),
        Column("L/s", tr("The size of its leaks together."), lambda row: row.flow, number=True),
        Column(tr("Search (m)"), tr("The length of pipe to search."), lambda row: row.area, number=True),
    ]
