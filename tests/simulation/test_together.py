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
