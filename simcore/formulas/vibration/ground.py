"""The ground motion as a power spectrum: at the input, and through a soil column that softens under it."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.earthquake import Earthquake, Envelope
from simcore.errors import ConvergenceError
from simcore.formulas.vibration.envelope import Course, course_of
from simcore.formulas.vibration.frequencies import frequency_cells
from simcore.formulas.vibration.linear import Key
from simcore.formulas.vibration.peaks import peaks_of
from simcore.formulas.vibration.shaking import BAND, Shaken, Shaking
from simcore.loads.matching import CORRECTED_PERIODS, JUDGED_PERIODS, MATCHED_DAMPING, first_guess
from simcore.loads.spectra import DesignSpectrum, design_spectrum
from simcore.soil.column import Column
from simcore.soil.profile import Profile
from simcore.soil.propagation import strain_spectra

_OMEGAS = 2 * np.pi / np.geomspace(CORRECTED_PERIODS[-1], CORRECTED_PERIODS[0], 49)
_PASSES = 4  # between two evaluations of the peak factors
_ROUNDS = 2
_NO_POLES = np.zeros(0, complex)


@dataclass(frozen=True, eq=False)
class GroundSpectrum:
    """Stationary noise which, under the envelope, has the design spectrum as its mean peak at 5% damping."""

    target: DesignSpectrum
    course: Course
    log_factors: Array  # on the first guess, at `_OMEGAS`
    misfit: float = (
        0.0  # the largest share by which its mean peak misses the target, on the periods that waves must fit
    )

    def power(self, edges: Array, omegas: Array) -> Array:
        """G Δω in m²/s⁴."""
        factors = np.exp(np.interp(np.log(omegas), np.log(_OMEGAS), self.log_factors))
        return first_guess(self.target, omegas / (2 * np.pi)) ** 2 * factors * np.diff(edges)


def ground_spectrum(earthquake: Earthquake) -> GroundSpectrum:
    """It is remembered, so that further structures under the same earthquake cost little."""
    return _ground_spectrum(design_spectrum(earthquake), earthquake.envelope)


@lru_cache(maxsize=32)
def _ground_spectrum(target: DesignSpectrum, envelope: Envelope) -> GroundSpectrum:
    """Multiply G repeatedly by (target/mean peak)², as the waves' own amplitudes are matched."""
    spectrum = GroundSpectrum(target, course_of(envelope), np.zeros(len(_OMEGAS)))
    edges, omegas = frequency_cells(_NO_POLES, BAND, 0.04, 0.0)
    poles = _OMEGAS * complex(-MATCHED_DAMPING, np.sqrt(1 - MATCHED_DAMPING**2))
    residues = -(poles**2) / (2j * poles.imag)  # of the absolute acceleration
    upper, lower = (r[:, None] / (1j * omegas - p[:, None]) for r, p in ((residues, poles), np.conj((residues, poles))))
    gains = upper + lower
    bank = Shaken(spectrum.course, edges, omegas, omegas, gains, poles, np.diag(residues), np.ones((1, len(omegas))))
    squares, wanted = np.abs(bank.of_columns(slice(None))) ** 2, target(2 * np.pi / _OMEGAS)

    def sigma() -> Array:
        return np.sqrt((squares @ spectrum.power(edges, omegas).astype(np.float32)).max(axis=0))

    for _ in range(_ROUNDS):
        # Peak factors vary slowly with the period, so every fourth oscillator is enough.
        few = replace(bank, power=spectrum.power(edges, omegas), gains=gains[::4], poles=poles[::4])
        few = replace(few, residues=np.diag(residues[::4]))
        columns = np.arange(len(few.poles))
        peaks = peaks_of(Shaking([few], 0.0 * columns), _numbered(columns[:, None, None]))
        factors = np.interp(np.arange(len(poles)), 4 * columns, [peak.mean for peak in peaks.values()] / sigma()[::4])
        for _ in range(_PASSES):
            spectrum = replace(spectrum, log_factors=spectrum.log_factors + 2 * np.log(wanted / (factors * sigma())))
    achieved = np.interp(-np.log(JUDGED_PERIODS), np.log(_OMEGAS / (2 * np.pi)), np.log(factors * sigma()))
    return replace(spectrum, misfit=float(np.abs(np.exp(achieved) / target(JUDGED_PERIODS) - 1).max()))


def softened_soil(profile: Profile, spectrum: GroundSpectrum, scales: tuple[float, ...]) -> tuple[Column, float]:
    """The column that is compatible with its mean peak strains, and the largest of those.

    The motion's components have the relative sizes `scales`.
    """
    soil, column = profile.soil, profile.small_strain
    if not soil.softens:
        return column, 0.0
    edges, omegas = frequency_cells(_NO_POLES, BAND, 0.03, 0.0)
    power, factors = spectrum.power(edges, omegas), None
    for iteration in range(max(soil.max_iterations, 100)):
        gains = strain_spectra(column, np.append(0, omegas), np.ones(len(omegas) + 1), soil.input_motion == "within")
        gains = gains[:, 1:]
        sigma = np.sqrt(np.abs(gains) ** 2 @ power)
        if factors is None or iteration == 4:  # by then the column is near its last frequencies
            rows = np.unique(np.linspace(0, len(gains) - 1, 4).astype(int))
            unit = gains[rows] / sigma[rows, None]
            found = _mean_resultants(spectrum.course, edges, omegas, power, unit, scales)
            factors = np.interp(np.arange(len(gains)), rows, found)
        earlier, column = column, profile.at(factors * sigma)
        if iteration >= 4 and np.abs(column.modulus / earlier.modulus - 1).max() < soil.tolerance:
            return column, float((factors * sigma).max())
    raise ConvergenceError("the soil's strains do not converge by random vibration. Check its curves and the spectrum.")


def _mean_resultants(
    course: Course, edges: Array, omegas: Array, power: Array, gains: Array, scales: tuple[float, ...]
) -> list[float]:
    """Mean peaks of outputs that follow the envelope at once, and that each component drives in its own plane."""
    count = len(gains) * len(scales)
    components = [
        Shaken(course, edges, omegas, power, np.kron(gains, row[:, None]), _NO_POLES, np.zeros((count, 0)), power[None])
        for row in np.diag(scales)
    ]
    points = np.arange(count).reshape(len(gains), 1, -1)
    return [peak.mean for peak in peaks_of(Shaking(components, np.zeros(count)), _numbered(points)).values()]


def _numbered(points: Array) -> dict[Key, Array]:
    return {str(number): columns for number, columns in enumerate(points)}
