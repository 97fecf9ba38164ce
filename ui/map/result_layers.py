"""A run on the map: one layer group that holds its result, and is saved with the project."""

from __future__ import annotations

import json
import re
import uuid
from collections.abc import Iterable, Mapping
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsLayerTreeGroup,
    QgsProject,
    QgsRectangle,
    QgsTemporalNavigationObject,
    QgsVectorLayer,
)

from ...errors import InputError
from ..tables import geometry
from ..tables.captions import caption
from ..tables.sheets import write_geopackage
from ..text import tr
from . import attachments, run_parts, views
from .timeline import Timeline
from .views import VIEWS

if TYPE_CHECKING:
    from ...estimator.result import Result

FORMAT_VERSION = 1
_RUN = "leaklocator/run"  # on the group and on its layers: the run's ID
_ROLE = "leaklocator/role"  # on a layer: the name of its sheet
_STATE = "leaklocator/state"  # on the group: JSON


def write_run(result: Result) -> attachments.Scratch:
    """The slow half of `add_run`, which is safe in a worker thread."""
    from ...formats.results.stored import save_result

    with attachments.storing():
        files = attachments.Scratch()
        write_geopackage(run_parts.sheets(result, ranked=False), files.folder / "nodes.gpkg")
        write_geopackage(run_parts.sheets(result, ranked=True), files.folder / "pipes.gpkg")
        save_result(result, files.folder / "result.npz")
    return files


def add_run(
    project: QgsProject, result: Result, name: str | None = None, *, files: attachments.Scratch | None = None
) -> Run:
    """Put the result on top of the map, and untick earlier runs. `files` are from `write_run`."""
    files = files or write_run(result)
    nodes_file, pipes_file, result_file = (
        attachments.attach(project, files.folder / file) for file in ("nodes.gpkg", "pipes.gpkg", "result.npz")
    )
    scales = views.scales_of(result)
    timeline = Timeline.of(result.times.astype("datetime64[s]").tolist(), result.event.end)
    state = {
        "version": FORMAT_VERSION,
        "added": max((run._state.get("added", 0) for run in runs(project)), default=0) + 1,
        "scales": scales,
        "timeline": [timeline.start.isoformat(), timeline.step, timeline.instants],
        "dry": result.dry,
        "roles": run_parts.roles(result),
    }
    run = Run(project, uuid.uuid4().hex, result)
    group = project.layerTreeRoot().insertGroup(0, name or _default_name(project, result))
    group.setCustomProperty(_RUN, run.id)
    group.setCustomProperty(_STATE, json.dumps(state))
    group.setCustomProperty(attachments.GROUP_FILE, project.attachmentIdentifier(result_file))

    for role in run_parts.roles(result):
        run._add_layer(role, pipes_file if run_parts.PARTS[role].ranked else nodes_file)
    run.show(views.first_view(result, scales))
    run.activate()
    return run


def _as_text(times: Mapping[str, datetime]) -> dict[str, str]:
    return {name: time.isoformat() for name, time in times.items()}


def _default_name(project: QgsProject, result: Result) -> str:
    numbers = [int(found.group()) for run in runs(project) if (found := re.search(r"\d+", run.name))]
    number = max((number for number in numbers if number < 1000), default=0) + 1
    return tr("Run {number}: {start}").format(number=number, start=f"{result.event.start:%Y-%m-%d %H:%M}")


def runs(project: QgsProject) -> list[Run]:
    """The project's runs, newest first."""
    ids = (group.customProperty(_RUN) for group in attachments.groups(project.layerTreeRoot()))
    found = [Run(project, run_id) for run_id in dict.fromkeys(filter(None, ids))]
    return sorted(found, key=lambda run: -run._state.get("added", 0))


class Run:
    """A handle on a run. It looks its group and layers up each time, since the user may move or remove them."""

    def __init__(self, project: QgsProject, run_id: str, result: Result | None = None) -> None:
        self.id = run_id
        self._project = project
        self._result = result

    @property
    def group(self) -> QgsLayerTreeGroup | None:
        every = attachments.groups(self._project.layerTreeRoot())
        return next((group for group in every if group.customProperty(_RUN) == self.id), None)

    @property
    def name(self) -> str:
        group = self.group
        return "" if group is None else group.name()

    def layers(self, role: str) -> list[QgsVectorLayer]:
        """Those of one of `run_parts.PARTS`, the user's copies last."""
        found = [
            layer
            for layer in self._project.mapLayers().values()
            if layer.customProperty(_RUN) == self.id and layer.customProperty(_ROLE) == role
        ]
        group = self.group
        order = [] if group is None else group.findLayerIds()
        return sorted(found, key=lambda layer: order.index(layer.id()) if layer.id() in order else len(order))

    def _add_layer(self, role: str, file: str) -> None:
        part, group, result = run_parts.PARTS[role], self.group, self.result
        layer = attachments.attached_layer(file, role, geometry.crs_of(result.network))
        layer.setCustomProperty(_RUN, self.id)
        layer.setCustomProperty(_ROLE, role)
        caption(layer)
        part.dress(layer, self._checked_state()["scales"], self._timeline)
        if group is not None:
            above = list(run_parts.PARTS)[: list(run_parts.PARTS).index(role)]
            row = sum(
                entry.layer() is not None and entry.layer().customProperty(_ROLE) in above
                for entry in group.findLayers()
            )
            self._project.addMapLayer(layer, False)
            group.insertLayer(min(row, len(group.children())), layer).setExpanded(part.unfolded(result))

    def missing(self) -> list[str]:
        """The parts whose layers were removed from the project."""
        state = self._state
        released = [
            "sensors",
            "nodes",
            "pipes",
            *(["leaks", "area"] if "probability" in state.get("scales", ()) else []),
        ]
        return [role for role in state.get("roles", released if state else ()) if not self.layers(role)]

    def restore(self) -> None:
        """Draw the missing layers afresh."""
        if roles := self.missing():
            file = attachments.attach_sheets(
                self._project, [run_parts.PARTS[role].sheet(self.result) for role in roles]
            )
            for role in roles:
                self._add_layer(role, file)
            self.show(self.view)

    @property
    def digests(self) -> dict[str, str]:
        """Of the inputs that it was made from; empty if they were not kept."""
        return self._state.get("digests", {})

    @property
    def searched(self) -> dict[str, datetime]:
        """When each pipe was marked dry, those included that say nothing about this run's periods."""
        if "searched" not in self._state:
            return dict.fromkeys(self.result.dry, self.result.event.end)
        return {name: datetime.fromisoformat(time) for name, time in self._state["searched"].items()}

    def set_origin(self, digests: Mapping[str, str], searched: Mapping[str, datetime]) -> None:
        self._remember(digests=dict(digests), searched=_as_text(searched))

    @property
    def nodes(self) -> QgsVectorLayer | None:
        return next(iter(self.layers("nodes")), None)

    @property
    def pipes(self) -> QgsVectorLayer | None:
        return next(iter(self.layers("pipes")), None)

    @property
    def _state(self) -> dict[str, Any]:
        """Empty if it cannot be read."""
        try:
            return self._checked_state()
        except InputError:
            return {}

    def _checked_state(self) -> dict[str, Any]:
        group = self.group
        try:
            state = json.loads("" if group is None else group.customProperty(_STATE, ""))
            is_newer = state["version"] > FORMAT_VERSION
        except (ValueError, TypeError, KeyError):
            raise InputError("The run is no longer in the project. Run again.") from None
        if is_newer:
            template = "{name} was saved by a newer Leak Locator. Update the plugin to work with it."
            raise InputError(template, name=self.name)
        return state

    def _remember(self, **changes: Any) -> None:
        state, group = self._checked_state(), self.group
        if group is not None:
            group.setCustomProperty(_STATE, json.dumps({**state, **changes}))
            self._project.setDirty(True)

    @property
    def result(self) -> Result:
        if self._result is None:
            self._result = self._load()
        dry = tuple(self._state.get("dry", self._result.dry))
        if dry != self._result.dry:
            self._result = self._result.with_dry(dry)
        return self._result

    def _load(self) -> Result:
        from ...formats.results.stored import load_result

        self._checked_state()
        group = self.group
        identifier = "" if group is None else group.customProperty(attachments.GROUP_FILE, "")
        path = self._project.resolveAttachmentIdentifier(identifier)
        if not path or not Path(path).is_file():
            template = (
                "The result of {name} is not in this project. A .qgs project needs its _attachments.zip "
                "beside it: put that back and reopen the project, or run again."
            )
            raise InputError(template, name=self.name)
        return load_result(path)

    @property
    def views(self) -> tuple[str, ...]:
        scales = self._state.get("scales", {})
        return tuple(view for view in VIEWS if view in scales)

    @property
    def view(self) -> str:
        return self._state.get("view", "pressure")

    @property
    def _timeline(self) -> Timeline:
        start, step, instants = self._checked_state()["timeline"]
        return Timeline(datetime.fromisoformat(start), step, tuple(instants))

    def show(self, view: str) -> None:
        """Colour the map by one of `views`."""
        scales = self._checked_state()["scales"]
        if view not in scales:
            raise InputError("This run has no {view} to show.", view=view)
        nodes, pipes = self.nodes, self.pipes
        if nodes is not None and view not in views.OF_LINKS:
            views.dress_nodes(nodes, view, scales, self._timeline)
            nodes.triggerRepaint()
        for role, shown in (("nodes", view not in views.OF_LINKS), ("links", view == "flow")):
            for layer in self.layers(role)[:1]:
                if (entry := self._project.layerTreeRoot().findLayer(layer)) is not None:
                    entry.setItemVisibilityChecked(shown)
                    entry.setExpanded(shown)
        if pipes is not None:
            views.dress_pipes(pipes, view)
            pipes.triggerRepaint()
        self._remember(view=view)

    def activate(self) -> None:
        """Tick this run, and untick and fold the others."""
        for group in attachments.groups(self._project.layerTreeRoot()):
            if group.customProperty(_RUN):
                group.setItemVisibilityChecked(group.customProperty(_RUN) == self.id)
                group.setExpanded(group.customProperty(_RUN) == self.id)

    def animate(self, controller: QgsTemporalNavigationObject) -> None:
        """Make the temporal controller step through the event, on a view that changes with time."""
        if self.view in views.STEADY:
            self.show("pressure")
        self._timeline.animate(controller)

    def set_dry(self, pipe_ids: Iterable[str]) -> Result:
        """Rank again with exactly these pipes known to be dry, and redraw."""
        self._checked_state()
        result = self.result.with_dry(pipe_ids)
        before, now = self.result.dry, datetime.now().replace(microsecond=0)
        searched = {name: time for name, time in self.searched.items() if name not in before or name in result.dry}
        searched.update({name: max(now, result.event.end) for name in result.dry if name not in before})
        sheets = run_parts.sheets(result, ranked=True)
        file = attachments.attach_sheets(self._project, sheets)
        for sheet in sheets:
            for layer in self.layers(sheet.name):
                attachments.repoint(layer, file)
        if self.pipes is not None:
            views.dress_pipes(self.pipes, self.view)
        self._result = result
        self._remember(dry=result.dry, searched=_as_text(searched))
        attachments.prune(self._project)
        return result

    def extent(
        self,
        pipe_ids: Iterable[str] | None = None,
        node_ids: Iterable[str] | None = None,
        crs: QgsCoordinateReferenceSystem | None = None,
    ) -> QgsRectangle:
        """Around these pipes and nodes, or else all that is named, or else the network. Null if they have no place."""
        network = self.result.network
        if pipe_ids is None and node_ids is None:
            pipe_ids = [name for leak in self.result.leaks or () for name in leak.area]
            pipe_ids += [name for cause in self.result.causes for name in cause.pipes]
            node_ids = () if pipe_ids else network.node_ids
        shapes = geometry.link_lines(network, (network.link_index[name] for name in pipe_ids or ()))
        shapes += geometry.node_points(network, (network.node_index[name] for name in node_ids or ()))
        box = geometry.padded_extent(shapes, 1.5 * geometry.typical_span(network))
        if crs is None or box.isEmpty():
            return box
        try:
            return QgsCoordinateTransform(geometry.crs_of(network), crs, self._project).transformBoundingBox(box)
        except QgsCsException:
            return QgsRectangle()

    def remove(self) -> None:
        group = self.group
        if group is not None:
            ours = [entry.layer() for entry in group.findLayers() if entry.layer() is not None]
            self._project.removeMapLayers([layer.id() for layer in ours if layer.customProperty(_RUN) == self.id])
            if group.children():  # the user put layers of their own in it
                for name in (_RUN, _STATE, attachments.GROUP_FILE):
                    group.removeCustomProperty(name)
            else:
                group.parent().removeChildNode(group)
            attachments.prune(self._project)
