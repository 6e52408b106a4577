"""Where the controlled rotor meets a sea, an earthquake, and what was remembered of another case."""

import numpy as np
import pytest
from pytest import approx

import simcore
from simcore.simulation.model import steady_structure
from simcore.studies.runner import run_study
from simcore.workflows.fingerprint import request_digest
from tests.loads.rotor.fields import write_bts
from tests.simulation.conftest import OFFSHORE
from tests.simulation.test_pairs import BASE, CONTROLLED, FEATURES, SOIL

STEADY = {"wind_speed": 12.0, "turbulence": 0.0, "duration": 20.0}
SMALL = simcore.Case.from_dict(OFFSHORE).replace(BASE).replace({"wind": None, "earthquake": None, "analysis": {}})
RUNNING = SMALL.replace(CONTROLLED).replace({"operation": STEADY})
SCATTER = {"significant_height": [2.0], "peak_period": [6.0], "probability": [1.0], "samples": 1}


def test_a_stated_default_does_not_get_the_structure_of_the_case_before():
    default, linear = (simcore.operate(RUNNING.replace(keys)) for keys in ({}, {"analysis.geometry": "linear"}))
    assert default.modes.periods[0] > 1.005 * linear.modes.periods[0]
    assert (default.defaults_used["analysis.geometry"], linear.case.analysis.geometry) == ("p-delta", "linear")


@pytest.mark.filterwarnings("ignore")
def test_nor_do_stated_dashpots():
    pile = SMALL.replace(FEATURES["p-y springs"][1]).replace({"soil": SOIL, "foundation.dashpots": None})
    damped = pile.replace({"foundation.dashpots": "simplified"})
    dashpots = [steady_structure(case, {"fore-aft"}).planes[0].supports.damping.any() for case in (pile, damped)]
    assert dashpots == [False, True] and request_digest(pile, "sea") != request_digest(damped, "sea")


@pytest.mark.parametrize("stated", [{"analysis.geometry": "linear"}, {"operation.pitch_degrees": 0.0}])
def test_a_stored_reference_does_not_answer_a_case_that_states_a_default(stated):
    idling = RUNNING.replace({"operation.idling": True})
    assert request_digest(idling, "operate") != request_digest(idling.replace(stated), "operate")


def test_a_regular_wave_does_not_cut_the_turbulence_short():
    """A vanishing wave leaves the loads of `operate`, which meets the same turbulence."""
    ripple = {"components": {"repeat_period": 8.0, "harmonic": [1], "amplitude": [1e-3]}, "drag": 0.0}
    gusty = {"wind_speed": 12.0, "turbulence": 0.16, "samples": 2, "duration": 120.0}
    case = RUNNING.replace({"operation": gusty, "sea": ripple | {"samples": 2, "duration": 120.0, "lead_in": 30.0}})
    in_sea, alone = (study(case).reference["base_moment"].values for study in (simcore.sea, simcore.operate))
    assert in_sea == approx(alone, rel=0.002)


def test_the_sea_states_of_a_life_do_not_each_hold_a_stop():
    case = RUNNING.replace({"sea.scatter": SCATTER})
    plain, stopped = (
        simcore.sea(case.replace(keys)) for keys in ({}, {"operation": {"wind_speed": 12.0, "stop": {"time": 5.0}}})
    )
    assert stopped.summary["fatigue"]["damage"] == approx(plain.summary["fatigue"]["damage"], rel=1e-9)
    assert any("leave out operation.stop" in text for text in stopped.warnings)


def test_keys_that_act_are_not_said_to_be_idle():
    twisting = {"tower.torsional_stiffness": [4e11, 1e11]}
    for keys in ({}, {"wind": OFFSHORE["wind"], "sea.scatter": SCATTER}):
        result = simcore.sea(RUNNING.replace(twisting | keys))
        acting = {"turbine.yaw_inertia", "turbine.controller", "turbine.rotor.blade", "tower.torsional_stiffness"}
        assert not acting & set(result.summary["unused"])
        assert not any("yaw_inertia" in text for text in result.warnings)


def test_a_free_shaft_is_no_reason_to_refuse_the_steady_loads():
    free = RUNNING.replace({"turbine.rotor.flexible": True, "turbine.rotor.shaft": "free"})
    assert simcore.sea(free).summary["operation"] == approx(simcore.sea(RUNNING).summary["operation"])


def test_a_wind_file_that_changed_after_the_case_was_read_is_refused(tmp_path):
    def write(speed, times):
        winds = np.zeros((times, 6, 6, 3)) + np.array([speed, 0, 0])
        return write_bts(tmp_path / "wind.bts", winds, spacing=35.0, bottom=1.0, speed=speed)

    case = simcore.load_case(RUNNING, {"operation": {"wind_file": write(12.0, 4), "duration": 20.0}})
    write(20.0, 6)
    with pytest.raises(simcore.InputError, match="has changed since the case was read"):
        run_study("operate", case)
