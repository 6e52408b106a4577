"""From the findings to one verdict: pass, fail, or incomplete where a pass would rest on something unchecked."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from simcore.case.design import Design
from simcore.notices import Unsafe, warn
from simcore.studies.checks.check import Check
from simcore.studies.checks.findings import Findings, Gap, Utilisation


def label(check: str) -> str:
    return check.replace("_", "-")


def within_scope(findings: Findings, design: Design, every_check: Sequence[Check]) -> Findings:
    """Keep the checks that `design.checks` names, and bar a pass where a required one was not made."""
    names, of_loads = tuple(one.name for one in every_check), {one.name for one in every_check if one.loads}
    scope = design.checks or names
    kept = replace(findings, utilisations=[one for one in findings.utilisations if one.check in scope], gaps=[])
    for gap in findings.gaps:
        checks = tuple(check for check in gap.checks if check in scope)
        if checks or not gap.checks:
            bars_pass = gap.bars_pass or bool(design.checks and checks)
            if gap.is_load_case:
                checks = tuple(check for check in scope if check in of_loads and findings.worst(check))
                bars_pass = not of_loads.isdisjoint(scope)
            kept.gaps.append(replace(gap, checks=checks, bars_pass=bars_pass))
    for check in design.checks or [one.name for one in every_check if one.required]:
        if not kept.worst(check) and not any(gap.bars_pass and check in gap.checks for gap in kept.gaps):
            reason = "A pass needs it, but no load case reaches a part that it applies to."
            kept.gaps.append(Gap(label(check), reason, (check,), bars_pass=True))
    for check in names:
        if check not in scope and (worst := findings.worst(check)):
            kept.gaps.append(Gap(label(check), "design.checks leaves it out.", (check,)))
            if worst.value > 1:
                warn(Unsafe(f"design.checks leaves out {label(check)}, which would fail at {_figure(worst.value)}."))
    kept.gaps += [gap for check in every_check for gap in check.leaves_out]
    kept.gaps.sort(key=lambda gap: (not gap.bars_pass, not gap.checks))
    return kept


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
    checks = {check.name: entry for check in every_check if (entry := _entry(findings, check.name))}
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


def _entry(findings: Findings, check: str) -> dict[str, Any] | None:
    """None for a check that does not apply to this structure."""
    worst, gaps = findings.worst(check), [gap for gap in findings.gaps if check in gap.checks]
    if worst is None:
        unknown = dict.fromkeys(("utilisation", "load_case", "elevation"))
        return {"status": "not checked", "complete": False, **unknown, "detail": gaps[0].reason} if gaps else None
    return {
        "status": "fail" if worst.value > 1 else "partly checked" if gaps else "pass",
        "complete": not gaps,
        "utilisation": worst.value,
        "load_case": worst.load_case,
        "elevation": worst.elevation,
        "detail": worst.detail,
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
    return "; ".join(subjects[:20]) + f"; and {len(subjects) - 20} more" * (len(subjects) > 20)


def _conclusion(
    verdict: str, made: list[Utilisation], failed: list[Utilisation], governing: Utilisation | None, gaps: list[Gap]
) -> list[str]:
    names = ", ".join(label(one.check) for one in failed or made)
    opening = {
        "pass": f"PASS, in the checks that were made: {names}.",
        "fail": f"FAIL, in {names}.",
        "incomplete": "NO PASS: the design is incompletely checked"
        + ", though no check made so far fails." * bool(made),
    }[verdict]
    sentences = [opening.rstrip(".") + "."]
    if governing is not None:
        sentences.append(f"The highest utilisation is that of {_sentence(governing)}.")
    if barring := [gap for gap in gaps if gap.bars_pass]:
        sentences.append(f"Not checked, and needed for a pass: {_listed(barring)}.")
    return [
        *sentences,
        f"Not checked{' either' * bool(barring)}: {_listed([gap for gap in gaps if not gap.bars_pass])}.",
        "The rules come from secondary sources, so this shows compliance with no standard.",
    ]
