"""A monopile on p-y springs beside OpenSeesPy, and the time and memory of an ensemble with site response."""

import tempfile
from pathlib import Path

import numpy as np

import simcore
from benchmarks.harness import Budget, Comparison, measure_command, race
from benchmarks.newmark import matched_records
from simcore.case.model import needed
from simcore.simulation.builder import ModelBuilder

MODEL, STEP = "monopile-3mw-p-y", 0.0025
_FAR_END = 1000  # added to a node's tag for the far end of its spring


def run() -> list[Comparison | Budget]:
    case = simcore.load_case(MODEL, {"soil": None, "analysis.time_step": STEP, "earthquake.ring_down": 0.0})
    records, command = matched_records(36, 30), ("seismic", MODEL, "--workers", "2")
    comparison = race(
        "Monopile on p-y springs",
        "OpenSeesPy",
        target=200,
        ours=lambda: simcore.seismic(case, records=records).reference["seabed_moment"].values[0],
        theirs=lambda: _opensees_seabed_moment(case, records[0]),
        difference=lambda ours, theirs: np.abs(ours / theirs - 1),
        tolerance=0.005,
        our_units=len(records),
    )
    measure_command(*command, "--waves", "1")  # compiles the kernels
    return [comparison, *measure_command(*command).budgets("Monopile, 35 waves, p-y", seconds=20, megabytes=1000)]


def _opensees_seabed_moment(case: simcore.Case, record: simcore.Record) -> float:
    """The same mesh, step and elastic-plastic elements, solved by Newton's method."""
    import openseespy.opensees as ops

    builder = ModelBuilder(case, ("fore-aft",))
    chain, curves = builder.chain, needed(builder.curves, "foundation.p_y")
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    masses, inertias = chain.mass + chain.added_mass, chain.rotary_inertia.copy()
    masses[-1] += chain.top.mass
    inertias[-1] += chain.top.nodding_inertia
    for node, elevation in enumerate(chain.elevation):
        ops.node(node + 1, 0.0, elevation, "-mass", masses[node], 0.0, inertias[node])
        ops.fix(node + 1, 0, 1, 0)
    beams, sections = range(1, chain.nodes), chain.sections
    for beam, bending, shear in zip(beams, sections.bending_stiffness, sections.shear_stiffness, strict=True):
        ops.element("ElasticTimoshenkoBeam", beam, beam, beam + 1, 1.0, 1.0, 1.0, bending, shear, 1)
    for index in np.flatnonzero(curves.capacity).tolist():
        node = chain.ground + 1 - index
        tag, used = _FAR_END + node, np.flatnonzero(curves.stiffness[index]).tolist()
        for element in used:
            constants = curves.stiffness[index, element], curves.yields[index, element]
            ops.uniaxialMaterial("ElasticPP", 100 * tag + element, *constants)
        ops.uniaxialMaterial("Parallel", tag, *(100 * tag + element for element in used))
        ops.node(tag, 0.0, -curves.depths[index])
        ops.fix(tag, 1, 1, 1)
        ops.element("zeroLength", tag, tag, node, "-mat", tag, "-dir", 1)
    on_mass, on_stiffness = builder.supported_models(None)[0].planes[0].rayleigh
    ops.region(1, "-ele", *beams, "-rayleigh", on_mass, on_stiffness, 0.0, 0.0)
    ops.timeSeries("Path", 1, "-dt", record.dt, "-values", *record.acceleration)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandSPD")
    ops.test("NormDispIncr", 1e-7, 30)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    with tempfile.TemporaryDirectory() as folder:
        forces = Path(folder, "forces")
        ops.recorder("EnvelopeElement", "-file", str(forces), "-precision", 10, "-ele", *beams, "force")
        if ops.analyze(round(record.duration / STEP), STEP):
            raise RuntimeError(f"OpenSees failed at {ops.getTime()} s")
        ops.wipe()
        return float(np.loadtxt(forces)[2, 6 * chain.ground + 2])
