"""One file for each kind of cause. A new kind needs a file here, named as it is, and its title in `wording`."""

from __future__ import annotations

from importlib import import_module

from ...settings import CAUSES
from ..candidates import Kind


def _kind(name: str) -> type[Kind]:
    members = vars(import_module(f".{name}", __name__)).values()
    return next(each for each in members if isinstance(each, type) and vars(each).get("name") == name)


KINDS = tuple(map(_kind, CAUSES))
[SOUGHT] = (kind for kind in KINDS if kind.is_sought)
