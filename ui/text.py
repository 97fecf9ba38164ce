"""Translation, and the escaping that keeps users' text literal."""

from __future__ import annotations

import re
from html import escape

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel

from ..errors import translated
from .catalogue import Catalogue

_MORE = re.compile(r" and (\d+) more\b")  # how `errors.some_of` ends a long list, in any sentence
_catalogue = Catalogue()


def use_language(locale: str) -> None:
    global _catalogue
    _catalogue = Catalogue.of(locale)


def tr(text: str) -> str:
    """The text in the user's language. Give a literal, and fill it in afterwards with `format`."""
    return _catalogue.texts.get(text, text)


def told(message: object) -> str:
    """An error, a warning or a stage from outside `ui`, in the user's language. Call it only to show one."""
    text = _catalogue.message(translated(message, tr))
    return _MORE.sub(lambda found: " " + tr("and {count} more").format(count=found[1]), text)


def whole(number: float) -> str:
    """Rounded, with its thousands marked as the language marks them."""
    return tr("{number:,.0f}").format(number=number)


def html(text: object) -> str:
    """The text, safe to put into HTML."""
    return escape(str(text)).replace("\n", "<br>")


def rich(text: object) -> str:
    """The text for a tooltip or any other place where Qt guesses whether it was given HTML."""
    return f"<qt>{html(text)}</qt>"


def plain_label(text: str = "") -> QLabel:
    """A wrapping label that never reads its text as HTML."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    label.setText(text)
    return label
