"""The load cases that a turbine maker's tables give."""

from collections.abc import Sequence

import numpy as np

from simcore.case.design import FORCES, Design, LoadTable
from simcore.errors import InputError
from simcore.notices import Implausible, Unsafe, warn
from simcore.structure.chain import Chain
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.checks.walls import TOLERANCE, Walls

_LEAST_MOMENT = 0.002  # of weight × height; a turbine's extreme moment is near 0.3 of it, and its fatigue range 0.05


def table_load_cases(tables: Sequence[LoadTable], design: Design, chain: Chain, walls: Walls) -> list[LoadCase]:
    return [_load_case(table, design, chain) for table in tables]


def _load_case(table: LoadTable, design: Design, chain: Chain) -> LoadCase:
    included, name = table.included_factor or 1.0, table.name or "Load table"
    is_unfactored = table.kind != "fatigue" and table.included_factor is None
    applied = table.factor or (design.factors.table if is_unfactored else 1.0)
    _check_against_structure(table, name, chain)
    basis = "Table" + ", with the model's weight" * (not table.axial and table.kind != "fatigue")
    if table.kind == "fatigue":
        basis += f" of ranges at m = {table.slope:g} and {table.cycles:g} cycles"
    return LoadCase(
        name,
        table.kind,
        basis + f", which includes a factor of {included:g}" * (table.included_factor is not None),
        factor=applied * included,
        gravity_factor=applied * included if table.axial else design.factors.gravity,
        elevation=np.array(table.elevation),
        forces={key: np.array(getattr(table, key)) / included for key in FORCES if getattr(table, key)},
        table=table,
    )


def _check_against_structure(table: LoadTable, name: str, chain: Chain) -> None:
    """Catch another datum or another unit."""
    (low, high), base, top = (table.elevation[n] for n in (0, -1)), *chain.elevation[[chain.tower_base, -1]]
    foot, hub = chain.elevation[0], top + max(chain.top.hub_rise, 0.05 * (top - base))
    span = f"The load table '{name}' runs from {low:g} to {high:g} m, and the tower from {base:g} to {top:g} m."
    datum = "Its elevations must count in m from the ground or seabed, as the tower's do."
    if high < foot - TOLERANCE or low > top + TOLERANCE:
        raise InputError(f"{span} {datum}")
    if low > base + TOLERANCE or high < top - TOLERANCE:
        warn(Unsafe(f"{span} The rest is not checked under it. {datum}"))
    elif high > hub or low < foot - chain.footing_height - TOLERANCE:
        warn(Implausible(f"{span} {datum}"))
    weight = np.interp(low, chain.elevation, chain.weight_above)
    if (moment := np.abs(table.moment).max()) < _LEAST_MOMENT * weight * (top - max(low, 0.0)):
        warn(Implausible(f"The load table '{name}' has at most {moment:g} N·m, which looks like kN·m. Give N·m."))
    if table.axial and table.kind != "fatigue" and max(table.axial) < 0.5 * weight:
        warn(
            Implausible(
                f"The load table '{name}' has an axial force of {max(table.axial):g} N, but the structure weighs "
                f"{weight:.3g} N there. Give it in N with self-weight, or leave it out."
            )
        )
