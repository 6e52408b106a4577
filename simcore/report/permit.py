"""The chapters of a design's report, in the order of a permit calculation.

Each chapter names its tables, figures and checks. A check that none names goes with the tower, and any other table or
figure with the loads, so that nothing of a result is lost.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simcore.report.drawing import drawings
from simcore.report.format import TextTable, leading_tables, text_table
from simcore.report.inputs import input_tables
from simcore.report.outline import (
    MAX_ROWS,
    Chapter,
    Paragraph,
    Picture,
    about_inputs,
    about_results,
    closing,
    detail_tables,
    opening,
)
from simcore.report.worked import worked_checks
from simcore.results.model import Result, Table


class _Plan(NamedTuple):
    title: str
    contents: str  # in their order: the names of tables, with "figure:" and "check:" before the others


_PLANS = {
    "conclusion": _Plan("Conclusion", "figure:utilisation_of_each_check"),
    "loads": _Plan(
        "Loads and factors",
        "climate spectrum figure:design_spectrum figure:load_case_shares power_curve figure:power_curve life_bins "
        "load_cases envelope figure:factored_section_forces coverage "
        "figure:coverage utilisations",
    ),
    "dynamics": _Plan(
        "Dynamic properties",
        "springs dampers modes modes_side_to_side check:frequency frequencies "
        "figure:bending_frequencies_and_the_rotor_s_bands",
    ),
    "tower": _Plan(
        "The tower, section by section",
        "figure:walls_before_and_after sections figure:utilisation_along_the_height stresses check:yield "
        "check:buckling check:flange flanges check:fatigue weld_cycles separate_damages figure:damage_around "
        "check:bolt_fatigue bolt_cycles bolt_fatigue check:vortex_shedding vortex_shedding erection",
    ),
    "foundation": _Plan(
        "The foundation",
        "footing check:contact check:lift_off check:overturning check:sliding check:pressure check:bearing "
        "check:rotational_stiffness check:pedestal check:reinforcement reinforcement check:pile_capacity "
        "pile_resistance check:pile_deflection pile_position check:pile_tilt check:liquefaction liquefaction",
    ),
    "histories": _Plan(
        "Time histories", "figure:time_history figure:the_first_record figure:the_sea_and_the_seabed_moment"
    ),
}
_LOAD_INPUTS = ("wind", "sea", "earthquake", "operation", "forces", "design", "analysis")
_PARTS = tuple(f"design.{name}" for name in ("joints", "footing", "reinforcement", "pile"))
_LEFT_OUT = ("remarks", "ratios")  # The first repeats the warnings, and the second is shown check by check.
_NO_WORKING = "An earlier version of simcore stored this result without the working of its checks."


def chapters(result: Result, pictures: list[Picture]) -> list[Chapter]:
    inputs, headlines = input_tables(result), sum(table.headline for table in result.tables.values())
    of_loads = [one for one in inputs if one.key.startswith(_LOAD_INPUTS) and not one.key.startswith(_PARTS)]
    structure = [*drawings(result.case), *about_inputs(result, inputs), *(t for t in inputs if t not in of_loads)]
    leading, blocks = leading_tables(result, MAX_ROWS), _placed(result, pictures)
    first = opening(result, leading[:headlines])
    first.blocks.extend(blocks.pop("conclusion"))
    if result.summary.get("governing") and not worked_checks(result):
        first.blocks.append(Paragraph(_NO_WORKING))
    blocks["loads"] = [*of_loads, *blocks["loads"], *leading[headlines:], *about_results(result), *_exported(result)]
    planned = [Chapter(key, _PLANS[key].title, content) for key, content in blocks.items()]
    return [first, Chapter("structure", "Structure and site", structure), *planned, closing(result)]


def _placed(result: Result, pictures: list[Picture]) -> dict[str, list[object]]:
    """The tables, figures and worked checks of each planned chapter."""
    unplaced: dict[str, list[object]] = {name: [table] for name, table in detail_tables(result).items()}
    for picture in pictures:
        unplaced.setdefault(f"figure:{picture.plot.key}", []).append(picture)
    unplaced |= {f"check:{name}": [check, *_ratios(result, name)] for name, check in worked_checks(result).items()}
    blocks = {
        key: [block for name in plan.contents.split() for block in unplaced.pop(name, [])]
        for key, plan in _PLANS.items()
    }
    for name in (name for name in unplaced if name not in (*_LEFT_OUT, *result.summary.get("exports", ()))):
        blocks["tower" if name.startswith("check:") else "loads"] += unplaced[name]
    return blocks


def _exported(result: Result) -> list[Paragraph]:
    """Tables for other programs, which are too long to read."""
    names = [f"{name}.csv" for name in result.summary.get("exports", ())]
    return [Paragraph(f"Beside this report, and in results.h5: {', '.join(names)}.")] if names else []


def _ratios(result: Result, check: str) -> Iterator[TextTable]:
    """Its demand, resistance and ratio under each load case, if there is more than the one that is worked."""
    if (table := result.tables.get("ratios")) is None or len(rows := np.flatnonzero(table["check"] == check)) < 2:
        return
    unit, columns = str(table["unit"][rows[0]]), {name: values[rows] for name, values in table.columns.items()}
    if len(rows) > MAX_ROWS:
        kept = np.sort(np.argsort(-columns["ratio"], kind="stable")[:MAX_ROWS])
        columns = {name: values[kept] for name, values in columns.items()}
    dropped = ["check", "unit", *([] if any(columns["section"]) else ["section"])]
    dropped += [] if np.isfinite(columns["elevation"]).any() else ["elevation"]
    title = f"{check.replace('_', '-').capitalize()} under each load case"
    units = {"elevation": "m", "demand": unit, "resistance": unit}
    shown = text_table(Table(title, {n: v for n, v in columns.items() if n not in dropped}, units), MAX_ROWS)
    cut = f"The highest {MAX_ROWS} of {len(rows):,} ratios; ratios.csv has them all." if len(rows) > MAX_ROWS else ""
    yield replace(shown, note=cut)
