"""Read a site's sea states: a list with a row for each, or a scatter diagram of wave heights by periods."""

import re
from contextlib import suppress
from math import isnan
from pathlib import Path
from typing import Any

import numpy as np

from simcore.arrays import GRAVITY, Array
from simcore.case.loads.sea import MAX_SEA_STATES, Scatter
from simcore.case.loads.site_climate import SeaStates
from simcore.errors import InputError
from simcore.io.references import NamedFile, table_of, validated
from simcore.io.tables.headers import aliases, optional, simplified
from simcore.io.tables.matrix import Bin, Matrix, read_matrix
from simcore.io.tables.table import Column, TextTable, read_table
from simcore.io.tables.units import conversion
from simcore.notices import Unsafe, collect_warnings, understood, warn

_HOURS_A_YEAR = 8766.0
_ROUNDING = 0.02  # by which printed shares may miss the whole
# Hs over the deep-water length of the peak period: beyond which no sea is run, and the most that real seas reach.
_IMPOSSIBLE, _STEEPEST = 1 / 4, 1 / 15
_SHORTEST, _LONGEST = 1.0, 30.0  # s
_RARE = 0.02  # of the table's time

_HEIGHTS = "hs, hm0, hmo, h1/3, hsig, swh, wave height, significant height, significant wave height, 有義波高, 波高"
_PERIODS = {
    "peak_period": "tp, peak period, peak wave period, spectral peak period, ピーク周期",
    "zero_crossing_period": "tz, t02, tm02, t2, zero crossing period, zero up crossing period, ゼロアップクロス周期",
    "centroid_period": "t01, tm01, t1",
    "energy_period": "te, tm-10, energy period",
}
# Each mean period is (m_a/m_b)^(1/(b − a)) of the spectrum's moments of these orders.
_ORDERS = {"zero_crossing_period": (0, 2), "centroid_period": (0, 1), "energy_period": (-1, 0)}
_WEIGHTS = {
    "probability": "p, prob, occurrence, probability of occurrence, share, fraction, 出現率, 確率",
    "hours": "hours per year, hours a year, hours/year, h/yr, hrs",
    "count": "n, counts, occurrences, observations, number of occurrences, 出現回数",
    "frequency": "freq, frequency of occurrence, relative frequency, weight, 頻度, 出現頻度",
    "percent": "%, percentage, percent of time, % of time",
}
_COLUMNS = (
    Column("significant_height", "m", aliases(_HEIGHTS), ends="highest"),
    *(optional(name, "s", names, ends="longest") for name, names in _PERIODS.items()),
    *(optional(name, None, names, blanks=True) for name, names in _WEIGHTS.items() if name != "probability"),
    optional("probability", "", _WEIGHTS["probability"], blanks=True),
    optional("gamma", "", "γ, peak enhancement"),
    optional("heading_degrees", "deg", "heading, wave heading"),
)
_STATED_WEIGHTS = {
    "per mille": r"‰|0/00|per ?mill?e?\b|per (?:thousand|1,?000\b)",
    "percent": r"(?<![\d.])(?<!\d )%|per ?cent",
    "hours": r"(?<![\d-])(?<!\d )\b(?:hours|hrs|h/y(?:ea)?r?|h/a)\b|[\[(]h[\])]",
    "count": r"\bcounts?\b|number of|observations|回数",
}


def read_sea_states(file: NamedFile) -> dict[str, list[float]]:
    """The waves that come with each wind speed."""
    speeds = "u, v, uhub, vhub, wind, speed, mean wind speed, hub wind speed, hub speed, 風速, 平均風速"
    angles = "misalignment, wind wave misalignment, wave misalignment, misalignment angle"
    columns = (
        Column("wind_speed", "m/s", aliases(speeds)),
        Column("significant_height", "m", aliases(_HEIGHTS)),
        Column("peak_period", "s", aliases(_PERIODS["peak_period"])),
        optional("misalignment_degrees", "deg", angles),
        optional("probability", "", _WEIGHTS["probability"]),
        optional("hours", None, _WEIGHTS["hours"]),
    )
    table = read_table(file.path, columns, max_rows=MAX_SEA_STATES)
    lists = {column.name: table[column.name].tolist() for column in columns[:-1] if column.name in table}
    if "hours" in table:
        if "probability" in table:
            raise InputError("has both probability and hours. Keep one.", file.path)
        lists["probability"] = (table["hours"] / _HOURS_A_YEAR).tolist()
    validated(SeaStates, lists, file.path)
    table.report(f"{len(table)} sea states at {table['wind_speed'].min():g} to {table['wind_speed'].max():g} m/s")
    return lists


def read_scatter(file: NamedFile) -> dict[str, list[float]]:
    matrix = _diagram(file.path)
    table, states = (
        _listed(read_table(file.path, _COLUMNS, max_rows=MAX_SEA_STATES)) if matrix is None else _unfolded(matrix)
    )
    occurs = states["probability"] > 0  # Empty cells of a diagram may lie outside the range of real seas.
    states = {name: values[occurs] for name, values in states.items()}
    totals = (
        f"{occurs.sum()} sea states up to Hs = {states['significant_height'].max():g} m, "
        f"{states['probability'].sum():.1%} of the time"
    )
    for name in [name for name in _ORDERS if name in states]:
        gamma = states.get("gamma", _shared_gamma(file.case))
        states["peak_period"] = _peak_periods(states["significant_height"], states.pop(name), _ORDERS[name], gamma)
        totals += f", with Tp from the {name.replace('_', ' ')} of each one's spectrum"
    if matrix is None:
        table.report(totals)
    else:
        understood(file.path, f"{totals}, at the centres of {len(matrix.rows)} by {len(matrix.columns)} bins")
    scatter = {name: values.tolist() for name, values in states.items()}
    mend_rare_states(scatter)
    return validated(Scatter, scatter, file.path)


def mend_rare_states(scatter: dict[str, Any]) -> None:
    """Give a period that a sea can have to rare states that have none, as the centres of a diagram's corner bins.

    Where such states are common the table is misread, and it is left to be refused.
    """
    try:
        height, period, share = np.array(
            [scatter[n] for n in ("significant_height", "peak_period", "probability")], float
        )
    except (KeyError, TypeError, ValueError, OverflowError):
        return
    if height.ndim != 1 or not (np.isfinite(height + period + share).all() and (height > 0).all()):
        return
    unreal = (share > 0) & ~_can_be_run(height, period)
    if unreal.any() and share[unreal].sum() <= _RARE * share.sum():
        shortest = np.sqrt(2 * np.pi * height / (GRAVITY * _STEEPEST)) * (1 + 1e-9)
        mended, worst = np.clip(period, np.maximum(shortest, _SHORTEST), _LONGEST), np.argmax(unreal * height)
        scatter["peak_period"] = np.where(unreal, mended, period).tolist()
        warn(
            f"sea.scatter: for {share[unreal].sum():.2g} of the time, its seas are too steep or too long to exist. "
            "They keep their height and their share, and take the nearest period that real seas have: for "
            f"Hs = {height[worst]:g} m, {mended[worst]:.3g} s in place of {period[worst]:g} s."
        )


def _can_be_run(height: Array, period: Array) -> Array:
    is_flat_enough = 2 * np.pi * height <= _IMPOSSIBLE * GRAVITY * period**2
    return is_flat_enough & (period >= _SHORTEST) & (period <= _LONGEST)


def _diagram(path: Path) -> Matrix | None:
    """A list's rows may start with a label and go on in numbers, so a header that names its columns comes first."""
    with suppress(InputError), collect_warnings():
        names = [Column(one.name, None, one.aliases, required=False, text=True) for one in _COLUMNS]
        if len(read_table(path, names, others="ignore").columns) > 2:
            return None
    return read_matrix(path)


def _listed(table: TextTable) -> tuple[TextTable, dict[str, Array]]:
    periods = [name for name in _PERIODS if name in table]
    if not periods:
        raise InputError("has no column 'peak_period'. Add Tp, or a mean period: Tz, Tm01 or Te.", table.path)
    if len(periods) > 1:
        table.warn(f"it gives several periods, and only the {periods[0].replace('_', ' ')} is used.")
    states = {
        name: table[name] for name in ("significant_height", periods[0], "gamma", "heading_degrees") if name in table
    }
    for name, ends in (("significant_height", "highest"), (periods[0], "longest")):
        if ends in table:
            states[name] = np.where(np.isnan(table[ends]), table[name], (table[name] + table[ends]) / 2)
    given = [name for name in _WEIGHTS if name in table and not (name == "count" and _numbers_the_rows(table))]
    if not given:
        hint = " N is taken for the row's number; head it count if it is not." if "count" in table else ""
        raise InputError(
            f"needs exactly one of the columns probability, hours (in a year) and count.{hint}", table.path
        )
    first, *others = (_column_shares(table, name) for name in given)
    for name, other in zip(given[1:], others, strict=True):
        if np.abs(first / first.sum() - other / other.sum()).max() > _ROUNDING / 2:
            raise InputError(f"its columns {given[0]} and {name} disagree. Keep exactly one of them.", table.path)
    return table, states | {"probability": first}


def _numbers_the_rows(table: TextTable) -> bool:
    """Whether a column headed N numbers the sea states, and does not count them."""
    steps = np.diff(table["count"])
    has_rival = bool(table.others) or sum(name in table for name in _WEIGHTS) > 1
    is_numbering = (steps > 0).all() and (has_rival or (steps.size > 0 and (steps == 1).all()))
    if simplified(table.headers["count"]) == "n" and is_numbering:
        table.units.pop("count")
        return True
    return False


def _column_shares(table: TextTable, name: str) -> Array:
    weights, unit, kind = np.nan_to_num(table[name]), table.units[name], name
    if weights.min() < 0 or not weights.any():
        raise table.error(int(weights.argmin()), f"{name} is {weights.min():g}. Give a positive number.")
    if name == "probability":
        weights, kind = (100 * weights, "percent") if unit == "%" else (weights, name)
    elif unit and unit.strip("-1"):
        kind = _stated_weight(f"[{unit}]") or (
            "hours" if name == "hours" and re.fullmatch(r"(?i)(1?/|per )(a|y(ea)?r)", unit) else ""
        )
        if not kind:
            raise InputError(f"column '{name}' has the unit '{unit:.20}'. Give it in %, hours or counts.", table.path)
    return _shares(table, weights, kind)


def _stated_weight(text: str) -> str | None:
    return next((kind for kind, pattern in _STATED_WEIGHTS.items() if re.search(pattern, text, re.IGNORECASE)), None)


def _shares(table: TextTable, weights: Array, kind: str | None) -> Array:
    """Fractions of all time. Weights of no stated kind fill it, unless they are fractions already."""
    total = float(weights.sum())
    whole = {"probability": 1.0, "percent": 100.0, "per mille": 1000.0, "hours": _HOURS_A_YEAR}.get(kind or "")
    if whole is None:
        if total < 1 - _ROUNDING and kind != "count":
            return weights
        if kind != "count" and total < 100 * (1 - _ROUNDING) and total > 1 + _ROUNDING and (weights % 1).any():
            table.warn(f"its amounts add up to {total:g} and name no unit, so they are scaled to fill all the time.")
        return weights / total
    for smaller, name in ((1.0, "fractions"), (100.0, "percent")):
        if smaller < whole and abs(total / smaller - 1) <= _ROUNDING:
            raise InputError(
                f"its amounts are given as {kind}, but add up to {total:.4g} as {name} would. Correct their unit.",
                table.path,
            )
    if kind == "hours" and total > (1 + _ROUNDING) * whole:
        table.warn(f"its {total:,.0f} hours are {total / whole:.3g} years, and are taken as all of the time.")
        return weights / total
    return weights / whole


def _unfolded(matrix: Matrix) -> tuple[TextTable, dict[str, Array]]:
    table = matrix.table
    if not matrix.values.any():
        raise InputError("holds a diagram without any sea state. Fill in its cells.", table.path)
    texts = (f"{matrix.corner} {matrix.beside_rows} {matrix.over_columns}", matrix.titles)
    named = next(filter(None, ([name for name in _PERIODS if _mention(_PERIODS[name], text)] for text in texts)), [])
    if len(named) != 1 or not any(_mention(_HEIGHTS, text) for text in texts):
        raise InputError(
            f"line {table.header_line}: the diagram does not say which height and period it holds. Write Hs/Tp or "
            "Hs/Tz in its corner.",
            table.path,
        )
    scales = _scale(_HEIGHTS, "m", texts, table), _scale(_PERIODS[named[0]], "s", texts, table)
    kind = "percent" if matrix.in_percent else _stated_weight(texts[0]) or _stated_weight(texts[1])
    shares = _shares(table, matrix.values, kind)
    edge = next(
        (word for word in ("lower", "upper") if re.search(rf"(?i)\b{word} (limit|bound|edge)", " ".join(texts))), ""
    )
    down = _centres(table, matrix.rows, shares.sum(axis=1) > 0, edge)
    grids = np.meshgrid(down, _centres(table, matrix.columns, shares.sum(axis=0) > 0, edge), indexing="ij")
    stated = grids[::-1] if _heights_run_across(matrix, _PERIODS[named[0]]) else grids
    # A corner such as Tp/Hs is written either way round, but only one way gives seas that can exist.
    for heights, periods in (stated, stated[::-1], stated):
        height, period = scales[0] * heights, scales[1] * periods
        if shares[_can_be_run(2 * height, period)].sum() > shares.sum() / 2:
            break
    if heights is not stated[0]:
        table.warn(f"its heights are taken to run {'down the side' if heights is grids[0] else 'across the top'}.")
    return table, {"significant_height": height.ravel(), named[0]: period.ravel(), "probability": shares.ravel()}


def _mention(names: str, text: str) -> re.Match[str] | None:
    """The first of these names in the text, with any unit after it."""
    spellings = sorted((r"[\W_]?".join(map(re.escape, name.replace(" ", ""))) for name in aliases(names)), key=len)
    unit = r"(?:[ ,]*[\[(]([^\])]*)[\])]|(?:,? in |[ _,]+)(c?m|mm|ft|feet|s|sec)(?![a-z]))?"
    found = list(re.finditer(rf"(?<![a-z])(?:{'|'.join(spellings[::-1])})(?![a-z\d]){unit}", text, re.IGNORECASE))
    return next((one for one in found if one[1] or one[2]), found[0] if found else None)


def _scale(names: str, si: str, texts: tuple[str, ...], table: TextTable) -> float:
    units = [unit for text in texts if (found := _mention(names, text)) and (unit := found[1] or found[2])]
    is_remark = re.compile(r"(?i)limit|bound|edge|cent(re|er)\b|mid|bin|row|col").search
    units = [unit for unit in units if not (_stated_weight(f"[{unit}]") or _mention(names, unit) or is_remark(unit))]
    factors = [conversion(unit, si) for unit in units]
    if not factors and si == "m" and re.search(r"(?i)\b(ft|feet|cm)\b", " ".join(texts)):
        factors = [None]
    if None in factors or len(set(factors)) > 1:
        symbol = aliases(names)[0].capitalize()
        raise InputError(f"the unit of {symbol} is unclear. State it once, as in {symbol} [{si}].", table.path)
    return next(filter(None, factors), 1.0)


def _heights_run_across(matrix: Matrix, periods: str) -> bool:
    for text, if_height in ((matrix.beside_rows, False), (matrix.corner, False), (matrix.over_columns, True)):
        height, period = _mention(_HEIGHTS, text), _mention(periods, text)
        if height or period:
            return if_height if height and not (period and period.start() < height.start()) else not if_height
    return False


def _centres(table: TextTable, bins: list[Bin], occurs: Array, edge: str) -> Array:
    """An open bin is as wide as its neighbour. Single numbers are centres, unless they are said to be an `edge`."""
    low, high = np.array(bins).T
    places = np.where(np.isnan(low), high, low)
    is_single = low == high
    gaps = np.abs(np.gradient(places)) if len(bins) > 1 else places
    if is_single.any() and not edge and (occurs & is_single & (places == 0)).any():
        table.warn("a bin of 0 holds sea states, so the labels on that side are taken as the bins' lower limits.")
        edge = "lower"
    centres = (low + high) / 2 + is_single * gaps * {"lower": 0.5, "upper": -0.5, "": 0.0}[edge]
    for at in np.flatnonzero(np.isnan(centres)):
        beside = at - 1 if at else min(1, len(bins) - 1)
        width = high[beside] - low[beside] if high[beside] > low[beside] else gaps[beside]
        centres[at] = max(high[at] - width / 2, high[at] / 2) if isnan(low[at]) else low[at] + width / 2
        if occurs[at] and isnan(high[at]):
            table.warn(Unsafe(f"the open bin above {low[at]:g} is taken at {centres[at]:g}. Give its upper limit."))
    return centres


def _shared_gamma(case: dict[str, Any]) -> float | None:
    """That which [sea] sets for the table's sea states, if any."""
    sea = table_of(case, "sea") or {}
    if str(sea.get("spectrum")).strip().lower() == "pierson-moskowitz":
        return 1.0
    gamma = sea.get("gamma") if sea.get("significant_height") is None else None
    return gamma if isinstance(gamma, int | float) else None


def _peak_periods(height: Array, mean_period: Array, orders: tuple[int, int], gamma: Array | float | None) -> Array:
    """Tp of the JONSWAP spectrum that has this mean period. Without a γ, that depends on Tp in turn."""
    from simcore.loads.sea_state import jonswap, usual_gamma

    x, gammas, (low, high) = np.geomspace(0.3, 300.0, 4000), np.linspace(1.0, 7.0, 61), orders
    spectra = np.array([jonswap(x, 1.0, 1.0, one) for one in gammas])
    ratios = (np.trapezoid(spectra * x**low, x) / np.trapezoid(spectra * x**high, x)) ** (1 / (high - low))
    period, height = mean_period, np.maximum(height, 1e-9)
    for _ in range(25):
        own = [usual_gamma(*state) for state in zip(height, np.abs(period), strict=True)] if gamma is None else gamma
        period = mean_period / np.interp(own, gammas, ratios)
    return period
