"""Miner's damage of the girth welds along the height, from tables of equivalent ranges and from the sea states."""

import numpy as np

from simcore.notices import Idle, warn
from simcore.studies.checks.check import Check, Context
from simcore.studies.checks.findings import Findings, Gap
from simcore.studies.checks.table_fatigue import table_damage
from simcore.studies.checks.tube import unloaded_gaps
from simcore.studies.describe.fatigue import NOT_IN_OPERATION

_STEEPEST_SLOPE = 5


def _check_fatigue(context: Context) -> Findings:
    findings, walls, sea, of_sea = Findings(), context.walls, context.case.sea, context.sea_damage
    fatigue = context.design.fatigue or (sea.fatigue if sea and sea.scatter else None)
    tables = [one for one in context.load_cases if one.kind == "fatigue"]
    if not tables and of_sea is None:
        reason = 'No fatigue load was given or computed. Add a load table with kind = "fatigue", or sea.scatter.'
        findings.gaps.append(Gap("fatigue", reason))
        if fatigue is not None:
            warn(Idle("The S-N curve has no effect, because there are no fatigue loads."))
        return findings
    if fatigue is None:
        remedy = 'Add design.fatigue, as in { curve = "eurocode", detail_category = 80e6, partial_factor = 1.15 }.'
        findings.gaps.append(Gap("fatigue", f"The welds have no S-N curve. {remedy}", ("fatigue",), bars_pass=True))
        return findings
    parts = {load_case.name: table_damage(walls, fatigue, load_case) for load_case in tables}
    damage = np.nansum([np.zeros_like(walls.elevation), *parts.values()], axis=0)
    if of_sea is not None:
        known = np.isfinite(of_sea["damage"])
        waves = np.interp(walls.elevation, of_sea["elevation"][known], of_sea["damage"][known])
        parts["Sea states"] = np.where(walls.is_steel, waves, np.nan)
        # Wind and waves act at once, so their equivalent ranges add in quadrature, and not their damages.
        damage = np.hypot(damage ** (1 / _STEEPEST_SLOPE), waves ** (1 / _STEEPEST_SLOPE)) ** _STEEPEST_SLOPE
        if not tables:
            reason = f'{NOT_IN_OPERATION} Add its ranges as a load table with kind = "fatigue".'
            findings.gaps.append(Gap("fatigue from wind", reason, ("fatigue",)))
    loaded = np.isfinite(list(parts.values()))
    findings.gaps += unloaded_gaps(walls, list(parts.values())[: len(tables) or 1], ("fatigue",))
    findings.profiles["fatigue"] = damage = np.where(loaded.any(axis=0), damage, np.nan)
    if loaded.any():
        at = np.nanargmax(damage.round(7))
        largest = max(parts, key=lambda name: np.nan_to_num(parts[name][at]))
        detail = f"Miner's damage {damage[at]:.3g} against 1"
        findings.add("fatigue", damage[at], largest, walls.elevation[at], detail)
    return findings


FATIGUE = Check("fatigue", _check_fatigue, loads=("fatigue",), profile="fatigue damage")
