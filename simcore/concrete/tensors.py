"""Symmetric 3×3 tensors as tuples (xx, yy, zz, yz, zx, xy), which compiled code keeps in registers."""

from simcore.arrays import Array
from simcore.numerics.compiled import inlined

Vector = tuple[float, float, float]
Tensor = tuple[float, float, float, float, float, float]


@inlined
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def row(matrix: Array, index: int) -> Vector:
    return matrix[index, 0], matrix[index, 1], matrix[index, 2]


@inlined
def times(t: Tensor, v: Vector) -> Vector:
    return dot((t[0], t[5], t[4]), v), dot((t[5], t[1], t[3]), v), dot((t[4], t[3], t[2]), v)


@inlined
def _components(t: Tensor, a: Vector, b: Vector, c: Vector) -> Tensor:
    ta, tb, tc = times(t, a), times(t, b), times(t, c)
    return dot(a, ta), dot(b, tb), dot(c, tc), dot(b, tc), dot(c, ta), dot(a, tb)


@inlined
def into_frame(t: Tensor, axes: Array) -> Tensor:
    """Components along the rows of `axes`."""
    return _components(t, row(axes, 0), row(axes, 1), row(axes, 2))


@inlined
def out_of_frame(t: Tensor, axes: Array) -> Tensor:
    a, b, c = row(axes, 0), row(axes, 1), row(axes, 2)
    return _components(t, (a[0], b[0], c[0]), (a[1], b[1], c[1]), (a[2], b[2], c[2]))


@inlined
def all_below(t: Tensor, sign: float, limit: float) -> bool:
    """Whether every principal value of sign·t is below `limit`, by Sylvester's criterion."""
    x, y, z = limit - sign * t[0], limit - sign * t[1], limit - sign * t[2]
    minor = x * y - t[5] * t[5]
    determinant = z * minor - x * t[3] * t[3] - y * t[4] * t[4] - 2 * sign * t[3] * t[4] * t[5]
    return (x > 0) & (minor > 0) & (determinant > 0)
