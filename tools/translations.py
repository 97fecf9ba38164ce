"""Write or update resources/i18n/leaklocator_LANGUAGE.ts, and list what is left to translate in it."""

from __future__ import annotations

import argparse
import ast
from collections.abc import Iterator
from pathlib import Path
from string import Formatter
from typing import NamedTuple
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[1]
ERRORS = ("InputError", "AmbiguousInput")
NOT_SOURCE = ("tests", "tools", "benchmarks")


class Call(NamedTuple):
    """A call of `tr`, `Message` or an error."""

    path: str
    name: str
    node: ast.Call
    template: str | None  # None unless its first argument is a literal, or a variable `template` that was given one


def trees() -> Iterator[tuple[str, ast.Module]]:
    packages = [each.parent for each in ROOT.glob("*/__init__.py") if each.parent.name not in NOT_SOURCE]
    for path in sorted([*ROOT.glob("*.py"), *(path for package in packages for path in package.rglob("*.py"))]):
        yield path.relative_to(ROOT).as_posix(), ast.parse(path.read_text(encoding="utf-8"))


def calls_in(path: str, tree: ast.Module) -> Iterator[Call]:
    nodes = list(ast.walk(tree))
    assigned = {
        node.lineno: node.value
        for node in nodes
        if isinstance(node, ast.Assign) and getattr(node.targets[0], "id", "") == "template"
    }
    for node in nodes:
        if isinstance(node, ast.Call) and (name := getattr(node.func, "id", "")) in ("tr", "Message", *ERRORS):
            first = node.args[0]
            if getattr(first, "id", "") == "template":
                first = assigned.get(max((line for line in assigned if line < node.lineno), default=0), first)
            yield Call(path, name, node, first.value if isinstance(first, ast.Constant) else None)


def calls() -> list[Call]:
    return [call for path, tree in trees() for call in calls_in(path, tree)]


def has_language(template: str) -> bool:
    """Whether it has words, or a mark between thousands. "{name} ({count})" is the same in every language."""
    return any(any(map(str.isalpha, words)) or "," in (spec or "") for words, _, spec, _ in Formatter().parse(template))


def sources() -> list[str]:
    """What there is to translate. The command line is in English alone."""
    shown = (call for call in calls() if call.template and not call.path.startswith("cli/"))
    return sorted({call.template for call in shown if call.name == "tr" or has_language(call.template)})


def update(path: Path, language: str) -> list[str]:
    """Returns the texts left to translate. Translations still in use are kept."""
    old = ElementTree.parse(path).iter("message") if path.exists() else ()  # nosec B314: the developer's own file
    known = {message.findtext("source"): message for message in old}
    root = ElementTree.Element("TS", version="2.1", language=language)
    context = ElementTree.SubElement(root, "context")
    ElementTree.SubElement(context, "name").text = "LeakLocator"
    for text in sources():
        if text not in known:
            known[text] = ElementTree.Element("message")
            ElementTree.SubElement(known[text], "source").text = text
            ElementTree.SubElement(known[text], "translation", type="unfinished")
        context.append(known[text])
    ElementTree.indent(root)
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True) + b"\n")
    return [each.findtext("source", "") for each in root.iterfind(".//translation[@type='unfinished']/..")]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("language", help="a locale's name, such as de or pt_BR")
    name = parser.parse_args().language
    target = ROOT / "resources" / "i18n" / f"leaklocator_{name}.ts"
    left = update(target, name)
    print(*left, f'{len(left)} left in {target}. Fill in each, and remove its type="unfinished".', sep="\n")
