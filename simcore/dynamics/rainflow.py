"""Rainflow counting, of a signal or as a recorder of the time loop.

The four-point rule closes the same cycles as ASTM E1049, and what is left counts as half cycles. There are no bins:
each closed range goes straight into Σ n (Δ/knee)^m of every curve, so memory does not grow with the record.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.loads.sn_curves import SNCurve
from simcore.numerics.compiled import inlined, kernel
from simcore.numerics.lanes import LANES, any_positive, lane_array, load, part, store, where_positive

_OPEN_REVERSALS = 2001  # that a recorder holds; beyond it, the oldest count as half cycles
_KNEE, _UPPER_SLOPE, _LOWER_SLOPE, _CUT_OFF = range(4)
_LAST, _TREND, _TURNED = range(3)
_BLOCK = 1024  # samples of a signal that are searched for reversals at once


@inlined
def _power(base: float, exponent: float) -> float:
    whole = int(exponent)
    if whole != exponent:
        return base**exponent
    result = 1.0
    while whole:
        result *= base if whole & 1 else 1.0
        base, whole = base * base, whole >> 1
    return result


@inlined
def _add_cycles(sums: Array, curves: Array, size: float, cycles: float) -> None:
    for curve in range(len(sums)):
        if size >= curves[curve, _CUT_OFF]:
            slope = curves[curve, _UPPER_SLOPE if size >= curves[curve, _KNEE] else _LOWER_SLOPE]
            sums[curve] += cycles * _power(size / curves[curve, _KNEE], slope)


@inlined
def _push(stack: Array, count: int, value: float, sums: Array, curves: Array) -> int:
    """Add a point to the open reversals, count the cycles that it closes, and return how many stay open."""
    if count >= 2 and (value - stack[count - 1]) * (stack[count - 1] - stack[count - 2]) >= 0:
        count -= 1  # The last point was no reversal.
    elif count == 1 and value == stack[0]:
        return count
    while count >= 3:
        inner = abs(stack[count - 1] - stack[count - 2])
        if inner > abs(value - stack[count - 1]) or inner > abs(stack[count - 2] - stack[count - 3]):
            break
        _add_cycles(sums, curves, inner, 1.0)
        count -= 2
    if count == len(stack):
        dropped = count // 2
        _add_half_cycles(stack, dropped + 1, sums, curves)
        count -= dropped
        for at in range(count):
            stack[at] = stack[at + dropped]
    stack[count] = value
    return count + 1


@inlined
def _add_half_cycles(stack: Array, count: int, sums: Array, curves: Array) -> None:
    for at in range(1, count):
        _add_cycles(sums, curves, abs(stack[at] - stack[at - 1]), 0.5)


@kernel
def _count_residues(stacks: Array, counts: Array, last: Array, sums: Array, curves: Array, repeats: bool) -> None:
    for channel in range(len(stacks)):
        for lane in range(LANES):
            stack, totals, weights = stacks[channel, lane], sums[channel, lane], curves[channel]
            count = _push(stack, counts[channel, lane], last[channel, lane], totals, weights)
            if repeats:  # Following the residue with itself closes each of its cycles once.
                for value in stack[:count].copy():
                    count = _push(stack, count, value, totals, weights)
            else:
                _add_half_cycles(stack, count, totals, weights)


@partial(kernel, allocates=False)
def _count_signal(signal: Array, curves: Array, sums: Array, stack: Array, reversals: Array) -> bool:
    """Add to `sums`, and return whether the signal is finite."""
    count, last, is_finite = _push(stack, 0, signal[0], sums, curves), signal[0], abs(signal[0]) < np.inf
    was_rising = False  # If it starts upward, the first point is pushed again, which does nothing.
    for start in range(1, len(signal), len(reversals)):
        kept = np.uint64(0)
        # The search has no branch, which noise would mispredict.
        for at in range(np.uint64(start), np.uint64(min(start + len(reversals), len(signal)))):
            value, reversals[kept] = signal[at], last
            kept += np.uint64((value > last) != was_rising)
            was_rising, last, is_finite = value > last, value, is_finite & (abs(value) < np.inf)
        for at in range(kept):
            count = _push(stack, count, reversals[at], sums, curves)
    _add_half_cycles(stack, _push(stack, count, last, sums, curves), sums, curves)
    return is_finite


def equivalent_range(signal: Array | Sequence[float], slope: float, cycles: float) -> float:
    """(Σ n Δ^m/N_eq)^(1/m) of a signal's rainflow ranges Δ, for the slope m and N_eq `cycles`."""
    if not (1 <= slope <= 20 and 0 < cycles < np.inf):
        raise InputError(f"the slope is {slope:g} and the cycles are {cycles:g}. Give 1 to 20, and a positive number.")
    values, curves, sums = np.ascontiguousarray(signal, dtype=float), np.array([[1.0, slope, slope, 0.0]]), np.zeros(1)
    is_series = values.ndim == 1 and values.size > 0
    if not (is_series and _count_signal(values, curves, sums, np.empty(values.size + 1), np.empty(_BLOCK))):
        raise InputError("the signal must be one series of finite numbers.")
    return float((sums[0] / cycles) ** (1 / slope))


class Rainflow(NamedTuple):
    """Counts any weighted sums of the section's forces at each node. A channel is one such sum at one node."""

    weights: Array  # [sum, force as in SECTION_FORCES]
    only_moments: bool
    repeats: bool  # whether the record is periodic, so that its residue closes too
    curves: Array  # [channel, curve, knee or upper slope or lower slope or cut-off]
    recent: Array  # [last value or its last change or whether it turned, channel, 1, lane]
    stacks: Array  # [channel, lane, open reversal]
    counts: Array  # [channel, lane]
    sums: Array  # [channel, lane, curve]

    def observe(self, row: int, sample: int, displacement: Any, acceleration: Any, force: Any) -> None:
        first, recent = row * len(self.weights), self.recent
        if sample < 0 or first >= len(self.counts):
            return
        for way in range(len(self.weights)):
            at, weights = first + way, self.weights
            value = weights[way, 1] * part(force, 1) + weights[way, 3] * part(force, 3)
            if not self.only_moments:
                shear = weights[way, 0] * part(force, 0) + weights[way, 2] * part(force, 2)
                value += shear + weights[way, 4] * part(force, 4)
            change, trend = value - load(recent, _LAST, at, value), load(recent, _TREND, at, value)
            if sample == 1 or (sample > 1 and any_positive(-change * trend)):
                store(recent, _TURNED, at, -change * trend)
                for lane in range(LANES):
                    if sample == 1 or recent[_TURNED, at, 0, lane] > 0:
                        stack, reversal = self.stacks[at, lane], recent[_LAST, at, 0, lane]
                        count = _push(stack, self.counts[at, lane], reversal, self.sums[at, lane], self.curves[at])
                        self.counts[at, lane] = count
            store(recent, _LAST, at, value)
            store(recent, _TREND, at, where_positive(abs(change), change, trend))

    def finish(self) -> Array:
        """Σ n (Δ/knee)^m as [lane, curve, node, sum], with the residue. Nothing can be counted after it."""
        sums, last = self.sums, np.ascontiguousarray(self.recent[_LAST, :, 0])
        _count_residues(self.stacks, self.counts, last, sums, self.curves, self.repeats)
        return sums.reshape(-1, len(self.weights), LANES, sums.shape[-1]).transpose(2, 3, 0, 1)


def bending_towards(angles: Sequence[float] | Array) -> Array:
    """The `weights` of the moments that bend towards these angles, in radians from the first plane."""
    return np.outer(np.cos(angles), [0, 1, 0, 0, 0]) + np.outer(np.sin(angles), [0, 0, 0, 1, 0])


def rainflow(
    nodes: int,
    weights: Array,
    slope: float,
    curve: SNCurve | None = None,
    stress: Array | float = 1.0,
    *,
    repeats: bool = False,
) -> Rainflow:
    """A recorder whose first sum is Σ n Δ^slope.

    With a `curve`, and each node's `stress` per unit of what is counted, the second is Miner's damage times the cycles
    at the knee.
    """
    curves = np.zeros((nodes, len(weights), 1 + (curve is not None), 4))
    curves[:, :, 0] = 1.0, slope, slope, 0.0
    if curve is not None:
        curves[:, :, 1] = curve.knee, *curve.slopes, curve.cut_off
        curves[:, :, 1, [_KNEE, _CUT_OFF]] /= np.reshape(stress, (-1, 1, 1))
    channels = nodes * len(weights)
    return Rainflow(
        np.array(weights, dtype=float),
        not weights[:, ::2].any(),
        repeats,
        curves.reshape(channels, -1, 4),
        lane_array(3, channels, 1),
        np.empty((channels, LANES, _OPEN_REVERSALS)),
        np.zeros((channels, LANES), np.int64),
        np.zeros((channels, LANES, curves.shape[2])),
    )
