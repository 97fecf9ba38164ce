"""Hydrant tests from a table or a point layer: each one's place, start, end and flow."""

from __future__ import annotations

import os
from datetime import datetime, timedelta, timezone

import numpy as np

from ..errors import InputError, Message, some_of
from ..estimator.fit.operation import DAY
from ..estimator.model.hydrants import HydrantTest
from ..estimator.model.network import Network
from ..estimator.model.readings import FAR, Period, Readings
from .assets.places import Reproject, Snapper, metres_per_unit, numbers_in, places_of
from .assets.tables import is_table, read_asset_file
from .ids import IdFinder, clean_id
from .layers.features import Feature, Layer, check_count
from .readings.headers import unit_within
from .readings.options import DEFAULT_OPTIONS, ReadOptions
from .readings.tables import cell_text, open_tables
from .readings.timestamps import WrittenTimes, is_time_of_day, parse_period, time_of_day
from .results import vector
from .units import RATE_UNITS, unit_name

_EITHER = "place lugar"  # a column that may name a junction or a pipe
_FIELDS = {  # the usual names, best first, in lower case without punctuation
    "name": "test testid name hydrant hydrantid id prueba nombre hidrante",
    "node": f"node nodeid junction junctionid nodo nudo {_EITHER}",
    "pipe": "pipe pipeid tuberia",
    "date": "date day fecha",
    "start": "start starttime started opened from begin inicio",
    "end": "end endtime ended closed to stop finish fin",
    "flow": "flow flowrate discharge q caudal",
    "unit": "unit units unidad",
    "x": "x easting east xcoord coordx pointx longitude lon long lng longitud",
}
_NEEDED = ("start", "end", "flow")
_LONGEST_HOURS = 12  # a test lasts minutes, and a flushing some hours: more is a slip in a date
_EPOCH = datetime(1970, 1, 1)


def read_hydrant_tests(
    path: str | os.PathLike[str],
    network: Network,
    *,
    readings: Readings | None = None,
    options: ReadOptions = DEFAULT_OPTIONS,
) -> tuple[HydrantTest, ...]:
    """From CSV, XLSX or a GIS file. A time with a UTC offset is put on the clock of the `readings`."""
    name = os.fspath(path)
    if is_table(name, "tests"):
        return to_tests(read_table(name, options), network, readings, options, vector.reproject)
    vector.load_pyproj()
    return to_tests(read_asset_file(name, "tests", network.crs, options), network, readings, options, vector.reproject)


def read_table(path: str, options: ReadOptions) -> Layer:
    """The rows under the first header that names a start and an end."""
    for table in open_tables(path, options).values():
        for number, header in enumerate(table.head):
            if not all(_field(Layer("", [Feature(dict.fromkeys(header), [])]), role) for role in ("start", "end")):
                continue
            width, features = len(header), []
            below = table.body(number + 1, width, range(width), None).itertuples() if table.head[number + 1 :] else ()
            for row, *cells in below:
                if any(map(cell_text, cells[width:])):
                    template = "{path}, row {row} has more cells than the header. Put quotes round any comma."
                    raise InputError(template, path=path, row=row)
                if any(map(cell_text, cells)):
                    values = (cell if isinstance(cell, float) else cell_text(cell) for cell in cells)
                    features.append(Feature(dict(zip(header, values)), []))
            check_count(path, len(features))
            return Layer(path, features)
    raise InputError("{path} is not a table of hydrant tests. It needs the columns start, end and flow.", path=path)


def to_tests(
    layer: Layer, network: Network, readings: Readings | None, options: ReadOptions, reproject: Reproject
) -> tuple[HydrantTest, ...]:
    """In order of time."""
    if not layer.features:
        raise InputError("{layer} lists no hydrant test. Add a row for each, or remove its filter.", layer=layer.name)
    if lacking := [role for role in _NEEDED if not _field(layer, role)]:
        template = "{layer} has no column {names}. Hydrant tests need a place, and the columns start, end and flow."
        raise InputError(template, layer=layer.name, names=some_of(lacking))
    names = [name or str(row) for row, name in enumerate(_texts(layer, "name"), start=1)]
    # One hydrant may be tested several times.
    names = [
        f"{name} ({names[: at + 1].count(name)})" if names.count(name) > 1 else name for at, name in enumerate(names)
    ]
    wheres = [Message("{layer}, test {name}", layer=layer.name, name=name) for name in names]
    periods, flows = _periods(layer, wheres, readings, options), _flows(layer, wheres, network)
    places = _places(layer, wheres, network, reproject)
    tests: dict[object, HydrantTest] = {}
    for name, where, period, flow, place in zip(names, wheres, periods, flows, places):
        test = HydrantTest(name, period, flow, *place)
        if tests.setdefault((period, place), test) is not test:
            raise InputError("{where} repeats the place and times of an earlier test. Keep one row.", where=where)
    return tuple(sorted(tests.values(), key=lambda test: (test.period.start, test.name)))


def _field(layer: Layer, role: str) -> str:
    bare = {unit_within(name)[0]: name for name in layer.field_names}
    found = Layer("", [Feature(dict.fromkeys(bare), [])]).field_like(_FIELDS[role])
    return bare[found] if found else ""


def _texts(layer: Layer, role: str) -> list[str]:
    return [clean_id(cell_text(cell)) for cell in layer.column(_field(layer, role))]


def _periods(layer: Layer, wheres: list[Message], readings: Readings | None, options: ReadOptions) -> list[Period]:
    """A time of day alone is on the row's date, and an end that is one follows its start."""
    dates, starts, ends = (_texts(layer, role) for role in ("date", "start", "end"))
    dates = [date.removesuffix("T00:00:00") for date in dates]  # as a workbook has them
    starts = [f"{date} {start}" if is_time_of_day(start) else start for date, start in zip(dates, starts)]
    written = WrittenTimes([*starts, *(start if is_time_of_day(end) else end for start, end in zip(starts, ends))])
    seconds = written.seconds(layer.name, options.date_order)[0].reshape(2, -1).T
    periods = []
    for where, start, end, (first, last), offsets in zip(
        wheres, starts, ends, seconds, written.offsets.reshape(2, -1).T
    ):
        if is_time_of_day(end) and (clock := time_of_day(end)):
            last = first + (clock[0] - first) % DAY
        if np.isnan([first, last]).any():
            template = "{where}: cannot read the time '{text}'. Write a date and a time, such as 2024-03-15 02:30."
            raise InputError(template, where=where, text=start.strip() if np.isnan(first) else end)
        if not 0 < last - first <= _LONGEST_HOURS * 3600:
            template = "{where} runs from {start} to {end}. Give an end that follows the start, within {most} hours."
            raise InputError(template, where=where, start=start, end=end, most=_LONGEST_HOURS)
        text = "/".join(_as_iso(*each) for each in zip((first, last), offsets))
        periods.append(parse_period(text, readings=readings, options=options))
    return periods


def _as_iso(seconds: float, offset: float) -> str:
    zone = None if np.isnan(offset) else timezone(timedelta(seconds=offset))
    return (_EPOCH + timedelta(seconds=seconds)).replace(tzinfo=zone).isoformat()


def _flows(layer: Layer, wheres: list[Message], network: Network) -> list[float]:
    """L/s. The unit is the row's, or else the header's, or else the model's, as for readings."""
    field, flows = _field(layer, "flow"), []
    for where, flow, own in zip(wheres, numbers_in(layer, field).tolist(), _texts(layer, "unit")):
        unit = own or unit_within(field)[1] or network.flow_unit
        if (known := unit_name(unit) or "") not in RATE_UNITS:
            raise InputError(
                "{where}: '{unit}' is no unit of flow. Use one such as L/s or m3/h.", where=where, unit=unit
            )
        if not 0 < flow < np.inf:
            raise InputError("{where} has no flow. Give one above 0, or remove the row.", where=where)
        flows.append(1000 * flow * RATE_UNITS[known])
    return flows


def _places(
    layer: Layer, wheres: list[Message], network: Network, reproject: Reproject
) -> list[tuple[str, str, float]]:
    """Each one's node, pipe and share of that pipe: at its junction, or else at its point, or else mid-pipe."""
    is_drawn = any(feature.parts for feature in layer.features) or _field(layer, "x")
    xy = places_of(layer, network, reproject) if is_drawn else np.full((len(wheres), 2), np.nan)
    nearby = Snapper(network, network.is_pipe, metres_per_unit(network, layer)).near(xy) if is_drawn else None
    nodes, links, places = IdFinder(network.node_ids), IdFinder(network.link_ids), []
    is_either = layer.field_like(_EITHER) == _field(layer, "node")
    for row, (where, node, pipe) in enumerate(zip(wheres, _texts(layer, "node"), _texts(layer, "pipe"))):
        if (at := nodes.find(node)) is not None and network.is_junction[at]:
            places.append((network.node_ids[at], "", 0.5))
        elif nearby is not None and np.isfinite(xy[row]).all():
            if (metres := nearby.distance[row, 0]) > FAR:
                template = "{where} is {metres:.0f} m from the nearest pipe. Move it to its main, and check its CRS."
                raise InputError(template, where=where, metres=metres)
            places.append(("", network.link_ids[nearby.link[row, 0]], float(nearby.along[row, 0])))
        elif (at := links.find(pipe or (node if is_either else ""))) is not None and network.is_pipe[at]:
            places.append(("", network.link_ids[at], 0.5))
        elif node or pipe:
            template = "{where}: the network has no junction or pipe {name}. Check the ID, or give x and y."
            raise InputError(template, where=where, name=pipe or node)
        else:
            raise InputError("{where} has no place. Give it a node, a pipe, or x and y.", where=where)
    return places
