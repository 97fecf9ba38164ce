"""Reads an EPANET input file into a Network. EPANET itself does the parsing."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import InputError, Message, some_of
from ...estimator.model.network import Demands, LinkKind, Network, NodeKind, Tank
from ..units import HORSEPOWER, INCH
from .dialect import Dialect, translate
from .epanet import Count, LinkState, LinkValue, NodeValue, Option, Time
from .leakage import read_leakage
from .opened import OpenInp, in_order, open_inp, positions, tidy
from .schedule import DAY, carry_over, with_schedule
from .text import InpText, read_text, without_coordinates

__all__ = ["DAY", "OpenInp", "build_network", "open_inp", "read_inp", "read_translated"]


def read_inp(path: str | os.PathLike[str], *, crs: str | None = None, encoding: str | None = None) -> Network:
    """Read an INP file. `crs` is that of its coordinates; `encoding` is needed only for IDs in a legacy code page."""
    text = read_text(path, encoding)
    return replace(read_translated(text, translate(text)), crs=crs or None)


def read_translated(text: InpText, dialect: Dialect) -> Network:
    """Adds to the [STATUS] of `text` what one day hands on to the next, so that its first day is like any other."""
    with open_inp(text, dialect) as inp:
        network = build_network(inp, text)
        first_day = with_schedule(inp, network)
        carried = carry_over(inp, first_day)
    if not carried:
        return first_day
    text.sections["STATUS"] += carried
    with open_inp(text, dialect) as inp:
        return with_schedule(inp, network)


def build_network(inp: OpenInp, text: InpText) -> Network:
    """All of the network but its schedule."""
    model, dialect = inp.model, inp.dialect
    nodes, links = _read_nodes(inp), _read_links(inp)
    warnings = list(text.warnings)
    network = Network(
        node_ids=inp.node_ids,
        link_ids=inp.link_ids,
        **nodes,
        **links,
        **_read_demands(inp, nodes["node_kind"]),
        **_read_map(inp, text, warnings),
        emitter_backflow=dialect.emitter_backflow,
        pressure_driven=_read_demand_model(inp),
        viscosity=model.number("getoption", Option.VISCOSITY) * Network.viscosity,  # EPANET's is relative
        specific_gravity=dialect.specific_gravity,
        pattern_step=float(model.time(Time.PATTERN_STEP)),
        pattern_start=float(model.time(Time.PATTERN_START)),
        start_clock=float(model.time(Time.START_CLOCK)),
        flow_unit=dialect.flow_unit,
        pressure_unit=dialect.pressure_unit,
        length_unit="ft" if dialect.is_us else "m",
        source=text.name,
        inp=os.path.abspath(text.name),
        warnings=tuple(warnings),
    )
    _require_finite(network)
    return replace(network, leakage=read_leakage(text, network, dialect.model_length))


def _read_nodes(inp: OpenInp) -> dict[str, Any]:
    model, metres = inp.model, inp.dialect.model_length
    kind = np.array([model.integer("getnodetype", node) for node in inp.nodes.tolist()])
    elevation = model.node_values(NodeValue.ELEVATION, inp.nodes) * metres
    reservoirs = kind == NodeKind.RESERVOIR  # a tank with no diameter is one too, and has a level
    elevation[reservoirs] += model.node_values(NodeValue.TANK_LEVEL, inp.nodes[reservoirs]) * metres

    tanks = {}
    for node in np.flatnonzero(kind == NodeKind.TANK).tolist():
        sizes = (NodeValue.TANK_LEVEL, NodeValue.MIN_LEVEL, NodeValue.MAX_LEVEL, NodeValue.TANK_DIAMETER)
        *lengths, curve, overflows = (
            model.number("getnodevalue", inp.nodes[node], what)
            for what in (*sizes, NodeValue.VOLUME_CURVE, NodeValue.CAN_OVERFLOW)
        )
        level, lowest, highest, diameter = tidy(np.array(lengths) * metres).tolist()
        volumes = model.curve(int(curve)) * [metres, metres**3] if curve else None
        tanks[node] = Tank(level, lowest, highest, diameter, volumes, bool(overflows))

    exponent = model.number("getoption", Option.EMITTER_EXPONENT)
    emitters = model.node_values(NodeValue.EMITTER, inp.nodes) * inp.flow_scale / inp.dialect.model_pressure**exponent
    return {
        "node_kind": kind,
        "elevation": tidy(elevation),
        "tanks": tanks,
        "emitters": {int(node): float(emitters[node]) for node in np.flatnonzero(emitters)},
        "emitter_exponent": exponent,
    }


def _read_links(inp: OpenInp) -> dict[str, Any]:
    model, is_us, metres = inp.model, inp.dialect.is_us, inp.dialect.model_length
    indices = inp.links.tolist()
    kind = np.array([model.integer("getlinktype", link) for link in indices], int)
    ends = positions(inp.nodes)[np.array([model.get("getlinknodes", link, returns="ii") for link in indices], int)]
    is_pipe, is_pump = kind <= LinkKind.PIPE, kind == LinkKind.PUMP
    formula = ("H-W", "D-W", "C-M")[int(model.number("getoption", Option.HEAD_LOSS_FORMULA))]

    def values(what: LinkValue, where: np.ndarray, scale: float = 1.0) -> np.ndarray:
        full = np.zeros(len(kind))
        full[where] = tidy(model.link_values(what, inp.links[where])) * scale
        return full

    written = values(LinkValue.INITIAL_SETTING, ~is_pipe)
    is_open = (values(LinkValue.INITIAL_STATUS, np.ones(len(kind), bool)) > 0) & ~(is_pump & (written == 0))
    setting = written * inp.setting_scale(kind)
    setting[is_pump & (written == 0)] = 1.0
    # A valve that is fixed open or closed reports a setting of 0, and only its state tells it from one set to 0.
    if len(unset := np.flatnonzero((kind > LinkKind.PUMP) & (written == 0))):
        with model.run(0):
            setting[unset[model.link_values(LinkValue.STATE, inp.links[unset]) != LinkState.ACTIVE]] = np.nan

    curves, power = {}, {}
    for link in np.flatnonzero(is_pump | (kind == LinkKind.GPV)).tolist():
        curve = model.number("getlinkvalue", indices[link], LinkValue.PUMP_CURVE) if is_pump[link] else written[link]
        rated = model.number("getlinkvalue", indices[link], LinkValue.PUMP_POWER) if is_pump[link] else 0.0
        if rated > 0:
            power[link] = rated * (HORSEPOWER if is_us else 1000.0)
        else:
            curves[link] = model.curve(int(curve)) * [inp.flow_scale, metres]
    return {
        "link_kind": kind,
        "start": ends[:, 0].copy(),
        "end": ends[:, 1].copy(),
        "length": values(LinkValue.LENGTH, is_pipe, metres),
        "diameter": values(LinkValue.DIAMETER, ~is_pump, INCH if is_us else 1e-3),
        "roughness": values(LinkValue.ROUGHNESS, is_pipe, metres / 1000 if formula == "D-W" else 1.0),
        "minor_loss": values(LinkValue.MINOR_LOSS, ~is_pump),
        "is_open": is_open,
        "setting": setting,
        "head_loss_formula": formula,
        "curves": curves,
        "pump_power": power,
    }


def _read_demands(inp: OpenInp, node_kind: np.ndarray) -> dict[str, Any]:
    model = inp.model
    names, indices = in_order(model.ids("getpatternid", Count.PATTERNS), inp.spelling)
    position = positions(indices)
    default = names.index(inp.dialect.default_pattern) if inp.dialect.default_pattern in names else -1
    scale = inp.flow_scale * model.number("getoption", Option.DEMAND_MULTIPLIER)
    entries = []
    for node in np.flatnonzero(node_kind == NodeKind.JUNCTION).tolist():
        index = int(inp.nodes[node])
        for category in range(1, model.integer("getnumdemands", index) + 1):
            if base := model.number("getbasedemand", index, category):
                pattern = model.integer("getdemandpattern", index, category)
                entries.append((node, position[pattern] if pattern else default, base * scale))
    table = np.array(sorted(entries), float).reshape(-1, 3)
    reservoirs = np.flatnonzero(node_kind == NodeKind.RESERVOIR)
    head_patterns = position[model.node_values(NodeValue.PATTERN, inp.nodes[reservoirs]).astype(int)]
    return {
        "demands": Demands(node=table[:, 0].astype(int), base=table[:, 2].copy(), pattern=table[:, 1].astype(int)),
        "patterns": tuple(model.pattern(index) for index in indices.tolist()),
        "head_patterns": {int(node): int(at) for node, at in zip(reservoirs, head_patterns) if at >= 0},
    }


def _read_demand_model(inp: OpenInp) -> tuple[float, float, float] | None:
    by_pressure, least, required, exponent = inp.model.get("getdemandmodel", returns="iddd")
    metres = inp.dialect.model_pressure
    return (float(tidy(least * metres)), float(tidy(required * metres)), exponent) if by_pressure else None


def _read_map(inp: OpenInp, text: InpText, warnings: list[str]) -> dict[str, Any]:
    skipped = []

    def points(section: str, ids: tuple[str, ...], what: str) -> Iterator[tuple[int, list[Any]]]:
        index = {name: at for at, name in enumerate(ids)}
        rows = [row for row in text.sections[section] if row.words[0] not in index]
        if stray := [Message("{name} (line {line})", name=words[0], line=line) for line, words in rows]:
            template = (
                "{file}: skipped the lines of [{section}] for a {what} that the model does not have: {names}. If it "
                "was not deleted on purpose, a part of the model is missing."
            )
            warnings.append(Message(template, file=text.name, section=section, what=what, names=some_of(stray)))
        for line, words in text.sections[section]:
            if words[0] not in index:
                continue
            point = [text.number(word) for word in words[1:3]]
            if len(point) == 2 and all(x is not None and math.isfinite(x) for x in point):
                yield index[words[0]], point
            else:
                skipped.append(str(line))

    xy = np.full((len(inp.node_ids), 2), np.nan)
    for node, point in points("COORDINATES", inp.node_ids, Message("node")):
        xy[node] = point
    bends: dict[int, list[list[float]]] = {}
    for link, point in points("VERTICES", inp.link_ids, Message("link")):
        bends.setdefault(link, []).append(point)
    if skipped:
        template = "{file}: skipped the coordinates on lines {names}, which are not two numbers."
        warnings.append(Message(template, file=text.name, names=some_of(skipped)))
    if unplaced := [inp.node_ids[node] for node in np.flatnonzero(np.isnan(xy[:, 0]))]:
        warnings.append(without_coordinates(text.name, unplaced))
    return {"xy": xy, "vertices": {link: np.array(bends[link]) for link in sorted(bends)}}


def _require_finite(network: Network) -> None:
    """C reads "nan" and "inf" as numbers, so EPANET lets them in."""
    bad_nodes = ~np.isfinite(network.elevation)
    bad_nodes[network.demands.node[~np.isfinite(network.demands.base)]] = True
    for node, tank in network.tanks.items():
        bad_nodes[node] |= not math.isfinite(tank.level + tank.min_level + tank.max_level + tank.diameter)
    bad_links = ~np.isfinite(network.length + network.diameter + network.roughness + network.minor_loss)
    nodes = [network.node_ids[node] for node in np.flatnonzero(bad_nodes)]
    links = [network.link_ids[link] for link in np.flatnonzero(bad_links)]
    places = [Message("node {name}", name=name) for name in nodes]
    places += [Message("link {name}", name=name) for name in links]
    if not all(np.isfinite(table).all() for table in (*network.patterns, *network.curves.values())):
        places.append(Message("a pattern or a curve"))
    if places:
        template = "{network} has nan or inf in place of a number, at {names}. Fill in the values."
        raise InputError(template, network=network.source, names=some_of(places), nodes=nodes, links=links)
