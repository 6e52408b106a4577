import pickle
import subprocess
import sys
from functools import partial

import numpy as np
import pytest

import simcore
from simcore.workflows.arguments import as_formulas

FILE = '''
import math, sys
import simcore
print("loading")

def cube(case, modes, *, stress=1e7):
    """Stress times depth cubed."""
    print("thinking")
    return {"moment_capacity": stress * case.pedestal.embedment**3}

def raises(case, modes):
    return {"moment_capacity": 1 / 0}

def nan(case, modes):
    return {"moment_capacity": math.nan, "other": 2}

def bare(case, modes):
    return 3.0

def leaves(case, modes):
    sys.exit(3)

def several(case, modes):
    return {"moment_capacity": [1.0, 2.0]}

def no_start(case, modes, factor):
    return {}

nagao = cube
low = simcore.Formula("low", cube, quantile=0.05, values={"stress": 5e6})
'''


@pytest.fixture
def mine(tmp_path):
    (tmp_path / "mine.py").write_text(FILE)
    return tmp_path / "mine.py"


def test_a_formula_from_a_file_stands_beside_the_built_in_ones(cli, mine):
    run = cli("pedestal", "pedestal-2mw", "--no-reference", "--formula", "mine.py:cube", "--json")
    depth = simcore.load_case("pedestal-2mw").pedestal.embedment
    found = run.json["formulas"]
    assert found["cube"]["moment_capacity"]["value"] == pytest.approx(1e7 * depth**3)
    assert found["cube"]["moment_capacity"]["unit"] == "N·m"
    assert "sano-ishihara" in found
    assert "thinking" in run.err
    assert simcore.load_result(run.json["files"]["results"]).descriptions["cube"] == "Stress times depth cubed."


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("raises", "ZeroDivisionError: division by zero (mine.py, line 12)"),
        ("nan", "NaN for moment_capacity"),
        ("bare", "returned 3.0"),
        ("leaves", "SystemExit"),
        ("several", "2 values in place of one"),
    ],
)
def test_a_failing_formula_is_named_and_the_run_is_kept(mine, name, said):
    result = simcore.pedestal("pedestal-2mw", reference=False, formulas=[f"{mine}:{name}", f"{mine}:cube"])
    assert said in result.summary["failed_formulas"][name]
    assert any(f"'{name}'" in warning and said in warning for warning in result.warnings)
    assert "moment_capacity" not in result.formulas.get(name, {})
    assert {"cube", "sano-ishihara"} <= set(result.formulas)


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ("mine.py:cub", "Did you mean 'cube'"),
        ("mine.py", "needs the function's name"),
        ("absent.py:cube", "absent.py"),
        ("cube", "mine.py:name"),
        ("mine.py:no_start", "factor"),
        ("mine.py:nagao", "is taken"),
        ("rsm-median", "built in"),
        ("broken.py:f", "line 2"),
        ("imports.py:f", "imports.py, line 1"),
    ],
)
def test_a_bad_formula_is_refused_before_the_simulation(cli, mine, monkeypatch, given, said):
    mine.with_name("broken.py").write_text("x = 1\ndef f(:\n")
    mine.with_name("imports.py").write_text("import no_such_module\n")
    monkeypatch.setattr("simcore.studies.seismic.study.run", lambda *_, **__: pytest.fail("it simulated"))
    run = cli("seismic", "onshore-2mw", "--formula", given)
    assert run.status == 2
    assert said in run.err
    assert not mine.with_name("simcore-results").exists()


def test_a_formula_cannot_change_the_stored_modes():
    def vandal(case, modes):
        modes.periods[:] = 0
        modes.responses.clear()
        return {"base_momnet": 1.0}

    def period(case, modes):
        return {"base_moment": modes.periods[0]}

    result = simcore.seismic("onshore-500kw", waves=1, formulas=[vandal, period])
    np.testing.assert_array_equal(result.modes.periods, simcore.modes("onshore-500kw").modes.periods)
    assert result.formulas["period"]["base_moment"].value == result.modes.periods[0]
    assert result.modes.responses
    assert any("Did you mean 'base_moment'" in warning for warning in result.warnings)


def test_names_and_coefficients(mine):
    def scaled(case, modes, factor=2, label="x", flag=True, *, power=0.5):
        return {}

    other = mine.with_name("other.py")
    other.write_text(FILE)
    found = as_formulas([f"{mine}:cube", f"{other}:cube", f"{mine}:low", partial(scaled, power=3.0)])
    assert [formula.name for formula in found] == ["mine:cube", "other:cube", "low", "scaled"]
    assert [formula.coefficients for formula in found[1:]] == [
        {"stress": 1e7},
        {"stress": 5e6},
        {"factor": 2, "power": 3},
    ]
    assert found[2].quantile == 0.05
    with pytest.raises(simcore.InputError, match="two formulas are named"):
        as_formulas([scaled, scaled])


def test_a_formula_travels_to_a_process_that_lacks_its_file(mine):
    sent = pickle.dumps(as_formulas(f"{mine}:low")[0])
    mine.unlink()
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer).coefficients)"
    done = subprocess.run([sys.executable, "-c", script], input=sent, capture_output=True, check=True)
    assert done.stdout.strip() == b"{'stress': 5000000.0}"
