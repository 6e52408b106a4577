"""Only files that the manifest lists, unchanged, are ever removed or replaced, and never through a link."""

import json
import os
import subprocess
import sys

import pytest

import simcore
from simcore.runtime.atomic import writing
from simcore.runtime.manifest import MANIFEST

MODES = ("modes", "onshore-2mw", "--out", "out")
SWEEP = ("sweep", "modes", "onshore-2mw", "--json", "--out", "out", "--grid")
CHECK = ("check", "suite.toml", "--out", "out")
LOOKALIKES = (
    "references/tower-20240131.reference.h5",
    "cases/.notes.partial",
    "cases/mine-0123456789abcdef.h5",
    "cases/mine-0123456789abcdef.error",
    "cases/mine-0123456789abcdef+formulas.h5",
    "superseded/mine-0123456789abcdef.h5",
    f".{'0123456789abcdef' * 2}.partial",
)
posix = pytest.mark.skipif(os.name != "posix", reason="needs links and signals")


@pytest.fixture(autouse=True)
def quick(monkeypatch, tmp_path):
    monkeypatch.setattr("simcore.report.page.render_page", lambda result: f"<title>{result.study}</title>")
    (tmp_path / "suite.toml").write_text(
        '[[check]]\nformulas = "iec"\nreferences = "genkai-sea"\nwithin = 0.9\nsamples = 20000'
    )


@pytest.fixture
def out(tmp_path):
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


def edit(path):
    with path.open("ab") as file:
        file.write(b" ")
    return path.read_bytes()


@pytest.mark.parametrize("linked", [False, pytest.param(True, marks=posix)])
def test_a_name_alone_never_makes_a_file_ours(cli, out, tmp_path, linked):
    for name in ("references", "cases", "superseded"):
        (tmp_path / name if linked else out / name).mkdir()
        if linked:
            (out / name).symlink_to(tmp_path / name)
    for name in LOOKALIKES:
        (out / name).write_text("mine")
    for command in ((*SWEEP, "tower.elements=10,20"), (*SWEEP, "tower.elements=10,30"), CHECK, MODES):
        assert cli(*command).status == 0
    assert [(out / name).read_text() for name in LOOKALIKES] == ["mine"] * len(LOOKALIKES)
    assert len(list(out.glob("references/genkai*"))) == linked  # ours is gone, unless it lies behind a link
    assert not any(os.path.lexists(out / name) for name in ("sweep.json", "summary.csv"))
    assert json.loads((out / MANIFEST).read_bytes().splitlines()[0])["files"]


@pytest.mark.parametrize("name", ["results.h5", "report.html", "sweep.json"])
def test_an_edited_file_that_cannot_take_another_name_stops_the_run(cli, out, name):
    cli(*SWEEP, "tower.elements=10,20")
    edited = edit(out / name)
    run = cli(*SWEEP, "tower.elements=10,20")
    assert (run.status, name in run.err, (out / name).read_bytes()) == (2, True, edited)


def test_an_edited_report_case_or_reference_stays_beside_the_new_one(cli, out):
    cli(*SWEEP, "tower.elements=10,20")
    paths = [out / "governing.html", *out.glob("cases/elements-10*")]
    edited = list(map(edit, paths))
    assert cli(*SWEEP, "tower.elements=10,20").json["counts"] == {"cases": 2, "computed": 1, "reused": 1, "failed": 0}
    assert (out / "governing.simcore.html").exists() and len(dict(simcore.sweep_results(out))) == 2
    cli(*CHECK)
    paths += out.glob("references/*.h5")
    edited.append(edit(paths[-1]))
    assert (cli(*CHECK).status, cli(*MODES).status) == (0, 0)
    assert [path.read_bytes() for path in paths] == edited


def test_a_result_that_was_put_into_a_folder_is_not_that_folders_run(cli, out):
    saved = simcore.modes("onshore-2mw").save(out / "results.h5").read_bytes()
    assert (cli(*MODES).status, (out / "results.h5").read_bytes()) == (2, saved)


def test_a_rebuilt_report_is_still_the_runs(cli, out):
    cli(*MODES)
    (out / "report.html").unlink()
    assert (cli("report", "out").status, cli(*MODES).status) == (0, 0)


@pytest.mark.parametrize("write", [simcore.Result.save, simcore.write_report])
def test_an_edited_single_file_is_kept(out, write):
    result = simcore.modes("onshore-2mw")
    edited = edit(write(result, write(result, out / "one")))
    with pytest.raises(simcore.InputError, match="not as simcore wrote it"):
        write(result, out / "one")
    assert (out / "one").read_bytes() == edited


@posix
@pytest.mark.parametrize("name", [".simcore.lock", MANIFEST, "results.h5", "report.html"])
def test_a_link_in_place_of_our_file_is_refused(cli, out, tmp_path, name):
    cli(*MODES)
    target = (out / name).rename(tmp_path / "target") if name[0] != "." else tmp_path / "target"
    if name[0] == ".":
        (out / name).unlink(missing_ok=True)
        target.write_text("mine")
    before = target.read_bytes()
    (out / name).symlink_to(target)
    run = cli(*MODES)
    assert (run.status, name in run.err, target.read_bytes(), (out / name).is_symlink()) == (2, True, before, True)


@posix
def test_a_listed_folder_that_became_a_link_is_left_alone(cli, out, tmp_path):
    cli(*SWEEP, "tower.elements=10,20")
    (out / "cases").symlink_to((out / "cases").rename(tmp_path / "archive"))
    assert cli(*MODES).status == 0
    assert len(list((tmp_path / "archive").iterdir())) == 2


@posix
def test_the_next_run_clears_what_a_kill_left_half_written(cli, out):
    script = (
        "import os, pathlib; from simcore.runtime import folders; os.fsync = lambda _: os.kill(os.getpid(), 9);"
        "folders.replace_run(pathlib.Path('out'), {'a.csv': b'1'}, ())"
    )
    subprocess.run([sys.executable, "-c", script], cwd=out.parent, check=False)
    assert list(out.glob(".*.partial"))
    assert (cli(*MODES).status, list(out.glob(".*.partial"))) == (0, [])


def test_a_file_that_another_program_holds_open_gets_that_advice(out):
    (out / "peaks.csv").touch()
    with pytest.raises(simcore.InputError, match="Excel has it open, close it"), writing(out / "peaks.csv"):
        raise PermissionError(13, "Permission denied")


def test_a_folder_is_judged_by_trying_to_write_in_it(cli, out, monkeypatch):
    def denied(*_, **__):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr("pathlib.Path.touch", denied)
    monkeypatch.setattr("simcore.studies.base.Study.load", lambda _: pytest.fail("it ran"))
    assert "not a folder that can be written (Access is denied)" in cli(*MODES).err
