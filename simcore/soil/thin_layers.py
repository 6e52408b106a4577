"""The thin layer method: the wave modes of a layered half-space, and its flexibility under ring loads.

Displacements vary linearly through each layer and exactly in the horizontal (Kausel; Tajimi). Lateral motion needs the
first harmonic only: u_r = U cos φ, u_φ = −V sin φ, u_z = W cos φ, with z down and the time factor exp(iωt).
Transposes are never conjugated.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import hankel2e, jve

from simcore.arrays import Array
from simcore.numerics.banded_roots import followed_roots
from simcore.soil.column import Column

CONSISTENT = np.array([[2.0, 1.0], [1.0, 2.0]]) / 6
MIDPOINT = np.full((2, 2), 0.25)
BAR = np.array([[1.0, -1.0], [-1.0, 1.0]])
SLOPE = np.array([[-1.0, -1.0], [1.0, 1.0]]) / 2

MATCHED_LAYERS = 10
_ORTHOGONALITY = 1e-6  # Modes that are further from it are found again by the dense solver.
_LEAST_DAMPING = 1e-6  # On the real axis, a wavenumber's direction of travel would be ambiguous.


@dataclass(frozen=True, eq=False)
class WaveModes:
    """Rayleigh modes, then Love modes. Shapes are [node, mode]."""

    wavenumbers: Array
    horizontal: Array
    vertical: Array  # zero for Love modes
    love: Array  # [mode]


def assembled(factors: Array, pattern: Array) -> Array:
    """The sum over layers of factor × pattern on each layer's top and bottom node. A pattern may vary by layer."""
    blocks, index = factors[:, None, None] * pattern, np.arange(len(factors))
    matrix = np.zeros((len(factors) + 1,) * 2, complex)
    for row in (0, 1):
        for column in (0, 1):
            matrix[index + row, index + column] += blocks[:, row, column]
    return matrix


def wave_modes(
    column: Column, omega: float, half_space: str = "matched", nearest: float = 10.0, guesses: Array | None = None
) -> WaveModes:
    """All modes at one frequency. `nearest` is the thickness in m of the first matched layer at low frequency.

    `guesses` of the wavenumbers, such as those of a neighbouring frequency, only save time.
    """
    matched = _matched_thicknesses(float(column.vs[-1]), omega, nearest) if half_space == "matched" else np.empty(0)
    h = np.concatenate((column.thickness, matched))
    material = np.minimum(np.arange(len(h) + 1), len(column.thickness))
    shear = (column.modulus * (1 + 2j * np.maximum(column.damping, _LEAST_DAMPING)))[material]
    lame, density = shear * (2 * column.poisson / (1 - 2 * column.poisson))[material], column.density[material]
    mu, la, rho = shear[:-1], lame[:-1], density[:-1]
    # One-point integration stops the λ term from locking, and makes the matched layers reflect nothing.
    spread = np.where((np.arange(len(h)) < len(column.thickness))[:, None, None], CONSISTENT, MIDPOINT)
    inertia = assembled(omega**2 * rho * h, spread)
    a_z = assembled(h * mu, spread)
    a_x = 2 * a_z + assembled(h * la, MIDPOINT)
    b = assembled(mu, SLOPE) - assembled(la, SLOPE.T)
    c_x, c_z = assembled(mu / h, BAR) - inertia, assembled((la + 2 * mu) / h, BAR) - inertia
    shift = 1j / (np.abs(h).min() * np.abs(h).sum())
    if half_space == "dashpot":
        c_x[-1, -1] += 1j * omega * np.sqrt(density[-1] * shear[-1])
        c_z[-1, -1] += 1j * omega * np.sqrt(density[-1] * (lame[-1] + 2 * shear[-1]))
        return _solve(shift, guesses, a_x, a_z, b, c_x, c_z)
    return _solve(shift, guesses, *(matrix[:-1, :-1] for matrix in (a_x, a_z, b, c_x, c_z)))


def _matched_thicknesses(speed: float, omega: float, nearest: float) -> Array:
    """Layers of complex thickness, which absorb travelling and evanescent waves alike."""
    if omega == 0:
        return np.geomspace(nearest, 1000 * nearest, MATCHED_LAYERS)
    reach = speed / omega
    return np.geomspace(min(nearest, reach), 6 * reach, MATCHED_LAYERS) * np.exp(-0.25j * np.pi)


def _solve(
    shift: complex, guesses: Array | None, a_x: Array, a_z: Array, b: Array, c_x: Array, c_z: Array
) -> WaveModes:
    """Rayleigh's freedoms are x and kw at each node in turn, which keeps its matrices banded."""
    size = len(b)
    a, c = np.zeros((2, 2 * size, 2 * size), complex)
    a[::2, ::2], a[1::2, ::2], a[1::2, 1::2] = a_x, b.T, a_z
    c[::2, ::2], c[::2, 1::2], c[1::2, 1::2] = c_x, b, c_z
    of_rayleigh, of_love = (None, None) if guesses is None else np.split(guesses, [2 * size])
    k_rayleigh, vectors = _modes(a, c, 2, shift, of_rayleigh)
    k_love, y = _modes(a_z, c_x, 1, shift, of_love)
    return WaveModes(
        wavenumbers=np.concatenate((k_rayleigh, k_love)),
        horizontal=np.hstack((vectors[::2], y)),
        vertical=np.hstack((vectors[1::2] * (1 / k_rayleigh), np.zeros_like(y))),
        love=np.arange(3 * size) >= 2 * size,
    )


def _modes(a: Array, c: Array, freedoms: int, shift: complex, guesses: Array | None) -> tuple[Array, Array]:
    """Decaying wavenumbers and normalised vectors of (k²A + C)v = 0, with one or two `freedoms` at a node."""
    found = None if guesses is None else followed_roots(a, c, 2 * freedoms - 1, guesses**2)
    squares, vectors = found or _dense_roots(a, c, freedoms, shift)
    roots = np.sqrt(squares)
    roots = np.where(roots.imag > 0, -roots, roots)
    left = vectors.copy()
    if freedoms == 2:  # (x, kw) on the right goes with (kx, w) on the left; the factor k is taken out
        left[1::2] *= 1 / squares
    weighted = a @ vectors
    scale = 1 / np.sqrt(np.einsum("im,im->m", left, weighted))
    if found:  # The flexibility rests on the modes being orthogonal, and so all there. One sum over them shows that.
        sizes, mix = roots ** (freedoms - 1), np.exp(1j * np.arange(len(a)) ** 2)
        again = sizes * scale * (left.T @ (weighted @ (mix * scale / sizes)))
        if not np.abs(again - mix).max() <= _ORTHOGONALITY:
            return _modes(a, c, freedoms, shift, None)
    return roots, vectors * scale


def _dense_roots(a: Array, c: Array, freedoms: int, shift: complex) -> tuple[Array, Array]:
    """The squares k², and their vectors.

    k² can span 14 decades. Solving for k² loses the small ones, and for 1/k² the large ones; 1/(k² − shift), with the
    shift in the middle of that span, keeps both. It also loses fewer digits with all the x before all the kw.
    """
    order = np.argsort(np.arange(len(a)) % freedoms, kind="stable")
    a, c = a[np.ix_(order, order)], c[np.ix_(order, order)]
    inverses, vectors = np.linalg.eig(-np.linalg.solve(c + shift * a, a))
    return shift + 1 / inverses, vectors[np.argsort(order)]


def ring_flexibility(modes: WaveModes, nodes: Array, radii: Array) -> Array:
    """(U, V, W) of each ring per unit of each ring's generalised forces πr (p_r, p_φ, p_z): [ring, 3, ring, 3].

    F(r, r′) = −(i/2) Ψ_H(r) Ψ_J(r′)ᵀ for r ≥ r′, and its transpose otherwise. The cylinder functions are scaled by
    their exponential growth, which is put back only in the product, where it cannot overflow.
    """
    k = modes.wavenumbers
    distinct, group = np.unique(radii, return_inverse=True)
    orders, arguments = np.arange(2)[:, None, None], np.outer(distinct, k)
    outgoing = _ring_shapes(modes, nodes, arguments, hankel2e(orders, arguments), group)
    standing = _ring_shapes(modes, nodes, arguments, jve(orders, arguments), group)
    flexibility = np.empty((len(nodes), 3, len(nodes), 3), complex)
    for index, radius in enumerate(distinct):
        here, inside = np.flatnonzero(group == index), np.flatnonzero(group <= index)
        growth = np.exp(-1j * k * radius - np.outer(distinct[: index + 1], k.imag))[group[inside]]
        block = -0.5j * np.tensordot(outgoing[here], standing[inside] * growth[:, None], axes=(2, 2))
        flexibility[inside[:, None], :, here] = block.transpose(2, 0, 3, 1)
        flexibility[here[:, None], :, inside] = block.transpose(0, 2, 1, 3)
    return flexibility


def _ring_shapes(modes: WaveModes, nodes: Array, arguments: Array, cylinder: Array, group: Array) -> Array:
    """Ψ [ring, (U, V, W), mode] from a cylinder function of orders 0 and 1, at the radius of each `group`."""
    ratio = cylinder[1] / arguments
    slope = cylinder[0] - ratio
    radial, tangential = np.where(modes.love, ratio, slope), np.where(modes.love, slope, ratio)
    horizontal, vertical = modes.horizontal[nodes], modes.vertical[nodes]
    return np.stack((horizontal * radial[group], horizontal * tangential[group], vertical * cylinder[1, group]), axis=1)


def tube_impedance(modes: WaveModes, radii: Array) -> Array:
    """X = Tᵀ F⁻¹ T of a soil-filled tube on the top nodes, [node, 2, node, 2] on translation u and rotation du/dz.

    Cross-sections stay rigid: U = V = u and W = −rθ (Kawamoto and others, Eq. 13).
    """
    count = len(radii)
    nodes = np.arange(count)
    rigid = np.zeros((count, 3, count, 2))
    rigid[nodes, :2, nodes, 0], rigid[nodes, 2, nodes, 1] = 1.0, -radii
    constraint = rigid.reshape(3 * count, -1)
    flexibility = ring_flexibility(modes, nodes, radii).reshape(3 * count, -1)
    return (constraint.T @ np.linalg.solve(flexibility, constraint)).reshape(count, 2, count, 2)


def inner_soil(column: Column, omega: float, radii: Array) -> Array:
    """K_sp: the soil inside the tube as a Timoshenko column, on the freedoms of `tube_impedance`."""
    inside, radius = slice(len(radii) - 1), (radii[:-1] + radii[1:]) / 2
    h, mu, rho = column.thickness[inside], column.complex_modulus[inside], column.density[inside]
    area, inertia, young = np.pi * radius**2, np.pi * radius**4 / 4, 2 * mu * (1 + column.poisson[inside])
    matrix = np.empty((len(radii), 2, len(radii), 2), complex)
    matrix[:, 0, :, 0] = assembled(mu * area / h, BAR) - assembled(omega**2 * rho * area * h, CONSISTENT)
    matrix[:, 1, :, 1] = assembled(young * inertia / h, BAR)
    matrix[:, 1, :, 1] += assembled((mu * area - omega**2 * rho * inertia) * h, CONSISTENT)
    matrix[:, 0, :, 1] = assembled(-mu * area, SLOPE)
    matrix[:, 1, :, 0] = matrix[:, 0, :, 1].T
    return matrix
