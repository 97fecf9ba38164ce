"""What a layer states about each feature's status and type. Every field is judged by its values, whatever its name."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Mapping

import numpy as np

from ...errors import InputError, Message, some_of
from ...estimator.check import Statement
from .features import Layer, bare_name
from .materials import MATERIALS, material_of, plain_letters
from .vocabulary import NO, YES, answers, sense_of, sense_of_code

NOTHING = "nothing"
STATUSES = ("open", "closed", "in use", "abandoned")
CONTROLS = ("prv", "psv", "fcv", "control valve")
DEVICES = (*CONTROLS, "pump")  # as an open pipe, each would join two pressure zones
STORES = ("source", "tank")

# For each kind of layer, the meanings that a value can have, and which of them the other senses have there.
_POINTS = (
    (*STATUSES, "junction", *STORES, *DEVICES),
    dict.fromkeys(("main", "valve", "stub", "air", "service"), "junction"),
)
_MEANINGS = {
    "pipes": (
        (*STATUSES, "main", "service", "stub", "valve", "check valve", "tcv", *DEVICES),
        {"unused": "closed", "air": "stub"},
    ),
    "valves": (
        (*STATUSES, "valve", "not isolating", *CONTROLS),
        {"main": "valve", "tcv": "valve", **dict.fromkeys(("air", "stub", "service", "check valve"), "not isolating")},
    ),
    "prvs": ((*STATUSES, "valve", "tcv", *CONTROLS), {"valve": "", "air": "valve"}),  # a globe valve is still a PRV
}
_PLAIN = ("", NOTHING, "open", "in use", "main", "junction", "valve")  # these change nothing

STATUS_NAME = re.compile(r"statu[st]|state$|estado|^etat|zustand|^stato|situac|lifecycle|position$|posicion|stellung")
_TYPE_NAME = re.compile(r"typ|kind|fun[ck][tcz]ion|fonction|^use$|usage|^uso$|categor|^table$|^mode$|^tipo|^art$")
_NOW, _USUALLY = re.compile("^curr|present|actual"), re.compile("norm")
_MOST_VALUES = 60  # in a field of kinds; with more, it holds names or measures
_MOST_EQUIPMENT = 1 / 3  # of the features: a field that calls more of them pumps or tanks says what feeds them
_FEW = 4  # features, of which any share may be equipment

Stated = Mapping[str, np.ndarray]
"""For any meaning, (features,) bool."""


def choices_for(kind: str, is_material: bool = False) -> tuple[str, ...]:
    return (NOTHING, *(MATERIALS if is_material else _MEANINGS.get(kind, _POINTS)[0]))


class Meanings:
    """The user's corrections, by `Statement.key`, and all that has been understood so far."""

    def __init__(self, chosen: Mapping[str, str] | None = None) -> None:
        self._chosen = dict(chosen or {})
        self.found: dict[str, Statement] = {}

    def read(
        self,
        kind: str,
        layer: Layer,
        warnings: list[str],
        *,
        status: str | None = None,
        type: str | None = None,
        usual_status: str = "",
        skip: Collection[str] = (),
    ) -> Stated:
        """A `status` or `type` field that the user chose speaks alone on its matter. `skip` have other roles."""
        chosen = [layer.spelled(field) for field in (status, type) if field]
        main_status = layer.spelled(status) if status else usual_status
        guesses = {
            field: _guess(kind, layer, field, field in chosen or self._corrects(kind, field), field == main_status)
            for field in layer.field_names
            if field in chosen or field not in skip
        }
        positions = [field for field, (guess, _) in guesses.items() if {"open", "closed"} & {*guess.values()}]
        has_present = any(_NOW.search(bare_name(field)) for field in positions)
        stated: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(layer.features), bool))
        for field, (guess, is_trusted) in guesses.items():
            is_overruled = status is not None or (has_present and bool(_USUALLY.search(bare_name(field))))
            used = {
                value: meaning
                for value, meaning in guess.items()
                if field in chosen or (is_trusted and not _gives_way(meaning, is_overruled, type is not None))
            }
            meanings = {value: self._state(kind, layer, field, value, used.get(value, "")) for value in guess}
            warnings += _doubts(layer, field, guess, meanings, field == main_status or field in chosen)
            for meaning in set(meanings.values()) - {"", NOTHING}:
                values = {value for value, each in meanings.items() if each == meaning}
                stated[meaning] |= np.array([text in values for text in layer.texts(field)])
        return stated

    def materials(self, layer: Layer, field: str) -> dict[str, str]:
        """Each value's material; "" for one that is not known."""
        field = layer.spelled(field) if field else ""
        found = {
            each: self._state("pipes", layer, field, each, material_of(each), True) for each in layer.counts(field)
        }
        return {value: "" if material == NOTHING else material for value, material in found.items()}

    def field_about(self, kind: str, matter: Collection[str]) -> str:
        """The field that says most on a matter: that of the commonest value that changes something, if any does."""
        found = [each for each in self.found.values() if each.layer == kind and each.meaning in matter]
        return min(found, key=lambda each: (each.meaning in _PLAIN, -each.count)).field if found else ""

    def _corrects(self, kind: str, field: str) -> bool:
        return any(key.startswith(f"{kind}.{field}:") for key in self._chosen)

    def _state(self, kind: str, layer: Layer, field: str, value: str, guess: str, is_material: bool = False) -> str:
        key, choices = Statement.key_of(kind, field, value), choices_for(kind, is_material)
        meaning = self._chosen.get(key, guess).lower()
        if meaning and meaning not in choices:
            template = "{key} cannot mean '{meaning}'. Choose among {choices}."
            raise InputError(template, key=key, meaning=meaning, choices=", ".join(choices))
        self.found[key] = Statement(kind, field, value, layer.counts(field)[value], meaning, is_material)
        return meaning


def _gives_way(meaning: str, to_status: bool, to_type: bool) -> bool:
    """To another field. What is abandoned, and a pump or a PRV, never do."""
    return meaning not in ("abandoned", *DEVICES) and (to_status if meaning in STATUSES else to_type)


def _guess(kind: str, layer: Layer, field: str, is_chosen: bool, is_status: bool) -> tuple[dict[str, str], bool]:
    """Each value's meaning, if the field is about status or type at all; and whether to go by them."""
    name, (choices, others) = bare_name(field), _MEANINGS.get(kind, _POINTS)
    if not is_chosen and not layer.has_at_most(field, _MOST_VALUES):
        return {}, False
    counts = layer.counts(field)
    yes, no = answers(name)
    if is_status and kind == "pipes" and not yes:
        yes, no = "open", "closed"
    plain = {value: plain_letters(value).lower().rstrip(".") for value in sorted(counts)}
    answered = {value: yes if text in YES else no for value, text in plain.items() if yes and text in YES | NO}
    if not (is_chosen or is_status) and len(answered) < len(plain) - 1:  # one may stand for "unknown"
        answered = {}  # a count, such as of the times that it was closed
    takes_codes = is_status or bool(STATUS_NAME.search(name))
    is_named = takes_codes or is_chosen or bool(answered) or bool(_TYPE_NAME.search(name))

    def meaning_of(value: str) -> str:
        sense, is_whole = sense_of(value)
        sense = answered.get(value) or (sense if is_whole or (is_named and sense != "source") else "")
        sense = sense or (sense_of_code(value) if takes_codes else "")
        return others.get(sense, sense if sense in choices else "")

    guess = {value: meaning_of(value) for value in plain}
    known = [value for value, meaning in guess.items() if meaning]
    if not is_named and all(guess[value] in _PLAIN for value in known) and len(known) <= len(guess) / 2:
        return {}, False
    equipment = sum(counts[value] for value in known if guess[value] in (*DEVICES, *STORES))
    if kind in ("pipes", "junctions") and equipment > max(_MOST_EQUIPMENT * len(layer.features), _FEW):
        return guess, False
    if (
        kind == "pipes"
        and answered
        and 2 * sum(counts[each] for each in known if guess[each] == "closed") > len(layer.features)
    ):
        return guess, False  # a flag that was never filled in
    return guess, is_named or bool(equipment) or len(known) >= len(guess) / 2


def _doubts(layer: Layer, field: str, guess: dict[str, str], meanings: dict[str, str], is_main: bool) -> list[str]:
    """Warnings of the values that may say something, and that change nothing."""
    unread = [value for value, meaning in meanings.items() if not meaning]
    is_status = is_main or bool(STATUS_NAME.search(bare_name(field)))
    is_used = len(unread) < len(meanings)
    is_ours = is_status or len(unread) <= len(meanings) / 2 or any(each not in _PLAIN for each in meanings.values())
    doubtful = [value for value in unread if guess[value] not in _PLAIN or (not guess[value] and is_ours)]
    if not doubtful:
        return []
    if is_used:
        template = (
            "In the field '{field}' of {layer}, the values {names} change nothing. If they should, say what each means."
        )
        return [Message(template, field=field, layer=layer.name, names=some_of(doubtful))]
    role = Message("status") if is_status or guess[doubtful[0]] in STATUSES else Message("type")
    template = (
        "The field '{field}' of {layer} looks like a {role} ({names}), and is not used. If it is one, say what each "
        "value means."
    )
    return [Message(template, field=field, layer=layer.name, role=role, names=some_of(doubtful, 3))]
