"""The peaks of a parked turbine in a storm, along the wind, across it and as resultants."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from simcore.arrays import Array
from simcore.errors import ConvergenceError
from simcore.formulas.vibration.clumps import LEVELS, SIDES, branch_sizes, log_chances
from simcore.formulas.vibration.frequencies import frequency_cells, lag_cells, lagged
from simcore.formulas.vibration.gust_forces import LINEAR, force_series, force_spectra, gust_spectra
from simcore.formulas.vibration.linear import (
    Columns,
    ComplexModes,
    Key,
    lowest_shapes,
    renumbered,
)
from simcore.formulas.vibration.peaks import Peak, peaks_of
from simcore.formulas.vibration.tails import History, gaussian_levels, tail_terms
from simcore.loads.storm import ACROSS, ALONG, Storm
from simcore.results.quantities import GAUGES
from simcore.structure.steady import static_response
from simcore.structure.system import System

OF_THE_MEAN, OF_THE_SCATTER = {"fluctuation": 0.965}, {"scatter": 1.0}
_HIGHEST_MODE = 2 * np.pi * 6  # rad/s; higher modes follow the gusts statically
_MEMORY, _STEPS_A_PERIOD, _LONGEST_STEP = 384, 12, 0.15  # of the lags over which the tail's terms are summed; s
_PROFILE_NODES = 21


@dataclass(frozen=True, eq=False)
class ParkedStructure:
    """Both planes. The levers are [strip, p or q, freedom]: a force's load on each freedom, and a strip's motion."""

    system: System
    pushed: Array
    moved: Array


@dataclass(frozen=True, eq=False)
class StormPeaks:
    peaks: dict[Key, Peak]
    moments: dict[Key, float]  # the base moment's mean and standard deviation

    def at(self, quantile: float | None, **changed: float) -> dict[Key, float]:
        """Mean peaks, or a quantile of them, in the unit of each load.

        R = steady + fluctuation × (mean − steady) + scatter × (quantile − mean). The tree counts slightly too many
        clumps in a response with a slow background, and `fluctuation` takes that off.
        Source: simcore's fit, from `simcore calibrate random-vibration storm-family`.
        Range: records of 10 minutes, with a turbulence intensity of 10 to 30% at the hub.
        """
        c, values = OF_THE_MEAN | OF_THE_SCATTER | changed, {}
        for key, peak in self.peaks.items():
            beyond = 0.0 if quantile is None else c["scatter"] * (peak.quantile(quantile) - peak.mean)
            values[key] = peak.steady + c["fluctuation"] * (peak.mean - peak.steady) + beyond
        return values | (self.moments if quantile is None else {})


def storm_peaks(structure: ParkedStructure, storm: Storm, *, profiles: bool) -> StormPeaks:
    """Each quantity of the wind study by its name, or else each profile by (name, node)."""
    columns = Columns(structure.system)
    used, wanted = renumbered(_profiles(columns) if profiles else _quantities(columns))
    response = Buffeting(structure, storm, columns, used)
    moments: dict[Key, float] = {}
    if not profiles:
        along = wanted["base_moment"]
        moments["base_moment_mean"] = response.mean[along].item()
        moments["base_moment_std"] = np.sqrt(response.covariance(along).real).item()
    return StormPeaks(peaks_of(response, wanted), moments)


def _quantities(columns: Columns) -> dict[Key, Array]:
    whole = columns.named(columns.of)
    wanted: dict[Key, Array] = {
        "base_moment": whole["base_moment"][:, [ALONG]],
        "across_moment": whole["base_moment"][:, [ACROSS]],
        "resultant_moment": whole["base_moment"],
        "base_shear": whole["base_shear"][:, [ALONG]],
        "top_displacement": whole["top_displacement"],
        "torsion": whole["torsion"][:, -1:],
    }
    for place in ("footing", "seabed"):
        if f"{place}_moment" in whole:
            wanted |= {f"{place}_{name}": whole[f"{place}_{name}"][:, [ALONG]] for name in ("shear", "moment")}
            wanted[f"{place}_resultant_moment"] = whole[f"{place}_moment"]
    wanted.update((name, whole[name]) for name in GAUGES if name in whole)
    return wanted


def _profiles(columns: Columns) -> dict[Key, Array]:
    parts = (("", [ALONG]), ("across_", [ACROSS]), ("resultant_", [ALONG, ACROSS]))
    outputs = {prefix + name: columns.of[name][:, planes] for prefix, planes in parts for name in ("shear", "moment")}
    return columns.along_the_height(outputs, _PROFILE_NODES)


@lru_cache(maxsize=2)
def _deflections(structure: ParkedStructure) -> Array:
    """[force, freedom] under a unit of each strip's force. All the yaws of a sweep share it."""
    return static_response(structure.system, structure.pushed.reshape(-1, structure.system.size))


def _in_wind_axes(per_column: Array, columns: Columns, storm: Storm) -> Array:
    """Turn [..., column] from the nacelle's axes. A torque has no direction, and a gauge counts only as a resultant."""
    turned = per_column.copy()
    for name, numbers in columns.of.items():
        if name != "torque" and name not in GAUGES:
            turned[..., numbers] = per_column[..., numbers] @ storm.directions[:, :2].T
    return turned


class Buffeting:
    """The `Process` of the `used` columns, with both planes coupled by the gust-averaged damping of the air."""

    reach = 11.0  # The tails are heavier than Gaussian ones.

    def __init__(self, structure: ParkedStructure, storm: Storm, columns: Columns, used: Array) -> None:
        system, turbulence = structure.system, storm.turbulence[ALONG]
        shapes, pushed = lowest_shapes(system, _HIGHEST_MODE), structure.pushed.reshape(-1, system.size)
        dashpots = (storm.linearised.slopes @ (structure.moved @ shapes.T)).reshape(len(pushed), -1)
        modes = ComplexModes.of(system, shapes, shapes @ pushed.T @ dashpots)
        if (modes.poles.real >= 0).any():
            raise ConvergenceError("the storm makes a mode grow by itself, so there is no peak. Add damping.")
        per_motion, static = (
            _in_wind_axes(values, columns, storm)[..., used]
            for values in (columns.per_motion(system, shapes), columns.per_motion(system, _deflections(structure))[0])
        )
        self.poles, self.drives = modes.poles, (modes.amounts @ pushed.T).astype(np.complex64)
        self.residues = modes.residues(per_motion, slice(None)).T.astype(np.complex64)
        self.direct = (static.T + (self.residues / self.poles @ self.drives).real).astype(np.float32)  # [column, force]
        steady, series = force_series(storm)
        self.mean, self.series = steady @ static, series.astype(np.float32)
        self.duration, self.first_period = turbulence.duration, 2 * np.pi / system.modes[0].min()

        # Cells hold whole harmonics of the record, as the simulated gusts do.
        spacing, last = 2 * np.pi / self.duration, len(turbulence.frequencies)
        edges, _ = frequency_cells(self.poles, (spacing, spacing * last), 0.12, 0.0)
        firsts = np.unique((edges[:-1] / spacing).round().astype(int))
        self.edges = spacing * (np.append(firsts, last + 1) - 0.5)
        self.omegas = (self.edges[1:] + self.edges[:-1]) / 2
        self.of_gusts = gust_spectra(storm, firsts, self.omegas / (2 * np.pi))
        receptances = (1 / (1j * self.omegas[:, None] - self.poles)).astype(np.complex64)
        self.gains = np.stack([receptances * row @ self.drives for row in self.residues], axis=-1) + self.direct.T
        self.weighted = _real_times(force_spectra(storm, series, firsts, self.of_gusts), self.gains).conj()

    def _spectra(self, points: Array) -> Array:
        """[point, component, component, cell]"""
        gains, weighted = (np.moveaxis(values[..., points], 2, 0) for values in (self.gains, self.weighted))
        return np.moveaxis(gains.mT @ weighted, 1, -1).astype(complex)

    def covariance(self, points: Array) -> Array:
        return self._spectra(points).sum(axis=-1)

    def chances(self, points: Array, weights: Array, sides: slice) -> Array:
        spectra = np.maximum(np.einsum("pkc,pcef,pke->pkf", weights, self._spectra(points).real, weights), 1e-30)
        spectra /= spectra.sum(axis=-1, keepdims=True)
        rate = np.sqrt(spectra @ self.omegas**2)[..., None, None] / np.pi * SIDES[sides, None] / 2
        edges = lag_cells(self.duration / 2, 200)
        correlation = np.abs(spectra @ lagged(self.edges, self.omegas, (edges[1:] + edges[:-1]) / 2))
        counted = 2 * rate * np.clip(edges[1:] - 1 / (2 * rate), 0, np.diff(edges))
        sizes = branch_sizes(correlation, counted)
        return log_chances(np.repeat(sizes[..., None, :], len(LEVELS), axis=-2))

    def gaussian_levels(self, points: Array, directions: Array, standardised: Array) -> Array:
        variance = np.einsum("dc,pce,de->pd", directions, self.covariance(points).real, directions)
        terms = np.array([tail_terms(self._history(point), self.series, directions) for point in points])
        scale = np.sqrt(np.maximum(variance, 1e-6 * variance.max(axis=1, keepdims=True) + 1e-30))
        return gaussian_levels(terms / scale[..., None], standardised)

    def _history(self, point: Array) -> History:
        strips, (impulses, phases) = len(self.series) // 2, self._memory
        linear = self.series[:, :LINEAR].T.reshape(LINEAR, 1, strips, 2, 1)
        per_gust = np.sum(linear * self.gains[..., point].reshape(-1, strips, 2, len(point)), axis=3)
        with_gusts = _real_times(self.of_gusts, per_gust)  # [gust, cell, strip, component]
        covariance = np.einsum("gfsc,gfse->ce", per_gust.conj(), with_gusts).real
        with_gusts, driven = with_gusts.transpose(3, 0, 2, 1), self.residues[point][:, None] * self.drives.T
        responses = np.concatenate((driven.real, -driven.imag), axis=-1) @ impulses
        responses[..., 0] += self.direct[point]
        earlier = np.concatenate((with_gusts.real, -with_gusts.imag), axis=-1) @ phases
        return History(covariance, earlier, responses.reshape(len(point), strips, 2, -1), phases, self.of_gusts)

    @cached_property
    def _memory(self) -> tuple[Array, Array]:
        """At evenly spaced lags: each pole's ∫ exp(λτ) dτ under a hat, and each cell's exp(iωτ); real parts first."""
        step = min(self.first_period / _STEPS_A_PERIOD, _LONGEST_STEP)
        turn = self.poles[:, None] * step
        later = np.exp(turn * np.arange(_MEMORY - 1)) * np.expm1(turn) ** 2
        impulses = step * np.hstack((np.expm1(turn) - turn, np.where(np.abs(later) < 1e-12, 0, later))) / turn**2
        phases = lagged(self.edges, self.omegas, step * np.arange(_MEMORY))
        return np.vstack((impulses.real, impulses.imag), dtype=np.float32), np.vstack((phases.real, phases.imag))


def _real_times(matrices: Array, values: Array) -> Array:
    """Real matrices times complex ones, in single precision and without making the first complex."""
    return (matrices @ np.ascontiguousarray(values, np.complex64).view(np.float32)).view(np.complex64)
