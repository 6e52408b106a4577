"""What a result comes to, in a few sentences."""

from collections import Counter
from typing import Any, cast

import numpy as np

from simcore.report.format import counted, display_unit, label, number, shortened, with_unit
from simcore.results.model import Estimate, Quantity, Result
from simcore.results.summaries import OperateSummary, SeaSummary
from simcore.studies.catalogue import study_named

_PARTS_OF_A_PEAK = ("_mean", "_std")
_WITHOUT_A_SAFE_SIDE = ("skewness", "correlation")
_ALSO_GOVERNING = ("top_displacement", "damper_stroke", "blade_root_moment", "contact_ratio")
_NEGLIGIBLE_ERROR = 1e-5  # the rounding of a quadrature


def stated_conclusion(result: Result) -> list[str]:
    """The sentences that the study itself gave, if any."""
    return [str(sentence) for sentence in result.summary.get("conclusion") or ()]


def conclusion(result: Result) -> list[str]:
    """The study's own conclusion, or else its governing values and the formulas that are on the unsafe side."""
    if stated := stated_conclusion(result):
        return stated
    study, sentences = study_named(result.study), []
    if count := len(result.failures):
        sentences.append(f"This run has {counted(count, 'failure')}. Read {'them' if count > 1 else 'it'} first.")
    sentences += _verdict_counts(result)
    if result.summary.get("galloping"):
        sentences.append("The tower gallops in at least one condition, for which no load can be given.")
    sentences += [_value_sentence(name, result.reference[name]) for name in _governing(result)]
    sentences += _formulas_alone(result) + study.conclusion(result) + _of_the_references(result)
    sentences += _formula_sentences(result)
    if study.ensemble:
        sentences.append("These are loads, and no verdict: the design study checks the structure against them.")
    return sentences or ["The run is complete. Its results are in the tables below."]


def _governing(result: Result) -> list[str]:
    """The quantity that ranks the study's cases, then the largest moment, force and stress."""
    reference = result.reference
    names = [name for name in study_named(result.study).governing_quantities if name in reference][:1]
    peaks = [name for name in reference if not name.endswith((*_PARTS_OF_A_PEAK, "_del", "_monte_carlo"))]
    for unit in ("N·m", "N", "Pa"):
        alike = [name for name in peaks if reference[name].unit == unit]
        names += [max(alike, key=lambda name: abs(reference[name].value))] if alike else []
    names += [name for name in _ALSO_GOVERNING if name in reference]
    return list(dict.fromkeys(names)) or list(reference)[:1]


def _value_sentence(name: str, quantity: Quantity) -> str:
    divisor, unit = display_unit(quantity.value, quantity.unit)
    text = f"The {label(name)} is {with_unit(quantity.value, quantity.unit)}"
    if quantity.elevation is not None:
        text += f" at elevation {number(quantity.elevation)} m"
    if quantity.values.size > 1:
        low, high = (number(value / divisor) for value in (quantity.values.min(), quantity.values.max()))
        text += f", as the mean of {quantity.values.size:,} samples from {low} to {high} {unit}".rstrip()
    return text + "."


def _formulas_alone(result: Result) -> list[str]:
    sentences = [
        f"By {formula}, the {label(name)} is {with_unit(estimate.value, estimate.unit)}."
        for formula, estimates in result.formulas.items()
        for name, estimate in list(estimates.items())[:1]
    ]
    if result.reference or not sentences:
        return []
    return [*sentences, "There is no simulated reference to check a formula against."]


def _first_note(result: Result) -> list[str]:
    """A result that compares nothing states its finding there."""
    return [] if result.reference or result.formulas else result.notes[:1]


def of_record(result: Result) -> list[str]:
    duration, peak = (number(result.summary[name]) for name in ("duration", "pga"))
    return [f"The record lasts {duration} s and peaks at {peak} m/s²."]


def of_series(result: Result) -> list[str]:
    summary = result.summary
    equivalent = (
        f"The damage-equivalent range of {summary['channel']} is {with_unit(summary['del'], summary['unit'])}, at one "
        f"cycle a second and a slope of {summary['slope']:g}."
    )
    if "damage" not in summary:
        return [equivalent, "No S-N curve was given, so there is no damage."]
    return [equivalent, f"Miner's damage is {number(summary['damage'], 3)} in {summary['design_life']:g} years."]


def of_calibration(result: Result) -> list[str]:
    return [_fit_sentence(name, fit) for name, fit in result.summary["fits"].items()]


def _fit_sentence(name: str, fit: dict[str, Any]) -> str:
    values = [f"{key} = {number(entry['value'])}" for key, entry in fit["coefficients"].items() if entry["fitted"]]
    text = f"{name}, fitted to {fit['aim']}: {shortened(', '.join(values), 200) or 'no coefficient was changed'}."
    if (errors := fit["errors"].get("held_out")) and errors["points"]:
        text += f" On cases held out of the fit, it errs by {errors['lowest']:+.1%} to {errors['highest']:+.1%}."
    return text


def _verdict_counts(result: Result) -> list[str]:
    """Of a sweep of designs."""
    table = result.tables.get("summary")
    if table is None or "verdict" not in table.columns:
        return []
    counts = Counter(str(verdict) or "no result" for verdict in table["verdict"])
    return [f"Verdicts of the {len(table):,} cases: {', '.join(f'{name} {n:,}' for name, n in counts.items())}."]


def of_sea(result: Result) -> list[str]:
    case, fatigue = result.case, cast(SeaSummary, result.summary).get("fatigue")
    company = "together with the storm" if case.wind else "on the running turbine" if case.operation else "without wind"
    sentences = [f"The sea acts {company}."]
    if fatigue:
        sentences.append(
            f"The waves' fatigue damage is {number(fatigue['damage'], 3)} in {fatigue['design_life']:g} years, at "
            f"elevation {number(fatigue['elevation'])} m; the limit is 1."
        )
    return sentences


def of_operate(result: Result) -> list[str]:
    summary, power = cast(OperateSummary, result.summary), result.reference["power"].value
    speeds = f"{number(summary['mean_rpm'], 3)} rpm on average, and reaches {number(summary['highest_rpm'], 3)}"
    return [f"The rotor turns at {speeds}.", *([f"The mean power is {with_unit(power, 'W')}."] if power else [])]


def of_pushover(result: Result) -> list[str]:
    table = result.tables["pushover"]
    if not (reached := np.isfinite(table["seabed_displacement"])).any():
        return _first_note(result)
    row = np.argmax(np.abs(table["load"]) * reached)
    load, moved, turned, moment = (
        with_unit(table[name][row], table.units[name])
        for name in ("load", "seabed_displacement", "seabed_rotation", "pile_moment")
    )
    text = f"Under {load}, the pile moves {moved} and turns {turned} at the seabed, and its moment reaches {moment}."
    return [*_first_note(result), text]


def of_site(result: Result) -> list[str]:
    table = result.tables["site"]
    row = np.argmax(table["max_strain"])
    strain = f"{number(100 * table['max_strain'][row], 3)}%"
    return [*_first_note(result), f"The peak strain is largest {number(table['depth'][row], 3)} m deep, at {strain}."]


def of_modes(result: Result) -> list[str]:
    if (modes := result.modes) is None:
        return of_any(result)
    frequency, damping = (values[modes.first_bending] for values in (modes.frequencies, modes.damping_ratios))
    first = f"The first bending mode, {modes.direction}, is at {number(frequency)} Hz, with {damping:.2%} damping."
    return [*of_any(result), first]


def _of_the_references(result: Result) -> list[str]:
    table = result.tables.get("references")
    if table is None or not (count := sum(map(bool, table["warnings"]))):
        return []
    return [f"The runs of {count:,} of the {len(table):,} references gave warnings, which the appendix lists."]


def of_any(result: Result) -> list[str]:
    """The numbers by which a sweep would show this result, such as its periods or its utilisation."""
    measures = study_named(result.study).measures(result)
    told = {*result.reference, *(name for estimates in result.formulas.values() for name in estimates)}
    values = [
        f"{label(name)} {with_unit(value, unit)}"
        for name, (value, unit) in measures.items()
        if value is not None and name not in told
    ]
    text = "; ".join(values)
    return [f"{text[0].upper()}{text[1:]}."] if values else _first_note(result)


def _formula_sentences(result: Result) -> list[str]:
    capacities = ("contact_ratio", *study_named(result.study).lowest_governs)
    unsafe, safe = [], []
    for formula, estimates in result.formulas.items():
        margins = {
            name: -estimate.error if name in capacities else estimate.error
            for name, estimate in estimates.items()
            if estimate.error is not None and name not in _WITHOUT_A_SAFE_SIDE
        }
        margins = {name: margin for name, margin in margins.items() if not name.endswith(_PARTS_OF_A_PEAK)} or margins
        worst = min(margins, key=margins.__getitem__, default=None)
        if worst is not None and margins[worst] < -_NEGLIGIBLE_ERROR:
            unsafe.append(f"{formula} ({label(worst)} {_error_text(estimates[worst])})")
        elif margins:
            safe.append(formula)
    sentences = []
    if unsafe:
        sentences.append(f"On the unsafe side of the reference, each with its worst error: {'; '.join(unsafe)}.")
    if safe:
        sentences.append(f"Not on the unsafe side of the reference: {', '.join(safe)}.")
    return sentences


def _error_text(estimate: Estimate) -> str:
    percent = 100 * (estimate.error or 0.0)
    text = f"{percent:+.1f}" if abs(percent) >= 0.1 else f"{percent:+.1g}"
    text += f" ± {100 * estimate.standard_error:.1f}%" if estimate.standard_error else "%"
    return text + (f" against the {estimate.quantile:.0%} quantile" if estimate.quantile else "")
