"""A check is one file and its registration."""

from typing import get_args

import numpy as np
import pytest

import simcore
from simcore.case.design import CheckName
from simcore.studies.checks import CHECKS
from simcore.studies.checks.check import Check
from simcore.studies.checks.findings import Findings, Gap


def _check_slenderness(context):
    ratios = context.walls.radius / context.walls.thickness / 50
    findings = Findings(profiles={"slenderness": ratios})
    findings.add("slenderness", ratios.max(), "Geometry", context.walls.elevation[ratios.argmax()], "r/t against 50")
    return findings


TOY = Check("slenderness", _check_slenderness, loads=(), profile="toy ratio", leaves_out=(Gap("dents", "Not seen."),))


def test_a_case_can_name_every_check():
    assert get_args(CheckName) == tuple(check.name for check in CHECKS)


def test_a_registered_check_reaches_the_verdict_the_tables_and_the_figures(monkeypatch):
    monkeypatch.setattr("simcore.studies.design.study.CHECKS", (*CHECKS, TOY))
    tube = {"elevation": [0.0, 60.0], "diameter": [4.0, 3.0], "thickness": [0.025, 0.025]}
    loads = [{"elevation": [0.0, 60.0], "moment": [3e7, 3e6]}]
    result = simcore.design(
        simcore.Case.from_dict({"turbine": {"mass": 1e5}, "tower": tube, "design": {"loads": loads}})
    )
    assert (result.summary["verdict"], result.summary["governing"]) == ("fail", "slenderness")
    assert np.max(result.tables["sections"]["slenderness"]) == pytest.approx(3.975 / 2 / 0.025 / 50)
    assert "slenderness" in result.tables["checks"]["check"] and "dents" in result.tables["not_checked"]["subject"]
    assert "toy ratio" in [axes.get_xlabel() for figure in simcore.figures(result).values() for axes in figure.axes]
