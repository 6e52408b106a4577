"""A built-in name that several studies have is settled by the references, or by the study that is asked for."""

from dataclasses import replace

import pytest

import simcore
from simcore.results.model import Quantity, Result
from simcore.studies.catalogue import STUDIES


@pytest.fixture
def references(monkeypatch):
    """One result of each of two studies, whose formula "twin" gives 2 and 3 times its coefficient."""
    results = {}
    for study, factor in (("seismic", 2.0), ("wind", 3.0)):
        twin = simcore.Formula("twin", lambda case, modes, k=1.0, *, _f=factor: {"base_moment": k * _f})
        record = replace(STUDIES[study], formula_names=("twin",), formulas=lambda case, twin=twin: [twin])
        monkeypatch.setitem(STUDIES, study, record)
        results[study] = Result(
            study, simcore.load_case("onshore-2mw"), {"base_moment": Quantity.of_ensemble([5.9, 6.1], "N·m")}
        )
    return results


def suite(**keys):
    return {"check": [{"formulas": ["twin"], "lowest": -0.55, "standard_errors": 0, **keys}]}


def test_the_references_tell_the_study(references):
    assert simcore.check(suite(), references["wind"]).ok
    assert not simcore.check(suite(), references["seismic"]).ok


def test_a_doubt_is_refused_until_the_study_is_named(references):
    with pytest.raises(simcore.InputError, match=r"seismic and wind.*--study"):
        simcore.calibrate("twin", references.values())
    with pytest.raises(simcore.InputError, match="does not suit"):
        simcore.calibrate("twin", references.values(), study="combine")
    assert simcore.check(suite(study="wind"), references["wind"]).ok
