"""Files kept inside the QGIS project.

QGIS holds them in a temporary folder while the project is open, and saves them in the .qgz (or in
NAME_attachments.zip beside a .qgs). So they follow the project wherever and whenever it is saved.
A file is never changed once attached: an open GeoPackage keeps its edits in a journal that QGIS would not save.
"""

from __future__ import annotations

import shutil
import tempfile
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from qgis.core import QgsCoordinateReferenceSystem, QgsLayerTreeGroup, QgsMapLayer, QgsProject, QgsVectorLayer

from ..errors import InputError
from .sheets import Sheet, open_layer, write_geopackage
from .text import tr

_MARK = "leaklocator-"  # in the name of every file of ours
GROUP_FILE = "leaklocator/file"  # the property in which a layer group names a file that it needs


class Scratch:
    """A temporary folder that lasts as long as this object."""

    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix=_MARK))
        weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)


@contextmanager
def storing() -> Iterator[None]:
    """Turn a failure to write in the temporary folder into a message."""
    try:
        yield
    except OSError as error:
        message = tr("Cannot store the layers in {folder}: {cause}. Free some space there and try again.")
        raise InputError(message.format(folder=tempfile.gettempdir(), cause=error.strerror or error)) from error


def attach(project: QgsProject, path: Path) -> str:
    """Copy the file into the project, and return the copy's path."""
    with storing():
        copy = project.createAttachedFile(_MARK + path.name)
        shutil.copyfile(path, copy)
    return copy


def attach_sheets(project: QgsProject, sheets: Sequence[Sheet]) -> str:
    """Put the sheets into the project as a GeoPackage, and return its path."""
    with storing():
        scratch = Scratch()
        write_geopackage(sheets, scratch.folder / "layers.gpkg")
    return attach(project, scratch.folder / "layers.gpkg")


def source(geopackage: str, table: str) -> str:
    return f"{geopackage}|layername={table}"


def add_layer(project: QgsProject, group: QgsLayerTreeGroup, layer: QgsVectorLayer) -> None:
    project.addMapLayer(layer, False)
    group.addLayer(layer)


def attached_layer(geopackage: str, table: str, crs: QgsCoordinateReferenceSystem) -> QgsVectorLayer:
    """A read-only layer on one table of an attached GeoPackage."""
    layer = open_layer(source(geopackage, table), table)
    layer.setCrs(crs)
    layer.setReadOnly(True)
    return layer


def is_ours(layer: QgsMapLayer) -> bool:
    return f"_{_MARK}" in Path(layer.source().split("|")[0]).name


def groups(parent: QgsLayerTreeGroup) -> Iterator[QgsLayerTreeGroup]:
    """Every group below `parent`, from the top down."""
    for group in parent.findGroups():
        yield group
        yield from groups(group)


def prune(project: QgsProject) -> None:
    """Drop the files of ours that no layer or group uses any more."""
    used = [layer.source() for layer in project.mapLayers().values()]
    used += [str(group.customProperty(GROUP_FILE, "")) for group in groups(project.layerTreeRoot())]
    for path in project.attachedFiles():
        name = Path(path).name
        if f"_{_MARK}" in name and not any(name in text for text in used):
            project.removeAttachedFile(path)
