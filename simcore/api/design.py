"""Run every load case, and give a verdict."""

from simcore.errors import InputError
from simcore.io.cases import CaseLike, load_case
from simcore.results.model import Result
from simcore.workflows.arguments import run_case


def design(
    case: CaseLike,
    *,
    waves: int | None = None,
    samples: int | None = None,
    precision: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
) -> Result:
    """Run every load case that the case describes, check the structure under each, and give a verdict.

    `result.summary` has `passes`, `verdict`, `governing`, `checks` and `not_checked`. `result.ok` equals `passes`.

    Args:
        case: A bundled name, the path of a case file, or a `Case`.
        waves: Number of matched waves in each earthquake.
        samples: Number of records at each yaw of the storm, and of the sea.
        precision: Grow each load case's ensemble until its mean peak has this relative standard error, as 0.01.
        seed: Seed of every random draw; the case's by default.
        workers: Number of threads; all cores by default.
    """
    case = load_case(case)
    sampled = {f"{table}.samples": samples for table in ("wind", "sea") if getattr(case, table)}
    if samples is not None and not sampled:
        raise InputError("--samples has no effect, because the case has no [wind] or [sea]. Remove it.", case.source)
    if waves is not None and case.earthquake is None:
        raise InputError("--waves has no effect, because the case has no [earthquake]. Remove it.", case.source)
    changes = sampled | {"earthquake.waves": waves, "analysis.precision": precision, "seed": seed}
    return run_case("design", case, changes, workers=workers)
