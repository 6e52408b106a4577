"""p-y springs in the time loop."""

import json

import numpy as np
import pytest
from pytest import approx

import simcore
from simcore.dynamics.forces import hysteresis
from simcore.dynamics.forces.hysteresis import FreeField, YieldingSprings
from simcore.dynamics.forces.sampled import GroundMotion
from simcore.dynamics.forces.steady_load import SteadyLoad
from simcore.dynamics.recorders import Keeping
from simcore.dynamics.runs import Run
from simcore.dynamics.soil_statics import SoilStatics, SpringState
from simcore.dynamics.time_history import time_histories
from simcore.dynamics.time_loop import TimeLoop
from simcore.errors import ConvergenceError, InputError
from simcore.simulation.builder import ModelBuilder
from simcore.structure.steady import static_response

ONE_PLANE, BOTH = ("fore-aft",), ("fore-aft", "side-to-side")


def model_of(case, directions=ONE_PLANE):
    return ModelBuilder(case, directions).supported_models(None)[0]


def top_force(system, force):
    forces = np.zeros(system.size)
    forces[system.index("fore-aft")[-1, 0]] = force
    return forces


@pytest.mark.parametrize("name", ["sand-elcentro", "sand-kobe", "clay-nishi-akashi", "table-elcentro"])
def test_records_agree_with_opensees(offshore, name):
    case, expected = offshore(f"py-3mw-{name}")
    result, values = simcore.seismic(case), dict(expected["nonlinear"]["values"])
    assert result.modes.frequencies[:2] == approx(values.pop("frequencies"), rel=0.005)
    assert {name: result.reference[name].value for name in values} == approx(values, rel=0.02)


def test_a_free_field_that_varies_with_depth_agrees_with_opensees(offshore):
    case, expected = offshore("py-3mw-table-free-field")
    model, time = model_of(case), np.arange(4001) * 0.0025
    wave = 0.06 * np.sin(2.5 * np.pi * time) * np.sin(np.pi * time / 10) ** 2
    field = FreeField(0.0025, np.outer(wave, np.cos(np.pi * model.curves.depths / 54)))
    loads = GroundMotion(0.0025, np.zeros((2, 1))), YieldingSprings(model.curves, field)
    (response,) = time_histories([Run("field", model.system, loads, 0.0025, 1, 0.0)], case.analysis)
    peaks, chain, values = response.peaks, model.system.chain, expected["nonlinear"]["values"]
    assert peaks["moment"][: chain.ground + 1].max() == approx(values["pile_moment"], rel=0.02)
    assert peaks["displacement"][[chain.ground, -1]] == approx(
        [values["seabed_displacement"], values["top_displacement"]], rel=0.02
    )
    for place, node in (("base", chain.tower_base), ("seabed", chain.ground)):
        for name in ("shear", "moment"):
            assert peaks[name][node] == approx(values[f"{place}_{name}"], rel=0.02)


def test_the_shared_case_runs_unchanged(cli, shared):
    run = cli("seismic", shared / "cases" / "py-3mw-sand-elcentro.toml", "--json")
    assert run.status == 0
    assert run.json["reference"]["pile_moment"]["value"] == approx(120601000, rel=0.02)
    assert -27 < run.json["reference"]["pile_moment"]["elevation"] < 0
    assert "Gaps, ratcheting and liquefaction are left out" in json.dumps(run.json["notes"])


def test_the_energy_balance_closes(clay_case, burst):
    model, record = model_of(clay_case), burst(peak=6.0)
    system, curves = model.system, model.curves
    ground = GroundMotion.on_lanes([GroundMotion(0.01, record.acceleration[:, None])], system)
    springs = model.loads[0].on_lanes(model.loads, model.system)
    loop, motions, stretches, ys = TimeLoop([system], [ground, springs], 0.002, 1, clay_case.analysis), [], [], []
    for step in range(3001):
        motions.append(loop.motion(0).copy())
        ys.append(springs.state(0).deflection)
        stretches.append(springs.state(0).stretch[..., 0])
        loop.advance(step, step + 1, ())
    (u, v, _), stretches = np.array(motions).transpose(1, 0, 2), np.array(stretches)
    shaking, moves = np.interp(np.arange(3001) * 0.002, record.time, record.acceleration), np.diff(u, axis=0)
    work = -(shaking[1:] + shaking[:-1]) / 2 @ (moves @ (system.mass @ system.ground_shape("fore-aft")))
    viscous = np.sum(moves.T * (system.damping @ (v[1:] + v[:-1]).T)) / 2
    beam = system.stiffness - system.planes[0].support_stiffness.sparse()
    stored = (v[-1] @ system.mass @ v[-1] + u[-1] @ beam @ u[-1] + np.sum(curves.stiffness * stretches[-1] ** 2)) / 2
    slips = np.abs(np.diff(ys, axis=0) - np.diff(stretches, axis=0)).sum(axis=0)
    friction = np.sum(curves.stiffness * curves.yields * slips)
    assert friction > 0.2 * work
    assert stored + viscous + friction == approx(work, rel=1e-3)


def test_small_motions_give_the_linear_answer_under_a_free_field_with_dashpots_and_gravity(small_case, burst):
    changes = {"foundation.springs": "p-y", "foundation.dashpots": "gazetas", "analysis.geometry": "p-delta"}
    layers = [{"type": "table", "thickness": 15.0, "y": [0.01, 0.1], "p": [3e6, 6e6]}]
    fixed = {"soil.properties": "small-strain", "analysis.time_step": 0.0025, "earthquake.ring_down": 0.0}
    case = small_case.replace(changes | fixed | {"foundation.p_y": layers})
    springs = simcore.springs(case).summary
    assert springs["ca"].min() > 0
    table = {name: springs[name].tolist() for name in ("depth", "ka", "ca")}
    linear = small_case.replace(
        fixed | {"analysis.geometry": "p-delta", "foundation.springs": "table", "foundation.table": table}
    )
    ours, theirs = (simcore.seismic(one, records=burst(peak=0.05)).reference for one in (case, linear))
    assert {name: ours[name].value for name in theirs} == approx({n: q.value for n, q in theirs.items()}, rel=1e-4)
    assert ours["permanent_tilt"].value < 1e-9


def test_the_default_step_is_near_the_converged_peaks(clay_case, burst):
    default, fine = (
        simcore.seismic(clay_case.replace({"analysis.time_step": step}), records=burst(peak=6.0)).reference
        for step in (None, 0.0002)
    )
    del fine["permanent_tilt"]
    assert {name: default[name].value for name in fine} == approx({n: q.value for n, q in fine.items()}, rel=0.02)


def test_a_member_does_not_depend_on_its_batch(clay_case, burst):
    case = clay_case.replace({"analysis.time_step": 0.01})
    records = [
        burst(1, 9.0),
        burst(2, 0.1),
        burst(3, 4.0),
        simcore.Record("short", 0.01, burst(4, 6.0).acceleration[:500]),
    ]
    together = simcore.seismic(case, records=records).reference
    for index in (2, 3):
        alone = simcore.seismic(case, records=records[index]).reference
        assert {n: q.value for n, q in alone.items()} == {n: q.values[index] for n, q in together.items()}


def test_shaking_along_any_bearing_gives_the_same_resultants(clay_case, burst):
    values = burst(peak=6.0).acceleration[:, None]

    def response(directions, shares):
        model = model_of(clay_case, directions)
        run = Run("a", model.system, (GroundMotion(0.01, values * shares), *model.loads), 0.01, 2, 0.0)
        return time_histories([run], clay_case.analysis)[0]

    plane, oblique = response(ONE_PLANE, [1.0]), response(BOTH, [0.6, 0.8])
    assert oblique.peaks["moment"] == approx(plane.peaks["moment"], rel=1e-3, abs=1e3)
    assert oblique.load_outputs["peak_force"] == approx(plane.load_outputs["peak_force"], rel=1e-3)
    assert oblique.load_outputs["permanent_tilt"] == approx(plane.load_outputs["permanent_tilt"], rel=0.02)


def steady_run(case, force, shaking, dt, ring_down=0.0):
    model = model_of(case)
    loads = GroundMotion(dt, shaking[:, None]), SteadyLoad(top_force(model.system, force)), *model.loads
    return model, time_histories(
        [Run("a", model.system, loads, dt, 1, ring_down)], case.analysis, Keeping(histories=True)
    )[0]


def test_a_steady_load_starts_at_rest_on_the_yielded_soil_and_leaves_the_pushovers_tilt(clay_case):
    model, response = steady_run(clay_case, 1.5e6, np.zeros(100), 0.05)
    seabed = response.histories["fore-aft"]["displacement"][:, model.system.chain.ground]
    pushed = simcore.pushover(clay_case, loads=[1.5e6, 0]).summary
    assert np.ptp(seabed) < 1e-4 * seabed[0]
    assert seabed[0] == approx(pushed["seabed_displacement"][0], rel=0.02)
    assert response.load_outputs["permanent_tilt"] == approx(pushed["seabed_rotation"][1], rel=0.03)
    with pytest.raises(ConvergenceError, match="cannot hold the steady load"):
        steady_run(clay_case, 1.05 * pushed["capacity"], np.zeros(100), 0.05)


def test_the_permanent_tilt_holds_no_swing_and_the_ring_down_ends(clay_case, burst):
    shaking = burst(peak=6.0).acceleration
    (_, cut), (_, free), (_, rested) = (
        steady_run(clay_case, 8e5, shaking, 0.01, seconds) for seconds in (0.0, None, 150.0)
    )
    top = rested.histories["fore-aft"]["displacement"][:, -1]
    assert np.ptp(top[1200:1500]) > 100 * np.ptp(top[-300:])
    assert cut.load_outputs["permanent_tilt"] == approx(rested.load_outputs["permanent_tilt"], rel=0.05)
    assert free.load_outputs["loop_times"][-1] < 60
    assert free.peaks["displacement"] == approx(rested.peaks["displacement"], rel=0.01)


@pytest.fixture
def nearly_rigid_plastic(clay_case):
    curve = {"type": "table", "thickness": 27.0, "y": [1e-5, 1e-3, 0.05], "p": [3e5, 5e5, 2e6]}
    return clay_case.replace({"foundation.p_y": [curve]})


def test_long_steps_on_a_steep_curve_follow_the_static_solution(nearly_rigid_plastic):
    ramp = -(np.sin(np.linspace(0, np.pi / 2, 2000)) ** 2) * 4.0
    model, response = steady_run(nearly_rigid_plastic, 0.0, ramp, 0.05)
    system = model.system
    linear = static_response(system, 4.0 * (system.mass @ system.ground_shape("fore-aft")))
    static, _ = SoilStatics(system, model.curves).equilibrium(linear, SpringState.unloaded(model.curves, 1))
    seabed = system.index("fore-aft")[system.chain.ground, 0]
    assert static[seabed] > 10 * linear[seabed]
    assert response.peaks["displacement"][system.chain.ground] == approx(static[seabed], rel=0.01)


def test_a_step_that_does_not_converge_is_named(nearly_rigid_plastic):
    curve = nearly_rigid_plastic.foundation.p_y[0].replace({"y": [1e-13, 1e-3, 0.05]})
    with pytest.raises(ConvergenceError, match=rf"a: the p-y springs did not converge at \d.*{hysteresis.MAX_SWEEPS}"):
        steady_run(nearly_rigid_plastic.replace({"foundation.p_y": [curve]}), 0.0, np.linspace(0, 4, 40), 0.05)


def test_a_collapse_names_the_record_and_the_time_and_exits_1(cli, tmp_path):
    np.savetxt(tmp_path / "push.txt", np.full(2000, 9.0))
    flags = ("--record", "push.txt", "--dt", 0.01, "--unit", "m/s2", "--set", "soil=none")
    run = cli("seismic", "monopile-3mw-p-y", *flags, "--set", "foundation.p_y.0.effective_unit_weight=1000")
    assert run.status == 1
    assert "push" in run.err
    assert "no equilibrium at " in run.err


def test_the_linear_models_are_compared_with_the_p_y_springs(small_case, clay_case, burst):
    changes = {"springs": "p-y", "dashpots": "none", "compare": True, "p_y": clay_case.foundation.p_y}
    case = small_case.replace({f"foundation.{name}": value for name, value in changes.items()})
    result = simcore.seismic(case, records=burst(peak=3.0))
    models = result.summary["spring_models"]
    assert models["p-y"]["pile_moment"]["value"] == result.reference["pile_moment"].value
    assert models["p-y"]["seabed_moment"]["ratio"] == 1
    assert models["francis"]["seabed_moment"]["ratio"] > 1.1
    assert "thin-layer-3d" in models


def test_large_displacements_refuse_the_springs(clay_case, burst):
    with pytest.raises(InputError, match="cannot take p-y springs"):
        simcore.seismic(clay_case.replace({"analysis.geometry": "large-displacement"}), records=burst())
