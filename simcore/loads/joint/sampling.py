"""The total of a return period by Monte Carlo: exact order statistics, without keeping the sample."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri
from scipy.stats import binom

from simcore.arrays import Array
from simcore.errors import ConvergenceError, InputError
from simcore.loads.joint.quadrature import Total, effect_at
from simcore.numerics.compiled import kernel
from simcore.runtime.threads import random_stream, thread_stream

CONFIDENCE = 0.95
BATCH = 2**19
MIN_BEYOND = 10  # At least this many years are expected on each side of the total.


@dataclass(frozen=True)
class SampledQuantile:
    """The sample quantile, and the order statistics that hold the true one with at least CONFIDENCE."""

    value: float
    low: float
    high: float

    @property
    def standard_error(self) -> float:
        return (self.high - self.low) / float(2 * ndtri((1 + CONFIDENCE) / 2))


class _QuantileBracket:
    """The totals strictly between two bounds, and a count of those below. It closes in as the sample grows."""

    def __init__(self) -> None:
        self.bounds = (-math.inf, math.inf)  # It is replaced whole, because the sampling threads read it.
        self.inside: Array = np.empty(0)
        self.below = self.count = 0

    def add(self, count: int, below: int, totals: Array) -> None:
        """Take a batch that was drawn against these bounds or earlier, wider ones."""
        low, high = self.bounds
        self.count += count
        self.below += below + int(np.count_nonzero(totals <= low))
        self.inside = np.concatenate([self.inside, totals[(totals > low) & (totals < high)]])

    def ranked(self, ranks: list[int]) -> list[float]:
        """The totals of these ranks, counted from 1, held within the bounds."""
        padded = np.concatenate([self.inside, self.bounds])
        places = np.clip(np.array(ranks) - self.below, 0, padded.size - 1)
        return np.partition(padded, places)[places].tolist()

    def narrow(self, level: float) -> None:
        """Keep ten standard deviations of rank on each side, which the quantile and its interval never leave."""
        margin = 10 * math.sqrt(self.count * level * (1 - level)) + 50
        low, high = self.ranked([int(self.count * level - margin), int(self.count * level + margin)])
        totals, self.inside, self.bounds = self.inside, np.empty(0), (low, high)
        self.add(0, 0, totals)


@kernel
def _draw_totals(random: Any, wave: Array, wind: Array, copula: float, low: float, high: float, out: Array) -> Any:
    """Draw `out.size` years. Return how many totals are at most `low`, and how many below `high` went into `out`."""
    free = math.sqrt(1 - copula * copula)
    below = kept = 0
    for _ in range(out.size):
        u = random.standard_normal()
        total = effect_at(wave, u) + effect_at(wind, copula * u + free * random.standard_normal())
        out[kept] = total
        below += total <= low
        kept += (total > low) & (total < high)
    return below, kept


def default_samples(return_period: float) -> int:
    return int(min(max(1e6, 1000 * return_period, MIN_BEYOND * return_period / (return_period - 1) + 1), 1e9))


def sample_total(total: Total, return_period: float, samples: int, seed: int) -> SampledQuantile:
    """Draw `samples` years. The answer depends on the seed and not on the threads; memory grows as √samples at most."""
    level = 1 - 1 / return_period
    if samples < (fewest := math.ceil(MIN_BEYOND / min(level, 1 - level) - 1e-6)):
        raise InputError(
            f"combination.samples is {samples:,}, too few for a return period of {return_period:.10g} years. "
            f"Give at least {fewest:,}."
        )
    window = _QuantileBracket()

    def draw(start: int) -> tuple[int, int, Array]:
        totals = np.empty(min(BATCH, samples - start))
        random = random_stream(seed, "combination", start // BATCH)
        below, kept = _draw_totals(random, total.wave, total.wind, total.copula, *window.bounds, totals)
        return totals.size, below, totals[:kept].copy()

    window.add(*draw(0))
    window.narrow(level)
    narrowed_at = window.count
    for batch in thread_stream(draw, range(BATCH, samples, BATCH), "Monte Carlo"):
        window.add(*batch)
        if window.count >= 2 * narrowed_at:
            window.narrow(level)
            narrowed_at = window.count
    first, last = binom.ppf([(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2], samples, level)
    quantile, low, high = window.ranked([math.ceil(samples * level - 1e-6), int(first), int(last) + 1])
    if not np.isfinite([quantile, low, high]).all():
        raise ConvergenceError("The Monte Carlo sample is too small for an interval. Give more samples.")
    return SampledQuantile(quantile, low, high)
