"""The peaks of a linear structure under Gaussian shaking that has the design spectrum."""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.earthquake import Earthquake
from simcore.errors import ConvergenceError
from simcore.formulas.vibration.frequencies import frequency_cells
from simcore.formulas.vibration.ground import GroundSpectrum, ground_spectrum
from simcore.formulas.vibration.linear import (
    Columns,
    ComplexModes,
    Key,
    lowest_shapes,
    renumbered,
    with_deflections,
)
from simcore.formulas.vibration.matched import ShakenPeak
from simcore.formulas.vibration.peaks import peaks_of
from simcore.formulas.vibration.shaking import BAND, Shaken, Shaking
from simcore.results.quantities import GAUGES, PROFILE_UNITS
from simcore.soil.column import Column
from simcore.soil.pile import Springs
from simcore.soil.propagation import relative_transfer, transfer
from simcore.structure.matrices import TRANSLATION, Direction
from simcore.structure.steady import static_response, steady_response
from simcore.structure.system import System

_HIGHEST_MODE = 2 * np.pi * 15  # rad/s; the shapes of forced motion stand for the higher ones
_FORCED = 2 * np.pi * np.array([0.3, 1.5, 4.0, 9.0, 18.0, 30.0])  # rad/s
_SLOW_DECAY = 2.0  # 1/s; a mode that dies out faster follows the envelope at once
_PROFILE_NODES = 81


@dataclass(frozen=True, eq=False)
class Site:
    """The soil between the input motion and the structure."""

    column: Column
    within: bool
    depths: Array  # m, at which the free field moves the structure
    springs: Springs | None  # of a pile


@dataclass(frozen=True, eq=False)
class ShakenStructure:
    system: System
    directions: tuple[Direction, ...]  # that are shaken
    site: Site | None = None
    steady_forces: Array | None = None  # of a running rotor, on each freedom


@dataclass(frozen=True, eq=False)
class EarthquakePeaks:
    peaks: dict[Key, ShakenPeak]

    def at(self, quantile: float | None, **changed: float) -> dict[Key, float]:
        """Under matched waves: the mean peaks, or a quantile of them."""
        return {key: peak.matched(quantile, **changed) for key, peak in self.peaks.items()}


def earthquake_peaks(structure: ShakenStructure, earthquake: Earthquake, *, profiles: bool) -> EarthquakePeaks:
    """Each quantity of the seismic study by its name, or else each profile by (name, node)."""
    system, spectrum = structure.system, ground_spectrum(earthquake)
    columns = Columns(system)
    used, wanted = renumbered((_profiles if profiles else _quantities)(structure, columns))
    mean = np.zeros(len(used))
    if structure.steady_forces is not None:
        mean = columns.per_motion(system, static_response(system, structure.steady_forces[None]))[0, 0, used]
    scales = zip(structure.directions, (1.0, earthquake.second_component), strict=False)
    shaking = Shaking([_shaken(structure, way, spectrum, scale, columns, used) for way, scale in scales], mean)
    peaks = peaks_of(shaking, wanted)
    return EarthquakePeaks({key: ShakenPeak.of(peaks[key], shaking, points) for key, points in wanted.items()})


def _reported(structure: ShakenStructure, columns: Columns) -> dict[str, Array]:
    """Columns [place, component] as the reference has them: resultants, unless a plane only follows the other."""
    planes = [structure.system.directions.index(way) for way in structure.directions]
    return {
        name: numbers if name in GAUGES else numbers[:, -1:] if name == "torque" else numbers[:, planes]
        for name, numbers in columns.of.items()
    }


def _quantities(structure: ShakenStructure, columns: Columns) -> dict[Key, Array]:
    wanted = dict[Key, Array](columns.named(_reported(structure, columns)).items())
    modelled, whole = structure.system.directions, columns.named(columns.of)
    for plane, way in enumerate(modelled if len(modelled) == 2 else ()):
        if len(structure.directions) == 2:
            wanted |= {f"{n}_{way.replace('-', '_')}": whole[n][:, [plane]] for n in ("base_shear", "base_moment")}
        elif way not in structure.directions:
            wanted["cross_base_moment"] = whole["base_moment"][:, [plane]]
    return wanted


def _profiles(structure: ShakenStructure, columns: Columns) -> dict[Key, Array]:
    reported = _reported(structure, columns)
    return columns.along_the_height({n: reported[n] for n in PROFILE_UNITS if n in reported}, _PROFILE_NODES)


def _shaken(
    structure: ShakenStructure, way: Direction, spectrum: GroundSpectrum, scale: float, columns: Columns, used: Array
) -> Shaken:
    part = structure.system.part(way)
    patterns, amplitudes, _ = _loads(part, way, structure.site, _FORCED)
    forced = steady_response(part, _FORCED * (0.05 + 1j), amplitudes.T @ patterns)
    shapes = with_deflections(part, lowest_shapes(part, _HIGHEST_MODE), np.vstack((forced.real, forced.imag)))
    modes = ComplexModes.of(part, shapes)
    poles = modes.poles
    rings = (poles.imag > 0) & (np.abs(poles) < BAND[1]) & (-poles.real < _SLOW_DECAY)
    if (poles.real[rings] >= 0).any():
        raise ConvergenceError("a mode grows by itself, so there is no peak. Add damping.")

    growth = 0.08 if structure.site is None else 0.03  # The soil has resonances too.
    edges, omegas = frequency_cells(poles, BAND, growth, 2 / spectrum.course.duration)
    patterns, amplitudes, ground = _loads(part, way, structure.site, omegas)
    drives, rates = modes.amounts @ patterns.T @ amplitudes, 1j * omegas
    amounts = modes.vectors.T @ (drives / (1 - np.outer(modes.lags, rates)))
    per_motion = columns.per_motion(part, np.vstack((shapes, part.ground_shape(way))))[..., used]
    of_shapes = per_motion[:, :-1]
    gains = np.concatenate(of_shapes).T @ np.concatenate((amounts, rates * amounts, rates**2 * amounts))
    gains += np.outer(per_motion[2, -1], ground)
    power, residues = scale**2 * spectrum.power(edges, omegas), modes.residues(of_shapes, rings).T
    return Shaken(spectrum.course, edges, omegas, power, gains, poles[rings], residues, drives[rings])


def _loads(part: System, way: Direction, site: Site | None, omegas: Array) -> tuple[Array, Array, Array]:
    """Per unit of input acceleration: patterns [pattern, freedom], their amplitudes [pattern, frequency], and the
    acceleration of the ground that the motion is relative to."""
    inertia = -(part.mass @ part.ground_shape(way))[None]
    if site is None:
        return inertia, np.ones((1, len(omegas))), np.ones(len(omegas))
    if site.springs is None:
        ground = transfer(site.column, omegas, site.depths, site.within)
        return inertia, ground, ground[0]
    ground, relative = relative_transfer(site.column, omegas, site.depths, site.within)
    forces = site.springs.driving_forces(relative.T[..., None], (1j * omegas * relative).T[..., None])[..., 0]
    driven = part.index(way)[len(site.depths) - 1 :: -1, TRANSLATION]
    return np.vstack((inertia, np.arange(part.size) == driven[:, None])), np.vstack((ground, forces.T)), ground
