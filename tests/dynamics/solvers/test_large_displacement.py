import numpy as np
import pytest
from scipy.integrate import solve_bvp
from towers import EI, FOOTING, HEIGHT, INERTIA, noise, peaks, uniform

import simcore
from simcore.dynamics.forces.sampled import GroundMotion
from simcore.dynamics.recorders import Keeping, Recording
from simcore.dynamics.runs import Run
from simcore.dynamics.solvers import exact_beam as slots
from simcore.dynamics.solvers.large_displacement import ExactModel, LargeDisplacement
from simcore.simulation.model import supported_structure

LARGE = {"analysis.geometry": "large-displacement"}
G = 9.80665


def tip_under(load, changes=None):
    """The top node's freedoms under a dead load there, without gravity. The beam neither shears nor stretches."""
    inextensible = {"tower.element": "euler", "tower.elements": 60, "tower.axial_stiffness": [1e13, 1e13]}
    planes = supported_structure(uniform(LARGE | inextensible | (changes or {})), ("fore-aft",)).planes
    forces = np.zeros((61, 6))
    forces[-1] = load
    return ExactModel([planes]).settle(0.0, forces)[-1]


@pytest.mark.parametrize("load", [1.0, 10.0])
@pytest.mark.parametrize("bearing", [0.0, 0.7])
def test_elastica_under_an_end_load(load, bearing):
    def slopes(_, y):
        return np.vstack((y[1], -load * np.cos(y[0]), np.sin(y[0]), np.cos(y[0])))

    arc = np.linspace(0, 1, 50)
    guess = np.vstack((arc, 1 - arc, arc / 2, arc / 2))
    angle, _, across, along = solve_bvp(slopes, lambda a, b: [a[0], b[1], a[2], a[3]], arc, guess, tol=1e-8).y[:, -1]
    force = load * EI / HEIGHT**2
    ux, slope_x, uy, slope_y, twist, uz = tip_under([force * np.cos(bearing), 0, force * np.sin(bearing), 0, 0, 0])
    found = (np.hypot(ux, uy) / HEIGHT, 1 + uz / HEIGHT, 4 * np.arctan(np.hypot(slope_x, slope_y) / 4))
    assert found == pytest.approx((across, along, angle), rel=5e-4)
    assert (np.arctan2(uy, ux), twist) == pytest.approx((bearing, 0), abs=1e-8)


def test_an_end_torque_twists_the_tube_by_its_closed_form():
    twist = tip_under([0, 0, 0, 0, 205e9 / 2.6 * 2 * INERTIA / HEIGHT, 0])[4]
    assert 4 * np.arctan(twist / 4) == pytest.approx(1, rel=1e-4)


def test_energy_is_conserved_in_a_wide_undamped_swing():
    case = uniform(
        LARGE | {"damping.ratios": [0, 0], "turbine.hub_height": 53.0, "turbine.eccentricity": 1.0, "tower.elements": 8}
    )
    system, push = supported_structure(case, ("fore-aft", "side-to-side")).system, np.zeros((201, 2))
    push[:100, 0], push[100:200, 1] = 100 * np.hanning(100), 60 * np.hanning(100)
    beam = LargeDisplacement(
        [Run("", system, (GroundMotion(0.01, push),), 0.01, 20)], case.analysis, Recording(system, Keeping())
    )
    chain = system.chain
    variables, nodes = beam.model.variables[..., 0], chain.nodes

    def energy():
        x, v = variables[:, slots.VALUE], variables[:, slots.RATE]
        kinetic = chain.mass @ (v[:nodes, [0, 2, 5]] ** 2).sum(axis=1) + chain.polar_inertia @ v[:nodes, 4] ** 2
        strain = chain.lengths @ (beam.model.beam.elements[:, slots.RIGIDITY] * x[nodes:-1] ** 2).sum(axis=1)
        height = chain.mass @ x[:nodes, 5] + 6e4 * x[-1, 2]
        return (kinetic + 6e4 * v[-1] @ v[-1] + strain) / 2 + G * height

    at_rest, energies = energy(), []
    beam.advance(0, 200)
    for start in range(200, 640, 37):
        energies.append(energy() - at_rest)
        beam.advance(start, start + 37)
    assert beam.response(0).peaks["displacement"][-1] > 0.15 * HEIGHT
    assert energies == pytest.approx([energies[0]] * 12, rel=1e-3)


@pytest.mark.parametrize("direction", ["fore-aft", "side-to-side"])
def test_small_motion_about_the_gravity_state_is_p_delta(direction):
    changes = {"turbine.mass": 3e5, "turbine.hub_height": 53.0, "turbine.rotary_inertia": 1e6, "foundation": FOOTING}
    changes |= {"earthquake.direction": direction, "damping.fore_aft": [0.01, 0.05], "damping.aerodynamic": 0.03}
    exact, linearised = (
        peaks(simcore.seismic(uniform(changes | {"analysis.geometry": name}), records=noise(samples=1500, pga=0.01)))
        for name in ("large-displacement", "p-delta")
    )
    for name, values in linearised.items():
        assert exact[name] == pytest.approx(values, rel=0.002)


def test_a_failed_step_is_subdivided():
    violent = simcore.Record("violent", 0.5, [0, 150, 0, 0, 0])
    coarse, fine = (
        simcore.seismic(uniform(LARGE | {"analysis.time_step": h, "earthquake.ring_down": 0.0}), records=violent)
        for h in (0.5, 0.005)
    )
    assert any("violent: some steps converged only once subdivided" in warning for warning in coarse.warnings)
    assert coarse.reference["top_displacement"].value == pytest.approx(
        fine.reference["top_displacement"].value, rel=0.3
    )


def test_a_final_failure_names_the_wave_time_and_residual(cli, tmp_path):
    np.savetxt(tmp_path / "absurd.txt", noise(pga=1e8).acceleration)
    flags = ["--record", "absurd.txt", "--dt", 0.01, "--unit", "m/s2", "--out", "out"]
    run = cli("seismic", "onshore-500kw", "--set", "analysis.geometry=large-displacement", *flags)
    assert run.status == 1
    assert "absurd.txt: no equilibrium at 0." in run.err
    assert "residual" in run.err
    assert "nan" not in run.err
    assert not (tmp_path / "out").exists()


def test_an_overhang_that_stretches_the_tower_is_warned_of():
    def warned(changes):
        result = simcore.seismic(uniform({"turbine.eccentricity": 3.0} | changes), records=noise())
        return any("overhanging" in warning for warning in result.warnings)

    fore_aft = {"earthquake.direction": "fore-aft"}
    assert [warned(fore_aft), warned({}), warned(fore_aft | LARGE)] == [True, False, False]
