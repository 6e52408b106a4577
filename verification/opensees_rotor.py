"""A parked turbine with a beam for each blade, in OpenSeesPy. It shares no code with simcore's model.

It covers one tapered Euler tube on a fixed base, and blades given by stations. x is downwind and z is up.
"""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import openseespy.opensees as ops
from scipy.spatial.transform import Rotation

import simcore
from verification.opensees import start_linear_newmark

_STIFF = 1e4  # times the tower top's stiffness, for rigid links


class BladedModel:
    """`rayleigh` holds the factors on mass and stiffness, which act on everything."""

    def __init__(self, case: Any, rayleigh: tuple[float, float]) -> None:
        self.case, self.nodes, self.elements = case, 0, 0
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        self._build_tower()
        self._build_nacelle(self._build_blades())
        ops.rayleigh(rayleigh[0], 0.0, rayleigh[1], 0.0)

    def _node(self, point: Any, *masses: float) -> int:
        self.nodes += 1
        ops.node(self.nodes, *point)
        ops.mass(self.nodes, *masses, *[0.0] * (6 - len(masses)))
        return self.nodes

    def _beam(self, ends: tuple[int, int], local_z: Any, ea: float, gj: float, about_y: float, about_z: float) -> None:
        self.elements += 1
        ops.geomTransf("Linear", self.elements, *local_z)
        ops.element("elasticBeamColumn", self.elements, *ends, ea, 1.0, 1.0, gj, about_y, about_z, self.elements)

    def _link(self, node: int) -> None:
        stiffness = _STIFF * self.top_stiffness
        self._beam((self.top, node), (0.3, 0.9, 0.1), stiffness, stiffness, stiffness, stiffness)

    def _build_tower(self) -> None:
        tower = self.case.tower
        z = np.linspace(tower.elevation[0], tower.elevation[-1], tower.elements + 1)
        outer, wall = (np.interp((z[1:] + z[:-1]) / 2, tower.elevation, v) for v in (tower.diameter, tower.thickness))
        area = np.pi * wall * (outer - wall)
        inertia = area * (outer**2 + (outer - 2 * wall) ** 2) / 16
        mass, polar = (np.convolve(tower.density * v * np.diff(z), (0.5, 0.5)) for v in (area, 2 * inertia))
        for height, lumped, turning in zip(z, mass, polar, strict=True):
            self.top = self._node((0.0, 0.0, height), lumped, lumped, 0.0, 0.0, 0.0, turning)
        for node, bending in enumerate(tower.youngs_modulus * inertia, 1):
            self._beam((node, node + 1), (0, 1, 0), 1e3 * bending, bending / (1 + tower.poisson), bending, bending)
        self.top_stiffness = bending
        ops.fix(1, *[1] * 6)

    def _build_blades(self) -> tuple[np.ndarray, np.ndarray]:
        """Returns the blades' masses and their places."""
        rotor, blade, places = self.case.turbine.rotor, self.case.turbine.rotor.blade, []
        radius = np.linspace(blade.radius[0], blade.radius[-1], 49)
        density, flap, edge, twist = (
            np.interp((radius[1:] + radius[:-1]) / 2, blade.radius, values)
            for values in (blade.mass_per_length, blade.flap_stiffness, blade.edge_stiffness, blade.twist_degrees)
        )
        masses = np.convolve(density * np.diff(radius), (0.5, 0.5))
        for number in range(rotor.blades):
            angles = rotor.tilt_degrees, rotor.azimuth_degrees + 360 * number / rotor.blades, -rotor.cone_degrees
            turn = Rotation.from_euler("YXY", angles, degrees=True)
            points = turn.apply(np.outer(radius, [0, 0, 1])) + np.array(
                [-rotor.overhang, 0, self.case.turbine.hub_height]
            )
            nodes = [self._node(point, mass, mass, mass) for point, mass in zip(points, masses, strict=True)]
            self._link(nodes[0])
            for at, angle in enumerate(np.radians(rotor.pitch_degrees + twist)):
                flapwise = turn.apply([np.cos(angle), -np.sin(angle), 0.0])
                self._beam((nodes[at], nodes[at + 1]), flapwise, 1e13, 1e12, flap[at], edge[at])
            places.append(points)
        return np.tile(masses, rotor.blades), np.vstack(places)

    def _build_nacelle(self, blades: tuple[np.ndarray, np.ndarray]) -> None:
        """What is left of the case's rigid body without the blades: a mass, and two more that carry its Ixz."""
        turbine, (masses, places) = self.case.turbine, blades
        centre, rest = np.array([turbine.eccentricity, 0.0, turbine.mass_height]), turbine.mass - masses.sum()
        arms = places - centre
        offset = -(masses @ arms) / rest
        spread = (masses * arms.T) @ arms + rest * np.outer(offset, offset)
        moments = np.array([turbine.roll_inertia, turbine.rotary_inertia, turbine.yaw_inertia])
        moments -= np.trace(spread) - np.diag(spread)
        product = turbine.roll_yaw_inertia + spread[0, 2]
        pair, arm = abs(product) / 2, np.array([1.0, 0.0, -np.sign(product)])
        body, moments = rest - 2 * pair, np.maximum(moments - 2 * pair * np.array([1, 2, 1]), 0.0)
        self._link(self._node(centre + offset, body, body, body, *moments))
        for sign in (1, -1):
            self._link(self._node(centre + offset + sign * arm, pair, pair, pair))

    def frequencies(self, count: int) -> np.ndarray:
        return np.sqrt(ops.eigen(count)) / (2 * np.pi)

    def peak_base_moment(self, record: simcore.Record, step: float) -> float:
        """Under fore-aft shaking, from one call that keeps the envelopes of the tower's forces."""
        ops.timeSeries("Path", 1, "-dt", record.dt, "-values", *record.acceleration)
        ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
        ops.wipeAnalysis()
        start_linear_newmark("ProfileSPD")
        with tempfile.TemporaryDirectory() as folder:
            forces = Path(folder, "forces")
            ops.recorder("EnvelopeElement", "-file", str(forces), "-ele", *range(1, self.top), "localForce")
            if ops.analyze(round(record.duration / step), step):
                raise RuntimeError(f"OpenSees failed at {ops.getTime()} s")
            ops.wipe()
            return float(np.loadtxt(forces)[2, 5])


def rayleigh_factors(rigid_case: Any) -> tuple[float, float]:
    """Those that give the case's damping to the first two fore-aft modes of the rigid rotor."""
    omegas = 2 * np.pi * simcore.modes(rigid_case).summary["frequencies"][:2]
    return tuple(np.linalg.solve(np.transpose([0.5 / omegas, omegas / 2]), rigid_case.damping.ratios))
