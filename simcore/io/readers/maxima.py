"""Read the paired annual maxima that `combination.maxima` names."""

import re
from pathlib import Path

import numpy as np

from simcore.case.loads.combination import MAX_YEARS, MIN_YEARS
from simcore.errors import InputError
from simcore.io.references import NamedFile
from simcore.io.tables.headers import simplified, split_unit
from simcore.io.tables.table import Column, TextTable, read_table
from simcore.notices import collect_warnings, warn

_UNITS = {"wave": "m", "wind": "m/s"}
_NAMES = {
    "wave": ("waves", "wave height", "significant wave height", "height", "h", "hs", "hm0", "swh", "波高", "有義波高"),
    "wind": ("wind speed", "wind velocity", "speed", "v", "u", "v10", "u10", "ws", "wspd", "風速", "最大風速"),
}
_HINTS = {"wave": r"wave|\b(h|hs|hsig|hm0|wvht)(max)?\b|波高", "wind": r"wind|\b([uv](10|hub|ref)?|ws)(max)?\b|風速"}
_OTHER_QUANTITIES = r"period|dir|date|time|year$|gust|length|周期|向|瞬間"
_YEAR = Column("year", aliases=("yr", "season", "年", "年度"), required=False, text=True)
_CALENDAR_YEAR = re.compile(r"(?<![\d.])(?:1[7-9]|2[01])\d\d")
_RETURN_PERIOD = re.compile(r"(?i)\d[ -]?(?:years?|yrs?|y)\b|return|design|extreme|確率|再現")


def read_maxima(file: NamedFile) -> dict[str, list[float]]:
    """Wave heights in m and wind speeds in m/s, for the years that have both."""
    path, headings = (
        file.path,
        {name: file.keys.pop(f"{name}_column") for name in _UNITS if f"{name}_column" in file.keys},
    )
    if odd := [name for name, heading in headings.items() if not isinstance(heading, str)]:
        raise InputError(f"{file.table}.{odd[0]}_column must be a valid string. Give the heading in quotes.")
    with collect_warnings() as doubts:
        table = _read(path, headings)
    for name in _UNITS:
        for row in np.flatnonzero(table[name] <= 0)[:1]:
            raise table.error(row, f"{name} is {table[name][row]:g}. Give a positive maximum, or leave the cell empty.")
    _check_years(table)
    paired = ~np.isnan(table["wave"] + table["wind"])
    if gaps := [str(table.lines[row]) for row in np.flatnonzero(~paired)]:
        listed = ", ".join(gaps[:10]) + (", ..." if len(gaps) > 10 else "")
        warn(f"{path.name}: rows without both maxima are left out (line {listed}).")
    for doubt in doubts:
        warn(doubt)
    if paired.sum() < MIN_YEARS:
        raise InputError(f"{paired.sum()} years are too few to fit. Give at least {MIN_YEARS} pairs of maxima.", path)
    wave, wind = table["wave"][paired], table["wind"][paired]
    table.report(f"{len(wave)} years, highest wave {wave.max():.4g} m and wind {wind.max():.4g} m/s")
    return {"wave": wave.tolist(), "wind": wind.tolist()}


def _check_years(table: TextTable) -> None:
    """Every row must be labelled as the others are, since a mean or a design value would enter the fit as a year."""
    for line, label in table.summaries:
        raise InputError(f"line {line}: '{label:.40}' is a summary and not a year. Remove the row.", table.path)
    labels = list(table["year"]) if "year" in table else next(iter(table.others.values()), [])
    years = [[int(year) for year in _CALENDAR_YEAR.findall(label)] for label in labels]
    counted = [bool(re.match(r"\D{0,2}\d", label)) for label in labels]
    dated, numbered = 2 * sum(map(bool, years)) > len(labels), 2 * sum(counted) > len(labels) and "year" in table
    seen = set()
    for row, label in enumerate(labels):
        odd = (not years[row] or np.ptp(years[row]) > 1) if dated else numbered and not counted[row]
        if (odd or _RETURN_PERIOD.search(label)) and not np.isnan(table["wave"][row] + table["wind"][row]):
            raise table.error(row, f"'{label:.40}' is not a year, so the row may be a summary. Remove it, or date it.")
        if label in seen and label and "year" in table:
            raise table.error(row, f"year {label:.20} stands twice. Give one row a year, with that year's maxima.")
        seen.add(label)


def _read(path: Path, headings: dict[str, str]) -> TextTable:
    """By the usual names, then by headings that only hint at them, then by position if there is no header."""
    try:
        return _named(path, headings)
    except InputError as error:
        if not re.search("has no (column|header)", error.message):
            raise
        hinted = {name: heading for name, heading in _hinted(path).items() if name not in headings}
        if not headings and len(hinted) < 2 and (table := _headless(path)):
            return table
        if len(hinted | headings) < 2 or not hinted:
            error.message += " Other headings can be named with combination.maxima.wave_column and wind_column."
            raise
    table = _named(path, hinted | headings)
    warn(
        f"{path.name}: "
        + " and ".join(f"'{heading:.60}' is taken as the {name}" for name, heading in hinted.items())
        + "."
    )
    return table


def _named(path: Path, headings: dict[str, str]) -> TextTable:
    labels = {name: _without_unit(headings[name]) if name in headings else name for name in _UNITS}
    if simplified(labels["wave"]) == simplified(labels["wind"]):
        raise InputError("wave_column and wind_column name the same column. Give each its own.", path)
    columns = [Column(labels[n], unit, () if n in headings else _NAMES[n], blanks=True) for n, unit in _UNITS.items()]
    table = read_table(path, [*columns, _YEAR], others="ignore", max_rows=MAX_YEARS)
    maxima = {name: table[label] for name, label in labels.items()}
    table.columns = maxima | ({"year": table["year"]} if "year" in table else {})
    return table


def _without_unit(heading: str) -> str:
    """The name alone, so that the reader still sees and converts the unit of `Hs (ft)` or `hs_max_ft`."""
    name, unit = split_unit(heading)
    suffix = r"(?i)[ _/,]+(in )?([cm]?m|ft|feet|met(er|re)s|(m|km|ft)[/_ ]?[sh]|mps|mph|kph|kts?|kn|knots?)$"
    return name if unit is not None else re.sub(suffix, "", name)


def _hinted(path: Path) -> dict[str, str]:
    """For each action, the one heading that mentions it."""
    try:
        with collect_warnings():
            headers = list(read_table(path, others="keep").others)
    except InputError:
        return {}
    words = {header: _without_unit(header).lower().replace("_", " ") for header in headers}
    usable = [header for header in headers if not re.search(_OTHER_QUANTITIES, words[header])]
    mentions = {name: [header for header in usable if re.search(hint, words[header])] for name, hint in _HINTS.items()}
    return {name: matches[0] for name, matches in mentions.items() if len(matches) == 1}


def _headless(path: Path) -> TextTable | None:
    """Bare columns of wave height and wind speed in that order, with or without the year in front."""
    for names in (["wave", "wind"], ["year", "wave", "wind"]):
        try:
            table = read_table(path, [Column(name, _UNITS.get(name), blanks=True) for name in names], positional=True)
        except InputError as error:
            if error.message.startswith("line "):
                raise
            continue
        if len(names) == 3 and not (np.all(table["year"] % 1 == 0) and np.all(np.diff(table["year"]) > 0)):
            return None
        if not np.nanmedian(table["wave"]) < np.nanmedian(table["wind"]) < 90:
            return None
        table.columns.pop("year", None)
        warn(f"{path.name} has no header. Its last two columns are taken as wave height and wind speed.")
        return table
    return None
