"""What an analyst can set for a run."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..errors import InputError

ESTIMATORS = ("gsi", "aw-gsi", "ukf-gsi", "ukf-aw-gsi", "hydraulic")
RANKINGS = ("signature", "lcsm")


@dataclass(frozen=True)
class Settings:
    """The defaults suit any network. Give settings by name."""

    estimator: str = "ukf-aw-gsi"
    rank_by: str = "signature"
    as_published: bool = False  # drop the demand term from the filters' prediction
    iterations: int = 50  # K
    weight_interval: int = 5  # K_u
    process_noise: float = 1.0  # Q, in m², before it is scaled to the zone's head losses
    measurement_noise: float = 1e-4  # R, likewise
    max_leaks: int = 3
    trusted: tuple[str, ...] = ()  # tags of sensors to keep even if they look faulty

    def __post_init__(self) -> None:
        for name, choices in (("estimator", ESTIMATORS), ("rank_by", RANKINGS)):
            if getattr(self, name) not in choices:
                raise InputError(f"Unknown {name} {getattr(self, name)!r}. Choose one of {', '.join(choices)}.")
        for name in ("iterations", "weight_interval", "max_leaks"):
            value = getattr(self, name)
            if not isinstance(value, int) or value < 1:
                raise InputError(f"The setting {name} is {value!r}. Give a whole number of 1 or more.")
        for name in ("process_noise", "measurement_noise"):
            if not 0 < getattr(self, name) < math.inf:
                raise InputError(f"The setting {name} is {getattr(self, name)!r}. Give a number above 0.")
