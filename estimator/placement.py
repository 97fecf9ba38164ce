"""Where to put pressure loggers."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .network import Network
from .readings import Sensor


@dataclass(frozen=True, eq=False)
class Placement:
    network: Network
    existing: tuple[Sensor, ...]
    proposed: tuple[Sensor, ...]  # pressure gauges, most useful first
    # (m,) m³/s, the smallest leak on each pipe that all these sensors would show in a day of hourly
    # readings; inf where they would show none, NaN for pumps and valves
    smallest_leak: np.ndarray
    expected_distance: np.ndarray  # (1 + proposed,) m from a leak to the named pipe: before, and after each gauge
