"""The one way from a setup to its network, sensors, readings and record."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import dropwhile
from typing import TYPE_CHECKING, Any, Callable, TypeVar

from ..errors import InputError, Message
from ..estimator.model.network import Network
from ..estimator.model.readings import Period, Readings, Sensor, beside
from ..estimator.progress import Progress, silent
from ..formats.assets.roles import EQUIPMENT
from ..formats.inp.reader import read_inp
from .declarations import FOR_LAYERS_ALONE, OPTIONS
from .models import Model, from_layers, with_assets
from .opening import Opener, file_stamp
from .roles import FIELD_ROLES
from .setup import Feed, Setup

if TYPE_CHECKING:
    from ..estimator.model.hydrants import HydrantTest
    from ..formats.layers.features import Layer
    from ..formats.readings.account import Account
    from ..formats.readings.columns import Columns
    from ..formats.record.entries import Entry

T = TypeVar("T")
_SHAPING = ("valves", *EQUIPMENT)  # the other layers that a network from layers is made of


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
        self._assets: dict[str, Layer] = {}
        self._warnings: list[str] = []  # of opening them

    def network(self, progress: Progress = silent, *, unfinished: bool = False) -> Network:
        """Refuses one that could not be run, unless it may be `unfinished`."""
        setup = self.setup
        if not (setup.inp or setup.pipes):
            raise InputError("There is no network. Give an EPANET model, or a pipe layer.")
        if setup.inp and (idle := [OPTIONS[name] for name in FOR_LAYERS_ALONE if OPTIONS[name].value_in(setup)]):
            template = "{label}: this is for layers without a model. Empty it: the INP file has its own."
            raise InputError(template, label=idle[0].label)
        model = self.model(progress)
        if model.error is not None or model.network is None:
            raise model.error or InputError("There is no network. Give an EPANET model, or a pipe layer.")
        if model.needs and not unfinished:
            raise model.needs[0]
        return model.network

    def model(self, progress: Progress = silent) -> Model:
        self._model = self._model or self._with_assets(self._own_model(progress))
        return self._model

    def _own_model(self, progress: Progress) -> Model:
        setup, inp, layers, others = self.setup, None, None, {}
        progress(0.0, Message("Reading the network"))
        try:
            if setup.crs:
                self.opener.wkt(setup.crs)
            if setup.inp:
                encoding = setup.options.encoding
                inp = self._memo.get((file_stamp(setup.inp), encoding), lambda: read_inp(setup.inp, encoding=encoding))
            if setup.pipes or (setup.inp and setup.junctions):
                layers = self.opener.junctions_and_pipes(setup)
                others = self._opened([] if inp else _SHAPING, layers[1].crs or layers[0].crs)
        except InputError as error:
            return Model(error=error, inp=inp)
        if layers is None:
            return self._memo.get((inp, setup.crs), lambda: Model(inp and replace(inp, crs=setup.crs or None), inp=inp))
        own = ("", "junctions", "pipes", *others)
        fields = tuple(pair for pair in setup.fields.items() if FIELD_ROLES[pair[0]].layer in own)
        plan = (setup.tolerance, *setup.sources.items(), *setup.marks.items(), setup.mends, setup.only)
        key = (
            inp,
            layers,
            *others.items(),
            setup.crs,
            fields,
            plan,
            file_stamp(setup.terrain),
            *setup.meanings.items(),
        )
        return self._memo.get(key, lambda: from_layers(setup, inp, *layers, others, self.opener.reproject))

    def _opened(self, kinds: Iterable[str], crs: str | None) -> dict[str, Layer]:
        """Those of the utility's other layers that the setup has."""
        kinds, setup = [kind for kind in kinds if kind in self.setup.assets], self.setup
        for kind in (kind for kind in kinds if kind not in self._assets):
            self._assets[kind] = self.opener.asset(setup.assets[kind], kind, crs, setup.options, self._warnings)
        return {kind: self._assets[kind] for kind in kinds}

    def _with_assets(self, own: Model) -> Model:
        setup = self.setup
        if own.network is None:
            return own
        try:
            layers = self._opened(setup.assets, own.network.crs)
        except InputError as error:
            return replace(own, error=error)
        key = (own, *layers.items(), *setup.fields.items(), *setup.meanings.items())
        return self._memo.get(key, lambda: with_assets(own, setup, layers, self._warnings, self.opener.reproject))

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

    def hydrant_tests(self, readings: Readings | None) -> tuple[HydrantTest, ...]:
        if not (name := self.setup.hydrant_tests):
            return ()
        from ..formats.assets.tables import is_table
        from ..formats.hydrants import read_table, to_tests

        network, options = self.network(), self.setup.options
        if is_table(name, "tests"):
            layer = read_table(name, options)
        else:
            layer = self.opener.asset(name, "tests", network.crs, options, [])
        return to_tests(layer, network, readings, options, self.opener.reproject)

    def record(self) -> tuple[Entry, ...]:
        from ..formats.record import keeping

        network = self.model().network
        return tuple(
            keeping.read(self.setup.record, network.crs if network else None, self.opener.reproject, self.setup.zone)
        )
