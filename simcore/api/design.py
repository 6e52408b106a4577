"""A verdict on the whole structure, and the capacity of its pedestal."""

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from simcore.case.model import Case
from simcore.errors import InputError
from simcore.io.cases import CaseLike, load_case
from simcore.io.paraview import write_files
from simcore.results.model import Result
from simcore.runtime.resuming import running_jobs
from simcore.workflows.arguments import FormulaLike, run_case, with_arguments
from simcore.workflows.demand import Demands, with_demand


def design(
    case: CaseLike,
    *,
    waves: int | None = None,
    samples: int | None = None,
    precision: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
    resume_in: str | PathLike[str] | None = None,
    scheduler: Any = None,
) -> Result:
    """Run every load case that the case describes, check the structure under each, and give a verdict.

    `result.summary` has `passes`, `verdict`, `governing`, `checks` and `not_checked`. `result.ok` equals `passes`.

    Args:
        case: A bundled name, the path of a case file, or a `Case`.
        waves: Number of matched waves in each earthquake.
        samples: Number of records at each yaw of the storm, of the sea, and at each speed of a class.
        precision: Grow each load case's ensemble until its mean peak has this relative standard error, as 0.01.
        seed: Seed of every random draw; the case's by default.
        workers: Number of threads; all cores by default.
        resume_in: A folder that keeps each load case until all have ended, so that a run that was stopped resumes.
        scheduler: A Dask cluster for the load cases: its address, or a `Client` or cluster object.
    """
    case = _with_ensembles(case, waves, samples, precision, seed)
    with running_jobs(None if resume_in is None else Path(resume_in), scheduler, workers):
        return run_case("design", case, {}, workers=workers)


def size(
    case: CaseLike,
    *,
    plates: Sequence[float] | None = None,
    least_wall: float | None = None,
    max_step: float | None = None,
    can_length: float | None = None,
    utilisation: float = 1.0,
    vary: str | None = None,
    waves: int | None = None,
    samples: int | None = None,
    precision: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
    resume_in: str | PathLike[str] | None = None,
    scheduler: Any = None,
) -> Result:
    """Find the lightest walls of the tower that pass every design check, can by can.

    The result is that of `design` for the sized tower, which is `result.case`. `result.summary` also has `mass` and
    `starting_mass` in kg of shell, `cans`, and `prevented_by` where nothing passes.

    Args:
        case: A bundled name, the path of a case file, or a `Case`.
        plates: The walls to choose from, in m; whole millimetres up to 100 by default.
        least_wall: The thinnest wall in m: 0.008, or the thinnest of `plates`, by default.
        max_step: The most by which neighbouring walls differ, in m: 0.004, or the widest gap in `plates`, by default.
        can_length: The longest can in m. By default, lengths of the tower over 4 m are cut into cans of up to 3 m.
        utilisation: The highest utilisation to allow under loads, up to 1.
        vary: "pile-length" or "footing-width", to find the least of that too.
        waves: Number of matched waves in each earthquake.
        samples: Number of records at each yaw of the storm, of the sea, and at each speed of a class.
        precision: Grow each load case's ensemble until its mean peak has this relative standard error, as 0.01.
        seed: Seed of every random draw; the case's by default.
        workers: Number of threads; all cores by default.
        resume_in: A folder that keeps each load case until the end, so that a run that was stopped resumes.
        scheduler: A Dask cluster for the load cases: its address, or a `Client` or cluster object.
    """
    from simcore.workflows.sizing import run  # which imports every check

    options = run.Options(plates, least_wall, max_step, can_length, utilisation, vary)
    case = _with_ensembles(case, waves, samples, precision, seed)
    with running_jobs(None if resume_in is None else Path(resume_in), scheduler, workers):
        return run.size(case, options, workers)


def _with_ensembles(
    case: CaseLike, waves: int | None, samples: int | None, precision: float | None, seed: int | None
) -> Case:
    case = load_case(case)
    sampled = {f"{table}.samples": samples for table in ("wind", "sea") if getattr(case, table)}
    if case.design and case.design.has_class:
        sampled["design.load_cases.seeds"] = samples
    if samples is not None and not sampled:
        raise InputError(
            "--samples has no effect, because the case has no [wind], [sea] or class. Remove it.", case.source
        )
    if waves is not None and case.earthquake is None:
        raise InputError("--waves has no effect, because the case has no [earthquake]. Remove it.", case.source)
    changes = sampled | {"earthquake.waves": waves, "analysis.precision": precision, "seed": seed}
    return with_arguments(case, changes)


def pedestal(
    case: CaseLike,
    *,
    reference: bool = True,
    moment: float | None = None,
    demand: Demands = None,
    statistic: str | None = None,
    seed: int | None = None,
    formulas: Iterable[FormulaLike] = (),
    workers: int | None = None,
) -> Result:
    """The moment that pulls the anchor plate out, by formula and by the nonlinear solid model.

    Args:
        case: A bundled name, the path of a case file, or a `Case`.
        reference: Whether to run the solid model.
        moment: An overturning moment in N·m, for the utilisation.
        demand: An earthquake or wind result, its file, or a list of them. The largest of their peak moments at the
            foot of the structure is used; those of a wind result are the resultants of both directions.
        statistic: Which of those peaks: "mean" (the default), "85%" (the quantile) or "max".
        seed: Seed of every random draw; the case's by default.
        formulas: Your own formulas: functions, `Formula` objects or "FILE.py:NAME".
        workers: Number of threads; all cores by default.
    """
    case = with_demand(load_case(case), moment, demand, statistic)
    return run_case("pedestal", case, {"seed": seed}, formulas, workers=workers, reference=reference)


def write_paraview(result: Result, folder: str | PathLike[str]) -> list[Path]:
    """Write the solid model's mesh, strains, stresses and cracks, at the peak and at the end, as .vtu files.

    Args:
        result: A pedestal result with its reference.
        folder: Where the files go.
    """
    return write_files(result, Path(folder))
