"""Vertically travelling shear waves in a linear column: exact, with the complex modulus G(1 + 2ih).

In a sublayer u = A exp(ikz) + B exp(−ikz), with z down and the time factor exp(iωt), so A travels up. The recursion
carries B/A down and A up. Both stay bounded, where the usual product of layer matrices overflows in deep damped soil.
"""

import numpy as np

from simcore.arrays import Array
from simcore.numerics.compiled import inlined, kernel
from simcore.soil.column import Column

_BLOCK = 64  # The kernel works on this many frequencies at once.


@inlined
def _reciprocal(value: complex) -> complex:
    scale = 1 / (value.real * value.real + value.imag * value.imag)
    return complex(value.real * scale, -value.imag * scale)


@kernel
def _sweep(
    coarse: Array, fine: Array, contrast: Array, within: bool, excitation: Array, slowness: Array, out: Array
) -> None:
    """Fill out[row, frequency] with the motion at each boundary, or with (A − B) × slowness at each middle.

    exp(−ikh/2) of a sublayer is coarse[sublayer, block] × fine[sublayer, position in the block].
    """
    layers, width = fine.shape
    at_boundaries = len(out) > layers
    half, reflected = np.empty((layers, width), np.complex128), np.empty((layers, width), np.complex128)
    transmitted, wave = np.empty((layers, width), np.complex128), np.empty(width, np.complex128)
    for block in range(coarse.shape[1]):
        first = block * width
        wave[:] = 1.0  # This holds B/A on the way down, and A on the way up.
        for layer in range(layers):
            start, same, flipped = coarse[layer, block], (1 + contrast[layer]) / 2, (1 - contrast[layer]) / 2
            for j in range(width):
                shift = start * fine[layer, j]
                whole = shift * shift
                middle = wave[j] * whole
                bottom = middle * whole
                through = _reciprocal(same + flipped * bottom)
                half[layer, j], transmitted[layer, j] = shift, through
                reflected[layer, j] = wave[j] if at_boundaries else middle
                wave[j] = (flipped + same * bottom) * through
        for j in range(width):
            base = 1 + wave[j]
            wave[j] = excitation[first + j] * (_reciprocal(base) if within else 0.5)
            if at_boundaries:
                out[layers, first + j] = wave[j] * base
        for layer in range(layers - 1, -1, -1):
            row, scale = out[layer, first : first + width], slowness[layer]
            for j in range(width):
                rising = wave[j] * transmitted[layer, j] * half[layer, j]
                wave[j] = rising * half[layer, j]
                row[j] = (
                    wave[j] * (1 + reflected[layer, j]) if at_boundaries else rising * (1 - reflected[layer, j]) * scale
                )


def _propagate(column: Column, omegas: Array, within: bool, excitation: Array, rows: int, dtype: type) -> Array:
    slowness = np.sqrt(column.density / column.complex_modulus)
    impedance, exponent = column.density / slowness, -0.5j * column.thickness * slowness[:-1]
    # On an even grid the exponentials factor into two short tables.
    even = len(omegas) > _BLOCK and np.ptp(np.diff(omegas)) < 1e-12 * omegas[-1]
    width = _BLOCK if even else 1
    coarse, fine = (np.exp(np.outer(exponent, part)) for part in (omegas[::width], omegas[:width] - omegas[0]))
    padded = np.zeros(coarse.shape[1] * width, complex)
    padded[: len(omegas)] = excitation
    out: Array = np.empty((rows, len(padded)), dtype)
    _sweep(coarse, fine, impedance[:-1] / impedance[1:], within, padded, slowness, out)
    return out[:, : len(omegas)]


def transfer(column: Column, omegas: Array, depths: Array, within: bool) -> Array:
    """Motion at each depth per unit of input motion, [depth, frequency]. The input is the outcrop's unless `within`."""
    depths = np.minimum(depths, column.depth)
    column = column.cut_at(depths)
    motion = _propagate(column, omegas, within, np.ones(1), len(column.boundaries), np.complex128)
    return motion[np.searchsorted(column.boundaries, depths)]


def static_strain(column: Column) -> Array:
    """du/dz at the middle of each sublayer under a steady 1 m/s²."""
    mass = column.density[:-1] * column.thickness
    return ((np.cumsum(mass) - mass / 2) / column.complex_modulus[:-1]).real


def strain_spectra(column: Column, omegas: Array, acceleration: Array, within: bool) -> Array:
    """Spectra of du/dz at the middle of each sublayer, for `omegas` that start at 0.

    They are in single precision, which halves the time of the transforms and is ample for a strain.
    """
    excitation = np.append(0.0, -1j * acceleration[1:] / omegas[1:])
    spectra = _propagate(column, omegas, within, excitation, len(column.thickness), np.complex64)
    spectra[:, 0] = static_strain(column) * acceleration[0]
    return spectra


def relative_transfer(column: Column, omegas: Array, depths: Array, within: bool) -> tuple[Array, Array]:
    """Per unit of input acceleration: the acceleration at the top of bedrock, and displacements relative to it."""
    motion = transfer(column, omegas, np.append(depths, column.depth), within)
    moving = omegas > 0
    relative = (motion[-1] - motion[:-1]) / np.where(moving, omegas, 1.0) ** 2
    lag = np.append(0.0, np.cumsum(static_strain(column) * column.thickness))
    relative[:, ~moving] = (np.interp(depths, column.boundaries, lag) - lag[-1])[:, None]
    return motion[-1], relative
