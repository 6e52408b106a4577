"""Doubts about the inputs and the loads. One that could hide a failure bars a pass."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.structure.foundation import SwayRocking
from simcore.notices import Implausible, as_notice, collect_warnings, implausible_inputs, warn
from simcore.studies.checks.check import SEA_STATES, ULTIMATE, Check, Context, run_checks
from simcore.studies.checks.findings import UNDER_FULL_LOAD, Findings, Gap, label
from simcore.studies.checks.foundation.pile import with_pile_forces
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.checks.load_tables import LEAST_MOMENT
from simcore.studies.design.conditions import FORCES_ALONE
from simcore.studies.design.statics import STEADY_THRUST, steeper_moment

_LEAST_TORSION = 2e-4  # of the largest moment; a turbine's is near 0.05 of it
_ROUNDING = 1e-6
_ROUNDED_SHARES = 0.02
_HIGHEST_FOOTING = 0.2  # of its width
_ON_THE_SAFE_SIDE = ("buried tube", "factored twice")  # topics of suspicions that can only raise the stresses
_CONFIRM = "If it is right as it stands, set design.inputs_confirmed = true."


def doubts_of(context: Context, checks: Sequence[Check], findings: Findings) -> list[Gap]:
    return [
        *_suspect_inputs(context),
        *_without_extremes(context, checks, findings),
        *_without_shear(context, checks, findings),
        *_tried(context, checks, findings),
    ]


def _suspect_inputs(context: Context) -> Iterator[Gap]:
    """Nothing tells how far a mistyped input is off, so no check can be trusted."""
    for doubt in (doubt for load_case in context.load_cases for doubt in load_case.doubts):
        warn(Implausible(doubt))
    is_confirmed = context.design.inputs_confirmed
    beside_the_point = set(context.case.combination.all_cautions()) if context.case.combination else set()
    for doubt in map(as_notice, implausible_inputs()):
        if doubt in beside_the_point or doubt.topic in _ON_THE_SAFE_SIDE:
            continue
        remedy = "design.inputs_confirmed takes it as it stands." if is_confirmed else _CONFIRM
        yield Gap("a suspect input", f"{doubt} {remedy}", bars_pass=not is_confirmed, is_input=not is_confirmed)


def _without_extremes(context: Context, checks: Sequence[Check], findings: Findings) -> Iterator[Gap]:
    names = tuple(check.name for check in checks if "extreme" in check.loads and findings.worst(check.name))
    ordinary = (STEADY_THRUST, FORCES_ALONE) if _slight_forces(context) else (STEADY_THRUST,)
    extremes = [
        one for one in context.of_kind("extreme", "earthquake") if one.table or not one.name.startswith(ordinary)
    ]
    if names and context.ultimate and not extremes:
        reason = 'The case has only the loads of ordinary service. Add [wind], or a load table with kind = "extreme".'
        yield Gap("extreme loads", reason, names, bars_pass=True)


def _slight_forces(context: Context) -> list[LoadCase]:
    """The force histories, if they bend the structure so little that they may be in kN."""
    chain = context.chain
    least = LEAST_MOMENT * chain.weight_above[chain.ground] * np.ptp(chain.elevation[chain.ground :])
    forces = [one for one in context.ultimate if one.table is None and one.name == FORCES_ALONE]
    return [one for one in forces if one.forces["moment"].max() < least and not context.design.inputs_confirmed]


def _without_shear(context: Context, checks: Sequence[Check], findings: Findings) -> Iterator[Gap]:
    """One row has no slope from which a shear would follow."""
    names = tuple(check.name for check in checks if "extreme" in check.loads and findings.worst(check.name))
    for one in context.ultimate if names and context.case.foundation.type != "fixed" else ():
        if "shear" not in one.forces and len((one.largest or one).elevation) == 1:
            yield Gap(f"shear of “{one.load}”", "The foundation needs it. Add it to the table.", names, bars_pass=True)


class _Trial(NamedTuple):
    """The structure and its loads as bad as they may be, where that is known."""

    context: Context
    kinds: tuple[str, ...]  # of the loads that it bears on
    reason: str = ""  # with the remedy
    reasons: Mapping[str, str] = MappingProxyType({})  # or else one for each load case, by its name


def _tried(context: Context, checks: Sequence[Check], findings: Findings) -> Iterator[Gap]:
    """A gap for each check that passes as the case stands, but fails in a trial."""
    passing = [check for check in checks if (worst := findings.worst(check.name)) and worst.value <= 1]
    for trial in (
        *_higher_loads(context),
        *_higher_ranges(context),
        *_higher_footing(context),
        *_whole_scatter(context),
    ):
        affected = [check for check in passing if set(check.loads).intersection(trial.kinds)]
        with collect_warnings():  # the checks have given them
            found = run_checks(trial.context, affected)
        for check in affected:
            if (worst := found.worst(check.name)) and worst.value > 1:
                reason = trial.reasons.get(worst.load_case, trial.reason)
                outcome = f"Under “{worst.load_case}”, it could reach {worst.value:.3f}."
                yield Gap(
                    f"{label(check.name)} {UNDER_FULL_LOAD}", f"{outcome} {reason}", (check.name,), bars_pass=True
                )


def with_highest_loads(context: Context) -> Context:
    """Each load as high as it may be, which is what a pass must withstand."""
    for higher in (_higher_ranges, _whole_scatter):
        context = next((trial.context for trial in higher(context)), context)
    return replace(context, load_cases=[*(one for one, _ in _raised(context)), *context.of_kind("fatigue")])


def _raised(context: Context) -> list[tuple[LoadCase, list[str]]]:
    suspect = set() if context.design.inputs_confirmed else _with_slight_torsion(context.ultimate)
    ground = float(context.chain.elevation[context.chain.ground])
    return [_at_worst(one, ground, one.load in suspect) for one in context.ultimate]


def _higher_loads(context: Context) -> Iterator[_Trial]:
    raised = _raised(context)
    if reasons := {one.name: " ".join(why) for one, why in raised if why}:
        load_cases = [one for one, why in raised if why]
        yield _Trial(replace(context, load_cases=load_cases), ULTIMATE, reasons=reasons)
    if not context.design.inputs_confirmed and (missing := [lost for one in context.ultimate for lost in one.missing]):
        reasons = {one.name: f"{one.basis} Add the governing rows, with their shear. {_CONFIRM}" for one in missing}
        yield _Trial(with_pile_forces(replace(context, load_cases=missing)), ULTIMATE, reasons=reasons)
    if load_cases := [one.scaled(1e3) for one in _slight_forces(context)]:
        reason = f"The [[forces]] are so slight that they look like kN. Give them in N. {_CONFIRM}"
        yield _Trial(replace(context, load_cases=load_cases), ULTIMATE, reason)


def _higher_ranges(context: Context) -> Iterator[_Trial]:
    load_cases, reasons = [], []
    for one in context.of_kind("fatigue"):
        if one.table and one.shortfalls:
            one = one.with_ranges_times(math.prod(shortfall.factor for shortfall in one.shortfalls))
            reasons += [shortfall.reason for shortfall in one.shortfalls]
        load_cases.append(one)
    if reasons:
        yield _Trial(replace(context, load_cases=[*context.ultimate, *load_cases]), ("fatigue",), " ".join(reasons))


def _higher_footing(context: Context) -> Iterator[_Trial]:
    """Without a height, the shear has no lever arm down to the footing's underside."""
    footing = context.case.foundation
    if not isinstance(footing, SwayRocking) or footing.embedment or "height" in footing.model_fields_set:
        return
    if height := _HIGHEST_FOOTING * (footing.width or footing.diameter or 0.0):
        deeper = context.case.model_copy(update={"foundation": footing.model_copy(update={"embedment": height})})
        reason = f"That is for a footing {height:.2g} m high. Give foundation.height."
        yield _Trial(replace(context, case=deeper), ULTIMATE, reason)


def _whole_scatter(context: Context) -> Iterator[_Trial]:
    """The time that a scatter table leaves out may be like the rest."""
    scatter, damage = context.case.sea and context.case.sea.scatter, context.sea_damage
    if scatter and damage is not None and (share := sum(scatter.probability)) < 1 - _ROUNDED_SHARES:
        whole = replace(damage, columns=damage.columns | {"damage": damage["damage"] / share})
        reason = f"sea.scatter covers only {share:.1%} of the time. Add the other sea states, the calm ones too."
        yield _Trial(replace(context, sea_damage=whole), (SEA_STATES,), reason)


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
