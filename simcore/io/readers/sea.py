"""Read the scatter table that [sea] names."""

from os import PathLike
from pathlib import Path
from typing import Any

from simcore.case.loads.sea import MAX_SEA_STATES, Scatter
from simcore.errors import InputError, blaming
from simcore.io.references import table_of
from simcore.io.tables.workbook import take_path

_HOURS_A_YEAR = 8766.0
_WEIGHTS = ("probability", "hours", "count")


def expand(data: dict[str, Any], folder: Path) -> None:
    sea = table_of(data, "sea") or {}
    scatter = {"file": sea["scatter"]} if isinstance(sea.get("scatter"), str | PathLike) else table_of(sea, "scatter")
    if scatter is not None and scatter.get("file") is not None:
        if others := [
            name for name in scatter if name in Scatter.model_fields and name not in ("file", "sheet", "samples")
        ]:
            raise InputError(f"sea.scatter has both a file and {others[0]}. Keep one.")
        path = take_path(scatter, folder, "sea.scatter")
        sea["scatter"] = scatter | _read_scatter(path)


def _read_scatter(path: Path) -> dict[str, list[float]]:
    from simcore.io.tables.headers import aliases
    from simcore.io.tables.table import Column, read_table

    heights = "hs, hm0, h1/3, swh, wave height, significant wave height, 有義波高, 波高"
    shares = "p, prob, occurrence, probability of occurrence, share, fraction, 出現率, 確率"
    columns = (
        Column("significant_height", "m", aliases(heights)),
        Column("peak_period", "s", aliases("tp, peak wave period, spectral peak period, ピーク周期")),
        Column("probability", "", aliases(shares), required=False),
        Column("hours", None, aliases("hours per year, hours a year, hours/year, h/yr"), required=False),
        Column("count", None, aliases("n, counts, occurrences, observations, 出現回数"), required=False),
        Column("gamma", "", aliases("γ, peak enhancement"), required=False),
        Column("heading_degrees", "deg", aliases("heading, wave heading"), required=False),
    )
    table = read_table(path, columns, max_rows=MAX_SEA_STATES)
    if len(given := [name for name in _WEIGHTS if name in table]) != 1:
        raise InputError("needs exactly one of the columns probability, hours (in a year) and count.", path)
    weights = table[given[0]]
    if weights.min() < 0 or not weights.any():
        raise table.error(int(weights.argmin()), f"{given[0]} is {weights.min():g}. Give a positive number.")
    whole = {"probability": 1.0, "hours": _HOURS_A_YEAR, "count": weights.sum()}[given[0]]
    occurs = weights > 0  # Empty cells of a diagram may lie outside the range of real seas.
    scatter = {
        column.name: table[column.name] for column in columns if column.name in table and column.name != given[0]
    }
    scatter["probability"] = weights / whole
    table.report(
        f"{occurs.sum()} sea states up to Hs = {table['significant_height'][occurs].max():g} m, "
        f"{weights.sum() / whole:.1%} of the time"
    )
    lists = {name: values[occurs].tolist() for name, values in scatter.items()}
    with blaming(path):
        Scatter.from_dict(lists)
    return lists
