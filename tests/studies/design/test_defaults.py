"""Where the case is silent a design errs on the safe side, and one input never cancels another."""

import math

import numpy as np
import pytest

import simcore
from simcore.arrays import GRAVITY
from simcore.motion import Record

QUAKE = {"spectrum": "eurocode8", "ground_type": "C", "ground_acceleration": 2.0, "waves": 2}
QUAKE["envelope"] = {"rise": 3.0, "hold": 15.0, "decay": 0.1, "duration": 50.0}
RAMP = np.sin(np.linspace(0, math.pi, 100)) ** 2
FOOTING = {"type": "sway-rocking", "diameter": 15.0, "height": 3.0, "mass": 7e5, "sway_stiffness": 6e9}
FOOTING |= {"rocking_stiffness": 8e10, "sway_damping": 2e7, "rocking_damping": 2e8}
SCATTER = {"significant_height": [1.5, 3.0], "peak_period": [5.0, 7.0], "probability": [0.8, 0.2], "samples": 2}
RUNNING = {"wind_speed": 12.0, "thrust_curve": {"wind_speed": [4.0, 20.0], "thrust": [4e5, 4e5]}}


def push(force):
    return {"elevation": 60.0, "dt": 1.0, "force": (force * RAMP).tolist()}


def moments(case):
    """At the tower's base, by load case."""
    table = simcore.design(case).tables["load_cases"]
    return dict(zip(table["load_case"], table["moment"], strict=True))


def check(case, name):
    return simcore.design(case).summary["checks"][name]["utilisation"]


def near_its_limit(case):
    return case.replace({"design.factors.buckling": 1.1 * 0.995 / check(case, "buckling")})


def test_second_order_moments_are_the_default_and_leaving_them_out_hides_no_failure(tower):
    case = tower({"design.loads": [], "forces": [push(9e5)]})
    rigidity, tube = 205e9 * math.pi * 1.9875**3 * 0.025, 7850 * math.pi * 3.975 * 0.025 * 60
    sway = 9e5 * 60**3 / (3 * rigidity)
    leaning = GRAVITY * (1e5 + 3 / 8 * tube) * sway
    linear = case.replace({"analysis.geometry": "linear"})
    assert moments(case)["Force histories"] - moments(linear)["Force histories"] == pytest.approx(1.35 * leaning, 0.05)
    assert simcore.design(near_its_limit(linear)).summary["verdict"] == "incomplete"


def test_an_earthquake_has_two_components(tower):
    case = tower({"design.loads": [], "earthquake": QUAKE})
    both = simcore.seismic(case.replace({"earthquake.direction": "both", "analysis.geometry": "p-delta"}))
    assert moments(case) == {
        "Earthquake, parked, both directions": pytest.approx(both.reference["base_moment"].values.max())
    }


def test_one_component_of_a_record_gives_no_pass_that_a_second_could_undo(tower):
    record = Record("pulse", 0.02, np.sin(np.linspace(0, 6 * math.pi, 300)))
    case = near_its_limit(tower({"design.loads": [], "earthquake": {"records": [record]}}))
    assert simcore.design(case).summary["verdict"] == "incomplete"
    assert simcore.design(case.replace({"earthquake.direction": "fore-aft"})).ok


def test_each_load_is_also_checked_alone(tower):
    case = tower({"design.loads": [], "forces": [push(9e5)]})
    alone = check(case, "buckling")
    assert check(case.replace({"earthquake": QUAKE | {"ground_acceleration": 0.6}}), "buckling") == pytest.approx(alone)
    assert check(case.replace({"forces": [push(9e5), push(-5e5)]}), "buckling") == pytest.approx(alone)
    shaken = moments(tower({"design.loads": [], "earthquake": QUAKE}))
    assert shaken.items() <= moments(case.replace({"earthquake": QUAKE})).items()


def test_backfill_shakes_with_the_footing(tower):
    case = tower(
        {"design.loads": [], "earthquake": QUAKE, "foundation": FOOTING, "design.footing.friction_degrees": 30}
    )
    filled, heavy = case.replace({"design.footing.backfill_mass": 6e5}), case.replace({"foundation.mass": 1.3e6})
    assert check(filled, "sliding") == pytest.approx(check(heavy, "sliding"))


@pytest.fixture
def offshore(tower):
    keys = {
        "design.loads": [],
        "foundation": {"type": "fixed", "water_depth": 15.0},
        "analysis.geometry": "p-delta",
        "tower.elements": 8,
    }
    sea = {"significant_height": 4.0, "peak_period": 8.0, "samples": 2}
    return lambda changes=None: tower(keys | {"sea": sea}).replace(changes or {})


def test_the_extreme_sea_lasts_three_hours(offshore):
    whole, short = (
        simcore.sea(offshore({"sea.duration": duration})).reference["seabed_moment"].value for duration in (10800, 600)
    )
    assert whole > 1.1 * short
    running, brief = (moments(offshore({"operation": RUNNING} | keys)) for keys in ({}, {"sea.duration": 600}))
    assert running["Sea, parked"] == pytest.approx(1.35 * whole, 1e-5)
    assert running["Sea, running"] - brief["Sea, running"] == pytest.approx(1.35 * (whole - short), 1e-4)


def test_a_short_sea_hides_no_failure(offshore):
    case = offshore({"sea.duration": 600, "design.inputs_confirmed": True})
    assert simcore.design(case).failures == []
    assert simcore.design(near_its_limit(case)).summary["verdict"] == "incomplete"


def test_a_storm_keeps_its_duration_and_statistic_beside_a_sea():
    keys = {"earthquake": None, "operation": None, "design.loads": [], "design.fatigue": None}
    keys |= {"wind.sweep_yaw_degrees": [90.0], "wind.samples": 3, "wind.duration": 60.0}
    case = simcore.load_case("design-offshore", keys | {"design.statistics.storm": "largest"})
    calm = {"significant_height": 0.1, "peak_period": 5.0}
    alone, together = moments(case.replace({"sea": None})), moments(case.replace({"sea": calm}))
    assert together["Storm, yaw 90°"] == alone["Storm, yaw 90°"]
    assert together["Storm and sea, yaw 90°"] == pytest.approx(alone["Storm, yaw 90°"], 0.02)
    hour = case.replace({"sea": calm, "wind.duration": 3600.0, "wind.samples": 1})
    by_itself = simcore.sea(hour.replace({"wind": None, "sea.duration": 3600.0, "sea.samples": 1}))
    assert moments(hour)["Sea, parked"] == pytest.approx(1.35 * by_itself.reference["base_moment"].value, 1e-5)


def test_a_table_from_above_the_water_gains_the_waves_below(offshore):
    tube = {"diameter": [4.0, 4.0], "thickness": [0.025, 0.025], "elements": 4}
    table = {"name": "Maker", "elevation": [25.0, 60.0], "moment": [2e7, 2.5e6], "shear": [5e5, 5e5], "torsion": [0, 0]}
    tubes = {"substructure": tube | {"elevation": [0.0, 25.0]}, "tower": tube | {"elevation": [25.0, 60.0]}}
    case = offshore(tubes | {"design.loads": [table], "sea.duration": 600})
    waves = simcore.sea(case).reference
    gain = waves["seabed_moment"].value - waves["base_moment"].value
    assert simcore.design(case).tables["envelope"]["moment"][0] == pytest.approx(1.35 * (2e7 + 25 * 5e5 + gain), 1e-5)


def test_fatigue_weighs_running_and_rest_and_waves_are_not_aligned_in_silence(offshore):
    case = offshore({"sea.scatter": SCATTER, "sea.duration": 300.0, "operation": RUNNING})
    at_rest, aligned, oblique = (
        simcore.sea(case.replace(keys)).summary["fatigue"]["damage"]
        for keys in ({"operation": None}, {}, {"sea.wave_heading_degrees": 45})
    )
    result = simcore.design(case)
    assert result.summary["checks"]["fatigue"]["utilisation"] == pytest.approx(0.1 * at_rest + 0.9 * oblique, 1e-4)
    assert any("headings are not given" in warning for warning in result.warnings)
    stated = case.replace({"sea.wave_heading_degrees": 0, "design.availability": 0.6})
    assert check(stated, "fatigue") == pytest.approx(0.4 * at_rest + 0.6 * aligned, 1e-4)


def test_a_key_of_the_sea_s_fatigue_does_not_discard_the_design_s_curve(offshore):
    curve = {"curve": "eurocode", "detail_category": 71e6, "partial_factor": 1.25}
    case = offshore({"sea.scatter": SCATTER, "sea.duration": 300.0, "design.fatigue": curve})
    damage = check(case, "fatigue")
    assert check(case.replace({"sea.fatigue.design_life": 50}), "fatigue") == pytest.approx(2 * damage)
    split = {"sea.fatigue": {"curve": "eurocode", "detail_category": 71e6}, "design.fatigue": {"partial_factor": 1.25}}
    assert check(case.replace(split), "fatigue") == pytest.approx(damage)


def test_a_running_rotor_is_checked_alone_and_under_the_forces(tower):
    case = tower({"operation": RUNNING, "analysis.geometry": "linear"})
    assert moments(case)["Running rotor, steady"] == pytest.approx(1.35 * 4e5 * 60, 1e-3)
    pushed = moments(case.replace({"forces": [push(2e5)]}))
    assert pushed["Force histories, running"] == pytest.approx(1.35 * 6e5 * 60, 5e-3)
    assert simcore.design(case.replace({"operation.thrust_curve.thrust": [1.2e6, 1.2e6]})).summary["verdict"] == "fail"
    only_thrust = case.replace({"design.loads": [], "design.rotor_rpm": [6.0]})
    assert simcore.design(only_thrust).summary["verdict"] == "incomplete"


def test_a_scatter_table_neither_hides_a_higher_sea_nor_the_time_that_it_leaves_out(offshore):
    keys = {"sea.duration": 300.0, "design.inputs_confirmed": True, "design.checks": ["yield"]}
    case = offshore(keys | {"sea.scatter": SCATTER | {"probability": [0.4, 0.1]}, "sea.significant_height": 1.0})
    stated = case.replace({"sea.significant_height": 3.0, "sea.peak_period": 7.0})
    assert check(case, "yield") == pytest.approx(check(stated, "yield"))
    slight = {"kind": "fatigue", "slope": 4, "cycles": 1e4, "elevation": [0, 60], "moment": [1e6, 1e6]}
    case = case.replace({"design.checks": ["fatigue"], "design.loads": [slight]})
    life = 25 / check(case, "fatigue")
    verdicts = [
        simcore.design(case.replace({"sea.fatigue.design_life": share * life})).summary["verdict"]
        for share in (0.4, 0.7)
    ]
    assert verdicts == ["pass", "incomplete"]
    with pytest.raises(simcore.InputError, match="two load cases are named 'Sea states'"):
        simcore.design(case.replace({"design.loads.0.name": "Sea states"}))
