"""The same tower in OpenSeesPy, built from the case's keys and sharing no code with simcore's model.

It covers one tapered tube on a fixed or sway-rocking base. The plane model serves a centred mass; an eccentric one, or
two directions, take the space frame, where z is vertical and the mass lies along x.
"""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import openseespy.opensees as ops

import simcore

GRAVITY = 9.80665
_TRANSFORMS = {"linear": "Linear", "p-delta": "PDelta", "large-displacement": "Corotational"}
_GROUND, _NACELLE, _FIRST_DAMPER = (
    9001,
    9002,
    9100,
)  # node tags; the tower's are 1 upward, and element i rises from node i


def start_linear_newmark(system: str = "BandSPD", constraints: str = "Plain") -> None:
    """Set up a transient analysis of the model in hand by the average-acceleration rule, factored once."""
    ops.constraints(constraints)
    ops.numberer("RCM")
    ops.system(system)
    ops.algorithm("Linear", "-factorOnce")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")


class Model:
    """`axes` are the shaken directions: 0 for fore-aft and 1 for side-to-side."""

    def __init__(self, case: Any, axes: Sequence[int] = (0,)) -> None:
        self.case, self.axes, self.geometry = case, axes, case.analysis.geometry
        self.space = tuple(axes) != (0,) or bool(case.turbine.eccentricity)
        self.count = case.tower.elements
        ops.wipe()
        ops.model("basic", "-ndm", 3 if self.space else 2, "-ndf", 6 if self.space else 3)
        ops.geomTransf(_TRANSFORMS[self.geometry], 1, *((0, 1, 0) if self.space else ()))
        self.weights: dict[int, float] = {}
        self._build_tower()
        self._build_support()
        if self.geometry != "linear":
            self._apply_gravity()
        self.periods = 2 * np.pi / np.sqrt(ops.eigen(8))
        self._add_damping()
        self._add_dampers()

    def _node(self, tag: int, x: float, z: float) -> None:
        ops.node(tag, *((x, 0.0, z) if self.space else (x, z)))

    def _mass(self, tag: int, mass: float, nodding: float = 0.0, rolling: float = 0.0, polar: float = 0.0) -> None:
        vertical = mass if self.geometry == "large-displacement" else 0.0
        ops.mass(tag, *((mass, mass, vertical, rolling, nodding, polar) if self.space else (mass, vertical, nodding)))
        self.weights[tag] = GRAVITY * mass

    def _beam(self, tag: int, ends: tuple[int, int], area: float, inertia: float, shear_area: float | None) -> None:
        young = self.case.tower.youngs_modulus
        shear = young / (2 + 2 * self.case.tower.poisson)
        if shear_area is None:
            section = (area, young, shear, 2 * inertia, inertia, inertia) if self.space else (area, young, inertia)
            ops.element("elasticBeamColumn", tag, *ends, *section, 1)
        else:
            rest = (2 * inertia, inertia, inertia, shear_area, shear_area) if self.space else (inertia, shear_area)
            ops.element("ElasticTimoshenkoBeam", tag, *ends, young, shear, area, *rest, 1)

    def _build_tower(self) -> None:
        tower, turbine = self.case.tower, self.case.turbine
        z = np.linspace(tower.elevation[0], tower.elevation[-1], self.count + 1)
        outer, wall = (np.interp((z[1:] + z[:-1]) / 2, tower.elevation, v) for v in (tower.diameter, tower.thickness))
        area = np.pi * wall * (outer - wall)
        inertia = area * (outer**2 + (outer - 2 * wall) ** 2) / 16
        density = tower.mass / (area @ np.diff(z)) if tower.mass else tower.density
        mass, polar = (np.convolve(density * v * np.diff(z), (0.5, 0.5)) for v in (area, 2 * inertia))
        for index, height in enumerate(z):
            self._node(index + 1, 0.0, height)
            self._mass(index + 1, mass[index], polar=polar[index])
        stiffening = 1.0 if self.geometry == "large-displacement" else 1e3  # only that geometry stretches
        for index in range(self.count):
            shear_area = area[index] / 2 if tower.element == "timoshenko" else None
            self._beam(index + 1, (index + 1, index + 2), stiffening * area[index], inertia[index], shear_area)
        rolling = turbine.rotary_inertia if turbine.roll_inertia is None else turbine.roll_inertia
        self.elements, top = list(range(1, self.count + 1)), self.count + 1
        if turbine.hub_height or turbine.eccentricity:
            self._node(_NACELLE, turbine.eccentricity, turbine.hub_height or z[-1])
            self._beam(top, (top, _NACELLE), 1e3 * area[-1], 1e4 * inertia[-1], None)
            lifted = 0.0 if self.geometry == "large-displacement" else turbine.mass * turbine.eccentricity**2
            self._mass(_NACELLE, turbine.mass, turbine.rotary_inertia + lifted, rolling, turbine.yaw_inertia)
        else:
            self._mass(top, mass[-1] + turbine.mass, turbine.rotary_inertia, rolling, polar[-1])

    def _build_support(self) -> None:
        footing = self.case.foundation
        if footing.type == "fixed":
            ops.fix(1, *[1] * (6 if self.space else 3))
            return
        self._node(_GROUND, 0.0, self.case.tower.elevation[0])
        ops.fix(_GROUND, *[1] * (6 if self.space else 3))
        ops.fix(1, *((0, 0, 1, 0, 0, 1) if self.space else (0, 1, 0)))
        self._mass(1, ops.nodeMass(1, 1) + footing.mass, footing.rotary_inertia, footing.rotary_inertia)
        ops.uniaxialMaterial("Elastic", 1, footing.sway_stiffness, footing.sway_damping)
        ops.uniaxialMaterial("Elastic", 2, footing.rocking_stiffness, footing.rocking_damping)
        materials, ways = ((1, 1, 2, 2), (1, 2, 4, 5)) if self.space else ((1, 2), (1, 3))
        ops.element("zeroLength", _GROUND, _GROUND, 1, "-mat", *materials, "-dir", *ways)

    def _apply_gravity(self) -> None:
        ops.timeSeries("Linear", 9)
        ops.pattern("Plain", 9, 9)
        for tag, weight in self.weights.items():
            ops.load(tag, *((0, 0, -weight, 0, 0, 0) if self.space else (0, -weight, 0)))
        self._solver()
        ops.integrator("LoadControl", 0.25)
        ops.analysis("Static")
        if ops.analyze(4):
            raise RuntimeError("OpenSees found no equilibrium under gravity")
        ops.loadConst("-time", 0.0)
        ops.wipeAnalysis()

    def _solver(self) -> None:
        """The fastest settings that we found for each geometry."""
        ops.constraints("Plain")
        ops.numberer("RCM")
        if self.geometry == "linear":
            ops.system("BandSPD")
            ops.algorithm("Linear", "-factorOnce")
        else:
            ops.system("BandGeneral" if self.space else "BandSPD")
            ops.test("NormDispIncr", 1e-8, 30)
            ops.algorithm("Newton")

    def _add_damping(self) -> None:
        omegas = 2 * np.pi / self.periods
        if self.space and not self.case.turbine.eccentricity:
            omegas = omegas[::2]  # they come in equal pairs
        elif self.space:  # Keep the modes that bend the shaken plane.
            masses = np.array([ops.nodeMass(tag) for tag in self.weights])
            shapes = np.array([[ops.nodeEigenvector(tag, mode + 1) for tag in self.weights] for mode in range(8)])
            omegas = omegas[(masses * shapes**2).sum(axis=1).argmax(axis=1) == self.axes[-1]]
        on_mass, on_stiffness = np.linalg.solve(
            np.transpose([0.5 / omegas[:2], omegas[:2] / 2]), self.case.damping.ratios
        )
        factors = (0.0, on_stiffness, 0.0) if self.geometry == "linear" else (0.0, 0.0, on_stiffness)
        ops.region(1, "-eleOnly", *self.elements, "-rayleigh", 0.0, *factors)
        ops.region(2, "-nodeOnly", *[tag for tag in self.weights if tag > 1], "-rayleigh", on_mass, 0.0, 0.0, 0.0)

    def _add_dampers(self) -> None:
        """Each on the tower node at its elevation, outside the regions of Rayleigh damping."""
        heights = np.linspace(self.case.tower.elevation[0], self.case.tower.elevation[-1], self.count + 1)
        self.dampers = []
        for tag, damper in enumerate(self.case.dampers, _FIRST_DAMPER):
            (node,) = np.flatnonzero(np.isclose(heights, damper.elevation)) + 1
            omega = 2 * np.pi * damper.frequency
            self._node(tag, 0.0, damper.elevation)
            ops.mass(tag, *((damper.mass, damper.mass, 0, 0, 0, 0) if self.space else (damper.mass, 0, 0)))
            ops.fix(tag, *((0, 0, 1, 1, 1, 1) if self.space else (0, 1, 1)))
            ops.uniaxialMaterial("Elastic", tag, damper.mass * omega**2, 2 * damper.damping * damper.mass * omega)
            ways = (1, 2) if self.space else (1,)
            ops.element("zeroLength", tag, int(node), tag, "-mat", *[tag] * len(ways), "-dir", *ways)
            self.dampers.append((tag, int(node)))

    def _start(self, records: Sequence[simcore.Record]) -> None:
        for axis, record in zip(self.axes, records, strict=True):
            ops.timeSeries("Path", axis + 1, "-dt", record.dt, "-values", *record.acceleration)
            ops.pattern("UniformExcitation", axis + 1, axis + 1, "-accel", axis + 1)
        ops.wipeAnalysis()
        self._solver()
        ops.integrator("Newmark", self.case.analysis.gamma, self.case.analysis.beta)
        ops.analysis("Transient")

    def peaks(self, records: Sequence[simcore.Record], step: float) -> dict[str, float]:
        """Peak changes from the state at rest, as resultants of the shaken directions."""
        self._start(records)
        rest, readings = self._readings(), []
        for _ in range(round(records[0].duration / step)):
            if ops.analyze(1, step):
                raise RuntimeError(f"OpenSees failed at {ops.getTime()} s")
            readings.append(self._readings())
        time = step * np.arange(1, len(readings) + 1)
        changes = np.array(readings) - rest
        changes[:, 3] += np.transpose([np.interp(time, record.time, record.acceleration) for record in records])
        names = ("base_shear", "base_moment", "top_displacement", "top_acceleration", "torsion")
        peaks = dict(zip(names, np.linalg.norm(changes, axis=2).max(axis=0)[: len(names)], strict=True))
        if self.dampers:
            peaks["damper_stroke"] = np.linalg.norm(changes[:, len(names) :], axis=2).max()
        return {
            name: peak
            for name, peak in peaks.items()
            if name != "torsion" or (1 in self.axes and self.case.turbine.eccentricity)
        }

    def _readings(self) -> np.ndarray:
        """[quantity, shaken axis]. Local y of a vertical element is global x in space, and local z is global y."""
        force, top = ops.eleResponse(1, "localForce"), self.count + 1
        shear, moment = ((force[1], force[2]), (force[5], force[4])) if self.space else ((force[1],), (force[2],))
        readings = (shear, moment, ops.nodeDisp(top), ops.nodeAccel(top), (0.0, force[3]))
        strokes = [np.subtract(ops.nodeDisp(tag), ops.nodeDisp(node)) for tag, node in self.dampers]
        return np.array([[reading[axis] for axis in self.axes] for reading in (*readings, *strokes)])

    def envelope_run(self, record: simcore.Record, step: float) -> float:
        """The peak base moment of a plane model, from one call that keeps the same envelopes as simcore does."""
        self._start([record])
        with tempfile.TemporaryDirectory() as folder:
            nodes, forces = range(1, self.count + 2), Path(folder, "forces")
            ops.recorder(
                "EnvelopeElement", "-file", str(forces), "-precision", 10, "-ele", *self.elements, "localForce"
            )
            ops.recorder("EnvelopeNode", "-file", f"{folder}/displacement", "-node", *nodes, "-dof", 1, "disp")
            if ops.analyze(round(record.duration / step), step):
                raise RuntimeError(f"OpenSees failed at {ops.getTime()} s")
            ops.wipe()
            return float(np.loadtxt(forces)[2, 2])
