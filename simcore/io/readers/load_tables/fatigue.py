"""Fatigue loads: equivalent ranges for one slope, or the counted cycles of a Markov matrix."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.io.readers.load_tables.axes import AXES, refuse_member_axes, section_forces
from simcore.io.readers.load_tables.rows import Row
from simcore.loads.sn_curves import YEAR
from simcore.notices import Idle, warn
from simcore.numerics.pairing import paired_by_rank

Keys = dict[str, Any]


@dataclass
class Bin:
    """Ranges that act together, by component."""

    row: Row
    slope: float | None
    ranges: dict[str, float]
    means: dict[str, float]
    count: float = 0.0

    @property
    def elevation(self) -> float:
        return self.row.get("elevation")

    @property
    def size(self) -> tuple[float, ...]:
        """To sort by, so that the order of the rows does not matter."""
        moments = [value for name, value in self.ranges.items() if name.startswith("m")]
        return float(np.linalg.norm(moments or [*self.ranges.values()])), *self.ranges.values(), *self.means.values()


def fatigue_tables(rows: list[Row], keys: Keys, source: str) -> list[Keys]:
    """`keys` gains the slope, cycles and life that the file states, and loses those that it has no use for."""
    bins = [one for row in rows for one in _bins(row, keys, source)]
    _agree(keys, "life", "years", rows)
    if _are_counted(bins, keys):
        if idle := [name for name in ("slope", "cycles") if keys.pop(name, None) is not None]:
            warn(Idle(f"{source} counts its cycles, so the case's {' and '.join(idle)} have no effect."))
        groups = _by_name(bins) if _skips_a_height(bins) else {"": bins}
        return [_table(name, _matrix(group), keys, counted=True) for name, group in groups.items()]
    bins = _of_the_slope(bins, keys)
    _settle_cycles([one.row for one in bins], keys)
    return [_table(name, group, keys, counted=False) for name, group in _load_cases(_joined(bins), source).items()]


def _bins(row: Row, keys: Keys, source: str) -> Iterable[Bin]:
    """One for each slope that the row has columns for."""
    bins: dict[float | None, Bin] = {}
    factor = _factor(row, keys)
    for column, value in row.loads.items():
        slope = column.slope or row.get("slope")
        one = bins.setdefault(slope, Bin(row, slope, {}, {}, row.get("count") or 0.0))
        target = one.means if column.role == "mean" else one.ranges
        if column.role in ("max", "min") or column.quantity in target:
            raise row.error(f"'{column.label}' is not the one range of that force. Keep one column of ranges for each.")
        if column.role != "mean" and (value < 0 or one.count < 0):
            raise row.error("a range or a count is negative. Correct it.")
        target[column.quantity] = value * factor * (2 if _is_amplitude(column.role, row, source) else 1)
    if not any(one.ranges for one in bins.values()):
        raise row.error("it gives a mean but no range. Add a column such as range [kN·m].")
    return [one for one in bins.values() if one.ranges]


def _is_amplitude(role: str, row: Row, source: str) -> bool:
    if role or "amplitudes" not in row.stated:
        return role == "amplitude"
    warn(f"{source}: line {row.stated['amplitudes'].line} speaks of amplitudes, so the loads are doubled to ranges.")
    return True


def _factor(row: Row, keys: Keys) -> float:
    """What the row's ranges are still to be multiplied by."""
    if "column" in (keys.get("factor"), keys.get("included_factor")) and "factor" not in row.stated:
        raise InputError("has no column 'factor', which the case asks for. Add it.")
    if keys.get("factor") == "column":
        return row.get("factor")
    if not keys.keys() & {"factor", "included_factor"} and row.get("factor") not in (None, 1):
        raise row.error(
            'it has a factor, which the ranges may or may not include. In [[design.loads]], add factor = "column" '
            "if it is still to be applied, or else factor = 1."
        )
    return 1.0


def _are_counted(bins: list[Bin], keys: Keys) -> bool:
    """Whether a column of cycles counts each range, and does not just repeat the number of equivalent cycles."""
    counted = [one for one in bins if one.row.get("count") is not None]
    if not counted:
        return False
    if len(counted) < len(bins):
        raise counted[0].row.error("it counts its cycles, and other rows do not. Keep one kind in a file.")
    if len({one.slope for one in bins}) > 1:
        return False
    is_equivalent = "equivalent" in bins[0].row.stated
    if len({one.count for one in bins}) > 1:
        return _has_spectra(bins) or not (is_equivalent or bins[0].slope or keys.get("slope"))
    return not (is_equivalent or bins[0].slope or (keys.get("slope") and not _has_spectra(bins)))


def _has_spectra(bins: list[Bin]) -> bool:
    places = {(one.elevation, one.row.name, *one.ranges) for one in bins}
    return len(places) < len(bins) or any(one.means for one in bins)


def _agree(keys: Keys, key: str, subject: str, rows: list[Row]) -> None:
    """Take a value from the file, where it must be the same throughout and the same as the case's."""
    for row in rows:
        if (value := row.get(subject)) is not None:
            given = keys.setdefault(key, value)
            if abs(value - given) > 0.005 * value:
                stated = f"line {row.stated[subject].line} states {value:g} {'years' if key == 'life' else key}"
                raise InputError(
                    f"{stated}, but {key} is {given:g} in the case or on an earlier line. "
                    f"Make them agree, or leave {key} out of the case."
                )


def _of_the_slope(bins: list[Bin], keys: Keys) -> list[Bin]:
    """The ranges for several slopes describe the same cycles, so only one slope's count."""
    slopes = sorted({one.slope for one in bins if one.slope})
    if not slopes:
        return bins
    listed = ", ".join(f"{slope:g}" for slope in slopes)
    for one in bins:
        if not one.slope:
            raise one.row.error(f"it states no slope, though others are for m = {listed}. Add it.")
    if len(slopes) == 1:
        keys.setdefault("slope", slopes[0])
    if keys.get("slope") not in slopes:
        problem = f"but the case gives slope = {keys['slope']:g}" if "slope" in keys else "and the case chooses none"
        raise InputError(
            f"line {bins[0].row.line}: its ranges are for m = {listed}, {problem}. Set slope to one from 3 to 5."
        )
    chosen = [one for one in bins if one.slope == keys["slope"]]
    if missing := {one.elevation for one in bins} - {one.elevation for one in chosen}:
        raise InputError(f"has no range for m = {keys['slope']:g} at {min(missing):g} m. Add it.")
    return chosen


def _settle_cycles(rows: list[Row], keys: Keys) -> None:
    _agree(keys, "cycles", "count", rows)
    _agree(keys, "cycles", "cycles", rows)
    hertz = rows[0].stated.get("one_hertz")
    if hertz and not any(row.get("cycles") or row.get("count") for row in rows):
        life: float = keys.get("life", 0)
        least, most = (0.98 * life, 1.02 * life) if life else (10, 100)
        cycles: float = keys.setdefault("cycles", life * YEAR)
        if not least <= cycles / YEAR <= most:
            raise InputError(
                f"line {hertz.line} states ranges at 1 Hz. Set cycles to the seconds of the life: 6.31e8 for 20 years."
            )
    if missing := [name for name in ("slope", "cycles") if name not in keys]:
        raise InputError(f"states no {missing[0]} for its equivalent ranges. Add {missing[0]} to [[design.loads]].")


def _by_components(bins: list[Bin]) -> list[list[Bin]]:
    """The rows of each component, where components stand in rows or blocks of their own. The largest come first."""
    sets: dict[tuple[str, ...], list[Bin]] = {}
    for one in sorted(bins, key=lambda one: one.size, reverse=True):
        sets.setdefault(tuple(sorted(one.ranges)), []).append(one)
    if max(Counter(name for names in sets for name in names).values()) > 1:
        raise bins[0].row.error("the rows at its height have differing columns. Give them all the same.")
    return [sets[names] for names in sorted(sets)]


def _together(parts: Iterable[Bin], count: float = 0.0) -> Bin:
    first, *others = parts
    for other in others:
        first = replace(first, ranges=first.ranges | other.ranges, means=first.means | other.means)
    return replace(first, count=count)


def _at_heights(bins: list[Bin]) -> dict[float, list[Bin]]:
    heights: dict[float, list[Bin]] = {}
    for one in sorted(bins, key=lambda one: one.elevation):
        heights.setdefault(one.elevation, []).append(one)
    return heights


def _joined(bins: list[Bin]) -> list[Bin]:
    """Equivalent ranges with all their components in one row."""
    joined = []
    for here in _at_heights(bins).values():
        sets = _by_components(here)
        if len(set(map(len, sets))) > 1:
            raise here[0].row.error("the components at its height have differing numbers of rows. Give each the same.")
        joined += [_together(parts) for parts in zip(*sets, strict=True)]
    return joined


def _matrix(bins: list[Bin]) -> list[Bin]:
    """Components that were counted apart act together, the largest ranges of one with the largest of the other."""
    joined = []
    for here in _at_heights(bins).values():
        cycles, *others = _by_components(here)
        for other in others:
            lists = [[*part, replace(part[0], ranges=dict.fromkeys(part[0].ranges, 0.0))] for part in (cycles, other)]
            pairs = zip(*paired_by_rank(*(np.array([one.count for one in part[:-1]]) for part in lists)), strict=True)
            cycles = [_together((lists[0][first], lists[1][second]), count) for first, second, count in pairs] or cycles
        joined += [one for one in cycles if one.count] or cycles[-1:]
    return joined


def _by_name(bins: list[Bin]) -> dict[str, list[Bin]]:
    named: dict[str, list[Bin]] = {}
    for one in bins:
        named.setdefault(one.row.name, []).append(one)
    return named


def _skips_a_height(bins: list[Bin]) -> bool:
    """Whether the load cases are given at heights of their own, so that each must be read along the tower by itself."""
    heights, named = _at_heights(bins), _by_name(bins)
    if len({len(here) for here in heights.values()}) == 1 and len(bins) > len(heights):
        return False
    spans = [{one.elevation for one in group} for group in named.values()]
    return any(1 < len(own) < len(heights) for own in spans)


def _load_cases(bins: list[Bin], source: str) -> dict[str, list[Bin]]:
    """The damages of the rows at one height add. Between heights, each row goes with that of the same rank."""
    groups = _by_name(bins) if _skips_a_height(bins) else {"": bins}
    cases: dict[str, list[Bin]] = {}
    for group in groups.values():
        heights = list(_at_heights(group).values())
        depth = len(heights[0])
        for here in heights:
            if depth == len(heights[-1]) == 1 and len(here) == 2:
                step = f"line {here[1].row.line} is taken for a step at {here[1].elevation:g} m"
                warn(f"{source}: {step}, and the larger range holds on both sides.")
            elif len(here) != depth:
                raise here[0].row.error(
                    f"its height has {len(here)} rows, and the lowest has {depth}. The rows at a height add their "
                    "damage, so give each load case at the same heights, or name each row's load case."
                )
        for rank in range(depth):
            name = heights[0][rank].row.name
            cases[f"{name} ({len(cases) + 1})".strip() if name in cases else name] = [here[rank] for here in heights]
    return cases


def _table(name: str, bins: list[Bin], keys: Keys, *, counted: bool) -> Keys:
    for one in bins:
        if one.ranges.keys() != bins[0].ranges.keys() or one.means.keys() != bins[0].means.keys():
            raise one.row.error(f"it has other forces than line {bins[0].row.line}. Give the same at every height.")
    ranges = {key: np.array([one.ranges[key] for one in bins]) for key in bins[0].ranges}
    elevation, axes = np.array([one.elevation for one in bins]), keys.get("axes")
    if axes is None and not {"myz", "fyz"} & ranges.keys():
        refuse_member_axes(ranges, elevation, are_ranges=True)
    lists = {"elevation": elevation} | section_forces(ranges, axes, [one.row.line for one in bins])
    if counted:
        lists |= {"counts": np.array([one.count for one in bins])} | _mean_moment(bins, axes)
    return {"name": name} | {key: values.tolist() for key, values in lists.items()}


def _mean_moment(bins: list[Bin], axes: str | None) -> dict[str, Array]:
    """Of two components, the resultant, with the sign of the larger."""
    across = AXES[axes or "gl"].across
    choices = (["moment"], [f"m{across}"], [f"m{axis}" for axis in across])
    for names in choices:
        if found := [[one.means[name] for one in bins] for name in names if name in bins[0].means]:
            means = np.array(found)
            larger = np.take_along_axis(means, np.abs(means).argmax(axis=0)[None], axis=0)[0]
            return {"mean": np.copysign(np.linalg.norm(means, axis=0), larger)}
    return {}
