"""Progress bars and printing. This module imports numerical libraries, so commands import it when they run."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import typer
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskID, TextColumn, TimeRemainingColumn

from simcore.errors import harmless
from simcore.report.format import TextTable
from simcore.report.terminal import console, plain, print_result, print_table
from simcore.results.model import Result, jsonable
from simcore.runtime.threads import listening

MOST_WARNINGS = 4


def remark(kind: str, message: str) -> None:
    console(stderr=True).print(plain(f"{kind}: {message}", "yellow" if kind == "warning" else "red"), soft_wrap=True)


def say(text: str) -> None:
    console().print(plain(text), soft_wrap=True)


def print_json(content: Any) -> None:
    print(json.dumps(jsonable(content), allow_nan=False))


@contextmanager
def progress_bars() -> Iterator[None]:
    """Show the enclosed work's progress on standard error, if that is a terminal."""
    errors = console(stderr=True)
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    tasks: dict[str, TaskID] = {}
    with Progress(*columns, console=errors, transient=True, disable=not errors.is_terminal) as bars:

        def update(label: str, done: int, total: int) -> None:
            if label not in tasks:
                tasks[label] = bars.add_task(harmless(label))
            bars.update(tasks[label], completed=done, total=total)

        with listening(update):
            yield


def print_listing(title: str, header: list[str], rows: list[list[str]], note: str = "") -> None:
    print_table(TextTable(title, header, rows, [False] * len(header), note))


def print_warnings(result: Result, *, is_kept: bool) -> None:
    """The most dangerous, and a count of the rest if they are kept elsewhere. A count never stands for just one."""
    count = len(result.warnings)
    shown = MOST_WARNINGS if is_kept and count > MOST_WARNINGS + 1 else count
    for message in result.warnings[:shown]:
        remark("warning", message)
    if shown < count:
        remark("warning", f"{count - shown:,} more, none of a higher rank, are in the report and in --json.")


def print_outcome(result: Result, files: Mapping[str, Path], as_json: bool) -> None:
    """Print the result and where its files are, and exit with status 1 if anything in it failed."""
    if as_json:
        print_json({"files": files} | result.to_dict())
    else:
        print_result(result)
        if files:
            say(f"\nReport: {files['report']}\nResults and tables: {files['report'].parent}")
    print_warnings(result, is_kept=as_json or "report" in files)
    for message in result.failures:
        remark("failed", message)
    if result.failures:
        raise typer.Exit(1)
