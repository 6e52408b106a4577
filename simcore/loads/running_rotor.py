"""The steady force of the air on a running rotor, and its slopes: by blade-element momentum, or from a thrust curve."""

from functools import lru_cache

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.operation import Operation, ThrustCurve
from simcore.case.structure.rotor import Rotor
from simcore.errors import ConvergenceError, InputError
from simcore.loads.airfoils import RUNNING_CAMBER, blade_coefficients, blade_polars
from simcore.structure.blade_modes import blade_modes, subdivided
from simcore.structure.rotor import RotorAir
from simcore.structure.rotor_geometry import TURN, blade_axes, blade_points

_NUDGE = 0.05  # m/s either way, over which the slopes are differenced
_INFLOWS = np.radians(np.linspace(0.0, 180.0, 3601))  # at which the polars are tabulated
_BRACKETS = np.append(1e-6, _INFLOWS[20:-1:20])
_LONGEST_STRIP, _TIP_STRIP = 0.07, 0.025  # of the blade's length


def rotor_air(rotor: Rotor, operation: Operation, hub_height: float) -> RotorAir:
    """`hub_height` is in m above the ground or sea."""
    if operation.thrust_curve is not None:
        return _from_curve(rotor, operation, operation.thrust_curve)
    if not (rotor.radius and rotor.chord and blade_polars(rotor)):
        raise InputError(
            "[operation] needs the blades' radius, chord and polars under turbine.rotor for blade-element momentum. "
            "Add them, or give operation.thrust_curve = { wind_speed = [...], thrust = [...] }."
        )
    if rotor.radius[-1] >= hub_height:
        raise InputError(
            f"turbine.rotor.radius reaches {rotor.radius[-1]:g} m, but the hub is {hub_height:g} m above the "
            "ground or sea. Give radii, not diameters, in metres."
        )
    return _from_momentum(rotor, operation, hub_height)


def tip_radius(rotor: Rotor) -> float:
    """In m; 0 where the case does not tell."""
    return rotor.radius[-1] if rotor.radius else float(blade_modes(rotor).radius[-1]) if rotor.blade else 0.0


def _from_curve(rotor: Rotor, operation: Operation, curve: ThrustCurve) -> RotorAir:
    """The thrust is spread evenly over the disc, and its slope is the largest T/U up to this wind speed.

    The curve's own slope is that of the controller, and is negative above the rated wind. At a fixed speed and pitch
    the slope follows the rotor's speed, which T/U does below the rated wind; docs/rotor.md gives the error.
    """
    speeds, wind, tip = np.array(curve.wind_speed), operation.wind_speed, tip_radius(rotor)
    if not speeds[0] <= wind <= speeds[-1]:
        raise InputError(
            f"operation.wind_speed is {wind:g} m/s, but thrust_curve covers {speeds[0]:g} to {speeds[-1]:g} m/s. "
            "Extend the curve, or choose a speed on it."
        )
    if curve.thrust_coefficient and not tip:
        raise InputError(
            "operation.thrust_curve.thrust_coefficient needs turbine.rotor.radius. Add it, or give thrust."
        )
    passed = np.append(speeds[(speeds > 0) & (speeds < wind)], wind)
    values = np.array(curve.thrust or curve.thrust_coefficient)
    # At a step, as at cut-in or cut-out, the rotor still runs: the larger side counts.
    thrusts = np.array([values[speeds == one].max(initial=np.interp(one, speeds, values)) for one in passed])
    cosine = np.cos(np.radians(rotor.cone_degrees))
    if curve.thrust_coefficient:
        thrusts = thrusts * operation.air_density / 2 * passed**2 * np.pi * tip**2
    places = (np.arange(20) + 0.5) / 20
    shares = places / places.sum() / rotor.blades
    force, slopes = np.zeros((len(TURN), len(places), 2)), np.zeros((len(TURN), len(places), 2, 2))
    force[..., 1], slopes[..., 1, 1] = shares * thrusts[-1] / cosine, shares * (thrusts / passed).max() / cosine**2
    return RotorAir(tip * places, force, slopes)


def strip_radii(rotor: Rotor) -> Array:
    """The blade's own stations in m, with more where they lie far apart."""
    length = rotor.radius[-1] - rotor.radius[0]
    radius = subdivided(np.array(rotor.radius), _LONGEST_STRIP * length)
    if radius[-1] - radius[-2] > 1.2 * _TIP_STRIP * length:  # the load falls to nothing within the last strip
        radius = np.insert(radius, -1, radius[-1] - _TIP_STRIP * length)
    return radius


@lru_cache(maxsize=32)
def _from_momentum(rotor: Rotor, operation: Operation, hub_height: float) -> RotorAir:
    """The induction is solved anew for each nudge of the flow, so the slopes are those of a wake in equilibrium."""
    radius = strip_radii(rotor)
    heights = blade_points(rotor, TURN, radius, hub_height)[..., 2]
    wind = operation.wind_speed * (heights / hub_height) ** operation.shear_exponent
    flow = wind[..., None] * blade_axes(rotor, TURN)[1][:, None, :, 0]
    flow[..., 0] += (operation.rpm or 0.0) * np.pi / 30 * radius * np.cos(np.radians(rotor.cone_degrees))
    nudges = _NUDGE * np.array([[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1]])
    forces = _Elements(rotor, radius, operation.pitch_degrees).forces(flow + nudges[:, None, None])
    forces *= operation.air_density * np.convolve(np.diff(radius), [0.5, 0.5])[:, None]
    if (failed := np.isnan(forces).any(axis=(0, 1, 3))).any():
        raise ConvergenceError(
            f"Blade-element momentum has no solution at a radius of {radius[failed][0]:.3g} m, for "
            f"{operation.wind_speed:g} m/s, {operation.rpm:g} rpm and a pitch of {operation.pitch_degrees:g}°, so "
            "there is no load to report. Check that these belong together, and that the polars cover the angles."
        )
    return RotorAir(radius, forces[0], np.moveaxis(forces[1:3] - forces[3:], 0, -1) / (2 * _NUDGE))


class Annuli:
    """Blade-element momentum as one equation in the inflow angle φ: sin φ/(1 − a) = cos φ/(λ (1 + a′)).

    λ is the flow in the rotor's plane over that through it. The inductions a and a′ have Prandtl's tip and hub loss,
    Buhl's correction above a = 0.4, and no drag. Arrays end in [node].
    Source: Ning, "A simple solution method for the blade element momentum equations with guaranteed convergence".
    Range: flow downwind through the rotor, and so no propeller brake.
    """

    def __init__(self, rotor: Rotor, radius: Array) -> None:
        self.chord, clear = np.interp(radius, rotor.radius, rotor.chord), np.maximum(radius, 1e-9)
        self.solidity = rotor.blades * self.chord / (2 * np.pi * clear * np.cos(np.radians(rotor.cone_degrees)))
        gaps = np.array([(radius[-1] - radius) / clear, (radius - radius[0]) / clear[0]])
        self.gaps = np.maximum(rotor.blades / 2 * gaps, 1e-9)

    def induction(self, inflow: Array, lift: Array) -> tuple[Array, Array]:
        """1/(1 − a), and cos φ/(1 + a′), for this lift coefficient."""
        sin, cos = np.sin(inflow), np.cos(inflow)
        loss = np.prod([2 / np.pi * np.arccos(np.exp(-gap / sin)) for gap in self.gaps], axis=0)
        loading = self.solidity * lift / (4 * loss)
        k = loading * cos / sin**2
        buhl = 5 / 3 - loss + np.sqrt(np.maximum(2 * loss * k - loss * (4 / 3 - loss), 0.0))
        return np.where(k <= 2 / 3, 1 + k, buhl), cos - loading


class _Elements(Annuli):
    """The annuli with their polars at one pitch."""

    def __init__(self, rotor: Rotor, radius: Array, pitch: float) -> None:
        super().__init__(rotor, radius)
        twists = np.interp(radius, rotor.radius, rotor.twist_degrees or np.zeros(len(rotor.radius)))
        angles = np.degrees(_INFLOWS) - pitch - twists[:, None]
        self.table = np.stack(
            [blade_coefficients(rotor, *at, RUNNING_CAMBER) for at in zip(radius, angles, strict=True)], 1
        )

    def coefficients(self, inflow: Array) -> Array:
        """Lift and drag."""
        cell, share = np.divmod(inflow / _INFLOWS[1], 1.0)
        low, high = (self.table[:, np.arange(len(self.chord)), cell.astype(int) + step] for step in (0, 1))
        return low + share * (high - low)

    def forces(self, flow: Array) -> Array:
        """Force per length and per air density for the undisturbed flow, both [..., node, p or q]; NaN if unsolved."""
        p, q = flow[..., 0], flow[..., 1]

        def residual(inflow: Array) -> Array:
            axial, tangential = self.induction(inflow, self.coefficients(inflow)[0])
            return p * np.sin(inflow) * axial - q * tangential

        # Of several roots, the least angle is that of attached flow.
        scan = residual(np.multiply.outer(_BRACKETS, np.ones((1,) * (p.ndim - 1) + p.shape[-1:])))
        crosses = (scan[:-1] <= 0) & (scan[1:] > 0)
        low, high = _BRACKETS[crosses.argmax(axis=0)], _BRACKETS[crosses.argmax(axis=0) + 1]
        for _ in range(30):
            is_below = residual(inflow := (low + high) / 2) <= 0
            low, high = np.where(is_below, inflow, low), np.where(is_below, high, inflow)
        axial = self.induction(inflow, self.coefficients(inflow)[0])[0]
        speed = q / (np.where(crosses.any(axis=0) & (axial > 0) & (q > 0), axial, np.nan) * np.sin(inflow))
        inflow[..., [0, -1]], speed[..., [0, -1]] = 0.0, p[..., [0, -1]]  # the loss is total at the root and the tip
        (lift, drag), sin, cos = self.coefficients(inflow), np.sin(inflow), np.cos(inflow)
        directed = np.stack((drag * cos - lift * sin, lift * cos + drag * sin), axis=-1)
        return (self.chord * speed**2 / 2)[..., None] * directed
