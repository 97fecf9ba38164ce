"""The unscented filter's covariance P over some of a zone's nodes, in reduced form.

The gauges read the state itself, so only the flow readings need sigma points. With the nodes that these read
ordered first, only that block of P needs a Cholesky factor: the other sigma points move no flow reading.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg.blas import dger, dtrsm, dtrsv
from scipy.linalg.lapack import dpotrf
from scipy.sparse import csr_matrix

from ..products import add_product, product
from .flow_law import FlowLaw
from .graph import ZoneGraph, ZoneReadings
from .patches import Patch

ALPHA = 1e-3  # α of the scaled sigma points; κ is 0
KURTOSIS = 2.0  # β
BAND = 96  # rows of P worked on at a time: few enough to stay in the processor's cache


@dataclass(frozen=True)
class Noise:
    """The filter's variances in one zone."""

    process: float  # m², Q, and P at the start
    head: float  # m², R of a gauge
    flow: np.ndarray  # (a,) (m³/s)², R of each AMR and flow meter


def read_nodes_first(zone: ZoneGraph, meters: csr_matrix, covers: np.ndarray) -> np.ndarray:
    """The nodes where `covers` (n,) is true: those that the meters read, meter by meter, and then the others."""
    ends = np.column_stack([zone.start[meters.indices], zone.end[meters.indices]])
    listed = np.concatenate([ends.ravel(), np.flatnonzero(covers)])
    return listed[np.sort(np.unique(listed, return_index=True)[1])]


class Covariance:
    """P over the p nodes that a patch covers, with the readings that lie wholly among them."""

    def __init__(self, zone: ZoneGraph, patch: Patch, readings: ZoneReadings, law: FlowLaw, noise: Noise) -> None:
        covers = patch.covers
        inside = covers[zone.start] & covers[zone.end]
        own = np.flatnonzero(abs(readings.meters) @ ~inside == 0)
        read = np.unique(readings.meters[own].indices)
        self.nodes = read_nodes_first(zone, readings.meters[own], covers)  # (p,) in P's order
        position = np.zeros(zone.size, int)
        position[self.nodes] = np.arange(len(self.nodes))

        self._links = np.flatnonzero(inside)
        self._gauges = np.flatnonzero(~np.isnan(readings.head[self.nodes]))
        self._measured = np.concatenate([readings.metered[own], readings.head[self.nodes[self._gauges]]])
        self._noise = np.concatenate([noise.flow[own], np.full(len(self._gauges), noise.head)])
        self._core = patch.core[self.nodes]
        home = zone.start[readings.meters.indices[readings.meters.indptr[own]]]  # a node for each meter
        self._owned = patch.core[np.concatenate([home, self.nodes[self._gauges]])]
        self._whitened = np.zeros((0, len(self.nodes) + 2))
        self._process = noise.process
        self._flows = _FlowTransform(
            position[zone.start[read]], position[zone.end[read]], readings.meters[own][:, read], law[read], zone.size
        )
        self._matrix = noise.process * np.eye(len(self.nodes))
        self._rows = np.concatenate([position[zone.start[inside]], position[zone.end[inside]]])
        self._spare = np.empty_like(self._matrix)
        self._gain = np.zeros((0, len(self.nodes)))  # since the last correction, P is `_matrix` less gainᵀ gain
        self._transition = _Transition(self._rows, len(self.nodes))

    def set_transition(self, weights: np.ndarray, keep: float) -> None:
        """F: each node keeps the share `keep` of its head, and takes the rest from its neighbours by `weights`."""
        weights = np.tile(weights[self._links], 2)
        self._transition.set(weights * ((1 - keep) / np.bincount(self._rows, weights))[self._rows], keep)

    def predict(self) -> None:
        """P ← F P Fᵀ + Q. The prediction is linear, so it needs no sigma points."""
        self._transition.apply(self._matrix, self._gain, self._spare)
        self._matrix, self._spare = self._spare, self._matrix
        self._matrix.ravel()[:: len(self.nodes) + 1] += self._process

    def observe(self, heads: np.ndarray) -> np.ndarray:
        """The first half of a correction, at the zone's (n,) heads.

        The flow law bends, so the readings' mean lies a bias b away from the readings of the mean, and P_yy is
        S + (β − α²) b bᵀ. That last term ties together all the zone's meters, however distant, so it is kept out
        here. The answer is this patch's part of (bᵀS⁻¹e, bᵀS⁻¹b), with e the innovation.
        """
        heads, matrix, gauges = heads[self.nodes], self._matrix, self._gauges
        meters, size = len(self._measured) - len(gauges), len(self.nodes)
        cross = np.zeros((len(self._measured), size + 2))  # P_yx, e and b, side by side
        innovation = np.zeros((len(cross), len(cross)))  # S, its lower triangle
        self._whitened = cross
        if not len(cross):
            return np.zeros(2)
        cross[meters:, :size] = matrix[gauges]
        cross[meters:, size] = heads[gauges]
        if meters:
            self._flows.transform(heads, matrix, cross[:meters], innovation[:meters, :meters])
        cross[:, size] = self._measured - cross[:, size] - cross[:, size + 1]
        innovation[meters:] = cross[:, gauges].T
        diagonal = innovation.ravel()[:: len(innovation) + 1]
        diagonal += self._noise + 1e-12 * diagonal  # meters that repeat each other must not make it singular

        owned = cross[:, size:] * self._owned[:, None]
        upper = _upper_root(innovation)
        self._whitened = dtrsm(1.0, upper, cross.T, side=1, overwrite_b=True).T
        return dtrsv(upper, self._whitened[:, size + 1]) @ owned

    def correct(self, totals: np.ndarray) -> np.ndarray:
        """(p,) The change to the heads at `nodes`, given the sum of what all patches observed. P shrinks."""
        size = len(self.nodes)
        gain, innovation, bias = self._whitened[:, :size], self._whitened[:, size], self._whitened[:, size + 1]
        share = 1 / (1 / (KURTOSIS - ALPHA**2) + max(totals[1], bias @ bias))  # Sherman and Morrison's formula
        change = (innovation - share * totals[0] * bias) @ gain * self._core
        self._gain = gain
        if len(gain):
            by = -share / (1 + np.sqrt(max(1 - share * (bias @ bias), 0.0)))
            self._gain = dger(by, bias, bias @ gain, a=gain)
        return change


def _upper_root(lower: np.ndarray) -> np.ndarray:
    """The transpose of Cholesky's factor, in C's order, of a matrix given by its lower triangle."""
    root, failed = dpotrf(lower, lower=True)
    if failed:
        raise np.linalg.LinAlgError("The filter's covariance is not positive definite.")
    return root.T


class _Transition:
    """F: one number on the diagonal, and an entry at each end of each link. Its pattern is worked out once."""

    def __init__(self, ends: np.ndarray, size: int) -> None:
        self._order = np.argsort(ends, kind="stable")
        columns = np.roll(ends, len(ends) // 2)[self._order].astype(np.int32)
        pointers = np.searchsorted(ends[self._order], np.arange(size + 1)).astype(np.int32)
        self._values, self._keep = np.zeros(len(ends)), 1.0

        def band(first: int, last: int) -> csr_matrix:
            entries = slice(pointers[first], pointers[last])
            layout = self._values[entries], columns[entries], pointers[first : last + 1] - pointers[first]
            matrix = csr_matrix(layout, shape=(last - first, size))
            matrix.data = layout[0]  # a view, where scipy may have made a copy
            return matrix

        edges = np.linspace(0, size, -(-size // BAND) + 1).astype(int).tolist()
        self._whole = band(0, size)
        self._bands = [(first, last, band(first, last), band(first, size)) for first, last in zip(edges, edges[1:])]

    def set(self, values: np.ndarray, keep: float) -> None:
        self._values[:], self._keep = values[self._order], keep

    def apply(self, matrix: np.ndarray, gain: np.ndarray, out: np.ndarray) -> None:
        """out ← F (matrix − gainᵀ gain) Fᵀ, a band of rows at a time, and from the diagonal on: it is symmetric."""
        keep, gain = self._keep, np.ascontiguousarray(gain.T)
        moved = add_product(self._whole, gain, keep * gain)
        for first, last, own, onward in self._bands:
            half = np.ascontiguousarray(add_product(own, matrix, keep * matrix[first:last]).T)
            block = add_product(onward, half, moved[first:] @ -moved[first:last].T)
            half[first:] *= keep
            block += half[first:]
            out[first:, first:last] = block
            out[first:last, last:] = block[last - first :].T


class _FlowTransform:
    """The unscented transform from heads to flow readings, which read l links between the first r nodes."""

    def __init__(self, start: np.ndarray, end: np.ndarray, meters: csr_matrix, law: FlowLaw, states: int) -> None:
        self._start, self._end, self._meters, self._law = start, end, meters, law
        self._size = int(np.maximum(start, end).max(initial=-1)) + 1
        self._reach = ALPHA * np.sqrt(states)  # how many standard deviations out the sigma points lie
        # The factor is triangular, so a link's flow moves only at the sigma points up to its later end.
        link, point = np.nonzero(np.arange(self._size) <= np.maximum(start, end)[:, None])
        self._moved_link, self._moved_law = link, law[link]
        self._cells = point * self._size + np.array([start[link], end[link]])  # in the factor's transpose
        # From each such move to each reading at each sigma point.
        reads = meters.T.tocsr()[link].tocoo()
        cells = reads.col * self._size + point[reads.row], reads.row
        shape = meters.shape[0] * self._size, len(link)
        self._to_readings = csr_matrix((reads.data / (2 * self._reach), cells), shape=shape)

    def transform(self, heads: np.ndarray, matrix: np.ndarray, cross: np.ndarray, innovation: np.ndarray) -> None:
        """Fill `cross` (a, p + 2) with P_yx, the readings of the mean, and b; and `innovation` (a, a) with S less R."""
        reach, size = self._reach, self._size
        upper = _upper_root(matrix[:size, :size])
        loss = heads[self._start] - heads[self._end]
        flow = self._law.flow(loss)
        shift = np.subtract(*upper.take(self._cells))
        shift *= reach
        centre = loss.take(self._moved_link)
        up, down = self._moved_law.flow(centre + shift), self._moved_law.flow(centre - shift)
        slope = product(self._to_readings, up - down).reshape(-1, size)
        up += down
        up -= (2 * flow).take(self._moved_link)
        bend = product(self._to_readings, up).reshape(-1, size)

        sensitivity = dtrsm(1.0, upper.T, slope, side=1, lower=True)  # slope · root⁻¹
        np.matmul(sensitivity, matrix[:size], out=cross[:, :-2])
        cross[:, -2], cross[:, -1] = product(self._meters, flow), bend.sum(axis=1) / reach
        innovation[:] = slope @ slope.T + bend @ bend.T
