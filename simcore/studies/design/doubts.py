"""Doubts about the inputs and the loads. One that could hide a failure bars a pass."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from simcore.arrays import Array
from simcore.notices import Implausible, collect_warnings, implausible_inputs, warn
from simcore.studies.checks.check import Check, Context, run_checks
from simcore.studies.checks.findings import Findings, Gap, label
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.design.statics import steeper_moment

_LEAST_TORSION = 2e-4  # of the largest moment; a turbine's is near 0.05 of it
_ROUNDING = 1e-6
_CONFIRM = "If it is right as it stands, set design.inputs_confirmed = true."


def doubts_of(context: Context, checks: Sequence[Check], findings: Findings) -> list[Gap]:
    return [*_suspect_inputs(context), *_service_alone(context, checks, findings), *_tried(context, checks, findings)]


def _suspect_inputs(context: Context) -> Iterator[Gap]:
    """Nothing tells how far a mistyped input is off, so no check can be trusted."""
    for doubt in (doubt for load_case in context.load_cases for doubt in load_case.doubts):
        warn(Implausible(doubt))
    is_confirmed = context.design.inputs_confirmed
    beside_the_point = set(context.case.combination.all_cautions()) if context.case.combination else set()
    for doubt in (doubt for doubt in implausible_inputs() if doubt not in beside_the_point):
        remedy = "design.inputs_confirmed takes it as it stands." if is_confirmed else _CONFIRM
        yield Gap("a suspect input", f"{doubt} {remedy}", bars_pass=not is_confirmed, is_input=not is_confirmed)


def _service_alone(context: Context, checks: Sequence[Check], findings: Findings) -> Iterator[Gap]:
    names = tuple(check.name for check in checks if "extreme" in check.loads and findings.worst(check.name))
    if names and context.of_kind("service") and not context.of_kind("extreme", "earthquake"):
        reason = 'The case has only service loads. Add [wind], or a load table with kind = "extreme".'
        yield Gap("extreme loads", reason, names, bars_pass=True)


def _tried(context: Context, checks: Sequence[Check], findings: Findings) -> Iterator[Gap]:
    """Where a load may be too low by a known amount, check it as high as it may be."""
    suspect = set() if context.design.inputs_confirmed else _with_slight_torsion(context.ultimate)
    ground = float(context.chain.elevation[context.chain.ground])
    raised = {one.name: _at_worst(one, ground, one.load in suspect) for one in context.ultimate}
    if not (load_cases := [one for one, reasons in raised.values() if reasons]):
        return
    passing = [one for one in checks if "extreme" in one.loads or "service" in one.loads]
    passing = [one for one in passing if (worst := findings.worst(one.name)) and worst.value <= 1]
    with collect_warnings():  # the checks have given them
        trial = run_checks(replace(context, load_cases=load_cases), passing)
    for check in passing:
        if (worst := trial.worst(check.name)) and worst.value > 1 and worst.load_case in raised:
            outcome = f"Under “{worst.load_case}”, it could reach {worst.value:.3g}."
            reason = " ".join([outcome, *raised[worst.load_case][1]])
            yield Gap(f"{label(check.name)} under the full load", reason, (check.name,), bars_pass=True)


def _with_slight_torsion(load_cases: Sequence[LoadCase]) -> set[str]:
    """The loads from tables whose torsion may be in kN·m, though their moment is not."""
    largest: dict[str, Array] = {}
    for one in load_cases:
        if one.table is not None:
            peaks = [np.abs(one.forces.get(name, 0.0)).max() for name in ("torsion", "moment")]
            largest[one.load] = np.maximum(largest.get(one.load, 0.0), peaks)
    return {load for load, (torsion, moment) in largest.items() if 0 < torsion < _LEAST_TORSION * moment}


def _at_worst(load_case: LoadCase, ground: float, has_slight_torsion: bool) -> tuple[LoadCase, list[str]]:
    """The load case as high as it may be, and why."""
    reasons = [shortfall.reason for shortfall in load_case.shortfalls]
    worst = load_case.scaled(math.prod(shortfall.factor for shortfall in load_case.shortfalls))
    forces = dict(worst.forces)
    if load_case.table is not None and load_case.lacks_shear:
        forces["shear"] = np.full_like(worst.elevation, slope := worst.implied_shear)
        reasons.append(f"The moment's slope implies a shear of {slope:.3g} N, which the table lacks. Give it, in N.")
    if (gain := steeper_moment(worst, ground)).max() > _ROUNDING * np.abs(forces["moment"]).max():
        forces["moment"] = np.abs(forces["moment"]) + gain
        reasons.append("The table's moment grows downward faster than its shear explains. Extend it to the ground.")
    if has_slight_torsion and "torsion" in forces:
        forces["torsion"] = 1e3 * forces["torsion"]
        reasons.append(f"The table's torsion looks like kN·m. Give it in N·m. {_CONFIRM}")
    return replace(worst, forces=forces), reasons
