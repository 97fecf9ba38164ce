"""Digests of what a run was made from, which tell later whether it still matches the inputs."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import numpy as np

from ....estimator.model.network import Network
from ....estimator.model.readings import Readings
from ....estimator.settings import Settings
from ...text import tr
from .inputs import Inputs

if TYPE_CHECKING:
    from ....estimator.result import Result
    from ....formats.record.entries import Placed

Digests = dict[str, str]

# Named one by one, so that a field which a later version adds does not put every saved run out of date.
_HYDRAULICS = "node_ids link_ids link_kind start end elevation length diameter roughness minor_loss is_open setting"


def _digest(*parts: Any) -> str:
    digest = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            # In single precision and with one kind of NaN, so that another computer's last digits do not count.
            digest.update(np.nan_to_num(part.astype("<f4"), nan=-1e30).tobytes())
        else:
            digest.update(ascii(part).encode())
    return digest.hexdigest()[:16]


def _of_network(network: Network) -> str:
    demands = network.demands
    return _digest(
        *(getattr(network, name) for name in _HYDRAULICS.split()),
        *(demands.node, demands.base, demands.pattern, *network.patterns),
        *(network.curves[link] for link in sorted(network.curves)),
        network.xy,
        sorted(network.valves.items()),
        np.array(sorted(network.unread_share.items())),
        network.loss_sd,
    )


def _of_settings(settings: Settings) -> str:
    usual = Settings()
    names = sorted(field.name for field in fields(settings))
    return _digest([(name, value) for name in names if (value := getattr(settings, name)) != getattr(usual, name)])


def of_inputs(inputs: Inputs, network: Network | None, readings: Readings | None) -> Digests:
    """What could not be read has none. Readings count only within the periods, so a growing file changes nothing."""
    digests = {"periods": _digest(str(inputs.baseline), str(inputs.event)), "settings": _of_settings(inputs.settings)}
    if network is not None:
        digests["network"] = _of_network(network)
    if readings is not None:
        rows = np.zeros(len(readings.times), bool)
        for period in filter(None, (inputs.baseline, inputs.event)):
            rows |= period.holds(readings.times)
        named = [(s.kind, s.tag, s.element, s.unit, s.elevation, s.reversed) for s in readings.sensors]
        order = sorted(range(len(named)), key=lambda at: named[at][:2])
        digests["sensors"] = _digest([named[at] for at in order])
        digests["readings"] = _digest(readings.values[rows][:, order])
    return digests


def of_leaks(known: Sequence[Placed]) -> str:
    return _digest(sorted((each.link, round(each.along, 2), each.entry.flow_lps) for each in known))


def of_result(result: Result) -> Digests:
    """Those that a result can tell by itself, for a run that was saved without any."""
    return of_inputs(Inputs(baseline=result.baseline, event=result.event, settings=result.settings), None, None)


def changes(then: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    """What differs, in words. Other sensors or periods bring other readings, which then go without saying."""
    titles = {
        "network": tr("the network"),
        "sensors": tr("the sensors"),
        "periods": tr("the periods"),
        "readings": tr("the readings"),
        "record": tr("the known leaks"),
        "settings": tr("the settings"),
    }
    changed = [name for name in titles if name in then and name in now and then[name] != now[name]]
    implied = {"readings", "record"} if {"network", "sensors", "periods"}.intersection(changed) else set()
    return [titles[name] for name in changed if name not in implied]
