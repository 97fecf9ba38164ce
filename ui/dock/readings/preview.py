"""What was understood of one file of readings, and the analyst's corrections to it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtGui import QFontDatabase
from qgis.PyQt.QtWidgets import QPlainTextEdit, QWidget

from ....errors import AmbiguousInput, InputError, some_of
from ....formats.readings import account as why
from ....formats.readings.options import ROLES, ReadOptions
from ....jobs.declarations import AS_SHOWN, OPTIONS
from ....jobs.setup import Setup
from ...text import rich, told, tr, whole
from ..state import wording
from ..state.session import Session
from ..widgets.controls import BLUE, GREY, Offer, column, combo, fill, fold, label
from ..widgets.options import OptionBoxes
from ..widgets.table import Column, Look, Table

_OWN = ("good", "clock", "unit", "no_reading", "header_row", "date_order", "decimal", "encoding")


def _roles() -> dict[str, str]:
    return {
        "time": tr("Time"),
        "tag": tr("Tag"),
        "value": tr("Value"),
        "unit": tr("Unit"),
        "quality": tr("Quality"),
        "ignore": tr("Ignored"),
        "other": tr("Not used"),
        "": "?",
    }


def _reasons() -> dict[str, str]:
    return {
        why.NO_TIME: tr("Rows with no readable time: {count}"),
        why.NO_TAG: tr("Rows with no tag: {count}"),
        why.TEXT_ROW: tr("Rows of text: {count}"),
        why.BAD_QUALITY: tr("Marked as bad: {count}"),
        why.LOGGER_CODE: tr("Codes for no reading: {count}"),
        why.NO_NUMBER: tr("Cells with no number: {count}"),
    }


def summary(account: why.Account) -> str:
    if account.span is None or not account.tags:
        return ""
    first, last = map(wording.moment, account.span)
    lines = [
        tr("{count} rows, {first} to {last}").format(count=whole(account.rows), first=first, last=last),
        tr("Clock: {clock}").format(clock=account.clock or tr("local, as written")),
        tr("Tags: {tags}").format(tags=told(some_of(account.tags, 4))),
        tr("Left out:") if account.left_out else tr("Nothing was left out."),
    ]
    reasons = _reasons()
    return "\n".join(
        [*lines, *(f"• {reasons[each].format(count=told(account.count(each)))}" for each in account.left_out)]
    )


class Preview(QWidget):
    corrected = pyqtSignal(object)  # the file's own ReadOptions

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._accounts: Sequence[why.Account] = ()
        self._session, self._options = session, ReadOptions()
        roles = _roles()
        self.title = label()
        self.title.setStyleSheet("QLabel { font-weight: bold; }")
        self.sections = combo(tip=tr("The file has several headers. Each rules the rows under it."))
        self.sections.activated.connect(lambda _: self._draw())
        self.table = Table(
            [
                Column(tr("Column"), tr("Its header."), lambda one: one.header),
                Column(tr("Starts with"), tr("Its first cell."), lambda one: "".join(one.cells[:1])[:16]),
                Column(
                    tr("Read as"),
                    tr("Double-click to correct it."),
                    self._chosen_role,
                    self._set_role,
                    lambda _: [(tr("As the file shows"), None), *((roles[role], role) for role in ROLES)],
                    text=lambda one: roles[one.role],
                ),
                Column(
                    tr("Unit"),
                    tr("As the file states it. Double-click to correct it."),
                    lambda one: one.unit,
                    lambda one, unit: self._set_role(one, unit or None),
                ),
            ],
            stretch=0,
            look=self._look,
            most=6,
        )
        self.summary = label()
        self.boxes = OptionBoxes(
            session,
            [OPTIONS[name] for name in _OWN],
            empty=told(AS_SHOWN),
            change=lambda option, value: self._change(**{option.name: value}),
        )
        self.raw = QPlainTextEdit()
        self.raw.setReadOnly(True)
        self.raw.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.raw.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.raw.setToolTip(rich(tr("The file's first lines.")))
        self.raw.setFixedHeight(8 * self.fontMetrics().height())
        fields = self.boxes.form()
        fields.addRow(self.raw)
        self.more = fold(tr("Settings for this file"), fields)
        self.offer = Offer(self.more, {name: self.boxes[name] for name in ("good", "clock")})
        self.setLayout(column(self.title, self.sections, self.table, self.summary, self.more))

    def set(self, name: str, accounts: Sequence[why.Account], options: ReadOptions, error: InputError | None) -> None:
        """`options` are the file's own."""
        self._accounts, self._options = accounts, options
        self.title.setText(tr("How {name} is read").format(name=name))
        titles = (tr("Header in row {row}").format(row=each.header_row or each.first_row) for each in accounts)
        fill(self.sections, ((title, at) for at, title in enumerate(titles)), self.sections.currentData())
        self.sections.setVisible(len(accounts) > 1)
        self.boxes.refresh(Setup(options=options))
        self.offer.point_at(error.setting if isinstance(error, AmbiguousInput) else "")
        self._draw()

    def _draw(self) -> None:
        account = self._accounts[max(self.sections.currentIndex(), 0)] if self._accounts else None
        self.table.set_rows(account.columns if account else ())
        self.table.setVisible(bool(self.table.rows))
        self.summary.setText(summary(account) if account else "")
        self.summary.setVisible(bool(self.summary.text()))
        rows = enumerate(account.head, account.first_row) if account else ()
        text = "\n".join(f"{number:2}  {' | '.join(row[:30])}" for number, row in rows)
        if text != self.raw.toPlainText():
            self.raw.setPlainText(text)

    def _chosen_role(self, one: why.Column) -> str | None:
        role = dict(self._options.columns).get(one.key)
        return role if role in (None, *ROLES) else "value"

    def _look(self, one: why.Column) -> Look:
        colour = BLUE if self._chosen_role(one) else GREY if one.role in ("other", "ignore") else ""
        return Look(colour, tip="\n".join([one.header, *one.cells]))

    def _set_role(self, one: why.Column, role: str | None) -> None:
        others = [pair for pair in self._options.columns if pair[0] != one.key]
        with self._session.reporting():
            self._change(columns=others + ([(one.key, role)] if role else []))

    def _change(self, **changes: Any) -> None:
        if (options := replace(self._options, **changes)) != self._options:
            self.corrected.emit(options)
