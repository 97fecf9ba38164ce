"""What each command makes of its job's outcome: the files that it writes, and what it prints.

Each imports what only it needs, so that none pays for another's libraries.
"""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ..errors import InputError, some_of
from ..estimator.progress import part, silent
from ..formats.atomic import check_folder
from ..formats.results import folders, isolation
from ..jobs import running
from ..jobs.loading import Loader
from ..jobs.setup_file import inputs_of
from .console import ProgressBar, say, warn

if TYPE_CHECKING:
    from ..estimator.check import Report
    from ..formats.readings.account import Account

_MOST_FLAWS = 20


def locate(loader: Loader, arguments: Namespace) -> None:
    with _start(loader, arguments, folders.RESULT_FILES) as progress:
        result = running.locate(loader, part(progress, 0, 0.95))
        progress(0.95, "Writing the results")
        left_out = folders.write_results(result, arguments.out)
    warn([*result.warnings, *left_out])
    lines = [f"Baseline {result.baseline}, event {result.event}."] if loader.setup.onset else []
    lines.append(result.verdict)
    lines += [isolation.describe(result.network, each) for each in isolation.isolations(result)]
    if result.next_logger:
        lines.append(f"One more logger would help most at node {result.next_logger}.")
    _report(arguments, lines)


def calibrate(loader: Loader, arguments: Namespace) -> None:
    from ..formats.inp.calibrated import calibrated_inp
    from ..formats.results.calibration import CALIBRATION_FILES, MARKER, write_folder
    from .calibration import notes, report

    with _start(loader, arguments, CALIBRATION_FILES, MARKER) as progress:
        calibration = running.calibrate(loader, part(progress, 0, 0.8))
        model = calibrated_inp(calibration, encoding=loader.setup.options.encoding, progress=part(progress, 0.8, 0.95))
        progress(0.95, "Writing the results")
        write_folder(calibration, model, arguments.out, gis=True)
    warn(notes(calibration, model))
    _report(arguments, report(calibration, model))


def check(loader: Loader, arguments: Namespace) -> None:
    report = running.check(loader, silent)
    if arguments.json:
        say(json.dumps(report.as_dict(), indent=2, allow_nan=False))
    else:
        _say_report(report, loader)
    if loader.setup.junctions:  # scripts rely on status 2 where these layers could not be run, as for want of a source
        loader.network()


def _say_report(report: Report, loader: Loader) -> None:
    say(report.summary())
    for zone in report.zones:
        sources = f"; fed by {some_of(zone.sources)}" if zone.sources else ""
        boundary = f"; bounded by {some_of(zone.boundary)}" if zone.boundary else ""
        say(f"  {zone.name}: {len(zone.nodes):,} nodes, {zone.pipe_length / 1000:,.1f} km{sources}{boundary}")
    if sites := [site for site in loader.network(unfinished=True).sites if not site.is_customer]:
        say("Sensors:")
    for site in sites:
        doubts = "; far" * site.is_far + (f"; or at {site.rival}" if site.rival else "")
        say(f"  {site.sensor.tag}: {site.sensor.kind} at {site.sensor.element}, {site.distance:.1f} m off{doubts}")
    if lines := report.understood():
        say("\n  ".join(["Understood (correct with --field and --meaning):", *lines]))
    if flaws := [flaw for flaw in report.likely_errors if not flaw.is_mended]:
        listed = [f"{flaw.key}  at {flaw.xy[0]:.1f} {flaw.xy[1]:.1f}: {flaw.message}" for flaw in flaws[:_MOST_FLAWS]]
        more = [f"and {len(flaws) - _MOST_FLAWS:,} more, which --json lists"] * (len(flaws) > _MOST_FLAWS)
        say("\n  ".join(["Likely errors, worst first (mend with --mend):", *listed, *more]))
    problems = [problem.message for problem in report.problems]
    for warning in report.warnings:
        if warning not in problems:
            say(f"Note: {warning}")
    say("\n".join(f"Problem: {problem}" for problem in problems) or "No problems.")
    for need in report.needs:
        say(f"Needed for a run: {need}")


def export(loader: Loader, arguments: Namespace) -> None:
    from ..estimator.wording import sentence
    from ..formats.inp.export import check_target, write_inp

    check_target(arguments.to, inputs_of(loader.setup))
    with ProgressBar(quiet=False) as progress:
        model = running.export(loader, progress)
        write_inp(model.content, arguments.to)
    warn(model.warnings)
    say("\n".join([*map(sentence, model.findings), f"The model is in {arguments.to}"]))


def detect(loader: Loader, arguments: Namespace) -> None:
    from .districts import report

    with _start(loader, arguments, folders.ONSET_FILES) as progress:
        detection = running.detect(loader, progress)
        folders.write_onsets(detection, arguments.out)
    warn(detection.warnings)
    _report(arguments, report(detection))


def preview(loader: Loader, arguments: Namespace) -> None:
    for feed in loader.setup.feeds:
        accounts: list[Account] = []
        try:
            loader.columns_of(feed, accounts)
        finally:  # what was understood of a refused file shows what to correct
            for account in accounts:
                say("\n".join(account.lines()))
        warn([note for account in accounts for note in account.notes])
    loader.columns()  # refuses a correction that suits none of them


def place(loader: Loader, arguments: Namespace) -> None:
    from ..formats.results.rows import site_rows

    with _start(loader, arguments, folders.PLACEMENT_FILES, "placement.json") as progress:
        placement = running.place(loader, progress)
        folders.write_placement(placement, arguments.out)
    warn(loader.network().warnings)
    lines = ["Expected distance from a leak to the named pipe:", f"{placement.expected_distance[0]:8.0f} m now"]
    lines += [f"{row['distance_m']:8.0f} m after adding node {row['node_id']}" for row in site_rows(placement)]
    _report(arguments, lines)


def isolate(loader: Loader, arguments: Namespace) -> None:
    network = loader.network()
    found = isolation.isolate_at(network, loader.setup.on_pipe, loader.setup.at)
    warn(network.warnings)
    say(isolation.describe(network, found, most=len(found.valves)))
    say(f"Pipes: {', '.join(found.pipes)}")
    if network.customers is not None:
        say(f"Customers: {', '.join(network.customers.ids[at] for at in found.customers) or 'none'}")


def record(loader: Loader, arguments: Namespace) -> None:
    from ..formats.record import keeping, summary

    entries = running.record(loader)
    for entry in entries:
        date, lost = getattr(entry, keeping.DATE_OF[entry.status]), entry.lost(keeping.now())
        facts = [
            f"{entry.number:4}  {entry.status:9}  {f'{date:%Y-%m-%d}' if date else '':10}",
            entry.found_on or entry.pipe_id,
            f"{entry.flow_lps:.1f} L/s" if entry.flow_lps else "",
            f"{lost:,.0f} m3 lost" if lost else "",
            {True: "in the search area", False: "outside the search area", None: ""}[entry.in_area],
        ]
        say("  ".join(filter(None, facts)))
    say(" ".join(summary.summarise(entries, keeping.now()).sentences()))
    for line in running.record_history(loader):
        say(line)


def simulate(loader: Loader, arguments: Namespace) -> None:
    from ..simulation.simulate import CASE_FILES
    from ..simulation.upsets import described

    with _start(loader, arguments, CASE_FILES, "truth.json") as progress:
        case = running.simulate(loader, arguments.out, progress)
    warn(case.readings.warnings)
    places = [f"on pipe {leak.pipe}" if leak.node is None else f"at node {leak.node}" for leak in case.leaks]
    lines = [f"Leak of {leak.flow_lps:g} L/s {where}." for leak, where in zip(case.leaks, places)] or ["No leak."]
    lines += [f"Cause {described(upset)}." for upset in case.upsets]
    _report(arguments, [*lines, f"Periods: --baseline {case.baseline} --event {case.event}"])


def _start(loader: Loader, arguments: Namespace, outputs: Iterable[str], marker: str | None = None) -> ProgressBar:
    """Refuses a folder for the results before the work, and not after it."""
    if not arguments.out:
        raise InputError("--out is empty. Name a folder for the results.")
    check_folder(arguments.out, outputs, inputs=inputs_of(loader.setup), marker=marker)
    return ProgressBar(quiet=arguments.quiet)


def _report(arguments: Namespace, lines: list[str]) -> None:
    if not arguments.quiet:
        say("\n".join([*lines, f"The files are in {arguments.out}"]))
