"""`calibrate` from the command line, and the kinds of reference that it takes."""

from pathlib import Path

import pytest

import simcore

MINE = """
def scaled(case, modes, *, factor=1.0):
    return {"base_moment": factor * abs(modes.responses["base_moment"][0]) / modes.periods[0]}

def fixed(case, modes):
    return {"base_moment": 1.0}
"""


@pytest.fixture(autouse=True)
def mine(tmp_path):
    (tmp_path / "mine.py").write_text(MINE)


def test_simulated_references_are_stored_and_give_the_same_fit_again(cli, no_simulation):
    arguments = ("calibrate", "mine.py:scaled", "onshore-500kw", "onshore-2mw", "--study", "seismic", "--waves", 8)
    first = cli(*arguments, "--out", "first", "--json").json
    assert Path(first["files"]["report"]).read_text().count("<img") == 1
    no_simulation()
    assert simcore.calibrate("mine.py:scaled", first["reference_files"]).to_dict()["fits"] == first["fits"]
    cases, stored = ["onshore-500kw", "onshore-2mw"], "first/references"
    again = simcore.calibrate("mine.py:scaled", cases, study="seismic", samples=8, reuse=stored)
    assert again.to_dict()["fits"] == first["fits"]
    assert len(simcore.calibrate("rsm-median", stored, fit="low_constant", resamples=100).tables["references"]) == 2
    assert "Give" in (refused := cli("calibrate", "mine.py:scaled", "first").err) and "references" in refused
    assert cli("report", "first").status == 0


def test_cases_results_and_folders_mix_and_a_failed_result_is_left_out_by_name(tmp_path):
    good = simcore.seismic("onshore-500kw", waves=8)
    good.save(tmp_path / "good" / "results.h5")
    good.failures.append("It did not converge.")
    good.case = good.case.replace({"seed": 2})
    good.save(tmp_path / "bad.h5")
    given = [tmp_path / "good", tmp_path / "bad.h5", "onshore-2mw"]
    result = simcore.calibrate(f"{tmp_path}/mine.py:scaled", given, samples=8, resamples=100)
    assert result.tables["references"]["origin"].tolist() == ["stored", "simulated"]
    assert result.summary["left_out"] == {"bad": "It did not converge."}


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("mine.py:scaled", "needs references"),
        ("mine.py:scaled onshore-2mw", "--study"),
        ("mine.py:fixed onshore-2mw --study seismic", "no coefficient to fit"),
        ("mine.py:scaled onshore-2mw --study seismic --fit factr", "Did you mean 'factor'"),
        ("mine.py:scaled genkai-sea --study seismic", "[earthquake] is missing"),
        ("rsm-median onshore-2mw --quantile 85", "fraction"),
        ("rsm-median onshore-2mw absent.h5", "absent.h5"),
        ("rsm-median onshore-2mv", "Did you mean 'onshore-2mw'"),
        ("rsm-median published-pedestals", "is a pedestal result"),
        ("rsm-en1998 onshore-2mw", "does not apply"),
        ("torsion-facter", "Did you mean 'torsion-factor'"),
        ("torsion-factor --quantile 0.5", "no effect"),
        ("pedestal-constant --set pedestal.embedment=1", "result already"),
        ("pedestal-constant --resamples 5", "100 to"),
    ],
)
def test_bad_input_is_refused_before_any_simulation(cli, no_simulation, arguments, said):
    no_simulation()
    run = cli("calibrate", *arguments.split())
    assert (run.status, said in run.err) == (2, True), run.err
    assert not Path("simcore-results").exists()


def test_the_calibrations_are_listed(cli):
    assert len(cli("calibrate", "--json").json["calibrations"]) == 8
