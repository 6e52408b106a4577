"""The storm kernel against a dense solver that has its own geometry and forces."""

import numpy as np
import pytest
from scipy.linalg import block_diag, lu_factor, lu_solve
from scipy.spatial.transform import Rotation

import simcore
from simcore.dynamics.forces.air import RAMP, Gusts
from simcore.dynamics.forces.wind_coupling import beam_stability
from simcore.dynamics.recorders import Keeping
from simcore.dynamics.runs import Run
from simcore.dynamics.time_history import time_histories
from simcore.formulas.weather.gust_response import gust_response
from simcore.loads.storm import ACROSS, ALONG, storm_of
from simcore.loads.turbulence import GustField
from simcore.numerics.lanes import LANES
from simcore.simulation.model import parked_structure
from simcore.simulation.peaks import moment_statistics

ANGLES = np.linspace(-180, 180, 721)
CHORD, DIAMETER, PITCH, AZIMUTH, YAW, LEAD_IN = 1.2, 2.0, 50.0, 20.0, 35.0, 10.0
TILT, CONE, OVERHANG = 6.0, 4.0, 2.5


def lift(alpha):
    return np.sin(2 * alpha) + 0.2


def drag(alpha):
    return 0.1 + 1.3 * np.sin(alpha) ** 2


def awkward_case(**changes):
    """Yawed, pitched, tilted, coned, eccentric, with a raised hub, on springs."""
    polar = {
        "angle_degrees": list(ANGLES),
        "lift": list(lift(np.radians(ANGLES))),
        "drag": list(drag(np.radians(ANGLES))),
    }
    rotor = {"radius": [2, 16], "chord": [CHORD] * 2, "twist_degrees": [10, 10], "polar": polar}
    leaning = {"tilt_degrees": TILT, "cone_degrees": CONE, "overhang": OVERHANG}
    springs = {"sway_stiffness": 1e8, "sway_damping": 1e5, "rocking_stiffness": 2e9, "rocking_damping": 1e6}
    case = {
        "turbine.rotor": rotor | {"pitch_degrees": PITCH - 10, "azimuth_degrees": AZIMUTH} | leaning,
        "turbine.nacelle": {"area": 6.0, "drag": 1.0},
        "turbine.hub_height": 38.0,
        "turbine.eccentricity": 0.8,
        "turbine.rotary_inertia": 1e5,
        "turbine.yaw_inertia": 1e5,
        "tower.diameter": [DIAMETER] * 2,
        "tower.elements": 4,
        "foundation": {"type": "sway-rocking", "mass": 1e5, **springs},
        "wind": {"basic_speed": 40, "terrain": "III", "yaw_degrees": YAW, "duration": 60, "tower_points": 4},
        "wind.blade_points": 2,
    }
    return simcore.load_case("stall-400kw", case | changes)


def kernel_history(case, substeps):
    storm, system = storm_of(case), parked_structure(case).system
    gusts = GustField(storm.turbulence, storm.strips.position).records(1, [0], LANES)
    run = Run("record", system, (Gusts(storm, gusts, 0, LEAD_IN),), 0.05, substeps, 0.0, 60.0)
    return time_histories([run], case.analysis, Keeping(sections=(0,), heading_degrees=YAW))[0], gusts


def dense_history(case, gusts):
    """Trapezoidal rule, iterated to convergence, with the forces from three-dimensional vectors and angles."""
    storm, planes = storm_of(case), parked_structure(case).planes
    free = np.concatenate([plane.free.ravel() for plane in planes])
    mass, damping, stiffness = (
        block_diag(*(getattr(plane, name).sparse().toarray() for plane in planes))[np.ix_(free, free)]
        for name in ("mass", "damping", "stiffness")
    )
    angles = [(TILT, AZIMUTH + turn, -CONE) for turn in np.repeat([0, 120, 240], 2)]
    turned = Rotation.from_euler("YXY", angles, degrees=True)
    downwind, travel, span = map(turned.apply, ([1, 0, 0], [0, -1, 0], [0, 0, 1]))  # clockwise, seen from upwind
    arms = np.vstack(([0, 0, 0], span * np.tile([5.5, 12.5], 3)[:, None])) + np.array([0, 0, 2.0])
    arms[1:, 0] -= OVERHANG
    moves = np.zeros((11, 3, 25))  # strip, xyz, freedom: 5 nodes × 2 fore-aft, then 5 × 3 sideways
    moves[:7, 0, 8] = moves[:7, 1, 22] = 1
    moves[:7, :, 9], moves[:7, :, 23] = np.cross([0, 1, 0], arms), np.cross([-1, 0, 0], arms)
    moves[:7, :, 24] = np.cross([0, 0, 1], arms)
    for element in range(4):
        moves[7 + element, 0, [2 * element, 2 * element + 2]] = 0.5
        moves[7 + element, 1, [10 + 3 * element, 13 + 3 * element]] = 0.5
    moves = moves[..., free]
    cos, sin = np.cos(np.radians(YAW)), np.sin(np.radians(YAW))
    along, across = np.array([cos, sin, 0]), np.array([-sin, cos, 0])

    def load(sample, strength, velocity):
        u, v = (strength * storm.sigma[n] * gusts[n][sample, :, 0] for n in (0, 1))
        flow = np.outer(storm.speed + u, along) + np.outer(v, across) - moves @ velocity
        flow[1:7] -= span * np.sum(flow[1:7] * span, axis=1)[:, None]
        pressure = 0.61 * np.linalg.norm(flow, axis=1)[:, None]
        force = pressure * flow * np.array([6.0] + [0] * 6 + [0.6 * DIAMETER * 9] * 4)[:, None]
        alpha = np.arctan2(np.sum(flow[1:7] * downwind, axis=1), -np.sum(flow[1:7] * travel, axis=1))[
            :, None
        ] - np.radians(PITCH)
        force[1:7] = CHORD * 7 * pressure[1:7] * (drag(alpha) * flow[1:7] + lift(alpha) * np.cross(flow[1:7], span))
        return np.einsum("sxf,sx->f", moves, force)

    h, lead = 0.05, round(LEAD_IN / 0.05)
    v = np.zeros(free.sum())
    before = load(0, 0.0, v)
    u, solver, moments = (
        np.linalg.solve(stiffness, before),
        lu_factor(4 / h**2 * mass + 2 / h * damping + stiffness),
        [],
    )
    for sample in range(-lead, 1200):
        new_v = v
        for _ in range(8):
            now = load(sample, min((sample + lead + 1) * h / RAMP, 1), new_v)
            change = lu_solve(solver, before + now - 2 * stiffness @ u + 4 / h * mass @ v)
            new_v = 2 * change / h - v
        u, v, before = u + change, new_v, now
        full = np.zeros(25)
        full[free] = u
        x, y = (p.section_forces(q.reshape(5, -1))[0, 1] for p, q in zip(planes, np.split(full, [10]), strict=True))
        moments.append((cos * x + sin * y, cos * y - sin * x))
    return np.array(moments[lead:])


def test_history_and_statistics_match_a_dense_nonlinear_solver():
    case = awkward_case()
    found, gusts = kernel_history(case, 1)
    expected = dense_history(case, gusts)
    assert np.abs(found.sections[0][:, 1::2] - expected).max() < 2e-4 * np.abs(expected).max()
    x, y = expected.T
    statistics = {
        "mean": x.mean(),
        "std": x.std(),
        "skewness": np.mean((x - x.mean()) ** 3) / x.std() ** 3,
        "across_mean": y.mean(),
        "across_std": y.std(),
        "correlation": np.corrcoef(x, y)[0, 1],
    }
    assert moment_statistics(found.sections[0]) == pytest.approx(statistics, rel=1e-3, abs=1e-3)
    peaks = [plane["moment"][0] for plane in (*found.plane_peaks.values(), found.peaks)]
    assert peaks == pytest.approx([np.abs(x).max(), np.abs(y).max(), np.hypot(x, y).max()], rel=2e-4)


def test_the_step_converges_at_second_order():
    coarse, fine, finest = (
        kernel_history(awkward_case(), substeps)[0].sections[0][:, 1::2] for substeps in (8, 16, 32)
    )
    assert np.std(coarse - fine) / np.std(fine - finest) == pytest.approx(4, rel=0.15)


@pytest.mark.parametrize("inertia", [0.0, 1e4])
def test_a_large_light_rotor_without_structural_damping_stays_stable(inertia):
    changes = {"turbine.rotary_inertia": inertia, "damping.ratios": [0, 0], "turbine.rotor.polar": None}
    changes |= {"turbine.rotor.drag": 1.5, "turbine.rotor.chord": [8, 8], "turbine.rotor.radius": [2, 34]}
    case = awkward_case(**changes)
    coarse, fine = (kernel_history(case, substeps)[0].sections[0][:, 1::2] for substeps in (1, 8))
    assert coarse.std(axis=0) == pytest.approx(fine.std(axis=0), rel=0.03)


def test_complex_modes_give_the_formulas_damping():
    case = simcore.load_case("stall-400kw", {"turbine.rotor.polar": None, "turbine.rotor.drag": 1.3})
    structure = parked_structure(case)
    response = gust_response(case, structure.modes)
    assert response.aerodynamic_damping(ACROSS) < response.aerodynamic_damping(ALONG) / 2
    found = beam_stability(storm_of(case), structure.system)
    assert found.damping_ratio == pytest.approx(0.008 + response.aerodynamic_damping(ACROSS), rel=0.08)


def test_a_feathered_blade_pulls_the_way_it_is_twisted():
    """One upright blade, pitched 80° in a head-on wind, meets it at +10°: its lift drives it to the right."""
    rotor = {"blades": 1, "radius": [2, 16], "chord": [1, 1], "pitch_degrees": 80, "polar": {"max_drag": 1.3}}
    storm = storm_of(simcore.load_case("stall-400kw", {"turbine.rotor": rotor}))
    force = storm.strips.force(storm.speed[:, None] * storm.projections[ALONG])[1] @ storm.strips.axes[1]
    assert force[1] < -10 * force[0] < 0
