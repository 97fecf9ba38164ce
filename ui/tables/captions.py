"""What columns are called on screen: field aliases and map tips."""

from __future__ import annotations

from qgis.core import QgsEditorWidgetSetup, QgsExpression, QgsVectorLayer

from ..text import html, tr

_HIDDEN = ("fid", "label", "heads", "drops", "version", "bearing", "from_x", "from_y", "unsure", "gauged")
_NOT_IN_TIPS = ("x", "y", "from_node", "to_node", "in_area", "dry", "verdict", "lcsm_cand", "reverses")
_IN_MM = ("drop_m", "head_sd_m", "loss_m")


def aliases() -> dict[str, str]:
    return {
        "node_id": tr("Node"),
        "pipe_id": tr("Pipe"),
        "kind": tr("Kind"),
        "zone": tr("Zone"),
        "state": tr("State"),
        "status": tr("Status"),
        "elev_m": tr("Elevation (m)"),
        "head_m": tr("Head (m)"),
        "pressure_m": tr("Pressure (m)"),
        "drop_m": tr("Head drop (m)"),
        "head_sd_m": tr("Uncertainty of the head (m)"),
        "link_id": tr("Link"),
        "vel_mps": tr("Velocity (m/s)"),
        "loss_m": tr("Head loss (m)"),
        "loss_m_km": tr("Head loss (m/km)"),
        "reverses": tr("Flows both ways"),
        "lcsm": tr("LCSM score"),
        "lcsm_cand": tr("LCSM candidate"),
        "rank": tr("Rank"),
        "prob": tr("Probability"),
        "leak_lps": tr("Leak size (L/s)"),
        "sd_lps": tr("Uncertainty of the size (L/s)"),
        "in_area": tr("In a search area"),
        "leak": tr("Leak number"),
        "dry": tr("Checked and dry"),
        "from_node": tr("From node"),
        "to_node": tr("To node"),
        "length_m": tr("Length (m)"),
        "diam_mm": tr("Diameter (mm)"),
        "roughness": tr("Roughness"),
        "area_m": tr("Pipe to search (m)"),
        "pipes": tr("Pipes to search"),
        "verdict": tr("Finding"),
        "tag": tr("Tag"),
        "element": tr("Node or link"),
        "note": tr("Note"),
        "min_lps": tr("Smallest visible leak (L/s)"),
        "distance_m": tr("Expected distance to a leak (m)"),
        "problem": tr("Problem"),
        "onset": tr("Onset number"),
        "start": tr("Start"),
        "flow_lps": tr("Flow (L/s)"),
        "baseline": tr("Baseline"),
        "event": tr("Event"),
        "unit": tr("Unit"),
        "measured": tr("Mean reading"),
        "bias_bef": tr("Mean error, as given"),
        "bias_aft": tr("Mean error, calibrated"),
        "before": tr("RMSE as given"),
        "after": tr("RMSE calibrated"),
        "left_out": tr("RMSE when left out"),
        "test": tr("Test"),
        "end": tr("End"),
        "blind": tr("Located"),
        "named": tr("Named pipe"),
        "missed_m": tr("Off by (m)"),
        "fitted": tr("Fitted"),
        "rough_was": tr("Roughness as given"),
        "minor_loss": tr("Minor loss"),
        "loss_ratio": tr("Head loss, times the model's"),
        **fact_titles(),
        "name": tr("Name"),
        "off_m": tr("Distance from its point (m)"),
        "rival": tr("May as well be at"),
        "lost_m3": tr("Water lost (m³)"),
        "night_lps": tr("Night flow (L/s)"),
        "usual_lps": tr("Usual night flow (L/s)"),
        "excess_lps": tr("Excess (L/s)"),
        "since": tr("Since"),
        "last_read": tr("Last reading"),
        "began": tr("Began"),
        "suspected": tr("Suspected"),
        "searched": tr("Searched and dry"),
        "confirmed": tr("Confirmed"),
        "repaired": tr("Repaired"),
        "found_on": tr("Found on pipe"),
        "miss_m": tr("Distance from the named pipe (m)"),
        "area": tr("Search area"),
        "cause": tr("Cause number"),
        "place": tr("Place"),
        "links": tr("Links marked"),
        "valves": tr("Valves"),
    }


def fact_titles() -> dict[str, str]:
    """Of `Network.pipe_facts`."""
    return {"asset_id": tr("Asset"), "street": tr("Street"), "material": tr("Material"), "bore": tr("Bore")}


def _as_html(expression: str) -> str:
    """An expression for the same text, safe in HTML."""
    return f"replace(to_string({expression}), array('&', '<', '>'), array('&amp;', '&lt;', '&gt;'))"


def _tip_row(column: str, caption: str, is_decimal: bool) -> str:
    """A table row, or nothing where the value is NULL."""
    value = QgsExpression.quotedColumnRef(column)
    if column == "prob":
        shown = f"format_number(100 * {value}, 1) || ' %'"
    else:
        shown = f"format_number({value}, {3 if column in _IN_MM else 2})" if is_decimal else _as_html(value)
    start = QgsExpression.quotedString(f"<tr><td>{html(caption)}&nbsp;</td><td><b>")
    return f"[% if({value} IS NULL, '', {start} || {shown} || '</b></td></tr>') %]"


def caption(layer: QgsVectorLayer) -> None:
    """Give the layer aliases and a map tip, and hide the columns that only its style needs."""
    known = aliases()
    rows = []
    for index, field in enumerate(layer.fields()):
        name = field.name()
        if name in _HIDDEN:
            layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("Hidden", {}))
        elif name in known:
            layer.setFieldAlias(index, known[name])
            if name not in _NOT_IN_TIPS:
                rows.append(_tip_row(name, known[name], field.typeName().lower() in ("real", "double")))
    layer.setMapTipTemplate(f"<table>{''.join(rows)}</table>")

    names = layer.fields().names()
    for name in ("node_id", "pipe_id", "link_id", "tag"):
        if name in names:
            layer.setDisplayExpression(QgsExpression.quotedColumnRef(name))
            break
    config = layer.attributeTableConfig()
    config.update(layer.fields())
    columns = config.columns()
    for column in columns:
        column.hidden = column.hidden or column.name in _HIDDEN
    config.setColumns(columns)
    layer.setAttributeTableConfig(config)
