"""The rainflow cycles of a stored signal, each with its range and its mean, and their Markov matrix."""

from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np

from simcore.arrays import Array
from simcore.numerics.compiled import kernel


class Cycles(NamedTuple):
    """Arrays of one length. A count is 0.5 for a half cycle, and any number once cycles are weighted or merged."""

    ranges: Array
    means: Array
    counts: Array

    @classmethod
    def joined(cls, parts: Iterable["Cycles"]) -> Self:
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def repeated(self, times: float) -> Self:
        return self._replace(counts=times * self.counts)

    def equivalent_range(self, slope: float, cycles: float) -> float:
        """(Σ n Δ^m/N_eq)^(1/m): the range that does the same damage in N_eq `cycles`, for the S-N slope m."""
        largest = self.ranges.max(initial=0.0) or 1.0  # keeps the powers finite
        return float(largest * (self.counts @ (self.ranges / largest) ** slope / cycles) ** (1 / slope))

    def markov(self, range_bins: int, mean_bins: int, slope: float) -> Self:
        """The occupied cells of a matrix of ranges by means, with equal bins.

        A cell's range is the one that keeps its Σ n Δ^m for this slope, and its mean is that of its cycles. So the
        matrix does the damage of the cycles themselves, which the bins' centres or edges would not.
        """
        cells = _binned(np.array(self, dtype=float), range_bins, mean_bins, slope)
        return type(self)(*cells[:, cells[2] > 0])


def count_cycles(signal: Array) -> Cycles:
    """By the four-point rule, which closes the cycles of ASTM E1049. What is left counts as half cycles."""
    values = np.ascontiguousarray(signal, dtype=float)
    return Cycles(*_cycles_of(values))


def markov_around(moments: Array, angles: Array, range_bins: int, mean_bins: int, slope: float) -> Array:
    """[angle, range or mean or count, cell] of the moments [plane, sample] that bend towards these angles in radians.

    The cells are those of `Cycles.markov`, with the empty ones.
    """
    return _markov_around(np.ascontiguousarray(moments, dtype=float), angles, range_bins, mean_bins, slope)


@kernel
def _markov_around(moments: Array, angles: Array, range_bins: int, mean_bins: int, slope: float) -> Array:
    cells, signal = np.empty((len(angles), 3, range_bins * mean_bins)), np.empty(moments.shape[1])
    for way, angle in enumerate(angles):
        cos, sin = np.cos(angle), np.sin(angle)
        for sample in range(len(signal)):
            signal[sample] = cos * moments[0, sample] + sin * moments[1, sample]
        binned = _binned(_cycles_of(signal), range_bins, mean_bins, slope)
        for part in range(3):
            for cell in range(binned.shape[1]):
                cells[way, part, cell] = binned[part, cell]
    return cells


@kernel
def _binned(cycles: Array, range_bins: int, mean_bins: int, slope: float) -> Array:
    cells = np.zeros((3, range_bins * mean_bins))
    largest, lowest, highest = 1e-300, np.inf, -np.inf
    for at in range(cycles.shape[1]):
        largest, lowest, highest = max(largest, cycles[0, at]), min(lowest, cycles[1, at]), max(highest, cycles[1, at])
    for at in range(cycles.shape[1]):
        size, mean, count = cycles[0, at] / largest, cycles[1, at], cycles[2, at]
        place = (mean - lowest) / (highest - lowest) if highest > lowest else 0.0
        if not (size >= 0 and place >= 0):  # A run that diverged must not write outside the matrix.
            continue
        cell = min(int(size * range_bins), range_bins - 1) * mean_bins + min(int(place * mean_bins), mean_bins - 1)
        cells[0, cell] += count * ((size * size) ** 2 if slope == 4 else size**slope)
        cells[1, cell] += count * mean
        cells[2, cell] += count
    for cell in range(cells.shape[1]):
        count = cells[2, cell]
        if count > 0:
            cells[0, cell], cells[1, cell] = largest * (cells[0, cell] / count) ** (1 / slope), cells[1, cell] / count
    return cells


@kernel
def _cycles_of(signal: Array) -> Array:
    """[range or mean or count, cycle]"""
    points, count = np.empty(len(signal) + 1), 1
    points[0], last, was_rising = signal[0], signal[0], False
    for value in signal:  # The search has no branch, which noise would mispredict.
        points[count] = last
        count += (value > last) != was_rising
        was_rising, last = value > last, value
    points[count] = last

    cycles, closed, top = np.empty((3, count + 1)), 0, 1  # The open reversals are points[:top].
    for at in range(1, count + 1):
        value = points[at]
        if top >= 2 and (value - points[top - 1]) * (points[top - 1] - points[top - 2]) >= 0:
            top -= 1  # The last point was no reversal.
        elif value == points[top - 1]:
            continue
        while top >= 3:
            inner = abs(points[top - 1] - points[top - 2])
            if inner > abs(value - points[top - 1]) or inner > abs(points[top - 2] - points[top - 3]):
                break
            cycles[0, closed], cycles[1, closed], cycles[2, closed] = inner, (points[top - 1] + points[top - 2]) / 2, 1
            closed, top = closed + 1, top - 2
        points[top] = value
        top += 1
    for at in range(1, top):
        cycles[0, closed], cycles[1, closed] = abs(points[at] - points[at - 1]), (points[at] + points[at - 1]) / 2
        cycles[2, closed] = 0.5
        closed += 1
    return cycles[:, :closed].copy()
