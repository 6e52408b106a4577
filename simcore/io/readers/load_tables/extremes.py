"""Extreme and service loads: each row with its own load case and factor."""

from collections import Counter
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.io.readers.load_tables.axes import AXES, refuse_member_axes, section_forces
from simcore.io.readers.load_tables.captions import AMBIGUOUS, Stated
from simcore.io.readers.load_tables.headings import Heading
from simcore.io.readers.load_tables.rows import Row
from simcore.notices import Implausible, Unsafe, warn

Keys = dict[str, Any]
_FACTOR_KEYS = ("factor", "included_factor")


def extreme_tables(rows: list[Row], keys: Keys, source: str) -> list[Keys]:
    """A table for each load case and factor, named by its rows. `keys` loses the factors that the file replaces."""
    _refuse_ranges(rows)
    rows = [one for row in _of_one_kind(rows, keys) for one in _concurrent(row)]
    for row in rows:
        if row.loads.keys() != rows[0].loads.keys():
            raise row.error(f"its block has other forces than that of line {rows[0].line}. Give all the same columns.")
    loads = {one.quantity: np.array([row.loads[one] for row in rows]) for one in rows[0].loads}
    elevation = np.array([row.get("elevation") for row in rows])
    forces = _forces(loads, elevation, keys.get("axes"), rows, source)
    from_column = _factor_keys(rows, keys, source)
    factors = [row.get("factor") if from_column else None for row in rows]
    scale = _missing_factors(rows, keys, factors, source)
    groups: dict[tuple[str, float | None], list[int]] = {}
    for at, row in enumerate(rows):
        groups.setdefault((row.name, factors[at]), []).append(at)
    factors_of = Counter(name for name, _ in groups)
    tables = []
    for (name, factor), members in groups.items():
        members.sort(key=lambda at: elevation[at])
        lists = {key: (scale * values)[members].tolist() for key, values in forces.items()}
        label = f"{name} (factor {factor:g})".strip() if factors_of[name] > 1 else name
        tables.append({"name": label, "elevation": elevation[members].tolist(), **lists})
        tables[-1] |= dict.fromkeys(from_column, factor)
    return tables


def _refuse_ranges(rows: list[Row]) -> None:
    for row in rows:
        has_ranges = any(one.slope or one.role in ("range", "amplitude", "mean") for one in row.loads)
        has_slope = row.stated.get("slope", Stated(None, 0)).value in (3, 4, 5, AMBIGUOUS)
        if has_ranges or row.get("count") is not None or "fatigue" in row.stated or has_slope:
            line = row.stated["fatigue"].line if "fatigue" in row.stated else row.line
            raise InputError(
                f'line {line}: these look like fatigue loads, and not extreme ones. Set kind = "fatigue" in '
                "[[design.loads]], or keep them in a file of their own."
            )


def _of_one_kind(rows: list[Row], keys: Keys) -> list[Row]:
    """Where a load stands both with and without its factor, keep the factored one, and the factor between them."""
    doubled = [row for row in rows if len({one.factored for one in row.loads}) > 1]
    for row in rows:
        sets: dict[bool | None, dict[Heading, float]] = {}
        for one, value in row.loads.items():
            sets.setdefault(one.factored, {})[one._replace(factored=None)] = value
        (state, row.loads), *others = sorted(sets.items(), key=lambda item: {True: 0, None: 1, False: 2}[item[0]])
        if others:
            _take_factor(row, others)
        elif state is not None:
            row.stated = row.stated | {"factored": Stated(state, row.line)}
    if doubled:
        for name in (name for name in _FACTOR_KEYS if keys.get(name, "column") != "column"):
            if any(row.get("factor") != keys[name] for row in doubled):
                raise doubled[0].error(
                    f"it gives its loads with and without their factor. Remove {name} from the case."
                )
        keys.pop("factor", None)
        keys["included_factor"] = "column"
    return rows


def _take_factor(row: Row, others: list[tuple[bool | None, dict[Heading, float]]]) -> None:
    unfactored = others[0][1]
    if len(others) > 1 or unfactored.keys() != row.loads.keys():
        raise row.error("only some of its loads say whether they are factored. Say so in every heading, or in none.")
    largest = max(unfactored, key=lambda one: abs(unfactored[one]))
    ratio = round(row.loads[largest] / unfactored[largest], 2) if unfactored[largest] else 1.0
    if not 0.8 <= ratio <= 2 or abs(ratio - (row.get("factor") or ratio)) > 0.03:
        raise row.error(f"its factored {largest.quantity} is {ratio:g} times its unfactored one. Correct one of them.")
    row.stated = {"factor": Stated(ratio, row.line)} | row.stated | {"factored": Stated(True, row.line)}


def _concurrent(row: Row) -> list[Row]:
    """Columns of maxima and minima as two rows: the largest of each force, with the least and the greatest weight."""
    values: dict[Heading, list[float]] = {}
    for one, value in row.loads.items():
        values.setdefault(Heading(one.quantity), []).append(value)
    if all(len(found) == 1 for found in values.values()):
        return [Row(row.line, row.name, {one: found[0] for one, found in values.items()}, row.stated)]
    largest = {one: max(found, key=abs) for one, found in values.items()}
    lightest = {one: min(found, key=abs) for one, found in values.items() if one.quantity in ("axial", "fz")}
    return [Row(row.line, row.name, loads, row.stated) for loads in (largest, largest | lightest)]


def _forces(
    loads: dict[str, Array], elevation: Array, axes: str | None, rows: list[Row], source: str
) -> dict[str, Array]:
    if axes is None and not {"myz", "fyz"} & loads.keys():
        refuse_member_axes(loads, elevation, are_ranges=False)
    forces = section_forces(loads, axes, [row.line for row in rows])
    along, across, _ = AXES[axes or "gl"]
    for name, letter in (("moment", "m"), ("shear", "f")):
        if sum(letter + axis in loads for axis in across) == 1 and not {name, letter + across} & loads.keys():
            both = " and ".join(letter + axis for axis in across)
            warn(Unsafe(f"{source}: only one of {both} is given, so it is taken as the resultant."))
    if (weight := loads.get(f"f{along}")) is not None:
        for at in np.flatnonzero(weight * weight[np.abs(weight).argmax()] < 0)[:1]:
            other = AXES["member" if along == "z" else "gl"].remedy
            raise rows[at].error(
                f"F{along} changes its sign, but the tower's weight keeps it in compression. Correct it. {other}."
            )
        forces["axial"] = np.abs(weight)
    return forces


def _factor_keys(rows: list[Row], keys: Keys, source: str) -> list[str]:
    """Those of factor and included_factor that the rows give."""
    from_column = [name for name in _FACTOR_KEYS if keys.get(name) == "column"]
    stating = [row for row in rows if "factor" in row.stated]
    if from_column and len(stating) < len(rows):
        raise InputError(f"has no column 'factor', which {from_column[0]} = \"column\" asks for. Add it.")
    if not stating or from_column:
        return from_column
    if not keys.keys() & set(_FACTOR_KEYS):
        raise InputError(
            f"line {stating[0].stated['factor'].line} gives a factor, which the loads may or may not include. In "
            '[[design.loads]], add included_factor = "column" if they do, or factor = "column" if it is still to be '
            "applied."
        )
    given = {row.stated["factor"].value for row in stating} - {AMBIGUOUS}
    included = keys.get("included_factor")
    if isinstance(included, int | float) and included > min(given, default=included):
        raise InputError(
            f"has rows with a factor of {min(given):g}, so taking out included_factor = {included:g} would leave the "
            'footing too little load. Set included_factor = "column".'
        )
    if given != {included or keys.get("factor")}:
        warn(_unused_factors(stating, max(given, default=0.0), None if included else keys["factor"], source))
    return []


def _unused_factors(rows: list[Row], largest: float, applied: float | None, source: str) -> str:
    """A factor of 1 in the case says that the loads hold theirs already, unless the file denies it."""
    states = {row.stated.get("factored", Stated(None, 0)).value for row in rows}
    if applied and applied < largest and (False in states or (applied > 1 and None in states)):
        return Implausible(
            f'{source} gives a factor of {largest:g}, but the case applies only {applied:g}. Set factor = "column".'
        )
    return Unsafe(f"{source}: its factors are not used, because the case gives the factor.")


def _missing_factors(rows: list[Row], keys: Keys, factors: list[float | None], source: str) -> Array:
    """Rows that the file calls unfactored, among factored ones, are multiplied by the factor that the rest include."""
    states = [row.stated.get("factored", Stated(None, 0)) for row in rows]
    included = keys.get("included_factor")
    if included is None:
        said = next((state.line for state in states if state.value is True), None)
        if said and keys.get("factor") != 1:
            warn(
                f"{source}: line {said} says that the loads are factored. "
                "Give included_factor, so as not to factor them twice."
            )
        return np.ones(len(rows))
    scale = np.array(
        [(factor or included) if state.value is False else 1 for state, factor in zip(states, factors, strict=True)]
    )
    if (scale != 1).any() and not any(state.value is True for state in states):
        raise InputError(
            f"line {states[int(np.argmax(scale != 1))].line} says that the loads hold no factor, but the case gives "
            "included_factor. Write factor in its place."
        )
    return scale
