"""A thin wrapper round the EPANET 2.2 library that comes with wntr. Values are in the file's units; indices from 1."""

from __future__ import annotations

import ctypes
import locale
import os
import sys
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from ctypes import byref, c_double, c_int, c_long, c_void_p
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from .library import find_library

LONGEST_ID = 31
_LONGEST_FOLDER = 240  # bytes; EPANET cuts paths at 259
_OTHER_SCRATCH = ("ProgramData", "PUBLIC")  # variables that name folders in which any Windows user may write
_PARSER = threading.Lock()  # EPANET's parser calls strtok and ctime, whose state all threads share


class Count(IntEnum):
    NODES = 0
    LINKS = 2
    PATTERNS = 3
    CONTROLS = 5
    RULES = 6


class NodeValue(IntEnum):
    ELEVATION = 0
    EMITTER = 3
    TANK_LEVEL = 8
    DEMAND = 9
    HEAD = 10
    PATTERN = 2
    TANK_DIAMETER = 17
    VOLUME_CURVE = 19
    MIN_LEVEL = 20
    MAX_LEVEL = 21
    CAN_OVERFLOW = 26


class LinkValue(IntEnum):
    DIAMETER = 0
    LENGTH = 1
    ROUGHNESS = 2
    MINOR_LOSS = 3
    INITIAL_STATUS = 4
    INITIAL_SETTING = 5
    FLOW = 8
    SETTING = 12
    SPEED_PATTERN = 15
    STATE = 16
    PUMP_POWER = 18
    PUMP_CURVE = 19


class LinkState(IntEnum):
    """Two of the values of LinkValue.STATE. The lower ones mean shut by the water, not by a control."""

    CLOSED = 2
    ACTIVE = 4


class Option(IntEnum):
    TRIALS = 0
    ACCURACY = 1
    EMITTER_EXPONENT = 3
    DEMAND_MULTIPLIER = 4
    HEAD_LOSS_FORMULA = 7
    VISCOSITY = 13
    EXTRA_TRIALS = 14


class Time(IntEnum):
    DURATION = 0
    HYDRAULIC_STEP = 1
    PATTERN_STEP = 3
    PATTERN_START = 4
    REPORT_STEP = 5
    REPORT_START = 6
    START_CLOCK = 10


class EpanetError(RuntimeError):
    """EPANET returned an error. `report` is what it wrote about a file that it would not open."""

    def __init__(self, code: int, report: str = "") -> None:
        text = ctypes.create_string_buffer(256)
        _library().EN_geterror(code, text, 255)
        super().__init__(text.value.decode("latin-1") or f"Error {code}")
        self.code = code
        self.report = report


@cache
def _library() -> ctypes.CDLL:
    path = find_library()
    if path is None:
        raise InputError(
            "The EPANET library is not installed. Install wntr 1.3.2 or later, which brings it for Windows, macOS "
            "and Linux on x86-64."
        )
    try:
        return ctypes.CDLL(str(path))
    except OSError as error:
        template = "The EPANET library {path} cannot be loaded ({error}). Install it again."
        raise InputError(template, path=path, error=error) from error


def _native_path(folder: str) -> bytes | None:
    """The folder as C's fopen needs it, or None if it cannot be spelled so."""
    if sys.platform == "win32":
        short = ctypes.create_unicode_buffer(1024)
        if 0 < ctypes.windll.kernel32.GetShortPathNameW(folder, short, len(short)) < len(short):
            folder = short.value
        if not folder.isascii():  # fopen would read it in a code page that may lack the letter
            return None
    native = os.fsencode(folder)
    return native if len(native) <= _LONGEST_FOLDER else None


@contextmanager
def _scratch_folder() -> Iterator[tuple[Path, bytes]]:
    """A private temporary folder that EPANET can reach. On Windows the usual one holds the user's name."""
    others = [os.environ.get(name) for name in _OTHER_SCRATCH]
    for parent in [None, *filter(None, others)]:
        try:
            scratch = tempfile.TemporaryDirectory(prefix="leaklocator-", dir=parent)
        except OSError:
            continue
        with scratch as folder:
            native = _native_path(folder)
            if native is not None:
                yield Path(folder), native + os.fsencode(os.sep)
                return
    raise InputError(
        "There is no temporary folder that EPANET can use. Set the TMPDIR environment variable to a writable folder "
        "with a short name in plain letters."
    )


@contextmanager
def _decimal_points() -> Iterator[None]:
    """EPANET reads numbers in the process's locale, which QGIS may have set to one with decimal commas."""
    if locale.localeconv()["decimal_point"] == ".":
        yield
        return
    before = locale.setlocale(locale.LC_NUMERIC)
    locale.setlocale(locale.LC_NUMERIC, "C")
    try:
        yield
    finally:
        locale.setlocale(locale.LC_NUMERIC, before)


@contextmanager
def open_model(text: str | bytes) -> Iterator[Model]:
    """Open an INP file's bytes, or its ASCII text. Each model is separate, so threads may each use their own."""
    library = _library()
    with _scratch_folder() as (folder, native):
        try:
            (folder / "m.inp").write_bytes(text if isinstance(text, bytes) else text.encode("ascii"))
        except OSError as error:
            template = "Cannot write to {folder}: {cause}. Free some space there."
            raise InputError(template, folder=folder.parent, cause=error.strerror) from error
        handle = c_void_p()
        with _PARSER, _decimal_points() if isinstance(text, bytes) else nullcontext():
            library.EN_createproject(byref(handle))
            code = library.EN_open(handle, native + b"m.inp", native + b"m.rpt", b"")
        try:
            if code <= 100:
                yield Model(library, handle)
        finally:
            library.EN_close(handle)  # deleting alone leaves the files open if the model was refused
            library.EN_deleteproject(handle)
        if code > 100:
            report = folder / "m.rpt"  # complete only now that the project is closed
            raise EpanetError(code, report.read_text("latin-1") if report.exists() else "")


class Model:
    """An open EPANET project. Function names are EPANET's, less their "EN_"."""

    def __init__(self, library: ctypes.CDLL, handle: c_void_p) -> None:
        self._library = library
        self._handle = handle

    def call(self, function: str, *arguments: Any) -> None:
        """Codes up to 100 are EPANET's warnings, and are passed over."""
        passed = [
            c_double(a) if isinstance(a, float) else int(a) if isinstance(a, np.integer) else a for a in arguments
        ]
        code = getattr(self._library, "EN_" + function)(self._handle, *passed)
        if code > 100:
            raise EpanetError(code)

    def get(self, function: str, *arguments: Any, returns: str) -> list[Any]:
        """Call a getter. `returns` has a letter for each of its outputs: int, long or double."""
        outputs: list[Any] = [{"i": c_int, "l": c_long, "d": c_double}[letter]() for letter in returns]
        self.call(function, *arguments, *map(byref, outputs))
        return [output.value for output in outputs]

    def integer(self, function: str, *arguments: Any) -> int:
        return self.get(function, *arguments, returns="i")[0]

    def number(self, function: str, *arguments: Any) -> float:
        return self.get(function, *arguments, returns="d")[0]

    def count(self, what: Count) -> int:
        return self.integer("getcount", what)

    def time(self, what: Time) -> int:
        return self.get("gettimeparam", what, returns="l")[0]

    def set_time(self, what: Time, seconds: float) -> None:
        self.call("settimeparam", what, c_long(int(seconds)))

    def ids(self, function: str, what: Count) -> list[str]:
        text = ctypes.create_string_buffer(8 * LONGEST_ID)
        getter = getattr(self._library, "EN_" + function)
        names = []
        for index in range(1, self.count(what) + 1):
            getter(self._handle, index, text)
            names.append(text.value.decode("ascii"))
        return names

    def node_values(self, what: NodeValue, nodes: Iterable[int]) -> np.ndarray:
        return self._values(self._library.EN_getnodevalue, what, nodes)

    def link_values(self, what: LinkValue, links: Iterable[int]) -> np.ndarray:
        return self._values(self._library.EN_getlinkvalue, what, links)

    def _values(self, getter: Any, what: int, indices: Iterable[int]) -> np.ndarray:
        value, code, values = c_double(), int(what), []
        pointer = byref(value)
        for index in map(int, indices):
            error = getter(self._handle, index, code, pointer)
            if error > 100:
                raise EpanetError(error)
            values.append(value.value)
        return np.array(values, float)

    def set_base_demands(self, demands: Iterable[tuple[int, int, float]]) -> None:
        """Each is a node, one of its demand categories, and the demand."""
        setter = self._library.EN_setbasedemand
        for node, category, demand in demands:
            if (error := setter(self._handle, node, category, c_double(demand))) > 100:
                raise EpanetError(error)

    def curve(self, index: int) -> np.ndarray:
        """(k, 2)"""
        points = range(1, self.integer("getcurvelen", index) + 1)
        return np.array([self.get("getcurvevalue", index, point, returns="dd") for point in points]).reshape(-1, 2)

    def pattern(self, index: int) -> np.ndarray:
        periods = range(1, self.integer("getpatternlen", index) + 1)
        return np.array([self.number("getpatternvalue", index, period) for period in periods] or [1.0])

    @contextmanager
    def run(self, duration: float, *, goes_on: bool = True) -> Iterator[Iterator[int]]:
        """Gives the time in s after each solved step, when the model holds that step's results.

        It `goes_on` past a step that does not balance, or else does as its file says.
        """
        self.set_time(Time.DURATION, duration)
        if goes_on:
            self.call("setoption", Option.EXTRA_TRIALS, 10.0)
        with _PARSER:
            self.call("openH")
        try:
            self.call("initH", 10)  # fresh flows, and no results file
            yield self._steps()
        finally:
            self.call("closeH")

    def solve_again(self) -> None:
        """During a run: the same step, after a change to the model."""
        self.get("runH", returns="l")

    def _steps(self) -> Iterator[int]:
        now = c_long()
        while True:
            self.call("runH", byref(now))
            yield now.value
            if self.get("nextH", returns="l")[0] <= 0:
                return
