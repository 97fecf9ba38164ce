"""What the analyst has confirmed or ruled out, and which sensors are trusted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ..fit.adjusted import AdjustedModel
from ..settings import Settings, parse_cause
from .candidates import Kind
from .kinds import KINDS

_TIMETABLE = "timetable"


@dataclass(frozen=True)
class Rule:
    kind: str
    places: tuple[int, ...] | None  # None: anywhere
    text: str = ""  # as the analyst gave it

    def covers(self, kind: type[Kind], places: np.ndarray) -> np.ndarray:
        return (kind.name == self.kind) & np.isin(places, places if self.places is None else self.places)


class Rules:
    def __init__(self, model: AdjustedModel, settings: Settings) -> None:
        self._model, self.max_leaks = model, settings.max_leaks
        confirmed = [self._rule(text) for text in dict.fromkeys(settings.confirmed)]
        self.confirmed = [rule for rule in confirmed if rule.kind != _TIMETABLE]
        self.ruled_out = [self._rule(text) for text in settings.ruled_out]
        self.misleading: set[int] = set()  # pipes on which a leak did not fit as the linear model promised
        self.trusted = [at for at, sensor in enumerate(model.observations.sensors) if sensor.tag in settings.trusted]
        self._timetables = [rule for rule in confirmed if rule.kind == _TIMETABLE]

    def set_timetables(self, model: AdjustedModel) -> None:
        """A timetable is a term of the fit, and no candidate of the search."""
        boundaries, every = model.boundaries, np.arange(len(model.restless))
        for rule in self._timetables:
            model.restless |= np.isin(every, rule.places or ()) & boundaries.may_keep_timetable
        for rule in self.ruled_out:
            if rule.kind == _TIMETABLE:
                free = ~np.isin(every, rule.places or every)
                boundaries.may_keep_timetable &= free
                boundaries.unread_sources &= free.all()

    def allows(self, kind: type[Kind], places: np.ndarray) -> np.ndarray:
        barred = np.isin(places, self.trusted) & (kind.about == "sensor")
        return ~np.any([barred, *(rule.covers(kind, places) for rule in self.ruled_out)], axis=0)

    def _rule(self, text: str) -> Rule:
        kind, name = parse_cause(text)
        if not name:
            return Rule(kind, None, text)
        about = next((each.about for each in KINDS if each.name == kind), "boundary")
        places = [at for at, each in enumerate(names_of(self._model, about)) if each == name]
        if about == "link":
            places = places or [link for link, valves in self._model.network.valves.items() if name in valves]
        if not places:
            what = {"link": "pipe or valve", "sensor": "gauge or flow meter", "boundary": "source, pump or valve"}
            raise InputError(f"This run has no {what[about]} {name}, which '{text}' names. Check the ID.")
        return Rule(kind, tuple(places), text)


def names_of(model: AdjustedModel, about: str) -> Sequence[str]:
    """The ID or tag of each place that a kind can be about."""
    if about == "sensor":
        return [sensor.tag for sensor in model.observations.sensors]
    return model.network.link_ids if about == "link" else model.boundaries.names
