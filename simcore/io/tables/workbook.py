"""One sheet of an .xlsx workbook as lines of tab-separated cells, so that a line's number is the row's."""

import os
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from itertools import islice
from pathlib import Path
from typing import Any

from simcore.errors import InputError, blaming
from simcore.io.tables.cells import is_ambiguous, is_number
from simcore.notices import Idle, Implausible, warn

MAX_UNPACKED_BYTES = 64 * 2**20
MAX_SHEET_ROWS = 2**20  # as in Excel
MAX_MERGES = 100_000
HIDDEN_ROWS = "hidden rows"  # the topic of that warning
MAX_SHEET_CELLS = 10_000_000  # with the empty ones between


def split_sheet(path: Path) -> tuple[Path, str | None]:
    """`book.xlsx#Logs` as the file and the sheet. A file whose own name holds a # stays whole."""
    if "#" in path.name and not os.path.exists(path):  # noqa: PTH110 (it never raises)
        for mark in re.finditer("#", path.name[:500]):
            if os.path.isfile(file := path.parent / path.name[: mark.start()]):  # noqa: PTH113
                return file, path.name[mark.end() :]
    return path, None


def is_workbook(path: Path) -> bool:
    """Whether a file, with or without `#sheet`, is a workbook by its content."""
    file = split_sheet(path)[0]
    try:
        if not file.is_file():
            return False
        with zipfile.ZipFile(file) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return False


def with_sheet(path: Path, sheet: Any) -> Path:
    """The path that names `sheet` (a name, a number from 1, or None) of the workbook at `path`."""
    if sheet is None:
        return path
    if isinstance(sheet, bool) or not isinstance(sheet, str | int) or not re.fullmatch(r"[^/\\\0]{1,100}", str(sheet)):
        raise InputError(f"sheet is {sheet!r:.40}. Give the sheet's name in quotes, or its number from 1.", path)
    file, named = split_sheet(path)
    if named not in (None, str(sheet)):
        raise InputError(f"names the sheet '{named}', but sheet is '{sheet}'. Keep one.", path)
    if is_workbook(file):
        return file.with_name(f"{file.name}#{sheet}")
    warn(Idle(f"{file.name} is not a workbook, so the sheet '{sheet}' has no effect."))
    return path


def sheet_lines(path: Path, *, fill_merged: bool = False) -> list[str]:
    """The rows of the sheet that `path` names, or of the only one with numbers. Formulas give their stored values."""
    from openpyxl import load_workbook

    file, wanted = split_sheet(path)
    with blaming(file), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, which are not read
        try:
            with file.open("rb") as stream, zipfile.ZipFile(stream) as archive:
                if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                    raise InputError(f"unpacks to more than {MAX_UNPACKED_BYTES >> 20} MB. Save the sheet as CSV.")
                book = load_workbook(stream, read_only=True, data_only=True, keep_links=False)
                sheet = _named(book.worksheets, wanted) if wanted else _only(book.worksheets, file)
                lines = _lines(sheet, path.name)
                markup = re.sub(r"(</?)\w+:", r"\1", archive.read(sheet._worksheet_path).decode(errors="replace"))
                _check_formulas(markup, archive.read("xl/workbook.xml").decode(errors="replace"), path.name)
                _check_hidden_rows(markup, lines, path.name)
                _spread_merged_cells(markup, lines, path.name, fill=fill_merged)
        except InputError:
            raise
        except Exception as error:  # openpyxl passes on whatever its ZIP and XML parsers raise
            raise InputError(f"is a damaged workbook ({error!s:.80}). Save it again, or as CSV.") from None
    width = max((line.count("\t") for line in lines), default=0)
    if width * len(lines) > MAX_SHEET_CELLS:
        raise _too_large(file)
    return [line and line + "\t" * (width - line.count("\t")) for line in lines]


def _named(sheets: list[Any], wanted: str) -> Any:
    titles = [sheet.title.strip().casefold() for sheet in sheets]
    for choices in (titles, [str(number + 1) for number in range(len(sheets))]):
        if wanted.strip().casefold() in choices:
            return sheets[choices.index(wanted.strip().casefold())]
    raise InputError(f"has no sheet '{wanted:.40}'. Choose one of: {_titles(sheets)}.")


def _only(sheets: list[Any], file: Path) -> Any:
    tops = {sheet: [cell.value for row in islice(_rows(sheet), 1000) for cell in row] for sheet in sheets}
    filled = [sheet for sheet, values in tops.items() if any(value is not None for value in values)]
    visible = [sheet for sheet in filled if sheet.sheet_state == "visible"]
    numeric = [sheet for sheet in visible if sum(bool(re.match(r"-?\d", str(value))) for value in tops[sheet]) > 1]
    chosen, *rivals = numeric or visible or sheets[:1]
    if rivals:
        raise InputError(
            f"has several sheets of data: {_titles([chosen, *rivals])}. "
            f"Choose one with `sheet`, or in the path, as in {file.name}#{chosen.title}"
        )
    if others := [sheet for sheet in filled if sheet is not chosen]:
        warn(f"{file.name}: only the sheet '{chosen.title}' was read, and not {_titles(others)}.")
    return chosen


def _titles(sheets: list[Any]) -> str:
    return ", ".join(f"'{sheet.title:.40}'" for sheet in sheets[:30])


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs state them wrongly, which would cut the table
    cells = 0
    for count, row in enumerate(sheet.iter_rows()):
        if count > MAX_SHEET_ROWS or (cells := cells + len(row)) > MAX_SHEET_CELLS:
            raise _too_large()
        yield row


def _too_large(file: Path | None = None) -> InputError:
    return InputError(f"has a sheet that spans more than {MAX_SHEET_CELLS:,} cells. Copy the table to a new one.", file)


def _lines(sheet: Any, name: str) -> list[str]:
    lines, scaled = [], None
    for row in _rows(sheet):
        lines.append("\t".join(map(_text, row)).rstrip("\t"))
        scaled = scaled or next(filter(_is_shown_scaled, row), None)
    if scaled is not None:
        warn(
            Implausible(
                f"{name}: cell {scaled.coordinate} holds {scaled.value:g}, which is read, but its number format "
                "shows it in thousands or millions. Format it as General, and check the unit in its header."
            )
        )
    return lines


def _is_shown_scaled(cell: Any) -> bool:
    """A comma after the last digit of a number format divides what is shown by a thousand."""
    if not cell.value or not isinstance(cell.value, int | float) or "," not in cell.number_format:
        return False
    digits = re.sub(r'"[^"]*"|\\.|\[[^]]*\]|[_*].', "", cell.number_format)
    return re.search(r"[0#?],+(?![,0#?])", digits) is not None


def _text(cell: Any) -> str:
    """A cell at full precision, with the percent sign or the unit that its number format shows."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime | time):
        return value.isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool):
        shown = cell.number_format.partition(";")[0]
        suffix = re.search(r'[0#](?:\\? )?((?:"[^"]*"|\\.)+)$', shown)
        if "%" in shown and not suffix:
            return f"{100 * value:.15g}%"
        text = f"{value!r}0" if is_ambiguous(repr(value)) else repr(value)  # 1.234 could be read as a thousand
        return " ".join([text, *re.sub(r'["\\]', "", suffix[1] if suffix else "").split()])
    text = " ".join(str(value).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text


def _check_formulas(markup: str, settings: str, name: str) -> None:
    """Programs that write formulas without calculating them store no value, or 0, and ask Excel to calculate."""
    is_stale = re.search(r'fullCalcOnLoad="(1|true)"|calc(Completed|OnSave)="(0|false)"', settings)
    for attributes, rest in re.findall(r"<c\b([^<>]*)>\s*<f\b[^<>]*?(?:/>|>[^<]*</f>)(.*?)</c>", markup, re.DOTALL):
        cell = "".join(re.findall(r'\br="(\w+)"', attributes)) or "?"
        value = "".join(re.findall(r"<(?:v|t)\b[^<>]*>([^<]+)<", rest)).strip()
        is_missing = not value and (is_stale or 't="str"' not in attributes)
        if is_missing or (is_stale and re.fullmatch(r"0(\.0*)?", value)):
            raise InputError(
                f"cell {cell} holds a formula without its value, as it was never calculated. Open the workbook in a "
                "spreadsheet program, recalculate it, and save it again."
            )
        if is_stale:
            warn(
                Implausible(f"{name} asks to be recalculated, so its formulas' values may be old. Do so, and save it.")
            )


def _check_hidden_rows(markup: str, lines: list[str], name: str) -> None:
    hidden = re.findall(r'<row r="(\d{1,7})"[^<>]* hidden="(?:1|true)"', markup)
    if hidden := [row for row in hidden if any(lines[int(row) - 1 : int(row)])]:
        warn(Implausible(f"{name}: hidden rows are read like the others (row {', '.join(hidden[:10])}).", HIDDEN_ROWS))


def _spread_merged_cells(markup: str, lines: list[str], name: str, *, fill: bool) -> None:
    """A merged range stores its value in its first cell. With `fill`, the rows of numbers below that get it too."""
    from openpyxl.utils import range_boundaries

    for merged in re.findall(r'<mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"', markup)[:MAX_MERGES]:
        column, first, _, last = range_boundaries(merged)
        value = "".join("".join(lines[first - 1 : first]).split("\t")[column - 1 : column])
        if not fill and is_number(value.rstrip("%")):
            warn(Implausible(f"{name}: the merged cells {merged} give {value} to their first cell only."))
        for row in range(first, min(last, len(lines))) if fill and value else ():
            cells = lines[row].split("\t")
            if any(map(is_number, cells)) and any(map(is_number, lines[first - 1].split("\t"))):
                cells += [""] * (column - len(cells))
                lines[row] = "\t".join([*cells[: column - 1], value, *cells[column:]])
