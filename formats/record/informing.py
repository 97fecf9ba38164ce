"""What the leak record tells a run: which pipes are dry, which leaks ran all along, and which are over."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np

from ...errors import Message
from ...estimator.model.network import Network
from ...estimator.model.readings import Period
from ...estimator.model.searches import LONGEST_HUNT, still_dry
from ...estimator.settings import Settings, parse_cause
from .entries import Entry, Placed, place

_LEAST_PRESSURE = 5.0  # m: a model that gives less at a running leak is wrong there


def known_leaks(placed: Sequence[Placed], baseline: Period | None, event: Period) -> list[Placed]:
    """Those that a crew has seen, of a known size, and that ran through both periods. A mere suspicion is not one."""
    start = min(period.start for period in (baseline, event) if period)
    end = max(period.end for period in (baseline, event) if period)
    return [
        each
        for each in placed
        if each.entry.is_real and (each.entry.flow_lps or 0) > 0 and (each.entry.since or datetime.max) <= start
        if each.entry.status == "confirmed" or (each.entry.repaired or datetime.min) >= end
    ]


def inform(
    network: Network,
    entries: Sequence[Entry],
    baseline: Period | None,
    event: Period,
    searched: Mapping[str, datetime] | None = None,
) -> tuple[Network, tuple[str, ...]]:
    """The network with the known leaks, and the pipes that count as dry. `searched` adds marks from elsewhere."""
    placed = place(entries, network)
    real = [each for each in placed if each.entry.is_real]
    repairs = [each.entry.ended for each in real if each.entry.ended]
    searches = list((searched or {}).items())
    for each in placed:
        if each.entry.status == "dry" and (time := each.entry.searched):
            searches += [(name, time) for name in each.entry.area or (network.link_ids[each.link],)]
    # A leak that was found on a pipe after all overrules the search that missed it.
    leaking = {network.link_ids[each.link] for each in real if (each.entry.ended or datetime.max) > event.start}
    pipes = {name for name, is_pipe in zip(network.link_ids, network.is_pipe) if is_pipe} - leaking
    dry = tuple(
        dict.fromkeys(name for name, time in searches if name in pipes and still_dry(time, baseline, event, repairs))
    )

    known = known_leaks(placed, baseline, event)
    start = (baseline or event).start
    mended = [
        each
        for each in real
        if each.entry.ended
        and start < each.entry.ended < event.end
        and (each.entry.since or start) < (baseline or event).end
    ]
    undated = [
        each
        for each in placed
        if each.entry.status in ("dry", "repaired")
        and not (each.entry.searched if each.entry.status == "dry" else each.entry.repaired)
    ]
    warnings = []

    def warn(message: Message, some: list[Placed]) -> None:
        if some:
            warnings.append(message.naming(network.link_ids[each.link] for each in some))

    warn(Message("The model includes the record's unrepaired leaks on {names}.", names=""), known)
    template = (
        "The record's leaks on {names} were repaired after the first period began, which can hide a new one. Choose "
        "periods after the repair."
    )
    warn(Message(template, names=""), mended)
    template = "The record's entries on {names} have no date for their search or repair, and were not used. Fill it in."
    warn(Message(template, names=""), undated)
    if entries and not placed and not network.crs:
        warnings.append(Message("No entry of the leak record lies on this network, which has no CRS. Give its CRS."))
    if known:
        network = replace(network, emitters=_with_emitters(network, known, event))
    return replace(network, warnings=(*network.warnings, *warnings)) if warnings else network, dry


def is_about(confirmed: str, leak: Placed, network: Network) -> bool:
    """Whether a confirmed cause, such as "leak=P83", may be this entry's leak. One with no place may be any."""
    kind, pipe = parse_cause(confirmed)
    return kind == "leak" and pipe in ("", network.link_ids[leak.link], leak.entry.pipe_id, *leak.entry.area)


def settle(
    network: Network, entries: Sequence[Entry], baseline: Period | None, event: Period, settings: Settings
) -> tuple[Network, Settings]:
    """The settings without the confirmed leaks that the record has settled, and the network with a warning of each.

    A confirmation has no date, and would name its leak in every run. The record knows when that leak was repaired,
    or that it is in the model already.
    """
    placed = [each for each in place(entries, network) if each.entry.status != "dry"] if settings.confirmed else []
    known = known_leaks(placed, baseline, event)
    recent = min(event.start - LONGEST_HUNT, (baseline or event).start)

    def is_settled(text: str) -> bool:
        own = [each for each in placed if is_about(text, each, network)]
        if not parse_cause(text)[1]:
            own = [each for each in own if (each.entry.ended or datetime.max) >= recent]
        over = [each for each in own if each in known or _is_over(each.entry, event)]
        last = max((each.entry.since or datetime.min for each in over), default=datetime.min)
        return bool(over) and not any(each not in over and (each.entry.since or datetime.max) > last for each in own)

    settled = [text for text in settings.confirmed if is_settled(text)]
    if not settled:
        return network, settings
    template = (
        "The confirmation {names} was not used: the record has that leak as repaired, or as known before these "
        "periods. Take the confirmation back. If this is a new leak, add it to the record."
    )
    warning = Message(template, names="").naming(settled)
    confirmed = tuple(text for text in settings.confirmed if text not in settled)
    return replace(network, warnings=(*network.warnings, warning)), replace(settings, confirmed=confirmed)


def _is_over(entry: Entry, event: Period) -> bool:
    """A repair is often noted late, so a repaired leak is certain only in the event that showed it."""
    showed_it = event.start <= (entry.since or datetime.min) < event.end <= (entry.ended or datetime.min)
    return entry.status == "repaired" and not showed_it


def _with_emitters(network: Network, leaks: Sequence[Placed], event: Period) -> dict[int, float]:
    """Each leak is shared between its pipe's ends, and has its size at the model's pressure for the event."""
    from ...estimator.fit.operation import model_conditions
    from ...estimator.hydraulics.solver import Solver

    outflow = np.zeros(network.node_count)
    for leak in leaks:
        ends = np.array([network.start[leak.link], network.end[leak.link]])
        shares = (np.array([1 - leak.along, leak.along]) + 1e-9) * network.is_junction[ends]
        outflow[ends] += (leak.entry.flow_lps or 0) / 1000 * shares / max(shares.sum(), 1e-30)
    conditions = model_conditions(network, np.datetime64(event.start, "s") + 3600 * np.arange(24))
    head = Solver(network).solve(replace(conditions, demand=conditions.demand + outflow)).head
    pressure = np.fmax(head - network.elevation, _LEAST_PRESSURE)
    emitters = dict(network.emitters)
    for node in np.flatnonzero(outflow > 1e-9).tolist():
        emitters[node] = emitters.get(node, 0.0) + float(outflow[node] / pressure[node] ** network.emitter_exponent)
    return emitters
