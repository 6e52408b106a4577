"""A study is one file and its registration. Sweeps, checks, calibration and reports then serve it."""

import numpy as np
import pytest

import simcore
from simcore.report.plotting import Plot, panels
from simcore.results.model import Quantity, Result
from simcore.runtime.threads import random_stream
from simcore.studies.base import Study
from simcore.studies.catalogue import STUDIES
from simcore.studies.compare import compare

GRAVITY = 9.80665


def run(case):
    """The rotor's weight, as a scale that reads 10% high with 1% of noise gives it."""
    noise = 0.01 * random_stream(case.seed, "toy").standard_normal(case.wind.samples)
    result = Result("toy", case, {"weight": Quantity.of_ensemble(case.turbine.mass * GRAVITY * (1.1 + noise), "N")})
    compare(result, built_in(case))
    return result


def weight(case, modes, *, factor=1.0):
    return {"weight": factor * case.turbine.mass * GRAVITY}


def built_in(case):
    return [simcore.Formula("newton", weight)]


def figures(result):
    figure, (axes,) = panels()
    axes.plot(result.reference["weight"].values)
    yield Plot("Readings of the scale", figure, "")


TOY = Study(
    "toy",
    run,
    figures,
    table="turbine",
    needs=("turbine",),
    reads=("turbine", "wind", "seed"),
    samples_key="wind.samples",
    ensemble=True,
    formulas=built_in,
    formula_names=("newton",),
    governing_quantities=("weight",),
)


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setitem(STUDIES, "toy", TOY)


def test_it_is_swept_resumed_and_checked_from_the_command(cli, tmp_path):
    command = ("sweep", "toy", "stall-400kw", "--grid", "turbine.mass=2e4,3e4", "--samples", 50, "--out", "out")
    swept = cli(*command, "--set", "tower.elements=9", "--json").json
    assert swept["governing"]["case"] == "mass=30000"
    assert swept["governing"]["value"] == pytest.approx(1.1 * 3e4 * GRAVITY, rel=0.01)
    assert swept["warnings"] == ["tower.elements has no effect on a toy study."]
    assert {result.reference["weight"].values.size for _, result in simcore.sweep_results("out")} == {50}
    assert "Readings of the scale" in (tmp_path / "out" / "governing.html").read_text("utf-8")
    for within, status in ((0.12, 0), (0.05, 1)):
        (tmp_path / "suite.toml").write_text(f'[[check]]\nformulas = "newton"\nstudy = "toy"\nwithin = {within}')
        assert cli("check", "suite.toml", "out").status == status
    assert "toy" in cli("models", "--json").json["models"]["stall-400kw"]["commands"]


def test_it_is_simulated_for_a_check_and_reused_for_a_calibration(tmp_path):
    suite = {"check": {"formulas": "newton", "references": "stall-400kw", "highest": 0.0}}
    checked = simcore.check(suite, samples=400, store=tmp_path)
    assert checked.ok
    assert checked.summary["verdicts"][0]["error"] == pytest.approx(1 / 1.1 - 1, abs=0.002)
    fitted = simcore.calibrate("newton", "stall-400kw", samples=400, reuse=tmp_path, resamples=100)
    assert fitted.tables["references"]["origin"].tolist() == ["stored"]
    assert fitted.summary["fits"]["newton"]["coefficients"]["factor"]["value"] == pytest.approx(1.1, abs=0.002)


def test_a_case_that_fails_its_verdict_is_ranked_and_one_without_a_verdict_is_not(monkeypatch):
    def lift(case):
        if case.turbine.mass > 9e4:
            return Result("toy", case, failures=["It did not converge."])
        margin = 1 - case.turbine.mass / 5e4
        return Result("toy", case, summary={"margin": margin}, failures=["The crane is overloaded."] * (margin < 0))

    crane = Study(
        "toy",
        lift,
        governing_quantities=("margin",),
        lowest_governs=("margin",),
        measures=lambda result: {"margin": (result.summary["margin"], "")},
        verdict=lambda result: {"passes": "yes" if result.ok else "no"} if result.summary else {},
    )
    monkeypatch.setitem(STUDIES, "toy", crane)
    result = simcore.sweep("toy", "stall-400kw", grid={"turbine.mass": [2e4, 6e4, 1e5]})
    table = result.tables["summary"]
    assert result.summary["governing"]["case"] == "mass=60000"
    assert table["passes"].tolist() == ["yes", "no", ""]
    np.testing.assert_allclose(table["margin"], [0.6, -0.2, np.nan])
    assert result.failures == ["mass=100000: It did not converge.", "mass=60000: The crane is overloaded."]
