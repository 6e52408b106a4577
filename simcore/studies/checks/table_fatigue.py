"""The cycles that a turbine maker's fatigue table gives at any height, and their damage to the girth welds."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.design import FORCES
from simcore.case.loads.fatigue import Fatigue
from simcore.formulas.shell import membrane_stresses
from simcore.loads.sn_curves import SNCurve, curve_of, thickness_factor
from simcore.notices import Idle, warn
from simcore.numerics.pairing import paired_by_rank
from simcore.results.model import Table
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.checks.walls import TOLERANCE, Walls

_IN_SHEAR = SNCurve(80e6, 2e6, (5.0, 5.0))  # the lower of the two shear curves of EN 1993-1-9, from memory
_SLOPE = 4  # between the two of an S-N curve
_MOST_BINS = 30
_SHORTEST_LIFE = 10.0  # years: a table that covers less is a sample of the life, such as one year


class Cycles(NamedTuple):
    """Factored ranges in N and N·m, [..., bin], and each bin's cycles in the design life."""

    axial: Array
    moment: Array
    shear: Array
    torsion: Array
    mean: Array | None  # the signed mean of the moment, where the table gives it
    counts: Array


def table_damage(walls: Walls, fatigue: Fatigue, load_case: LoadCase, concentration: Array | float = 1.0) -> Array:
    """Miner's sum of the normal stress plus that of the shear stress, and NaN where the table does not reach.

    Counted cycles are set against the whole S-N curve, and equivalent ranges against their own slope through its knee.
    """
    assert load_case.table  # a fatigue load case has one
    slope, damage = load_case.table.slope, np.full_like(walls.elevation, np.nan)
    in_shear = _IN_SHEAR.weakened(fatigue.stress_concentration * fatigue.partial_factor)
    raiser = concentration * thickness_factor(walls.thickness, fatigue) / walls.cosine
    for here, cycles in _by_span(load_case, fatigue, walls.elevation):
        radius, wall = walls.radius[here, None], walls.thickness[here, None]
        axial, bending, shear = membrane_stresses(radius, wall, *cycles[:4])
        damage[here] = _miner(curve_of(fatigue), raiser[here, None] * (axial + bending), cycles.counts, slope)
        damage[here] += _miner(in_shear, shear, cycles.counts, slope)
    return damage


def weld_cycles(walls: Walls, fatigue: Fatigue, load_case: LoadCase, at: int, raiser: float) -> dict[str, Array]:
    """The terms of `table_damage` at one section, bin by bin. `raiser` is its concentration and thickness effect."""
    assert load_case.table  # a fatigue load case has one
    slope, in_shear = load_case.table.slope, _IN_SHEAR.weakened(fatigue.stress_concentration * fatigue.partial_factor)
    for _, cycles in _by_span(load_case, fatigue, walls.elevation[at : at + 1]):
        axial, bending, shear = (
            one[0] for one in membrane_stresses(walls.radius[at], walls.thickness[at], *cycles[:4])
        )
        stress, curve, counts = (axial + bending) / walls.cosine[at], curve_of(fatigue), cycles.counts
        damage = _miner(curve, (raiser * stress)[:, None], counts[:, None], slope)
        return {
            "load": np.full(len(counts), load_case.name),
            "moment_range": cycles.moment[0],
            "stress_range": stress,
            "shear_range": shear,
            "cycles": counts,
            "slope": np.where(raiser * stress >= curve.knee, *curve.slopes) if slope is None else slope + 0 * stress,
            "damage": damage + _miner(in_shear, shear[:, None], counts[:, None], slope),
        }
    return {}


def most_damaging(title: str, bins: Sequence[dict[str, Array]], units: dict[str, str], note: str) -> Table:
    """The bins of all loads that do most damage, and one last row with that of the rest."""
    columns = {name: np.concatenate([one[name] for one in bins]) for name in bins[0]}
    order = np.argsort(-columns["damage"], kind="stable")
    listed, rest = np.split(order[columns["cycles"][order] > 0] if columns["cycles"].any() else order, [_MOST_BINS])
    rows = [{name: values[row] for name, values in columns.items()} for row in listed]
    if len(rest):
        rows.append(dict.fromkeys(columns) | {"load": f"{len(rest):,} more bins"})
        rows[-1] |= {name: columns[name][rest].sum() for name in ("cycles", "damage")}
    return Table.from_rows(title, rows, units=units, note=note)


def cycles_at(load_case: LoadCase, fatigue: Fatigue, elevation: float) -> Cycles | None:
    """With each range beside its own mean; None where the table does not reach.

    Which cycle of one height is which of the next is unknown, and pairing them would even out the means. So between
    two heights each one's matrix is scaled to the ranges and means in between, and counts by its nearness.
    """
    heights, counts, columns = _spectra(load_case)
    if not heights[0] - TOLERANCE <= elevation <= heights[-1] + TOLERANCE:
        return None
    place = float(np.interp(elevation, heights, np.arange(len(heights))))
    ends, shares = (math.floor(place), math.ceil(place)), np.array([1 - place % 1, place % 1])
    scaled = {}
    for name, values in columns.items():
        weights = [counts[end] * columns["moment"][end] ** _SLOPE if name == "mean" else counts[end] for end in ends]
        sizes = np.array(
            [_size(values[end], own, is_mean=name == "mean") for end, own in zip(ends, weights, strict=True)]
        )
        parts = (
            values[end] * (shares @ sizes / size)
            if size
            else 0 * values[end] + (shares @ sizes if name == "mean" else 0.0)
            for end, size in zip(ends, sizes, strict=True)
        )
        scaled[name] = np.concatenate(list(parts))
    lives = _lives(load_case, fatigue)
    cycles = np.concatenate([lives * share * counts[end] for end, share in zip(ends, shares, strict=True)])
    axial, moment, shear, torsion = (scaled.get(name, 0 * cycles) for name in FORCES)
    return Cycles(axial, moment, shear, torsion, scaled.get("mean"), cycles)


def _size(values: Array, weights: Array, *, is_mean: bool) -> float:
    """The root mean square of means, or else the one range that does the damage of all."""
    if is_mean:
        return math.sqrt(weights @ values**2 / (weights.sum() or 1.0))
    return float(weights @ values**_SLOPE) ** (1 / _SLOPE)


def _miner(curve: SNCurve, stress: Array, counts: Array, slope: float | None) -> Array:
    each = counts / curve.endurance(stress) if slope is None else counts * curve.equivalent_damage(stress, 1.0, slope)
    return each.sum(axis=-1)


def _by_span(load_case: LoadCase, fatigue: Fatigue, elevation: Array) -> Iterator[tuple[Array, Cycles]]:
    """For each span between the table's heights: the indexes of the elevations in it, and the cycles there.

    The largest ranges below run straight into the largest above, and so on down, which does the most damage.
    """
    heights, counts, columns = _spectra(load_case)
    lives = _lives(load_case, fatigue)
    reached = (elevation >= heights[0] - TOLERANCE) & (elevation <= heights[-1] + TOLERANCE)
    span = np.clip(np.searchsorted(heights, elevation, side="right") - 1, 0, max(len(heights) - 2, 0))
    for lower in np.unique(span[reached]):
        here, upper = np.flatnonzero(reached & (span == lower)), min(lower + 1, len(heights) - 1)
        share = np.interp(elevation[here], heights[[lower, upper]], (0.0, 1.0))[:, None]
        below, above, paired = paired_by_rank(counts[lower], counts[upper])
        values = {
            name: (1 - share) * np.append(ends[lower], 0.0)[below] + share * np.append(ends[upper], 0.0)[above]
            for name, ends in columns.items()
            if name in FORCES
        }
        none = np.zeros_like(values["moment"])
        axial, moment, shear, torsion = (values.get(name, none) for name in FORCES)
        yield here, Cycles(axial, moment, shear, torsion, None, lives * paired)


def _spectra(load_case: LoadCase) -> tuple[Array, list[Array], dict[str, list[Array]]]:
    """The heights, and at each the counts and the columns of its rows, from the largest range of moment down."""
    table = load_case.table
    assert table  # a fatigue load case has one
    names = [name for name in (*FORCES, "mean") if getattr(table, name)]
    columns = {name: (table.factor or 1.0) * np.array(getattr(table, name)) for name in names}
    columns |= {name: np.abs(columns[name]) for name in FORCES if name in columns}
    elevation = np.array(table.elevation)
    counts = np.array(table.counts) if table.counts else np.full(len(elevation), table.cycles)
    if table.is_one_line:
        groups = list(np.arange(len(elevation))[:, None])
    else:
        order = np.lexsort((*(-values for values in columns.values()), -columns["moment"], elevation))
        groups = np.split(order, np.flatnonzero(np.diff(elevation[order])) + 1)
    by_height = {name: [values[rows] for rows in groups] for name, values in columns.items()}
    return elevation[[rows[0] for rows in groups]], [counts[rows] for rows in groups], by_height


def _lives(load_case: LoadCase, fatigue: Fatigue) -> float:
    """How many times the design life holds the table's cycles."""
    life, is_asked = load_case.table and load_case.table.life, "design_life" in fatigue.model_fields_set
    if life and (is_asked or life < _SHORTEST_LIFE):
        return fatigue.design_life / life
    if is_asked:
        warn(
            Idle(
                f"fatigue.design_life does not scale the load table '{load_case.name}', whose cycles are taken as "
                "those of the whole life. To scale them, give the table's own life in years."
            )
        )
    elif life and life != fatigue.design_life:
        warn(Idle(f"The damage of '{load_case.name}' is that of its own life, {life:g} years. design_life scales it."))
    return 1.0
