"""Irregular seas, alone or with wind, against the wave formulas."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from simcore.lazy import Lazy
from simcore.results.summaries import SeaSummary
from simcore.studies.base import ON_SOIL, STORM_ALONE, Measures, Study

if TYPE_CHECKING:
    from simcore.case.model import Case
    from simcore.results.model import Result


def _size(case: Case) -> int:
    if (sea := case.sea) is None:
        return 1
    scattered = sea.scatter.samples * len(sea.scatter.probability) if sea.scatter else 0
    return scattered + (1 if case.is_one_sea_period else sea.samples or 200)


def _damage(result: Result) -> Measures:
    fatigue = cast(SeaSummary, result.summary).get("fatigue")
    return {"fatigue_damage": (fatigue["damage"], "")} if fatigue else {}


SEA = Study(
    "sea",
    Lazy("simcore.studies.sea.study:run"),
    Lazy("simcore.report.figures.sea:figures"),
    conclusion=Lazy("simcore.report.conclusion:of_sea"),
    sources=lambda case: ["sea", "wind"] if case.wind else ["sea"],
    axes={r"peak_.+": "member elevation", r"surface": "sea_time", r"seabed_moment": "sea_time direction"},
    table="sea",
    needs=("tower", "sea"),
    reads=(*ON_SOIL, "sea", "wind", "operation"),
    skips=STORM_ALONE,
    also_skips=Lazy("simcore.studies.unused:by_sea"),
    samples_key="sea.samples",
    ensemble=True,
    size=_size,
    formulas=Lazy("simcore.formulas.weather.sea:built_in"),
    formula_names=("design-wave", "spectral", "sum", "srss", "turkstra", "narrow-band", "dirlik"),
    governing_quantities=("seabed_moment",),
    lowest_governs=("contact_ratio",),
    measures=_damage,
)
