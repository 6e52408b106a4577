"""The load of production that returns once in 50 years, from a few records at each wind speed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.loads.sn_curves import YEAR

RETURN_PERIOD = 50 * YEAR
_FITTED_SHARE = 0.3  # of the blocks: those with the highest maxima
_RESAMPLES = 200


class Maxima(NamedTuple):
    """Of any number of quantities, at one wind speed."""

    peaks: Array  # [record, block, ...]
    mean: Array  # [...], of the load itself
    rate: float  # blocks in a second of the life: the speed's share of the time over a block's length


class Tail(NamedTuple):
    """ν(x) = ν_u exp(−((x − μ)² − (u − μ)²)/β), the rate in 1/s at which a load passes x.

    μ is its mean, and u a high threshold that it passes at the rate ν_u. β is the mean excess of (x − μ)² over that
    threshold, its estimate of the greatest likelihood.
    Source: the form of Rice's rate of crossings, which is the tail of Naess, Gaidai and Karpa, "Estimation of extreme
    values by the average conditional exceedance rate method", with its exponent held at 2.
    Range: loads whose tail is no heavier than a Gaussian one. A load that the controller caps is overestimated.
    """

    mean: Array
    threshold: Array  # (u − μ)²
    scale: Array
    rate: float

    def passing(self, load: Array) -> Array:
        exponent = (self.threshold - np.maximum(load - self.mean, 0.0) ** 2) / self.scale
        return self.rate * np.exp(np.minimum(exponent, -np.log(_FITTED_SHARE)))

    def load_at(self, rate: float) -> Array:
        return self.mean + np.sqrt(self.threshold + self.scale * max(np.log(self.rate / rate), 0.0))


def tail_of(maxima: Maxima) -> Tail:
    blocks = maxima.peaks.reshape(-1, *maxima.peaks.shape[2:])
    count = max(round(_FITTED_SHARE * len(blocks)), 1)
    squares = np.maximum(np.sort(blocks, axis=0)[-count - 1 :] - maxima.mean, 0.0).astype(float) ** 2
    scale = np.maximum((squares[1:] - squares[0]).mean(axis=0), 1e-30)
    return Tail(maxima.mean, squares[0], scale, maxima.rate * count / len(blocks))


def extrapolated(every: Sequence[Maxima]) -> Array:
    """The load that all wind speeds together pass once in the return period. It is never below a simulated peak."""
    tails = list(map(tail_of, every))
    low = np.max([one.peaks.max(axis=(0, 1)) for one in every], axis=0).astype(float)
    high = np.maximum(low, np.max([tail.load_at(1 / RETURN_PERIOD / len(tails)) for tail in tails], axis=0))
    for _ in range(30):
        middle = (low + high) / 2
        is_too_low = sum(tail.passing(middle) for tail in tails) > 1 / RETURN_PERIOD
        low, high = np.where(is_too_low, middle, low), np.where(is_too_low, high, middle)
    return high


def extrapolation_error(every: Sequence[Maxima]) -> Array:
    """The standard error, by resampling the blocks of each speed. It leaves out the error of the tail's form."""
    random, resampled = np.random.default_rng(0), []
    for one in every:
        blocks = one.peaks.reshape(-1, *one.peaks.shape[2:])
        resampled.append(one._replace(peaks=blocks[random.integers(len(blocks), size=(1, len(blocks), _RESAMPLES))]))
    return extrapolated(resampled).std(axis=0)
