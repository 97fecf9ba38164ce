"""The unscented filter's covariance P over some of a zone's nodes, in reduced form.

The gauges read the state itself, so only the flow readings need sigma points. With the nodes that these read
ordered first, only that block of P needs a Cholesky factor: the other sigma points move no flow reading.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg.blas import dtrsm
from scipy.sparse import csr_matrix

from .flow_law import FlowLaw
from .zone_graph import ZoneGraph, ZoneReadings

SPREAD = 1e-3  # α of the scaled sigma points; κ is 0
KURTOSIS = 2.0  # β


@dataclass(frozen=True)
class Noise:
    """The filter's variances in one zone."""

    process: float  # m², Q, and P at the start
    head: float  # m², R of a gauge
    flow: float  # (m³/s)², R of an AMR or a flow meter


class Covariance:
    """P over the p nodes where `covers` (n,) is true, with the readings that lie wholly among them."""

    def __init__(self, zone: ZoneGraph, covers: np.ndarray, readings: ZoneReadings, law: FlowLaw, noise: Noise) -> None:
        inside = covers[zone.start] & covers[zone.end]
        own = np.flatnonzero(abs(readings.meters) @ ~inside == 0)
        read = np.unique(readings.meters[own].indices)
        is_read = np.isin(np.arange(zone.size), [zone.start[read], zone.end[read]])
        self.nodes = np.concatenate([np.flatnonzero(is_read), np.flatnonzero(covers & ~is_read)])  # (p,) in P's order
        position = np.zeros(zone.size, int)
        position[self.nodes] = np.arange(len(self.nodes))

        self._links = np.flatnonzero(inside)
        self._link_ends = position[zone.start[inside]], position[zone.end[inside]]
        self._gauges = np.flatnonzero(~np.isnan(readings.head[self.nodes]))
        self._measured = np.concatenate([readings.metered[own], readings.head[self.nodes[self._gauges]]])
        self._noise = np.repeat([noise.flow, noise.head], [len(own), len(self._gauges)])
        self._process = noise.process
        self._flows = _FlowTransform(
            position[zone.start[read]], position[zone.end[read]], readings.meters[own][:, read], law[read], zone.size
        )
        self._matrix = noise.process * np.eye(len(self.nodes))
        self._transition = csr_matrix((0, 0))

    def set_transition(self, weights: np.ndarray, keep: np.ndarray) -> None:
        """F: each node keeps the share `keep` (n,) of its head, and takes the rest from its neighbours by `weights`."""
        size, (start, end) = len(self.nodes), self._link_ends
        keep, weights = keep[self.nodes], np.tile(weights[self._links], 2)
        rows, columns, diagonal = np.concatenate([start, end]), np.concatenate([end, start]), np.arange(size)
        shares = weights / np.bincount(rows, weights, size)[rows] * (1 - keep[rows])
        values = np.concatenate([shares, keep])
        places = np.concatenate([rows, diagonal]), np.concatenate([columns, diagonal])
        self._transition = csr_matrix((values, places), shape=(size, size))

    def predict(self) -> None:
        """P ← F P Fᵀ + Q. The prediction is linear, so it needs no sigma points."""
        self._matrix = self._transition @ (self._transition @ self._matrix).T
        self._matrix.ravel()[:: len(self.nodes) + 1] += self._process

    def correct(self, heads: np.ndarray) -> np.ndarray:
        """(p,) The change that the readings make to the zone's (n,) heads at `nodes`. P shrinks accordingly."""
        if not len(self._measured):
            return np.zeros(len(self.nodes))
        heads, matrix, gauges = heads[self.nodes], self._matrix, self._gauges
        meters, size = len(self._measured) - len(gauges), len(self.nodes)
        cross = np.empty((len(self._measured), size + 1))  # P_yx, and then the innovation as a last column
        spread = np.zeros((len(cross), len(cross)))  # P_yy, its lower triangle
        cross[meters:, :size] = matrix[gauges]
        cross[meters:, size] = heads[gauges]
        if meters:
            cross[:meters, size], spread[:meters, :meters], cross[:meters, :size] = self._flows.transform(heads, matrix)
        cross[:, size] = self._measured - cross[:, size]
        spread[meters:] = cross[:, gauges].T
        diagonal = spread.ravel()[:: len(spread) + 1]
        diagonal += self._noise + 1e-12 * diagonal  # meters that repeat each other must not make it singular

        whitened = dtrsm(1.0, np.linalg.cholesky(spread).T, cross.T, side=1, overwrite_b=True).T
        gain, innovation = whitened[:, :size], whitened[:, size]
        matrix -= gain.T @ gain
        return innovation @ gain


class _FlowTransform:
    """The unscented transform from heads to flow readings, which read l links between the first r nodes."""

    def __init__(self, start: np.ndarray, end: np.ndarray, meters: csr_matrix, law: FlowLaw, states: int) -> None:
        self._start, self._end, self._meters, self._law = start, end, meters, law
        self._size = int(np.maximum(start, end).max(initial=-1)) + 1
        self._reach = SPREAD * np.sqrt(states)  # how many standard deviations out the sigma points lie
        # The factor is triangular, so a link's flow moves only at the sigma points up to its later end.
        moves = np.arange(self._size) <= np.maximum(start, end)[:, None]
        self._moves = np.flatnonzero(moves)
        self._moved_link = self._moves // max(self._size, 1)
        self._moved_law = law[self._moved_link]
        self._change = np.zeros((2, len(start), self._size))

    def transform(self, heads: np.ndarray, matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The readings' mean (a,), their covariance (a, a), and their covariance with the heads (a, p)."""
        reach, size = self._reach, self._size
        root = np.linalg.cholesky(matrix[:size, :size])
        loss = heads[self._start] - heads[self._end]
        flow = self._law.flow(loss)
        shift = reach * (root[self._start] - root[self._end]).ravel()[self._moves]
        centre, central_flow = loss[self._moved_link], flow[self._moved_link]
        up, down = self._moved_law.flow(centre + shift), self._moved_law.flow(centre - shift)
        self._change[0].ravel()[self._moves] = up - down
        self._change[1].ravel()[self._moves] = up + down - 2 * central_flow
        slope, bend = (self._meters @ change / (2 * reach) for change in self._change)

        bias = bend.sum(axis=1) / reach
        spread = slope @ slope.T + bend @ bend.T + (KURTOSIS - SPREAD**2) * np.outer(bias, bias)
        sensitivity = dtrsm(1.0, root.T, slope.T, overwrite_b=True).T  # slope · root⁻¹
        return self._meters @ flow + bias, spread, sensitivity @ matrix[:size]
