"""Push a pile on yielding soil."""

from collections.abc import Sequence

from simcore.arrays import Array
from simcore.io.cases import CaseLike
from simcore.results.model import Result
from simcore.workflows.arguments import run_case


def pushover(
    case: CaseLike, *, height: float | None = None, loads: Sequence[float] | Array | None = None, cycles: int = 0
) -> Result:
    """Take a pile on p-y springs through static horizontal loads, and give its load-deflection curve.

    `result.tables["pushover"]` has a row for each load. One beyond the capacity is named in `result.failures`.

    Args:
        case: A bundled name, the path of a case file, or a `Case`.
        height: Of the force above the seabed, in m; the hub's by default.
        loads: Forces in N, applied in turn with their signs; by default 10% to 90% of the capacity.
        cycles: Full cycles between each load and its opposite, after which the pile is unloaded.
    """
    return run_case("pushover", case, {}, height=height, loads=loads, cycles=cycles)
