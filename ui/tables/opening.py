"""A setup's layers, opened with QGIS."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...errors import InputError, some_of
from ...formats.layers.features import NO_LAYER, Layer
from ...formats.readings.options import ReadOptions
from ...jobs.opening import Opener
from ...jobs.setup import Setup
from .geometry import crs_from, reprojector
from .sheets import open_layer
from .user_layers import Source, table_rows, to_layer, working_crs


class QgisOpener(Opener):
    """A layer is a key of `sources`, or else a file."""

    def __init__(self, sources: Mapping[str, Source], context: QgsCoordinateTransformContext) -> None:
        self.sources, self.context = sources, context

    def source(self, layer: str, geometry: str) -> Source:
        return self.sources[layer] if layer in self.sources else open_file(layer, geometry)

    def read(self, source: Source, crs: QgsCoordinateReferenceSystem) -> Layer:
        return to_layer(source, crs, context=self.context)

    def wkt(self, crs: str) -> str:
        if not (found := crs_from(crs)).isValid():
            raise InputError("'{crs}' is not a known coordinate system. Give a code such as EPSG:3003.", crs=crs)
        return found.toWkt()

    def reproject(self, xy: Any, source: str, target: str) -> Any:
        return reprojector(self.context)(xy, source, target)

    def junctions_and_pipes(self, setup: Setup) -> tuple[Layer, Layer]:
        points = self.source(setup.junctions, "point") if setup.junctions else None
        lines = self.source(setup.pipes, "line") if setup.pipes else None
        crs = working_crs([lines, points], crs_from(setup.crs))
        junctions, pipes = (NO_LAYER if each is None else self.read(each, crs) for each in (points, lines))
        return junctions, pipes

    def asset(self, layer: str, kind: str, crs: str | None, options: ReadOptions, warnings: list[str]) -> Layer:
        from ...formats.assets.tables import is_table, read_asset_file

        if layer not in self.sources and is_table(layer, kind):
            return read_asset_file(layer, kind, crs, options, warnings)
        return self.read(self.source(layer, "polygon" if kind == "districts" else "point"), crs_from(crs))

    def table(self, layer: str) -> tuple[str, list[list[Any]]]:
        source = self.sources.get(layer)
        return super().table(layer) if source is None else (source.sourceName(), table_rows(source))


def open_file(layer: str, geometry: str) -> QgsVectorLayer:
    """FILE|NAME, or FILE if only one of its layers has this `geometry`: "point", "line" or "polygon"."""
    file, _, name = (layer, "", "") if os.path.exists(layer) else layer.partition("|")
    listed = [] if name else QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers(file)
    if len(names := list(dict.fromkeys(each.name() for each in listed))) > 1:
        suitable = [each.name() for each in listed if geometry in QgsWkbTypes.displayString(each.wkbType()).lower()]
        if len(suitable) != 1:
            template = "{file} has the layers {names}. Name one, as in '{name}|{layer}'."
            raise InputError(template, file=file, names=some_of(names, 20), name=Path(file).name, layer=names[0])
        name = suitable[0]
    name = name.removeprefix("layername=")
    opened = open_layer(f"{file}|layername={name}" if name else file, name or Path(file).stem)
    if not opened.isValid():
        raise InputError("QGIS cannot open {layer} as a layer. Check its name and folder in the setup.", layer=layer)
    return opened
