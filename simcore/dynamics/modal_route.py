"""Newmark's average-acceleration answer by modal superposition, recovering forces only where a peak can occur.

The poles advance a whole sample at a time. Their amplitudes bound every output over a block of samples, and only
blocks whose bound exceeds the peak so far are run again at the fine step, for only the outputs concerned.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.analysis import Analysis
from simcore.dynamics.forces import GroundMotion
from simcore.dynamics.reduction import Poles, reduced
from simcore.dynamics.runs import Response, Run, without_floor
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
from simcore.structure.system import Outputs

_WIDTH = 2  # vectors in a pack
_PACK = _WIDTH * LANES
_BLOCK = 8  # samples
_SPAN = 8  # blocks that are first tested together
# Slots of the recurrences w′ = μ w + p g + q g′, each as a real and an imaginary part, then three bounds.
_COARSE, _FINE, _PER_LEVEL, _PER_CHANGE, _CURVATURE = 0, 6, 12, 13, 14


class _Tables(NamedTuple):
    recurrence: Array  # [pack of poles, slot, vector, lane]
    weights: Array  # [pack of outputs, term, vector, lane]; terms are each Re w, then g, then each Im w
    terms: Array  # where each weight's term lies in a row of states
    shifted: Array  # [pole]: 1 where w = s + g, so that a stiff pole's static part does not inflate the bound


class ModalRoute:
    """A solver for one run of one plane under ground motion alone, by the average-acceleration rule."""

    LOADS = (GroundMotion,)
    chunk = 4096  # samples between returns to Python, which bounds the memory

    @classmethod
    def offered_for(cls, run: Run, analysis: Analysis) -> "ModalRoute | None":
        """None unless the run holds only what this solver declares, and a few poles reproduce its system."""
        is_supported = (
            (analysis.solver, analysis.beta, analysis.gamma) == ("auto", 0.25, 0.5)
            and analysis.geometry in ("linear", "p-delta")
            and tuple(map(type, run.loads)) == cls.LOADS
            and len(run.system.planes) == 1
        )
        motion = run.loads[0]
        if is_supported and isinstance(motion, GroundMotion) and motion.dt == run.dt:
            return cls(run, motion, model) if (model := reduced(run.system, run.dt)) else None
        return None

    def __init__(self, run: Run, motion: GroundMotion, model: Poles) -> None:
        self.run, self.motion, self.model = run, motion, model
        self.tables = tables = _tables(model, run.dt, run.substeps)
        packs, blocks = len(tables.recurrence), self.chunk // _BLOCK
        self.state, self.peaks = lane_array(packs, 2, _WIDTH), lane_array(len(tables.weights), 1, _WIDTH)
        self.state[:, 0] = tables.shifted.reshape(packs, _WIDTH, LANES) * motion.values[0, 0]
        rows = (blocks + 4, blocks, _BLOCK * run.substeps + 4)
        self.scratch = [lane_array(count, 2 * packs + 1, _WIDTH) for count in rows]

    def advance(self, start: int, stop: int) -> None:
        ground = self.motion.samples(start, stop + 1)[:, 0] + FLOOR
        _superpose(layout(_WIDTH), self.tables, ground, self.run.substeps, self.state, *self.scratch, self.peaks)

    def response(self, lane: int) -> Response:
        peaks = self._named(without_floor(self.peaks.ravel()))
        return Response(peaks[self.run.system.directions[0]], peaks)

    def free_vibration_bound(self, lane: int) -> Outputs:
        """No pole grows, so their magnitudes bound every output."""
        return self._named(
            np.hypot(*self.state.transpose(1, 0, 2, 3)).ravel()[: len(self.model.poles)] @ _gains(self.model)
        )

    def _named(self, flat: Array) -> Outputs:
        named, start = {}, 0
        for name, direct in self.model.direct.items():
            named[name] = flat[start : start + direct.size].reshape(direct.shape)
            start += -(-direct.size // _PACK) * _PACK
        return {self.run.system.directions[0]: named}


def _side_by_side(outputs: Iterable[Array]) -> Array:
    """Outputs [term, ...] as [term, place], each padded to whole packs."""
    flat = (values.reshape(len(values), -1) for values in outputs)
    return np.hstack([np.pad(values, ((0, 0), (0, -values.shape[1] % _PACK))) for values in flat])


@lru_cache(maxsize=16)
def _gains(model: Poles) -> Array:
    return np.abs(_side_by_side(model.residues.values()))


@lru_cache(maxsize=64)
def _tables(model: Poles, dt: float, substeps: int) -> _Tables:
    count, spare = len(model.poles), -len(model.poles) % _PACK
    poles = np.pad(model.poles, (0, spare), "edge")
    shifted = (np.abs(poles) * dt > 0.5).astype(float)
    turn = poles * dt / substeps
    mu = (1 + turn / 2) / (1 - turn / 2)  # the trapezoidal rule
    fine = np.array([mu, (mu - 1) / 2 - shifted * mu, (mu - 1) / 2 + shifted])
    coarse = np.array([1, 0, 0])[:, None] + 0 * fine
    for before, after in zip(np.arange(substeps) / substeps, np.arange(1, substeps + 1) / substeps, strict=True):
        coarse = mu * coarse + np.outer([0, 1 - before, before], fine[1]) + np.outer([0, 1 - after, after], fine[2])
    parts = [part for row in (*coarse, *fine) for part in (row.real, row.imag)]
    angle = np.abs(poles) * dt
    recurrence = _in_packs(np.array([*parts, (1 - shifted) * angle, shifted, angle**2 / 8]))

    residues = _side_by_side(model.residues.values())
    direct = _side_by_side(values[None] for values in model.direct.values()) - shifted[:count] @ residues.real
    real = np.arange(count) // _PACK * 2 * _PACK + np.arange(count) % _PACK
    complex_poles = model.poles.imag != 0
    terms = np.concatenate((real, [2 * len(poles)], real[complex_poles] + _PACK)).astype(np.uint64)
    weights = _in_packs(np.vstack((residues.real, direct, -residues.imag[complex_poles])))
    return _Tables(recurrence, weights, terms, shifted)


def _in_packs(values: Array) -> Array:
    """[slot, item] as [pack of items, slot, vector, lane]."""
    packed = lane_array(values.shape[1] // _PACK, len(values), _WIDTH)
    packed[:] = values.reshape(len(values), -1, _WIDTH, LANES).transpose(1, 0, 2, 3)
    return packed


@inlined
def _advance(table: Array, pack: int, at: int, re: Any, im: Any, before: float, after: float) -> tuple[Any, Any]:
    mu_re, mu_im = load(table, pack, at, re), load(table, pack, at + 1, re)
    pushed_re = load(table, pack, at + 2, re) * before + load(table, pack, at + 4, re) * after
    pushed_im = load(table, pack, at + 3, re) * before + load(table, pack, at + 5, re) * after
    return pushed_re + mu_re * re - mu_im * im, pushed_im + mu_re * im + mu_im * re


@inlined
def _raise_peak(tables: _Tables, pack: int, rows: Array, count: int, peaks: Array, zero: Any) -> None:
    """Evaluate a pack of outputs on the first `count` rows of states, four at a time."""
    weights, terms, peak = tables.weights, tables.terms, load(peaks, pack, 0, zero)
    for row in range(0, count, 4):
        one, two, three, four = (
            rows[row],
            rows[min(row + 1, count - 1)],
            rows[min(row + 2, count - 1)],
            rows[min(row + 3, count - 1)],
        )
        a = b = c = d = zero
        for index in range(len(terms)):
            weight, term = load(weights, pack, index, zero), terms[index]
            a, b, c, d = (
                a + weight * one[term],
                b + weight * two[term],
                c + weight * three[term],
                d + weight * four[term],
            )
        peak = larger(peak, larger(larger(abs(a), abs(b)), larger(abs(c), abs(d))))
    store(peaks, pack, 0, peak)


@inlined
def _may_exceed(tables: _Tables, outputs: int, amplitudes: Array, peaks: Array, zero: Any) -> bool:
    bound = zero
    for index in range(len(tables.terms)):
        bound += abs(load(tables.weights, outputs, index, zero)) * amplitudes[tables.terms[index]]
    return any_positive(bound - load(peaks, outputs, 0, zero))


@kernel
def _superpose(
    groups: Any,
    tables: _Tables,
    ground: Array,
    substeps: int,
    state: Array,
    starts: Array,
    bounds: Array,
    fine: Array,
    peaks: Array,
) -> None:
    zero, blocks = zeros(groups), -(-(len(ground) - 1) // _BLOCK)
    start_rows, bound_rows = starts.reshape(len(starts), -1), bounds.reshape(len(bounds), -1)
    fine_rows = fine.reshape(len(fine), -1)
    _coarse_states(tables.recurrence, ground, state, starts, bounds, zero)
    glimpses = start_rows[:blocks:_SPAN].copy()  # a lower bound to start from
    for outputs in range(len(peaks)):
        _raise_peak(tables, outputs, glimpses, len(glimpses), peaks, zero)
    suspects, widest = np.empty(len(peaks), np.int64), np.empty(bound_rows.shape[1])
    for first in range(0, blocks, _SPAN):
        span, count = range(first, min(blocks, first + _SPAN)), 0
        widest[:] = 0.0
        for block in span:
            for term in range(len(widest)):
                widest[term] = max(widest[term], bound_rows[block, term])
        for outputs in range(len(peaks)):
            if _may_exceed(tables, outputs, widest, peaks, zero):
                suspects[count] = outputs
                count += 1
        for block in span:
            steps = 0
            for outputs in suspects[:count]:
                if _may_exceed(tables, outputs, bound_rows[block], peaks, zero):
                    if steps == 0:
                        steps = _fine_states(tables.recurrence, ground, block, substeps, starts, fine, zero)
                    _raise_peak(tables, outputs, fine_rows, steps, peaks, zero)


@inlined
def _coarse_states(recurrence: Array, ground: Array, state: Array, starts: Array, bounds: Array, zero: Any) -> None:
    """Advance a sample at a time, keeping each block's first state and a bound on each term within it."""
    last, packs = len(ground) - 1, len(state)
    for block in range(-(-last // _BLOCK)):
        first, stop = block * _BLOCK, min(last, (block + 1) * _BLOCK)
        level, change = abs(ground[first]), 0.0
        for sample in range(first, stop):
            level, change = max(level, abs(ground[sample + 1])), max(change, abs(ground[sample + 1] - ground[sample]))
        starts[block, 2 * packs, 0, 0], bounds[block, 2 * packs, 0, 0] = ground[first], level
        for pack in range(packs):
            re, im = load(state, pack, 0, zero), load(state, pack, 1, zero)
            store(starts, block, 2 * pack, re)
            store(starts, block, 2 * pack + 1, im)
            most_re, most_im, squared = abs(re), abs(im), zero
            for sample in range(first, stop):
                squared = larger(squared, re * re + im * im)
                re, im = _advance(recurrence, pack, _COARSE, re, im, ground[sample], ground[sample + 1])
                most_re, most_im = larger(most_re, abs(re)), larger(most_im, abs(im))
            store(state, pack, 0, re)
            store(state, pack, 1, im)
            # Between samples w is a free motion, which does not grow and stays near its chord, plus a forced part.
            forced = load(recurrence, pack, _PER_LEVEL, zero) * level
            forced += load(recurrence, pack, _PER_CHANGE, zero) * change
            free = root(squared)
            off_chord = free * load(recurrence, pack, _CURVATURE, zero) + 2 * forced
            store(bounds, block, 2 * pack, smaller(most_re + off_chord, free + forced))
            store(bounds, block, 2 * pack + 1, smaller(most_im + off_chord, free + forced))


@inlined
def _fine_states(
    recurrence: Array, ground: Array, block: int, substeps: int, starts: Array, fine: Array, zero: Any
) -> int:
    steps, packs = 0, len(recurrence)
    for pack in range(packs):
        re, im, steps = load(starts, block, 2 * pack, zero), load(starts, block, 2 * pack + 1, zero), 0
        for sample in range(block * _BLOCK, min(len(ground) - 1, (block + 1) * _BLOCK)):
            before, rise = ground[sample], (ground[sample + 1] - ground[sample]) / substeps
            for _ in range(substeps):
                re, im = _advance(recurrence, pack, _FINE, re, im, before, before + rise)
                before += rise
                store(fine, steps, 2 * pack, re)
                store(fine, steps, 2 * pack + 1, im)
                fine[steps, 2 * packs, 0, 0] = before
                steps += 1
    return steps
