"""Progress reports, which are also where a run can be cancelled."""

from __future__ import annotations

from typing import Callable

Progress = Callable[[float, str], None]
"""Called with the fraction done (0 to 1) and the stage's name. It cancels by raising `Cancelled`."""


def silent(fraction: float, stage: str) -> None:
    """The progress callback that does nothing."""


def part(progress: Progress, start: float, end: float) -> Progress:
    """A callback for a step that covers `start` to `end` of the whole."""
    return lambda fraction, stage: progress(start + (end - start) * fraction, stage)
