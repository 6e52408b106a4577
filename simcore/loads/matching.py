"""Spectrum-compatible waves: keep the Fourier phases, and scale the amplitudes by target over achieved."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft, rfftfreq

from simcore.arrays import Array
from simcore.case.loads.earthquake import Envelope
from simcore.errors import InputError
from simcore.loads.spectra import DesignSpectrum
from simcore.loads.wave_cache import WaveCache
from simcore.motion import Record, digest
from simcore.numerics.compiled import kernel
from simcore.numerics.oscillator import Oscillators
from simcore.runtime.threads import random_stream

WAVE_STEP = 0.01  # s; 0.02 s cannot carry the spectrum at 0.05 s
MATCHED_DAMPING = 0.05
MAX_PASSES = 25  # of one attempt
LONGEST_MATCHED_PERIOD = 12.0  # s; past the criteria's 5 s, because large turbines are slower than that
MAX_PHASE_DURATION = 3600.0  # s

CORRECTED_PERIODS = np.geomspace(0.03, LONGEST_MATCHED_PERIOD, 160)
JUDGED_PERIODS = np.geomspace(0.05, 5.0, 400)  # These differ from the corrected periods, and are denser.
_CORRECTED_IN_RANGE = (CORRECTED_PERIODS >= 0.05) & (CORRECTED_PERIODS <= 5.0)
_HALF = len(JUDGED_PERIODS) // 2
_PERIOD_WEIGHTS = JUDGED_PERIODS / JUDGED_PERIODS.sum()  # for a mean over evenly spaced periods
_LOW_CUT = (1 / 24, 1 / 14)  # Hz, between which the amplitudes fade in
_END_TAPER = 4.0  # s
_QUIET = 0.5  # of the envelope's top
_MARGIN = 0.9  # of each criterion
_SURE = 1.005  # misfit at which the quick look needs no second one
# An observed phase that stalls starts again with another gain, and another smoothing of the first passes.
_RESTARTS = ((1.0, 0), (1.6, 0), (0.6, 0), (1.3, 3), (2.0, 8), (0.8, 20))


@dataclass(frozen=True)
class Fit:
    """Achieved over target spectrum on 0.05–5 s."""

    lowest: float
    highest: float
    mean: float
    cov: float

    @classmethod
    def of(cls, ratios: Array) -> "Fit":
        return cls(*_statistics(ratios))

    @property
    def misfit(self) -> float:
        """At most 1 where the ratio lies in 0.85–1.20, its COV is at most 0.05 and its mean is within 2%."""
        return max((1 - self.lowest) / 0.15, (self.highest - 1) / 0.2, self.cov / 0.05, abs(self.mean - 1) / 0.02)


@kernel
def _statistics(ratios: Array) -> tuple[float, float, float, float]:
    lowest, highest, total, squares = ratios[0], ratios[0], 0.0, 0.0
    for ratio in ratios:
        lowest, highest = min(lowest, ratio), max(highest, ratio)
        total, squares = total + ratio, squares + ratio * ratio
    mean = total / len(ratios)
    return lowest, highest, mean, math.sqrt(max(squares / len(ratios) - mean * mean, 0.0)) / mean


@dataclass(frozen=True, eq=False)
class Wave:
    record: Record
    fit: Fit
    passes: int
    sa: Array  # at CORRECTED_PERIODS

    @property
    def matched(self) -> bool:
        return self.fit.misfit <= 1


@dataclass(frozen=True, eq=False)
class Window:
    """A wave's course in time, two slow shapes, and the matrix that gives their amounts if it does not end at rest."""

    shape: Array
    slow_shapes: Array
    amounts: Array
    quiet_from: int  # the sample from which it is too weak to hold a peak

    def at_rest(self, motion: Array) -> Array:
        """In the precision of the motion."""
        slow_shapes, amounts = self._single if motion.dtype == np.float32 else (self.slow_shapes, self.amounts)
        return motion - (amounts @ motion) @ slow_shapes

    @cached_property
    def _single(self) -> tuple[Array, Array]:
        return self.slow_shapes.astype(np.float32), self.amounts.astype(np.float32)


WAVES = WaveCache[Wave](lambda wave: wave.record.samples)


def random_phase_wave(target: DesignSpectrum, envelope: Envelope, seed: int, index: int, component: int = 0) -> Wave:
    """Wave `index` of the ensemble with this seed."""
    make = partial(_match_random_phase, target, envelope, seed, index, component)
    return WAVES.get((target, *envelope, seed), (index, component), make)


def observed_phase_wave(target: DesignSpectrum, envelope: Envelope, record: Record) -> Wave:
    """A wave with the Fourier phase of `record`, and so its course in time, at least as long as the envelope."""
    content = (record.name, record.dt, digest(record))
    return WAVES.get((target, *envelope), content, partial(_match_observed_phase, target, envelope, record))


def _match_random_phase(target: DesignSpectrum, envelope: Envelope, seed: int, index: int, component: int) -> Wave:
    window = _window(round(envelope.duration / WAVE_STEP) + 1, envelope)
    stream, length = random_stream(seed, f"wave component {component}", index), _transform_length(len(window.shape))
    # About one set of phases in twenty stalls, and the stream's next set then takes its place.
    draws = (_phasors(stream.random(length // 2 + 1)) for _ in _RESTARTS)
    return _match(f"wave {index + 1}", target, window, (_passes(target, content, window) for content in draws))


def _phasors(turns: Array) -> Array:
    angles = (2 * np.pi * turns).astype(np.float32)
    return np.cos(angles) + 1j * np.sin(angles)


def _match_observed_phase(target: DesignSpectrum, envelope: Envelope, record: Record) -> Wave:
    if record.duration > MAX_PHASE_DURATION or np.ptp(record.acceleration) == 0:
        raise InputError(
            f"cannot lend its phase. Give a record that moves, of up to {MAX_PHASE_DURATION:g} s.", record.name
        )
    window = _window(round(max(envelope.duration, record.duration + _END_TAPER) / WAVE_STEP) + 1, None)
    length = _transform_length(len(window.shape))
    # Transform on a whole fraction of our step, so that nothing above our Nyquist frequency folds back.
    fine = int(np.ceil(WAVE_STEP / record.dt - 1e-9))
    centred = record.acceleration - record.acceleration.mean()
    resampled = np.interp(np.arange(length * fine) * (WAVE_STEP / fine), record.time, centred, right=0.0)
    content = rfft(resampled)[: length // 2 + 1]
    content /= _local_level(np.abs(content))
    return _match(record.name, target, window, (_passes(target, content, window, *restart) for restart in _RESTARTS))


def _transform_length(samples: int) -> int:
    """Even, and long enough that what filtering spreads before time 0 does not wrap into the wave."""
    return 2 * next_fast_len(int(0.6 * samples), real=True)


def _local_level(amplitudes: Array) -> Array:
    """The mean amplitude within 10% of each frequency. Dividing by it whitens a record yet keeps its beats."""
    index = np.arange(len(amplitudes))
    low, high = np.maximum(index * 0.9 - 2, 0).astype(int), np.minimum(index * 1.1 + 3, len(index)).astype(int)
    total = np.concatenate(([0.0], np.cumsum(amplitudes)))
    return np.maximum((total[high] - total[low]) / (high - low), 1e-12 * amplitudes.max())


@cache
def _banks() -> tuple[Oscillators, Oscillators, Oscillators]:
    """For the corrected periods, for the judged ones, and for the longer half of those."""
    judged = (
        Oscillators(periods, MATCHED_DAMPING, WAVE_STEP, phase=0.1)
        for periods in (JUDGED_PERIODS, JUDGED_PERIODS[_HALF:])
    )
    return Oscillators(CORRECTED_PERIODS, MATCHED_DAMPING, WAVE_STEP, phase=0.2), next(judged), next(judged)


@lru_cache(maxsize=8)
def _window(samples: int, envelope: Envelope | None) -> Window:
    """A wave that is zero at both ends leaves no velocity and no displacement when Σa and Σa·t vanish."""
    time = np.arange(samples) * WAVE_STEP
    shape = np.sin(np.pi / 2 * np.minimum(np.minimum(time / 0.5, (time[-1] - time) / _END_TAPER), 1)) ** 2
    if envelope is not None:
        shape *= np.minimum(time / envelope.rise, 1) ** 2 * np.exp(
            -envelope.decay * np.maximum(time - envelope.hold, 0)
        )
    moments = np.stack([np.ones(samples), np.linspace(-1, 1, samples)])
    slow_shapes = moments * shape * np.hanning(samples)
    amounts = np.linalg.solve(moments @ slow_shapes.T, moments)
    quiet_from = int(np.flatnonzero(shape >= _QUIET * shape.max())[-1])
    return Window(shape.astype(np.float32), slow_shapes, amounts, quiet_from)


def _with_margin(sa: Array, psa: Array) -> float:
    """A misfit of these ratios that is 1 a little inside the criteria, so that they hold on any other periods too."""
    by_period = float(_PERIOD_WEIGHTS @ sa)
    spread = math.sqrt(_PERIOD_WEIGHTS @ (sa - by_period) ** 2) / by_period
    return max(Fit.of(sa).misfit / _MARGIN, Fit.of(psa).misfit / _MARGIN, spread / 0.05, abs(by_period - 1) / 0.02)


class Trial(NamedTuple):
    """One pass. The wave is the motion, which is in single precision and of ordinary size, times its level."""

    motion: Array
    level: float
    ratios: Array  # of the wave's Sa to the target, at the corrected periods


@lru_cache(maxsize=8)
def _wanted(target: Any) -> tuple[Array, Array]:
    return target(CORRECTED_PERIODS), target(JUDGED_PERIODS)


def _match(name: str, target: DesignSpectrum, window: Window, attempts: Iterable[Iterator[Trial]]) -> Wave:
    """Stop at the first pass that meets the criteria: further passes would widen the scatter at low damping."""
    (_, judged, longer), (wanted, wanted_judged) = _banks(), _wanted(target)

    def surely_fails(trial: Trial) -> bool:
        """Most passes that fail do so at the longer periods, which are quick to look at in single precision."""
        ratios = np.empty((2, len(JUDGED_PERIODS)))
        ratios[:, :_HALF] = np.interp(JUDGED_PERIODS[:_HALF], CORRECTED_PERIODS, trial.ratios)
        ratios[:, _HALF:] = longer.trial_peaks(trial.motion, window.quiet_from) * (trial.level / wanted_judged[_HALF:])
        return _with_margin(ratios[1], ratios[0]) > _SURE

    def judge(trial: Trial, passes: int) -> tuple[float, Wave]:
        motion = window.at_rest(trial.motion.astype(float) * trial.level)
        spectrum = judged.spectrum(motion)
        motion.flags.writeable = False  # The cache shares this array.
        wave = Wave(Record(name, WAVE_STEP, motion), Fit.of(spectrum.sa / wanted_judged), passes, trial.ratios * wanted)
        return _with_margin(spectrum.sa / wanted_judged, spectrum.psa / wanted_judged), wave

    closest: list[tuple[float, Trial, int]] = []
    for passes, trial in chain.from_iterable(enumerate(attempt, start=1) for attempt in attempts):
        rough = Fit.of(trial.ratios[_CORRECTED_IN_RANGE]).misfit
        if rough <= _MARGIN and not surely_fails(trial) and (judged_wave := judge(trial, passes))[0] <= 1:
            return judged_wave[1]
        closest = sorted([*closest, (rough, trial, passes)], key=lambda item: item[0])[:8]
    return min((judge(*item[1:])[1] for item in closest), key=lambda wave: wave.fit.misfit)


@lru_cache(maxsize=8)
def _harmonics(target: Any, length: int) -> tuple[Array, Array, Array]:
    """Of each: its first amplitude, the corrected period just below its own, and how far it lies towards the next."""
    frequency = np.maximum(rfftfreq(length, WAVE_STEP), 1e-6)
    place = np.interp(-np.log(frequency), np.log(CORRECTED_PERIODS), np.arange(len(CORRECTED_PERIODS)))
    below = np.minimum(place.astype(int), len(CORRECTED_PERIODS) - 2)
    guess = first_guess(target, frequency)
    return (guess / guess.max()).astype(np.float32), below, (place - below).astype(np.float32)


def _passes(
    target: DesignSpectrum, content: Array, window: Window, gain: float = 1.0, smoothing: int = 0
) -> Iterator[Trial]:
    """Ever closer waves with these phases."""
    corrected, wanted, length = _banks()[0], _wanted(target)[0], 2 * (len(content) - 1)
    first_guess, below, share = _harmonics(target, length)
    content = content.astype(np.complex64) * first_guess
    for count in range(MAX_PASSES):
        motion = window.at_rest(window.shape * irfft(content, length)[: len(window.shape)])
        ratios = corrected.trial_peaks(motion, window.quiet_from)[1] / wanted
        level = 1 / float(ratios[_CORRECTED_IN_RANGE].mean())
        yield Trial(motion, level, ratios * level)
        factors = (ratios * level) ** -gain
        if smoothing and count < 4:
            width = 2 * smoothing + 1
            factors = np.convolve(np.pad(factors, smoothing, "edge"), np.ones(width) / width, "valid")
        _scale_harmonics(content, factors, below, share)


@kernel
def _scale_harmonics(content: Array, factors: Array, below: Array, share: Array) -> None:
    for at in range(len(content)):
        lower = factors[below[at]]
        factor = np.float32(lower + share[at] * (factors[below[at] + 1] - lower))
        content[at] = complex(content[at].real * factor, content[at].imag * factor)


def first_guess(target: DesignSpectrum, frequency: Array) -> Array:
    """Fourier amplitude in proportion to Sa √T, as random vibration gives for resonant response."""
    period = 1 / frequency
    sa = target(period)
    resonant = np.sqrt(np.maximum(sa**2 - 0.9 * target(0.0) ** 2 * (period < 0.2), 0.02 * sa**2))
    fade = np.clip((frequency - _LOW_CUT[0]) / (_LOW_CUT[1] - _LOW_CUT[0]), 0, 1)
    return resonant * period**0.65 * np.sin(np.pi / 2 * fade) ** 2 / np.sqrt(1 + (frequency / 30) ** 8)
