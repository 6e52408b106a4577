import csv
import errno
import os
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from towers import noise, uniform

import simcore
from simcore.results.model import Quantity

HOSTILE = '=cmd|<script>alert("x")</script> $\\frac [bold]../風車'


def test_the_main_job_writes_files_that_rebuild_its_report(cli, tmp_path):
    run = cli("seismic", "onshore-2mw", "--waves", 5, "--seed", 3, "--out", "out", "--json")
    files = {name: Path(path) for name, path in run.json["files"].items()}
    loaded = simcore.load_result(files["results"])
    assert loaded.to_dict() | {"files": run.json["files"]} == run.json
    assert loaded.case.model_dump() == simcore.load_case("onshore-2mw", {"seed": 3, "earthquake.waves": 5}).model_dump()
    with h5py.File(files["results"]) as stored:
        assert (stored.attrs["format_version"], stored["reference/base_moment"].attrs["unit"]) == (2, "N·m")
    with files["peaks.csv"].open(encoding="utf-8-sig") as table:
        moments = [float(row["base_moment [N·m]"]) for row in csv.DictReader(table)]
    assert moments == run.json["reference"]["base_moment"]["values"]
    page = files["report"].read_text()
    assert "http" not in page
    assert cli("report", files["results"], "--out", "again").status == 0
    assert (tmp_path / "again" / "report.html").read_text() == page


def test_users_text_stays_text(tmp_path):
    record = simcore.Record(HOSTILE, 0.01, noise().acceleration)
    result = simcore.seismic(uniform({"name": HOSTILE}), records=record, histories=True)
    files = simcore.write_outputs(result, tmp_path)
    assert "<script>" not in files["report"].read_text()
    with files["peaks.csv"].open(encoding="utf-8-sig") as table:
        assert next(csv.DictReader(table))["motion"] == f"'{HOSTILE}"
    assert simcore.load_result(tmp_path).case.name == HOSTILE


def test_an_interrupt_leaves_earlier_results_intact(cli, tmp_path, monkeypatch):
    cli("modes", "onshore-2mw", "--out", "out")
    before = {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    write, written = Path.write_bytes, []

    def interrupted(path, content):
        written.append(write(path, content))
        if len(written) == 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(Path, "write_bytes", interrupted)
    assert cli("modes", "onshore-500kw", "--out", "out").status == 130
    assert {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()} == before


def test_a_new_run_leaves_no_table_of_the_last(cli, tmp_path):
    cli("seismic", "onshore-2mw", "--waves", 1, "--out", "out")
    (tmp_path / "out" / "mine.csv").touch()
    cli("modes", "onshore-2mw", "--out", "out")
    assert {path.name for path in (tmp_path / "out").glob("*.csv")} == {"modes.csv", "mode_shapes.csv", "mine.csv"}


def test_foreign_and_future_files_are_refused(cli, tmp_path):
    (tmp_path / "text.h5").write_text("not HDF5")
    with h5py.File(simcore.modes("onshore-2mw").save(tmp_path / "future.h5"), "r+") as stored:
        stored.attrs["format_version"] = 99
    assert "text.h5: is not a simcore result" in cli("report", "text.h5").err
    assert "Upgrade simcore" in cli("report", "future.h5").err
    assert "is not a folder" in cli("modes", "onshore-2mw", "--out", "text.h5/inside").err


def test_record_gives_its_spectrum_in_the_order_asked(cli, tmp_path):
    np.savetxt(tmp_path / "step.txt", np.full(400, 100.0))
    found = cli("record", "step.txt", "--dt", 0.01, "--unit", "gal", "--damping", 0, "--periods", "1,0", "--json").json
    assert (found["dt"], found["samples"], found["pga"], found["periods"]) == (0.01, 400, 1, [1, 0])
    assert found["psa"] == found["sa"] == pytest.approx([2, 1], rel=1e-6)
    assert cli("record", "step.txt", "--dt", 0.01, "--unit", "gal", "--damping", 5).status == 2


def test_help_imports_no_numerical_library():
    imports = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "simcore", "--help"], capture_output=True, text=True
    )
    assert "seismic" in imports.stdout
    assert not {"numba", "numpy"} & {line.split("|")[-1].strip() for line in imports.stderr.splitlines()}


def test_every_public_name_exists():
    assert all(getattr(simcore, name) is not None for name in simcore.__all__)


def test_the_standard_error_of_a_quantile_is_its_spread_between_ensembles():
    draws = np.random.default_rng(0).lognormal(0, 0.25, (1500, 35))
    values, errors = np.transpose([Quantity.of_ensemble(row, "").quantile(0.85) for row in draws])
    assert errors.mean() == pytest.approx(values.std(), rel=0.15)


def test_a_disk_that_fills_at_the_last_flush_changes_nothing(cli, tmp_path, monkeypatch):
    cli("modes", "onshore-2mw", "--out", "out")
    before = {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    room = iter(range(len(before) - 2))  # the lock is not flushed

    def flush(_):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "full")

    monkeypatch.setattr(os, "fsync", flush)
    assert "No space left" in cli("modes", "onshore-500kw", "--out", "out").err
    assert {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()} == before
