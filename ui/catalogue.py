"""A language's texts, read from its Qt Linguist file. There is no compiled copy that could go stale."""

from __future__ import annotations

import re
from pathlib import Path
from xml.etree import ElementTree  # nosec B405  # it reads only the plugin's own files

FOLDER = Path(__file__).resolve().parents[1] / "resources" / "i18n"


def read(path: Path) -> dict[str, str]:
    """The finished translations, by their English."""
    return {
        message.findtext("source", ""): translation.text
        for message in ElementTree.parse(path).iter("message")  # nosec B314
        for translation in message.iter("translation")
        if translation.text and not translation.get("type")
    }


def of(locale: str) -> dict[str, str]:
    """For es_MX, that file or else the one for es. Empty for English, and for a language that has no file."""
    names = (locale, re.split("[_-]", locale)[0])
    files = {path.stem.partition("_")[2]: path for path in FOLDER.glob("leaklocator_*.ts")}
    return next((read(files[name]) for name in names if name in files), {})
