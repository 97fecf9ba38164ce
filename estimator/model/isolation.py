"""Which valves shut off a leak, and who then loses supply."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import breadth_first_order

from .network import LinkKind, Network, Valve
from .zones import ever_open

_ONE_WAY = (LinkKind.CHECK_VALVE, LinkKind.PUMP, LinkKind.PRV, LinkKind.PSV)


@dataclass(frozen=True, eq=False)
class Isolation:
    pipe_id: str
    valves: tuple[Valve, ...]  # to shut; a pump or control valve of the model has its link's ID
    pipes: tuple[str, ...]  # that lose supply over at least their middle, the leaking one first
    customers: np.ndarray  # indices in Network.customers of those who lose supply
    sources: tuple[str, ...]  # reservoirs and tanks that no known valve parts from the leak


def _barriers(network: Network) -> list[Valve]:
    """All that is shut or can be, in order along the links."""
    barriers, usable = list(network.valve_places), ever_open(network)
    explained = {valve.link for valve in barriers if valve.shut}
    for link in np.flatnonzero(~usable | ~network.is_pipe).tolist():
        if link not in explained:
            barriers.append(Valve(network.link_ids[link], link, 0.5, not usable[link]))
    return sorted(barriers, key=lambda valve: (valve.link, valve.along))


def isolate(network: Network, link: int, along: float = 0.5) -> Isolation:
    """For a leak at this share of the link. A valve with no water behind it is not listed.

    The valves cut the links into pieces. The graph's vertices are the nodes, then the pieces, then one for all supply.
    """
    barriers, count = _barriers(network), network.node_count
    cuts = np.array([2 * valve.link + valve.along for valve in barriers])

    def piece(links: np.ndarray | int, share: np.ndarray | float) -> np.ndarray:
        return count + links + np.searchsorted(cuts, 2 * np.asarray(links) + share)

    links = np.arange(network.link_count)
    supply = count + len(links) + len(cuts)
    ends = np.hstack([[network.start, piece(links, -0.1)], [piece(links, 1.1), network.end]])
    both_ways = np.tile(~np.isin(network.link_kind, _ONE_WAY), 2)
    before = count + np.array([valve.link + at for at, valve in enumerate(barriers)], int)
    is_open = np.array([not valve.shut for valve in barriers], bool)
    gates = np.array([before, before + 1])[:, is_open]
    sources = np.flatnonzero(~network.is_junction)
    water = np.hstack([ends, ends[::-1, both_ways], gates, gates[::-1], [np.full(len(sources), supply), sources]])

    def reached(edges: np.ndarray, start: int) -> np.ndarray:
        graph = coo_matrix((np.ones(edges.shape[1]), tuple(edges.astype(np.int32))), (supply + 1,) * 2).tocsr()
        found = np.zeros(supply + 1, bool)
        found[breadth_first_order(graph, start, return_predecessors=False)] = True
        return found

    inside = reached(np.hstack([ends, ends[::-1]]), int(piece(link, along)))
    still = reached(water[:, ~inside[water].any(axis=0)], supply)
    lost = reached(water, supply) & ~still
    holds_back = is_open & ((inside[before] & still[before + 1]) | (inside[before + 1] & still[before]))
    dry = np.flatnonzero(lost[piece(links, 0.5)] & network.is_pipe & (links != link))
    customers = network.customers
    return Isolation(
        network.link_ids[link],
        tuple(barriers[at] for at in np.flatnonzero(holds_back)),
        tuple(network.link_ids[each] for each in (link, *dry)),
        np.zeros(0, int) if customers is None else np.flatnonzero(lost[piece(customers.link, customers.along)]),
        tuple(network.node_ids[node] for node in sources[inside[sources]]),
    )
