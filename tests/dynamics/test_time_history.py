from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy.signal import lfilter, lsim
from towers import AREA, DIAMETER, FOOTING, HEIGHT, INERTIA, LINE_MASS, noise, peaks, uniform

import simcore
from simcore.dynamics.forces.sampled import GroundMotion
from simcore.dynamics.runs import Run
from simcore.dynamics.solvers.reduction import output_places, reduced
from simcore.dynamics.time_history import time_histories
from simcore.simulation.model import supported_structure

TWISTING = {"turbine.eccentricity": 1.0, "turbine.yaw_inertia": 1e6, "turbine.hub_height": 52.0}
DIRECT = {"analysis.solver": "direct"}


def exact_displacements(system, record):
    """The first-order form, solved exactly for piecewise-linear input. Every free freedom must have mass."""
    free = system.free
    mass, damping, stiffness = (
        m.toarray()[np.ix_(free, free)] for m in (system.mass, system.damping, system.stiffness)
    )
    size = len(mass)
    load = np.linalg.solve(mass, (system.mass @ system.ground_shape(*system.directions))[free])
    state = np.block(
        [[np.zeros((size, size)), np.eye(size)], [-np.linalg.solve(mass, np.hstack((stiffness, damping)))]]
    )
    model = (state, np.append(np.zeros(size), -load)[:, None], np.eye(size, 2 * size), np.zeros((size, 1)))
    return lsim(model, record.acceleration, record.time)[1]


@pytest.mark.parametrize("geometry", ["linear", "large-displacement"])
def test_second_order_convergence_in_time(geometry):
    record = noise(pga=3 if geometry == "linear" else 60)
    case = uniform(TWISTING | {"foundation": FOOTING, "analysis.geometry": geometry, "analysis.section_inertia": True})

    def top(step):
        result = simcore.seismic(case.replace({"analysis.time_step": step}), records=record, histories=True)
        return result.arrays["history_top_displacement"].values[0]

    system = supported_structure(case, ("side-to-side",)).system
    converged = exact_displacements(system, record)[:, -3] if geometry == "linear" else top(0.0002)
    errors = np.array([np.abs(top(step) - converged).max() for step in (0.01, 0.005, 0.0025)])
    assert np.log2(errors[:-1] / errors[1:]) == pytest.approx(2, abs=0.15)


def test_undamped_free_vibration_keeps_its_energy():
    case = uniform({"damping.ratios": [0, 0], "tower.elements": 1, "tower.density": 1e-3, "analysis.time_step": 0.01})
    pulse = simcore.Record("pulse", 0.01, np.append(np.hanning(20), np.zeros(30_000)))
    result = simcore.seismic(case, records=pulse, histories=True)
    u = result.arrays["history_top_displacement"].values[0, 30:].astype(float)
    turn = 2 * np.arctan(np.pi * 0.01 / result.modes.periods[0])  # the trapezoidal rule's phase per step
    squared_amplitude = (u[1:-1] ** 2 - u[2:] * u[:-2]) / np.sin(turn) ** 2
    assert squared_amplitude[-3000:].mean() == pytest.approx(squared_amplitude[:3000].mean(), rel=1e-4)


@pytest.mark.parametrize("solver", ["auto", "direct"])
def test_a_slow_push_gives_the_static_forces_and_stresses(solver):
    case = uniform(
        {"damping.ratios": [0.1, 0.1], "foundation": FOOTING, "analysis.solver": solver, "tower.elements": 60}
    )
    found = peaks(simcore.seismic(case, records=simcore.Record("push", 0.05, np.hanning(8001))))
    moment, weight = 6e4 * HEIGHT + LINE_MASS * HEIGHT**2 / 2, 6e4 + LINE_MASS * HEIGHT
    assert found["base_moment"] == pytest.approx(moment, rel=1e-3)
    assert found["footing_shear"] == pytest.approx(weight + 4e5, rel=1e-3)
    assert found["top_acceleration"] == pytest.approx(1, rel=1e-3)
    assert found["normal_stress"] == pytest.approx(9.80665 * weight / AREA + moment * DIAMETER / 2 / INERTIA, rel=1e-3)
    assert found["shear_stress"] == pytest.approx(2 * found["base_shear"] / AREA)


@pytest.mark.parametrize("solver", ["auto", "direct"])
@pytest.mark.parametrize("name", ["tower-500kw-fixed", "tower-2mw-sway-rocking"])
def test_shared_cases_have_the_peaks_of_opensees(cli, shared, expected, name, solver):
    files = ["RSN6_IMPVALL_ELC180.AT2", "NIS090.AT2"]
    flags = [part for file in files for part in ("--record", shared / "records" / file)]
    found = cli(
        "seismic", shared / "cases" / f"{name}.toml", *flags, "--set", f"analysis.solver={solver}", "--json"
    ).json
    assert found["formulas"] == {}
    for index, file in enumerate(files):
        wanted = expected[name][file]
        assert {key: found["reference"][key]["values"][index] for key in wanted} == pytest.approx(wanted, rel=0.003)


@pytest.mark.parametrize("changes", [{}, {"foundation": FOOTING}, TWISTING | {"damping.ratios": [0.002, 0.002]}])
def test_the_default_step_is_within_one_percent_of_converged(changes):
    options = {"records": [noise(1, 1500), noise(2, 800, dt=0.02)], "waves": 2}
    short = {"earthquake.envelope": {"rise": 2.0, "hold": 20.0, "decay": 0.1, "duration": 50.0}}
    default = simcore.seismic(uniform(changes | short), **options)
    fine = simcore.seismic(uniform(changes | short | {"analysis.time_step": 1e-4}), **options)
    for name, values in peaks(fine).items():
        assert default.reference[name].values == pytest.approx(values, rel=0.01)


@settings(max_examples=15)
@given(st.integers(0, 99), st.floats(0.002, 0.03), st.booleans(), st.booleans(), st.integers(1, 8))
def test_the_modal_route_gives_the_direct_peaks_everywhere(seed, damping, on_springs, twisting, substeps):
    changes = (
        {"damping.ratios": [damping, 0.03]}
        | ({"foundation": FOOTING} if on_springs else {})
        | (TWISTING if twisting else {})
    )
    system = supported_structure(uniform(changes), ("side-to-side",)).system
    assert reduced(system, "side-to-side", 0.01) is not None
    run = Run("", system, (GroundMotion(0.01, noise(seed, 5000).acceleration[:, None] + 0.1),), 0.01, substeps)
    fast, direct = (time_histories([run], simcore.Analysis(solver=name))[0].peaks for name in ("auto", "direct"))
    for name, values in direct.items():
        assert fast[name] == pytest.approx(values, rel=0.003, abs=1e-4 * np.max(values))


@pytest.mark.parametrize("direction", ["fore-aft", "side-to-side", "both"])
@pytest.mark.parametrize(
    ("model", "changes"),
    [
        ("nrel-5mw", {}),
        ("iea-15mw", {}),
        ("nrel-5mw", {"turbine.nodding_yaw_inertia": 5e6, "dampers": [{"elevation": 80.0, "mass": 9e3}]}),
    ],
    ids=["5 MW", "15 MW", "joined planes and a damper"],
)
def test_large_turbines_take_the_modal_route_to_the_direct_peaks(model, changes, direction):
    case = simcore.load_case(model, changes | {"earthquake.direction": direction, "analysis.time_step": 0.0025})
    directions = ("fore-aft", "side-to-side") if direction == "both" else (direction,)
    system = supported_structure(case, directions).system
    assert all(reduced(system, way, 0.01) for way in directions)
    records = [noise(seed, 1501) for seed in range(len(directions))]
    fast, direct = (simcore.seismic(one, records=records) for one in (case, case.replace(DIRECT)))
    assert peaks(fast) == {name: pytest.approx(values, rel=0.003) for name, values in peaks(direct).items()}
    for name, data in direct.arrays.items():
        ours, theirs = (values[..., :1500] for values in (fast.arrays[name].values, data.values))
        floor = (3e-3 if name.startswith("example") else 1e-4) * float(np.nanmax(theirs))
        assert ours == pytest.approx(theirs, rel=0.003, abs=floor)


@settings(max_examples=20)
@given(st.integers(0, 99), st.integers(2, 3000), st.integers(1, 9), st.floats(-6, 6))
def test_the_sieves_of_the_modal_route_miss_no_peak(seed, samples, substeps, size):
    """Against every step of the same poles, for white noise, a steady sine and a lone spike."""
    system, random = supported_structure(uniform(TWISTING), ("side-to-side",)).system, np.random.default_rng(seed)
    shapes = (
        random.normal(size=samples),
        np.sin(random.uniform(0, 3) * np.arange(1, samples + 1)),
        np.eye(1, samples, samples // 2)[0],
    )
    ground = 10**size * shapes[seed % 3]
    run = Run("", system, (GroundMotion(0.01, ground[:, None]),), 0.01, substeps, ring_down=0.0)
    model, step = reduced(system, "side-to-side", 0.01), 0.01 / substeps
    fine = np.interp(np.arange((samples - 1) * substeps + 1) / substeps, np.arange(samples), ground)
    means, turns = np.append(0.0, (fine[1:] + fine[:-1]) / 2), model.poles * step
    states = np.array([lfilter([turn / (1 - turn / 2)], [1, (turn + 2) / (turn - 2)], means) for turn in turns])
    wanted = np.abs((states.T @ model.residues[:, 0]).real + np.outer(fine, model.direct[0])).max(axis=0)
    with patch("simcore.dynamics.solvers.modal_route._is_shrill", return_value=False):  # or the loop would take these
        (response,) = time_histories([run], simcore.Analysis())
    for name, place in output_places(system).items():
        assert response.peaks[name] == pytest.approx(wanted[place], rel=1e-6, abs=1e-9 * np.max(wanted[place]))


def test_the_modal_route_declines_a_tower_whose_high_modes_ring():
    case = uniform({"damping.ratios": [0, 0], "tower.elements": 40, "tower.diameter": [1.5, 1.5], "turbine.mass": 2e3})
    assert reduced(supported_structure(case, ("fore-aft",)).system, "fore-aft", 0.01) is None


@pytest.mark.parametrize("changes", [{}, DIRECT, {"analysis.geometry": "large-displacement"}])
def test_a_records_peaks_do_not_depend_on_its_neighbours(changes):
    case = uniform(changes | {"analysis.time_step": 0.005})
    cut_off = simcore.Record("cut off in mid-swing", 0.01, np.ones(30))
    records = [noise(1, 900), cut_off, noise(2, 300, dt=0.02), noise(3, 500, pga=40), noise(4), noise(5)]
    together = simcore.seismic(case, records=records, workers=2).reference["base_moment"].values
    alone = [simcore.seismic(case, records=record).reference["base_moment"].value for record in records]
    assert together.tolist() == alone


def test_histories_hold_the_peaks():
    result = simcore.seismic(
        uniform(TWISTING | {"analysis.time_step": 0.01}), records=[noise(), noise(1, 300)], histories=True
    )
    for name in ("base_moment", "torsion", "top_acceleration"):
        history = result.arrays[f"history_{name}"].values
        assert np.nanmax(np.abs(history), axis=1) == pytest.approx(result.reference[name].values, rel=1e-6)
    assert np.isnan(history[1, 300:]).all()
    assert result.arrays["history_moment"].values.shape == (2, 600, 13)


def test_a_motion_at_an_angle_gives_the_resultant_of_the_planar_one():
    record, case = noise(), uniform({"foundation": FOOTING, "analysis.time_step": 0.002} | DIRECT)
    parts = [simcore.Record(f"{share}", 0.01, share * record.acceleration) for share in (0.6, 0.8)]
    planar = peaks(simcore.seismic(case, records=record))
    oblique = peaks(simcore.seismic(case.replace({"earthquake.direction": "both"}), records=parts))
    for name, values in planar.items():
        assert oblique[name] == pytest.approx(values)
    assert oblique["base_moment_fore_aft"] == pytest.approx(0.6 * planar["base_moment"])


def test_the_ground_at_rest_gives_no_load():
    result = simcore.seismic(uniform(), records=simcore.Record("still", 0.01, np.zeros(100)))
    assert result.reference["base_moment"].value == 0


def test_a_coarse_step_is_warned_of():
    result = simcore.seismic(uniform({"foundation": FOOTING, "analysis.time_step": 0.02}), records=noise())
    assert any("coarse" in warning for warning in result.warnings)
