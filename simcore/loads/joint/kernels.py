"""Compiled loops over effects that are tabulated against their normal scores."""

import math
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.numerics.compiled import inlined, kernel

SCORE_LIMIT = 9.0  # The tables span ± this; a score beyond it has a chance of 1e-19.


@inlined
def _effect(table: Array, score: float) -> float:
    last = table.size - 1
    position = min(max((score + SCORE_LIMIT) * (last / (2 * SCORE_LIMIT)), 0.0), last - 1e-9)
    index = np.uint64(position)
    return table[index] + (position - index) * (table[index + np.uint64(1)] - table[index])


@kernel
def crossings(wave: Array, wind: Array, along: float, offsets: Array, total: float, out: Array) -> None:
    """For each offset d, the least s at which wave(along·s + d) + wind(along·s − d) exceeds `total`."""
    for node in range(offsets.size):
        out[node] = 0.0
    step = SCORE_LIMIT / 2
    for _ in range(40):  # All nodes bisect together, so that their table reads overlap.
        for node in range(offsets.size):
            centre = along * out[node]
            combined = _effect(wave, centre + offsets[node]) + _effect(wind, centre - offsets[node])
            out[node] += -step if combined > total else step
        step /= 2


@kernel
def draw_totals(random: Any, wave: Array, wind: Array, copula: float, low: float, high: float, out: Array) -> Any:
    """Draw `out.size` years. Return how many totals are at most `low`, and how many below `high` went into `out`."""
    free = math.sqrt(1 - copula * copula)
    below = kept = 0
    for _ in range(out.size):
        u = random.standard_normal()
        total = _effect(wave, u) + _effect(wind, copula * u + free * random.standard_normal())
        out[kept] = total
        below += total <= low
        kept += (total > low) & (total < high)
    return below, kept
