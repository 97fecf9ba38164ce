"""Where water enters and is controlled, and how well each such place is known."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .. import priors
from ..hydraulics.solver import ACTIVE, Conditions, Sensitivity, Solver, State
from ..model.network import LinkKind, Network, NodeKind
from .observations import Observations

_ADJUSTED = (LinkKind.PUMP, LinkKind.PRV, LinkKind.PSV, LinkKind.FCV)
_THROTTLED = 10.0  # the loss coefficient of a gate valve that is two thirds shut


class Boundaries:
    """b values that the fit may adjust: the heads of reservoirs and tanks (m), then the lifts of pumps and the losses
    of throttled valves (logarithm of a factor), and the settings of pressure valves (m) and flow valves (m³/s).
    """

    def __init__(self, solver: Solver, observations: Observations) -> None:
        self.network = network = solver.network
        self.nodes = np.flatnonzero(~network.is_junction)
        self.links = np.flatnonzero(np.isin(network.link_kind, _ADJUSTED) | _throttled(network))
        self._held = solver.held_node[self.links]
        self._kind = kind = network.link_kind[self.links]
        unread = np.isnan(observations.head[:, self.nodes])
        swing = np.array([_swing(network, node) for node in self.nodes])
        rounding = np.maximum(observations.head_resolution[self.nodes] / 12**0.5, 0.002)
        settings = np.nan_to_num([conditions.setting[self.links] for conditions in observations.conditions])
        sorts = [kind == LinkKind.PUMP, kind == LinkKind.FCV, _throttled(network)[self.links]]
        known = [priors.PUMP_LIFT, priors.FLOW_SETTING * np.abs(settings) + 1e-4, priors.THROTTLED_LOSS]
        doubt = np.broadcast_to(np.select(sorts, known, priors.PRESSURE_SETTING), settings.shape)
        # Standard deviations (t, b): of the error at one instant, of a lasting one, and of a change between periods.
        self.passing = np.hstack([np.where(unread, np.maximum(swing, 0.01), rounding), doubt / priors.STEADINESS])
        self.lasting = np.hstack([np.where(unread, np.maximum(swing, priors.UNREAD_HEAD), priors.READ_HEAD), doubt])
        self.changing = np.hstack([unread * swing, 0 * doubt]) * observations.is_event[:, None]
        # (b,) The heads and pressure settings that nobody read, and that may follow the clock or the flow.
        is_source = unread.all(axis=0) & (network.node_kind[self.nodes] == NodeKind.RESERVOIR)
        self.unread_sources = np.r_[is_source, np.zeros(len(self.links), bool)]
        self.may_keep_timetable = np.r_[is_source, np.isin(kind, (LinkKind.PRV, LinkKind.PSV))]
        self._factors, self._limiters = sorts[0] | sorts[2], self.links[kind == LinkKind.FCV]
        nodes = self.nodes[:, None]
        self._outlets = (network.start == nodes) | (network.end == nodes)

    def apply(self, given: Conditions, change: np.ndarray, loss_factor: np.ndarray) -> tuple[np.ndarray, ...]:
        """The heads, settings and loss factors with these changes (b,)."""
        head, setting, factor = given.head.copy(), given.setting, loss_factor
        head[self.nodes] += change[: len(self.nodes)]
        if len(self.links):
            setting, factor, by_link = setting.copy(), factor.copy(), change[len(self.nodes) :]
            factor[self.links[self._factors]] = np.exp(np.minimum(np.maximum(by_link[self._factors], -5), 5))
            setting[self.links[~self._factors]] += by_link[~self._factors]
            setting[self._limiters] = np.maximum(setting[self._limiters], 0.0)
        return head, setting, factor

    def relative_flow(self, flows: np.ndarray) -> np.ndarray:
        """(t, b) How far the flow (t, m) through each that may follow it is from its mean, as a share of that."""
        size = np.abs(flows)
        through = np.hstack([size @ self._outlets.T, size[:, self.links]])
        return (through - through.mean(axis=0)) / (through.mean(axis=0) + 1e-4) * self.may_keep_timetable

    def response(self, sensitivity: Sensitivity, state: State) -> np.ndarray:
        """(b, s) Each sensor's response to each value."""
        active = state.status[self.links] == ACTIVE
        by_link = sensitivity.to_loss_factor(self.links) * self._factors[:, None]
        limiting = active & (self._kind == LinkKind.FCV)
        by_link[limiting] = sensitivity.to_link_flow(self.links[limiting])
        for row in np.flatnonzero(active & ~limiting):
            by_link[row] = sensitivity.to_head(self._held[row])
        return np.vstack([*(sensitivity.to_head(node) for node in self.nodes), by_link])

    @property
    def names(self) -> list[str]:
        return [*(self.network.node_ids[at] for at in self.nodes), *(self.network.link_ids[at] for at in self.links)]

    def about(self, index: int) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """One value's node or link, as a finding's `nodes` and `links`."""
        return ((self.names[index],), ()) if index < len(self.nodes) else ((), (self.names[index],))

    def outlets(self, indices: Sequence[int]) -> tuple[str, ...]:
        """The links through which these feed the network."""
        links = [*map(np.flatnonzero, self._outlets), *self.links[:, None]]
        return tuple(dict.fromkeys(self.network.link_ids[link] for index in indices for link in links[index]))

    def amount(self, index: int, change: float) -> tuple[float, str]:
        """A change in one value, with its unit, for a finding."""
        link = index - len(self.nodes)
        if link >= 0 and self._factors[link]:
            return float(np.expm1(change)), "share"
        return float(change), "flow" if link >= 0 and self._kind[link] == LinkKind.FCV else "m"


def _throttled(network: Network) -> np.ndarray:
    """(m,) bool."""
    part_shut = (network.link_kind == LinkKind.TCV) & (np.nan_to_num(network.setting) > _THROTTLED)
    return (part_shut | (network.link_kind == LinkKind.GPV)) & network.is_open


def _swing(network: Network, node: int) -> float:
    """How far the model may be from a tank's level that nobody read, or from a reservoir's head on another day."""
    if node in network.tanks:
        return (network.tanks[node].max_level - network.tanks[node].min_level) / 4
    pattern = network.head_patterns.get(node)
    return 0.0 if pattern is None else float(np.std(network.patterns[pattern]) * abs(network.elevation[node]) / 4)
