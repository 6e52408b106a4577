"""A JSON Schema of case files, with which editors complete and check them."""

from typing import Any

from simcore.case.model import Case


def case_schema() -> dict[str, Any]:
    """The JSON Schema of a case file, ready for `json.dump`."""
    return Case.model_json_schema()
