"""Pairs of features that once gave a wrong number without a word."""

import numpy as np
import pytest
from pytest import approx

import simcore
from simcore.dynamics.solvers import frequency_response
from simcore.simulation.model import parked_structure
from simcore.structure.rotor import rotor_of

SCATTER = {"significant_height": [1.5], "peak_period": [4.0], "probability": [1.0], "samples": 2}
BLADE = {"length": 38.0, "mass": 6e3, "flap_frequency": 1.0, "edge_frequency": 1.6}
FLEXIBLE = {"turbine.control": "stall", "turbine.rotor.flexible": True, "turbine.rotor.blade": BLADE}


def said(result, words):
    return any(words in warning for warning in result.warnings)


def test_a_rotor_at_rest_does_not_damp_the_sea_states(in_weather):
    case = in_weather({"wind": None, "sea.scatter": SCATTER})
    plain, damped = simcore.sea(case), simcore.sea(case.replace({"damping.aerodynamic": 0.05}))
    assert damped.summary["fatigue"]["damage"] == approx(plain.summary["fatigue"]["damage"], rel=1e-12)
    assert said(damped, "left out of sea.scatter") and said(damped, "is a running rotor's")


def test_the_sea_states_resolve_the_resonance_whatever_the_extreme_seas_duration(in_weather):
    case = in_weather({"wind": None, "sea.scatter": SCATTER, "damping.ratios": [0.003, 0.01]})
    short, usual = simcore.sea(case), simcore.sea(case.replace({"sea.duration": None}))
    assert short.summary["fatigue"]["damage"] == approx(usual.summary["fatigue"]["damage"], rel=1e-12)
    assert said(short, "too short to resolve") and not said(usual, "too short to resolve")


def test_a_late_crest_arrives_in_a_storm_and_in_an_earthquake(in_weather, tremor):
    harmonics = np.arange(15, 45)
    focused = {"repeat_period": 240.0, "harmonic": harmonics.tolist(), "amplitude": [0.1] * len(harmonics)}
    focused["phase"] = (-2 * np.pi * harmonics * 180 / 240 % (2 * np.pi)).tolist()
    case = in_weather({"sea": {"components": focused}, "wind.basic_speed": 1.0})
    alone = simcore.sea(case, wind=False).reference["seabed_shear"].value
    assert simcore.sea(case, samples=1).reference["seabed_shear"].value == approx(alone, rel=0.01)
    shaken = simcore.seismic(case.replace({"earthquake.with_sea": True}), records=tremor(1e-6))
    assert shaken.reference["seabed_shear"].value == approx(alone, rel=0.01)


@pytest.mark.filterwarnings("ignore")
def test_blades_do_not_take_the_damping_of_a_concrete_segment(in_weather):
    case = in_weather(FLEXIBLE | {"damping.ratios": [0.005, 0.005]})
    steel, hybrid = (
        rotor_of(parked_structure(case.replace(changes)).system.attachments).damping[5:, 5:]
        for changes in ({}, {"tower.segments": [{"top": 80.0, "damping": 0.05}]})
    )
    assert hybrid == approx(steel, rel=0.01)  # the segment adds a node


def test_a_history_that_starts_under_load(in_weather):
    """Statics, and the overshoot 1 + exp(−πζ) of a step."""
    force = {"elevation": 100.0, "dt": 0.5, "force": [3e5] * 40}
    case, static = in_weather({"earthquake.ring_down": 0.0}), 3e5 * 68.0
    held, sudden, unstated = (
        simcore.seismic(case.replace({"forces": [force | start]}))
        for start in ({"start": "static"}, {"start": "sudden"}, {})
    )
    assert held.reference["base_moment"].value == approx(static, rel=1e-6)
    assert sudden.reference["base_moment"].value == approx(static * (1 + np.exp(-0.03 * np.pi)), rel=0.03)
    assert [said(one, "acts as a step") for one in (held, sudden, unstated)] == [False, False, True]


@pytest.mark.parametrize("frequency", [12.0, 30.0, 45.0])
def test_a_high_pitched_sine_gives_the_loops_peaks(frequency):
    sine = simcore.Record("sine", 0.01, np.sin(2 * np.pi * frequency * np.arange(600) / 100) * np.hanning(600))
    found, wanted = (
        simcore.seismic(simcore.load_case("onshore-2mw", {"analysis.solver": solver}), records=sine).reference
        for solver in ("auto", "direct")
    )
    assert {name: one.value for name, one in found.items()} == approx(
        {n: q.value for n, q in wanted.items()}, rel=0.003
    )


def test_an_output_that_symmetry_makes_zero_costs_no_frequencies(small_case, monkeypatch):
    solved, real = [], frequency_response.transfer_functions
    monkeypatch.setattr(
        frequency_response, "transfer_functions", lambda *given: solved.append(len(given[2])) or real(*given)
    )
    changes = FLEXIBLE | {"turbine.rotor.blade": BLADE | {"length": 54.5}, "soil.properties": "small-strain"}
    changes |= {"foundation.springs": "francis", "earthquake.direction": "both", "earthquake.envelope.duration": 50.0}
    result = simcore.seismic(small_case.replace(changes | {"dampers": [{"elevation": 98.3, "mass": 6e3}]}), waves=1)
    assert 0 < sum(solved) < 3000 and result.reference["base_moment"].value > 0


SAND = {"type": "api-sand", "thickness": 24.0, "friction_angle_degrees": 33.0, "effective_unit_weight": 1e4}
NONLINEAR_SUPPORTS = {
    "footing_rotation": {"type": "sway-rocking", "mass": 6e5, "width": 13.0, "uplift": True, "sway_stiffness": 6e9}
    | {"rocking_stiffness": 2e11, "sway_damping": 2e7, "rocking_damping": 3e8},
    "seabed_displacement": {"type": "monopile", "diameter": 6.0, "thickness": 0.06, "embedment": 24.0, "elements": 8}
    | {"springs": "p-y", "p_y": [SAND | {"subgrade_modulus": 2e7}], "dashpots": "none"},
}


@pytest.mark.parametrize("quantity", NONLINEAR_SUPPORTS)
def test_an_overhang_loads_supports_that_yield_or_lift(in_weather, tremor, monkeypatch, quantity):
    """As its static moment on the top does, given as a force history."""
    changes = {"foundation": NONLINEAR_SUPPORTS[quantity], "turbine.eccentricity": -4.0, "earthquake.ring_down": 0.0}
    case = in_weather(changes | {"analysis.geometry": "p-delta", "earthquake.direction": "fore-aft"})
    weight = {"elevation": 100.0, "dt": 9.99, "moment": [-4 * 200e3 * 9.80665] * 3, "start": "static"}
    found = simcore.seismic(case, records=tremor(3.0)).reference[quantity].value
    monkeypatch.setattr("simcore.simulation.builder.supports_take_overhang", lambda case: False)
    without, wanted = (
        simcore.seismic(one, records=tremor(3.0)).reference[quantity].value
        for one in (case, case.replace({"forces": [weight]}))
    )
    assert found == approx(wanted, rel=0.002) and found != approx(without, rel=0.02)


def test_a_design_counts_the_overhang_once_on_a_footing_that_may_lift(in_weather, tremor):
    footing = NONLINEAR_SUPPORTS["footing_rotation"] | {"width": 25.0}
    changes = {"wind": None, "sea": None, "turbine.eccentricity": -4.0, "earthquake.direction": "side-to-side"}
    case = in_weather(changes | {"earthquake.records": [tremor(0.5)], "analysis.geometry": "linear"})
    free, bonded = (
        simcore.design(case.replace({"foundation": footing | {"uplift": lifts}})).tables["footing"]["moment"]
        for lifts in (True, False)
    )
    assert free == approx(bonded, rel=0.01)


def test_a_rigid_rotor_twists_the_tower_as_stiff_blades_do(in_weather, tremor):
    running = {"wind_speed": 12.0, "rpm": 16.0, "thrust_curve": {"wind_speed": [4.0, 25.0], "thrust": [1e5, 3e5]}}
    stiff = BLADE | {"flap_frequency": 60.0, "edge_frequency": 90.0}
    changes = {"operation": running, "turbine.rotor.blade": stiff, "turbine.yaw_inertia": 1e7}
    case = in_weather(changes | {"turbine.roll_inertia": 1.5e7, "analysis.time_step": 0.002})
    rigid, bending = (
        simcore.seismic(case.replace({"turbine.rotor.flexible": bends}), records=tremor()).reference["torsion"].value
        for bends in (False, True)
    )
    assert rigid == approx(bending, rel=0.01) and rigid > 1e4


def test_large_displacement_is_advised_only_where_it_can_run(in_weather, tremor):
    case = in_weather({"turbine.eccentricity": -4.0, "earthquake.direction": "fore-aft"})
    plain, damped = (
        simcore.seismic(one, records=tremor())
        for one in (case, case.replace({"dampers": [{"elevation": 100.0, "mass": 4e3}]}))
    )
    assert said(plain, "large-displacement") and said(damped, "Nodding") and not said(damped, "large-displacement")


def test_the_waves_reach_both_modes_into_which_a_damper_splits_the_sway(in_weather):
    dampers = [{"elevation": 100.0, "mass": 25e3}]
    result = simcore.sea(in_weather({"wind": None, "turbine.mass": 100e3, "dampers": dampers}), samples=1)
    lower, upper = result.modes.frequencies[:2]
    assert upper > 1.2 * lower > 0.5 and result.summary["sea"]["band_hz"][1] == approx(1.2 * upper, abs=0.01)


def test_a_storm_says_when_its_step_is_coarse_for_torsion(in_weather):
    case = in_weather({"turbine.yaw_inertia": 1e7})
    coarse, fine = (simcore.wind(case.replace(keys), samples=1) for keys in ({}, {"analysis.time_step": 0.01}))
    assert said(coarse, "torsion may be") and not said(fine, "torsion may be")


def test_an_earthquake_says_what_it_takes_of_a_scatter_table(in_weather, tremor):
    both = in_weather({"earthquake.with_sea": True, "sea.scatter": SCATTER})
    own, highest = (
        simcore.seismic(one, records=tremor()) for one in (both, both.replace({"sea": {"scatter": SCATTER}}))
    )
    assert "sea.scatter" in own.summary["unused"] and "sea.scatter" not in highest.summary["unused"]
    assert said(highest, "Hs = 1.5 m. Give") and not said(own, "highest state")


def test_a_record_given_to_a_site_keeps_the_cases_ring_down(tremor):
    layer = {"thickness": 30.0, "density": 1900.0, "vs": 250.0, "damping": 0.04}
    soil = {"layers": [layer], "bedrock": {"density": 2100.0, "vs": 800.0}}
    result = simcore.site(simcore.Case.from_dict({"soil": soil, "earthquake": {"ring_down": 30.0}}), records=tremor())
    assert result.arrays["time"].values[-1] == approx(19.98 + 30.0, abs=0.03)
