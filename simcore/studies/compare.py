"""Set formulas beside a reference."""

import math
from collections.abc import Iterable
from difflib import get_close_matches

from simcore.errors import suggestion
from simcore.formulas.base import Formula
from simcore.formulas.guard import Answer, ask, is_built_in
from simcore.notices import warn
from simcore.results.model import Estimate, Quantity, Result


def compare(result: Result, formulas: Iterable[Formula], units: dict[str, str] | None = None) -> None:
    """Evaluate formulas on the result's case and modes, and enter each with its error.

    `units` covers quantities that have no reference to take a unit from. A formula that fails costs the run nothing:
    it is named under `failed_formulas` and in a warning, or in a failure if it is one of ours.
    """
    units = {name: e.unit for known in result.formulas.values() for name, e in known.items()} | (units or {})
    for formula in formulas:
        if formula.name in result.formulas:
            answer = Answer(fault="has the name of another formula, and was left out")
        else:
            answer = ask(formula, result.case, result.modes)
        if answer.fault:
            result.summary.setdefault("failed_formulas", {})[formula.name] = answer.fault
            report = result.failures.append if is_built_in(formula) else warn
            report(f"Formula '{formula.name}' {answer.fault}.")
        if answer.values:
            result.descriptions[formula.name] = formula.description
            result.formulas[formula.name] = {
                name: estimate(value, result.reference.get(name), formula.quantile, units.get(name, ""))
                for name, value in answer.values.items()
            }
            if not is_built_in(formula):
                _warn_of_unknown(formula.name, list(answer.values), list(result.reference))


def estimate(value: float, reference: Quantity | None, quantile: float | None = None, unit: str = "") -> Estimate:
    """A value with its error against the reference's mean or quantile, and that error's sampling uncertainty."""
    if reference is None:
        return Estimate(value, unit, quantile=quantile)
    target, spread = (reference.value, reference.standard_error) if quantile is None else reference.quantile(quantile)
    if target == 0 or not math.isfinite(target):
        return Estimate(value, reference.unit, quantile=quantile)
    uncertainty = None if spread is None else abs(value / target**2) * spread
    return Estimate(value, reference.unit, value / target - 1, uncertainty, target, quantile)


def _warn_of_unknown(formula: str, returned: list[str], known: list[str]) -> None:
    """A formula may return quantities of its own, but not a misspelt one unnoticed."""
    unknown = [name for name in returned if name not in known]
    for name in unknown if known else ():
        if unknown == returned or get_close_matches(name.lower(), known, cutoff=0.85):
            warn(f"Formula '{formula}' gives '{name}', which has no reference. {suggestion(name, known)}")
