"""From the findings to one verdict: pass, fail, or incomplete where a pass would rest on something unchecked."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from simcore.case.design import Design
from simcore.notices import Unsafe, warn
from simcore.studies.checks.check import Check
from simcore.studies.checks.findings import Findings, Gap, Utilisation, label


def within_scope(findings: Findings, design: Design, every_check: Sequence[Check]) -> Findings:
    """Keep the checks that `design.checks` names, and bar a pass where a required one was not made."""
    scope = [check for check in every_check if not design.checks or check.name in design.checks]
    names = {check.name for check in scope}
    gaps = [one for gap in findings.gaps if (one := _scoped(gap, findings, scope, are_named=bool(design.checks)))]
    barred = {name for gap in gaps if gap.bars_pass for name in gap.checks}
    for check in every_check:
        gaps += _left_out(findings, check.name) if check not in scope else []
        is_required = check.name in design.checks if design.checks else check.required
        if is_required and not findings.worst(check.name) and check.name not in barred:
            reason = "A pass needs it, but no load case reaches a part that it applies to."
            gaps.append(Gap(label(check.name), reason, (check.name,), bars_pass=True))
    gaps += [gap for check in every_check for gap in check.leaves_out]
    gaps = sorted(dict.fromkeys(gaps), key=lambda gap: (not gap.bars_pass, not gap.checks))
    return replace(findings, utilisations=[one for one in findings.utilisations if one.check in names], gaps=gaps)


def _scoped(gap: Gap, findings: Findings, scope: Sequence[Check], *, are_named: bool) -> Gap | None:
    """With the checks of the `scope` that it bears on; None if it bears only on others."""
    if gap.is_input or gap.is_load_case:
        affected = [check.name for check in scope if gap.is_input or check.loads]
        return replace(gap, checks=tuple(filter(findings.worst, affected)), bars_pass=bool(affected))
    if gap.lacks:
        affected = [check.name for check in scope if gap.lacks in check.loads]
        return replace(gap, checks=tuple(filter(findings.worst, affected))) if affected else None
    checks = tuple(check.name for check in scope if check.name in gap.checks)
    if gap.checks and not checks:
        return None
    return replace(gap, checks=checks, bars_pass=gap.bars_pass or (are_named and bool(checks)))


def _left_out(findings: Findings, check: str) -> list[Gap]:
    if (worst := findings.worst(check)) and worst.value > 1:
        warn(Unsafe(f"design.checks leaves out {label(check)}, which would fail at {_figure(worst.value)}."))
    return [Gap(label(check), "design.checks leaves it out.", (check,))] if worst else []


def judge(findings: Findings, every_check: Sequence[Check]) -> tuple[dict[str, Any], list[str]]:
    """The keys of the JSON output, and the failures."""
    made = [worst for check in every_check if (worst := findings.worst(check.name))]
    governing = max(made, key=lambda one: one.value, default=None)
    failed = sorted((one for one in made if one.value > 1), key=lambda one: -one.value)
    barring = [gap for gap in findings.gaps if gap.bars_pass]
    verdict = "fail" if failed else "incomplete" if barring or not made else "pass"
    for one in made:
        if abs(one.value - 1) < 2 * one.sampling_error:
            warn(
                Unsafe(
                    f"The {label(one.check)} check lies within the sampling error of its limit: the load of "
                    f"'{one.load_case}' is uncertain by {one.sampling_error:.1%}. Raise --samples or --waves."
                )
            )
    checks = {check.name: entry for check in every_check if (entry := _entry(findings, check))}
    summary = {
        "passes": verdict == "pass",
        "verdict": verdict,
        "governing": governing and governing.check,
        "utilisation": governing and governing.value,
        "checks": checks,
        "not_checked": [{"subject": g.subject, "reason": g.reason, "bars_pass": g.bars_pass} for g in findings.gaps],
        "conclusion": _conclusion(verdict, made, failed, governing, findings.gaps),
    }
    failures = [f"The design fails in {_sentence(one)}. {one.detail}." for one in failed]
    return summary, failures + [f"Not checked: {gap.subject}. {gap.reason}" for gap in barring]


def _entry(findings: Findings, check: Check) -> dict[str, Any] | None:
    """None for a check that does not apply to this structure."""
    worst, gaps = findings.worst(check.name), [gap for gap in findings.gaps if check.name in gap.checks]
    if worst is None:
        unknown = dict.fromkeys(("utilisation", "load_case", "elevation", "sampling_error"))
        unmade: dict[str, Any] = {"status": "not checked", "complete": False, **unknown, "values": {}}
        return unmade | {"detail": gaps[0].reason} if gaps else None
    terms = {name: term._asdict() for name, term in check.method.terms.items() if name in worst.values}
    return {
        "status": "fail" if worst.value > 1 else "partly checked" if gaps else "pass",
        "complete": not gaps,
        "utilisation": worst.value,
        "load_case": worst.load_case,
        "elevation": worst.elevation,
        "detail": worst.detail,
        "sampling_error": worst.sampling_error,
        "values": dict(worst.values),
        "method": vars(check.method) | {"equations": list(check.method.equations), "terms": terms},
    }


def _figure(utilisation: float) -> str:
    """With enough digits to show on which side of 1 it lies."""
    return f"{utilisation:.{5 if abs(utilisation - 1) < 0.001 else 3 if utilisation < 100 else 0}f}"


def _sentence(one: Utilisation) -> str:
    where = "" if one.elevation is None else f" at {one.elevation:.4g} m"
    against = "against" if one.check == "frequency" else "under"
    return f"{label(one.check)}: {_figure(one.value)}{where}, {against} “{one.load_case}”"


def _listed(gaps: list[Gap]) -> str:
    subjects = list(dict.fromkeys(gap.subject for gap in gaps))
    return "; ".join(subjects[:20]) + (f"; and {len(subjects) - 20} more" if len(subjects) > 20 else "")


def _conclusion(
    verdict: str, made: list[Utilisation], failed: list[Utilisation], governing: Utilisation | None, gaps: list[Gap]
) -> list[str]:
    in_part = set() if failed else {check for gap in gaps for check in gap.checks}
    names = ", ".join(label(one.check) + (" (in part)" if one.check in in_part else "") for one in failed or made)
    opening = {
        "pass": f"PASS, in the checks that were made: {names}.",
        "fail": f"FAIL, in {names}.",
        "incomplete": "NO PASS: the design is incompletely checked"
        + (", though no check made so far fails" if made else ""),
    }[verdict]
    sentences = [opening.rstrip(".") + "."]
    if governing is not None:
        sentences.append(f"The highest utilisation is that of {_sentence(governing)}.")
    if barring := [gap for gap in gaps if gap.bars_pass]:
        sentences.append(f"Not checked, and needed for a pass: {_listed(barring)}.")
    if others := [gap for gap in gaps if not gap.bars_pass]:
        sentences.append(f"{'Not checked either' if barring else 'Not checked'}: {_listed(others)}.")
    return [*sentences, "The rules come from secondary sources, so this shows compliance with no standard."]


def sources_of(summary: dict[str, Any]) -> list[str]:
    """Of the checks that were made."""
    checks: dict[str, list[str]] = {}
    for name, check in summary["checks"].items():
        if source := check.get("method", {}).get("source"):
            unmarked = check["method"]["from_memory"] and "memory" not in source
            checks.setdefault(f"{source} The rule is from memory." if unmarked else source, []).append(label(name))
    return [f"{', '.join(names).capitalize()}: {source}" for source, names in checks.items()]
