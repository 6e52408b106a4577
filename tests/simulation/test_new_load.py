"""A load is one file and one line of registration. It then acts in an earthquake, a storm, a sea and a design."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pytest
from pytest import approx

import simcore
from simcore.arrays import Array
from simcore.dynamics.newmark import DISPLACEMENT, LOAD, entries
from simcore.dynamics.runs import Load
from simcore.dynamics.time_loop import LaneLoad
from simcore.lazy import Lazy
from simcore.numerics.lanes import lane_array, load, part, store, zeros
from simcore.simulation.conditions import Condition, Wanted, only
from simcore.simulation.ensemble import Simulation
from simcore.simulation.loads import LOADS
from simcore.simulation.loads.source import LoadSource
from simcore.structure.steady import static_response

PULL = 2e7  # N, far above what the weather gives


class Rope(NamedTuple):
    """Pulls the tower's top downwind, and reports how far that has moved."""

    pulled: int
    watched: int
    outputs: Array

    def add_load(self, state, time):
        one = part(zeros(state.groups), 0)
        store(state.flat, 0, self.pulled, load(state.flat, 0, self.pulled, one) + PULL)

    def commit(self, state, time):
        store(self.outputs, 0, 0, load(state.flat, 0, self.watched, part(zeros(state.groups), 0)))


class RopeLanes(LaneLoad):
    channels = ("rope_travel",)

    def __init__(self, system):
        self.top, self.outputs = system.index("fore-aft")[-1, 0], lane_array(1, 1, 1)
        self.nodes = range(system.chain.nodes - 1, system.chain.nodes)
        self.rope = Rope(*(entries(system, slot)[self.top] for slot in (LOAD, DISPLACEMENT)), self.outputs)

    def force(self, start, stop):
        return self.rope

    def starting_motion(self, system, lane):
        return static_response(system, PULL * (np.arange(system.size) == self.top)), 0.0


@dataclass(frozen=True, eq=False)
class Pull(Load):
    @classmethod
    def on_lanes(cls, loads, system):
        return RopeLanes(system)


class RopeSource(LoadSource):
    def of_members(self, batch, lead_in):
        return [(Pull(),)] * len(batch.members)


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setattr(Lazy, "load", lambda self, load=Lazy.load: RopeSource if self.target == "rope" else load(self))
    LOADS.append(("tower", Lazy("rope")))
    yield
    LOADS.pop()


def test_it_acts_in_each_study(in_weather, tremor):
    case, static = in_weather(), PULL * 68.0
    assert simcore.wind(case).reference["base_moment"].value == approx(static, rel=0.03)
    assert simcore.sea(case, wind=False).reference["base_moment"].value == approx(static, rel=0.03)
    assert simcore.seismic(case, records=tremor(0.1)).reference["base_moment"].value == approx(static, rel=0.03)


def test_it_acts_in_each_load_case_of_a_design(in_weather):
    case = in_weather({"wind": None, "tower.diameter": [9.0, 9.0], "tower.thickness": [0.2, 0.2]})
    loads = simcore.design(case.replace({"design.factors.sea": 1.0, "analysis.geometry": "linear"})).tables[
        "load_cases"
    ]
    assert list(loads["moment"]) == approx([PULL * 68.0] * len(loads), rel=0.03)


def test_its_channel_is_sampled_with_the_structure(in_weather):
    ensemble = Simulation(Condition("Sea", only(in_weather(), "sea"), wanted=Wanted(histories=True))).run()
    for response, history in zip(ensemble.first, ensemble.histories, strict=True):
        assert response.channels["rope_travel"] == approx(history["fore-aft"]["displacement"][:, -1], rel=1e-6)
