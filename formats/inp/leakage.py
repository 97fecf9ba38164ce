"""EPANET 2.3's [LEAKAGE], and a way to run a model that has it in EPANET 2.2."""

from __future__ import annotations

import math

import numpy as np

from ...errors import InputError, Message
from ...estimator.model.network import Network
from ..units import FOOT
from .epanet import NodeValue
from .opened import OpenInp
from .text import InpText

_ORIFICE = 0.6 * math.sqrt(2 * 32.2 * FOOT) * 1e-6  # m³/s through 1 mm² at 1 m, with EPANET's coefficient and gravity
_CLOSE_ENOUGH = 1e-3  # of an emitter's flow: EPANET's usual accuracy
_MOST_ROUNDS = 20
_LEAST_PRESSURE = 0.01  # m: what an emitter is sized for where the pressure is nearer 0
_STOPPED = 1e-12  # m³/s at 1 m. EPANET goes on counting the last flow of an emitter that is set to 0.


def read_leakage(text: InpText, network: Network, metres: float) -> dict[int, tuple[float, float]]:
    """Network.leakage. `metres` is the file's unit of length.

    A row gives a pipe's open area in mm², and what each m of pressure adds to it, for 100 units of its length. The
    junctions at its ends share the outflow.
    """
    areas = np.zeros((network.link_count, 2))
    for line, words in text.sections["LEAKAGE"]:
        where = Message("{file}, line {line}", file=text.name, line=line)
        numbers = [text.number(word) for word in words[1:3]]
        if words[0] not in network.link_index:
            template = "{where}: [LEAKAGE] names an undefined pipe, {pipe}. Correct the ID or remove the line."
            raise InputError(template, where=where, pipe=words[0])
        if len(numbers) < 2 or not all(number is not None and 0 <= number < math.inf for number in numbers):
            template = "{where}: [LEAKAGE] needs a leak area and an expansion rate for {pipe}, each 0 or more."
            raise InputError(template, where=where, pipe=words[0], links=words[:1])
        areas[network.link_index[words[0]]] = numbers
    ends = np.array([network.start, network.end])
    shares = network.is_junction[ends] / np.maximum(network.is_junction[ends].sum(axis=0), 1)
    sizes = np.zeros((network.node_count, 2))
    np.add.at(sizes, ends, (shares * _ORIFICE * network.length / metres / 100)[:, :, None] * areas)
    return {node: tuple(sizes[node].tolist()) for node in np.flatnonzero(sizes.any(axis=1)).tolist()}


class StandIns:
    """Emitters, sized anew at each step, for what EPANET 2.2 lacks: leakage, and emitters that take no water in."""

    def __init__(self, inp: OpenInp, network: Network) -> None:
        self._inp, self._network = inp, network
        self.nodes = nodes = sorted({*network.leakage, *(() if network.emitter_backflow else network.emitters)})
        index = dict(zip(inp.node_ids, inp.nodes.tolist()))
        self._indices = np.array([index[network.node_ids[node]] for node in nodes], int)
        self._own = np.array([network.emitters.get(node, 0.0) for node in nodes])
        self._leakage = np.reshape([network.leakage.get(node, (0.0, 0.0)) for node in nodes], (-1, 2)).T
        self._sizes = self._own.copy()
        self._resize(self._needed(np.full(len(nodes), 30.0)))

    def settle(self) -> None:
        """Solve the run's present step again until the emitters give what they stand for."""
        inp, elevation = self._inp, self._network.elevation[self.nodes]
        for attempt in range(_MOST_ROUNDS):
            heads = inp.model.node_values(NodeValue.HEAD, self._indices) * inp.dialect.model_length
            needed = self._needed(heads - elevation)
            # Half steps calm an emitter that is so large that it swings its own pressure.
            if not self._resize(needed if attempt < 4 else (needed + self._sizes) / 2):
                return
            inp.model.solve_again()

    def emitters(self) -> dict[int, float]:
        """As Network.emitters: all that the running model now has, its own and these."""
        return {**self._network.emitters, **dict(zip(self.nodes, self._sizes.tolist()))}

    def _needed(self, pressure: np.ndarray) -> np.ndarray:
        network, size = self._network, np.maximum(pressure, _LEAST_PRESSURE)
        leaking = (self._leakage[0] + self._leakage[1] * size) * size ** (0.5 - network.emitter_exponent)
        return np.where(pressure > 0, self._own + leaking, self._own * network.emitter_backflow) + _STOPPED

    def _resize(self, sizes: np.ndarray) -> bool:
        inp = self._inp
        stale = np.flatnonzero(np.abs(sizes - self._sizes) > _CLOSE_ENOUGH * sizes)
        self._sizes[stale] = sizes[stale]
        written = sizes[stale] * inp.dialect.model_pressure**self._network.emitter_exponent / inp.flow_scale
        for index, size in zip(self._indices[stale].tolist(), written.tolist()):
            inp.model.call("setnodevalue", index, NodeValue.EMITTER, size)
        return len(stale) > 0
