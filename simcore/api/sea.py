"""Irregular seas, alone or with wind, against the wave formulas."""

from simcore.io.cases import CaseLike
from simcore.results.model import Result
from simcore.workflows.arguments import run_case


def sea(case: CaseLike) -> Result:
    """Irregular seas, alone or with wind, against the wave formulas.

    Args:
        case: A bundled name, the path of a case file, or a `Case`.
    """
    return run_case("sea", case, {})
