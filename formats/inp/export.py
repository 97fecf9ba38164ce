"""A network that was made from layers, as an INP file of its own: in L/s and metres, for any EPANET."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import InputError, Message
from ...estimator.fit.observations import guessed_demand, has_demands
from ...estimator.model.network import LinkKind, Network, NodeKind
from ...estimator.model.zones import find_zones
from ..atomic import write_file
from .epanet import LONGEST_ID

TITLE = "Made from GIS layers by Leak Locator"
_SECTIONS = "JUNCTIONS RESERVOIRS TANKS PIPES PUMPS VALVES STATUS CURVES COORDINATES VERTICES"
_UNSAFE = re.compile(r'[^!-~]|[;"]|^\[')


@dataclass(frozen=True, eq=False)
class Export:
    content: bytes
    node_ids: dict[str, str]  # ours -> that in the file, of those that it holds
    link_ids: dict[str, str]
    warnings: tuple[str, ...]


def exported(network: Network) -> Export:
    """EPANET cannot solve what is joined to no source, so that is left out."""
    part = find_zones(network, np.ones(network.link_count, bool))
    is_linked = np.isin(np.arange(network.node_count), [network.start, network.end])
    kept = np.isin(part, part[~network.is_junction]) & is_linked
    if not (kept & network.is_junction).any():
        raise InputError(
            "No pipe of {pipes} is joined to a source. Mark one that is on the mains.", pipes=network.source
        )
    nodes, links = np.flatnonzero(kept).tolist(), np.flatnonzero(kept[network.start]).tolist()
    node_ids, link_ids = (
        _safe(network.node_ids[node] for node in nodes),
        _safe(network.link_ids[link] for link in links),
    )
    node_id, link_id = [*map(node_ids.get, network.node_ids)], [*map(link_ids.get, network.link_ids)]
    demands = network.demands
    demand = (
        np.bincount(demands.node, demands.base, network.node_count) if has_demands(network) else guessed_demand(network)
    )
    sections: dict[str, list[str]] = {name: [] for name in _SECTIONS.split()}

    def add(section: str, *words: object, guessed: bool = False) -> None:
        texts = (f"{word:.10g}" if isinstance(word, float) else str(word) for word in words)
        sections[section].append(" " + "\t".join(texts) + "\t;guessed" * guessed)

    for node in nodes:
        name, height = node_id[node], network.elevation[node]
        if network.node_kind[node] == NodeKind.JUNCTION:
            add(
                "JUNCTIONS",
                name,
                height,
                1000 * demand[node],
                guessed=bool(network.guessed_elevation[node : node + 1].any()),
            )
        elif tank := network.tanks.get(node):
            add("TANKS", name, height, tank.level, tank.min_level, tank.max_level, tank.diameter, 0)
        else:
            add("RESERVOIRS", name, height)
        if np.isfinite(network.xy[node]).all():
            add("COORDINATES", name, *network.xy[node])
    for link in links:
        kind, setting, is_open = LinkKind(network.link_kind[link]), network.setting[link], network.is_open[link]
        name, bore, loss = link_id[link], 1000 * network.diameter[link], network.minor_loss[link]
        ends = name, node_id[network.start[link]], node_id[network.end[link]]
        if network.is_pipe[link]:
            roughness = network.roughness[link] * (1000 if network.head_loss_formula == "D-W" else 1)
            status = "Closed" if not is_open else "CV" if kind == LinkKind.CHECK_VALVE else "Open"
            is_guess = bool(network.loss_sd[link : link + 1].any())
            add("PIPES", *ends, network.length[link], bore, roughness, loss, status, guessed=is_guess)
        elif link in network.pump_power:
            add("PUMPS", *ends, "POWER", network.pump_power[link] / 1000)
        elif kind == LinkKind.PUMP:
            add("PUMPS", *ends, "HEAD", name)
            for flow, lift in network.curves[link]:
                add("CURVES", name, 1000 * flow, lift)
        else:
            add("VALVES", *ends, bore, kind.name, np.nan_to_num(setting) * (1000 if kind == LinkKind.FCV else 1), loss)
        if not network.is_pipe[link] and (not is_open or np.isnan(setting)):
            add("STATUS", name, "Open" if is_open else "Closed")
        for x, y in network.vertices.get(link, ()):
            add("VERTICES", name, x, y)
    sections["OPTIONS"] = [" Units LPS", f" Headloss {network.head_loss_formula}", " Trials 200"]
    crs = [f"CRS: {network.crs}"] if network.crs and re.fullmatch(r"\w+:\w+", network.crs) else []
    lines = [line for name, rows in {"TITLE": [TITLE, *crs], **sections}.items() for line in (f"[{name}]", *rows, "")]

    lost = [name for name in network.node_ids if name not in node_ids]
    renamed = [f"{ours} ({theirs})" for ids in (node_ids, link_ids) for ours, theirs in ids.items() if ours != theirs]
    warnings = [
        message.naming(names)
        for message, names in (
            (Message("Nodes with no pipe to a source are not in the INP file: {names}.", names=""), lost),
            (Message("IDs that EPANET would refuse were changed in the INP file: {names}.", names=""), renamed),
        )
        if names
    ]
    return Export("\r\n".join([*lines, "[END]", ""]).encode(), node_ids, link_ids, tuple(warnings))


def _safe(ids: Iterable[str]) -> dict[str, str]:
    """Short enough, and in plain letters with no space. Those that are so already stay."""
    wanted = {name: _UNSAFE.sub("_", name)[:LONGEST_ID] for name in ids}
    taken = {name for name, safe in wanted.items() if name == safe}
    for number, (name, safe) in enumerate(wanted.items()):
        if name != safe:
            while safe in taken:
                safe, number = f"{safe[: LONGEST_ID - 8]}~{number}", number + 1
            wanted[name] = safe
            taken.add(safe)
    return wanted


def check_target(path: str, inputs: Sequence[str] = ()) -> None:
    """Only a model that we made is replaced unasked."""
    if not path.lower().endswith(".inp"):
        raise InputError("{path} does not end in .inp. Name the model so.", path=path)
    if os.path.isfile(path):
        with open(path, "rb") as file:
            is_ours = TITLE.encode() in file.read(200)
        if not is_ours or any(os.path.exists(each) and os.path.samefile(each, path) for each in inputs):
            raise InputError("{path} is not a model that was saved from layers. Choose another name.", path=path)


def write_inp(content: bytes, path: str | os.PathLike[str]) -> None:
    with write_file(path) as scratch:
        scratch.write_bytes(content)
