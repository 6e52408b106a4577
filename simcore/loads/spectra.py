"""Design spectra: acceleration at 5% damping, and how a damping correction F scales it.

Equation numbers are those of Ishihara and Takei, "Seismic load estimation of wind turbine support structures
considering a new damping correction factor for response spectrum method".
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from simcore.arrays import GRAVITY, Array
from simcore.case.loads.earthquake import Earthquake
from simcore.case.model import needed


class DesignSpectrum(Protocol):
    @property
    def longest_period(self) -> float:
        """Beyond this (s), the spectrum is an extrapolation."""

    def __call__(self, periods: ArrayLike, correction: ArrayLike = 1.0) -> Array:
        """Sa in m/s² at periods in s."""

    def __hash__(self) -> int:
        """Matched waves are kept by their spectrum."""


def _shape(periods: ArrayLike, correction: ArrayLike, corners: tuple[float, float, float], tail: int) -> Array:
    """A ramp from 1 to a plateau of 2.5 F, which falls as 1/T from the second corner and 1/T^tail from the third."""
    period, plateau = np.asarray(periods, dtype=float), 2.5 * np.asarray(correction)
    ramp_end, plateau_end, tail_start = corners
    falling = plateau_end / np.clip(period, plateau_end, tail_start)
    falling = falling * (tail_start / np.maximum(period, tail_start)) ** tail
    return np.where(period < ramp_end, 1 + (plateau - 1) * period / ramp_end, plateau * falling)


@dataclass(frozen=True)
class JapaneseSpectrum:
    """Sa = a0 Z Gs(T) × shape in m/s², with T in s.

    The shape rises from 1 to 2.5 F at 0.16 s, stays there to 0.64 s, and then falls as 1/T. Gs is 1 at bedrock, and 1.5
    at short periods on soil: from there type 1 falls as 0.864/T to 1.35, and types 2 and 3 rise as 1.5 T/0.64 to 2.025
    and 2.7.
    Source: Ishihara and Takei, Eqs. 1 and 2. Soil types 2 and 3 come from secondary sources.
    Range: horizontal shaking in Japan, at any period. a0 = 3.2 m/s² is the very rare earthquake.
    """

    soil_type: int | str
    acceleration: float = 3.2  # a0 Z, m/s²
    longest_period: float = np.inf

    def __call__(self, periods: ArrayLike, correction: ArrayLike = 1.0) -> Array:
        period = np.asarray(periods, dtype=float)
        if self.soil_type == "bedrock":
            amplification = np.ones_like(period)
        elif self.soil_type == 1:
            amplification = 0.864 / np.clip(period, 0.576, 0.64)
        else:
            amplification = np.clip(1.5 * period / 0.64, 1.5, 2.025 if self.soil_type == 2 else 2.7)
        return self.acceleration * amplification * _shape(period, correction, (0.16, 0.64, 3.0), tail=1)


# Soil factor S and corners TB, TC, TD: the recommended values of EN 1998-1:2004, Tables 3.2 and 3.3.
_EUROCODE = {
    1: {
        "A": (1.0, 0.15, 0.4, 2.0),
        "B": (1.2, 0.15, 0.5, 2.0),
        "C": (1.15, 0.20, 0.6, 2.0),
        "D": (1.35, 0.20, 0.8, 2.0),
        "E": (1.4, 0.15, 0.5, 2.0),
    },
    2: {
        "A": (1.0, 0.05, 0.25, 1.2),
        "B": (1.35, 0.05, 0.25, 1.2),
        "C": (1.5, 0.10, 0.25, 1.2),
        "D": (1.8, 0.10, 0.30, 1.2),
        "E": (1.6, 0.05, 0.25, 1.2),
    },
}


@dataclass(frozen=True)
class EurocodeSpectrum:
    """Se = ag S × shape in m/s², with T in s.

    The shape rises from 1 to 2.5 η at TB, stays there to TC, and falls as 1/T to TD and as 1/T² beyond it.
    Source: the horizontal elastic spectrum of EN 1998-1:2004, with its recommended values.
    Range: ground types A to E, and periods up to 4 s. Beyond that the 1/T² tail is continued.
    """

    ground_type: str
    spectrum_type: int
    acceleration: float  # ag, m/s²
    longest_period: float = 4.0

    def __call__(self, periods: ArrayLike, correction: ArrayLike = 1.0) -> Array:
        soil, ramp_end, plateau_end, tail_start = _EUROCODE[self.spectrum_type][self.ground_type]
        return self.acceleration * soil * _shape(periods, correction, (ramp_end, plateau_end, tail_start), tail=2)


@dataclass(frozen=True)
class AsceSpectrum:
    """Sa = 0.4 S_DS × shape in m/s², with T in s.

    The shape rises from 1 to 2.5 F at 0.2 T_S, stays there to T_S = S_D1/S_DS, and falls as 1/T to T_L and as 1/T²
    beyond it.
    Source: the two-period design spectrum of ASCE 7-16, as other programs code it.
    Range: any period. S_DS and S_D1 include the site.
    """

    short: float  # S_DS, m/s²
    at_one_second: float  # S_D1, m/s²
    long_period: float  # T_L, s
    longest_period: float = np.inf

    def __call__(self, periods: ArrayLike, correction: ArrayLike = 1.0) -> Array:
        corner = self.at_one_second / self.short
        return 0.4 * self.short * _shape(periods, correction, (0.2 * corner, corner, self.long_period), tail=2)

    def at_damping(self, periods: ArrayLike, damping: float) -> Array:
        """Sa in m/s² at a damping ratio ζ, by ASCE 41's F = (5.6 − ln 100ζ)/4. ASCE 7 has no general correction."""
        return self(periods, (5.6 - np.log(100 * damping)) / 4)


@dataclass(frozen=True)
class ChineseSpectrum:
    """Sa = α_max × shape in m/s², with T in s.

    The shape rises from 0.45 to η₂ at 0.1 s, stays there to T_g, is η₂ (T_g/T)^γ to 5 T_g, and then falls by η₁ a
    second. At 5% damping γ = 0.9, η₁ = 0.02 and η₂ = 1, and F scales all but the value at T = 0.
    Source: GB 50011-2010, as other programs code it.
    Range: periods up to 6 s, and constant displacement beyond. T_g includes the site.
    """

    plateau: float  # α_max, m/s²
    corner: float  # T_g, s
    longest_period: float = 6.0

    def __call__(self, periods: ArrayLike, correction: ArrayLike = 1.0) -> Array:
        return self._curve(periods, 0.9, 0.02 * np.asarray(correction), np.asarray(correction))

    def at_damping(self, periods: ArrayLike, damping: float) -> Array:
        """Sa in m/s² at a damping ratio, by the code's own γ, η₁ and η₂."""
        lack = 0.05 - damping
        slope, height = max(0.0, 0.02 + lack / (4 + 32 * damping)), max(0.55, 1 + lack / (0.08 + 1.6 * damping))
        return self._curve(periods, 0.9 + lack / (0.3 + 6 * damping), slope, height)

    def _curve(self, periods: ArrayLike, power: float, slope: Array | float, height: Array | float) -> Array:
        period, bend, end = np.asarray(periods, dtype=float), 5 * self.corner, self.longest_period
        falling = height * (self.corner / np.clip(period, self.corner, bend)) ** power
        falling = (falling - slope * (np.clip(period, bend, end) - bend)) * (end / np.maximum(period, end)) ** 2
        return self.plateau * np.where(period < 0.1, 0.45 + (height - 0.45) * period / 0.1, falling)


@dataclass(frozen=True)
class TableSpectrum:
    """A user's spectrum: straight in log-log between points (straight in T from a point at 0), and 1/T² past the end.

    A rigid oscillator does not feel damping, so F fades out below 0.16 s just as in the Japanese spectrum.
    """

    periods: tuple[float, ...]
    accelerations: tuple[float, ...]

    @property
    def longest_period(self) -> float:
        return self.periods[-1]

    def __call__(self, periods: ArrayLike, correction: ArrayLike = 1.0) -> Array:
        period = np.asarray(periods, dtype=float)
        ramp_end = float(np.clip(self.periods[int(np.argmax(self.accelerations))], 0.05, 0.16))
        at_5_percent = self._interpolated(period)
        ramp = np.minimum(at_5_percent, self._interpolated(np.array(ramp_end)) * period / ramp_end)
        return at_5_percent + (np.asarray(correction) - 1) * np.where(period < ramp_end, ramp, at_5_percent)

    def _interpolated(self, period: Array) -> Array:
        first = int(self.periods[0] == 0)
        known, values = self.periods[first:], self.accelerations[first:]
        curved = np.exp(np.interp(np.log(np.maximum(period, known[0])), np.log(known), np.log(values)))
        tail = (known[-1] / np.maximum(period, known[-1])) ** 2
        return np.where(period < known[0], np.interp(period, self.periods, self.accelerations), curved * tail)


def design_spectrum(earthquake: Earthquake) -> DesignSpectrum:
    """The design spectrum of an earthquake, as a function of period.

    Args:
        earthquake: The `[earthquake]` table of a case, `case.earthquake`. Its `spectrum` is "japan", "eurocode8",
            "asce7", "gb50011" or "table".

    Returns:
        A function `spectrum(periods, correction=1.0)` that gives Sa in m/s² at periods in s. The damping is 5% unless
            `correction` gives the factor F for another ratio, as one number or one for each period.
    """
    remedy = 'Add "japan", "eurocode8", "asce7", "gb50011" or "table", or give --record.'
    kind = needed(earthquake.spectrum, "earthquake.spectrum", remedy)
    if kind == "japan":
        acceleration = (earthquake.ground_acceleration or JapaneseSpectrum.acceleration) * earthquake.zone_factor
        assert earthquake.soil_type is not None  # the case requires it
        return JapaneseSpectrum(earthquake.soil_type, acceleration)
    if kind == "eurocode8":
        acceleration = needed(earthquake.ground_acceleration, "earthquake.ground_acceleration")
        ground_type = needed(earthquake.ground_type, "earthquake.ground_type")
        return EurocodeSpectrum(ground_type, earthquake.spectrum_type, acceleration)
    if kind == "asce7":
        assert earthquake.sds_g and earthquake.sd1_g and earthquake.long_period  # the case requires them
        return AsceSpectrum(GRAVITY * earthquake.sds_g, GRAVITY * earthquake.sd1_g, earthquake.long_period)
    if kind == "gb50011":
        assert earthquake.alpha_max and earthquake.characteristic_period
        corner = earthquake.characteristic_period + 0.05 * bool(earthquake.rare)
        return ChineseSpectrum(GRAVITY * earthquake.alpha_max, corner)
    return TableSpectrum(earthquake.periods, earthquake.accelerations)
