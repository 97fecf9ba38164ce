"""Solves a network's linearised equations for b states at once. The last axis of an array runs over the states.

Taking a node out of a network of conductances leaves a smaller one, with a new link between each pair of its
neighbours. Nodes that are not neighbours can go in the same step, so a dozen steps of array arithmetic remove dead
ends, chains and most crossings. Nothing is subtracted, so a shut link's tiny conductance is not lost to rounding.
The small core that is left goes to LAPACK or SuperLU. What goes when depends on the layout alone, and is planned once.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csc_matrix, csr_matrix
from scipy.sparse.linalg import splu

from ..products import add_product, product

_MOST_NEIGHBOURS = 14  # beyond which a node's new links cost more than leaving it in the core
_FEWEST_NODES = 3  # that repay the overhead of a step
_SMALL_CORE = 12  # nodes: not worth another step
_DENSE_CORE = 110  # nodes: up to here LAPACK is quicker than SuperLU
_ANCHOR = 1e-9  # m²/s from each node to a fixed head, where the equations are singular without


@dataclass(frozen=True, eq=False)
class _Step:
    """Removes p nodes with e links between them and their neighbours.

    Conductances, and likewise inflows, are kept as lists of terms, to which each step appends its own.
    """

    nodes: np.ndarray  # (p,)
    owner: np.ndarray  # (e,) index in nodes, ascending
    neighbour: np.ndarray  # (e,) node
    conductance: csr_matrix  # (e, terms so far)
    inflow: csr_matrix  # (p, terms so far)
    total: csr_matrix  # (p, e) adds up each node's links
    first: np.ndarray  # the two links, by index in e, that each new link replaces
    second: np.ndarray


class Elimination:
    """The plan for links between nodes 0 to n, where n stands for every fixed head.

    `unknown` (n,) marks the nodes to solve for, and those of them that are `kept` (n,) stay in the core.
    """

    def __init__(self, start: np.ndarray, end: np.ndarray, unknown: np.ndarray, kept: np.ndarray) -> None:
        self.node_count = n = len(unknown)
        left, removable = np.append(unknown, False), np.append(unknown & ~kept, False)
        terms = np.stack([start, end, np.arange(len(start))]).astype(np.int64)[:, start != end]
        self.term_count, inflow_node = len(start), np.arange(n)
        self.steps: list[_Step] = []
        while left.sum() > _SMALL_CORE:
            ends, term = _both_ways(terms)
            cells, cell = np.unique(ends[0] * (n + 1) + ends[1], return_inverse=True)
            node, neighbour = np.divmod(cells, n + 1)
            going = _independent(node, neighbour, left & removable)
            if going.sum() < _FEWEST_NODES:
                break
            nodes, rank, used = np.flatnonzero(going), np.cumsum(going) - 1, going[node]
            owner, neighbour, spent = rank[node[used]], neighbour[used], used[cell]
            first, second = _pairs(owner)
            arriving = np.flatnonzero(going[inflow_node])
            conductance = _adder((np.cumsum(used) - 1)[cell[spent]], term[spent], (len(owner), self.term_count))
            inflow = _adder(rank[inflow_node[arriving]], arriving, (len(nodes), len(inflow_node)))
            total = _adder(owner, np.arange(len(owner)), (len(nodes), len(owner)))
            self.steps.append(_Step(nodes, owner, neighbour, conductance, inflow, total, first, second))
            added = np.stack([neighbour[first], neighbour[second], self.term_count + np.arange(len(first))])
            terms = np.hstack([terms[:, ~(going[terms[0]] | going[terms[1]])], added])
            self.term_count += len(first)
            inflow_node = np.concatenate([inflow_node, neighbour])
            left &= ~going
        self.core = np.flatnonzero(left)
        self.place = np.full(n + 1, -1)  # each node's index in the core
        self._plan_core(terms)
        arriving = np.flatnonzero(left[inflow_node])
        self.core_inflow = _adder(self.place[inflow_node[arriving]], arriving, (len(self.core), len(inflow_node)))

    def _plan_core(self, terms: np.ndarray) -> None:
        """The core's matrix, column by column, as sums of terms."""
        size = len(self.core)
        self.place[self.core] = np.arange(size)
        ends, term = _both_ways(terms)
        own, other = self.place[ends]
        mine, inner = own >= 0, (own >= 0) & (other >= 0)
        rows, columns = np.concatenate([own[mine], own[inner]]), np.concatenate([own[mine], other[inner]])
        signs = np.where(rows == columns, 1.0, -1.0)
        rows, columns = np.append(rows, np.arange(size)), np.append(columns, np.arange(size))
        if size > _DENSE_CORE:
            pattern = csc_matrix((np.append(signs, np.ones(size)), (rows, columns)), shape=(size, size))
            moved = splu(pattern, permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True}).perm_c.astype(np.int64)
            self.place[self.core], rows, columns = moved, moved[rows], moved[columns]
            self.core = self.core[np.argsort(moved)]
        self.cells, cell = np.unique(columns * size + rows, return_inverse=True)
        self.columns, self.rows = (each.astype(np.int32) for each in np.divmod(self.cells, max(size, 1)))
        self.pointers = np.searchsorted(self.columns, np.arange(size + 1)).astype(np.int32)
        at = cell[: len(signs)], np.concatenate([term[mine], term[inner]])
        self.core_matrix = csr_matrix((signs, at), shape=(len(self.cells), self.term_count))


class Factors:
    """The equations for conductances (links, b), reduced to the core."""

    def __init__(self, plan: Elimination, conductances: list[np.ndarray]) -> None:
        self.plan, self.count = plan, conductances[0].shape[1]
        terms = np.empty((plan.term_count, self.count))
        np.concatenate(conductances, out=terms[: sum(map(len, conductances))])
        self._shares: list[np.ndarray] = []  # (e, b) each link's share of its node's conductance
        self._resistances: list[np.ndarray] = []  # (p, b)
        for step in plan.steps:
            known = step.conductance.shape[1]
            conductance = product(step.conductance, terms[:known])
            resistance = 1 / np.maximum(product(step.total, conductance), _ANCHOR**2)
            share = resistance.take(step.owner, 0)
            share *= conductance
            added = terms[known : known + len(step.first)]
            np.multiply(share.take(step.first, 0), conductance.take(step.second, 0), out=added)
            self._shares.append(share)
            self._resistances.append(resistance)
        self._core = plan.core_matrix @ terms
        self._held = np.zeros((2, 0), int)

    def hold(self, node: np.ndarray, start: np.ndarray, end: np.ndarray, state: np.ndarray) -> None:
        """In each of these states, a node's unknown becomes a flow from start to end, and its head stays.

        All three must be kept or fixed, and a link must join start and end, one of which is the node.
        """
        plan, size = self.plan, len(self.plan.core)
        self._held = np.stack([node, state])
        free = np.ones((size, self.count), bool)
        free[plan.place[node], state] = False
        self._core *= free[plan.columns]
        for side, sign in ((start, 1.0), (end, -1.0)):
            inside = plan.place[side] >= 0
            cells = np.searchsorted(plan.cells, plan.place[node] * size + plan.place[side])
            self._core[cells[inside], state[inside]] = sign

    def solve(self, inflow: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The rise of each head (n, b) that carries off an inflow (n, b), and the flows that `hold` asked for.

        The factors of a single state take any number of columns, and then the flows are the first column's.
        """
        plan, (n, width) = self.plan, inflow.shape
        terms = np.empty((plan.core_inflow.shape[1], width))
        terms[:n] = inflow
        own = []
        for step, share, resistance in zip(plan.steps, self._shares, self._resistances):
            known = step.inflow.shape[1]
            arrived = product(step.inflow, terms[:known])
            np.multiply(share, arrived.take(step.owner, 0), out=terms[known : known + len(share)])
            arrived *= resistance
            own.append(arrived)
        rise = np.zeros((n + 1, width))
        sides = (plan.core_inflow @ terms).reshape(len(plan.core), self.count, width // self.count)
        rise[plan.core] = self._solve_core(sides.transpose(1, 0, 2), "N").transpose(1, 0, 2).reshape(-1, width)
        node, state = self._held
        flows = rise[node, state]
        rise.reshape(n + 1, self.count, -1)[node, state] = 0.0
        for step, share, alone in zip(plan.steps[::-1], self._shares[::-1], own[::-1]):
            around = rise.take(step.neighbour, 0)
            around *= share
            rise[step.nodes] = add_product(step.total, around, alone)
        return rise[:n], flows

    def responses(self, reads: np.ndarray, precision: type) -> np.ndarray:
        """(b, n, s) How s sums of the core's unknowns, with weights (b, core, s), answer an inflow at each node."""
        plan, count, width = self.plan, self.count, reads.shape[2]
        rows = plan.node_count + 1
        response: np.ndarray = np.zeros((count, rows, width), precision)
        response[:, plan.core] = self._solve_core(reads, "T")
        states = np.arange(count, dtype=np.int32)[:, None]
        for step, share in zip(plan.steps[::-1], self._shares[::-1]):
            pointers = np.append(step.total.indptr[:-1] + states * len(share), np.int32(share.size))
            columns = (step.neighbour.astype(np.int32) + states * rows).ravel()
            shares: np.ndarray = np.ascontiguousarray(share.T, precision).ravel()
            mean = csr_matrix((shares, columns, pointers), shape=(len(pointers) - 1, count * rows))
            means = mean @ response.reshape(count * rows, width)
            response[:, step.nodes] = means.reshape(count, len(step.nodes), width)
        return response[:, :-1]

    def _solve_core(self, sides: np.ndarray, trans: str) -> np.ndarray:
        """(b, core, k) for right-hand sides of that shape; `trans` is "T" for the transposed equations."""
        plan, size = self.plan, len(self.plan.core)
        if size <= _DENSE_CORE:
            dense = np.zeros((self.count, size * size))
            dense[:, plan.cells] = self._core.T
            transposed = dense.reshape(self.count, size, size)
            try:
                return np.linalg.solve(transposed if trans == "T" else transposed.transpose(0, 2, 1), sides)
            except np.linalg.LinAlgError:
                pass  # one of them is singular, which is mended below
        cells = np.ascontiguousarray(self._core.T)
        matrices = (csc_matrix((each, plan.rows, plan.pointers), shape=(size, size)) for each in cells)
        return np.stack([_factorise(matrix).solve(side, trans) for matrix, side in zip(matrices, sides)])


def _factorise(matrix: csc_matrix) -> Any:
    options = {"permc_spec": "NATURAL", "diag_pivot_thresh": 0.0, "relax": 1, "panel_size": 1}
    try:
        return splu(matrix, **options)
    except RuntimeError:  # rounding has lost the weak links that tie a closed-off part to the rest
        matrix.setdiag(matrix.diagonal() * (1 + 1e-12) + _ANCHOR)
        return splu(matrix, **options)


def _both_ways(terms: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.hstack([terms[:2], terms[1::-1]]), np.tile(terms[2], 2)


def _adder(rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> csr_matrix:
    return csr_matrix((np.ones(len(rows)), (rows, columns)), shape=shape)


def _pairs(owner: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every two positions in a sorted array that hold the same value."""
    positions = np.arange(len(owner))
    later = np.searchsorted(owner, owner, side="right") - positions - 1
    first = np.repeat(positions, later)
    return first, first + 1 + np.arange(len(first)) - np.repeat(np.cumsum(later) - later, later)


def _independent(node: np.ndarray, neighbour: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    """A mask of allowed nodes that have few neighbours, and none among each other. Links are given both ways."""
    count = len(allowed)
    degree = np.bincount(node, minlength=count)
    chosen = np.zeros(count, bool)
    if not allowed.any():
        return chosen
    undecided = allowed & (degree <= min(np.median(degree[allowed]) + 1, _MOST_NEIGHBOURS))
    # Ties are broken in a scattered order: in the order of the nodes, a chain would give up one node a round.
    turn = degree + np.arange(count) * 0.6180339887498949 % 1
    while undecided.any():
        rivals = undecided[node] & undecided[neighbour]
        node, neighbour = node[rivals], neighbour[rivals]
        winners = undecided.copy()
        winners[node[turn[neighbour] < turn[node]]] = False
        chosen |= winners
        undecided &= ~winners
        undecided[neighbour[winners[node]]] = False
    return chosen
