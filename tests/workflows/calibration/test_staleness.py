"""No reference or formula module is stale or mixed up without a word."""

import sys
from dataclasses import replace
from types import ModuleType
from xml.etree import ElementTree

import numpy as np
import pytest

import simcore
from simcore.results.model import Quantity

RULES = [
    "import params\ndef rule(case, modes):\n    return {'moment_capacity': params.K}",
    "def rule(case, modes):\n    from params import K\n    return {'moment_capacity': K}",
]
COMBINATION = {"check": [{"formulas": "iec", "references": "genkai-sea", "samples": 10_000, "within": 0.5}]}


def capacities(*folders):
    result = simcore.pedestal("pedestal-2mw", reference=False, formulas=[f"{f}/{f.name}.py:rule" for f in folders])
    return [estimates["moment_capacity"].value for name, estimates in result.formulas.items() if "rule" in name]


@pytest.mark.parametrize("rule", RULES)
def test_each_formula_gets_the_module_beside_it_as_it_is_now(tmp_path, monkeypatch, rule):
    foreign = ModuleType("params")
    foreign.__file__, foreign.K = str(tmp_path / "params.py"), 0.0
    monkeypatch.setitem(sys.modules, "params", foreign)
    a, b = tmp_path / "a", tmp_path / "b"
    for folder, value in ((a, "1e7"), (b, "9e7")):
        folder.mkdir()
        (folder / f"{folder.name}.py").write_text(rule)
        (folder / "params.py").write_text(f"K = {value}")
    assert capacities(a, b) == [1e7, 9e7]
    (a / "params.py").write_text("K = 2e7")
    assert capacities(a) == [2e7]
    assert sys.modules["params"] is foreign


def test_references_of_other_code_are_named(tmp_path):
    simcore.check(COMBINATION, store=tmp_path)
    assert not any("Other code" in warning for warning in simcore.check(COMBINATION, reuse=tmp_path).warnings)
    (file,) = tmp_path.glob("*.h5")
    for build in ("0.1.0+0badc0de", None):
        replace(simcore.load_result(file), build=build).save(file)
        assert "Other code" in simcore.check(COMBINATION, reuse=tmp_path).warnings[0]


def test_a_result_without_its_reference_is_simulated(tmp_path):
    simcore.check(COMBINATION, store=tmp_path)
    (file,) = tmp_path.glob("*.h5")
    replace(simcore.load_result(file), reference={}).save(file)
    result = simcore.check(COMBINATION, reuse=tmp_path)
    assert result.ok and result.tables["references"]["origin"].tolist() == ["simulated"]


def test_a_control_character_in_a_name_reaches_no_plot(tmp_path):
    entry = {"name": "a\x01b", "formulas": "sano-ishihara", "references": "published-pedestals", "within": 0.9}
    result = simcore.check({"name": "c\x02d", "check": [entry]}, junit=tmp_path / "junit.xml")
    assert (result.case.name, ElementTree.parse(tmp_path / "junit.xml").getroot()[0].get("name")) == ("c d", "a b")


def test_an_interval_that_the_references_do_not_bound_is_left_open():
    def saturating(case, modes, *, rate=1.0):
        return {"moment_capacity": 1e7 * rate / (1 + abs(rate))}

    references = [
        simcore.Result(
            "pedestal", simcore.load_case("pedestal-2mw", {"seed": n}), {"moment_capacity": Quantity.single(v, "N·m")}
        )
        for n, v in enumerate(1e7 * np.array([0.8, 0.85, 0.9, 1.0, 1.05, 1.1]))
    ]
    result = simcore.calibrate(saturating, references)
    assert np.isnan(result.summary["fits"]["saturating"]["coefficients"]["rate"]["high"])
    assert any("interval" in warning for warning in result.warnings)
