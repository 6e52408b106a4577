"""The load cases that a turbine maker's tables give.

An extreme matrix lists at each height the rows that may govern there. Which row goes on into which at the next height
is unknown, and a row's name is no evidence. So each row is checked at its own height, and between two heights the
loads run straight from any row below to any row above. The result then depends on the rows alone.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from simcore.case.design import FORCES, Design, LoadTable
from simcore.errors import InputError
from simcore.notices import Implausible, warn
from simcore.structure.chain import Chain
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.checks.missing_rows import Heights, Row, highest_foot, missing_loads, rows_for_the_ground, spans_of
from simcore.studies.checks.walls import TOLERANCE, Walls

MAX_LOAD_CASES = 5000
LEAST_MOMENT = 0.002  # of weight × height; a turbine's extreme moment is near 0.3 of it, and its fatigue range 0.05
_FEWEST_CYCLES = 1e4  # a turbine's life has about 1e9, and ten minutes about 1e3
_PARTIAL = 0.5  # of the cycles or the equivalent range at both neighbouring heights, which change smoothly


def table_load_cases(tables: Sequence[LoadTable], design: Design, chain: Chain, walls: Walls) -> list[LoadCase]:
    loads: dict[tuple[str, str], list[LoadTable]] = defaultdict(list)
    for number, table in enumerate(tables):
        loads[table.part_of or f"\0{number}", table.kind].append(table)
    load_cases = []
    for members in loads.values():
        first, given = members[0], [_as_given(table, design) for table in members]
        _check_against_structure(members, given[0].load, chain)
        if first.kind == "fatigue":
            load_cases.append(given[0] if first.is_one_line else _largest_ranges(given[0]))
        else:
            load_cases += given if first.is_one_line and not first.part_of else _matrix(given, chain, walls)
    return load_cases


def _as_given(table: LoadTable, design: Design) -> LoadCase:
    included, name = table.included_factor or 1.0, table.name or "Load table"
    is_unfactored = table.kind != "fatigue" and table.included_factor is None
    applied = table.factor or (design.factors.table if is_unfactored else 1.0)
    if table.kind != "fatigue":
        basis = "Table" if table.axial else "Table, with the model's weight"
    else:
        basis = (
            "Markov matrix" if table.counts else f"Table of ranges at m = {table.slope:g} and {table.cycles:g} cycles"
        )
        basis += f" in {table.life:g} years" if table.life else ""
    return LoadCase(
        name,
        table.kind,
        basis if table.included_factor is None else f"{basis}, which includes a factor of {included:g}",
        factor=applied * included,
        gravity_factor=applied * included if table.axial else design.factors.gravity,
        elevation=np.array(table.elevation),
        forces={key: np.array(getattr(table, key)) / included for key in FORCES if getattr(table, key)},
        table=table,
        load=table.part_of or name,
    )


def _largest_ranges(given: LoadCase) -> LoadCase:
    """What is shown of a fatigue table with many rows at a height. Its damage comes from the rows themselves."""
    heights, height_of = np.unique(given.elevation, return_inverse=True)
    largest = {name: np.zeros_like(heights) for name in given.forces}
    for name, values in given.forces.items():
        np.maximum.at(largest[name], height_of, np.abs(values))
    return replace(given, basis=f"{given.basis}; its largest ranges", elevation=heights, forces=largest)


def _matrix(tables: list[LoadCase], chain: Chain, walls: Walls) -> list[LoadCase]:
    """The rows as their tables link them, and then the other ways from one height to the next."""
    load, ground = tables[0].load, float(chain.elevation[chain.ground])
    if any(table.forces.keys() != tables[0].forces.keys() for table in tables):
        raise InputError(f"the load tables that are part_of '{load}' list differing forces. Give them all the same.")
    if sum(len(table.elevation) for table in tables) > MAX_LOAD_CASES:
        raise _too_many(load)
    own = [_rows(table) for table in tables]
    at = _by_height(own)
    spans, foot = spans_of(at, load), highest_foot(chain, walls)
    runs = [run for rows in own for run in _runs(rows, list(at))]
    linked = {pair for run in runs for pair in pairwise(run)}
    load_cases = _as_linked(runs)
    for below, above in _ways(at, spans, ground, walls):
        if len(load_cases) > MAX_LOAD_CASES:
            raise _too_many(load)
        load_cases += [] if (below, above) in linked else [_between(below, above, ground)]
    for row in rows_for_the_ground(at, ground, foot):
        load_cases.append(replace(_along((row,), row.table.factor, with_place=True), is_at_the_foot=True))
    largest = {factor: _largest(tables[0], at, factor) for factor in {table.factor for table in tables}}
    first, *others = _named_apart([replace(one, largest=largest[one.factor]) for one in load_cases])
    missing = tuple(
        replace(
            _along(rows, rows[0].table.factor, with_place=True), basis=reason, largest=largest[rows[0].table.factor]
        )
        for *rows, reason in missing_loads(at, spans, ground, foot)
    )
    return [replace(first, missing=missing), *others]


def _as_linked(runs: list[list[Row]]) -> list[LoadCase]:
    """A table that is one run keeps its name."""
    several = Counter(id(run[0].table) for run in runs)
    return [_along(run, run[0].table.factor, several[id(run[0].table)] > 1) for run in runs]


def _largest(table: LoadCase, at: Heights, factor: float) -> LoadCase:
    forces = {name: np.array([max(row.forces[name] for row in rows) for rows in at.values()]) for name in table.forces}
    return replace(table, elevation=np.array(list(at)), forces={name: forces[name] / factor for name in forces})


def _ways(at: Heights, spans: list[tuple[float, float]], ground: float, walls: Walls) -> Iterator[tuple[Row, Row]]:
    """The pairs of rows that may govern in each span. A footing's checks are of another kind, so there all may."""
    for low, high in spans:
        holds_ground = low + TOLERANCE < ground < high - TOLERANCE
        below, above = (at[end] if holds_ground else _may_govern(at[end], walls) for end in (low, high))
        yield from product(below, above)


def _too_many(load: str) -> InputError:
    return InputError(
        f"the load table '{load}' makes over {MAX_LOAD_CASES:,} load cases. Keep the rows that may govern."
    )


def _rows(table: LoadCase) -> list[Row]:
    """From the lowest up, and at one height from the largest moment down."""
    forces = {name: table.factor * np.abs(values) for name, values in table.forces.items()}
    order = np.lexsort((*(-values for values in forces.values()), -forces["moment"], table.elevation))
    return [Row(table, float(table.elevation[at]), {n: float(v[at]) for n, v in forces.items()}) for at in order]


def _by_height(tables: list[list[Row]]) -> Heights:
    at: Heights = defaultdict(list)
    for row in sorted((row for rows in tables for row in rows), key=lambda row: row.elevation):
        at[row.elevation].append(row)
    return at


def _runs(rows: list[Row], heights: list[float]) -> list[list[Row]]:
    """One table's rows, linked wherever it goes on from one of the matrix's heights to the next."""
    below = dict(zip(heights[1:], heights, strict=False))
    runs: list[list[Row]] = []
    for row in rows:
        if open_runs := [run for run in runs if run[-1].elevation == below.get(row.elevation)]:
            open_runs[0].append(row)
        else:
            runs.append([row])
    return runs


def _may_govern(rows: list[Row], walls: Walls) -> list[Row]:
    """Leave out a row that another exceeds both in normal and in shear stress, whatever the tube's radius.

    On a radius r, σ goes as M + N r/2 and τ as V + T/2r. A bolt's pull goes as M − N r/2, so its worst row stays too.
    """
    axial, moment, shear, torsion = (np.array([row.forces.get(name, 0.0) for row in rows]) for name in FORCES)
    known = walls.radius[np.isfinite(walls.radius)]
    radii = np.array([0.8 * known.min(), 1.25 * known.max()] if len(known) else [0.1, 20.0])[:, None]
    kept: set[int] = set()
    for demands in (
        np.vstack((moment, moment + axial * radii / 2, shear + torsion / (2 * radii))),
        np.vstack((moment, moment - axial * radii / 2)),
    ):
        best: list[int] = []
        for at in np.lexsort((shear, torsion, axial, *demands))[::-1]:
            if not best or not (demands[:, best] >= demands[:, [at]]).all(axis=0).any():
                best.append(at)
        kept.update(best)
    return [rows[at] for at in sorted(kept)]


def _along(rows: Sequence[Row], factor: float, with_place: bool) -> LoadCase:
    table, (low, high) = rows[0].table, (rows[0].elevation, rows[-1].elevation)
    place = f"from {low:g} to {high:g} m" if high > low else f"at {low:g} m"
    names = " to ".join(dict.fromkeys(row.table.name for row in rows))
    return replace(
        table,
        name=f"{names}, {place}" if with_place else names,
        factor=factor,
        gravity_factor=factor if "axial" in table.forces else table.gravity_factor,
        elevation=np.array([row.elevation for row in rows]),
        forces={name: np.array([row.forces[name] for row in rows]) / factor for name in table.forces},
    )


def _between(below: Row, above: Row, ground: float) -> LoadCase:
    """The factored forces are linear. A footing takes them unfactored, so the factor is that of the row beside it."""
    factors = [
        row.table.factor
        for row, is_beside in (
            (below, ground < above.elevation - TOLERANCE),
            (above, ground > below.elevation + TOLERANCE),
        )
        if is_beside
    ]
    load_case = _along((below, above), min(factors, default=below.table.factor), with_place=True)
    return replace(load_case, basis="Between two rows of a table", is_between_rows=True)


def _named_apart(load_cases: list[LoadCase]) -> list[LoadCase]:
    seen: Counter[str] = Counter()
    for at, one in enumerate(load_cases):
        seen[one.name] += 1
        if seen[one.name] > 1:
            load_cases[at] = replace(one, name=f"{one.name} ({seen[one.name]})")
    return load_cases


def _check_against_structure(tables: list[LoadTable], name: str, chain: Chain) -> None:
    """Catch another datum."""
    low, high = min(min(one.elevation) for one in tables), max(max(one.elevation) for one in tables)
    base, top = chain.elevation[[chain.tower_base, -1]]
    foot, hub = chain.elevation[0], top + max(chain.top.hub_rise, 0.05 * (top - base))
    span = f"The load table '{name}' runs from {low:g} to {high:g} m, and the tower from {base:g} to {top:g} m."
    datum = "Its elevations must count in m from the ground or seabed, as the tower's do."
    if high < foot - TOLERANCE or low > top + TOLERANCE:
        raise InputError(f"{span} {datum}")
    if high > hub + TOLERANCE or low < foot - chain.footing_height - TOLERANCE:
        warn(Implausible(f"{span} {datum}"))
    _check_sizes(tables, name, chain)
    if tables[0].kind == "fatigue":
        _check_cycles(tables[0], name)


def _check_sizes(tables: list[LoadTable], name: str, chain: Chain) -> None:
    """Catch another unit, or a table that is upside down."""
    elevation, moment, axial = (
        np.concatenate([getattr(one, key) for one in tables]) for key in ("elevation", "moment", "axial")
    )
    low, high, top = elevation.min(), elevation.max(), chain.elevation[-1]
    weight, is_fatigue = np.interp(low, chain.elevation, chain.weight_above), tables[0].kind == "fatigue"
    if (largest := np.abs(moment).max()) < LEAST_MOMENT * weight * (top - max(low, 0.0)):
        warn(Implausible(f"The load table '{name}' has at most {largest:g} N·m, which looks like kN·m. Give N·m."))
    if (
        low >= 0
        and np.abs(moment[elevation == high]).max()
        > 3 * np.abs(moment[elevation < (low + high) / 2]).max(initial=0)
        > 0
    ):
        warn(Implausible(f"The load table '{name}' has far more moment at its top than below. Count heights upward."))
    if len(axial) and not is_fatigue and axial.max() < 0.5 * weight:
        warn(
            Implausible(
                f"The load table '{name}' has an axial force of {axial.max():g} N, but the structure weighs "
                f"{weight:.3g} N there. Give it in N with self-weight, or leave it out."
            )
        )


def _check_cycles(table: LoadTable, name: str) -> None:
    """Catch the cycles of one record in place of those of the life, and a height that holds only a part of them."""
    heights, height_of = np.unique(table.elevation, return_inverse=True)
    counts = np.array(table.counts or [table.cycles] * len(height_of))
    cycles = np.bincount(height_of, counts) if table.counts else counts[: len(heights)]
    if cycles.max() < _FEWEST_CYCLES and (table.life or 1) >= 1:
        warn(Implausible(f"The load table '{name}' counts only {cycles.max():g} cycles. Give those of the whole life."))
    ranges = np.bincount(height_of, counts * np.array(table.moment) ** 4) ** (1 / 4)
    is_low = np.any([one[1:-1] < _PARTIAL * np.minimum(one[:-2], one[2:]) for one in (cycles, ranges)], axis=0)
    for height in heights[1:-1][is_low & (heights[1:-1] > 0)][:1]:
        warn(
            Implausible(
                f"The load table '{name}' has far fewer or smaller cycles at {height:g} m than above and below it. "
                "Give all of them at every height."
            )
        )
