"""Leak Locator: where to look for a leak in a water network.

The names in `__all__` are the Python API (docs/python.md). Each is imported on first use, so that QGIS can
load the plugin before its dependencies are installed.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_MODULE_OF = {
    "InputError": "errors",
    "Cancelled": "errors",
    "Period": "estimator.model.readings",
    "Settings": "estimator.settings",
    "calibrate": "estimator.calibration.calibrate",
    "locate": "estimator.locate",
    "detect": "estimator.onsets.detect",
    "detect_inflows": "estimator.onsets.detect",
    "read_inflows": "formats.inflows.reader",
    "read_meters": "formats.inflows.meters",
    "write_onsets": "formats.results.folders",
    "ReadOptions": "formats.readings.options",
    "parse_period": "formats.readings.timestamps",
    "read_hydrant_tests": "formats.hydrants",
    "read_inp": "formats.inp.reader",
    "run_setup": "jobs.running",
    "read_readings": "formats.readings.reader",
    "read_sensors": "formats.readings.sensors",
    "write_calibration": "formats.results.calibration",
    "write_results": "formats.results.folders",
}
__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


def classFactory(iface: Any) -> Any:
    """What QGIS calls to load the plugin."""
    from .ui.install.dependencies import activate

    activate()

    from .plugin import Plugin

    return Plugin(iface)
