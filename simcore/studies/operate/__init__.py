"""A turbine under its controller in turbulence, gusts and stops, against the spectral formula."""

from __future__ import annotations

from typing import TYPE_CHECKING

from simcore.lazy import Lazy
from simcore.studies.base import ON_SOIL, Study

if TYPE_CHECKING:
    from simcore.case.model import Case


def _size(case: Case) -> int:
    return 10 * (case.operation.run_count if case.operation else 6)


OPERATE = Study(
    "operate",
    Lazy("simcore.studies.operate.study:run"),
    Lazy("simcore.report.figures.operate:figures"),
    conclusion=Lazy("simcore.report.conclusion:of_operate"),
    sources=lambda case: ["operation"],
    axes={r"peak_.+": "member elevation", r"run_.+": "time"},
    table="operation",
    marked_by="turbine.controller",
    needs=("tower", "turbine"),
    reads=(*ON_SOIL, "operation"),
    also_skips=Lazy("simcore.studies.unused:by_operate"),
    samples_key="operation.samples",
    ensemble=True,
    moments="resultant",
    size=_size,
    formulas=Lazy("simcore.formulas.weather.operation:built_in"),
    formula_names=("spectral",),
    governing_quantities=("base_moment",),
    lowest_governs=("contact_ratio", "power"),
)
