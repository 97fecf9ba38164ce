"""Work in a QgsTask, whose outcome comes back on the main thread."""

from __future__ import annotations

import threading
import time
import traceback
from typing import Any, Callable

from qgis.core import QgsApplication, QgsTask
from qgis.PyQt.QtCore import QTimer, pyqtSignal

from ....errors import Cancelled, InputError
from ....estimator.progress import Progress

_REPORT_EVERY = 0.1  # s
_FLAGS = QgsTask.Flag.CanCancel | QgsTask.Flag.CancelWithoutPrompt
_alive: set[Job] = set()  # QGIS keeps no Python reference to a task


class Job(QgsTask):
    """Calls `work(progress)`, which must touch no widget, layer or project, and then `done(job)`."""

    advanced = pyqtSignal(float, object)

    def __init__(self, title: str, work: Callable[[Progress], Any], done: Callable[[Job], None]) -> None:
        super().__init__(title, _FLAGS)
        self.value: Any = None
        self.error: Exception | None = None
        self.cancelled = False
        self._work: Callable[[Progress], Any] | None = work
        self._done: Callable[[Job], None] | None = done
        self._reported = (0.0, "")
        self._working = threading.Lock()

    def start(self) -> Job:
        _alive.add(self)
        QgsApplication.taskManager().addTask(self)
        return self

    def abandon(self) -> None:
        """Cancel, and never call back."""
        self._done = None
        self.stop()

    def stop(self) -> None:
        """Cancel. Unlike `cancel`, this is safe once QGIS has deleted the task."""
        self.cancelled = True
        if self in _alive:
            self.cancel()

    def run(self) -> bool:
        with self._working:
            try:
                self._progress(0.0, "")
                self.value = self._work(self._progress) if self._work else None
            except Cancelled:
                return False
            except Exception as error:
                self.error = error
        return True

    def finished(self, _result: bool) -> None:
        self.cancelled, self._work = self.cancelled or self.isCanceled(), None
        _alive.discard(self)
        # After QGIS's own note on the task, which would cover ours in the message bar.
        QTimer.singleShot(0, lambda: self._call_back())

    def _call_back(self) -> None:
        done, self._done = self._done, None
        if done is not None:
            done(self)

    def _progress(self, fraction: float, stage: str) -> None:
        if self.isCanceled():
            raise Cancelled
        now = time.monotonic()
        if stage != self._reported[1] or now - self._reported[0] > _REPORT_EVERY:
            self._reported = (now, stage)
            self.setProgress(100 * fraction)
            self.advanced.emit(fraction, stage)


def stop_all(patience: float = 30.0) -> None:
    """Abandon every job and wait for its thread, which must not outlive the plugin's modules."""
    jobs = list(_alive)
    for job in jobs:
        job.abandon()
    for job in jobs:
        if job._working.acquire(timeout=patience):
            job._working.release()


def as_input_error(error: Exception) -> InputError:
    """The error in words for the analyst. The details of an unforeseen one go to QGIS's log."""
    if isinstance(error, InputError):
        return error
    if isinstance(error, MemoryError):
        return InputError("The computer ran out of memory. Close other programs, or choose shorter periods.")
    details = "".join(traceback.format_exception(type(error), error, error.__traceback__))
    QgsApplication.messageLog().logMessage(details, "Leak Locator")
    template = "Leak Locator failed: {error}. Please report it, with the details in View > Panels > Log Messages."
    return InputError(template, error=f"{type(error).__name__}: {error}")
