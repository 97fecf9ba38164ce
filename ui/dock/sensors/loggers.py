"""Planning where to put more pressure loggers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.PyQt.QtWidgets import QWidget

from ....errors import InputError, some_of
from ....estimator.progress import Progress
from ....jobs.declarations import OPTIONS
from ...map import placement_layers
from ...text import told, tr, whole
from ..state import layer_tree, readiness, sensor_edits
from ..state.loading import Loaded
from ..state.selection import Selection
from ..state.session import Session, Work
from ..widgets.controls import Note, Notes, button, column, fold, icon_button, label, row
from ..widgets.options import OptionBoxes

if TYPE_CHECKING:
    from ....estimator.loggers.placement import Placement


class Loggers(QWidget):
    def __init__(self, session: Session, selection: Selection) -> None:
        super().__init__()
        self._session, self._selection = session, selection
        self.placement: Placement | None = None
        self._boxes = OptionBoxes(session, [OPTIONS["count"]])
        self.count = self._boxes["count"]
        self.count.setPrefix(tr("Add") + " ")
        self.propose = button(
            tr("Propose sites"),
            tr("Fill the widest gaps between the gauges, and map the smallest leak that would show on each pipe."),
            self._propose,
        )
        self.where = label()
        self.allow = button(
            tr("Only selected"),
            tr("Select the nodes that can take a logger, such as hydrants, in the junction layer. Then press this."),
            self._allow,
        )
        self.allow_all = icon_button("mActionUndo", tr("Allow any junction"), lambda: session.change(allowed=()))
        self.notes = Notes()
        self.notes.located.connect(self._locate)
        self.notes.acted.connect(self._adopt)
        sites = row(self.where, self.allow, self.allow_all, grow=self.where)
        self.fold = fold(tr("Where to put more loggers"), column(sites, row(self.count, self.propose), self.notes))
        self.setLayout(column(self.fold))
        session.reopened.connect(self._forget)

    def refresh(self) -> None:
        allowed, network = self._session.inputs.allowed, self._session.loaded.model.network
        self.where.setText(tr("At {count} nodes").format(count=len(allowed)) if allowed else tr("At any junction"))
        self._boxes.refresh()
        self.allow_all.setEnabled(bool(allowed))
        self.allow.setEnabled(network is not None)
        self.propose.setEnabled(network is not None and self._session.work is None)

    def take_the_map(self) -> None:
        """Show the sites again while their note is in view."""
        group = layer_tree.last(self._session.project, layer_tree.PLACEMENT)
        if group is None:
            self._forget()
        elif self.notes.isVisible():
            layer_tree.show_alone(self._session.project, group)

    def _locate(self, nodes: tuple[str, ...], links: tuple[str, ...]) -> None:
        self.take_the_map()
        self._selection.zoom_to(nodes, links)

    def _forget(self) -> None:
        self.placement = None
        self.notes.set([])

    def _allow(self) -> None:
        if nodes := self._selection.elements(links=False):
            self._session.change(allowed=tuple(nodes))
        else:
            self._session.failed.emit(InputError("No node is selected. Select some in the junction layer first."))

    def _propose(self) -> None:
        def compute(loaded: Loaded, progress: Progress) -> Placement:
            from ....estimator.loggers.placement import place

            inputs = loaded.inputs
            return place(
                loaded.network, inputs.count, existing=inputs.sensors, allowed=inputs.allowed or None, progress=progress
            )

        self._session.request(Work(tr("Placing loggers"), [readiness.network], compute, self._show))

    def _show(self, placement: Placement) -> None:
        self.placement = placement
        group = placement_layers.add_placement(self._session.project, placement)
        group.setCustomProperty(layer_tree.PLACEMENT, True)
        layer_tree.show_alone(self._session.project, group)
        sites = tuple(sensor.element for sensor in placement.proposed)
        before, after = map(whole, placement.expected_distance[[0, -1]])
        if sites:
            text = tr(
                "Put loggers at {sites}. "
                "The named pipe should then be {after} m from a leak on average, down from {before} m."
            )
        else:
            text = tr("With these sensors, the named pipe should be about {before} m from a leak.")
        text = text.format(sites=told(some_of(sites, 12)), before=before, after=after)
        self.notes.set([Note(text, "good", sites, action=tr("Pick them as gauges") if sites else "", subject=sites)])

    def _adopt(self, sites: tuple[str, ...]) -> None:
        network = self._session.loaded.model.network
        if network is not None:
            known = [site for site in sites if site in network.node_index]
            self._session.set(sensor_edits.pick(self._session.inputs, network, "pressure", known))
