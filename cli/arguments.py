"""The command line: its arguments and exit status. The work is in `commands`, which is slow to import."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Sequence
from typing import Any

from .. import __version__
from ..errors import AmbiguousInput, InputError
from ..jobs.declarations import CHANGE, FEEDS, FOR_LAYERS_ALONE, JOBS, OPTIONS, SECTIONS, SETUP, SPOT
from ..jobs.option import Kind, Option
from ..jobs.roles import FIELD_ROLES
from ..jobs.setup import Setup
from ..jobs.setup_file import fill, read_setup, write_setup
from .console import complain, say, warn
from .startup import rare_collections

BAD_INPUT = 2
INTERRUPTED = 130

# Each command's purpose, and its shortest use.
_COMMANDS = {
    "locate": (
        "name the pipe, the leak's size and a search area",
        "NETWORK.inp --pressures FILE [--baseline START/END] --event START/END --out DIR",
    ),
    "check": ("count a network's parts, and list its zones and problems", "NETWORK.inp | --pipes LAYER"),
    "export": ("save layers as an EPANET model, calibrated if there are readings", "--pipes LAYER --to FILE.inp"),
    "detect": ("find which districts leak, and since when", "[NETWORK.inp] --flows FILE --out DIR"),
    "calibrate": (
        "compare the model with readings, and mend it",
        "NETWORK.inp --pressures FILE --period START/END --out DIR",
    ),
    "preview": ("show what is understood of files of readings", "--pressures FILE"),
    "place": ("propose sites for pressure loggers", "NETWORK.inp --count N --out DIR"),
    "isolate": ("list the valves that shut off a leak, and who loses supply", "NETWORK.inp --valves LAYER --on PIPE"),
    "record": ("keep the record of leaks, and say how often the area held them", "NETWORK.inp --record FILE.gpkg"),
    "simulate": ("make readings with known leaks, through EPANET", "NETWORK.inp --out DIR"),
}
_SECTION_OF = {option: section for section, options in SECTIONS.items() for option in options}


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    try:
        arguments = build_parser().parse_args(argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        setup = _setup(arguments)
        if arguments.save_setup and os.path.exists(arguments.save_setup):
            read_setup(arguments.save_setup)  # only a setup is replaced
        with rare_collections():
            from ..jobs.loading import Loader
            from . import commands

            getattr(commands, arguments.command)(Loader(setup), arguments)
        if arguments.save_setup:
            write_setup(setup, arguments.save_setup)
            warn(f"{each.flag} is for one run, and was not saved." for each in (*SPOT, *CHANGE) if each.value_in(setup))
    except InputError as error:
        complain(f"Error: {error}{_option_for(error, arguments.command)}")
        return BAD_INPUT
    except ModuleNotFoundError as error:
        complain(f"Error: Python finds no package '{error.name}'. Install Leak Locator with pip, which brings it.")
        return 1
    except MemoryError:
        complain("Error: Out of memory. Try shorter periods, or --estimator hydraulic.")
        return 1
    except KeyboardInterrupt:
        complain("Interrupted.")
        return INTERRUPTED
    return 0


def _setup(arguments: argparse.Namespace) -> Setup:
    given = {}
    for option in JOBS[arguments.command]:
        if option.flag and (typed := getattr(arguments, option.key)) is not None:
            try:
                given[option] = option.parse(list(map("|".join, typed)) if option.kind is Kind.FOR_FILE else typed)
            except InputError as error:
                raise InputError("{flag}: {problem}", flag=option.flag, problem=error) from None
    setup = fill(arguments.command, arguments.setup, given)
    leaks = setup.simulation.pipe_leaks + setup.simulation.node_leaks
    for names, are_idle, remedy in (
        (
            ["crs", *FOR_LAYERS_ALONE, "tolerance", "fields", *setup.assets],
            not setup.has_network,
            "a network. Name an INP file",
        ),
        (["fields", "meanings"], not setup.layers, "layers. Give them too"),
        ([*FOR_LAYERS_ALONE, "tolerance"], setup.inp, "layers without an INP file. Give only those"),
        (["random_leaks", "leak_lps"], leaks, "leaks that are drawn at random. Name none"),
    ):
        if idle := [OPTIONS[name].flag for name in names if are_idle and given.get(OPTIONS[name]) not in (None, "")]:
            raise InputError("{flag} is for {remedy}, or leave it out.", flag=idle[0], remedy=remedy)
    return setup


def _option_for(error: InputError, command: str) -> str:
    """Messages name a setting in words, for the dock's sake too. This adds how to give it here."""
    setting = error.setting if isinstance(error, AmbiguousInput) else ""
    if setting in FIELD_ROLES:
        return f" Use --field {setting}=VALUE."
    return f" Use {OPTIONS[setting].flag}." if OPTIONS.get(setting) in JOBS[command] else ""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)  # so that a new option breaks nobody's script

    def _print_message(self, message: str, file: Any = None) -> None:
        (say if file is sys.stdout else complain)(message.rstrip("\n"))

    def error(self, message: str) -> Any:
        self.exit(BAD_INPUT, f"Error: {message}. See {self.prog} --help.")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="leaklocator", description="Shows where to look for a leak in a water network.")
    parser.add_argument("--version", action="version", version=f"leaklocator {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, (purpose, usage) in _COMMANDS.items():
        description = f"{purpose[0].upper()}{purpose[1:]}."
        command = commands.add_parser(name, help=purpose, description=description, usage=f"%(prog)s {usage} [options]")
        add = command.add_argument
        add("--setup", metavar="FILE", default="", help=f"{SETUP.label}: {SETUP.help}")
        add("--save-setup", metavar="FILE", help="Save the setup of this run, once it has succeeded.")
        if usage.endswith("--out DIR"):
            add(
                "--out",
                required=True,
                metavar="DIR",
                help="The folder for the results, which replace an earlier run's.",
            )
            add("--quiet", action="store_true", help="Print only warnings and errors.")
        if name == "export":
            add("--to", required=True, metavar="FILE.inp", help="The model to write.")
        if name == "check":
            add("--json", action="store_true", help="Print the report as JSON.")
        groups = {section: command.add_argument_group(section) for section in dict.fromkeys([*SECTIONS, name])}
        for option in JOBS[name]:
            if option.flag:
                _add(groups[_SECTION_OF.get(option, "readings" if option in FEEDS else name)], option)
    return parser


def _add(group: Any, option: Option) -> None:
    """Its value stays text, and is None unless it is given."""
    kind, choices = option.kind, "|".join(filter(None, option.choices))
    usual = f" Default: {option.text(option.default)}." if option.default and kind is not Kind.SWITCH else ""
    text = f"{option.label}: {option.help}{usual}".replace("%", "%%")
    form = option.form or choices or ("N" if kind is Kind.WHOLE else kind.name)
    if option.flag == option.key:
        group.add_argument(option.key, nargs="?", metavar=form, help=text)
        return
    ways: dict[Kind, dict[str, Any]] = {
        Kind.SWITCH: {"action": "store_const", "const": "yes"},
        **{each: {"nargs": 2, "metavar": tuple(form.split())} for each in (Kind.RANGE, Kind.PLACE)},
        Kind.FOR_FILE: {"nargs": 2, "action": "append", "metavar": ("FILE", "NAME=VALUE")},
    }
    way = ways.get(kind, {"nargs": "+", "action": "extend"} if kind.is_list else {})
    group.add_argument(option.flag, dest=option.key, help=text, **{"metavar": form, **way})
