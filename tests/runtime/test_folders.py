"""Only what simcore wrote is replaced, by one writer at a time, and damage is noticed."""

import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import simcore
from simcore.io.csv_output import table_csv
from simcore.runtime import folders

RELEASED = Path(__file__).parents[1] / "released" / "v1"


@pytest.fixture(autouse=True)
def quick_reports(monkeypatch):
    monkeypatch.setattr("simcore.report.page.render_page", lambda result: f"<title>{result.study}</title>")


@pytest.fixture(scope="module")
def results():
    return [simcore.modes("onshore-2mw"), simcore.pedestal("pedestal-2mw", reference=False)]


def content(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != folders.LOCK}


def test_a_users_table_stays_and_ours_gets_another_name(cli, tmp_path):
    (tmp_path / "modes.csv").write_text("mine")
    for _ in range(2):
        run = cli("modes", "onshore-2mw", "--out", ".", "--json")
        assert run.json["files"]["modes.csv"] == "modes.simcore.csv" and "modes.csv is your file" in run.err
    (tmp_path / "mode_shapes.csv").write_text("edited")
    cli("pedestal", "pedestal-2mw", "--no-reference", "--out", ".")
    assert [(tmp_path / name).read_text() for name in ("modes.csv", "mode_shapes.csv")] == ["mine", "edited"]
    assert not (tmp_path / "modes.simcore.csv").exists()


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("report.html", "seismic onshore-2mw --out ."),
        ("results.h5", "sweep modes onshore-2mw --grid seed=1,2 --out ."),
        ("wave-001.txt", "waves onshore-2mw --out ."),
        ("mine.xml", "check --junit mine.xml"),
    ],
)
def test_a_users_file_is_refused_before_the_run(cli, tmp_path, monkeypatch, name, command):
    monkeypatch.setattr("simcore.studies.base.Study.load", lambda _: pytest.fail("it ran"))
    (tmp_path / name).write_text("mine")
    run = cli(*command.split())
    assert (run.status, content(tmp_path)) == (2, {name: b"mine"}) and name in run.err


def test_single_files_replace_only_their_own_kind(results, tmp_path):
    for write in (simcore.Result.save, simcore.write_report):
        write(results[0], write(results[1], tmp_path / write.__name__))
        (tmp_path / "mine").write_text("mine")
        with pytest.raises(simcore.InputError, match="not as simcore wrote it"):
            write(results[0], tmp_path / "mine")
    assert simcore.load_result(tmp_path / "save").study == "modes"


def test_junit_may_name_the_folders_own_copy(cli, tmp_path):
    (tmp_path / "s.toml").write_text(
        '[[check]]\nformulas="sano-ishihara"\nreferences="published-pedestals"\nwithin=0.9'
    )
    for _ in range(2):
        run = cli("check", "s.toml", "--out", "out", "--junit", "out/junit.xml", "--json")
        assert (run.status, run.json["warnings"]) == (0, [])


def test_a_runs_input_stays_even_if_simcore_wrote_it(cli, tmp_path):
    cli("waves", "onshore-2mw", "--waves", 1, "--out", "out")
    assert cli("seismic", "onshore-2mw", "--record", "out/wave-001.txt", "--out", "out").status == 0
    assert (tmp_path / "out/wave-001.txt").exists() and not (tmp_path / "out/waves.csv").exists()
    assert "is an input" in cli("pedestal", "pedestal-2mw", "--no-reference", "--demand", "out", "--out", "out").err
    cli("modes", "onshore-2mw", "--out", "out")
    assert not (tmp_path / "out/wave-001.txt").exists()


def test_another_study_retires_a_sweep_without_losing_its_cases(cli, tmp_path):
    sweep = ("sweep", "modes", "onshore-2mw", "--grid", "tower.elements=10,20", "--out", "out", "--json")
    cli(*sweep)
    cli("modes", "onshore-2mw", "--out", "out")
    assert not {"sweep.json", "summary.csv"} & {path.name for path in (tmp_path / "out").iterdir()}
    assert cli(*sweep).json["counts"]["reused"] == 2


def test_a_released_folder_gives_up_only_what_its_result_gives_again(results, tmp_path):
    old = simcore.load_result(shutil.copy(RELEASED / "seismic.h5", tmp_path / "results.h5"))
    (tmp_path / "peaks.csv").write_bytes(table_csv(old.tables["peaks"]))
    (tmp_path / "waves.csv").write_bytes(table_csv(old.tables["waves"]) + b"my sums")
    simcore.write_outputs(results[0], tmp_path)
    assert (tmp_path / "waves.csv").exists() and not (tmp_path / "peaks.csv").exists()


@pytest.mark.parametrize("failing", range(11))
def test_a_failed_rename_changes_nothing(results, tmp_path, monkeypatch, failing):
    simcore.write_outputs(results[0], tmp_path)
    before, calls, rename = content(tmp_path), iter(range(failing)), os.replace

    def replace(old, new):
        if next(calls, None) is None:
            raise PermissionError(13, "in use")
        rename(old, new)

    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(simcore.InputError, match="cannot be written"):
        simcore.write_outputs(results[1], tmp_path)
    assert content(tmp_path) == before


def test_runs_that_finish_together_leave_one_whole_run(results, tmp_path):
    whole = [content(simcore.write_outputs(r, tmp_path / r.study)["report"].parent).keys() for r in results]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda result: simcore.write_outputs(result, tmp_path / "both"), results * 4))
    study = simcore.load_result(tmp_path / "both").study
    assert content(tmp_path / "both").keys() == whole[study == "pedestal"]
    assert study in (tmp_path / "both/report.html").read_text(encoding="utf-8")


def test_any_changed_byte_is_noticed(results, tmp_path):
    whole = results[0].to_bytes()
    mark = whole.index(b"simcore-sha256:")
    for place in (mark, mark + 20, *np.random.default_rng(0).integers(len(whole), size=40)):
        (tmp_path / "r.h5").write_bytes(whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :])
        with pytest.raises(simcore.InputError, match="damaged"):
            simcore.load_result(tmp_path / "r.h5")


@pytest.mark.parametrize("error", [MemoryError(), OSError(28, "No space left on device")])
@pytest.mark.parametrize("place", ["simcore.io.cases.read_toml", "simcore.studies.runner.add_formulas"])
def test_lack_of_memory_or_room_ends_in_a_message(cli, monkeypatch, place, error):
    def fail(*_):
        raise error

    monkeypatch.setattr(place, fail)
    run = cli("modes", "onshore-2mw")
    assert run.status == 2 and ("out of memory" in run.err or "Make room" in run.err)
