"""A design's load cases as jobs: they resume after a kill, and give the same numbers on a cluster."""

import json

import pytest

import simcore
from simcore.runtime.resuming import SAVED
from simcore.runtime.threads import listening
from simcore.simulation.conditions import Condition, only
from simcore.simulation.ensemble import Simulation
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

STALLS_IN_ITS_FOURTH = """
import json, sys, time
import simcore
from simcore.simulation.ensemble import Simulation
started = []
def run(self, label, real=Simulation.run):
    started.append(label)
    time.sleep(600 * (len(started) > 3))
    return real(self, label)
Simulation.run = run
simcore.design(simcore.Case.from_dict(json.load(open("case.json"))), resume_in="out", workers=1)
"""


@pytest.fixture(scope="module")
def plain(in_weather):
    return simcore.design(in_weather(DESIGN))


def test_a_killed_design_resumes(in_weather, plain, start, until, tmp_path, monkeypatch):
    case, saved = in_weather(DESIGN), tmp_path / "out" / SAVED
    (tmp_path / "case.json").write_text(json.dumps(case.as_dict()))
    child = start("-c", STALLS_IN_ITS_FOURTH)
    until(lambda: len(list(saved.glob("[0-9a-f]*"))) == 3 or child.poll() is not None)
    child.kill()
    child.wait()
    (saved / "notes.txt").write_text("mine")
    ran, progress, real = [], [], Simulation.run
    monkeypatch.setattr(Simulation, "run", lambda self, label: ran.append(label) or real(self, label))
    with listening(lambda label, done, total: progress.append((done, total))):
        resumed = simcore.design(case, resume_in=tmp_path / "out")
    assert progress[0] == (3, 3 + len(ran)) and progress[-1] == (3 + len(ran),) * 2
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
