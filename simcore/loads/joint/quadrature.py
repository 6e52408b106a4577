"""The distribution of the total effect Z, by quadrature.

With independent standard normal s and t, the scores are u = a s + b t and v = a s − b t, where a = √((1 + ρ′)/2) and
b = √((1 − ρ′)/2). Z rises with s, so P(Z > z) = ∫ φ(t) Φ(−s*(t)) dt, where s*(t) is the s at which Z passes z. This
is Nagao's Eq. 11 turned by 45°. It needs no inverse of either effect, and so holds for flat parts, jumps and ρ′ = 1.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from simcore.arrays import Array
from simcore.errors import ConvergenceError, InputError
from simcore.loads.joint.correlation import LOWEST_COPULA
from simcore.loads.joint.effect import Effect
from simcore.loads.joint.marginal import Marginal, score_of_period
from simcore.loads.joint.model import JointModel
from simcore.numerics.compiled import inlined, kernel

SCORE_LIMIT = 9.0  # The tables span ± this; a score beyond it has a chance of 1e-19.
LONGEST_PERIOD = 1e12  # years; a rarer total lies too near the end of the tables
MAX_NODES = 2**17
_TOLERANCE = 1e-6  # on the normal score of a probability


@lru_cache(maxsize=8)
def _values(marginal: Marginal, points: int) -> Array:
    return marginal.value(np.linspace(-SCORE_LIMIT, SCORE_LIMIT, points))


def _table(marginal: Marginal, effect: Effect, points: int) -> Array:
    """The effect against its score, which is reversed for a falling effect so that every table rises."""
    with np.errstate(over="ignore"):
        return np.ascontiguousarray(effect(_values(marginal, points))[:: effect.direction])


@inlined
def effect_at(table: Array, score: float) -> float:
    """The effect at a normal score, linear between the entries of its table."""
    last = table.size - 1
    position = min(max((score + SCORE_LIMIT) * (last / (2 * SCORE_LIMIT)), 0.0), last - 1e-9)
    index = np.uint64(position)
    return table[index] + (position - index) * (table[index + np.uint64(1)] - table[index])


@kernel
def _bisect_scores(wave: Array, wind: Array, along: float, offsets: Array, total: float, out: Array) -> None:
    """For each offset d, the least s at which wave(along·s + d) + wind(along·s − d) exceeds `total`."""
    for node in range(offsets.size):
        out[node] = 0.0
    step = SCORE_LIMIT / 2
    for _ in range(40):  # All nodes bisect together, so that their table reads overlap.
        for node in range(offsets.size):
            centre = along * out[node]
            combined = effect_at(wave, centre + offsets[node]) + effect_at(wind, centre - offsets[node])
            out[node] += -step if combined > total else step
        step /= 2


@dataclass(frozen=True)
class EqualTotalLine:
    """Points of equal total, in the order of t. `weight` is the density of t given the total, unscaled."""

    t: Array
    height: Array
    speed: Array
    log_density: Array  # ln f(H, V), less a constant
    weight: Array


class Total:
    """`rough` trades accuracy (about 1e-4 of the total, not 1e-6) for speed, where totals are wanted by the hundred."""

    def __init__(self, model: JointModel, *, rough: bool = False) -> None:
        points = 2**10 + 1 if rough else 2**14 + 1
        self.model = model
        self.wave = _table(model.wave, model.wave_effect, points)
        self.wind = _table(model.wind, model.wind_effect, points)
        if not np.isfinite(self.wave + self.wind).all():
            raise InputError("combination: an effect overflows. Check its coefficient and exponent.")
        if self.wave[0] == self.wave[-1] and self.wind[0] == self.wind[-1]:
            raise InputError("combination: neither effect varies. Give at least one a coefficient above 0.")
        self.copula = max(model.copula * model.wave_effect.direction * model.wind_effect.direction, LOWEST_COPULA)
        self._along, self._across = math.sqrt((1 + self.copula) / 2), math.sqrt((1 - self.copula) / 2)
        self._tolerance = 1e-3 if rough else _TOLERANCE
        self._nodes = int((48 if rough else 256) * max(1.0, self._across / self._along))

    def quantile(self, return_period: float) -> float:
        """The total that is exceeded once in `return_period` years. Nodes double until it stays put."""
        beta = score_of_period(return_period)
        # Z exceeds the sum of the effects at one score only if one of the scores does, and the reverse.
        bounds = -ndtri(1 - (1 - 1 / return_period) / 2) - 0.1, -ndtri(0.5 / return_period) + 0.1
        scores = np.linspace(-SCORE_LIMIT, SCORE_LIMIT, self.wave.size)
        low, high = np.interp(bounds, scores, self.wave + self.wind).tolist()
        if self._score(low, self._nodes) >= beta:  # Both effects are flat here.
            return low
        nodes, previous = self._nodes, math.nan
        while nodes <= MAX_NODES:
            total = brentq(
                lambda z, n: self._score(z, n) - beta, low, high, (nodes,), 1e-12 * (high - low), maxiter=500
            )
            nodes *= 2
            steady = abs(total - previous) <= self._tolerance / 10 * abs(total)
            if steady or abs(self._score(total, nodes) - beta) <= self._tolerance:
                return total
            previous = total
        raise ConvergenceError("The quadrature of the total did not converge. Smooth any jumps in the effects.")

    def return_period(self, total: float) -> float:
        """The mean years between totals above this one; infinite beyond LONGEST_PERIOD."""
        above = float(ndtr(-self._score(total, 8 * self._nodes)))
        return 1 / above if above * LONGEST_PERIOD > 1 else math.inf

    def line(self, total: float, t: Array) -> EqualTotalLine:
        """The pairs that give this total, without the values of t at which none does."""
        s = self._crossings(total, t)
        step = 1e-4 * float(np.diff(np.interp([0.4, 0.6], np.linspace(0, 1, self.wave.size), self.wave + self.wind))[0])
        rate = self._crossings(total + step, t) - self._crossings(total - step, t)
        u = (self._along * s + self._across * t) * self.model.wave_effect.direction
        v = (self._along * s - self._across * t) * self.model.wind_effect.direction
        normal = -(s**2 + t**2) / 2
        with np.errstate(invalid="ignore"):
            density = normal + self.model.log_stretch(u, v)
        kept = (np.abs(s) < SCORE_LIMIT - 1e-6) & np.isfinite(density)
        columns = t, self.model.wave.value(u), self.model.wind.value(v), density, np.exp(normal) * rate
        return EqualTotalLine(*(column[kept] for column in columns))

    def likely_line(self, total: float, points: int) -> EqualTotalLine:
        """`line` over the stretch that holds all but a millionth of the years with this total."""
        whole = self.line(total, np.linspace(-8, 8, 16 * self._nodes + 1))
        share = np.cumsum(whole.weight)
        if whole.t.size < 2 or share[-1] <= 0:
            return whole
        first, last = np.searchsorted(share, [5e-7 * share[-1], (1 - 5e-7) * share[-1]])
        return self.line(total, np.linspace(whole.t[max(first - 1, 0)], whole.t[min(last + 1, share.size - 1)], points))

    def most_probable(self, total: float) -> tuple[float, float]:
        """The wave height and wind speed of the highest joint density among the pairs with this total."""
        ceiling = self.wave[-1] + self.wind[-1]
        total = min(total, ceiling - 1e-12 * abs(ceiling))  # Where both effects level off, take the plateau's edge.
        line = self.likely_line(total, 2001)
        if not line.t.size:
            raise ConvergenceError("No pair of wave height and wind speed gives the total. Check the effects.")
        best = int(np.argmax(line.log_density))
        near = self.line(total, np.linspace(line.t[max(best - 1, 0)], line.t[min(best + 1, line.t.size - 1)], 201))
        best = int(np.argmax(near.log_density))
        return float(near.height[best]), float(near.speed[best])

    def _crossings(self, total: float, t: Array) -> Array:
        scores = np.empty(t.size)
        _bisect_scores(self.wave, self.wind, self._along, self._across * t, float(total), scores)
        return scores

    def _score(self, total: float, nodes: int) -> float:
        """−Φ⁻¹(P(Z > total)) by the trapezoidal rule, which converges exponentially under a normal weight."""
        t = np.linspace(-8.5, 8.5, nodes + 1)
        weights = np.exp(-(t**2) / 2)
        above = weights @ ndtr(-self._crossings(total, t)) / weights.sum()
        return float(-ndtri(min(above, 1 - 1e-16)))
