"""From verdicts to the result that is printed, plotted and saved."""

from collections import Counter
from typing import Any

from simcore.case.model import Case
from simcore.results.model import Result, Table
from simcore.workflows.check.judge import Verdict
from simcore.workflows.references import Reference, references_table

OUTCOMES = ("passed", "marginal", "failed")
_FRACTIONS = ("error", "standard_error", "lowest", "highest", "allowance")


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
