"""One result from a sweep's cases: which governs each quantity, every case's numbers, and the formulas' errors."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from simcore.case.model import Case
from simcore.errors import suggestion
from simcore.notices import by_danger, warn
from simcore.report.format import counted, display_unit, label, number, with_unit
from simcore.results.model import Estimate, Result, Table
from simcore.studies.base import Study
from simcore.studies.catalogue import STUDIES

RANKED = 10  # cases in the terminal
MAX_REMARKS = 30

_PERIODS = dict.fromkeys(("first_period", "second_period"), " (longest)")


class Measure(NamedTuple):
    value: float
    unit: str
    standard_error: float | None = None
    quantile_85: float | None = None
    largest: float | None = None


@dataclass
class Digest:
    """What the summary keeps of a case, so that memory does not grow with the cases' results."""

    name: str
    values: dict[str, Any]  # what its row or grid point sets
    error: str | None = None
    file: str | None = None
    reused: bool = False
    measures: dict[str, Measure] = field(default_factory=dict)
    verdict: Mapping[str, str] = field(default_factory=dict)
    findings: list[str] = field(default_factory=list)  # why a case with a verdict does not pass
    formulas: dict[str, dict[str, Estimate]] = field(default_factory=dict)
    descriptions: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    assumed: tuple[str, ...] = ()
    versions: dict[str, str] = field(default_factory=dict)

    def take(self, result: Result) -> None:
        """A result that did not converge gives no numbers, so that it can neither govern nor pass for safe."""
        self.warnings, self.assumed, self.versions = result.ranked_warnings, result.case.assumed, result.versions
        study = STUDIES[result.study]
        self.verdict = study.verdict(result)
        if not (result.ok or self.verdict):
            self.error = " ".join(result.failures)
            return
        self.formulas, self.descriptions, self.findings = result.formulas, result.descriptions, result.failures
        for name, quantity in result.reference.items():
            tail = (quantity.quantile(0.85)[0], float(quantity.values.max())) if quantity.values.size > 1 else ()
            self.measures[name] = Measure(quantity.value, quantity.unit, quantity.standard_error, *tail)
        of_any_study = {
            "surface_pga": (result.summary.get("surface_pga"), "m/s²"),
            "first_period": (result.modes.periods[0] if result.modes else None, "s"),
        }
        for name, (value, unit) in (*study.measures(result).items(), *of_any_study.items()):
            if value is not None:
                self.measures.setdefault(name, Measure(float(value), unit))


Ranking = list[tuple[Digest, Measure]]


def summarise(
    study: Study, heading: Case, cases: Sequence[Digest], units: dict[str, str], rank_by: str | None
) -> Result:
    """`units` has the unit of each key that the cases vary."""
    done = [case for case in cases if case.error is None]
    rankings = _rankings(study, done)
    leading = _leading(study, rankings, len(done), rank_by)
    estimated = [name for case in done for estimates in case.formulas.values() for name in estimates]
    compared = next((name for name in (leading, *study.governing_quantities) if name in estimated), None)
    assumed = tuple(dict.fromkeys(text for case in done for text in case.assumed))
    result = Result("sweep", heading.model_copy(update={"assumed": assumed}))
    if leading is not None:
        rankings = {leading: rankings[leading]} | rankings
        result.tables["governing"] = _governing_table(study, rankings)
        result.tables["ranking"] = _ranking_table(leading, rankings[leading], units)
        result.tables |= _error_tables(done, compared)
        result.notes.append(_governing_note(study, leading, rankings[leading], len(cases) - len(done)))
    result.tables["summary"] = _summary_table(cases, units, rankings, compared)
    result.descriptions = {name: text for case in done for name, text in case.descriptions.items()}
    reused = sum(case.reused for case in done)
    counts = {"cases": len(cases), "computed": len(done) - reused, "reused": reused, "failed": len(cases) - len(done)}
    result.notes.append(
        f"{counted(len(cases), f'{study.name} case')}: {counts['computed']:,} computed, "
        f"{reused:,} taken from an earlier run, {counts['failed']:,} failed."
    )
    by_quantity = {name: {"case": r[0][0].name, **r[0][1]._asdict()} for name, r in rankings.items()}
    result.summary = {
        "swept": study.name,
        "counts": counts,
        "governing": None if leading is None else {"quantity": leading, **by_quantity[leading]},
        "governing_by_quantity": by_quantity,
        "keys": list(units),
        "cases": [_described(case) for case in cases],
    }
    result.failures = _grouped((case.name, case.error) for case in cases if case.error is not None)
    result.failures += _grouped(((case.name, text) for case in done for text in case.findings), figures_differ=True)
    remarks = [(case.name, text) for case in cases for text in case.warnings]
    order = {text: place for place, text in enumerate(by_danger(text for _, text in remarks))}
    result.warnings = _grouped(sorted(remarks, key=lambda remark: order[remark[1]]), figures_differ=True)
    if len({tuple(case.versions.items()) for case in done}) > 1:
        warn("The cases ran under different versions of Python, NumPy, SciPy or Numba, so last digits may differ.")
    return result


def _rankings(study: Study, done: Sequence[Digest]) -> dict[str, Ranking]:
    """For each quantity, the cases that have it, the governing one first."""
    rankings: dict[str, Ranking] = {}
    for case in done:
        for name, measure in case.measures.items():
            if math.isfinite(measure.value):
                rankings.setdefault(name, []).append((case, measure))
    for name, ranking in list(rankings.items()):
        ranking.sort(key=lambda item: item[1].value, reverse=name not in study.lowest_governs)
        if len(units := {measure.unit for _, measure in ranking}) > 1:
            warn(f"The cases give {name} in different units ({', '.join(sorted(units))}), so it is not ranked.")
            del rankings[name]
    return rankings


def _leading(study: Study, rankings: dict[str, Ranking], count: int, asked: str | None) -> str | None:
    if asked is not None and rankings:
        if asked in rankings:
            return asked
        warn(f"--rank-by {asked:.60} is not a quantity of these cases. {suggestion(asked, list(rankings))}")
    return next((name for name in study.governing_quantities if len(rankings.get(name, ())) == count > 0), None)


def _shown(measure: Measure) -> str:
    divisor, unit = display_unit(measure.value, measure.unit)
    spread = f" ± {number(measure.standard_error / divisor, 2)}" if measure.standard_error else ""
    return f"{number(measure.value / divisor)}{spread} {unit}".strip()


def _governing_note(study: Study, quantity: str, ranking: Ranking, failed: int) -> str:
    case, measure = ranking[0]
    end = "lowest" if quantity in study.lowest_governs else "highest"
    text = f"{case.name} governs, with the {end} {'' if measure.largest is None else 'mean '}{label(quantity)}: "
    text += f"{_shown(measure)}."
    if ties := sum(other.value == measure.value for _, other in ranking[1:]):
        text += f" {ties} more case{'s have' if ties > 1 else ' has'} the same value."
    return text + (" A case that failed may be worse." if failed else "")


def _governing_table(study: Study, rankings: dict[str, Ranking]) -> Table:
    ends = _PERIODS | dict.fromkeys(study.lowest_governs, " (lowest)")
    seconds = [ranking[1] if len(ranking) > 1 else None for ranking in rankings.values()]
    columns = {
        "quantity": [label(name) + ends.get(name, "") for name in rankings],
        "governing case": [ranking[0][0].name for ranking in rankings.values()],
        "value": [_shown(ranking[0][1]) for ranking in rankings.values()],
        "next value": [with_unit(second[1].value, second[1].unit) if second else "" for second in seconds],
        "last value": [with_unit(ranking[-1][1].value, ranking[-1][1].unit) for ranking in rankings.values()],
    }
    sampled = any(ranking[0][1].largest is not None for ranking in rankings.values())
    note = "Values are ensemble means; ± is one standard error. " if sampled else ""
    note += "The next and last values are those of the second and the last case in rank."
    return Table("Governing cases", columns, note=note, headline=True)


def _ranking_table(quantity: str, ranking: Ranking, key_units: dict[str, str]) -> Table:
    cases, measures = zip(*ranking[:RANKED], strict=True)
    keys = [key for key in key_units if any(f"{key.rpartition('.')[2]}=" not in case.name for case in cases)][:2]
    columns = {"name": [case.name for case in cases]} | {key: _key_column(cases, key) for key in keys}
    numbers = _statistics(quantity, measures, prefix="")
    units = _units_of_keys(columns, key_units) | dict.fromkeys(numbers, measures[0].unit)
    title = f"Cases by {label(quantity)}" + (
        f": the first {RANKED} of {len(ranking):,}" if len(ranking) > RANKED else ""
    )
    return Table(title, columns | numbers | _verdict_columns(cases), units, headline=True)


def _verdict_columns(cases: Sequence[Digest]) -> dict[str, list[str]]:
    names = dict.fromkeys(name for case in cases for name in case.verdict)
    return {name: [case.verdict.get(name, "") for case in cases] for name in names}


def _statistics(quantity: str, measures: Sequence[Measure | None], prefix: str) -> dict[str, Any]:
    """A quantity's column, and those of its sampling where it has any."""
    names = {"value": quantity} | {name: prefix + name for name in ("standard_error", "quantile_85", "largest")}
    columns = {title: _floats(m and getattr(m, name) for m in measures) for name, title in names.items()}
    return {title: values for title, values in columns.items() if np.isfinite(values).any()}


def _summary_table(
    cases: Sequence[Digest], key_units: dict[str, str], rankings: dict[str, Ranking], compared: str | None
) -> Table:
    columns: dict[str, Any] = {"name": [case.name for case in cases], "status": [_status(case) for case in cases]}
    columns |= {key: _key_column(cases, key) for key in key_units} | _verdict_columns(cases)
    units = _units_of_keys(columns, key_units)
    for name, ranking in rankings.items():
        numbers = _statistics(name, [case.measures.get(name) for case in cases], prefix=f"{name}_")
        columns, units = columns | numbers, units | dict.fromkeys(numbers, ranking[0][1].unit)
    for formula in dict.fromkeys(formula for case in cases for formula in case.formulas):
        estimates = [case.formulas.get(formula, {}).get(compared or "") for case in cases]
        for part, unit in (("value", next((estimate.unit for estimate in estimates if estimate), "")), ("error", "%")):
            if np.isfinite(values := _floats(getattr(estimate, part, None) for estimate in estimates)).any():
                columns[f"{formula} {part}"], units[f"{formula} {part}"] = values, unit
    columns |= {"warnings": [len(case.warnings) for case in cases], "error": [case.error or "" for case in cases]}
    if any(case.file for case in cases):
        columns["file"] = [case.file or "" for case in cases]
    note = f"The formulas' columns are for the {label(compared)}." if compared else ""
    return Table("Every case", columns, units, note)


def _compared(cases: Sequence[Digest]) -> dict[tuple[str, str], list[tuple[float, str]]]:
    """The errors of each formula and quantity, with their cases."""
    errors: dict[tuple[str, str], list[tuple[float, str]]] = {}
    for case in cases:
        for formula, estimates in case.formulas.items():
            for name, estimate in estimates.items():
                if estimate.error is not None and math.isfinite(estimate.error):
                    errors.setdefault((formula, name), []).append((estimate.error, case.name))
    return errors


def _error_tables(done: Sequence[Digest], shown: str | None) -> dict[str, Table]:
    compared = _compared(done)
    if not any(name == shown for _, name in compared):
        return {}

    def table(title: str, headline: bool) -> Table:
        rows = [
            {
                "formula": formula,
                "quantity": name,
                "cases": len(errors),
                "mean": np.mean([error for error, _ in errors]),
            }
            | {"lowest": min(errors)[0], "highest": max(errors)[0], "lowest in": min(errors)[1]}
            for (formula, name), errors in compared.items()
            if name == shown or not headline
        ]
        note = "An error is formula / reference − 1; negative is below the reference."
        return Table.from_rows(
            title, rows, units=dict.fromkeys(("mean", "lowest", "highest"), "%"), note=note, headline=headline
        )

    return {
        "formula_errors": table("Errors of the formulas", headline=True),
        "all_formula_errors": table("Errors of the formulas in every quantity", headline=False),
    }


def _floats(values: Iterable[float | None]) -> np.ndarray:
    return np.array([math.nan if value is None else value for value in values], dtype=float)


def _key_column(cases: Sequence[Digest], key: str) -> Any:
    values = [case.values.get(key) for case in cases]
    if all(type(value) is int and abs(value) < 2**63 for value in values):
        return np.array(values)
    if all(value is None or (type(value) in (int, float) and abs(value) < 1e300) for value in values):
        return _floats(values)
    return ["" if value is None else str(value) for value in values]


def _units_of_keys(columns: dict[str, Any], key_units: dict[str, str]) -> dict[str, str]:
    return {key: unit for key, unit in key_units.items() if unit and isinstance(columns.get(key), np.ndarray)}


def _status(case: Digest) -> str:
    return "done" if case.error is None else "failed"


def _described(case: Digest) -> dict[str, Any]:
    return {
        "name": case.name,
        "status": _status(case),
        "reused": case.reused,
        "error": case.error,
        "file": case.file,
        "values": case.values,
        **({"verdict": dict(case.verdict)} if case.verdict else {}),
        "reference": {name: measure._asdict() for name, measure in case.measures.items()},
        "formulas": {
            formula: {name: {"value": estimate.value, "error": estimate.error} for name, estimate in estimates.items()}
            for formula, estimates in case.formulas.items()
        },
        "warnings": case.warnings,
    }


def _grouped(remarks: Iterable[tuple[str, str]], *, figures_differ: bool = False) -> list[str]:
    """Each remark once, under the names of its cases."""
    groups: dict[str, dict[str, str]] = {}
    for name, text in remarks:
        gist = re.sub(r"(?<![\w.\[])\d[\d.,]*(e[+-]?\d+)?", "", text) if figures_differ else text
        groups.setdefault(gist, {}).setdefault(name, text)
    lines = []
    for group in list(groups.values())[:MAX_REMARKS]:
        (first, text), more = next(iter(group.items())), len(group) - 1
        differ = ", with other figures" if len(set(group.values())) > 1 else ""
        names = f"{first} (and {more:,} more{differ})" if more else first
        lines.append(type(text)(f"{names}: {text}"))  # A warning keeps its rank.
    rest = len(groups) - MAX_REMARKS
    return [*lines, f"{rest:,} more are listed with their cases, in the output of --json."] if rest > 0 else lines
