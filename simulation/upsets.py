"""What else happens in a simulated case: the causes that rival a leak, each at a given place or a drawn one."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Callable

import numpy as np

from ..errors import InputError
from ..estimator.model.network import LinkKind, Network, NodeKind
from ..estimator.model.readings import Sensor
from ..estimator.model.zones import ever_open, find_zones
from .kinds import KINDS
from .scenario import draw_leaks, usual_leak_lps

NIGHT = (23, 6)  # hours between which a source is set back
TURNED = ("valve", "shut")
LOWERED = ("source", "setback", "modulated")
_USUAL_SIZES = {"clock": 60.0, "shifted": 0.5}
_SIZELESS = (*TURNED, "misplaced", "reversed")
_MOST_SIZE = 1000.0


@dataclass(frozen=True)
class Upset:
    kind: str  # one of KINDS
    place: str = ""  # the ID of its link or node, or a sensor's element. Empty: drawn, or every reservoir.
    size: float = 0.0  # L/s of an outflow, m by which a head is lower, or minutes of a clock; 0: a usual one
    hours: tuple[float, float] = (0, 0)  # of a draw, from the event's start
    really_at: str = ""  # a misplaced gauge's node

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            template = "There is no cause '{kind}' to simulate. Choose among {choices}."
            raise InputError(template, kind=self.kind, choices=", ".join(KINDS))
        if self.size and self.kind in _SIZELESS:
            template = "The cause '{kind}' has no size. If its ID ends in @{size:g}, add @0 to it."
            raise InputError(template, kind=self.kind, size=self.size)
        least = 0 if self.kind in ("repair", "draw") else -_MOST_SIZE
        if not least <= self.size <= _MOST_SIZE:
            template = "The size of '{kind}' is {size:g}. Give {least:g} to {most:g}."
            raise InputError(template, kind=self.kind, size=self.size, least=least, most=_MOST_SIZE)

    @staticmethod
    def parse(text: str) -> Upset:
        """From KIND[=ID][@SIZE]."""
        sized = re.fullmatch(r"(.*)@(-?\d+(?:[.,]\d+)?)", text)
        kind, _, place = (sized[1] if sized else text).partition("=")
        return Upset(kind.strip(), place.strip(), float(sized[2].replace(",", ".")) if sized else 0.0)

    def __str__(self) -> str:
        """As `parse` reads it."""
        sized = self.size or "@" in self.place
        return self.kind + f"={self.place}" * bool(self.place) + f"@{self.size:g}" * bool(sized)


def settle(
    network: Network,
    sensors: Sequence[Sensor],
    upsets: Sequence[Upset],
    usual_flow: Callable[[], np.ndarray],
    rng: np.random.Generator,
) -> tuple[Upset, ...]:
    """Each with its place and size. `usual_flow` gives each link's (m,): a valve that stops none changes nothing."""
    named = [(each.kind in TURNED or each.kind, each.place) for each in upsets if each.place]
    if twice := next((place for what, place in named if named.count((what, place)) > 1), ""):
        raise InputError("Two causes of one kind are at {twice}. Leave one out.", twice=twice)
    is_open = ever_open(network)
    for upset in upsets:
        _check_place(network, sensors, upset, is_open)
    settled: list[Upset] = []
    for upset in upsets:
        place = upset.place
        taken = {each.place for each in (*upsets, *settled)}
        free = [each for each in _places(network, sensors, upset.kind) if each not in taken]
        if place or (upset.kind in LOWERED and NodeKind.RESERVOIR in network.node_kind):
            pass
        elif not free:
            template = "{network} and these sensors have no place left for the cause '{kind}'."
            raise InputError(template, network=network.source, kind=upset.kind)
        elif upset.kind in TURNED:
            place = _shut_one(network, is_open, usual_flow(), taken, rng)
        elif upset.kind == "repair":
            place = str(draw_leaks(network, 1, None, False, rng)[0].pipe)
        else:
            place = str(rng.choice(free))
        settled.append(_sized(network, replace(upset, place=place), rng))
    return tuple(settled)


def _check_place(network: Network, sensors: Sequence[Sensor], upset: Upset, is_open: np.ndarray) -> None:
    """A valve that is named is shut in `is_open`, for those that follow."""
    if upset.place and upset.place not in _places(network, sensors, upset.kind):
        template = "The cause '{kind}' needs {what}, and {place} in {network} is none. Check the ID."
        raise InputError(template, kind=upset.kind, what=KINDS[upset.kind], place=upset.place, network=network.source)
    if upset.really_at and upset.really_at not in network.node_index:
        template = "{network} has no node {node} to move a gauge to. Check the ID."
        raise InputError(template, network=network.source, node=upset.really_at)
    if upset.place and upset.kind in TURNED:
        before = _fed(network, is_open)
        is_open[network.link_index[upset.place]] = False
        if (before & ~_fed(network, is_open))[network.demands.node[network.demands.base != 0]].any():
            raise InputError("Shutting {place} cuts customers off. Name a pipe in a loop.", place=upset.place)


def _fed(network: Network, is_open: np.ndarray) -> np.ndarray:
    part = find_zones(network, is_open)
    return np.isin(part, part[~network.is_junction])


def _places(network: Network, sensors: Sequence[Sensor], kind: str) -> list[str]:
    def links(chosen: np.ndarray) -> list[str]:
        return [network.link_ids[link] for link in np.flatnonzero(chosen)]

    def nodes(kind: NodeKind) -> list[str]:
        return [network.node_ids[node] for node in np.flatnonzero(network.node_kind == kind)]

    if kind in (*TURNED, "repair"):
        return links(network.link_kind == LinkKind.PIPE)
    if kind in LOWERED:
        return nodes(NodeKind.RESERVOIR) + links((network.link_kind == LinkKind.PRV) & (network.setting > 0))
    if kind == "draw":
        return nodes(NodeKind.JUNCTION)
    return [
        each.element for each in sensors if each.kind in (("flow",) if kind == "reversed" else ("pressure", "head"))
    ]


def _shut_one(
    network: Network, is_open: np.ndarray, flow: np.ndarray, taken: set[str], rng: np.random.Generator
) -> str:
    """Shut a pipe in the busier half, which cuts nobody off."""
    inner = network.is_junction[network.start] & network.is_junction[network.end]
    pipes = np.flatnonzero((network.link_kind == LinkKind.PIPE) & is_open & network.is_open & inner)
    joins = is_open & network.is_open & (network.is_pipe | (network.link_kind == LinkKind.TCV))
    parts = find_zones(network, joins).max()
    for link in rng.permutation(pipes[flow[pipes] >= (np.median(flow[pipes]) if len(pipes) else math.inf)]):
        others = joins & (np.arange(network.link_count) != link)
        if network.link_ids[link] not in taken and find_zones(network, others).max() == parts:
            is_open[link] = False
            return network.link_ids[link]
    raise InputError("{network} has no pipe that can be shut without cutting customers off.", network=network.source)


def _sized(network: Network, upset: Upset, rng: np.random.Generator) -> Upset:
    if upset.kind in ("repair", "draw"):
        upset = replace(upset, size=upset.size or round(rng.uniform(*usual_leak_lps(network)), 2))
    if upset.kind == "draw" and upset.hours == (0, 0):
        begins = int(rng.integers(5, 14))
        return replace(upset, hours=(begins, begins + int(rng.integers(6, 11))))
    if upset.kind in LOWERED:
        return replace(upset, size=upset.size or round(rng.uniform(3, 6), 1))
    if upset.kind == "misplaced" and not upset.really_at:
        rings = [np.arange(network.node_count) == network.node_index[upset.place]]
        for _ in range(3):
            rings.append(rings[-1].copy())
            links = network.is_pipe & network.is_open & (rings[-1][network.start] | rings[-1][network.end])
            rings[-1][network.start[links]] = rings[-1][network.end[links]] = True
        nodes = np.flatnonzero(rings[3] & ~rings[1] & network.is_junction)
        if not len(nodes):
            template = "No junction lies two or three pipes from {place}. Misplace another gauge."
            raise InputError(template, place=upset.place)
        return replace(upset, really_at=network.node_ids[rng.choice(nodes)])
    return replace(upset, size=upset.size or _USUAL_SIZES.get(upset.kind, 0.0))


def described(upset: Upset) -> str:
    """As the command takes it, and then what was drawn besides."""
    hours = ", from hour {:g} to {:g} of the event".format(*upset.hours) * (upset.kind == "draw")
    return f"{upset}{hours}" + f", really at {upset.really_at}" * bool(upset.really_at)


def truth(upsets: Sequence[Upset]) -> dict[str, Any]:
    """For truth.json: `causes` in full, and in the short form that scoring programs read."""
    lists = {"valve": "operated", "repair": "repaired", "clock": "late_clocks"}
    told: dict[str, Any] = {}
    for each in upsets:
        facts = {name: value for name, value in vars(each).items() if value and value != (0, 0)}
        told.setdefault("causes", []).append(facts)
        if each.kind == "draw":
            begins, ends = each.hours
            told["draw"] = {"node": each.place, "from_hour": begins, "hours": ends - begins, "flow_lps": each.size}
        elif each.kind in LOWERED:
            told[each.kind] = each.size
        else:
            told.setdefault(lists.get(each.kind, each.kind), []).append(each.place)
    return told
