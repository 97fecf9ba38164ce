"""All that a job needs, as one value. `declarations` says what each part means to the user."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import tzinfo
from types import MappingProxyType
from typing import Any, TypeVar

from ..estimator.model.readings import Period, Sensor
from ..estimator.settings import Settings
from ..formats.readings.options import ReadOptions
from ..formats.readings.zones import zone_named

AnySetup = TypeVar("AnySetup", bound="Setup")
_NOT_ASSETS = ("junctions", "pipes", "hydrant_tests")  # the layers that have a field of their own


@dataclass(frozen=True)
class Feed:
    """One source of readings: a file, or a table in QGIS."""

    kind: str | None  # as `read_columns` takes it
    path: str = ""
    layer: str = ""
    options: ReadOptions = field(default_factory=ReadOptions)  # the corrections for this one alone


@dataclass(frozen=True)
class Simulation:
    gauges: int | None = None
    amrs: int | None = None
    pipe_leaks: tuple[tuple[str, float], ...] = ()  # each with its flow in L/s
    node_leaks: tuple[tuple[str, float], ...] = ()
    random_leaks: int = 1
    leak_lps: tuple[float, float] | None = None
    causes: tuple[str, ...] = ()
    exact: bool = False
    field_errors: bool = False
    uncertainty: tuple[tuple[str, float], ...] = ()
    step: int = 3600  # s
    days: int = 1
    history: float = 0.0  # days
    seed: int = 0


@dataclass(frozen=True)
class Setup:
    """A layer is named as its `Opener` knows it: FILE or FILE|NAME, or in QGIS also a key to an open layer."""

    inp: str = ""
    crs: str = ""
    junctions: str = ""
    pipes: str = ""
    sources: Mapping[str, float | None] = field(default_factory=dict)  # place -> head in m
    marks: Mapping[str, float | None] = field(default_factory=dict)  # these four as in `inventory.plan.Plan`
    mends: tuple[str, ...] = ()
    only: tuple[str, ...] = ()
    terrain: str = ""
    tolerance: float | None = None  # m
    assets: Mapping[str, str] = field(default_factory=dict)  # the utility's other layers, by kind
    fields: Mapping[str, str] = field(default_factory=dict)  # role -> field, or "" for none; the rest are guessed
    meanings: Mapping[str, str] = field(default_factory=dict)  # by `Statement.key`; the rest are guessed
    record: str = ""

    sensors_table: str = ""
    sensors: tuple[Sensor, ...] = ()  # they overrule the table's, and both overrule the layers'
    unpicked: tuple[Sensor, ...] = ()  # left out, although a layer or a column's name proposes them

    feeds: tuple[Feed, ...] = ()
    options: ReadOptions = field(default_factory=ReadOptions)  # for all feeds
    inflows: tuple[str, ...] = ()
    district_meters: str = ""

    # A period that is still text is read once the readings are, since it may be on another clock.
    baseline: Period | str | None = None
    event: Period | str | None = None
    onset: str = ""
    period: Period | str | None = None  # to calibrate on
    hydrant_tests: str = ""  # a layer
    dry: tuple[str, ...] = ()
    settings: Settings = field(default_factory=Settings)

    count: int = 5  # of loggers to place
    allowed: tuple[str, ...] = ()
    allow_file: str = ""
    simulation: Simulation = field(default_factory=Simulation)

    # One leak to isolate, or one change to the record. These hold for one run, and are not saved.
    on_pipe: str = ""
    at: tuple[float, float] | None = None
    run: str = ""
    entry: int | None = None
    status: str = ""
    date: str = ""
    flow_lps: float | None = None
    note: str = ""
    undo: int | None = None
    history: bool = False

    def __post_init__(self) -> None:
        assets = {kind: layer for kind, layer in self.assets.items() if layer}
        for name in ("sources", "marks", "assets", "fields", "meanings"):
            object.__setattr__(self, name, MappingProxyType(assets if name == "assets" else dict(getattr(self, name))))

    @property
    def layers(self) -> dict[str, str]:
        """The network's own and the utility's other ones, by kind."""
        both = {**{kind: getattr(self, kind) for kind in _NOT_ASSETS}, **self.assets}
        return {kind: layer for kind, layer in both.items() if layer}

    def with_layers(self: AnySetup, layers: Mapping[str, str]) -> AnySetup:
        """These, by kind, and no others."""
        assets = dict(layers)
        own: dict[str, Any] = {kind: assets.pop(kind, "") for kind in _NOT_ASSETS}
        return replace(self, **own, assets=assets)

    @property
    def zone(self) -> tzinfo | None:
        """Of the local clock, if one is named."""
        return zone_named(self.options.time_zone) if self.options.time_zone else None

    @property
    def has_network(self) -> bool:
        return bool(self.inp or self.junctions or self.pipes)
