import tomllib
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import simcore
from simcore.studies.catalogue import formula_studies
from simcore.workflows.check.suite import bundled_suites, load_suite
from simcore.workflows.store import Listed, manifest_text

MINE = """
def load(case, modes, *, factor=1.0):
    return {"load": factor * 100.0}

def broken(case, modes):
    raise ValueError("<no & \\x01>")
"""
ENSEMBLE = 100 + 10 * np.tile([-1.0, 1.0], 50) * np.sqrt(0.99)  # a mean of 100 with a standard error of 1


@pytest.fixture(autouse=True)
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(MINE)


def checked(references, factor=1.0, options=None, **keys):
    entry = {"formulas": "mine.py:load", "coefficients": {"factor": factor}} | keys
    return simcore.check({"check": [entry]}, references, **(options or {}))


@pytest.mark.parametrize(
    ("factor", "keys", "outcome"),
    [
        (1.04, {"within": 0.05}, "passed"),
        (1.07, {"within": 0.05}, "marginal"),
        (1.08, {"within": 0.05}, "failed"),
        (0.93, {"within": 0.05}, "failed"),
        (1.9, {"lowest": 0}, "passed"),
        (0.99, {"lowest": 0}, "marginal"),
        (0.97, {"lowest": 0}, "failed"),
        (0.5, {"highest": 0}, "passed"),
        (1.03, {"highest": 0}, "failed"),
        (0.99, {"lowest": 0, "standard_errors": 0}, "failed"),
        (1.01, {"lowest": 0, "standard_errors": -2}, "failed"),
        (1.03, {"lowest": 0, "standard_errors": -2}, "passed"),
        (1.05, {"lowest": 0, "quantile": 0.85}, "failed"),
    ],
)
def test_limits_allow_for_sampling(made_up, factor, keys, outcome):
    result = checked(made_up(1.0, ENSEMBLE), factor, **keys)
    assert [verdict["outcome"] for verdict in result.summary["verdicts"]] == [outcome]
    assert result.ok == (outcome != "failed")


def test_a_baseline_says_what_moved(made_up):
    first, second = made_up(1.0, ENSEMBLE), made_up(2.0, ENSEMBLE)
    assert checked([first, second], options={"record_baseline": "base.json"}).ok

    def against(references, factor=1.0):
        result = checked(references, factor, {"baseline": "base.json"})
        assert result.ok == (not result.summary["counts"]["failed"])
        return [(move["moved"], round(move["change"], 4)) for move in result.summary["moved"]], result.failures

    assert against([first, second]) == ([], [])
    assert against([first, second], 1.01)[0] == [("formula", 0.01)] * 2
    assert against([first, made_up(2.0, 1.01 * ENSEMBLE)])[0] == [("reference", 0.01)]
    assert against([first, made_up(2.0, 1.03 * ENSEMBLE, seed=2)]) == ([], [])
    assert against([first, made_up(2.0, 1.06 * ENSEMBLE, seed=2)])[0] == [("reference", 0.06)]
    assert "no longer checked" in against([first])[1][0]
    assert "nothing checks it" in against([first, second, made_up(3.0, ENSEMBLE)])[1][0]


def test_a_failing_run_records_no_baseline_and_no_other_file_is_overwritten(made_up):
    assert not checked(made_up(1.0, 50.0), options={"record_baseline": "base.json"}, within=0.1).ok
    assert not Path("base.json").exists()
    with pytest.raises(simcore.InputError, match="not a simcore baseline"):
        checked(made_up(1.0, 100.0), options={"record_baseline": "mine.py"})


def test_a_sweeps_failed_and_missing_cases_fail_the_check(made_up):
    made_up(1.0, 100.0).save("sweep/cases/a.h5")
    unconverged = made_up(2.0, 100.0)
    unconverged.failures.append("It did not converge.")
    unconverged.save("sweep/cases/b.h5")
    cases = [Listed("a", "a.h5"), Listed("b", "b.h5"), Listed("c", "c.h5"), Listed("d", None, "Bad input.")]
    Path("sweep/sweep.json").write_text(manifest_text("pedestal", cases))
    result = checked("sweep", within=0.01)
    outcomes = {verdict["reference"]: verdict["outcome"] for verdict in result.summary["verdicts"]}
    assert outcomes == {"a": "passed", "b": "failed", "c": "failed", "d": "failed"}
    assert set(simcore.calibrate("mine.py:load", "sweep").summary["left_out"]) == {"b", "c", "d"}


def test_the_command_exits_with_1_and_writes_junit(cli, made_up):
    made_up(1.0, 100.0).save("suite/one.h5")
    Path("suite/suite.toml").write_text(
        'references = "one.h5"\n'
        '[[check]]\nformulas = ["../mine.py:load", "../mine.py:broken"]\nwithin = 0.01\n'
        '[[check]]\nname = "<b>"\nformulas = "../mine.py:load"\nlowest = 0.1\n'
        '[[check]]\nformulas = "../mine.py:load"\nquantities = "lod"\nlowest = 0\n'
    )
    run = cli("check", "suite/suite.toml", "--junit", "copy.xml", "--json")
    assert run.status == 1
    assert "broken on one: the formula raised ValueError" in run.err
    assert "Did you mean 'load'" in run.err
    root = ElementTree.parse(run.json["files"]["junit.xml"]).getroot()
    assert [root.get(name) for name in ("tests", "failures", "errors")] == ["4", "1", "2"]
    assert "lowest allowed is +10.00%" in root.find("testsuite[@name='<b>']/testcase/failure").get("message")
    assert Path("copy.xml").read_bytes() == Path(run.json["files"]["junit.xml"]).read_bytes()
    assert "<b>" not in Path(run.json["files"]["report"]).read_text()
    assert cli("report", run.json["files"]["results"]).status == 0


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ('formulas = "rsm-median"', "cannot fail"),
        ('formulas = "rsm-median"\nwithin = 5', "write 0.05"),
        ('formulas = "rsm-median"\nlowest = -5', "write -0.05"),
        ('formulas = "rsm-median"\nlowest = 0.1\nhighest = 0', "Swap"),
        ('formulas = "rsm-median"\nwithn = 0.1', "Did you mean 'within'"),
        ('formulas = "rsm-medain"\nwithin = 0.1', "Did you mean 'rsm-median'"),
        ('formulas = ["rsm-median", "nagao"]\nwithin = 0.1', "mixes the studies"),
        ('formulas = "mine.py:load"\nwithin = 0.1', "study"),
        ('formulas = "rsm-median"\nwithin = 0.1\ncoefficients.torsion = 1', "Did you mean 'torsion_factor'"),
        ('formulas = "rsm-median"\nwithin = 0.1\nset.tower.elemnts = 9', "Did you mean 'elements'"),
        ('formulas = "rsm-median"\nwithin = 0.1\nreferences = "absent.toml"', "absent.toml"),
    ],
)
def test_a_bad_suite_is_refused_before_any_simulation(cli, no_simulation, keys, said):
    no_simulation()
    good = '[[check]]\nformulas = "rsm-median"\nwithin = 0.1\n'
    Path("suite.toml").write_text(f'references = ["onshore-2mw"]\n{good}[[check]]\n{keys}\n')
    run = cli("check", "suite.toml")
    assert (run.status, said in run.err, "suite.toml: check[1]" in run.err) == (2, True, True), run.err


def shipped(*formulas):
    suite = tomllib.loads(bundled_suites()["built-in"].read_text(encoding="utf-8"))
    return suite | {"check": [entry for entry in suite["check"] if set(formulas) & set(np.ravel(entry["formulas"]))]}


def test_the_shipped_suite_covers_every_built_in_formula():
    assert {name for entry in load_suite("built-in")[0].check for name in entry.formulas} == set(formula_studies())
    assert load_suite("refit")[0].seed != 1


def test_a_wrong_pedestal_formula_fails_the_shipped_suite(monkeypatch):
    suite = shipped("sano-ishihara", "sano-ishihara-radius")
    assert simcore.check(suite).ok
    monkeypatch.setitem(simcore.formulas.pedestal.sano_ishihara.__kwdefaults__, "coefficient", 0.5)
    assert "sano-ishihara moment_capacity" in simcore.check(suite).failures[0]


def test_a_wrong_damping_correction_fails_the_shipped_suite_on_stored_references(monkeypatch, no_simulation):
    suite = shipped("rsm-eurocode")
    assert simcore.check(suite, samples=60, store="stored").ok
    no_simulation()
    wrong = simcore.formulas.seismic.damping_correction.en1998_correction
    monkeypatch.setattr("simcore.formulas.seismic.damping_correction.eurocode_correction", wrong)
    assert "rsm-eurocode base_moment" in simcore.check(suite, samples=60, reuse="stored").failures[0]
