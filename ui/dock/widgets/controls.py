"""Small widgets and dialogs that the steps share. None of them reads its text as HTML."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsApplication, QgsProject, QgsSettings
from qgis.gui import QgsCollapsibleGroupBoxBasic
from qgis.PyQt.QtCore import QEvent, QObject, Qt, pyqtSignal
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QFileDialog,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ....errors import InputError
from ...text import plain_label, rich, told, tr

BLUE, ORANGE, RED, GREEN, GREY = "#0072b2", "#e69f00", "#d55e00", "#009e73", "#8a949c"
_TONES = {"info": BLUE, "warning": ORANGE, "error": RED, "good": GREEN}
_LAST_FOLDER = "LeakLocator/folder"


def icon(name: str) -> QIcon:
    """One of QGIS's own icons."""
    return QgsApplication.getThemeIcon(f"/{name}.svg")


def button(text: str, tip: str, slot: Callable[[], object]) -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(rich(tip))
    made.clicked.connect(lambda: slot())
    return made


def menu_button(text: str, tip: str) -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(rich(tip))
    made.setMenu(QMenu(made))
    return made


def icon_button(name: str, tip: str, slot: Callable[[], object]) -> QToolButton:
    made = QToolButton()
    made.setIcon(icon(name))
    made.setAutoRaise(True)
    made.setToolTip(rich(tip))
    made.setAccessibleName(tip)
    made.clicked.connect(lambda: slot())
    return made


def narrow(box: QComboBox, tip: str = "") -> Any:
    """The combo box, made to fit a narrow dock whatever it lists."""
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(4)
    box.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    box.setToolTip(rich(tip) if tip else "")
    return box


def combo(choices: Iterable[tuple[str, object]] = (), tip: str = "") -> QComboBox:
    box = narrow(QComboBox(), tip)
    fill(box, choices)
    return box


def fill(box: QComboBox, choices: Iterable[tuple[str, object]], current: object = None) -> None:
    """List (text, value) pairs, and show the one whose value is `current`, or else the first."""
    listed = list(choices)
    if listed != [(box.itemText(index), box.itemData(index)) for index in range(box.count())]:
        box.clear()
        for text, value in listed:
            box.addItem(text, value)
    choose(box, current)


def choose(box: QComboBox, value: object) -> None:
    box.setCurrentIndex(next((index for index in range(box.count()) if box.itemData(index) == value), 0))


def label(text: str = "") -> QLabel:
    """Wrapping text that never widens the dock, however long a path or an ID is."""
    made = plain_label(text)
    policy = made.sizePolicy()
    policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
    made.setSizePolicy(policy)
    return made


def _lay(layout: Any, parts: Iterable[QWidget | QLayout | None], grow: QWidget | QLayout | None = None) -> Any:
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for part in parts:
        if part is None:
            layout.addStretch(int(grow is not None))
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    if grow is not None:
        layout.setStretchFactor(grow, 1000)  # a stretch beside it gets room only while it is hidden
    return layout


def row(*parts: QWidget | QLayout | None, grow: QWidget | QLayout | None = None) -> QHBoxLayout:
    """None stands for stretch. The part to `grow` takes the spare room."""
    return _lay(QHBoxLayout(), parts, grow)


def column(*parts: QWidget | QLayout | None, grow: QWidget | QLayout | None = None) -> QVBoxLayout:
    return _lay(QVBoxLayout(), parts, grow)


def form(*rows: tuple[str, QWidget | QLayout]) -> QFormLayout:
    layout = _lay(QFormLayout(), ())
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for text, field in rows:
        layout.addRow(text, field)
        if isinstance(field, QWidget) and layout.labelForField(field):
            layout.labelForField(field).setToolTip(field.toolTip())
    return layout


def panel(layout: QLayout) -> QWidget:
    made = QWidget()
    made.setLayout(layout)
    return made


def scrolling(page: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(page)
    return area


def fold(title: str, layout: QLayout, *, folded: bool = True) -> QgsCollapsibleGroupBoxBasic:
    """A group that folds away. It shows and hides one inner widget, so the rest keep their own visibility."""
    box = QgsCollapsibleGroupBoxBasic(title)
    inner = column(panel(layout))
    inner.setContentsMargins(4, 4, 4, 4)
    box.setLayout(inner)
    box.setCollapsed(folded)
    return box


def metres(text: str) -> float | None:
    """A height as typed, with either decimal mark; None for no text."""
    try:
        value = float(text.replace(",", ".").removesuffix("m")) if text else None
    except ValueError:
        value = math.nan
    if value is not None and not abs(value) < 10_000:
        raise InputError("'{text}' is not a height. Give metres, such as 42.5, or leave it empty.", text=text)
    return value


class Offer:
    """Puts the setting that would decide an ambiguous input before the analyst's eyes."""

    def __init__(self, group: QgsCollapsibleGroupBoxBasic, settings: Mapping[str, QWidget]) -> None:
        self._group, self._settings = group, settings
        self.setting = ""

    def point_at(self, setting: str) -> None:
        if setting == self.setting:
            return
        self.setting = setting
        for name, widget in self._settings.items():
            caption = widget.parentWidget().layout().labelForField(widget)
            caption.setStyleSheet(f"color: {RED}; font-weight: bold" if name == setting else "")
        if setting in self._settings:
            self._group.setCollapsed(False)
            self._settings[setting].setFocus()


class WheelGuard(QObject):
    """Keeps the mouse wheel from changing the values of boxes that it passes while a page scrolls."""

    def __init__(self, page: QWidget) -> None:
        super().__init__(page)
        for box in page.findChildren((QComboBox, QAbstractSpinBox)):
            box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            box.installEventFilter(self)

    def eventFilter(self, box: QWidget, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Wheel and not box.hasFocus():
            event.ignore()
            return True
        return False


@dataclass(frozen=True)
class Note:
    """A message, with the elements that it is about."""

    text: str
    tone: str = "warning"  # or "info", "error", "good"
    nodes: tuple[str, ...] = ()
    links: tuple[str, ...] = ()
    action: str = ""  # the text of a further button
    subject: Any = None  # what that button acts on
    bold: bool = False

    @staticmethod
    def of(error: InputError) -> Note:
        return Note(error.message, "error", error.nodes, error.links)


class Notes(QWidget):
    """Messages as cards. Those about elements have a button that shows them on the map."""

    located = pyqtSignal(object, object)  # nodes, links
    acted = pyqtSignal(object)  # Note.subject

    def __init__(self, most: int = 6) -> None:
        super().__init__()
        self.setLayout(column())
        self.hide()
        self.notes: list[Note] = []
        self._most = most

    def set(self, notes: Iterable[Note]) -> None:
        listed = list(notes)
        if listed != self.notes:
            self.notes = listed
            self._draw(self._most)

    def _draw(self, most: int) -> None:
        while self.layout().count():
            old = self.layout().takeAt(0).widget()
            old.hide()
            old.deleteLater()
        for note in self.notes[:most]:
            self.layout().addWidget(self._card(note))
        if len(self.notes) > most:
            text = tr("Show more ({count} left)").format(count=len(self.notes) - most)
            self.layout().addWidget(button(text, tr("List further messages."), lambda: self._draw(most + 50)))
        self.setVisible(bool(self.notes))

    def _card(self, note: Note) -> QFrame:
        text = label(told(note.text))
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        text.setStyleSheet("QLabel { font-weight: bold; }" if note.bold else "")
        body = column(text)
        if note.action:
            body.addLayout(row(button(note.action, text.text(), lambda: self.acted.emit(note.subject)), None))
        layout = row(body, grow=body)
        layout.setContentsMargins(6, 4, 4, 4)
        if note.nodes or note.links:
            tip = tr("Select on the map")
            layout.addWidget(
                icon_button("mActionZoomToSelected", tip, lambda: self.located.emit(note.nodes, note.links))
            )
        card = QFrame()
        card.setObjectName("card")
        colour = _TONES[note.tone]
        card.setStyleSheet(f"#card {{ border-left: 3px solid {colour}; background: #22{colour[1:]}; }}")
        card.setLayout(layout)
        return card


@contextmanager
def waiting() -> Iterator[None]:
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()


def confirm(parent: QWidget, question: str) -> bool:
    answers = QMessageBox.StandardButton
    box = QMessageBox(QMessageBox.Icon.Question, "Leak Locator", question, answers.Yes | answers.No, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setDefaultButton(answers.No)
    box.exec()
    box.deleteLater()
    return box.standardButton(box.clickedButton()) == answers.Yes


def _folder() -> Path:
    return Path(QgsSettings().value(_LAST_FOLDER, "") or QgsProject.instance().homePath() or Path.home())


def ask_to_open(parent: QWidget, title: str, kinds: str, *, several: bool = False) -> list[str]:
    kinds += ";;" + tr("All files (*)")
    if several:
        paths = QFileDialog.getOpenFileNames(parent, title, str(_folder()), kinds)[0]
    else:
        paths = [path for path in QFileDialog.getOpenFileName(parent, title, str(_folder()), kinds)[:1] if path]
    if paths:
        QgsSettings().setValue(_LAST_FOLDER, str(Path(paths[0]).parent))
    return paths


def ask_to_save(
    parent: QWidget, kind: str, name: str, targets: Callable[[Path], Sequence[Path]] = lambda path: [path]
) -> Path | None:
    """Where to save a file like `name`. Asks before any of the files that `targets` lists is replaced."""
    suffix = Path(name).suffix
    chosen = QFileDialog.getSaveFileName(
        parent, kind, str(_folder() / name), f"{kind} (*{suffix})", options=QFileDialog.Option.DontConfirmOverwrite
    )[0]
    if not chosen:
        return None
    path = Path(chosen if chosen.lower().endswith(suffix) else chosen + suffix)
    QgsSettings().setValue(_LAST_FOLDER, str(path.parent))
    return path if _may_replace(parent, path.parent, targets(path)) else None


def ask_for_folder(parent: QWidget, title: str, names: Sequence[str]) -> Path | None:
    """Where to save files with these names. Asks before any is replaced."""
    if not (chosen := QFileDialog.getExistingDirectory(parent, title, str(_folder()))):
        return None
    QgsSettings().setValue(_LAST_FOLDER, chosen)
    return Path(chosen) if _may_replace(parent, Path(chosen), [Path(chosen, name) for name in names]) else None


def _may_replace(parent: QWidget, folder: Path, targets: Sequence[Path]) -> bool:
    existing = "\n".join(target.name for target in targets if target.exists())
    question = tr("These files are already in {folder}:\n\n{files}\n\nReplace them?")
    return not existing or confirm(parent, question.format(folder=folder, files=existing))
