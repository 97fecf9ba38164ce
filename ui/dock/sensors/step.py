"""The second step: picking sensors on the map, and the table that ties each to its column."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from qgis.core import QgsSymbolLayerUtils
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QSize, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QSizePolicy, QToolButton, QWidget

from ....errors import InputError, joined, some_of
from ....estimator.model.network import Network
from ....estimator.model.readings import SENSOR_KINDS, Sensor, SensorSite
from ....formats.assets.sensors import doubts
from ....formats.units import UNITS_OF_KIND, VOLUME_UNITS
from ...map import styles
from ...text import rich, told, tr
from ..network.assets import AssetLayers
from ..state import readiness, sensor_edits, sensor_layer, sites, wording
from ..state.selection import Selection
from ..state.session import Session
from ..widgets import controls
from ..widgets.controls import GREY, RED, Note, Notes, column, icon_button, label, row
from ..widgets.table import Column, Look, Table
from .loggers import Loggers
from .picker import Picker

_DISTANCE = 2  # its column in the table
_FEEDS = {"pressure": ("pressure",), "head": ("pressure", "level"), "level": ("level", "pressure")}


class SensorsStep(QWidget):
    map_needed = pyqtSignal()

    def __init__(self, session: Session, selection: Selection, canvas: QgsMapCanvas) -> None:
        super().__init__()
        self._session, self._selection, self._canvas = session, selection, canvas
        self._drawn: tuple[object, ...] = ()
        self._silent: set[Sensor] = set()
        self._sites: dict[Sensor, SensorSite] = {}
        self.kind = "pressure"
        self.picker = Picker(canvas)
        self.picker.clicked.connect(self._toggle)
        self.picker.boxed.connect(self._set_picked)
        self.picker.dragged.connect(self._move)
        self.picker.deactivated.connect(self._show_picking)
        self._icons = {
            kind: QgsSymbolLayerUtils.symbolPreviewIcon(styles.sensor_symbol(kind), QSize(16, 16))
            for kind in SENSOR_KINDS
        }
        self.kinds = {
            "pressure": self._kind_button(
                "pressure", tr("Gauges"), tr("Pick the nodes that have a pressure logger, and tanks with a level.")
            ),
            "demand": self._kind_button(
                "demand", tr("AMRs"), tr("Pick the nodes whose demand is read by automatic customer meters.")
            ),
            "flow": self._kind_button(
                "flow", tr("Flow meters"), tr("Pick the pipes, pumps and valves with a flow meter.")
            ),
        }
        self.hint = label()
        self.take = controls.menu_button(
            tr("Use selection"), tr("Make sensors of what is selected in the junction layer or the pipe layer.")
        )
        for kind, text in (("pressure", tr("As gauges")), ("demand", tr("As AMRs")), ("flow", tr("As flow meters"))):
            self.take.menu().addAction(self._icons[kind], text).triggered.connect(lambda _, kind=kind: self._take(kind))
        self.remove = icon_button("symbologyRemove", tr("Un-pick the sensors selected in the table"), self._remove)
        self.flip = icon_button(
            "mActionReverseLine",
            tr("Flip the flow meters selected in the table. The arrow shows which way a positive reading flows."),
            self._flip,
        )
        self.load = icon_button("mActionFileOpen", tr("Import a sensors table"), self._import)
        self.save = icon_button("mActionFileSave", tr("Export the sensors table"), self._export)
        self.table = Table(self._columns(), stretch=1, look=self._look)
        self.table.chosen.connect(self._show_on_map)
        self.table.deleted.connect(self._remove)
        self.count = label()
        self.notes = Notes()
        self.notes.located.connect(selection.zoom_to)
        self.loggers = Loggers(session, selection)
        self.assets = AssetLayers(session, tr("Sensors from your layers"), ("loggers", "meters"))
        tools = row(self.take, self.remove, self.flip, None, self.load, self.save)
        below = (self.count, self.notes, self.assets, self.loggers)
        self.setLayout(column(row(*self.kinds.values()), self.hint, tools, self.table, *below, grow=self.table))
        selection.changed.connect(self._follow_map)
        self._show_picking()

    def refresh(self) -> None:
        session = self._session
        network, sensors = session.loaded.model.network, session.inputs.sensors
        if self._drawn != (network, sensors):
            self._drawn = (network, sensors)
            self._sites = sites.of(network, sensors)
            sensor_layer.draw(session.project, network, sensors, self._sites)
            self._selection.watch()
        if network is None:
            self.stop_picking()
        elif self.picking:
            self._aim(network)
        self._silent = readiness.silent_sensors(session.loaded).intersection(sensors)
        self.table.setColumnHidden(_DISTANCE, not self._sites)
        self.table.set_rows(sensors)
        for widget in (*self.kinds.values(), self.take, self.load):
            widget.setEnabled(network is not None)
        for widget in (self.remove, self.save):
            widget.setEnabled(bool(sensors))
        kinds = [sensor.kind for sensor in sensors]
        self.flip.setEnabled("flow" in kinds)
        counts = (f"{title}: {kinds.count(kind)}" for kind, title in wording.sensor_kinds().items() if kind in kinds)
        self.count.setText(", ".join(counts))

        status = readiness.sensors(session.inputs, session.loaded)
        notes = [Note(status.reason, "error")] if status.state == "error" else []
        if silent := [sensor for sensor in sensors if sensor in self._silent]:
            text = tr("No readings for {ids}. Double-click in Column to give each its own, or it is left out.")
            notes.append(
                Note(
                    text.format(ids=told(some_of(s.element for s in silent))),
                    "warning",
                    *sensor_edits.nodes_and_links(silent),
                )
            )
        remedy = tr("To correct one, press its kind above and drag it on the map.")
        for problem in doubts(list(self._sites.values())):
            notes.append(Note(joined([problem.message, remedy]), "warning", problem.nodes, problem.links))
        self.notes.set(notes)
        self.assets.refresh()
        self.loggers.refresh()

    @property
    def picking(self) -> bool:
        return self._canvas.mapTool() is self.picker

    def stop_picking(self) -> None:
        self._canvas.unsetMapTool(self.picker)
        self._show_picking()

    def _kind_button(self, kind: str, text: str, tip: str) -> QToolButton:
        made = QToolButton()
        made.setText(text)
        made.setIcon(self._icons[kind])
        made.setToolTip(rich(tip))
        made.setCheckable(True)
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        made.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        made.setMinimumWidth(4 * self.fontMetrics().height())  # its text gives way to a narrow dock's scroll bar
        made.clicked.connect(lambda on: self._start_picking(kind) if on else self.stop_picking())
        return made

    def _start_picking(self, kind: str) -> None:
        network = self._session.loaded.model.network
        if network is not None:
            self.kind = kind
            self._aim(network)
            self._canvas.setMapTool(self.picker)
            self.map_needed.emit()
            self._show_picking(True)

    def _aim(self, network: Network) -> None:
        self.picker.aim(network, links=self.kind == "flow")
        self.picker.movable = {s.element for s in self._session.inputs.sensors if sensor_edits.family(s) == self.kind}

    def _move(self, start: str, end: str) -> None:
        """Of several sensors in one place, only those that are selected in the table, if any are."""
        session = self._session
        there = sensor_edits.at(session.inputs, self.kind, [start])
        chosen = [sensor for sensor in self.table.selected() if sensor in there] or there
        with session.reporting():
            session.set(sensor_edits.move(session.inputs, session.loaded.network, chosen, end))

    def _show_picking(self, on: bool = False) -> None:
        for kind, made in self.kinds.items():
            made.setChecked(on and kind == self.kind)
        self.hint.setText(
            tr("Click to pick or un-pick. Drag a sensor to move it, or a box to pick many (with Ctrl, to un-pick).")
            if on
            else tr("Choose a kind and pick on the map. Loading readings also proposes sensors.")
        )

    def _toggle(self, element: str) -> None:
        before = self._session.inputs.sensors
        self._set_picked([element], not sensor_edits.at(self._session.inputs, self.kind, [element]))
        if self._session.inputs.sensors == before:
            template = "{node} is a tank or reservoir, which has no AMR. Put a flow meter on its outlet."
            self._session.failed.emit(InputError(template, node=element))

    def _set_picked(self, elements: list[str], picked: bool) -> None:
        inputs = self._session.inputs
        if picked:
            self._pick(self.kind, elements)
        else:
            self._session.set(sensor_edits.unpick(inputs, sensor_edits.at(inputs, self.kind, elements)))

    def _pick(self, kind: str, elements: list[str]) -> None:
        inputs = self._session.inputs
        self._session.set(sensor_edits.pick(inputs, self._session.loaded.network, kind, elements))
        self.table.select(set(self._session.inputs.sensors[len(inputs.sensors) :]).__contains__)

    def _take(self, kind: str) -> None:
        if elements := self._selection.elements(links=kind == "flow"):
            self._pick(kind, elements)
        elif kind == "flow":
            self._session.failed.emit(InputError("No link is selected. Select some in the pipe layer first."))
        else:
            self._session.failed.emit(InputError("No node is selected. Select some in the junction layer first."))

    def _remove(self) -> None:
        self._session.set(sensor_edits.unpick(self._session.inputs, self.table.selected()))

    def _flip(self) -> None:
        meters = {sensor for sensor in self.table.selected() if sensor.kind == "flow"}
        if not meters:
            self._session.failed.emit(InputError("No flow meter is selected. Select one in the table first."))
        sensors = self._session.inputs.sensors
        self._session.change(sensors=tuple(replace(s, reversed=not s.reversed) if s in meters else s for s in sensors))

    def _show_on_map(self, sensors: list[Sensor]) -> None:
        self._selection.changed.disconnect(self._follow_map)  # or an AMR would bring the gauge at its node along
        self._selection.reveal(*sensor_edits.nodes_and_links(sensors))
        self._selection.changed.connect(self._follow_map)

    def _follow_map(self) -> None:
        nodes, links = self._selection.nodes, self._selection.links
        self.table.select(lambda sensor: sensor.element in (links if sensor.kind == "flow" else nodes))

    def _columns(self) -> list[Column]:
        titles = wording.sensor_kinds()
        return [
            Column(
                tr("At"),
                tr("The sensor's node or link. Double-click a gauge to say whether it reads pressure, head or level."),
                lambda sensor: sensor.kind,
                lambda sensor, kind: self._edit(sensor, kind=kind),
                lambda s: [(titles[k], k) for k in (("pressure", "head", "level") if s.reads_head else (s.kind,))],
                text=lambda s: tr("{link}, flipped").format(link=s.element) if s.reversed else s.element,
                icon=lambda sensor: self._icons[sensor.kind],
            ),
            Column(
                tr("Column"),
                tr("Its column in the readings, the SCADA tag. Double-click, and choose another or type part of it."),
                lambda sensor: sensor.tag,
                lambda sensor, tag: self._edit(sensor, tag=tag),
                self._tags,
                searchable=True,
            ),
            Column(
                tr("Off (m)"),
                tr("From the sensor's point in your layer to its node or link. Orange: far, or as near another."),
                lambda sensor: f"{self._sites[sensor].distance:.0f}" if sensor in self._sites else "",
                number=True,
            ),
            Column(
                tr("Unit"),
                tr("Empty: as the column's header says, or else the network's. A volume means a running total."),
                lambda sensor: sensor.unit,
                lambda sensor, unit: self._edit(sensor, unit=unit),
                self._units,
            ),
            Column(
                tr("Elev. (m)"),
                tr("The gauge's own height above the datum, if it sits above or below its node."),
                lambda sensor: "" if sensor.elevation is None else f"{sensor.elevation:.10g}",
                self._set_elevation,
                number=True,
            ),
        ]

    def _look(self, sensor: Sensor) -> Look:
        network = self._session.loaded.model.network
        text = tr("{kind} at {element}, from the column {tag}").format(
            kind=wording.sensor_kinds()[sensor.kind], element=sensor.element, tag=sensor.tag
        )
        if network is not None and not readiness.is_placed(sensor, network):
            return Look(RED, tip=tr("The network has no {element}.").format(element=sensor.element))
        if sensor in self._silent:
            return Look(GREY, tip=tr("The readings have no column {tag}.").format(tag=sensor.tag))
        site = self._sites.get(sensor)
        if site is not None and site.rival:
            return Look(background="#40e69f00", tip=tr("It may as well be at {other}.").format(other=site.rival))
        return Look(background="#40e69f00" if site is not None and site.is_far else "", tip=text)

    def _tags(self, sensor: Sensor) -> list[tuple[str, str]]:
        kinds = (*_FEEDS.get(sensor.kind, (sensor.kind,)), None)
        tags = [tag for feed, listed in self._session.loaded.tags.items() if feed.kind in kinds for tag in listed]
        return [(tag, tag) for tag in dict.fromkeys([*([] if sensor.tag in tags else [sensor.tag]), *tags])]

    def _units(self, sensor: Sensor) -> list[tuple[str, str]]:
        units = dict.fromkeys([*UNITS_OF_KIND[sensor.kind], sensor.unit or next(iter(UNITS_OF_KIND[sensor.kind]))])
        total = tr("{unit}, running total")
        return [("", ""), *((total.format(unit=unit) if unit in VOLUME_UNITS else unit, unit) for unit in units)]

    def _edit(self, sensor: Sensor, **changes: Any) -> None:
        self._session.set(sensor_edits.edit(self._session.inputs, sensor, replace(sensor, **changes)))

    def _set_elevation(self, sensor: Sensor, text: str) -> None:
        with self._session.reporting():
            if text and sensor.kind not in ("pressure", "level"):
                raise InputError("Only a pressure or level gauge has an elevation. Leave it empty.")
            self._edit(sensor, elevation=controls.metres(text))

    def _import(self) -> None:
        from ....formats.readings.sensors import read_sensors
        from ....formats.readings.tags import placed

        session = self._session
        for path in controls.ask_to_open(self, tr("Import a sensors table"), tr("Tables (*.csv *.txt *.xlsx)")):
            with session.reporting():
                sensors = read_sensors(path, options=session.inputs.options)
                network = session.loaded.model.network
                table = placed(sensors, network) if network else list(sensors)
                question = tr("Replace the sensors that are picked now ({old}) with those of the table ({new})?")
                own = set(session.inputs.sensors) - set(session.loaded.proposed) - set(table)
                if not own or controls.confirm(self, question.format(old=len(session.inputs.sensors), new=len(table))):
                    session.set(sensor_edits.adopt(session.inputs, table))

    def _export(self) -> None:
        from ....formats.readings.sensors import write_sensors

        if path := controls.ask_to_save(self, tr("Sensors table"), "sensors.csv"):
            with self._session.reporting():
                write_sensors(path, self._session.inputs.sensors)
                self._session.told.emit(tr("Saved {path}.").format(path=path))
