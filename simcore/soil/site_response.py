"""Equivalent-linear site response in the manner of SHAKE, and the free field in time."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import fft

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.runtime.memory import taking
from simcore.soil.column import Column
from simcore.soil.profile import Profile
from simcore.soil.propagation import relative_transfer, strain_spectra, transfer

MAX_VALUES = 10**8  # sublayers × padded samples
MAX_RINGING = 3000.0  # s
_DECAYS = 7.0  # time constants of silence after a record, so that under 0.1% of the ringing wraps round to its start
_STRAIN_BYTES = 16  # for each of those values: two components' strains, one's spectrum, and their resultant
_FADE = 1.0  # s
_USABLE = 0.75  # of the silence after a record; the rest holds what wraps round from before its start
_AT_REST = 5e-3  # of the peak acceleration at the surface
_SMALL_DAMPING = 0.01  # changes of smaller ratios are measured against this one


@dataclass(frozen=True, eq=False)
class SiteResponse:
    column: Column
    max_strain: Array  # at the middle of each sublayer, in `column`
    changes: list[float]  # the largest relative change of modulus or damping that each iteration asked for
    converged: bool


class Window(NamedTuple):
    """How much of the free field is kept."""

    samples: int
    fade: int = 0  # the last samples, over which it is brought to rest


class Padded:
    """The spectrum [component, frequency] of accelerations [sample, component], with room for a column to ring down."""

    def __init__(
        self, column: Column, dt: float, acceleration: Array, within: bool, window: Window | None = None
    ) -> None:
        self.samples, self.fade = window or Window(len(acceleration))
        ringing = int(ringing_time(column, within) / dt)
        wanted = max(len(acceleration) + ringing, self.samples + int((1 - _USABLE) * ringing))
        if wanted * len(column.thickness) > MAX_VALUES:
            raise InputError(
                f"{len(column.thickness)} sublayers × {wanted:,} samples exceed the limit of {MAX_VALUES:,} values. "
                "Raise soil.max_sublayer, or shorten or resample the record."
            )
        self.size = 2 * fft.next_fast_len(wanted // 2 + 1, real=True)
        self.omegas = 2 * np.pi * fft.rfftfreq(self.size, dt)
        self.spectrum = fft.rfft(acceleration.T, self.size)

    def filtered(self, gain: Array, finer: int = 1) -> Array:
        """Histories [sample, row, component] through gains [row, frequency], at `finer` times the record's rate."""
        cycles = np.arange(len(self.omegas)) / self.size
        # Taken as linear between its own samples, the result then has the content of the record, linear between its.
        spectrum = self.spectrum * (finer * (np.sinc(cycles) / np.sinc(cycles / finer)) ** 2)
        length = (self.samples - 1) * finer + 1
        series = [fft.irfft((gain * part).astype(gain.dtype), self.size * finer)[:, :length].T for part in spectrum]
        histories, fade = np.stack(series, axis=-1), self.fade * finer
        histories[length - fade :] *= np.cos(np.linspace(0, np.pi / 2, fade))[:, None, None] ** 2
        return histories


def ringing_time(column: Column, within: bool) -> float:
    """Seconds in which the column's first mode dies out, by material damping and by radiation into the rock."""
    omega, flexibility = 2 * np.pi * column.frequency, column.thickness / column.modulus[:-1]
    weights = flexibility * column.middles**2
    rate = omega * float(weights @ column.damping[:-1] / weights.sum())
    if not within:
        mass = float(column.density[:-1] @ column.thickness)
        contrast = 2 * omega * mass / (np.pi * column.density[-1] * column.vs[-1])
        rate += 2 * omega / np.pi * min(contrast, 1 / contrast)
    if rate * MAX_RINGING < _DECAYS:
        raise InputError(
            f"the soil would ring for more than {MAX_RINGING:g} s, since it has next to no damping and no wave leaves "
            "it. Raise the layers' damping or soil.min_damping."
        )
    return max(_DECAYS / rate, 4 / column.frequency)


def equivalent_linear(profile: Profile, dt: float, acceleration: Array, fixed: Column | None = None) -> SiteResponse:
    """Iterate modulus and damping to match the strain under `acceleration` [sample, component], or keep them `fixed`.

    Two components share one soil, which follows the peak of their resultant strain.
    """
    soil, within = profile.soil, profile.soil.input_motion == "within"
    column = fixed or profile.small_strain
    motion = Padded(column, dt, acceleration, within)
    changes: list[float] = []
    while True:
        with taking(_STRAIN_BYTES * len(column.thickness) * motion.size):
            strain = _peak_strain(column, motion, within)
        if fixed is not None or not soil.softens:
            return SiteResponse(column, strain, [0.0], True)
        asked = profile.at(strain)
        in_damping = np.abs(asked.damping - column.damping) / np.maximum(asked.damping, _SMALL_DAMPING)
        changes.append(float(max(np.abs(column.modulus / asked.modulus - 1).max(), in_damping.max())))
        if changes[-1] < soil.tolerance or len(changes) >= soil.max_iterations or not changes[-1] < 1e12:
            return SiteResponse(column, strain, changes, changes[-1] < soil.tolerance)
        column = asked


def _peak_strain(column: Column, motion: Padded, within: bool) -> Array:
    first, *second = (
        fft.irfft(strain_spectra(column, motion.omegas, part, within), motion.size) for part in motion.spectrum
    )
    if second:
        return np.hypot(first, second[0]).max(axis=1).astype(float)
    return np.maximum(first.max(axis=1), -first.min(axis=1)).astype(float)


def accelerations_at(
    column: Column, depths: Array, dt: float, acceleration: Array, within: bool, window: Window | None = None
) -> Array:
    """Absolute acceleration [sample, depth, component] of the free field, by default while the record lasts."""
    motion = Padded(column, dt, acceleration, within, window)
    return motion.filtered(transfer(column, motion.omegas, depths, within))


def surface_motion(
    column: Column, dt: float, acceleration: Array, within: bool, ring_down: float | None
) -> tuple[Array, Window]:
    """Acceleration [sample, component] at the surface, until `ring_down` s after the record or else until at rest."""
    samples, free = len(acceleration), _USABLE * ringing_time(column, within) if ring_down is None else ring_down
    window = Window(samples + int(free / dt + 1e-6))
    surface = accelerations_at(column, np.zeros(1), dt, acceleration, within, window)[:, 0]
    if ring_down is None:
        size = np.abs(surface).max(axis=1)
        moving = max(samples, np.flatnonzero(size >= _AT_REST * size.max())[-1] + 1)
        window = Window(
            min(moving + round(_FADE / dt), window.samples), min(round(_FADE / dt), window.samples - samples)
        )
        surface = surface[:moving]
    return surface, window


def free_field(
    column: Column,
    depths: Array,
    dt: float,
    acceleration: Array,
    within: bool,
    finer: int = 1,
    window: Window | None = None,
) -> tuple[Array, Array, Array]:
    """The acceleration [sample, component] of the top of bedrock, and relative displacement and velocity.

    Those are [sample, depth, component], in single precision to save memory. All have a step of dt/finer.
    """
    motion = Padded(column, dt, acceleration, within, window)
    base, relative = relative_transfer(column, motion.omegas, depths, within)
    gains = (relative, 1j * motion.omegas * relative)
    displacement, velocity = (motion.filtered(gain.astype(np.complex64), finer) for gain in gains)
    _start_from_rest(displacement, velocity, dt / finer)
    return motion.filtered(base[None], finer)[:, 0], displacement, velocity


def _start_from_rest(displacement: Array, velocity: Array, dt: float) -> None:
    """G(1 + 2ih) is not causal, so the soil stirs a little before the record. A cubic fades that state in instead."""
    s = (np.arange(min(len(displacement), int(_FADE / dt) + 1)) * dt / _FADE)[:, None, None]
    offset, drift = displacement[0].copy(), velocity[0] * _FADE
    displacement[: len(s)] -= (1 - s) ** 2 * ((1 + 2 * s) * offset + s * drift)
    velocity[: len(s)] -= (1 - s) * ((1 - 3 * s) * drift - 6 * s * offset) / _FADE
