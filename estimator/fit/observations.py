"""The readings laid over the network: what sets each instant's conditions, and what the fit must explain."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..hydraulics.solver import Conditions
from ..model.hydrants import outflows
from ..model.network import LinkKind, Network, NodeKind
from ..model.readings import Sensor
from .operation import NEAR_LIMIT, length_share, model_conditions, runs, tank_limits
from .sampling import Samples, mean_read

_LEAST_MODULATION, _MOST_MODULATION = 0.5, 40.0  # m: more than a fixed valve wavers, and less than a wrong unit makes
_TEST_FLOW_ERROR = 0.05  # share: a standpipe's meter, or a pitot gauge


@dataclass(frozen=True, eq=False)
class Observations:
    """t instants of s fitted sensors: the gauges on junctions, then the flow meters."""

    samples: Samples
    sensors: tuple[Sensor, ...]
    fitted: np.ndarray  # (s,) where each stands among the samples' sensors
    gauges: np.ndarray  # node of each gauge
    meters: np.ndarray  # link of each flow meter
    values: np.ndarray  # (t, s) m or m³/s; NaN where not read
    resolution: np.ndarray  # (s,)
    head: np.ndarray  # (t, n) m as read at gauges, tanks and reservoirs; else NaN
    demand: np.ndarray  # (t, n) m³/s as read by AMRs, and at hydrants during their tests; else NaN
    tested: np.ndarray  # (t, n) m³/s: the hydrants' part of that
    flow: np.ndarray  # (t, m) m³/s as read; else NaN
    unread_demand: np.ndarray  # (t, n) m³/s by the model, of customers who share a node with an AMR and have none
    modulation: np.ndarray  # (t, m) m by which PRVs' settings, as read, differ from the model's
    head_resolution: np.ndarray  # (n,) m
    demand_resolution: np.ndarray  # (n,) m³/s
    # Read values where there are any, the model's otherwise. Unmetered demand is at the model's level.
    conditions: tuple[Conditions, ...]
    switches: np.ndarray  # the links that controls, operators or a full or empty tank open and close
    unsure: np.ndarray  # (t, switches) bool: no meter says whether it is open

    @property
    def is_event(self) -> np.ndarray:
        return self.samples.is_event

    @cached_property
    def scale(self) -> np.ndarray:
        """(t, s) What each sensor's errors are measured in: 1 m at a gauge, and a flow meter's own reading."""
        size = np.abs(np.nan_to_num(self.values))
        is_gauge = np.arange(len(self.sensors)) < len(self.gauges)
        return np.where(is_gauge, 1.0, np.hypot(size, 0.1 * size.mean(axis=0) + 1e-4))


def observe(network: Network, samples: Samples) -> Observations:
    def lay_out(columns: list[int], index: dict[str, int], add: bool = False) -> tuple[np.ndarray, ...]:
        """Elements, values (t, all elements) and resolution. Sensors on one element are averaged, or added."""
        where = np.array([index[samples.sensors[column].element] for column in columns], int)
        table, step = np.full((len(samples.values), len(index)), np.nan), np.zeros(len(index))
        for element in np.unique(where):
            own = np.array(columns)[where == element]
            values = samples.values[:, own]
            table[:, element] = values.sum(axis=1) if add else mean_read(values, axis=1)
            step[element] = samples.resolution[own].max()
        return where, table, step

    heads = [column for column, sensor in enumerate(samples.sensors) if sensor.reads_head]
    amrs, flows = ([at for at, each in enumerate(samples.sensors) if each.kind == kind] for kind in ("demand", "flow"))
    head_nodes, head, head_resolution = lay_out(heads, network.node_index)
    _, demand, demand_resolution = lay_out(amrs, network.node_index, add=True)
    demand[:, ~network.is_junction] = np.nan
    meters, flow, flow_resolution = lay_out(flows, network.link_index)
    on_junction = network.is_junction[head_nodes]
    fitted = [*np.array(heads)[on_junction], *flows]

    modelled = [model_conditions(network, times) for times in samples.rows]
    demands = np.array([each.demand for each in modelled]) + (0.0 if has_demands(network) else guessed_demand(network))
    unread = np.zeros(demands.shape)
    for node, share in network.unread_share.items():
        unread[:, node] = share * np.maximum(demands[:, node], 0.0) * ~np.isnan(demand[:, node]).all()
    demands = _demands(demands, demand) + unread
    # During its test, a hydrant is an AMR that reads none of its node's customers.
    tested = samples.flowing @ outflows(network, samples.tests)
    unread = np.where((tested > 0) & np.isnan(demand), np.maximum(demands, 0.0), unread)
    demands = demands + tested
    demand = np.where(tested > 0, demands - unread, demand)
    demand_resolution = np.where(demand_resolution, demand_resolution, 12**0.5 * _TEST_FLOW_ERROR * tested.max(axis=0))
    sources = _source_heads(network, np.array([each.head for each in modelled]), head)
    controlled = network.link_kind == LinkKind.PUMP
    if network.schedule is not None:
        controlled[network.schedule.links] = True
    may_shut = controlled | np.array([np.logical_or(*tank_limits(network, each, NEAR_LIMIT)) for each in sources])
    flowing = np.zeros(flow.shape, bool)
    for link in meters:
        flowing[:, link] = runs(network, link, flow[:, link], flow_resolution[link])
    modelled, modulation = _with_read_settings(network, modelled, head)
    modelled = [samples.pumping.applied(*each) for each in zip(modelled, samples.rows)]
    conditions = []
    for model, demand_now, head_now, flow_now, flows, doubtful in zip(
        modelled, demands, sources, flow, flowing, may_shut
    ):
        is_open = flows | (model.is_open & ~(doubtful & ~np.isnan(flow_now)))
        limited = flows & (network.link_kind == LinkKind.FCV) & ~np.isnan(model.setting)
        one_way = (barred & ~flows for barred in tank_limits(network, head_now))
        conditions.append(
            Conditions(demand_now, head_now, is_open, np.where(limited, flow_now, model.setting), *one_way)
        )
    switches = np.flatnonzero(may_shut.any(axis=0))
    return Observations(
        samples=samples,
        sensors=tuple(samples.sensors[column] for column in fitted),
        gauges=head_nodes[on_junction],
        meters=meters,
        values=samples.values[:, fitted],
        resolution=samples.resolution[fitted],
        head=head,
        demand=demand,
        tested=tested,
        flow=flow,
        unread_demand=unread,
        fitted=np.array(fitted, int),
        modulation=modulation,
        head_resolution=head_resolution,
        demand_resolution=demand_resolution,
        conditions=tuple(conditions),
        switches=switches,
        unsure=(may_shut & np.isnan(flow))[:, switches],
    )


def has_demands(network: Network) -> bool:
    return bool((network.demands.base > 0).any())


def guessed_demand(network: Network) -> np.ndarray:
    """(n,) For a model without demands: 1 L/s for each km of pipe, a town's order of magnitude."""
    return length_share(network) * network.length.sum() * 1e-6


def _demands(modelled: np.ndarray, metered: np.ndarray) -> np.ndarray:
    """(t, n) An AMR's reading; in its gaps, its mean; elsewhere the model's demand."""
    for node in np.flatnonzero(~np.isnan(metered).all(axis=0)):
        modelled[:, node] = np.nanmean(metered[:, node])
    return np.where(np.isnan(metered), modelled, metered)


def _with_read_settings(
    network: Network, modelled: list[Conditions], head: np.ndarray
) -> tuple[list[Conditions], np.ndarray]:
    """A gauge at the outlet of a PRV that modulates reads its setting. Also returns the changes (t, m)."""
    settings, is_open = (np.array([getattr(each, name) for each in modelled]) for name in ("setting", "is_open"))
    # A valve that the model has shut has no setting. If it proves to be open, it regulates as at other times.
    settings = np.where(np.isnan(settings) & ~is_open, mean_read(np.where(is_open, settings, np.nan)), settings)
    changes = np.zeros(settings.shape)
    for link in np.flatnonzero(network.link_kind == LinkKind.PRV):
        off = head[:, network.end[link]] - network.elevation[network.end[link]] - settings[:, link]
        known = np.abs(off) < _MOST_MODULATION
        if known.mean() > 0.5 and np.ptp(np.percentile(off[known], [15, 85])) > _LEAST_MODULATION:
            changes[known, link] = off[known]
    return [replace(each, setting=setting) for each, setting in zip(modelled, settings + changes)], changes


def _source_heads(network: Network, modelled: np.ndarray, read: np.ndarray) -> np.ndarray:
    """(t, n) A reservoir's or tank's reading; in its gaps, its mean; else the model's head."""
    for node in np.flatnonzero((network.node_kind != NodeKind.JUNCTION) & ~np.isnan(read).all(axis=0)):
        modelled[:, node] = np.where(np.isnan(read[:, node]), np.nanmean(read[:, node]), read[:, node])
    return modelled
