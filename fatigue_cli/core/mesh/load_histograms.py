"""The rainflow histogram of any linear combination of the load channels, without counting it.

A few hundred combinations are counted in full. Any other is a multiple of the nearest of those plus a small
remainder. Its k-th largest amplitude is taken as the sum of the k-th largest amplitudes of those two parts.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fatigue_cli.core.arrays import Floats, Indices
from fatigue_cli.core.counting.rainflow import count_cycles
from fatigue_cli.core.counting.reversals import find_reversals
from fatigue_cli.core.mesh.surface import unit_vectors
from fatigue_cli.core.plasticity.tensors import lengths

MOST_COUNTED = 400
NEAR_ENOUGH = 0.015  # no more combinations are counted once every remainder is below this share
COMPARED_AT_ONCE = 192  # combinations, whose cosines then stay in the processor's cache
MAP_CELLS, WORTH_A_MAP = 384, 4000  # along each side of the map of directions; combinations in one call
STEEPEST = 14  # the amplitudes in a class are averaged at this power, which few life curves exceed


class Loads(NamedTuple):
    """One repeat of the loads."""

    values: Floats  # load cases × samples
    weights: Floats | None = None  # how many times each sample occurs, in a duty cycle
    labels: Indices | None = None  # the sample of the file, or the step of the program, that each one is


class Histogram(NamedTuple):
    """The cycle amplitudes and the extremes of some combinations, which the leading axes run over."""

    amplitudes: Floats  # on the last axis, in classes of 1, 1, 2, 4, ... cycles, the largest first
    lowest: Floats
    highest: Floats


@dataclass(frozen=True)
class LoadHistograms:
    """The counted combinations. They are compared in axes in which the loads just fit a ball of radius 1."""

    centre: Floats  # of the loads
    radii: Floats  # cases × axes: loads = centre + radii @ (a point of the ball)
    cycles: Floats  # in each class
    directions: Floats  # a unit vector in those axes for each combination that was counted
    counted: Histogram  # of those combinations, with the centre as zero

    @cached_property
    def envelope(self) -> Floats:
        """The largest amplitude in each class, over all directions."""
        return self.counted.amplitudes.max(axis=0)

    def of(self, factors: Floats) -> Histogram:
        """The histogram of Σ factor × load, with a factor for each case on the last axis of `factors`."""
        shape, factors = factors.shape[:-1], factors.reshape(-1, factors.shape[-1])
        wanted, middle = factors @ self.radii, factors @ self.centre
        length = lengths(wanted.T)
        nearest = self.nearest(wanted / np.maximum(length, 1e-300)[:, None])
        along = np.einsum("ij,ij->i", wanted, self.directions.take(nearest, axis=0))
        rest = np.sqrt(np.maximum(length**2 - along**2, 0))
        amplitudes = self.counted.amplitudes.T.take(nearest, axis=1)  # NumPy is quicker along long rows
        amplitudes *= np.abs(along)
        amplitudes += self.envelope[:, None] * rest
        np.minimum(amplitudes, self.envelope[:, None] * length, out=amplitudes)
        ends = [along * each.take(nearest) for each in self.counted[1:]]
        return Histogram(
            np.moveaxis(amplitudes.reshape(-1, *shape), 0, -1),
            (middle + np.maximum(np.minimum(*ends) - rest, -length)).reshape(shape),
            (middle + np.minimum(np.maximum(*ends) + rest, length)).reshape(shape),
        )

    def nearest(self, units: Floats) -> Indices:
        """For each of these unit vectors, the counted direction that is nearest to it or to its opposite."""
        if units.shape[1] != 3 or len(units) < WORTH_A_MAP:
            return self._compared(units)
        x, y, z = units.T
        scale = MAP_CELLS / 2 / (z + np.copysign(1, z))
        row, column = ((each * scale + MAP_CELLS / 2).astype(np.intp) for each in (x, y))
        nearest = self._map.take(row * (MAP_CELLS + 1) + column, mode="clip").astype(np.intp)
        (unknown,) = (nearest < 0).nonzero()
        nearest[unknown] = self._compared(units.take(unknown, axis=0))
        return nearest

    @cached_property
    def _map(self) -> Indices:
        """The nearest direction in each cell of a stereographic map, or −1 where its four corners differ."""
        x, y = np.indices((MAP_CELLS + 2, MAP_CELLS + 2)) * (2 / MAP_CELLS) - 1
        corners = np.dstack((2 * x, 2 * y, 1 - x * x - y * y))
        found = self._compared(corners.reshape(-1, 3)).reshape(x.shape).astype(np.int16)
        own = found[:-1, :-1]
        return np.where((own == found[1:, :-1]) & (own == found[:-1, 1:]) & (own == found[1:, 1:]), own, -1)

    def _compared(self, vectors: Floats) -> Indices:
        """`nearest`, by comparing each vector with every direction."""
        short, directions = vectors.astype(np.float32), self.directions.T.astype(np.float32, order="C")
        nearest = np.empty(len(vectors), np.intp)
        for at in range(0, len(vectors), COMPARED_AT_ONCE):
            cosines = short[at : at + COMPARED_AT_ONCE] @ directions
            sizes = np.abs(cosines, out=cosines).view(np.int32)  # in the same order, and quicker to compare
            sizes.argmax(axis=1, out=nearest[at : at + COMPARED_AT_ONCE])
        return nearest


def enclosing_ball(values: Floats) -> tuple[Floats, Floats]:
    """The centre and radii of nearly the smallest ellipsoid round the loads (Titterington's iteration).

    Channels that are constant, or that follow from the others, get no axis.
    """
    low, high = values.min(axis=1), values.max(axis=1)
    centre, size = (low + high) / 2, np.where(high > low, (high - low) / 2, 1.0)
    scaled = (values - centre[:, None]) / size[:, None]
    squares, axes = np.linalg.eigh(scaled @ scaled.T)
    axes = axes[:, squares >= 1e-13 * squares[-1]]
    points, shares = axes.T @ scaled, np.full(values.shape[1], 1 / values.shape[1])
    if not points.any():
        return centre, np.zeros((len(values), 1))
    for _ in range(30):
        squares, turn = np.linalg.eigh((points * shares) @ points.T)
        shape = turn * np.sqrt(np.maximum(squares, 1e-16 * squares[-1]))
        reach = ((np.linalg.inv(shape) @ points) ** 2).sum(axis=0)
        shares *= reach / (shares @ reach)
    return centre, size[:, None] * (axes @ shape) * np.sqrt(reach.max())


def count_histograms(loads: Loads, centre: Floats, radii: Floats, likely: Floats) -> LoadHistograms:
    """Count each channel, and a spread of the `likely` combinations, which are rows of factors."""
    points = np.linalg.pinv(radii / _row_lengths(radii)) @ (
        (loads.values - centre[:, None]) / _row_lengths(radii)
    )
    total = loads.values.shape[1] if loads.weights is None else loads.weights.sum()
    edges = np.append(0, 2.0 ** np.arange(max(np.ceil(np.log2(total)), 1)))
    directions = _spread(
        unit_vectors(np.vstack((radii, np.eye(radii.shape[1])))), unit_vectors(likely @ radii)
    )
    signals = (direction @ points for direction in directions)
    rows = [(_classes(signal, loads.weights, edges), signal.min(), signal.max()) for signal in signals]
    amplitudes, lowest, highest = map(np.array, zip(*rows, strict=True))
    used = max(np.count_nonzero(amplitudes.any(axis=0)), 1)
    return LoadHistograms(
        centre, radii, np.diff(edges)[:used], directions, Histogram(amplitudes[:, :used], lowest, highest)
    )


def _row_lengths(radii: Floats) -> Floats:
    """The size of each channel, to scale it by, so that one in N·mm does not swamp one in kN."""
    sizes = np.linalg.norm(radii, axis=1, keepdims=True)
    return np.where(sizes > 0, sizes, 1.0)


def _spread(first: Floats, others: Floats) -> Floats:
    """The directions `first`, and as many of `others` as are needed, each the farthest from those before."""
    chosen, others = list(first[first.any(axis=1)]), others[others.any(axis=1)]
    nearness = np.abs(others @ first.T).max(axis=1)
    for _ in range(MOST_COUNTED):
        if nearness.min(initial=1) ** 2 >= 1 - NEAR_ENOUGH**2:
            break
        chosen.append(others[nearness.argmin()])
        np.maximum(nearness, np.abs(others @ chosen[-1]), out=nearness)
    return np.array(chosen)


def _classes(signal: Floats, weights: Floats | None, edges: Floats) -> Floats:
    """The power-mean amplitude of each class. `edges` are counts of cycles, from the largest cycle down."""
    count = count_cycles(find_reversals(signal), repeating=True)
    amplitude = np.abs(count.values[count.first] - count.values[count.second]) / 2
    cycles = np.ones(amplitude.size)
    if weights is not None:
        cycles = (weights[count.samples[count.first] - 1] + weights[count.samples[count.second] - 1]) / 2
    order = np.argsort(-amplitude)
    # Summed from the smallest, which would otherwise be lost in the rounding of the largest.
    beyond = np.append(np.cumsum((cycles * amplitude**STEEPEST)[order[::-1]])[::-1], 0)
    within = -np.diff(np.interp(edges, np.append(0, np.cumsum(cycles[order])), beyond))
    return (np.maximum(within, 0) / np.diff(edges)) ** (1 / STEEPEST)
