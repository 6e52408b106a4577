"""The heights at which an extreme matrix may lack its governing load, judged by the rows' forces and never by name.

The moment of one instant changes along the tower by its shear. So a row shows how large the moment still is at the
heights beside it, and a height that gives less has left that load out.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from simcore.notices import warn
from simcore.structure.chain import Chain
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.checks.walls import TOLERANCE, Walls

_FOOT = 1.0  # m: a table that starts no higher above the tower's lowest steel gives the loads at its foot
_DIP = 0.45  # of the straight line between its neighbours; a uniform load's moment never falls below 0.5 of that
_MARKED = 1.1  # a moment this many times the largest one that is given is no rounding, and no difference of models
_ROUNDED = 1.01
_SHEAR_ABOVE, _LEAN = 1.1, 0.02  # the shear further up may be this many times a row's; the tower's tilt in rad
_SHEAR_BELOW = 1.5  # the most by which the shear is taken to grow downward


@dataclass(frozen=True, eq=False)
class Row:
    table: LoadCase  # that it stands in
    elevation: float
    forces: dict[str, float]  # factored magnitudes

    @property
    def moment(self) -> float:
        return self.forces["moment"]

    @property
    def shear(self) -> float:
        return self.forces.get("shear", 0.0)

    @property
    def steepest(self) -> float:
        """The most by which its moment falls in a metre upward, in N."""
        return _SHEAR_ABOVE * self.shear + _LEAN * self.forces.get("axial", 0.0)

    def moved(self, elevation: float, moment: float) -> Self:
        return replace(self, elevation=elevation, forces=self.forces | {"moment": moment})


Heights = dict[float, list[Row]]  # from the lowest up
Span = tuple[float, float]


class Missing(NamedTuple):
    """A load between two heights that a matrix may have left out, as large as it may be."""

    below: Row
    above: Row
    reason: str


def highest_foot(chain: Chain, walls: Walls) -> float:
    """The elevation up to which a table's loads are those of the tower's foot."""
    base = chain.elevation[chain.tower_base]
    return float(next(iter(walls.shown[walls.is_steel & (walls.elevation > base)]), base)) + _FOOT + 1e-9


def _largest_rows(at: Heights) -> dict[float, Row]:
    return {height: max(rows, key=lambda row: (row.moment, row.shear, row.steepest)) for height, rows in at.items()}


def _slope(below: Row, above: Row) -> float:
    """By which the moment falls upward, in N."""
    return (below.moment - above.moment) / (above.elevation - below.elevation)


def _line(below: Row, above: Row, elevation: float) -> float:
    return below.moment - _slope(below, above) * (elevation - below.elevation)


def _explains(below: Row, middle: Row, above: Row) -> bool:
    """Whether the lowest row's shear accounts for the fall of the moment.

    One that is absent, too low, or just one figure for every height says nothing.
    """
    return below.steepest >= _slope(below, above) > 0 and below.shear != middle.shear


def _least_between(below: Row, middle: Row, above: Row, shear_above: float) -> float:
    """The moment that the governing load has at least, at the height of the middle row."""
    elevation = middle.elevation
    dip = _DIP * _line(below, above, elevation)
    if not _explains(below, middle, above):
        return dip
    from_below = below.moment - below.steepest * (elevation - below.elevation)
    from_above = max(shear_above * (above.elevation - elevation) - above.moment, above.moment)
    return max(from_below / _ROUNDED, min(dip, from_above))


def spans_of(at: Heights, load: str) -> list[Span]:
    """From each height to the next, and also past any height at which the governing load may be missing.

    That is one with fewer rows than the heights on both sides, or with less moment than their loads leave there.
    """
    heights, largest = list(at), _largest_rows(at)
    spans = [(low, high) for start, low in enumerate(heights) for high in _ends(at, largest, low, heights[start + 1 :])]
    raised = (
        z
        for low, high in spans
        for z in heights
        if low < z < high and _line(largest[low], largest[high], z) > _ROUNDED * largest[z].moment
    )
    if (first := next(raised, None)) is not None:
        warn(
            f"The load table '{load}' has fewer rows at {first:g} m than above and below it, or less moment than their "
            "loads leave there, so these are carried past it. Give the governing rows at every height to avoid that."
        )
    return spans


def _ends(at: Heights, largest: dict[float, Row], low: float, higher: list[float]) -> Iterator[float]:
    """The heights up to which all between them and `low` may lack the governing load."""
    below, between = largest[low], list[float]()
    deepest_dip = _DIP * max(largest[z].moment for z in (low, *higher))
    for high in higher:
        rows, shear = min(len(at[low]), len(at[high])), max(row.shear for row in at[high])
        if all(
            len(at[z]) < rows or (z > 0 and largest[z].moment < _least_between(below, largest[z], largest[high], shear))
            for z in between
        ):
            yield high
        left = below.moment - below.steepest * (high - low)
        if len(at[high]) >= len(at[low]) and largest[high].moment >= max(deepest_dip, left / _ROUNDED):
            return
        between.append(high)


def rows_for_the_ground(at: Heights, ground: float, foot: float) -> list[Row]:
    """Those at the tower's foot, where the rows beneath them are fewer or smaller and so cannot stand for them."""
    return [
        row
        for height, is_fuller, given in _above_the_lowest(at, ground)
        if height <= foot and (is_fuller or max(row.moment for row in at[height]) > given)
        for row in at[height]
    ]


def _above_the_lowest(at: Heights, ground: float) -> Iterator[tuple[float, bool, float]]:
    """Each height, whether it has more rows than all beneath it, and the largest moment that the ground is given."""
    lowest = max(min(at), ground)
    given = float(np.interp(lowest, list(at), [row.moment for row in _largest_rows(at).values()]))
    most = max((len(rows) for height, rows in at.items() if abs(height - lowest) <= TOLERANCE), default=0)
    for height in (height for height in at if height > lowest + TOLERANCE):
        yield height, 0 < most < len(at[height]), given
        most = max(most, len(at[height]))


def missing_loads(at: Heights, spans: list[Span], ground: float, foot: float) -> Iterator[Missing]:
    yield from _missing_below(at, ground, foot)
    yield from _missing_between(at, spans)
    yield from _missing_above(at)


def _missing_below(at: Heights, ground: float, foot: float) -> Iterator[Missing]:
    """A moment grows downward about as fast as it does higher up. Beside equal numbers of rows, half of that counts."""
    largest, lowest = _largest_rows(at), max(min(at), ground)
    slopes = {low: max(_slope(largest[low], largest[high]), 0.0) for low, high in pairwise(at)}
    for height, is_fuller, given in _above_the_lowest(at, ground):
        row, slope = largest[height], slopes.get(height, 0.0)
        least = row.moment + (1.0 if is_fuller else 0.5) * min(row.shear or slope, slope) * (height - lowest)
        if height > foot and least > _ROUNDED * given and (is_fuller or row.moment > given or slope):
            most = row.moment + _SHEAR_BELOW * max(row.shear, slope) * (height - ground)
            reason = f"The table's rows at {lowest:g} m are too small for its load at {height:g} m."
            yield Missing(row.moved(ground, most), row, reason)
            return


def _missing_between(at: Heights, spans: list[Span]) -> Iterator[Missing]:
    """Without a shear that tells, a single row well under the line may be a curved diagram, or just another load."""
    largest = _largest_rows(at)
    heights = [z for z in at if not any(low < z < high for low, high in spans)]
    for low, middle, high in zip(heights, heights[1:], heights[2:], strict=False):
        below, above = largest[low], largest[high]
        is_low = _line(below, above, middle) > _MARKED * largest[middle].moment
        if middle > 0 and len(at[middle]) == 1 and is_low and not _explains(below, largest[middle], above):
            reason = f"The table's only row at {middle:g} m is small for its neighbours, and no shear explains that."
            yield Missing(below, above, reason)


def _missing_above(at: Heights) -> Iterator[Missing]:
    """The last height but one, and each that has more rows than all above it, may hold a load that stops short."""
    heights, largest, most = list(at), _largest_rows(at), 0
    top = largest[heights[-1]]
    for index in range(len(heights) - 2, -1, -1):
        height, is_last = heights[index], index == len(heights) - 2
        most = max(most, len(at[heights[index + 1]]))
        is_fuller, row = len(at[height]) > most, largest[height]
        tells = row.shear > 0 and row.steepest >= _slope(largest[heights[index - 1]], row) if index else is_fuller
        if not (height >= 0 and (is_fuller or (is_last and tells))):
            continue
        slope = 0.0 if tells and row.shear else _slope(*(largest[z] for z in heights[max(index - 1, 0) :][:2]))
        for one in at[height] if is_fuller and is_last and tells else [row]:
            if one.moment - max(one.steepest, slope) * (top.elevation - height) > _MARKED * top.moment:
                reason = f"The table's rows at {top.elevation:g} m are too small for its load at {height:g} m."
                yield Missing(one, one.moved(top.elevation, one.moment), reason)
