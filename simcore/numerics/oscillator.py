"""Exact response spectra of a piecewise-linear record, peaks between samples included."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.motion import Record
from simcore.numerics.compiled import inlined, kernel
from simcore.numerics.lanes import (
    FLOOR,
    LANES,
    any_positive,
    lane_array,
    larger,
    layout,
    load,
    root,
    smaller,
    store,
    zeros,
)

FINE_PHASE = 0.04  # rad between looks at the response; a peak is then missed by under 0.02%
MAX_PERIODS = 100_000
_RIGID = 1 / 200  # period over step, below which an oscillator just follows the ground
_BLOCK, _LONGEST_BLOCK = 8, 32  # samples; a slow oscillator jumps two or four short blocks at once
_BLOCK_PHASE = 0.8  # rad that a long block may span
_STIFF = 0.7  # rad a sample
_PACK = 2 * LANES  # oscillators that advance together: two vectors in double precision, or one in single
_SINGLE_FLOOR = 1e-12  # It does for single precision what FLOOR does for double.
_LAYOUTS = layout(2), layout(1, single=True)
_REMEMBERED = 4.0  # time constants in which a swing dies down
# Slots of the table. A sample and a look each have eight coefficients, and a block has the response of x and then of y
# to x, y and each of its accelerations.
_SAMPLE, _LOOK = 0, 8
_TWO_ZETA, _PER_TURN, _CURVATURE, _SHIFT, _PER_AREA, _HALF_BLOCK, _BLOCK_X = range(16, 23)
_BLOCK_Y = _BLOCK_X + _LONGEST_BLOCK + 3


@dataclass(frozen=True, eq=False)
class Spectrum:
    periods: Array  # s
    sa: Array  # peak absolute acceleration, m/s²
    psa: Array  # ω² × peak relative displacement, m/s²

    @property
    def sd(self) -> Array:
        return self.psa * (self.periods / (2 * np.pi)) ** 2


class Oscillators:
    """A bank of oscillators, prepared once for any number of records with this step."""

    def __init__(self, periods: ArrayLike, damping: ArrayLike, dt: float, phase: float = FINE_PHASE) -> None:
        self.periods = np.atleast_1d(np.asarray(periods, dtype=float))
        self._ratios = ratios = np.broadcast_to(np.asarray(damping, dtype=float), self.periods.shape)
        if not 0 < self.periods.size <= MAX_PERIODS or not ((self.periods >= 0) & (self.periods <= 1e4)).all():
            raise InputError(f"--periods must list 1 to {MAX_PERIODS} periods, each from 0 to 10,000 s.")
        if not ((ratios >= 0) & (ratios < 1)).all():
            raise InputError(f"--damping is {ratios.max():g}. Give a fraction from 0 to below 1, as in 0.05 for 5%.")
        order = np.argsort(self.periods)
        self._order = order[self.periods[order] > _RIGID * dt]
        padded = np.pad(self._order, (0, -self._order.size % _PACK), "edge") if self._order.size else order[:0]
        turns = (2 * np.pi * dt / self.periods[padded]).reshape(-1, _PACK)
        self._looks = np.maximum(2, np.ceil(turns[:, 0] / phase)).astype(np.int64)
        self._doublings = np.log2(np.clip(_BLOCK_PHASE / (_BLOCK * turns[:, 0]), 1, 4)).astype(np.int64)
        decay = (ratios[padded].reshape(turns.shape) * turns).min(axis=1, initial=1.0)
        self._memories = (_REMEMBERED / np.maximum(decay, 1e-12)).astype(np.int64)
        table = np.zeros((len(turns), _BLOCK_Y + _LONGEST_BLOCK + 3, _PACK))
        _tabulate(turns, ratios[padded].reshape(turns.shape), self._looks, _BLOCK << self._doublings, table)
        self._tables = [lane_array(*table.shape[:2], 2 - single, single=single) for single in (False, True)]
        for packed in self._tables:
            packed[:] = table.reshape(packed.shape)

    def spectrum(self, acceleration: Array, rings_down: bool = False) -> Spectrum:
        """The peaks while the record lasts or, with `rings_down`, also in the free vibration after it."""
        pga = float(max(acceleration.max(), -acceleration.min()))
        ground = (np.append(acceleration, 0.0) if rings_down else acceleration) + FLOOR
        psa, sa, x, y = self._run(ground, len(ground))
        if rings_down:
            zeta = self._ratios[self._order]
            psa = np.maximum(psa, _next_extreme(x, y, zeta))
            sa = np.maximum(sa, _next_extreme(x + 2 * zeta * y, y - 2 * zeta * (x + 2 * zeta * y), zeta))
        spectra = np.full((2, self.periods.size), pga)
        spectra[:, self._order] = psa, sa
        spectra[spectra < 1e10 * FLOOR] = 0.0
        return Spectrum(self.periods, sa=spectra[1], psa=spectra[0])

    def trial_peaks(self, acceleration: Array, quiet_from: int) -> Array:
        """[psa or sa, period] in single precision: twice as fast, and within some parts in 100,000.

        The periods must rise, and the record be of ordinary size. No peak is sought once the record is weak, which is
        from the sample `quiet_from`, and the swing from before has died down.
        """
        return self._run(acceleration + np.float32(_SINGLE_FLOOR), quiet_from)[:2].astype(float)

    def _run(self, ground: Array, quiet_from: int) -> Array:
        """[peak x or peak of x + 2ζy or last x or last y, oscillator], in the precision of `ground`."""
        single = ground.dtype == np.float32
        table = self._tables[single]
        peaks = np.empty((4, len(table), *table.shape[2:]), table.dtype)
        sizes = np.empty((3, (len(ground) - 1) // _BLOCK, 3), table.dtype)
        blocks = np.empty((len(ground) // _BLOCK + 1, 2, *table.shape[2:]), table.dtype)
        ends = quiet_from + self._memories
        _peaks(_LAYOUTS[single], table, self._looks, self._doublings, ends, ground, sizes, blocks, peaks)
        return peaks.reshape(4, -1)[:, : self._order.size]


def _next_extreme(value: Array, rate: Array, zeta: Array) -> Array:
    """The magnitude at which a free vibration x″ + 2ζx′ + x = 0 next turns; every later extreme is smaller."""
    damped = np.sqrt(1 - zeta**2)
    phase = np.arctan2(damped * rate, value + zeta * rate) % np.pi
    return np.hypot(damped * value, rate + zeta * value) * np.exp(-zeta * phase / damped)


def response_spectrum(record: Record, periods: ArrayLike, damping: ArrayLike = 0.05) -> Spectrum:
    """Peak response of linear oscillators, during the record or after it. `damping` is one ratio, or one a period."""
    return Oscillators(periods, damping, record.dt).spectrum(record.acceleration, rings_down=True)


# In the kernels time is ωt, and the state is x = ω²u and y = ωu̇, so that x″ + 2ζx′ + x = −ground.


@inlined
def _series_step(x: float, y: float, start: float, end: float, turn: float, zeta: float) -> tuple[float, float]:
    """One short step by Taylor series. Unlike the closed form, it loses no digits at long periods."""
    term, next_term, load, slope = x, y, start, (end - start) / turn
    power = 1.0
    for order in range(1, 14):
        term, next_term = next_term, -load - term - 2 * zeta * next_term
        load, slope = slope, 0.0
        power *= turn / order
        x, y = x + power * term, y + power * next_term
    return x, y


@partial(kernel, allocates=False)
def _tabulate(turns: Array, zetas: Array, looks: Array, lengths: Array, table: Array) -> None:
    """The response of x and y, over a look, a sample and a block, to a unit x, y and load at each end of a step."""
    for pack in range(turns.shape[0]):
        count = looks[pack]
        for index in range(_PACK):
            turn, zeta, entries = turns[pack, index], zetas[pack, index], table[pack, :, index]
            for unit in range(4):
                entries[8 + unit], entries[12 + unit] = _series_step(
                    1.0 * (unit == 0), 1.0 * (unit == 1), 1.0 * (unit == 2), 1.0 * (unit == 3), turn / count, zeta
                )
            for unit in range(4):
                x, y, start, rise = 1.0 * (unit == 0), 1.0 * (unit == 1), 1.0 * (unit == 2), (unit == 3) - (unit == 2)
                for look in range(count):
                    before, after = start + rise * look / count, start + rise * (look + 1) / count
                    x, y = (
                        entries[8] * x + entries[9] * y + entries[10] * before + entries[11] * after,
                        entries[12] * x + entries[13] * y + entries[14] * before + entries[15] * after,
                    )
                entries[unit], entries[4 + unit] = x, y
            for unit in range(lengths[pack] + 3):
                x, y = 1.0 * (unit == 0), 1.0 * (unit == 1)
                for sample in range(lengths[pack]):
                    before, after = 1.0 * (unit == sample + 2), 1.0 * (unit == sample + 3)
                    x, y = (
                        entries[0] * x + entries[1] * y + entries[2] * before + entries[3] * after,
                        entries[4] * x + entries[5] * y + entries[6] * before + entries[7] * after,
                    )
                entries[_BLOCK_X + unit], entries[_BLOCK_Y + unit] = x, y
            entries[_SHIFT], entries[_PER_AREA] = 1.0 * (turn > _STIFF), turn * (turn <= _STIFF)
            entries[_HALF_BLOCK] = turn * lengths[pack] / 2
            entries[_TWO_ZETA], entries[_PER_TURN] = 2 * zeta, 1 / turn
            entries[_CURVATURE] = min(2.0, turn * turn / 8) * (1 + 2 * zeta) ** 3


@inlined
def _advance(table: Array, pack: int, at: int, x: Any, y: Any, start: float, end: float) -> tuple[Any, Any]:
    pushed_x = load(table, pack, at + 2, x) * start + load(table, pack, at + 3, x) * end
    pushed_y = load(table, pack, at + 6, x) * start + load(table, pack, at + 7, x) * end
    return (
        pushed_x + load(table, pack, at, x) * x + load(table, pack, at + 1, x) * y,
        pushed_y + load(table, pack, at + 4, x) * x + load(table, pack, at + 5, x) * y,
    )


@inlined
def _step_bounds(
    table: Array, pack: int, x: Any, y: Any, next_x: Any, next_y: Any, start: float, end: float
) -> tuple[Any, Any]:
    """Bounds on |x| and |x + 2ζy| in one step: by its ends and curvature, or by its line and free vibration."""
    two_zeta, per_turn = load(table, pack, _TWO_ZETA, x), load(table, pack, _PER_TURN, x)
    slope = (end - start) * per_turn
    free_x, free_y = x + start - two_zeta * slope, y + slope
    free = root(free_x * free_x + free_y * free_y)
    by_parts = max(abs(start), abs(end)) + two_zeta * abs(slope) + (1 + two_zeta) * free
    hidden = free * load(table, pack, _CURVATURE, x)
    by_ends_x = larger(abs(x), abs(next_x)) + hidden
    by_ends_sum = larger(abs(x + two_zeta * y), abs(next_x + two_zeta * next_y)) + hidden
    return smaller(by_parts, by_ends_x), smaller(by_parts, by_ends_sum)


@inlined
def _may_hide_peak(
    table: Array, pack: int, blocks: Array, block: int, first: float, sizes: Array, peaks: tuple
) -> bool:
    """Whether |x| or |x + 2ζy| may pass its peak in a block: by its amplitude, and then by its ends and curvature.

    The amplitude √(x² + y²) grows by ∫|ground| at most. For a stiff oscillator, that about the ground's own
    acceleration grows by less: the sum of the acceleration's changes.
    """
    (peak_x, peak_sum), largest, area, changes = peaks, sizes[block, 0], sizes[block, 1], sizes[block, 2]
    x, y = load(blocks, block, 0, peak_x), load(blocks, block, 1, peak_x)
    two_zeta, shift = load(table, pack, _TWO_ZETA, x), load(table, pack, _SHIFT, x)
    shifted, impulse = x + shift * first, load(table, pack, _PER_AREA, x) * area
    amplitude = root(shifted * shifted + y * y) + (impulse + shift * (largest + changes))
    in_sum = (1 + 0.5 * two_zeta * two_zeta) * amplitude
    if not any_positive(larger(amplitude - peak_x, in_sum - peak_sum)):
        return False
    half_turn = load(table, pack, _HALF_BLOCK, x)
    restoring = half_turn * ((1 + two_zeta) * amplitude + shift * largest)
    most_x = larger(abs(x), abs(load(blocks, block + 1, 0, x))) + 0.5 * half_turn * (restoring + impulse)
    most_sum = most_x + two_zeta * (larger(abs(y), abs(load(blocks, block + 1, 1, x))) + restoring + 0.5 * impulse)
    return any_positive(larger(smaller(most_x, amplitude) - peak_x, smaller(most_sum, in_sum) - peak_sum))


@inlined
def _jump(table: Array, pack: int, ground: Array, length: int, count: int, blocks: Array, zero: Any) -> tuple[Any, Any]:
    """Store x and y at the ends of `count` blocks, which go four at a time, and return the peaks seen there."""
    x, y, peak_x, peak_sum = zero, zero, zero, zero
    store(blocks, 0, 0, x)
    store(blocks, 0, 1, y)
    for first in range(0, count, 4):
        xa = xb = xc = xd = ya = yb = yc = yd = zero
        for at in range(length + 1):
            to_x, to_y = load(table, pack, _BLOCK_X + 2 + at, zero), load(table, pack, _BLOCK_Y + 2 + at, zero)
            start, step = np.uint64(first * length + at), np.uint64(length)
            a, b, c, d = (
                ground[start],
                ground[start + step],
                ground[start + step + step],
                ground[start + step + step + step],
            )
            xa, xb, xc, xd = xa + to_x * a, xb + to_x * b, xc + to_x * c, xd + to_x * d
            ya, yb, yc, yd = ya + to_y * a, yb + to_y * b, yc + to_y * c, yd + to_y * d
        block = first
        for pushed_x, pushed_y in ((xa, ya), (xb, yb), (xc, yc), (xd, yd)):
            block += 1
            x, y = (
                pushed_x + load(table, pack, _BLOCK_X, zero) * x + load(table, pack, _BLOCK_X + 1, zero) * y,
                pushed_y + load(table, pack, _BLOCK_Y, zero) * x + load(table, pack, _BLOCK_Y + 1, zero) * y,
            )
            store(blocks, block, 0, x)
            store(blocks, block, 1, y)
            peak_x, peak_sum = larger(peak_x, abs(x)), larger(peak_sum, abs(x + load(table, pack, _TWO_ZETA, zero) * y))
    return peak_x, peak_sum


@inlined
def _measure_blocks(ground: Array, sizes: Array) -> None:
    """Fill [doublings, block] with the largest acceleration, its area in samples, and the sum of its changes."""
    for block in range(np.uint64(sizes.shape[1])):
        before = ground[block * np.uint64(_BLOCK)]
        largest, area, changes = abs(before), before - before, before - before
        for at in range(_BLOCK):
            after = ground[block * np.uint64(_BLOCK) + np.uint64(at + 1)]
            largest, area = max(largest, abs(after)), area + (abs(before) + abs(after))
            before, changes = after, changes + abs(after - before)
        sizes[0, block, 0], sizes[0, block, 1], sizes[0, block, 2] = largest, area / 2, changes
    for level in range(2):
        for block in range(sizes.shape[1] >> (level + 1)):
            sizes[level + 1, block, 0] = max(sizes[level, 2 * block, 0], sizes[level, 2 * block + 1, 0])
            for total in (1, 2):
                sizes[level + 1, block, total] = sizes[level, 2 * block, total] + sizes[level, 2 * block + 1, total]


@partial(kernel, allocates=False)
def _peaks(
    groups: Any,
    table: Array,
    looks: Array,
    doublings: Array,
    ends: Array,
    ground: Array,
    every_size: Array,
    blocks: Array,
    peaks: Array,
) -> None:
    """Jump from block to block, then step through only those in which a higher peak could hide."""
    zero = zeros(groups)
    _measure_blocks(ground, every_size)
    for pack in range(len(table)):
        two_zeta = load(table, pack, _TWO_ZETA, zero)
        length, sizes = _BLOCK << doublings[pack], every_size[doublings[pack]]
        last = min(len(ground) - 1, ends[pack] // (4 * length) * 4 * length + 4 * length)
        x, y, count = zero, zero, last // (4 * length) * 4
        peak_x, peak_sum = _jump(table, pack, ground, length, count, blocks, zero)
        for block in range(np.uint64(count + 1)):
            start, is_rest = block * np.uint64(length), block == count
            if is_rest or _may_hide_peak(table, pack, blocks, block, ground[start], sizes, (peak_x, peak_sum)):
                x, y = load(blocks, block, 0, zero), load(blocks, block, 1, zero)
                for sample in range(start, np.uint64(last) if is_rest else start + np.uint64(length)):
                    before, after = ground[sample], ground[sample + np.uint64(1)]
                    next_x, next_y = _advance(table, pack, _SAMPLE, x, y, before, after)
                    most_x, most_sum = _step_bounds(table, pack, x, y, next_x, next_y, before, after)
                    if any_positive(larger(most_x - peak_x, most_sum - peak_sum)):
                        rise = (after - before) / looks[pack]
                        for look in range(looks[pack]):
                            x, y = _advance(table, pack, _LOOK, x, y, before + look * rise, before + (look + 1) * rise)
                            peak_x, peak_sum = larger(peak_x, abs(x)), larger(peak_sum, abs(x + two_zeta * y))
                    x, y = next_x, next_y
        for row, value in enumerate((peak_x, peak_sum, x, y)):
            store(peaks, row, pack, value)
