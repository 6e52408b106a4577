"""The kernel of the modal route: the peaks of outputs that are weighted sums of terms.

The terms are the real and imaginary parts of each pole's state w, and then the two ground accelerations. Three sieves
leave few instants to evaluate. The terms' amplitudes bound an output over a block of samples. In blocks that may hold
a peak, its values at the samples, and how far it can bend between them, bound it over each interval. Those two sieves
work in single precision with a margin. The intervals that remain are run at the fine step in double precision.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.numerics.compiled import inlined, kernel
from simcore.numerics.lanes import LANES, any_positive, larger, layout, load, part, root, smaller, store, zeros

PACK = 2 * LANES  # poles or outputs that are handled together
_BLOCK = 8  # samples
_WIDE = _BLOCK + 1  # instants or blocks at which a pack of outputs is evaluated at once
_GLIMPSE = 4  # blocks between the instants that give the first lower bounds
_MARGIN = 2e-5  # of each term's amplitude, for the rounding in single precision
_WAITING = 2048  # intervals that are gathered before they are run
_DOUBLE, _HALF, _FOUR_STEPS = layout(2), layout(1), layout(4)
_ROUGH, _ROUGH_WIDE = layout(1, single=True), layout(_WIDE, single=True)
# Slots of the recurrences w′ = μ w + p g + q g′, each as a real and an imaginary part, and then three constants.
_SAMPLE, _STEP, _PER_LEVEL, _PER_CHANGE, _ANGLE = 0, 6, 12, 13, 14


class Tables(NamedTuple):
    recurrence: Array  # [pack of poles, slot, vector, lane]
    inputs: Array  # [pack of poles]: the column of the ground motion that drives it
    shifted: Array  # 1 where w = s + g, so that a stiff pole's static part does not inflate the bounds
    starts: Array  # [plane + 1]: where each plane's terms begin in the lists below
    terms: Array
    weights: Array  # [pack of outputs, listed term, vector, lane]
    rough: Array  # the same in single precision, scaled to at most 1 for each output
    rough_magnitudes: Array
    gains: Array  # [plane, pole, output]: the magnitudes of the residues


class Peaks(NamedTuple):
    """[pack of outputs, first plane or second or squared resultant, vector, lane]"""

    exact: Array
    rough: Array  # at the samples only, in the units of `Tables.rough`


class _Blocks(NamedTuple):
    """What the run of the poles leaves for the sieves. A flat array holds the numbers of the one before it."""

    starts: Array  # [block, real or imaginary part of a pack of poles, vector, lane]
    flat_starts: Array  # [block, term]
    extents: Array  # in the latest block: [amplitude or bend, pack of terms, vector, lane]
    flat_extents: Array  # [amplitude or bend, term]
    bounds: Array  # [amplitude or bend, span of blocks, term, 1, block]
    ground_sizes: Array  # in the latest block: [column, largest value or largest change]


class _Sieve(NamedTuple):
    terms: Array  # [term, 1, instant]
    sums: Array  # [values, then each pack's bounds, then its bends; 1, plane, instant or block, output]
    each: Array  # the same numbers, with an instant or a block in each slot
    has_bends: Array  # [pack of outputs]
    waiting: Array  # [interval, pack of outputs or sample]
    limits: Array  # their bounds: [interval, plane, 1, output]


class _Steps(NamedTuple):
    states: Array  # at a block's samples, as `_Blocks.starts`
    flat_states: Array
    fine: Array  # [group of four steps, term, 1, step]
    weights: Array  # `Tables.weights` and `Peaks.exact`, with half a pack in each slot
    exact: Array


def superpose(tables: Tables, ground: Array, substeps: int, scale: float, state: Array, peaks: Peaks) -> None:
    """Advance through `ground` [sample, column], whose first sample is the present. `scale` brings it to about 1."""
    packs, count, blocks = len(tables.weights), 2 * PACK * len(state) + 2, -(-(len(ground) - 1) // _BLOCK)
    starts, states = (np.empty((rows, 2 * len(state), 2, LANES)) for rows in (blocks, _WIDE))
    extents = np.zeros((2, 2 * len(state) + 1, 2, LANES))
    bounds = np.zeros((2, -(-blocks // _WIDE), count, 1, _WIDE), np.float32)
    by_block = _Blocks(starts, starts.reshape(blocks, -1), extents, extents.reshape(2, -1), bounds, np.zeros((2, 2)))
    sums, room = np.zeros((2 * packs + 1, 1, 2, _WIDE, PACK), np.float32), _WAITING + _BLOCK * packs
    sieve = _Sieve(
        terms=np.zeros((count, 1, _WIDE), np.float32),
        sums=sums,
        each=sums.reshape(-1, 2, _WIDE, 1, PACK),
        has_bends=np.empty(packs, bool),
        waiting=np.empty((room, 2), np.int64),
        limits=np.empty((room, 2, 1, PACK), np.float32),
    )
    halves = tables.weights.reshape(packs, -1, 1, LANES), peaks.exact.reshape(-1, 6, 1, LANES)
    steps = _Steps(states, states.reshape(_WIDE, -1), np.empty((substeps // 4 + 1, count, 1, 4)), *halves)
    _superpose(tables, ground, substeps, scale, state, peaks.rough, by_block, sieve, steps)


@inlined
def _advance(table: Array, pack: int, at: int, re: Any, im: Any, before: float, after: float) -> tuple[Any, Any]:
    mu_re, mu_im = load(table, pack, at, re), load(table, pack, at + 1, re)
    pushed_re = load(table, pack, at + 2, re) * before + load(table, pack, at + 4, re) * after
    pushed_im = load(table, pack, at + 3, re) * before + load(table, pack, at + 5, re) * after
    return pushed_re + mu_re * re - mu_im * im, pushed_im + mu_re * im + mu_im * re


@inlined
def _run_poles(tables: Tables, ground: Array, scale: float, state: Array, by_block: _Blocks) -> None:
    """Advance a sample at a time. Keep each block's first state, and each term's amplitude and bend within it."""
    zero, table, last, packs = zeros(_DOUBLE), tables.recurrence, len(ground) - 1, len(state)
    starts, _, extents, by_term, bounds, sizes = by_block
    for block in range(len(starts)):
        first, stop = np.uint64(block * _BLOCK), np.uint64(min(last, (block + 1) * _BLOCK))
        for column in range(ground.shape[1]):
            level, change = abs(ground[first, column]), 0.0
            for sample in range(first, stop):
                after = ground[sample + np.uint64(1), column]
                level, change = max(level, abs(after)), max(change, abs(after - ground[sample, column]))
            sizes[column, 0], sizes[column, 1] = level, change
            by_term[0, 2 * PACK * packs + column] = level
        for pack in range(packs):
            driver, re, im = np.uint64(tables.inputs[pack]), load(state, pack, 0, zero), load(state, pack, 1, zero)
            store(starts, block, 2 * pack, re)
            store(starts, block, 2 * pack + 1, im)
            most_re, most_im = abs(re), abs(im)
            for sample in range(first, stop):
                re, im = _advance(
                    table, pack, _SAMPLE, re, im, ground[sample, driver], ground[sample + np.uint64(1), driver]
                )
                most_re, most_im = larger(most_re, abs(re)), larger(most_im, abs(im))
            store(state, pack, 0, re)
            store(state, pack, 1, im)
            # Between samples w is a free motion, which does not grow, plus a forced part. Its second derivative is
            # λ² (w + g) + λ g′, without the g where w is shifted, and that keeps it near its chord.
            level, change, angle = sizes[driver, 0], sizes[driver, 1], load(table, pack, _ANGLE, zero)
            by_level = load(table, pack, _PER_LEVEL, zero) * level
            amplitude = (
                root(most_re * most_re + most_im * most_im) + by_level + load(table, pack, _PER_CHANGE, zero) * change
            )
            bend = smaller(0.125 * angle * (angle * amplitude + by_level + change), 2 * amplitude)
            for slot, most in ((2 * pack, most_re), (2 * pack + 1, most_im)):
                store(extents, 0, slot, smaller(most + bend, amplitude))
                store(extents, 1, slot, smaller(bend, most + amplitude))
        span, place = divmod(block, _WIDE)
        for term in range(np.uint64(bounds.shape[2])):
            margin = _MARGIN * by_term[0, term]
            bounds[0, span, term, 0, place] = scale * (by_term[0, term] + margin)
            bounds[1, span, term, 0, place] = scale * (by_term[1, term] + margin)


@inlined
def _enter_terms(terms: Array, instant: int, states: Array, row: int, ground: Array, sample: int, scale: float) -> None:
    """Copy a row of pole states and a sample of the ground into terms [term, 1, instant]."""
    for term in range(np.uint64(states.shape[1])):
        terms[term, 0, instant] = scale * states[row, term]
    for column in range(ground.shape[1]):
        terms[states.shape[1] + column, 0, instant] = scale * ground[sample, column]


@inlined
def _rough_sums(tables: Tables, weights: Array, pack: int, terms: Array, sums: Array) -> None:
    """Magnitudes [1, plane, instant, lane] of a pack of outputs, from terms [term, 1, instant]."""
    for plane in range(len(tables.starts) - 1):
        total = zeros(_ROUGH_WIDE)
        for listed in range(tables.starts[plane], tables.starts[plane + 1]):
            total += load(weights, pack, listed, zeros(_ROUGH)) * load(terms, tables.terms[listed], 0, total)
        store(sums, 0, plane, abs(total))


@inlined
def _exceeds(rough_peaks: Array, pack: int, x: Any, y: Any) -> bool:
    in_plane = larger(x - load(rough_peaks, pack, 0, x), y - load(rough_peaks, pack, 1, x))
    return any_positive(larger(in_plane, x * x + y * y - load(rough_peaks, pack, 2, x)))


@inlined
def _raise_rough_peaks(rough_peaks: Array, pack: int, values: Array) -> tuple[Any, Any]:
    """Enter values [plane, instant, 1, lane], and return the largest in each plane."""
    most_x = most_y = square = zeros(_ROUGH)
    for instant in range(_WIDE):
        x, y = load(values, 0, instant, most_x), load(values, 1, instant, most_x)
        most_x, most_y, square = larger(most_x, x), larger(most_y, y), larger(square, x * x + y * y)
    for slot, most in ((0, most_x), (1, most_y), (2, square)):
        store(rough_peaks, pack, slot, larger(most, load(rough_peaks, pack, slot, most)))
    return most_x, most_y


@inlined
def _sample_states(tables: Tables, ground: Array, starts: Array, block: int, count: int, states: Array) -> None:
    """The pole states at a block's first `count` + 1 samples."""
    zero, first = zeros(_DOUBLE), block * _BLOCK
    for pack in range(len(tables.recurrence)):
        re, im = load(starts, block, 2 * pack, zero), load(starts, block, 2 * pack + 1, zero)
        for at in range(count + 1):
            if at:
                before, after = ground[first + at - 1, tables.inputs[pack]], ground[first + at, tables.inputs[pack]]
                re, im = _advance(tables.recurrence, pack, _SAMPLE, re, im, before, after)
            store(states, at, 2 * pack, re)
            store(states, at, 2 * pack + 1, im)


@inlined
def _fine_terms(tables: Tables, ground: Array, sample: int, substeps: int, steps: _Steps) -> None:
    """Terms [group of four steps, term, 1, step] through one interval, from the last of the block's `states`."""
    zero, states, flat, fine, row = zeros(_DOUBLE), steps.states, steps.flat_states, steps.fine, sample % _BLOCK
    for step in range(4 * len(fine)):
        reached = min(step, substeps) / substeps
        for pack in range(len(tables.recurrence) if 0 < step <= substeps else 0):
            start = ground[sample, tables.inputs[pack]]
            rise = ground[sample + 1, tables.inputs[pack]] - start
            re, im = load(states, row, 2 * pack, zero), load(states, row, 2 * pack + 1, zero)
            re, im = _advance(
                tables.recurrence, pack, _STEP, re, im, start + rise * (step - 1) / substeps, start + rise * reached
            )
            store(states, row, 2 * pack, re)
            store(states, row, 2 * pack + 1, im)
        group, place = divmod(step, 4)
        for term in range(np.uint64(flat.shape[1])):
            fine[group, term, 0, place] = flat[row, term]
        for column in range(ground.shape[1]):
            start = ground[sample, column]
            fine[group, flat.shape[1] + column, 0, place] = start + (ground[sample + 1, column] - start) * reached


@inlined
def _exact_sums(tables: Tables, weights: Array, pack: int, plane: int, terms: Array) -> tuple[Any, Any]:
    """Both halves of a pack of outputs at four steps; zero in a plane that the system lacks."""
    low = high = zeros(_FOUR_STEPS)
    if plane + 1 < len(tables.starts):
        for listed in range(tables.starts[plane], tables.starts[plane + 1]):
            term = load(terms, tables.terms[listed], 0, low)
            low += load(weights, pack, listed + listed, zeros(_HALF)) * term
            high += load(weights, pack, listed + listed + np.uint64(1), zeros(_HALF)) * term
    return low, high


@inlined
def _raise_exact_peaks(peaks: Array, pack: int, half: int, x: Any, y: Any) -> None:
    for slot, steps in ((half, abs(x)), (2 + half, abs(y)), (4 + half, x * x + y * y)):
        most = larger(larger(part(steps, 0), part(steps, 1)), larger(part(steps, 2), part(steps, 3)))
        store(peaks, pack, slot, larger(most, load(peaks, pack, slot, most)))


@inlined
def _run_intervals(
    tables: Tables,
    ground: Array,
    substeps: int,
    starts: Array,
    sieve: _Sieve,
    count: int,
    rough_peaks: Array,
    steps: _Steps,
) -> None:
    """Run those of the waiting intervals whose bounds still exceed the peaks at the samples."""
    zero, latest = zeros(_ROUGH), -1
    for index in range(count):
        pack, sample = sieve.waiting[index, 0], sieve.waiting[index, 1]
        if _exceeds(rough_peaks, pack, load(sieve.limits, index, 0, zero), load(sieve.limits, index, 1, zero)):
            if sample != latest:
                _sample_states(tables, ground, starts, sample // _BLOCK, sample % _BLOCK, steps.states)
                _fine_terms(tables, ground, sample, substeps, steps)
                latest = sample
            for group in range(len(steps.fine)):
                low_x, high_x = _exact_sums(tables, steps.weights, pack, 0, steps.fine[group])
                low_y, high_y = _exact_sums(tables, steps.weights, pack, 1, steps.fine[group])
                _raise_exact_peaks(steps.exact, pack, 0, low_x, low_y)
                _raise_exact_peaks(steps.exact, pack, 1, high_x, high_y)


@partial(kernel, allocates=False)
def _superpose(
    tables: Tables,
    ground: Array,
    substeps: int,
    scale: float,
    state: Array,
    rough_peaks: Array,
    by_block: _Blocks,
    sieve: _Sieve,
    steps: _Steps,
) -> None:
    zero, last, packs, gathered = zeros(_ROUGH), len(ground) - 1, len(tables.weights), 0
    starts, bounds, blocks = by_block.starts, by_block.bounds, len(by_block.starts)
    terms, sums, each, has_bends, waiting, limits = sieve
    into_values, values = sums[0], each[0]
    _run_poles(tables, ground, scale, state, by_block)

    for first in range(0, blocks, _WIDE * _GLIMPSE):
        for instant in range(_WIDE):
            block = min(first + instant * _GLIMPSE, blocks - 1)
            _enter_terms(terms, instant, by_block.flat_starts, block, ground, block * _BLOCK, scale)
        for pack in range(packs):
            _rough_sums(tables, tables.rough, pack, terms, into_values)
            _raise_rough_peaks(rough_peaks, pack, values)

    for span in range(bounds.shape[1]):
        for pack in range(packs):
            has_bends[pack] = False
            _rough_sums(tables, tables.rough_magnitudes, pack, bounds[0, span], sums[1 + pack])
        for place in range(min(_WIDE, blocks - span * _WIDE)):
            block, has_terms = span * _WIDE + place, False
            samples = min(_BLOCK, last - block * _BLOCK)
            for pack in range(packs):
                if not _exceeds(
                    rough_peaks, pack, load(each[1 + pack], 0, place, zero), load(each[1 + pack], 1, place, zero)
                ):
                    continue
                if not has_terms:
                    _sample_states(tables, ground, starts, block, samples, steps.states)
                    for instant in range(_WIDE):
                        at = min(instant, samples)
                        _enter_terms(terms, instant, steps.flat_states, at, ground, block * _BLOCK + at, scale)
                if not has_bends[pack]:
                    _rough_sums(tables, tables.rough_magnitudes, pack, bounds[1, span], sums[1 + packs + pack])
                has_terms = has_bends[pack] = True
                _rough_sums(tables, tables.rough, pack, terms, into_values)
                most_x, most_y = _raise_rough_peaks(rough_peaks, pack, values)
                bend_x = load(each[1 + packs + pack], 0, place, zero)
                bend_y = load(each[1 + packs + pack], 1, place, zero)
                for at in range(samples if _exceeds(rough_peaks, pack, most_x + bend_x, most_y + bend_y) else 0):
                    x = larger(load(values, 0, at, zero), load(values, 0, at + 1, zero)) + bend_x
                    y = larger(load(values, 1, at, zero), load(values, 1, at + 1, zero)) + bend_y
                    if _exceeds(rough_peaks, pack, x, y):
                        waiting[gathered, 0], waiting[gathered, 1] = pack, block * _BLOCK + at
                        store(limits, gathered, 0, x)
                        store(limits, gathered, 1, y)
                        gathered += 1
            if gathered >= _WAITING or block == blocks - 1:
                _run_intervals(tables, ground, substeps, starts, sieve, gathered, rough_peaks, steps)
                gathered = 0
