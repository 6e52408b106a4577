"""The structure's matrices, for an analysis of your own."""

from typing import Literal

from simcore.io.cases import CaseLike, load_case
from simcore.results.matrices import Matrices


def matrices(
    case: CaseLike,
    *,
    direction: Literal["fore-aft", "side-to-side", "both"] | None = None,
    workers: int | None = None,
) -> Matrices:
    """The mass, damping and stiffness matrices of the structure on its foundation, with their freedoms labelled.

    Args:
        case: A bundled name, the path of a case file, or a `Case`.
        direction: The plane, or both; that of `modes` by default. Planes that drive each other always come together.
        workers: Number of threads; all cores by default.
    """
    from simcore.studies.basic.matrices import matrices_of  # Numba is slow to import

    return matrices_of(load_case(case), direction, workers)
