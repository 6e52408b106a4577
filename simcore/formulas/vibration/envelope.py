"""The envelope a(t) of matched waves, and a mode's response to one harmonic under it."""

from functools import lru_cache

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.earthquake import Earthquake, Envelope
from simcore.formulas.vibration.frequencies import lag_cells

_LOST_AT_THE_END = 2.5  # s, of the square of the taper that brings a wave to rest
_LAGS = 80


def effective_duration(envelope: Envelope, power: int = 2) -> float:
    """D = ∫ a² dt in s, or the integral of another `power` of a. D is 49 s for the default envelope."""
    end = envelope.duration - _LOST_AT_THE_END
    rise, hold, rate = min(envelope.rise, end), min(envelope.hold, end), power * envelope.decay
    tail = -np.expm1(-rate * (end - hold)) / rate if rate else end - hold
    return float(rise * (rise / envelope.rise) ** (2 * power) / (2 * power + 1) + hold - rise + tail)


def has_random_phases(earthquake: Earthquake) -> bool:
    """Only those follow the envelope."""
    return len(earthquake.phases) < earthquake.wave_count * earthquake.components


class Course:
    """An envelope at the times at which the response is evaluated, and the lags between which it is correlated."""

    def __init__(self, envelope: Envelope) -> None:
        self.duration, self.decay = effective_duration(envelope), envelope.decay
        end = min(envelope.duration - _LOST_AT_THE_END, envelope.hold + max(2.5 / max(self.decay, 1e-9), 3.0))
        self.rise, self.hold = min(envelope.rise, end), min(envelope.hold, end)
        self.rising = self.rise * np.array([0.5, 0.8, 1.0])
        self.held = self.rise + (self.hold - self.rise) * (np.arange(1, 7 * (self.hold > self.rise)) / 6) ** 1.6
        self.fading = self.hold + (end - self.hold) * (np.arange(1, 8 * (end > self.hold)) / 7) ** 1.8
        self.times, self.full_rise = np.concatenate((self.rising, self.held, self.fading)), envelope.rise
        self.strength = self._strength(self.times)
        self.weak_share = 1 - effective_duration(envelope, 4) / self.duration  # of the energy; 0.19 by default
        self.lag_edges = lag_cells(end, _LAGS)
        self.lags = (self.lag_edges[1:] + self.lag_edges[:-1]) / 2

    def _strength(self, times: Array) -> Array:
        return np.minimum(times / self.full_rise, 1) ** 2 * np.exp(-self.decay * np.maximum(times - self.hold, 0))

    def gathered(self, poles: Array, omegas: Array) -> Array:
        """M = ∫₀ᵗ exp(μ (t − s)) a(s) ds with μ = λ − iω, as [time, pole, frequency]."""

        def kept(spans: Array) -> Array:
            by_pole, by_frequency = np.exp(np.outer(spans, poles)), np.exp(np.outer(spans, -1j * omegas))
            by_pole[np.abs(by_pole) < 1e-12] = 0.0  # Subnormal numbers are slow.
            return by_pole[:, :, None].astype(np.complex64) * by_frequency[:, None].astype(np.complex64)

        rates, times = poles[:, None] - 1j * omegas, self.rising[:, None, None]
        lag = 1 / rates
        grown = np.exp(times * poles[:, None]) * np.exp(-1j * times * omegas) - 1
        rising = (lag * (2 * lag * (lag * grown - times) - times**2) / self.full_rise**2).astype(np.complex64)
        steady, fading = (-lag).astype(np.complex64), (-1 / (rates + self.decay + 1e-6)).astype(np.complex64)
        strong = np.concatenate((rising, steady + kept(self.held - self.rise) * (rising[-1] - steady)))
        strength = self._strength(self.fading).astype(np.float32)[:, None, None]
        return np.concatenate((strong, strength * fading + kept(self.fading - self.hold) * (strong[-1] - fading)))

    def between(self, values: Array, times: Array) -> Array:
        """Interpolate `values` [row, time] at `times` [row or 1, ...]."""
        place = np.interp(times, self.times, np.arange(len(self.times)) * (1 - 1e-9))
        below = place.astype(int)
        index = below + len(self.times) * np.arange(len(values)).reshape(-1, *[1] * (times.ndim - 1))
        lower, upper = values.ravel()[index], values.ravel()[index + 1]
        return lower + (place - below).astype(values.dtype) * (upper - lower)


course_of = lru_cache(maxsize=16)(Course)
