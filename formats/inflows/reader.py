"""From files of flows to `Readings`, where no network says what their columns are."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ...errors import InputError, Message, some_of
from ...estimator.model.network import LinkKind, Network, NodeKind
from ...estimator.model.readings import Readings, Sensor
from ...estimator.onsets.balance import Meters
from ..readings import words
from ..readings.columns import Columns, Series, read_columns
from ..readings.headers import names_quantity, unit_within
from ..readings.options import DEFAULT_OPTIONS, ReadOptions
from ..readings.reader import PathLike, Paths, check_corrections, to_readings
from ..readings.sensors import read_sensors
from ..readings.tags import Names, is_reading
from ..units import UNITS_OF_KIND, unit_name


def read_inflows(
    flows: Paths,
    *,
    meters: Meters | None = None,
    sensors: PathLike | Iterable[Sensor] | None = None,
    options: ReadOptions = DEFAULT_OPTIONS,
) -> Readings:
    """Read one CSV or XLSX file of flows, or several, in any form that `read_readings` takes.

    Each column is a meter. One that `meters` lists gets the tag that it has there. With `sensors` (a sensors table's
    path, or its rows), only its flow meters are read, in its units and directions.
    """
    if isinstance(sensors, (str, os.PathLike)):
        sensors = read_sensors(sensors, options=options)
    paths = [flows] if isinstance(flows, (str, os.PathLike)) else flows or ()
    columns = [read_columns(path, "flow", options=options) for path in paths]
    check_corrections(columns, options)
    return to_inflows(columns, meters=meters, sensors=sensors)


def to_inflows(
    columns: Sequence[Columns], *, meters: Meters | None = None, sensors: Iterable[Sensor] | None = None
) -> Readings:
    """As `read_inflows`, from files or tables that were read already."""
    if not columns:
        raise InputError("There are no readings. Give a file with a column for each district's inflow.")
    listed = Names(tag for signs in (meters or {}).values() for tag in signs)
    if sensors is None:
        found = (listed.find_series(one, file) or _name(one) for file in columns for one in file.series)
        sensors = [Sensor(tag, "flow", tag) for tag in dict.fromkeys(found) if tag]
    own = [replace(sensor, element=sensor.tag) for sensor in sensors if sensor.kind == "flow"]
    if not own:
        raise InputError(
            "No flow meter was found in {names}. Head each column with its district's name and its unit, as in 'North "
            "[L/s]', or list it as a flow in the sensors table.",
            names=some_of(file.name for file in columns),
        )
    readings = to_readings(columns, own, _stand_in([sensor.tag for sensor in own]))
    stated = {sensor.tag for sensor in own if sensor.unit}
    bare = [
        file.name
        for file in columns
        if any(not one.unit and one.tag not in stated and _name(one) for one in file.series)
    ]
    if bare:
        template = "{names}: flows with no unit were taken as L/s. Give any other as in 'North [m3/h]'."
        note = Message(template, names=some_of(bare))
        readings = replace(readings, warnings=(*readings.warnings, note))
    return readings


def _name(series: Series) -> str:
    """The district of a column; "" for a column that is no inflow, such as a battery's or a maximum."""
    is_flow = unit_name(series.unit) in UNITS_OF_KIND["flow"]
    # With its unit, "Battery Park" is a district.
    if not is_reading(series) or (series.is_aside and (not is_flow or words.EXTREME.in_(series.tag))):
        return ""
    name = unit_within(series.tag)[0]
    if all(names_quantity(word) or words.header_word(word) in ("value", "rate", "mean") for word in name.split()):
        return next((alias for alias in series.aliases if name not in alias), name)  # the logger's, or the file's
    return name


def _stand_in(tags: Sequence[str]) -> Network:
    """A network with a link for each meter, and no size or demand to hold their readings against."""
    count = len(set(tags))
    return Network(
        node_ids=("in", "out"),
        node_kind=np.full(2, NodeKind.JUNCTION),
        elevation=np.zeros(2),
        xy=np.full((2, 2), np.nan),
        link_ids=tuple(sorted(set(tags))),
        link_kind=np.full(count, LinkKind.PIPE),
        start=np.zeros(count, int),
        end=np.ones(count, int),
        length=np.zeros(count),
        diameter=np.zeros(count),
        roughness=np.zeros(count),
        minor_loss=np.zeros(count),
        is_open=np.ones(count, bool),
        setting=np.full(count, np.nan),
    )
