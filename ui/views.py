"""The ways to look at a result: which of them a result has, and how each colours the nodes and pipes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsVectorLayer

from . import styles
from .text import tr
from .timeline import Timeline

if TYPE_CHECKING:
    from ..estimator.result import Result

VIEWS = ("probability", "lcsm", "head", "pressure", "drop")
_COLUMNS = {"lcsm": "lcsm", "head": "head_m", "pressure": "pressure_m", "drop": "drop_m"}

Scales = dict[str, list[float]]  # for each view that a result has, the breaks between its colours


def scales_of(result: Result) -> Scales:
    """One scale for the whole event, so that a colour means the same at every instant."""
    import numpy as np

    network = result.network
    # With no leak named the probabilities still sum to 1, and a red pipe would send a crew out for nothing.
    scales: Scales = {"probability": []} if result.evidence is not None and result.evidence.found else {}
    for view, values, least_step, percentiles in (
        ("lcsm", result.lcsm, 0.05, (5, 100)),
        ("head", result.heads, 0.01, (2, 98)),
        ("pressure", (result.heads - network.elevation)[:, network.is_junction], 0.01, (2, 98)),
        ("drop", result.baseline_heads - result.heads, 0.005, (2, 98)),
    ):
        known = values[np.isfinite(values)]
        if known.size or view == "pressure":
            low, high = np.percentile(known, percentiles).tolist() if known.size else (0.0, 0.0)
            scales[view] = styles.round_breaks(low, high, least_step)
    return scales


def first_view(result: Result, scales: Scales) -> str:
    """What the run was ranked by; plain pressure where that would point at a leak that the readings don't show."""
    wanted = "lcsm" if result.evidence is None else "probability"
    return wanted if wanted in scales else "pressure"


def dress_nodes(layer: QgsVectorLayer, view: str, scales: Scales, timeline: Timeline | None = None) -> None:
    value = _COLUMNS[view]
    if timeline and view != "lcsm":
        elevation = "head_m - pressure_m" if view == "pressure" else ""
        value = timeline.value(value, "drops" if view == "drop" else "heads", elevation)
    styles.style_nodes(layer, view, value, scales[view])
    layer.setName(styles.view_title(view))


def dress_pipes(layer: QgsVectorLayer, view: str) -> None:
    styles.style_pipes(layer, by_probability=view == "probability")
    layer.setName(styles.view_title(view) if view == "probability" else tr("Pipes"))


def dress_area(layer: QgsVectorLayer) -> None:
    styles.style_area(layer)
    layer.setName(tr("Search area"))


def dress_leaks(layer: QgsVectorLayer) -> None:
    styles.style_leaks(layer)
    layer.setName(tr("Named leak"))
