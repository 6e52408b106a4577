"""Where the tube's slope changes, as between a cone and a cylinder, its wall bends."""

import math

import numpy as np

from simcore.arrays import Array
from simcore.formulas.shell import junction_concentration
from simcore.studies.checks.walls import Walls

SHARP = math.radians(2.0)  # up to this kink, a flange's ring is taken to carry the junction's radial force
_LEDGE = 0.05  # of the radius
_ROUNDING = 1e-5  # rad


def kinks(walls: Walls) -> Array:
    """The change of the outer face's slope in rad, at both sections beside each junction, and 0 elsewhere.

    Each slope is the mean over the wall's bending length √(rt), since the shell does not feel a shorter cone in full.
    """
    low, high = walls.elevation.reshape(-1, 2).T
    rise = np.nan_to_num(np.diff((walls.radius + walls.thickness / 2).reshape(-1, 2))[:, 0])
    ends, radius = np.append(low[0], high), np.append(0.0, np.cumsum(rise))  # without its steps
    at, below, above = high[:-1], slice(1, -1, 2), slice(2, None, 2)
    is_junction = (np.abs(np.diff(rise / (high - low))) > _ROUNDING) & walls.is_steel[below] & walls.is_steel[above]
    length = np.nan_to_num(np.sqrt(walls.radius * walls.thickness)[above], nan=1.0)
    down, up = (np.clip(at + way * length, ends[0], ends[-1]) for way in (-1, 1))
    slopes = [(np.interp(to, ends, radius) - radius[1:-1]) / (to - at) for to in (down, up)]
    kink = np.abs(np.arctan(slopes[1]) - np.arctan(slopes[0]))
    is_held = (walls.segment[below] != walls.segment[above]) & (kink <= SHARP)
    return np.pad(np.where(is_junction & ~is_held, kink, 0.0).repeat(2), 1)


def ledges(walls: Walls) -> Array:
    """The elevations where the steel's diameter jumps without a flange, more than a stepped model of a taper does."""
    below, above = slice(1, -1, 2), slice(2, None, 2)
    jumps = np.abs(walls.radius[above] - walls.radius[below]) > _LEDGE * walls.radius[below]
    return walls.shown[below][jumps & (walls.segment[below] == walls.segment[above])]


def stress_concentration(walls: Walls) -> Array:
    """The factor on the membrane stress at each section."""
    kink = kinks(walls)
    beyond = np.pad(walls.thickness[1:-1].reshape(-1, 2)[:, ::-1].ravel(), 1)  # the wall across the junction
    factor = junction_concentration(2 * walls.radius + walls.thickness, walls.thickness, beyond, kink)
    return np.where(kink > 0, factor, 1.0)
