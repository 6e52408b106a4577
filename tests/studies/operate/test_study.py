"""The operate study: closed forms, events, foundations, the other studies and the errors."""

import numpy as np
import pytest

import simcore
from simcore.arrays import GRAVITY
from simcore.errors import ConvergenceError, InputError
from simcore.loads.rotor.law import constants_of
from simcore.loads.rotor.steady import control_law, rotor_inertia, steady_curves
from simcore.workflows.fingerprint import fingerprint
from tests.loads.rotor.fields import write_bts

CALM = {"wind_speed": 16.0, "turbulence": 0.0, "duration": 20.0}
GUSTY = CALM | {"turbulence": "B", "shear_exponent": 0.2, "samples": 1}
CASE = simcore.load_case("nrel-5mw", {"tower.elements": 20, "wind": None, "earthquake": None})


def operate(operation, changes=None, **options):
    return simcore.operate(simcore.load_case(CASE, {"operation": operation} | (changes or {})), workers=1, **options)


def series(result, name):
    return result.arrays[f"run_{name}"].values.astype(float)


def with_constants(**factors):
    constants = constants_of(control_law(CASE, 0.32), 97.0)
    return {"turbine.controller.constants": constants | {name: constants[name] * by for name, by in factors.items()}}


def test_a_steady_wind_holds_the_steady_curve_and_the_statics_of_the_tower():
    still_air = {
        "tower.drag": 0.0,
        "turbine.nacelle": None,
        "analysis.geometry": "linear",
        "turbine.rotor.tilt_degrees": 0.0,
    }
    result = operate(CALM | {"lead_in": 0.0}, still_air)
    curves, value = steady_curves(result.case), {name: one.value for name, one in result.reference.items()}
    assert value["power"] == pytest.approx(5e6, rel=1e-3) and np.ptp(series(result, "rpm")) < 0.02
    assert value["thrust"] == pytest.approx(np.interp(16, curves.wind, curves.thrust), rel=0.003)
    assert value["base_moment_mean"] == pytest.approx(90 * value["thrust"] - 350e3 * GRAVITY * 0.41, rel=0.015)
    assert -series(result, "base_moment_side_to_side").mean() == pytest.approx(
        5e6 / 0.944 / (12.1 * np.pi / 30), rel=0.08
    )
    assert result.formulas["spectral"]["base_moment_mean"].error == pytest.approx(0.0, abs=0.01)


@pytest.mark.parametrize("pitch", [0.0, 50.0, 90.0])
def test_without_air_a_free_rotor_keeps_its_speed_and_the_tower_carries_only_the_overhang(pitch):
    nothing = {"angle_degrees": [-180.0, 180.0], "lift": [0.0, 0.0], "drag": [0.0, 0.0]}
    vacuum = {"turbine.rotor.polars": [nothing | {"radius": 9.0}], "tower.drag": 0.0, "turbine.nacelle": None}
    spinning = CALM | {"idling": True, "rpm": 12.0, "pitch_degrees": pitch, "duration": 200.0}
    result = operate(spinning, vacuum | {"analysis.geometry": "linear", "turbine.rotor.cone_degrees": 0.0})
    assert series(result, "rpm") == pytest.approx(12.0, rel=0.003)
    assert result.reference["base_moment_mean"].value == pytest.approx(-350e3 * GRAVITY * 0.41, rel=0.1)
    assert result.reference["base_moment_std"].value < 5e4


def test_the_blade_s_weight_bends_its_root_once_a_turn():
    result, blade = operate(CALM | {"wind_speed": 6.0, "duration": 40.0}), CASE.turbine.rotor.blade
    radius = np.linspace(1.5, 63, 500)
    weight = GRAVITY * np.trapezoid(np.interp(radius, blade.radius, blade.mass_per_length) * (radius - 1.5), radius)
    assert np.ptp(series(result, "blade_edge_moment")) / 2 == pytest.approx(weight, rel=0.04)


def test_a_lost_grid_speeds_the_rotor_up_by_its_torque_over_its_inertia():
    flywheel = {"turbine.rotor.generator_inertia": 1e9, "turbine.rotor.drivetrain_stiffness": None}
    loss = {"time": 2.0, "delay": 3.0, "pitch_rate_degrees": 5.0}
    result = operate(CALM | {"wind_speed": 9.0, "grid_loss": loss}, flywheel)
    time, speed, pitch = result.arrays["time"].values, series(result, "rpm") * np.pi / 30, series(result, "pitch")
    inertia = rotor_inertia(CASE.turbine.rotor) + 1e9
    rise = np.polyfit(time[(time > 2) & (time < 5)], speed[(time > 2) & (time < 5)], 1)[0]
    assert rise == pytest.approx(series(result, "generator_torque")[0] / inertia, rel=0.02)
    assert not series(result, "power")[time > 2.01].any() and series(result, "power")[time < 2].all()
    assert np.interp([5.0, 15.0], time, pitch) == pytest.approx([0.0, 50.0], abs=0.01)


def test_a_stop_throws_the_tower_upwind_and_a_brake_holds_the_rotor():
    stop = CALM | {"wind_speed": 11.0, "duration": 40.0}
    free, braked = (operate(stop | {"stop": {"time": 1.0, "brake_torque": torque}}) for torque in (0.0, 2.7e6))
    moment = series(free, "base_moment_fore_aft")
    assert -moment.min() > moment[0] > 0 and series(free, "pitch")[-1] == 90
    assert (
        np.abs(series(braked, "rpm")[-100:]).max() < 0.2 and series(free, "rpm")[160] > series(braked, "rpm")[160] + 1
    )


def test_the_gust_has_the_standard_s_shape():
    result = operate(CALM | {"gust": {"time": 2.0, "amplitude": 5.0}})
    wind, time = series(result, "hub_wind"), result.arrays["time"].values
    assert wind.max() == pytest.approx(16 + 0.74 * 5) and time[wind.argmax()] == pytest.approx(7.25)
    assert wind[(time <= 2) | (time >= 12.5)] == pytest.approx(16.0)


def test_the_peaks_converge_with_the_step():
    stop = CALM | {"stop": {}, "lead_in": 10.0}
    coarse, middle, fine = (
        series(operate(stop, {"analysis.time_step": step}), "base_moment_fore_aft")
        for step in (0.025, 0.0125, 0.003125)
    )
    assert np.abs(coarse - fine).max() < 0.02 * np.abs(fine).max()
    assert np.abs(middle - fine).max() < 0.55 * np.abs(coarse - fine).max()


@pytest.mark.parametrize(
    "changes", [{"damping.ratios": [0.0, 0.0]}, {"damping.ratios": [0.002, 0.002]}, {"tower.elements": 1}]
)
@pytest.mark.parametrize("event", [{"wind_speed": 9.0}, {"stop": {}}])
def test_the_pitch_does_not_feed_the_tower_s_higher_modes(changes, event):
    runs = (
        operate(GUSTY | event | {"duration": 120.0}, changes | {"analysis.time_step": step}) for step in (0.025, 0.01)
    )
    coarse, fine = (run.reference["base_moment_del"].value for run in runs)
    assert coarse == pytest.approx(fine, rel=0.03)


def test_the_result_states_the_start_and_the_geometry_that_it_took():
    result = operate(CALM)
    used, pitch = result.defaults_used, series(result, "pitch").mean()
    assert used["analysis.geometry"] == "p-delta" and used["operation.pitch_degrees"] == pytest.approx(pitch, abs=0.1)


def test_a_feathered_rotor_at_rest_starts_up():
    result = operate(CALM | {"rpm": 0.0, "pitch_degrees": 60.0, "lead_in": 150.0})
    assert result.reference["power"].value == pytest.approx(5e6, rel=0.01)


def test_a_member_depends_on_neither_its_neighbours_nor_the_ensemble_s_size():
    one, five = (operate(GUSTY, samples=count).reference["base_moment"].values for count in (1, 5))
    assert one[0] == five[0] and len(set(five)) == 5
    assert operate(GUSTY, seed=2).reference["base_moment"].value != one[0]


def test_a_yaw_error_costs_power_and_pushes_the_tower_its_way():
    ahead, yawed = (operate(CALM | {"wind_speed": 8.0, "yaw_degrees": yaw}) for yaw in (0.0, 20.0))
    assert yawed.reference["power"].value / ahead.reference["power"].value == pytest.approx(
        np.cos(np.radians(20)) ** 3, rel=0.03
    )
    assert series(yawed, "base_moment_side_to_side").mean() > series(ahead, "base_moment_side_to_side").mean()


def test_an_idling_rotor_needs_no_controller_and_makes_no_power():
    result = operate(GUSTY | {"wind_speed": 35.0, "idling": True}, {"turbine.controller": None})
    assert result.reference["power"].value == 0 and abs(result.summary["mean_rpm"]) < 3 and not result.formulas
    assert (series(result, "pitch") == 90).all()


def test_a_sideways_damper_on_a_footing_calms_the_sway_after_a_stop():
    springs = {"sway_stiffness": 5e9, "sway_damping": 1e7, "rocking_stiffness": 2e11, "rocking_damping": 1e8}
    footing = {"foundation": {"type": "sway-rocking", "mass": 1e6} | springs}
    stop = CALM | {"stop": {}, "duration": 60.0}
    bare, damped = (operate(stop, footing | more) for more in ({}, {"dampers": [{"elevation": 85.0, "mass": 8e3}]}))
    late = [series(result, "base_moment_side_to_side")[-300:].std() for result in (bare, damped)]
    assert late[1] < 0.3 * late[0] and damped.reference["damper_stroke"].value > 0.1
    assert bare.reference["footing_moment"].value == pytest.approx(bare.reference["base_moment"].value, rel=0.01)


def test_at_a_fixed_speed_an_earthquake_gives_the_linearised_rotor_s_swing():
    time = np.arange(0, 12, 0.02)
    shaking = np.random.default_rng(4).normal(size=len(time)) * np.sin(np.pi * time / 12) ** 2
    shaking = np.diff(shaking, 2, prepend=[0, 0]) + 3 * np.diff(shaking, prepend=0)  # so that the ground hardly moves
    common = {"earthquake": {"ring_down": 0.0}}
    common |= {"analysis.geometry": "p-delta", "analysis.time_step": 0.005, "turbine.rotor.flexible": True}
    common |= {"turbine.rotor.drivetrain_stiffness": None, "turbine.rotor.generator_inertia": 1e14}
    fixed = {"wind_speed": 7.0, "rpm": 8.5, "pitch_degrees": 0.0}
    swings = []
    for operation in (fixed, fixed | {"turbulence": 0.0, "dynamic_inflow": False, "lead_in": 10.0}):
        result = simcore.seismic(
            CASE.replace(common | {"operation": operation}),
            records=[simcore.Record("noise", 0.02, shaking)],
            histories=True,
            workers=1,
        )
        swings.append(
            result.arrays["history_base_moment_fore_aft" if swings else "history_base_moment"].values[0].std()
        )
    assert swings[1] == pytest.approx(swings[0], rel=0.04) and result.reference["blade_root_moment"].value > 1e6


def test_a_sea_without_waves_gives_the_loads_of_operation():
    offshore = simcore.load_case("iea-15mw", {"wind": None, "earthquake": None, "tower.elements": 10})
    waves = {
        "sea.significant_height": 1e-3,
        "sea.duration": 600.0,
        "sea.lead_in": 30.0,
        "sea.samples": 1,
        "sea.points": 4,
    }
    offshore = offshore.replace(waves | {"operation": GUSTY | {"duration": 600.0}})
    calm, alone = simcore.sea(offshore, workers=1), simcore.operate(offshore, workers=1)
    for name in ("seabed_moment", "seabed_moment_del", "blade_root_moment"):
        assert calm.reference[name].value == pytest.approx(alone.reference[name].value, rel=0.01)


def test_the_modes_are_those_of_the_controller_s_steady_state():
    controlled = simcore.modes(CASE.replace({"operation": GUSTY})).summary["operation"]
    curves = steady_curves(CASE)
    fixed = {
        "wind_speed": 16.0,
        "shear_exponent": 0.2,
        "rpm": 12.1,
        "pitch_degrees": np.interp(16, curves.wind, curves.pitch_degrees),
    }
    assert controlled == pytest.approx(simcore.modes(CASE.replace({"operation": fixed})).summary["operation"])


def test_in_the_lightest_wind_the_modes_are_those_of_a_still_rotor():
    result = simcore.modes(simcore.load_case("iea-15mw", {"operation": GUSTY | {"wind_speed": 3.0}}))
    assert "operation" not in result.summary and any("still rotor" in text for text in result.warnings)


@pytest.mark.parametrize("wind", [8.0, 11.4, 18.0])
def test_the_formula_is_within_its_stated_errors(wind):
    errors = operate(GUSTY | {"wind_speed": wind, "duration": 600.0}, samples=4).formulas["spectral"]
    assert max(abs(estimate.error) for estimate in errors.values()) < 0.2


@pytest.mark.parametrize("name", ["nrel-5mw", "iea-15mw"])
def test_a_bundled_turbine_operates_by_name(cli, name):
    run = cli(
        "operate", name, "--samples", 2, "--set", "operation.duration=30", "--histories", "--json", "--workers", 1
    )
    assert run.status == 0 and any("class B is assumed" in text for text in run.json["warnings"])
    assert any("generic airfoil" in text for text in run.json["warnings"])
    stored = simcore.load_result(run.json["files"]["results"])
    assert stored.arrays["history_power"].values.mean(axis=1) == pytest.approx(run.json["reference"]["power"]["values"])
    assert stored.to_xarray()["history_rpm"].dims == ("member", "time")
    assert {"spectra", "steady_curves", "wind_speed_pitch_and_power", "loads_in_time"} <= set(simcore.figures(stored))


def test_it_grows_to_a_precision_and_is_swept_checked_and_calibrated():
    case = CASE.replace({"operation": CALM | {"stop": {}, "lead_in": 1.0}})
    assert simcore.operate(case, precision=0.01, workers=1).summary["precision"]["samples"] == 36
    case = CASE.replace({"operation": GUSTY | {"samples": 2}})
    swept = simcore.sweep("operate", case, grid={"operation.wind_speed": [6.0, 11.0]}, workers=1)
    assert swept.tables["summary"]["power"][1] > 2 * swept.tables["summary"]["power"][0]
    reference = simcore.operate(case, workers=1)
    fit = simcore.calibrate("spectral", [reference], quantities=["base_moment_del"], fit=["range_factor"]).summary[
        "fits"
    ]
    error = reference.formulas["spectral"]["base_moment_del"].error
    assert fit["spectral"]["coefficients"]["range_factor"]["value"] == pytest.approx(1 / (1 + error), rel=0.01)
    for limit in (1e-6, 0.9):
        suite = {
            "check": [{"formulas": "spectral", "quantities": "base_moment_del", "within": limit, "standard_errors": 0}]
        }
        assert simcore.check(suite, [reference]).ok == (limit > 0.5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"turbine.rotor.polars": None}, "no polars"),
        ({"turbine.rotor.blade": None}, "turbine.rotor.blade is missing"),
        ({"turbine.rotor": None}, "needs its blades"),
        ({"turbine.rotor.blades": 2}, "three or more"),
        ({"turbine.rotor.polars.0.angle_degrees": [-20.0, 30.0]}, "covers only"),
        ({"turbine.controller": None}, r"\[turbine.controller\] is missing"),
        ({"turbine.rotor.rpm_range": None}, "rpm_range is missing"),
        ({"turbine.controller.rated_power": 5e9}, "never reaches"),
        ({"operation.stop": {"time": 25.0}}, "the run ends at 20"),
        ({"operation.rpm": 1173.0}, "not the generator's"),
        ({"operation.turbulence": 14.0}, "0.14 for 14%"),
        ({"damping.aerodynamic": 0.05}, "twice"),
        ({"analysis.geometry": "large-displacement"}, "p-delta"),
    ],
)
def test_bad_input_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        simcore.operate(CASE.replace({"operation": CALM}).replace(changes))


@pytest.mark.parametrize(
    ("factors", "message"),
    [
        ({"max_pitch": 0.1}, "still drives the rotor"),
        ({"kp": 1e-4, "ki": 1e-4}, "above the rated|fell to"),
        ({"kp": 0.0, "ki": 30}, "an oscillation"),
    ],
)
def test_a_controller_that_cannot_hold_the_speed_gives_no_load(factors, message):
    with pytest.raises(ConvergenceError, match=f"cannot hold the speed.*({message})"):
        operate(GUSTY | {"duration": 300.0}, with_constants(**factors), samples=4)


def test_an_unstable_run_gives_no_load(cli):
    idling = ["--set", "operation.idling=true", "--set", "operation.yaw_degrees=20", "--set", "operation.duration=200"]
    run = cli("operate", "iea-15mw", "--wind-speed", 50, *idling, "--json", "--out", "out")
    assert run.status == 1 and "the run is unstable" in run.err and "reference" not in run.out


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"spacing": 25.0}, "too small"),
        ({"bottom": 40.0}, "too small"),
        ({"repeats": False}, "does not repeat"),
    ],
)
def test_a_wind_file_that_does_not_fit_is_refused(tmp_path, keys, message):
    keys = {"spacing": 35.0, "bottom": 20.0, "speed": 16.0} | keys
    path = write_bts(tmp_path / "wind.bts", np.zeros((100, 5, 5, 3)) + np.array([keys["speed"], 0, 0]), **keys)
    with pytest.raises(InputError, match=message):
        operate({"wind_speed": 16.0, "wind_file": path, "duration": 20.0})


def test_a_uniform_wind_file_is_a_steady_wind(tmp_path):
    path = write_bts(
        tmp_path / "wind.bts", np.zeros((4, 6, 6, 3)) + np.array([16.0, 0, 0]), spacing=35.0, bottom=1.0, speed=16.0
    )
    from_file, steady = operate({"wind_speed": 16.0, "wind_file": path, "duration": 20.0}), operate(CALM)
    assert from_file.reference["base_moment"].value == pytest.approx(steady.reference["base_moment"].value, rel=1e-4)
    assert any("repeats within the run" in text for text in from_file.warnings)
    unstated, other = (operate(speed | {"wind_file": path, "duration": 20.0}) for speed in ({}, {"wind_speed": 9.0}))
    assert unstated.reference["thrust"].value == other.reference["thrust"].value == from_file.reference["thrust"].value
    assert any("never scaled" in text for text in other.warnings)


def test_a_fast_stop_of_long_blades_is_not_taken_for_an_instability():
    stop = GUSTY | {"wind_speed": 25.0, "stop": {"time": 2.0, "pitch_rate_degrees": 10.0}}
    assert simcore.operate(simcore.load_case("iea-15mw", {"operation": stop}), workers=1).ok


def test_a_deck_without_polars_is_refused(shared):
    turbine = {"file": str(shared / "turbines" / "nrel5mw_land" / "ElastoDyn.dat"), "controller": {"rated_power": 5e6}}
    with pytest.raises(InputError, match="names no polars"):
        simcore.operate(simcore.Case(turbine=turbine, operation=CALM))


def test_a_controller_that_does_not_act_leaves_a_case_s_fingerprint_as_it_was():
    case = simcore.load_case("iea-15mw")
    bare = case.replace({"turbine.controller": None, "turbine.rotor.gearbox_ratio": None})
    for study in ("seismic", "wind", "sea", "modes", "operate"):
        assert (fingerprint(case, study) == fingerprint(bare, study)) == (study != "operate")
