"""Exact response spectra of a piecewise-linear record, peaks between samples included."""

from dataclasses import dataclass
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
_BLOCK = 32  # samples
_WIDTH = 2  # packs of oscillators advanced together, which hides the latency of the recurrence
_COARSE, _FINE = 0, 8  # slots of the table: eight recurrence coefficients each, then three constants
_TWO_ZETA, _PER_TURN, _CURVATURE = 16, 17, 18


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
        padded = (
            np.pad(self._order, (0, -self._order.size % (_WIDTH * LANES)), "edge") if self._order.size else order[:0]
        )
        turns = (2 * np.pi * dt / self.periods[padded]).reshape(-1, _WIDTH, LANES)
        self._looks = np.maximum(2, np.ceil(turns[:, 0, 0] / phase)).astype(np.int64)
        self._table = lane_array(len(turns), _CURVATURE + 1, _WIDTH)
        _tabulate(turns, ratios[padded].reshape(turns.shape), self._looks, self._table)

    def spectrum(self, acceleration: Array, rings_down: bool = False) -> Spectrum:
        """The peaks while the record lasts or, with `rings_down`, also in the free vibration after it."""
        peaks, ground = lane_array(len(self._table), 4, _WIDTH), np.append(acceleration, [0.0] * rings_down)
        blocks = lane_array(-(-(len(ground) - 1) // _BLOCK), 4, _WIDTH)
        _peaks(layout(_WIDTH), self._table, self._looks, ground + FLOOR, blocks, peaks)
        psa, sa, x, y = peaks.transpose(1, 0, 2, 3).reshape(4, -1)[:, : self._order.size]
        if rings_down:
            zeta = self._ratios[self._order]
            psa = np.maximum(psa, _next_extreme(x, y, zeta))
            sa = np.maximum(sa, _next_extreme(x + 2 * zeta * y, y - 2 * zeta * (x + 2 * zeta * y), zeta))
        spectra = np.full((2, self.periods.size), np.abs(acceleration).max())
        spectra[:, self._order] = psa, sa
        spectra[spectra < 1e10 * FLOOR] = 0.0
        return Spectrum(self.periods, sa=spectra[1], psa=spectra[0])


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


@kernel
def _tabulate(turns: Array, zetas: Array, looks: Array, table: Array) -> None:
    """The response of x and y, over a look and over a sample, to a unit x, y, starting load and ending load."""
    for pack in range(turns.shape[0]):
        count = looks[pack]
        for index in range(_WIDTH * LANES):
            row, lane = divmod(index, LANES)
            turn, zeta, entries = turns[pack, row, lane], zetas[pack, row, lane], table[pack, :, row, lane]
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


@kernel
def _peaks(groups: Any, table: Array, looks: Array, ground: Array, blocks: Array, peaks: Array) -> None:
    """Run at the record's step, then look closely at only those steps in which a higher peak could hide."""
    zero, last = zeros(groups), len(ground) - 1
    largest, steepest = np.zeros(len(blocks)), np.zeros(len(blocks))
    for sample in range(last):
        block = sample // _BLOCK
        largest[block] = max(largest[block], abs(ground[sample]), abs(ground[sample + 1]))
        steepest[block] = max(steepest[block], abs(ground[sample + 1] - ground[sample]))
    for pack in range(len(table)):
        two_zeta = load(table, pack, _TWO_ZETA, zero)
        slope_effect = (1 + two_zeta) * load(table, pack, _PER_TURN, zero)
        x, y, peak_x, peak_sum = zero, zero, zero, zero
        for block in range(len(blocks)):
            store(blocks, block, 0, x)
            store(blocks, block, 1, y)
            most_x, most_y, most_sum = abs(x), abs(y), abs(x + two_zeta * y)
            for sample in range(np.uint64(block * _BLOCK), np.uint64(min(last, (block + 1) * _BLOCK))):
                x, y = _advance(table, pack, _COARSE, x, y, ground[sample], ground[sample + np.uint64(1)])
                most_x, most_y = larger(most_x, abs(x)), larger(most_y, abs(y))
                most_sum = larger(most_sum, abs(x + two_zeta * y))
            # Within a step the response is a straight line plus a free vibration of at most this amplitude.
            free = most_x + most_y + largest[block] + steepest[block] * slope_effect
            hidden = free * load(table, pack, _CURVATURE, zero)
            store(blocks, block, 2, most_x + hidden)
            store(blocks, block, 3, most_sum + hidden)
            peak_x, peak_sum = larger(peak_x, most_x), larger(peak_sum, most_sum)
        store(peaks, pack, 2, x)
        store(peaks, pack, 3, y)
        for block in range(len(blocks)):
            if any_positive(larger(load(blocks, block, 2, zero) - peak_x, load(blocks, block, 3, zero) - peak_sum)):
                x, y = load(blocks, block, 0, zero), load(blocks, block, 1, zero)
                for sample in range(block * _BLOCK, min(last, (block + 1) * _BLOCK)):
                    start, end = ground[sample], ground[sample + 1]
                    next_x, next_y = _advance(table, pack, _COARSE, x, y, start, end)
                    most_x, most_sum = _step_bounds(table, pack, x, y, next_x, next_y, start, end)
                    if any_positive(larger(most_x - peak_x, most_sum - peak_sum)):
                        rise = (end - start) / looks[pack]
                        for look in range(looks[pack] - 1):
                            x, y = _advance(table, pack, _FINE, x, y, start + look * rise, start + (look + 1) * rise)
                            peak_x, peak_sum = larger(peak_x, abs(x)), larger(peak_sum, abs(x + two_zeta * y))
                    x, y = next_x, next_y
        store(peaks, pack, 0, peak_x)
        store(peaks, pack, 1, peak_sum)
