"""All eigenvalues and vectors of a complex banded pencil (λA + C)v = 0, from those of a pencil near it.

The Ehrlich–Aberth iteration is Newton's method on det(λA + C), with the other estimates divided out so that no two
settle on one root. An elimination of the band costs O(n), so all the roots cost O(n²), against a dense solver's O(n³).

In the kernels, a root has a lane, and a complex number is a pair of packs: its real and its imaginary part.
"""

from functools import partial
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.numerics.compiled import inlined, kernel
from simcore.numerics.lanes import LANES, lane_array, layout, load, smaller, store, where_positive, zeros

Complex = tuple[Any, Any]

_ONE = layout(1)
_MAX_SWEEPS = 40
_SETTLED = 1e-5  # of the distance to the nearest other root; the error after such a step is about its square


def followed_roots(a: Array, c: Array, width: int, guesses: Array) -> tuple[Array, Array] | None:
    """The values, and the vectors as columns; None if they do not settle. `width` diagonals lie on each side.

    Rows are never exchanged, so the caller must check the vectors.
    """
    size, rows = len(a), np.arange(len(a))[:, None]
    columns = rows + np.arange(-width, width + 1)
    bands = [np.where((columns >= 0) & (columns < size), matrix[rows, columns % size], 0j) for matrix in (a, c)]
    factors, slopes = lane_array(2, size, 2 * columns.shape[1], 1)
    values, moving = guesses.copy(), np.arange(size)
    for _ in range(_MAX_SWEEPS):
        trials = _in_lanes(values[moving][None])
        steps = lane_array(len(trials), 3, 1)
        _aberth_steps(*bands, values, trials, factors, slopes, steps)
        real, imaginary, squared_gap = steps.transpose(1, 0, 2, 3).reshape(3, -1)[:, : len(moving)]
        if not np.isfinite(real + imaginary).all():
            break
        values[moving] -= real + 1j * imaginary
        moving = moving[np.hypot(real, imaginary) >= _SETTLED * np.sqrt(squared_gap)]
        if not len(moving):
            vectors = _in_lanes(np.tile(np.exp(1j * rows**2), size))  # a right-hand side with some of every vector
            _solve(*bands, _in_lanes(values[None]), factors, slopes, vectors)
            by_row = vectors.reshape(-1, size, 2, LANES).transpose(1, 0, 3, 2).reshape(size, -1)
            return values, by_row.view(complex)[:, :size]
    return None


def _in_lanes(values: Array) -> Array:
    """Complex numbers [row, root] as [group of roots, 2 × row + real or imaginary, 1, lane]."""
    whole = values.take(np.arange(-(-values.shape[1] // LANES) * LANES), axis=1, mode="clip")
    parts = whole.view(float).reshape(len(values), -1, LANES, 2).transpose(1, 0, 3, 2)
    return parts.reshape(len(parts), -1, 1, LANES).copy()


@inlined
def _get(array: Array, row: int, at: int) -> Complex:
    return load(array, row, 2 * at, zeros(_ONE)), load(array, row, 2 * at + 1, zeros(_ONE))


@inlined
def _put(array: Array, row: int, at: int, z: Complex) -> None:
    store(array, row, 2 * at, z[0])
    store(array, row, 2 * at + 1, z[1])


@inlined
def _times(x: Complex, y: Complex) -> Complex:
    return x[0] * y[0] - x[1] * y[1], x[0] * y[1] + x[1] * y[0]


@inlined
def _less_product(z: Complex, x: Complex, y: Complex) -> Complex:
    return z[0] - x[0] * y[0] + x[1] * y[1], z[1] - x[0] * y[1] - x[1] * y[0]


@inlined
def _reciprocal(z: Complex) -> Complex:
    scale = 1.0 / (z[0] * z[0] + z[1] * z[1])
    return z[0] * scale, -z[1] * scale


@inlined
def _eliminate(a: Array, c: Array, value: Complex, factors: Array, slopes: Array) -> Complex:
    """Leave the LU factors of λA + C, with reciprocal pivots, and U's slopes over λ. Returns d ln det/dλ."""
    (size, count), zero = a.shape, zeros(_ONE)
    width, total = count // 2, (zero, zero)
    for row in range(size):
        for at in range(count):
            slope = zero + a[row, at].real, zero + a[row, at].imag
            real, imaginary = _times(value, slope)
            _put(factors, row, at, (real + c[row, at].real, imaginary + c[row, at].imag))
            _put(slopes, row, at, slope)
    for row in range(size):
        inverse, pivot_slope = _reciprocal(_get(factors, row, width)), _get(slopes, row, width)
        _put(factors, row, width, inverse)
        total = _less_product(total, inverse, pivot_slope)
        for down in range(1, min(width, size - 1 - row) + 1):
            below = row + down
            factor = _times(_get(factors, below, width - down), inverse)
            factor_slope = _times(_less_product(_get(slopes, below, width - down), factor, pivot_slope), inverse)
            _put(factors, below, width - down, factor)
            for at in range(width + 1, count):
                upper = _get(factors, row, at)
                _put(factors, below, at - down, _less_product(_get(factors, below, at - down), factor, upper))
                slope = _less_product(_get(slopes, below, at - down), factor_slope, upper)
                _put(slopes, below, at - down, _less_product(slope, factor, _get(slopes, row, at)))
    return -total[0], -total[1]


@partial(kernel, allocates=False)
def _aberth_steps(
    a: Array, c: Array, values: Array, trials: Array, factors: Array, slopes: Array, steps: Array
) -> None:
    """For trials that are among the `values`: each one's step, and its squared distance from the nearest other."""
    zero = zeros(_ONE)
    for group in range(len(trials)):
        trial, nearest = _get(trials, group, 0), zero + np.inf
        real, imaginary = _eliminate(a, c, trial, factors, slopes)
        for other in values:
            x, y = trial[0] - other.real, trial[1] - other.imag
            squared = x * x + y * y
            squared = where_positive(squared, squared, np.inf)  # which leaves out the trial itself
            real, imaginary, nearest = real - x / squared, imaginary + y / squared, smaller(nearest, squared)
        _put(steps, group, 0, _reciprocal((real, imaginary)))
        store(steps, group, 2, nearest)


@partial(kernel, allocates=False)
def _solve(a: Array, c: Array, values: Array, factors: Array, slopes: Array, vectors: Array) -> None:
    """Replace each vector with (λA + C)⁻¹ times it. At a root, that is its eigenvector."""
    size, width = len(a), a.shape[1] // 2
    for group in range(len(values)):
        _eliminate(a, c, _get(values, group, 0), factors, slopes)
        for row in range(size):
            x = _get(vectors, group, row)
            for back in range(1, min(width, row) + 1):
                x = _less_product(x, _get(factors, row, width - back), _get(vectors, group, row - back))
            _put(vectors, group, row, x)
        for row in range(size - 1, -1, -1):
            x = _get(vectors, group, row)
            for on in range(1, min(width, size - 1 - row) + 1):
                x = _less_product(x, _get(factors, row, width + on), _get(vectors, group, row + on))
            _put(vectors, group, row, _times(x, _get(factors, row, width)))
