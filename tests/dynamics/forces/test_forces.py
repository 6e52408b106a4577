"""Force histories, and loads that act together in the one time loop."""

import numpy as np
import pytest
from pytest import approx
from towers import EI, FOOTING, GA, HEIGHT, noise, peaks, uniform

import simcore
from simcore.dynamics.forces.sampled import GroundMotion
from simcore.dynamics.runs import Load, Run
from simcore.dynamics.solvers.modal_route import ModalRoute
from simcore.simulation.model import supported_structure

SLOW = np.hanning(2001)
ALONE = {"earthquake": None, "damping.ratios": [0.1, 0.1]}
FIXED_STEP = {"analysis.time_step": 0.005, "earthquake.ring_down": 0.0}


@pytest.mark.parametrize("geometry", ["linear", "large-displacement"])
def test_slow_loads_give_the_static_closed_form(geometry):
    height, force, moment = 31.3, 1e5, 4e5
    history = simcore.ForceHistory(elevation=height, dt=0.05, force=force * SLOW, moment=moment * SLOW)
    light = {"turbine.mass": 2e3, "tower.density": 100.0, "analysis.time_step": 0.05}
    found = peaks(simcore.seismic(uniform(ALONE | light | {"forces": [history], "analysis.geometry": geometry})))
    slope = (force * height**2 / 2 + moment * height) / EI
    sway = (force * height**3 / 3 + moment * height**2 / 2) / EI + force * height / GA
    assert found["base_moment"] == approx(force * height + moment, rel=2e-3)
    assert found["base_shear"] == approx(force, rel=2e-3)
    assert found["top_displacement"] == approx(sway + slope * (HEIGHT - height), rel=2e-3)


def test_a_force_at_the_hub_and_a_torque_reach_the_base():
    forces = [
        {"elevation": 53.0, "dt": 0.05, "force": 1e5 * SLOW},
        {"elevation": HEIGHT, "dt": 0.1, "torque": 2e5 * SLOW[::2], "scale": -1.5},
    ]
    found = peaks(simcore.seismic(uniform(ALONE | {"turbine.hub_height": 53.0, "forces": forces})))
    assert (found["base_moment"], found["torsion"]) == (approx(53e5, rel=1e-3), approx(3e5, rel=1e-3))


def test_an_impulse_rings_down_to_the_closed_form_at_the_default_step():
    changes = {"earthquake": None, "tower.elements": 1, "tower.density": 1e-6, "damping.ratios": [0, 0]}
    result = simcore.seismic(uniform(changes | {"forces": [{"elevation": HEIGHT, "dt": 0.01, "force": [0, 1e6, 0]}]}))
    omega = 2 * np.pi / result.modes.periods[0]
    assert result.reference["top_displacement"].value == approx(1e4 / (6e4 * omega), rel=2e-3)


def test_the_default_step_resolves_a_sharp_force():
    forces = [{"elevation": 30.0, "dt": 0.01, "force": 1e5 * noise().acceleration}]
    case = uniform({"earthquake": None, "forces": forces, "foundation": FOOTING})
    fine, default = peaks(simcore.seismic(case.replace({"analysis.time_step": 1e-4}))), peaks(simcore.seismic(case))
    assert default == {name: approx(values, rel=0.01) for name, values in fine.items()}


def history(result, name="base_moment"):
    return result.arrays[f"history_{name}"].values[0].astype(float)


def test_forces_with_an_earthquake_give_the_sum_of_the_two():
    forces = [{"elevation": 37.5, "dt": 0.02, "force": 1e5 * noise(3, 301, dt=0.02).acceleration}]
    quake, still = noise(samples=601), simcore.Record("still", 0.01, np.zeros(601))
    both, pushed, shaken = (
        history(simcore.seismic(uniform(FIXED_STEP | {"forces": given}), records=record, histories=True))
        for given, record in ((forces, quake), (forces, still), ([], quake))
    )
    assert both == approx(pushed + shaken, abs=1e-6 * np.abs(both).max())
    alone = simcore.seismic(uniform(FIXED_STEP | {"forces": forces}), records=quake)  # open to the modal route
    assert alone.reference["base_moment"].value == approx(np.abs(both).max(), rel=0.005)


def test_wind_with_an_earthquake_gives_the_sum_of_the_two_where_the_problem_is_linear():
    """The strips hardly damp a tower a thousand times as heavy and stiff, so the wind's force is as good as given."""
    stiff_and_heavy = {"tower.youngs_modulus": 205e12, "tower.density": 7850e3, "tower.mass": None, "turbine.mass": 2e7}
    changes = {"wind.duration": 60.0, "wind.lead_in": 10.0, "analysis.time_step": 0.005, "earthquake.ring_down": 0.0}
    case = simcore.load_case("stall-400kw", stiff_and_heavy | changes)
    quake, still = noise(samples=1201, pga=0.005), simcore.Record("still", 0.01, np.zeros(1201))
    with_wind = case.replace({"earthquake.with_wind": True})
    both, blown = (
        history(simcore.seismic(with_wind, records=r, histories=True), "base_moment_fore_aft") for r in (quake, still)
    )
    shaken = history(simcore.seismic(case, records=quake, histories=True))
    assert min(blown.std(), shaken.std()) > 0.1 * both.std()
    assert both == approx(blown + shaken, abs=1e-3 * np.abs(shaken).max())
    storm = simcore.wind(case, samples=1, histories=True)
    assert blown[5::5] == approx(history(storm)[:240], rel=1e-5)


def test_wind_histories_hold_the_peaks_of_every_record():
    result = simcore.wind(
        simcore.load_case("stall-400kw", {"wind.duration": 60.0}), samples=5, yaw_degrees=30, histories=True
    )
    for name, kept in (("base_moment", "base_moment"), ("across_moment", "base_moment_across")):
        largest = np.abs(result.arrays[f"history_{kept}"].values).max(axis=1)
        assert largest == approx(result.reference[name].values, rel=0.01)
    assert result.arrays["history_moment"].values.shape == (5, 1200, len(result.modes.elevation))


def test_special_solvers_decline_a_load_that_they_do_not_know():
    system = supported_structure(uniform(), ("fore-aft",)).system
    ground = GroundMotion(0.01, noise().acceleration[:, None])
    assert ModalRoute.offered_for(Run("", system, (ground,), 0.01), simcore.Analysis())
    assert not ModalRoute.offered_for(Run("", system, (ground, Load()), 0.01), simcore.Analysis())
    forces = [{"elevation": 50.0, "dt": 0.05, "force": SLOW}]
    coupled = {"forces": forces, "foundation.springs": "thin-layer-3d", "soil.max_sublayer": 4.0}
    with pytest.raises(simcore.InputError, match="cannot take force histories"):
        simcore.seismic(simcore.load_case("monopile-3mw", coupled), records=noise())


def run_table(cli, tmp_path, text):
    (tmp_path / "push.csv").write_text(text)
    flags = ("--set", 'forces=[{elevation=67.0, file="push.csv"}]', "--waves", 0, "--json")
    return cli("seismic", "onshore-2mw", *flags)


def test_a_table_runs_alone_in_its_own_units(cli, tmp_path):
    rows = "".join(f"{n * 0.05:.2f},{100 * value:.6f}\n" for n, value in enumerate(SLOW))
    run = run_table(cli, tmp_path, "time (s),force (kN)\n" + rows)
    assert run.json["reference"]["base_moment"]["value"] == approx(67e5, rel=0.005)
    assert simcore.load_result(run.json["files"]["results"]).case.forces[0].samples == 2001


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,force [kN]\n0,0\n0.1,5\n0.2,5\n0.4,0\n0.5,0\n", "line 5: time goes from 0.2 to 0.4"),
        ("time,force\n0,0\n0.1,5\n0.2,0\n", "unit"),
        ("time,force [kN]\n-1,0\n0,5\n1,0\n", "time starts at -1"),
    ],
)
def test_a_bad_table_is_refused(cli, tmp_path, text, words):
    run = run_table(cli, tmp_path, text)
    assert (run.status, "push.csv" in run.err, words in run.err) == (2, True, True)


def test_a_force_outside_the_structure_is_refused():
    for elevation, words in ((70.0, "outside the structure"), (0.0, "the ground takes")):
        with pytest.raises(simcore.InputError, match=words):
            simcore.seismic(uniform(ALONE | {"forces": [{"elevation": elevation, "dt": 0.05, "force": SLOW}]}))
