"""The declared options as Processing's parameters."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterString,
)

from ...jobs.option import Kind, Option
from ..compat import member
from ..text import told, tr

_ADVANCED = member("Qgis.ProcessingParameterFlag.Advanced", "QgsProcessingParameterDefinition.FlagAdvanced")


def source_type(name: str) -> Any:
    """For example "VectorPoint", "VectorLine", "Vector" (any table) or "File"."""
    return member(f"Qgis.ProcessingSourceType.{name}", f"QgsProcessing.Type{name}")


def parameter_for(option: Option, *, advanced: bool) -> QgsProcessingParameterDefinition:
    """It is optional unless it has a default, since a setup may give it."""
    parameter, text = _parameter(option, option.parameter or "", told(option.label)), told(option.help)
    is_typed_list = option.kind.is_list and isinstance(parameter, QgsProcessingParameterString)
    parameter.setHelp(f"{text} {tr('Part the items with semicolons.')}" if is_typed_list else text)
    if advanced:
        parameter.setFlags(parameter.flags() | _ADVANCED)
    return parameter


def _parameter(option: Option, name: str, label: str) -> QgsProcessingParameterDefinition:
    kind = option.kind
    if kind is Kind.FILE:
        kinds = f"{label} ({option.patterns});;{tr('All files (*.*)')}"
        return QgsProcessingParameterFile(name, label, optional=True, fileFilter=kinds)
    if kind is Kind.FILES:
        return QgsProcessingParameterMultipleLayers(name, label, source_type("File"), optional=True)
    if kind is Kind.LAYER:
        return QgsProcessingParameterFeatureSource(
            name, label, [source_type(f"Vector{option.geometry.title()}")], optional=True
        )
    if kind is Kind.FIELD:
        label = tr("Field: {role}").format(role=label)
        return QgsProcessingParameterField(name, label, None, option.layer.upper(), optional=True)
    if kind in (Kind.WHOLE, Kind.NUMBER):
        number = "Integer" if kind is Kind.WHOLE else "Double"
        number = member(f"Qgis.ProcessingNumberParameterType.{number}", f"QgsProcessingParameterNumber.{number}")
        return QgsProcessingParameterNumber(name, label, number, option.default, option.default is None, option.least)
    if kind is Kind.SWITCH:
        return QgsProcessingParameterBoolean(name, label, option.default)
    if kind is Kind.CHOICE:
        # Settings are listed as summary.json and the command line name them.
        titles = option.choices if option.key.startswith("settings.") else map(told, option.choices.values())
        return QgsProcessingParameterEnum(
            name, label, list(titles), defaultValue=list(option.choices).index(option.default)
        )
    usual = {Kind.CRS: QgsProcessingParameterCrs, Kind.PLACE: QgsProcessingParameterPoint}
    return usual.get(kind, QgsProcessingParameterString)(name, label, optional=True)
