"""The one sway mode that the gust factor formulas use: from the beam model, or by the modified Rayleigh method."""

from dataclasses import dataclass, replace

import numpy as np

from simcore.arrays import GRAVITY, Array
from simcore.case.model import Case
from simcore.results.modes import Modes
from simcore.structure.chain import build_chain

BLADE_COUPLING = 0.92


@dataclass(frozen=True, eq=False)
class SwayMode:
    """A mode on the nodes. `shear` and `moment` are its inertia forces above each node, per unit of acceleration."""

    elevation: Array
    shape: Array
    top_slope: float
    frequency: float  # Hz
    damping_ratio: float  # without the wind
    mass: float  # generalised, kg
    shear: Array  # kg
    moment: Array  # kg·m

    def at(self, elevation: Array) -> Array:
        """The shape, continued in a straight line above the tower top."""
        beyond = np.maximum(elevation - self.elevation[-1], 0.0)
        return np.interp(elevation, self.elevation, self.shape) + self.top_slope * beyond

    def inertia(self, kind: str, elevation: float) -> float:
        """The shear or moment at any elevation, also below the lowest node."""
        if kind == "shear":
            return float(np.interp(elevation, self.elevation, self.shear))
        below = max(self.elevation[0] - elevation, 0.0)
        return float(np.interp(elevation, self.elevation, self.moment) + self.shear[0] * below)


def first_sway(modes: Modes) -> SwayMode:
    first = int(np.argmin(modes.torsional))
    participation = modes.participation[first]
    return SwayMode(
        elevation=modes.elevation,
        shape=modes.shapes[first],
        top_slope=float(modes.rotations[first, -1]),
        frequency=float(modes.frequencies[first]),
        damping_ratio=float(modes.damping_ratios[first]),
        mass=float(modes.effective_mass_ratios[first] * modes.total_mass / participation**2),
        shear=modes.responses["shear"][first] / participation,
        moment=modes.responses["moment"][first] / participation,
    )


def rayleigh_sway(case: Case, modes: Modes, blade_coupling: float = BLADE_COUPLING) -> SwayMode:
    """f₁ = (0.92/2π) √(∫EI x″² dz/(∫m x² dz + m_T x(H)²)) in Hz, and the mode shape μ = x/x(H).

    x is the deflection of a clamped Euler beam under its weight turned sideways, with the rotor and nacelle as a point
    mass on its top. 0.92 is the paper's allowance for flexible blades.
    Source: "風力発電設備の風応答評価式の提案", Eqs. 19–22.
    Range: machines of 400 to 2000 kW on a fixed base.
    """
    chain = build_chain(case)
    z, lengths, sections = chain.elevation, chain.lengths, chain.sections
    stiffness = sections.bending_stiffness if modes.direction == "fore-aft" else sections.side_bending_stiffness
    mass = chain.mass + chain.added_mass
    mass[-1] += chain.top.mass
    _, moment = section_forces(z, GRAVITY * mass)
    lower, upper = moment[:-1] / stiffness, moment[1:] / stiffness  # curvature, linear along each element
    slope = np.insert(np.cumsum(lengths * (lower + upper) / 2), 0, 0.0)
    deflection = np.insert(np.cumsum(slope[:-1] * lengths + lengths**2 * (2 * lower + upper) / 6), 0, 0.0)
    strain = np.sum(stiffness * lengths * (lower**2 + lower * upper + upper**2) / 3)
    shape = deflection / deflection[-1]
    shear, moment = section_forces(z, mass * shape)
    return replace(
        first_sway(modes),
        elevation=z,
        shape=shape,
        top_slope=0.0,
        frequency=float(blade_coupling * np.sqrt(strain / (mass @ deflection**2)) / (2 * np.pi)),
        mass=float(mass @ shape**2),
        shear=shear,
        moment=moment + mass[-1] * chain.top.hub_rise,
    )


def section_forces(elevation: Array, loads: Array) -> tuple[Array, Array]:
    """Shear and moment at each node from the nodal loads above it."""
    shear = np.cumsum(loads[::-1])[::-1][1:]
    moment = np.cumsum((shear * np.diff(elevation))[::-1])[::-1]
    return np.append(shear, shear[-1]), np.append(moment, 0.0)
