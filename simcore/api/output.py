"""A result as a folder of files, a report, or figures to restyle."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from simcore.case.model import TITLE_BLOCK, Case
from simcore.errors import InputError
from simcore.results.model import Result
from simcore.runtime import folders
from simcore.workflows.output import report_bytes, write_folder

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def write_report(result: Result, path: str | PathLike[str], *, title_block: Mapping[str, str] | None = None) -> Path:
    """Write the self-contained HTML report.

    Args:
        result: What a study returned.
        path: The file to write. Only another of simcore's reports is replaced.
        title_block: Any of "name", "project", "author", "revision" and "date", in place of the case's own.
    """
    if unknown := [key for key in title_block or () if key not in ("name", *TITLE_BLOCK)]:
        raise InputError(f"the title block has no '{unknown[0]!s:.80}'. Choose among name, {', '.join(TITLE_BLOCK)}.")
    if title_block:
        labels = Case.from_dict(title_block)
        result = replace(result, case=result.case.model_copy(update={key: getattr(labels, key) for key in title_block}))
    return folders.write_file(Path(path), report_bytes(result), folders.REPORT)


def write_outputs(
    result: Result, folder: str | PathLike[str], extras: Mapping[str, bytes] | None = None
) -> dict[str, Path]:
    """Write results.h5, report.html and a CSV for each table, and return their paths.

    Nothing in the folder changes until every file is ready. The files of an earlier run there are removed. Any other
    file stays, and a table of the same name is written beside it as NAME.simcore.csv, with a warning.

    Args:
        result: What a study returned.
        folder: Where the files go.
        extras: The content of further files, by name.
    """
    return write_folder(result, Path(folder), extras or {})


def figures(result: Result) -> "dict[str, Figure]":
    """The report's plots as new matplotlib figures, in its order, by keys such as "time_history".

    docs/reports.md lists the keys. The figures do not belong to pyplot, so they need no closing.

    Args:
        result: What a study returned, or what `load_result` read.
    """
    from simcore.report.page import named_figures  # Matplotlib is slow to import

    return named_figures(result)
