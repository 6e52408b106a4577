"""A tube from its schedule of cans, each given by its height or by the elevations of its two ends."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np

from simcore.arrays import Array
from simcore.case.structure.steel import GRADES, Steel, grade_named
from simcore.case.structure.tower import MAX_STATIONS
from simcore.errors import InputError
from simcore.io.tables.headers import Column, optional
from simcore.io.tables.table import TextTable, read_table
from simcore.io.turbines.model import Keys
from simcore.notices import Implausible, collect_warnings

LIST_STATIONS = "List stations instead, or give each can a bottom diameter and a top diameter."
LONGEST_SECTION = 45.0  # m: no tube is shipped in longer pieces
_ROUNDING = 0.002  # m
_TALLEST_FLANGES = 0.6  # m: a pair of them may stand between two cans

_ENDS = {
    "bottom": "bottom bot btm lower base from start unten 下端 下部 下口",
    "top": "top upper to end oben 上端 上部 上口",
}
_AT_AN_END = {
    "elevation": ("", "z", "elevation", "elev", "el", "level", "height", "h", "標高", "高さ", "标高"),
    "diameter": ("d", "od", "do", "da", "ø", "dia", "diameter", "outer diameter", "outside diameter", "外径", "直径"),
    "flange": ("flange mass",),
}


def _at_an_end(end: str, quantity: str) -> Column:
    pairs = [(word, name) for word in _ENDS[end].split() for name in _AT_AN_END[quantity]]
    names = [text for word, name in pairs for text in (f"{word} {name}", f"{name} {word}", f"{name} at {word}")]
    is_mass = quantity == "flange"
    return Column(f"{end}_{quantity}", "kg" if is_mass else "m", tuple(names), required=False, blanks=is_mass)


CAN_COLUMNS = (
    *(_at_an_end(end, quantity) for quantity in _AT_AN_END for end in _ENDS),
    optional("length", "m", "l, can length, can height, shell length, shell height, course height, länge, 長さ, 长度"),
)
STEEL_COLUMNS = (
    optional(
        "grade", None, "material, steel, steel grade, material grade, werkstoff, 材質, 鋼種, 材料, 材质", text=True
    ),
    optional(
        "yield_strength", "Pa", "fy, fyk, reh, yield, yield stress, 降伏点, 屈服强度", blanks=True, needs_unit=True
    ),
)


def find_grades(table: TextTable) -> None:
    """Grades may stand under any heading. One in the title counts if it is weaker than the S355 of the default."""
    for header in list(table.others):
        if "grade" not in table and 2 * sum(bool(grade_named(cell)) for cell in table.others[header]) > len(table):
            table.columns["grade"] = np.array(table.others.pop(header), dtype=object)
        elif "yield_strength" not in table and re.search(r"(?i)yield|strength|\bf_?y|streck", header):
            table.warn(Implausible(f"'{header:.40}' may hold the steel's strength. If so, head it fy [MPa]."))
    weakest = weak_grade((*(text for _, text in table.notes), *table.columns.get("name", ())))
    if weakest and "grade" not in table and "yield_strength" not in table:
        table.columns["grade"] = np.full(len(table), weakest, dtype=object)
        table.warn(f"it mentions {weakest}, which is taken for the whole tube. A column 'grade' gives each can's.")


def weak_grade(texts: Iterable[str]) -> str | None:
    """The weakest grade that these texts name, if it is weaker than S355."""
    weakest = min(("S355", *filter(None, map(grade_named, texts))), key=lambda grade: GRADES[grade].strengths[0])
    return None if weakest == "S355" else weakest


def lists_cans(path: Path, columns: Sequence[Column]) -> bool:
    """Whether a table's headers give each row two ends."""
    with collect_warnings():  # the table is read again
        table = read_table(path, [replace(column, text=True) for column in columns], max_rows=MAX_STATIONS)
    elevations, diameters = (sum(f"{end}_{name}" in table for end in _ENDS) for name in ("elevation", "diameter"))
    return 2 in (diameters, elevations + ("length" in table and "elevation" not in table)) or elevations == 2


def read_cans(table: TextTable) -> Keys:
    """Stations on both sides of each weld, with each can's steel and any flange masses."""
    has_ends = "bottom_diameter" in table and "top_diameter" in table
    if "thickness" not in table or has_ends == ("diameter" in table):
        raise InputError("lists cans, which need a thickness, a bottom diameter and a top diameter. Give those three.")
    lower, upper = (table[f"{end}_diameter" if has_ends else "diameter"] for end in _ENDS)
    wall = table["thickness"]
    for row in np.flatnonzero(np.minimum(wall, np.minimum(lower, upper)) <= 0)[:1]:
        raise table.error(row, "a diameter or the thickness is not positive. Correct it.")
    bottom, top = _elevations(table, lower, upper)
    order = np.argsort(bottom)
    bottom, top = _joined(table, order, bottom, top)
    stations = np.column_stack(([bottom, lower, wall], [top, upper, wall])).reshape(3, 2, -1)[:, :, order]
    stations = stations.transpose(2, 1, 0).reshape(-1, 3)
    stations = stations[np.append(True, np.diff(stations, axis=0).any(axis=1))]
    tube: Keys = dict(zip(("elevation", "diameter", "thickness"), stations.T.tolist(), strict=True))
    table.report(f"{len(table)} cans from {bottom.min():.5g} to {top.max():.5g} m")
    return tube | _flanges(table, bottom, top) | steel_of(table, order, top[order])


def _elevations(table: TextTable, lower: Array, upper: Array) -> tuple[Array, Array]:
    """Each can's bottom and top. Without a column of lengths, one called height is that of the can."""
    length, level = table.columns.get("length"), table.columns.get("elevation")
    if length is None and level is not None and re.match(r"(?i)h|.*height$|高", table.headers["elevation"]):
        length, level = level, None
    bottom, top = (table.columns.get(f"{end}_elevation") for end in _ENDS)
    if bottom is None or top is None:
        if length is None:
            raise InputError("lists cans, but not where they lie. Give each its height, or its z bottom and z top.")
        if bottom is None:
            bottom = (_tops(table, length, level, _direction(table, lower, upper)) if top is None else top) - length
        top = bottom + length
    for row in np.flatnonzero(top - bottom <= _ROUNDING)[:1]:
        raise table.error(row, "the can's top does not lie above its bottom. Correct it.")
    for row in np.flatnonzero(np.abs(top - bottom - length) > 5 * _ROUNDING)[:1] if length is not None else ():
        raise table.error(row, "the can's height is not that between its bottom and its top. Correct one of them.")
    return bottom.round(9) + 0.0, top.round(9) + 0.0


def _tops(table: TextTable, length: Array, level: Array | None, step: int) -> Array:
    """By stacking the cans from 0, or from a column of elevations that follows either their tops or their bottoms."""
    top = np.cumsum(length[::step])[::step]
    if level is None:
        is_rising = (step * np.diff(length) > 0).all()
        if is_rising and len(table) > 1 and length.max() > (20 if len(table) > 2 else LONGEST_SECTION):
            raise InputError(
                "its heights rise from can to can, as elevations would. Head them z top, and add z bottom."
            )
        return top
    bases = [float(rise[0]) for rise in (level - top, level - top + length) if np.ptp(rise) <= 5 * _ROUNDING]
    if len(bases) != 1 and not (bases and min(map(abs, bases)) <= _ROUNDING):
        raise InputError(
            "leaves open whether its elevations are the cans' tops or bottoms. Head them z top or z bottom."
        )
    return top + min(bases, key=abs)


def _direction(table: TextTable, lower: Array, upper: Array) -> int:
    """1 if the cans are listed from the base up, and -1 if from the top down. Each must fit on the one below it."""
    wall = table["thickness"]
    slack = 2 * np.abs(np.diff(wall)) + 2 * _ROUNDING  # the cans may be flush inside
    misfits = {1: np.abs(upper[:-1] - lower[1:]) > slack, -1: np.abs(lower[:-1] - upper[1:]) > slack}
    fitting = [step for step, misfit in misfits.items() if not misfit.any()]
    remedy = "Give each can's z bottom and z top."
    if not fitting:
        row = int(np.argmax(min(misfits.values(), key=np.sum))) + 1
        raise table.error(row, f"the can's diameter does not meet that of the one before. Correct it. Or: {remedy}")
    if len(fitting) == 2 and wall[0] < wall[-1]:
        raise InputError(f"its walls thicken down the list, which leaves open which end is the base. {remedy}")
    return fitting[0]


def _joined(table: TextTable, order: Array, bottom: Array, top: Array) -> tuple[Array, Array]:
    """Close the gaps that flanges leave between cans, with the thinner of the two walls."""
    bottom, top = bottom.copy(), top.copy()
    for below, above in pairwise(order):
        gap = bottom[above] - top[below]
        if not -_ROUNDING <= gap <= _TALLEST_FLANGES:
            problem = f"the can starts at {bottom[above]:g} m, but the one below it ends at {top[below]:g} m."
            raise table.error(above, f"{problem} Make them meet.")
        if gap > _ROUNDING:
            table.warn(f"the gap from {top[below]:g} to {bottom[above]:g} m is filled by the thinner of its two cans.")
        is_upper_thinner = table["thickness"][above] <= table["thickness"][below]
        bottom[above] = top[below] = top[below] if is_upper_thinner else bottom[above]
    return bottom, top


def _flanges(table: TextTable, bottom: Array, top: Array) -> Keys:
    points = []
    for name, heights in (("bottom_flange", bottom), ("top_flange", top), ("point_mass", top)):
        for row, mass in enumerate(table.columns.get(name, ())):
            if mass < 0:
                raise table.error(row, "a mass cannot be negative. Correct it.")
            points += [{"elevation": float(heights[row]), "mass": float(mass)}] if mass > 0 else []
    if "point_mass" in table:
        table.warn(
            "each point mass is put at the top of its can. Head the column bottom flange mass for the other end."
        )
    return {"point_masses": points} if points else {}


def steel_of(table: TextTable, rows: Array, tops: Array) -> Keys:
    """The key `steel` for these rows, from the base up, each of which ends at its top. Like steels are joined."""
    steels = [_steel(table, row) for row in rows]
    if not all(steels) and all(steel in ({}, {"grade": "S355"}) for steel in steels):
        return {}  # the default holds
    for row in rows[[not steel for steel in steels]][:1]:
        if not _grade_cell(table, row):
            raise table.error(row, "it names no steel, though other rows do. Give every row its grade or strength.")
    runs = groupby(zip(steels, tops.tolist(), strict=True), key=lambda pair: pair[0])
    return {"steel": [steel | {"top": list(run)[-1][1]} for steel, run in runs]}


def _grade_cell(table: TextTable, row: int) -> str:
    return table["grade"][row].strip("-–— ") if "grade" in table else ""


def _steel(table: TextTable, row: int) -> Keys:
    """Where a row gives both, its strength holds, unless that is just the grade's nominal one."""
    strength, grade = table["yield_strength"][row] if "yield_strength" in table else np.nan, _grade_cell(table, row)
    name = grade_named(grade)
    if not np.isnan(strength) and not (name and strength == GRADES[name].strengths[0]):
        try:
            return Steel.from_dict({"yield_strength": float(strength)}).as_dict()
        except InputError as error:
            raise table.error(row, error.message) from None
    if name:
        return {"grade": name}
    if re.search(r"\d", grade) and not re.match(r"(?i)(concrete\W*)?F?C ?\d", grade):
        remedy = f"Add a column such as fy [MPa], or use one of: {', '.join(GRADES)}."
        raise table.error(row, f"the steel '{grade:.40}' is unknown. {remedy}")
    if grade:
        rank = str if re.match(r"(?i)steel$|.*(concrete|beton|grout)|F?C ?\d", grade) else Implausible
        table.warn(rank(f"'{grade:.40}' is no grade of steel, so it is not used."))
    return {}
