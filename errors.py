"""The errors that Leak Locator raises on purpose."""

from __future__ import annotations

from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message names the file, row or ID, and the remedy.

    `nodes` and `links` hold the offending IDs, so that a map can select them.
    """

    def __init__(self, message: str, *, nodes: Iterable[str] = (), links: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.nodes = tuple(nodes)
        self.links = tuple(links)


class AmbiguousInput(InputError):
    """A file can be read in two ways. `setting` names the option that decides."""

    def __init__(self, message: str, *, setting: str) -> None:
        super().__init__(message)
        self.setting = setting


class Cancelled(Exception):
    """Raise this from a progress callback to stop the work."""


def some_of(names: Iterable[str], most: int = 5) -> str:
    """The first few names for a message: "a, b and 7 more"."""
    listed = list(names)
    rest = f" and {len(listed) - most} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest
