"""Run every load case, and give a verdict."""

from simcore.io.cases import CaseLike
from simcore.results.model import Result
from simcore.workflows.arguments import run_case


def design(case: CaseLike) -> Result:
    """Run every load case, and give a verdict.

    Args:
        case: A bundled name, the path of a case file, or a `Case`.
    """
    return run_case("design", case, {})
