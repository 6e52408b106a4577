"""The tables of a design result."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.case.base import Section
from simcore.case.design import FORCES, Design
from simcore.case.fatigue import DAMAGE_KEYS, Fatigue
from simcore.results.model import Table
from simcore.studies.design.findings import Findings
from simcore.studies.design.load_cases import LoadCase
from simcore.studies.design.tube import Profile
from simcore.studies.design.verdict import label
from simcore.studies.design.walls import Walls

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


def load_case_tables(findings: Findings, load_cases: Sequence[LoadCase], walls: Walls, base: float) -> dict[str, Table]:
    if not load_cases:
        return {}
    weight, rows = np.interp([base + 1e-6], walls.elevation, walls.weight), []
    for one in load_cases:
        forces = one.at(np.array([base + 1e-6]), weight * (one.kind != "fatigue"))
        rows.append(
            {"load_case": one.name, "basis": one.basis, "factor": one.factor, "weight_factor": one.gravity_factor}
            | {name: float(values[0]) for name, values in forces.items()}
            | {"sampling_error": one.sampling_error or None}
        )
    note = f"Factored forces at the tower base, {base:g} m, with self-weight and any static moment."
    tables = {
        "load_cases": Table.from_rows("Load cases", rows, units=_FORCE_UNITS | {"sampling_error": "%"}, note=note)
    }
    values = {(one.check, one.load_case): one.value for one in findings.utilisations}
    names = [one.name for one in load_cases if one.kind != "fatigue"]
    if checks := list(dict.fromkeys(check for check, name in values if name in names)):
        columns = {label(check): [values.get((check, name), np.nan) for name in names] for check in checks}
        tables["utilisations"] = Table("Utilisation under each load case", {"load_case": names} | columns)
    return tables


def height_tables(
    walls: Walls, load_cases: Sequence[LoadCase], profiles: Sequence[Profile], damage: Array | None
) -> tuple[dict[str, Table], dict[str, Array]]:
    """The envelopes at every section, and tables of the sections that a reader needs."""
    envelope = {"elevation": walls.shown} | ({} if damage is None else {"fatigue": damage})
    if not profiles:
        return {}, envelope
    stacked = {name: np.array([profile[name] for profile in profiles]) for name in profiles[0]}
    envelope |= {name: np.fmax.reduce(stacked[name]) for name in (*FORCES, "yield", "buckling")}
    names = np.array([one.name for one in load_cases])

    def governing(name: str, rows: Array) -> Array:
        return np.nan_to_num(stacked[name][:, rows], nan=-1).argmax(axis=0)

    rows = _rows(walls, envelope, np.isfinite(envelope["moment"]))
    columns = {name: envelope[name][rows] for name in ("elevation", *FORCES)}
    tables = {
        "envelope": Table(
            "Envelope of the factored section forces",
            columns | {"largest_moment_under": names[governing("moment", rows)]},
            _FORCE_UNITS | {"elevation": "m"},
            "Each is the largest under any load case. The checks take each load case by itself.",
        )
    }
    if len(rows := _rows(walls, envelope, np.isfinite(envelope["buckling"]))):
        worst = governing("buckling", rows)
        columns = {"elevation": walls.shown[rows], "diameter": (2 * walls.radius + walls.thickness)[rows]}
        columns |= {"wall": walls.thickness[rows], "between_flanges": walls.segment_height[rows]}
        units = dict.fromkeys(columns, "m") | dict.fromkeys((*_STRESSES, "yield_strength"), "Pa")
        columns |= {"yield_strength": walls.strength[rows]} | {name: stacked[name][worst, rows] for name in _STRESSES}
        columns |= {name: envelope[name][rows] for name in ("yield", "buckling", "fatigue") if name in envelope}
        note = "Stresses and design resistances are those of the load case that governs buckling there."
        tables["sections"] = Table("The wall along the height", columns, units, note)
    return tables, envelope


def _rows(walls: Walls, envelope: dict[str, Array], known: Array) -> Array:
    """Both sides of each flange and step, each check's worst section, and about twenty more."""
    if not known.any():
        return np.flatnonzero(known)
    jumps = np.flatnonzero(
        (np.diff(walls.segment) != 0)
        | (np.diff(known) != 0)
        | ((np.diff(walls.shown) == 0) & (abs(np.diff(walls.thickness)) > 1e-6))
    )
    peaks = [
        np.nanargmax(envelope[n].round(7))
        for n in ("yield", "buckling", "fatigue")
        if np.isfinite(envelope.get(n, np.nan)).any()
    ]
    needed = np.unique([0, len(known) - 1, *jumps, *(jumps + 1), *peaks]).astype(int)
    even = np.linspace(walls.shown[0], walls.shown[-1], 21)
    apart = np.abs(even[:, None] - walls.shown[needed]).min(axis=1) > (even[1] - even[0]) / 2
    rows = np.union1d(needed, np.searchsorted(walls.shown, even[apart] - 1e-3))
    return rows[known[rows]]


def settings_table(design: Design, fatigue: Fatigue | None, has_footing: bool) -> Table:
    """Every factor and limit under the key that changes it."""
    of_design = ("yield_strength", "support_yield_strength", "quality_class", "end_factor", "bending_share")
    groups: list[tuple[str, Section | None, Sequence[str]]] = [
        ("factors.", design.factors, ()),
        ("statistics.", design.statistics, ()),
        ("", design, (*of_design, "flanges", "rotor_rpm", "frequency_margin")),
        ("footing.", design.footing if has_footing else None, ()),
        ("fatigue.", fatigue, DAMAGE_KEYS),
    ]
    rows = [
        {"key": f"design.{prefix}{name}", "value": _text(getattr(section, name))}
        | {"source": "given" if name in section.model_fields_set else "assumed", "meaning": field.description or ""}
        for prefix, section, names in groups
        if section is not None
        for name, field in type(section).model_fields.items()
        if name in names or not names
    ]
    return Table.from_rows("Factors and limits", rows, note="Change any of them in the case, or with --set KEY=VALUE.")


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_text, value)) or "–"
    return (
        "–"
        if value is None
        else f"{value:g}"
        if isinstance(value, float)
        else str(value).replace("True", "true").replace("False", "false")
    )
