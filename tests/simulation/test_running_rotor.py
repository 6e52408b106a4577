"""The running rotor: momentum theory, whirl, the time loop, the rules, and what is refused."""

import numpy as np
import pytest

import simcore
from simcore.case.structure.rotor import Rotor
from simcore.formulas.seismic.operating import RULES
from simcore.loads.running_rotor import rotor_air
from simcore.simulation.model import supported_structure
from simcore.structure.matrices import DIRECTIONS
from simcore.structure.steady import steady_response

RATED = {"wind_speed": 11.4, "rpm": 12.1}
CURVE = {"wind_speed": [4.0, 10.0, 25.0], "thrust": [1e5, 7e5, 2.5e5]}


def running(changes=(), **operation):
    keys = {"turbine.rotor.flexible": True, "tower.elements": 20, "operation": RATED | operation}
    return simcore.load_case("nrel-5mw", keys | dict(changes))


@pytest.mark.parametrize("elements", [12, 20, 33])
def test_planes_of_one_frequency_each_keep_their_own_damping(elements):
    changes = {"turbine.eccentricity": 0.0, "tower.elements": elements, "operation": RATED | {"thrust_curve": CURVE}}
    case = simcore.load_case("onshore-2mw", changes)
    for direction in DIRECTIONS:
        result = simcore.modes(case.replace({"earthquake.direction": direction}))
        modes, expected = result.modes, result.summary["operation"][direction.replace("-", "_") + "_damping"]
        assert modes.periods[0] == pytest.approx(modes.periods[1], rel=1e-8)
        shaken = np.argmax(modes.effective_mass_ratios[:2])
        assert modes.effective_mass_ratios[1 - shaken] < 1e-4
        assert modes.damping_ratios[shaken] == pytest.approx(expected, rel=1e-3)


def test_an_ideal_rotor_has_the_thrust_of_betzs_disc():
    """Many frictionless blades, shaped for an induction of 1/3 at a high speed ratio: C_T = 8/9."""
    radius, blades, wind, speed = np.linspace(10, 50, 81), 12, 8.0, 3.0
    inflow = np.arctan(2 / 3 * wind / (speed * radius))
    chord = 8 * np.pi * radius * np.sin(inflow) ** 2 / (2 * blades * np.cos(inflow))
    polar = {"angle_degrees": [-180, 180], "lift": [1, 1], "drag": [0, 0]}
    rotor = Rotor(blades=blades, radius=radius.tolist(), chord=chord.tolist(), polar=polar)
    air = rotor_air(rotor, simcore.Operation(wind_speed=wind, rpm=speed * 30 / np.pi), 100.0)
    annuli = 1.225 / 2 * wind**2 * 2 * np.pi * radius * 0.5
    assert (blades * air.force[0, :, 1] / annuli)[20:60] == pytest.approx(8 / 9, rel=0.01)


def test_the_slopes_give_the_change_of_thrust_with_the_wind():
    rotor = running({"turbine.rotor.tilt_degrees": 0.0, "turbine.rotor.cone_degrees": 0.0}).turbine.rotor
    low, here, high = (rotor_air(rotor, simcore.Operation(wind_speed=u, rpm=12.1), 90.0) for u in (10.9, 11.0, 11.1))
    assert here.slopes[..., 1, 1].sum() == pytest.approx((high.force - low.force)[..., 1].sum() / 0.2, rel=0.005)


def test_on_a_stiff_tower_a_blade_mode_splits_by_the_rotors_speed():
    result = simcore.modes(running({"tower.youngs_modulus": 2.1e16, "damping.ratios": [0.001, 0.02]}))
    table = result.tables["campbell"]
    fastest = np.asarray(table["rpm"]) == max(table["rpm"])
    backward, collective, forward = np.asarray(table["frequency"])[fastest & (np.asarray(table["kind"]) == "flap")][:3]
    assert [collective - backward, forward - collective] == pytest.approx([max(table["rpm"]) / 60] * 2, rel=0.002)
    assert collective > 1.05 * result.summary["blade"]["frequencies"][0]
    assert result.summary["campbell"]["bands"]["3P"] == pytest.approx([3 * 6.9 / 60, 3 * 12.1 / 60])


@pytest.mark.parametrize("shaft", ["locked", "spring"])
def test_rotation_alone_neither_feeds_nor_damps_a_mode(shaft):
    from simcore.dynamics.modal_damping import complex_modes
    from simcore.structure.rotor import rotor_attachment
    from simcore.structure.system import System

    case = running({"damping.ratios": [0, 0], "operation": None, "turbine.rotor.shaft": shaft})
    rotor, planes = (
        case.turbine.rotor.replace({"drivetrain_damping": 0.0}),
        supported_structure(case, DIRECTIONS).planes,
    )
    modes = complex_modes(System(planes, (rotor_attachment(rotor, planes, 10.0, 1.3),)), 40)
    assert np.abs(modes.damping_ratios).max() < 1e-8


@pytest.mark.filterwarnings("ignore:The thrust comes from a generic airfoil")
def test_the_time_loop_starts_at_rest_and_reaches_the_harmonic_response():
    case, omega, times = (
        running({"earthquake.ring_down": 0.0, "analysis.time_step": 0.005}),
        4.0,
        np.arange(9001) * 0.01,
    )
    shaking = np.sin(omega * times) * np.clip((times - 5) / 40, 0, 1)
    result = simcore.seismic(case, records=[simcore.Record("sine", 0.01, shaking)], histories=True)
    moment, steady = result.arrays["history_base_moment"].values[0], result.summary["operation"]["base_moment"]
    assert moment[:500] == pytest.approx(steady, rel=1e-6)
    system = supported_structure(case, DIRECTIONS).system
    (u,) = steady_response(system, np.array([1j * omega]), -(system.mass @ system.ground_shape("fore-aft")))
    exact = (system.outputs(u, u, u)["fore-aft"]["moment"][0] * np.exp(1j * omega * times[-500:])).imag
    assert moment[-500:] - steady == pytest.approx(exact, abs=0.01 * exact.max())


def test_the_rules_join_the_steady_load_with_the_rsm_also_from_a_stored_result(tmp_path):
    result = simcore.seismic(running(), waves=2)
    steady, quake = result.summary["operation"]["base_moment"], result.formulas["rsm-median"]["base_moment"].value
    result.save(tmp_path / "results.h5")
    stored = simcore.load_result(tmp_path / "results.h5")
    ours = [rule(stored.case, stored.modes)["base_moment"] for rule in RULES]
    assert ours == pytest.approx([steady + quake, np.hypot(steady, quake), 0.75 * (steady + quake)])
    assert abs(result.formulas["sum"]["base_moment"].error) < 0.15
    assert any("no controller and no turbulence" in note for note in result.notes)


def test_a_thrust_curve_needs_no_blades(tmp_path):
    (path := tmp_path / "thrust.csv").write_text("Wind speed (m/s),Thrust (kN)\n4,100\n10,700\n25,250\n")
    case = simcore.load_case(
        "nrel-5mw", {"turbine.rotor": None, "operation": {"wind_speed": 15.0, "thrust_curve": str(path)}}
    )
    result = simcore.modes(case)
    ours, modes = (
        result.summary["operation"],
        simcore.modes(case.replace({"operation": None, "earthquake": None, "turbine.eccentricity": 0.0})).modes,
    )
    assert (ours["thrust"], ours["base_moment"]) == pytest.approx((5.5e5, 5.5e5 * 90))
    mass = modes.effective_mass_ratios[0] * modes.total_mass / modes.participation[0] ** 2
    assert ours["fore_aft_damping"] == pytest.approx(0.01 + 7e4 * modes.periods[0] / (4 * np.pi * mass), rel=0.1)


@pytest.mark.parametrize(
    ("changes", "operation", "error", "message"),
    [
        ({"turbine.rotor.polars": None}, {}, simcore.InputError, "thrust_curve"),
        ({}, {"thrust_curve": CURVE, "wind_speed": 30.0}, simcore.InputError, "covers 4 to 25"),
        ({"damping.aerodynamic": 0.04}, {}, simcore.InputError, "twice"),
        ({"turbine.rotor.shaft": "free"}, {}, simcore.InputError, "fixes the speed"),
        ({"turbine.rotor.blades": 2}, {}, simcore.InputError, "three or more"),
        (
            {"turbine.rotor.polars": [{"radius": 9.0, "angle_degrees": [0, 2], "lift": [0, 0.2], "drag": [0, 0]}]},
            {},
            simcore.ConvergenceError,
            "momentum has no solution",
        ),
        (
            {"damping.ratios": [0.002, 0.002]},
            {"wind_speed": 22.0, "rpm": 10.0},
            simcore.ConvergenceError,
            "is unstable",
        ),
    ],
)
def test_what_cannot_run_is_named(changes, operation, error, message):
    with pytest.raises(error, match=message):
        simcore.seismic(running(changes, **operation), waves=1)


def test_a_storm_parks_the_rotor_and_reports_torsion_and_stresses():
    case = running({"wind.duration": 60.0, "turbine.rotor.flexible": False})
    result, parked = (simcore.wind(one, samples=1) for one in (case, case.replace({"operation": None})))
    assert result.reference["base_moment"].value == parked.reference["base_moment"].value
    assert any("[operation] is left out" in warning for warning in result.warnings)
    area, weight = np.pi * 0.0351 * (6 - 0.0351), 9.80665 * (350_000 + 347_372)
    moment = result.reference["resultant_moment"].value + 9.80665 * 350_000 * 0.41
    stresses = result.tables["stresses"]
    assert stresses["normal_stress"][0] == pytest.approx(weight / area + moment / (area * 6 / 4), rel=0.02)
    assert stresses["torque"][0] == result.reference["torsion"].value > 0
