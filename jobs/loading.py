"""The one way from a setup to its network, sensors, readings and record."""

from __future__ import annotations

import os
from collections.abc import Hashable, Sequence
from dataclasses import asdict, dataclass, field, replace
from itertools import dropwhile
from typing import TYPE_CHECKING, Any, Callable, TypeVar

from ..errors import AmbiguousInput, InputError, Message
from ..estimator.model.network import Network
from ..estimator.model.readings import Period, Readings, Sensor, beside
from ..estimator.progress import Progress, silent
from ..formats.assets.roles import ROLES, Roles
from ..formats.inp.reader import read_inp
from .opening import Opener, file_stamp
from .setup import Feed, Setup

if TYPE_CHECKING:
    from ..estimator.check import Problem
    from ..formats.assets.combine import Drawn
    from ..formats.layers.features import Layer
    from ..formats.layers.match import Match
    from ..formats.readings.account import Account
    from ..formats.readings.columns import Columns
    from ..formats.record.entries import Entry

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Model:
    """The network, or as much as could be told before `error`. Neither, while the setup lacks a part of it."""

    network: Network | None = None  # after an error in the utility's other layers, it is there without them
    error: InputError | None = None
    inp: Network | None = None  # as the file has it
    drawn: Drawn | None = None
    fields: dict[str, str] = field(default_factory=dict)  # by role, chosen or guessed, as far as they were read
    match: Match | None = None  # of the INP with the layers
    problems: tuple[Problem, ...] = ()  # in the utility's other layers


class Memo:
    """What earlier loads worked out. For one thread at a time."""

    def __init__(self) -> None:
        self._outcomes: dict[Hashable, Any] = {}
        self._used: set[Hashable] = set()

    def get(self, key: Hashable, work: Callable[[], T]) -> T:
        self._used.add(key)
        if key not in self._outcomes:
            self._outcomes[key] = work()
        return self._outcomes[key]

    def forget_unused(self) -> None:
        self._outcomes = {key: value for key, value in self._outcomes.items() if key in self._used}
        self._used = set()


class Loader:
    """Given the `memo` of an earlier loader, it reads only what has changed since."""

    def __init__(self, setup: Setup, opener: Opener | None = None, memo: Memo | None = None) -> None:
        self.setup, self.opener, self._memo = setup, opener or Opener(), memo or Memo()
        self._model: Model | None = None

    def network(self, progress: Progress = silent) -> Network:
        """Refuses what `model` leaves unfinished."""
        setup = self.setup
        if not setup.has_network:
            raise InputError("There is no network. Give an EPANET model, or junction and pipe layers.")
        if not (setup.inp or (setup.junctions and setup.pipes)):
            raise InputError("Give both the junction layer and the pipe layer, or an EPANET model with either.")
        if setup.inp and setup.sources:
            raise InputError("Sources are for layers without a model. Empty them: the INP file has its own.")
        model = self.model(progress)
        if model.error is not None:
            raise model.error
        if model.network is None:
            template = "Layers do not say where the water comes from. Name each source with its head, such as R1=85."
            raise AmbiguousInput(template, setting="sources")
        return model.network

    def model(self, progress: Progress = silent) -> Model:
        self._model = self._model or self._with_assets(self._own_model(progress))
        return self._model

    def _own_model(self, progress: Progress) -> Model:
        setup, inp, layers = self.setup, None, None
        progress(0.0, Message("Reading the network"))
        try:
            if setup.crs:
                self.opener.wkt(setup.crs)
            if setup.inp:
                encoding = setup.options.encoding
                inp = self._memo.get((file_stamp(setup.inp), encoding), lambda: read_inp(setup.inp, encoding=encoding))
            if (setup.junctions and setup.pipes) or (setup.inp and (setup.junctions or setup.pipes)):
                layers = self.opener.junctions_and_pipes(setup)
        except InputError as error:
            return Model(error=error, inp=inp)
        fields = {role: name for role, name in setup.fields.items() if role not in ROLES}
        key = (inp, layers, setup.crs, setup.tolerance, *fields.items(), *setup.sources.items())
        if layers is None:
            return self._memo.get(key, lambda: Model(inp and replace(inp, crs=setup.crs or None), inp=inp))
        return self._memo.get(key, lambda: _from_layers(setup, inp, *layers, fields))

    def _with_assets(self, own: Model) -> Model:
        setup, network = self.setup, own.network
        if network is None or not (setup.assets or own.drawn):
            return own
        from ..formats.assets.combine import Drawn, combine

        warnings, roles = list(network.warnings), Roles({r: name for r, name in setup.fields.items() if r in ROLES})
        try:
            layers = {
                kind: self.opener.asset(layer, kind, network.crs, setup.options, warnings)
                for kind, layer in setup.assets.items()
            }
        except InputError as error:
            return replace(own, error=error)

        def combined() -> Model:
            warned = replace(network, warnings=tuple(warnings))
            try:
                whole, problems = combine(warned, own.drawn or Drawn(), layers, roles, self.opener.reproject)
            except InputError as error:
                return replace(own, error=error, fields={**own.fields, **roles.found})
            return replace(own, network=whole, problems=problems, fields={**own.fields, **roles.found})

        return self._memo.get((own, *layers.items(), *roles.found.items()), combined)

    def columns_of(self, feed: Feed, accounts: list[Account] | None = None, progress: Progress = silent) -> Columns:
        """`accounts` gets what was understood, even of a feed that is refused."""
        from ..formats.readings.reader import columns_from_rows, read_columns

        options = self.setup.options.overridden_by(feed.options)

        def read() -> Columns:
            if not feed.path:
                return columns_from_rows(*self.opener.table(feed.layer), feed.kind, options=options, accounts=accounts)
            progress(0.0, Message("Reading {name}", name=os.path.basename(feed.path)))
            return read_columns(feed.path, feed.kind, options=options, accounts=accounts)

        stamp = file_stamp(feed.path) if feed.path else self.opener.stamp(feed.layer)
        return self._memo.get((stamp, feed.kind, options), read)

    def columns(self, progress: Progress = silent) -> list[Columns]:
        from ..formats.readings.reader import check_corrections

        if not self.setup.feeds:
            raise InputError("There are no readings. Give at least one file of pressures, demands, flows or levels.")
        columns = [self.columns_of(feed, progress=progress) for feed in self.setup.feeds]
        check_corrections(columns, self.setup.options)
        return columns

    def listed_sensors(self) -> tuple[Sensor, ...]:
        """Those that the setup lists, itself or in its table."""
        from ..formats.readings.sensors import read_sensors

        setup = self.setup
        table = read_sensors(setup.sensors_table, options=setup.options) if setup.sensors_table else ()
        return beside(setup.sensors, table)

    def sensors(self, columns: Sequence[Columns] = ()) -> tuple[Sensor, ...]:
        """The listed ones and the layers'. With no list, also those that the `columns` are named after."""
        from ..formats.readings.reader import sensors_named_in
        from ..formats.readings.tags import placed

        setup, network = self.setup, self.network()
        listed = placed(self.listed_sensors(), network)
        found = network.with_sited(listed) if listed or setup.sensors_table else sensors_named_in(columns, network)
        unpicked = {sensor.column for sensor in setup.unpicked} - {sensor.column for sensor in listed}
        return tuple(sensor for sensor in found if sensor.column not in unpicked)

    def readings(self, progress: Progress = silent) -> Readings:
        from ..formats.readings.reader import to_readings

        network, columns = self.network(), self.columns(progress)
        return to_readings(columns, self.sensors(columns), network)

    def period(self, period: Period | str, readings: Readings | None = None) -> Period:
        from ..formats.readings.timestamps import parse_period

        return (
            period
            if isinstance(period, Period)
            else parse_period(period, readings=readings, options=self.setup.options)
        )

    def allowed(self) -> tuple[str, ...]:
        """The nodes where a logger can go: its table's first column, less any title and header, and those named."""
        from ..formats.readings.tables import cell_text, open_tables

        setup, nodes = self.setup, self.network().node_index
        if not setup.allow_file:
            return setup.allowed
        table = next(iter(open_tables(setup.allow_file, setup.options).values()))
        width = max(map(len, table.head), default=0)
        cells = filter(None, map(cell_text, table.body(0, width, range(width), None)[0] if width else ()))
        if names := list(dropwhile(lambda name: name not in nodes, cells)):
            return (*names, *setup.allowed)
        raise InputError("{path} lists no node. Put one node ID in each row's first column.", path=setup.allow_file)

    def record(self) -> tuple[Entry, ...]:
        from ..formats.record import keeping

        network = self.model().network
        return tuple(keeping.read(self.setup.record, network.crs if network else None, self.opener.reproject))


def _from_layers(setup: Setup, inp: Network | None, junctions: Layer, pipes: Layer, chosen: dict[str, str]) -> Model:
    from ..formats.assets.combine import Drawn
    from ..formats.layers.fields import guess_fields
    from ..formats.layers.match import match_layers
    from ..formats.layers.network import DEFAULT_TOLERANCE, network_from_layers

    model = Model(inp=inp)
    try:
        fields = replace(guess_fields(junctions, pipes, inp), **chosen)
        model = replace(model, drawn=Drawn(junctions, pipes, fields), fields=asdict(fields))
        if inp is not None:
            match = match_layers(replace(inp, crs=setup.crs or None), junctions, pipes, fields)
            return replace(model, network=match.network, match=match)
        if not setup.sources:
            return model
        tolerance = DEFAULT_TOLERANCE if setup.tolerance is None else setup.tolerance
        network = network_from_layers(junctions, pipes, sources=setup.sources, fields=fields, tolerance=tolerance)
        return replace(model, network=network)
    except InputError as error:
        return replace(model, error=error)
