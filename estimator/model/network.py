"""The water network as arrays in SI units (m, m³/s, s, W), with n nodes and m links."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property

import numpy as np

from ...errors import Message
from .readings import Sensor, SensorSite, beside

_MOST_GUESSED = 0.9  # of the junctions' heights: with more, the known ones are a few tanks' and not the streets'


class NodeKind(IntEnum):
    JUNCTION = 0
    RESERVOIR = 1
    TANK = 2


class LinkKind(IntEnum):
    """Numbered as in EPANET."""

    CHECK_VALVE = 0  # a pipe that carries water from start to end only
    PIPE = 1
    PUMP = 2
    PRV = 3
    PSV = 4
    PBV = 5
    FCV = 6
    TCV = 7
    GPV = 8


@dataclass(frozen=True, eq=False)
class Tank:
    """Levels are in m above the node's elevation."""

    level: float  # at the start of the model's run
    min_level: float
    max_level: float
    diameter: float
    volume_curve: np.ndarray | None = None  # (k, 2): level in m, volume in m³
    overflows: bool = False


@dataclass(frozen=True, eq=False)
class Demands:
    """The model's d demand entries; a node has one for each category."""

    node: np.ndarray = field(default_factory=lambda: np.zeros(0, int))  # (d,) node index
    base: np.ndarray = field(default_factory=lambda: np.zeros(0))  # (d,) m³/s, global multiplier included
    pattern: np.ndarray = field(default_factory=lambda: np.zeros(0, int))  # (d,) index in patterns; -1: constant


@dataclass(frozen=True, eq=False)
class Schedule:
    """What the model's own controls do over a day, at k times. Used where nothing was read."""

    seconds: np.ndarray  # (k,) since the start of the model's run, ascending, from 0
    links: np.ndarray  # (c,) index of each link that a control, a rule or a speed pattern acts on
    is_open: np.ndarray  # (k, c) bool, as the controls set it
    setting: np.ndarray  # (k, c) as Network.setting
    tank_level: np.ndarray  # (k, tanks) m, tanks in node order


@dataclass(frozen=True)
class Valve:
    """An isolating valve."""

    name: str
    link: int
    along: float  # the share of the link's line from its start
    shut: bool = False


@dataclass(frozen=True, eq=False)
class Customers:
    """The utility's c customers, each connected to a pipe."""

    ids: tuple[str, ...]
    tags: tuple[str, ...]  # of each one's AMR; "" for none
    xy: np.ndarray  # (c, 2)
    link: np.ndarray  # (c,)
    along: np.ndarray  # (c,) the share of the link's line from its start
    node: np.ndarray  # (c,) the junction that carries its demand
    weight: np.ndarray  # (c,) its billed consumption, in any unit; 1 where no bills are known


@dataclass(frozen=True, eq=False)
class Network:
    """Nodes and links, each sorted by ID, so that the order of a file's rows changes no result."""

    node_ids: tuple[str, ...]
    node_kind: np.ndarray  # (n,) NodeKind
    elevation: np.ndarray  # (n,) m; a reservoir's is its head, a tank's is its floor
    xy: np.ndarray  # (n, 2) in the map's units; NaN where unknown

    link_ids: tuple[str, ...]
    link_kind: np.ndarray  # (m,) LinkKind
    start: np.ndarray  # (m,) node index; flow from start to end is positive
    end: np.ndarray  # (m,) node index
    length: np.ndarray  # (m,) m; 0 for pumps and valves
    diameter: np.ndarray  # (m,) m; 0 for pumps
    roughness: np.ndarray  # (m,) Hazen-Williams C, Darcy-Weisbach height in m, or Manning n
    minor_loss: np.ndarray  # (m,) coefficient K
    is_open: np.ndarray  # (m,) bool: not closed at the start of the model's run
    # (m,) A pump's relative speed; m of pressure head for a PRV, PSV or PBV; m³/s for an FCV; K for a TCV.
    # NaN for pipes, GPVs, and valves that are fixed open.
    setting: np.ndarray

    head_loss_formula: str = "H-W"  # or "D-W", "C-M"
    viscosity: float = 1.0219e-6  # m²/s; EPANET's default
    specific_gravity: float = 1.0
    curves: dict[int, np.ndarray] = field(default_factory=dict)  # pump or GPV link -> (k, 2): m³/s, m
    pump_power: dict[int, float] = field(default_factory=dict)  # pump without a curve -> W
    tanks: dict[int, Tank] = field(default_factory=dict)  # by node index
    emitters: dict[int, float] = field(default_factory=dict)  # node -> m³/s at 1 m of pressure head
    emitter_exponent: float = 0.5
    emitter_backflow: bool = True  # an emitter takes water in when its pressure is negative
    # Junction -> (a, b): its pipes lose a·p^0.5 + b·p^1.5 m³/s at p m of pressure head.
    leakage: dict[int, tuple[float, float]] = field(default_factory=dict)
    # The pressure head in m below which no demand is met, that from which all is, and the exponent between them.
    pressure_driven: tuple[float, float, float] | None = None

    demands: Demands = field(default_factory=Demands)
    patterns: tuple[np.ndarray, ...] = ()
    head_patterns: dict[int, int] = field(default_factory=dict)  # reservoir -> index in patterns
    pattern_step: float = 3600.0  # s
    pattern_start: float = 0.0  # s into the patterns at the start of the model's run
    start_clock: float = 0.0  # s after midnight at the start of the model's run
    schedule: Schedule | None = None

    # What the utility's own layers add to the model.
    valves: dict[int, tuple[str, ...]] = field(default_factory=dict)  # link -> IDs of the isolating valves on it
    # Node -> the share of its demand that its AMRs do not read. They read all of it at any other node.
    unread_share: dict[int, float] = field(default_factory=dict)
    districts: tuple[str, ...] = ()  # (n,) each node's district by name, "" for none; empty if none is named
    valve_places: tuple[Valve, ...] = ()  # the same valves, in order along the links
    customers: Customers | None = None
    sites: tuple[SensorSite, ...] = ()  # the sensors that were snapped to the network
    # "asset_id", "street", "material" and "bore", as far as they are known -> (m,) the utility's text for each link
    pipe_facts: dict[str, tuple[str, ...]] = field(default_factory=dict)

    # What had to be guessed in making a network from layers. Each is empty where nothing was.
    # (m,) The standard deviation that a guessed bore or material adds to the logarithm of each link's head loss.
    loss_sd: np.ndarray = field(default_factory=lambda: np.zeros(0))
    guessed_elevation: np.ndarray = field(default_factory=lambda: np.zeros(0, bool))  # (n,) of a junction

    vertices: dict[int, np.ndarray] = field(default_factory=dict)  # link -> (k, 2) bends between its ends
    crs: str | None = None  # an authority code or WKT
    # What a column of readings is in when nothing else says: names known to formats.units.
    flow_unit: str = "LPS"
    pressure_unit: str = "m"
    length_unit: str = "m"
    source: str = ""  # the file or layers it came from, for messages
    inp: str = ""  # the path of its INP file, if it has one
    warnings: tuple[str, ...] = ()

    @property
    def node_count(self) -> int:
        return len(self.node_ids)

    @property
    def link_count(self) -> int:
        return len(self.link_ids)

    @cached_property
    def node_index(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.node_ids)}

    @cached_property
    def link_index(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.link_ids)}

    @cached_property
    def is_pipe(self) -> np.ndarray:
        """(m,) bool."""
        return self.link_kind <= LinkKind.PIPE

    @cached_property
    def is_junction(self) -> np.ndarray:
        """(n,) bool."""
        return self.node_kind == NodeKind.JUNCTION

    @property
    def lacks_heights(self) -> bool:
        """Whether so few are known that those between them mean little."""
        return bool(self.guessed_elevation.sum() > _MOST_GUESSED * self.is_junction.sum())

    @property
    def all_warnings(self) -> tuple[str, ...]:
        """With one more if it has no demands. That is not a reader's to give: customers' bills may yet bring some."""
        if (self.demands.base > 0).any():
            return self.warnings
        remedy = Message("Give the inflow's readings, and the customers with their bills if you have them.")
        template = (
            "The network has no demands, so 1 L/s for each km of pipe is assumed, and scaled to the readings. {remedy}"
        )
        return tuple(dict.fromkeys((*self.warnings, Message(template, remedy=remedy))))

    def with_sited(self, table: Iterable[Sensor]) -> tuple[Sensor, ...]:
        """A table's sensors, and those of the `sites` that it does not overrule."""
        return beside(tuple(table), (site.sensor for site in self.sites))

    def path(self, link: int) -> np.ndarray:
        """(k, 2) The link's line on the map, from its start to its end."""
        return np.vstack([self.xy[self.start[link]], *self.vertices.get(link, ()), self.xy[self.end[link]]])

    def midpoint(self, link: int) -> np.ndarray:
        """(2,) The point halfway along the link's line."""
        return self.point_on(link, 0.5)

    def point_on(self, link: int, share: float) -> np.ndarray:
        """(2,) The point at this share of the link's line from its start."""
        path = self.path(link)
        along = np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(path, axis=0).T))])
        return np.array([np.interp(along[-1] * share, along, axis) for axis in path.T])

    def bearing(self, link: int, share: float) -> float:
        """The direction of the link's line at that point, in degrees clockwise from the map's north."""
        east, north = self.point_on(link, min(share + 1e-3, 1)) - self.point_on(link, max(share - 1e-3, 0))
        return float(np.degrees(np.arctan2(east, north)))
