"""A whole Result in one file, so that a QGIS project can bring a run back.

The file is a zip of result.json, which holds the dataclasses by name, and arrays.bin, which holds their arrays
end to end. Nothing in it is ever run. A field added with a default needs no new version; any other change does.
"""

from __future__ import annotations

import json
import math
import os
import re
import zipfile
import zlib
from dataclasses import fields
from datetime import datetime
from typing import Any

import numpy as np

from ...errors import InputError, Message
from ...estimator.causes.named import Fault, NamedCause
from ...estimator.causes.ranking import Evidence
from ...estimator.findings import DOUBT, FAULT, NOTE, Finding, told
from ...estimator.heads.from_fit import Zone
from ...estimator.model.network import Customers, Demands, Network, Schedule, Tank, Valve
from ...estimator.model.readings import Period, Sensor, SensorSite
from ...estimator.result import Result, SensorFit
from ...estimator.settings import Settings
from ..atomic import write_file

FORMAT_VERSION = 3  # 2 held warnings as finished sentences, and opens as it is
MAX_BYTES = 2**31  # unpacked; a run on 30,000 nodes takes some tens of MB
_PLAIN_FIELD = re.compile(r"\{\w+(![rs])?(:[^{}\d]*\d?[^{}\d]*)?\}")

_CLASSES: dict[str, Any] = {
    kind.__name__: kind
    for kind in (
        *(Demands, Network, Schedule, Tank, Period, Sensor, Settings),
        *(Customers, SensorSite, Valve),
        *(Evidence, Fault, Finding, NamedCause, Result, SensorFit, Zone),
    )
}


def save_result(result: Result, path: str | os.PathLike[str]) -> None:
    arrays = bytearray()
    content = json.dumps({"format_version": FORMAT_VERSION, "result": _encode(result, arrays)}, allow_nan=False)
    with write_file(path) as scratch, zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("result.json", content)
        archive.writestr("arrays.bin", arrays)


def load_result(path: str | os.PathLike[str]) -> Result:
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise ValueError("too large")
            content = json.loads(archive.read("result.json"))
            if content["format_version"] <= FORMAT_VERSION:
                if content["format_version"] == 1:
                    _from_version_1(content["result"]["Result"])
                result = _decode(content["result"], archive.read("arrays.bin"))
                if result.heads.shape != (len(result.times), result.network.node_count):
                    raise ValueError("the heads do not fit the network")
                return result
    except OSError as error:
        template = "Cannot read the stored result {path}: {cause}. Run again to make it anew."
        raise InputError(template, path=path, cause=error.strerror) from error
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        RuntimeError,
        LookupError,
        ValueError,
        TypeError,
        AttributeError,
    ) as error:
        raise InputError("The stored result {path} is damaged. Run again to make it anew.", path=path) from error
    raise InputError("{path} was saved by a newer Leak Locator. Update the plugin to open it.", path=path)


def _from_version_1(result: dict[str, Any]) -> None:
    """It held sentences in place of findings."""

    def findings(texts: list[str], weight: str) -> Any:
        return _encode([told(text, weight) for text in texts], bytearray())

    faults = [each["Fault"] for each in result["faults"]]
    said = [fault["message"] for fault in faults]
    for fault in faults:
        fault["findings"] = findings([fault["message"]], FAULT)
    if result["evidence"]:
        evidence = result["evidence"]["Evidence"]
        said += evidence["doubts"]
        evidence["doubts"] = findings(evidence["doubts"], DOUBT)
    result["notes"] = findings([text for text in result["warnings"] if text not in said], NOTE)


def _encode(value: Any, arrays: bytearray) -> Any:
    if isinstance(value, np.ndarray):
        offset = len(arrays)
        arrays += value.tobytes()
        return {"array": [value.dtype.str, value.shape, offset]}
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return {"float": str(value)}
    if isinstance(value, Message):
        return {"message": _encode([value.template, value.values], arrays)}
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, (tuple, list)):
        return [_encode(item, arrays) for item in value]
    if isinstance(value, dict):
        return {"dict": _encode(list(value.items()), arrays)}
    if isinstance(value, datetime):
        return {"datetime": value.isoformat()}
    name = type(value).__name__
    return {name: {field.name: _encode(getattr(value, field.name), arrays) for field in fields(_CLASSES[name])}}


def _decode(value: Any, arrays: bytes) -> Any:
    if isinstance(value, list):
        return tuple(_decode(item, arrays) for item in value)
    if not isinstance(value, dict):
        return value
    ((name, content),) = value.items()
    if name == "array":
        dtype, shape, offset = content
        return np.frombuffer(arrays, np.dtype(dtype), math.prod(shape), offset).reshape(shape).copy()
    if name == "float":
        return float(content)
    if name == "dict":
        return dict(_decode(content, arrays))
    if name == "datetime":
        return datetime.fromisoformat(content)
    if name == "message":
        form, values = _decode(content, arrays)
        if values and "{" in _PLAIN_FIELD.sub("", form):
            raise ValueError("a field reaches into its value, or is too wide")
        return Message(form, **values)
    known = {field.name for field in fields(_CLASSES[name])}
    return _CLASSES[name](**{key: _decode(item, arrays) for key, item in content.items() if key in known})
