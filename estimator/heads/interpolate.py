"""The published chain over a whole network: GSI or AW-GSI in each zone, and then the filter."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from ...errors import Message
from ..findings import NOTE, Finding
from ..hydraulics.head_loss import HeadLoss
from ..model.network import Network
from ..progress import Progress, part, silent
from ..settings import Settings
from ..threads import one_blas_thread, parallel_map
from . import gsi, patches
from .flow_law import fit_flow_law
from .graph import ZoneGraph, ZoneReadings, read_zone, split_zones
from .instant import Instant
from .ukf import Start, run_filter

_WORTH_THREADS = 400  # nodes in a zone. Two threads lose a third at 270, and gain a half at 650.


@dataclass(frozen=True, eq=False)
class Interpolated:
    """Heads at n nodes for t pairs of instants; NaN in a part of the network where no head is known."""

    baseline_heads: np.ndarray  # (t, n) m
    heads: np.ndarray  # (t, n) m
    convergence: np.ndarray  # (K,) m, RMS change of the event's heads in each iteration; empty without a filter
    findings: tuple[Finding, ...] = ()


@dataclass(eq=False)
class _State:
    """One zone at one instant, as it goes down the chain."""

    zone: ZoneGraph
    readings: ZoneReadings
    followers: list[_State] = field(default_factory=list)  # the event states that start from this baseline state
    heads: np.ndarray = field(init=False)  # (n,) m
    start: Start | None = None  # None where there is nothing to filter
    moved: np.ndarray | float = 0.0  # (K,) m²


def interpolate(
    network: Network,
    baseline: Sequence[Instant],
    event: Sequence[Instant],
    settings: Settings,
    progress: Progress = silent,
) -> Interpolated:
    """Estimate every node's head at each instant. `baseline[i]` is the instant that `event[i]` is compared with.

    In a survey `baseline` is empty, and each of the event's instants is interpolated as a baseline is.
    """
    leaders, before, after = _plan(network, baseline, event, progress)
    head_loss = HeadLoss(network)
    filters = settings.estimator.startswith("ukf")
    share = 0.2 if filters else 1.0
    with one_blas_thread():
        first = partial(_interpolate, settings=settings, head_loss=head_loss)
        parallel_map(first, leaders, part(progress, 0, share), Message("Interpolating"), in_turn=_are_small(leaders))
        states = [state for leader in leaders for state in (leader, *leader.followers)]
        findings = _filter(states, settings, part(progress, share, 1)) if filters else ()
    moved = sum((state.moved for states in after for state in states), np.zeros(settings.iterations))
    convergence = np.sqrt(moved / (len(event) * network.node_count)) if filters else np.zeros(0)
    return Interpolated(_gather(network, before), _gather(network, after), convergence, findings)


def _are_small(states: list[_State]) -> bool:
    return all(state.zone.size < _WORTH_THREADS for state in states)


def _plan(
    network: Network, baseline: Sequence[Instant], event: Sequence[Instant], progress: Progress
) -> tuple[list[_State], list[list[_State]], list[list[_State]]]:
    """The states that start from nothing, and the states of each baseline and each event instant.

    An event state starts from the baseline's where both have the same zone. A state that repeats is there once.
    """
    graphs: dict[tuple[int, bytes], ZoneGraph] = {}
    splits: dict[bytes, list[ZoneGraph]] = {}
    leaders: dict[tuple[int, int, bytes], _State] = {}

    def zones_of(instant: Instant) -> list[ZoneGraph]:
        key = instant.joins.tobytes()
        if key not in splits:
            zones = split_zones(network, instant.joins)
            splits[key] = [graphs.setdefault((zone.nodes[0], zone.links.tobytes()), zone) for zone in zones]
        return splits[key]

    def leader(zone: ZoneGraph, instant: Instant, like: Instant | None) -> _State:
        progress(0.0, Message("Interpolating"))
        lacking = np.isnan(np.concatenate([like.head, like.boundary_head, like.demand, like.flow])) if like else None
        key = id(zone), id(instant), b"" if lacking is None else np.packbits(lacking).tobytes()
        if key not in leaders:
            leaders[key] = _State(zone, read_zone(zone, instant, like))
        return leaders[key]

    before: list[list[_State]] = []
    after = [] if baseline else [[leader(zone, new, None) for zone in zones_of(new)] for new in event]
    for old, new in zip(baseline, event):
        common = set(zones_of(old)) & set(zones_of(new))
        olds = {zone: leader(zone, old, new if zone in common else None) for zone in zones_of(old)}
        news = []
        for zone in zones_of(new):
            if zone in common and not np.isnan(olds[zone].readings.head).all():
                news.append(_State(zone, read_zone(zone, new, old)))
                olds[zone].followers.append(news[-1])
            else:
                news.append(leader(zone, new, None))
        before.append(list(olds.values()))
        after.append(news)
    return list(leaders.values()), before, after


def _interpolate(leader: _State, settings: Settings, head_loss: HeadLoss) -> None:
    """Give a state and its followers their heads by GSI or AW-GSI."""
    zone, known = leader.zone, leader.readings.head
    for state in (leader, *leader.followers):
        state.heads = state.readings.head
    followers = [state for state in leader.followers if not np.isnan(state.heads).all()]
    if zone.size == 1 or np.isnan(known).all():
        return
    if settings.estimator == "gsi":
        terms = gsi.diffusion_terms(zone, 1 / zone.length)
        for state in (leader, *followers):
            directions = gsi.path_directions(zone, state.readings.is_source)
            state.heads = gsi.interpolate_heads(zone, terms, state.readings.head, directions)
        return
    plain = gsi.laplacian_terms(zone, 1 / zone.length)
    rough = gsi.interpolate_heads(zone, plain, known, gsi.path_directions(zone, leader.readings.is_source))
    law = fit_flow_law(zone, head_loss, rough)
    weights = law.weights(zone.incidence @ rough)
    terms = gsi.diffusion_terms(zone, weights)
    leader.heads = gsi.interpolate_heads(zone, terms, known, gsi.head_directions(zone, rough))
    leader.start = Start(leader.heads, weights, law)
    residuals = gsi.interpolate_residuals(terms, np.array([state.readings.head - leader.heads for state in followers]))
    for state, residual in zip(followers, residuals):
        state.heads = leader.heads + residual
        state.start = replace(leader.start, heads=state.heads)


def _filter(states: list[_State], settings: Settings, progress: Progress) -> tuple[Finding, ...]:
    """Refine the states' heads. Returns what to tell the analyst."""
    starts = [(state, state.start) for state in states if state.start]
    starts.sort(key=lambda pair: -pair[0].zone.size)  # so that the threads end together
    large = list(dict.fromkeys(state.zone for state, _ in starts if state.zone.size > patches.LARGEST_EXACT))
    cuts = dict(zip(large, parallel_map(patches.cut_into_patches, large, part(progress, 0, 0), Message("Filtering"))))

    def refine(pair: tuple[_State, Start]) -> None:
        state, start = pair
        cut = cuts.get(state.zone) or patches.whole(state.zone)
        state.heads, state.moved = run_filter(state.zone, state.readings, start, settings, cut)

    parallel_map(
        refine,
        starts,
        progress,
        Message("Filtering"),
        sizes=[state.zone.size for state, _ in starts],
        in_turn=_are_small(states),
    )
    if not large:
        return ()
    return (Finding("large_zone", NOTE, {"count": large[0].size}),)


def _gather(network: Network, instants: list[list[_State]]) -> np.ndarray:
    heads = np.full((len(instants), network.node_count), np.nan)
    for row, states in zip(heads, instants):
        for state in states:
            row[state.zone.nodes] = state.heads
    return heads
