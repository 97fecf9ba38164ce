"""Loading `Inputs` in a task's thread: as much as can be read, each error in its place, and what the map needs."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import TYPE_CHECKING

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransformContext

from ....errors import InputError, Message
from ....estimator.check import Problem, Report, check_network
from ....estimator.model.hydrants import HydrantTest
from ....estimator.model.network import Network
from ....estimator.model.readings import Period, Readings, Sensor, beside
from ....estimator.progress import Progress, part
from ....formats.ids import clean_id
from ....formats.layers.features import Layer
from ....formats.layers.match import Match
from ....formats.readings.account import Account
from ....formats.record.entries import Entry, place
from ....formats.record.informing import known_leaks
from ....jobs import loading, models
from ....jobs.declarations import OPTIONS
from ....jobs.setup import Feed
from ...tables.opening import QgisOpener
from . import freshness, sensor_edits, sites
from .inputs import Inputs
from .layer_copy import LayerCopy

if TYPE_CHECKING:
    from ....formats.readings.columns import Columns

Index = dict[str, list[int]]  # the ID of a node or link -> its features in a layer


@dataclass(frozen=True, eq=False)
class Model(models.Model):
    report: Report | None = None
    mismatches: tuple[Problem, ...] = ()  # between the model and any layer
    node_features: Index = field(default_factory=dict)
    link_features: Index = field(default_factory=dict)


@dataclass(eq=False)
class Loaded:
    inputs: Inputs = field(default_factory=Inputs)  # with the proposed sensors and periods
    model: Model = field(default_factory=Model)
    tags: dict[Feed, tuple[str, ...]] = field(default_factory=dict)  # of each feed that could be read
    accounts: dict[Feed, list[Account]] = field(default_factory=dict)  # what was understood, even of a refused one
    errors: dict[Feed | None, InputError] = field(default_factory=dict)  # None: of the readings as a whole
    proposed: tuple[Sensor, ...] = ()
    readings: Readings | None = None
    record: tuple[Entry, ...] = ()
    record_error: InputError | None = None
    tests: tuple[HydrantTest, ...] = ()
    tests_error: InputError | None = None
    digests: freshness.Digests = field(default_factory=dict)

    @property
    def network(self) -> Network:
        """For work that has passed its checks."""
        if self.model.network is None:
            raise InputError("Choose the network first.")
        return self.model.network

    @property
    def series(self) -> Readings:
        """The readings, likewise."""
        if self.readings is None:
            raise InputError("Load the readings.")
        return self.readings


class _Copies(QgisOpener):
    """Opens the copies that were made on the main thread, and reads none of them twice."""

    def __init__(
        self, copies: Mapping[str, LayerCopy], context: QgsCoordinateTransformContext, memo: loading.Memo
    ) -> None:
        super().__init__(copies, context)
        self._memo = memo
        self.feature_ids: dict[Layer, list[int]] = {}  # of each row

    def read(self, source: LayerCopy, crs: QgsCoordinateReferenceSystem) -> Layer:
        read = super().read
        layer, ids = self._memo.get((source.key, crs.toWkt()), lambda: (read(source, crs), source.feature_ids))
        self.feature_ids[layer] = ids
        return layer

    def stamp(self, layer: str) -> Hashable:
        return self.sources[layer].key if layer in self.sources else layer


class Loader:
    def __init__(
        self,
        inputs: Inputs,
        layers: Mapping[str, LayerCopy],
        context: QgsCoordinateTransformContext,
        memo: loading.Memo,
    ) -> None:
        self._inputs, self._copies, self._memo = inputs, _Copies(layers, context, memo), memo
        used = inputs.in_use()
        present = {kind: layer for kind, layer in used.layers.items() if layer in layers}
        self._lost = [kind for kind in used.assets if kind not in present]
        self._loader = loading.Loader(used.with_layers(present), self._copies, memo)

    def load(self, before: Loaded, progress: Progress) -> Loaded:
        inputs, copies, columns = self._inputs, self._copies.sources, []
        for number, copy in enumerate(copies.values()):
            copy.progress = part(progress, 0.1 + 0.3 * number / len(copies), 0.1 + 0.3 * (number + 1) / len(copies))
        found = self._loader.model(progress)
        progress(0.4, Message("Checking the network"))
        model = self._memo.get((found, *self._lost), lambda: self._checked(found))
        loaded = Loaded(inputs, model, proposed=before.proposed)
        for number, feed in enumerate(inputs.feeds):
            own = part(progress, 0.4 + 0.5 * number / len(inputs.feeds), 0.4 + 0.5 * (number + 1) / len(inputs.feeds))
            if feed.layer in copies:
                copies[feed.layer].progress = own
            try:
                columns.append(self._loader.columns_of(feed, loaded.accounts.setdefault(feed, []), own))
                loaded.tags[feed], loaded.accounts[feed] = columns[-1].tags, list(columns[-1].accounts)
            except InputError as error:
                loaded.errors[feed] = error
        if model.network is not None and not (model.error or self._lost):
            sited = tuple(site.sensor for site in model.network.sites)
            loaded.inputs = sites.follow(self._as_opened(sited, columns) if inputs.sited is None else inputs, sited)
        if model.network is not None and not loaded.errors:
            progress(0.9, Message("Aligning the readings"))
            try:
                self._read(loaded, model.network, tuple(columns))
            except InputError as error:
                loaded.errors[None] = error
        loaded.digests = freshness.of_inputs(loaded.inputs, model.network, loaded.readings)
        self._read_record(loaded)
        try:
            loaded.tests = self._loader.hydrant_tests(loaded.readings) if loaded.readings and not model.error else ()
        except InputError as error:
            loaded.tests_error = error
        self._memo.forget_unused()
        return loaded

    def _checked(self, found: models.Model) -> Model:
        template = "The layer that was chosen as {kind} is not in the project. Choose another, or the empty line."
        lost = [Problem("layer", Message(template, kind=OPTIONS[kind].label)) for kind in self._lost]
        model, drawn, match = Model(**vars(found)), found.drawn, found.match
        if drawn is not None:
            nodes = self._index(drawn.junctions, drawn.fields.junction_id, drawn.node_rows or {})
            links = self._index(drawn.pipes, drawn.fields.pipe_id, drawn.link_rows or {})
            model = replace(model, node_features=nodes, link_features=links)
        if (network := found.network) is None:
            return model
        network = replace(network, warnings=(*network.warnings, *(problem.message for problem in lost)))
        mismatches = (*(_mismatches(match) if match else ()), *lost, *found.problems)
        return replace(model, network=network, report=check_network(network), mismatches=mismatches)

    def _index(self, layer: Layer, id_field: str, matched: Mapping[str, int]) -> Index:
        """`matched` has the rows of the network's IDs, which the layer may spell otherwise or lack."""
        ids, index = self._copies.feature_ids.get(layer, []), Index()
        with suppress(InputError):  # the model's own error names a field that is not there
            for cell, feature_id in zip(layer.column(id_field), ids):
                index.setdefault(clean_id(cell), []).append(feature_id)
        return {name: [ids[row]] for name, row in matched.items()} | index

    def _as_opened(self, sited: tuple[Sensor, ...], columns: list[Columns]) -> Inputs:
        """With just the sensors and the allowed nodes that any other job would take from the setup."""
        from ....formats.readings.reader import propose_sensors

        inputs, loader = self._inputs, self._loader
        with suppress(InputError):
            inputs = replace(inputs, allowed=loader.allowed(), allow_file="")
        with suppress(InputError):  # the Sensors step then says what to mend
            sensors, proposed = loader.sensors(columns), propose_sensors(columns, loader.network())[0]
            unpicked = beside(sensors, dict.fromkeys((*inputs.unpicked, *proposed)))[len(sensors) :]
            inputs = replace(inputs, sensors=sensors, unpicked=unpicked, sited=sited)
        return inputs

    def _read_record(self, loaded: Loaded) -> None:
        """It is small, and a change to it need not show in its file's date, so it is read every time."""
        inputs, network = loaded.inputs, loaded.model.network
        try:
            entries = self._loader.record() if inputs.record else ()
        except InputError as error:
            loaded.record_error = error
            return
        placed = self._memo.get((network, entries), lambda: place(entries, network)) if network else []
        here = {each.entry.number: each.entry for each in placed}
        loaded.record = tuple(here.get(entry.number, entry) for entry in entries)
        if network is not None and inputs.event is not None:
            loaded.digests["record"] = freshness.of_leaks(known_leaks(placed, inputs.baseline, inputs.event))

    def _read(self, loaded: Loaded, network: Network, columns: tuple[Columns, ...]) -> None:
        from ....formats.readings.reader import check_corrections, propose_sensors, to_readings

        if columns and loaded.inputs.options.columns:  # these are typed, and a file's own are chosen from its columns
            check_corrections(columns, loaded.inputs.options)
        proposed = self._memo.get((network, columns), lambda: propose_sensors(columns, network)[0])
        inputs = loaded.inputs = sensor_edits.propose(loaded.inputs, proposed, loaded.proposed)
        loaded.proposed = proposed
        if columns and inputs.sensors:
            key = (network, columns, inputs.sensors)
            loaded.readings = self._memo.get(key, lambda: to_readings(columns, inputs.sensors, network))
            if inputs.baseline is None and inputs.event is None:
                baseline, event = first_and_last_day(loaded.readings.times)
                loaded.inputs = replace(inputs, baseline=baseline, event=event)


def first_and_last_day(times: np.ndarray) -> tuple[Period, Period]:
    """Periods to start from. Readings of less than two days are cut in half."""
    step = np.median(np.diff(times)) if len(times) > 1 else np.timedelta64(3600, "s")
    start, end = times[0], times[-1] + step
    length = max(min(np.timedelta64(86400, "s"), (end - start) // 2), np.timedelta64(1, "s"))
    edges = [edge.astype("datetime64[s]").astype(datetime) for edge in (start, start + length, end - length, end)]
    return Period(*edges[:2]), Period(*edges[2:])


def _mismatches(match: Match) -> tuple[Problem, ...]:
    """The problems, with those about features that the INP lacks made selectable too."""
    nodes = tuple(name for name in match.extra_junctions.values() if name not in match.node_rows)
    links = tuple(name for name in match.extra_pipes.values() if name not in match.link_rows)
    strangers = iter([pair for pair in ((nodes, ()), ((), links)) if any(pair)])
    return tuple(
        problem if problem.nodes or problem.links else Problem(problem.kind, problem.message, *next(strangers, ()))
        for problem in match.problems
    )
