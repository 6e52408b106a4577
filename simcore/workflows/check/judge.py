"""Formulas against their references and limits, and the verdicts as a result."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import ceil, inf
from typing import Any

from simcore.case.model import Case
from simcore.errors import suggestion
from simcore.formulas.base import Formula
from simcore.formulas.guard import ask
from simcore.notices import warn
from simcore.results.model import Estimate, Result, Table
from simcore.studies.catalogue import STUDIES, formula_for
from simcore.studies.compare import estimate
from simcore.workflows.check.suite import Check
from simcore.workflows.fingerprint import fingerprint
from simcore.workflows.references import Gap, Reference, references_table

_ROUNDING = 1e-9
_WIDE = 0.1  # an allowance beyond which a pass says little
OUTCOMES = ("passed", "marginal", "failed")
_FRACTIONS = ("error", "standard_error", "lowest", "highest", "allowance")


@dataclass
class Verdict:
    """How one quantity of one formula compares with one reference. Without an `estimate`, it could not be judged."""

    check: str
    reference: str
    formula: str = ""
    quantity: str = ""
    estimate: Estimate | None = None
    limits: tuple[float | None, float | None] = (None, None)
    allowance: float = 0.0
    inputs: str = ""  # fingerprint of the reference's case, seed and samples
    faults: list[str] = field(default_factory=list)

    @property
    def key(self) -> tuple[str, str, str, str]:
        return self.check, self.reference, self.formula, self.quantity

    @property
    def names(self) -> dict[str, str]:
        return dict(zip(("check", "reference", "formula", "quantity"), self.key, strict=True))

    @property
    def subject(self) -> str:
        return " ".join(filter(None, (self.formula, self.quantity, self.formula and "on", self.reference)))

    @property
    def excess(self) -> float:
        """How far the error lies beyond its limits; negative inside them."""
        if self.estimate is None or (error := self.estimate.error) is None:
            return -inf
        lowest, highest = self.limits
        return max(-inf if lowest is None else lowest - error, -inf if highest is None else error - highest)

    @property
    def outcome(self) -> str:
        return "failed" if self.faults else "marginal" if self.excess > _ROUNDING else "passed"


def judge(
    title: str,
    check: Check,
    formulas: Sequence[Formula | str],
    references: Sequence[Reference],
    gaps: Sequence[Gap],
    standard_errors: float,
) -> list[Verdict]:
    """Formulas are evaluated now, on each reference's stored case and modes; values stored with it play no part."""
    verdicts = [Verdict(title, gap.name, faults=[f"there is no reference: {gap.reason.rstrip('.')}"]) for gap in gaps]
    for reference in references:
        inputs = fingerprint(reference.result.case, reference.result.study)
        for formula in formulas:
            blank = Verdict(title, reference.name, getattr(formula, "name", str(formula)), "", None, check.limits)
            for verdict in _estimates(replace(blank, inputs=inputs), check, formula, reference):
                _apply_limits(verdict, standard_errors)
                verdicts.append(verdict)
    if (widest := max((verdict.allowance for verdict in verdicts), default=0.0)) > _WIDE:
        warn(f"'{title}' allows up to {widest:.0%} for sampling, so it would miss a smaller fault. Run more samples.")
    return verdicts


def _estimates(blank: Verdict, check: Check, given: Formula | str, reference: Reference) -> Iterator[Verdict]:
    result = reference.result
    formula = formula_for(given, result.case, result.study)
    if formula is None:
        yield replace(blank, faults=["the formula does not apply to this case"])
        return
    answer = ask(formula, result.case, result.modes, **check.coefficients)
    wanted = check.quantities or [name for name in answer.values if name in result.reference]
    if answer.fault and not (check.quantities and set(wanted) <= set(answer.values)):
        yield replace(blank, faults=[f"the formula {answer.fault}"])
        return
    if not wanted:
        yield replace(blank, faults=[f"the formula gives none of {', '.join(result.reference)}"])
    level = check.quantile or formula.quantile
    tail = min(level, 1 - level) if level else 0.5
    fewest = ceil(1 / tail - _ROUNDING) if STUDIES[result.study].ensemble else 1
    for name in wanted:
        verdict = replace(blank, quantity=name, faults=[])
        for source, known in (("the reference", result.reference), ("the formula", answer.values)):
            if name not in known and not verdict.faults:
                verdict.faults.append(f"{source} has no {name}. {suggestion(name, list(known)).rstrip('.')}")
        if not verdict.faults:
            quantity = result.reference[name]
            verdict.estimate = estimate(answer.values[name], quantity, level if quantity.values.size > 1 else None)
            if quantity.values.size < fewest:
                verdict.faults.append(f"the reference needs {fewest} samples or more, and has {quantity.values.size}")
            elif verdict.estimate.error is None:
                verdict.faults.append("the reference is zero or not a number, so there is no relative error")
        yield verdict


def _apply_limits(verdict: Verdict, standard_errors: float) -> None:
    judged = verdict.estimate
    if judged is None or judged.error is None or verdict.faults:
        return
    verdict.allowance = standard_errors * (judged.standard_error or 0.0)
    if verdict.excess > verdict.allowance + _ROUNDING:
        lowest, highest = verdict.limits
        low = lowest is not None and (highest is None or judged.error < (lowest + highest) / 2)
        side = f"lowest allowed is {lowest:+.2%}" if low else f"highest allowed is {highest:+.2%}"
        sampling = ""
        if verdict.allowance:
            how = "with an allowance" if verdict.allowance > 0 else "to be cleared by a margin"
            sampling = f", {how} of {abs(verdict.allowance):.2%} for sampling"
        verdict.faults.append(f"the error is {judged.error:+.2%}, and the {side}{sampling}")


def check_result(title: Case, verdicts: list[Verdict], references: list[Reference], moves: list[dict]) -> Result:
    rows, counts = [_row(verdict) for verdict in verdicts], Counter(verdict.outcome for verdict in verdicts)
    tables = {"checks": _overview(verdicts)}
    if moves:
        tables["moved"] = Table.from_rows("What moved since the baseline", moves, units={"change": "%"}, headline=True)
    tables["verdicts"] = Table.from_rows("Every verdict", rows, units=dict.fromkeys(_FRACTIONS, "%"))
    notes = [f"{counts['passed']} of {len(verdicts)} pass."]
    if counts["marginal"]:
        notes.append(
            f"Marginal, which is no failure: {counts['marginal']} beyond a limit by less than the sampling allowance."
        )
    return Result(
        "check",
        title,
        tables=tables | {"references": references_table(references)},
        summary={"counts": {name: counts[name] for name in OUTCOMES}, "verdicts": rows, "moved": moves},
        notes=notes,
        failures=[f"[{v.check}] {v.subject}: {'; '.join(v.faults)}." for v in verdicts if v.faults],
    )


def _row(verdict: Verdict) -> dict[str, Any]:
    estimate = verdict.estimate
    return {
        **verdict.names,
        "outcome": verdict.outcome,
        "unit": estimate.unit if estimate else "",
        "value": estimate and estimate.value,
        "reference_value": estimate and estimate.reference,
        "error": estimate and estimate.error,
        "standard_error": estimate and estimate.standard_error,
        "lowest": verdict.limits[0],
        "highest": verdict.limits[1],
        "allowance": verdict.allowance,
        "reason": "; ".join(verdict.faults),
    }


def _overview(verdicts: list[Verdict]) -> Table:
    by_check: dict[str, list[Verdict]] = {}
    for verdict in verdicts:
        by_check.setdefault(verdict.check, []).append(verdict)
    rows = []
    for name, judged in by_check.items():
        errors = [v.estimate.error for v in judged if v.estimate and v.estimate.error is not None]
        counts = Counter(verdict.outcome for verdict in judged)
        rows.append(
            {
                "check": name,
                "errors": " to ".join(dict.fromkeys(f"{end(errors):+.1%}" for end in (min, max) if errors)),
                "limits": _limits(*next((v.limits for v in judged if v.formula), (None, None))),
                "sampling": f"{max((v.allowance for v in judged), key=abs):.1%}",
                **{outcome: counts[outcome] for outcome in OUTCOMES},
            }
        )
    note = "Errors are formula / reference − 1. Sampling is the largest allowance; a marginal value passes only by it."
    return Table.from_rows("Checks", rows, note=note, headline=True)


def _limits(lowest: float | None, highest: float | None) -> str:
    low, high = (None if limit is None else f"{100 * limit + 0.0:+.4g}%" for limit in (lowest, highest))
    return f"{low} to {high}" if low and high else f"{low} or more" if low else f"{high} or less" if high else "none"
