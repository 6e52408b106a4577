"""Fit a formula's coefficients to references, or run one of the built-in calibrations."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from simcore.case.model import Case
from simcore.errors import ConvergenceError, InputError, suggestion
from simcore.formulas.base import Formula
from simcore.notices import Idle, warn
from simcore.results.model import Result
from simcore.runtime.threads import computing
from simcore.studies.catalogue import STUDIES, formula_for, formula_studies, studies_with
from simcore.workflows.arguments import FormulaLike, as_formulas, names_built_in
from simcore.workflows.calibration import bands, constants, refit
from simcore.workflows.calibration.formula_problem import chosen_coefficients, formula_problem
from simcore.workflows.calibration.result import Plan, calibration_result
from simcore.workflows.fingerprint import fingerprint
from simcore.workflows.references import Gap, Reference, Source
from simcore.workflows.sources import (
    Request,
    Simulator,
    check_settings_apply,
    common_study,
    find_sources,
    listed,
    prepared,
    study_among,
)

_PAPER_TURBINES = ("onshore-500kw", "onshore-2mw")
_OUR_FITS = ("rsm-refit", "random-vibration")
FEWEST_RESAMPLES, MOST_RESAMPLES = 100, 10_000

Planner = Callable[[Sequence[Reference]], Plan]


@dataclass(frozen=True)
class Calibration:
    about: str
    study: str
    plan: Callable[..., Plan]  # of the references, and of a quantile if it takes one
    references: tuple[str, ...]  # where the user gives none
    samples: int | None = None  # for those
    takes_quantile: bool = False


CALIBRATIONS = {
    "damping-correction": Calibration(
        "Exponents of Ishihara and Takei's Eqs. 17 and 18", "spectra", bands.plan, ("onshore-2mw",), 200
    ),
    "damping-refit": Calibration("Coefficients of rsm-refit", "spectra", refit.plan, ("onshore-2mw",), 2000),
    "largest-of-six": Calibration(
        "Quantile that matches the largest of six waves", "seismic", constants.largest_of_six, _PAPER_TURBINES, 200
    ),
    "torsion-factor": Calibration("Factor on the torsion", "seismic", constants.torsion_factor, _PAPER_TURBINES, 200),
    "skewness-constant": Calibration(
        "Constant in the skewness", "wind", constants.skewness_constant, ("storm-family",)
    ),
    "gust-factors": Calibration(
        "Table of gust factors", "wind", constants.gust_factors, ("storm-family",), takes_quantile=True
    ),
    "nagao-line": Calibration("Nagao's line", "combine", constants.nagao_line, ("nagao-cases",), takes_quantile=True),
    "pedestal-constant": Calibration(
        "Pedestal constant and shape factors",
        "pedestal",
        constants.pedestal_constant,
        ("published-pedestals",),
        takes_quantile=True,
    ),
}


def run_calibration(
    formula: FormulaLike,
    request: Request,
    fit: Iterable[str] | str,
    quantities: Iterable[str] | str,
    quantile: float | None,
    study: str | None,
    resamples: int,
) -> Result:
    fit, quantities = _names(fit), _names(quantities)
    _require_sensible(quantile, resamples)
    calibration = CALIBRATIONS.get(formula) if isinstance(formula, str) else None
    chosen = formula if names_built_in(formula, CALIBRATIONS) else as_formulas([formula])[0]
    title = request.heading(getattr(chosen, "name", str(chosen)))
    with computing(request.workers) as warnings:
        references = listed(request.references) or (calibration.references if calibration else ())
        sources = find_sources(references, request.changes)
        if not sources:
            raise InputError(f"'{title.name}' needs references. Name cases, results or a sweep's folder after it.")
        of_formula = formula_studies().get(chosen, []) if isinstance(chosen, str) else []
        study = _study(study, [calibration.study] if calibration else of_formula, sources)
        if "earthquake.phases" in request.changes and "earthquake" in STUDIES[study].ignores:
            raise InputError(f"--phase has no effect on the {study} study. Leave it out.")
        for key in STUDIES[study].unused(request.changes):
            warn(Idle(f"--set {STUDIES[study].no_effect(key)}"))
        request.warn_of_idle_changes(study, request.samples)
        sources = prepared(sources, study, request.samples, request.seed, calibration.samples if calibration else None)
        check_settings_apply(sources, request.changes_cases)
        if calibration:
            planner = _built_in_planner(title.name, calibration, quantile, bool(fit or quantities))
        else:
            planner = _formula_planner(chosen, study, sources, fit, quantities, quantile)
        simulator = Simulator(request)
        usable, gaps = simulator.obtain(sources)
        simulator.warn_if_unused()
        for gap in gaps:
            warn(f"'{gap.name}' is left out of the fit: {gap.reason}")
        if not usable:
            raise ConvergenceError(f"No reference is usable. '{gaps[0].name}': {gaps[0].reason}")
        result = _fitted(title, planner, _distinct(usable), resamples, simulator.simulated and request.store)
    result.summary |= {"left_out": {gap.name: gap.reason for gap in gaps}, "reference_files": simulator.files}
    result.add_warnings(warnings)
    return result


def _names(given: Iterable[str] | str) -> list[str]:
    texts = [given] if isinstance(given, str) else given
    return list(dict.fromkeys(name.strip() for text in texts for name in text.split(",")))


def _require_sensible(quantile: float | None, resamples: int) -> None:
    if quantile is not None and not 0 < quantile < 1:
        raise InputError(f"--quantile is {quantile:g}. Give a fraction between 0 and 1, as in 0.85.")
    if not FEWEST_RESAMPLES <= resamples <= MOST_RESAMPLES:
        raise InputError(f"--resamples is {resamples}. Give {FEWEST_RESAMPLES} to {MOST_RESAMPLES:,}.")


def _study(asked: str | None, of_formula: list[str], sources: list[Source]) -> str:
    if asked is not None and asked not in (studies := studies_with("formulas")):
        raise InputError(f"--study {asked:.40} is unknown. {suggestion(asked, studies)}")
    if not of_formula:
        return asked or common_study(sources, "--study")
    if not (candidates := [name for name in of_formula if asked in (None, STUDIES[name].parent or name)]):
        raise InputError(f"--study {asked} does not suit this formula. Leave it out.")
    return study_among(candidates, sources, "--study")


def _distinct(references: list[Reference]) -> list[Reference]:
    """A reference that is given twice would count twice."""
    kept: dict[tuple, Reference] = {}
    for reference in references:
        result = reference.result
        key = fingerprint(result.case, result.study), *(quantity.value for quantity in result.reference.values())
        if kept.setdefault(key, reference) is not reference:
            warn(f"'{reference.name}' gives the same reference as '{kept[key].name}', which counts once.")
    return list(kept.values())


def _fitted(title: Case, planner: Planner, references: list[Reference], resamples: int, kept: Any) -> Result:
    try:
        return calibration_result(title, planner(references), references, resamples)
    except (InputError, ConvergenceError) as error:
        if not kept:
            raise
        raise type(error)(f"{error} The references are kept: add --reuse {kept}") from None


def _built_in_planner(name: str, calibration: Calibration, quantile: float | None, narrowed: bool) -> Planner:
    if narrowed or (quantile is not None and not calibration.takes_quantile):
        flags = "--fit and --quantity have" if narrowed else "--quantile has"
        raise InputError(f"{flags} no effect on '{name}'. To choose what is fitted, calibrate a formula by its name.")
    return calibration.plan if quantile is None else partial(calibration.plan, quantile=quantile)


def _formula_planner(
    chosen: Any, study: str, sources: list[Source], fit: list[str], quantities: list[str], quantile: float | None
) -> Planner:
    formula = chosen if isinstance(chosen, Formula) else _built_in(chosen, study, sources)
    formula = formula if quantile is None else replace(formula, quantile=quantile)
    chosen_coefficients(formula, fit)  # refused now, before anything is simulated
    origin = "start" if isinstance(chosen, Formula) else "shipped" if chosen.startswith(_OUR_FITS) else "published"
    problem = partial(formula_problem, formula, coefficients=fit, quantities=quantities, origin=origin)
    return lambda references: Plan([problem(references)])


def _built_in(name: str, study: str, sources: list[Source]) -> Formula:
    cases = {s.name: s.case for s in sources if not isinstance(s, Gap)}
    formulas = []
    for reference, case in cases.items():
        if (formula := formula_for(name, case, study)) is None:
            raise InputError(f"'{name}' does not apply to '{reference}'. Leave that case out.")
        formulas.append(formula)
    if not formulas:
        raise ConvergenceError(f"No reference is usable: '{sources[0].name}' and the others have no result.")
    if len({formula.quantile for formula in formulas}) > 1:
        raise InputError(f"'{name}' follows earthquake.quantile, which differs among the cases. Give them one value.")
    return formulas[0]
