"""Miner's damage of the girth welds along the height, from tables of equivalent ranges and from the sea states."""

from collections.abc import Sequence

import numpy as np

from simcore.arrays import Array
from simcore.case.design import Design, LoadTable
from simcore.case.loads.fatigue import Fatigue
from simcore.case.model import Case
from simcore.formulas.shell import membrane_stresses
from simcore.loads.sn_curves import curve_of, thickness_factor
from simcore.notices import Idle, warn
from simcore.results.model import Table
from simcore.studies.checks.findings import Findings, Gap
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.checks.tube import unloaded_gaps
from simcore.studies.checks.walls import Walls
from simcore.studies.describe.fatigue import NOT_IN_OPERATION

_STEEPEST_SLOPE = 5


def fatigue_curve(case: Case, design: Design) -> Fatigue | None:
    """That of the load tables."""
    return design.fatigue or (case.sea.fatigue if case.sea and case.sea.scatter else None)


def check_fatigue(
    findings: Findings,
    walls: Walls,
    fatigue: Fatigue | None,
    tables: Sequence[tuple[LoadTable, LoadCase]],
    of_sea: Table | None,
) -> Array | None:
    """Enter the largest damage, and return that at each section; NaN where there is none to tell."""
    if not tables and of_sea is None:
        reason = 'No fatigue load was given or computed. Add a load table with kind = "fatigue", or sea.scatter.'
        findings.gaps.append(Gap("fatigue", reason))
        if fatigue is not None:
            warn(Idle("The S-N curve has no effect, because there are no fatigue loads."))
        return None
    if fatigue is None:
        remedy = 'Add design.fatigue, as in { curve = "eurocode", detail_category = 80e6, partial_factor = 1.15 }.'
        findings.gaps.append(Gap("fatigue", f"The welds have no S-N curve. {remedy}", ("fatigue",), bars_pass=True))
        return None
    parts = {load_case.name: _table_damage(walls, fatigue, table, load_case) for table, load_case in tables}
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
    damage = np.where(loaded.any(axis=0), damage, np.nan)
    if loaded.any():
        at = np.nanargmax(damage.round(7))
        largest = max(parts, key=lambda name: np.nan_to_num(parts[name][at]))
        detail = f"Miner's damage {damage[at]:.3g} against 1"
        findings.add("fatigue", damage[at], largest, walls.elevation[at], detail)
    return damage


def _table_damage(walls: Walls, fatigue: Fatigue, table: LoadTable, load_case: LoadCase) -> Array:
    assert table.cycles is not None and table.slope is not None  # the case requires them
    ranges = load_case.at(walls.elevation, np.zeros_like(walls.elevation))
    axial, bending, _ = membrane_stresses(walls.radius, walls.thickness, **ranges)
    stress = (axial + bending) / walls.cosine * thickness_factor(walls.thickness)
    return curve_of(fatigue).equivalent_damage(stress, table.cycles, table.slope)
