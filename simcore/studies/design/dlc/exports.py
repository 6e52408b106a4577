"""The tables that a foundation designer is handed. `design` reads them back as a maker's."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.tables import INCOMPLETE
from simcore.dynamics.concurrent_peaks import (
    LOWEST,
    MOMENT,
    RESULTANT_MOMENT,
    RESULTANT_SHEAR,
    SHEAR,
    SIDE_MOMENT,
    SIDE_SHEAR,
    TORSION,
    leading_values,
)
from simcore.results.model import Table
from simcore.studies.checks.check import Context
from simcore.studies.checks.findings import UNDER_FULL_LOAD, Findings
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.design.dlc.extremes import raised_to
from simcore.studies.design.dlc.gaps import ONE_RECORD
from simcore.studies.design.dlc.lifetime import Lifetime
from simcore.studies.design.dlc.loads import ClassLoads
from simcore.studies.design.dlc.records import ANGLES

SLOPES = (3.0, 4.0, 5.0, 8.0, 10.0, 12.0)
EQUIVALENT_CYCLES = 1e7
_AXES = "x is downwind along the nacelle and z is up; the forces are those of the structure above."
# GL's components, each as the force that it is and its sign.
_COMPONENTS = {"Mx": (SIDE_MOMENT, -1), "My": (MOMENT, 1), "Mz": (TORSION, 1), "Fx": (SHEAR, 1), "Fy": (SIDE_SHEAR, 1)}
_RESULTANTS = {"Mxy": RESULTANT_MOMENT, "Fxy": RESULTANT_SHEAR}
_EXTREMES = {f"{name} max": extreme for name, extreme in _RESULTANTS.items()} | {
    f"{name} {end}": force + (LOWEST if sign * side < 0 else 0)
    for name, (force, sign) in _COMPONENTS.items()
    for end, side in (("max", 1), ("min", -1))
}


def with_lacks(table: Table, kind: str, context: Context, findings: Findings) -> Table:
    """With a column that says what bars a pass on loads of this kind, since the file travels without the verdict."""
    lacks = [gap for gap in context.gaps if gap.lacks == kind or gap.is_load_case or gap.subject == ONE_RECORD]
    for gap in (gap for gap in findings.gaps if gap.subject.endswith(UNDER_FULL_LOAD)):
        lacks += [gap] if gap.checks[0].endswith("fatigue") == (kind == "fatigue") else []
    if not (subjects := "; ".join(dict.fromkeys(gap.subject for gap in lacks if gap.bars_pass))):
        return table
    columns = table.columns | {INCOMPLETE: [f"Not checked: {subjects:.200}", *[""] * (len(table) - 1)]}
    return replace(table, columns=columns, note=f"{table.note} Not checked: {subjects}.")


def bolt_matrices(loads: ClassLoads, lifetime: Lifetime, bolts: Table) -> Table:
    """`bolts` is the check's table, which has each joint's worst point around the tube."""
    cells = []
    for at, degrees in zip(bolts["elevation"], bolts["direction_degrees"], strict=True):
        matrix = lifetime.matrix(loads.station_at(at), int(np.abs(np.degrees(ANGLES) - degrees).argmin()))
        cells += [{"elevation": at, "mean": m, "range": r, "cycles": n} for r, m, n in zip(*matrix, strict=True)]
    note = f"Cycles of the bending moment at each joint's worst bolt, in {lifetime.fatigue.design_life:g} years."
    units = {"elevation": "m", "mean": "N·m", "range": "N·m"}
    return Table.from_rows("Markov matrices for design.bolt_loads", cells, units=units, note=note)


def extreme_matrix(loads: ClassLoads, context: Context, findings: Findings) -> Table:
    rows = list(_extreme_rows(loads, context, findings))
    units = {name: "N·m" if name[0] == "M" else "N" for name in rows[0] if name[0] in "MF"} | {"elevation": "m"}
    note = (
        f"Characteristic loads that act together, before their factor, with self-weight. {_AXES} Each row governs once "
        "factored, but for those marked unfactored, which a footing's stability needs. A row of peaks holds them all "
        "at once, as the checks take them. Only the class's load cases are in it, and no earthquake. "
        'Read it back with factor = "column".'
    )
    return Table.from_rows("Extreme matrix", rows, units=units, note=note)


def _extreme_rows(loads: ClassLoads, context: Context, findings: Findings) -> Iterator[dict[str, Any]]:
    stations, walls = np.array(loads.plan.stations), context.walls
    load_cases = [one for one in context.ultimate if one.name in loads.ultimate]
    weight = np.interp(stations + 1e-6, walls.elevation, walls.weight)
    checked = [one.at(stations, weight, factored=False) for one in load_cases]
    matrices = np.array(
        [
            raised_to(loads.ultimate[one.name].rows, at["shear"], at["moment"])
            for one, at in zip(load_cases, checked, strict=True)
        ]
    )
    values, factors = leading_values(matrices), np.array([one.factor for one in load_cases])
    for station, elevation in enumerate(stations):
        factored, unfactored = (factors[:, None] * values[:, station]).argmax(axis=0), values[:, station].argmax(axis=0)
        chosen = [(label, extreme, factored[extreme]) for label, extreme in _EXTREMES.items()]
        chosen += [(f"{name} max, unfactored", extreme, unfactored[extreme]) for name, extreme in _RESULTANTS.items()]
        rows = [(label, number, matrices[number, station, extreme]) for label, extreme, number in chosen]
        governing = {} if station else _on_the_footing(findings, load_cases)
        for check in ("yield", "buckling"):
            utilisations = _utilisations(context, findings, load_cases, check, elevation)
            is_checked = np.isfinite(utilisations).any()
            governing[check] = int(np.nanargmax(utilisations)) if is_checked else factored[RESULTANT_MOMENT]
        for check, number in governing.items():
            forces = _all_at_once(matrices[number, station], checked[number]["torsion"][station])
            rows.append((f"Peaks that govern {check}", number, forces))
        for label, number, forces in rows:
            row = {"elevation": elevation, "extreme": label, "load_case": load_cases[number].name}
            yield row | _components(forces, weight[station]) | {"factor": factors[number]}


def _on_the_footing(findings: Findings, load_cases: list[LoadCase]) -> dict[str, int]:
    """Which load case governs each check that joins the shear and the torsion."""
    numbers, governing = {one.name: number for number, one in enumerate(load_cases)}, {}
    for check in ("sliding", "bearing"):
        if found := [one for one in findings.utilisations if one.check == check and one.load_case in numbers]:
            governing[check] = numbers[max(found, key=lambda one: one.value).load_case]
    return governing


def _utilisations(
    context: Context, findings: Findings, load_cases: list[LoadCase], check: str, elevation: float
) -> Array:
    """Of each load case, on the worse side of this elevation; NaN where the wall is not checked."""
    by_name = {one.name: profile[check] for one, profile in zip(context.ultimate, findings.sections, strict=False)}
    above = int(np.searchsorted(context.walls.elevation, elevation))
    sides = slice(max(above - 1, 0), above + 1)
    return np.array([np.fmax.reduce(by_name[one.name][sides]) if by_name else np.nan for one in load_cases])


def _all_at_once(rows: Array, torsion: float) -> Array:
    forces = rows[RESULTANT_MOMENT].copy()
    forces[[SHEAR, SIDE_SHEAR]], forces[TORSION] = rows[RESULTANT_SHEAR, [SHEAR, SIDE_SHEAR]], torsion
    return forces


def _components(forces: Array, weight: float) -> dict[str, float]:
    signed = {name: sign * forces[force] for name, (force, sign) in _COMPONENTS.items()} | {"Fz": -weight}
    signed |= {"Mxy": np.hypot(signed["Mx"], signed["My"]), "Fxy": np.hypot(signed["Fx"], signed["Fy"])}
    return {name: float(signed[name]) for name in ("Mx", "My", "Mxy", "Mz", "Fx", "Fy", "Fxy", "Fz")}


def fatigue_exports(loads: ClassLoads, lifetime: Lifetime) -> dict[str, Table]:
    stations, life = loads.plan.stations, f"{lifetime.fatigue.design_life:g} years"
    worst = "the bending moment at the most damaged point around the tube"
    rows = [
        {
            "elevation": at,
            "m": slope,
            "moment": matrix.equivalent_range(slope, EQUIVALENT_CYCLES),
            "Neq": EQUIVALENT_CYCLES,
        }
        for slope in SLOPES
        for at, matrix in zip(stations, lifetime.matrices, strict=True)
    ]
    units = {"elevation": "m"} | dict.fromkeys(("moment", "mean", "range"), "N·m")
    cells = [
        {"elevation": at, "mean": mean, "range": size, "cycles": count}
        for at, matrix in zip(stations, lifetime.matrices, strict=True)
        for size, mean, count in zip(*matrix, strict=True)
    ]
    return {
        "equivalent_loads": Table.from_rows(
            "Damage-equivalent loads", rows, units=units, note=f"Ranges of {worst}, in {life}."
        ),
        "markov": Table.from_rows("Markov matrices", cells, units=units, note=f"Cycles of {worst}, in {life}."),
        "markov_at_foundation": Table.from_rows(
            "Markov matrices of each component at the foundation",
            list(_foundation_cells(loads, lifetime)),
            units=units,
            note=f"Cycles in {life}. {_AXES}",
        ),
    }


def _foundation_cells(loads: ClassLoads, lifetime: Lifetime) -> Iterator[dict[str, Any]]:
    """At the ground or seabed, and at the tower's base."""
    for station in sorted({loads.station_at(0.0), loads.base}):
        for name, angle, sign in (("My", 0, 1), ("Mx", len(ANGLES) // 2, -1)):
            place = {"elevation": loads.plan.stations[station], "component": name}
            for size, mean, count in zip(*lifetime.matrix(station, angle), strict=True):
                yield place | {"mean": sign * mean, "range": size, "cycles": count}
