"""Push a pile on yielding soil."""

from simcore.io.cases import CaseLike
from simcore.results.model import Result
from simcore.workflows.arguments import run_case


def pushover(case: CaseLike) -> Result:
    """Push a pile on yielding soil.

    Args:
        case: A bundled name, the path of a case file, or a `Case`.
    """
    return run_case("pushover", case, {})
