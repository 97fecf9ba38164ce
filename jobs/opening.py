"""How a setup's layers are opened. It is all that differs between QGIS and the rest."""

from __future__ import annotations

import os
from collections.abc import Hashable
from typing import Any

import numpy as np

from ..errors import InputError
from ..formats.layers.features import Layer
from ..formats.readings.options import ReadOptions
from ..formats.results import vector
from .setup import Setup


def file_stamp(path: str) -> Hashable:
    """It changes when the file does."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return path
    return path, status.st_size, status.st_mtime_ns, status.st_ctime_ns


class Opener:
    """Opens files, with geopandas and pyproj. QGIS has a subclass, since those crash its worker threads on Windows."""

    def wkt(self, crs: str) -> str:
        """Refuses an unknown CRS."""
        return vector.parse_crs(crs).to_wkt("WKT1_GDAL") or ""

    def reproject(self, xy: np.ndarray, source: str, target: str) -> np.ndarray:
        return vector.reproject(xy, source, target)

    def junctions_and_pipes(self, setup: Setup) -> tuple[Layer, Layer]:
        """In one projected CRS. One that the setup lacks is NO_LAYER."""
        from ..formats.layers.gis import read_layers

        vector.load_pyproj()
        return read_layers(setup.junctions or None, setup.pipes or None, to_crs=setup.crs or None)

    def asset(self, layer: str, kind: str, crs: str | None, options: ReadOptions, warnings: list[str]) -> Layer:
        """One of the utility's other layers, in the network's `crs`."""
        from ..formats.assets.tables import read_asset_file

        vector.load_pyproj()
        return read_asset_file(layer, kind, crs, options, warnings)

    def table(self, layer: str) -> tuple[str, list[list[Any]]]:
        """The name of a table of readings, and its rows below its field names."""
        raise InputError("A table of readings is no longer in the project. Take it off the list.")

    def stamp(self, layer: str) -> Hashable:
        """It changes when the table does."""
        return layer
