"""What to simulate: the leaks, the sensors, and how the true network differs from its model."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np

from ..errors import InputError, Message, joined
from ..estimator.loggers.spread import from_sources, spread_evenly
from ..estimator.model.network import LinkKind, Network
from ..estimator.model.readings import KIND_NAMES, SENSOR_KINDS, Sensor

_OF_THE_FIELD = ("overstated", "ageing", "bores", "background", "pulses", "meter_gain", "emitters")


@dataclass(frozen=True)
class Leak:
    """An outflow at a junction, or halfway along a pipe."""

    flow_lps: float
    pipe: str | None = None
    node: str | None = None

    def __post_init__(self) -> None:
        if (self.pipe is None) == (self.node is None):
            raise InputError("Give a leak either a pipe or a node.")
        if not 0 < self.flow_lps < math.inf:
            template = "The leak at {place} is {flow} L/s. Give a flow above 0."
            raise InputError(template, place=self.pipe or self.node, flow=self.flow_lps)


@dataclass(frozen=True)
class Uncertainty:
    """Shares are fractions. "Up to" means uniform either way; noise is normal, with this standard deviation."""

    pipes: float = 0.1  # each pipe's diameter and roughness differ from the model's by up to this share
    demands: float = 0.1  # so does each node's demand, for the whole run
    fluctuation: float = 0.1  # and again, afresh at each reading
    daily: float = 0.03  # noise on each day's total demand, as a share
    gauge_noise: float = 0.02  # m, on pressures and tank levels
    gauge_offset: float = 0.0  # m, noise drawn once for each pressure gauge
    meter_noise: float = 0.005  # on flow meters and AMRs, as a share
    head_rounding: float = 0.01  # m; readings are rounded to the nearest power of ten to this, in their own unit
    flow_rounding: float = 0.01  # L/s; likewise
    overstated: float = 0.0  # the true demand is lower than the model's by this share
    ageing: float = 0.0  # the pipes of each bore have lost up to this share of their capacity; wide ones less
    bores: float = 0.0  # the share of pipes that are a size or two off
    background: float = 0.0  # leakage all over, which follows the pressure, as a share of the mean demand
    pulses: float = 0.0  # L/s; each node's demand comes in random pulses of this size
    meter_gain: float = 0.0  # each flow meter's lasting error is up to this share
    emitters: float = 0.0  # 1: leaks follow the pressure, and their size is their mean; 0: they are constant

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            in_units = name in ("gauge_noise", "gauge_offset", "head_rounding", "flow_rounding", "pulses")
            most = 100 if in_units else 1 if name == "emitters" else 0.9
            if not 0 <= value <= most:
                template = "The uncertainty '{name}' is {value}. Give a number from 0 to {most}."
                problem = Message(template, name=name, value=value, most=most)
                raise InputError(joined([problem, Message("It is a share: 0.1 for 10%.") if most < 1 else ""]))

    def listed(self) -> dict[str, float]:
        """For truth.json, which has the errors of the field only where a case has them."""
        return {name: value for name, value in asdict(self).items() if value or name not in _OF_THE_FIELD}


EXACT = Uncertainty(**dict.fromkeys(asdict(Uncertainty()), 0.0))
"""The true network is the model, and its sensors are perfect."""
FIELD = Uncertainty(
    demands=0.3,
    fluctuation=0.0,
    gauge_offset=0.5,
    overstated=0.3,
    ageing=0.35,
    background=0.15,
    pulses=0.05,
    meter_gain=0.02,
    emitters=1.0,
)
"""A utility's model and loggers, as they often are."""


def starting_from(*, exact: bool, field: bool) -> Uncertainty:
    if exact and field:
        raise InputError("A case is either exact or has the errors of the field. Choose one of the two.")
    return EXACT if exact else FIELD if field else Uncertainty()


def spread_nodes(network: Network, count: int, allowed: np.ndarray | None = None) -> list[str]:
    """Junctions spread evenly by pipe distance: each is the farthest from the sources and from those before it."""
    distance = from_sources(network)[1]
    free = network.is_junction & np.isfinite(distance) & (True if allowed is None else allowed)
    if not 0 <= count <= free.sum():
        template = "{network} has room for 0 to {room} such sensors, not {count}."
        raise InputError(template, network=network.source, room=free.sum(), count=count)
    return [network.node_ids[node] for node in spread_evenly(network, count, free)]


def spread_sensors(network: Network, gauges: int | None = None, amrs: int = 0) -> tuple[Sensor, ...]:
    """Gauges and AMRs spread evenly, a level at each tank, and a meter on each pump and each source's outlet."""
    if gauges is None:
        gauges = min(round(math.sqrt(network.node_count)), int(network.is_junction.sum()))
    draws = np.bincount(network.demands.node, network.demands.base, network.node_count) > 0
    at_source = ~(network.is_junction[network.start] & network.is_junction[network.end])
    metered = np.flatnonzero(at_source | (network.link_kind == LinkKind.PUMP))
    elements = {
        "pressure": spread_nodes(network, gauges),
        "demand": spread_nodes(network, amrs, draws),
        "flow": [network.link_ids[link] for link in metered],
        "level": [network.node_ids[node] for node in sorted(network.tanks)],
    }
    return tuple(Sensor(name, kind, name) for kind, names in elements.items() for name in names)


def usual_leak_lps(network: Network) -> tuple[float, float]:
    """2 to 5% of the mean demand."""
    means = np.array([*(pattern.mean() for pattern in network.patterns), 1.0])
    total = 1000 * np.maximum(network.demands.base * means[network.demands.pattern], 0).sum()
    return max(0.02 * total, 0.5), max(0.05 * total, 1.0)


def draw_leaks(
    network: Network, count: int, sizes: tuple[float, float] | None, at_nodes: bool, rng: np.random.Generator
) -> tuple[Leak, ...]:
    """Leaks at different places that have water; a pipe's chance goes by its length. `sizes` are L/s, from and to."""
    wet = np.isfinite(from_sources(network)[1])
    if at_nodes:
        weights = (network.is_junction & wet).astype(float)
    else:
        weights = network.length * (network.is_open & wet[network.start])
    if not 0 <= count <= np.count_nonzero(weights):
        template = "{network} has room for 0 to {room} leaks, not {count}."
        raise InputError(template, network=network.source, room=np.count_nonzero(weights), count=count)
    if not count:
        return ()
    sizes = sizes or usual_leak_lps(network)
    if not 0.01 <= sizes[0] <= sizes[1] < math.inf:
        template = "Leak sizes from {low} to {high} L/s make no range. Give 0.01 or more, smaller first."
        raise InputError(template, low=sizes[0], high=sizes[1])
    places = rng.choice(len(weights), count, replace=False, p=weights / weights.sum())
    flows = np.round(rng.uniform(*sizes, count), 2).tolist()
    if at_nodes:
        return tuple(Leak(flow, node=network.node_ids[at]) for flow, at in zip(flows, places))
    return tuple(Leak(flow, pipe=network.link_ids[at]) for flow, at in zip(flows, places))


def check_places(network: Network, sensors: Sequence[Sensor], leaks: Sequence[Leak]) -> None:
    """Refuse a sensor or a leak that has no place in the network."""
    pipes = {network.link_ids[link] for link in np.flatnonzero(network.is_pipe)}
    junctions = {network.node_ids[node] for node in np.flatnonzero(network.is_junction)}
    for leak in leaks:
        if leak.pipe not in pipes and leak.node not in junctions:
            what, name = (Message("junction"), leak.node) if leak.pipe is None else (Message("pipe"), leak.pipe)
            template = "{network} has no {what} {name} to put a leak at. Check the ID."
            raise InputError(template, network=network.source, what=what, name=name)
    if not sensors:
        raise InputError("There are no sensors to simulate. Give some, or a number of gauges above 0.")
    tanks = {network.node_ids[node] for node in network.tanks}
    link, tank, junction = Message("link"), Message("tank"), Message("junction")
    places = {"flow": (link, set(network.link_ids)), "level": (tank, tanks), "demand": (junction, junctions)}
    seen = set()
    for sensor in sensors:
        if sensor.kind not in SENSOR_KINDS:
            template = "Sensor {tag} is of kind '{kind}'. Use one of {choices}."
            raise InputError(template, tag=sensor.tag, kind=sensor.kind, choices=", ".join(SENSOR_KINDS))
        what, known = places.get(sensor.kind, (Message("node"), network.node_index.keys()))
        if sensor.element not in known:
            template = "{network} has no {what} {element} for sensor {tag}. Check the ID."
            raise InputError(template, network=network.source, what=what, element=sensor.element, tag=sensor.tag)
        column = ("pressure" if sensor.kind == "head" else sensor.kind, sensor.tag)
        if column in seen:
            template = "Two {kind} sensors have the tag {tag}. Give each its own."
            raise InputError(template, kind=KIND_NAMES[column[0]], tag=sensor.tag)
        seen.add(column)
