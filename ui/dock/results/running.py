"""What the Run button does, in a task's thread."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Callable

from ....errors import InputError
from ....estimator.model.network import Network
from ....estimator.model.readings import Period
from ....estimator.progress import Progress, part
from ....estimator.result import Result
from ....estimator.reuse import Locator
from ....formats.assets.combine import as_read
from ....formats.record.informing import inform, settle
from ...map import attachments, result_layers
from ...text import tr
from ..state.freshness import Digests
from ..state.loading import Loaded

Pipe = tuple[str, frozenset[str]]  # its ID and its nodes', since another network may use the ID for another pipe


@dataclass(frozen=True, eq=False)
class Outcome:
    result: Result
    files: attachments.Scratch
    digests: Digests
    searched: dict[str, datetime]  # when each pipe was marked dry, whether or not that still holds


def _pipe(network: Network, name: str) -> Pipe | None:
    link = network.link_index.get(name)
    if link is None or not network.is_pipe[link]:
        return None
    return name, frozenset(network.node_ids[node] for node in (network.start[link], network.end[link]))


def searches_of(run: result_layers.Run | None) -> dict[Pipe, datetime]:
    """The dry marks that a run hands on to the next. Call it on the main thread."""
    if run is None:
        return {}
    try:
        return {pipe: time for name, time in run.searched.items() if (pipe := _pipe(run.result.network, name))}
    except InputError:  # the run cannot be read, and says so itself
        return {}


def _searched(loaded: Loaded, earlier: Mapping[Pipe, datetime], event: Period) -> dict[str, datetime]:
    """The marks that are about this network. Those of a setup that was opened have no date, and hold for this event."""
    marks = {pipe[0]: time for pipe, time in earlier.items() if _pipe(loaded.network, pipe[0]) == pipe}
    return {**marks, **dict.fromkeys(loaded.inputs.dry, event.end)}


def dry_pipes(loaded: Loaded, earlier: Mapping[Pipe, datetime]) -> tuple[str, ...]:
    """Those that the next run would take as dry, and that the record does not already say so of."""
    chosen = loaded.inputs
    if chosen.event is None or loaded.model.network is None:
        return chosen.dry
    given = (loaded.network, loaded.record, chosen.baseline, chosen.event)
    recorded = inform(*given)[1]
    return tuple(name for name in inform(*given, _searched(loaded, earlier, chosen.event))[1] if name not in recorded)


def locate(
    loaded: Loaded,
    progress: Progress,
    *,
    earlier: Mapping[Pipe, datetime],
    locator: Locator,
    found: Callable[[Result], None],
) -> Outcome:
    """`found` gets the finding as soon as it is known, before the heads and the layers."""
    chosen, network = loaded.inputs, loaded.network
    if chosen.event is None:
        raise InputError("Set the periods.")
    if loaded.record_error is not None:
        raise loaded.record_error
    searched = _searched(loaded, earlier, chosen.event)
    network, dry = inform(
        as_read(network, loaded.series.sensors), loaded.record, chosen.baseline, chosen.event, searched
    )
    network, settings = settle(network, loaded.record, chosen.baseline, chosen.event, chosen.settings)
    result = locator.locate(
        network,
        loaded.series,
        baseline=chosen.baseline,
        event=chosen.event,
        settings=settings,
        progress=part(progress, 0.0, 0.95),
        found=lambda early: found(early.with_dry(dry)),
    ).with_dry(dry)
    progress(0.95, tr("Drawing the results"))
    return Outcome(result, result_layers.write_run(result), loaded.digests, searched)
