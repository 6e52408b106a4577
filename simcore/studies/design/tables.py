"""The tables of a design result."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.case.design import FORCES
from simcore.results.model import Table
from simcore.studies.checks import CHECKS
from simcore.studies.checks.check import Context
from simcore.studies.checks.findings import Findings, Utilisation, label
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.checks.tube import demand_and_resistance
from simcore.studies.checks.walls import STRENGTH_CHECKS, Walls
from simcore.studies.design.coverage import Stretch

_FORCE_UNITS = {"axial": "N", "moment": "N·m", "shear": "N", "torsion": "N·m"}
_STRESSES = ("normal_stress", "normal_resistance", "shear_stress", "shear_resistance")


def verdict_tables(summary: dict[str, Any]) -> dict[str, Table]:
    rows = [
        {"check": label(name), "result": check["status"], "utilisation": check["utilisation"]}
        | {"load_case": check["load_case"] or "", "elevation": check["elevation"], "detail": check["detail"]}
        for name, check in summary["checks"].items()
    ]
    gaps = [
        {"subject": gap["subject"], "bars_a_pass": gap["bars_pass"], "reason": gap["reason"]}
        for gap in summary["not_checked"]
    ]
    note = "A utilisation above 1 fails."
    return {
        "checks": Table.from_rows("Checks", rows, units={"elevation": "m"}, note=note, headline=True),
        "not_checked": Table.from_rows("Not checked", gaps, headline=True),
    }


def coverage_tables(stretches: Sequence[Stretch]) -> dict[str, Table]:
    rows = [
        {"check": label(one.check), "part": one.part.name, "from": one.part.low, "to": one.part.high}
        | {"result": one.status, "loads": len(one.reached), "by_statics": len(one.carried)}
        | {"missed_by": "; ".join(one.missed[:10]) + ("; …" if len(one.missed) > 10 else "")}
        for one in stretches
    ]
    note = "How many loads reached each stretch, and how many of those were carried down to it. A pass needs them all."
    return {"coverage": Table.from_rows("Coverage", rows, units={"from": "m", "to": "m"}, note=note)} if rows else {}


def _worth_listing(findings: Findings, load_cases: Sequence[LoadCase]) -> list[LoadCase]:
    """Of the hundreds that a maker's matrix gives: its rows at the lowest height, and those that govern a check."""
    worst = (findings.worst(check) for check in {one.check for one in findings.utilisations})
    governing = {one.load_case for one in worst if one}
    return [
        one
        for one in load_cases
        if one.largest is None
        or one.name in governing
        or (not one.is_between_rows and one.elevation[0] <= one.largest.elevation[0])
    ]


def load_case_tables(findings: Findings, load_cases: Sequence[LoadCase], walls: Walls, base: float) -> dict[str, Table]:
    if not load_cases:
        return {}
    load_cases = _worth_listing(findings, load_cases)
    weight, rows = np.interp([base + 1e-6], walls.elevation, walls.weight), []
    for one in load_cases:
        forces = one.at(np.array([base + 1e-6]), weight * (one.kind != "fatigue"))
        gravity = None if one.kind == "fatigue" else one.gravity_factor
        row = {"load_case": one.name, "basis": one.basis, "factor": one.factor, "weight_factor": gravity}
        row |= {name: values[0].round(3) for name, values in forces.items()}
        rows.append(row | {"sampling_error": one.sampling_error or None})
    note = f"Factored forces at the tower base, {base:g} m, with self-weight and any static moment."
    units = _FORCE_UNITS | {"sampling_error": "%"}
    tables = {"load_cases": Table.from_rows("Load cases", rows, units=units, note=note)}
    rising = sorted(findings.utilisations, key=lambda one: one.value)  # so that the worst joint or ring stands
    values = {(one.check, one.load_case): one.value for one in rising}
    names = [one.name for one in load_cases if one.kind != "fatigue"]
    if checks := [check.name for check in CHECKS if any((check.name, name) in values for name in names)]:
        columns = {label(check): [values.get((check, name), np.nan) for name in names] for check in checks}
        tables["utilisations"] = Table("Utilisation under each load case", {"load_case": names} | columns)
    return tables


def ratio_table(findings: Findings, context: Context) -> dict[str, Table]:
    """Demand, resistance and their ratio: of each check, at each place or in each section, under each load case."""
    listed = {one.name for one in _worth_listing(findings, context.load_cases)}
    hidden, rows = {one.name for one in context.load_cases} - listed, []
    for check in (check for check in CHECKS if findings.worst(check.name)):
        is_by_section = check.name in STRENGTH_CHECKS
        places = _in_sections(check.name, findings, context) if is_by_section else _at_places(check.name, findings)
        unit = check.method.terms["demand"].unit if check.method.terms else ""
        for section, candidates in places:
            worst = max(candidates, key=lambda one: one.value)
            rows += [
                {"check": check.name, "section": section, "load_case": one.load_case, "elevation": one.elevation}
                | {name: one.values.get(name) for name in ("demand", "resistance")}
                | {"unit": unit, "ratio": one.value}
                for one in candidates
                if one is worst or one.load_case not in hidden
            ]
    return {"ratios": Table.from_rows("Demand, resistance and ratio", rows, units={"elevation": "m"})} if rows else {}


def _at_places(check: str, findings: Findings) -> Iterator[tuple[str, list[Utilisation]]]:
    places: dict[float | None, dict[str, Utilisation]] = defaultdict(dict)
    for one in (one for one in findings.utilisations if one.check == check):
        if one.value >= places[one.elevation].setdefault(one.load_case, one).value:
            places[one.elevation][one.load_case] = one
    return (("", list(by_load_case.values())) for by_load_case in places.values())


def _in_sections(check: str, findings: Findings, context: Context) -> Iterator[tuple[str, list[Utilisation]]]:
    """The worst place of each length between flanges."""
    walls = context.walls
    for segment in np.unique(walls.segment):
        rows, worst = np.flatnonzero(walls.segment == segment), []
        for one, profile in zip(context.ultimate, findings.sections, strict=True):
            if np.isfinite(values := profile[check][rows]).any():
                at = rows[np.nanargmax(values.round(7))]
                working = demand_and_resistance(check, {name: column[at] for name, column in profile.items()})
                worst.append(Utilisation(check, profile[check][at], one.name, walls.shown[at], "", values=working))
        if worst:
            yield f"{walls.shown[rows[0]]:g} to {walls.shown[rows[-1]]:g} m", worst


def height_tables(
    findings: Findings, walls: Walls, load_cases: Sequence[LoadCase]
) -> tuple[dict[str, Table], dict[str, Array]]:
    """The envelopes at every section, and tables of the sections that a reader needs."""
    envelope, profiles = {"elevation": walls.shown} | findings.profiles, findings.sections
    if not profiles:
        return {}, envelope
    stacked = {name: np.array([profile[name] for profile in profiles]) for name in (*FORCES, *_STRESSES, "buckling")}
    envelope |= {name: np.fmax.reduce(stacked[name]) for name in FORCES}
    names = np.array([one.name for one in load_cases])

    def governing(name: str, rows: Array) -> Array:
        return np.nan_to_num(stacked[name][:, rows], nan=-1).argmax(axis=0)

    rows = _rows(walls, findings.profiles, np.isfinite(envelope["moment"]))
    columns = {name: envelope[name][rows] for name in ("elevation", *FORCES)}
    tables = {
        "envelope": Table(
            "Envelope of the factored section forces",
            columns | {"largest_moment_under": names[governing("moment", rows)]},
            _FORCE_UNITS | {"elevation": "m"},
            "Each is the largest under any load case. The checks take each load case by itself.",
        )
    }
    if len(rows := _rows(walls, findings.profiles, np.isfinite(envelope["buckling"]))):
        worst, elevation = governing("buckling", rows), {"elevation": walls.shown[rows]}
        lengths = {"diameter": 2 * walls.radius + walls.thickness, "wall": walls.thickness}
        lengths |= {"between_flanges": walls.segment_height}
        tables["sections"] = Table(
            "Utilisation along the height",
            elevation | {name: values[rows] for name, values in (lengths | findings.profiles).items()},
            dict.fromkeys((*elevation, *lengths), "m"),
        )
        stresses = {"yield_strength": walls.strength[rows]} | {name: stacked[name][worst, rows] for name in _STRESSES}
        tables["stresses"] = Table(
            "Stresses and buckling resistances along the height",
            elevation | stresses | {"load_case": names[worst]},
            {"elevation": "m"} | dict.fromkeys(stresses, "Pa"),
            "Factored, under the load case that governs buckling there.",
        )
    return tables, envelope


def _rows(walls: Walls, profiles: dict[str, Array], known: Array) -> Array:
    """Both sides of each flange and step, each check's worst section, and about twenty more."""
    if not known.any():
        return np.flatnonzero(known)
    jumps = np.flatnonzero(
        (np.diff(walls.segment) != 0)
        | (np.diff(known) != 0)
        | ((np.diff(walls.shown) == 0) & (abs(np.diff(walls.thickness)) > 1e-6))
    )
    peaks = [np.nanargmax(values.round(7)) for values in profiles.values() if np.isfinite(values).any()]
    needed = np.unique([0, len(known) - 1, *jumps, *(jumps + 1), *peaks]).astype(int)
    even = np.linspace(walls.shown[0], walls.shown[-1], 21)
    apart = np.abs(even[:, None] - walls.shown[needed]).min(axis=1) > (even[1] - even[0]) / 2
    rows = np.union1d(needed, np.searchsorted(walls.shown, even[apart] - 1e-3))
    return rows[known[rows]]
