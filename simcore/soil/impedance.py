"""A pile's impedance over frequency from thin layers, and the springs and dashpots condensed from it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.case.structure.foundation import Monopile
from simcore.errors import ConvergenceError, InputError
from simcore.notices import warn
from simcore.runtime.memory import room_for, taking
from simcore.runtime.threads import thread_map
from simcore.soil.column import Column
from simcore.soil.pile import Shaft, Springs
from simcore.soil.propagation import relative_transfer
from simcore.soil.thin_layers import inner_soil, tube_impedance, wave_modes

STATIC_FREQUENCY = 0.1  # Hz, where springs are read
RESOLVED_FREQUENCY = 10.0  # Hz, up to which layers and frequencies are finely spaced
HIGHEST_FREQUENCY = 25.0  # Hz, above which the soil keeps that frequency's springs and dashpots
MAX_LAYERS = 300

_UPWARD = np.array([1.0, -1.0])
_GROWTH = 0.15  # Layers thicken by this much per metre below the tip.
_STRETCH = 24  # frequencies that one thread takes, each starting from the modes of the one before
_SPLINE_COPIES = 11  # of the matrices at all frequencies, while a spline is laid through them
_ASYMMETRY = 1e-4  # Beyond this, rounding has spoilt the wave modes.


@dataclass(frozen=True, eq=False)
class Impedance:
    """Matrices are [frequency, node, 2, node, 2] on translation and du/dz, with nodes from the seabed down."""

    frequencies: Array  # Hz
    filled: Array  # X, of the tube with soil inside
    layers: Column
    radii: Array
    hollow: bool
    band: tuple[float, float]  # Hz, of the dashpots

    def inner(self, omegas: Array) -> Array:
        """K_sp, the soil that the pile replaces; zero where it is kept."""
        stiffness, mass = self._inner
        return stiffness - np.multiply.outer(omegas**2, mass)

    @cached_property
    def _inner(self) -> tuple[Array, Array]:
        static, unit = (inner_soil(self.layers, omega, self.radii) * self.hollow for omega in (0.0, 1.0))
        return static, static - unit

    def at(self, omegas: Array) -> tuple[Array, Array]:
        """X and K_pp = X − K_sp (Kawamoto and others, Eq. 14) at any frequency."""
        known = 2 * np.pi * self.frequencies
        nearest = np.clip(omegas, known[0], known[-1])
        filled = self._spline(nearest)
        outer = filled - self.inner(nearest)
        for index in np.flatnonzero(omegas != nearest):
            for matrix in (filled, outer):
                matrix[index].imag *= omegas[index] / nearest[index]
        return filled, outer

    def supports(self, omegas: Array) -> Array:
        """K_pp as a chain has it."""
        return upright(self.at(omegas)[1])

    def excitation(self, column: Column, within: bool, omegas: Array) -> tuple[Array, Array, Array]:
        """Supports, forces and bedrock acceleration per unit of input acceleration, for motion relative to bedrock.

        The free field u_f loads the pile through X, not K_pp. Of X u_f − K_pp u_g there remains X times the relative
        free field, and the inertia of the soil that the pile replaces.
        """
        ground, relative = relative_transfer(column, omegas, self.layers.boundaries[: len(self.radii)], within)
        filled, outer = self.at(omegas)
        replaced = self._inner[1][..., 0].sum(axis=-1)
        highest = 2 * np.pi * self.frequencies[-1]
        forces = np.einsum("fiaj,jf->fia", filled[..., 0], relative)
        forces += np.multiply.outer(ground * (highest / np.maximum(omegas, highest)) ** 2, replaced)
        return upright(outer), forces[:, ::-1] * _UPWARD, ground

    @cached_property
    def _spline(self) -> Any:
        from scipy.interpolate import CubicSpline

        return CubicSpline(2 * np.pi * self.frequencies, self.filled)

    @cached_property
    def condensed(self) -> dict[str, Array]:
        """Complex horizontal (a), shear (b) and rotational (r) springs, [frequency, node] (Eqs. 15–17).

        They are the reactions to a uniform translation, to a unit slip below a node, and to a uniform rotation. The
        shear spring comes from X, because the soil column that K_pp subtracts would make it negative.
        """
        outer = self.filled - self.inner(2 * np.pi * self.frequencies)
        return {
            "a": outer[:, :, 0, :, 0].sum(axis=2),
            "b": 0.0 - np.triu(self.filled[:, :, 0, :, 0], 1).sum(axis=2),
            "r": outer[:, :, 1, :, 1].sum(axis=2),
        }

    def springs(self) -> Springs:
        """k = Re K at 0.1 Hz, and c the least Im K/ω over the band (Eqs. 19–20). Negative values become zero."""
        static = np.argmin(np.abs(self.frequencies - STATIC_FREQUENCY))
        inside = (self.frequencies > self.band[0] - 1e-9) & (self.frequencies < self.band[1] + 1e-9)
        constants: dict[str, Array] = {}
        for kind, values in self.condensed.items():
            dashpots = values.imag[inside] / (2 * np.pi * self.frequencies[inside, None])
            constants |= {f"k{kind}": values[static].real, f"c{kind}": dashpots.min(axis=0)}
        if -constants["ka"].clip(max=0).sum() > 0.02 * constants["ka"].sum():
            warn('Negative horizontal springs were set to zero. Check the loads against "thin-layer-3d".')
        return Springs(**{name: np.maximum(values, 0.0) for name, values in constants.items()})


def upright(matrices: Array) -> Array:
    """Soil matrices in a chain's terms: nodes from the tip up, and rotations as slopes against elevation."""
    return matrices[:, ::-1, :, ::-1] * _UPWARD[:, None, None] * _UPWARD


def pile_impedance(column: Column, shaft: Shaft, pile: Monopile, *, whole_range: bool) -> Impedance:
    """The impedance at the frequencies that the springs need, or over the whole range of an earthquake."""
    column.require_poisson(slice(None), "the thin layer method")
    layers, radii = thin_layer_mesh(column, shaft), shaft.radii
    if pile.half_space != "matched" and len(layers.thickness) < len(radii):
        raise InputError('the pile\'s tip touches the bedrock. Add a layer of rock, or use half_space = "matched".')
    frequencies = frequency_grid(column.frequency, pile.dashpot_band, whole_range)
    nearest = float(np.clip(column.depth - shaft.depths[-1], radii[-1] / 2, 3 * radii[-1]))

    def solve(stretch: range) -> list[Array]:
        guesses, matrices = None, []
        for frequency in frequencies[stretch]:
            modes = wave_modes(layers, 2 * np.pi * frequency, pile.half_space, nearest, guesses)
            guesses = modes.wavenumbers
            matrices.append(_symmetric(tube_impedance(modes, radii), frequency))
        return matrices

    stretches = [range(len(frequencies))[at : at + _STRETCH] for at in range(0, len(frequencies), _STRETCH)]
    size = (_SPLINE_COPIES if whole_range else 3) * 16 * len(frequencies) * (2 * len(radii)) ** 2
    room_for(size, "the impedance of the thin layers", "Raise soil.max_sublayer.")
    with taking(size):
        filled = np.concatenate(thread_map(solve, stretches, "Thin layers"))
    return Impedance(frequencies, filled, layers, radii, pile.inner_soil == "removed", pile.dashpot_band)


def _symmetric(matrix: Array, frequency: float) -> Array:
    transposed = matrix.transpose(2, 3, 0, 1)
    if not np.abs(matrix - transposed).max() <= _ASYMMETRY * np.abs(matrix).max():
        raise ConvergenceError(
            f"the thin layers lost their accuracy at {frequency:.3g} Hz. Lower any Poisson's ratio above 0.499, "
            "and merge very thin layers."
        )
    return (matrix + transposed) / 2


def thin_layer_mesh(column: Column, shaft: Shaft) -> Column:
    """Layers between the pile's nodes, and below its tip sublayers merged up to a tenth of the shortest wavelength."""
    tip, first = float(shaft.depths[-1]), float(shaft.depths[-1] - shaft.depths[-2])
    boundaries = shaft.depths.tolist()
    for index in np.flatnonzero(column.boundaries > tip + first / 5):
        start, here = boundaries[-1], float(column.boundaries[index])
        if index < len(column.thickness):
            speeds = column.vs[column.index_at(np.array(start)) : index + 1]
            allowed = min(first + _GROWTH * (start - tip), speeds.min() / (10 * RESOLVED_FREQUENCY))
            if column.boundaries[index + 1] - start <= allowed and speeds.max() < 1.1 * speeds.min():
                continue
        boundaries.append(here)
    if len(boundaries) > MAX_LAYERS + 1:
        raise InputError(
            f"{len(boundaries) - 1} thin layers exceed the limit of {MAX_LAYERS}. Raise soil.max_sublayer."
        )
    return column.averaged(np.array(boundaries))


def frequency_grid(ground_frequency: float, band: tuple[float, float], whole_range: bool) -> Array:
    """Frequencies in Hz, closest around the soil column's first resonances."""
    grid = [0.01, 0.05, STATIC_FREQUENCY]
    while grid[-1] < HIGHEST_FREQUENCY:
        last = grid[-1]
        fine = min(ground_frequency / 8, 0.25) if last < 3.6 * ground_frequency else last / 14
        grid.append(min(last + max(0.02, fine if last < RESOLVED_FREQUENCY else last / 8), HIGHEST_FREQUENCY))
    exact = np.array([STATIC_FREQUENCY, *band])
    others = [at for at in grid if (whole_range or band[0] < at < band[1]) and np.abs(exact - at).min() > 0.005]
    return np.union1d(exact, others)
