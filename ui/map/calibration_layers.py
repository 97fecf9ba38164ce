"""A calibration on the map: each gauge's error, what is likely wrong, and how each pipe's head loss changed."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from qgis.core import QgsLayerTreeGroup, QgsProject, QgsVectorLayer

from ..tables import geometry
from ..tables.result_sheets import sensor_sheet
from ..tables.sheets import Sheet, link_sheet, node_sheet
from ..text import tr
from . import attachments, styles

if TYPE_CHECKING:
    from ...estimator.calibration.result import Calibration

_STAGE = "leaklocator/stage"  # on a layer of gauges: whose errors it shows
ERROR_COLOURS = ("#0072b2", "#f0e442", "#e69f00", "#a50f15")  # within each tolerance, and beyond the last
_BLIND_COLOURS = {"found": "#009e73", "outside": "#a50f15", "missed": "#e69f00"}
_RATIOS = (0.5, 0.8, 1.25, 2.0, 4.0)
_RATIO_LINES = (
    ("#2166ac", 0.9),
    ("#92c5de", 0.6),
    ("#b5bcc2", 0.3),
    ("#f4a582", 0.6),
    ("#d6604d", 0.8),
    ("#67001f", 1),
)


def stage_titles() -> dict[str, str]:
    return {"before": tr("As given"), "after": tr("Calibrated"), "left_out": tr("Left out")}


def blind_titles() -> dict[str, str]:
    """By `TestOutcome.blind`."""
    return {
        "found": tr("in the area"),
        "outside": tr("outside the area"),
        "missed": tr("not noticed"),
        "untried": tr("not tried"),
        "unread": tr("no readings"),
    }


def hydrants(calibration: Calibration) -> Sheet:
    from ...formats.results.calibration import TEST_COLUMNS, hydrant_rows

    network = calibration.network
    shapes = [geometry.point(each.test.xy(network).tolist()) for each in calibration.tests]
    return Sheet("hydrant_tests", "Point", geometry.crs_of(network), TEST_COLUMNS, hydrant_rows(calibration), shapes)


def sensors(calibration: Calibration) -> Sheet:
    from ...formats.results.calibration import AGREEMENT_COLUMNS, agreement_rows

    return sensor_sheet("agreement", calibration.network, AGREEMENT_COLUMNS, agreement_rows(calibration))


def pipes(calibration: Calibration) -> Sheet:
    from ...formats.results.calibration import CHANGED_PIPE_COLUMNS, changed_pipe_rows

    return link_sheet("pipes", calibration.network, CHANGED_PIPE_COLUMNS, changed_pipe_rows(calibration))


def suspects(calibration: Calibration, *, links: bool) -> Sheet:
    from ...formats.results.calibration import SUSPECT_COLUMNS, suspect_rows

    name, key, sheet = ("suspect_links", "pipe_id", link_sheet) if links else ("suspect_nodes", "node_id", node_sheet)
    return sheet(name, calibration.network, {key: str, **SUSPECT_COLUMNS}, suspect_rows(calibration, key, tr))


def style_errors(layer: QgsVectorLayer, stage: str = "before") -> None:
    """Gauges by their RMSE at one of the calibration's stages: the worse, the larger."""
    from ...estimator.calibration.result import TOLERANCES

    bounds = [-1, *TOLERANCES, 1e12]
    labels = [tr("within {size:g} m").format(size=most) for most in TOLERANCES]
    labels.append(tr("over {size:g} m").format(size=TOLERANCES[-1]))
    rules = [
        (
            label,
            f'unit = \'m\' AND "{stage}" > {low} AND "{stage}" <= {high}',
            styles.marker("circle", colour, size, "#333b42"),
        )
        for label, low, high, colour, size in zip(labels, bounds, bounds[1:], ERROR_COLOURS, (4.2, 4.8, 5.4, 6.2))
    ]
    styles.set_rules(layer, [*rules[::-1], (tr("flow meter"), "unit <> 'm'", styles.sensor_symbol("flow"))])
    styles.set_labels(layer, f"if(unit = 'm', format_number(\"{stage}\", 2), '')", "#333b42", 3.2, 8)


def style_hydrants(layer: QgsVectorLayer) -> None:
    """By what the blind search made of each, with how far off it was."""
    rules = [
        (title, f"blind = '{name}'", styles.marker("cross_fill", _BLIND_COLOURS.get(name, "#b5bcc2"), 5.5, "#333b42"))
        for name, title in blind_titles().items()
    ]
    styles.set_rules(layer, rules)
    styles.set_labels(layer, "test || coalesce(': ' || format_number(missed_m, 0) || ' m', '')", "#00664a", 3.2, 9)


def style_pipes(layer: QgsVectorLayer) -> None:
    bounds = [0, *_RATIOS, 1e12]
    labels = [
        f"< {_RATIOS[0]:g}",
        *(f"{low:g} – {high:g}" for low, high in zip(_RATIOS, _RATIOS[1:])),
        f"> {_RATIOS[-1]:g}",
    ]
    rules = [
        (label, f"loss_ratio >= {low} AND loss_ratio < {high}", styles.line(*look))
        for label, low, high, look in zip(labels, bounds, bounds[1:], _RATIO_LINES)
    ]
    styles.set_rules(layer, rules[::-1])


def style_suspects(layer: QgsVectorLayer) -> None:
    """A halo, so that the pipe's or the gauge's own colour still shows."""
    is_line = "pipe_id" in layer.fields().names()
    halo = styles.line("204,121,167,130", 3) if is_line else styles.marker("circle", "204,121,167,130", 10, "#cc79a7")
    styles.set_rules(layer, [(tr("to check"), "", halo)])


def add_calibration(project: QgsProject, calibration: Calibration, name: str) -> QgsLayerTreeGroup:
    """Put it on top of the map, in a group that is saved with the project."""
    gauges, lines = sensors(calibration), pipes(calibration)
    nodes, links = suspects(calibration, links=False), suspects(calibration, links=True)
    tests = hydrants(calibration)
    file = attachments.attach_sheets(project, [sheet for sheet in (gauges, lines, nodes, links, tests) if sheet.rows])
    group = project.layerTreeRoot().insertGroup(0, name)
    parts: list[tuple[Sheet, attachments.Style, str, str]] = [
        (gauges, partial(style_errors, stage=stage), tr("{stage}: error (m)").format(stage=title), stage)
        for stage, title in stage_titles().items()
    ]
    others = (
        (tests, style_hydrants, tr("Hydrant tests, located blind")),
        (nodes, style_suspects, tr("Nodes to check")),
        (lines, style_pipes, tr("Head loss, times the model's")),
        (links, style_suspects, tr("Links to check")),
    )
    parts += [(sheet, style, title, "") for sheet, style, title in others if sheet.rows]
    for sheet, style, title, stage in parts:
        attachments.add_layer(project, group, file, sheet, style, title).setCustomProperty(_STAGE, stage)
    return group


def show_stage(group: QgsLayerTreeGroup, stage: str) -> None:
    for entry in group.findLayers():
        if entry.layer() is not None and (own := entry.layer().customProperty(_STAGE)):
            entry.setItemVisibilityChecked(own == stage)
            entry.setExpanded(own == stage)
