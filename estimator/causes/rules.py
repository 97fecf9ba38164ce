"""What the analyst has confirmed or ruled out, and which sensors are trusted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import InputError, Message
from ..fit.adjusted import AdjustedModel
from ..fit.fit import Fit
from ..settings import Settings, parse_cause
from .candidates import Kind, Places
from .kinds import KINDS


@dataclass(frozen=True)
class Rule:
    kind: type[Kind]
    places: Places
    text: str  # as the analyst gave it

    def covers(self, kind: type[Kind], places: np.ndarray) -> np.ndarray:
        return (kind is self.kind) & np.isin(places, places if self.places is None else self.places)


@dataclass(frozen=True)
class Rules:
    """An input of the search, which never changes it."""

    confirmed: tuple[Rule, ...]
    ruled_out: tuple[Rule, ...]
    trusted: tuple[int, ...]  # fitted sensors
    max_leaks: int

    @classmethod
    def applied_to(cls, fit: Fit, settings: Settings) -> Rules:
        """The fit obeys those about its own terms at once."""
        both = [[_rule(fit, text) for text in dict.fromkeys(each)] for each in (settings.confirmed, settings.ruled_out)]
        for kind in KINDS:
            kind.obey(fit, *([rule.places for rule in rules if rule.kind is kind] for rules in both))
        confirmed, ruled_out = (tuple(rule for rule in rules if rule.kind.is_searched) for rules in both)
        trusted = (at for at, sensor in enumerate(fit.observations.sensors) if sensor.tag in settings.trusted)
        return cls(confirmed, ruled_out, tuple(trusted), settings.max_leaks)

    def allows(self, kind: type[Kind], places: np.ndarray) -> np.ndarray:
        barred = np.isin(places, self.trusted) & (kind.about == "sensor")
        return ~np.any([barred, *(rule.covers(kind, places) for rule in self.ruled_out)], axis=0)


def _rule(model: AdjustedModel, text: str) -> Rule:
    word, name = parse_cause(text)
    kind = next(each for each in KINDS if each.name == word)
    if not name:
        return Rule(kind, None, text)
    places = [at for at, each in enumerate(names_of(model, kind.about)) if each == name]
    if kind.about == "link":
        places = places or [link for link, valves in model.network.valves.items() if name in valves]
    if not places:
        what = {
            "link": Message("pipe or valve"),
            "sensor": Message("gauge or flow meter"),
            "boundary": Message("source, pump or valve"),
        }
        template = "This run has no {what} {name}, which '{text}' names. Check the ID."
        raise InputError(template, what=what[kind.about], name=name, text=text)
    return Rule(kind, tuple(places), text)


def names_of(model: AdjustedModel, about: str) -> Sequence[str]:
    """The ID or tag of each place that a kind can be about."""
    if about == "sensor":
        return [sensor.tag for sensor in model.observations.sensors]
    return model.network.link_ids if about == "link" else model.boundaries.names
