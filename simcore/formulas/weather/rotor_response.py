"""The spectrum of the base's fore-aft moment under a controlled rotor, linearised about several steady winds."""

from dataclasses import dataclass
from functools import cache
from math import gamma

import numpy as np

from simcore.arrays import GRAVITY, Array
from simcore.case.model import Case, needed
from simcore.loads.aerodynamics import outline_of, strips_without_blades
from simcore.loads.rotor.iec import coherence_decay, kaimal_spectrum
from simcore.loads.rotor.law import steady_state
from simcore.loads.rotor.linear import linear_rotor
from simcore.loads.rotor.statics import StaticRotor
from simcore.loads.rotor.steady import control_law, controlled_rotor, hub_height, with_default_wind
from simcore.loads.rotor.wind import RotorWind, rotor_wind
from simcore.results.modes import Modes

SLOW = 0.03  # Hz; below it the turbine follows its steady curves
_BAND = 1 / 600, 2.5  # Hz, which holds the whole variance, as in the simulation
_STATES = np.linspace(-2.5, 2.5, 9)  # standard deviations of the slow wind
_DECAYS = np.geomspace(0.02, 500.0, 50)  # κR


@dataclass(frozen=True, eq=False)
class RotorResponse:
    """Arrays are [state] or [state, frequency], and moments are in N·m."""

    shares: Array
    means: Array
    side_means: Array
    powers: Array
    frequencies: Array
    lines: Array  # the variance at each frequency

    @property
    def is_random(self) -> bool:
        return bool(self.lines.any())

    @property
    def variances(self) -> Array:
        """About each state's mean."""
        return self.lines @ (self.frequencies > SLOW)

    @property
    def crossing_rates(self) -> Array:
        return np.sqrt(self.lines @ np.where(self.frequencies > SLOW, self.frequencies**2, 0.0) / self.variances)

    def equivalent_range(self, slope: float) -> float:
        damages = gamma(1 + slope / 2) * (8 * self.lines @ self.frequencies ** (2 / slope)) ** (slope / 2)
        return float((self.shares @ damages) ** (1 / slope))


@cache
def _admittances(harmonic: int, lever: int) -> Array:
    """At each of `_DECAYS`: the share of the wind's spectrum in this harmonic round the rotor, of the mean over the
    disc weighted by (r/R)^lever."""
    radii, angles = (np.arange(10) + 0.5) / 10, (np.arange(48) + 0.5) * np.pi / 48
    weights = radii ** (1 + lever) / radii.sum()
    apart = np.sqrt(
        np.add.outer(radii**2, radii**2)[..., None] - 2 * np.outer(radii, radii)[..., None] * np.cos(angles)
    )
    coherence = np.exp(-np.multiply.outer(_DECAYS, apart)) @ np.cos(harmonic * angles) / len(angles)
    return np.maximum(coherence @ weights @ weights, 0.0)


class _Gusts:
    """Spectra of the wind that the turning rotor feels, one-sided in (m/s)²/Hz."""

    def __init__(self, wind: RotorWind, radius: float, blades: int) -> None:
        self.wind, self.radius, self.blades = wind, radius, blades
        band = np.geomspace(*_BAND, 200)
        self.scale = wind.hub_sigma**2 / np.trapezoid(kaimal_spectrum(band, wind.speed, wind.hub_height), band)

    def _harmonic(self, frequency: Array, harmonic: int, lever: int) -> Array:
        frequency, speed, height = np.abs(frequency), self.wind.speed, self.wind.hub_height
        share = np.interp(
            coherence_decay(frequency, speed, height) * self.radius, _DECAYS, _admittances(harmonic, lever)
        )
        return self.scale * kaimal_spectrum(frequency, speed, height) * share

    def mean(self, frequency: Array) -> Array:
        return self._harmonic(frequency, 0, 0)

    def for_thrust(self, frequency: Array, passing: float) -> Array:
        return self.mean(frequency) + sum(
            self._harmonic(frequency + shift, self.blades, 0) for shift in (-passing, passing)
        )

    def for_nodding(self, frequency: Array, passing: float) -> Array:
        """Of the wind weighted by its height above the hub in m."""
        beside = [
            self._harmonic(frequency + shift, self.blades + n, 1) for shift in (-passing, passing) for n in (-1, 1)
        ]
        return self.radius**2 * (self._harmonic(frequency, 1, 1) / 2 + sum(beside) / 4)


class _Tower:
    """Its lowest fore-aft modes, under a force and a nodding moment at the hub. Arrays are [force or moment, ...]."""

    def __init__(self, case: Case, modes: Modes, frequencies: Array) -> None:
        outline, turbine = outline_of(case), needed(case.turbine, "[turbine]")
        kept = modes.is_bending & (modes.frequencies < 2.5 * modes.first_frequency)
        omegas, participation = 2 * np.pi * modes.frequencies[kept], modes.participation[kept]
        masses = modes.effective_mass_ratios[kept] * modes.total_mass / participation**2
        turns, self.base = modes.rotations[kept, -1], needed(case.tower, "[tower]").resolved.elevation[0]
        pushed = np.array([modes.shapes[kept, -1] + turns * (outline.hub - modes.elevation[-1]), turns])
        ratios = 2 * np.pi * frequencies[:, None] / omegas
        gains, statics = 1 / (1 - ratios**2 + 2j * modes.damping_ratios[kept] * ratios), pushed / (masses * omegas**2)
        above = modes.elevation >= self.base
        foot = modes.shapes[kept][:, above][:, :1]
        leaning = GRAVITY * (
            (modes.shapes[kept][:, above] - foot) @ modes.mass[above] + modes.top_mass * (pushed[0] - foot[:, 0])
        )
        self.levers = np.array([outline.hub - self.base, 1.0]) + (
            0.0 if case.analysis.is_stated_linear else statics @ leaning
        )
        elastic = modes.responses["base_moment"][kept] * omegas**2 / participation
        self.hub_motion = (statics * pushed[0]) @ gains.T
        self.base_moment = self.levers[:, None] + (statics * elastic) @ (gains - 1).T
        self.overhang = GRAVITY * modes.top_mass * turbine.eccentricity


def rotor_response(case: Case, modes: Modes) -> RotorResponse:
    case = with_default_wind(case)
    operation, rotor, height = needed(case.operation, "[operation]"), controlled_rotor(case), hub_height(case)
    wind, law = rotor_wind(operation, rotor, height, 0, 0.0), control_law(case, modes.first_frequency)
    static = StaticRotor(rotor, operation.air_density, height, wind.inflow())
    resonance = modes.first_frequency * np.linspace(0.7, 1.3, 60)
    frequencies = np.unique([*np.geomspace(_BAND[0], max(_BAND[1], 2 * resonance[-1]), 240), *resonance])
    widths, gusts = np.gradient(frequencies), _Gusts(wind, rotor.radius[-1], rotor.blades)
    slow = np.sqrt(gusts.mean(frequencies) @ (widths * (frequencies <= SLOW)))
    places = _STATES if slow else np.zeros(1)
    shares, tower = np.exp(-(places**2) / 2) / np.exp(-(places**2) / 2).sum(), _Tower(case, modes, frequencies)
    outline = outline_of(case)
    strips = strips_without_blades(needed(case.turbine, "[turbine]"), outline, operation.air_density, 8)
    drags = strips.force(wind.mean_at(strips.position[:, 2] - outline.surface))[:, 0]
    drag_moment = drags @ np.maximum(strips.position[:, 2] - tower.base, 0.0)

    rows = []
    speeds = np.maximum(wind.speed + slow * places, 1.0)
    states = [steady_state(static, law, speed) for speed in speeds]
    # Just above the rated wind the thrust falls too steeply for a tangent to hold over a gust, so chords bound it.
    chords = np.abs(np.diff([state.thrust for state in states])) / np.maximum(np.diff(speeds), 1e-9)
    for speed, state in zip(speeds, states, strict=True):
        loads, passing = static.loads(*state[:3]), rotor.blades * state.speed / (2 * np.pi)
        nodding = loads.moment[1] + rotor.overhang * loads.force[2] + tower.overhang
        mean = tower.levers @ [loads.force[0], nodding] + drag_moment * (speed / wind.speed) ** 2
        linear = linear_rotor(static, law, state, operation.dynamic_inflow)
        fixed, governed = linear.sudden_thrust_per_wind, linear.thrust_per_wind(2j * np.pi * frequencies)
        steepest = np.where(frequencies <= SLOW, chords.max(initial=abs(fixed)), np.inf)
        governed = governed * np.minimum(1.0, steepest / np.maximum(np.abs(governed), 1e-30))
        held = governed * 2j * np.pi * frequencies / (1 + governed * 2j * np.pi * frequencies * tower.hub_motion[0])
        moments = tower.base_moment - tower.base_moment[0] * held * tower.hub_motion
        density = np.abs(governed * moments[0]) ** 2 * gusts.for_thrust(frequencies, passing)
        density += np.abs(fixed * moments[1]) ** 2 * gusts.for_nodding(frequencies, passing)
        side = loads.moment[0] - loads.force[1] * tower.levers[0]
        rows.append((mean, side, state.torque * state.speed * law.efficiency, density * widths))
    means, sides, powers, lines = map(np.array, zip(*rows, strict=True))
    return RotorResponse(shares, means, sides, powers, frequencies, lines)
