"""Contact and bearing pressure under a rigid spread footing, on soil that takes no tension."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

Shape = Literal["square", "square-diagonal", "circle"]  # "square" is bent along a side

# Over the width or diameter: the eccentricity at which an edge lifts, and the distance to the edge that it tips over.
LIFT_OFF = {"square": 1 / 6, "square-diagonal": math.sqrt(2) / 12, "circle": 1 / 8}
TIPPING_EDGE = {"square": 0.5, "square-diagonal": math.sqrt(0.5), "circle": 0.5}
_SMALLEST_HALF_ANGLE = 0.02  # rad; below it, round-off swamps the circle's integrals


class Contact(NamedTuple):
    ratio: float  # of the area that bears on the soil; 0 once the footing overturns
    peak_pressure: float  # Pa; infinite once it overturns


def base_area(shape: Shape, width: float) -> float:
    """The plan area in m², from the side or diameter in m."""
    return width**2 * (math.pi / 4 if shape == "circle" else 1.0)


def contact(shape: Shape, width: float, vertical: float, moment: float) -> Contact:
    """The contact ratio as a fraction, and the peak pressure in Pa, at the eccentricity e = |M|/V.

    Before lift-off at e₀, p = (V/A)(1 + e/e₀). After it, the pressure falls linearly to zero at a neutral axis, placed
    so that the pressure's resultant lies at e. Along a square's side, the ratio is then 3(1/2 − e/B).
    Source: statics of a rigid base on springs that take no tension.
    Range: any load. From the tipping edge on, and without downward force, no pressure can hold the footing.

    Args:
        shape: "square" for bending along a side, "square-diagonal", or "circle".
        width: The side B or the diameter, in m.
        vertical: V in N, positive downward: all weight, less buoyancy.
        moment: M at the underside, in N·m.
    """
    eccentricity = abs(moment) / (vertical * width) if vertical > 0 else math.inf
    mean_pressure = vertical / base_area(shape, width)
    if eccentricity <= LIFT_OFF[shape]:
        return Contact(1.0, mean_pressure * (1 + eccentricity / LIFT_OFF[shape]))
    lifted, smallest, largest = _LIFTED[shape]
    if not eccentricity < lifted(smallest)[0]:
        return Contact(0.0, math.inf)
    if eccentricity <= lifted(largest)[0]:  # lift-off itself, to round-off
        return Contact(1.0, 2 * mean_pressure)
    _, ratio, peak = lifted(root_of(lambda extent: eccentricity - lifted(extent)[0], smallest, largest))
    return Contact(ratio, peak * mean_pressure)


def eccentricity_at(shape: Shape, width: float, ratio: float) -> float:
    """The largest e = M/V in m that leaves the fraction `ratio` in contact: the inverse of `contact`."""
    lifted, smallest, largest = _LIFTED[shape]
    ratio = min(max(ratio, lifted(smallest)[1]), lifted(largest)[1])
    return width * lifted(root_of(lambda extent: lifted(extent)[1] - ratio, smallest, largest))[0]


def root_of(rising: Callable[[float], float], low: float, high: float) -> float:
    """By bisection, since importing SciPy's solvers would add a tenth to the time of an earthquake study."""
    for _ in range(48):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return (low + high) / 2


# Each of these gives, for an extent of contact: e over the width, the contact ratio, and peak over mean pressure.


def _lifted_square(length: float) -> tuple[float, float, float]:
    """`length` is that of the contact, over the side."""
    return 0.5 - length / 3, length, 2 / length


def _lifted_diagonal(length: float) -> tuple[float, float, float]:
    """`length` runs from the loaded corner to the neutral axis, in half-diagonals."""
    past_centre = max(length - 1, 0.0)
    force = (length**3 - 2 * past_centre**3) / 3
    moment_about_axis = (length**4 - 2 * past_centre**4) / 6
    return (1 - length + moment_about_axis / force) / math.sqrt(2), length**2 / 2 - past_centre**2, 2 * length / force


def _lifted_circle(half_angle: float) -> tuple[float, float, float]:
    """`half_angle` is that of the arc in contact."""
    sine, cosine = math.sin(half_angle), math.cos(half_angle)
    force = sine - sine**3 / 3 - half_angle * cosine
    area = half_angle - sine * cosine
    return (area - 2 * sine**3 * cosine / 3) / (8 * force), area / math.pi, math.pi * (1 - cosine) / force


_LIFTED: dict[str, tuple[Callable[[float], tuple[float, float, float]], float, float]] = {
    "square": (_lifted_square, 1e-9, 1.0),
    "square-diagonal": (_lifted_diagonal, 1e-9, 2.0),
    "circle": (_lifted_circle, _SMALLEST_HALF_ANGLE, math.pi),
}
