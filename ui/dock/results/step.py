"""The last step: what a run found, and what the crew found since."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.PyQt.QtCore import Qt, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QDockWidget, QTabWidget, QWidget

from ....errors import InputError
from ....estimator.causes.ranking import Candidate
from ....estimator.result import Result
from ...map import result_layers, styles
from ...map.result_layers import Run
from ...tables.captions import fact_titles
from ...text import tr
from ..state import layer_tree
from ..state.selection import Selection
from ..state.session import Session
from ..widgets import controls
from ..widgets.controls import GREY, Note, Notes, button, column, combo, fill, icon_button, label, panel, row
from ..widgets.table import Look, Table
from . import cards, standing
from .exports import ExportButton
from .plot import ResultPlot
from .running import Outcome
from .verdict import Decisions, Verdict


class ResultsStep(QWidget):
    run_wanted = pyqtSignal()
    calibration_wanted = pyqtSignal()
    record_wanted = pyqtSignal(object)  # Run
    dry_changed = pyqtSignal(object, object, object)  # Result, and the pipes that were marked and un-marked
    shown = pyqtSignal()  # another run, or none

    def __init__(self, session: Session, selection: Selection, iface: Any) -> None:
        super().__init__()
        self._session, self._selection, self._iface = session, selection, iface
        self._runs: dict[str, Run] = {}  # newest first; kept, since each holds its result once it is read
        self.run: Run | None = None
        self.result: Result | None = None

        self.runs = combo(tip=tr("Each run has a layer group of its own. Choose one to show it alone."))
        self.runs.activated.connect(lambda _: self._switch(self._runs[self.runs.currentData()]))
        self.delete = icon_button("mActionDeleteSelected", tr("Remove this run from the project"), self._delete)
        self.views = combo(tip=tr("What the map's colours show."))
        self.views.activated.connect(lambda _: self._set_view())
        self.zoom = icon_button("mActionZoomToLayer", tr("Zoom to the search area and the other causes"), self._zoom)
        self.animate = icon_button("propertyicons/temporal", tr("Step through the event on the map"), self._animate)
        self.export = ExportButton(session, lambda: self.result)
        self.stale = ""  # why the run no longer matches the inputs
        self.standing = Notes()
        self.standing.acted.connect(self._bring_back)
        self.verdict = Verdict(session, selection)
        self.verdict.run_wanted.connect(self.run_wanted)
        self.decisions = Decisions(session)
        self.details = Notes(most=30)
        self.details.located.connect(selection.zoom_to)
        self.details.acted.connect(lambda _: self.calibration_wanted.emit())

        self.candidates = Table(cards.candidate_columns(self._tick_dry, self._fact), stretch=1, look=self._look)
        self.candidates.chosen.connect(self._zoom_to_candidates)
        self.dry = button(
            tr("Mark selected dry"),
            tr("The crew found no leak on the pipes that are selected here or on the map. The rest are ranked again."),
            self._mark_dry,
        )
        self.undo_dry = icon_button("mActionUndo", tr("Take back all the dry marks"), lambda: self._set_dry(()))
        self.keep = button(
            tr("Add to record"),
            tr("Note this run's leaks as suspected in the leak record, which outlives runs."),
            lambda: self.record_wanted.emit(self.run),
        )
        self.keep.setMinimumWidth(4 * self.fontMetrics().height())
        self.plot = ResultPlot()
        self.plot.picked.connect(selection.reveal)
        self.comparison = Table(cards.run_columns(), stretch=0, look=lambda each: Look(tip=each.tip))
        self.comparison.chosen.connect(lambda rows: self._switch(rows[0].run) if len(rows) == 1 else None)
        details = controls.scrolling(panel(column(self.details, None)))
        self.tabs = QTabWidget()
        self.tabs.setDocumentMode(True)
        self.ranking = panel(column(self.candidates, row(self.dry, self.undo_dry, None, self.keep)))
        self.no_ranking = label(tr("No pipe is ranked, since no leak is named."))
        self.no_ranking.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.tabs.addTab(panel(column(self.ranking, self.no_ranking)), tr("Pipes"))
        self.tabs.addTab(self.plot, tr("Plots"))
        self.tabs.addTab(details, "")
        self.tabs.addTab(self.comparison, tr("Compare"))
        self.tabs.currentChanged.connect(self._compare)

        self.hint = label(tr("Nothing has been run yet. When the first three steps are ready, press Run."))
        tools = (row(self.runs, self.zoom, self.delete), row(self.views, self.animate, self.export))
        self.body = panel(column(self.standing, self.verdict, *tools, self.tabs, grow=self.tabs))
        self.setLayout(column(self.decisions, self.hint, self.body, None, grow=self.body))

        # The analyst may rename, tick or remove a run's group; it is looked for once the layer tree has settled.
        self._recount = QTimer(self, singleShot=True, timeout=self._list_runs)
        root = session.project.layerTreeRoot()
        for signal in (root.addedChildren, root.removedChildren, root.nameChanged, root.visibilityChanged):
            signal.connect(self._tree_changed)
        session.reopened.connect(self._reopen)
        selection.changed.connect(self._follow_map)
        self._show(None)

    def add(self, outcome: Outcome) -> None:
        project, result = self._session.project, outcome.result
        with controls.waiting():
            run = result_layers.add_run(project, result, files=outcome.files)
            run.set_origin(outcome.digests, outcome.searched)
            layer_tree.show_alone(project, run.group)
            self._runs[run.id] = run
            self._list_runs(run)
            self._selection.set((), ())
            self.tabs.setCurrentIndex(0)
            if result.leaks or result.causes or not self._session.layer(self._session.inputs.pipes):
                self._zoom(wider=2.5)

    def refresh(self) -> None:
        self.decisions.refresh()
        run = self.run if self.result is not None else None
        if run is None or not self._session.loading:
            self.stale = standing.staleness(run, self._session.loaded) if run else ""
        self.standing.set(standing.notes(run, self.stale) if run else [])

    def take_the_map(self) -> None:
        """Show the run again, if logger sites or a calibration have taken its place."""
        others = (
            layer_tree.last(self._session.project, mark) for mark in (layer_tree.PLACEMENT, layer_tree.CALIBRATION)
        )
        if self.run is not None and any(group is not None and group.isVisible() for group in others):
            self._switch(self.run)

    def _bring_back(self, run: Run) -> None:
        self._attempt(run.restore)
        if run.group is not None:
            run.group.setItemVisibilityCheckedParentRecursive(True)
        self._switch(run)
        self._selection.follow(run)

    def _tree_changed(self) -> None:
        self._recount.start(0)

    def _reopen(self) -> None:
        self._runs = {}
        self._show(None)
        self._recount.start(0)

    def _list_runs(self, wanted: Run | None = None) -> None:
        self._runs = {run.id: self._runs.get(run.id, run) for run in result_layers.runs(self._session.project)}
        runs = list(self._runs.values())
        ticked = [run for run in runs if run.group is not None and run.group.itemVisibilityChecked()]
        choices = ticked or runs  # the dock follows the map
        current = wanted or (self.run if self.run in choices else next(iter(choices), None))
        fill(self.runs, [(run.name, run.id) for run in runs], current and current.id)
        if current is not self.run:
            self._show(current)
        self.refresh()
        self._compare()

    def _switch(self, run: Run) -> None:
        if self.run is not None and run is not self.run and self.run.view in run.views:
            self._attempt(run.show, self.run.view)  # the same view, so that the two maps can be compared
        layer_tree.show_alone(self._session.project, run.group)
        self._list_runs(run)

    def _show(self, run: Run | None) -> None:
        self.run, self.result = run, None
        try:
            self.result = run.result if run else None
            self.verdict.set_result(self.result)
        except InputError as error:
            self.verdict.set([Note.of(error)])
        result = self.result
        self._selection.follow(run if result else None)
        self.hint.setVisible(run is None)
        self.body.setVisible(run is not None)
        for widget in (self.views, self.zoom, self.animate, self.export, self.tabs):
            widget.setEnabled(result is not None)
        fill(self.views, [(styles.view_title(view), view) for view in run.views] if run else [], run and run.view)
        self.candidates.set_rows(result.candidates if result else ())
        for at in cards.SIGNATURE_COLUMNS:
            self.candidates.setColumnHidden(at, result is not None and result.leaks is None)
        self.candidates.setColumnHidden(cards.LCSM_COLUMN, result is not None and result.baseline is None)
        self.candidates.setColumnHidden(cards.LEAK_COLUMN, result is None or len(result.leaks or ()) < 2)
        for at, name in enumerate(fact_titles(), start=cards.FIRST_FACT_COLUMN):
            self.candidates.setColumnHidden(at, result is None or name not in result.network.pipe_facts)
        self.keep.setEnabled(bool(result and (result.leaks or result.dry)))
        no_leak = result is not None and result.evidence is not None and not result.evidence.found
        self.ranking.setVisible(not no_leak)
        self.no_ranking.setVisible(no_leak)
        self.undo_dry.setEnabled(bool(result and result.dry))
        self.plot.set_result(result)
        self.details.set(cards.details(result) if result else [])
        warnings = sum(note.tone == "warning" for note in self.details.notes)
        self.tabs.setTabText(2, tr("Notes ({count})").format(count=warnings) if warnings else tr("Notes"))
        self._follow_map()
        self.stale = ""
        self.refresh()
        self.shown.emit()

    def _compare(self) -> None:
        if self.tabs.currentWidget() is self.comparison:
            self.comparison.set_rows([cards.compared(run) for run in self._runs.values()])
            self.comparison.select(lambda each: each.run is self.run)

    def _fact(self, name: str, candidate: Candidate) -> str:
        network = self.result.network if self.result else None
        link = network.link_index.get(candidate.pipe_id) if network and name in network.pipe_facts else None
        return "" if network is None or link is None else network.pipe_facts[name][link]

    def _look(self, candidate: Candidate) -> Look:
        if candidate.dry:
            return Look(GREY, tip=tr("{pipe} was checked and is dry.").format(pipe=candidate.pipe_id))
        if candidate.in_area:
            return Look(background="#30e69f00", tip=tr("{pipe} is in the search area.").format(pipe=candidate.pipe_id))
        return Look()

    def _zoom_to_candidates(self, candidates: list[Candidate]) -> None:
        if self.run is not None and (group := self.run.group) is not None and not group.isVisible():
            self._switch(self.run)
        self._selection.zoom_to((), [each.pipe_id for each in candidates])

    def _follow_map(self) -> None:
        links = self._selection.links
        if links != {candidate.pipe_id for candidate in self.candidates.selected()}:
            self.candidates.select(lambda candidate: candidate.pipe_id in links)
        self.plot.highlight(self._selection.nodes, links)

    def _attempt(self, action: Any, *arguments: object) -> None:
        with self._session.reporting(), controls.waiting():
            action(*arguments)

    def _set_view(self) -> None:
        if self.run is not None:
            self._attempt(self.run.show, self.views.currentData())
            self._switch(self.run)

    def _zoom(self, wider: float = 1.0) -> None:
        if self.run is not None:
            crs = self._iface.mapCanvas().mapSettings().destinationCrs()
            box = self.run.extent(crs=crs)
            if not box.isNull():
                box.scale(wider if self.result and (self.result.leaks or self.result.causes) else 1.0)
                if self.result and self.result.causes:  # they may lie all over the network
                    box = box.intersect(self.run.extent((), self.result.network.node_ids, crs))
                self._selection.show_extent(box)

    def _animate(self) -> None:
        if self.run is not None:
            panel = self._iface.mainWindow().findChild(QDockWidget, "Temporal Controller")
            if panel is not None:
                panel.show()
            self._attempt(self.run.animate, self._iface.mapCanvas().temporalController())
            controls.choose(self.views, self.run.view)

    def _delete(self) -> None:
        run = self.run
        if run is not None and controls.confirm(self, tr("Remove {name} and its layers?").format(name=run.name)):
            run.remove()
            self._list_runs()
            if self.run is not None:
                self._switch(self.run)

    def _tick_dry(self, candidate: Candidate, dry: bool) -> None:
        others = [name for name in (self.result.dry if self.result else ()) if name != candidate.pipe_id]
        self._set_dry([*others, candidate.pipe_id] if dry else others)

    def _mark_dry(self) -> None:
        if self.result is not None:
            pipes = [each.pipe_id for each in self.result.candidates if each.pipe_id in self._selection.links]
            if pipes:
                self._set_dry([*self.result.dry, *pipes])
            else:
                self._session.failed.emit(InputError("No pipe is selected. Select some in the table or on the map."))

    def _set_dry(self, pipes: Iterable[str]) -> None:
        if self.run is not None:
            self._selection.set((), ())
            before = self.run.result.dry
            self._attempt(self.run.set_dry, pipes)
            self._show(self.run)
            after = self.run.result.dry
            added, removed = ([name for name in a if name not in b] for a, b in ((after, before), (before, after)))
            self.dry_changed.emit(self.run.result, added, removed)
