"""Every study by name. The records of the studies that have no package of their own stand here too."""

from __future__ import annotations

from typing import TYPE_CHECKING

from simcore.lazy import Lazy
from simcore.studies.base import (
    AERODYNAMICS,
    OTHER_THAN_EARTHQUAKE,
    SEISMIC_ALONE,
    STRUCTURE,
    TIME_STEPPING,
    Measures,
    Study,
    motion_count,
)
from simcore.studies.combine import COMBINE
from simcore.studies.design import DESIGN
from simcore.studies.pedestal import PEDESTAL
from simcore.studies.sea import SEA
from simcore.studies.seismic import SEISMIC
from simcore.studies.wind import WIND

if TYPE_CHECKING:
    from simcore.case.model import Case
    from simcore.formulas.base import Formula
    from simcore.results.model import Result


def _stiffnesses(result: Result) -> Measures:
    """Of a footing, or of a pile's head."""
    head = result.summary.get("head_stiffness", {})
    units = {"sway": "N/m", "rocking": "N·m/rad"}
    return {f"{way}_stiffness": (result.summary.get(f"{way}_stiffness", head.get(way)), units[way]) for way in units}


def _periods_and_mass(result: Result) -> Measures:
    periods = zip(("first_period", "second_period"), result.summary["periods"], strict=False)
    return {name: (period, "s") for name, period in periods} | {"tower_mass": (result.summary["tower_mass"], "kg")}


_AT_REST = (*OTHER_THAN_EARTHQUAKE, *SEISMIC_ALONE, *TIME_STEPPING, "foundation.uplift")

SITE = Study(
    "site",
    Lazy("simcore.studies.basic.site:run"),
    Lazy("simcore.report.figures.site:figures"),
    table="soil",
    needs=("soil", "earthquake"),
    ignores=(
        *STRUCTURE,
        *OTHER_THAN_EARTHQUAKE,
        *SEISMIC_ALONE,
        "operation",
        *(f"soil.{part}.{name}" for part in ("layers", "bedrock") for name in ("vp", "poisson")),
    ),
    also_ignores=Lazy("simcore.studies.unused:by_site"),
    matches_waves=True,
    size=motion_count,
    governing_quantities=("surface_pga",),
    measures=lambda result: {"max_strain": (max(result.summary["max_strain"]), "%")},
)
SPRINGS = Study(
    "springs",
    Lazy("simcore.studies.basic.springs:run"),
    Lazy("simcore.report.figures.springs:figures"),
    ignores=_AT_REST,
    also_ignores=Lazy("simcore.studies.unused:by_springs"),
    governing_quantities=("rocking_stiffness",),
    lowest_governs=("sway_stiffness", "rocking_stiffness"),
    measures=_stiffnesses,
)
PUSHOVER = Study(
    "pushover",
    Lazy("simcore.studies.basic.pushover:run"),
    Lazy("simcore.report.figures.pushover:figures"),
    needs=("foundation",),
    ignores=(
        *(
            "seed",
            "earthquake",
            "soil",
            "damping",
            "operation",
            "foundation.dashpots",
            "foundation.compare",
            "analysis.section_inertia",
        ),
        *OTHER_THAN_EARTHQUAKE,
        *AERODYNAMICS,
        *TIME_STEPPING,
    ),
    also_ignores=Lazy("simcore.studies.unused:by_pushover"),
)
MODES = Study(
    "modes",
    Lazy("simcore.studies.basic.modes:run"),
    Lazy("simcore.report.figures.modes:figures"),
    needs=("tower",),
    ignores=_AT_REST,
    also_ignores=Lazy("simcore.studies.unused:by_modes"),
    governing_quantities=("first_period",),
    measures=_periods_and_mass,
)
WAVES = Study(
    "waves",
    Lazy("simcore.studies.basic.waves:run"),
    Lazy("simcore.report.figures.waves:figures"),
    ignores=(
        *STRUCTURE,
        *OTHER_THAN_EARTHQUAKE,
        *SEISMIC_ALONE,
        "operation",
        "soil",
        "earthquake.records",
        "earthquake.ring_down",
    ),
    also_ignores=Lazy("simcore.studies.unused:by_waves"),
)
SPECTRA = Study(
    "spectra",
    Lazy("simcore.studies.basic.spectra:run"),
    table="earthquake",
    samples_key="earthquake.waves",
    size=motion_count,
    parent="seismic",
)

STUDIES = {
    study.name: study
    for study in (SEISMIC, SITE, WIND, SEA, COMBINE, PEDESTAL, DESIGN, SPRINGS, PUSHOVER, MODES, WAVES, SPECTRA)
}


def studies_with(field: str) -> list[str]:
    """The names of the studies whose record sets this field, as "formulas" for those that can be checked."""
    return [name for name, study in STUDIES.items() if getattr(study, field) and not study.parent]


def formula_studies() -> dict[str, list[str]]:
    """The studies of each built-in formula. A name such as "turkstra" stands for one formula in each of several."""
    studies: dict[str, list[str]] = {}
    for study in STUDIES.values():
        for name in study.formula_names:
            studies.setdefault(name, []).append(study.name)
    return studies


def formula_for(formula: Formula | str, case: Case, study: str) -> Formula | None:
    """A user's formula as it is, or a built-in one as this study sets it up; None where that does not apply."""
    if not isinstance(formula, str):
        return formula
    built_in = STUDIES[study].formulas
    return next((known for known in built_in(case) if known.name == formula), None) if built_in else None
