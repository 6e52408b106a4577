"""Write a result as a folder of files."""

from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from simcore.atomic import deferring_interrupt, flush_to_disk, replacing, safe_name
from simcore.errors import InputError
from simcore.io.csv_output import table_csv
from simcore.report.page import render_page
from simcore.results.model import Quantity, Result, Table, load_result

_FORMULA_COLUMNS = ("unit", "value", "reference", "quantile", "error", "standard_error")


def report_bytes(result: Result) -> bytes:
    return render_page(result).encode(errors="replace")


def write_folder(result: Result, folder: Path, extras: Mapping[str, bytes]) -> dict[str, Path]:
    """Nothing in the folder changes until every file is ready. Tables of an earlier result are removed with it."""
    contents = {"report.html": report_bytes(result), "results.h5": result.to_bytes()}
    contents |= {name: table_csv(table) for name, table in _csv_tables(result).items()} | dict(extras)
    outdated = _earlier_tables(folder) - set(contents)
    with ExitStack() as uninterrupted, ExitStack() as staged:
        for name, content in contents.items():
            scratch = staged.enter_context(replacing(folder / name))
            scratch.write_bytes(content)
            flush_to_disk(scratch)
        uninterrupted.enter_context(deferring_interrupt())  # or one run's report might lie beside another's numbers
        for name in outdated:
            (folder / name).unlink(missing_ok=True)
    keys = {"results.h5": "results", "report.html": "report"}
    return {keys.get(name, name): folder / name for name in contents}


def _csv_tables(result: Result) -> dict[str, Table]:
    tables = dict(result.tables)
    if result.reference:
        tables["reference"] = Table.from_rows("Reference", [_reference_row(*item) for item in result.reference.items()])
    if rows := [
        {"formula": formula, "quantity": name} | {column: getattr(estimate, column) for column in _FORMULA_COLUMNS}
        for formula, estimates in result.formulas.items()
        for name, estimate in estimates.items()
    ]:
        tables["formulas"] = Table.from_rows("Formulas", rows)
    return {f"{safe_name(name)}.csv": table for name, table in tables.items()}


def _reference_row(name: str, quantity: Quantity) -> dict[str, Any]:
    row = {"quantity": name, "unit": quantity.unit, "samples": quantity.values.size}
    row |= {statistic: getattr(quantity, statistic) for statistic in ("value", "standard_error", "scatter")}
    return row | dict(zip(("quantile_85", "quantile_85_standard_error"), quantity.quantile(0.85), strict=True))


def _earlier_tables(folder: Path) -> set[str]:
    try:
        return set(_csv_tables(load_result(folder / "results.h5")))
    except (InputError, OSError):
        return set()
