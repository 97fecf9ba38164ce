"""The cards at the top of a result, on which the analyst confirms or rules out a cause, and those decisions."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Callable

from qgis.PyQt.QtCore import QEvent, QObject, QSize, Qt, pyqtSignal
from qgis.PyQt.QtGui import QIcon, QPixmap
from qgis.PyQt.QtWidgets import QFrame, QLabel, QMenu, QToolButton

from ....errors import some_of
from ....estimator.causes.kinds import KINDS
from ....estimator.causes.named import Fault
from ....estimator.findings import ANSWER, CAUSE, DOUBT, Finding
from ....estimator.result import Result
from ....estimator.wording import paragraph, sentence
from ....formats.results import causes, pins
from ...text import told, tr
from ..state import decisions
from ..state.inputs import Inputs
from ..state.selection import Selection
from ..state.session import Session
from ..widgets.controls import Note, Notes, icon_button

Change = Callable[[Inputs], Inputs]
_BELOW = 2  # cards that show under the verdict, before "Show more"
# The cause to confirm or rule out, by what a fault's first finding says. The other faults are not weighed as causes.
_CAUSE_OF_FAULT = {
    **dict.fromkeys(("drifting", "stepping", "shifted"), "shifted"),
    **dict.fromkeys(("late_clock", "early_clock"), "clock"),
    "misplaced": "misplaced",
    "reversed": "reversed",
}


@dataclass(frozen=True)
class Subject:
    """The cause that a card is about."""

    kind: str
    places: tuple[str, ...]  # best first
    on_links: bool = False
    fault: Fault | None = None


def headlines(result: Result) -> list[Note]:
    """The verdict in bold. Then further causes, the doubts and the sensors that look faulty, once each."""
    doubts = result.weighing(DOUBT)
    notes = [
        _note(result, each, "warning" if doubts else "info")
        for each in (*result.weighing(ANSWER), *result.weighing(CAUSE), *doubts)
        if each.kind != "more_causes" and (each.kind, each.weight) != ("faulty", CAUSE)  # their cards follow
    ]
    notes += map(_fault, result.faults)
    if result.dry:
        text = tr("This takes for certain that there is no leak on {pipes}.").format(pipes=told(some_of(result.dry)))
        notes.append(Note(text, "info", links=result.dry))
    return notes


def _note(result: Result, finding: Finding, tone: str) -> Note:
    sensors = [fit.sensor for fit in result.sensor_fits if fit.sensor.tag in finding.sensors]
    nodes = (*finding.nodes, *(each.element for each in sensors if each.kind != "flow"))
    links = (*finding.links, *(each.element for each in sensors if each.kind == "flow"))
    subject = Subject("leak", finding.links, True) if finding.kind in ("probable_leak", "possible_leak") else None
    for cause in result.causes:
        if replace(cause.finding, weight=finding.weight) == finding:
            on_links = any(kind.name == cause.kind and kind.about == "link" for kind in KINDS)
            subject = Subject(cause.kind, (*finding.nodes, *finding.links), on_links)
    return Note(sentence(finding, tr), tone, nodes, links, subject=subject, bold=finding.weight == ANSWER)


def _fault(fault: Fault) -> Note:
    place = (fault.sensor.element, *filter(None, [fault.findings[0].numbers.get("other")]))
    nodes, links = ((), place) if fault.sensor.kind == "flow" else (place, ())
    action = tr("Flip it and run again") if fault.kind == "reversed" else _trusting(fault)[0]
    subject = Subject(fault.kind, (fault.sensor.tag,), fault=fault)
    return Note(paragraph(fault.findings, tr), "error", nodes, links, action, subject)


def _trusting(fault: Fault) -> tuple[str, Change]:
    text = tr("Trust it and run again") if fault.left_out else tr("Leave it out and run again")
    return text, partial(decisions.trust, sensor=fault.sensor, trusted=fault.left_out)


def choices(subject: Subject, selected: frozenset[str]) -> list[tuple[str, Change]]:
    """What can be decided of it. `selected` are the links selected on the map: a crew may find it on another."""
    kind, places, fault = subject.kind, subject.places, subject.fault
    if fault is not None:
        found = [_trusting(fault)] if kind == "reversed" else []
        if cause := _CAUSE_OF_FAULT.get(fault.findings[0].kind, ""):
            if fault.left_out:
                found.append((tr("Confirm this fault"), partial(decisions.confirm, kind=cause, place=places[0])))
            found.append((tr("Rule out this fault"), partial(decisions.rule_out, kind=cause, places=places)))
        return found
    confirm = partial(decisions.confirm, kind=kind, instead_of=places if subject.on_links else ())
    rule_out = partial(decisions.rule_out, kind=kind)
    here = list(dict.fromkeys([places[0], *(selected if subject.on_links and len(selected) == 1 else ())]))
    found = [(tr("Confirm at {place}").format(place=each), partial(confirm, place=each)) for each in here]
    if subject.on_links:
        found.append((tr("Confirm, but not where"), partial(confirm, place="")))
    found += [(tr("Rule out at {place}").format(place=each), partial(rule_out, places=[each])) for each in here]
    if len(places) > 1:
        text = tr("Rule out at all {count} marked").format(count=len(places))
        found.append((text, partial(rule_out, places=places)))
    return [*found, (tr("Rule out anywhere"), partial(rule_out, places=()))]


class Verdict(Notes):
    """A click on a card selects what it is about."""

    run_wanted = pyqtSignal()

    def __init__(self, session: Session, selection: Selection) -> None:
        super().__init__()
        self._session, self._selection = session, selection
        self.located.connect(selection.zoom_to)
        self.acted.connect(self._mend)

    def set_result(self, result: Result | None) -> None:
        notes = headlines(result) if result else []
        shown = sum(note.bold for note in notes) + _BELOW
        self._most = shown + (len(notes) == shown + 1)  # the button would take as much room as one more
        self.set(notes)

    def eventFilter(self, card: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonRelease and event.button() == Qt.MouseButton.LeftButton:
            note = self.notes[self.layout().indexOf(card)]
            self.located.emit(note.nodes, note.links)
        return False

    def _card(self, note: Note) -> QFrame:
        """The cause's pin stands in place of the magnifier, and the whole card is a button."""
        card, subject = super()._card(replace(note, nodes=(), links=())), note.subject
        if not (note.nodes or note.links):
            return card
        card.findChild(QLabel).setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)
        card.setCursor(Qt.CursorShape.PointingHandCursor)
        card.installEventFilter(self)
        show = partial(self.located.emit, note.nodes, note.links)
        pin = icon_button("mActionZoomToSelected", tr("Select on the map"), show)
        if subject is not None and subject.kind != "leak":
            picture = QPixmap()
            picture.loadFromData(pins.svg(subject.kind))
            pin.setIcon(QIcon(picture.copy(8, 0, 48, 64)))
        pin.setIconSize(QSize(18, 24))
        card.layout().insertWidget(0, pin)
        card.layout().setContentsMargins(3, 3, 0, 3)
        if subject is not None and choices(subject, frozenset()):
            decide = icon_button("mActionToggleEditing", tr("Confirm it or rule it out, and run again"), lambda: None)
            decide.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
            decide.setMenu(QMenu(decide))
            decide.menu().aboutToShow.connect(partial(self._offer, decide.menu(), subject))
            card.layout().addWidget(decide)
        return card

    def _offer(self, menu: QMenu, subject: Subject) -> None:
        menu.clear()
        for text, change in choices(subject, self._selection.links):
            action = menu.addAction(text.replace("&", "&&"))
            action.setEnabled(self._session.work is None)
            action.triggered.connect(lambda _, change=change: self._decide(change))

    def _mend(self, subject: Subject) -> None:
        if (fault := subject.fault) is not None:
            self._decide(
                partial(decisions.flip, meter=fault.sensor) if fault.kind == "reversed" else _trusting(fault)[1]
            )

    def _decide(self, change: Change) -> None:
        self._session.set(change(self._session.inputs))
        self.run_wanted.emit()


class Decisions(Notes):
    """Those that the next run will take, whichever run is shown."""

    def __init__(self, session: Session) -> None:
        super().__init__(most=3)
        self._session = session

    def refresh(self) -> None:
        settings = self._session.inputs.settings
        self.set(
            Note(text.format(what=causes.decided(kind, places, tr)), "good", subject=(kind, confirmed))
            for text, texts, confirmed in (
                (tr("Confirmed: {what}"), settings.confirmed, True),
                (tr("Ruled out: {what}"), settings.ruled_out, False),
            )
            for kind, places in causes.by_kind(texts).items()
        )

    def _card(self, note: Note) -> QFrame:
        card = super()._card(note)
        card.layout().setContentsMargins(6, 1, 0, 1)
        card.layout().addWidget(icon_button("mActionUndo", tr("Take this back"), partial(self._undo, *note.subject)))
        return card

    def _undo(self, kind: str, confirmed: bool) -> None:
        self._session.set(decisions.take_back(self._session.inputs, kind, confirmed=confirmed))
