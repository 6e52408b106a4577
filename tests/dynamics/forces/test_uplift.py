"""A footing that lifts."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import simcore
from simcore.dynamics.forces.sampled import GroundMotion
from simcore.dynamics.forces.steady_load import SteadyLoad
from simcore.dynamics.recorders import Keeping
from simcore.dynamics.runs import Run
from simcore.dynamics.time_history import time_histories
from simcore.errors import ConvergenceError, InputError
from simcore.simulation.builder import ModelBuilder

PLANAR = {"turbine.eccentricity": 0.0, "tower.elements": 8}


@pytest.fixture(scope="module")
def lifting():
    return simcore.load_case("onshore-2mw", PLANAR | {"foundation.uplift": True, "foundation.width": 12.0})


@pytest.mark.parametrize("name", ["kobe", "elcentro", "round-nishi-akashi"])
def test_records_agree_with_opensees(offshore, name):
    case, expected = offshore(f"uplift-2mw-{name}")
    result, values = simcore.seismic(case), expected["nonlinear"]["values"]
    ours = {name: quantity.value for name, quantity in result.reference.items()} | result.summary
    names = [name for name in values if name != "footing_spring_moment"]
    assert [ours[name] for name in names] == approx([values[name] for name in names], rel=0.01)
    assert abs(result.formulas["static-contact"]["contact_ratio"].error) < 0.02


def test_the_shared_case_runs_unchanged(cli, shared):
    run = cli("seismic", shared / "cases" / "uplift-2mw-kobe.toml", "--json")
    assert (run.status, run.json["reference"]["contact_ratio"]["value"]) == (0, approx(0.556142, rel=0.02))


def under_steady_force(case, force, bearing):
    builder = ModelBuilder(case, ("fore-aft", "side-to-side"))
    (model,) = builder.supported_models(None)
    forces = np.zeros(model.system.size)
    forces[[model.system.index(way)[-1, 0] for way in model.system.directions]] = force * np.array(bearing)
    loads = GroundMotion(0.05, np.zeros((20, 2))), SteadyLoad(forces), *model.loads
    run = Run("steady", model.system, loads, 0.05, 1, 0.0)
    return builder.bed, time_histories([run], case.analysis, Keeping(histories=True))[0]


@pytest.mark.parametrize(("is_round", "degrees"), [(False, 0), (False, 20), (False, 45), (False, -100), (True, 30)])
def test_a_steady_moment_along_any_bearing_rests_on_a_grid_of_springs_without_tension(lifting, is_round, degrees):
    changes = {"foundation.height": 3.0} | ({"foundation.width": None, "foundation.diameter": 12.0} if is_round else {})
    bearing = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    bed, response = under_steady_force(lifting.replace(changes), 1e6, bearing)
    moments = np.array([plane["footing_moment"] for plane in response.histories.values()])
    assert moments == approx(np.outer(bearing, np.full(moments.shape[1], 70e6)), abs=1e4)

    points = np.stack(np.meshgrid(*[(np.arange(300) - 149.5) * 0.04] * 2)).reshape(2, -1)
    points = points[:, np.hypot(*points) < 6] if is_round else points
    spring, rotation = lifting.foundation.rocking_stiffness / np.sum(points[0] ** 2), np.zeros(2)
    for _ in range(60):
        tilted = rotation @ points
        settlement = brentq(lambda w, tilted: spring * np.maximum(w + tilted, 0).sum() - bed.weight, -1, 1, (tilted,))
        pressure = spring * np.maximum(settlement + tilted, 0)
        rotation += 2 * (70e6 * np.array(bearing) - points @ pressure) / lifting.foundation.rocking_stiffness
    assert response.load_outputs["footing_rotation"] == approx(np.hypot(*rotation), rel=0.005)
    assert response.load_outputs["contact_ratio"] == approx(np.mean(pressure > 0), abs=0.004)


def test_a_steady_moment_beyond_the_weights_overturns_it(lifting):
    with pytest.raises(ConvergenceError, match="overturns the footing"):
        under_steady_force(lifting, 1.7e6, (1.0, 0.0))


def test_without_lift_off_the_answer_is_linear_and_a_member_ignores_its_batch(lifting, burst):
    case, records = lifting.replace({"analysis.time_step": 0.0025}), [burst(0, 0.5), burst(1, 9.0), burst(2, 12.0)]
    together, bonded = (
        simcore.seismic(one, records=records) for one in (case, case.replace({"foundation.uplift": False}))
    )
    ratios = together.reference["contact_ratio"].values
    assert ratios[0] == 1 > ratios[1]
    assert together.reference["footing_moment"].values[0] == approx(
        bonded.reference["footing_moment"].values[0], rel=1e-3
    )
    assert simcore.seismic(case, records=records[1]).reference["contact_ratio"].value == ratios[1]
    assert any("would lift in 2 of 3" in warning for warning in bonded.warnings)


def test_a_footing_of_unknown_size_warns_that_it_would_lift_unless_it_is_bonded_by_choice(burst):
    case = simcore.load_case("onshore-2mw", {"foundation.uplift": None})
    assert any("would lift" in warning for warning in simcore.seismic(case, waves=3).warnings)
    assert not any("lift" in warning for warning in simcore.seismic(case, records=burst(peak=0.5)).warnings)
    assert simcore.seismic("onshore-2mw", waves=3).warnings == []


def test_uplift_needs_a_size():
    with pytest.raises(InputError, match="uplift needs the footing's size"):
        simcore.load_case("onshore-2mw", {"foundation.uplift": True})
