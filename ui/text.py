"""Translation, and the escaping that keeps users' text literal."""

from __future__ import annotations

from html import escape

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel

from ..errors import translated
from . import catalogue

_texts: dict[str, str] = {}


def use_language(locale: str) -> None:
    global _texts
    _texts = catalogue.of(locale)


def tr(text: str) -> str:
    """The text in the user's language. Give a literal, and fill it in afterwards with `format`."""
    return _texts.get(text, text)


def told(message: object) -> str:
    """A `Message` or an error in the user's language, as plain text. Call it only to show one."""
    return translated(message, tr)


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
