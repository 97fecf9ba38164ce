"""The errors that Leak Locator raises on purpose, and the messages that errors, warnings and stages are made of."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime
from functools import reduce
from numbers import Real
from typing import Any, Callable

Translate = Callable[[str], str]  # from an English template to that of another language


class Message(str):
    """English text that keeps its template and named values, so that it can be shown in another language.

    Write the template as a literal. A value that is a message, or an error made of one, is translated too, and any
    other never is. With no values, braces are plain text. `+` and f-strings give a plain string: use `joined`.
    """

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: object) -> Message:
        kept = {name: _kept(value) for name, value in values.items()}
        message = super().__new__(cls, template.format(**kept) if kept else template)
        message.template, message.values = template, kept
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), self.values

    def naming(self, names: Iterable[str]) -> Message:
        """The same message, with the first few of these in its field `names`."""
        return Message(self.template, **{**self.values, "names": some_of(names)})


def _kept(value: object) -> Any:
    """The value in a form that cannot change, and that can be stored."""
    if isinstance(value, Exception) and value.args and isinstance(value.args[0], Message):
        return value.args[0]
    return value if isinstance(value, (Message, Real, datetime)) else str(value)


def translated(said: object, tr: Translate) -> str:
    """A message or an error as plain text in the language of `tr`. Anything else is left as it is."""
    message = _kept(said)
    if not isinstance(message, Message):
        return str(message)
    values = {name: translated(each, tr) if isinstance(each, str) else each for name, each in message.values.items()}
    return tr(message.template).format(**values) if values else tr(message.template)


def joined(parts: Iterable[object], between: str = " ") -> Message:
    """Sentences or names, one after another, as one message. Empty ones are left out."""
    values = {f"part{at}": part for at, part in enumerate(parts) if part != ""}
    return Message(between.join(f"{{{name}}}" for name in values), **values)


def some_of(names: Iterable[str], most: int = 5) -> Message:
    """The first few names for a message: "a, b and 7 more"."""
    listed = list(names)
    first = joined(listed[:most], ", ")
    return Message("{names} and {count} more", names=first, count=len(listed) - most) if len(listed) > most else first


def one_of(choices: Iterable[str]) -> str:
    """The choices for a message: "a or b or c"."""
    return reduce(lambda one, other: Message("{one} or {other}", one=one, other=other), choices)


class InputError(ValueError):
    """Bad input. The message names the file, row or ID, and the remedy.

    Give it a template and its values, or a `Message`. `nodes` and `links` hold the offending IDs, so that a map can
    select them.
    """

    def __init__(self, message: str, *, nodes: Iterable[str] = (), links: Iterable[str] = (), **values: object) -> None:
        self.message = message if isinstance(message, Message) else Message(message, **values)
        super().__init__(self.message)
        self.nodes = tuple(nodes)
        self.links = tuple(links)


class AmbiguousInput(InputError):
    """A file can be read in two ways. `setting` names the option that decides."""

    def __init__(self, message: str, *, setting: str, **values: Any) -> None:
        super().__init__(message, **values)
        self.setting = setting


class Cancelled(Exception):
    """Raise this from a progress callback to stop the work."""
