"""The pile's time histories against other ways of solving the same model."""

from functools import partial

import numpy as np
import pytest
from pytest import approx

import simcore
from simcore.dynamics.forces.sampled import GroundMotion
from simcore.dynamics.runs import Run
from simcore.dynamics.solvers.frequency_response import fourier_response, transfer_functions
from simcore.simulation.builder import ModelBuilder
from simcore.soil.propagation import relative_transfer, transfer
from simcore.soil.site_response import free_field
from simcore.structure.steady import embedded

ALL_SPRINGS = {
    "foundation.springs": "thin-layer",
    "foundation.shear_springs": True,
    "foundation.rotational_springs": True,
}
TWISTING = {"turbine.eccentricity": 2.0, "turbine.yaw_inertia": 1e7, "turbine.hub_height": 100.0}


def supported_on(case):
    builder = ModelBuilder(case, case.shaking_directions)
    return builder, builder.supported_models(builder.small_strain)[0]


@pytest.mark.parametrize(
    "changes", [{}, ALL_SPRINGS | TWISTING | {"earthquake.direction": "both", "analysis.geometry": "p-delta"}]
)
def test_newmark_agrees_with_the_frequency_domain(small_case, burst, changes):
    case = small_case.replace(changes | {"soil.properties": "small-strain"})
    builder, supported = supported_on(case)
    records, depths = [burst(seed) for seed in range(len(supported.planes))], builder.shaft.depths[::-1]
    plane = supported.planes[0]
    stiffness, damping = (embedded(part, len(depths)) for part in (plane.support_stiffness, plane.support_damping))

    def excitation(omegas):
        ground, relative = relative_transfer(supported.column, omegas, depths, False)
        soil = stiffness + np.multiply.outer(1j * omegas, damping)
        return soil, np.einsum("fiaj,jf->fia", soil[..., 0], relative), ground

    acceleration = np.stack([record.acceleration for record in records], axis=1)
    wanted = fourier_response(
        Run("", supported.system, (GroundMotion(0.01, acceleration),), 0.01), excitation, 200.0
    ).peaks
    result = simcore.seismic(case, records=records)
    for name in {"shear", "moment", "torque", "displacement", "acceleration"} & set(wanted):
        assert result.arrays[f"profile_{name}"].values[0] == approx(wanted[name], abs=0.01 * wanted[name].max())


def test_a_record_with_an_offset_does_not_jolt_the_pile(linear_case, burst):
    plain, offset = (simcore.Record("record", 0.01, burst().acceleration + shift) for shift in (0.0, 0.02))
    found = simcore.seismic(linear_case, records=[plain, offset]).arrays["profile_acceleration"].values
    assert found[1] == approx(found[0], abs=0.1)


def test_the_coupled_model_solves_the_equation_in_absolute_displacements(small_case):
    builder, supported = supported_on(small_case.replace({"foundation.springs": "thin-layer-3d"}))
    plane, impedance, depths = supported.planes[0], supported.impedance, builder.shaft.depths
    omegas, count = 2 * np.pi * np.array([0.37, 1.9, 7.7]), 2 * len(depths)
    found = transfer_functions(
        supported.system, "fore-aft", omegas, partial(impedance.excitation, supported.column, False)
    )
    stiffness = plane.stiffness.sparse().toarray() - plane.support_stiffness.sparse().toarray()
    damping, translation = (
        plane.damping.sparse().toarray() - plane.support_damping.sparse().toarray(),
        supported.system.ground_shape("fore-aft"),
    )
    to_depth = np.kron(np.eye(len(depths))[::-1], np.diag([1, -1]))
    for index, (omega, filled, outer) in enumerate(zip(omegas, *impedance.at(omegas), strict=True)):
        *field, base = transfer(supported.column, np.array([omega]), np.append(depths, 18.0), False)[:, 0]
        matrix = stiffness + 1j * omega * damping - omega**2 * plane.mass.sparse().toarray()
        matrix[:count, :count] += to_depth.T @ outer.reshape(count, count) @ to_depth
        load = 1j * omega * damping @ translation * base
        load[:count] += to_depth.T @ filled.reshape(count, count) @ np.kron(field, [1, 0])
        assert found["acceleration", "fore-aft"][index] == approx(np.linalg.solve(matrix, load)[::2], rel=1e-5)


def test_penzien_model_agrees_with_opensees_under_multiple_support_excitation(linear_case, burst):
    ops = pytest.importorskip("openseespy.opensees")
    from verification.opensees import start_linear_newmark

    case, record = linear_case.replace({"analysis.time_step": 0.0025}), burst()
    builder, supported = supported_on(case)
    chain, sections, depths = builder.chain, builder.chain.sections, builder.shaft.depths
    ground, displacement, velocity = free_field(supported.column, depths, 0.01, record.acceleration[:, None], False, 4)
    displacement, velocity = displacement.astype(float), velocity.astype(float)
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    masses, inertias = chain.mass + chain.added_mass, chain.rotary_inertia.copy()
    masses[-1] += 178000.0
    inertias[-1] += 1.75e7
    for node, elevation in enumerate(chain.elevation):
        ops.node(node + 1, 0.0, elevation, "-mass", masses[node], 0.0, inertias[node])
        ops.fix(node + 1, 0, 1, 0)
    beams = range(1, chain.nodes)
    for beam, bending, shear in zip(beams, sections.bending_stiffness, sections.shear_stiffness, strict=True):
        ops.element("ElasticTimoshenkoBeam", beam, beam, beam + 1, 1.0, 1.0, 1.0, bending, shear, 1)
    # The supports follow the free field relative to bedrock, whose own acceleration is a uniform excitation.
    ops.timeSeries("Path", 1, "-dt", 0.0025, "-values", *ground[:, 0])
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.pattern("MultipleSupport", 2)
    for index, depth in enumerate(depths):
        tag = 1000 + index
        ops.node(tag, 0.0, -depth)
        ops.fix(tag, 0, 1, 1)
        ops.uniaxialMaterial("Elastic", tag, supported.springs.ka[index], supported.springs.ca[index])
        ops.element("zeroLength", tag, tag, chain.ground + 1 - index, "-mat", tag, "-dir", 1)
        for series, values in ((tag, displacement), (tag + 1000, velocity)):
            ops.timeSeries("Path", series, "-dt", 0.0025, "-values", 0.0, *values[1:, index, 0])
        ops.groundMotion(tag, "Plain", "-disp", tag, "-vel", tag + 1000)
        ops.imposedMotion(tag, 1, tag)
    ops.region(
        1, "-ele", *beams, "-rayleigh", supported.planes[0].rayleigh[0], supported.planes[0].rayleigh[1], 0.0, 0.0
    )
    start_linear_newmark("BandGeneral", "Transformation")
    peaks = np.zeros((2, 3))
    for _ in range(4 * (record.samples - 2)):
        ops.analyze(1, 0.0025)
        peaks = np.maximum(peaks, np.abs([ops.eleForce(node + 1)[:3] for node in (chain.tower_base, chain.ground)]))
    ops.wipe()
    result = simcore.seismic(case, records=record)
    found = [result.reference[f"{at}_{name}"].value for at in ("base", "seabed") for name in ("shear", "moment")]
    assert found == approx(peaks[:, [0, 2]].ravel(), rel=0.01)
