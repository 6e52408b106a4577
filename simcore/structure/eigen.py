"""The lowest undamped modes of a structure whose mass matrix may be singular."""

import numpy as np
from scipy.linalg import cholesky_banded, eigh
from scipy.linalg.lapack import dtbtrs
from scipy.sparse import csr_array

from simcore.arrays import Array

_DENSE_LIMIT = 400  # freedoms
_SAME_FREQUENCY = 1e-7
_MASSLESS = 1e-14  # 1/ω² relative to the first mode's, below which a mode is rounding error


def lowest_modes(mass: csr_array, stiffness: csr_array, free: Array, count: int) -> tuple[Array, Array]:
    """Up to `count` circular frequencies, rising, and their mass-normalised shapes [mode, freedom].

    Solves M φ = K φ / ω², which leaves massless freedoms at zero. Raises LinAlgError unless K is positive definite.
    """
    size = int(free.sum())
    count = min(count, int(np.count_nonzero(mass.diagonal()[free])))
    if size <= _DENSE_LIMIT or count > size // 8:
        dense = (matrix.toarray()[free][:, free] for matrix in (mass, stiffness))
        values, vectors = eigh(*dense, subset_by_index=(size - count, size - 1))
    else:
        values, vectors = _lanczos(mass[free][:, free], cholesky_factor(stiffness, free), count)
    order = np.argsort(values)[::-1]
    order = order[values[order] > _MASSLESS * values.max()]
    shapes = np.zeros((len(order), len(free)))
    shapes[:, free] = vectors.T[order]
    return 1 / np.sqrt(values[order]), shapes / np.sqrt(quadratic(mass, shapes))[:, None]


def parted_by_damping(omegas: Array, shapes: Array, damping: csr_array) -> Array:
    """Any mixture of modes of one frequency is a mode. Choose those that the damping does not couple."""
    shapes = shapes.copy()
    for group in np.split(shapes, 1 + np.flatnonzero(np.diff(omegas) > _SAME_FREQUENCY * omegas[1:])):
        if len(group) > 1:
            coupling = group @ (damping @ group.T)
            group[:] = np.linalg.eigh(coupling + coupling.T)[1].T @ group
    return shapes


def quadratic(matrix: csr_array, vectors: Array) -> Array:
    """xᴴ A x for each of `vectors` [..., freedom], which may be complex."""
    return np.sum(vectors.conj() * (matrix @ vectors.T).T, axis=-1).real


def cholesky_factor(stiffness: csr_array, free: Array) -> Array:
    """U of K = UᵀU on the free freedoms, in LAPACK's banded storage."""
    entries = stiffness[free][:, free].tocoo()
    upper = entries.col >= entries.row
    offsets, columns = (entries.col - entries.row)[upper], entries.col[upper]
    bands = np.zeros((offsets.max() + 1, entries.shape[0]))
    bands[-1 - offsets, columns] = entries.data[upper]
    return cholesky_banded(bands)


def _lanczos(mass: csr_array, factor: Array, count: int) -> tuple[Array, Array]:
    """The same problem in linear time, as the symmetric U⁻ᵀ M U⁻¹."""
    from scipy.sparse.linalg import LinearOperator, eigsh

    def flexibility(vector: Array) -> Array:
        return dtbtrs(factor, mass @ dtbtrs(factor, vector)[0], trans="T")[0]

    size = factor.shape[1]
    values, vectors = eigsh(LinearOperator((size, size), flexibility, dtype=float), count, v0=np.cos(np.arange(size)))
    return values, dtbtrs(factor, vectors)[0]
