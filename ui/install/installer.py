"""The panel that says which packages are missing, and installs them in the background."""

from __future__ import annotations

import os
import shlex
import sys

from qgis.PyQt.QtCore import QProcess, QProcessEnvironment, pyqtSignal
from qgis.PyQt.QtGui import QFontDatabase, QTextCursor
from qgis.PyQt.QtWidgets import (
    QApplication,
    QFileDialog,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ..text import plain_label, rich, tr
from . import advice, dependencies, proxy
from .fetch_packages import EPANET, this_platform


def command_line(command: list[str], system: str = sys.platform) -> str:
    """The command as a user would type it. No Windows path can hold a double quote."""
    return " ".join(f'"{word}"' for word in command) if system == "win32" else shlex.join(command)


class InstallPanel(QWidget):
    """Emits `installed` once nothing is missing. Call `cancel` before deleting it."""

    installed = pyqtSignal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.process: QProcess | None = None
        self._from_bundle = False
        self._environment: dict[str, str] = {}
        self._output = b""  # as it came, so never to be shown
        self._logged = 0  # how much of it the log has
        self.intro = plain_label()
        self.button = QPushButton(tr("Install"))
        self.button.clicked.connect(self._press)
        self.from_file = QPushButton(tr("Install from file…"))
        tip = tr("Without the internet, from a bundle of the packages. This QGIS needs the one for {platform}.")
        self.from_file.setToolTip(rich(tip.format(platform=this_platform())))
        self.from_file.clicked.connect(self._choose_bundle)
        self.busy = QProgressBar()
        self.busy.setRange(0, 0)
        self.status = plain_label()
        self.command = _text_box()
        self.command.setMaximumHeight(7 * self.command.fontMetrics().lineSpacing())
        self.copy = QPushButton(tr("Copy the command"))
        self.copy.clicked.connect(self._copy)
        self.log = _text_box()

        layout = QVBoxLayout(self)
        for widget in (self.intro, self.button, self.from_file, self.busy, self.status, self.command, self.copy):
            layout.addWidget(widget)
        layout.addWidget(self.log, 100)
        layout.addStretch(1)
        self.log.hide()
        self._show("")

    def start(self, bundle: str = "") -> None:
        """Download the packages, or take them from the file `bundle`."""
        if self.process is not None or self._announce_if_complete():  # the user may have run the command by hand
            return
        if advice.obstacle():
            self._show("")
            return
        self._from_bundle = bool(bundle)
        environment, proxies = QProcessEnvironment.systemEnvironment(), {} if bundle else proxy.variables()
        for name, value in proxies.items():
            environment.insert(name, value)
        self._environment, self._output, self._logged = {**os.environ, **proxies}, b"", 0
        environment.insert("PYTHONPATH", os.pathsep.join(filter(None, sys.path)))  # so that pip sees what QGIS sees
        environment.insert("PYTHONIOENCODING", "utf-8")
        environment.insert("PYTHONUNBUFFERED", "1")
        process = self.process = QProcess(self)
        process.setProcessEnvironment(environment)
        process.setProcessChannelMode(QProcess.ProcessChannelMode.MergedChannels)
        process.readyReadStandardOutput.connect(self._read)
        process.finished.connect(self._finish)
        process.errorOccurred.connect(self._fail_to_start)
        self.log.clear()
        self.log.show()
        self._show(tr("Installing. This takes about a minute, and you can go on working."))
        program, *arguments = dependencies.install_command(bundle)
        process.start(program, [*arguments, "--stop-with-input"])

    def cancel(self) -> None:
        process, self.process = self.process, None
        if process is None:
            return
        process.blockSignals(True)
        process.closeWriteChannel()  # the script then stops pip and tidies up
        if not process.waitForFinished(3000):
            process.kill()
            process.waitForFinished(1000)
        process.deleteLater()
        self._show(tr("Cancelled."))

    def _press(self) -> None:
        if self.process is None:
            self.start()
        else:
            self.cancel()

    def _choose_bundle(self) -> None:
        kinds = f"{tr('Bundles of packages (*.zip)')};;{tr('All files (*.*)')}"
        path, _ = QFileDialog.getOpenFileName(self, tr("Install from file"), "", kinds)
        if path:
            self.start(path)

    def _copy(self) -> None:
        QApplication.clipboard().setText(self.command.toPlainText())

    def _read(self) -> None:
        if self.process is not None:
            self._output += bytes(self.process.readAllStandardOutput())
            self._log_up_to(self._output.rfind(b"\n") + 1)  # whole lines, as a password may come in two parts

    def _log_up_to(self, end: int) -> None:
        text, self._logged = self._output[self._logged : end].decode("utf-8", "replace"), end
        self.log.moveCursor(QTextCursor.MoveOperation.End)
        self.log.insertPlainText(proxy.masked(text, self._environment))
        self.log.ensureCursorVisible()

    def _fail_to_start(self, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart and self.process is not None:
            self._output += f"{self.process.program()}: {self.process.errorString()}".encode(errors="replace")
            self._finish(1)

    def _finish(self, exit_code: int, *_: object) -> None:
        process, self.process = self.process, None
        if process is not None:
            process.deleteLater()
        self._log_up_to(len(self._output))
        if self._announce_if_complete():
            return
        cause = advice.failure(exit_code, self._output.decode("utf-8", "replace"), from_file=self._from_bundle)
        if self._from_bundle:
            self._show(cause)
        else:
            by_hand = tr("Or run this command in a terminal (on Windows, the OSGeo4W Shell), then press Install:")
            self._show(f"{cause}\n\n{by_hand}", with_command=True)

    def _announce_if_complete(self) -> bool:
        dependencies.activate()
        if dependencies.missing():
            return False
        self._show("")
        self.installed.emit()
        return True

    def _show(self, status: str, *, with_command: bool = False) -> None:
        names = [tr("EPANET from wntr") if name == EPANET else name for name in dependencies.missing()]
        obstacle = advice.obstacle()
        needs = tr(
            "Leak Locator needs these Python packages, which your QGIS lacks: {names}.\n\n"
            "Install downloads them into a folder in your QGIS profile. QGIS's own packages stay as they are."
        )
        self.intro.setText(
            obstacle or (needs.format(names=", ".join(names)) if names else tr("Everything is installed."))
        )
        self.button.setText(tr("Install") if self.process is None else tr("Cancel"))
        self.button.setEnabled(bool(names) and not obstacle)
        self.from_file.setEnabled(self.button.isEnabled() and self.process is None)
        self.busy.setVisible(self.process is not None)
        self.status.setText(status)
        self.command.setPlainText(command_line(dependencies.install_command()) if with_command else "")
        self.command.setVisible(with_command)
        self.copy.setVisible(with_command)


def _text_box() -> QPlainTextEdit:
    box = QPlainTextEdit()
    box.setReadOnly(True)
    box.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    return box
