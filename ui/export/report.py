"""The PDF that a crew takes along: the finding, a map of each search area and other cause, and what to check."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import TYPE_CHECKING, Any

from qgis.core import QgsFillSymbol, QgsGeometry, QgsMapLayer, QgsProject, QgsVectorLayer
from qgis.PyQt import sip

from ... import __version__
from ...errors import InputError, some_of
from ...estimator.findings import ANSWER, CAUSE
from ...estimator.wording import paragraph, sentence
from ...formats.atomic import write_file
from ..map import attachments, styles, views
from ..map.cause_styles import dress_causes
from ..tables import geometry, result_sheets
from ..tables.captions import fact_titles
from ..tables.sheets import memory_layer
from ..text import told, tr
from .pages import LEFT, WIDTH, Pages

if TYPE_CHECKING:
    from ...estimator.model.readings import Period
    from ...estimator.result import Result

Row = dict[str, Any]

_MOST_ROWS = 200  # of one search area
_MOST_LABELS = 25
_WORTH_A_VISIT = 0.005  # the probability of a pipe outside the search areas
_MAP_HEIGHT, _SIDE_WIDTH, _PIN_HEIGHT = 125.0, 46.0, 5.0  # mm


def background_layers(project: QgsProject) -> list[QgsMapLayer]:
    """The ticked layers that are not Leak Locator's own, such as streets or an aerial picture."""
    root = project.layerTreeRoot()
    ticked = {layer.id() for layer in root.checkedLayers()}
    return [
        layer
        for layer in root.layerOrder()
        if layer.id() in ticked and layer.isValid() and layer.isSpatial() and not attachments.is_ours(layer)
    ]


def write_report(
    result: Result,
    path: str | os.PathLike[str],
    *,
    project: QgsProject | None = None,
    background: Sequence[QgsMapLayer] = (),
) -> None:
    """Write the PDF, whole or not at all. Call it on the main thread."""
    pages = Pages(geometry.crs_of(result.network), (project or QgsProject.instance()).transformContext())
    maps = _Maps(result, background)
    try:
        _write_finding(pages, result)
        _write_pipes(pages, maps, result)
        _write_causes(pages, maps, result)
        footer = tr("Leak Locator {version}, {now:%Y-%m-%d %H:%M}. An estimate: confirm on site before digging.")
        with write_file(path) as scratch:
            pages.write_pdf(scratch, footer.format(version=__version__, now=datetime.now()))
    finally:
        sip.delete(pages.layout)  # before the layers that it draws


def _period(period: Period) -> str:
    return tr("{start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M}").format(start=period.start, end=period.end)


def _without_folders(text: str, result: Result) -> str:
    """A crew has no use for the office's folders, which may also tell a user's name."""
    sources = (*re.split(r" and (?=/|[A-Za-z]:[/\\])", result.network.source), *result.sources)
    folders = {found[0] for source in sources if (found := re.match(r".+[/\\]", source))}
    for folder in sorted(folders, key=len, reverse=True):
        text = text.replace(folder, "")
    return text


def _write_finding(pages: Pages, result: Result) -> None:
    from ...formats.results import causes

    def decided(texts: Sequence[str]) -> str:
        return "; ".join(causes.decided(*each, tr) for each in causes.by_kind(texts).items())

    pages.text(tr("Leak search report") if result.baseline else tr("Leak survey report"), 17, bold=True)
    pages.y += 1
    pages.text(result.verdict_in(tr), 11.5, bold=True)
    pages.y += 2
    facts = [
        (tr("Network"), _without_folders(result.network.source, result)),
        (tr("Readings"), _without_folders(", ".join(result.sources), result)),
        (tr("Baseline"), _period(result.baseline) if result.baseline else ""),
        (tr("Event") if result.baseline else tr("Surveyed"), _period(result.event)),
        (tr("Confirmed"), decided(result.settings.confirmed)),
        (tr("Ruled out"), decided(result.settings.ruled_out)),
        (tr("Found dry"), ", ".join(result.dry)),
    ]
    if result.next_logger is not None:
        advice = tr("One more logger at node {node} would best split the search area.")
        facts.append((tr("Next logger"), advice.format(node=result.next_logger)))
    for name, fact in facts:
        if fact:
            pages.text(fact, lead=name, indent=27)
    further = [sentence(each, tr) for each in result.weighing(CAUSE)]
    warnings = [sentence(each, tr) for each in result.findings if each.weight not in (ANSWER, CAUSE)]
    warnings += [paragraph(fault.findings, tr) for fault in result.faults]
    for heading, texts in ((tr("Further causes"), further), (tr("Warnings"), warnings)):
        if texts:
            pages.heading(heading, keep=5)
        for text in texts:
            pages.text(_without_folders(text, result), lead="•", indent=4)


def _write_pipes(pages: Pages, maps: _Maps, result: Result) -> None:
    from ...formats.results import isolation
    from ...formats.results.rows import pipe_rows, shortlist

    rows = shortlist(result)
    if not result.leaks:
        if rows or not (result.causes or result.faults):
            _write_area(pages, maps, tr("Pipes with the highest LCSM scores") if rows else tr("Network"), rows, [])
        return
    spare = [row for row in pipe_rows(result) if not row["in_area"] and row["prob"] >= _WORTH_A_VISIT][:10]
    shut_off = isolation.isolations(result)
    for number, leak in enumerate(result.leaks, start=1):
        title = tr("Leak {number}: {size:.1f} ± {error:.1f} L/s, with {length:.0f} m of pipe to search")
        title = title.format(number=number, size=leak.flow_lps, error=leak.flow_sd_lps, length=leak.area_m)
        area = set(leak.area)
        _write_area(pages, maps, title, [row for row in rows if row["pipe_id"] in area], spare)
        for found in shut_off[number - 1 : number]:
            pages.heading(tr("Isolation"), keep=10)
            pages.text(told(isolation.describe(result.network, found, _MOST_ROWS)))
            pages.text(told(some_of(found.pipes, _MOST_ROWS)), lead=tr("Pipes"), indent=27)
            if (customers := result.network.customers) is not None and len(found.customers):
                names = told(some_of((customers.ids[at] for at in found.customers), _MOST_ROWS))
                pages.text(names, lead=tr("Customers"), indent=27)
            pages.text(tr("A leak on another pipe, or beyond a valve on this one, needs other valves."), 7.5)
    if spare:
        pages.heading(tr("If those are dry, try these next"), keep=25)
        pages.table(_columns(pages, result, spare)[0])


def _write_causes(pages: Pages, maps: _Maps, result: Result) -> None:
    from ...formats.results import causes

    network, links = result.network, causes.cause_link_rows(result)
    named = causes.cause_rows(result, tr)
    for cause in named[: len(result.causes)]:
        rows = [row for row in links if row["cause"] == cause["cause"]]
        title = causes.title(cause["kind"], tr)
        pages.heading(title[:1].upper() + title[1:], keep=maps.room + 10)
        pages.text(cause["note"])
        if maps.has_places:
            maps.draw(pages, rows, [])
        rows, more = rows[:_MOST_ROWS], len(rows) - _MOST_ROWS
        cells = {tr("Rank"): _cells(rows, "rank", "d"), tr("Link"): _cells(rows, "pipe_id")}
        if any(row["valves"] for row in rows):
            cells[tr("Valves")] = _cells(rows, "valves")
        for name, texts in network.pipe_facts.items():
            cells[fact_titles()[name]] = [texts[network.link_index[row["pipe_id"]]] for row in rows]
        pages.table(_with_places(pages, result, rows, cells)[0])
        if more > 0:
            pages.text(tr("And {count} more pipes, which the exported files list.").format(count=more))
    if rows := named[len(result.causes) :]:
        pages.heading(tr("Sensors to check"), keep=maps.room)
        if maps.has_places:
            maps.draw(pages, [], [])
        cells = {
            tr("Sensor"): _cells(rows, "place"),
            tr("Node or link"): [fault.sensor.element for fault in result.faults],
            tr("Fault"): [causes.title(row["kind"], tr) for row in rows],
        }
        pages.table(_with_places(pages, result, rows, cells)[0])


def _write_area(pages: Pages, maps: _Maps, title: str, rows: list[Row], spare: list[Row]) -> None:
    pages.heading(title, keep=maps.room)
    if maps.has_places:
        maps.draw(pages, rows, spare)
    else:
        pages.text(tr("There is no map, because the network has no coordinates."))
    if rows:
        columns, note = _columns(pages, maps.result, rows[:_MOST_ROWS])
        pages.need(30)
        pages.text(tr("A leak may be anywhere along a pipe: the coordinates are only its middle.") + f" {note}", 7.5)
        pages.table(columns)
    if len(rows) > _MOST_ROWS:
        pages.text(tr("And {count} more pipes, which the exported files list.").format(count=len(rows) - _MOST_ROWS))


def _cells(rows: list[Row], name: str, form: str = "") -> list[str]:
    return ["" if row[name] is None else format(row[name], form) for row in rows]


def _columns(pages: Pages, result: Result, rows: list[Row]) -> tuple[dict[str, list[str]], str]:
    """The cells under each heading, and a note on the coordinates."""
    columns = {tr("Rank"): _cells(rows, "rank", "d"), tr("Pipe"): _cells(rows, "pipe_id")}
    columns.update({fact_titles()[name]: _cells(rows, name) for name in result.network.pipe_facts})
    if result.evidence is None:
        columns[tr("LCSM score")] = _cells(rows, "lcsm", ".2f")
    else:
        columns[tr("Probability")] = _cells(rows, "prob", ".1%")
        columns[tr("Leak (L/s)")] = _cells(rows, "leak_lps", ".1f")
    columns[tr("Length (m)")] = _cells(rows, "length_m", ".0f")
    return _with_places(pages, result, rows, columns)


def _with_places(
    pages: Pages, result: Result, rows: list[Row], columns: dict[str, list[str]]
) -> tuple[dict[str, list[str]], str]:
    """The columns, then each row's coordinates and a box to tick; and a note on the coordinates."""
    import numpy as np

    crs = geometry.crs_of(result.network)
    if not crs.isGeographic():
        columns.update({"X": _cells(rows, "x", ".1f"), "Y": _cells(rows, "y", ".1f")})
    try:
        middles = np.array([[row["x"], row["y"]] for row in rows], float)
        lonlat = geometry.lonlat_function(result.network, pages.context)(middles)
    except InputError as error:
        note = told(error)
    else:
        if result.network.pipe_facts:  # the page has no room for both kinds of coordinates then
            columns = {heading: cells for heading, cells in columns.items() if heading not in ("X", "Y")}
        for heading, axis in ((tr("Latitude"), 1), (tr("Longitude"), 0)):
            columns[heading] = ["" if np.isnan(value) else f"{value:.6f}" for value in lonlat[:, axis]]
        note = tr("Latitude and longitude are in WGS 84, and the map is in {crs}.")
        note = note.format(crs=crs.userFriendlyIdentifier())
    columns[tr("Checked")] = [""] * len(rows)
    return columns, note


class _Maps:
    """The report's own layers, so that it looks the same however the user has styled the run's."""

    def __init__(self, result: Result, background: Sequence[QgsMapLayer]) -> None:
        self.result = result
        self._crs = geometry.crs_of(result.network)
        self._background = list(background) if self._crs.isValid() else []
        self._sheet = result_sheets.pipes(result)
        self._whole = geometry.padded_extent(self._sheet.shapes, geometry.typical_span(result.network))
        self.has_places = not self._whole.isEmpty()
        pins = {each.kind for each in result.causes} | {each.kind for each in result.faults}
        self.room = _MAP_HEIGHT + 10 + _PIN_HEIGHT * len(pins) if self.has_places else 20  # with its legend

        scales = views.scales_of(result)
        view = views.first_view(result, scales)
        pipes, outline = memory_layer(self._sheet), memory_layer(replace(self._sheet, columns={}))
        views.dress_pipes(pipes, view)
        styles.style_outline(outline)
        self._overview = [outline]
        sensors = memory_layer(result_sheets.sensors(result))
        styles.style_sensors(sensors)
        sensors.setName(tr("Sensors"))
        self._layers = [sensors] if sensors.featureCount() else []
        if view != "probability":
            nodes = memory_layer(result_sheets.nodes(result))
            views.dress_nodes(nodes, view, scales)
            self._layers.append(nodes)
        self._layers.append(pipes)
        self._legend = self._layers
        if result.leaks:
            leaks, area = memory_layer(result_sheets.leaks(result)), memory_layer(result_sheets.areas(result))
            views.dress_leaks(leaks, labelled=False)
            views.dress_area(area)
            self._overview = [leaks, outline]  # in a city, the frame of the close-up is too small to see
            self._legend = [area, leaks, *self._layers]
            self._layers = [leaks, *self._layers, area]
            if result.network.valve_places:
                shut_off = memory_layer(result_sheets.isolation(result))
                views.dress_isolation(shut_off)
                self._layers.insert(1, shut_off)
                self._legend.append(shut_off)
        for sheet in (result_sheets.causes(result), result_sheets.cause_links(result)):
            if sheet.rows:
                layer = memory_layer(sheet)
                dress_causes(layer)
                if sheet.name == "causes":
                    above = 2 if result.leaks else 0  # the area and its ring have no heading to part them from these
                    self._layers = [layer, *self._layers]
                    self._legend = [*self._legend[:above], layer, *self._legend[above:]]
                else:  # they have their pins' colours, and the legend has little room
                    self._layers = [*self._layers, layer]
        self._labels: list[QgsVectorLayer] = []

    def draw(self, pages: Pages, rows: list[Row], spare: list[Row]) -> None:
        """A map of `rows`, or of the network if there are none. They and the `spare` pipes show their ranks."""
        network = self.result.network

        def shapes(some: list[Row]) -> list[QgsGeometry]:
            return [self._sheet.shapes[network.link_index[row["pipe_id"]]] for row in some]

        extent = geometry.padded_extent(shapes(rows), geometry.typical_span(network))
        labelled = rows[:_MOST_LABELS] + spare
        is_close_up = not extent.isEmpty()
        ranks = memory_layer(replace(self._sheet, rows=labelled, shapes=shapes(labelled)))
        styles.style_ranks(ranks)
        self._labels.append(ranks)

        top, width = pages.y, WIDTH - _SIDE_WIDTH - 3
        layers = [ranks, *self._layers, *self._background]
        main = pages.map(layers, self._crs, extent if is_close_up else self._whole, (LEFT, top, width, _MAP_HEIGHT))
        pages.scale_bar(main, LEFT, top + _MAP_HEIGHT + 1, self._crs.isValid())
        if self._crs.isValid():
            pages.line(tr("↑ N"), LEFT + 2, top + 2, 10, bold=True)
        side = LEFT + width + 3
        if is_close_up:
            overview = pages.map(self._overview, self._crs, self._whole, (side, top, _SIDE_WIDTH, 36))
            overview.overview().setLinkedMap(main)
            look = {"color": "213,94,0,60", "outline_color": "#d55e00", "outline_width": "0.5"}
            overview.overview().setFrameSymbol(QgsFillSymbol.createSimple(look))
        legend_end = pages.legend(main, self._legend, side, top + (39 if is_close_up else 0))
        pages.y = max(top + _MAP_HEIGHT + 10, legend_end + 2)
