"""Sensors, their readings in SI units, and periods of time."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING

from ...errors import InputError, Message

if TYPE_CHECKING:  # a setup holds sensors and periods, and the command's help loads no numpy
    import numpy as np

SENSOR_KINDS = ("pressure", "head", "level", "demand", "flow")
KIND_NAMES: dict[str, Message] = {
    each: each for each in (Message("pressure"), Message("head"), Message("level"), Message("demand"), Message("flow"))
}
FAR = 25.0  # m from a sensor to its node or link: more than a street's width and a phone's error together


@dataclass(frozen=True)
class Sensor:
    """One row of the sensors table. Its kind and tag together identify it."""

    tag: str  # the name of its column in the readings
    kind: str  # one of SENSOR_KINDS; "demand" is an AMR
    element: str  # the ID of its link (flow) or node (the others)
    unit: str = ""  # empty: the column header's unit, or else the network's
    elevation: float | None = None  # m, of a pressure gauge; None: its node's
    reversed: bool = False  # a flow meter that counts flow from its link's end to its start as positive

    @property
    def reads_head(self) -> bool:
        return self.kind in ("pressure", "head", "level")

    @property
    def column(self) -> tuple[str, str]:
        """What it is fed from: "pressure" for any head, "demand" or "flow"; and its tag."""
        return "pressure" if self.reads_head else self.kind, self.tag


def beside(own: Sequence[Sensor], others: Iterable[Sensor]) -> tuple[Sensor, ...]:
    """`own`, and those of the `others` that read another column."""
    taken = {sensor.column for sensor in own}
    return (*own, *(sensor for sensor in others if sensor.column not in taken))


@dataclass(frozen=True)
class SensorSite:
    """A sensor, and where the utility says that it stands."""

    sensor: Sensor
    xy: tuple[float, float]
    distance: float  # m to its node or link
    rival: str = ""  # another node or link that it may as well belong to
    is_customer: bool = False  # a customer may live anywhere along a pipe, so its distance tells nothing
    is_moved: bool = False  # by the analyst, who knows better

    @property
    def is_far(self) -> bool:
        return self.distance > FAR and not (self.is_customer or self.is_moved)


@dataclass(frozen=True, eq=False)
class Readings:
    """s sensors at t times, on one clock."""

    sensors: tuple[Sensor, ...]
    times: np.ndarray  # (t,) datetime64[s], local clock time, strictly ascending
    # (t, s) Total head in m where the sensor reads head (elevation added), else m³/s. NaN where nothing was read.
    values: np.ndarray
    resolution: np.ndarray  # (s,) the step to which the file rounds each sensor, in the unit of values
    sources: tuple[str, ...] = ()  # the files or tables they came from
    warnings: tuple[str, ...] = ()
    utc_offset: np.ndarray | None = None  # (t,) s by which times are ahead of UTC; None if the files do not say

    def span_in_words(self) -> Message:
        """What follows "the readings" in an error about a period."""
        if not len(self.times):
            return Message("are empty")
        return Message("run from {first} to {last}", first=self.times[0], last=self.times[-1])


@dataclass(frozen=True)
class Period:
    """Local clock time. It includes its start and not its end."""

    start: datetime
    end: datetime

    def __post_init__(self) -> None:
        if self.start.tzinfo or self.end.tzinfo:
            template = "The period {period} has a UTC offset. Give it in the readings' local clock time."
            raise InputError(template, period=self)
        if self.end <= self.start:
            raise InputError("The period {period} is empty. Give an end that is later than its start.", period=self)

    def __str__(self) -> str:
        return f"{self.start.isoformat()}/{self.end.isoformat()}"

    def holds(self, times: np.ndarray) -> np.ndarray:
        """Which of the datetime64 values lie in the period."""
        import numpy as np

        return (times >= np.datetime64(self.start)) & (times < np.datetime64(self.end))
