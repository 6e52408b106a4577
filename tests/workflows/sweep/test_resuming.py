"""However a sweep stops, running it again finishes it; and a changed input is never answered from the folder."""

import errno
import os
import signal
import subprocess

import pytest

import simcore
from simcore.runtime.atomic import scratch_file
from simcore.workflows.store import is_sweep, sweep_gaps, sweep_results
from simcore.workflows.sweep import run as sweep_run
from simcore.workflows.sweep.folder import SweepFolder, claimed

MASSES = {"turbine.mass": [8e4, 9e4, 1e5, 1.1e5]}

# The command, with a third case that never ends but reports progress.
STALLING = """
import signal, sys, time
from simcore.cli.main import main
from simcore.runtime.threads import report_progress
from simcore.workflows import jobs

def run_study(study, case, real=jobs.run_study):
    while case.turbine.mass == 1e5:
        report_progress("Time histories", 0, 1)
        time.sleep(0.01)
    return real(study, case)

jobs.run_study = run_study
signal.signal(signal.SIGINT, signal.default_int_handler)
main(sys.argv[1:])
"""


@pytest.fixture(autouse=True)
def without_reports(monkeypatch):
    """Drawing takes longer than these sweeps."""
    monkeypatch.setattr("simcore.report.page._plots", lambda result: [])


def counts(result):
    return result.summary["counts"]["computed"], result.summary["counts"]["reused"]


def numbers(result):
    return [case["reference"] for case in result.summary["cases"]]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize("name", ["SIGKILL", "SIGINT"])
def test_a_stopped_sweep_resumes(tower, tmp_path, start, until, name):
    out = tmp_path / "out"
    flags = ("--grid", "turbine.mass=8e4:11e4:1e4", "--workers", 1, "--out", out)
    child = start("-c", STALLING, "sweep", "modes", tower, *flags, stderr=subprocess.PIPE, text=True)
    until(lambda: child.poll() is not None or (is_sweep(out) and len(sweep_gaps(out)) == 2))
    with pytest.raises(simcore.InputError, match="another sweep is running"):
        simcore.sweep("modes", tower, grid=MASSES, out=out)
    child.send_signal(getattr(signal, name))
    message = child.communicate(timeout=180)[1]
    if name == "SIGINT":
        assert (child.returncode, "resume" in message, "Traceback" in message) == (130, True, False)
    assert list(sweep_gaps(out)) == ["mass=100000", "mass=110000"]
    scratch_file(out / "cases").write_bytes(b"\x89HDF")
    resumed = simcore.sweep("modes", tower, grid=MASSES, out=out)
    assert counts(resumed) == (2, 2)
    assert numbers(resumed) == numbers(simcore.sweep("modes", tower, grid=MASSES))
    assert len(list((out / "cases").iterdir())) == 4


@pytest.mark.parametrize(("writes", "saved"), [(0, 0), (3, 2), (6, 4)])
def test_a_full_disk_loses_nothing(cli, tower, tmp_path, monkeypatch, writes, saved):
    left = iter(range(writes))

    def filling(descriptor):
        if next(left, None) is None:
            os.ftruncate(descriptor, 10)
            raise OSError(errno.ENOSPC, "No space left on device")

    command = ("sweep", "modes", tower, "--grid", "turbine.mass=8e4:11e4:1e4", "--out", "out", "--json")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", filling)
        run = cli(*command)
    assert (run.status, "No space left" in run.err, "resume" in run.err) == (2, True, True)
    assert not [*tmp_path.glob("out/**/*.partial"), *tmp_path.glob("out/report.html")]
    assert cli(*command).json["counts"] == {"cases": 4, "computed": 4 - saved, "reused": saved, "failed": 0}


def test_ctrl_c_while_a_case_is_being_saved_keeps_it(tower, tmp_path, monkeypatch):
    def pressed(folder, file, content, save=SweepFolder.save):
        signal.raise_signal(signal.SIGINT)
        return save(folder, file, content)

    monkeypatch.setattr(SweepFolder, "save", pressed)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            simcore.sweep("modes", tower, grid=MASSES, out=tmp_path / "out")
    finally:
        signal.signal(signal.SIGINT, before)
    assert len(sweep_gaps(tmp_path / "out")) == 3


def test_only_changed_cases_run_again(tower, write, tmp_path, monkeypatch):
    def run(text):
        return simcore.sweep("modes", tower, table=write("farm.csv", f"name,turbine.mass\n{text}"), out=out)

    out = tmp_path / "out"
    first = run("A,8e4\nB,9e4\nC,1e5")
    assert counts(run("renamed,80000\nB,9.5e4")) == (1, 1)
    found = [(name, result.case.name, result.case.turbine.mass) for name, result in sweep_results(out)]
    assert found == [("renamed", "renamed", 8e4), ("B", "B", 9.5e4)]
    assert counts(run("A,8e4\nB,9e4\nC,1e5")) == (0, 3)
    for path in (*out.glob("superseded/B*"), *out.glob("cases/B*")):
        path.write_bytes(path.read_bytes()[:5000])
    repaired = run("A,8e4\nB,9e4\nC,1e5")
    assert (counts(repaired), numbers(repaired)) == ((1, 2), numbers(first))
    tower.write_text(tower.read_text().replace("0.03,", "0.031,"))
    assert counts(run("A,8e4")) == (1, 0)
    monkeypatch.setattr("simcore.workflows.fingerprint.build", lambda: "9.9")
    assert counts(run("A,8e4")) == (1, 0)


def test_a_changed_record_runs_again_and_a_moved_one_does_not(tower, write, record, tmp_path):
    def run(table):
        return simcore.sweep("seismic", tower, table=table, waves=0, out=tmp_path / "out")

    table = write("farm.csv", "name,earthquake.records\nA,a.csv\nB,b.csv\n")
    record("a.csv", 1.0), record("b.csv", 1.0)
    before = run(table).tables["summary"]["base_moment"]
    record("b.csv", 2.0)
    after = run(table)
    assert counts(after) == (1, 1)
    assert after.tables["summary"]["base_moment"] / before == pytest.approx([1, 2], rel=1e-4)
    assert counts(run(table.parent.rename(tmp_path / "moved") / table.name)) == (0, 2)


def test_a_changed_formula_is_evaluated_again_without_simulating(tower, write, tmp_path):
    def run(factor):
        path = write("mine.py", f"def mine(case, modes):\n    return {{'base_moment': {factor} * case.turbine.mass}}\n")
        formulas = [f"{path}:mine"] if factor else []
        result = simcore.sweep("seismic", tower, grid={"seed": [1]}, formulas=formulas, out=tmp_path / "out")
        stored = dict(sweep_results(tmp_path / "out"))["seed=1"].formulas
        return counts(result), stored["mine"]["base_moment"].value if "mine" in stored else None

    assert [run(500), run(600), run(0)] == [((1, 0), 5e7), ((0, 1), 6e7), ((0, 1), None)]


def test_an_unfinished_new_definition_hides_the_old_one(tower, tmp_path, monkeypatch):
    def interrupted(jobs):
        raise KeyboardInterrupt

    out = tmp_path / "out"
    simcore.sweep("modes", tower, grid={"turbine.mass": [8e4, 9e4]}, out=out)
    monkeypatch.setattr(sweep_run, "run_on_threads", interrupted)
    with pytest.raises(KeyboardInterrupt):
        simcore.sweep("modes", tower, grid={"turbine.mass": [9e4, 1e5]}, out=out)
    assert [name for name, _ in sweep_results(out)] == ["mass=90000"]
    assert "not finished" in sweep_gaps(out)["mass=100000"]
    assert {path.name for path in out.iterdir()} == {
        ".simcore.lock",
        ".simcore-files.json",
        "sweep.json",
        "cases",
        "superseded",
    }
    with claimed(out):  # the lock was given back
        pass


def test_the_users_files_are_not_overwritten(tower, write):
    table = write("summary.csv", "seed\n1\n")
    with pytest.raises(simcore.InputError, match="overwritten"):
        simcore.sweep("modes", tower, table=table, out=table.parent)
    own = write("sweep.json", "[1, 2]")
    with pytest.raises(simcore.InputError, match="not a sweep's list"):
        simcore.sweep("modes", tower, grid=MASSES, out=own.parent)
    assert (table.read_text(), own.read_text()) == ("seed\n1\n", "[1, 2]")
