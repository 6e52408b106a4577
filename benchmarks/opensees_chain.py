"""A clamped chain's own sections and masses in OpenSeesPy, with only the freedoms that one direction moves."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import openseespy.opensees as ops

import simcore
from simcore.simulation.builder import ModelBuilder
from verification.opensees import start_linear_newmark

_STIFF = 1e4  # the link to the nacelle's mass, over the stiffest section


def peak_base_moment(case: simcore.Case, direction: Any, record: simcore.Record) -> float:
    """Fore-aft is a plane frame. Side-to-side is a space frame that bends along y and twists."""
    (plane,) = ModelBuilder(case, (direction,)).supported_models(None)[0].planes
    chain, top, sections, in_space = plane.chain, plane.chain.top, plane.chain.sections, direction == "side-to-side"
    ops.wipe()
    ops.model("basic", "-ndm", 2 + in_space, "-ndf", 6 if in_space else 3)
    ops.geomTransf("Linear", 1, *(0, 1, 0) * in_space)

    def add_node(tag: int, x: float, z: float, mass: float, bending: float, polar: float) -> None:
        ops.node(tag, *((x, 0.0, z) if in_space else (0.0, z)))
        ops.mass(tag, *((0.0, mass, 0.0, bending, 0.0, polar) if in_space else (mass, 0.0, bending)))
        ops.fix(tag, *(held or int(tag == 0) for held in ((1, 0, 1, 0, 1, 0) if in_space else (0, 1, 0))))

    def add_beam(tag: int, bending: float, shear: float, twist: float) -> None:
        rest = (twist, bending, bending, shear, shear) if in_space else (bending, shear)
        ops.element("ElasticTimoshenkoBeam", tag, tag - 1, tag, 1.0, 1.0, 1.0, *rest, 1)

    nodal = zip(chain.elevation, chain.mass + chain.added_mass, chain.rotary_inertia, chain.polar_inertia, strict=True)
    for tag, values in enumerate(nodal):
        add_node(tag, 0.0, *values)
    inertia = top.roll_inertia if in_space else top.nodding_inertia + top.mass * top.eccentricity**2
    add_node(chain.nodes, top.eccentricity, chain.elevation[-1] + top.rise, top.mass, inertia, top.yaw_inertia)
    stiffness = np.column_stack((sections.bending_stiffness, sections.shear_stiffness, sections.torsional_stiffness))
    for tag, values in enumerate([*stiffness, _STIFF * stiffness.max(axis=0)], 1):
        add_beam(tag, *values)
    ops.rayleigh(plane.rayleigh[0], 0.0, plane.rayleigh[1], 0.0)
    ops.timeSeries("Path", 1, "-dt", record.dt, "-values", *record.acceleration)
    ops.pattern("UniformExcitation", 1, 1 + in_space, "-accel", 1)
    start_linear_newmark()
    with tempfile.TemporaryDirectory() as folder:
        forces, step = Path(folder, "forces"), case.analysis.time_step or record.dt
        last = chain.nodes - 1
        ops.recorder("EnvelopeElement", "-file", str(forces), "-precision", 10, "-eleRange", 1, last, "force")
        ops.recorder("EnvelopeNode", "-file", f"{folder}/sway", "-nodeRange", 0, last, "-dof", 1 + in_space, "disp")
        if ops.analyze(round(record.duration / step), step):
            raise RuntimeError(f"OpenSees failed at {ops.getTime()} s")
        ops.wipe()
        return float(np.loadtxt(forces)[2].reshape(chain.nodes - 1, -1)[chain.tower_base, 2 + in_space])
