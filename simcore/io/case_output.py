"""A case as a file of its own."""

import re
import textwrap

import tomli_w

from simcore.results.model import Result

_LIST_OF_NUMBERS = re.compile(r"= \[\n((?:    [-+.\de]+,\n)+)\]")  # which tomli-w writes one to a line


def sized_case_file(result: Result) -> dict[str, bytes]:
    """It holds the content of the tables that the first case read from files, so it needs none but its records."""
    tables = result.case.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    heading = "# A tower whose walls `simcore size` chose. Check it with `simcore design`. Units are SI.\n"
    if result.failures:
        heading += "# IT DOES NOT PASS: the report beside this file says why.\n"
    return {"case.toml": (heading + _LIST_OF_NUMBERS.sub(_wrapped, tomli_w.dumps(tables))).encode(errors="replace")}


def _wrapped(match: re.Match[str]) -> str:
    lines = textwrap.wrap(" ".join(match[1].split()).rstrip(","), 100, break_on_hyphens=False)
    return f"= [{lines[0]}]" if len(lines) == 1 else "= [\n    " + "\n    ".join(lines) + "\n]"
