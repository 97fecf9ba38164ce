"""One execution of an algorithm: its parameters as a setup, logging, and writing styled layers."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, ClassVar

from qgis.core import (
    QgsFeatureSink,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsVectorLayer,
)

from ...errors import Cancelled, InputError
from ...jobs.declarations import JOBS
from ...jobs.option import Kind, Option
from ...jobs.setup_file import fill, inputs_of
from ..compat import member, wkb_type
from ..map.attachments import Style
from ..tables import geometry
from ..tables.captions import caption
from ..tables.sheets import Sheet
from ..text import told


class Job:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        from ...jobs.loading import Loader
        from ..tables.opening import QgisOpener

        self.algorithm = algorithm
        self.context = context
        self.feedback = feedback
        self.outputs: dict[str, Any] = {}
        self._parameters = parameters
        self._stage = ""
        self._sources: dict[str, Any] = {}  # by parameter
        self.opener = QgisOpener(self._sources, context.transformContext())
        self.loader = Loader(fill(algorithm.JOB, self.value("File", "SETUP"), self._given()), self.opener)
        if algorithm.parameterDefinition("PLACE") is not None and self.is_given("PLACE"):
            point = self.value("Point", "PLACE", geometry.crs_of(self.loader.network()))  # in the network's CRS
            self.change(at=(point.x(), point.y()))

    def change(self, **changes: Any) -> None:
        """For a parameter that can be read only once the network has been."""
        self.loader.setup = replace(self.loader.setup, **changes)

    def _given(self) -> dict[Option, Any]:
        """A dialog or a model passes every parameter, the empty ones too. There, a default overrides no setup."""
        options = {option.parameter: option for option in JOBS[self.algorithm.JOB] if option.parameter}
        passed = [name for name in options if name in self._parameters]
        is_form, given = not all(map(self.is_given, passed)), {}
        for name in filter(self.is_given, passed):
            option = options[name]
            try:
                value = self._value_of(option, name)
            except InputError as error:
                raise InputError("{label}: {problem}", label=option.label, problem=error) from None
            is_usual = value == option.default
            if not is_usual or not (is_form or self.algorithm.parameterDefinition(name).defaultValue() is None):
                given[option] = value
        return given

    def _value_of(self, option: Option, name: str) -> Any:
        kind = option.kind
        if kind is Kind.LAYER:
            self._sources[name] = self.source(name)
            return name
        if kind is Kind.FILES:
            return tuple(filter(None, self.value("FileList", name)))
        if kind is Kind.CHOICE:
            return list(option.choices)[self.value("Enum", name)]
        if kind is Kind.CRS:
            return geometry.crs_text(self.value("Crs", name)) or ""
        plain = {Kind.FILE: "File", Kind.WHOLE: "Int", Kind.NUMBER: "Double", Kind.SWITCH: "Boolean"}
        if kind in plain:
            return self.value(plain[kind], name)
        return None if kind is Kind.PLACE else option.parse(self.value("String", name) or "")

    def value(self, kind: str, name: str, *more: Any) -> Any:
        """What QGIS's `parameterAs<kind>` gives."""
        return getattr(self.algorithm, f"parameterAs{kind}")(self._parameters, name, self.context, *more)

    def is_given(self, name: str) -> bool:
        value = self._parameters.get(name)
        return bool(value) or value == 0 and isinstance(value, (int, float))

    def source(self, name: str) -> Any:
        """Features whose geometry QGIS does not vet: the network's own checks name what is wrong with it."""
        before = self.context.invalidGeometryCheck()
        self.context.setInvalidGeometryCheck(
            member("Qgis.InvalidGeometryCheck.NoCheck", "QgsFeatureRequest.GeometryNoCheck")
        )
        try:
            source = self.value("Source", name)
        finally:
            self.context.setInvalidGeometryCheck(before)
        if source is None and self.is_given(name):
            raise QgsProcessingException(self.algorithm.invalidSourceError(self._parameters, name))
        return source

    def folder(self, outputs: Iterable[str], marker: str | None = None) -> str | None:
        """FOLDER, if it was asked for. Call it before the work, so that it can refuse to replace an input."""
        from ...formats.atomic import check_folder

        folder = self.value("FileOutput", "FOLDER") if self.is_given("FOLDER") else None
        if folder:
            check_folder(folder, outputs, inputs=inputs_of(self.loader.setup), marker=marker)
            self.outputs["FOLDER"] = folder
        return folder or None

    def progress(self, fraction: float, stage: str) -> None:
        if self.feedback.isCanceled():
            raise Cancelled
        self.feedback.setProgress(100 * fraction)
        if stage != self._stage:
            self._stage = stage
            self.feedback.setProgressText(told(stage))

    def warn(self, warnings: Iterable[str]) -> None:
        for warning in warnings:
            self.feedback.pushWarning(told(warning))

    def write(self, name: str, sheet: Sheet, dress: Style | None = None) -> None:
        """Fill a layer output, if it was asked for, and have it styled should QGIS load it."""
        sink, destination = self.algorithm.parameterAsSink(
            self._parameters, name, self.context, sheet.fields(), wkb_type(sheet.geometry), sheet.crs
        )
        if sink is None:
            return
        if destination.lower().endswith(".csv"):
            sheet = _for_spreadsheets(sheet)
        if not sink.addFeatures(list(sheet.features()), QgsFeatureSink.Flag.FastInsert) or not sink.flushBuffer():
            template = "Cannot write {path}. Check that the disk has room and that nothing else has it open."
            raise InputError(template, path=destination)
        del sink  # closes the file, which the next output may share
        self.outputs[name] = destination
        if self.context.willLoadLayerOnCompletion(destination):
            details = self.context.layerToLoadOnCompletionDetails(destination)
            details.setPostProcessor(_Dresser(dress, sheet))
            if hasattr(details, "layerSortKey"):  # from QGIS 3.32: later outputs lie on top
                details.layerSortKey = len(self.outputs)


def _for_spreadsheets(sheet: Sheet) -> Sheet:
    """So that an ID that starts with = stays text."""
    from ...formats.cells import guard

    rows = [{name: guard(cell) if isinstance(cell, str) else cell for name, cell in row.items()} for row in sheet.rows]
    return replace(sheet, rows=rows)


class _Dresser(QgsProcessingLayerPostProcessorInterface):
    """Styles an output on the main thread, once QGIS has loaded it."""

    _waiting: ClassVar[set[_Dresser]] = set()  # QGIS keeps only the C++ half alive

    def __init__(self, dress: Style | None, sheet: Sheet) -> None:
        super().__init__()
        self._dress = dress
        self._crs = sheet.crs
        self._waiting.add(self)

    def postProcessLayer(self, layer: QgsVectorLayer, context: Any, feedback: Any) -> None:
        self._waiting.discard(self)
        if not self._crs.isValid():
            layer.setCrs(self._crs)  # some formats would claim degrees
        caption(layer)
        if self._dress is not None:
            self._dress(layer)
