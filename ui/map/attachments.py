"""Files kept inside the QGIS project.

QGIS holds them in a temporary folder while the project is open, and saves them in the .qgz (or in
NAME_attachments.zip beside a .qgs). So they follow the project wherever and whenever it is saved.
A file is never changed once attached: an open GeoPackage keeps its edits in a journal that QGIS would not save.
"""

from __future__ import annotations

import re
import shutil
import tempfile
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Callable

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDataProvider,
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtXml import QDomDocument, QDomElement

from ...errors import InputError
from ..tables.captions import caption
from ..tables.sheets import Sheet, open_layer, write_geopackage

Style = Callable[[QgsVectorLayer], None]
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
        template = "Cannot store the layers in {folder}: {cause}. Free some space there and try again."
        raise InputError(template, folder=tempfile.gettempdir(), cause=error.strerror or error) from error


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


def _spelt(path: str) -> str:
    """The path as layers hold it; see `Keeper`."""
    root, _, rest = path.partition("/")
    return f"{root}/./{rest}" if Keeper.at_work else path


def _split(source: str) -> tuple[str, str]:
    """A layer's file name, and what follows it in the layer's source."""
    path, bar, rest = source.partition("|")
    return re.split(r"[/\\:]", path)[-1], bar + rest


def repoint(layer: QgsVectorLayer, geopackage: str) -> None:
    """Have the layer read its table from this attached file, keeping its style, filter and CRS."""
    crs = layer.crs()
    source = _spelt(geopackage) + _split(layer.source())[1]
    layer.setDataSource(source, layer.name(), "ogr", QgsDataProvider.ProviderOptions())
    layer.setCrs(crs)
    layer.triggerRepaint()


def add_layer(
    project: QgsProject, group: QgsLayerTreeGroup, file: str, sheet: Sheet, style: Style, title: str
) -> QgsVectorLayer:
    """Put a sheet of the attached `file` at the bottom of the group."""
    layer = attached_layer(file, sheet.name, sheet.crs)
    style(layer)
    caption(layer)
    layer.setName(title)
    project.addMapLayer(layer, False)
    group.addLayer(layer)
    return layer


def attached_layer(geopackage: str, table: str, crs: QgsCoordinateReferenceSystem) -> QgsVectorLayer:
    """A read-only layer on one table of an attached GeoPackage."""
    layer = open_layer(f"{_spelt(geopackage)}|layername={table}", table)
    layer.setCrs(crs)
    layer.setReadOnly(True)
    return layer


def is_ours(layer: QgsMapLayer) -> bool:
    return f"_{_MARK}" in _split(layer.source())[0]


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


class Keeper:
    """Looks after the attachments of the open project, from when it is made until `stop`.

    It prunes them at each save. It also spares the user a false alarm: QGIS takes any layer whose path starts with
    the temporary folder's for one that will be lost, marks it so, and warns on closing even a saved project. So while
    the project is open, layers spell that path with an extra "/.", and the saved project gets QGIS's own spelling.
    """

    at_work = False

    def __init__(self, project: QgsProject) -> None:
        self._project = project
        Keeper.at_work = True
        project.readProject.connect(self._respell)
        project.writeProject.connect(self._prune)
        project.writeMapLayer.connect(self._save_source)
        self._respell()

    def stop(self) -> None:
        self._project.readProject.disconnect(self._respell)
        self._project.writeProject.disconnect(self._prune)
        self._project.writeMapLayer.disconnect(self._save_source)
        Keeper.at_work = False
        self._respell()

    def _files(self) -> dict[str, str]:
        return {Path(path).name: path for path in self._project.attachedFiles() if _MARK in Path(path).name}

    def _respell(self, _document: QDomDocument | None = None) -> None:
        files, was_dirty = self._files(), self._project.isDirty()
        for layer in self._project.mapLayers().values():
            if path := files.get(_split(layer.source())[0]):
                repoint(layer, path)
        self._project.setDirty(was_dirty)

    def _prune(self, _document: QDomDocument) -> None:
        prune(self._project)

    def _save_source(self, _layer: QgsMapLayer, element: QDomElement, _document: QDomDocument) -> None:
        text = element.firstChildElement("datasource").firstChild()
        name, rest = _split(text.nodeValue())
        if path := self._files().get(name):
            text.setNodeValue(self._project.writePath(path) + rest)
