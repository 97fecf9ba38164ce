"""Controls for declared options, with their labels, help and limits."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Callable

from qgis.PyQt.QtCore import QSignalBlocker
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QSpinBox

from ....errors import InputError
from ....jobs.option import Kind, Option, with_values
from ....jobs.setup import Setup
from ...text import rich, told
from ..state.session import Session
from .controls import choose, combo, fill, form


class OptionBoxes(dict[str, Any]):
    """A control for each option, by its name. It changes the session's inputs, unless `change` is given."""

    def __init__(
        self,
        session: Session,
        options: Iterable[Option],
        *,
        empty: str = "",
        change: Callable[[Option, Any], None] | None = None,
    ) -> None:
        """`empty` is what an empty line stands for."""
        self._session, self._options, self._shown = session, list(options), Setup()
        self._change = change or (lambda option, value: session.set(with_values(session.inputs, {option: value})))
        for option in self._options:
            self[option.name] = self._box(option, empty)
            self[option.name].setToolTip(rich(told(option.help)))

    def form(self) -> QFormLayout:
        """Switches come last, across both columns."""
        switches = [each for each in self._options if each.kind is Kind.SWITCH]
        layout = form(*((told(each.label), self[each.name]) for each in self._options if each not in switches))
        for each in switches:
            layout.addRow(self[each.name])
        return layout

    def refresh(self, setup: Setup | None = None) -> None:
        session = self._session
        setup = self._shown = setup or session.inputs
        for option in self._options:
            box, value = self[option.name], option.value_in(setup)
            if option.kind is Kind.FIELD:
                value = setup.fields.get(option.name, session.loaded.model.fields.get(option.name, ""))
            if option.layer:
                layer = session.layer(session.inputs.layers.get(option.layer, ""))
                fill(box, [(name, name) for name in ("", *(() if layer is None else layer.fields().names()))], value)
            elif isinstance(box, QComboBox):
                choose(box, value)
            elif isinstance(box, QCheckBox):
                box.setChecked(value)
            elif isinstance(box, QSpinBox) and box.value() != value:
                with QSignalBlocker(box):
                    box.setMaximum(max(option.most, value))
                    box.setValue(value)
            elif isinstance(box, QLineEdit) and not box.isModified():
                box.setText("; ".join(option.text(value).splitlines()))

    def _box(self, option: Option, empty: str) -> Any:
        if option.choices or option.layer:
            box = combo((told(title), value) for value, title in option.choices.items())
            box.activated.connect(lambda _: self._set(option, lambda: box.currentData()))
        elif option.kind is Kind.SWITCH:
            box = QCheckBox(told(option.label))
            box.clicked.connect(lambda: self._set(option, box.isChecked))
        elif option.kind is Kind.WHOLE and option.default is not None:
            box = QSpinBox()
            box.setRange(int(option.least), option.most)
            box.setKeyboardTracking(False)
            box.valueChanged.connect(lambda _: self._set(option, box.value))
        else:
            box = QLineEdit()
            box.setPlaceholderText(empty)
            box.editingFinished.connect(lambda: self._set(option, lambda: _typed(option, box)))
        return box

    def _set(self, option: Option, value: Callable[[], Any]) -> None:
        try:
            self._change(option, value())
        except InputError as error:
            self._session.failed.emit(InputError("{label}: {problem}", label=option.label, problem=error))
        self.refresh(self._shown)


def _typed(option: Option, line: QLineEdit) -> Any:
    line.setModified(False)
    return option.parse(line.text())
