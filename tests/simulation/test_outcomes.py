"""A design's load cases as jobs: they resume after a kill, and give the same numbers on a cluster."""

import json

import pytest

import simcore
from simcore.loads.turbulence import GustField
from simcore.notices import warn
from simcore.runtime.resuming import SAVED
from simcore.runtime.threads import listening
from simcore.simulation.conditions import Condition, at_each_yaw, only
from simcore.simulation.ensemble import Simulation
from simcore.simulation.loads.storm import StormSource
from simcore.simulation.outcomes import Outcome, run_conditions

DESIGN = {
    "wind.sweep_yaw_degrees": [0.0, 45.0, 90.0],
    "sea.scatter": {
        "significant_height": [1.0, 2.0],
        "peak_period": [5.0, 6.0],
        "probability": [0.7, 0.3],
        "samples": 2,
    },
    "design.fatigue": {"curve": "dnv-d-air"},
}

STALLS_IN_ITS_FIFTH = """
import json, sys, time
import simcore
from simcore.simulation.ensemble import Simulation
ended = []
def warn_of_results(self, ensemble, real=Simulation.warn_of_results):
    ended.append(self)
    time.sleep(600 * (len(ended) > 4))
    real(self, ensemble)
Simulation.warn_of_results = warn_of_results
simcore.design(simcore.Case.from_dict(json.load(open("case.json"))), resume_in="out", workers=1)
"""


@pytest.fixture(scope="module")
def plain(in_weather):
    return simcore.design(in_weather(DESIGN))


def test_a_killed_design_resumes(in_weather, plain, start, until, tmp_path, monkeypatch):
    case, saved = in_weather(DESIGN), tmp_path / "out" / SAVED
    (tmp_path / "case.json").write_text(json.dumps(case.as_dict()))
    child = start("-c", STALLS_IN_ITS_FIFTH)
    until(lambda: len(list(saved.glob("[0-9a-f]*"))) == 2 or child.poll() is not None)  # one holds the three yaws
    child.kill()
    child.wait()
    (saved / "notes.txt").write_text("mine")
    ran, progress, real = [], [], Simulation.warn_of_results
    monkeypatch.setattr(Simulation, "warn_of_results", lambda self, ensemble: ran.append(self) or real(self, ensemble))
    with listening(lambda label, done, total: progress.append((done, total))):
        resumed = simcore.design(case, resume_in=tmp_path / "out")
    assert progress[0] == (4, 6) and (6, 6) in progress
    assert sum(one.case.sea is not None for one in ran) == 2  # The governing yaws then run without the sea.
    assert resumed.to_dict() == plain.to_dict()
    assert [path.name for path in saved.iterdir()] == ["notes.txt"]


def test_a_design_gives_the_same_numbers_on_a_cluster(in_weather, plain, cluster):
    address, _, worker = cluster
    worker()
    assert simcore.design(in_weather(DESIGN), scheduler=address).to_dict() == plain.to_dict()


def test_bad_input_in_a_load_case_leaves_no_file(in_weather, tmp_path):
    case = in_weather(DESIGN | {"analysis.time_step": 1e-5})
    with pytest.raises(simcore.InputError, match=r"(Storm and sea, yaw|Sea).*limit"):
        simcore.design(case, resume_in=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_an_outcome_survives_as_bytes(in_weather):
    (outcome,) = run_conditions([Condition("Storm", only(in_weather(), "wind"))], "")
    copy = Outcome.from_bytes(outcome.to_bytes())
    assert [(type(one), one, one.topic) for one in copy.warnings] == [(type(w), w, w.topic) for w in outcome.warnings]
    assert (copy.peaks.planes["side-to-side"]["torque"] == outcome.peaks.planes["side-to-side"]["torque"]).all()
    assert (copy.example["hub_wind"].values == outcome.example["hub_wind"].values).all() and outcome.warnings


@pytest.fixture
def yaws(in_weather):
    cases = at_each_yaw(only(in_weather(DESIGN), "wind"))
    return [Condition(f"Yaw {case.wind.yaw_degrees:g}", case) for case in cases]


def test_yaws_make_their_gusts_once_and_give_what_each_gives_alone(yaws, monkeypatch):
    made, real = [], GustField.records
    monkeypatch.setattr(GustField, "records", lambda *arguments: made.append(1) or real(*arguments))
    together, batches = run_conditions(yaws, ""), len(made)
    alone = [run_conditions([one], "")[0] for one in yaws]
    assert len(made) - batches == 3 * batches
    for one, other in zip(together, alone, strict=True):
        assert (one.peaks.resultants["moment"] == other.peaks.resultants["moment"]).all()
        assert (one.example["base_moment_history"].values == other.example["base_moment_history"].values).all()
        assert (one.warnings, one.summary) == (other.warnings, other.summary)


@pytest.mark.parametrize("fails", [True, False])
def test_trouble_at_one_yaw_stays_with_that_yaw(yaws, monkeypatch, fails):
    def prepare(self, real=StormSource.prepare):
        if self.storm.yaw_degrees == 45:
            if fails:
                raise simcore.ConvergenceError("trouble")
            warn("trouble")
        real(self)

    monkeypatch.setattr(StormSource, "prepare", prepare)
    outcomes = run_conditions(yaws, "")
    assert ["trouble" in (one.failures if fails else one.warnings) for one in outcomes] == [False, True, False]
