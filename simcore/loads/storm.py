"""One storm on one turbine: the strips, the wind at each, and the forces about the mean flow."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.wind import Wind
from simcore.case.model import Case, needed
from simcore.case.structure.turbine import Turbine
from simcore.errors import InputError
from simcore.loads.aerodynamics import Outline, Strips, build_strips, checked_rotor, outline_of
from simcore.loads.airfoils import blade_polars, is_full_circle
from simcore.loads.turbulence import Turbulence, components, distances
from simcore.loads.wind_profile import wind_at
from simcore.structure.rotor_geometry import parked_pitch

ALONG, ACROSS = 0, 1
HUB = 0  # the first strip
_SLOPE_STEP = 0.01  # of the mean speed, or about 0.6°


@dataclass(frozen=True, eq=False)
class Linearised:
    """Each strip's force in its own axes. Slopes are [strip, force axis, flow axis], in N per m/s."""

    mean: Array  # over the gusts
    slopes: Array  # averaged over the gusts
    steady_slopes: Array  # at the mean flow


@dataclass(frozen=True, eq=False)
class Storm:
    turbine: Turbine
    strips: Strips
    yaw_degrees: float
    hub_height: float  # above the ground or sea
    speed: Array  # [strip], m/s
    sigma: Array  # [along or across, strip], m/s
    turbulence: tuple[Turbulence, Turbulence]

    @property
    def directions(self) -> Array:
        """Unit vectors [along or across, xyz] of the wind, in the nacelle's axes."""
        cos, sin = np.cos(np.radians(self.yaw_degrees)), np.sin(np.radians(self.yaw_degrees))
        return np.array([[cos, sin, 0.0], [-sin, cos, 0.0]])

    @cached_property
    def projections(self) -> Array:
        """[along or across, strip, p or q]: the flow in each strip's section per unit of wind."""
        return np.einsum("sax,dx->dsa", self.strips.axes, self.directions)

    @cached_property
    def distances(self) -> Array:
        return distances(self.strips.position)

    @cached_property
    def linearised(self) -> Linearised:
        """Expectations over Gaussian gusts. For pure drag and no across-wind gusts, the mean is a U² (1 + I²)."""
        along, along_weights = np.polynomial.hermite_e.hermegauss(5)
        across = np.linspace(-4, 4, 33)  # The points are evenly spaced, because polars have corners.
        weights = np.outer(along_weights, np.exp(-(across**2) / 2))
        weights /= weights.sum()
        steady, step = self.speed[:, None] * self.projections[ALONG], _SLOPE_STEP * self.speed
        gust_u, gust_v = self.sigma[..., None] * self.projections
        flow = steady + along[:, None, None, None] * gust_u + across[:, None, None] * gust_v
        forces = Linearised(
            np.tensordot(weights, self.strips.force(flow)),
            np.tensordot(weights, self.strips.slopes(flow, step)),
            self.strips.slopes(steady, step),
        )
        if any(np.isnan(values).any() for values in vars(forces).values()):
            raise self.uncovered_angles()
        return forces

    def uncovered_angles(self) -> InputError:
        rotor = checked_rotor(self.turbine)
        polar = next(polar for polar in blade_polars(rotor) if not is_full_circle(polar))
        p, q = self.projections[ALONG, self.strips.on_blade].T
        twists = np.array(rotor.twist_degrees or (0.0,))
        angles = (np.degrees(np.arctan2(q, p))[:, None] - parked_pitch(self.turbine, rotor) - twists + 180) % 360 - 180
        return InputError(
            f"turbine.rotor: the polar{f' {polar.name!r:.80}' if polar.name else ''} covers only "
            f"{polar.angle_degrees[0]:g}° to {polar.angle_degrees[-1]:g}°. At a yaw of {self.yaw_degrees:g}° the mean "
            f"angles of attack run from {angles.min():.0f}° to {angles.max():.0f}°, and gusts swing them further. "
            "Extend the polar to -180° and 180°; its angles are in degrees."
        )


def design_yaw(turbine: Turbine) -> float:
    """Without yaw control, a stall rotor is loaded most head-on and a feathered one side-on."""
    has_polars = turbine.rotor is not None and turbine.rotor.drag is None
    return 90.0 if turbine.control == "pitch" and has_polars else 0.0


def wind_of(case: Case) -> Wind:
    remedy = 'Add it, as in basic_speed = 34.0 and terrain = "II"; `simcore keys wind` lists the keys.'
    return needed(case.wind, "[wind]", remedy)


def storm_of(case: Case) -> Storm:
    """The storm of a case. It is remembered, because each formula and each step of a calibration asks again."""
    return _storm(wind_of(case), needed(case.turbine, "[turbine]"), outline_of(case))


_strips = lru_cache(maxsize=8)(build_strips)


@lru_cache(maxsize=64)
def _storm(wind: Wind, turbine: Turbine, outline: Outline) -> Storm:
    strips = _strips(turbine, outline, wind.air_density, wind.tower_points, wind.blade_points)
    hub_height = outline.hub - outline.surface
    speed, sigma = wind_at(wind, strips.position[:, 2] - outline.surface, hub_height)
    yaw = design_yaw(turbine) if wind.yaw_degrees is None else wind.yaw_degrees
    turbulence = components(wind, hub_height, float(speed[HUB]))
    return Storm(turbine, strips, yaw, hub_height, speed, np.outer([1, wind.lateral_ratio], sigma), turbulence)
