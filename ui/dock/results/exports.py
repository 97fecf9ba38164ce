"""The menu that saves a result for the office and for the crew."""

from __future__ import annotations

from pathlib import Path
from typing import Callable

from qgis.PyQt.QtWidgets import QMenu, QPushButton

from ....estimator.result import Result
from ...export import gis_files
from ...text import rich, tr
from ..state import sensor_layer
from ..state.session import Session
from ..widgets import controls


class ExportButton(QPushButton):
    def __init__(self, session: Session, current: Callable[[], Result | None]) -> None:
        super().__init__(tr("Export"))
        self._session, self._current = session, current
        self.setToolTip(rich(tr("Save this run as GIS files, or as a report or waypoints for the crew.")))
        self.setMenu(QMenu(self))
        for title, name in (
            (tr("Shapefiles"), "candidates.shp"),
            (tr("GeoPackage"), "results.gpkg"),
            (tr("PDF report"), "report.pdf"),
            (tr("GeoJSON of the pipes to search"), "search.geojson"),
            (tr("KML, for Google Earth"), "search.kml"),
            (tr("GPX, for a GPS"), "search.gpx"),
        ):
            if name.endswith(".pdf"):
                self.menu().addSeparator()
            action = self.menu().addAction(f"{title}…")
            action.triggered.connect(lambda _, title=title, name=name: self._save(title, name))

    def _save(self, title: str, name: str) -> None:
        result = self._current()
        path = None if result is None else controls.ask_to_save(self, title, name, gis_files.targets)
        if result is None or path is None:
            return
        with self._session.reporting():
            with controls.waiting():
                self._write(result, path)
            self._session.told.emit(tr("Saved {path}.").format(path=path))

    def _write(self, result: Result, path: Path) -> None:
        project = self._session.project
        if path.suffix.lower() == ".pdf":
            from ...export import report

            background = [layer for layer in report.background_layers(project) if not sensor_layer.is_ours(layer)]
            report.write_report(result, path, project=project, background=background)
        else:
            gis_files.export(result, path, context=project.transformContext())
