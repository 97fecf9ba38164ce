"""Each job, from a loader to its outcome. Showing and writing that is left to the caller.

Each imports what only it needs, so that none pays for another's libraries.
"""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

from ..errors import AmbiguousInput, InputError, Message, some_of
from ..estimator.model.network import Network
from ..estimator.model.readings import Period, Readings
from ..estimator.progress import Progress, part, silent
from ..estimator.settings import Settings
from .declarations import OPTIONS
from .loading import Loader
from .setup import Feed
from .setup_file import fill

if TYPE_CHECKING:
    from ..estimator.calibration.result import Calibration
    from ..estimator.check import Report
    from ..estimator.loggers.placement import Placement
    from ..estimator.onsets.detect import Detection
    from ..estimator.result import Result
    from ..formats.record.entries import Entry
    from ..simulation.simulate import Case
    from .exporting import SavedModel


def run_setup(path: str | os.PathLike[str], job: str = "locate", *, progress: Progress = silent) -> Any:
    """What `locate`, `calibrate` or `detect` returns for the inputs in a setup file."""
    jobs = {"locate": locate, "calibrate": calibrate, "detect": detect}
    if job not in jobs:
        raise InputError("There is no '{text}'. Choose among {choices}.", text=job, choices=", ".join(jobs))
    return jobs[job](Loader(fill(job, os.fspath(path), {})), progress)


def locate(loader: Loader, progress: Progress) -> Result:
    from ..estimator.locate import locate

    setup = loader.setup
    if bool(setup.event) == bool(setup.onset) or (setup.baseline and setup.onset):
        template = "Give both the baseline and the event, the event alone for a survey, or an onset in their place."
        raise AmbiguousInput(template, setting="onset" if setup.onset else "event")
    network = loader.network(part(progress, 0, 0.02))
    dry = _named("dry", setup.dry, {name for name, is_pipe in zip(network.link_ids, network.is_pipe) if is_pipe})
    network, readings, settings = _for_fitting(loader, progress)
    if setup.event:
        baseline = loader.period(setup.baseline, readings) if setup.baseline else None
        event = loader.period(setup.event, readings)
    else:
        baseline, event = _around_onset(setup.onset, network, readings, part(progress, 0.05, 0.1))
    if setup.record:
        from ..formats.record.informing import inform, settle

        entries = loader.record()
        network, recorded = inform(network, entries, baseline, event)
        network, settings = settle(network, entries, baseline, event, settings)
        dry += recorded
    result = locate(
        network, readings, baseline=baseline, event=event, settings=settings, progress=part(progress, 0.1, 1)
    )
    return result.with_dry(dry) if dry else result


def calibrate(loader: Loader, progress: Progress) -> Calibration:
    from ..estimator.calibration.calibrate import calibrate

    if not loader.setup.period:
        raise AmbiguousInput("Give the period to calibrate on, such as 2024-03-04/2024-03-05.", setting="period")
    network, readings, settings = _for_fitting(loader, progress)
    period, tests = loader.period(loader.setup.period, readings), loader.hydrant_tests(readings)
    return calibrate(network, readings, period=period, tests=tests, settings=settings, progress=part(progress, 0.05, 1))


def _for_fitting(loader: Loader, progress: Progress) -> tuple[Network, Readings, Settings]:
    setup, network = loader.setup, loader.network(part(progress, 0, 0.02))
    readings = loader.readings(part(progress, 0.02, 0.05))
    sensors = (*readings.sensors, *setup.sensors, *setup.unpicked, *(site.sensor for site in network.sites))
    trusted = _named("trusted", setup.settings.trusted, {sensor.tag for sensor in sensors})
    if network.sites or network.guessed_elevation.any():
        from ..formats.assets.combine import as_read

        network = as_read(network, readings.sensors)
    return network, readings, replace(setup.settings, trusted=trusted)


def _named(option: str, items: Iterable[str], known: Collection[str]) -> tuple[str, ...]:
    """IDs or tags. Commas part them too, except in one that is `known` with its comma."""
    names = [name.strip() for item in items for name in ([item] if item in known else item.split(",")) if name.strip()]
    if unknown := [name for name in names if name not in known]:
        template = "{label}: there is no {names}. Check the spelling."
        raise InputError(template, label=OPTIONS[option].label, names=some_of(unknown))
    return tuple(dict.fromkeys(names))


def _around_onset(wanted: str, network: Network, readings: Readings, progress: Progress) -> tuple[Period, Period]:
    from ..estimator.onsets.detect import detect

    onsets = detect(network, readings, progress=progress).onsets
    if not onsets:
        raise InputError("The readings show no onset. Give a baseline and an event, or longer readings.")
    number = len(onsets) if wanted.lower() == "last" else int(wanted) if wanted.isdecimal() else 0
    if not 1 <= number <= len(onsets):
        template = "There is no onset '{wanted}'. Give a number from 1 to {count}, or the word last."
        raise InputError(template, wanted=wanted, count=len(onsets))
    return onsets[number - 1].baseline, onsets[number - 1].event


def check(loader: Loader, progress: Progress) -> Report:
    """Its problems include those of the layers. A network from layers need not be ready to run."""
    from ..estimator.check import check_network
    from ..formats.assets.sensors import doubts

    network, model = loader.network(progress, unfinished=True), loader.model()
    progress(0.6, Message("Checking the network"))
    report, unmatched = check_network(network), model.match.problems if model.match else ()
    needs, gauges = [need.message for need in model.needs], [site.sensor for site in network.sites]
    if network.lacks_heights and not any(each.elevation is not None for each in gauges):
        template = "The layers give few heights or none. Give each gauge its elevation, or give a terrain raster."
        needs.append(Message(template))
    return replace(
        report,
        problems=(*unmatched, *model.problems, *report.problems, *doubts(network.sites)),
        needs=tuple(needs),
        fields=model.fields,
        meanings=tuple(model.meanings.values()),
        likely_errors=model.inventory.flaws if model.inventory else (),
    )


def export(loader: Loader, progress: Progress) -> SavedModel:
    from ..formats.assets.combine import as_read
    from .exporting import saved_model

    setup = loader.setup
    if not setup.feeds:
        return saved_model(as_read(loader.network(progress), loader.sensors()), None, None, setup.settings, progress)
    network, readings, settings = _for_fitting(loader, progress)
    period = loader.period(wanted, readings) if (wanted := setup.period or setup.baseline) else None
    return saved_model(network, readings, period, settings, part(progress, 0.05, 1))


def detect(loader: Loader, progress: Progress) -> Detection:
    """In the setup's inflows if it has any, which its flows are if it has no network."""
    from ..estimator.onsets.detect import detect

    setup = loader.setup
    if setup.inflows or not setup.has_network:
        return detect_in_inflows(loader, progress)[1]
    if setup.district_meters:
        raise InputError("The table of districts' meters is for inflows alone. Leave out either it or the network.")
    network = loader.network(part(progress, 0, 0.02))
    return detect(network, loader.readings(part(progress, 0.02, 0.1)), progress=part(progress, 0.1, 1))


def detect_in_inflows(loader: Loader, progress: Progress) -> tuple[Readings, Detection]:
    from ..estimator.onsets.detect import detect_inflows
    from ..formats.inflows.meters import read_meters
    from ..formats.inflows.reader import to_inflows

    setup = loader.setup
    if setup.inflows:  # then the feeds and the sensors are the network's
        feeds = tuple(Feed("flow", path) for path in setup.inflows)
        loader = Loader(replace(setup, feeds=feeds, sensors=(), sensors_table=""), loader.opener)
    if any(feed.kind != "flow" for feed in loader.setup.feeds):
        raise InputError("Pressures, customer meters and tank levels need a network. Give one, or only flows.")
    said: list[str] = []
    meters = read_meters(setup.district_meters, options=setup.options, warnings=said) if setup.district_meters else None
    columns = loader.columns(part(progress, 0, 0.1))
    readings = to_inflows(columns, meters=meters, sensors=loader.listed_sensors() or None)
    readings = replace(readings, warnings=(*readings.warnings, *said))
    return readings, detect_inflows(readings, meters=meters, progress=part(progress, 0.1, 1))


def place(loader: Loader, progress: Progress) -> Placement:
    from ..estimator.loggers.placement import place

    setup, network = loader.setup, loader.network(part(progress, 0, 0.05))
    allowed = loader.allowed() or None
    return place(network, setup.count, existing=loader.sensors(), allowed=allowed, progress=part(progress, 0.05, 1))


def record(loader: Loader) -> list[Entry]:
    """The entries after the change. With no change asked for, the record is only read."""
    from ..formats.record.requests import Request, carry_out

    setup = loader.setup
    if not setup.record:
        raise AmbiguousInput("Name the leak record: a GeoPackage, such as leaks.gpkg.", setting="record")
    network = loader.network()
    run = os.path.join(setup.run, "summary.json") if os.path.isdir(setup.run) else setup.run
    request = Request(
        run, setup.entry, setup.status, setup.on_pipe, setup.at, setup.date, setup.flow_lps, setup.note, setup.undo
    )
    wkt = loader.opener.wkt(network.crs) if network.crs else ""
    return carry_out(request, setup.record, network, loader.opener.reproject, wkt, setup.zone)


def record_history(loader: Loader) -> list[Message]:
    """A line for the record's last change, or on request for each."""
    from ..formats.record import keeping

    template = "Change {number}, {time:%Y-%m-%d %H:%M}. {what}"
    changes = keeping.changes(loader.setup.record, loader.setup.zone)[0 if loader.setup.history else -1 :]
    return [Message(template, number=each.number, time=each.time, what=each.describe()) for each in changes]


def simulate(loader: Loader, folder: str, progress: Progress) -> Case:
    """It writes the case to the folder."""
    from ..simulation.scenario import Leak, Uncertainty, starting_from
    from ..simulation.simulate import simulate
    from ..simulation.upsets import Upset

    setup, wanted = loader.setup, loader.setup.simulation
    if not setup.inp:
        raise InputError("Choose an EPANET model.")
    spread = {name: count for name in ("gauges", "amrs") if (count := getattr(wanted, name)) is not None}
    if spread and (setup.sensors or setup.sensors_table):
        raise InputError("Either give a sensors table, or say how many sensors to spread.")
    known = [field.name for field in fields(Uncertainty)]
    uncertain = dict(wanted.uncertainty)
    if unknown := [name for name in uncertain if name not in known]:
        raise InputError(
            "There is no '{text}'. Choose among {choices}.", text=some_of(unknown), choices=", ".join(known)
        )
    leaks = [Leak(flow, pipe=name) for name, flow in wanted.pipe_leaks]
    leaks += [Leak(flow, node=name) for name, flow in wanted.node_leaks]
    return simulate(
        setup.inp,
        folder,
        encoding=setup.options.encoding,
        sensors=None if spread else (loader.sensors() if setup.assets else loader.listed_sensors()) or None,
        leaks=leaks or wanted.random_leaks,
        upsets=[Upset.parse(text) for text in wanted.causes],
        uncertainty=replace(starting_from(exact=wanted.exact, field=wanted.field_errors), **uncertain),
        progress=progress,
        **{name: getattr(wanted, name) for name in ("leak_lps", "step", "days", "history", "seed")},
        **spread,
    )
