"""How far off the blind search was for each hydrant test."""

from __future__ import annotations

from typing import Callable

from ....estimator.calibration.result import Calibration, TestOutcome
from ...map.calibration_layers import blind_titles
from ...text import tr
from ..widgets.table import Column, Table


class HydrantTable(Table):
    def __init__(self, show: Callable[[tuple[str, ...], tuple[str, ...]], None]) -> None:
        """`show` takes the nodes and the links to zoom to."""
        super().__init__(_columns(), stretch=1)
        self._show_places = show
        self.chosen.connect(self._zoom)

    def set_calibration(self, calibration: Calibration) -> None:
        self.set_rows(list(calibration.tests))

    def _zoom(self, outcomes: list[TestOutcome]) -> None:
        nodes = tuple(each.test.node for each in outcomes if each.test.node)
        pipes = (pipe for each in outcomes for pipe in (each.test.pipe, each.leak.pipe_id if each.leak else ""))
        if outcomes:
            self._show_places(nodes, tuple(filter(None, pipes)))


def _columns() -> list[Column]:
    def distance(each: TestOutcome) -> str:
        return "" if each.distance is None else f"{each.distance:.0f} m"

    def flows(each: TestOutcome) -> str:
        return f"{f'{each.leak.flow_lps:.1f}' if each.leak else '–'} / {each.test.flow_lps:.1f}"

    blind = tr("What a leak search made of it, told only when it ran. It used your model as given.")
    return [
        Column(tr("Test"), tr("Click a row to see the hydrant and the named pipe."), lambda each: each.test.name),
        Column(tr("Located"), blind, lambda each: blind_titles()[each.blind]),
        Column(tr("Off by"), tr("Along the pipes, from the hydrant to the named pipe."), distance, number=True),
        Column("L/s", tr("The flow that the search found, and the flow that was measured."), flows, number=True),
    ]
