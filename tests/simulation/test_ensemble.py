"""Loads that act together in the one driver, and what it keeps of them."""

from functools import partial

import numpy as np
import pytest
from pytest import approx

import simcore
from simcore.dynamics.rainflow import equivalent_range, rainflow
from simcore.dynamics.recorders import Keeping
from simcore.dynamics.runs import Run
from simcore.dynamics.time_history import time_histories
from simcore.simulation.conditions import Condition, only
from simcore.simulation.ensemble import Simulation
from simcore.simulation.loads.source import Batch


def test_an_earthquake_in_a_sea_is_the_sum_of_the_two(in_weather, tremor):
    """Without drag the sea is linear in the pile's motion."""
    case = in_weather({"wind": None, "sea.drag": 0.0, "earthquake.ring_down": 0.0, "analysis.time_step": 0.02})
    alone = simcore.seismic(case, records=tremor(), histories=True)
    both = simcore.seismic(case.replace({"earthquake.with_sea": True}), records=tremor(), histories=True)
    sea = simcore.sea(case, histories=True)
    shaken, together, waves = (one.arrays["history_seabed_moment"].values[0] for one in (alone, both, sea))
    waves = np.interp(0.02 * np.arange(1, 1000), sea.summary["sample_step"] * np.arange(1, len(waves) + 1), waves)
    assert (together - shaken)[1:] == approx(waves, abs=0.01 * np.abs(waves).max())
    assert "in the sea" in both.notes[0]


def test_an_earthquake_with_a_sea_needs_one(in_weather, tremor):
    with pytest.raises(simcore.InputError, match=r"\[sea\] is missing.*with_sea"):
        simcore.seismic(in_weather({"sea": None, "earthquake.with_sea": True}), records=tremor())


def test_any_sum_of_a_sections_forces_is_counted(in_weather):
    simulation = Simulation(Condition("Sea", only(in_weather(), "sea")))
    system, pace, weights = (
        simulation.structure.system,
        simulation.pace,
        np.array([[1.0, 0, 0, 0, 0], [9, -1, 0, 0, 0]]),
    )
    (waves,) = simulation.sources[0].of_members(Batch(range(1)), pace.lead_in)
    keeping = Keeping(sections=(2,), counter=partial(rainflow, system.chain.nodes, weights, 4.0))
    (response,) = time_histories([Run("a", system, waves, pace.dt, 1, 0.0, 120.0)], simulation.case.analysis, keeping)
    signals = weights[:, :2] @ response.sections[2].T
    assert response.cycles[0, 2] ** 0.25 == approx([equivalent_range(one, 4, 1) for one in signals], rel=1e-9)


def test_a_storm_is_the_same_beside_an_earthquake(in_weather, tremor):
    """Its torque, its locked shaft and its warnings too."""
    changes = {
        "sea": None,
        "turbine.control": "stall",
        "wind.yaw_degrees": 60.0,
        "wind.lead_in": 60.0,
        "turbine.rotor.shaft": "free",
    }
    changes |= {
        "turbine.rotor.flexible": True,
        "turbine.rotor.blade": {"length": 38.0, "mass": 6e3, "flap_frequency": 1.0, "edge_frequency": 1.6},
    }
    changes |= {"turbine.rotor.generator_inertia": 1e6, "analysis.time_step": 0.01}
    case = in_weather(changes | {"earthquake.with_wind": True, "earthquake.ring_down": 100.02})
    alone, beside = simcore.wind(case, samples=1), simcore.seismic(case, records=tremor(0.0))
    assert beside.reference["torsion"].value == approx(alone.reference["torsion"].value, rel=1e-3)
    assert beside.reference["base_moment"].value == approx(alone.reference["resultant_moment"].value, rel=1e-3)
    for start in ("tower.drag is not given", "turbine.rotor.shaft"):
        assert all(any(text.startswith(start) for text in one.warnings) for one in (alone, beside))
