"""The pipes to search, in longitude and latitude, for a crew's phone or GPS: GeoJSON, KML and GPX."""

from __future__ import annotations

import json
import re
from html import escape
from typing import TYPE_CHECKING, Callable, NamedTuple

import numpy as np

from ...errors import InputError, Message, Translate
from . import causes
from .rows import Row, shortlist

if TYPE_CHECKING:
    from ...estimator.result import Result
SUFFIXES = (".geojson", ".kml", ".gpx")

ToLonLat = Callable[[np.ndarray], np.ndarray]
"""(k, 2) map coordinates to (k, 2) WGS 84 longitude and latitude."""

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class _Pipe(NamedTuple):
    row: Row
    line: list[list[float]]  # longitude and latitude; empty if the pipe has no coordinates
    middle: list[float]
    title: str
    note: str


class _Visit(NamedTuple):
    """A cause other than a leak."""

    title: str
    note: str
    middle: list[float]


def crew_documents(result: Result, to_lonlat: ToLonLat, tr: Translate = str) -> dict[str, bytes]:
    """Each file's content, by its ending."""
    pipes = [_place(result, row, to_lonlat, tr) for row in shortlist(result)]
    drawn = [pipe for pipe in pipes if pipe.line]
    verdict = result.verdict_in(tr)
    if len(drawn) < len(pipes):
        unplaced = ", ".join(pipe.row["pipe_id"] for pipe in pipes if not pipe.line)
        verdict += " " + tr("Pipes to search that have no coordinates: {pipes}.").format(pipes=unplaced)
    placed = [row for row in causes.cause_rows(result, tr)[: len(result.causes)] if row["x"] is not None]
    visits = [_visit(row, to_lonlat, tr) for row in placed]
    name = tr("Pipes to search")
    texts = (_geojson(pipes, verdict), _kml(drawn, visits, name, verdict), _gpx(drawn, visits, name, verdict))
    return {suffix: text.encode("utf-8") for suffix, text in zip(SUFFIXES, texts)}


def _place(result: Result, row: Row, to_lonlat: ToLonLat, tr: Translate) -> _Pipe:
    known = ", ".join(filter(None, map(row.get, ("asset_id", "street"))))
    title = tr("{rank}: pipe {pipe_id}").format(**row) + (f" ({known})" if known else "")
    if row["prob"] is None:
        note = tr("LCSM score {lcsm:.2f}; {length_m:.0f} m long").format(**row)
    else:
        note = tr("Leak {leak}: probability {prob:.1%}; about {leak_lps:.1f} L/s; {length_m:.0f} m long").format(**row)
    link = result.network.link_index[row["pipe_id"]]
    xy = np.vstack([result.network.path(link), result.network.midpoint(link)])
    if not np.isfinite(xy).all():
        return _Pipe(row, [], [], title, note)
    *line, middle = _on_earth(xy, to_lonlat, Message("Pipe {pipe}", pipe=row["pipe_id"]), row["pipe_id"])
    return _Pipe(row, line, middle, title, note)


def _visit(row: Row, to_lonlat: ToLonLat, tr: Translate) -> _Visit:
    what = Message("The place of {place}", place=row["place"])
    [middle] = _on_earth(np.array([[row["x"], row["y"]]]), to_lonlat, what)
    return _Visit(f"{causes.title(row['kind'], tr).capitalize()}: {row['place']}", row["note"], middle)


def _on_earth(xy: np.ndarray, to_lonlat: ToLonLat, what: str, *links: str) -> list[list[float]]:
    lonlat = np.asarray(to_lonlat(xy), float)
    if not (np.abs(lonlat) <= (180, 90)).all():
        template = "{what} is not on the Earth in this coordinate system. Check the network's CRS."
        raise InputError(template, what=what, links=links)
    return lonlat.round(7).tolist()


def _geojson(pipes: list[_Pipe], verdict: str) -> str:
    features = [
        {
            "type": "Feature",
            "properties": pipe.row,
            "geometry": {"type": "LineString", "coordinates": pipe.line} if pipe.line else None,
        }
        for pipe in pipes
    ]
    return json.dumps({"type": "FeatureCollection", "description": verdict, "features": features}, allow_nan=False)


def _xml(text: str) -> str:
    return escape(_NOT_IN_XML.sub("\ufffd", text), quote=False)


def _kml(pipes: list[_Pipe], visits: list[_Visit], name: str, verdict: str) -> str:
    # Viewers read a description as HTML, so it is escaped twice. The balloon leaves out the name, which they would too.
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>{_xml(name)}</name>',
        f"<description>{_xml(_xml(verdict))}</description>",
        '<Style id="pipe"><LineStyle><color>ff005ed5</color><width>5</width></LineStyle>',
        "<BalloonStyle><text>$[description]</text></BalloonStyle></Style>",
    ]
    for pipe in pipes:
        coordinates = " ".join(f"{lon:.7f},{lat:.7f}" for lon, lat in pipe.line)
        lines.append(
            f"<Placemark><name>{_xml(pipe.title)}</name>"
            f"<description>{_xml(_xml(f'{pipe.title}. {pipe.note}'))}</description><styleUrl>#pipe</styleUrl>"
            f"<LineString><tessellate>1</tessellate><coordinates>{coordinates}</coordinates></LineString></Placemark>"
        )
    lines += [
        f"<Placemark><name>{_xml(title)}</name><description>{_xml(_xml(note))}</description><styleUrl>#pipe</styleUrl>"
        f"<Point><coordinates>{lon:.7f},{lat:.7f}</coordinates></Point></Placemark>"
        for title, note, (lon, lat) in visits
    ]
    return "\n".join([*lines, "</Document></kml>\n"])


def _gpx(pipes: list[_Pipe], visits: list[_Visit], name: str, verdict: str) -> str:
    """A waypoint at each pipe's middle to drive to, and a track along it."""

    def at(point: list[float]) -> str:
        return f'lat="{point[1]:.7f}" lon="{point[0]:.7f}"'

    def words(pipe: _Pipe | _Visit) -> str:
        return f"<name>{_xml(pipe.title)}</name><desc>{_xml(pipe.note)}</desc>"

    def track(pipe: _Pipe) -> str:
        return "".join(f"<trkpt {at(point)}/>" for point in pipe.line)

    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gpx version="1.1" creator="Leak Locator" xmlns="http://www.topografix.com/GPX/1/1">',
        f"<metadata><name>{_xml(name)}</name><desc>{_xml(verdict)}</desc></metadata>",
        *(f"<wpt {at(pipe.middle)}>{words(pipe)}</wpt>" for pipe in pipes),
        *(f"<wpt {at(visit.middle)}>{words(visit)}</wpt>" for visit in visits),
        *(f"<trk>{words(pipe)}<trkseg>{track(pipe)}</trkseg></trk>" for pipe in pipes),
    ]
    return "\n".join([*lines, "</gpx>\n"])
