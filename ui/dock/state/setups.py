"""Between the dock's inputs, whose layers are the project's, and a setup, whose layers are files."""

from __future__ import annotations

import os
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from qgis.core import QgsProject, QgsProviderRegistry, QgsVectorLayer

from ....errors import InputError, Message, joined
from ....estimator.model.network import Network
from ....formats.assets.places import places_of
from ....formats.assets.tables import is_table
from ....jobs.declarations import OPTIONS
from ....jobs.loading import Loader
from ....jobs.setup import Feed, Setup
from ...map import attachments
from ...tables.geometry import crs_of
from ...tables.opening import QgisOpener, open_file
from .inputs import Inputs
from .loading import Loaded


def to_setup(loaded: Loaded, project: QgsProject) -> Setup:
    """It gives the same run without the project. Refuses the layers that no file stands for."""
    inputs, network = loaded.inputs.in_use(), loaded.model.network
    for kind in ("junctions", "pipes"):  # those that were made from the INP only repeat it
        if inputs.inp and (layer := project.mapLayer(getattr(inputs, kind))) is not None and attachments.is_ours(layer):
            inputs = inputs.with_layer(kind, "")
    refused: list[Message] = []

    def file_of(layer_id: str, kind: str) -> str:
        layer = project.mapLayer(layer_id)
        if layer is None or not layer.isValid():
            raise InputError("A layer or table that was chosen is no longer in the project. Choose another, or none.")
        if obstacle := _obstacle(layer, kind, inputs, network, project):
            refused.append(Message("{layer}: {problem}", layer=layer.name(), problem=obstacle))
        return _file(layer, kind)

    def as_file(feed: Feed) -> Feed:
        path, _, sheet = file_of(feed.layer, "readings").partition("|")
        return Feed(feed.kind, path, options=replace(feed.options, sheet=sheet or None))

    files = {kind: file_of(layer_id, kind) for kind, layer_id in inputs.layers.items()}
    feeds = tuple(as_file(feed) if feed.layer else feed for feed in inputs.feeds)
    if refused:
        template = (
            "The setup was not saved, since it can only name files. {problems} Right-click each, choose Export > Save "
            "Features As (a GeoPackage, or CSV for readings), and choose the saved layer here in its place."
        )
        raise InputError(template, problems=joined(refused))
    # Sensors that stand as a layer has them are not listed, so that they go on following it.
    sited, picked = inputs.sited or (), {sensor.column for sensor in inputs.sensors}
    left_out = {each.column: each for each in (*loaded.proposed, *sited, *inputs.unpicked) if each.column not in picked}
    tags = {sensor.tag for sensor in (*inputs.sensors, *left_out.values())}
    return replace(
        inputs.with_layers(files),
        crs=(network and network.crs) or inputs.crs,
        feeds=feeds,
        sensors=tuple(sensor for sensor in inputs.sensors if sensor not in sited),
        unpicked=tuple(left_out.values()),
        settings=replace(inputs.settings, trusted=tuple(tag for tag in inputs.settings.trusted if tag in tags)),
    )


def _parts(layer: QgsVectorLayer) -> dict[str, str]:
    is_file = layer.providerType() in ("ogr", "delimitedtext") and not attachments.is_ours(layer)
    return QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()) if is_file else {}


def _file(layer: QgsVectorLayer, kind: str) -> str:
    """FILE or FILE|NAME. A table has no name within its file, but for a sheet of readings."""
    path, name = (_parts(layer).get(key) or "" for key in ("path", "layerName"))
    has_name = name and (not is_table(path, kind) or (kind == "readings" and path.lower().endswith((".xlsx", ".xlsm"))))
    return os.path.normpath(path) + (f"|{name}" if has_name else "")


def _obstacle(layer: QgsVectorLayer, kind: str, inputs: Inputs, network: Network | None, project: QgsProject) -> str:
    """Why its file would give something else than the layer does; "" if it would not."""
    parts, own_crs = _parts(layer), layer.dataProvider().crs()
    path = parts.get("path") or ""
    if not os.path.exists(path) or parts.get("vsiPrefix"):
        return Message("it has no file of its own.")
    if layer.subsetString() or parts.get("geometryType") or parts.get("layerId"):
        return Message("it shows only a part of its file.")
    if layer.isModified() or layer.fields().names() != layer.dataProvider().fields().names():
        return Message("it has edits, or joined or virtual fields, that are not in its file.")
    if is_table(path, kind) != (kind == "readings") and kind in ("readings", "junctions", "pipes"):
        return Message("its file is of another format.")
    if kind == "readings" or network is None or not layer.isSpatial():
        return ""
    if not is_table(path, kind):
        is_same = layer.crs() == (own_crs if own_crs.isValid() else crs_of(network)) or not layer.crs().isValid()
        return "" if is_same else Message("its CRS is not the one in its file.")
    opener = QgisOpener({layer.id(): layer}, project.transformContext())
    with suppress(InputError):
        both = (opener.asset(name, kind, network.crs, inputs.options, []) for name in (path, layer.id()))
        here, there = (places_of(each, network, opener.reproject) for each in both)
        if here.shape == there.shape and np.allclose(here, there, rtol=0, atol=0.01, equal_nan=True):
            return ""
    return Message("its places cannot be told from its file alone.")


def to_inputs(setup: Setup, project: QgsProject) -> Inputs:
    """Adds the layers that the project lacks, unless the setup is refused."""
    loader = Loader(setup)
    periods: dict[str, Any] = {
        name: loader.period(text) for name in ("baseline", "event", "period") if (text := getattr(setup, name))
    }
    if periods.get("period") == periods.get("baseline"):  # the dock's first choice, which then follows the baseline
        periods["period"] = None
    sensors = loader.listed_sensors()
    layers = {kind: _layer(name, kind, project) for kind, name in setup.layers.items()}
    project.addMapLayers([layer for layer in layers.values() if project.mapLayer(layer.id()) is None])
    inputs = Inputs(**vars(setup) | periods).with_layers({kind: layer.id() for kind, layer in layers.items()})
    return replace(inputs, sensors=sensors, sensors_table="", onset="", sited=None)


def _layer(name: str, kind: str, project: QgsProject) -> QgsVectorLayer:
    opened = open_file(name, OPTIONS[kind].geometry or "point")
    opened.setOpacity(0.2 if kind == "districts" else 1.0)
    present = (each for each in project.mapLayers().values() if isinstance(each, QgsVectorLayer) and each.isValid())
    return next(
        (each for each in present if _file(each, kind) == _file(opened, kind) and not each.subsetString()), opened
    )
