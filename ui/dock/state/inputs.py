"""All that the analyst has chosen, and the text that keeps it in a project."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from ....errors import InputError
from ....estimator.model.readings import SENSOR_KINDS, Period, Sensor
from ....estimator.settings import Settings
from ....formats.assets.roles import EQUIPMENT, KINDS
from ....formats.readings.options import ReadOptions
from ....jobs.roles import FIELD_ROLES
from ....jobs.setup import Feed, Setup, Simulation

FORMAT_VERSION = 3  # before 3, a feed's sheet was not among its options, and some of the fields were apart as roles
EXAMPLE = Path(__file__).parents[3] / "resources" / "example"
_FILES = ("inp", "record", "district_meters", "allow_file", "terrain")
_SENSORS, _PERIODS = ("sensors", "unpicked", "sited"), ("baseline", "event", "period")


@dataclass(frozen=True)
class Inputs(Setup):
    """A setup whose layers are the project's, by their IDs, and whose `sensors` are all that are used."""

    baseline: Period | None = None
    event: Period | None = None
    period: Period | None = None
    # As the utility's layers last gave them. None from when a setup is opened until they have been read.
    sited: tuple[Sensor, ...] | None = ()

    def with_layer(self, kind: str, layer_id: str) -> Inputs:
        """What was chosen among the fields of the old one no longer holds."""
        fields = {role: name for role, name in self.fields.items() if FIELD_ROLES[role].layer != kind}
        meanings = {key: each for key, each in self.meanings.items() if not key.startswith(f"{kind}.")}
        inputs = replace(self, mends=(), only=()) if kind == "pipes" else self
        return replace(inputs, fields=fields, meanings=meanings).with_layers({**self.layers, kind: layer_id})

    def in_use(self) -> Inputs:
        """Without what the dock hides, and only remembers in case it is needed again."""
        inputs = self
        if self.inp:
            assets = {kind: layer for kind, layer in self.assets.items() if kind not in EQUIPMENT}
            inputs = replace(self, sources={}, marks={}, tolerance=None, mends=(), only=(), terrain="", assets=assets)
        return inputs if self.inflows or not self.has_network else replace(inputs, district_meters="")


def example() -> Inputs:
    facts = json.loads((EXAMPLE / "example.json").read_text(encoding="utf-8"))
    paths = {kind: EXAMPLE / f"{kind}s.csv" for kind in ("pressure", "demand", "flow", "level")}
    return Inputs(
        inp=str(EXAMPLE / "town.inp"),
        crs=facts["crs"],
        feeds=tuple(Feed(kind, str(path)) for kind, path in paths.items() if path.exists()),
        baseline=_period(facts["baseline"]),
        event=_period(facts["event"]),
    )


def to_text(inputs: Inputs, folder: str) -> str:
    """JSON for a project in `folder`, which is empty until the project is saved."""
    saved = {
        **vars(inputs),
        "format_version": FORMAT_VERSION,
        **{name: _places(getattr(inputs, name), folder) for name in _FILES},
        **{name: _rows(getattr(inputs, name)) for name in _SENSORS},
        **{name: str(getattr(inputs, name) or "") for name in _PERIODS},
        "feeds": [{**asdict(feed), "path": _places(feed.path, folder)} for feed in inputs.feeds],
        "inflows": [_places(path, folder) for path in inputs.inflows],
    }
    return json.dumps(saved, default=lambda value: dict(value) if isinstance(value, Mapping) else asdict(value))


def from_text(text: str, folder: str) -> Inputs:
    try:
        saved = json.loads(text)
        if saved.pop("format_version") <= FORMAT_VERSION:
            return _restore(saved, folder)
    except (ValueError, TypeError, KeyError, AttributeError, IndexError) as error:
        raise InputError("Leak Locator's inputs in this project are damaged. Choose them again.") from error
    raise InputError("This project was saved by a newer Leak Locator. Update the plugin to get its inputs back.")


def _restore(saved: dict[str, Any], folder: str) -> Inputs:
    saved["fields"].update(saved.pop("roles", {}))
    values = _frozen(saved) | {name: _find(saved.get(name, {}), folder) for name in _FILES}
    values |= {name: _sensors(saved.get(name, ())) for name in _SENSORS}
    values |= {name: _period(saved.get(name, "")) for name in _PERIODS}
    inputs = replace(
        Inputs(**values),
        tolerance=None if saved["tolerance"] is None else float(saved["tolerance"]),
        feeds=tuple(_feed(feed, folder) for feed in saved["feeds"]),
        inflows=tuple(_find(places, folder) for places in saved.get("inflows", ())),
        options=ReadOptions(**saved["options"]),
        settings=Settings(**values["settings"]),
        simulation=Simulation(**values.get("simulation", {})),
    )
    if inputs.assets.keys() - KINDS or inputs.fields.keys() - FIELD_ROLES:
        raise ValueError("an unknown layer or field")
    texts = (inputs.crs, inputs.junctions, inputs.pipes, *inputs.fields.values(), *inputs.layers.values())
    if not all(isinstance(text, str) for text in texts) or any(s.kind not in SENSOR_KINDS for s in inputs.sensors):
        raise ValueError("a value of the wrong kind")
    return inputs


def _frozen(value: Any) -> Any:
    """With tuples for JSON's lists."""
    if isinstance(value, dict):
        return {name: _frozen(each) for name, each in value.items()}
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def _rows(sensors: tuple[Sensor, ...] | None) -> Any:
    return sensors and [tuple(vars(sensor).values()) for sensor in sensors]


def _sensors(rows: Any) -> Any:
    return None if rows is None else tuple(Sensor(*row) for row in rows)


def _feed(saved: dict[str, Any], folder: str) -> Feed:
    options = ReadOptions(sheet=saved.pop("sheet", "") or None).overridden_by(ReadOptions(**saved.get("options", {})))
    return Feed(**{**saved, "path": _find(saved["path"], folder), "options": options})


def _period(text: str) -> Period | None:
    return Period(*map(datetime.fromisoformat, text.split("/"))) if text else None


def _places(path: str, folder: str) -> dict[str, str]:
    """The relative path holds when the project's folder moves, and the absolute one when only the project does."""
    if not path:
        return {}
    if Path(path).parent == EXAMPLE:
        return {"example": Path(path).name}
    places = {"absolute": path}
    with suppress(ValueError):  # there is no folder yet, or it is on another drive
        places["relative"] = Path(os.path.relpath(path, folder)).as_posix() if folder else path
    return places


def _find(places: dict[str, str], folder: str) -> str:
    roots = {"example": str(EXAMPLE), "relative": folder, "absolute": ""}
    paths = [os.path.normpath(os.path.join(root, places[name])) for name, root in roots.items() if name in places]
    return next((path for path in paths if os.path.exists(path)), paths[0] if paths else "")
