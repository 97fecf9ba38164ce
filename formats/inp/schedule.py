"""What a model's controls, rules and tanks do in a day, found by running it in EPANET."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from ...errors import Message
from ...estimator.model.network import LinkKind, Network, Schedule
from .epanet import Count, EpanetError, LinkState, LinkValue, NodeValue
from .leakage import StandIns
from .opened import OpenInp, positions, tidy
from .text import Row

DAY = 86400
_MOST_NODE_STEPS = 5_000_000  # nodes times steps that a day's run may take
# EPANET's codes: two kinds of control, then an object and two variables of a rule's premise.
_AT_TIME, _AT_CLOCK_TIME = 2, 3
_NODE, _TIME, _CLOCK_TIME = 6, 9, 10


class _Cue(Enum):
    """What sets off a control or a rule."""

    CLOCK = auto()
    TIMER = auto()  # a time since the model's start
    LEVEL = auto()  # of a tank
    WATER = auto()  # any other pressure, flow or status


def with_schedule(inp: OpenInp, network: Network) -> Network:
    """Run the model's first day. Controls that act at its very start decide `is_open` and `setting`."""
    model, tanks = inp.model, sorted(network.tanks)
    links = np.array(sorted({*_cues(inp, network), *_patterned_pumps(inp, network)}), int)
    if not len(links) and not tanks:
        return network
    steps, trouble, stand_ins = [], "", StandIns(inp, network)
    try:
        with model.run(DAY) as run:
            for seconds in run:
                stand_ins.settle()
                state = model.link_values(LinkValue.STATE, inp.links[links])
                written = model.link_values(LinkValue.SETTING, inp.links[links])
                heads = model.node_values(NodeValue.HEAD, inp.nodes[tanks])
                if not np.isfinite(heads).all():
                    trouble = Message("its heads are not finite")
                    break
                steps.append((seconds, state, written, heads))
                if len(steps) * max(network.node_count, 200) > _MOST_NODE_STEPS:
                    trouble = Message("its time steps are too short")
                    break
    except EpanetError as error:
        trouble = str(error)
    if trouble:
        hours = steps[-1][0] / 3600 if steps else 0
        template = (
            "EPANET's run of {network} stopped after {hours:.1f} h ({trouble}). Where pumps and tank levels have no "
            "readings, their last known state is used."
        )
        warning = Message(template, network=network.source, hours=hours, trouble=trouble)
        network = replace(network, warnings=(*network.warnings, warning))
    if not steps:
        return network

    times, state, written, heads = (np.array(column, float) for column in zip(*steps))
    kind = network.link_kind[links]
    # EPANET reports 0 for the setting of a valve that is fixed open or closed.
    regulates = (kind > LinkKind.PUMP) & (kind != LinkKind.GPV) & ((written != 0) | (state >= LinkState.ACTIVE))
    is_pump = kind == LinkKind.PUMP
    is_open = ((state != LinkState.CLOSED) | regulates) & ~(is_pump & (written == 0))
    setting = np.where(regulates | is_pump, tidy(written) * inp.setting_scale(kind), np.nan)
    setting = np.where(is_pump & (written == 0), network.setting[links], setting)
    levels = heads * inp.dialect.model_length - network.elevation[tanks]
    open_at_start, setting_at_start = network.is_open.copy(), network.setting.copy()
    open_at_start[links], setting_at_start[links] = is_open[0], setting[0]
    schedule = Schedule(seconds=times, links=links, is_open=is_open, setting=setting, tank_level=levels)
    return replace(network, is_open=open_at_start, setting=setting_at_start, schedule=schedule)


def carry_over(inp: OpenInp, network: Network) -> list[Row]:
    """Rows of [STATUS] that start links as the network's schedule leaves them, where that is not how it finds them.

    A valve turned down at 22:00 is still down after midnight on every day but the model's first. Tanks start each
    day at the model's levels, so links that follow them start as the model says. So do those on timers.
    """
    schedule = network.schedule
    if schedule is None or schedule.seconds[-1] < DAY:
        return []
    cues, patterned, rows = _cues(inp, network), _patterned_pumps(inp, network), []
    for link, is_open, setting in zip(schedule.links.tolist(), schedule.is_open.T, schedule.setting.T):
        if link in patterned or not (_Cue.CLOCK in cues[link] or cues[link] == {_Cue.WATER}):
            continue
        if is_open[0] == is_open[-1] and (not is_open[0] or np.array_equal(setting[0], setting[-1], equal_nan=True)):
            continue
        written = float(setting[-1] / inp.setting_scale(network.link_kind[link]))
        word = "CLOSED" if not is_open[-1] else "OPEN" if np.isnan(written) else repr(written)
        rows.append(Row(0, [network.link_ids[link], word]))
    return rows


def _patterned_pumps(inp: OpenInp, network: Network) -> list[int]:
    pumps = np.flatnonzero(network.link_kind == LinkKind.PUMP)
    return pumps[inp.model.link_values(LinkValue.SPEED_PATTERN, inp.links[pumps]) > 0].tolist()


def _cues(inp: OpenInp, network: Network) -> dict[int, set[_Cue]]:
    """For each link that a control or a rule acts on."""
    position, found = positions(inp.links), dict[int, set[_Cue]]()
    for link, cue in _actions(inp, set(inp.nodes[~network.is_junction].tolist())):
        found.setdefault(int(position[link]), set()).add(cue)
    return found


def _actions(inp: OpenInp, stores: set[int]) -> Iterator[tuple[int, _Cue]]:
    """EPANET's index of a link, and one thing that it answers to. `stores` are the tanks and reservoirs."""
    model = inp.model

    def at_node(node: int) -> _Cue:
        return _Cue.LEVEL if node in stores else _Cue.WATER

    for control in range(1, model.count(Count.CONTROLS) + 1):
        kind, link, _, node, _ = model.get("getcontrol", control, returns="iidid")
        yield link, {_AT_TIME: _Cue.TIMER, _AT_CLOCK_TIME: _Cue.CLOCK}.get(kind, at_node(node))
    for rule in range(1, model.count(Count.RULES) + 1):
        premises, then, otherwise, _ = model.get("getrule", rule, returns="iiid")
        cues = set()
        for premise in range(1, premises + 1):
            _, what, index, variable, *_ = model.get("getpremise", rule, premise, returns="iiiiiid")
            other = at_node(index) if what == _NODE else _Cue.WATER
            cues.add({_TIME: _Cue.TIMER, _CLOCK_TIME: _Cue.CLOCK}.get(variable, other))
        for getter, actions in (("getthenaction", then), ("getelseaction", otherwise)):
            for action in range(1, actions + 1):
                link = model.get(getter, rule, action, returns="iid")[0]
                yield from ((link, cue) for cue in cues)
