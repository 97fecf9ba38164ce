"""What an analyst can set for a run."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..errors import InputError
from .wording import cause_titles

ESTIMATORS = ("gsi", "aw-gsi", "ukf-gsi", "ukf-aw-gsi", "hydraulic")
RANKINGS = ("signature", "lcsm")
CAUSES = tuple(cause_titles(str))


def parse_cause(text: str) -> tuple[str, str]:
    """Its kind, and the ID of its place or ""."""
    kind, _, name = text.partition("=")
    if kind not in CAUSES:
        template = "'{text}' names no cause. Give KIND or KIND=ID, where KIND is one of {kinds}."
        raise InputError(template, text=text, kinds=", ".join(CAUSES))
    return kind, name


@dataclass(frozen=True)
class Settings:
    """The defaults suit any network. Give settings by name."""

    estimator: str = "ukf-aw-gsi"
    rank_by: str = "signature"
    as_published: bool = False  # the paper's filters, from AW-GSI's heads, in place of ours from the fit's
    iterations: int = 50  # K
    weight_interval: int = 5  # K_u
    process_noise: float = 1.0  # Q, in m², before it is scaled to the zone's head losses
    measurement_noise: float = 1e-4  # R, likewise
    max_leaks: int = 3
    trusted: tuple[str, ...] = ()  # tags of sensors to keep even if they look faulty
    confirmed: tuple[str, ...] = ()  # causes known to be there, each as "KIND=ID", or "KIND" if not where
    ruled_out: tuple[str, ...] = ()  # causes known not to be there, or with "KIND" anywhere

    def __post_init__(self) -> None:
        for name, choices in (("estimator", ESTIMATORS), ("rank_by", RANKINGS)):
            if getattr(self, name) not in choices:
                template = "Unknown {name} {value}. Choose one of {choices}."
                raise InputError(template, name=name, value=repr(getattr(self, name)), choices=", ".join(choices))
        for text in (*self.confirmed, *self.ruled_out):
            if text in self.confirmed and {text, parse_cause(text)[0]} & set(self.ruled_out):
                raise InputError("The cause {text} is both confirmed and ruled out. Take one of them back.", text=text)
            parse_cause(text)
        for name in ("iterations", "weight_interval", "max_leaks"):
            value = getattr(self, name)
            if not isinstance(value, int) or value < 1:
                template = "The setting {name} is {value}. Give a whole number of 1 or more."
                raise InputError(template, name=name, value=repr(value))
        for name in ("process_noise", "measurement_noise"):
            if not 0 < (value := getattr(self, name)) < math.inf:
                raise InputError("The setting {name} is {value}. Give a number above 0.", name=name, value=repr(value))
