"""The 8-node solid: one mean strain per element, and hourglass modes with the stiffness of pure bending.

The mean strain and the hourglass amplitudes follow Flanagan and Belytschko, "A uniform strain hexahedron and
quadrilateral with orthogonal hourglass control". One stress point per element makes the element the crack band.
"""

from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.concrete.tensors import Tensor, Vector, dot, row, times
from simcore.numerics.compiled import inlined

Eight = tuple[float, float, float, float, float, float, float, float]
Field = tuple[Eight, Eight, Eight]

# Corner n lies at (ξ, η, ζ) = its binary digits. Mode m is the product of the coordinates that its digits select.
CORNERS = np.array([[2 * (n >> axis & 1) - 1 for axis in range(3)] for n in range(8)], dtype=float)
MODES = np.array([CORNERS[:, [axis for axis in range(3) if m >> axis & 1]].prod(axis=1) for m in range(8)])
HOURGLASS = (3, 5, 6, 7)
VTK_ORDER = [0, 1, 3, 2, 4, 5, 7, 6]

ELEMENT = np.dtype(
    [
        ("nodes", "u4", 8),
        ("volume", "f8"),
        ("lame", "f8"),
        ("shear", "f8"),
        ("strength", "f8"),  # the lowest stress at which it can crack; infinite for steel
        ("gradient", "f8", (3, 8)),  # mean gradient per unit of each mode
        ("warp", "f8", (4, 3)),  # hourglass modes of the coordinates
        ("bending", "f8", (4, 6)),  # stiffness tensor of each hourglass mode
        ("across", "f8", (3, 3)),  # normal of each pair of faces / their distance
    ]
)


def build_elements(nodes: Array, cells: Array, modulus: Array, poisson: Array) -> Array:
    corners = nodes[cells]
    volume, gradient = np.zeros(len(cells)), np.zeros((len(cells), 3, 8))
    for place in CORNERS / np.sqrt(3):
        slopes = _shape_slopes(place)
        jacobian = slopes @ corners
        weight = np.linalg.det(jacobian)
        volume += weight
        gradient += weight[:, None, None] * (np.linalg.inv(jacobian) @ slopes)
    elements = np.zeros(len(cells), ELEMENT)
    elements["nodes"], elements["volume"], elements["strength"] = cells, volume, np.inf
    elements["shear"] = modulus / (2 + 2 * poisson)
    elements["lame"] = 2 * elements["shear"] * poisson / (1 - 2 * poisson)
    elements["gradient"] = gradient / volume[:, None, None] @ MODES.T / 8
    elements["warp"] = MODES[list(HOURGLASS)] @ corners
    elements["across"] = np.linalg.inv(_shape_slopes(np.zeros(3)) @ corners).transpose(0, 2, 1) / 2
    elements["bending"] = _bending(elements, modulus)
    return elements


def _shape_slopes(place: Array) -> Array:
    factors = 1 + CORNERS * place
    return (CORNERS * factors.prod(axis=1, keepdims=True) / factors).T / 8


def _bending(elements: Array, modulus: Array) -> Array:
    """A mode's strain energy is that of its fibres' stretch alone, so bending does not lock in shear."""
    across = elements["across"]
    outer = across[..., [0, 1, 2, 1, 2, 0]] * across[..., [0, 1, 2, 2, 0, 1]]
    squared = (across**2).sum(axis=2)
    fibres = modulus[:, None, None] * outer
    twist = (elements["shear"][:, None] * squared.min(axis=1, keepdims=True) / squared)[..., None] * outer
    modes = [fibres[:, i] + fibres[:, j] + twist[:, k] for i, j, k in ((0, 1, 2), (0, 2, 1), (1, 2, 0))]
    return np.stack([*modes, fibres.sum(axis=1) / 3], axis=1) * elements["volume"][:, None, None] / 48


def stiffness_bounds(elements: Array) -> Array:
    """For each element, a nodal spring that is at least as stiff as any of its modes."""
    gradient = elements["gradient"]
    metric = 8 * gradient @ gradient.transpose(0, 2, 1)
    uniform = (
        elements["lame"] * np.trace(metric, axis1=1, axis2=2)
        + 2 * elements["shear"] * np.linalg.eigvalsh(metric)[:, -1]
    )
    return np.maximum(elements["volume"] * uniform, 8 * elements["bending"][..., :3].sum(axis=2).max(axis=1))


@inlined
def _to_modes(v: Eight) -> Eight:
    a, b, c, d, e, f, g, h = (
        v[1] + v[0],
        v[1] - v[0],
        v[3] + v[2],
        v[3] - v[2],
        v[5] + v[4],
        v[5] - v[4],
        v[7] + v[6],
        v[7] - v[6],
    )
    a, b, c, d, e, f, g, h = c + a, d + b, c - a, d - b, g + e, h + f, g - e, h - f
    return e + a, f + b, g + c, h + d, e - a, f - b, g - c, h - d


@inlined
def _to_corners(v: Eight) -> Eight:
    a, b, c, d, e, f, g, h = (
        v[0] - v[1],
        v[0] + v[1],
        v[2] - v[3],
        v[2] + v[3],
        v[4] - v[5],
        v[4] + v[5],
        v[6] - v[7],
        v[6] + v[7],
    )
    a, b, c, d, e, f, g, h = a - c, b - d, a + c, b + d, e - g, f - h, e + g, f + h
    return a - e, b - f, c - g, d - h, a + e, b + f, c + g, d + h


@inlined
def _gather(u: Array, n: Array, k: int) -> Eight:
    return _to_modes((u[n[0], k], u[n[1], k], u[n[2], k], u[n[3], k], u[n[4], k], u[n[5], k], u[n[6], k], u[n[7], k]))


@inlined
def element_modes(element: Any, displacement: Array) -> Field:
    nodes = element.nodes
    return _gather(displacement, nodes, 0), _gather(displacement, nodes, 1), _gather(displacement, nodes, 2)


@inlined
def _slope(m: Eight, g: Array, k: int) -> float:
    return m[1] * g[k, 1] + m[2] * g[k, 2] + m[3] * g[k, 3] + m[4] * g[k, 4] + m[5] * g[k, 5] + m[6] * g[k, 6]


@inlined
def _slopes(m: Eight, gradient: Array) -> Vector:
    return _slope(m, gradient, 0), _slope(m, gradient, 1), _slope(m, gradient, 2)


@inlined
def displacement_gradient(element: Any, modes: Field) -> tuple[Vector, Vector, Vector]:
    return _slopes(modes[0], element.gradient), _slopes(modes[1], element.gradient), _slopes(modes[2], element.gradient)


@inlined
def strain_of(h: tuple[Vector, Vector, Vector]) -> Tensor:
    return h[0][0], h[1][1], h[2][2], (h[1][2] + h[2][1]) / 2, (h[2][0] + h[0][2]) / 2, (h[0][1] + h[1][0]) / 2


@inlined
def _hourglass_force(element: Any, modes: Field, h: tuple[Vector, Vector, Vector], n: int, share: float) -> Vector:
    m, warp, k = HOURGLASS[n], row(element.warp, n), element.bending
    amplitude = (modes[0][m] - dot(h[0], warp), modes[1][m] - dot(h[1], warp), modes[2][m] - dot(h[2], warp))
    force = times((k[n, 0], k[n, 1], k[n, 2], k[n, 3], k[n, 4], k[n, 5]), amplitude)
    return share * force[0], share * force[1], share * force[2]


@inlined
def _scatter(element: Any, traction: Vector, q: tuple[float, float, float, float], force: Array, k: int) -> None:
    g, w, volume = element.gradient, element.warp, element.volume
    x = volume * traction[0] - q[0] * w[0, 0] - q[1] * w[1, 0] - q[2] * w[2, 0] - q[3] * w[3, 0]
    y = volume * traction[1] - q[0] * w[0, 1] - q[1] * w[1, 1] - q[2] * w[2, 1] - q[3] * w[3, 1]
    z = volume * traction[2] - q[0] * w[0, 2] - q[1] * w[1, 2] - q[2] * w[2, 2] - q[3] * w[3, 2]
    corners = _to_corners(
        (
            0.0,
            x * g[0, 1] + y * g[1, 1] + z * g[2, 1],
            x * g[0, 2] + y * g[1, 2] + z * g[2, 2],
            q[0] + x * g[0, 3] + y * g[1, 3] + z * g[2, 3],
            x * g[0, 4] + y * g[1, 4] + z * g[2, 4],
            q[1] + x * g[0, 5] + y * g[1, 5] + z * g[2, 5],
            q[2] + x * g[0, 6] + y * g[1, 6] + z * g[2, 6],
            q[3],
        )
    )
    for corner in range(8):
        force[element.nodes[corner], k] -= corners[corner]


@inlined
def subtract_resistance(
    element: Any, modes: Field, h: tuple[Vector, Vector, Vector], s: Tensor, share: float, force: Array
) -> None:
    """Take the nodal forces of the stress `s`, and of `share` of the hourglass stiffness, from `force`."""
    a, b = _hourglass_force(element, modes, h, 0, share), _hourglass_force(element, modes, h, 1, share)
    c, d = _hourglass_force(element, modes, h, 2, share), _hourglass_force(element, modes, h, 3, share)
    _scatter(element, (s[0], s[5], s[4]), (a[0], b[0], c[0], d[0]), force, 0)
    _scatter(element, (s[5], s[1], s[3]), (a[1], b[1], c[1], d[1]), force, 1)
    _scatter(element, (s[4], s[3], s[2]), (a[2], b[2], c[2], d[2]), force, 2)
