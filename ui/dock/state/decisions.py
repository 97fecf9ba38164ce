"""What the analyst has found out about the causes. Each function returns new `Inputs`.

A new decision replaces those that it contradicts. They are kept sorted, so that their order puts no run out of date.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace

from ....estimator.causes.kinds import KINDS
from ....estimator.model.readings import Sensor
from ....estimator.settings import parse_cause
from .inputs import Inputs


def _texts(kind: str, places: Iterable[str]) -> set[str]:
    return {f"{kind}={place}" if place else kind for place in places}


def _of_kind(texts: Iterable[str], kind: str) -> set[str]:
    return {text for text in texts if parse_cause(text)[0] == kind}


def _with(inputs: Inputs, confirmed: Iterable[str], ruled_out: Iterable[str]) -> Inputs:
    settings = replace(inputs.settings, confirmed=tuple(sorted(confirmed)), ruled_out=tuple(sorted(ruled_out)))
    return replace(inputs, settings=settings)


def confirm(inputs: Inputs, kind: str, place: str, instead_of: Collection[str] = ()) -> Inputs:
    """The place "" is an unknown one. `instead_of` are the other places where this same cause may have been put."""
    confirmed = set(inputs.settings.confirmed) - _texts(kind, ("", *instead_of)) | _texts(kind, [place])
    return _with(inputs, confirmed, set(inputs.settings.ruled_out) - _texts(kind, ("", place)))


def rule_out(inputs: Inputs, kind: str, places: Collection[str]) -> Inputs:
    """With no places, anywhere."""
    confirmed, ruled_out = set(inputs.settings.confirmed), set(inputs.settings.ruled_out)
    if places:
        return _with(inputs, confirmed - _texts(kind, places), ruled_out | _texts(kind, places))
    return _with(inputs, confirmed - _of_kind(confirmed, kind), ruled_out - _of_kind(ruled_out, kind) | {kind})


def take_back(inputs: Inputs, kind: str, *, confirmed: bool) -> Inputs:
    """All that was confirmed of this kind, or else all that was ruled out."""
    yes, no = set(inputs.settings.confirmed), set(inputs.settings.ruled_out)
    return _with(inputs, yes - _of_kind(yes, kind), no) if confirmed else _with(inputs, yes, no - _of_kind(no, kind))


def trust(inputs: Inputs, sensor: Sensor, *, trusted: bool) -> Inputs:
    """A sensor that is trusted has no confirmed fault."""
    settings, faults = inputs.settings, [kind.name for kind in KINDS if kind.about == "sensor"]
    others = tuple(tag for tag in settings.trusted if tag != sensor.tag)
    confirmed = tuple(text for text in settings.confirmed if text not in {f"{kind}={sensor.tag}" for kind in faults})
    if trusted:
        return replace(inputs, settings=replace(settings, trusted=(*others, sensor.tag), confirmed=confirmed))
    return replace(inputs, settings=replace(settings, trusted=others))


def flip(inputs: Inputs, meter: Sensor) -> Inputs:
    """Turn it from how a run had it. What was decided of its direction then no longer holds."""
    sensors = tuple(
        replace(each, reversed=not meter.reversed) if (each.kind, each.tag) == (meter.kind, meter.tag) else each
        for each in inputs.sensors
    )
    settings, about_it = inputs.settings, _texts("reversed", [meter.tag])
    return _with(
        replace(inputs, sensors=sensors), set(settings.confirmed) - about_it, set(settings.ruled_out) - about_it
    )
