"""Every study by name. The records of the studies that have no package of their own stand here too."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, cast

from simcore.lazy import Lazy
from simcore.results.summaries import ModesSummary, SiteSummary
from simcore.studies.base import (
    AERODYNAMICS,
    ON_SOIL,
    SEISMIC_ALONE,
    TIME_STEPPING,
    Measures,
    Study,
    motion_count,
    spectrum_source,
)
from simcore.studies.combine import COMBINE
from simcore.studies.design import DESIGN
from simcore.studies.operate import OPERATE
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
    summary = cast(ModesSummary, result.summary)
    periods = zip(("first_period", "second_period"), summary["periods"], strict=False)
    return {name: (period, "s") for name, period in periods} | {"tower_mass": (summary["tower_mass"], "kg")}


_AT_REST = (*SEISMIC_ALONE, *TIME_STEPPING, "foundation.uplift")

SITE = Study(
    "site",
    Lazy("simcore.studies.basic.site:run"),
    Lazy("simcore.report.figures.soil:site_figures"),
    conclusion=Lazy("simcore.report.conclusion:of_site"),
    sources=lambda case: ["site"],
    files=Lazy("simcore.io.csv_output:surface_file"),
    axes={r"(input|surface)_acceleration": "component time"},
    table="soil",
    needs=("soil", "earthquake"),
    reads=("seed", "soil", "earthquake"),
    skips=(*SEISMIC_ALONE, "soil.layers.vp", "soil.layers.poisson", "soil.bedrock.vp", "soil.bedrock.poisson"),
    also_skips=Lazy("simcore.studies.unused:by_site"),
    matches_waves=True,
    size=motion_count,
    governing_quantities=("surface_pga",),
    measures=lambda result: {"max_strain": (max(cast(SiteSummary, result.summary)["max_strain"]), "%")},
)
SPRINGS = Study(
    "springs",
    Lazy("simcore.studies.basic.springs:run"),
    Lazy("simcore.report.figures.soil:springs_figures"),
    files=Lazy("simcore.io.csv_output:impedance_file"),
    axes={r"impedance_.+_(real|imag)": "impedance_frequency pile_depth"},
    reads=(*ON_SOIL, "earthquake", "operation"),
    skips=_AT_REST,
    also_skips=Lazy("simcore.studies.unused:by_springs"),
    governing_quantities=("rocking_stiffness",),
    lowest_governs=("sway_stiffness", "rocking_stiffness"),
    measures=_stiffnesses,
)
PUSHOVER = Study(
    "pushover",
    Lazy("simcore.studies.basic.pushover:run"),
    Lazy("simcore.report.figures.yielding:pushover_figures"),
    conclusion=Lazy("simcore.report.conclusion:of_pushover"),
    needs=("foundation",),
    reads=("turbine", "tower", "substructure", "dampers", "foundation", "analysis"),
    skips=("foundation.dashpots", "foundation.compare", "analysis.section_inertia", *AERODYNAMICS, *TIME_STEPPING),
    also_skips=Lazy("simcore.studies.unused:by_pushover"),
)
MODES = Study(
    "modes",
    Lazy("simcore.studies.basic.modes:run"),
    Lazy("simcore.report.figures.modes:figures"),
    conclusion=Lazy("simcore.report.conclusion:of_modes"),
    needs=("tower",),
    reads=(*ON_SOIL, "earthquake", "operation"),
    skips=_AT_REST,
    also_skips=Lazy("simcore.studies.unused:by_modes"),
    governing_quantities=("first_period",),
    measures=_periods_and_mass,
)
WAVES = Study(
    "waves",
    Lazy("simcore.studies.basic.waves:run"),
    Lazy("simcore.report.figures.motions:waves_figures"),
    sources=spectrum_source,
    files=Lazy("simcore.io.wave_files:wave_files"),
    axes={r"target_spectrum": "period", r"acceleration": "wave record_time", r"samples": "wave"},
    reads=("seed", "earthquake"),
    skips=(*SEISMIC_ALONE, "earthquake.records", "earthquake.ring_down"),
    also_skips=Lazy("simcore.studies.unused:by_waves"),
)
SPECTRA = Study(
    "spectra",
    Lazy("simcore.studies.basic.waves:run_spectra"),
    sources=lambda case: ["seismic"],
    axes={r"p?sa": "wave damping_ratio period"},
    table="earthquake",
    samples_key="earthquake.waves",
    size=motion_count,
    parent="seismic",
)

STUDIES = {
    study.name: study
    for study in (
        SEISMIC,
        SITE,
        WIND,
        SEA,
        OPERATE,
        COMBINE,
        PEDESTAL,
        DESIGN,
        SPRINGS,
        PUSHOVER,
        MODES,
        WAVES,
        SPECTRA,
    )
}


# The results that come from no single case. Their records only say how to present them.
RECORD = Study(
    "record",
    Lazy("simcore:record"),
    Lazy("simcore.report.figures.motions:record_figures"),
    Lazy("simcore.report.conclusion:of_record"),
    axes={r"acceleration": "record_time", r"p?sa": "period"},
    reads=(),
)
FATIGUE = Study(
    "fatigue",
    Lazy("simcore:fatigue"),
    Lazy("simcore.report.figures.series:figures"),
    Lazy("simcore.report.conclusion:of_series"),
    axes={r"series": "time"},
    reads=(),
)
SWEEP = Study("sweep", Lazy("simcore:sweep"), Lazy("simcore.report.figures.sweep:figures"))
CHECK = Study(
    "check",
    Lazy("simcore:check"),
    Lazy("simcore.report.figures.formulas:check_figures"),
    files=Lazy("simcore.io.junit:junit_file"),
)
CALIBRATE = Study(
    "calibrate",
    Lazy("simcore:calibrate"),
    Lazy("simcore.report.figures.formulas:calibrate_figures"),
    Lazy("simcore.report.conclusion:of_calibration"),
)
SIZE = replace(
    DESIGN,
    name="size",
    run=Lazy("simcore:size"),
    figures=Lazy("simcore.report.figures.size:figures"),
    files=Lazy("simcore.io.case_output:sized_case_file"),
    axes={**DESIGN.axes, r"starting_.+": "starting_section"},
)


def study_named(name: str) -> Study:
    """The record behind any result. One that this version does not know is presented plainly."""
    known = {study.name: study for study in (RECORD, FATIGUE, SWEEP, CHECK, CALIBRATE, SIZE)} | STUDIES
    return known.get(name) or Study(name, Lazy(f"simcore:{name}"))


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
