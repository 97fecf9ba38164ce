"""What the user has decided about a network from layers, and what is said back."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ...errors import InputError, Message

DEFAULT_TOLERANCE = 0.5  # m
MARKS = ("source", "tank", "prv", "pump")


@dataclass(frozen=True)
class Plan:
    """A place is the ID of a node, a pipe or a piece of equipment, or else "X Y" on the network's map."""

    sources: Mapping[str, float | None] = field(default_factory=dict)  # place -> head in m
    # "KIND:PLACE", with a kind among MARKS -> m: a water level, a PRV's outlet pressure, or a pump's lift
    marks: Mapping[str, float | None] = field(default_factory=dict)
    tolerance: float = DEFAULT_TOLERANCE
    mends: tuple[str, ...] = ()  # each is a flaw's key, or a kind for all of that kind
    only: tuple[str, ...] = ()  # the districts or pressure zones whose pipes are used; (): all
    terrain: str = ""  # the path of a raster

    def mends_flaw(self, key: str) -> bool:
        return key in self.mends or key.partition(":")[0] in self.mends


@dataclass
class Said:
    warnings: list[str] = field(default_factory=list)
    needs: list[InputError] = field(default_factory=list)  # the network can be shown without these, but not run
    units: dict[str, str] = field(default_factory=dict)  # as they were judged, by role

    def name(self, message: Message, names: Iterable[str]) -> None:
        """Warn of these, if there are any."""
        if listed := list(dict.fromkeys(names)):
            self.warnings.append(message.naming(listed))
