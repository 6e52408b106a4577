"""One sea state at one pile: its harmonics, its directions, and the flow that they make."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.sea import Sea
from simcore.case.model import Case, needed
from simcore.case.structure.foundation import Monopile
from simcore.errors import InputError
from simcore.loads.morison import (
    HEIGHT_RATIO,
    LinearWave,
    depth_decay,
    diffraction_inertia,
    gauss_points,
    usual_waves,
    wave_numbers,
)
from simcore.loads.storm import design_yaw
from simcore.results.modes import Modes
from simcore.runtime.threads import random_stream

DURATION = 600.0  # s
SAMPLES = 200
_BAND = (0.03, 0.5)  # Hz
_WIDEST_SPLIT = 1.5  # ratio of those two frequencies; a damper of 15% of the modal mass gives this
_HIGHEST_MODE_COVERED = 1.0  # Hz; shorter waves carry next to no load


def jonswap(frequency: Array, height: float, period: float, gamma: float) -> Array:
    """S = (5/16) Hs² Tp x⁻⁵ exp(−1.25 x⁻⁴)(1 − 0.287 ln γ) γ^r in m²/Hz, with x = f Tp and r = exp(−(x − 1)²/2σ²).

    σ is 0.07 up to the peak and 0.09 above it. γ = 1 gives the Pierson-Moskowitz spectrum.
    Source: the JONSWAP spectrum, in the form of OpenFAST's SeaState.
    Range: γ from 1 to 7, where its area is within 2% of Hs²/16.
    """
    x = frequency * period
    peak = np.exp(-((x - 1) ** 2) / (2 * np.where(x <= 1, 0.07, 0.09) ** 2))
    return 5 / 16 * height**2 * period * x**-5 * np.exp(-1.25 * x**-4) * (1 - 0.287 * math.log(gamma)) * gamma**peak


def usual_gamma(height: float, period: float) -> float:
    return min(max(math.exp(5.75 - 1.15 * period / math.sqrt(height)), 1.0), 5.0)


@dataclass(frozen=True, eq=False)
class SeaState:
    sea: Sea
    depth: float
    stations: Array  # elevations of the wetted tube's diameters
    diameters: Array
    repeat_period: float
    harmonics: Array
    amplitudes: Array
    significant_height: float  # 4σ of given components
    peak_period: float
    gamma: float | None  # None for given components
    heading_degrees: float
    duration: float  # of a record

    @property
    def is_random(self) -> bool:
        return self.sea.components is None

    @property
    def frequencies(self) -> Array:
        return self.harmonics / self.repeat_period

    @property
    def surface_std(self) -> float:
        return math.sqrt(self.amplitudes @ self.amplitudes / 2)

    @cached_property
    def numbers(self) -> Array:
        return wave_numbers(2 * np.pi * self.frequencies, self.depth)

    @property
    def current(self) -> tuple[float, float]:
        """Its speed along the waves, and across them to the left."""
        given = self.sea.current_heading_degrees
        angle = 0.0 if given is None else math.radians(given - self.heading_degrees)
        return self.sea.current * math.cos(angle), self.sea.current * round(math.sin(angle), 15)

    @property
    def point_count(self) -> int:
        """More for short waves in deep water, whose flow hugs the surface, and for a tube that changes its width."""
        widths = self.diameter(np.linspace(0, self.depth + self.significant_height, 50))
        least = 48 if widths.max() > 1.05 * widths.min() else 16
        return self.sea.points or min(max(least, math.ceil(2.5 * math.sqrt(self.numbers.max() * self.depth))), 64)

    def diameter(self, elevation: Array) -> Array:
        return np.interp(elevation, self.stations, self.diameters)

    def transfer(self, shares: Array) -> tuple[Array, Array]:
        """Velocity, and Cm × acceleration, per unit of the surface: [harmonic, point at these shares of the depth]."""
        omegas, numbers, elevation = 2 * np.pi * self.frequencies[:, None], self.numbers[:, None], shares * self.depth
        velocity = omegas * depth_decay(numbers, self.depth, elevation)
        if not isinstance(self.sea.inertia, str):
            return velocity, 1j * omegas * velocity * self.sea.inertia
        widths, of_point = np.unique(self.diameter(elevation), return_inverse=True)
        return velocity, 1j * omegas * velocity * diffraction_inertia(numbers * widths / 2)[:, of_point]

    def surface(self, seed: int = 0, record: int = 0) -> Array:
        """Each harmonic's complex amplitude in one record. Its phase does not depend on the band."""
        if self.sea.components is not None:
            return self.amplitudes * np.exp(1j * np.array(self.sea.components.phase or 0.0))
        turns = random_stream(seed, "sea", record).random(self.harmonics.max())
        return self.amplitudes * np.exp(2j * np.pi * turns[self.harmonics - 1])

    def history(self, transfer: Array | float = 1.0, seed: int = 0, record: int = 0) -> Array:
        """The surface over one repeat period, or a linear response to it, sampled finely enough to read off peaks."""
        steps = max(4096, 64 * int(self.harmonics.max()))
        spectrum = np.zeros(steps // 2 + 1, complex)
        spectrum[self.harmonics] = transfer * self.surface(seed, record) / 2
        return np.fft.irfft(spectrum, steps, norm="forward")

    def design_waves(self, height_ratio: float = HEIGHT_RATIO) -> list[LinearWave]:
        """One of each usual period; for given components, their whole range at the period of the highest."""
        if not self.is_random:
            return [LinearWave(float(np.ptp(self.history())), self.peak_period, self.depth)]
        return usual_waves(self.significant_height, self.depth, height_ratio)


class FlowField:
    """The flow at Gauss points that keep their share of the wetted length, which is Wheeler's stretching.

    It is sampled just often enough for cubic interpolation: within 0.2% at the top of a spectrum's band, where there is
    next to no energy, and within 0.002% for any given component.
    """

    def __init__(self, state: SeaState) -> None:
        from scipy.fft import next_fast_len

        self.state, self.steps = (
            state,
            next_fast_len((12 if state.is_random else 40) * int(state.harmonics.max()), True),
        )
        self.shares, self.weights = gauss_points(state.point_count)

    @cached_property
    def _transfer(self) -> Array:
        return np.hstack(
            (np.ones((len(self.state.harmonics), 1)), *self.state.transfer(self.shares)), dtype=np.complex64
        )

    def records(self, seed: int, indices: range, width: int) -> Array:
        """[sample, value, record] over one repeat period, calm beyond `indices` up to `width` records.

        The values are the surface above still water, each point's velocity, then each point's Cm × acceleration.
        """
        from scipy.fft import irfft

        surfaces = np.transpose([self.state.surface(seed, index) / 2 for index in indices]).astype(np.complex64)
        spectrum = np.zeros((self.steps // 2 + 1, self._transfer.shape[1], width), np.complex64)
        spectrum[self.state.harmonics, :, : len(indices)] = self._transfer[..., None] * surfaces[:, None]
        return np.ascontiguousarray(irfft(spectrum, self.steps, axis=0, norm="forward", overwrite_x=True))


def sea_of(case: Case) -> Sea:
    return needed(case.sea, "[sea]", "Add it, as in significant_height = 4.0 and peak_period = 9.0.")


def record_duration(case: Case) -> float:
    """In s. Given components are recorded for one repeat period, and for at least that unless the response repeats."""
    sea = sea_of(case)
    period = sea.components.repeat_period if sea.components else 0.0
    if case.is_one_sea_period:
        return period
    return max(sea.duration or (case.wind.duration if case.wind else DURATION), period)


def record_count(case: Case) -> int:
    return 1 if case.is_one_sea_period else sea_of(case).samples or SAMPLES


def with_storm_duration(case: Case) -> Case:
    """The case with a storm that lasts as long as the sea's records."""
    if case.wind is None or case.wind.duration == record_duration(case):
        return case
    return case.model_copy(update={"wind": case.wind.model_copy(update={"duration": record_duration(case)})})


def state_of(case: Case, modes: Modes) -> SeaState:
    return sea_state(case, max(sway_frequency(modes), sway_frequency(modes.other_plane or modes)))


def sway_frequency(modes: Modes) -> float:
    """Of the tower's first mode in Hz, or of the higher of the two into which a damper splits it."""
    if modes.kinds is None:
        return modes.first_frequency
    own = modes.frequencies[modes.kinds == "bending"]
    swaying, first = modes.frequencies[modes.is_bending], own[0] if own.size else modes.first_frequency
    return float(swaying[swaying < _WIDEST_SPLIT * first].max())


def sea_state(case: Case, first_frequency: float) -> SeaState:
    """The case's own sea state; with only a scatter table, the highest in it. The band covers this mode, in Hz."""
    sea, duration, depth = sea_of(case), record_duration(case), water_depth(case)
    site, heading = (sea, depth, *_wetted_tube(case)), wave_heading(case)
    if (given := sea.components) is not None:
        amplitudes = np.array(given.amplitude)
        waves = given.repeat_period, np.array(given.harmonic), amplitudes
        return SeaState(
            *site, *waves, math.sqrt(8 * amplitudes @ amplitudes), given.dominant_period, None, heading, duration
        )
    height, period, gamma = sea.significant_height, sea.peak_period, sea.gamma
    if height is None or period is None:
        table = needed(sea.scatter, "sea.significant_height")
        row = max(range(len(table.probability)), key=lambda n: (table.probability[n] > 0, table.significant_height[n]))
        height, period = table.significant_height[row], table.peak_period[row]
        gamma = table.gamma[row] if table.gamma else gamma
    gamma = 1.0 if sea.spectrum == "pierson-moskowitz" else gamma or usual_gamma(height, period)
    highest = max(_BAND[1], 3 / period, min(1.2 * first_frequency, _HIGHEST_MODE_COVERED))
    low, high = sea.band_hz or (min(_BAND[0], 0.5 / period), highest)
    harmonics = np.arange(max(1, math.ceil(low * duration - 1e-9)), math.floor(high * duration + 1e-9) + 1)
    if not low < 1 / period < high or len(harmonics) < 2:
        raise InputError(
            f"sea.band_hz, {low:g} to {high:g} Hz, leaves out the spectrum's peak at {1 / period:.3g} Hz. Widen it."
        )
    amplitudes = np.sqrt(2 * jonswap(harmonics / duration, height, period, gamma) / duration)
    return SeaState(*site, duration, harmonics, amplitudes, height, period, gamma, heading, duration)


def water_depth(case: Case) -> float:
    if case.foundation.water_depth <= 0:
        raise InputError("foundation.water_depth is missing, so the sea has no water. Add the depth in m.")
    return case.foundation.water_depth


def wave_heading(case: Case) -> float:
    """In degrees."""
    if (given := sea_of(case).wave_heading_degrees) is not None or case.wind is None:
        return given or 0.0
    return design_yaw(needed(case.turbine, "[turbine]")) if case.wind.yaw_degrees is None else case.wind.yaw_degrees


def _wetted_tube(case: Case) -> tuple[Array, Array]:
    """Stations and diameters of the pile, the substructure and the tower, as far up as they are given."""
    tubes = [tube.resolved for tube in (case.substructure, needed(case.tower, "[tower]")) if tube is not None]
    stations, diameters, foot = list[float](), list[float](), tubes[0].elevation[0]
    if isinstance(pile := case.foundation, Monopile):
        stations = [*(at for at in pile.elevation if at < foot), foot]
        along_pile = pile.elevation if len(pile.diameter) > 1 else (0.0,)
        below = np.interp(foot - 1e-9, along_pile, pile.diameter)
        diameters = [*np.broadcast_to(pile.diameter, max(len(pile.elevation), 1))[: len(stations) - 1], float(below)]
    elif foot > 1e-3:
        raise InputError(
            f"the structure starts at an elevation of {foot:g} m, but the sea loads it from the seabed at 0. "
            "Measure elevations from the seabed, or add a [substructure] down to it."
        )
    for tube in tubes:
        if not tube.diameter:
            break
        stations, diameters = [*stations, *tube.elevation], [*diameters, *tube.diameter]
    if not stations:
        raise InputError("the sea needs the diameter of the tube in the water. Add diameter.")
    return np.maximum.accumulate(stations), np.array(diameters)
