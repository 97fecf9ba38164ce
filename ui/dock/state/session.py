"""The dock's one state: the inputs, what was loaded from them, and the work in hand. It lives in the project."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any, Callable

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ....errors import InputError
from ....estimator.progress import Progress
from ....jobs.loading import Memo
from ...text import tr
from . import project_entry
from .inputs import Inputs, from_text, to_text
from .jobs import Job, as_input_error, stop_all
from .layer_copy import LayerCopy
from .loading import Loaded, Loader
from .readiness import Status

Check = Callable[[Inputs, Loaded], Status]
_EDIT_SIGNALS = ("dataChanged", "layerModified", "afterRollBack", "afterCommitChanges", "crsChanged", "updatedFields")


@dataclass(frozen=True)
class Work:
    """Something that the analyst asked for. It starts once the inputs are loaded afresh and pass the checks."""

    title: str
    checks: Sequence[Check]
    compute: Callable[[Loaded, Progress], Any]  # in a task's thread
    deliver: Callable[[Any], None]  # on the main thread


class Session(QObject):
    changed = pyqtSignal()
    reopened = pyqtSignal()  # the project is another one
    advanced = pyqtSignal(float, object)
    failed = pyqtSignal(object)  # InputError
    mended = pyqtSignal()  # the last failure may no longer hold
    told = pyqtSignal(str)

    def __init__(self, project: QgsProject, parent: QObject) -> None:
        super().__init__(parent)
        self.project = project
        self.inputs = Inputs()
        self.loaded = Loaded()
        self.work: Work | None = None
        self.job: Job | None = None  # that of the work
        self._loading: Job | None = None
        self._memo = Memo()
        self._edits: Counter[str] = Counter()  # of each layer
        self._watched: dict[str, list[tuple[Any, Any]]] = {}
        self._unreadable = False  # the project's entry is not ours to replace until the analyst starts afresh
        self._stale = QTimer(self, singleShot=True, timeout=self._load)
        self._connections = [
            (project.cleared, self._close),
            (project.readProject, self.restore),
            (project.writeProject, self._store),
            (project.layersRemoved, self._layers_removed),
        ]
        for signal, slot in self._connections:
            signal.connect(slot)

    @property
    def loading(self) -> bool:
        return (self._loading is not None and not self._loading.cancelled) or self._stale.isActive()

    @property
    def busy(self) -> bool:
        return self.loading or self.work is not None

    def layer(self, layer_id: str) -> QgsVectorLayer | None:
        found = self.project.mapLayer(layer_id)
        return found if isinstance(found, QgsVectorLayer) and found.isValid() else None

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Bad input ends the block, and is shown to the analyst."""
        try:
            yield
        except InputError as error:
            self.failed.emit(error)

    def change(self, **changes: Any) -> None:
        self.set(replace(self.inputs, **changes))

    def set(self, inputs: Inputs) -> None:
        if inputs != self.inputs:
            self.inputs, self._unreadable = inputs, False
            self._store()
            self.mended.emit()
            self.reload()

    def start_afresh(self, inputs: Inputs) -> None:
        self._close()
        self.inputs = inputs
        self._store()
        self.reload()

    def reload(self, delay: int = 100) -> None:
        """Load what has changed, after `delay` ms in which more may change."""
        self._stale.start(delay)
        if self._loading is not None:
            self._loading.stop()
        self.changed.emit()

    def request(self, work: Work) -> None:
        if self.work is None:
            self.work = work
            self.reload(0)

    def cancel(self) -> None:
        """Stop the work. Its thread ends at its next progress report, and nothing of it is kept."""
        if self.job is not None:
            self.job.abandon()
        elif self._loading is not None:
            self._stale.stop()
            self._loading.stop()
        self.work = self.job = None
        self.changed.emit()
        self.told.emit(tr("Cancelled."))

    def restore(self, _document: object = None) -> None:
        self._close()
        try:
            if text := project_entry.read(self.project):
                self.inputs = from_text(text, self.project.absolutePath())
                self.reload(0)
        except InputError as error:
            self._unreadable = True
            self.failed.emit(error)

    def shut_down(self) -> None:
        self.blockSignals(True)
        for signal, slot in self._connections:
            signal.disconnect(slot)
        self._close()
        stop_all()

    def _close(self) -> None:
        self._stale.stop()
        for job in (self.job, self._loading):
            if job is not None:
                job.abandon()
        self.work = self.job = self._loading = None
        self.inputs, self.loaded, self._memo, self._unreadable = Inputs(), Loaded(), Memo(), False
        self._watch({})
        self.reopened.emit()
        self.changed.emit()

    def _store(self, _document: object = None) -> None:
        if not self._unreadable:
            text = "" if self.inputs == Inputs() else to_text(self.inputs, self.project.absolutePath())
            if text != project_entry.read(self.project):
                project_entry.write(self.project, text)

    def _layers_removed(self, layer_ids: list[str]) -> None:
        if self._watched.keys() & set(layer_ids):
            self._stale.start(0)  # not at once: the whole project may be on its way out

    def _watch(self, layers: dict[str, QgsVectorLayer]) -> None:
        for layer_id in self._watched.keys() - layers.keys():
            for signal, slot in self._watched.pop(layer_id):
                if self.project.mapLayer(layer_id) is not None:
                    with suppress(TypeError):
                        getattr(self.project.mapLayer(layer_id), signal).disconnect(slot)
            self._edits[layer_id] += 1
        for layer_id in layers.keys() - self._watched.keys():
            self._watched[layer_id] = [(name, lambda at=layer_id: self._edited(at)) for name in _EDIT_SIGNALS]
            for signal, slot in self._watched[layer_id]:
                getattr(layers[layer_id], signal).connect(slot)

    def _edited(self, layer_id: str) -> None:
        self._edits[layer_id] += 1
        self._stale.start(500)

    def _load(self) -> None:
        if self._loading is not None:  # one at a time, since they share the memo
            self._stale.start(20)
            return
        inputs, before = self.inputs, self.loaded
        wanted = (*inputs.layers.values(), *(feed.layer for feed in inputs.feeds))
        layers = {layer_id: layer for layer_id in wanted if (layer := self.layer(layer_id)) is not None}
        self._watch(layers)
        copies = {layer_id: LayerCopy(layer, self._edits[layer_id]) for layer_id, layer in layers.items()}
        loader = Loader(inputs, copies, self.project.transformContext(), self._memo)
        self._loading = self._start(
            tr("Reading the inputs"), lambda progress: loader.load(before, progress), self._take
        )

    def _start(self, title: str, compute: Callable[[Progress], Any], done: Callable[[Job], None]) -> Job:
        job = Job(f"Leak Locator: {title}", compute, done)
        job.advanced.connect(self._advance)
        return job.start()

    def _advance(self, fraction: float, stage: str) -> None:
        if self.sender() is (self.job or self._loading):
            self.advanced.emit(fraction, stage)

    def _take(self, job: Job) -> None:
        self._loading = None
        if self._stale.isActive():
            return
        if job.cancelled:
            self.work = self.work if self.job else None
        elif job.error is not None:
            failure = Loaded(self.inputs, self.loaded.model, errors={None: as_input_error(job.error)})
            self._announce(failure)
            self.loaded = failure
        else:
            self._announce(job.value)
            self.loaded = job.value
            if self.loaded.inputs != self.inputs:
                self.inputs = self.loaded.inputs
                self._store()
        if self.work is not None and self.job is None:
            self._begin(self.work)
        self.changed.emit()

    def _announce(self, loaded: Loaded) -> None:
        """Report the first error that is new. Work that is waiting reports its own."""
        known = {str(error) for error in (self.loaded.model.error, *self.loaded.errors.values())}
        errors = [error for error in (loaded.model.error, *loaded.errors.values()) if error and str(error) not in known]
        if errors and self.work is None:
            self.failed.emit(errors[0])
        elif not (loaded.model.error or loaded.errors) and (self.loaded.model.error or self.loaded.errors):
            self.mended.emit()

    def _begin(self, work: Work) -> None:
        loaded = self.loaded
        for check in work.checks:
            if (status := check(self.inputs, loaded)).blocks:
                self.work = None
                self.failed.emit(InputError(status.reason))
                return
        self.job = self._start(work.title, lambda progress: work.compute(loaded, progress), self._deliver)

    def _deliver(self, job: Job) -> None:
        work, self.work, self.job = self.work, None, None
        try:
            if job.cancelled:
                self.told.emit(tr("Cancelled."))
            elif job.error is not None:
                self.failed.emit(as_input_error(job.error))
            elif work is not None:
                work.deliver(job.value)
        except InputError as error:
            self.failed.emit(error)
        finally:
            self.changed.emit()
